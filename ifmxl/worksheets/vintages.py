"""The Vintages sheet: each period's credits shared among calendar years, and rounded for the registry."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ifmxl.core.arrays import Floats
from ifmxl.engine.result import Result
from ifmxl.engine.settlement import whole_credits
from ifmxl.layout import styles
from ifmxl.layout.model import Layout
from ifmxl.layout.page import Column, Formula, Page
from ifmxl.worksheets.steps import tonnes

NO_PERIODS = "No reporting period has ended yet. Add a row to Monitoring when one has."
_ROUNDING = {
    "by vintage": "each vintage's total is rounded down and its buffer up",
    "by period": "each period's total is rounded down and its buffer up, and both are shared by largest remainder",
}


def vintages_sheet(result: Result, vintages: pd.DataFrame, equation: str) -> Layout:
    """Periods that issued nothing keep their rows, so that the sheet follows a changed stock."""
    methodology, periods = result.project.methodology, result.ledger.periods
    subtitle = f"{equation}. For whole {methodology.credit}s, {_ROUNDING[methodology.whole_credits]}."
    page = Page("Vintages", f"{methodology.credits_title} by vintage", subtitle, widths=(9, 9, 9, *[14] * 6))
    page.row += 1
    if vintages.empty:
        page.note(NO_PERIODS)
        return page.layout
    numbers, continues = vintages["period"].tolist(), vintages["period"].duplicated().tolist()
    days_key = "credited_days" if "credited_days" in periods else "days"
    period_days = f"{{{days_key}[#]}}"
    by_period = methodology.whole_credits == "by period"

    def column(header: str, key: str, formula: str, style: styles.Style) -> Column:
        return Column(header, vintages[key], style, _by_row(formula, numbers), f"vintage_{key}", total=True)

    def year(row: int) -> str:
        return "={vintage_year.prev}+1" if continues[row] else f"=YEAR({{start[{numbers[row]}]}})"

    if by_period:
        whole_total, whole_buffer = (
            "={share_total_down}+{share_total_extra}",
            "={share_buffer_down}+{share_buffer_extra}",
        )
    else:
        whole_total = f"=ROUNDDOWN({tonnes('{vintage_total}')},0)"
        whole_buffer = f"=MIN({{vintage_whole_total}},ROUNDUP({tonnes('{vintage_buffer}')},0))"
    first_day = "MAX({start[#]},DATE({vintage_year},1,1))"
    last_day = f"MIN({{start[#]}}+{period_days}-1,DATE({{vintage_year}},12,31))"
    whole = styles.strong(styles.TONNES)
    page.table(
        [
            Column("Period", numbers, styles.INTEGER),
            Column("Vintage", vintages["year"], styles.INTEGER, year, "vintage_year"),
            column("Days", "days", f"=MAX(0,{last_day}-{first_day}+1)", styles.TONNES),
            column("Total", "total", f"={{total[#]}}*{{vintage_days}}/{period_days}", styles.HUNDREDTHS),
            column("Buffer", "buffer", f"={{buffer[#]}}*{{vintage_days}}/{period_days}", styles.HUNDREDTHS),
            column("Net", "net", "={vintage_total}-{vintage_buffer}", styles.HUNDREDTHS),
            column("Whole total", "whole_total", whole_total, whole),
            column("Whole buffer", "whole_buffer", whole_buffer, whole),
            column("Whole net", "whole_net", "={vintage_whole_total}-{vintage_whole_buffer}", whole),
        ],
        freeze=not by_period,
    )
    page.row += 1
    # The rows are fixed, so a date moved into another calendar year could leave days out.
    moved = "NO: a date has moved into a new year. Recalculate with ifmxl."
    complete = f'=IF({{vintage_days_sum}}=SUM({{{days_key}.all}}),"yes","{moved}")'
    agrees = vintages["days"].sum() == periods[days_key].sum()
    page.pair(
        "Every day has its vintage", "yes" if agrees else "NO", formula=complete, key="vintages_complete", spans=(3, 6)
    )
    if by_period:
        _largest_remainders(page, periods.loc[numbers], vintages, days_key)
    return page.layout


def _by_row(formula: str, numbers: list[int]) -> Formula:
    """In `formula`, '#' stands for the row's period, and '@' for the slice of all that period's rows."""

    def of_row(row: int) -> str:
        first = numbers.index(numbers[row])
        return formula.replace("#", str(numbers[row])).replace("@", f"{first}:{first + numbers.count(numbers[row])}")

    return of_row


def _largest_remainders(page: Page, periods: pd.DataFrame, vintages: pd.DataFrame, days_key: str) -> None:
    """A table for the total and one for the buffer. `periods` has each vintage's period, row for row."""
    numbers, period_days = vintages["period"].tolist(), f"{{{days_key}[#]}}"
    period_total, period_buffer = whole_credits(periods["total"], periods["buffer"])

    def table(key: str, of_period: Floats, rounded: str) -> None:
        name = f"share_{key}"
        down, remainder = np.divmod(of_period * vintages["days"].to_numpy(), periods[days_key].to_numpy())
        left = f"{{{name}_period}}*{{vintage_days}}-{{{name}_down}}*{period_days}"
        if key == "buffer":  # no vintage gives the buffer more than its total
            remainder = np.where(down >= vintages["whole_total"], -1, remainder)
            left = f"IF({{{name}_down}}>={{vintage_whole_total}},-1,{left})"
        ranked = pd.Series(remainder).groupby(vintages["period"].to_numpy()).rank(method="first", ascending=False)
        remainders, own = f"{{{name}_remainder[@]}}", f"{{{name}_remainder}}"
        earlier = f'COUNTIFS({remainders},{own},{{vintage_year[@]}},"<"&{{vintage_year}})'

        def column(header: str, step: str, values: ArrayLike, formula: str) -> Column:
            return Column(header, np.asarray(values), styles.TONNES, _by_row(formula, numbers), f"{name}_{step}")

        page.heading(f"Each period's whole {key}, shared by largest remainder")
        page.table(
            [
                Column("Period", numbers, styles.INTEGER),
                Column("Vintage", vintages["year"], styles.INTEGER, "={vintage_year}"),
                Column("Days", vintages["days"], styles.TONNES, "={vintage_days}"),
                column(f"Period's whole {key}", "period", of_period, rounded),
                column(
                    "Share by days, rounded down",
                    "down",
                    down,
                    f"=INT({{{name}_period}}*{{vintage_days}}/{period_days})",
                ),
                column("Remainder, in credit-days", "remainder", remainder, f"={left}"),
                column("Rank of remainder", "rank", ranked, f'=1+COUNTIF({remainders},">"&{own})+{earlier}'),
                column(
                    "One more credit",
                    "extra",
                    vintages[f"whole_{key}"] - down,
                    f"=IF({{{name}_rank}}<={{{name}_period}}-SUM({{{name}_down[@]}}),1,0)",
                ),
            ]
        )

    table("total", period_total, f"=ROUNDDOWN({tonnes('{total[#]}')},0)")
    table("buffer", period_buffer, f"=MIN({{share_total_period}},ROUNDUP({tonnes('{buffer[#]}')},0))")
