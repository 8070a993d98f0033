"""The whole, sound tree under Jenkins, CRM, Canada and the user's own equations."""

from math import isnan

from ifmxl.core.units import M_PER_FT
from ifmxl.inventory.biomass import canada as canada_tables
from ifmxl.inventory.biomass import jenkins as jenkins_tables
from ifmxl.inventory.biomass.stems import SAPLING_BELOW_IN, WATER_LB_PER_FT3
from ifmxl.layout.terms import PI, Term, exp, greatest, ln, term
from ifmxl.worksheets.worked_trees.volumes import merchantable_ft3
from ifmxl.worksheets.worked_trees.working import Parts, Working

JENKINS_TOTAL, JENKINS_RATIOS = "Jenkins 2003, Table 4", "Jenkins 2003, Table 6"
WOODALL, RAILE = "Woodall 2011", "Raile 1982"
COMPONENTS = {"wood": "stem_wood", "bark": "stem_bark", "foliage": "foliage", "roots": "coarse_roots"}


def _jenkins_share(w: Working, part: str, dbh_cm: Term) -> Term:
    figures = jenkins_tables.ratios()[w.species.wood_type, COMPONENTS[part]]
    b = w.numbered(f"ratio_{part}", f"Ratio of {part}", JENKINS_RATIOS, "b", list(figures))
    return exp(b[0] + b[1] / dbh_cm)


def jenkins_kg(w: Working, *parts: str) -> dict[str, Term]:
    """The total above ground, and each of these parts."""
    _, *figures = jenkins_tables.groups()[w.species.jenkins_group]
    dbh_cm, b = w.dbh_cm, w.numbered("jenkins", "Jenkins's total", JENKINS_TOTAL, "b", figures)
    whole = w.step("jenkins_total", "Jenkins: above ground", "kg", JENKINS_TOTAL, exp(b[0] + b[1] * ln(dbh_cm)))
    kg = {"total": whole}
    for part in parts:
        kg[part] = w.step(
            f"jenkins_{part}", f"Jenkins: {part}", "kg", JENKINS_RATIOS, whole * _jenkins_share(w, part, dbh_cm)
        )
    return kg


def jenkins(w: Working) -> Parts:
    kg = jenkins_kg(w, *COMPONENTS)
    rest = kg["total"] - kg["wood"] - kg["bark"] - kg["foliage"]
    branches = w.step("jenkins_branches", "Jenkins: branches and stump, the rest", "kg", JENKINS_RATIOS, rest)
    return Parts({"wood": kg["wood"], "bark": kg["bark"], "branches": branches, "foliage": kg["foliage"]}, kg["roots"])


def crm(w: Working) -> Parts:
    if w.tree.dbh_in[0] < SAPLING_BELOW_IN:
        national, factor = jenkins(w), w.of_species("sapling_factor", "Sapling factor")
        return _scaled(w, national, factor, {})
    ft3, is_measured = merchantable_ft3(w)
    gravity = w.of_species("specific_gravity", "Specific gravity of wood")
    bark_gravity = w.of_species("bark_specific_gravity", "Specific gravity of bark")
    bark_pct = w.of_species("bark_pct", "Bark, % of wood volume")
    wood = w.step("wood", "Bole wood", "kg", WOODALL, w.kg(ft3 * WATER_LB_PER_FT3 * gravity))
    bark = w.step("bark", "Bole bark", "kg", WOODALL, w.kg(ft3 * WATER_LB_PER_FT3 * bark_gravity * bark_pct / 100))
    national = jenkins(w)
    jenkins_bole = national.above["wood"] + national.above["bark"]
    others = {"foliage": national.above["foliage"]}
    if w.species.woodland:  # their volume takes in the branches and the stump
        jenkins_bole += national.above["branches"]
    else:
        stump = _stump_kg(w, gravity, bark_gravity)
        others = {"stump": stump, "branches": greatest(national.above["branches"] - stump, 0), **others}
    scale = w.step("scale", "This bole over Jenkins's", "ratio", WOODALL, (wood + bark) / jenkins_bole)
    return _scaled(w, Parts(others, national.roots, is_measured), scale, {"wood": wood, "bark": bark})


