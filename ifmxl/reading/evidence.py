"""Settles '1,234' and '03/04/2024' by the rest of the project, the nearest cells first. It never guesses."""

from collections.abc import Iterable, Sequence
from datetime import date
from functools import cache, cached_property

from ifmxl.project.schema import TEXT_KINDS
from ifmxl.reading.columns import Column
from ifmxl.reading.dates import ORDERS, date_readings
from ifmxl.reading.numbers import COMMA, POINT, is_ambiguous, number_readings

# Two readings differ a thousandfold, so one that is within this factor of like figures leaves the other far out.
_SAME_SIZE = 5
_FEW_DATES = 50
_ORDERS_OF_SETTING = {"month first": frozenset({"mdy"}), "day first": frozenset({"dmy"})}


class Evidence:
    def __init__(self, columns: Iterable[Column], date_order: str | None = None) -> None:
        """`date_order` is the setting of that name."""
        self._typed_orders = _ORDERS_OF_SETTING.get(date_order or "")
        every = list(columns)
        self._dates = [column for column in every if column.field.kind == "date"]
        self._numbers = [column for column in every if column.field.kind not in (*TEXT_KINDS, "date")]
        self._marks = cache(_marks_shown)

    def decimal_mark(self, column: Column) -> str | None:
        """None where nothing tells, or where the nearest cells that do tell disagree."""
        delimiter = column.grid.delimiter
        sheet = [other for other in self._numbers if other.grid is column.grid]
        # Semicolons point to another locale than that of a comma-separated file beside them.
        same_locale = [other for other in self._numbers if delimiter != ";" or other.grid.delimiter == ";"]
        marks = (
            self._marks(column)
            or self._all_marks(sheet) | ({POINT} if delimiter == "," else set())
            or self._marks_by_size(sheet)
            or self._all_marks(same_locale)
            or self._marks_by_size(same_locale)
        )
        if not marks and delimiter == ";" and not any(POINT in text for text in column.texts()):
            return COMMA
        return next(iter(marks)) if len(marks) == 1 else None

    def _all_marks(self, columns: Sequence[Column]) -> set[str]:
        return {mark for column in columns for mark in self._marks(column)}

    def _marks_by_size(self, columns: Sequence[Column]) -> set[str]:
        """The marks under which a column's doubtful figures are all of the size of the sure ones of that name."""
        marks = set()
        for column in columns:
            doubtful = [readings for readings in map(number_readings, column.texts()) if is_ambiguous(readings)]
            if not doubtful:
                continue
            like = (cell for other in self._numbers if other.field == column.field for cell in other.distinct)
            sure = [abs(n) for r in map(number_readings, like) if not is_ambiguous(r) for n in r.values() if n]
            low, high = min(sure, default=0) / _SAME_SIZE, max(sure, default=0) * _SAME_SIZE
            fits = {mark: [low <= abs(each[mark]) <= high for each in doubtful] for mark in (POINT, COMMA)}
            marks |= {m for m, other in ((POINT, COMMA), (COMMA, POINT)) if all(fits[m]) and not any(fits[other])}
        return marks

    def date_orders(self, column: Column) -> frozenset[str]:
        """The orders of day, month and year that the column's text may be in; none where the evidence conflicts."""
        own = _orders_shown([column])
        if not any(len({r[order] for order in own & r.keys()}) > 1 for r in map(date_readings, column.texts())):
            return own
        return own & (self._typed_orders or self._project_orders)

    @cached_property
    def _project_orders(self) -> frozenset[str]:
        """The orders allowed by dates such as 25/04/2024, and by dates that recur elsewhere in a form that is sure."""
        orders = _orders_shown(self._dates)
        # Among many dates, one might agree by chance.
        days = {column: _sure_days(column) for column in self._dates if len(column.distinct) <= _FEW_DATES}
        for column in self._dates:
            sure = {day for other, its in days.items() if other is not column for day in its}
            for each in map(date_readings, column.texts()):
                orders &= {order for order, day in each.items() if day in sure} or ORDERS
        return orders


def _sure_days(column: Column) -> list[date]:
    readings = (set(date_readings(cell, column.grid.date1904).values()) for cell in column.distinct)
    return [days.pop() for days in readings if len(days) == 1]


def _marks_shown(column: Column) -> set[str]:
    return {mark for readings in map(number_readings, column.texts()) if len(readings) == 1 for mark in readings}


def _orders_shown(columns: Sequence[Column]) -> frozenset[str]:
    return ORDERS.intersection(*(r for column in columns for text in column.texts() if (r := date_readings(text))))
