"""Arithmetic runs on plain arrays: on a few dozen rows, each pandas operation costs a hundred times more."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Marks = NDArray[np.bool_]  # which records something is true of
Columns = dict[str, NDArray[Any]]


def arrays(frame: pd.DataFrame) -> Columns:
    return {str(key): column.to_numpy() for key, column in frame.items()}


def extended(frame: pd.DataFrame, **columns: Any) -> pd.DataFrame:
    """`frame.assign` for arrays and scalars, building the new frame once rather than column by column."""
    return pd.DataFrame(arrays(frame) | columns, index=frame.index)


class SeriesRows:
    """The series within one sheet, whose rows may be interleaved. Each attribute has a value for every row."""

    def __init__(self, labels: Any) -> None:
        self.number = pd.factorize(np.asarray(labels))[0]
        rows = np.arange(len(self.number))
        self._order = np.argsort(self.number, kind="stable")
        in_order = self.number[self._order]
        self.first = self._order[np.searchsorted(in_order, self.number)]  # the row that begins its series
        self.is_first = self.first == rows
        self.is_last = self._order[np.searchsorted(in_order, self.number, side="right") - 1] == rows
        self.previous = rows.copy()  # the row before it in its series; a first row's is itself
        self.previous[self._order[1:]] = self._order[:-1]
        self.previous[self.is_first] = rows[self.is_first]

    def carried_down(self, values: NDArray[np.float64]) -> NDArray[np.float64]:
        """Each NaN replaced by the last figure above it in its series, if there is one."""
        starts = (~np.isnan(values) | self.is_first)[self._order]
        carried = np.empty_like(values)
        carried[self._order] = values[self._order][np.maximum.accumulate(np.arange(len(values)) * starts)]
        return carried
