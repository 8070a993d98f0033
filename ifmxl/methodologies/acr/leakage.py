"""Market leakage under the ACR methodologies, by how far the project lowers wood products."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ifmxl.core.arrays import Floats
from ifmxl.core.rounding import rate
from ifmxl.factors import Factor

# Pairs of (least fall in wood products, leakage rate). A fall below the first tier has no leakage.
Tiers = tuple[tuple[float, float], ...]
IFM_TIERS: Tiers = ((0.05, 0.1), (0.25, 0.4))
NIPF_TIERS: Tiers = ((0.05, 0.2),)


def wood_products_fall(project_tco2e: ArrayLike, baseline_tco2e: ArrayLike, baseline_cuts: ArrayLike = False) -> Floats:
    """The share by which the project's wood products lie below the baseline's.

    Where the baseline has none, the fall is 0 if it cuts nothing, and unknown (NaN) if it cuts.
    """
    baseline = np.asarray(baseline_tco2e, dtype=float)
    has_wood = baseline > 0
    fall = (baseline - np.asarray(project_tco2e)) / np.where(has_wood, baseline, 1.0)
    return np.where(has_wood, fall, np.where(baseline_cuts, np.nan, 0.0))


def produced_fall(projection: pd.DataFrame, baseline: pd.DataFrame) -> float:
    """The fall in Harvested over years 1-20, or NaN unless both sides give it for their wood products."""
    baseline_has_it = baseline["harvested"].sum() > 0 and baseline["wood"].sum() > 0
    projection_has_it = projection["harvested"].sum() > 0 or projection["wood"].sum() == 0
    if not (baseline_has_it and projection_has_it):
        return np.nan
    return float(wood_products_fall(projection["harvested"].sum(), baseline["harvested"].sum()))


def market_leakage(fall: ArrayLike, tiers: Tiers) -> Floats:
    """US Eq. 15-17; Canada Eq. 18-20; NIPF Eq. 18-19. An unknown fall (NaN) takes the top rate."""
    falls, rates = zip(*tiers, strict=True)
    return np.array([0.0, *rates])[np.searchsorted(falls, rate(fall), side="right")]


def tier_factors(tiers: Tiers, source: str) -> tuple[Factor, ...]:
    return tuple(
        factor
        for n, (fall, leakage) in enumerate(tiers, 1)
        for factor in (
            Factor(f"fall_{n}", f"Leakage tier {n}: fall in wood products", fall, "fraction", source),
            Factor(f"leakage_{n}", f"Leakage tier {n}: rate", leakage, "fraction", source),
        )
    )
