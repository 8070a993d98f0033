"""Which rows below a header are records, and which are empty, totals or notes."""

import re
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from ifmxl.core.limits import MOST_STRAYS, STRAY_ROW_GAP
from ifmxl.core.names import a1
from ifmxl.core.problems import some_of
from ifmxl.files.grid import is_blank
from ifmxl.project.schema import TEXT_KINDS, Sheet
from ifmxl.reading.columns import Column, Mask
from ifmxl.reading.findings import Findings
from ifmxl.reading.numbers import number_readings

_TOTAL = r"[\s*(\[]*(grand |sub-? ?|sous-)?(totals?|totaux|sum|somme)"
_ONLY_TOTAL = re.compile(rf"{_TOTAL}( g[ée]n[ée]ral| ?\(.*\))?\W*$", re.IGNORECASE)
_SUMMARY = re.compile(rf"({_TOTAL}|.*\btotals?|\W*(average|avg|mean|moyenne))\b|\W*all\W*$", re.IGNORECASE)
_MAY_BE_TOTAL = re.compile(rf"({_TOTAL}|.*\btotals?|\W*all (strata|sites))\b", re.IGNORECASE)
_NOTE = re.compile(r"\s*(\*|# |(notes?|sources?|n\.?b\.?|remarques?|comments?) ?(:|$))", re.IGNORECASE)
_CAPTION = re.compile(r".*(: *| by *| par *)$|\s*(notes?|sources?)\s*$", re.IGNORECASE)
_WORD = re.compile(r"[^\W\d_]{2,}")
_SPLIT_NUMBER = re.compile(r",(\d{1,3},\d{3}(\.\d+)?|0,\d{2,}),")
_PLOT_GROUPS = ("stratum", "stand", "tract", "species")
_MOST_LOOKED_AT = 1000  # rows with no key, in search of a total's label


def find_records(sheet: Sheet, columns: Sequence[Column], findings: Findings) -> Mask:
    """`columns` run from left to right, each from the header to the sheet's last row."""
    filled = np.sum([~column.blank for column in columns], axis=0)
    kept = filled > 0
    first = columns[0]
    # The columns that say what a record is of; with one of them blank, a row could only be refused.
    keys = [column for column in columns if _is_key(column, sheet)]

    def pass_over(records: Sequence[int], what: str) -> None:
        if len(records):
            kept[records] = False
            rows = some_of(first.rows[records] + 1)
            found = f"Row{'s' if len(records) > 1 else ''} {rows} passed over as {what}."
            findings.tell("note", "input-passed-over", first.sheet, "", found)

    strays = _far_below(kept, filled)
    kept[strays] = False
    places = [(int(c.rows[n]), c.place) for n in strays for c in columns if not is_blank(c.cell(n))]
    places += [place for place in first.grid.strays if place[1] in {column.place for column in columns}]
    if places:
        found = f"Passed over {some_of(a1(*place) for place in places)}, far below the table."
        findings.tell(
            "warning", "input-passed-over", first.sheet, "", found, "Delete it, or move it up into the table."
        )
    pass_over(_repeated_headers(columns), "the header again")
    pass_over(_footnotes(columns, kept, filled), "a note below the table")
    pass_over(_totals(columns, keys, kept), "totals")
    return kept


def _far_below(kept: Mask, filled: Any) -> list[int]:
    """Lone cells after a long gap. A row with more in it is a record, wherever it is."""
    records = np.flatnonzero(kept)
    for gap in np.flatnonzero(np.diff(records, prepend=0) > STRAY_ROW_GAP):
        if len(records) - gap <= MOST_STRAYS and (filled[records[gap:]] == 1).all():
            return records[gap:].tolist()
    return []


def _repeated_headers(columns: Sequence[Column]) -> list[int]:
    """The records that repeat the header, as when tables are pasted one below another."""
    if len(columns) < 2 or not len(columns[0]):
        return []
    same = np.ones(len(columns[0]), dtype=bool)
    for column in columns:
        header = column.grid.at(int(column.rows[0]) - 1, column.place)
        if header not in column.distinct:
            return []
        same &= column.codes == column.distinct.index(header)
    return np.flatnonzero(same).tolist()


def _footnotes(columns: Sequence[Column], kept: Mask, filled: Any) -> list[int]:
    """The last rows, where each holds only words in one cell, or a caption such as 'Source:' and its text."""
    tail: list[tuple[int, Column]] = []
    records = np.flatnonzero(kept)
    for record in records[:0:-1][:MOST_STRAYS].tolist():
        column = next(column for column in columns if not is_blank(column.cell(record)))
        cell = column.cell(record)
        if not isinstance(cell, str) or filled[record] > (2 if _matches(_CAPTION, cell) else 1):
            break
        tail.append((record, column))
    notes: list[int] = []
    for record, column in tail:
        cell = column.cell(record)
        words = len(_WORD.findall(cell))
        apart = not kept[records[-len(tail) - 1] : record].all()
        if _matches(_CAPTION, cell):
            has_figure = any(number_readings(each.cell(record)) for each in columns)
            is_note = not has_figure or (apart and column.field.kind not in TEXT_KINDS)
        elif column.field.kind in TEXT_KINDS:
            is_note = apart and words >= 3
        else:
            is_note = words >= 3 or (apart and words >= 1 and not re.search(r"[\d#]", cell))
        if not (is_note or (filled[record] == 1 and _NOTE.match(cell))):
            break
        notes.insert(0, record)
    return notes


