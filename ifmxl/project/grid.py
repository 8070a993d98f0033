"""Raw cells: what a file, a folder or an open workbook hands to the reader."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class CellError:
    """A cell that shows an error such as '#N/A', or holds a formula with no saved value (text '')."""

    text: str


@dataclass(frozen=True, eq=False)
class Grid:
    """One sheet's cells: str, float, int, bool, date, datetime, CellError, or None or '' for a blank."""

    rows: Sequence[Sequence[Any]]
    top: int = 0  # the sheet's row and column at which `rows` begins
    left: int = 0
    date1904: bool = False


# Each sheet's name, with a function that reads it: the user's own sheets are never loaded.
Cells = Mapping[str, Callable[[], Grid]]


def cells_from_rows(sheets: Mapping[str, Sequence[Sequence[Any]]]) -> Cells:
    def reader(rows: Sequence[Sequence[Any]]) -> Callable[[], Grid]:
        return lambda: Grid(rows)

    return {name: reader(rows) for name, rows in sheets.items()}
