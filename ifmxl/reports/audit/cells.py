"""Compares a sheet as it was received with the sheet that ifmxl would write."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any, Literal

import numpy as np

from ifmxl.core.names import a1
from ifmxl.files.grid import CellError, Grid, Place, is_blank
from ifmxl.layout.model import Bulk, Cell, Layout
from ifmxl.layout.page import plain
from ifmxl.reports.audit.same_content import (
    CONSTANT_TOLERANCE,
    FORMULA_TOLERANCE,
    RELATIVE_TOLERANCE,
    Texts,
    same_formula,
    same_number,
)
from ifmxl.reports.audit.stated import comparable

Kind = Literal[
    "sheet missing", "formula overtyped", "formula changed", "edited", "added", "other credits", "stale value"
]
# Causes come before the stale values that follow from them.
KINDS: tuple[Kind, ...] = (
    *("sheet missing", "formula overtyped", "formula changed", "edited", "added", "other credits", "stale value"),
)
_UNSAVED = CellError("")


@dataclass(frozen=True, kw_only=True)
class Altered:
    """A result cell that is not what ifmxl would write. A formula is given as its text, and a blank as None."""

    sheet: str
    cell: str
    kind: Kind
    found: str | float | None
    expected: str | float | None


def has_unsaved_values(grid: Grid, formulas: Mapping[Place, str]) -> bool:
    return any(grid.at(*place) == _UNSAVED for place in formulas)


def altered_cells(expected: Layout, grid: Grid, formulas: Mapping[Place, str] | None, texts: Texts) -> list[Altered]:
    """`expected` has plain A1 formulas. Without `formulas`, only values are compared."""
    wanted = dict(expected.cells)
    for bulk in expected.bulk:
        wanted |= _bulk_suspects(bulk, grid, formulas or {})
    places = wanted.keys() | set(_filled_places(grid, expected.bulk)) | set(formulas or ())
    altered = []
    for place in sorted(places):
        cell = wanted.get(place, Cell(None))
        formula = cell.formula if formulas is None else formulas.get(place)
        value = "a value far from the rest" if place in grid.strays else grid.at(*place)
        if kind := _difference(cell, value, formula, texts):
            shows_formulas = kind != "stale value"
            altered.append(
                Altered(
                    sheet=expected.name,
                    cell=a1(*place),
                    kind=kind,
                    found=formula if formula and shows_formulas else _shown(value),
                    expected=cell.formula if cell.formula and shows_formulas else _shown(cell.value),
                )
            )
    return altered


def _difference(cell: Cell, value: Any, formula: str | None, texts: Texts) -> Kind | None:
    if cell.formula:
        if formula is None:
            return "formula overtyped"
        if not same_formula(formula, cell.formula):
            return "formula changed"
        return None if value == _UNSAVED or _same_value(value, cell.value, FORMULA_TOLERANCE, texts) else "stale value"
    if formula is None and _same_value(value, cell.value, CONSTANT_TOLERANCE, texts):
        return None
    return "added" if is_blank(cell.value) else "edited"


def _same_value(found: Any, expected: Any, tolerance: float, texts: Texts) -> bool:
    found, expected = comparable(found), comparable(expected)
    if isinstance(found, int | float) and isinstance(expected, int | float):
        return same_number(found, expected, tolerance)
    if isinstance(found, str) and isinstance(expected, str):
        return texts.same(found, expected)
    return is_blank(found) and is_blank(expected)


def _shown(value: Any) -> str | float | None:
    if isinstance(value, CellError):
        return value.text
    if is_blank(value):
        return None
    return value if type(value) in (int, float) else str(value)


def _filled_places(grid: Grid, tables: Sequence[Bulk]) -> Iterator[Place]:
    """Outside the long tables, which are compared a column at a time."""
    yield from grid.strays
    covered = np.zeros(len(grid.rows), int)  # how many columns from the left belong to a long table
    for bulk in tables:
        if bulk.column == 0:
            covered[bulk.row : bulk.row + len(bulk.columns[0])] = len(bulk.columns)
    for row, (cells, first) in enumerate(zip(grid.rows, covered.tolist(), strict=True)):
        if len(cells) > first:
            yield from ((row, column) for column, cell in enumerate(cells[first:], first) if not is_blank(cell))


def _bulk_suspects(bulk: Bulk, grid: Grid, formulas: Mapping[Place, str]) -> dict[Place, Cell]:
    """The cells of a long table that are not plainly right, as they should be."""
    length, width = len(bulk.columns[0]), len(bulk.columns)
    rows = [*grid.rows[bulk.row : bulk.row + length]]
    rows += [()] * (length - len(rows))
    found = list(zip_longest(*rows, fillvalue=""))[bulk.column : bulk.column + width]
    suspects = {}
    for offset, values in enumerate(map(np.asarray, bulk.columns)):
        cells = found[offset] if offset < len(found) else ("",) * length
        is_right = _plainly_equal(cells, values) if bulk.column == 0 else np.zeros(length, bool)
        for record in np.flatnonzero(~is_right).tolist():
            suspects[bulk.row + record, bulk.column + offset] = Cell(plain(values[record]))
    for row, column in formulas:
        if 0 <= row - bulk.row < length and 0 <= column - bulk.column < width:
            suspects[row, column] = Cell(plain(np.asarray(bulk.columns[column - bulk.column])[row - bulk.row]))
    return suspects


def _plainly_equal(cells: Sequence[Any], values: np.ndarray) -> np.ndarray:
    found = np.fromiter(cells, dtype=object, count=len(cells))
    if values.dtype.kind in "fiu":
        numbers = np.array([cell if type(cell) is float else np.nan for cell in cells])
        is_close = np.isclose(numbers, values, rtol=RELATIVE_TOLERANCE, atol=CONSTANT_TOLERANCE)
        return is_close | (np.isnan(values) & (found == ""))
    if values.dtype.kind == "M":
        return np.where(np.isnat(values), "", values.astype("datetime64[D]").astype(object)) == found
    expected = values.astype(object)
    is_missing = (expected != expected) | np.equal(expected, None)  # type: ignore[call-overload]
    return np.where(is_missing, "", expected) == found
