"""Market leakage under the ACR methodologies, by how far the project lowers wood products."""

import numpy as np
from numpy.typing import ArrayLike

from ifmxl.core.arrays import Floats
from ifmxl.core.rounding import rate
from ifmxl.factors import Factor

# Pairs of (least fall in wood products, leakage rate). A fall below the first tier has no leakage.
Tiers = tuple[tuple[float, float], ...]
IFM_TIERS: Tiers = ((0.05, 0.1), (0.25, 0.4))
NIPF_TIERS: Tiers = ((0.05, 0.2),)


def wood_products_fall(project_tco2e: ArrayLike, baseline_tco2e: ArrayLike) -> Floats:
    """The share by which the project's wood products lie below the baseline's; 0 if that has none."""
    baseline = np.asarray(baseline_tco2e, dtype=float)
    has_wood = baseline > 0
    return np.where(has_wood, (baseline - np.asarray(project_tco2e)) / np.where(has_wood, baseline, 1.0), 0.0)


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
