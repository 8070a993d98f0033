"""The year-by-year baseline and the stocking graph of the three ACR methodologies."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import pandas as pd

from ifmxl.methodologies.acr_baseline import CREDITING_YEARS
from ifmxl.methodologies.acr_leakage import Tiers
from ifmxl.reports import styles
from ifmxl.reports.layout import Chart, Series
from ifmxl.reports.page import Page
from ifmxl.reports.worksheets.steps import CARBON, annual_steps, methane, rate, tonnes, unless_empty

STEP_TO_AVERAGE = "{average}-{stock.prev}"
START_ERRORS = ("N({monitoring_live_uncertainty[0]})", "N({monitoring_dead_uncertainty[0]})")

Pool = Callable[[Sequence[str], Sequence[str]], str]  # steps.weighted or steps.root_sum


@dataclass(frozen=True)
class BaselineText:
    """One text's formulas and equation numbers for its baseline."""

    section: str
    divisor: str = "21"
    average: str = "={mean_stock}+{mean_wood}"
    change_in_t: str = f"={STEP_TO_AVERAGE}"
    year_t_equation: str = "Eq. 6-7"
    before_t_equation: str = "Eq. 8"
    in_t_equation: str = "Eq. 9"
    change_equation: str = "Eq. 8-10"


def yearly_steps(
    page: Page,
    sheet: str,
    years: pd.DataFrame,
    section: str,
    equations: tuple[str, str],
    freeze: bool,
    flows: bool = True,
) -> None:
    """Years 0-20 across, down to stock, stock_change, wood and methane; `equations` are of change and methane."""
    page.across("Project year", years.index.tolist(), "year", freeze)
    harvest = (
        ("wood", "Wood products stored after 100 years", ("wood_products", "landfill")),
        ("slash", "Slash burned", ("slash_burned",)),
    )
    annual_steps(page, sheet, years, (("live", "Live trees"), ("dead", "Dead wood")), harvest if flows else (), section)
    if flows:
        page.step("methane", "Methane from slash", CARBON, equations[1], methane("{slash}"), years["methane"].iloc[1:])
    page.step(
        "stock",
        "Stock, live and dead",
        CARBON,
        equations[0],
        "={live}+{dead}",
        years["stock"],
        styles.strong(styles.TONNES),
    )
    page.step(
        "stock_change", "Change in stock", CARBON, equations[0], "={stock}-{stock.prev}", years["stock_change"].iloc[1:]
    )


def baseline_steps(
    page: Page, years: pd.DataFrame, summary: pd.Series, text: BaselineText, freeze: bool = True
) -> None:
    """One baseline, from its rows on Figures to each year's change."""
    later = years.iloc[1:]
    yearly_steps(page, "baseline", years, text.section, ("Eq. 1-2", "Eq. 4"), freeze)
    page.band("Long-term average and year T")
    page.figure("mean_wood", "Mean wood products, years 1-20", CARBON, "Eq. 3", "=AVERAGE({wood[1:]})", summary["wood"])
    page.figure(
        "mean_methane", "Mean methane, years 1-20", CARBON, "Eq. 4", "=AVERAGE({methane[1:]})", summary["methane"]
    )
    page.figure(
        "mean_stock",
        "Mean stock, years 0-20",
        CARBON,
        "Eq. 5",
        f"=SUM({{stock.all}})/{text.divisor}",
        summary["mean_stock"],
    )
    page.figure(
        "average", "Long-term average", CARBON, "Eq. 5", text.average, summary["average"], styles.strong(styles.TONNES)
    )
    page.step(
        "average_line",
        "Long-term average, for the graph",
        CARBON,
        "Figure 1",
        "={average}",
        [summary["average"]] * len(years),
    )
    gap, first_gap = tonnes("{stock}-{mean_stock}"), tonnes("{stock[0]}-{mean_stock}")
    reached = f"=IF(IF({first_gap}>=0,{gap}<=0,{gap}>=0),1,0)"
    page.step(
        "reached",
        "Stock has reached the mean stock (1 = yes)",
        "",
        text.year_t_equation,
        reached,
        later["reached"],
        styles.INTEGER,
    )
    year_t = '=IF(SUM({reached[1:]})=0,"never",MATCH(1,{reached[1:]},0))'
    page.figure(
        "year_t",
        "Year T",
        "",
        text.year_t_equation,
        year_t,
        int(summary["year_t"]) or "never",
        styles.strong(styles.INTEGER),
    )
    page.band("Baseline change")
    page.step(
        "change_before_t",
        "If the year is before T",
        CARBON,
        text.before_t_equation,
        "={stock_change}+{mean_wood}-{mean_methane}",
        later["change_before_t"],
    )
    page.step("change_in_t", "If the year is T", CARBON, text.in_t_equation, text.change_in_t, later["change_in_t"])
    change = "=IF(SUM({reached.before})>0,0,IF({reached}=1,{change_in_t},{change_before_t}))"
    page.step(
        "change",
        "Baseline change (0 after T)",
        CARBON,
        text.change_equation,
        change,
        later["change"],
        styles.strong(styles.TONNES),
    )
    page.step("change_to_date", "Baseline change to date", CARBON, "", "=SUM({change.upto})", years["change_to_date"])


def baseline_uncertainty(page: Page, pool: Pool, equation: str, value: float) -> None:
    """Of year 0's stocks and the mean flows, with the starting inventory's errors."""
    sizes, (live, dead) = ("{live[0]}", "{dead[0]}", "{mean_wood}", "{mean_methane}"), START_ERRORS
    pooled = unless_empty(sizes, pool(sizes, (live, dead, live, live)))
    page.figure("uncertainty", "Baseline uncertainty", "", equation, pooled, value, styles.PERCENT)


def leakage_tier(fall: str, tiers: Tiers) -> str:
    """The default rate for a fall in wood products, from the tiers on the Factors sheet."""
    expression = "0"
    for n in range(1, len(tiers) + 1):
        expression = f"IF({rate(fall)}>={{fall_{n}}},{{leakage_{n}}},{expression})"
    return expression


def stocking_graph(baseline: str, projection: str | None, monitored: tuple[str, str]) -> Chart:
    """Figure 1 of each text. The first two name scopes; `monitored` names years elapsed and stocks."""
    years = f"{{{baseline}year.all}}"
    series = [
        Series("Baseline, projected", years, f"{{{baseline}stock.all}}", styles.AMBER),
        Series("Baseline, long-term average", years, f"{{{baseline}average_line.all}}", styles.GREY, "dashed"),
        Series(
            "With project, monitored", f"{{{monitored[0]}.all}}", f"{{{monitored[1]}.all}}", styles.FOREST, "markers"
        ),
    ]
    if projection is not None:
        series.insert(2, Series("With project, projected", years, f"{{{projection}stock.all}}", styles.LEAF))
    return Chart(
        "lines", "Baseline and with-project stocks", "Project year", CARBON, tuple(series), (0, CREDITING_YEARS)
    )
