"""What the readers of the workbook formats share: calamine for the values, and a scan for what it cannot see."""

import heapq
import io
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

from python_calamine import CalamineSheet, CalamineWorkbook

from ifmxl.core.limits import MOST_CELLS, MOST_STRAYS, SMALL_SHEET_CELLS, STRAY_COLUMN_GAP, STRAY_ROW_GAP, enforce
from ifmxl.files.grid import CellError, Grid, Place

_ERROR_CODES = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_STANDARD_ERROR = 2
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
    if (max(rows, default=0) + 1) * (max(columns, default=0) + 1) <= SMALL_SHEET_CELLS:
        return []
    bottom, right = _last_before_strays(rows, STRAY_ROW_GAP), _last_before_strays(columns, STRAY_COLUMN_GAP)
    what = "From A1 to its last filled row and column, the sheet has {} cells"
    enforce((bottom + 1) * (right + 1), MOST_CELLS, what, sheet)
    return [(row, column) for row, column in zip(rows, columns, strict=True) if row > bottom or column > right]


def _last_before_strays(indices: Sequence[int], gap: int) -> int:
    """The last row or column in use, leaving out a few lone cells that lie beyond a gap."""
    last = heapq.nlargest(MOST_STRAYS + 1, indices)[::-1]
    return next((before for before, after in pairwise(last) if after - before > gap), last[-1])


@contextmanager
def panics_unprinted() -> Iterator[None]:
    """Damage to a binary workbook can make calamine panic, which Rust prints before Python can explain it."""
    with ExitStack() as undo:
        with suppress(OSError):  # under Excel there may be no standard error
            saved = os.dup(_STANDARD_ERROR)
            undo.callback(os.close, saved)
            undo.callback(os.dup2, saved, _STANDARD_ERROR)
            os.dup2(undo.enter_context(Path(os.devnull).open("wb")).fileno(), _STANDARD_ERROR)
        yield


def open_book(data: bytes) -> CalamineWorkbook:
    """By its content, whatever the file was called."""
    return CalamineWorkbook.from_filelike(io.BytesIO(data))


def marked_grid(sheet: CalamineSheet, marks: Marks, date1904: bool) -> Grid:
    rows: list[list] = sheet.to_python(skip_empty_area=False)
    for place in marks.strays:
        marks.errors.pop(place, None)
    for (row, column), error in marks.errors.items():
        rows += ([] for _ in range(row + 1 - len(rows)))
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = error
    merged = sheet.merged_cell_ranges or ()
    return Grid(rows, date1904=date1904, is_percent=marks.is_percent, merged=merged, strays=marks.strays)
