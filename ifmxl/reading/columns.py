"""The raw cells of one column or setting, kept as their distinct values so that each is parsed once."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ifmxl.core.limits import MOST_ALIKE
from ifmxl.core.names import a1
from ifmxl.core.problems import repeated, some_of
from ifmxl.files.grid import Grid, is_blank, shown
from ifmxl.project.schema import Field
from ifmxl.reading.findings import Findings

Mask = NDArray[np.bool_]
_MOST_SORTED, _MOST_KINDS = 50, 8  # past either, a column's faults are not told apart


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
    rewritten: Mask | None = None  # records whose value is not their own cell's, as below a merged cell
    advice: str = ""  # added to the cure of each cell that is refused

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
        return self if kept.all() else self.take(np.flatnonzero(kept))

    def take(self, records: NDArray[np.intp]) -> "Column":
        codes, used = pd.factorize(self.codes[records])
        rewritten = None if self.rewritten is None else self.rewritten[records]
        distinct = [self.distinct[n] for n in used]
        return replace(self, rows=self.rows[records], distinct=distinct, codes=codes, rewritten=rewritten)

    def refuse(self, where: Mask, complaint: Callable[[int], tuple[str, str]], findings: Findings) -> None:
        """Refuses the marked records. `complaint` gives a fault and its cure; many with one cure are one problem."""
        records = np.flatnonzero(where).tolist()
        by_cure: dict[str, list[int]] = defaultdict(list)
        for record in records[:_MOST_SORTED]:
            by_cure[complaint(record)[1]].append(record)
        is_sorted = len(records) <= _MOST_SORTED and len(by_cure) <= _MOST_KINDS
        for group in by_cure.values() if is_sorted else [records]:
            if len(group) <= MOST_ALIKE:
                for record in group:
                    found, cure = complaint(record)
                    findings.refuse(self.sheet, self.address(record), found, cure + self.advice)
                continue
            found, cure = complaint(group[0])
            others = pd.unique(self.codes[group])[1:]
            if len(others):
                found += f" Others hold {some_of([shown(self.distinct[code]) for code in others], 8)}."
            cells = [self.address(record) for record in group]
            findings.problems.append(repeated(self.sheet, cells, found, cure + self.advice))


def new_column(cells: NDArray[Any], *, field: Field, unit: str, sheet: str, grid: Grid, place: int, top: int) -> Column:
    """From an object array of the cells in rows `top`, `top` + 1, ..."""
    codes, found = pd.factorize(cells)
    distinct = [*found.tolist(), None]
    codes[codes < 0] = len(found)  # None and NaN
    rows = np.arange(top, top + len(cells))
    return Column(
        field=field, unit=unit, sheet=sheet, grid=grid, place=place, rows=rows, distinct=distinct, codes=codes
    )
