"""Weighs a list of trees by the project's biomass method, one group of like trees at a time."""

from dataclasses import dataclass, replace

import numpy as np

from ifmxl.core.arrays import Floats, Ints, Marks
from ifmxl.inventory import sheets
from ifmxl.inventory.biomass.methods import Method, project_site
from ifmxl.inventory.biomass.species import NO_SPECIES, Species, SpeciesColumn
from ifmxl.inventory.biomass.stems import KINDS, Lacking, Stems, Weights
from ifmxl.inventory.options import optional_setting
from ifmxl.project.model import Project


@dataclass(frozen=True)
class Equation:
    """What was used for some trees of one species."""

    label: str  # the species as typed
    species: Species
    name: str
    coefficients: str
    doubt: str
    takes_cull: bool
    is_net: bool  # of cull, a broken top and decay, by the method's own rules
    for_saplings: bool
    uses_region: bool
    uses_height: bool


@dataclass(frozen=True, eq=False)
class Weighing:
    """Arrays by tree, in oven-dry kg, less cull and broken stem. A tree that was not weighed has zeros."""

    parts_kg: dict[str, Floats]  # the parts that the method counts
    roots_kg: Floats  # NaN where the tree brings none of its own
    estimated_bole_m: Floats  # NaN where the bole was measured, or not needed
    equation: Ints  # its place in `equations`; -1 if it was not weighed
    equations: list[Equation]
    lacks: list[Lacking]  # why some trees could not be weighed; each marks its trees among them all

    def marks(self, flags: list[bool]) -> Marks:
        """From a flag for each equation to one for each tree."""
        return np.array([*flags, False])[self.equation]


def weigh(project: Project, method: Method, species: SpeciesColumn, stems: Stems, usable: Marks) -> Weighing:
    site, count = project_site(project), len(usable)
    kg = {part: np.zeros(count) for part in (*method.parts, "roots")}
    equation, estimated_bole_m = np.full(count, -1), np.full(count, np.nan)
    equations: dict[Equation, int] = {}
    lacks: dict[tuple[str, str, str], Marks] = {}
    for records in _like_trees(species, stems, usable):
        code = species.codes[records[0]]
        kind = _with_project_figures(project, species.kinds[code])
        try:
            with np.errstate(all="ignore"):  # what comes out is judged below
                weights = method.weigh_standing(kind, stems[records], site)
            _require_weights(weights, method)
        except Lacking as lack:
            lacks.setdefault((lack.key, lack.found, lack.cure), np.zeros(count, bool))[records] = lack.where
            continue
        for part, values in kg.items():
            values[records] = getattr(weights, part)
        estimated_bole_m[records] = weights.estimated_bole_m
        used = Equation(
            label=species.labels[code],
            species=kind,
            name=weights.equation,
            coefficients=weights.coefficients,
            doubt=weights.doubt,
            takes_cull=weights.takes_cull,
            is_net=weights.is_net,
            for_saplings=weights.for_saplings,
            uses_region=weights.uses_region,
            uses_height=weights.uses_height,
        )
        equation[records] = equations.setdefault(used, len(equations))
    return Weighing(
        parts_kg={part: kg[part] for part in method.parts},
        roots_kg=kg["roots"],
        estimated_bole_m=estimated_bole_m,
        equation=equation,
        equations=list(equations),
        lacks=[Lacking(key, found, cure, where) for (key, found, cure), where in lacks.items()],
    )


def _like_trees(species: SpeciesColumn, stems: Stems, usable: Marks) -> list[Ints]:
    """The records of each group of usable trees that share a species and an equation."""
    groups = np.where(usable, species.codes * KINDS + stems.kinds, -1)
    if len(species.kinds) * KINDS <= np.iinfo(np.int16).max:
        groups = groups.astype(np.int16)  # numpy then sorts by radix, which is much quicker
    order = np.argsort(groups, kind="stable")
    runs = np.split(order, np.flatnonzero(np.diff(groups[order])) + 1)
    return [records for records in runs if usable[records[:1]].any()]


def _with_project_figures(project: Project, species: Species) -> Species:
    """The settings BEF and 'Root-shoot ratio' serve species that have none of their own."""
    typed = {setting.key: optional_setting(project, setting) for setting in (sheets.BEF, sheets.ROOT_SHOOT)}
    shared = {key: value for key, value in typed.items() if value is not None and key not in species.own}
    return replace(species, **shared) if shared and species is not NO_SPECIES else species


def _require_weights(weights: Weights, method: Method) -> None:
    total = np.asarray(sum(getattr(weights, part) for part in method.parts))
    if (bad := ~np.isfinite(total) | (weights.wood < 0)).any():
        raise Lacking("dbh", "The equation gives no weight for a tree of this shape.", "Check DBH and Height.", bad)
