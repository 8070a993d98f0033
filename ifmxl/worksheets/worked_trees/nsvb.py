"""A tree under NSVB, with that system's own losses."""

from ifmxl.inventory.biomass import nsvb as tables
from ifmxl.inventory.biomass.nsvb_models import STUMP_FT
from ifmxl.inventory.biomass.stems import SAPLING_BELOW_IN, WATER_LB_PER_FT3
from ifmxl.layout.terms import Operand, Term, choose, greatest, least, when
from ifmxl.worksheets.worked_trees.methods import crm, jenkins_kg
from ifmxl.worksheets.worked_trees.taper import SOURCE, merchantable_height_ft, model_coefficients, predicted
from ifmxl.worksheets.worked_trees.working import Parts, Working

DECAY_SOURCE = f"{SOURCE}, Table 1"
ROOTS_SOURCE = "As FIA's results"


def nsvb(w: Working) -> Parts:
    if w.species.jenkins_group == tables.WOODLAND_GROUP:
        return crm(w)
    volume = predicted(w, "wood_volume", "ft3")
    gravity = w.of_species("specific_gravity", "Specific gravity of wood")
    wood = w.step("wood_weight", "Wood weight", "lb", SOURCE, volume * gravity * WATER_LB_PER_FT3)
    bark, branches = predicted(w, "bark_weight", "lb"), predicted(w, "branch_weight", "lb")
    whole, foliage = predicted(w, "above_ground_weight", "lb"), predicted(w, "foliage_weight", "lb")
    scale = w.step("scale", "The whole over the sum of its parts", "ratio", SOURCE, whole / (wood + bark + branches))

    is_dead = w.tree.decay_class[0] > 0
    left = _left_of_snag(w) if is_dead else {"wood": _left_of_cull(w)}
    wood = w.step("stem_wood", "Stem wood, after cull or decay", "kg", SOURCE, w.kg(wood * scale * left["wood"]))
    bark = w.step(
        "stem_bark", "Stem bark", "kg", SOURCE, w.kg(bark * scale * left["bark"] if is_dead else bark * scale)
    )
    height, stands, k = w.height_ft, w.stands_ft, model_coefficients(w, "inside_bark_ratio")

    def below(at: Operand) -> Term:
        return (1 - (1 - least(at / height, 1)) ** k["a"]) ** k["b"]

    stem = w.step("stem_share", "Share of the stem that stands", "ratio", SOURCE, below(stands))
    stump = w.step("stump_share", "Share of the stem in the stump", "ratio", SOURCE, least(below(STUMP_FT), stem))
    crown = _crown_standing(w, is_dead)
    branches = branches * scale * crown
    kg = {"wood": wood * (stem - stump), "bark": bark * (stem - stump), "stump": (wood + bark) * stump}
    kg |= (
        {"branches": w.kg(branches * left["branches"])}
        if is_dead
        else {"branches": w.kg(branches), "foliage": w.kg(foliage * crown)}
    )
    above = {part: w.step(part, part.capitalize(), "kg", SOURCE, figure) for part, figure in kg.items()}

    if w.tree.dbh_in[0] < SAPLING_BELOW_IN:
        roots = jenkins_kg(w, "roots")["roots"] * w.of_species("sapling_factor", "Sapling factor")
        return Parts(above, w.step("roots", "Roots", "kg", ROOTS_SOURCE, roots * left["wood"] if is_dead else roots))
    bole = volume * (below(least(merchantable_height_ft(w), stands)) - stump)
    bole = w.step("bole_ft3", "Bole volume", "ft3", SOURCE, bole)
    bark_gravity = w.of_species("bark_specific_gravity", "Specific gravity of bark")
    with_bark = gravity + bark_gravity * w.of_species("bark_pct", "Bark, % of wood volume") / 100
    bole = w.step(
        "bole_kg", "Bole with its bark", "kg", ROOTS_SOURCE, w.kg(bole * WATER_LB_PER_FT3 * with_bark * left["wood"])
    )
    national = jenkins_kg(w, "wood", "bark", "roots")
    roots = national["roots"] * bole / (national["wood"] + national["bark"])
    return Parts(above, w.step("roots", "Roots", "kg", ROOTS_SOURCE, roots))


def _left_of_cull(w: Working) -> Term:
    density = tables.decay_table(w.species.wood_type).density[tables.CULL_DECAY_CLASS]
    of_cull = w.coefficient("cull_density", "Density of cull wood", DECAY_SOURCE, density, "ratio")
    return w.step("wood_left", "Wood left by cull", "ratio", SOURCE, 1 - w.cull_pct / 100 * (1 - of_cull))


def _left_of_snag(w: Working) -> dict[str, Term]:
    table = tables.decay_table(w.species.wood_type)
    by_class = choose(w.decay_class, *table.density[1:])
    density = w.step(
        "wood_left", "Density left", "ratio", DECAY_SOURCE, when(w.own_density > 0, w.own_density, by_class)
    )
    left = {"wood": density}
    for part, shares in (("bark", table.bark), ("branches", table.branches)):
        share = density * choose(w.decay_class, *shares[1:])
        left[part] = w.step(f"{part}_left", f"{part.capitalize()} left, with the density", "ratio", DECAY_SOURCE, share)
    return left


def _crown_standing(w: Working, is_dead: bool) -> Term:
    mean = tables.mean_crown_ratio(w.species, w.site)
    base = w.height_ft * (1 - w.coefficient("mean_crown", "Mean crown ratio", f"{SOURCE}, Table S11", mean, "ratio"))
    if not is_dead:
        typed = w.typed("crown_ratio", "Crown ratio (blank: the mean)", "%", w.tree.crown_ratio_pct[0])
        base = when(
            Term(f"ISNUMBER({typed.text})", w.tree.crown_ratio_pct[0] >= 0),
            w.stands_ft * (1 - greatest(typed / 100, tables.LEAST_CROWN)),
            base,
        )
    base = w.step("crown_base", "Base of the crown", "ft", SOURCE, base)
    share = (w.stands_ft - base) / (w.height_ft - base)
    return w.step(
        "crown_share", "Share of the crown that stands", "ratio", SOURCE, when(share > tables.LEAST_CROWN, share, 0)
    )
