"""A tally sheet with a column for each diameter class, and a count of trees in each cell."""

import re
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ifmxl.core.names import a1
from ifmxl.files.grid import Unreadable, is_blank
from ifmxl.project.schema import Sheet
from ifmxl.reading.columns import Column, new_column
from ifmxl.reading.cruise.cells import class_middle
from ifmxl.reading.findings import Findings
from ifmxl.reading.headers import Header
from ifmxl.reading.labels import Label
from ifmxl.reading.numbers import parse_number
from ifmxl.reading.values import is_no_value

_FEWEST_CLASSES = 3
_CLASS_HEADER = re.compile(r'(?:dbh|d|x)?[\s_]*(?P<size>\d[\d.\s–-]*?)\s*(?P<unit>in|cm|")?', re.IGNORECASE)

Classes = Mapping[int, tuple[float, str]]  # by place: the diameter, and its unit if the header has one


def class_columns(header: Header, labels: Mapping[int, Label]) -> Classes:
    """The columns headed by rising diameters, on a sheet with no DBH column."""
    if any(label.field.key in ("dbh", "girth") for label in labels.values()):
        return {}
    classes = {}
    for place, cell in header.cells.items():
        found = _CLASS_HEADER.fullmatch(str(cell).strip())
        if found and place not in labels:
            try:
                diameter = parse_number(class_middle(found["size"]), ".")
            except Unreadable:
                continue
            classes[place] = (diameter, (found["unit"] or "").lower().replace('"', "in"))
    sizes = [size for size, _ in classes.values()]
    is_rising = all(smaller < larger for smaller, larger in pairwise(sizes))
    # Columns headed 1, 2, 3 or by years are something else.
    is_diameters = len(sizes) >= _FEWEST_CLASSES and 5 < sizes[-1] < 400
    return classes if is_rising and is_diameters else {}


def one_row_a_class(
    columns: Mapping[str, Column], classes: Classes, trees: Sheet, findings: Findings
) -> dict[str, Column]:
    """The sheet's columns with a record for each filled cell of the classes. A row with none keeps one, of no trees."""
    model = next(iter(columns.values()))
    records: list[int] = []
    diameters: list[float | None] = []
    counts: list[float] = []
    for record, row in enumerate(model.rows.tolist()):
        tallied: list[tuple[float | None, float]] = [
            (size, n) for place, (size, _) in classes.items() if (n := _count(model, row, place, findings))
        ]
        for diameter, count in tallied or [(None, 0.0)]:
            records.append(record)
            diameters.append(diameter)
            counts.append(count)
    first = min(classes)
    found = f"The {len(classes)} columns from here were read as diameter classes, and their cells as counts of trees."
    if "count" in columns:
        found += " The row's own Count was not read."
    findings.tell("warning", "input-class-tally", model.sheet, a1(int(model.rows[0]) - 1, first), found)

    def made(key: str, values: list[float] | list[float | None], unit: str, place: int) -> Column:
        cells = np.array(values, dtype=object)
        column = new_column(
            cells, field=trees.column(key), unit=unit, sheet=model.sheet, grid=model.grid, place=place, top=0
        )
        return replace(column, rows=model.rows[records], rewritten=np.ones(len(records), dtype=bool))

    unit = next((unit for _, unit in classes.values() if unit), "")
    spread = {key: column.take(np.array(records)) for key, column in columns.items()}
    return spread | {"dbh": made("dbh", diameters, unit, first), "count": made("count", counts, "", first + 1)}


def _count(model: Column, row: int, place: int, findings: Findings) -> float:
    cell = model.grid.at(row, place)
    try:
        return 0.0 if is_blank(cell) or is_no_value(cell) else parse_number(cell)
    except Unreadable as error:
        findings.refuse(model.sheet, a1(row, place), error.found, error.cure)
        return 0.0
