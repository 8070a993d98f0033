"""Roots from a plot's above-ground biomass. These equations are for stands, never for single trees."""

from functools import cache

import numpy as np

from ifmxl.core.arrays import Floats
from ifmxl.factors import Factor, read_table


def roots_t_per_ha(equation: str, softwood_t_per_ha: Floats, hardwood_t_per_ha: Floats) -> Floats:
    """By 'Cairns general', 'Cairns temperate' or 'Li 2003', which has one equation for each type of wood."""
    if equation == "Li 2003":
        return _power("Li softwood", softwood_t_per_ha) + _power("Li hardwood", hardwood_t_per_ha)
    return _power(equation, softwood_t_per_ha + hardwood_t_per_ha)


def root_factors(equation: str) -> list[Factor]:
    unit = "roots = scale × above ground ^ exponent, t/ha"
    return [
        Factor(f"roots_{name.split()[1]}_{term}", f"Roots, {name}: {term}", value, unit, source)
        for name, (scale, exponent, source) in _equations().items()
        if name == equation or (equation == "Li 2003" and name.startswith("Li"))
        for term, value in (("scale", scale), ("exponent", exponent))
    ]


def _power(name: str, above_ground: Floats) -> Floats:
    scale, exponent, _ = _equations()[name]
    return scale * above_ground**exponent


@cache
def _equations() -> dict[str, tuple[float, float, str]]:
    return {
        name: (float(np.exp(ln_scale)) if np.isnan(scale) else scale, exponent, source)
        for name, ln_scale, exponent, scale, source in read_table("roots").to_numpy()
    }
