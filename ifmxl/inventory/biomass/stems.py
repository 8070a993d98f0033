"""What a biomass method takes and gives. It is called once for each group of like trees, never for each tree."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from math import isnan, nan
from typing import Any

import numpy as np

from ifmxl.core.arrays import Floats, Ints, Marks
from ifmxl.core.units import M_PER_FT
from ifmxl.inventory.biomass.species import Species

PARTS = ("wood", "bark", "stump", "branches", "foliage")
SAPLING_BELOW_IN = 5
SAWTIMBER_FROM_IN = {"softwood": 9, "hardwood": 11}
FT2_PER_IN2 = 0.005454154  # basal area from the square of the diameter
WATER_LB_PER_FT3 = 62.4  # as FIA rounds it
KINDS = 16  # of Stems.kinds
ALL_TREES: Marks = np.array(True)
LARGEST_DBH_CM, TALLEST_M = 1200, 130  # beyond any tree on record
USE_SUBSTITUTE = "List it on the Species sheet with a Substitute."


class Lacking(ValueError):
    """A method cannot weigh these trees. `key` is the column or setting at fault; `where` marks the trees."""

    def __init__(self, key: str, found: str, cure: str, where: Marks = ALL_TREES) -> None:
        super().__init__(f"{found} {cure}")
        self.key, self.found, self.cure, self.where = key, found, cure, where


@dataclass(frozen=True, eq=False)
class Stems:
    """Measurements of trees; NaN was not measured."""

    dbh_cm: Floats
    height_m: Floats
    broken_height_m: Floats
    bole_height_m: Floats
    cull_pct: Floats
    crown_ratio_pct: Floats
    decay_class: Floats  # 0 or NaN for a live tree
    density_ratio: Floats
    volume_m3: Floats
    biomass_kg: Floats
    root_biomass_kg: Floats
    stems: Floats
    site_index_ft: Floats
    stand_ft2_per_acre: Floats

    @classmethod
    def of(cls, **measured: Any) -> "Stems":
        shape = np.broadcast_shapes((1,), *map(np.shape, measured.values()))
        return cls(
            **{f.name: np.broadcast_to(np.asarray(measured.get(f.name, nan), float), shape) for f in fields(cls)}
        )

    def __getitem__(self, records: Ints) -> "Stems":
        return Stems(**{f.name: getattr(self, f.name)[records] for f in fields(self)})

    @property
    def dbh_in(self) -> Floats:
        return np.round(self.dbh_cm / 2.54, 10)  # so that 12.7 cm is 5 inches at every threshold

    @property
    def height_ft(self) -> Floats:
        return self.height_m / M_PER_FT

    @property
    def kinds(self) -> Ints:
        """A number under KINDS. Trees of one species and kind take the same equation."""
        lacks = 2 * np.isnan(self.height_m) + 4 * np.isnan(self.volume_m3) + 8 * ~(self.bole_height_m > 0)
        return (self.dbh_in < SAPLING_BELOW_IN) + lacks


@dataclass(frozen=True, eq=False)
class Weights:
    """Oven-dry kg of each whole, sound tree. `roots` is NaN where they are left to the plot's equation."""

    equation: str
    coefficients: str
    wood: Floats
    bark: Floats | float = 0.0
    stump: Floats | float = 0.0
    branches: Floats | float = 0.0
    foliage: Floats | float = 0.0
    roots: Floats | float = nan
    stem_measured: bool = False  # from a volume or bole height, which already allows for a broken top
    takes_cull: bool = True
    is_net: bool = False  # the method has made its own deductions for cull, a broken top and decay
    for_saplings: bool = False  # larger trees take another equation
    uses_region: bool = False
    uses_height: bool = False
    estimated_bole_m: Floats | float = nan
    doubt: str = ""  # a line for each


def require_measured(values: Floats, key: str, name: str, cure: str) -> Floats:
    """`values`, which every tree must have."""
    if (blank := ~(values > 0)).any():
        raise Lacking(key, f"{name} is blank or 0, and the equation needs it.", cure, blank)
    return values


def require_figures(species: Species, *names: str) -> None:
    """The species must have each of these figures."""
    if lacking := [name.replace("_", " ") for name in names if isnan(getattr(species, name))]:
        raise Lacking("species", f"There is no published {lacking[0]} for {species.common_name}.", USE_SUBSTITUTE)


def list_coefficients(letter: str, figures: Iterable[float], first: int = 0) -> str:
    """'b0 1.5, b1 2', for the record of what was used."""
    return ", ".join(f"{letter}{n} {figure:.10g}" for n, figure in enumerate(figures, first) if not isnan(figure))
