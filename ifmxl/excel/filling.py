"""Writes figures into an open workbook's input sheets, once the user has agreed. No typed figure is lost."""

from collections.abc import Sequence
from itertools import count, groupby

import numpy as np

from ifmxl.excel import additions
from ifmxl.excel.entries import entry
from ifmxl.excel.live import LiveBook
from ifmxl.layout.page import plain
from ifmxl.project.model import Project, Table
from ifmxl.reports.input_sheets import as_written, input_sheets


def obstacle(live: LiveBook, project: Project, sheets: Sequence[str]) -> str:
    """Why these sheets cannot be filled where they are; '' if they can."""
    if live.protected:
        return "the workbook is protected"
    for sheet in sheets:
        table = project[sheet]
        tab = live.tabs.get(table.name.lower())
        if tab and (tab.protected or tab.filtered):
            return f"{tab.name} is {'protected' if tab.protected else 'filtered'}"
        if len(np.unique(table.rows)) < len(table):
            return f"a row of {table.name} holds several records"
    return ""


def fill_blanks(live: LiveBook, old: Table, new: Table, keys: Sequence[str]) -> None:
    """Only empty cells are written: a formula, or a word such as NA, stays."""
    top, height = int(old.rows.min()), int(np.ptp(old.rows)) + 1
    for key, column in _places(live, old, keys).items():
        figures = dict(zip(old.rows.tolist(), _entries(live, old, new, key), strict=True))
        held = [formula for (formula,) in live.formulas(old.name, height, 1, top=top, left=column)]
        for empty, run in groupby(enumerate(held, top), key=lambda found: found[1] == ""):
            rows = [row for row, _ in run]
            if empty and any(figures.get(row, "") != "" for row in rows):
                live.enter(old.name, [[figures.get(row, "")] for row in rows], top=rows[0], left=column)


def add_table(live: LiveBook, filled: Project, sheet: str, in_place_of: str) -> None:
    """A new sheet. One of the user's that it replaces is kept under another name."""
    if in_place_of.lower() in live.tabs:
        names = (f"Earlier runs {number}" for number in count(1))
        live.rename(in_place_of, next(name for name in names if name.lower() not in live.tabs))
    additions.add_sheets(live, [layout for layout in input_sheets(as_written(filled)) if layout.name == sheet])


def write_rows(live: LiveBook, old: Table, new: Table) -> None:
    """Under the sheet's own headers, in place of any rows that it had."""
    top = old.header_row + 1
    cleared = [""] * max(int(old.rows.max(initial=0)) + 1 - top - len(new), 0)
    for key, column in _places(live, old, list(new.columns)).items():
        live.enter(old.name, [[each] for each in [*_entries(live, old, new, key), *cleared]], top=top, left=column)


def _places(live: LiveBook, table: Table, keys: Sequence[str]) -> dict[str, int]:
    """The column of each key. Those that the sheet lacks are added."""
    lacking = [key for key in keys if key not in table.columns]
    first = additions.add_columns(live, table, [table.sheet.column(key) for key in lacking]) if lacking else 0
    return {key: table.columns[key] if key in table.columns else first + lacking.index(key) for key in keys}


def _entries(live: LiveBook, old: Table, new: Table, key: str) -> list[object]:
    """In the unit of the sheet's own column."""
    return [entry(plain(value), live.date1904) for value in new.values(key, old.units.get(key))]
