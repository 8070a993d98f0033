"""The measurements by which each tree is weighed: those of Trees, with blank heights fitted."""

from dataclasses import dataclass, replace

import numpy as np

from ifmxl.core.arrays import Floats, Ints, Marks
from ifmxl.inventory.biomass.methods import Method
from ifmxl.inventory.biomass.species import SpeciesColumn
from ifmxl.inventory.biomass.stems import SAPLING_BELOW_IN, Stems
from ifmxl.inventory.heights import Heights, fit_heights
from ifmxl.inventory.sheets import LIKE_FOR_LIKE, UNEVEN_MEASUREMENTS
from ifmxl.project.model import Project

UNEVEN_BY = 0.25  # the gap between two cruises' shares of measured trees


@dataclass(frozen=True, eq=False)
class Measurements:
    stems: Stems
    heights: Heights
    uneven: dict[str, Floats]  # for each column that the cruises filled unevenly, the share that each filled


def complete(
    project: Project,
    method: Method,
    species: SpeciesColumn,
    stems: Stems,
    *,
    cruise: Ints,
    usable: Marks,
    dead: Marks,
    broken: Marks,
) -> Measurements:
    """`stems` are as typed. Only whole, live trees are fitted to, and a broken tree is given no height."""
    uneven = _uneven(stems, cruise, usable & ~dead)
    ignored = set(uneven) if project.setting(UNEVEN_MEASUREMENTS.key) == LIKE_FOR_LIKE else set()
    blank = np.full(len(usable), np.nan)
    if "bole_height" in ignored:
        stems = replace(stems, bole_height_m=blank)
    if "volume" in ignored:
        stems = replace(stems, volume_m3=blank)
    sound = usable & ~broken & ~dead
    lacking = (usable & ~broken & ~(stems.height_m > 0)) | (sound & ("height" in ignored))
    wanted = lacking & (stems.dbh_cm > 0) & method.fits_heights
    heights = fit_heights(stems.dbh_cm, stems.height_m, species, cruise, sound=sound, wanted=wanted)
    height_m = heights.height_m if method.fits_heights else np.where(lacking, np.nan, stems.height_m)
    return Measurements(replace(stems, height_m=height_m), heights, uneven)


def _uneven(stems: Stems, cruise: Ints, live: Marks) -> dict[str, Floats]:
    """Saplings have no bole or volume, so they are left out. A cruise with no trees has NaN."""
    if cruise.max(initial=0) < 1:
        return {}
    compared = live & ~(stems.dbh_in < SAPLING_BELOW_IN)
    cruise_of, cruises = cruise[compared], cruise.max() + 1
    trees = np.bincount(cruise_of, minlength=cruises)
    if np.count_nonzero(trees) < 2:
        return {}
    filled = {"height": stems.height_m > 0, "bole_height": stems.bole_height_m > 0, "volume": stems.volume_m3 >= 0}
    shares = {
        key: np.bincount(cruise_of, marks[compared], cruises) / np.where(trees > 0, trees, np.nan)
        for key, marks in filled.items()
    }
    return {key: each for key, each in shares.items() if np.nanmax(each) - np.nanmin(each) > UNEVEN_BY}
