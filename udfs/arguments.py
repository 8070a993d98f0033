"""A cell function's arguments: how one is declared, and how cells become what the equation takes."""

import math
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from datetime import date, timedelta
from typing import Any, Literal

from ifmxl import registry
from ifmxl.core.limits import FIRST_YEAR
from ifmxl.core.names import squash, suggestion
from ifmxl.files.grid import CellError, Grid, Unreadable, is_blank
from ifmxl.reading.dates import parse_date
from ifmxl.reading.numbers import number_readings, parse_number

from .errors import CODES, NA, NUM, VALUE, FunctionError, error_shown
from .marks import merged_ranges, percent_test

Rows = list[list[Any]]
Kind = Literal["number", "integer", "fraction", "date", "text", "boolean", "table", "reference"]

# A year, or 2024-09-30 typed without quotes, is the number of a day in 1905. Such numbers are refused.
FIRST_DAY, LAST_DAY = date(FIRST_YEAR, 1, 1), date(9999, 12, 31)


@dataclass(frozen=True)
class Arg:
    """One argument. Its default, if it has one, is in the function's signature; a blank cell takes it too.

    The equation gets one float, int, date, str or bool, and is called once for each cell of a range.
    With `many` it gets the whole range as a flat list. A "table" arrives as a Grid, its cells untouched.
    A "reference" is for IFM_WHY: it arrives as text that says where an error is.
    """

    name: str
    kind: Kind
    help: str
    _: KW_ONLY
    minimum: float | None = None
    above: float | None = None  # a minimum that is itself refused
    maximum: float | None = None  # a fraction is held to 0..1 unless these say otherwise
    choices: tuple[str, ...] = ()  # matched whatever the case, spaces and hyphens
    lookup: Callable[[str], Any] | None = None  # from a name to what it means; its ValueError becomes #N/A
    many: bool = False
    blanks: Literal["refuse", "skip", "keep"] = "refuse"  # among `many`: "keep" gives None, so that lists line up

    @property
    def whole(self) -> bool:
        return self.many or self.kind == "table"

    def read(self, cell: Any, date1904: bool = False) -> Any:
        """One cell as this kind of value."""
        if shown := error_shown(cell):
            raise FunctionError(shown if shown in CODES else VALUE, f"{self.name} is {shown}.", passed_on=True)
        if is_blank(cell):
            raise FunctionError(VALUE, f"{self.name} is blank. {self.help}")
        try:
            match self.kind:
                case "text" | "reference":
                    return self._name(cell)
                case "date":
                    return self._date(cell, date1904)
                case "boolean":
                    return self._boolean(cell)
                case _:
                    return self._in_range(self._number(cell))
        except Unreadable as fault:
            raise FunctionError(VALUE, f"{self.name}: {fault}") from None

    def read_whole(self, rows: Rows, date1904: bool = False, marks: str = "") -> Any:
        if self.kind == "table":
            marked = [[CellError(shown) if (shown := error_shown(c)) else c for c in row] for row in rows]
            return Grid(marked, date1904=date1904, is_percent=percent_test(lambda: marks), merged=merged_ranges(marks))
        cells = [cell for row in rows for cell in row]
        if self.blanks == "keep":
            return [None if is_blank(cell) else self.read(cell, date1904) for cell in cells]
        while len(cells) > 1 and is_blank(cells[-1]):  # a range may leave room below its figures
            cells.pop()
        if self.blanks == "refuse" and len(cells) > 1 and (gaps := [n for n, c in enumerate(cells, 1) if is_blank(c)]):
            raise FunctionError(VALUE, f"Cell {gaps[0]} of {self.name} is blank. Give it a value.")
        return [self.read(cell, date1904) for cell in cells if self.blanks == "refuse" or not is_blank(cell)]

    def _name(self, cell: Any) -> Any:
        if isinstance(cell, bool | date):
            raise FunctionError(VALUE, f"{self.name} is {cell}, not a name.")
        text = cell.strip() if isinstance(cell, str) else f"{self._number(cell):.15g}"
        if self.lookup:
            try:
                return self.lookup(text)
            except ValueError as unknown:
                raise FunctionError(NA, str(unknown)) from None
        for choice in self.choices:
            if squash(choice) == squash(text):
                return choice
        if self.choices:
            raise FunctionError(NA, f"{self.name} cannot be '{text}'. {suggestion(text, self.choices)}")
        return text

    def _number(self, cell: Any) -> float:
        if isinstance(cell, float) and math.isinf(cell):
            raise FunctionError(NUM, f"{self.name} is not a finite number.")
        return parse_number(cell)

    def _in_range(self, number: float) -> float:
        lowest, highest = (0, 1) if self.kind == "fraction" else (-math.inf, math.inf)
        lowest = lowest if self.minimum is None else self.minimum
        highest = highest if self.maximum is None else self.maximum
        found = f"{self.name} is {number:.15g}"
        if self.kind == "fraction" and abs(number) > highest:
            raise FunctionError(NUM, f"{found}, which is {number:.0%}. For {number:g}% type {number / 100:g}.")
        if number < lowest:
            raise FunctionError(NUM, f"{found}; it must be at least {lowest:g}.")
        if self.above is not None and number <= self.above:
            raise FunctionError(NUM, f"{found}; it must be above {self.above:g}.")
        if number > highest:
            raise FunctionError(NUM, f"{found}; it must be at most {highest:g}.")
        if self.kind == "integer" and not number.is_integer():
            raise FunctionError(NUM, f"{found}; it must be a whole number.")
        return int(number) if self.kind == "integer" else number

    def _date(self, cell: Any, date1904: bool) -> date:
        if isinstance(cell, date):
            return date(cell.year, cell.month, cell.day)
        if not number_readings(cell):
            return parse_date(cell)
        number, zero = self._number(cell), day_zero(date1904)
        if not (FIRST_DAY - zero).days <= number < (LAST_DAY - zero).days + 1:
            raise FunctionError(
                NUM, f"{self.name} is {number:.15g}, not a date from {FIRST_YEAR} on. Use DATE(2024,9,30)."
            )
        return zero + timedelta(days=math.floor(number))

    def _boolean(self, cell: Any) -> bool:
        meanings = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
        word = (f"{cell:g}" if isinstance(cell, float) else str(cell)).strip().casefold()
        if word not in meanings:
            raise FunctionError(VALUE, f"{self.name} is '{cell}'. Give TRUE or FALSE.")
        return meanings[word]


def methodology_arg(help: str = "") -> Arg:
    """The argument `methodology`; the equation gets its id."""
    return Arg(
        "methodology", "text", help or "The methodology's id, such as ACR-US-1.3.", lookup=registry.methodology_id
    )


def day_zero(date1904: bool) -> date:
    return date(1904, 1, 1) if date1904 else date(1899, 12, 30)


def plain(value: Any) -> Any:
    """numpy's and pandas' arrays and scalars as Python's, and tuples as lists."""
    if hasattr(value, "columns"):
        value = value.to_numpy(object)
    if hasattr(value, "tolist"):
        value = (value.astype("datetime64[s]") if value.dtype.kind == "M" else value).tolist()
    return [plain(each) for each in value] if isinstance(value, list | tuple | range) else value


def as_rows(name: str, value: Any) -> tuple[Rows, int]:
    """A value as a block of cells, and its number of dimensions. A flat list is a row, as in xlwings."""
    value = plain(value)
    if not isinstance(value, list):
        return [[value]], 0
    if not any(isinstance(row, list) for row in value):
        return [value], 1
    if not all(isinstance(row, list) and len(row) == len(value[0]) for row in value):
        raise FunctionError(VALUE, f"The rows of {name} differ in length.")
    return value, 2
