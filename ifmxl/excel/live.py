"""A workbook that is open in Excel: its sheets, and their cells in blocks."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any

import xlwings as xw

from ifmxl.core.names import a1
from ifmxl.core.problems import InputError, Problem
from ifmxl.excel.platforms import raw_values
from ifmxl.files.grid import Cells, Grid
from ifmxl.udfs.marks import merged_ranges, percent_test

CELLS_A_CALL = 500_000  # macOS caps the size of one message
_PIECE = 120  # characters, each one or two of AppleScript's 255
_MOST_CELLS = 50_000_000


class Refusal(Exception):
    """Something that the user must put right, outside the inputs. Its text is shown as it is."""


class VbaError(RuntimeError):
    """Excel would not do one of the actions of IfmSheets.bas."""


@dataclass(frozen=True)
class Tab:
    name: str
    holds_cells: bool  # a chart sheet does not
    ours: bool
    visible: bool
    protected: bool


class LiveBook:
    def __init__(self, book: xw.Book, addin: str) -> None:
        self.book, self.app, self.name = book, book.app, book.name
        self._vba = self.app.macro("'" + addin.replace("'", "''") + "'!IfmSheetCall")
        count, flags = self.call("book", "").split(":")
        sheets = [self.call("sheet", "", number + 1) for number in range(int(count))]
        self.date1904, self.protected = "4" in flags, "p" in flags
        self.blemishes: list[str] = []  # the styles and charts that Excel refused
        # By name in lower case, as Excel compares them.
        self.tabs = {
            name.lower(): Tab(name, *(flag in flags for flag in "wovp"))
            for name, flags in (sheet.split(":") for sheet in sheets)
        }

    def call(self, action: str, sheet: str, *arguments: str | float) -> str:
        """An action of IfmSheets.bas, which changes no sheet but ifmxl's own."""
        answer = str(self._vba(action, self.name, sheet, *arguments))
        if not answer.startswith("+"):
            raise VbaError(f"Excel refused '{action}' on '{sheet or self.name}': {answer[1:]}")
        return answer[1:]

    def call_with_text(self, action: str, sheet: str, text: str, *arguments: str) -> str:
        """An action that takes a text of any length."""
        sent = 0  # in UTF-16 units, as VBA counts
        for start in range(0, len(text), _PIECE):
            self.call("piece", "", sent, piece := text[start : start + _PIECE])
            sent += len(piece.encode("utf-16-le", "surrogatepass")) // 2
        return self.call(action, sheet, *arguments)

    def cells(self) -> Cells:
        """What the reader takes. A sheet is fetched only if the reader asks for it."""
        theirs = [tab.name for tab in self.tabs.values() if tab.holds_cells and not tab.ours]
        return {name: partial(self._grid, name) for name in theirs}

    def extent(self, name: str) -> tuple[int, int]:
        """The rows and columns from A1 to the last entry."""
        height, width = self.call("extent", name).split(",")
        return int(height), int(width)

    def _grid(self, name: str) -> Grid:
        height, width = self.extent(name)
        if height * width > _MOST_CELLS:
            found = f"This sheet has entries as far as row {height:,} and column {width:,}, too wide a span to read."
            raise InputError([Problem(name, a1(height - 1, width - 1), found, "Delete any stray entry far out.")])
        area = f"A1:{a1(max(height - 1, 0), max(width - 1, 0))}"
        return Grid(
            self.read(name, height, width),
            date1904=self.date1904,
            is_percent=percent_test(lambda: self.call("percents", name, area)),
            merged=merged_ranges(self.call("merges", name, area)),
        )

    def read(self, name: str, height: int, width: int) -> list[list[Any]]:
        """From A1."""
        blocks = self._blocks(name, 0, 0, height, width)
        return [row for block, rows in blocks for row in raw_values(block, len(rows), width)]

    def enter(self, name: str, top: int, left: int, entries: Sequence[list[Any]]) -> None:
        """Rows of entries as a user would type them in English: '=' starts a formula, and "'" text."""
        for block, rows in self._blocks(name, top, left, len(entries), len(entries[0]) if entries else 0):
            block.formula = entries[rows.start : rows.stop]

    def _blocks(self, name: str, top: int, left: int, height: int, width: int) -> Iterator[tuple[xw.Range, range]]:
        sheet, step = self.book.sheets(name), CELLS_A_CALL // max(width, 1)
        for start in range(0, height, step):
            rows = range(start, min(start + step, height))
            yield sheet.range(f"{a1(top + start, left)}:{a1(top + rows[-1], left + width - 1)}"), rows

    def add(self, name: str) -> None:
        """A new last sheet, marked as ours."""
        self.call("add", name)
        self.tabs[name.lower()] = Tab(name, holds_cells=True, ours=True, visible=True, protected=False)

    def delete(self, name: str) -> None:
        self.book.sheets(name).delete()
        del self.tabs[name.lower()]

    def show(self, name: str) -> None:
        if self.tabs[name.lower()].visible:
            self.book.sheets(name).activate()

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Excel neither redraws, recalculates nor runs the workbook's event macros. Each is restored on its own."""
        with ExitStack() as restore:
            for setting, value in (("screen_updating", False), ("enable_events", False), ("calculation", "manual")):
                restore.callback(setattr, self.app, setting, getattr(self.app, setting))
                setattr(self.app, setting, value)
            yield
