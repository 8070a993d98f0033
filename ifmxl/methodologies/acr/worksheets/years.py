"""The year-by-year baseline and the stocking graph of the three ACR methodologies."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import pandas as pd

from ifmxl.layout import styles
from ifmxl.layout.model import Chart, Series
from ifmxl.layout.page import Page
from ifmxl.methodologies.acr.baseline import CREDITING_YEARS
from ifmxl.methodologies.acr.leakage import Tiers
from ifmxl.worksheets.steps import CARBON, annual_steps, methane, rate, tonnes, unless_empty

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
        ("harvested", "Harvested, before the mill", ("harvested",)),
    )
    annual_steps(page, sheet, years, (("live", "Live trees"), ("dead", "Dead wood")), harvest if flows else (), section)
    if flows:
        page.step(
            "methane",
            "Methane from slash",
            unit=CARBON,
            equation=equations[1],
            formula=methane("{slash}"),
            values=years["methane"].iloc[1:],
        )
    page.step(
        "stock",
        "Stock, live and dead",
        unit=CARBON,
        equation=equations[0],
        formula="={live}+{dead}",
        values=years["stock"],
        style=styles.strong(styles.TONNES),
    )
    page.step(
        "stock_change",
        "Change in stock",
        unit=CARBON,
        equation=equations[0],
        formula="={stock}-{stock.prev}",
        values=years["stock_change"].iloc[1:],
    )


def baseline_steps(
    page: Page, years: pd.DataFrame, summary: pd.Series, text: BaselineText, freeze: bool = True
) -> None:
    """One baseline, from its rows on Figures to each year's change."""
    later = years.iloc[1:]
    yearly_steps(page, "baseline", years, text.section, ("Eq. 1-2", "Eq. 4"), freeze)
    falls = "SUMPRODUCT(1*({live[:-1]}-{live[1:]}>0.0000005))"  # more than rounds to a gram
    page.figure(
        "cuts",
        "It has Harvested, or its live trees fall (1 = yes)",
        equation=text.section,
        formula=f"=IF(SUM({{harvested[1:]}})+{falls}>0,1,0)",
        value=int(summary["cuts"]),
        style=styles.INTEGER,
    )
    page.band("Long-term average and year T")
    page.figure(
        "mean_wood",
        "Mean wood products, years 1-20",
        unit=CARBON,
        equation="Eq. 3",
        formula="=AVERAGE({wood[1:]})",
        value=summary["wood"],
    )
    page.figure(
        "mean_methane",
        "Mean methane, years 1-20",
        unit=CARBON,
        equation="Eq. 4",
        formula="=AVERAGE({methane[1:]})",
        value=summary["methane"],
    )
    page.figure(
        "mean_stock",
        "Mean stock, years 0-20",
        unit=CARBON,
        equation="Eq. 5",
        formula=f"=SUM({{stock.all}})/{text.divisor}",
        value=summary["mean_stock"],
    )
    page.figure(
        "average",
        "Long-term average",
        unit=CARBON,
        equation="Eq. 5",
        formula=text.average,
        value=summary["average"],
        style=styles.strong(styles.TONNES),
    )
    page.step(
        "average_line",
        "Long-term average, for the graph",
        unit=CARBON,
        equation="Figure 1",
        formula="={average}",
        values=[summary["average"]] * len(years),
    )
    gap, first_gap = tonnes("{stock}-{mean_stock}"), tonnes("{stock[0]}-{mean_stock}")
    reached = f"=IF(IF({first_gap}>=0,{gap}<=0,{gap}>=0),1,0)"
    page.step(
        "reached",
        "Stock has reached the mean stock (1 = yes)",
        equation=text.year_t_equation,
        formula=reached,
        values=later["reached"],
        style=styles.INTEGER,
    )
    year_t = '=IF(SUM({reached[1:]})=0,"never",MATCH(1,{reached[1:]},0))'
    page.figure(
        "year_t",
        "Year T",
        equation=text.year_t_equation,
        formula=year_t,
        value=int(summary["year_t"]) or "never",
        style=styles.strong(styles.INTEGER),
    )
    page.band("Baseline change")
    page.step(
        "change_before_t",
        "If the year is before T",
        unit=CARBON,
        equation=text.before_t_equation,
        formula="={stock_change}+{mean_wood}-{mean_methane}",
        values=later["change_before_t"],
    )
    page.step(
        "change_in_t",
        "If the year is T",
        unit=CARBON,
        equation=text.in_t_equation,
        formula=text.change_in_t,
        values=later["change_in_t"],
    )
    change = "=IF(SUM({reached.before})>0,0,IF({reached}=1,{change_in_t},{change_before_t}))"
    page.step(
        "change",
        "Baseline change (0 after T)",
        unit=CARBON,
        equation=text.change_equation,
        formula=change,
        values=later["change"],
        style=styles.strong(styles.TONNES),
    )
    page.step(
        "change_to_date",
        "Baseline change to date",
        unit=CARBON,
        formula="=SUM({change.upto})",
        values=years["change_to_date"],
    )


def baseline_uncertainty(page: Page, pool: Pool, equation: str, value: float) -> None:
    """Of year 0's stocks and the mean flows, with the starting inventory's errors."""
    sizes, (live, dead) = ("{live[0]}", "{dead[0]}", "{mean_wood}", "{mean_methane}"), START_ERRORS
    pooled = unless_empty(sizes, pool(sizes, (live, dead, live, live)))
    page.figure(
        "uncertainty", "Baseline uncertainty", equation=equation, formula=pooled, value=value, style=styles.PERCENT
    )


def leakage_tier(fall: str, tiers: Tiers) -> str:
    """The default rate for a fall in wood products, from the tiers on the Factors sheet. 'n/a' takes the top one."""
    expression = "0"
    for n in range(1, len(tiers) + 1):
        expression = f"IF({rate(fall)}>={{fall_{n}}},{{leakage_{n}}},{expression})"
    return f"IF(ISNUMBER({fall}),{expression},{{leakage_{len(tiers)}}})"


def stocking_graph(
    baseline: str, projection: str | None, monitored: tuple[str, str], last_year: int = CREDITING_YEARS
) -> Chart:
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
    return Chart("lines", "Baseline and with-project stocks", "Project year", CARBON, tuple(series), (0, last_year))
