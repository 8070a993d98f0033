"""Gross merchantable volume, from a 1-ft stump to a 4-inch top, by FIA's regional equations (Woodall et al. 2011)."""

from dataclasses import dataclass, replace
from functools import cache
from math import nan

import numpy as np

from ifmxl.core.arrays import Floats
from ifmxl.core.units import M_PER_FT
from ifmxl.factors import read_table
from ifmxl.inventory.biomass import nsvb_models, west
from ifmxl.inventory.biomass.species import Species
from ifmxl.inventory.biomass.stems import SAWTIMBER_FROM_IN, Lacking, Stems, list_coefficients, require_measured
from ifmxl.inventory.regions import PACIFIC, ROCKIES, Site

LEAST_WESTERN_FT3 = 0.1
HEIGHTLESS_FORMS = ("scott", "hahn_hansen", "stone")
_OR_VOLUME = "Type it, or type the tree's Volume."
_ROCKIES_DOUBT = "The Rocky Mountain volume coefficients are from a third party's copy, and only partly checked."


@dataclass(frozen=True, eq=False)
class Volume:
    ft3: Floats
    equation: str
    coefficients: str = ""
    measured: bool = False  # from what stands, so that a broken top is already allowed for
    uses_region: bool = True
    uses_height: bool = True
    estimated_bole_m: Floats | float = nan
    doubt: str = ""


def merchantable_volume(species: Species, stems: Stems, site: Site) -> Volume:
    """The typed volume, else that of the region's equation."""
    if not np.isnan(stems.volume_m3[0]):
        return Volume(
            stems.volume_m3 / M_PER_FT**3, "volume as typed", measured=True, uses_region=False, uses_height=False
        )
    region = site.volume_region
    if not region:
        cure = "Set Region to a US state that has them, type each tree's Volume, or choose another Biomass method."
        raise Lacking("region", "Trees with no Volume need a region's volume equations, and none apply.", cure)
    if region in PACIFIC:
        ft3, number, coefficients = west.volume_to_4_inches(species, stems, region)
        return Volume(ft3, f"{region} volume equation {number:g} to a 4-inch top", coefficients, doubt=west.DOUBT)
    if not (cases := regional_equations(region, species)):
        cure = "Type each tree's Volume, or list the species on the Species sheet with a Substitute."
        raise Lacking("species", f"Region '{region}' has no volume equation for {species.common_name}.", cure)
    forms = {form for form, _ in cases.values()}
    estimates_bole = "scott" in forms and not stems.bole_height_m[0] > 0
    if estimates_bole:
        stems = replace(stems, bole_height_m=_estimated_bole_m(species, stems, site))

    sawtimber, several = stems.dbh_in >= SAWTIMBER_FROM_IN[species.wood_type], stems.stems > 1
    trees_of = {"pole": ~sawtimber, "sawtimber": sawtimber, "single": ~several, "multiple": several}
    ft3, used = np.full(len(sawtimber), np.nan), []
    for case, (form, b) in cases.items():
        ft3 = np.where(trees_of.get(case, True), _gross_ft3(form, b, stems, sawtimber), ft3)
        used.append(f"{case} {list_coefficients('b', b)}".strip())
    if estimates_bole:
        for quantity in ("outside_bark_volume", "outside_bark_ratio"):
            used.append(f"NSVB {quantity.replace('_', ' ')} {nsvb_models.find_model(quantity, species, site)}")
    return Volume(
        ft3=np.where(ft3 <= 0, least_ft3(region, species), ft3),
        equation=f"{region} volume, {form}{', bole estimated' if estimates_bole else ''}",
        coefficients="; ".join(used),
        measured="scott" in forms,
        uses_height=estimates_bole or not forms.issubset(HEIGHTLESS_FORMS),
        estimated_bole_m=stems.bole_height_m if estimates_bole else nan,
        doubt=_ROCKIES_DOUBT if region in ROCKIES else "",
    )


def regional_equations(region: str, species: Species) -> dict[str, tuple[str, Floats]]:
    """The form and coefficients for each case of tree, such as 'pole'; the case is blank where one serves all."""
    return {case: _equations()[number] for case, number in _assignments().get((region, species.fia_code), {}).items()}


def least_ft3(region: str, species: Species) -> float:
    """What FIA gives a tree for which the equation gives nothing."""
    return LEAST_WESTERN_FT3 if region in ROCKIES or species.woodland else 0.0


