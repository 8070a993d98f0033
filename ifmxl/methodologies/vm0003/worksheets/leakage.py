"""VM0003's market leakage factor, step by step. It follows the settings and the readings."""

import pandas as pd

from ifmxl.core.units import AREA
from ifmxl.engine.result import Result
from ifmxl.layout import styles
from ifmxl.layout.links import input_cell
from ifmxl.layout.model import Layout
from ifmxl.layout.page import NO_FIGURE_TEXT, Column, Formula, Page
from ifmxl.methodologies.vm0003.ledger import Steps
from ifmxl.methodologies.vm0003.merchantable import forest_type_factor
from ifmxl.methodologies.vm0003.version import Version
from ifmxl.methodologies.vm0003.worksheets.baseline import PROJECTION, first_period_wood, flow_to_date, monitored_wood
from ifmxl.project.model import Project
from ifmxl.worksheets.steps import CARBON, period_flow, rate, tonnes

HARVEST_LABELS = {"harvested": "Harvested", "produced": "Wood products"}
PERIOD_COLUMNS = "The column Start uses the forecast. Each period uses what was monitored, then the forecast."


def _typed_or(setting: str, otherwise: str) -> str:
    return f"IF(ISNUMBER({{set_{setting}}}),{{set_{setting}}},{otherwise})"


def leakage_sheet(result: Result[Steps]) -> Layout:
    steps = result.ledger.steps
    leakage, section = steps.leakage, steps.version.cites.leakage
    page = Page("VCU leakage", "Market leakage factor", PERIOD_COLUMNS, (50, 11, 14, *[13] * 6))
    page.scope = "leakage:"

    def figure(key: str, label: str, formula: str, value: float, unit: str, style: styles.Style) -> None:
        page.figure(key, label, unit=unit, equation=section, formula=f"={formula}", value=value, style=style)

    def step(key: str, label: str, formula: str, style: styles.Style = styles.PERCENT) -> None:
        values = leakage.periods[key].astype(float)
        page.step(key, label, equation=section, formula=f"={formula}", values=values, style=style)

    displaced = "{to_poorer}"
    if len(leakage.strata):
        page.row += 1
        _strata(page, result.project, steps.version, leakage.strata)
        displaced = "SUMPRODUCT({area.all},{stratum_factor.all})/SUM({area.all})"
    page.across("For the whole project", ["Figure"])
    label = "Factor by merchantable shares (the top one, if none)"
    figure("displaced", label, displaced, leakage.displaced, "", styles.PERCENT)
    delay = _typed_or("harvest_delay", "{set_rotation_extension}")
    figure("delay", "Delay in production", delay, leakage.delay_years, "years", styles.TENTHS)
    if steps.lifetime is not None:
        last_year = "{projection:year[-1]}"
        lifetime = f"MIN({last_year},{_typed_or('project_lifetime', last_year)})"
        figure("lifetime", "Years compared", lifetime, steps.lifetime, "years", styles.INTEGER)
        for key, what in HARVEST_LABELS.items():
            total = _over_lifetime("baseline:", key)
            figure(f"baseline_{key}", f"{what}, baseline", total, leakage.baseline[key], CARBON, styles.TONNES)

    page.across("Reporting period", ["Start", *result.ledger.periods.index])
    harvest_fall = wood_fall = NO_FIGURE_TEXT
    if steps.lifetime is not None:
        _expected_harvests(page, steps)
        given = (
            f"OR({tonnes(f'{{{part}_harvested}}')}>0,{tonnes(f'{{{part}_produced}}')}<=0)"
            for part in ("monitored", "left")
        )
        both = f"IF(AND({{baseline_harvested}}>0,{','.join(given)}),1,0)"
        step("both_give_harvests", "Both sides give Harvested (1 = yes)", both, styles.INTEGER)
        step(
            "stored_fall", "Fall in carbon stored", f"IF({{baseline_produced}}>0,{_fall('produced')},{NO_FIGURE_TEXT})"
        )
        harvest_fall = f"IF({{both_give_harvests}}=1,{_fall('harvested')},{{stored_fall}})"
        wood_fall = 'IF(AND({set_leakage_measure}="stored",{baseline_produced}>0),{stored_fall},{harvest_fall})'
    page.band("Leakage factor")
    step("harvest_fall", "Fall in harvests", _typed_or("harvest_decrease", harvest_fall))
    step("wood_fall", "Fall in wood products", _typed_or("harvest_decrease", wood_fall))
    slight = f"AND({rate('{wood_fall}')}<{{slight_fall}},{{delay}}<{{slight_delay}})"
    slight = f"IF(COUNT({{wood_fall}},{{delay}})=2,IF({slight},1,0),0)"
    step("slight", "Fall and delay are slight (1 = yes)", slight, styles.INTEGER)
    moderate = f"AND({rate('{harvest_fall}')}<={{moderate_fall}},{{set_rotation_extension}}<={{moderate_extension}})"
    moderate = f"IF(COUNT({{harvest_fall}},{{set_rotation_extension}})=2,IF({moderate},1,0),0)"
    step("moderate", "The extension is moderate (1 = yes)", moderate, styles.INTEGER)
    by_rule = 'IF(OR({slight}=1,{set_no_domestic_leakage}="yes"),0,IF({moderate}=1,{moderate_leakage},{displaced}))'
    step("by_rule", "Factor by the rule", by_rule)
    by_reading = 'IF({set_monitored_leakage}="use higher rate",MAX({by_rule},{by_rule[0]}),{by_rule[0]})'
    step("factor", "Leakage factor used", _typed_or("leakage", by_reading), styles.strong(styles.PERCENT))
    return page.layout


