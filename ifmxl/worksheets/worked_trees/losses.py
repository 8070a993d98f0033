"""From a whole, sound tree to its tCO2e: cull, a broken top, decay and carbon."""

from ifmxl.inventory.biomass import nsvb, standing
from ifmxl.inventory.biomass.methods import Method
from ifmxl.inventory.biomass.species import CARBON_FRACTION
from ifmxl.inventory.options import snags_lose_structure
from ifmxl.inventory.weighing import Equation
from ifmxl.layout.terms import Term, both, choose, least, total, when
from ifmxl.project.model import Project
from ifmxl.worksheets.worked_trees.working import Kind, Parts, Working


def tco2e(
    w: Working, project: Project, method: Method, equation: Equation, parts: Parts, *, is_dead: bool, has_roots: bool
) -> Term:
    """`has_roots` says whether this tree's own roots count."""
    section = project.methodology.inventory.trees_section
    above = {part: kg for part, kg in parts.above.items() if part in method.parts}
    roots = parts.roots if has_roots else None
    shares: list[Term] = []  # of every part alike
    if not equation.is_net:
        if equation.takes_cull:
            shares.append(w.step("sound", "Share that is not cull", "ratio", section, 1 - w.cull_pct / 100))
        if not parts.stem_measured:
            stem = when(w.broken_height > 0, 1 - (1 - least(w.broken_height / w.height, 1)) ** 2, 1)
            stem = w.step("stem_share", "Share of the stem that stands", "ratio", "A paraboloid", stem)
            above = {part: kg * stem if part in standing.STEM else kg for part, kg in above.items()}
        if is_dead:
            above = _parts_of_snag(w, project, above)
            shares.append(_snag_density(w, project))

    def after_losses(kg: Term) -> Term:
        for share in shares:
            kg = kg * share
        return kg

    kg = w.step("above_kg", "Above ground: the parts that count", "kg", section, after_losses(total(*above.values())))
    if roots is not None:
        kg += w.step("roots_kg", "Roots that count", "kg", section, after_losses(roots))
    co2 = Term("{co2_per_carbon}", project.methodology.co2_per_carbon)
    figure = kg / 1000 * _carbon_fraction(w, project, method, is_dead) * co2
    return w.step("tco2e", "Carbon in this tree", "tCO2e", section, figure, Kind.RESULT)


def _factors(key: str, values: list[float]) -> list[Term]:
    """Cells of the sheet of factors, by decay class, after a 1 for a tree with no class."""
    return [Term("1", 1), *(Term(f"{{{key}_{n}}}", value) for n, value in enumerate(values, 1))]


def _parts_of_snag(w: Working, project: Project, above: dict[str, Term]) -> dict[str, Term]:
    rules, left = project.methodology.inventory, {part: kg for part, kg in above.items() if part != "foliage"}
    section = rules.standing_section
    if rules.stem_only_from and left.keys() & {"stump", "branches"}:
        has_more = when(w.decay_class < rules.stem_only_from, 1, 0)
        has_more = w.step("more_than_stem", "1 if more than the bole counts", "", section, has_more)
        left |= {part: left[part] * has_more for part in ("stump", "branches") if part in left}
    if "branches" in left:
        is_whole = when(w.broken_height > 0, when(both(w.whole_height > 0, w.broken_height >= w.whole_height), 1, 0), 1)
        left["branches"] *= w.step("has_top", "1 if it has its top, and so its branches", "", section, is_whole)
    if snags_lose_structure(project):
        for part in [part for part in ("bark", "branches") if part in left]:
            share = choose(
                w.decay_class + 1, *_factors(f"snag_{part}", standing.by_class(f"{part}_left")[0, 1:].tolist())
            )
            left[part] *= w.step(f"{part}_left", f"{part.capitalize()} left", "ratio", "Domke 2011", share)
    return left


def _snag_density(w: Working, project: Project) -> Term:
    rules, is_softwood = project.methodology.inventory, w.species.wood_type == "softwood"
    if rules.snag_density:
        ratios, source = _factors("snag_density", list(rules.snag_density)), rules.standing_section
    else:
        key = "snag_softwood" if is_softwood else "snag_hardwood"
        ratios, source = _factors(key, standing.by_class("density_ratio")[int(is_softwood), 1:].tolist()), "Harmon 2011"
    density = choose(w.decay_class + 1, *ratios)
    if "density_ratio" in project["Trees"].frame:
        density = when(w.own_density > 0, w.own_density, density)
    return w.step("snag_density", "Density left by decay", "ratio", source, density)


def _carbon_fraction(w: Working, project: Project, method: Method, is_dead: bool) -> Term:
    if method.users_figures:
        return w.coefficient("fraction", "Carbon fraction", "Species, else 0.5", w.species.carbon_fraction)
    if method.name != "NSVB" or project.setting("nsvb_carbon") == "half":
        return Term("{carbon_fraction}", CARBON_FRACTION)
    source = "Westfall 2024, Table S10"
    if is_dead:
        by_class = choose(w.decay_class, *nsvb.decay_table(w.species.wood_type).carbon_fraction[1:])
        return w.step("fraction", "Carbon fraction", "", source, by_class)
    return w.coefficient("fraction", "Carbon fraction", source, nsvb.live_carbon_fraction(w.species))
