"""ARB's volume, bark and branch equations for California, Oregon and Washington."""

from math import isnan

from ifmxl.inventory.biomass import west
from ifmxl.inventory.biomass.stems import FT2_PER_IN2, WATER_LB_PER_FT3
from ifmxl.layout.terms import Term, exp, greatest, least, ln, log10, sqrt, term, when
from ifmxl.worksheets.worked_trees.working import Parts, Working

SOURCE, TARIF = "ARB 2015", "Brackett 1977"
Coefficients = dict[int, Term]


def arb_west(w: Working) -> Parts:
    number, bark_number, branch_number, tabled = west.assigned_equations(w.species, w.tree, w.site.volume_region)
    form, figures, _ = west.volume_equations()[number]
    ft3 = _stem_step(w, form, w.numbered("volume", "Volume", SOURCE, "c", figures.tolist()))
    if isnan(tabled) or "specific_gravity" in w.species.own:
        gravity = w.of_species("specific_gravity", "Specific gravity of wood")
        density = w.step("density", "Wood density", "lb/ft3", SOURCE, gravity * WATER_LB_PER_FT3)
    else:
        density = w.coefficient("density", "Wood density", SOURCE, tabled, "lb/ft3")
    wood = w.step("wood", "Stem wood", "kg", SOURCE, w.kg(ft3 * density))
    bark = _part_kg(w, "bark", bark_number, "Bark", density)
    if bark_number == west.GIANT_BARK:
        smaller = _part_kg(w, "bark", west.SMALLER_BARK, "Bark of smaller trees", density)
        bark = when(w.dbh_in > west.GIANT_ABOVE_IN, bark, smaller)
    bark = w.step("bark", "Bark", "kg", SOURCE, bark)
    branches = w.step("branches", "Branches", "kg", SOURCE, _part_kg(w, "branches", branch_number, "Branches", density))
    return Parts({"wood": wood, "bark": bark, "branches": branches})


def to_4_inches_ft3(w: Working) -> Term:
    form, figures, own = west.volume_equations()[west.assigned_equations(w.species, w.tree, w.site.volume_region)[0]]
    d, h = w.dbh_in, w.height_ft
    if not isnan(own[0]):
        m = w.numbered("volume", "Volume", SOURCE, "m", own.tolist())
        ft3 = m[0] * d ** m[1] * h ** m[2]
    elif form == "form_factor":
        ft3 = _form_factor_ft3(w, w.numbered("volume", "Volume", SOURCE, "c", figures.tolist()), d)
    else:
        ft3 = _stem_step(w, form, w.numbered("volume", "Volume", SOURCE, "c", figures.tolist()))
        if form == "juniper":
            ft3 = greatest((ft3 + 3.48) / (1.18052 + 0.32736 * exp(-0.1 * d)) - 2.948, 0)
        elif form not in ("woodland_cube", "mesquite"):
            ft3 = ft3 * (FT2_PER_IN2 * d**2 - west.FOUR_INCH_FT2) / _tarif_term(w)
    return w.step("ft3", "Gross volume to a 4-inch top", "ft3", SOURCE, ft3)


def _tarif_term(w: Working) -> Term:
    d = w.dbh_in
    figure = 1.033 * (1 + 1.382937 * exp(-0.4015292 * d)) * (FT2_PER_IN2 * d**2 + west.FOUR_INCH_FT2) - 0.174533
    return w.step("tarif", "Tarif term", "ft2", TARIF, figure)


def _form_factor_ft3(w: Working, c: Coefficients, d: Term) -> Term:
    h = w.height_ft
    factor = greatest(c[0] + c[1] * h / d + c[2] * h**2 / d + c[3] / d + c[4] / h, c[5])
    factor = w.step("form_factor", "Form factor", "ratio", SOURCE, least(factor, c[6]) if 6 in c else factor)
    return factor * FT2_PER_IN2 * d**2 * h


def _stem_step(w: Working, form: str, c: Coefficients) -> Term:
    return w.step("stem_ft3", "Stem volume, with top and stump", "ft3", SOURCE, _stem_ft3(w, form, c))