def _estimated_bole_m(species: Species, stems: Stems, site: Site) -> Floats:
    if (blank := ~(stems.height_m > 0)).any():
        found = "Height and Bole height are blank or 0, and the equation needs one of them."
        raise Lacking("height", found, "Type one, or the tree's Volume, or choose the Biomass method Jenkins.", blank)
    broken_ft = stems.broken_height_m / M_PER_FT
    try:
        return nsvb_models.bole_height_ft(species, site, stems.dbh_in, stems.height_ft, broken_ft) * M_PER_FT
    except Lacking:
        found = f"Bole height is blank, and NSVB has no taper for {species.common_name}."
        raise Lacking("bole_height", found, _OR_VOLUME) from None


def _gross_ft3(form: str, b: Floats, stems: Stems, sawtimber: np.ndarray) -> Floats:
    d = stems.dbh_in
    if form == "scott":
        return b[0] + b[1] * d ** b[2] + b[3] * d ** b[4] * (stems.bole_height_m / M_PER_FT) ** b[5]
    if form in ("hahn_hansen", "stone"):
        site_ft = require_measured(
            stems.site_index_ft, "site_index", "Site index", "Type it, or type each tree's Volume."
        )
        if form == "stone":
            return _stone_ft3(b, d, site_ft, stems.stand_ft2_per_acre)
        return b[1] * site_ft ** b[2] * (1 - np.exp(b[3] * d ** b[4]))

    h = require_measured(stems.height_ft, "height", "Height", _OR_VOLUME)
    q = np.round(d**2 * h, 8)
    x = q / 1000
    match form:
        case "d2h" | "d2h_by_size":
            return b[0] + b[1] * q
        case "d2h_two_piece":
            return np.where(q <= b[1], b[2] + b[3] * q, b[4] + b[5] * q)
        case "d2h_break" | "kemp":
            return np.where(q <= b[5] if b[5] else d < 21, b[1] + b[2] * q, b[3] + b[4] * q)
        case "d2h_pole_saw":
            return np.where(sawtimber, b[3] + b[4] * q, b[1] + b[2] * q)
        case "hann_bare":
            return _hann_bare_ft3(b[1:7], d, h)
        case "hann_bare_two_piece":
            return np.where(d < 21, _hann_bare_ft3(b[1:7], d, h), _hann_bare_ft3(b[7:13], d, h))
        case "moisen":
            return b[5] * d ** b[6] * h ** b[7] * (1 - b[1] * (4 / b[2]) ** b[3] / d ** b[4])
        case "woodland_a":
            return b[0] + b[1] * x + b[2] * np.where(x <= b[3], x**2, 3 * b[3] ** 2 - 2 * b[3] ** 3 / x)
        case "woodland_b":
            return b[2] * x + np.where(x <= b[6], b[1] + b[3] * x**2, b[4] - b[5] / x)
        case "woodland_cube":
            return (b[0] + b[1] * q ** b[2] + b[3] * ~(stems.stems > 1)) ** 3
    raise KeyError(form)


def _hann_bare_ft3(b: Floats, d: Floats, h: Floats) -> Floats:
    """The whole stem, less what lies above a 4-inch top."""
    return b[0] + b[1] * d**2 * h - (b[2] + 64 * b[3] * h / d ** b[4] + b[5] * d**2)


def _stone_ft3(b: Floats, d: Floats, site_ft: Floats, stand_ft2_per_acre: Floats) -> Floats:
    """Merchantable height `m` from site and stand, then cords, then cubic feet."""
    top = 4
    site, stand = np.clip(site_ft, 20, 120), np.clip(stand_ft2_per_acre, 50, 350)
    m = b[12] + b[13] * (1 - np.exp(-b[14] * d)) ** b[15] * site ** b[16] * (b[17] - top / d) ** b[18] * stand ** b[19]
    cords = b[0] + b[1] * d + b[2] * top + b[3] * d**2 + b[4] * d**2 * m + b[5] * m**2 + b[6] * m * top**2
    cords += b[7] * d**2 * m**3 + b[8] * d**2 * m**2 * top
    return cords * b[9] * (b[10] + b[11] * d) / 100


@cache
def _assignments() -> dict[tuple[str, int], dict[str, int]]:
    cases: dict[tuple[str, int], dict[str, int]] = {}
    for region, code, case, number in read_table("crm_volume_species").fillna("").to_numpy():
        cases.setdefault((region, code), {})[case] = number
    return cases


@cache
def _equations() -> dict[int, tuple[str, Floats]]:
    return {row[0]: (row[1], row[2:].astype(float)) for row in read_table("crm_volume_equations").to_numpy()}
