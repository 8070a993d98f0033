"""Finds a sheet's header, below any titles and over one row or two, and says which column is which."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

from ifmxl.names import a1
from ifmxl.project.dates import date_readings
from ifmxl.project.findings import Findings
from ifmxl.project.grid import CellError, Grid, Unreadable, is_blank, reject_error, shown
from ifmxl.project.labels import Label, bracketed_unit, in_unit, known_label, near_label
from ifmxl.project.limits import HEADER_WITHIN
from ifmxl.project.numbers import number_readings
from ifmxl.project.schema import Field, Sheet
from ifmxl.project.unit_names import is_carbon, is_unit, unit_meant, unit_words, units_of
from ifmxl.project.values import could_hold

# Gives the columns that the other methodologies have on this sheet.
Foreign = Callable[[], tuple[Field, ...]]


@dataclass(frozen=True)
class Header:
    row: int  # the last, where there are two
    cells: Mapping[int, Any]  # by column
    labels: Mapping[int, Label]

    @property
    def score(self) -> int:
        return len({label.field.key for label in self.labels.values()})


def filled_rows(grid: Grid) -> Iterator[int]:
    return (row for row, cells in enumerate(grid.rows, grid.top) if any(cells) and grid.filled(row))


def find_header(sheet: Sheet, grid: Grid) -> Header | None:
    """The first of the top rows that names the most columns; None if the sheet is empty."""
    best = None
    for row in islice(filled_rows(grid), HEADER_WITHIN):
        header = _one_row(sheet, grid, row)
        if best is None or header.score > best.score:
            best = header
        elif best.score >= 2 and row > best.row + 10:
            break
    if best is None or not best.score:
        return best
    below = _two_rows(sheet, grid, best.row)
    if below.score > best.score and _holds_no_figures(grid, below.row):
        return below
    above = _two_rows(sheet, grid, best.row - 1)
    best = above if above.score >= best.score else best
    return _with_units_row(best, grid)


def _one_row(sheet: Sheet, grid: Grid, row: int) -> Header:
    cells = grid.filled(row)
    labels = {place: label for place, cell in cells.items() if (label := known_label(cell, sheet.columns))}
    return Header(row, cells, labels)


def _two_rows(sheet: Sheet, grid: Grid, top: int) -> Header:
    """The upper row names groups, each reaching right to the next: 'Uncertainty' over 'Live' and 'Dead'."""
    upper, lower = grid.filled(top), grid.filled(top + 1)
    if not _holds_no_figures(grid, top):
        upper = {}
    ends = {first[1]: last[1] for first, last in grid.merged if first[0] == top}
    labels, start = {}, None
    for place in sorted(upper.keys() | lower.keys()):
        start = place if place in upper else start
        group = upper[start] if start is not None and place <= ends.get(start, place) else ""
        if start != place and start not in ends and is_unit(group) and not is_carbon(group):
            group = ""  # a row of units above the names, in which this column has none
        if place not in lower:
            label = known_label(group, sheet.columns) if len(upper) > 1 else None
        else:
            label = _in_group(lower[place], group, sheet, is_title=len(upper) == 1 and start == min(lower))
        if label:
            labels[place] = label
    return Header(top + 1, {**{p: upper[p] for p in labels if p in upper}, **lower}, labels)


def _in_group(cell: Any, group: str, sheet: Sheet, is_title: bool) -> Label | None:
    own = known_label(cell, sheet.columns)
    if not group or not isinstance(cell, str):
        return own
    for text in () if is_title else (f"{cell} {group}", f"{group} {cell}"):
        joined = known_label(text, sheet.columns)
        if joined and joined.fit in ("name", "alias") and not (own and own.field == joined.field):
            return joined
    unit = bracketed_unit(group)
    if own and own.is_read and unit and not own.unit:
        in_carbon = (is_carbon(unit) or "/" in unit_words(unit)) and any(map(is_carbon, units_of(own.field)))
        if in_carbon or (unit_meant(unit, own.field) and not is_title):
            return in_unit(own, unit)
    return own


def _holds_no_figures(grid: Grid, row: int) -> bool:
    return all(
        isinstance(c, str) and not number_readings(c) and not date_readings(c) for c in grid.filled(row).values()
    )


def _with_units_row(header: Header, grid: Grid) -> Header:
    """Takes in a row of units below the names."""
    row = header.row + 1
    if not _holds_no_figures(grid, row):
        return header
    units = {place: cell.strip(" ()[]-–") for place, cell in grid.filled(row).items() if place in header.labels}
    labels = {place: header.labels[place] for place, unit in units.items() if unit}
    measured = {place: label for place, label in labels.items() if label.is_read and units_of(label.field)}
    only_dashes = bool(units) and not labels
    if not only_dashes and not any(is_unit(units[place]) for place in measured):
        return header
    return Header(
        row, header.cells, {**header.labels, **{p: in_unit(label, units[p]) for p, label in measured.items()}}
    )


def chosen_columns(
    sheet: Sheet, name: str, grid: Grid, header: Header, findings: Findings, foreign: Foreign | None
) -> dict[int, Label]:
    """The columns to read, by place. Reports doubles, wrong units and, given `foreign`, near misses."""
    chosen: dict[str, int] = {}
    known = sorted(header.labels.items(), key=lambda item: (item[1].rank, item[0]))
    for place, label in known:
        first = chosen.setdefault(label.field.key, place) if label.is_read else place
        if first == place or not _below(grid, header, place):
            continue
        rival, here = header.labels[first], a1(header.row, place)
        found = f"{shown(label.text)} and {shown(rival.text)} in {a1(header.row, first)} both name {label.field.name}"
        if not _below(grid, header, first):
            chosen[label.field.key] = place
        elif rival.fit == "name" and label.fit != "name":
            findings.tell("warning", "input-names", name, here, f"{found}; only {shown(rival.text)} was read.")
        else:
            findings.garble(name, here, f"{found}.", "Delete or rename one of them.")
    unread = {place: label for place, label in known if not label.is_read and label.field.key not in chosen}
    if foreign:
        unread |= _near_misses(sheet, name, grid, header, findings, foreign, chosen)
        _warn_of_unnamed(name, grid, header, findings)
    for place, label in sorted(unread.items()):
        _report(label, name, a1(header.row, place), _below(grid, header, place), label.field.key in chosen, findings)
    return {place: header.labels[place] for place in sorted(chosen.values())}


def _below(grid: Grid, header: Header, place: int) -> list[Any]:
    """The first few cells of a column that are not blank."""
    at = place - grid.left
    cells = (row[at] for row in islice(grid.rows, header.row + 1 - grid.top, None) if at < len(row) and row[at] != "")
    return list(islice((cell for cell in cells if not is_blank(cell)), 5))


def _warn_of_unnamed(name: str, grid: Grid, header: Header, findings: Findings) -> None:
    """Figures within the table whose header was lost; those beside it are the user's own."""
    for place in range(min(header.labels, default=0), max(header.labels, default=0)):
        if place not in header.cells and any(map(number_readings, _below(grid, header, place))):
            found = "This column has figures but no header, and was not read."
            findings.tell("warning", "input-names", name, a1(header.row, place), found, "Give it one.")