def _stem_ft3(w: Working, form: str, c: Coefficients) -> Term:
    d, h = w.dbh_in, w.height_ft
    match form:
        case "log10":
            return 10 ** (c[0] + c[1] * log10(d) + c[2] * log10(h) + c[3] * d)
        case "log10_quadratic":
            ld, lh = log10(d), log10(h)
            return 10 ** (c[0] + c[1] * lh * ld + c[2] * ld**2 + c[3] * ld + c[4] * lh + c[5] * lh**2)
        case "ln":
            return exp(c[0] + c[1] * ln(d) + c[2] * ln(h) + c[3] * ln(h) ** 2 + c[4] / h**2)
        case "power":
            return c[0] * d ** c[1] * h ** c[2]
        case "form_factor":
            fitted = w.step("fitted_dbh", "DBH, at least 6 inches", "in", SOURCE, greatest(d, 6))
            ratio = _form_factor_ft3(w, c, fitted) / (FT2_PER_IN2 * fitted**2 - west.FOUR_INCH_FT2)
            ratio = w.step("tarif_ratio", "Volume over basal area above 4 inches", "ft", TARIF, ratio)
            small = greatest(west.TARIF_FT2 * ratio, 0.01) * (1 + 0.563 * (6 - d) ** 2)
            return _tarif_term(w) * when(d < 6, small, ratio)
        case "juniper":
            stretch = h / (h - 4.5)
            return FT2_PER_IN2 * d**2 * h * stretch**2 * (c[0] + c[1] * h + c[2] * d * stretch)
        case "woodland_cube":
            size = when(d >= 3, (d**2 * h) ** (term(1) / 3), 1)
            return greatest((c[0] + c[1] * size + when(w.stems > 1, 0, c[2])) ** 3, 0.1)
        case "mesquite":
            x = d**2 * h / 1000
            return greatest(c[1] * x + when(x <= c[5], c[0] + c[2] * x**2, c[3] - c[4] / x), 0.1)
        case "red_alder":
            return _red_alder_ft3(w, c)
    raise KeyError(form)


def _red_alder_ft3(w: Working, c: Coefficients) -> Term:
    source, d = "Curtis et al. 1968", w.dbh_in
    h = w.step("alder_height", "Height, at least 18 ft", "ft", source, greatest(w.height_ft, 18))
    z = w.step("alder_z", "z", "ratio", source, (h - 0.5 - d / 24) / (h - 4.5))
    first = z**2.5 * (c[0] + (c[1] * d + c[2] * h + c[5] * sqrt(h)) / 1e3 + c[3] * h * d / 1e5 + c[4] * h**2 / 1e6)
    first = w.step("alder_first", "Form, first term", "", source, first)
    others = z**4 * (c[6] * d + c[7] * h) / 1e3 + z**33 * (c[8] * h * d / 1e6 + c[9] * sqrt(h) / 1e4)
    others = w.step("alder_others", "Form, other terms", "", source, others + c[10] * z**41 * h**2 / 1e7)
    return 0.00545415 * d**2 * (h - 4.5) * (first + others) / (0.9679 - 0.1051 * 0.5523 ** (d - 1.5))


def _part_kg(w: Working, part: str, number: float, label: str, lb_per_ft3: Term) -> Term:
    form, figures = west.part_equations().get((part, number), ("zero", None))
    if form == "zero" or figures is None:
        return term(0)
    d, h = w.dbh_cm, w.height_m
    c = w.numbered(label.lower().replace(" ", "_"), label, SOURCE, "c", figures.tolist())
    match form:
        case "linear_d2h":
            kg = c[0] + c[1] * d**2 * h
        case "exp":
            kg = c[3] * exp(c[0] + c[1] * ln(c[4] * d) + c[2] * ln(h))
        case "crown_less_foliage":
            kg = c[5] * exp(c[0] + c[1] * ln(d)) * (1 - 1 / (c[2] + c[3] * d ** c[4]))
        case "bark_shell":
            kg = c[2] * h ** c[4] * (((d + c[0]) / c[1]) ** c[3] - d ** c[3]) * 35.30 * lb_per_ft3 / 2.2046
        case _:
            raise KeyError(form)
    return greatest(kg, 0)
