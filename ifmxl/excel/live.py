"""A workbook that is open in Excel: its sheets, and their cells in blocks."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from ifmxl.core.names import a1
from ifmxl.core.problems import InputError, Problem
from ifmxl.core.safe_xlwings import xw
from ifmxl.excel import platforms
from ifmxl.excel.actions import Vba
from ifmxl.excel.platforms import Rows
from ifmxl.files.grid import Cells, Grid
from ifmxl.udfs.marks import merged_ranges, percent_test

_MOST_CELLS = 50_000_000


class Refusal(Exception):
    """Something that the user must put right, outside the inputs. Its text is shown as it is."""


class Stamp(NamedTuple):
    """Digests of what was last drawn on a sheet of ours, kept in the workbook. Blank where that is not known."""

    looks: str = ""
    flag: str = ""
    paper: str = ""


@dataclass
class Tab:
    name: str
    holds_cells: bool = True  # a chart sheet does not
    ours: bool = True
    visible: bool = True
    protected: bool = False
    filtered: bool = False  # Excel then puts a block of entries in the wrong rows
    stamp: Stamp = field(default_factory=Stamp)


class LiveBook:
    def __init__(self, app: xw.App, name: str, addin: str) -> None:
        self.app, self.name, self.platform = app, name, platforms.this_platform()
        self.vba = Vba(app, addin, name)
        flags, sheets = self.vba.do([("book", ""), ("sheets", "")])
        self.date1904, self.protected = "4" in flags, "p" in flags
        self.blemishes: list[str] = []  # the styles and charts that Excel refused
        # By name in lower case, as Excel compares them.
        self.tabs = {tab.name.lower(): tab for tab in map(_tab, sheets.split("/"))}
        # Getting a sheet or a range is itself a call into Excel, so each is got once.
        self._worksheets = app.books(name).sheets
        self._sheets: dict[str, xw.Sheet] = {}
        self._ranges: dict[tuple[str, str], xw.Range] = {}

    def status(self, step: str) -> None:
        self.app.status_bar = f"ifmxl: {step}"

    def folder(self) -> Path:
        """The workbook's; the user's home folder for one that is unsaved, or on OneDrive with only a web address."""
        folder = Path(self.vba.call("folder"))
        return folder if folder.is_absolute() and folder.is_dir() else Path.home()

    def cells(self) -> Cells:
        """What the reader takes. A sheet is fetched only if the reader asks for it."""
        theirs = [tab.name for tab in self.tabs.values() if tab.holds_cells and not tab.ours]
        return {name: partial(self._grid, name) for name in theirs}

    def extent(self, name: str) -> tuple[int, int]:
        """The rows and columns from A1 to the last entry."""
        return _size(self.vba.call("extent", name))

    def _grid(self, name: str) -> Grid:
        extent, merges = self.vba.do([("extent", name), ("merges", name)])
        height, width = _size(extent)
        if height * width > _MOST_CELLS:
            found = f"This sheet has entries as far as row {height:,} and column {width:,}, too wide a span to read."
            raise InputError([Problem(name, a1(height - 1, width - 1), found, "Delete any stray entry far out.")])
        return Grid(
            self.read(name, height, width),
            date1904=self.date1904,
            is_percent=percent_test(lambda: self.vba.call("percents", name)),
            merged=merged_ranges(merges),
        )

    def read(self, name: str, height: int, width: int) -> Rows:
        """The values, from A1."""
        blocks = self._blocks(name, height, width)
        return [row for block, rows in blocks for row in self.platform.values(block, len(rows), width)]

    def formulas(self, name: str, height: int, width: int, top: int = 0, left: int = 0) -> Rows:
        """What the formula bar shows for each cell, in English: '' for an empty one."""
        blocks = self._blocks(name, height, width, top, left)
        return [row for block, rows in blocks for row in self.platform.formulas(block, len(rows), width)]

    def enter(self, name: str, entries: Rows, top: int = 0, left: int = 0) -> None:
        """Rows of entries as a user would type them in English: '=' starts a formula, "'" text, and '' is a blank."""
        for block, rows in self._blocks(name, len(entries), len(entries[0]) if entries else 0, top, left):
            self.platform.enter(block, entries[rows.start : rows.stop])

    def _blocks(
        self, name: str, height: int, width: int, top: int = 0, left: int = 0
    ) -> Iterator[tuple[xw.Range, range]]:
        step = self.platform.cells_a_call // max(width, 1)
        for start in range(0, height, step):
            rows = range(start, min(start + step, height))
            address = f"{a1(top + start, left)}:{a1(top + rows[-1], left + width - 1)}"
            if (name, address) not in self._ranges:
                self._ranges[name, address] = self._sheet(name).range(address)
            yield self._ranges[name, address], rows

    def _sheet(self, name: str) -> xw.Sheet:
        if name not in self._sheets:
            self._sheets[name] = self._worksheets(name)
        return self._sheets[name]

    def add(self, *names: str) -> None:
        """New last sheets, marked as ours."""
        self.vba.do([("add", name) for name in names])
        self.tabs |= {name.lower(): Tab(name) for name in names}

    def empty(self, *names: str) -> None:
        for name in names:
            self.tabs[name.lower()].stamp = Stamp()
        self.vba.do([("empty", name) for name in names])

    def delete(self, name: str) -> None:
        self.vba.call("delete", name)
        del self.tabs[name.lower()]
        self._sheets.clear()
        self._ranges.clear()

    def rename(self, name: str, new_name: str) -> None:
        self._sheet(name).name = new_name
        self.tabs[new_name.lower()] = replace(self.tabs.pop(name.lower()), name=new_name)
        self._sheets.clear()
        self._ranges.clear()

    def show(self, name: str) -> None:
        if self.tabs[name.lower()].visible:
            self.vba.call("show", name)

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Excel neither redraws, recalculates nor runs the workbook's event macros. Each is restored on its own."""
        with ExitStack() as restore:
            for setting, value in (("screen_updating", False), ("enable_events", False), ("calculation", "manual")):
                restore.callback(setattr, self.app, setting, getattr(self.app, setting))
                setattr(self.app, setting, value)
            yield


def _tab(facts: str) -> Tab:
    name, flags, stamp = facts.split(":")
    return Tab(
        name,
        holds_cells="w" in flags,
        ours="o" in flags,
        visible="v" in flags,
        protected="p" in flags,
        filtered="f" in flags,
        stamp=Stamp(*stamp.split("-")[: len(Stamp._fields)]),
    )


def _size(extent: str) -> tuple[int, int]:
    height, width = extent.split(",")
    return int(height), int(width)