def _scaled(w: Working, parts: Parts, scale: Term, bole: dict[str, Term]) -> Parts:
    above = {part: w.step(part, part.capitalize(), "kg", WOODALL, kg * scale) for part, kg in parts.above.items()}
    roots = None if parts.roots is None else w.step("roots", "Roots", "kg", WOODALL, parts.roots * scale)
    return Parts(bole | above, roots, parts.stem_measured)


def _stump_kg(w: Working, gravity: Term, bark_gravity: Term) -> Term:
    def ft3(a: Term, b: Term) -> Term:
        return PI * w.dbh_in**2 / 576 * ((a - b) ** 2 + 11 * b * (a - b) * ln(2) + 15.125 * b**2)

    a, b = (
        w.of_species("stump_inside_a", "Stump inside bark: a"),
        w.of_species("stump_inside_b", "Stump inside bark: b"),
    )
    inside = w.step("stump_inside", "Stump inside bark", "ft3", RAILE, ft3(a, b))
    b = w.of_species("stump_outside_b", "Stump outside bark: b")
    outside = w.step("stump_outside", "Stump outside bark", "ft3", RAILE, ft3(term(1), b))
    lb = WATER_LB_PER_FT3 * (inside * gravity + (outside - inside) * bark_gravity)
    return w.step("raile_stump", "Stump before scaling", "kg", RAILE, w.kg(lb))


def canada(w: Working) -> Parts:
    has_height, above = not isnan(w.tree.height_m[0]), {}
    for row in canada_tables.equations_for(w.species, has_height):
        part, source = row.component, f"{row.publication}, Table {4 if has_height else 3}"
        dbh_cm, height_m = w.dbh_cm, w.height_m if has_height else None
        b = w.coefficients(
            part, part.capitalize(), source, {"b1": row.b1, "b2": row.b2} | ({"b3": row.b3} if has_height else {})
        )
        kg = b["b1"] * dbh_cm ** b["b2"]
        above[part] = w.step(
            part, part.capitalize(), "kg", source, kg if height_m is None else kg * height_m ** b["b3"]
        )
    return Parts(above)


def bef(w: Working) -> Parts:
    ft3, is_measured = merchantable_ft3(w)
    gravity = w.of_species("specific_gravity", "Specific gravity of wood")
    wood = w.step("wood", "Merchantable wood", "kg", "", ft3 * term(M_PER_FT) ** 3 * gravity * 1000)
    factor = w.coefficient("bef", "BEF", "Species or Project", w.species.bef)
    branches = w.step("branches", "The rest above ground", "kg", "", wood * (factor - 1))
    return Parts({"wood": wood, "branches": branches}, _roots_by_ratio(w, wood * factor), is_measured)


def allometric(w: Working) -> Parts:
    species = w.species
    figures = {"a": species.allometric_a, "b": species.allometric_b, "c": species.allometric_c}
    dbh_cm, k = w.dbh_cm, w.coefficients("allometric", "Allometric", "Species", figures)
    kg = k["a"] * dbh_cm ** k["b"]
    whole = w.step("whole", "Above ground", "kg", "Species", kg * w.height_m ** k["c"] if species.allometric_c else kg)
    fitted_cm = greatest(dbh_cm, jenkins_tables.SMALLEST_CM)
    wood, bark = (
        w.step(part, f"Of that, stem {part}", "kg", JENKINS_RATIOS, whole * _jenkins_share(w, part, fitted_cm))
        for part in ("wood", "bark")
    )
    branches = w.step("branches", "Of that, the crown", "kg", "", whole - wood - bark)
    return Parts({"wood": wood, "bark": bark, "branches": branches}, _roots_by_ratio(w, whole))


def _roots_by_ratio(w: Working, above_kg: Term) -> Term | None:
    if isnan(w.species.root_shoot_ratio):
        return None
    ratio = w.coefficient("root_shoot", "Root-shoot ratio", "Species or Project", w.species.root_shoot_ratio)
    return w.step("roots", "Roots", "kg", "", above_kg * ratio)


def given(w: Working) -> Parts:
    above = w.typed("biomass", "Biomass", "kg", w.tree.biomass_kg[0])
    roots = w.typed("root_biomass", "Root biomass", "kg", w.tree.root_biomass_kg[0])
    return Parts({"wood": above}, roots, stem_measured=True)
