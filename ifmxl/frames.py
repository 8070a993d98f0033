"""Arithmetic runs on plain arrays: on a few dozen rows, each pandas operation costs a hundred times more."""

from typing import Any

import pandas as pd
from numpy.typing import NDArray

Columns = dict[str, NDArray[Any]]


def arrays(frame: pd.DataFrame) -> Columns:
    return {str(key): column.to_numpy() for key, column in frame.items()}


def extended(frame: pd.DataFrame, **columns: Any) -> pd.DataFrame:
    """`frame.assign` for arrays and scalars, building the new frame once rather than column by column."""
    return pd.DataFrame(arrays(frame) | columns, index=frame.index)
