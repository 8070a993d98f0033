"""The sheet Column map: what the user's own headers and codes mean."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ifmxl.core.names import squash, suggestion
from ifmxl.files.grid import shown
from ifmxl.inventory.cruise_columns import BLANK, OWN
from ifmxl.project.model import Project, Table
from ifmxl.project.schema import Field
from ifmxl.reading.findings import Findings
from ifmxl.reading.labels import Codes, Label, known_label

_WORDS_FOR_OWN = {OWN, "mine", "myown", "ignore", "notread"}


@dataclass(frozen=True)
class MapRow:
    record: int
    sheet: str
    header: str
    code: str
    means: str


@dataclass(frozen=True, eq=False)
class ColumnMap:
    """The rows that apply to one sheet."""

    rows: tuple[MapRow, ...] = ()

    def _column_row(self, cell: Any) -> MapRow | None:
        """A row that names the sheet wins over one that names none."""
        rows = [row for row in self.rows if not row.code and same_header(row.header, cell)]
        return max(rows, key=lambda row: bool(row.sheet), default=None)

    def is_own(self, cell: Any) -> bool:
        row = self._column_row(cell)
        return row is not None and squash(row.means) in _WORDS_FOR_OWN

    def label(self, cell: Any, fields: tuple[Field, ...]) -> Label | None:
        """The field that the user says a header names."""
        row = self._column_row(cell)
        label = known_label(row.means, fields) if row else None
        return replace(label, text=str(cell), fit="mapped") if label and label.is_read else None

    def codes(self, label: Label) -> Codes:
        """A row may name the column by the user's header or by ifmxl's name for it."""
        return tuple(
            (row.code, "" if squash(row.means) == BLANK else row.means)
            for row in self.rows
            if row.code and (same_header(row.header, label.text) or same_header(row.header, label.field.name))
        )


def same_header(typed: str, cell: Any) -> bool:
    header = cell if isinstance(cell, str) else shown(cell)
    return (squash(typed) or typed.strip()) == (squash(header) or header.strip())


def _rows(table: Table) -> Iterator[MapRow]:
    columns = (table.values(key) for key in ("sheet", "header", "code", "means"))
    for record, (sheet, header, code, means) in enumerate(zip(*columns, strict=True)):
        if header and means:
            yield MapRow(record=record, sheet=sheet, header=header, code=code, means=means)


def column_map_for(sheet: str, table: Table) -> ColumnMap:
    applied = table.values("applied") == "yes"
    return ColumnMap(tuple(row for row in _rows(table) if row.sheet in ("", sheet) and not applied[row.record]))


def is_column_meaning(means: str, fields: tuple[Field, ...]) -> bool:
    label = known_label(means, fields)
    return squash(means) in _WORDS_FOR_OWN or (label is not None and label.is_read)


def check_meanings(table: Table, fields: dict[str, tuple[Field, ...]], findings: Findings) -> None:
    """Refuses a row that names no column of ours. `fields` are those of each field sheet."""
    for row in _rows(table):
        possible = tuple(field for name, each in fields.items() if row.sheet in ("", name) for field in each)
        if row.code or is_column_meaning(row.means, possible):
            continue
        if label := known_label(row.means, possible):
            found, cure = label.complaint("column")
        else:
            found = f"{shown(row.means)} is no column of {row.sheet or 'a cruise'}."
            names = dict.fromkeys(field.name for field in possible)
            cure = f"{suggestion(row.means, names)} For a column that is not to be read, type '{OWN}'."
        findings.problems.append(table.problem("means", row.record, found, cure))


def with_applied_rows_marked(project: Project, table: Table) -> Project:
    """A copy of the project has our headers and values. A row that would change those again is marked Applied."""
    applied = table.values("applied").copy()
    for row in _rows(table):
        sheets = [each for name, each in project.tables.items() if row.sheet in ("", name) and len(each)]
        names = [name for each in sheets for name in _written_names(each, with_bare_names=bool(row.code))]
        if any(same_header(row.header, name) for name in names):
            applied[row.record] = "yes"
    if np.array_equal(applied, table.values("applied")):
        return project
    return project.with_table(table.with_column("applied", applied))


def _written_names(table: Table, with_bare_names: bool) -> Iterator[str]:
    for key in table.columns:
        field = table.sheet.column(key)
        if field.quantity:
            yield f"{field.name} ({table.units[key]})"
        if with_bare_names or not field.quantity:
            yield field.name
