"""The raw cells of one column or setting, kept as their distinct values so that each is parsed once."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ifmxl.core.limits import MOST_ALIKE
from ifmxl.core.names import a1
from ifmxl.files.grid import Grid, is_blank
from ifmxl.project.schema import Field
from ifmxl.reading.findings import Findings

Mask = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Column:
    field: Field
    unit: str  # as its label names it, or ''
    sheet: str
    grid: Grid
    place: int
    rows: NDArray[np.intp]  # of each record, in the sheet
    distinct: Sequence[Any]  # a blank may be None or spaces
    codes: NDArray[np.intp]  # each record's index in `distinct`
    merged: Mask | None = None  # records that take their value from a merged cell above

    def __len__(self) -> int:
        return len(self.rows)

    def cell(self, record: int) -> Any:
        return self.distinct[self.codes[record]]

    def address(self, record: int) -> str:
        return a1(int(self.rows[record]), self.place)

    def where(self, test: Callable[[Any], object]) -> Mask:
        """The records whose cell passes the test."""
        return np.array([bool(test(cell)) for cell in self.distinct], dtype=bool)[self.codes]

    @cached_property
    def blank(self) -> Mask:
        return self.where(is_blank)

    def texts(self) -> list[str]:
        return [cell for cell in self.distinct if isinstance(cell, str)]

    def only(self, kept: Mask) -> "Column":
        if kept.all():
            return self
        codes, used = pd.factorize(self.codes[kept])
        merged = None if self.merged is None else self.merged[kept]
        return replace(
            self, rows=self.rows[kept], distinct=[self.distinct[n] for n in used], codes=codes, merged=merged
        )

    def refuse(self, where: Mask, complaint: Callable[[int], tuple[str, str]], findings: Findings) -> None:
        """Refuses the marked records. `complaint` gives a record's fault and cure; past a few, the rest are counted."""
        records = np.flatnonzero(where)
        for count, record in enumerate(records[: MOST_ALIKE + 1].tolist()):
            found, cure = complaint(record)
            if count == MOST_ALIKE and len(records) > count + 1:
                found = f"{len(records) - count:,} more in this column, from here on: {found}"
            findings.refuse(self.sheet, self.address(record), found, cure)


def new_column(cells: NDArray[Any], *, field: Field, unit: str, sheet: str, grid: Grid, place: int, top: int) -> Column:
    """From an object array of the cells in rows `top`, `top` + 1, ..."""
    codes, found = pd.factorize(cells)
    distinct = [*found.tolist(), None]
    codes[codes < 0] = len(found)  # None and NaN
    rows = np.arange(top, top + len(cells))
    return Column(
        field=field, unit=unit, sheet=sheet, grid=grid, place=place, rows=rows, distinct=distinct, codes=codes
    )
