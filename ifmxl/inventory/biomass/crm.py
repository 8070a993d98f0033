"""The component ratio method (Woodall et al. 2011): Jenkins's proportions, scaled to the measured bole."""

from dataclasses import replace

import numpy as np

from ifmxl.core.arrays import Floats
from ifmxl.core.units import KG_PER_LB
from ifmxl.inventory.biomass.jenkins import jenkins
from ifmxl.inventory.biomass.species import Species
from ifmxl.inventory.biomass.stems import PARTS, SAPLING_BELOW_IN, WATER_LB_PER_FT3, Stems, Weights, require_figures
from ifmxl.inventory.biomass.volume import merchantable_volume
from ifmxl.inventory.regions import Site

WATER_KG_PER_FT3 = WATER_LB_PER_FT3 * KG_PER_LB


def crm(species: Species, stems: Stems, site: Site) -> Weights:
    national = jenkins(species, stems, site)
    if stems.dbh_in[0] < SAPLING_BELOW_IN:
        require_figures(species, "sapling_factor")
        coefficients = f"{national.coefficients}; sapling factor {species.sapling_factor:g}"
        scaled = {part: getattr(national, part) * species.sapling_factor for part in (*PARTS, "roots")}
        # Cull comes off the bole's volume, and a sapling has none.
        return replace(
            national, equation="CRM, sapling", coefficients=coefficients, for_saplings=True, takes_cull=False, **scaled
        )

    require_figures(species, "specific_gravity", "bark_specific_gravity", "bark_pct")
    volume = merchantable_volume(species, stems, site)
    wood = volume.ft3 * WATER_KG_PER_FT3 * species.specific_gravity
    bark = volume.ft3 * WATER_KG_PER_FT3 * species.bark_specific_gravity * species.bark_pct / 100
    bark_figures = f"bark {species.bark_pct:g}% at specific gravity {species.bark_specific_gravity:g}"
    coefficients = "; ".join(filter(None, (volume.coefficients, bark_figures, national.coefficients)))
    bole = Weights(
        equation=f"CRM, {volume.equation}",
        coefficients=coefficients,
        wood=wood,
        bark=bark,
        stem_measured=volume.measured,
        uses_region=volume.uses_region,
        uses_height=volume.uses_height,
        estimated_bole_m=volume.estimated_bole_m,
        doubt=volume.doubt,
    )
    if species.woodland:  # their volume takes in the branches and the stump
        scale = (wood + bark) / (national.wood + national.bark + national.branches)
        doubt = "The CRM's treatment of woodland species was not checked against FIA's results."
        return replace(bole, foliage=national.foliage * scale, roots=national.roots * scale, doubt=doubt)

    require_figures(species, "stump_outside_b", "stump_inside_a", "stump_inside_b")
    scale, stump = (wood + bark) / (national.wood + national.bark), _stump_kg(species, stems.dbh_in)
    return replace(
        bole,
        stump=stump * scale,
        branches=np.maximum(national.branches - stump, 0) * scale,
        foliage=national.foliage * scale,
        roots=national.roots * scale,
    )


def _stump_kg(species: Species, dbh_in: Floats) -> Floats:
    inside = _stump_ft3(dbh_in, species.stump_inside_a, species.stump_inside_b)
    outside = _stump_ft3(dbh_in, 1, species.stump_outside_b)
    return WATER_KG_PER_FT3 * (inside * species.specific_gravity + (outside - inside) * species.bark_specific_gravity)


def _stump_ft3(dbh_in: Floats, a: float, b: float) -> Floats:
    """Raile's (1982) taper, from the ground to 1 ft."""
    return np.pi * dbh_in**2 / 576 * ((a - b) ** 2 + 11 * b * (a - b) * np.log(2) + 15.125 * b**2)
