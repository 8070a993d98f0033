"""What a submission says of itself. Tables are found by their headers, so that any version's can be read."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from ifmxl.core.names import a1
from ifmxl.core.problems import LEVELS, Check
from ifmxl.files.grid import Grid
from ifmxl.layout.model import serial
from ifmxl.reports.summary import DRAFT
from ifmxl.worksheets.review import FROM_READING

SUMMARY, CHECKS = "Summary", "Checks"
_VERSION = re.compile(r"ifmxl (\d[\w.+-]*\w)")


@dataclass(frozen=True)
class Stated:
    """One cell of a table."""

    value: Any
    cell: str

    @property
    def number(self) -> float | None:
        return float(self.value) if type(self.value) in (int, float) else None


def comparable(value: Any) -> Any:
    """A cell's content with a date as Excel's day number, and None for a blank."""
    if isinstance(value, datetime):
        return (value - datetime(1899, 12, 30)).total_seconds() / 86_400
    if isinstance(value, date):
        return serial(value)
    return None if value == "" else value


def table(grid: Grid, headers: Sequence[str]) -> Iterator[dict[str, Stated]]:
    """The rows of the first table that has these headers, down to the first row that is blank under the first one."""
    for top in range(len(grid.rows)):
        places = {cell: column for column, cell in grid.filled(top).items() if isinstance(cell, str)}
        if places.keys() >= set(headers):
            for row in range(top + 1, len(grid.rows)):
                if places[headers[0]] not in grid.filled(row):
                    break
                yield {header: Stated(grid.at(row, places[header]), a1(row, places[header])) for header in headers}
            return


def version(summary: Grid) -> str | None:
    """Of the ifmxl that wrote it."""
    for row in range(len(summary.rows)):
        label, text, *_ = [*summary.filled(row).values(), None, None]
        if label == "Calculated by" and (found := _VERSION.match(str(text))):
            return found[1]
    return None


def is_draft(summary: Grid) -> bool:
    return any(str(cell).startswith(DRAFT) for row in summary.rows for cell in row)


def periods(summary: Grid) -> list[dict[str, Stated]]:
    """The Summary's credits by period, without the row of sums."""
    rows = table(summary, ("Period", "Result", "Reversal", "Total", "Buffer", "Net"))
    return [row for row in rows if row["Period"].number is not None]


def reading_findings(checks: Grid) -> tuple[Check, ...]:
    """What ifmxl found on reading the developer's own file, which the submission's clean copy cannot show again."""
    return tuple(
        Check(str(row["Check"].value), row["Level"].value, str(row["Finding"].value))
        for row in table(checks, ("Level", "Finding", "Where", "Check"))
        if row["Where"].value == FROM_READING and row["Level"].value in LEVELS
    )
