"""The equations of ARB's 2011 forest protocol for improved forest management, each on its own."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ifmxl.core.arrays import Floats
from ifmxl.core.rounding import rate, tonnes

CO2_PER_CARBON = 3.664  # section A.3, step 6
FREE_ERROR = 0.05  # Table A.4: no deduction up to here
FORFEIT_ERROR = 0.20  # and all of the stock from here
TENTHS_OF_PERCENT = 1000
WOOD_PRODUCTS_SHARE = 0.8
SECONDARY_EFFECTS_RATE = 0.2
HIGH_STOCKING_SHARE = 0.8
LIKE_STOCKING = 0.2  # Eq. 6.7-6.8: lands whose stocks differ by no more than this count as alike

_SIZES = {"pole": 2, "small sawlog": 4, "large sawlog": 8, "very large": 16}
_COVERS = {"under 33%": 1, "33-66%": 2, "over 66%": 3}
# Table 6.2. Each size's rating doubles and trebles with canopy cover.
CARBON_RATINGS: dict[str, float] = {
    "brush": 0,
    "regeneration": 0.5,
    **{f"{size} {cover}": rating * times for size, rating in _SIZES.items() for cover, times in _COVERS.items()},
}


def rounded_error(sampling_error: ArrayLike) -> Floats:
    """To 0.1%, halves up. 0.0725 is stored just under its half, so that noise is rounded off first."""
    return np.floor(np.round(np.multiply(sampling_error, TENTHS_OF_PERCENT), 9) + 0.5) / TENTHS_OF_PERCENT


def confidence_deduction(sampling_error: ArrayLike) -> Floats:
    """The share of the stock that is set aside, from the 90% sampling error (Table A.4). NaN stays NaN."""
    error = rounded_error(sampling_error)
    return np.where(error >= FORFEIT_ERROR, 1.0, np.maximum(rate(error - FREE_ERROR), 0))


def below_baseline_to_date(actual_tco2e: ArrayLike, baseline_tco2e: ArrayLike) -> NDArray[np.bool_]:
    """For each period, whether less has been cut so far, that period included, than in the baseline."""
    return tonnes(np.cumsum(actual_tco2e) - np.cumsum(baseline_tco2e)) < 0


def secondary_effects(actual_tco2e: ArrayLike, baseline_tco2e: ArrayLike, positive: bool = False) -> Floats:
    """Of each period's harvests: 20% of the shortfall, while less has been cut to date (Eq. 6.10, reconstructed)."""
    effects = SECONDARY_EFFECTS_RATE * np.subtract(actual_tco2e, baseline_tco2e)
    behind = below_baseline_to_date(actual_tco2e, baseline_tco2e)
    return np.where(behind, effects if positive else np.minimum(effects, 0), 0.0)


def net_change(stock_tco2e: ArrayLike, wood_tco2e: ArrayLike) -> Floats:
    """One side of Eq. 6.1 (reconstructed), by period. The first period counts its whole stock."""
    return np.diff(np.asarray(stock_tco2e, float), prepend=0.0) + np.multiply(WOOD_PRODUCTS_SHARE, wood_tco2e)


def reversal_risk(risks: ArrayLike) -> float:
    """1 - the product of (1 - each risk) (Appendix D, reconstructed)."""
    return float(1 - np.prod(np.subtract(1, risks)))


def area_weighted(values: ArrayLike, areas: ArrayLike) -> float:
    """Common practice (Appendix F, step 5), and each half of Eq. 6.9."""
    return float(np.sum(np.multiply(values, areas)) / np.sum(areas))


def high_stocking_reference(past_stocks: ArrayLike) -> float:
    """80% of the highest above-ground live stocks of the ten years before the start (Eq. 6.6)."""
    return float(HIGH_STOCKING_SHARE * np.max(past_stocks))


def stratified_weighting_factor(ratings: ArrayLike, project_areas: ArrayLike, outside_areas: ArrayLike) -> float:
    """The mean carbon rating outside the project over that inside (Eq. 6.9, corrected)."""
    return area_weighted(ratings, outside_areas) / area_weighted(ratings, project_areas)


def weighted_stocks(initial: float, project_area: float, outside: float, outside_area: float) -> float:
    """Stocks an acre over the whole management unit (Eq. 6.7; Eq. 6.8 with `outside` = factor x `initial`)."""
    if tonnes(abs(initial - outside) - LIKE_STOCKING * initial) <= 0:
        return initial
    return area_weighted((initial, outside), (project_area, outside_area))


def above_common_practice(initial: float, common_practice: float) -> bool:
    """Stocks that equal common practice are not above it, so Eq. 6.6 applies to them."""
    return bool(tonnes(initial - common_practice) > 0)


def minimum_baseline(initial: float, common_practice: float, high_stocking: float, weighted: float) -> float:
    """The minimum baseline level (Eq. 6.5-6.6). All are above-ground live stocks an acre."""
    if above_common_practice(initial, common_practice):
        return common_practice
    return max(high_stocking, initial, min(common_practice, weighted))
