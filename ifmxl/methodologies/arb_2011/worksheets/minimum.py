"""ARB 2011's minimum baseline, in acres whatever the project's units. The total is `{arb_minimum_tco2e}`."""

import numpy as np
import pandas as pd

from ifmxl.core import rounding
from ifmxl.engine.result import Result
from ifmxl.layout import styles
from ifmxl.layout.links import constant, input_cell
from ifmxl.layout.model import Layout
from ifmxl.layout.page import NO_FIGURE_TEXT, Column, Page
from ifmxl.methodologies.arb_2011.baseline import BASELINE_YEARS, Baseline
from ifmxl.methodologies.arb_2011.equations import above_common_practice
from ifmxl.methodologies.arb_2011.inputs import ACRES, PER_ACRE
from ifmxl.methodologies.arb_2011.ledger import Steps, rating_key
from ifmxl.methodologies.arb_2011.minimum import Minimum, has_outside_classes, strata_acres
from ifmxl.methodologies.arb_2011.worksheets.baseline import PRIVATE_LAND, PUBLIC
from ifmxl.project.model import Project, Table
from ifmxl.worksheets.steps import CARBON, tonnes

SCOPE = "minimum:"


def number_or(*choices: str) -> str:
    """The first choice that is a number; the last is taken as it is."""
    first, *rest = choices
    return f"IF(ISNUMBER({first}),{first},{number_or(*rest)})" if rest else first


def minimum_sheet(result: Result[Steps]) -> Layout:
    minimum, baseline = result.ledger.steps.minimum, result.ledger.steps.baseline
    subtitle = "Stocks are above-ground standing live trees. A typed setting wins over the tables below."
    page = Page("ARB minimum", "Minimum baseline of private land", subtitle, widths=(50, 13, 15, 13, 13))
    page.scope = SCOPE
    page.across("Step", ["Value"])
    _stocks(page, result.project, minimum, baseline)
    _management_unit(page, result.project, minimum)
    _level(page, minimum)
    _compliance(page, result.ledger.steps)
    _tables(page, result.project, minimum)
    return page.layout


def _typed_or(project: Project, key: str, unit: str, derived: str) -> str:
    quantity = project.methodology.setting(key).quantity
    assert quantity is not None
    factor = quantity.factor(quantity.usual(project.units), unit)
    scale = "" if factor == 1 else f"*{constant(factor)}"
    return f"=IF(ISNUMBER({{set_{key}}}),{{set_{key}}}{scale},{derived})"


def _mean(values: str, areas: str) -> str:
    return f"SUMPRODUCT({{{values}.all}},{{{areas}.all}})/{{{areas}_sum}}"


def _per_acre(page: Page, key: str, label: str, equation: str, formula: str, value: float) -> None:
    page.figure(key, label, unit=PER_ACRE, equation=equation, formula=formula, value=value, style=styles.HUNDREDTHS)


def area_figure(page: Page, project: Project, minimum: Minimum) -> None:
    """Names `acres`. Its page needs the table of strata or of assessment areas too."""
    if strata_acres(project).sum():
        acres = "{strata_sum}"
    elif len(minimum.assessment_areas):
        acres = "{assessed_sum}"
    else:
        acres = NO_FIGURE_TEXT
    formula = _typed_or(project, "project_area", ACRES, acres)
    page.figure(
        "acres",
        "Project area (PA)",
        unit=ACRES,
        equation="Eq. 6.7",
        formula=formula,
        value=minimum.acres,
        style=styles.TENTHS,
    )


def _stocks(page: Page, project: Project, minimum: Minimum, baseline: Baseline) -> None:
    page.band("The project area")
    area_figure(page, project, minimum)
    formula = _typed_or(project, "common_practice", PER_ACRE, _weighted_practice(minimum))
    _per_acre(page, "common_practice", "Common practice (CP)", "Table F1", formula, minimum.common_practice)
    modelled = () if baseline.single_row else ("{baseline_above_ground_live[0]}",)
    start = number_or("{monitoring_above_ground_live[0]}", *modelled)
    formula = _typed_or(project, "initial_stocks", PER_ACRE, f"{start}/{{acres}}")
    _per_acre(page, "initial", "Initial stocks (ICS)", PRIVATE_LAND, formula, minimum.initial)
    past = "{arb_high_stocking_share}*MAX({past.all})/{acres}" if len(minimum.history) else NO_FIGURE_TEXT
    formula = _typed_or(project, "high_stocking_reference", PER_ACRE, past)
    _per_acre(page, "high_stocking", "High stocking reference (HSR)", "Eq. 6.6", formula, minimum.high_stocking)


