"""A submission in two workbooks, so that prices, costs and cash flows stay out of the public one."""

from dataclasses import replace

import pandas as pd

from ifmxl.baseline import sheets
from ifmxl.baseline.runs import usual_values
from ifmxl.baseline.schedule import Details
from ifmxl.engine.result import Result, calculate
from ifmxl.layout import styles
from ifmxl.layout.model import Layout
from ifmxl.project.model import Project, new_table
from ifmxl.reports.submission import submission_sheets

CONFIDENTIAL = "Confidential"
_PRIVATE = (sheets.PRICES, sheets.COSTS)


def split_submission(result: Result, draft: bool = False) -> tuple[list[Layout], list[Layout]]:
    """The sheets of the public workbook and of the confidential one. Each is a project with the same credits.

    The public one is calculated afresh without the private sheets, so nothing derived from them can reach it.
    """
    public = submission_sheets(calculate(public_project(result), result.accounting), draft or result.blocked)
    return public, [marked_confidential(sheet) for sheet in submission_sheets(result, draft)]


def public_project(result: Result) -> Project:
    """The project without prices and costs, and with the optimiser's areas fixed on Schedule in their place."""
    project, details = result.project, result.figures.details(Details)
    if details and details.plan.optimised:
        table, plan = project["Schedule"], details.plan
        typed = table.frame.assign(area=usual_values(project, table, "area"))
        rows = pd.concat([typed, plan.schedule.assign(scenario=sheets.BASELINE)])
        project = project.with_table(new_table(table.sheet, dict(rows.items()), {"area": plan.area_unit}))
    # What the reader noted of those sheets may quote their cells.
    names = [project[sheet.name].name for sheet in _PRIVATE]
    notes = tuple(note for note in project.notes if not any(name in note.message for name in names))
    emptied = {sheet.name: new_table(sheet) for sheet in _PRIVATE}
    return replace(project, tables={**project.tables, **emptied}, notes=notes)


def marked_confidential(sheet: Layout) -> Layout:
    """On every printed page, and in the title of each sheet that has one."""
    cells, title = dict(sheet.cells), sheet.cells.get((0, 0))
    if title and title.style == styles.TITLE:
        cells[0, 0] = replace(
            title, value=f"{CONFIDENTIAL}: {title.value}", style=replace(title.style, colour=styles.RED)
        )
    return replace(sheet, cells=cells, banner=". ".join(filter(None, (CONFIDENTIAL, sheet.banner))))