def _is_key(column: Column, sheet: Sheet) -> bool:
    if column.field.key == "year" and "year" in sheet.unique:
        return True
    return column.field.required and not _is_figure(column)


def _is_figure(column: Column) -> bool:
    return column.field.kind not in (*TEXT_KINDS, "date") and column.field.key != "year"


def _totals(columns: Sequence[Column], keys: Sequence[Column], kept: Mask) -> list[int]:
    if not kept.any():
        return []
    totals = np.zeros(len(kept), dtype=bool)
    for column in keys or columns[:1]:
        # A stratum may well be called 'Average site', and a prescription 'Total removal'; a year or a plot may not.
        pattern = _ONLY_TOTAL if column.field.kind in TEXT_KINDS and column.field.key != "plot" else _SUMMARY
        totals |= kept & column.where(partial(_matches, pattern))
    if any(key.field.key == "plot" for key in keys):  # a cruise's row of sums may have a figure for its Plot
        for column in (column for column in columns if column.field.key in _PLOT_GROUPS):
            totals |= kept & column.where(partial(_matches, _ONLY_TOTAL))
    keyless = kept & np.any([column.blank for column in keys], axis=0)
    for record in np.flatnonzero(keyless)[-_MOST_LOOKED_AT:].tolist():
        cells = list(columns[0].grid.filled(int(columns[0].rows[record])).values())
        totals[record] |= _matches(_SUMMARY, cells[0] if cells else None) or any(
            _matches(_ONLY_TOTAL, c) for c in cells
        )
    last = int(np.flatnonzero(kept)[-1])
    labels = [column.cell(last) for column in columns if not _is_figure(column) and not column.blank[last]]
    if not totals[last] and (keyless[last] or labels) and all(_matches(_MAY_BE_TOTAL, label) for label in labels):
        totals[last] = _adds_up(columns, kept & ~totals, last, least_terms=1 if labels else 2)
    return np.flatnonzero(totals).tolist()


def _matches(pattern: re.Pattern[str], cell: Any) -> bool:
    return isinstance(cell, str) and pattern.match(cell[:100]) is not None


def _adds_up(columns: Sequence[Column], kept: Mask, last: int, least_terms: int) -> bool:
    """Whether each figure of the last row is the sum of those above it."""
    terms = 0
    for column in columns:
        if _is_figure(column) and not column.blank[last]:
            readings = [number_readings(cell) for cell in column.distinct]
            marks = readings[column.codes[last]]
            by_mark = (np.array([each.get(mark, 0) for each in readings])[column.codes[kept]] for mark in marks)
            sums = [figures[:-1] for figures in by_mark if np.isclose(figures[:-1].sum(), figures[-1], rtol=1e-4)]
            if not sums:
                return False
            terms = max(terms, int(np.count_nonzero(sums[0])))
    return terms >= least_terms


def check_field_counts(columns: Sequence[Column], header_row: int, findings: Findings) -> None:
    """Refuses CSV lines in which an unquoted 1,234 has pushed the later figures into the wrong columns."""
    first = columns[0]
    grid, rows = first.grid, first.rows
    if not grid.delimiter or not len(rows):
        return
    width = len(grid.rows[header_row])
    counts = np.fromiter(map(len, grid.rows), int, len(grid.rows))[rows]
    if len(rows) > 2 and counts[-1] < width <= counts[:-1].min() and counts[-1] <= columns[-1].place:
        found = "The last line is shorter than all the others."
        findings.tell(
            "warning", "input-cut-short", first.sheet, first.address(-1), found, "Check that the file is whole."
        )
    if grid.delimiter != "," or counts.max() <= width:
        return
    uneven = counts.min() != counts.max()

    def is_split(row: int) -> bool:
        cells = grid.rows[row]
        if not all(map(is_blank, cells[width:])):
            return bool(number_readings(cells[width]))
        return uneven and _SPLIT_NUMBER.search(",".join(cells)) is not None  # only a blank was pushed off the end

    split = counts > width
    split[split] = [is_split(row) for row in rows[split].tolist()]
    cure = "A comma within a number splits it: remove it, or put the number in quotes."
    first.refuse(split, lambda n: (f"The line has {counts[n]} fields, but the header has {width}.", cure), findings)
    if split.any():
        findings.misread_sheets.add(first.sheet)