def _weighted_practice(minimum: Minimum) -> str:
    values = minimum.assessment_areas["common_practice"]
    return _mean("practice", "assessed") if len(values) and values.notna().all() else NO_FIGURE_TEXT


def _management_unit(page: Page, project: Project, minimum: Minimum) -> None:
    has_classes = len(minimum.vegetation) > 0
    page.band("The logical management unit")
    formula = _typed_or(
        project, "outside_area", ACRES, "{outside_class_sum}" if has_outside_classes(project) else NO_FIGURE_TEXT
    )
    label = "Area outside the project (EA)"
    page.figure(
        "outside_acres",
        label,
        unit=ACRES,
        equation="Eq. 6.7",
        formula=formula,
        value=minimum.outside_acres,
        style=styles.TENTHS,
    )
    classed = NO_FIGURE_TEXT
    if has_classes:
        ratio = f"({_mean('rating', 'outside_class')})/({_mean('rating', 'project_class')})"
        formula = f"=IF({{outside_class_sum}}>0,{ratio},{NO_FIGURE_TEXT})"
        label = "Stratified carbon weighting factor (SWF)"
        page.figure(
            "factor", label, equation="Eq. 6.9", formula=formula, value=minimum.weighting_factor, style=styles.RATIO
        )
        classed = f"IF(ISNUMBER({{factor}}),{{factor}}*{{initial}},{NO_FIGURE_TEXT})"
    formula = _typed_or(project, "outside_stocks", PER_ACRE, classed)
    _per_acre(page, "outside", "Stocks outside the project (ECS)", "Eq. 6.7-6.8", formula, minimum.outside)
    unlike = tonnes("ABS({initial}-{outside})-{arb_like_stocking}*{initial}")
    pooled = "({initial}*{acres}+{outside}*{outside_acres})/({acres}+{outside_acres})"
    formula = f"=IF(ISNUMBER({{outside}}),IF({unlike}>0,{pooled},{{initial}}),{{initial}})"
    _per_acre(page, "weighted", "Weighted stocks (WCS)", "Eq. 6.7-6.8", formula, minimum.weighted)


def _level(page: Page, minimum: Minimum) -> None:
    page.band("The minimum")
    formula = f"=IF({tonnes('{initial}-{common_practice}')}>0,1,0)"
    above = int(above_common_practice(minimum.initial, minimum.common_practice))
    page.figure(
        "above", "Initial stocks are above common practice (1 = yes)", equation="Eq. 6.5", formula=formula, value=above
    )
    below = "MAX(N({high_stocking}),{initial},MIN({common_practice},{weighted}))"
    formula = f"=IF({PUBLIC},{NO_FIGURE_TEXT},IF({{above}}=1,{{common_practice}},{below}))"
    _per_acre(page, "level", "Minimum baseline level (MBL)", "Eq. 6.5-6.6", formula, minimum.level)
    page.scope = ""
    formula = f"=IF({PUBLIC},{NO_FIGURE_TEXT},{{{SCOPE}level}}*{{{SCOPE}acres}})"
    page.figure(
        "arb_minimum_tco2e",
        "Minimum baseline",
        unit=CARBON,
        equation="Eq. 6.5-6.6",
        formula=formula,
        value=minimum.tco2e,
        style=styles.strong(styles.TONNES),
    )
    page.scope = SCOPE


