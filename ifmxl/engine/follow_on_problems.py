"""After an input error, also check the field sheets, so that one run lists every error."""

import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ifmxl.core.names import column_letters
from ifmxl.core.problems import InputError, Problem, in_other_cells
from ifmxl.engine.accounting import Accounting
from ifmxl.engine.filling import derive_figures, inventory_figures
from ifmxl.engine.sources import SOURCE_SHEETS
from ifmxl.project.figures import SERIES, figure_columns
from ifmxl.project.model import Project, Table

_LISTS = ("Trees", "Down wood", "Harvests")  # nothing refers to their rows, so a bad one can be set aside
_LEDGER_SETTINGS = ("buffer", "leakage")  # no source reads them


def follow_on_problems(project: Project, accounting: Accounting, found: Sequence[Problem]) -> list[Problem]:
    """The problems that deriving the figures would add to those `found`; none, if those would cause false ones."""
    if not any(map(project.has, SOURCE_SHEETS)):
        return []
    sound = _without_bad_rows(project, found)
    if sound is None:
        return []
    try:
        if project.setting("start_date") and (project.has("Baseline") or project.has("Prescriptions")):
            derive_figures(sound, accounting)
        else:  # an inventory alone
            inventory_figures(sound)
    except InputError as error:
        said = {problem.place for problem in found}
        return [problem for problem in in_other_cells(error.problems, found) if problem.place not in said]
    return []


def _without_bad_rows(project: Project, found: Sequence[Problem]) -> Project | None:
    # A flat cruise's Plots is made from its Trees, and has that sheet's name.
    tables = {table.name: table for table in sorted(project.tables.values(), key=len)}
    harmless = {project.problem(key, "", "").place for key in _LEDGER_SETTINGS if key in project.entries}
    bad_rows: dict[Table, list[int]] = defaultdict(list)
    for problem in found:
        if problem.place in harmless or problem in project.missing("buffer"):
            continue
        table, cell = tables.get(problem.sheet), re.fullmatch(r"([A-Z]+)(\d+)", problem.cell)
        if table is None or cell is None or int(cell[2]) - 1 not in table.rows:
            return None
        if table.sheet.name in _LISTS:
            bad_rows[table] += [int(each.lstrip(cell[1])) - 1 for each in problem.cells]
        elif table.sheet.name not in SERIES or cell[1] not in _figure_letters(table):  # a bad figure is just a blank
            return None
    for table, rows in bad_rows.items():
        kept = ~np.isin(table.rows, rows)
        if not kept.any():
            return None
        project = project.with_table(table.only(kept))
    return project


def _figure_letters(table: Table) -> set[str]:
    return {column_letters(table.columns[c.key]) for c in figure_columns(table.sheet) if c.key in table.columns}
