"""Monitoring after the crediting period: to the end of the 40-year term, gains earn nothing and losses still count."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ifmxl.core import calendar
from ifmxl.core.arrays import Floats

TERM_YEARS = 40


def credited_days(start: Any, end: Any, last_day: Any) -> NDArray[np.int64]:
    """The days of each period up to `last_day`, the last of the crediting period."""
    return calendar.days_between(start, np.minimum(calendar.as_days(end), calendar.as_days(last_day)))


def counted_change(change_tco2e: ArrayLike, credited_share: ArrayLike) -> Floats:
    """A gain counts by the share of its period's days that is credited. A loss counts in full."""
    return np.minimum(change_tco2e, np.multiply(change_tco2e, credited_share))