def _over_lifetime(series: str, key: str) -> str:
    return f'SUMIF({{{series}year.all}},"<="&{{lifetime}},{{{series}{key}.all}})'


def _fall(key: str) -> str:
    return f"1-({{monitored_{key}}}+{{left_{key}}})/{{baseline_{key}}}"


def _expected_harvests(page: Page, steps: Steps) -> None:
    """As leakage.expected_harvests. The row `years_elapsed` is the VCU sheet's."""
    rows, section = steps.leakage.periods, steps.version.cites.leakage
    page.band("The project's harvests over the lifetime")
    since_row_before = {"harvested": "{monitoring_harvested}", "produced": monitored_wood(steps.version)}
    since_start = {"harvested": period_flow("harvested"), "produced": first_period_wood(steps.version)}
    for key, what in HARVEST_LABELS.items():
        later = f"={{monitored_{key}.prev}}+IF({rate('{years_elapsed.prev}')}<{{lifetime}},{since_row_before[key]},0)"
        formulas = [None, f"={since_start[key]}", *[later] * len(rows)]
        page.step(
            f"monitored_{key}",
            f"{what}, monitored to date",
            unit=CARBON,
            equation=section,
            formula=formulas.__getitem__,
            values=rows[f"monitored_{key}"],
        )
        left = (
            f"=IF({{years_elapsed}}<{{lifetime}},{_over_lifetime(PROJECTION, key)}-({flow_to_date(PROJECTION, key)}),0)"
        )
        page.step(
            f"left_{key}",
            f"{what}, forecast for the years left",
            unit=CARBON,
            equation=section,
            formula=left,
            values=rows[f"left_{key}"],
        )


def _strata(page: Page, project: Project, version: Version, strata: pd.DataFrame) -> None:
    table = project["Merchantable"]
    unit = AREA.usual(project.units)
    has_trees = strata["tree_share"].notna()

    def area(row: int) -> str:
        record = strata["strata_record"][row]
        if record >= 0:
            blank = input_cell(project["Strata"], "area", record, unit=unit)
        else:  # a lone stratum needs no weight
            blank = "1" if len(strata) == 1 else NO_FIGURE_TEXT
        return f"={input_cell(table, 'area', row, blank, unit)}"

    def project_share(row: int) -> str:
        of_trees = "{merchantable_weight}/{above_ground_weight}" if has_trees[row] else NO_FIGURE_TEXT
        return f"={input_cell(table, 'project_share', row, of_trees)}"

    def displacement(row: int) -> str:
        name = strata["forest_type"][row]
        blank = f"{{{forest_type_factor(version, name).key}}}" if name else NO_FIGURE_TEXT
        return f"={input_cell(table, 'displacement_share', row, blank)}"

    def column(header: str, key: str, formula: Formula, name: str = "") -> Column:
        return Column(header, strata[key], styles.PERCENT, formula, name or key)

    weights = [
        Column(f"Latest cruise: {what} (dry t/ha)", strata[f"{key}_t_per_ha"], styles.TENTHS, key=f"{key}_weight")
        for key, what in (("merchantable", "merchantable"), ("above_ground", "above ground"))
    ]
    gap = '=({displacement_share}-{project_share})/IF({set_merchantable_margin}="percentage points",1,{project_share})'
    factor = (
        f"=IF({rate('{gap}')}<-{{margin}},{{to_poorer}},IF({rate('{gap}')}>{{margin}},{{to_richer}},{{to_similar}}))"
    )
    page.table(
        [
            Column("Stratum", strata["stratum"], styles.TEXT),
            Column(f"Area ({unit})", strata["area"], styles.TENTHS, area, "area"),
            *(weights if has_trees.any() else ()),
            column("Project share (PMP)", "project_share", project_share),
            column("Displacement share (PML)", "displacement_share", displacement),
            column("PML above PMP", "gap", gap),
            column("Stratum's factor", "factor", factor, "stratum_factor"),
        ]
    )
