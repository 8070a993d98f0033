"""From a column's raw cells to the values that its declaration calls for."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime, time
from decimal import Decimal
from functools import cache, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ifmxl.core.names import squash, suggestion
from ifmxl.files.grid import Unreadable, is_blank, reject_error, shown, trimmed
from ifmxl.project.schema import TEXT_KINDS, Field
from ifmxl.reading.columns import Column, Mask
from ifmxl.reading.dates import ORDERS, date_readings, parse_date
from ifmxl.reading.evidence import Evidence
from ifmxl.reading.findings import Findings
from ifmxl.reading.numbers import COMMA, has_percent_sign, is_ambiguous, number_readings, parse_number, plain_characters
from ifmxl.reading.rates import read_rates

_SURE_NUMBER = re.compile(r"\d{1,15}(\.(\d{1,2}|\d{4,20}))?", re.ASCII)
_THOUSANDS_COMMAS = re.compile(r",\d{3}[,.]")
_WHOLE_WITH_POINT = re.compile(r"\d+\.0")
_ROUNDED_ID = re.compile(r"\d[.,]\d+E\+\d\d")
_NAMED_YEAR = re.compile(r"(?:year|yr|année) ?([0-9]{1,4})", re.IGNORECASE)
_NO_VALUE_MARKS = {"na", "n/a", "n.a.", "<na>", "nan", "null", "n/d", "n.d.", "s.o.", ".", "-", "--", "---", "–", "—"}
_LONGEST_MARK = 8  # characters, with spaces around it
_LARGEST = 1e15  # beyond any forest, and sums of such figures stay finite


@dataclass(frozen=True, eq=False)
class Values:
    """A column as `Table` holds it. A cell that was refused is blank here."""

    array: NDArray[Any]
    retyped: Mask
    refused: Mask


def read_values(column: Column, evidence: Evidence, findings: Findings) -> Values:
    kind = column.field.kind
    if kind in TEXT_KINDS:
        values = _texts(column, findings)
    elif kind == "date":
        values = _dates(column, evidence, findings)
    else:
        values = _numbers(column, evidence, findings)
    if column.rewritten is None:
        return values
    return Values(values.array, values.retyped | column.rewritten, values.refused)


def is_no_value(cell: Any) -> bool:
    """Whether the cell is one of the marks that crews and programs put where nothing was measured."""
    return isinstance(cell, str) and len(cell) <= _LONGEST_MARK and cell.strip().casefold() in _NO_VALUE_MARKS


def could_hold(field: Field, cell: Any) -> bool:
    """Whether the cell is of the field's kind, whatever its range."""
    if field.kind == "choice":
        return choice_key(str(cell)) in _meanings(field)
    return field.kind in TEXT_KINDS or bool(date_readings(cell) if field.kind == "date" else number_readings(cell))


def _parsed(column: Column, parse: Callable[[Any], Any], blank: Any, findings: Findings) -> tuple[list[Any], Mask]:
    """Each distinct cell's value, and the records that have none."""
    values, errors = [], {}
    for code, cell in enumerate(column.distinct):
        try:
            values.append(blank if is_blank(cell) else parse(cell))
        except Unreadable as error:
            values.append(blank)
            errors[code] = (error.found, error.cure)
    refused = np.isin(column.codes, list(errors))
    column.refuse(refused, lambda record: errors[column.codes[record]], findings)
    return values, refused


def _is_text(cell: Any) -> bool:
    return isinstance(cell, str) and cell != ""


def _texts(column: Column, findings: Findings) -> Values:
    field = column.field
    parse = partial(_choice, field) if field.kind == "choice" else partial(_text, field)
    texts, refused = _parsed(column, parse, "", findings)
    if field.kind == "id" and all(_WHOLE_WITH_POINT.fullmatch(text) for text in texts if text):
        texts = [text.removesuffix(".0") for text in texts]  # as a program writes whole numbers among blanks
    # A formula compares text without regard to case.
    same = [
        cell.casefold() == text.casefold() if isinstance(cell, str) else not text
        for cell, text in zip(column.distinct, texts, strict=True)
    ]
    return Values(np.array(texts, dtype=object)[column.codes], ~np.array(same, dtype=bool)[column.codes], refused)


def _text(field: Field, cell: Any) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell) if abs(cell) < 2**53 else int(Decimal(repr(float(cell)))))
    reject_error(cell)
    as_text = "Format the column as text, and type it again."
    if isinstance(cell, str):
        if field.kind == "id" and _ROUNDED_ID.fullmatch(trimmed(cell)):
            raise Unreadable(f"{shown(cell)} is a long label that a spreadsheet has rounded.", as_text)
        # macOS may keep an accent apart from its letter, and pasted text may have no-break spaces.
        return unicodedata.normalize("NFC", trimmed(cell).replace("\u00a0", " "))
    if field.kind == "id" and isinstance(cell, date | time):
        raise Unreadable(
            f"{field.name} is the date {shown(cell)}: a spreadsheet turns labels like 1-12 into dates.", as_text
        )
    return shown(cell)


def _choice(field: Field, cell: Any) -> str:
    text = _text(field, cell)
    if meant := _meanings(field).get(choice_key(text)):
        return meant
    cure = suggestion(text[:60], field.choices)
    if field.key == "status":
        cure = f"Use one of: {', '.join(field.choices)}. Or say on Column map what each of your codes means."
    raise Unreadable(f"{shown(cell)} is not a choice for {field.name}.", cure)


