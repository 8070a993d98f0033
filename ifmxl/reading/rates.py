"""Reads rates typed as 5, 0.05 or '5%', by the percent sign, the cell's format, the header and the whole column."""

import numpy as np

from ifmxl.core.arrays import Floats
from ifmxl.files.grid import shown
from ifmxl.reading.columns import Column, Mask
from ifmxl.reading.findings import Findings
from ifmxl.reading.numbers import has_percent_sign, shifted
from ifmxl.reading.unit_names import FRACTION, PERCENT


def read_rates(column: Column, typed: Floats, findings: Findings) -> Floats:
    """Fractions for kind 'fraction' and points for kind 'percent', from numbers in which '5%' is 0.05."""
    signed = column.where(has_percent_sign)
    if column.field.kind == "percent":
        return _points(column, typed, signed, findings)
    if column.unit == PERCENT:
        return _under_percent_header(column, typed, signed, findings)
    # A bare 1 or 1.5 may be in range and still mean a point or so. A share of 1 is usual, and is the whole.
    most = column.field.maximum or 1
    if column.unit != FRACTION and "share" not in column.field.key:
        doubtful = (typed >= 1) & (typed <= most) & ~signed
        _warn_of_reading(column, doubtful & ~_formatted(column, doubtful), typed, "", findings)
    return typed


def _points(column: Column, typed: Floats, signed: Mask, findings: Findings) -> Floats:
    if column.unit == FRACTION:
        return _shift_point(typed, typed > 0, 2)
    small = (typed > 0) & (typed <= 1) & ~signed
    fractions = signed | _formatted(column, small)
    if (fractions & ~signed).any():  # then 5 may be formatted too, as 500%
        fractions |= _formatted(column, typed > 1)
    bare = (typed > 0) & ~fractions
    largest = typed[bare].max(initial=0)
    if 0 < largest < 1:  # fractions, unless every one is under a point
        _warn_of_reading(column, bare, typed, "", findings)
        fractions |= bare
    points = _shift_point(typed, fractions, 2)
    if largest == 1:  # a point, or the whole
        doubtful = bare & (typed < 1)

        def complaint(record: int) -> tuple[str, str]:
            number, name = typed[record], column.field.name
            found = f"{name} is in percent, so {number:g} is {number:g}%; but the column looks like fractions."
            return found, f"Type {number * 100:g}% or {number:g}%, or head the column '{name} (fraction)'."

        column.refuse(doubtful, complaint, findings)
        points[doubtful] = np.nan
    return points


def _under_percent_header(column: Column, typed: Floats, signed: Mask, findings: Findings) -> Floats:
    bare = (np.abs(typed) > 0) & ~signed
    bare &= ~_formatted(column, bare)
    small = bare & (np.abs(typed) < 1)
    fractions = _shift_point(typed, bare, -2) if (bare & ~small).any() else typed
    _warn_of_reading(column, small, fractions, " under a label that says %", findings)
    return fractions


def _formatted(column: Column, asked: Mask) -> Mask:
    """Which of the records asked about are numbers shown as a percentage."""
    formatted = np.zeros(len(column), dtype=bool)
    if is_percent := column.grid.is_percent:
        asked = asked & ~column.where(lambda cell: isinstance(cell, str))
        formatted[asked] = [bool(is_percent(row, column.place)) for row in column.rows[asked].tolist()]
    return formatted


def _shift_point(numbers: Floats, where: Mask, places: int) -> Floats:
    distinct, codes = np.unique(numbers[where], return_inverse=True)
    moved = numbers.copy()
    moved[where] = np.array([shifted(number, places) for number in distinct], dtype=float)[codes]
    return moved


def _warn_of_reading(column: Column, where: Mask, fractions: Floats, context: str, findings: Findings) -> None:
    if where.any():
        first, more = int(where.argmax()), int(where.sum()) - 1
        found = (
            f"{column.field.name} is {shown(column.cell(first))}{context}, and was read as {fractions[first] * 100:g}%"
        )
        found += f" (and {more:,} more like it)." if more else "."
        cure = "Type it with a percent sign, to leave no doubt."
        findings.tell("warning", "input-percent", column.sheet, column.address(first), found, cure)
