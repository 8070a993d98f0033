"""NSVB's fitted models (Westfall et al. 2024): which one a species takes, its value, and the stem's taper.

DBH is in inches and heights in feet; volumes are ft3 and weights oven-dry lb.
"""

from dataclasses import dataclass
from functools import cache
from math import isnan

import numpy as np

from ifmxl.core.arrays import Floats
from ifmxl.factors import read_table
from ifmxl.inventory.biomass.species import Species
from ifmxl.inventory.biomass.stems import FT2_PER_IN2, SAWTIMBER_FROM_IN, USE_SUBSTITUTE, Lacking
from ifmxl.inventory.regions import Site

TOP_IN, STUMP_FT, LEAST_MERCHANTABLE_FT = 4, 1, 5
NEWTON_STEPS = 6  # these find the 4-inch top to well under a thousandth of a foot
LETTERS = ("a", "a1", "b", "b1", "c", "c1")


@dataclass(frozen=True)
class Model:
    """One row of the report's tables. NaN is a coefficient that its form lacks."""

    form: int
    fitted_to: str
    a: float
    a1: float
    b: float
    b1: float
    c: float
    c1: float

    @property
    def coefficients(self) -> dict[str, float]:
        return {letter: value for letter in LETTERS if not isnan(value := getattr(self, letter))}

    def __str__(self) -> str:
        figures = ", ".join(f"{letter} {value:.10g}" for letter, value in self.coefficients.items())
        return f"(model {self.form}, {self.fitted_to}) {figures}"


def find_model(quantity: str, species: Species, site: Site) -> Model:
    """That of the species in its division, else of the species, else of its Jenkins group."""
    rows = model_rows()
    keys = [
        (species.fia_code, 0, division, origin)
        for division in (site.ecodivision, "")
        for origin in (site.stand_origin, "")
    ]
    for code, group, division, origin in (*keys, (0, species.jenkins_group, "", "")):
        if (row := rows.get((quantity, code, group, division, origin))) is not None:
            fitted_to = [
                f"Jenkins group {group}" if group else f"species {code}",
                division and f"division {division}",
                origin,
            ]
            return Model(int(row[0]), ", ".join(filter(None, fitted_to)), *row[1:].tolist())
    raise Lacking("species", f"NSVB has no equations for {species.common_name}.", USE_SUBSTITUTE)


def predict(model: Model, species: Species, dbh_in: Floats, height_ft: Floats) -> Floats:
    """A volume or weight of the whole, sound tree, by one of models 1 to 5."""
    a, b, d = model.a, model.b, dbh_in
    match model.form:
        case 1:
            by_dbh = a * d**b
        case 2:
            k = SAWTIMBER_FROM_IN[species.wood_type]
            by_dbh = np.where(d < k, a * d**b, a * k ** (b - model.b1) * d**model.b1)
        case 3:
            by_dbh = a * d ** (model.a1 * (1 - np.exp(-b * d)) ** model.c1)
        case 4:
            by_dbh = a * d**b * np.exp(-model.b1 * d)
        case 5:
            by_dbh = a * d**b * species.specific_gravity
        case _:
            raise KeyError(model.form)
    return by_dbh * height_ft**model.c


def share_below(ratio: Model, above_ground_ft: Floats | float, height_ft: Floats) -> Floats:
    """The share of the stem's volume below some height (model 6)."""
    return (1 - (1 - np.minimum(above_ground_ft / height_ft, 1)) ** ratio.a) ** ratio.b


def merchantable_height_ft(species: Species, site: Site, dbh_in: Floats, height_ft: Floats) -> Floats:
    """Where the stem is 4 inches thick outside its bark, and at least 5 ft.

    With x the share of the height that lies above, the diameter squared is
    V a b x^(a-1) (1 - x^a)^(b-1) / (0.005454 H). Newton's method solves that for ln x.
    """
    volume_ft3 = predict(find_model("outside_bark_volume", species, site), species, dbh_in, height_ft)
    ratio = find_model("outside_bark_ratio", species, site)
    a, b = ratio.a, ratio.b
    target = np.log(TOP_IN**2 * FT2_PER_IN2 * height_ft / (volume_ft3 * a * b))
    highest = np.log(np.maximum(1 - LEAST_MERCHANTABLE_FT / height_ft, 0.01))
    ln_x = np.minimum(target / (a - 1), highest)
    for _ in range(NEWTON_STEPS):
        x_a = np.exp(a * ln_x)
        miss = (a - 1) * ln_x + (b - 1) * np.log(1 - x_a) - target
        slope = np.maximum(a - 1 - (b - 1) * a * x_a / (1 - x_a), 0.01)
        ln_x = np.minimum(ln_x - miss / slope, highest)
    return height_ft * (1 - np.exp(ln_x))


def bole_height_ft(species: Species, site: Site, dbh_in: Floats, height_ft: Floats, broken_ft: Floats) -> Floats:
    """The bole's length from a 1-ft stump to the 4-inch top, or to a break below that."""
    return np.maximum(np.fmin(merchantable_height_ft(species, site, dbh_in, height_ft), broken_ft) - STUMP_FT, 0)


@cache
def model_rows() -> dict[tuple[str, int, int, str, str], Floats]:
    """The form, then LETTERS; by quantity, FIA code, Jenkins group, division and stand origin (0 or blank for none)."""
    table = read_table("nsvb_coefficients")
    codes = [table[key].fillna(0).astype(int).tolist() for key in ("fia_code", "jenkins_group")]
    places = [table[key].fillna("").tolist() for key in ("division", "stand_origin")]
    keys = zip(table["quantity"].tolist(), *codes, *places, strict=True)
    return dict(zip(keys, table[["model", *LETTERS]].to_numpy(), strict=True))
