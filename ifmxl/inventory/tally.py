"""Each tree of the tally: whether it counts, what it stands for, and what its parts weigh when sound."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ifmxl.core.arrays import Floats
from ifmxl.core.problems import Problem
from ifmxl.core.units import BASAL_AREA, M_PER_FT
from ifmxl.inventory.biomass import standing
from ifmxl.inventory.biomass.methods import Method, project_method, project_region, setting_if_any
from ifmxl.inventory.biomass.species import NO_SPECIES, Species, SpeciesColumn, look_up
from ifmxl.inventory.biomass.stems import LARGEST_DBH_CM, TALLEST_M, Lacking, Stems, Weights
from ifmxl.inventory.design import Ints, Visits
from ifmxl.inventory.expansion import Expansion, expansion
from ifmxl.project.model import Project

Marks = NDArray[np.bool_]
GONE, TOO_SMALL, TOO_SHORT, POOL_EXCLUDED = (
    "no longer standing",
    "under the least DBH",
    "a snag under the least height",
    "standing dead is not a pool of this project",
)


@dataclass(frozen=True)
class Equation:
    """What was used for some trees of one species."""

    label: str  # the species as typed
    species: Species
    name: str
    coefficients: str
    doubt: str
    takes_cull: bool


@dataclass(frozen=True, eq=False)
class Tally:
    """Arrays by record of Trees."""

    method: Method
    visit: Ints  # the record of Plots
    species: SpeciesColumn
    dead: Marks
    decay_class: Ints  # 0 for none
    broken: Marks
    takes_cull: Marks
    left_out: dict[str, Marks]  # by reason
    counted: Marks
    weighed: Marks  # the counted trees, less those of a big-BAF cruise that were only counted
    expansion: Expansion
    parts_kg: dict[str, Floats]  # the parts that count, less cull and broken stem; 0 if not weighed
    roots_kg: Floats  # NaN where the tree brings none of its own
    equation: Ints  # place in `equations`; -1 if not weighed
    equations: list[Equation]


def tally(project: Project, visits: Visits, problems: list[Problem]) -> Tally:
    table, method = project["Trees"], project_method(project, problems)
    visit, status = visits.place(table, problems), table.values("status")
    decay_class = np.nan_to_num(table.values("decay_class")).astype(np.int64)
    dead = status == "dead"
    unsaid = np.flatnonzero((decay_class > 0) & ~dead)
    dead[unsaid] = status[unsaid] == ""
    dbh_cm, height_m, broken_m = (
        table.values("dbh", "cm"),
        table.values("height", "m"),
        table.values("broken_height", "m"),
    )
    stands_m = np.fmin(height_m, broken_m)

    least_cm = max(project.setting("minimum_dbh", "cm") or 0, method.smallest_cm)
    reasons = {
        GONE: status == "gone",
        POOL_EXCLUDED: dead & ("standing" not in str(setting_if_any(project, "dead_pools") or "standing")),
        TOO_SMALL: (dbh_cm > 0) & (np.round(dbh_cm - least_cm, 9) < 0),
        TOO_SHORT: dead & standing.too_short(project.methodology.inventory, stands_m / M_PER_FT),
    }
    counted, left_out = visit >= 0, {}
    for reason, where in reasons.items():
        left_out[reason], counted = counted & where, counted & ~where
    species = look_up(project, table, problems)
    stands_for = expansion(table, visits.table, visit, counted, problems)
    big_baf = setting_if_any(project, "big_baf") not in (None, "no")
    weighed = counted & ~(big_baf & stands_for.by_prism & np.isnan(stands_m))

    usable = weighed & (species.known if "species" in method.needs else True)
    for key, where, found, cure in _faults(project, method, species, dead, decay_class, stands_for.by_prism):
        if (at_fault := where & (counted if key == "species" else weighed)).any():
            problems += _problems(project, key, at_fault, found, cure)
        usable = usable & ~where
    live_basal = np.where(counted & ~dead, np.nan_to_num(stands_for.basal_m2_per_ha), 0)
    stand_m2_per_ha = np.bincount(np.maximum(visit, 0), live_basal, len(visits.table))
    stems = Stems(
        dbh_cm,
        np.where(np.isnan(height_m), broken_m, height_m),
        table.values("bole_height", "m"),
        table.values("volume", "m3"),
        table.values("biomass", "kg"),
        table.values("root_biomass", "kg"),
        table.values("stems"),
        visits.table.values("site_index", "ft")[visit],
        stand_m2_per_ha[visit].astype(float) * BASAL_AREA.factor("m2/ha", "ft2/acre"),
    )
    weights, stem_measured, equation, equations = _weigh(project, method, species, stems, usable, visit, problems)

    takes_cull = np.array([*(used.takes_cull for used in equations), False])[equation]
    sound = 1 - np.nan_to_num(table.values("cull")) * takes_cull / 100
    stem = np.where(stem_measured, 1, standing.stem_standing(broken_m, height_m))
    parts = {part: weights[part] * sound * (stem if part in standing.STEM else 1) for part in method.parts}
    broken = ~np.isnan(broken_m) & ~(np.round(broken_m - height_m, 9) >= 0)
    return Tally(
        *(method, visit, species, dead, decay_class * dead, broken, takes_cull, left_out, counted, weighed, stands_for),
        *(parts, weights["roots"] * sound, equation, equations),
    )


def _faults(
    project: Project, method: Method, species: SpeciesColumn, dead: Marks, decay_class: Ints, by_prism: Marks
) -> list[tuple[str, Marks, str, str]]:
    """(column, the trees, what is wrong with them, the cure)."""
    table, rules = project["Trees"], project.methodology.inventory
    dbh_cm, height_m, broken_m = (
        table.values("dbh", "cm"),
        table.values("height", "m"),
        table.values("broken_height", "m"),
    )
    no_dbh = ~(dbh_cm > 0) & (by_prism | ("dbh" in method.needs))
    if method.name == "BEF":
        no_dbh |= ~(dbh_cm > 0) & np.isnan(table.values("volume"))
    own_density = table.frame["density_ratio"].notna().to_numpy() if "density_ratio" in table.frame else np.False_
    needs_type = dead & (decay_class > 0) & ~own_density & (not rules.snag_density)
    needs_species = needs_type | ("species" in method.needs) | (setting_if_any(project, "roots") == "Li 2003")
    or_type = "" if method.needs else ", or 'softwood' or 'hardwood': roots or decay depend on which it is"
    unit = "Correct it, or name its unit in the header, such as '{}'."
    return [
        ("dbh", no_dbh & ~dead, "DBH is blank or 0.", "Type it, or set Status to 'gone'."),
        ("dbh", no_dbh & dead, "A dead tree has no DBH.", "Type it, or set Status to 'gone' if it no longer stands."),
        ("dbh", dbh_cm > LARGEST_DBH_CM, f"No tree is so thick, in {table.units['dbh']}.", unit.format("DBH (mm)")),
        (
            "height",
            height_m > TALLEST_M,
            f"No tree is so tall, in {table.units['height']}.",
            unit.format("Height (ft)"),
        ),
        ("species", species.blank & needs_species, "Species is blank.", f"Type it{or_type}."),
        (
            "decay_class",
            dead & (decay_class == 0) & bool(method.needs),
            "A dead tree has no Decay class.",
            "Type 1 to 5.",
        ),
        ("decay_class", ~dead & (decay_class > 0), "A live tree has a Decay class.", "Clear it, or correct Status."),
        ("broken_height", np.round(broken_m - height_m, 9) > 0, "Broken height is above Height.", "Correct one."),
        (
            "height",
            np.isnan(height_m) & (broken_m > 0) & (method.name in ("Jenkins", "Allometric")),
            "A broken tree has no Height, so the share that stands is not known.",
            "Estimate the height it had when whole.",
        ),
    ]


def _weigh(
    project: Project,
    method: Method,
    species: SpeciesColumn,
    stems: Stems,
    usable: Marks,
    visit: Ints,
    problems: list[Problem],
) -> tuple[dict[str, Floats], Marks, Ints, list[Equation]]:
    """Calls the method once for each group of trees that share a species and an equation."""
    region, count = project_region(project), len(usable)
    weights = {part: np.zeros(count) for part in (*method.parts, "roots")}
    stem_measured, equation = np.zeros(count, bool), np.full(count, -1)
    equations: dict[Equation, int] = {}
    lacks: dict[tuple[str, str, str], Marks] = {}
    groups = np.where(usable, species.codes * 8 + stems.kinds, -1)
    order = np.argsort(groups.astype(np.int16) if len(species.kinds) < 4096 else groups, kind="stable")  # a radix sort
    for records in np.split(order, np.flatnonzero(np.diff(groups[order])) + 1):
        if not usable[records[:1]].any():
            continue
        code = species.codes[records[0]]
        kind = _with_project_figures(project, species.kinds[code])
        try:
            with np.errstate(all="ignore"):  # what comes out is judged below
                found = method.weigh(kind, stems[records], region.equations)
            _require_weights(found, method)
        except Lacking as lack:
            marks = lacks.setdefault((lack.key, lack.found, lack.cure), np.zeros(count, bool))
            marks[records] = lack.where
            continue
        for part, values in weights.items():
            values[records] = getattr(found, part)
        used = Equation(species.labels[code], kind, found.equation, found.coefficients, found.doubt, found.takes_cull)
        stem_measured[records], equation[records] = found.stem_measured, equations.setdefault(used, len(equations))
    for (key, what, cure), marks in lacks.items():
        if region.doubt and key in ("site_index", "bole_height"):
            cure = f"{cure} {region.doubt}"
        if key == "site_index":
            of_plots = np.bincount(visit[marks], minlength=len(project["Plots"])) > 0
            problems += _problems(project, key, of_plots, what, cure, "Plots")
        else:
            problems += _problems(project, key, marks, what, cure)
    return weights, stem_measured, equation, list(equations)


def _with_project_figures(project: Project, species: Species) -> Species:
    """The settings BEF and 'Root-shoot ratio' serve species that have none of their own."""
    typed: dict[str, Any] = {key: setting_if_any(project, key) for key in ("bef", "root_shoot_ratio")}
    shared = {key: value for key, value in typed.items() if value is not None and key not in species.own}
    return replace(species, **shared) if shared and species is not NO_SPECIES else species


def _require_weights(weights: Weights, method: Method) -> None:
    total = np.asarray(sum(getattr(weights, part) for part in method.parts))
    if (bad := ~np.isfinite(total) | (weights.wood < 0)).any():
        raise Lacking("dbh", "The equation gives no weight for a tree of this shape.", "Check DBH and Height.", bad)


def _problems(project: Project, key: str, marks: Marks, found: str, cure: str, sheet: str = "Trees") -> list[Problem]:
    """One problem will do where a setting, a species or a missing column is at fault."""
    table = project[sheet]
    if key == "region":
        return [project.problem(key, f"{found} {project_region(project).doubt}".strip(), cure)]
    if key not in table.columns:
        found = f"{found} The sheet has no column '{table.sheet.column(key).name}'."
    elif key != "species":
        return table.problems(key, marks, found, cure)
    return [table.problem(key, int(marks.argmax()), f"{found} {sheet} like this: {marks.sum():,}.", cure)]
