"""Lying dead wood by the line-intersect method."""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ifmxl.core.arrays import Floats
from ifmxl.factors import read_table

SMALLEST_CM = 10
USUAL_TRANSECT_M = 100  # two 50 m lines


def is_counted(diameters_cm: ArrayLike) -> NDArray[np.bool_]:
    return np.round(np.asarray(diameters_cm, dtype=float), 9) >= SMALLEST_CM


def piece_volumes_m3_per_ha(diameters_cm: ArrayLike, transect_m: ArrayLike) -> Floats:
    """Each piece's term of pi^2 sum(D^2) / (8 L) (Van Wagner 1968; ACR NIPF 1.0, Eq. 11); 0 under 10 cm."""
    return np.pi**2 * np.square(diameters_cm) * is_counted(diameters_cm) / np.multiply(8, transect_m)


def lying_volume_m3_per_ha(diameters_cm: ArrayLike, transect_m: float) -> float:
    return float(piece_volumes_m3_per_ha(diameters_cm, transect_m).sum())


@cache
def density_ratios() -> dict[tuple[str, str], float]:
    """The share of sound wood's density that remains, by wood type and density class."""
    return read_table("lying_dead").set_index(["wood_type", "density_class"])["density_ratio"].to_dict()