def _near_misses(
    sheet: Sheet, name: str, grid: Grid, header: Header, findings: Findings, foreign: Foreign, chosen: Mapping[str, int]
) -> dict[int, Label]:
    near = {}
    absent = [field for field in sheet.columns if field.key not in chosen]
    # Once a column is found, only a slip in its own name is worth a word.
    present = [replace(field, aliases=()) for field in sheet.columns if field.key in chosen]
    for place in sorted(header.cells.keys() - header.labels.keys()):
        cell, here = header.cells[place], a1(header.row, place)
        if not _below(grid, header, place):
            continue
        if isinstance(cell, CellError):
            try:
                reject_error(cell)
            except Unreadable as error:
                findings.tell("warning", "input-names", name, here, f"This column was not read. {error}")
        elif known_label(cell, foreign()):
            found = f"{shown(cell)} is a column of another methodology, and was not read."
            findings.tell("note", "input-not-used", name, here, found)
        elif labels := [label for fields in (absent, present) if (label := near_label(cell, fields))]:
            near[place] = min(labels, key=lambda label: label.rank)
    return near


def _report(label: Label, name: str, cell: str, below: Sequence[Any], is_present: bool, findings: Findings) -> None:
    """An error where the project would otherwise go without the column; else a warning."""
    field = label.field
    could_be = any(could_hold(field, cell) for cell in below)
    if not below or (label.fit == "alike" and (is_present or not could_be)):
        return
    needed = field.required or field.blank == "error" or field.key == "year"
    if is_present or (label.fit == "alike" and not needed) or (label.fit == "misspelt" and not could_be):
        findings.tell("warning", "input-names", name, cell, *label.complaint("column"))
    else:
        findings.garble(name, cell, *label.complaint("column"))
