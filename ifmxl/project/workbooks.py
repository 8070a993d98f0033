"""What the readers of the workbook formats share: calamine for the values, and a scan for what it cannot see."""

import gc
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np
from python_calamine import CalamineWorkbook

from ifmxl.project.grid import CellError, Grid, Place
from ifmxl.project.limits import MOST_CELLS, MOST_STRAYS, SMALL_SHEET_CELLS, STRAY_COLUMN_GAP, STRAY_ROW_GAP, enforce

_ERROR_CODES = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_BUILT_IN_PERCENT = (9, 10)
_LITERAL = re.compile(r'"[^"]*"|[\\_*].')


@dataclass(eq=False)
class Marks:
    """What a scan finds in one sheet. Calamine returns an error cell as a blank, and no number formats."""

    errors: dict[Place, CellError] = field(default_factory=dict)
    percents: set[Place] = field(default_factory=set)
    strays: list[Place] = field(default_factory=list)

    def is_percent(self, row: int, column: int) -> bool:
        return (row, column) in self.percents


def binary_error(code: int) -> CellError:
    return CellError(_ERROR_CODES.get(code, "#ERROR!"))


def percent_styles(format_ids: Sequence[int], formats: Mapping[int, str]) -> set[int]:
    """The cell styles whose number format multiplies by 100; a % in quotes does not."""
    return {
        style
        for style, number in enumerate(format_ids)
        if ("%" in _LITERAL.sub("", formats[number]) if number in formats else number in _BUILT_IN_PERCENT)
    }


def strays_among(rows: Sequence[int], columns: Sequence[int], sheet: str) -> list[Place]:
    """Of a sheet's filled cells, the lone ones that would make it too large to hold. Refuses one that still is."""
    down, across = np.asarray(rows, dtype=np.int64), np.asarray(columns, dtype=np.int64)
    if not len(down) or (down.max() + 1) * (across.max() + 1) <= SMALL_SHEET_CELLS:
        return []
    far = (down > _last_near(down, STRAY_ROW_GAP)) | (across > _last_near(across, STRAY_COLUMN_GAP))
    cells = (int(down[~far].max(initial=0)) + 1) * (int(across[~far].max(initial=0)) + 1)
    enforce(cells, MOST_CELLS, "From A1 to its last filled row and column, the sheet has {} cells", sheet)
    return list(zip(down[far].tolist(), across[far].tolist(), strict=True))


def _last_near(indices: np.ndarray, gap: int) -> int:
    used, counts = np.unique(indices, return_counts=True)
    beyond = len(indices) - counts.cumsum()
    ends = np.flatnonzero((np.diff(used) > gap) & (beyond[:-1] <= MOST_STRAYS))
    return int(used[ends[0] if len(ends) else -1])


@contextmanager
def collector_paused() -> Iterator[None]:
    """While a sheet's rows are made: Python would search them for cycles again and again, and there are none."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def open_book(data: bytes) -> CalamineWorkbook:
    """By its content, whatever the file was called."""
    return CalamineWorkbook.from_filelike(io.BytesIO(data))


def marked_grid(book: CalamineWorkbook, name: str, marks: Marks, date1904: bool) -> Grid:
    sheet = book.get_sheet_by_name(name)
    rows: list[list] = sheet.to_python(skip_empty_area=False)
    for place in marks.strays:
        marks.errors.pop(place, None)
    for (row, column), error in marks.errors.items():
        rows += ([] for _ in range(row + 1 - len(rows)))
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = error
    return Grid(rows, 0, 0, date1904, marks.is_percent, merged=sheet.merged_cell_ranges or (), strays=marks.strays)
