"""Rows that several methodologies' worksheets share.

Periods run across after an opening column, so period p is place p, like row p of Monitoring.
"""

from collections.abc import Sequence

import pandas as pd

from ifmxl.core.rounding import RATE_PLACES, TONNE_PLACES
from ifmxl.engine.result import Result
from ifmxl.layout import styles
from ifmxl.layout.page import Formula, Page

CARBON = "tCO2e"


def rate(expression: str) -> str:
    """As rounding.rate, so that floating point cannot flip a comparison."""
    return f"ROUND({expression},{RATE_PLACES})"


def tonnes(expression: str) -> str:
    return f"ROUND({expression},{TONNE_PLACES})"


def methane(slash: str) -> str:
    ratio = "IF(ISNUMBER({set_methane_emission_ratio}),{set_methane_emission_ratio},{methane_ratio})"
    return f"={slash}*{ratio}*{{methane_molar}}*{{set_methane_gwp}}"


def weighted(sizes: Sequence[str], errors: Sequence[str]) -> str:
    squares = "+".join(f"{size}*{error}^2" for size, error in zip(sizes, errors, strict=True))
    return f"SQRT(({squares})/({'+'.join(sizes)}))"


def root_sum(sizes: Sequence[str], errors: Sequence[str]) -> str:
    squares = "+".join(f"({size}*{error})^2" for size, error in zip(sizes, errors, strict=True))
    return f"SQRT({squares})/({'+'.join(sizes)})"


def unless_empty(sizes: Sequence[str], pooled: str) -> str:
    """A pooled uncertainty, or 0 where there is nothing to be uncertain about."""
    return f"=IF({'+'.join(sizes)}=0,0,{pooled})"


def period_flow(line: str) -> str:
    """The first period's formula for a flow of Monitoring, which takes the start row's too."""
    return f"SUM({{monitoring_{line}.upto}})"


def interpolated(sheet: str, key: str) -> str:
    """A stock of `sheet` in a year, among the rows of annual_steps."""
    before, after = (f"INDEX({{{sheet}_{key}.all}},{{row_before}}{shift})" for shift in ("", "+1"))
    return f"{before}*(1-{{step_share}})+{after}*{{step_share}}"


def annual_steps(
    page: Page,
    sheet: str,
    years: pd.DataFrame,
    stocks: Sequence[tuple[str, str]],
    flows: Sequence[tuple[str, str, Sequence[str]]],
    section: str,
) -> None:
    """Rows that annualise `sheet` of Figures, under an `across` header whose key is `year`.

    `years` is from annual.annualise. Stocks are (key, label); flows are (key, label, the columns it sums).
    """
    step_ends = f"{{{sheet}_year.all}}"
    page.band(f"From the rows of {sheet.title()}")
    page.step(
        "row_before",
        "Row at the start of this step",
        equation=section,
        formula=f"=MATCH(MAX({{year}}-1,0),{step_ends},1)",
        values=years["row_before"],
        style=styles.INTEGER,
    )
    page.step(
        "step_years",
        "Length of the step",
        unit="years",
        equation=section,
        formula=f"=INDEX({step_ends},{{row_before}}+1)-INDEX({step_ends},{{row_before}})",
        values=years["step_years"],
        style=styles.INTEGER,
    )
    page.step(
        "step_share",
        "Share of the step elapsed",
        equation=section,
        formula=f"=({{year}}-INDEX({step_ends},{{row_before}}))/{{step_years}}",
        values=years["step_share"],
        style=styles.RATIO,
    )
    for key, label in stocks:
        page.step(
            key,
            label,
            unit=CARBON,
            equation=section,
            formula=f"={interpolated(sheet, key)}",
            values=years[key],
        )
    for key, label, columns in flows:
        of_step = "+".join(f"INDEX({{{sheet}_{column}.all}},{{row_before}}+1)" for column in columns)
        of_year_0 = "+".join(f"{{{sheet}_{column}[0]}}" for column in columns)
        page.step(
            key,
            label,
            unit=CARBON,
            equation=section,
            formula=f"=({of_step}+IF({{row_before}}=1,{of_year_0},0))/{{step_years}}",
            values=years[key].iloc[1:],
        )


def period_header(page: Page, periods: pd.DataFrame, freeze: bool = True) -> None:
    page.across("Reporting period", ["Start", *periods.index], "period", freeze)


def calendar_steps(page: Page, periods: pd.DataFrame, end: Formula = "={monitoring_date}") -> None:
    """Names start, end, days, project_year, year_share, years_elapsed and length_years."""
    first_day, next_first_day = (
        f"EDATE({{set_start_date}},12*{year})" for year in ("({project_year}-1)", "{project_year}")
    )
    years = "YEAR({end})-YEAR({set_start_date})"
    page.band("Calendar")
    page.step(
        "start",
        "First day",
        unit="date",
        equation="Calendar",
        formula="={end.prev}+1",
        values=periods["start"],
        style=styles.DATE,
        first="={set_start_date}",
    )
    page.step(
        "end", "Last day", unit="date", equation="Calendar", formula=end, values=periods["end"], style=styles.DATE
    )
    page.step(
        "days",
        "Days in the period",
        unit="days",
        equation="Calendar",
        formula="={end}-{start}+1",
        values=periods["days"],
        style=styles.INTEGER,
    )
    page.step(
        "project_year",
        "Project year in which it ends",
        equation="Calendar",
        formula=f"={years}+IF(EDATE({{set_start_date}},12*({years}))<={{end}},1,0)",
        values=periods["project_year"],
        style=styles.INTEGER,
    )
    page.step(
        "year_share",
        "Share of that year's days elapsed",
        equation="Calendar",
        formula=f"=({{end}}-{first_day}+1)/({next_first_day}-{first_day})",
        values=periods["year_share"],
        style=styles.RATIO,
    )
    page.step(
        "years_elapsed",
        "Years elapsed",
        unit="years",
        equation="Calendar",
        formula=lambda place: "={project_year}-1+{year_share}" if place else None,
        values=[0, *periods["years_elapsed"]],
        style=styles.RATIO,
    )
    page.step(
        "length_years",
        "Length of the period",
        unit="years",
        equation="Calendar",
        formula="={years_elapsed}-{years_elapsed.prev}",
        values=periods["length_years"],
        style=styles.RATIO,
    )


