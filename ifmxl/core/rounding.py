"""Comparisons that floating point cannot flip. Worksheets round to the same places."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

RATE_PLACES = 12
TONNE_PLACES = 6  # a gram


def rate(value: ArrayLike) -> NDArray[np.float64]:
    """A fraction, ready to compare with a threshold: 1 - 0.95 is exactly 5%."""
    return np.round(np.asarray(value, dtype=float), RATE_PLACES)


def tonnes(value: ArrayLike) -> NDArray[np.float64]:
    """A mass or a difference of masses, ready to compare or to round to whole credits."""
    return np.round(np.asarray(value, dtype=float), TONNE_PLACES)
