"""Rows that several methodologies' worksheets share.

Periods run across after an opening column, so period p is place p, like row p of Monitoring.
"""

from collections.abc import Sequence

import pandas as pd

from ifmxl.methodologies.thresholds import RATE_PLACES, TONNE_PLACES
from ifmxl.reports import styles
from ifmxl.reports.page import Formula, Page
from ifmxl.result import Result

CARBON = "tCO2e"


def rate(expression: str) -> str:
    """As thresholds.rate, so that floating point cannot flip a comparison."""
    return f"ROUND({expression},{RATE_PLACES})"


def tonnes(expression: str) -> str:
    return f"ROUND({expression},{TONNE_PLACES})"


def methane(slash: str) -> str:
    return f"={slash}*{{methane_ratio}}*{{methane_molar}}*{{set_methane_gwp}}"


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
        "",
        section,
        f"=MATCH(MAX({{year}}-1,0),{step_ends},1)",
        years["row_before"],
        styles.INTEGER,
    )
    page.step(
        "step_years",
        "Length of the step",
        "years",
        section,
        f"=INDEX({step_ends},{{row_before}}+1)-INDEX({step_ends},{{row_before}})",
        years["step_years"],
        styles.INTEGER,
    )
    page.step(
        "step_share",
        "Share of the step elapsed",
        "",
        section,
        f"=({{year}}-INDEX({step_ends},{{row_before}}))/{{step_years}}",
        years["step_share"],
        styles.RATIO,
    )
    for key, label in stocks:
        before, after = (f"INDEX({{{sheet}_{key}.all}},{{row_before}}{shift})" for shift in ("", "+1"))
        page.step(key, label, CARBON, section, f"={before}*(1-{{step_share}})+{after}*{{step_share}}", years[key])
    for key, label, columns in flows:
        of_step = "+".join(f"INDEX({{{sheet}_{column}.all}},{{row_before}}+1)" for column in columns)
        of_year_0 = "+".join(f"{{{sheet}_{column}[0]}}" for column in columns)
        page.step(
            key,
            label,
            CARBON,
            section,
            f"=({of_step}+IF({{row_before}}=1,{of_year_0},0))/{{step_years}}",
            years[key].iloc[1:],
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
        "date",
        "Calendar",
        "={end.prev}+1",
        periods["start"],
        styles.DATE,
        first="={set_start_date}",
    )
    page.step("end", "Last day", "date", "Calendar", end, periods["end"], styles.DATE)
    page.step("days", "Days in the period", "days", "Calendar", "={end}-{start}+1", periods["days"], styles.INTEGER)
    page.step(
        "project_year",
        "Project year in which it ends",
        "",
        "Calendar",
        f"={years}+IF(EDATE({{set_start_date}},12*({years}))<={{end}},1,0)",
        periods["project_year"],
        styles.INTEGER,
    )
    page.step(
        "year_share",
        "Share of that year's days elapsed",
        "",
        "Calendar",
        f"=({{end}}-{first_day}+1)/({next_first_day}-{first_day})",
        periods["year_share"],
        styles.RATIO,
    )
    page.step(
        "years_elapsed",
        "Years elapsed",
        "years",
        "Calendar",
        lambda place: "={project_year}-1+{year_share}" if place else None,
        [0, *periods["years_elapsed"]],
        styles.RATIO,
    )
    page.step(
        "length_years",
        "Length of the period",
        "years",
        "Calendar",
        "={years_elapsed}-{years_elapsed.prev}",
        periods["length_years"],
        styles.RATIO,
    )


def monitored_stocks(page: Page, monitoring: pd.DataFrame, equation: str) -> None:
    """Names live, dead and stock, the opening column included."""
    page.step("live", "Live trees", CARBON, equation, "={monitoring_live}", monitoring["live"])
    page.step("dead", "Dead wood", CARBON, equation, "={monitoring_dead}", monitoring["dead"])
    page.step(
        "stock", "Stock, live and dead", CARBON, equation, "={live}+{dead}", monitoring["live"] + monitoring["dead"]
    )


def monitored_flows(page: Page, periods: pd.DataFrame, wood_equation: str, methane_equation: str) -> None:
    """Names wood, landfill included, and methane."""
    wood, first = (
        "={monitoring_wood_products}+{monitoring_landfill}",
        f"={period_flow('wood_products')}+{period_flow('landfill')}",
    )
    page.step("wood", "Wood products stored after 100 years", CARBON, wood_equation, wood, periods["wood"], first=first)
    burned, first = methane("{monitoring_slash_burned}"), methane(period_flow("slash_burned"))
    page.step("methane", "Methane from slash", CARBON, methane_equation, burned, periods["methane"], first=first)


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
    credits = f"{result.project.methodology.credit}s"
    owing = f"AND(SUM({{total.before}})=0,{tonnes('SUM({result.upto})')}<=0)"
    issued = "SUM({total.before})>0"
    page.band("Settlement")
    page.step(
        "carried",
        "Negative balance carried forward",
        CARBON,
        section,
        f"=IF({owing},MIN(0,SUM({{result.upto}})),0)",
        periods["carried"],
    )
    page.step("reversal", "Reversal", CARBON, section, f"=IF({issued},MAX(0,-{{result}}),0)", periods["reversal"])
    total = f"=IF({issued},MAX(0,{{result}}),IF({tonnes('SUM({result.upto})')}>0,SUM({{result.upto}}),0))"
    page.step(
        "total",
        f"Total {credits}, buffer included",
        credits,
        section,
        total,
        periods["total"],
        styles.strong(styles.TONNES),
    )
    page.step("buffer_rate", "Buffer rate", "", buffer_equation, buffer_rate, periods["buffer_rate"], styles.PERCENT)
    page.step("buffer", "Buffer contribution", credits, buffer_equation, "={total}*{buffer_rate}", periods["buffer"])
    page.step(
        "net",
        f"Net {credits}",
        credits,
        buffer_equation,
        "={total}-{buffer}",
        periods["net"],
        styles.strong(styles.TONNES),
    )


def forecast_totals(page: Page, result: Result, years: pd.DataFrame) -> None:
    """Sums an ex-ante table whose settlement rows are laid out."""
    credits = f"{result.project.methodology.credit}s"
    page.band("Over the crediting period")
    for key in ("total", "buffer", "net"):
        page.figure(
            f"{key}_sum",
            f"Forecast {key}",
            credits,
            "",
            f"=SUM({{{key}.all}})",
            years[key].sum(),
            styles.strong(styles.TONNES),
        )
