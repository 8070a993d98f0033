"""Gross merchantable volume by FIA's regional equations."""

from math import isnan

from ifmxl.inventory.biomass import volume
from ifmxl.inventory.biomass.nsvb_models import STUMP_FT
from ifmxl.inventory.biomass.stems import SAWTIMBER_FROM_IN
from ifmxl.inventory.regions import PACIFIC
from ifmxl.layout.terms import Term, exp, greatest, least, rounded, when
from ifmxl.worksheets.worked_trees import pacific, taper
from ifmxl.worksheets.worked_trees.working import Working

SOURCE = "Woodall 2011"


def merchantable_ft3(w: Working) -> tuple[Term, bool]:
    """The volume, and whether it already allows for a broken top."""
    if not isnan(w.tree.volume_m3[0]):
        return w.volume_ft3, True
    region = w.site.volume_region
    if region in PACIFIC:
        return pacific.to_4_inches_ft3(w), False
    cases, by_case = volume.regional_equations(region, w.species), {}
    for case, (form, figures) in cases.items():
        label = f"Volume, {case}" if case else "Volume"
        b = w.numbered(f"volume{case}", label, SOURCE, "b", figures.tolist())
        by_case[case] = w.step(f"gross{case}", f"{label}, by the equation", "ft3", SOURCE, _gross_ft3(w, form, b))
    if "sawtimber" in by_case:
        ft3 = when(_is_sawtimber(w), by_case["sawtimber"], by_case["pole"])
    elif "multiple" in by_case:
        ft3 = when(w.stems > 1, by_case["multiple"], by_case["single"])
    else:
        ft3 = by_case[""]
    ft3 = when(ft3 > 0, ft3, volume.least_ft3(region, w.species))
    return w.step("ft3", "Gross volume to a 4-inch top", "ft3", SOURCE, ft3), any(
        form == "scott" for form, _ in cases.values()
    )


def _is_sawtimber(w: Working) -> Term:
    return w.dbh_in >= SAWTIMBER_FROM_IN[w.species.wood_type]


def _gross_ft3(w: Working, form: str, b: dict[int, Term]) -> Term:
    d = w.dbh_in
    if form == "scott":
        return b[0] + b[1] * d ** b[2] + b[3] * d ** b[4] * _bole_ft(w) ** b[5]
    if form in ("hahn_hansen", "stone"):
        site_ft = w.typed("site_index", "Site index", "ft", w.tree.site_index_ft[0])
        if form == "stone":
            return _stone_ft3(w, b, site_ft)
        return b[1] * site_ft ** b[2] * (1 - exp(b[3] * d ** b[4]))

    h = w.height_ft
    if form == "moisen":
        return b[5] * d ** b[6] * h ** b[7] * (1 - b[1] * (4 / b[2]) ** b[3] / d ** b[4])
    q = w.step("d2h", "DBH² × height", "in² ft", SOURCE, rounded(d**2 * h, 8))
    x = q / 1000

    def hann_bare(n: int) -> Term:
        return b[n] + b[n + 1] * q - (b[n + 2] + 64 * b[n + 3] * h / d ** b[n + 4] + b[n + 5] * d**2)

    match form:
        case "d2h" | "d2h_by_size":
            return b[0] + b[1] * q
        case "d2h_two_piece":
            return when(q <= b[1], b[2] + b[3] * q, b[4] + b[5] * q)
        case "d2h_break" | "kemp":
            return when(q <= b[5] if b[5].value else d < 21, b[1] + b[2] * q, b[3] + b[4] * q)
        case "d2h_pole_saw":
            return when(_is_sawtimber(w), b[3] + b[4] * q, b[1] + b[2] * q)
        case "hann_bare":
            return hann_bare(1)
        case "hann_bare_two_piece":
            return when(d < 21, hann_bare(1), hann_bare(7))
        case "woodland_a":
            return b[0] + b[1] * x + b[2] * when(x <= b[3], x**2, 3 * b[3] ** 2 - 2 * b[3] ** 3 / x)
        case "woodland_b":
            return b[2] * x + when(x <= b[6], b[1] + b[3] * x**2, b[4] - b[5] / x)
        case "woodland_cube":
            return (b[0] + b[1] * q ** b[2] + when(w.stems > 1, 0, b[3])) ** 3
    raise KeyError(form)


def _bole_ft(w: Working) -> Term:
    if w.tree.bole_height_m[0] > 0:
        return w.bole_ft
    bole = greatest(least(taper.merchantable_height_ft(w), w.stands_ft) - STUMP_FT, 0)
    return w.step("estimated_bole", "Bole height, estimated: less the 1-ft stump", "ft", taper.SOURCE, bole)


def _stone_ft3(w: Working, b: dict[int, Term], site_ft: Term) -> Term:
    d, top = w.dbh_in, 4
    stand = w.typed("stand", "Live basal area of the plot", "ft2/acre", w.tree.stand_ft2_per_acre[0])
    site, stand = least(greatest(site_ft, 20), 120), least(greatest(stand, 50), 350)
    m = b[12] + b[13] * (1 - exp(-b[14] * d)) ** b[15] * site ** b[16] * (b[17] - top / d) ** b[18] * stand ** b[19]
    m = w.step("stone_height", "Merchantable height", "ft", SOURCE, m)
    cords = b[0] + b[1] * d + b[2] * top + b[3] * d**2 + b[4] * d**2 * m + b[5] * m**2 + b[6] * m * top**2
    cords = w.step("stone_cords", "Cords", "", SOURCE, cords + b[7] * d**2 * m**3 + b[8] * d**2 * m**2 * top)
    return cords * b[9] * (b[10] + b[11] * d) / 100
