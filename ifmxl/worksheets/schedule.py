"""The worksheets of a scheduled baseline. From the chosen areas onward, every figure is a formula."""

import logging
from dataclasses import replace

import numpy as np
import pandas as pd

from ifmxl.baseline.plan import Plan
from ifmxl.baseline.schedule import Details
from ifmxl.baseline.sheets import BY_POOL, BY_STRATUM, SCALING
from ifmxl.engine.result import Result
from ifmxl.inventory.survey import Survey
from ifmxl.layout import styles
from ifmxl.layout.model import Layout
from ifmxl.layout.page import Column, Page
from ifmxl.project.model import identities
from ifmxl.worksheets.review import AS_WRITTEN
from ifmxl.worksheets.schedule_cash import cash_sheets
from ifmxl.worksheets.schedule_runs import SCOPE, TITLES, cuts_sheet, scope, usual_cell
from ifmxl.worksheets.schedule_stocks import stocks_sheet
from ifmxl.worksheets.schedule_years import yearly_sheet


def layouts(result: Result, details: Details) -> list[Layout]:
    logging.getLogger(__name__).info("Writing the schedule's sheets")
    if not details.totals:
        return []
    return [
        _areas_sheet(result, details.plan),
        *([_limits_sheet(details.plan)] if len(details.plan.limits) else []),
        yearly_sheet(result, details),
        stocks_sheet(result.project, details),
        cuts_sheet(result.project, details),
        *cash_sheets(result.project, details),
    ]


def plan_sheet(plan: Plan) -> Layout:
    """A schedule on one sheet of plain values, which needs no other."""
    page = Page("Best schedule", "The baseline's harvest schedule", AS_WRITTEN, widths=(26, 20, 36, 14, 10, 14, 16, 14))
    page.row += 1
    for label, value, style in (
        ("Baseline NPV", plan.npv, styles.strong(styles.TONNES)),
        ("With-project NPV", plan.project_npv, styles.TONNES),
        ("Discount rate", plan.discount_rate, styles.PERCENT),
    ):
        if value is not None:
            page.pair(label, value, style)
    for scenario in plan.allocations:
        page.heading(TITLES[scenario])
        page.table(_area_columns(plan, plan.areas(scenario)))
    if len(plan.binding):
        page.heading("Constraints that bind")
        page.table(_limit_columns(plan.binding))
    for check in plan.checks:
        page.note(f"{check.level.title()}: {check.message}", styles.NOTE if check.level == "note" else styles.ALERT)
    return page.layout


def _area_columns(plan: Plan, areas: pd.DataFrame) -> list[Column]:
    return [
        Column("Stratum", areas["stratum"], styles.TEXT),
        Column("Prescription", areas["prescription"], styles.TEXT),
        Column(f"Area ({plan.area_unit})", areas["area"], styles.HUNDREDTHS),
    ]


def _areas_sheet(result: Result, plan: Plan) -> Layout:
    subtitle = "The areas are fixed on the Schedule sheet."
    if plan.optimised:
        subtitle = (
            "The baseline's areas are the optimiser's answer (a linear programme, solved by HiGHS); all that follows "
            "from them is in formulas. After changing a price, a cost or a constraint, recalculate with ifmxl."
        )
    page = Page("Chosen areas", "Area under each prescription", subtitle, widths=(20, 14, *[13] * 6))
    for scenario in plan.allocations:
        page.scope = scope(scenario)
        page.heading(TITLES[scenario])
        _areas(page, result, plan, scenario)
    page.scope = SCOPE
    page.heading("The model's year 0 and the starting stocks")
    _scaling(page, result, plan)
    return page.layout


def _areas(page: Page, result: Result, plan: Plan, scenario: str) -> None:
    project, areas, records = result.project, plan.areas(scenario), plan.allocations[scenario].records
    table, strata = project["Schedule"], plan.runs.stratum[areas.index]
    is_typed = ~np.isnan(table.values("area"))

    def formula(place: int) -> str | None:
        if not records:
            return None
        if is_typed[record := records[areas.index[place]]]:
            return f"={usual_cell(project, table, 'area', record)}"
        others = "".join(f"-{{area[{other}]}}" for other in np.flatnonzero(strata == strata[place]) if other != place)
        whole = f"{{stratum_area[{strata[place]}]}}"
        return f"=MAX({whole}{others},0)" if others else f"={whole}"

    *names, area = _area_columns(plan, areas)
    page.table([*names, replace(area, formula=formula, key="area", total=True)])


