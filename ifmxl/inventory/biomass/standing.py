"""What is left of a standing dead or broken tree."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ifmxl.core.arrays import Floats
from ifmxl.factors import Factor, read_table
from ifmxl.project.rules import InventoryRules

HARMON = "Harmon et al. 2011, as the Climate Action Reserve's guidance of 2017 prints it"
STEM = ("wood", "bark")  # the parts that a break shortens
_WOOD_TYPES = ("hardwood", "softwood")


def stem_standing(broken_height: Floats, total_height: Floats) -> Floats:
    """The share of a paraboloid below the break, 1 - (1 - h/H)^2; all of it where either height is NaN."""
    return np.nan_to_num(1 - (1 - np.minimum(broken_height / total_height, 1)) ** 2, nan=1.0)


def too_short(rules: InventoryRules, standing_ft: Floats) -> NDArray[np.bool_]:
    """Snags under the methodology's least height, if it has one."""
    return np.round(standing_ft, 9) < (rules.snag_height_ft.value if rules.snag_height_ft else 0)


def snag_density(rules: InventoryRules, decay_class: NDArray[np.intp], softwood: NDArray[np.bool_]) -> Floats:
    """Dead over sound density. Class 0 is no class, and keeps everything."""
    if rules.snag_density:
        return np.array([1, *rules.snag_density])[decay_class]
    return by_class("density_ratio")[softwood.astype(int), decay_class]


def snag_parts_kg(
    rules: InventoryRules,
    parts: Mapping[str, Floats],
    decay_class: NDArray[np.intp],
    broken: NDArray[np.bool_],
    structural_loss: bool = False,
) -> Floats:
    """The parts that remain, at sound density. No snag has foliage, and one with no top has no branches.

    The texts' class is "bole only", and they name the stump apart from the bole.
    """
    whole = decay_class < (rules.stem_only_from or np.inf)
    branches = whole & ~broken
    shares: dict[str, Any] = {"wood": 1.0, "stump": whole, "bark": 1.0, "branches": branches, "foliage": 0.0}
    if structural_loss:
        shares["bark"] = by_class("bark_left")[0, decay_class]
        shares["branches"] = branches * by_class("branches_left")[0, decay_class]
    return np.asarray(sum(np.multiply(weight, shares[part]) for part, weight in parts.items()))


def snag_factors(rules: InventoryRules, source: str, structural_loss: bool) -> list[Factor]:
    """`source` is the methodology's section."""
    if rules.snag_density:
        return [
            Factor(f"snag_density_{n}", f"Standing dead, class {n}", ratio, "of live biomass", source)
            for n, ratio in enumerate(rules.snag_density, 1)
        ]
    doubt = "Single source, and not printed in the methodology. A typed 'Density ratio' in Trees wins."
    rows = [("density_ratio", kind, place, f"{kind} density", HARMON) for place, kind in enumerate(_WOOD_TYPES)]
    if structural_loss:
        rows += [(f"{part}_left", part, 0, f"{part} left", "Domke et al. 2011") for part in ("bark", "branches")]
    return [
        Factor(
            key=f"snag_{key}_{n}",
            name=f"Standing dead, class {n}: {name}",
            value=value,
            unit="fraction",
            source=cited,
            doubt=doubt if column == "density_ratio" else "",
        )
        for column, key, place, name, cited in rows
        for n, value in enumerate(by_class(column)[place, 1:].tolist(), 1)
    ]


@cache
def by_class(column: str) -> Floats:
    """A row for hardwoods and one for softwoods; a column for each class from 0."""
    table = read_table("standing_dead")
    return np.array([[1.0, *table[column][table["wood_type"] == kind]] for kind in _WOOD_TYPES])
