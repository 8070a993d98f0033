"""Carbon that is released in a straight line over some years."""

import numpy as np
from numpy.typing import ArrayLike

from ifmxl.core.arrays import Floats

DAYS_A_YEAR = 365.25  # turns the days since a dated harvest into years


def share_left(age_years: ArrayLike, decay_years: float) -> Floats:
    """1 at age 0, falling evenly to 0 at `decay_years`. Before age 0 there is nothing yet."""
    age = np.asarray(age_years, dtype=float)
    return np.where(age < 0, 0.0, np.maximum(1 - age / decay_years, 0.0))


def decaying_stock(amounts: ArrayLike, entered_years: ArrayLike, at_years: ArrayLike, decay_years: float) -> Floats:
    """What is left at each of `at_years` of the amounts that entered the pool at `entered_years`."""
    ages = np.subtract.outer(np.asarray(at_years, dtype=float), np.asarray(entered_years, dtype=float))
    return np.asarray(share_left(ages, decay_years) @ np.asarray(amounts, dtype=float))