def monitored_stocks(page: Page, monitoring: pd.DataFrame, equation: str) -> None:
    """Names live, dead and stock, the opening column included."""
    page.step(
        "live", "Live trees", unit=CARBON, equation=equation, formula="={monitoring_live}", values=monitoring["live"]
    )
    page.step(
        "dead", "Dead wood", unit=CARBON, equation=equation, formula="={monitoring_dead}", values=monitoring["dead"]
    )
    page.step(
        "stock",
        "Stock, live and dead",
        unit=CARBON,
        equation=equation,
        formula="={live}+{dead}",
        values=monitoring["live"] + monitoring["dead"],
    )


def monitored_flows(page: Page, periods: pd.DataFrame, wood_equation: str, methane_equation: str) -> None:
    """Names wood, landfill included, and methane."""
    wood, first = (
        "={monitoring_wood_products}+{monitoring_landfill}",
        f"={period_flow('wood_products')}+{period_flow('landfill')}",
    )
    page.step(
        "wood",
        "Wood products stored after 100 years",
        unit=CARBON,
        equation=wood_equation,
        formula=wood,
        values=periods["wood"],
        first=first,
    )
    burned, first = methane("{monitoring_slash_burned}"), methane(period_flow("slash_burned"))
    page.step(
        "methane",
        "Methane from slash",
        unit=CARBON,
        equation=methane_equation,
        formula=burned,
        values=periods["methane"],
        first=first,
    )


MONITORED_BUFFER = "=IF(ISNUMBER({monitoring_buffer}),{monitoring_buffer},{set_buffer})"
FIRST_BUFFER = MONITORED_BUFFER.replace("{monitoring_buffer}", "{monitoring_buffer[0]}")


def settlement_steps(
    page: Page,
    result: Result,
    periods: pd.DataFrame,
    section: str,
    buffer_equation: str,
    buffer_rate: Formula = MONITORED_BUFFER,
) -> None:
    """From the row `result` to carried, reversal, total, buffer_rate, buffer and net, as settlement.settle."""
    issuance_steps(page, result, periods, section)
    buffer_steps(page, result, periods, buffer_equation, buffer_rate, "={total}*{buffer_rate}")


def issuance_steps(page: Page, result: Result, periods: pd.DataFrame, section: str, most: str = "") -> None:
    """From the row `result` to carried, reversal and total. `most` names a row that limits the total."""
    credits = f"{result.project.methodology.credit}s"
    owing = f"AND(SUM({{total.before}})=0,{tonnes('SUM({result.upto})')}<=0)"
    issued = "SUM({total.before})>0"
    page.band("Settlement")
    page.step(
        "carried",
        "Negative balance carried forward",
        unit=CARBON,
        equation=section,
        formula=f"=IF({owing},MIN(0,SUM({{result.upto}})),0)",
        values=periods["carried"],
    )
    page.step(
        "reversal",
        "Reversal",
        unit=CARBON,
        equation=section,
        formula=f"=IF({issued},MAX(0,-{{result}}),0)",
        values=periods["reversal"],
    )
    total = f"IF({issued},MAX(0,{{result}}),IF({tonnes('SUM({result.upto})')}>0,SUM({{result.upto}}),0))"
    page.step(
        "total",
        f"Total {credits}, buffer included",
        unit=credits,
        equation=section,
        formula=f"=MIN({total},{most})" if most else f"={total}",
        values=periods["total"],
        style=styles.strong(styles.TONNES),
    )


def buffer_steps(
    page: Page, result: Result, periods: pd.DataFrame, buffer_equation: str, buffer_rate: Formula, buffer: str
) -> None:
    """Names buffer_rate, buffer and net. `buffer_rate` and `buffer` are their formulas."""
    credits = f"{result.project.methodology.credit}s"
    page.step(
        "buffer_rate",
        "Buffer rate",
        equation=buffer_equation,
        formula=buffer_rate,
        values=periods["buffer_rate"],
        style=styles.PERCENT,
    )
    page.step(
        "buffer",
        "Buffer contribution",
        unit=credits,
        equation=buffer_equation,
        formula=buffer,
        values=periods["buffer"],
    )
    page.step(
        "net",
        f"Net {credits}",
        unit=credits,
        equation=buffer_equation,
        formula="={total}-{buffer}",
        values=periods["net"],
        style=styles.strong(styles.TONNES),
    )


def forecast_totals(page: Page, result: Result, years: pd.DataFrame) -> None:
    """Sums an ex-ante table whose settlement rows are laid out."""
    credits = f"{result.project.methodology.credit}s"
    page.band("Over the crediting period")
    for key in ("total", "buffer", "net"):
        page.figure(
            f"{key}_sum",
            f"Forecast {key}",
            unit=credits,
            formula=f"=SUM({{{key}.all}})",
            value=years[key].sum(),
            style=styles.strong(styles.TONNES),
        )
