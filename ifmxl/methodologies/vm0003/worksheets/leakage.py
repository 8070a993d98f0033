"""VM0003's market leakage factor, step by step. It follows the settings and the reading."""

import pandas as pd

from ifmxl.core.units import AREA
from ifmxl.engine.result import Result
from ifmxl.layout import styles
from ifmxl.layout.links import input_cell
from ifmxl.layout.model import Layout
from ifmxl.layout.page import NO_FIGURE_TEXT, Column, Formula, Page
from ifmxl.methodologies.vm0003.leakage import Leakage, forest_type_factor
from ifmxl.methodologies.vm0003.ledger import Steps
from ifmxl.methodologies.vm0003.version import Version
from ifmxl.project.model import Project
from ifmxl.worksheets.steps import CARBON, rate


def _typed_or(setting: str, otherwise: str) -> str:
    return f"=IF(ISNUMBER({{set_{setting}}}),{{set_{setting}}},{otherwise})"


def _wood_fall_or(otherwise: str) -> str:
    return f"IF({{baseline_produced}}>0,1-{{projection_produced}}/{{baseline_produced}},{otherwise})"


def leakage_sheet(result: Result[Steps]) -> Layout:
    steps = result.ledger.steps
    leakage: Leakage = steps.leakage
    page = Page("VCU leakage", "Market leakage factor", result.project.methodology.title, (50, 11, 14, 15, 17, 15))
    page.scope = "leakage:"

    def figure(
        key: str, label: str, formula: str, value: float, unit: str = "", style: styles.Style = styles.PERCENT
    ) -> None:
        page.figure(
            key, label, unit=unit, equation=steps.version.cites.leakage, formula=formula, value=value, style=style
        )

    page.across("Change in harvests", ["Figure"])
    harvest_fall = wood_fall = NO_FIGURE_TEXT
    if steps.projection is not None and result.ledger.years is not None:
        last_year = "{projection:year[-1]}"
        lifetime = f"=MIN({last_year},IF(ISNUMBER({{set_project_lifetime}}),{{set_project_lifetime}},{last_year}))"
        figure("lifetime", "Years compared", lifetime, steps.lifetime or 0, "years", styles.INTEGER)
        for key, what in (("harvested", "Harvested"), ("produced", "Wood products")):
            for side, years in (("baseline", result.ledger.years), ("projection", steps.projection)):
                formula = f'=SUMIF({{{side}:year.all}},"<="&{{lifetime}},{{{side}:{key}.all}})'
                total = years.loc[: steps.lifetime, key].sum()
                figure(f"{side}_{key}", f"{what}, {side}", formula, total, CARBON, styles.TONNES)
        both_give_harvests = "AND({baseline_harvested}>0,OR({projection_harvested}>0,{projection_produced}=0))"
        by_harvests = "1-{projection_harvested}/{baseline_harvested}"
        harvest_fall = f"IF({both_give_harvests},{by_harvests},{_wood_fall_or(NO_FIGURE_TEXT)})"
        wood_fall = _wood_fall_or("{harvest_fall}")
    figure("harvest_fall", "Fall in harvests", _typed_or("harvest_decrease", harvest_fall), leakage.harvest_fall)
    figure("wood_fall", "Fall in wood products", _typed_or("harvest_decrease", wood_fall), leakage.wood_fall)
    delay = _typed_or("harvest_delay", "{set_rotation_extension}")
    figure("delay", "Delay in production", delay, leakage.delay_years, "years", styles.TENTHS)

    displaced = "={to_poorer}"
    if len(leakage.strata):
        page.row += 1
        _strata(page, result.project, steps.version, leakage.strata)
        displaced = "=SUMPRODUCT({area.all},{stratum_factor.all})/SUM({area.all})"

    page.across("Leakage factor", ["Figure"])
    slight = f"AND({rate('{wood_fall}')}<{{slight_fall}},{{delay}}<{{slight_delay}})"
    slight = f"=IF(COUNT({{wood_fall}},{{delay}})=2,IF({slight},1,0),0)"
    figure("slight", "Fall and delay are slight (1 = yes)", slight, int(leakage.slight), style=styles.INTEGER)
    moderate = f"AND({rate('{harvest_fall}')}<={{moderate_fall}},{{set_rotation_extension}}<={{moderate_extension}})"
    moderate = f"=IF(COUNT({{harvest_fall}},{{set_rotation_extension}})=2,IF({moderate},1,0),0)"
    figure("moderate", "The extension is moderate (1 = yes)", moderate, int(leakage.moderate), style=styles.INTEGER)
    figure("displaced", "Factor by merchantable shares (the top one, if none)", displaced, leakage.displaced)
    by_rule = '=IF(OR({slight}=1,{set_no_domestic_leakage}="yes"),0,IF({moderate}=1,{moderate_leakage},{displaced}))'
    figure("by_rule", "Factor by the rule", by_rule, leakage.by_rule)
    strong = styles.strong(styles.PERCENT)
    figure("factor", "Leakage factor used", _typed_or("leakage", "{by_rule}"), leakage.factor, style=strong)
    return page.layout


def _strata(page: Page, project: Project, version: Version, strata: pd.DataFrame) -> None:
    table = project["Merchantable"]
    unit = AREA.usual(project.units)

    def area(row: int) -> str:
        record = strata["strata_record"][row]
        if record >= 0:
            blank = input_cell(project["Strata"], "area", record, unit=unit)
        else:  # a lone stratum needs no weight
            blank = "1" if len(strata) == 1 else NO_FIGURE_TEXT
        return f"={input_cell(table, 'area', row, blank, unit)}"

    def displacement(row: int) -> str:
        name = strata["forest_type"][row]
        blank = f"{{{forest_type_factor(version, name).key}}}" if name else NO_FIGURE_TEXT
        return f"={input_cell(table, 'displacement_share', row, blank)}"

    def column(header: str, key: str, formula: Formula, name: str = "") -> Column:
        return Column(header, strata[key], styles.PERCENT, formula, name or key)

    gap = '=({displacement_share}-{project_share})/IF({set_merchantable_margin}="percentage points",1,{project_share})'
    factor = (
        f"=IF({rate('{gap}')}<-{{margin}},{{to_poorer}},IF({rate('{gap}')}>{{margin}},{{to_richer}},{{to_similar}}))"
    )
    page.table(
        [
            Column("Stratum", strata["stratum"], styles.TEXT),
            Column(f"Area ({unit})", strata["area"], styles.TENTHS, area, "area"),
            column("Project share (PMP)", "project_share", lambda row: f"={input_cell(table, 'project_share', row)}"),
            column("Displacement share (PML)", "displacement_share", displacement),
            column("PML above PMP", "gap", gap),
            column("Stratum's factor", "factor", factor, "stratum_factor"),
        ]
    )