@cache
def _meanings(field: Field) -> dict[str, str]:
    return {choice_key(typed): meant for typed, meant in (*field.synonyms, *((c, c) for c in field.choices))}


def choice_key(text: str) -> str:
    """The form in which a choice is looked up: '2.0' matches '2', but '-2' does not."""
    numbers = number_readings(text)
    return repr(min(numbers.values())) if numbers else squash(text) or text


def _dates(column: Column, evidence: Evidence, findings: Findings) -> Values:
    parse = partial(parse_date, date1904=column.grid.date1904, orders=evidence.date_orders(column))
    days, refused = _parsed(column, parse, None, findings)
    _warn_of_swapped_dates(column, findings)
    return Values(np.array(days, dtype="datetime64[s]")[column.codes], column.where(_is_not_a_whole_day), refused)


def _is_not_a_whole_day(cell: Any) -> bool:
    if is_blank(cell) or isinstance(cell, str):
        return _is_text(cell)
    return (
        cell.time() != time()
        if isinstance(cell, datetime)
        else isinstance(cell, float) and (cell % 1 > 0 or cell > 1e7)
    )


def _warn_of_swapped_dates(column: Column, findings: Findings) -> None:
    """A spreadsheet set to the other order turns 03/04 into the wrong date, and leaves 25/04 as text."""
    texts = [readings for readings in map(date_readings, column.texts()) if readings]
    if not texts or any(readings.keys() == ORDERS or len(set(readings.values())) > 1 for readings in texts):
        return
    stored = column.only(column.where(lambda cell: not isinstance(cell, str) and date_readings(cell)))
    days = [date_readings(cell, column.grid.date1904)["ymd"] for cell in stored.distinct]
    if all(day.day <= 12 for day in days) and any(day.day != day.month for day in days):
        found = (
            f"This was read as {days[0]}. Only the dates past the 12th are text in this column, "
            "which is what a spreadsheet leaves when it has swapped day and month in the others."
        )
        findings.tell("warning", "input-dates", column.sheet, stored.address(0), found, "Check them.")


def _numbers(column: Column, evidence: Evidence, findings: Findings) -> Values:
    field = column.field
    mark = cache(lambda: evidence.decimal_mark(column))
    grouped = cache(lambda: any(map(_THOUSANDS_COMMAS.search, column.texts())))
    is_rate = field.kind in ("fraction", "percent")

    def parse(cell: Any) -> float:
        if type(cell) is float or (type(cell) is str and _SURE_NUMBER.fullmatch(cell)):
            return float(cell)
        if isinstance(cell, str) and plain_characters(cell) == "-":
            if field.blank == "zero" or field.kind == "percent":
                return 0.0  # as the accounting format shows it
            if field.kind == "integer" and field.key != "year" and not field.required:
                return np.nan  # a class that does not apply, as Decay class to a live tree
        if field.key == "year" and isinstance(cell, str) and (year := _NAMED_YEAR.fullmatch(trimmed(cell))):
            return float(year[1])
        readings = number_readings(cell)
        if readings and has_percent_sign(cell) and not is_rate:
            raise Unreadable(f"{shown(cell)} is a percentage, but {field.name} is not.", "Type the figure itself.")
        if list(readings) == [COMMA] and grouped():
            found = f"{shown(cell)} has a decimal comma, but commas set off thousands elsewhere in this column."
            raise Unreadable(found, "Write the column's figures in one way.")
        if not is_ambiguous(readings):
            return parse_number(cell)
        return min(readings.values(), key=abs) if is_rate else parse_number(cell, mark())

    parsed, refused = _parsed(column, parse, np.nan, findings)
    numbers, retyped = np.array(parsed, dtype=float)[column.codes], column.where(_is_text)
    if is_rate:
        typed = numbers
        numbers = read_rates(column, typed, findings)
        retyped |= (numbers != typed) & ~np.isnan(typed)
        refused |= np.isnan(numbers) & ~np.isnan(typed)
    outside = _outside_range(column, numbers, findings)
    return Values(np.where(outside, np.nan, numbers), retyped, refused | outside)


def _outside_range(column: Column, numbers: NDArray[np.float64], findings: Findings) -> Mask:
    field = column.field
    usual = {"fraction": (0.0, 1.0), "percent": (0.0, 100.0)}.get(field.kind, (-_LARGEST, _LARGEST))
    low = usual[0] if field.minimum is None else field.minimum
    high = usual[1] if field.maximum is None else field.maximum

    def bound(number: float) -> str:
        return {"fraction": f"{number * 100:g}%", "percent": f"{number:g}%"}.get(field.kind, f"{number:,.15g}")

    def complaint(record: int) -> tuple[str, str]:
        number, cell = numbers[record], column.cell(record)
        start = f"{field.name} is {shown(cell)}"
        if number < low:
            return f"{start}, but cannot be {'negative' if low == 0 else f'less than {bound(low)}'}.", "Correct it."
        if number <= high:
            return f"{start}, which is not a whole number.", "Correct it."
        if field.kind == "fraction" and number / 100 <= high and not has_percent_sign(cell):
            found = f"{start}, which is {bound(number)}; the most it can be is {bound(high)}."
            return found, f"If you mean {number:g}%, type {number:g}% or {number / 100:g}."
        return f"{start}, but cannot be more than {bound(high)}.", "Correct it."

    outside = (numbers < low) | (numbers > high)
    if field.kind == "integer":
        outside |= np.floor(numbers) < numbers
    column.refuse(outside, complaint, findings)
    return outside