def _scaling(page: Page, result: Result, plan: Plan) -> None:
    project, runs, scaling = result.project, plan.runs, plan.scaling
    page.note(
        f"{SCALING.name}: {scaling.method}. A factor multiplies its pool in every year; the factor for live trees "
        "also multiplies the carbon cut, delivered and burned. "
        f"Volumes {'take that factor too' if scaling.scales_volumes else 'are not scaled'}."
    )
    first_records = runs.record[runs.first_row[runs.leading_run]]
    in_inventory, survey = [], result.figures.details(Survey)
    if scaling.method == BY_STRATUM and survey and survey.at_start:
        in_inventory = survey.at_start.strata.index.get_indexer(identities(runs.strata))

    def pool(key: str) -> list[Column]:
        name, own = runs.table.sheet.column(key).name, f"{{model_{key}}}"

        def modelled(place: int) -> str:
            return f"={{stratum_area}}*{usual_cell(project, project['Prescriptions'], key, first_records[place])}"

        def measured(place: int) -> str:
            return f"={{inventory_start_{key}[{in_inventory[place]}]}}"

        factor = {
            BY_POOL: f"=IF({{model_{key}_sum}}>0,{{monitoring_{key}[0]}}/{{model_{key}_sum}},1)",
            BY_STRATUM: f"=IF({own}>0,{{measured_{key}}}/{own},1)",
        }.get(scaling.method)
        columns = [Column(f"{name}, model (tCO2e)", scaling.modelled[key], formula=modelled, key=f"model_{key}")]
        if key in scaling.measured:
            header = f"{name}, inventory (tCO2e)"
            columns.append(Column(header, scaling.measured[key], formula=measured, key=f"measured_{key}"))
        totalled = [replace(column, total=True) for column in columns]
        return [*totalled, Column(f"{name} factor", scaling.factors[key], styles.RATIO, factor, f"factor_{key}")]

    def area(place: int) -> str:
        return f"={usual_cell(project, project['Strata'], 'area', place)}"

    page.table(
        [
            Column("Stratum", runs.strata, styles.TEXT),
            Column(f"Area ({runs.area_unit})", runs.areas, styles.HUNDREDTHS, area, "stratum_area", total=True),
            *(column for key in scaling.modelled for column in pool(key)),
        ]
    )


def _limit_columns(limits: pd.DataFrame) -> list[Column]:
    columns = [
        Column("Constraint", limits["constraint"], styles.TEXT),
        Column("Cell", limits["cell"], styles.QUIET),
        Column("Where and when", limits["where"], styles.TEXT),
        Column("Baseline", limits["achieved"], styles.TENTHS),
        Column("Must be", limits["sense"], styles.QUIET),
        Column("Limit", limits["limit"], styles.TENTHS),
        Column("Unit", limits["unit"], styles.QUIET),
    ]
    if "shadow_price" in limits:
        columns.append(Column("NPV gained if it gave way by one unit", limits["shadow_price"], styles.HUNDREDTHS))
    return columns


def _limits_sheet(plan: Plan) -> Layout:
    subtitle = f"Cells are named as in the project's own file. {AS_WRITTEN}"
    page = Page("Binding limits", "The baseline's constraints", subtitle, widths=(20, 20, 36, 13, 10, 13, 16, 16))
    limits = plan.limits
    for heading, rows in (
        ("Broken", limits[limits["broken"]]),
        ("Those that bind", plan.binding),
        (
            "Those with room to spare",
            limits[~limits["binds"] & ~limits["broken"]].drop(columns="shadow_price", errors="ignore"),
        ),
    ):
        if len(rows):
            page.heading(heading)
            page.table(_limit_columns(rows))
    return page.layout