def _compliance(page: Page, working: Steps) -> None:
    minimum, share, average = working.minimum, working.above_ground_share, working.above_ground_average
    if np.isnan(average):
        return
    label, formula = "Baseline's 100-year average", "={baseline:mean_above_ground_live}"
    if share and np.isnan(working.baseline.means["above_ground_live"]):
        sheet = share.sheet.lower()
        above = "{initial}*{acres}" if share.of_initial_stocks else f"{{{sheet}_above_ground_live[{share.record}]}}"
        page.figure(
            "share",
            "The project's above-ground share of Live",
            equation="Estimate",
            formula=f"={above}/{{{sheet}_live[{share.record}]}}",
            value=share.value,
            style=styles.PERCENT,
        )
        label, formula = f"{label}, estimated", "={baseline:mean_live}*{share}"
    page.figure("mean", label, unit=CARBON, equation=PRIVATE_LAND, formula=formula, value=average)
    formula = f'=IF({PUBLIC},{NO_FIGURE_TEXT},IF({tonnes("{mean}-{arb_minimum_tco2e}")}>=0,"yes","NO"))'
    met = None
    if not np.isnan(minimum.tco2e):
        met = "yes" if rounding.tonnes(average - minimum.tco2e) >= 0 else "NO"
    page.figure(
        "met",
        "It is at or above the minimum",
        equation=PRIVATE_LAND,
        formula=formula,
        value=met,
        style=styles.strong(styles.TONNES),
    )
    page.across("For the graph: project year", [0, BASELINE_YEARS], "year")
    page.step("average", "Average", unit=CARBON, formula="={mean}", values=[average] * 2)
    page.step("line", "Minimum", unit=CARBON, formula="={arb_minimum_tco2e}", values=[minimum.tco2e] * 2)


def _acres(table: Table, key: str, header: str, values: pd.Series | np.ndarray, line: str) -> Column:
    return Column(
        header, values, styles.TENTHS, lambda row: f"={input_cell(table, key, row, '0', ACRES)}", key=line, total=True
    )


def _tables(page: Page, project: Project, minimum: Minimum) -> None:
    if len(areas := minimum.assessment_areas):
        table = project["Assessment areas"]

        def practice(row: int) -> str:
            blank = f"{{{minimum.published[row].key}}}" if row in minimum.published else NO_FIGURE_TEXT
            return f"={input_cell(table, 'common_practice', row, blank, PER_ACRE)}"

        page.heading("Common practice (Appendix F)")
        page.table(
            [
                Column("Assessment area", areas["assessment_area"], styles.TEXT),
                Column("Site class", areas["site_class"].replace("", None), styles.TEXT),
                _acres(table, "area", "Acres", areas["area"], "assessed"),
                Column(PER_ACRE, areas["common_practice"], styles.HUNDREDTHS, practice, "practice"),
            ]
        )
    if len(past := minimum.history):
        history = project["Stock history"]
        page.heading("The ten years before the start (Eq. 6.6)")
        page.table(
            [
                Column("Year", past["year"].astype(int), styles.TEXT),
                Column(
                    "Past stocks (tCO2e)",
                    past["above_ground_live"],
                    formula=lambda row: f"={input_cell(history, 'above_ground_live', past.index[row])}",
                    key="past",
                ),
            ]
        )
    if len(classes := minimum.vegetation):
        vegetation, keys = project["Vegetation classes"], list(map(rating_key, classes["class"]))
        page.heading("Vegetation classes (Table 6.2)")
        page.table(
            [
                Column("Class", classes["class"], styles.TEXT),
                Column("Carbon rating", classes["rating"], styles.TENTHS, lambda row: f"={{{keys[row]}}}", "rating"),
                _acres(vegetation, "project_area", "Project acres", classes["project_area"], "project_class"),
                _acres(vegetation, "outside_area", "Outside acres", classes["outside_area"], "outside_class"),
            ]
        )
    if strata_acres(project).sum():
        area_table(page, project, minimum)


def area_table(page: Page, project: Project, minimum: Minimum) -> None:
    """The acres that `area_figure` sums: those of the strata, or else of the assessment areas."""
    if (acres := strata_acres(project)).sum():
        table, name, line = project["Strata"], "stratum", "strata"
    else:
        table, name, line = project["Assessment areas"], "assessment_area", "assessed"
        acres = minimum.assessment_areas["area"].to_numpy()
    if len(table):
        page.heading(table.sheet.name)
        names = Column(table.sheet.column(name).name, table.frame[name], styles.TEXT)
        page.table([names, _acres(table, "area", "Acres", acres, line)])
