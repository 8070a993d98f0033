"""Canada's national biomass equations (Lambert et al. 2005; Ung et al. 2008)."""

from functools import cache
from typing import Any

import numpy as np

from ifmxl.factors import read_table
from ifmxl.inventory.biomass.species import Species
from ifmxl.inventory.biomass.stems import Stems, Weights, list_coefficients, require_measured
from ifmxl.inventory.regions import Site

POOLED = {"softwood": 299, "hardwood": 998}


def canada(species: Species, stems: Stems, site: Site) -> Weights:
    """b1 x DBH^b2 x height^b3 for each component: Table 4 with a height, Table 3 without."""
    has_height = not np.isnan(stems.height_m[0])
    height_m = (
        require_measured(stems.height_m, "height", "Height", "Type it, or leave it blank.") if has_height else 1.0
    )
    table, rows, doubt = 4 if has_height else 3, equations_for(species, has_height), ""
    if (species.fia_code, table) not in _equations():
        doubt = f"Canada has no equations for {species.common_name}, so those for all {species.wood_type}s were used."
    parts = {row.component: row.b1 * stems.dbh_cm**row.b2 * height_m**row.b3 for row in rows}
    coefficients = "; ".join(f"{row.component} {list_coefficients('b', (row.b1, row.b2, row.b3), 1)}" for row in rows)
    return Weights(
        f"{rows[0].publication}, Table {table}, {rows[0].species}",
        coefficients,
        uses_height=has_height,
        doubt=doubt,
        **parts,
    )


def equations_for(species: Species, has_height: bool) -> list[Any]:
    """A row for each component: the species' own, else those of its type of wood."""
    table = 4 if has_height else 3
    return _equations().get((species.fia_code, table)) or _equations()[POOLED[species.wood_type], table]


@cache
def _equations() -> dict[tuple[int, int], list[Any]]:
    sets: dict[tuple[int, int], list[Any]] = {}
    for row in read_table("canada_biomass").itertuples(index=False, name="Equation"):
        sets.setdefault((row[0], row[3]), []).append(row)
    return sets
