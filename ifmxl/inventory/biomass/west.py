"""ARB's volume, bark and branch equations for California, Oregon and Washington."""

from functools import cache
from math import isnan

import numpy as np

from ifmxl.core.arrays import Floats
from ifmxl.core.units import KG_PER_LB
from ifmxl.factors import read_table
from ifmxl.inventory.biomass.species import Species
from ifmxl.inventory.biomass.stems import (
    FT2_PER_IN2,
    USE_SUBSTITUTE,
    WATER_LB_PER_FT3,
    Lacking,
    Stems,
    Weights,
    list_coefficients,
    require_figures,
    require_measured,
)
from ifmxl.inventory.regions import PACIFIC, Site

DOUBT = (
    "The Pacific states' equations are ARB's of 2015 as Ecotrust transcribed them, "
    "and their assignment to species has no second source. Confirm them against the registry's."
)
FOUR_INCH_FT2 = 0.087266
TARIF_FT2 = 0.912733  # a square foot less that
# Redwood's and sequoia's bark equation is for giants: it gives a pole four times as much bark as wood.
GIANT_BARK, SMALLER_BARK, GIANT_ABOVE_IN = 17, 13, 39.37
SMALLER_BARK_DOUBT = (
    f"Redwood and giant sequoia up to {GIANT_ABOVE_IN} inches take bark equation {SMALLER_BARK}, as another "
    f"implementation has it for redwood. Ecotrust's table has {GIANT_BARK} at all sizes, which gives them more bark. "
    "Confirm it against the registry's."
)


def arb_west(species: Species, stems: Stems, site: Site) -> Weights:
    """Stem volume x wood density, plus bark and live branches where equations for them are assigned."""
    region = site.volume_region
    if region not in PACIFIC:
        cure = "Set Region to California, or to Western or Eastern Oregon or Washington. Elsewhere use CRM."
        raise Lacking("region", "The ARB West equations need a Region that they cover.", cure)
    number, bark_number, branch_number, lb_per_ft3 = assigned_equations(species, stems, region)
    if isnan(lb_per_ft3) or "specific_gravity" in species.own:
        require_figures(species, "specific_gravity")
        lb_per_ft3 = species.specific_gravity * WATER_LB_PER_FT3
    form, c, _ = volume_equations()[number]
    names, used = [f"volume {number:g}"], [f"{lb_per_ft3:g} lb/ft3; volume {list_coefficients('c', c)}"]

    def part_kg(part: str, assigned: float, when: str = "") -> Floats:
        part_form, k = part_equations().get((part, assigned), ("zero", np.empty(0)))
        if part_form != "zero":
            names.append(f"{part} {assigned:g}{when}")
            used.append(f"{part} {list_coefficients('c', k)}")
        return np.maximum(_part_kg(part_form, k, stems.dbh_cm, stems.height_m, lb_per_ft3), 0)

    bark, doubt = part_kg("bark", bark_number), DOUBT
    if bark_number == GIANT_BARK and (stems.dbh_in <= GIANT_ABOVE_IN).any():
        smaller = part_kg("bark", SMALLER_BARK, f" to {GIANT_ABOVE_IN} in")
        bark = np.where(stems.dbh_in > GIANT_ABOVE_IN, bark, smaller)
        doubt = f"{DOUBT}\n{SMALLER_BARK_DOUBT}"
    wood, branches = _stem_ft3(form, c, stems) * lb_per_ft3 * KG_PER_LB, part_kg("branches", branch_number)
    return Weights(
        f"ARB West, {', '.join(names)}",
        "; ".join(used),
        wood,
        bark,
        branches=branches,
        uses_region=True,
        uses_height=True,
        doubt=doubt,
    )


def volume_to_4_inches(species: Species, stems: Stems, region: str) -> tuple[Floats, float, str]:
    """Ft3 from the stump to a 4-inch top, the equation's number and its coefficients.

    Most equations give the whole stem, which the tarif system (Brackett 1977) turns into this.
    """
    number = assigned_equations(species, stems, region)[0]
    form, c, m = volume_equations()[number]
    d, h = stems.dbh_in, stems.height_ft
    if not isnan(m[0]):
        return m[0] * d ** m[1] * h ** m[2], number, list_coefficients("m", m)
    stem = _stem_ft3(form, c, stems)
    match form:
        case "form_factor":
            ft3 = _form_factor_ft3(c, d, h)
        case "juniper":
            ft3 = np.maximum((stem + 3.48) / (1.18052 + 0.32736 * np.exp(-0.1 * d)) - 2.948, 0)
        case "woodland_cube" | "mesquite":
            ft3 = stem
        case _:
            ft3 = stem * (FT2_PER_IN2 * d**2 - FOUR_INCH_FT2) / _tarif_term(d)
    return ft3, number, list_coefficients("c", c)


def assigned_equations(species: Species, stems: Stems, region: str) -> tuple[float, ...]:
    if (region, species.fia_code) not in _assignments():
        raise Lacking("species", f"Region '{region}' has no equation for {species.common_name}.", USE_SUBSTITUTE)
    require_measured(stems.height_m, "height", "Height", "Type the tree's total height.")
    return _assignments()[region, species.fia_code]


