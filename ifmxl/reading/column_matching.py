"""Which of a header's columns are read, and what is said of the rest."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

from ifmxl.core.names import a1
from ifmxl.core.problems import some_of
from ifmxl.files.grid import CellError, Grid, Unreadable, is_blank, reject_error, shown
from ifmxl.project.schema import Field, Sheet
from ifmxl.reading.findings import Findings
from ifmxl.reading.headers import Header
from ifmxl.reading.labels import Label, known_label, near_label
from ifmxl.reading.numbers import number_readings
from ifmxl.reading.values import could_hold, is_no_value

# Gives the columns that the other methodologies have on this sheet.
OtherFields = Callable[[], tuple[Field, ...]]


def chosen_columns(
    sheet: Sheet, name: str, grid: Grid, header: Header, findings: Findings, foreign: OtherFields | None
) -> dict[int, Label]:
    """The columns to read, by place. Reports doubles, wrong units and, given `foreign`, near misses."""
    chosen: dict[str, int] = {}
    header = _without_false_synonyms(header, grid)
    known = sorted(header.labels.items(), key=lambda item: (item[1].rank, item[0]))
    for place, label in known:
        first = chosen.setdefault(label.field.key, place) if label.is_read else place
        if first == place or not first_cells(grid, header, place):
            continue
        rival, here = header.labels[first], a1(header.row, place)
        found = f"{shown(label.text)} and {shown(rival.text)} in {a1(header.row, first)} both name {label.field.name}"
        if not first_cells(grid, header, first):
            chosen[label.field.key] = place
        elif rival.fit == "name" and label.fit != "name":
            findings.tell("warning", "input-names", name, here, f"{found}; only {shown(rival.text)} was read.")
        else:
            findings.refuse_layout(name, here, f"{found}.", "Delete or rename one of them.")
    unread = {place: label for place, label in known if not label.is_read and label.field.key not in chosen}
    if foreign:
        unread |= near_misses(sheet, name, grid, header, findings, foreign, chosen)
        warn_of_unnamed(name, grid, header, findings)
    for place, label in sorted(unread.items()):
        report_unread(
            label, name, a1(header.row, place), first_cells(grid, header, place), label.field.key in chosen, findings
        )
    labels = {place: header.labels[place] for place in sorted(chosen.values())}
    for place, label in labels.items():
        if label.fit == "synonym":
            _tell_of_synonym(label, name, place, grid, header, findings)
    if foreign and any(field.blank != "nothing" and field.key not in chosen for field in sheet.columns):
        others = header.cells.keys() - header.labels.keys() - unread.keys()
        _tell_of_own_figures(
            name, grid, header, [p for p in others if not known_label(header.cells[p], foreign())], findings
        )
    return labels


def _without_false_synonyms(header: Header, grid: Grid) -> Header:
    """Drops a synonym's label if the field is also there under its own name, or could not hold those cells."""
    named = {label.field.key for label in header.labels.values() if label.is_read and label.fit != "synonym"}

    def counts(place: int, label: Label) -> bool:
        fitting = (
            could_hold(label.field, cell) or isinstance(cell, CellError) for cell in first_cells(grid, header, place)
        )
        return label.field.key not in named and any(fitting)

    labels = {p: label for p, label in header.labels.items() if label.fit != "synonym" or counts(p, label)}
    return replace(header, labels=labels)


def _tell_of_synonym(label: Label, name: str, place: int, grid: Grid, header: Header, findings: Findings) -> None:
    """Notes how a synonym was read; refuses it if it may be only a part, as 'Standing dead' beside 'Lying dead'."""
    here, field = a1(header.row, place), label.field
    for other in header.cells.keys() - header.labels.keys() if field.blank in ("error", "zero") else ():
        if near_label(header.cells[other], (field,)) and any(map(number_readings, first_cells(grid, header, other))):
            found = f"{shown(label.text)} and {shown(header.cells[other])} may each be a part of {field.name}."
            findings.refuse_layout(name, here, found, f"Put the whole in one column, headed '{field.name}'.")
            return
    findings.tell("note", "input-synonym", name, here, f"{shown(label.text)} was read as {field.name}.")


def _tell_of_own_figures(name: str, grid: Grid, header: Header, places: Iterable[int], findings: Findings) -> None:
    """Names the unread columns of figures, since one may be a carbon pool that would otherwise count as 0."""
    named = [place for place in sorted(places) if isinstance(header.cells[place], str)]
    own = [shown(header.cells[place]) for place in named if any(map(number_readings, first_cells(grid, header, place)))]
    if own:
        findings.tell("note", "input-passed-over", name, "", f"Taken as your own, and not read: {some_of(own)}.")


def first_cells(grid: Grid, header: Header, place: int, most: int = 5) -> list[Any]:
    """The first few cells of a column that have a value."""
    at = place - grid.left
    cells = (row[at] for row in islice(grid.rows, header.row + 1 - grid.top, None) if at < len(row) and row[at] != "")
    return list(islice((cell for cell in cells if not is_blank(cell) and not is_no_value(cell)), most))


def warn_of_unnamed(name: str, grid: Grid, header: Header, findings: Findings) -> None:
    """Warns of a column of figures that has no header and lies between columns that are read."""
    for place in range(min(header.labels, default=0), max(header.labels, default=0)):
        if place not in header.cells and any(map(number_readings, first_cells(grid, header, place))):
            found = "This column has figures but no header, and was not read."
            findings.tell("warning", "input-names", name, a1(header.row, place), found, "Give it one.")


def near_misses(
    sheet: Sheet,
    name: str,
    grid: Grid,
    header: Header,
    findings: Findings,
    foreign: OtherFields,
    chosen: Mapping[str, int],
) -> dict[int, Label]:
    near = {}
    absent = [field for field in sheet.columns if field.key not in chosen]
    # Once a column is found, only a slip in its own name is worth a word.
    present = [replace(field, aliases=()) for field in sheet.columns if field.key in chosen]
    for place in sorted(header.cells.keys() - header.labels.keys()):
        cell, here = header.cells[place], a1(header.row, place)
        if not first_cells(grid, header, place):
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


def report_unread(
    label: Label, name: str, cell: str, below: Sequence[Any], is_needless: bool, findings: Findings, cure: str = ""
) -> None:
    """Reports a near miss: as an error if the project would otherwise go without the column, else a warning."""
    field, (found, usual_cure) = label.field, label.complaint("column")
    could_be = any(could_hold(field, cell) for cell in below)
    if not below or (label.fit == "alike" and (is_needless or not could_be)):
        return
    needed = field.required or field.blank == "error" or field.key == "year"
    if is_needless or (label.fit == "alike" and not needed) or (label.fit == "misspelt" and not could_be):
        findings.tell("warning", "input-names", name, cell, found, cure or usual_cure)
    else:
        findings.refuse_layout(name, cell, found, cure or usual_cure)
