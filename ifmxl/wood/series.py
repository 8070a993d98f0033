"""Harvests after the five steps, sorted into the rows that they fill."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ifmxl.wood.storage import Storage


@dataclass(frozen=True, eq=False)
class Series:
    """The harvests of one scenario (and stratum), and the rows that they fill."""

    sheet: str
    group: str  # as figures.groups gives it
    harvests: pd.DataFrame  # rows of Details.rows, with `time` (a year from 0, or a date) and `place`
    records: pd.Index  # the sheet's rows; a harvest's `place` indexes these: -1 if too early, their count if too late
    ends: np.ndarray  # the year or date of each of those rows
    is_mean: bool  # the one row holds the mean of all the baseline's years


@dataclass(frozen=True, eq=False)
class Details:
    rows: pd.DataFrame  # Harvests with its five steps; `storage` indexes `storages`
    storages: tuple[Storage, ...]
    series: tuple[Series, ...]
