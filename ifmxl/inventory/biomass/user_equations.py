"""The methods whose coefficients or weights the user supplies."""

from math import isnan

import numpy as np

from ifmxl.core.units import M_PER_FT
from ifmxl.inventory.biomass import jenkins
from ifmxl.inventory.biomass.species import Species
from ifmxl.inventory.biomass.stems import SAPLING_BELOW_IN, Lacking, Stems, Weights, require_figures, require_measured
from ifmxl.inventory.biomass.volume import merchantable_volume
from ifmxl.inventory.regions import Site


def bef(species: Species, stems: Stems, site: Site) -> Weights:
    """Merchantable volume x wood density x BEF, and roots by their ratio."""
    if isnan(species.bef):
        cure = "Give it one on the Species sheet."
        raise Lacking("species", f"The BEF method needs a BEF for {species.common_name}.", cure)
    require_figures(species, "specific_gravity")
    if np.isnan(stems.volume_m3[0]) and stems.dbh_in[0] < SAPLING_BELOW_IN:
        cure = "Type its Volume, or set Minimum DBH to 5 inches (12.7 cm)."
        raise Lacking("volume", "The volume equations begin at 5 inches, and this tree is smaller.", cure)
    volume = merchantable_volume(species, stems, site)
    wood = volume.ft3 * M_PER_FT**3 * species.specific_gravity * 1000
    return Weights(
        f"BEF, {volume.equation}",
        "; ".join(filter(None, (volume.coefficients, f"BEF {species.bef:g}", *_other_figures(species)))),
        wood,
        branches=wood * (species.bef - 1),
        roots=wood * species.bef * species.root_shoot_ratio,
        stem_measured=volume.measured,
        uses_region=volume.uses_region,
        uses_height=volume.uses_height,
        estimated_bole_m=volume.estimated_bole_m,
        doubt=volume.doubt,
    )


def allometric(species: Species, stems: Stems, site: Site) -> Weights:
    """a x DBH^b x height^c, and roots by their ratio.

    Jenkins's ratios tell the stem from the crown, which matters only for dead and broken trees.
    """
    a, b, c = species.allometric_a, species.allometric_b, species.allometric_c
    if isnan(a + b):
        cure = "Give it 'Allometric a' and 'Allometric b' on the Species sheet, or choose another Biomass method."
        raise Lacking("species", f"The Allometric method has no equation for {species.common_name}.", cure)
    height_m = require_measured(stems.height_m, "height", "Height", "Type the tree's total height.") if c else 1.0
    total = a * stems.dbh_cm**b * height_m**c
    fitted_cm = np.maximum(stems.dbh_cm, jenkins.SMALLEST_CM)
    wood, bark = (total * jenkins.share(species.wood_type, part, fitted_cm) for part in ("stem_wood", "stem_bark"))
    coefficients = "; ".join((f"a {a:.10g}, b {b:.10g}, c {c:.10g}", *_other_figures(species)))
    roots = total * species.root_shoot_ratio
    return Weights(
        "Allometric, the user's",
        coefficients,
        wood,
        bark,
        branches=total - wood - bark,
        roots=roots,
        uses_height=bool(c),
    )


def given(species: Species, stems: Stems, site: Site) -> Weights:
    if (blank := np.isnan(stems.biomass_kg)).any():
        raise Lacking("biomass", "Biomass is blank.", "Type it, or choose another Biomass method.", blank)
    roots = stems.root_biomass_kg
    return Weights("Biomass as typed", "", stems.biomass_kg, roots=roots, stem_measured=True, takes_cull=False)


def _other_figures(species: Species) -> list[str]:
    roots = [] if isnan(species.root_shoot_ratio) else [f"root-shoot ratio {species.root_shoot_ratio:g}"]
    return [*roots, f"carbon fraction {species.carbon_fraction:g}"]
