"""Lets one list of problems reach the sheets behind the figures, such as an unknown species beside a bad date."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ifmxl import registry
from ifmxl.figures import SERIES, derive_figures, figure_columns, offered_figures
from ifmxl.names import column_letters
from ifmxl.problems import InputError, Problem
from ifmxl.project.model import Project, Table

_LISTS = ("Trees", "Down wood", "Harvests")  # nothing refers to their rows, so a bad one can be set aside
_MOST_SET_ASIDE = 10  # a longer list of problems may have been cut short, leaving bad rows unnamed
_LEDGER_SETTINGS = ("buffer", "leakage")  # no source reads them


def problems_behind(project: Project, found: Sequence[Problem]) -> list[Problem]:
    """What the sources would go on to say. Nothing, if what was `found` would lead them to false complaints."""
    if not any(project.has(sheet) for sheets, _ in registry.SOURCES.values() for sheet in sheets):
        return []
    sound = _without_bad_rows(project, found)
    try:
        if (
            sound is not None
            and project.setting("start_date")
            and (project.has("Baseline") or project.has("Prescriptions"))
        ):
            derive_figures(sound)
        elif sound is not None:  # an inventory alone
            offered_figures(sound, until="inventory")
    except InputError as error:
        said = {problem.place for problem in found}
        return [problem for problem in error.problems if problem.place not in said]
    return []


def _without_bad_rows(project: Project, found: Sequence[Problem]) -> Project | None:
    tables = {table.name: table for table in project.tables.values()}
    harmless = {project.problem(key, "", "").place for key in _LEDGER_SETTINGS if key in project.entries}
    bad_rows = defaultdict(list)
    for problem in found:
        if problem.place in harmless or problem in project.missing("buffer"):
            continue
        table, cell = tables.get(problem.sheet), re.fullmatch(r"([A-Z]+)(\d+)", problem.cell)
        if table is None or cell is None or int(cell[2]) - 1 not in table.rows:
            return None
        if table.sheet.name in _LISTS:
            bad_rows[table].append(int(cell[2]) - 1)
        elif table.sheet.name not in SERIES or cell[1] not in _figure_letters(table):  # a bad figure is just a blank
            return None
    for table, rows in bad_rows.items():
        kept = ~np.isin(table.rows, rows)
        if not kept.any() or len(rows) > _MOST_SET_ASIDE:
            return None
        project = project.with_table(
            replace(table, frame=table.frame[kept].reset_index(drop=True), rows=table.rows[kept], retyped={})
        )
    return project


def _figure_letters(table: Table) -> set[str]:
    return {column_letters(table.columns[c.key]) for c in figure_columns(table.sheet) if c.key in table.columns}
