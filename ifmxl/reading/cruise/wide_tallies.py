"""A tally sheet with a column for each diameter class or each species, and a count of trees in each cell."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from typing import Any

import numpy as np

from ifmxl.core.names import a1, squash
from ifmxl.core.problems import some_of
from ifmxl.files.grid import Grid, Unreadable, is_blank, shown
from ifmxl.inventory.biomass.species_names import match
from ifmxl.project.schema import Sheet
from ifmxl.reading.column_matching import first_cells
from ifmxl.reading.columns import Column, new_column
from ifmxl.reading.cruise.cells import class_size
from ifmxl.reading.findings import Findings
from ifmxl.reading.headers import Header
from ifmxl.reading.labels import Label
from ifmxl.reading.numbers import number_readings, parse_number
from ifmxl.reading.values import is_no_value

_FEWEST_CLASSES, _FEWEST_SPECIES = 3, 2
_CLASS_HEADER = re.compile(
    r'(?:dbh|d|x)?[\s_]*(?P<size>[<>≥=\s]*\d[\d.\s–-]*?\+?)\s*(?P<unit>in|cm|")?(?P<over>\s*\+)?', re.IGNORECASE
)
_SHORT_CODE = re.compile(r"[A-Z][A-Za-z]{1,2}")
_SUMS = {"total", "totals", "tot", "sum", "all", "totaltrees"}


@dataclass(frozen=True)
class Across:
    """The columns that hold the counts."""

    key: str  # of what their headers give: dbh or species
    values: Mapping[int, Any]  # by place
    unit: str = ""


def class_columns(header: Header, labels: Mapping[int, Label]) -> Across | None:
    """The columns headed by rising diameters, on a sheet with no DBH column."""
    if _keys(labels) & {"dbh", "girth"}:
        return None
    sizes, unit = {}, ""
    for place, cell in header.cells.items():
        found = _CLASS_HEADER.fullmatch(str(cell).strip())
        if found and place not in labels:
            try:
                sizes[place] = parse_number(class_size(found["size"]), ".")
            except Unreadable:
                continue
            unit = unit or (found["unit"] or "").lower().replace('"', "in")
    is_rising = all(smaller <= larger for smaller, larger in pairwise(sizes.values()))
    # Columns headed 1, 2, 3 or by years are something else.
    is_diameters = len(set(sizes.values())) >= _FEWEST_CLASSES and 5 < max(sizes.values()) < 400
    return Across("dbh", sizes, unit) if is_rising and is_diameters else None


def species_columns(grid: Grid, header: Header, labels: Mapping[int, Label]) -> Across | None:
    """Columns of counts side by side, some headed by species, on a sheet with a DBH but no species.

    All of them are taken, so that a name which is not known is asked about, and its trees are not lost.
    """
    if "dbh" not in _keys(labels) or _keys(labels) & {"species", "biomass", "volume", "tree"}:
        return None

    def is_tally(place: int) -> bool:
        is_free = place not in labels and squash(str(header.cells[place])) not in _SUMS
        return is_free and all(map(_is_count, first_cells(grid, header, place)))

    runs = [list(places) for are_tallies, places in groupby(sorted(header.cells), is_tally) if are_tallies]
    named = [run for run in runs if sum(_may_be_species(header.cells[place]) for place in run) >= _FEWEST_SPECIES]
    return Across("species", {place: header.cells[place] for run in named for place in run}) if named else None


def _keys(labels: Mapping[int, Label]) -> set[str]:
    return {label.field.key for label in labels.values()}


def _is_count(cell: Any) -> bool:
    return any(number >= 0 and float(number).is_integer() for number in number_readings(cell).values())


def _may_be_species(header: Any) -> bool:
    text = header.strip() if isinstance(header, str) else shown(header)
    found = match(text)
    return bool(found.code or found.others or _SHORT_CODE.fullmatch(text))


def one_row_a_cell(
    columns: Mapping[str, Column], across: Across, trees: Sheet, findings: Findings
) -> dict[str, Column]:
    """The sheet's columns with a record for each filled cell of the tally. A row with none keeps one, of no trees."""
    model = next(iter(columns.values()))
    records: list[int] = []
    values: list[Any] = []
    counts: list[float] = []
    for record, row in enumerate(model.rows.tolist()):
        tallied = [(value, n) for place, value in across.values.items() if (n := _count(model, row, place, findings))]
        for value, count in tallied or [(None, 0.0)]:
            records.append(record)
            values.append(value)
            counts.append(count)
    first = min(across.values)
    what = "diameter classes" if across.key == "dbh" else "species"
    listed = some_of(map(shown, across.values.values()), 30)
    found = f"The columns from here were read as {what} ({listed}), and their cells as counts of trees."
    if "count" in columns:
        found += " The row's own Count was not read."
    cure = "If one is something else, call it 'own' on Column map."
    findings.tell("warning", "input-class-tally", model.sheet, a1(int(model.rows[0]) - 1, first), found, cure)

    def made(key: str, cells: list[Any], unit: str, place: int) -> Column:
        column = new_column(
            np.array(cells, dtype=object),
            field=trees.column(key),
            unit=unit,
            sheet=model.sheet,
            grid=model.grid,
            place=place,
            top=0,
        )
        return replace(column, rows=model.rows[records], rewritten=np.ones(len(records), dtype=bool))

    spread = {key: column.take(np.array(records)) for key, column in columns.items()}
    if dbh := spread.get("dbh"):  # a class with no tally is no tree
        sizes = [dbh.cell(record) if count else None for record, count in enumerate(counts)]
        spread["dbh"] = made("dbh", sizes, dbh.unit, dbh.place)
    return spread | {
        across.key: made(across.key, values, across.unit, first),
        "count": made("count", counts, "", first + 1),
    }


def _count(model: Column, row: int, place: int, findings: Findings) -> float:
    cell = model.grid.at(row, place)
    try:
        return 0.0 if is_blank(cell) or is_no_value(cell) else parse_number(cell)
    except Unreadable as error:
        findings.refuse(model.sheet, a1(row, place), error.found, error.cure)
        return 0.0
