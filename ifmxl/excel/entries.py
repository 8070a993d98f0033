"""What goes in a layout's cells, as it would be typed; and whether an open sheet holds it."""

import math
from collections.abc import Iterable, Iterator
from datetime import date
from typing import Any

from ifmxl.core.names import a1
from ifmxl.excel.live import LiveBook
from ifmxl.excel.platforms import Rows
from ifmxl.files.grid import CellError
from ifmxl.layout.formulas import quoted_sheet
from ifmxl.layout.links import constant
from ifmxl.layout.model import Cell, Layout, Value, serial
from ifmxl.layout.page import plain

_DAYS_TO_1904 = 1462


def entries_of(layout: Layout, date1904: bool) -> Rows:
    """One block from A1, so that a sheet is written in one call."""
    height, width = size_of(layout)
    rows: Rows = [[""] * width for _ in range(height)]
    for (row, column), cell in layout.cells.items():
        rows[row][column] = _cell_entry(cell, date1904)
    for bulk in layout.bulk:
        for column, values in enumerate(bulk.columns, bulk.column):
            for row, value in enumerate(values, bulk.row):
                rows[row][column] = entry(plain(value), date1904)
    return rows


def size_of(layout: Layout) -> tuple[int, int]:
    corners = [(row, column + cell.span - 1) for (row, column), cell in layout.cells.items()]
    for bulk in layout.bulk:
        corners += [(bulk.row + len(values) - 1, column) for column, values in enumerate(bulk.columns, bulk.column)]
    return _size(corners)


def entry(value: Value | CellError, date1904: bool = False) -> Any:
    """The apostrophe keeps '=A1', '+1', '0057' and '1-2' the text that they are."""
    if isinstance(value, CellError):
        return value.text
    if value is None or value == "":
        return ""
    return f"'{value}" if isinstance(value, str) else _stored(value, date1904)


def same_cells_filled(entries: Rows, found: Rows) -> bool:
    """False where rows were moved or inserted, so that the sheet's formats no longer lie under their cells."""
    return all((wanted == "") == (held == "") for wanted, held in _pairs(entries, found))


def same_entries(entries: Rows, found: Rows) -> bool:
    """`found` are the sheet's `formulas`. Where Excel spells one its own way, the sheet is merely written again."""
    return all(_same_entry(wanted, str(held)) for wanted, held in _pairs(entries, found))


def differences(live: LiveBook, layout: Layout) -> list[str]:
    """The formula cells for which Excel does not get Python's figure."""
    formulas = {place: cell for place, cell in layout.cells.items() if cell.formula}
    if not formulas:
        return []
    # The block that was written costs no further call to get, but may hold 100,000 trees.
    shown = live.read(layout.name, *(_size(formulas) if layout.bulk else size_of(layout)))
    return [
        f"{layout.name}!{a1(row, column)}"
        for (row, column), cell in formulas.items()
        if not _agree(shown[row][column], _stored(cell.value, live.date1904))
    ]


def _cell_entry(cell: Cell, date1904: bool) -> Any:
    if cell.link:
        return f"=HYPERLINK({constant(f'#{quoted_sheet(cell.link[0])}!{cell.link[1]}')},{constant(cell.value)})"
    return cell.formula or entry(cell.value, date1904)


def _stored(value: Value, date1904: bool) -> Any:
    if isinstance(value, date):
        return float(serial(value) - (_DAYS_TO_1904 if date1904 else 0))
    return float(value) if type(value) is int else value  # COM would pass a long integer as a type that Excel lacks


def _pairs(entries: Rows, found: Rows) -> Iterator[tuple[Any, Any]]:
    for wanted_row, held_row in zip(entries, found, strict=True):
        yield from zip(wanted_row, held_row, strict=True)


def _same_entry(wanted: Any, held: str) -> bool:
    if isinstance(wanted, str):
        return held == wanted.removeprefix("'")
    if isinstance(wanted, bool):
        return held == str(wanted).upper()
    try:
        return math.isclose(float(held), wanted, rel_tol=1e-14)  # the formula bar shows 15 digits
    except ValueError:
        return False


def _agree(shown: Any, expected: Any) -> bool:
    if isinstance(shown, int | float) and isinstance(expected, int | float):
        return math.isclose(shown, expected, rel_tol=1e-8, abs_tol=1e-6)
    return (shown or "") == (expected or "")


def _size(places: Iterable[tuple[int, int]]) -> tuple[int, int]:
    rows, columns = zip(*places, strict=True)
    return max(rows) + 1, max(columns) + 1
