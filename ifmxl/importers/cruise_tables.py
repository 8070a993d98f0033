"""Which of a file's tables lists the trees, the plots, the strata and the down wood of a cruise."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

from ifmxl.core.limits import HEADER_WITHIN
from ifmxl.core.names import squash, suggestion
from ifmxl.core.problems import refusal, some_of
from ifmxl.files.grid import Grid
from ifmxl.importers.choices import ROLES, Choices
from ifmxl.importers.source_tables import SourceTable
from ifmxl.inventory import cruise_columns, sheets
from ifmxl.project.model import Project
from ifmxl.project.schema import Sheet
from ifmxl.reading.cruise.column_map import ColumnMap, column_map_for, is_column_meaning, same_header
from ifmxl.reading.cruise.field_sheets import field_header, sheet_as_found
from ifmxl.reading.cruise.wide_tallies import class_columns

_ANY_TREES = sheets.TREES.plus(cruise_columns.GIRTH, cruise_columns.STAND)
_DOWN_WOOD = re.compile(r"down|lying|cwd|dwd|dwm|debris")


def whole_grid(table: SourceTable) -> Grid:
    return table.grid(range(len(table.headers)))


def _title(table: SourceTable) -> str:
    return squash(table.title or table.file.stem)


def _keys(table: SourceTable, sheet: Sheet, column_map: ColumnMap) -> set[str]:
    """The columns of `sheet` that the table seems to have."""
    grid = Grid([table.headers]) if table.is_in_database else whole_grid(table)
    header = field_header(sheet, replace(grid, rows=list(islice(grid.rows, HEADER_WITHIN))), column_map)
    if header is None:
        return set()
    keys = {label.field.key for label in header.labels.values() if label.is_read}
    return keys | {"dbh"} if "girth" in keys or (keys and class_columns(header, header.labels)) else keys


def tree_tables(tables: Sequence[SourceTable], choices: Choices) -> list[SourceTable]:
    """Those that look most like a list of trees: by their headers, or by the headers that --column names."""
    named = [typed.partition("=") for typed in choices.columns]
    ours = [(means, header) for means, _, header in named if is_column_meaning(means, _ANY_TREES.columns)]
    ranked: dict[int, list[SourceTable]] = {}
    for table in tables:
        keys = _keys(table, _ANY_TREES, ColumnMap())
        keys |= {
            squash(means.partition("(")[0])
            for means, header in ours
            if means not in ROLES and any(same_header(header.partition("+")[0], each) for each in table.headers)
        }
        if "dbh" in keys and not _DOWN_WOOD.search(_title(table)):
            ranked.setdefault(2 if "plot" in keys else 1, []).append(table)
        elif {"plot", "species"} <= keys:
            ranked.setdefault(0, []).append(table)
    best = ranked[max(ranked)] if ranked else []
    return [table for table in best if _title(table) == "trees"] or best


def by_sheet(project: Project, tables: Sequence[SourceTable], choices: Choices) -> dict[str, SourceTable]:
    """The table for each field sheet that has one."""
    chosen = {"Trees": _trees(tables, choices)}
    for name in ("Down wood", "Plots", "Strata"):
        if name not in project.tables:
            continue
        sheet, column_map = sheet_as_found(project.methodology, name), column_map_for(name, project["Column map"])
        scores = {table: _score(name, table, sheet, column_map) for table in tables if table not in chosen.values()}
        if any(scores.values()):
            chosen[name] = max(scores, key=scores.__getitem__)
    return chosen


def _trees(tables: Sequence[SourceTable], choices: Choices) -> SourceTable:
    if choices.table:
        for table in tables:
            if squash(choices.table) in (squash(table.name), _title(table)):
                return table
        raise refusal(f"There is no table '{choices.table}'.", suggestion(choices.table, [t.name for t in tables]))
    candidates = tree_tables(tables, choices) or tables
    if len(candidates) > 1:
        found = f"Several tables may list trees: {some_of((table.name for table in candidates), 20)}."
        raise refusal(found, "Name one with --table. If they are parts of one cruise, paste them one below another.")
    return candidates[0]


def _score(name: str, table: SourceTable, sheet: Sheet, column_map: ColumnMap) -> int:
    """How well a table fits a field sheet; 0 if it does not."""
    keys, title = _keys(table, sheet, column_map), _title(table)
    of_trees = _keys(table, _ANY_TREES, column_map)
    if name == "Down wood":
        fits = bool(_DOWN_WOOD.search(title)) and {"plot", "diameter"} <= keys
    elif name == "Plots":
        is_about_plots = "plot" in title or bool(keys & {"plot_area", "plot_radius", "baf", "stratum"})
        fits = "plot" in keys and is_about_plots and not of_trees & {"dbh", "species"}
    else:
        fits = "area" in keys and bool(keys & {"stratum", "stand", "tract"}) and "plot" not in of_trees
    if not fits:
        return 0
    return len(keys) + (len(sheet.columns) if title == squash(name) else 0)
