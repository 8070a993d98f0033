"""A project as read: typed tables and settings that remember which cell each figure came from."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ifmxl.core.arrays import Columns, arrays
from ifmxl.core.cache import Cache
from ifmxl.core.limits import MOST_ALIKE
from ifmxl.core.names import a1, identity
from ifmxl.core.problems import Check, Problem, repeated
from ifmxl.project.description import Description
from ifmxl.project.schema import TEXT_KINDS, Field, Sheet


@dataclass(frozen=True, eq=False)
class Table:
    """One input sheet. `frame` has every declared column under its key, in the unit it was typed in.

    Numbers are floats (blank: NaN), dates datetime64[s] (blank: NaT), text object-dtype str (blank: "").
    The frame's index is 0, 1, 2, ...; `rows` and `columns` give their places in the sheet.
    """

    sheet: Sheet
    frame: pd.DataFrame
    name: str  # as the user's workbook spells it
    rows: NDArray[np.intp]
    columns: Mapping[str, int]  # only those the user's sheet has
    units: Mapping[str, str] = field(default_factory=dict)  # of every column that has a Quantity
    # Cells that a formula would not read as we did, such as '1 234,5' typed as text.
    retyped: Mapping[str, NDArray[np.bool_]] = field(default_factory=dict)
    header_row: int = 0

    def __len__(self) -> int:
        return len(self.frame)

    @cached_property
    def _arrays(self) -> Columns:
        return arrays(self.frame)

    def values(self, key: str, unit: str | None = None) -> NDArray[Any]:
        """A column as an array, converted to `unit` if one is named."""
        values = self._arrays[key]
        quantity = self.sheet.column(key).quantity
        return values * quantity.factor(self.units[key], unit) if quantity and unit else values

    def cell(self, key: str, record: int | np.integer) -> str:
        """The address of a figure; that of its row's first cell if the sheet lacks the column."""
        row = int(self.rows[record]) if record < len(self.rows) else self.header_row + 1
        return a1(row, self.columns.get(key, min(self.columns.values(), default=0)))

    def problem(self, key: str, record: int | np.integer, found: str, cure: str) -> Problem:
        return Problem(self.name, self.cell(key, record), found, cure)

    def problems(self, key: str, where: NDArray[np.bool_], found: str, cure: str) -> list[Problem]:
        """The same problem in each marked record; past a few, one problem with their count and first cells."""
        records = np.flatnonzero(where).tolist()
        if len(records) <= MOST_ALIKE:
            return [self.problem(key, record, found, cure) for record in records]
        return [repeated(self.name, [self.cell(key, record) for record in records], found, cure)]

    def header_cell(self, key: str) -> str:
        return a1(self.header_row, self.columns[key]) if key in self.columns else ""

    def only(self, kept: NDArray[np.bool_]) -> Table:
        """The marked records."""
        if kept.all():
            return self
        retyped = {key: marks[kept] for key, marks in self.retyped.items()}
        return replace(self, frame=self.frame[kept].reset_index(drop=True), rows=self.rows[kept], retyped=retyped)

    def with_column(self, key: str, values: NDArray[Any], place: int | None = None) -> Table:
        """With worked-out values in a declared column. If the user's sheet lacks it, problems point at `place`."""
        frame = self.frame.copy(deep=False)
        frame[key] = pd.Series(values, dtype=self.frame[key].dtype)
        place = min(self.columns.values(), default=0) if place is None else place
        retyped = {**self.retyped, key: np.ones(len(self), dtype=bool)}
        return replace(self, frame=frame, columns={key: place, **self.columns}, retyped=retyped)

    def with_blank(self, column: Field, unit: str | None = None) -> Table:
        """With an empty column declared, in place of any of that name."""
        frame = self.frame.copy(deep=False)
        frame[column.key] = blank_column(column, len(self))
        units = {**self.units, column.key: unit} if unit else self.units
        columns = {key: place for key, place in self.columns.items() if key != column.key}
        return replace(self, sheet=self.sheet.plus(column), frame=frame, columns=columns, units=units)

    def without(self, *keys: str) -> Table:
        """As if the user's sheet lacked these columns."""
        table = self
        for key in self.columns.keys() & set(keys):
            table = table.with_blank(self.sheet.column(key))
        return table


