"""The Project sheet: a setting's name, and its value to the right."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import numpy as np

from ifmxl.core.limits import MOST_SETTINGS, enforce
from ifmxl.core.names import a1
from ifmxl.files.grid import CellError, Grid, is_blank, shown
from ifmxl.project.model import Entry
from ifmxl.project.schema import Field
from ifmxl.project.sheets import BUFFER, NAME, START_DATE, UNITS, VERSION, methodology_setting
from ifmxl.reading.column_matching import OtherFields
from ifmxl.reading.columns import Column, new_column
from ifmxl.reading.evidence import Evidence
from ifmxl.reading.findings import Findings
from ifmxl.reading.headers import filled_rows
from ifmxl.reading.labels import Label, in_unit, known_label, meant_label, near_label
from ifmxl.reading.unit_names import is_unit, units_of
from ifmxl.reading.values import could_hold, read_values
from ifmxl.registry import METHODOLOGY_IDS

METHODOLOGY = methodology_setting(METHODOLOGY_IDS)
_USUAL = (NAME, METHODOLOGY, START_DATE, BUFFER, UNITS, VERSION)
_HEADERS = (
    Field("Setting", "text", "", aliases=("Settings", "Parameter", "Paramètre", "Key", "Field", "Item")),
    Field("Value", "text", "", aliases=("Values", "Valeur")),
    Field("Unit", "text", "", aliases=("Units", "Unité")),
)


@dataclass(frozen=True, eq=False)
class SettingsSheet:
    name: str
    grid: Grid
    rows: Sequence[int]
    names_at: int  # the columns of the names, the values and, if there is one, the units
    values_at: int
    units_at: int | None = None

    def value(self, row: int) -> Any:
        return self.grid.at(row, self.values_at)

    def column(self, label: Label, row: int) -> Column:
        cells = np.fromiter([self.value(row)], object)
        return new_column(
            cells, field=label.field, unit=label.unit, sheet=self.name, grid=self.grid, place=self.values_at, top=row
        )


def find_settings(name: str, grid: Grid) -> SettingsSheet:
    """By the header 'Setting', 'Value' if there is one; else by where the usual settings' names are."""
    rows = list(islice(filled_rows(grid), MOST_SETTINGS + 1))
    enforce(len(rows), MOST_SETTINGS, "The sheet has at least {} rows", name)
    named = [(row, place) for row in rows for place, cell in grid.filled(row).items() if known_label(cell, _USUAL)]
    for row in rows:
        labels = ((known_label(cell, _HEADERS), place) for place, cell in reversed(grid.filled(row).items()))
        places = {label.field.key: place for label, place in labels if label}
        if "setting" in places and "value" in places:
            below = [each for each in rows if each > row]
            return SettingsSheet(
                name, grid, below, names_at=places["setting"], values_at=places["value"], units_at=places.get("unit")
            )
    columns = sorted(place for _, place in named)
    names_at = max(columns, key=columns.count, default=grid.left)
    beside = (place for row, at in named if at == names_at for place in grid.filled(row) if place > names_at)
    return SettingsSheet(name, grid, rows, names_at=names_at, values_at=min(beside, default=names_at + 1))


