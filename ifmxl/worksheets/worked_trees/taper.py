"""NSVB's fitted models, and the height of the 4-inch top."""

from ifmxl.inventory.biomass.nsvb_models import LEAST_MERCHANTABLE_FT, NEWTON_STEPS, TOP_IN, find_model
from ifmxl.inventory.biomass.stems import FT2_PER_IN2, SAWTIMBER_FROM_IN
from ifmxl.layout.terms import Term, exp, greatest, least, ln, when
from ifmxl.worksheets.worked_trees.working import Working

SOURCE = "Westfall 2024"


def model_coefficients(w: Working, quantity: str) -> dict[str, Term]:
    label = quantity.replace("_", " ").capitalize()
    return w.coefficients(quantity, label, SOURCE, find_model(quantity, w.species, w.site).coefficients)


def predicted(w: Working, quantity: str, unit: str) -> Term:
    d, h, k = w.dbh_in, w.height_ft, model_coefficients(w, quantity)
    power = k["a"] * d ** k["b"]
    match find_model(quantity, w.species, w.site).form:
        case 2:
            knot = SAWTIMBER_FROM_IN[w.species.wood_type]
            by_dbh = when(d < knot, power, k["a"] * knot ** (k["b"] - k["b1"]) * d ** k["b1"])
        case 3:
            by_dbh = k["a"] * d ** (k["a1"] * (1 - exp(-k["b"] * d)) ** k["c1"])
        case 4:
            by_dbh = power * exp(-k["b1"] * d)
        case 5:
            by_dbh = power * w.of_species("specific_gravity", "Specific gravity of wood")
        case _:
            by_dbh = power
    return w.step(quantity, quantity.replace("_", " ").capitalize(), unit, SOURCE, by_dbh * h ** k["c"])


def merchantable_height_ft(w: Working) -> Term:
    """x is the share of the height that lies above the 4-inch top."""
    volume, h = predicted(w, "outside_bark_volume", "ft3"), w.height_ft
    k = model_coefficients(w, "outside_bark_ratio")
    a, b = k["a"], k["b"]
    target = ln(TOP_IN**2 * (FT2_PER_IN2 * h) / (volume * a * b))
    target = w.step("top_target", "At a 4-inch top, (a−1) ln x + (b−1) ln(1−x^a) is", "", SOURCE, target)
    highest = ln(greatest(1 - LEAST_MERCHANTABLE_FT / h, 0.01))
    highest = w.step("top_highest", "ln x at 5 ft, where x is the share of the height above", "", SOURCE, highest)
    ln_x = w.step("top_0", "ln x, first guess", "", "", least(target / (a - 1), highest))
    for n in range(1, NEWTON_STEPS + 1):
        miss = (a - 1) * ln_x + (b - 1) * ln(1 - exp(a * ln_x)) - target
        slope = greatest(a - 1 - (b - 1) * a / (exp(-a * ln_x) - 1), 0.01)
        ln_x = w.step(f"top_{n}", f"ln x, after step {n}", "", "Newton's method", least(ln_x - miss / slope, highest))
    return w.step("top_ft", "Height of the 4-inch top", "ft", SOURCE, h * (1 - exp(ln_x)))
