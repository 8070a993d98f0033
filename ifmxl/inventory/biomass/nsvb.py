"""The National Scale Volume and Biomass equations (Westfall et al. 2024), which FIA has used since 2023.

NSVB has its own deductions for cull, a broken top and decay, so its weights are net of all three.
"""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from ifmxl.core.arrays import Floats, Ints
from ifmxl.core.units import KG_PER_LB, M_PER_FT
from ifmxl.factors import read_table
from ifmxl.inventory.biomass.crm import crm
from ifmxl.inventory.biomass.jenkins import jenkins
from ifmxl.inventory.biomass.nsvb_models import STUMP_FT, find_model, merchantable_height_ft, predict, share_below
from ifmxl.inventory.biomass.species import CARBON_FRACTION, Species
from ifmxl.inventory.biomass.stems import (
    SAPLING_BELOW_IN,
    WATER_LB_PER_FT3,
    Stems,
    Weights,
    require_figures,
    require_measured,
)
from ifmxl.inventory.regions import Site

WOODLAND_GROUP = 10
CULL_DECAY_CLASS = 3  # cull wood is as dense as a snag of this class
LEAST_CROWN = 0.01
QUANTITIES = ("wood_volume", "bark_weight", "branch_weight", "above_ground_weight", "foliage_weight")
BY_STAND_ORIGIN = (111, 131)  # slash and loblolly pine


@dataclass(frozen=True, eq=False)
class Parts:
    """What stands of each tree, in oven-dry lb. The stem's wood and bark take in the stump."""

    wood: Floats
    bark: Floats
    stump_wood: Floats
    stump_bark: Floats
    branches: Floats
    foliage: Floats
    roots: Floats

    @property
    def above_ground(self) -> Floats:
        """Without foliage, as FIA reports it."""
        return self.wood + self.bark + self.branches


def nsvb(species: Species, stems: Stems, site: Site) -> Weights:
    if species.jenkins_group == WOODLAND_GROUP:
        weights = crm(species, stems, site)
        doubt = "NSVB has no equations for woodland species, so they were weighed by CRM."
        return replace(weights, doubt=f"{doubt}\n{weights.doubt}".strip())
    lb = parts_lb(species, stems, site)
    used = (*QUANTITIES, "inside_bark_ratio")
    for_saplings = bool(stems.dbh_in[0] < SAPLING_BELOW_IN)
    return Weights(
        equation="NSVB, sapling" if for_saplings else "NSVB",
        for_saplings=for_saplings,
        coefficients="; ".join(f"{name.replace('_', ' ')} {find_model(name, species, site)}" for name in used),
        wood=(lb.wood - lb.stump_wood) * KG_PER_LB,
        bark=(lb.bark - lb.stump_bark) * KG_PER_LB,
        stump=(lb.stump_wood + lb.stump_bark) * KG_PER_LB,
        branches=lb.branches * KG_PER_LB,
        foliage=lb.foliage * KG_PER_LB,
        roots=lb.roots * KG_PER_LB,
        is_net=True,
        uses_height=True,
    )


