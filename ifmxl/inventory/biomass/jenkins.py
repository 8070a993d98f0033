"""The national equations of Jenkins et al. 2003, which need only species and diameter."""

from functools import cache

import numpy as np

from ifmxl.core.arrays import Floats
from ifmxl.factors import read_table
from ifmxl.inventory.biomass.species import Species
from ifmxl.inventory.biomass.stems import USE_SUBSTITUTE, Lacking, Stems, Weights, list_coefficients
from ifmxl.inventory.regions import Site

SMALLEST_CM = 2.5


def above_ground_kg(group: int, dbh_cm: Floats) -> Floats:
    """exp(b0 + b1 ln DBH), with foliage (Table 4)."""
    _, b0, b1 = groups()[group]
    return np.exp(b0 + b1 * np.log(dbh_cm))


def share(wood_type: str, component: str, dbh_cm: Floats) -> Floats:
    """A component over the above-ground total: exp(b0 + b1 / DBH) (Table 6)."""
    b0, b1 = ratios()[wood_type, component]
    return np.exp(b0 + b1 / dbh_cm)


def jenkins(species: Species, stems: Stems, site: Site) -> Weights:
    """The stump is in `branches`, which is what the other components leave of the total."""
    if not species.jenkins_group:
        raise Lacking("species", f"{species.common_name} is in none of Jenkins's species groups.", USE_SUBSTITUTE)
    name, *b = groups()[species.jenkins_group]
    total = above_ground_kg(species.jenkins_group, stems.dbh_cm)
    wood, bark, foliage, roots = (
        total * share(species.wood_type, component, stems.dbh_cm)
        for component in ("stem_wood", "stem_bark", "foliage", "coarse_roots")
    )
    coefficients = f"Jenkins {list_coefficients('b', b)}, {species.wood_type} ratios"
    branches = total - wood - bark - foliage
    return Weights(
        f"Jenkins, {name}", coefficients, wood=wood, bark=bark, branches=branches, foliage=foliage, roots=roots
    )


@cache
def groups() -> dict[int, tuple[str, float, float]]:
    return {group: (name, b0, b1) for group, name, b0, b1 in read_table("jenkins_total").to_numpy()}


@cache
def ratios() -> dict[tuple[str, str], tuple[float, float]]:
    return {(kind, part): (b0, b1) for kind, part, b0, b1 in read_table("jenkins_ratios").to_numpy()}