def identities(labels: Any) -> NDArray[np.object_]:
    """names.identity of each label in a column, for matching it with another sheet's."""
    codes, distinct = pd.factorize(np.asarray(labels, dtype=object))
    return np.array([identity(label) for label in distinct], dtype=object)[codes]


def blank_column(column: Field, length: int) -> pd.Series:
    if column.kind in TEXT_KINDS:
        return pd.Series(np.full(length, "", dtype=object), dtype=object)
    if column.kind == "date":
        return pd.Series(np.full(length, np.datetime64("NaT"), dtype="datetime64[s]"))
    return pd.Series(np.full(length, np.nan))


def new_table(sheet: Sheet, given: Mapping[str, Any] | None = None, units: Mapping[str, str] | None = None) -> Table:
    """A table laid out as a template is, from columns by key. Units default to metric."""
    given = {} if given is None else given
    length = max((len(given[key]) for key in given), default=0)
    frame = pd.DataFrame({column.key: blank_column(column, length) for column in sheet.columns})
    for key in given:
        frame[key] = pd.Series(np.asarray(given[key], dtype=frame[key].dtype), dtype=frame[key].dtype)
    metric = {column.key: column.quantity.metric for column in sheet.columns if column.quantity}
    places = {column.key: place for place, column in enumerate(sheet.columns)}
    return Table(sheet, frame, sheet.name, np.arange(1, length + 1), places, {**metric, **(units or {})})


@dataclass(frozen=True)
class Entry:
    """A row of the Project sheet: a str, a float, a datetime.date, or None where the value is blank."""

    value: Any
    row: int | None = None  # with `column`, the value's cell; None if it was set in code
    column: int = 1
    unit: str = ""  # where the setting has a Quantity
    retyped: bool = False


@dataclass(frozen=True, eq=False)
class Project:
    """`tables` has every sheet that the methodology declares, by that name; an absent one is empty."""

    methodology: Description
    entries: Mapping[str, Entry]
    tables: Mapping[str, Table]
    settings_sheet: str = "Project"  # as the user's workbook spells it
    notes: tuple[Check, ...] = ()  # what the reader assumed or passed over
    cache: Cache = field(default_factory=Cache)

    def __repr__(self) -> str:
        return f"<Project under {self.methodology.id}: {', '.join(filter(self.has, self.tables))}>"

    def __getitem__(self, sheet: str) -> Table:
        return self.tables[sheet]

    def has(self, sheet: str) -> bool:
        return sheet in self.tables and len(self.tables[sheet]) > 0

    def typed(self, key: str) -> bool:
        return key in self.entries and self.entries[key].value is not None

    def setting(self, key: str, unit: str | None = None) -> Any:
        """The typed value (in `unit`, if one is named), else the declared default, else None."""
        declared = self.methodology.setting(key)
        if not self.typed(key):
            return declared.default
        entry = self.entries[key]
        return entry.value * declared.quantity.factor(entry.unit, unit) if declared.quantity and unit else entry.value

    @property
    def units(self) -> str:
        return str(self.setting("units") or self.methodology.units)

    def problem(self, key: str, found: str, cure: str) -> Problem:
        entry = self.entries.get(key)
        cell = a1(entry.row, entry.column) if entry and entry.row is not None else ""
        return Problem(self.settings_sheet, cell, found, cure)

    def missing(self, *keys: str) -> list[Problem]:
        """A problem for each of these settings that has no value."""
        absent = [self.methodology.setting(key) for key in keys if self.setting(key) is None]
        return [self.problem(s.key, f"The setting '{s.name}' has no value.", f"Give it one. {s.help}") for s in absent]

    def with_setting(self, key: str, value: Any, unit: str = "") -> Project:
        return replace(self, entries={**self.entries, key: Entry(value, unit=unit)})

    def with_table(self, table: Table) -> Project:
        return replace(self, tables={**self.tables, table.sheet.name: table})