def parts_lb(species: Species, stems: Stems, site: Site) -> Parts:
    """The three parts are scaled to the whole tree's weight, and then each takes its losses."""
    require_figures(species, "specific_gravity", "bark_specific_gravity", "bark_pct", "sapling_factor")
    dbh_in, height_ft = (
        stems.dbh_in,
        require_measured(stems.height_ft, "height", "Height", "Type the tree's total height."),
    )
    volume_ft3, bark, branches, whole, foliage = (
        predict(find_model(quantity, species, site), species, dbh_in, height_ft) for quantity in QUANTITIES
    )
    wood = volume_ft3 * species.specific_gravity * WATER_LB_PER_FT3
    scale = whole / (wood + bark + branches)

    decay = np.nan_to_num(stems.decay_class).astype(np.int64)
    dead, left = decay > 0, decay_table(species.wood_type)
    density = np.where(dead & (stems.density_ratio >= 0), stems.density_ratio, left.density[decay])
    cull_loss = np.nan_to_num(stems.cull_pct) / 100 * (1 - left.density[CULL_DECAY_CLASS])
    wood_left = np.where(dead, density, 1 - cull_loss)
    wood, bark = wood * scale * wood_left, bark * scale * density * left.bark[decay]

    stands_ft = np.fmin(stems.broken_height_m / M_PER_FT, height_ft)
    crown = _crown_standing(stands_ft, height_ft, stems.crown_ratio_pct / 100, dead, mean_crown_ratio(species, site))
    ratio = find_model("inside_bark_ratio", species, site)
    stem = share_below(ratio, stands_ft, height_ft)
    stump = np.minimum(share_below(ratio, STUMP_FT, height_ft), stem)

    national = jenkins(species, stems, site)
    if dbh_in[0] < SAPLING_BELOW_IN:
        roots = national.roots / KG_PER_LB * species.sapling_factor * density
    else:
        top_ft = np.minimum(merchantable_height_ft(species, site, dbh_in, height_ft), stands_ft)
        bole_ft3 = volume_ft3 * (share_below(ratio, top_ft, height_ft) - stump)
        gravity = species.specific_gravity + species.bark_specific_gravity * species.bark_pct / 100
        roots = bole_ft3 * WATER_LB_PER_FT3 * gravity * wood_left * national.roots / (national.wood + national.bark)
    return Parts(
        wood=wood * stem,
        bark=bark * stem,
        stump_wood=wood * stump,
        stump_bark=bark * stump,
        branches=branches * scale * crown * density * left.branches[decay],
        foliage=foliage * crown * ~dead,
        roots=roots,
    )


def _crown_standing(stands_ft: Floats, height_ft: Floats, crown_ratio: Floats, dead: np.ndarray, mean: float) -> Floats:
    """The share of the branches below a break. A live tree's crown ratio is of the height that stands."""
    crown_base_ft = np.where(
        dead | np.isnan(crown_ratio), height_ft * (1 - mean), stands_ft * (1 - np.maximum(crown_ratio, LEAST_CROWN))
    )
    share = (stands_ft - crown_base_ft) / (height_ft - crown_base_ft)
    return np.where(share > LEAST_CROWN, share, 0)


def mean_crown_ratio(species: Species, site: Site) -> float:
    ratios = _crown_ratios()
    return ratios.get((site.ecoprovince, species.wood_type), ratios["any", species.wood_type])


def live_carbon_fraction(species: Species) -> float:
    return _live_carbon().get(species.fia_code, CARBON_FRACTION)


def carbon_fractions(species: Species, decay_class: Ints) -> Floats:
    """The species' own for a live tree (class 0), and its decay class's for a snag."""
    live = live_carbon_fraction(species)
    return np.where(decay_class > 0, decay_table(species.wood_type).carbon_fraction[decay_class], live)


@dataclass(frozen=True, eq=False)
class DecayTable:
    """What remains, by decay class. Class 0 is a live tree."""

    density: Floats
    bark: Floats
    branches: Floats
    carbon_fraction: Floats


@cache
def decay_table(wood_type: str) -> DecayTable:
    table = read_table("nsvb_dead")
    rows = table[table["wood_type"] == wood_type]
    return DecayTable(
        density=np.array([1, *rows["density"]]),
        bark=np.array([1, *rows["bark"]]),
        branches=np.array([1, *rows["branches"]]),
        carbon_fraction=np.array([np.nan, *rows["carbon_fraction"]]),
    )


@cache
def _crown_ratios() -> dict[tuple[str, str], float]:
    return {(province, kind): ratio for province, kind, ratio in read_table("nsvb_crown_ratios").to_numpy()}


@cache
def _live_carbon() -> dict[int, float]:
    table = read_table("nsvb_carbon")
    return dict(zip(table["fia_code"].tolist(), table["carbon_fraction"].tolist(), strict=True))
