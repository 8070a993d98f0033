"""The Vintages sheet: each period's credits shared among calendar years, and rounded for the registry."""

import pandas as pd

from ifmxl.engine.result import Result
from ifmxl.layout import styles
from ifmxl.layout.model import Layout
from ifmxl.layout.page import Column, Page
from ifmxl.worksheets.steps import tonnes

NO_PERIODS = "No reporting period has ended yet. Add a row to Monitoring when one has."


def vintages_sheet(result: Result, vintages: pd.DataFrame, equation: str) -> Layout:
    """Periods that issued nothing keep their rows, so that the sheet follows a changed stock."""
    methodology = result.project.methodology
    subtitle = f"{equation}. For whole {methodology.credit}s, each vintage's total is rounded down and its buffer up."
    page = Page("Vintages", f"{methodology.credits_title} by vintage", subtitle, widths=(9, 9, 9, *[14] * 6))
    page.row += 1
    if vintages.empty:
        page.note(NO_PERIODS)
        return page.layout
    numbers, continues = vintages["period"].tolist(), vintages["period"].duplicated().tolist()

    def column(header: str, key: str, formula: str, style: styles.Style, total: bool = True) -> Column:
        # '#' stands for the row's period.
        return Column(
            header, vintages[key], style, lambda row: formula.replace("#", str(numbers[row])), f"vintage_{key}", total
        )

    whole = styles.strong(styles.TONNES)
    page.table(
        [
            Column("Period", numbers, styles.INTEGER),
            Column(
                "Vintage",
                vintages["year"],
                styles.INTEGER,
                lambda row: "={vintage_year.prev}+1" if continues[row] else f"=YEAR({{start[{numbers[row]}]}})",
                "vintage_year",
            ),
            column(
                "Days",
                "days",
                "=MAX(0,MIN({end[#]},DATE({vintage_year},12,31))-MAX({start[#]},DATE({vintage_year},1,1))+1)",
                styles.TONNES,
            ),
            column("Total", "total", "={total[#]}*{vintage_days}/{days[#]}", styles.HUNDREDTHS),
            column("Buffer", "buffer", "={vintage_total}*{buffer_rate[#]}", styles.HUNDREDTHS),
            column("Net", "net", "={vintage_total}-{vintage_buffer}", styles.HUNDREDTHS),
            column("Whole total", "whole_total", f"=ROUNDDOWN({tonnes('{vintage_total}')},0)", whole),
            column(
                "Whole buffer",
                "whole_buffer",
                f"=MIN({{vintage_whole_total}},ROUNDUP({tonnes('{vintage_buffer}')},0))",
                whole,
            ),
            column("Whole net", "whole_net", "={vintage_whole_total}-{vintage_whole_buffer}", whole),
        ],
        freeze=True,
    )
    page.row += 1
    # The rows are fixed, so a date moved into another calendar year could leave days out.
    complete = (
        '=IF({vintage_days_sum}=SUM({days.all}),"yes","NO: a date has moved into a new year. Recalculate with ifmxl.")'
    )
    agrees = vintages["days"].sum() == result.ledger.periods["days"].sum()
    page.pair(
        "Every day has its vintage", "yes" if agrees else "NO", formula=complete, key="vintages_complete", spans=(3, 6)
    )
    return page.layout
