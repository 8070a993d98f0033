"""From raw cells to a Project."""

import re
from dataclasses import replace
from datetime import date, datetime
from typing import Any

import numpy as np

from ifmxl import registry
from ifmxl.names import a1, squash
from ifmxl.problems import Problem, refuse
from ifmxl.project.grid import Cells, Grid
from ifmxl.project.model import Entry, Project, Table, new_table
from ifmxl.project.schema import TEXT_KINDS, Field, Sheet


def read_project(cells: Cells) -> Project:
    problems: list[Problem] = []
    typed = {squash(row[0]): (n, row[1]) for n, row in enumerate(cells["Project"]().rows) if n and len(row) > 1}
    methodology = registry.methodology(typed["methodology"][1])
    entries = {}
    for setting in methodology.settings:
        if found := typed.get(squash(setting.name)):
            value = _parse(setting, found[1], "Project", a1(found[0], 1), problems)
            entries[setting.key] = Entry(value, found[0])
    project = Project(methodology, entries, {})
    for sheet in methodology.sheets:
        grid = cells[sheet.name]() if sheet.name in cells else Grid([[]])
        project = project.with_table(read_table(sheet, sheet.name, grid, project.units, problems))
    refuse(problems)
    return project


def read_table(sheet: Sheet, name: str, grid: Grid, units: str, problems: list[Problem]) -> Table:
    """One sheet by its declaration; `units` is 'US' or 'Metric'. What is wrong is added to `problems`."""
    by_name = {squash(alias): c for c in sheet.columns for alias in (c.name, *c.aliases)}
    rows = [n for n, row in enumerate(grid.rows) if n and any(v not in ("", None) for v in row)]
    unit = {c.key: c.quantity.us if units == "US" else c.quantity.metric for c in sheet.columns if c.quantity}
    given, places = {}, {}
    for place, header in enumerate(grid.rows[0] if grid.rows else ()):
        title, *named = re.split(r"[()]", str(header))
        if column := by_name.get(squash(title)):
            places[column.key] = place
            values = [_parse(column, grid.rows[n][place], name, a1(n, place), problems) for n in rows]
            given[column.key] = [v or "" for v in values] if column.kind in TEXT_KINDS else values
            if named and column.quantity:
                unit[column.key] = named[0]
    return replace(new_table(sheet, given, unit), rows=np.array(rows, dtype=int), columns=places)


def _parse(field: Field, value: Any, sheet: str, cell: str, problems: list[Problem]) -> Any:
    if value in ("", None):
        return None
    try:
        if field.kind == "choice":
            meanings = (*((c, c) for c in field.choices), *field.synonyms)
            return {squash(typed): meant for typed, meant in meanings}[squash(value)]
        if field.kind in TEXT_KINDS:
            return f"{value:.15g}" if isinstance(value, float) else str(value)
        if field.kind == "date":
            value = datetime.fromisoformat(value) if isinstance(value, str) else value
            return date(value.year, value.month, value.day)
        return float(value)
    except (ValueError, KeyError, AttributeError):
        problems.append(Problem(sheet, cell, f"'{value}' is not a {field.kind}.", "Correct it."))
        return None
