"""Project years, reporting periods and vintages. Both ends of a period count as days."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

Days = NDArray[np.datetime64]


def as_days(dates: Any) -> Days:
    return np.asarray(dates, dtype="datetime64[D]")


def calendar_year(dates: Any) -> NDArray[np.int64]:
    return as_days(dates).astype("datetime64[Y]").astype(np.int64) + 1970


def anniversary(start: Any, years: ArrayLike) -> Days:
    """As Excel's EDATE gives it: 29 February becomes the 28th."""
    day = as_days(start)
    month = day.astype("datetime64[M]")
    later = month + 12 * np.asarray(years, dtype=np.int64)
    return np.minimum(as_days(later) + (day - as_days(month)), as_days(later + 1) - 1)


def days_between(first: Any, last: Any) -> NDArray[np.int64]:
    """Days from `first` to `last`, both counted; 0 if `last` comes first."""
    return np.maximum((as_days(last) - as_days(first)).astype(np.int64) + 1, 0)


def project_year(start: Any, dates: Any) -> NDArray[np.int64]:
    """The project year, from 1, in which each date falls."""
    years = calendar_year(dates) - calendar_year(start)
    return years + (anniversary(start, years) <= as_days(dates))


def year_share(start: Any, dates: Any) -> NDArray[np.float64]:
    """The share of its project year's days that has passed by the end of each date."""
    year = project_year(start, dates)
    first_day = anniversary(start, year - 1)
    return days_between(first_day, dates) / days_between(first_day, anniversary(start, year) - 1)


def reporting_periods(monitoring_dates: Any) -> pd.DataFrame:
    """The periods, numbered from 1, that the dates after the first (the start date) bring to an end."""
    dates = as_days(monitoring_dates)
    start, ends = dates[0], dates[1:]
    starts = dates[:-1] + (np.arange(len(ends)) > 0)
    year, share = project_year(start, ends), year_share(start, ends)
    elapsed = year - 1 + share
    columns = {
        "start": starts,
        "end": ends,
        "days": days_between(starts, ends),
        "project_year": year,
        "year_share": share,
        "years_elapsed": elapsed,
        "length_years": np.diff(elapsed, prepend=0.0),
    }
    return pd.DataFrame(columns, index=pd.RangeIndex(1, len(dates), name="period"))


def vintage_days(start: Any, end: Any, year: ArrayLike) -> NDArray[np.int64]:
    """The days of a period that fall in a calendar year."""
    january = (np.asarray(year, dtype=np.int64) - 1970).astype("datetime64[Y]")
    return days_between(
        np.maximum(as_days(start), as_days(january)), np.minimum(as_days(end), as_days(january + 1) - 1)
    )