def _tarif_term(d: Floats) -> Floats:
    return 1.033 * (1 + 1.382937 * np.exp(-0.4015292 * d)) * (FT2_PER_IN2 * d**2 + FOUR_INCH_FT2) - 0.174533


def _form_factor_ft3(c: Floats, d: Floats, h: Floats) -> Floats:
    """To a 4-inch top. The form factor is held between c5 and c6, where there is one."""
    factor = c[0] + c[1] * h / d + c[2] * h**2 / d + c[3] / d + c[4] / h
    return np.fmin(np.maximum(factor, c[5]), c[6]) * FT2_PER_IN2 * d**2 * h


def _stem_ft3(form: str, c: Floats, stems: Stems) -> Floats:
    """With top and stump."""
    d, h = stems.dbh_in, stems.height_ft
    match form:
        case "log10":
            return 10 ** (c[0] + c[1] * np.log10(d) + c[2] * np.log10(h) + c[3] * d)
        case "log10_quadratic":
            ld, lh = np.log10(d), np.log10(h)
            return 10 ** (c[0] + c[1] * lh * ld + c[2] * ld**2 + c[3] * ld + c[4] * lh + c[5] * lh**2)
        case "ln":
            return np.exp(c[0] + c[1] * np.log(d) + c[2] * np.log(h) + c[3] * np.log(h) ** 2 + c[4] / h**2)
        case "power":
            return c[0] * d ** c[1] * h ** c[2]
        case "form_factor":
            fitted = np.maximum(d, 6)  # smaller trees are scaled from a 6-inch one, as Ecotrust has it
            ratio = _form_factor_ft3(c, fitted, h) / (FT2_PER_IN2 * fitted**2 - FOUR_INCH_FT2)
            small = np.maximum(TARIF_FT2 * ratio, 0.01) * (1 + 0.563 * (6 - d) ** 2)
            return _tarif_term(d) * np.where(d < 6, small, ratio)
        case "juniper":
            stretch = h / (h - 4.5)
            return FT2_PER_IN2 * d**2 * h * stretch**2 * (c[0] + c[1] * h + c[2] * d * stretch)
        case "woodland_cube":
            size = np.where(d >= 3, np.cbrt(d**2 * h), 1)
            return np.maximum((c[0] + c[1] * size + c[2] * ~(stems.stems > 1)) ** 3, 0.1)
        case "mesquite":
            if (several := stems.stems > 1).any():
                found = "ARB's mesquite equation is for single stems."
                raise Lacking("stems", found, "Give each stem a row of its own.", several)
            x = d**2 * h / 1000
            return np.maximum(c[1] * x + np.where(x <= c[5], c[0] + c[2] * x**2, c[3] - c[4] / x), 0.1)
        case "red_alder":
            return _red_alder_ft3(c, d, np.maximum(h, 18))
    raise KeyError(form)


def _red_alder_ft3(c: Floats, d: Floats, h: Floats) -> Floats:
    """Curtis, Bruce and VanCoevering 1968 give the volume above the stump."""
    z, root = (h - 0.5 - d / 24) / (h - 4.5), np.sqrt(h)
    form = z**2.5 * (c[0] + (c[1] * d + c[2] * h + c[5] * root) / 1e3 + c[3] * h * d / 1e5 + c[4] * h**2 / 1e6)
    form += z**4 * (c[6] * d + c[7] * h) / 1e3 + z**33 * (c[8] * h * d / 1e6 + c[9] * root / 1e4)
    form += c[10] * z**41 * h**2 / 1e7
    return 0.00545415 * d**2 * (h - 4.5) * form / (0.9679 - 0.1051 * 0.5523 ** (d - 1.5))


def _part_kg(form: str, c: Floats, dbh_cm: Floats, height_m: Floats, lb_per_ft3: float) -> Floats:
    match form:
        case "linear_d2h":
            return c[0] + c[1] * dbh_cm**2 * height_m
        case "exp":
            return c[3] * np.exp(c[0] + c[1] * np.log(c[4] * dbh_cm) + c[2] * np.log(height_m))
        case "crown_less_foliage":
            return c[5] * np.exp(c[0] + c[1] * np.log(dbh_cm)) * (1 - 1 / (c[2] + c[3] * dbh_cm ** c[4]))
        case "bark_shell":
            outside_cm = (dbh_cm + c[0]) / c[1]
            return c[2] * height_m ** c[4] * (outside_cm ** c[3] - dbh_cm ** c[3]) * 35.30 * lb_per_ft3 / 2.2046
        case "zero":
            return np.zeros_like(dbh_cm)
    raise KeyError(form)


@cache
def _assignments() -> dict[tuple[str, int], tuple[float, ...]]:
    return {(row[0], row[1]): tuple(row[2:]) for row in read_table("west_species").to_numpy()}


@cache
def volume_equations() -> dict[float, tuple[str, Floats, Floats]]:
    rows = read_table("west_volume").to_numpy()
    return {row[0]: (row[2], row[3:-3].astype(float), row[-3:].astype(float)) for row in rows}


@cache
def part_equations() -> dict[tuple[str, float], tuple[str, Floats]]:
    return {(row[0], row[1]): (row[2], row[3:].astype(float)) for row in read_table("west_bark_branches").to_numpy()}