def locate_settings(
    sheet: SettingsSheet, fields: tuple[Field, ...], findings: Findings, foreign: OtherFields | None = None
) -> dict[str, Column]:
    """Each setting's cell, by key. Reports doubles, wrong units and, given `foreign`, near misses."""
    found: dict[str, Column] = {}
    unread = {}
    labels = {row: _label(sheet, row, fields) for row in sheet.rows}
    valued = [label for row, label in labels.items() if label and not is_blank(sheet.value(row))]
    named = {label.field.key for label in valued if label.is_read and label.fit != "synonym"}
    for row, label in labels.items():
        if label and label.fit == "synonym":
            value = sheet.value(row)
            is_fitting = could_hold(label.field, value) or isinstance(value, CellError)
            if label.field.key in named or is_blank(value) or not is_fitting:
                label = None
            else:
                message = f"{shown(label.text)} was read as {label.field.name}."
                findings.tell("note", "input-synonym", sheet.name, a1(row, sheet.names_at), message)
        if label and label.is_read:
            _add(found, sheet.column(label, row), findings)
        elif not is_blank(sheet.value(row)):
            unread[row] = label
    for row, label in unread.items():
        text, cell = sheet.grid.at(row, sheet.names_at), a1(row, sheet.names_at)
        if isinstance(text, CellError):
            message = "This setting's name is an error, or a formula with no saved value, so it was not read."
            findings.tell("warning", "input-names", sheet.name, cell, message, "Type the name.")
        elif not label and foreign and known_label(text, foreign()):
            message = f"{shown(text)} is a setting of another methodology, and was not read."
            findings.tell("note", "input-not-used", sheet.name, cell, message)
        elif label := label or (near_label(text, fields) if foreign else None):
            given = label.field.key in found and not found[label.field.key].blank[0]
            if label.fit == "alike" and given:
                continue
            if label.fit == "alike" or given:
                findings.tell("warning", "input-names", sheet.name, cell, *label.complaint("setting"))
            else:
                findings.refuse(sheet.name, cell, *label.complaint("setting"))
                findings.unread_settings.add(label.field.key)
    for column in found.values():
        _check_split(sheet, column, findings)
    return found


def _label(sheet: SettingsSheet, row: int, fields: tuple[Field, ...]) -> Label | None:
    label = meant_label(sheet.grid.at(row, sheet.names_at), fields)
    unit = sheet.grid.at(row, sheet.values_at + 1 if sheet.units_at is None else sheet.units_at)
    if label and label.is_read and units_of(label.field) and isinstance(unit, str) and is_unit(unit):
        return in_unit(label, unit)
    return label


def _add(found: dict[str, Column], column: Column, findings: Findings) -> None:
    first = found.setdefault(column.field.key, column)
    if first.blank[0]:
        found[column.field.key] = column
    elif not column.blank[0] and (column.cell(0), column.unit) != (first.cell(0), first.unit):
        message = f"{column.field.name} is set twice: to {shown(column.cell(0))} here, and in {first.address(0)}."
        findings.refuse(column.sheet, column.address(0), message, "Delete one of the two rows.")


def _check_split(sheet: SettingsSheet, column: Column, findings: Findings) -> None:
    """In a comma-separated file, an unquoted 0,18 would be read as 0."""
    value, after = str(column.cell(0)), str(sheet.grid.at(int(column.rows[0]), column.place + 1))
    if sheet.grid.delimiter == "," and value.strip(" -").isdigit() and after[:1].isdigit():
        found = f"A comma splits {shown(f'{value},{after}')} over two fields."
        findings.refuse(sheet.name, column.address(0), found, "Write the number without it, or put it in quotes.")


def read_entries(columns: Mapping[str, Column], evidence: Evidence, findings: Findings) -> dict[str, Entry]:
    """A value that is refused comes out as None; a unit that the name does not give, as ''."""
    entries = {}
    for key, column in columns.items():
        values = read_values(column, evidence, findings)
        value = values.array.astype("datetime64[D]").item() if column.field.kind == "date" else values.array.item()
        unit = column.unit if column.field.quantity else ""
        row, retyped = int(column.rows[0]), bool(values.retyped[0])
        entries[key] = Entry(
            None if is_blank(value) else value, row=row, column=column.place, unit=unit, retyped=retyped
        )
    return entries


def with_usual_units(entries: Mapping[str, Entry], fields: Sequence[Field], units: str) -> dict[str, Entry]:
    usual = {field.key: field.quantity.usual(units) for field in fields if field.quantity}
    return {key: replace(entry, unit=entry.unit or usual.get(key, "")) for key, entry in entries.items()}
