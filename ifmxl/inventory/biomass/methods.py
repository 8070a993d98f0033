"""The biomass methods, and which of them a project uses."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ifmxl.core.names import suggestion
from ifmxl.core.problems import Problem
from ifmxl.inventory import sheets
from ifmxl.inventory.biomass import canada, crm, jenkins, nsvb, standing, user_equations, west
from ifmxl.inventory.biomass.species import Species
from ifmxl.inventory.biomass.stems import PARTS, Stems, Weights
from ifmxl.inventory.options import optional_setting
from ifmxl.inventory.regions import PACIFIC, Site, find_ecodivision, project_region
from ifmxl.project.model import Project


@dataclass(frozen=True)
class Method:
    name: str
    weigh: Callable[[Species, Stems, Site], Weights]  # as if whole and sound, unless Weights.is_net
    source: str
    parts: tuple[str, ...] = PARTS  # those that count
    plot_roots: str = "none"  # the equation for plots whose trees bring no roots of their own
    smallest_cm: float = 0
    users_figures: bool = False  # it takes the Species sheet's carbon fractions, and has no parts to choose from
    needs_species: bool = True
    needs_dbh: bool = True
    fits_heights: bool = True  # a blank Height is estimated, where its equation needs one
    is_given: bool = False  # the user types each tree's weight

    def weigh_standing(self, species: Species, stems: Stems, site: Site) -> Weights:
        """Less cull, and less the stem above a break."""
        weights = self.weigh(species, stems, site)
        if weights.is_net:
            return weights
        sound = 1 - np.nan_to_num(stems.cull_pct) / 100 if weights.takes_cull else 1.0
        stem = 1.0 if weights.stem_measured else standing.stem_standing(stems.broken_height_m, stems.height_m)
        left = {part: getattr(weights, part) * sound for part in (*PARTS, "roots")}
        left |= {part: left[part] * stem for part in standing.STEM}
        return replace(weights, **left)


_NO_FOLIAGE, _SMALLEST = PARTS[:-1], jenkins.SMALLEST_CM
METHODS = {
    method.name: method
    for method in (
        Method("CRM", crm.crm, "Woodall et al. 2011", parts=_NO_FOLIAGE, smallest_cm=_SMALLEST),
        Method("NSVB", nsvb.nsvb, "Westfall et al. 2024", parts=_NO_FOLIAGE, smallest_cm=_SMALLEST),
        Method(
            "ARB West",
            west.arb_west,
            "ARB's 2015 equations",
            parts=_NO_FOLIAGE,
            plot_roots="Cairns general",
            smallest_cm=_SMALLEST,
        ),
        Method("Jenkins", jenkins.jenkins, "Jenkins et al. 2003", smallest_cm=_SMALLEST, fits_heights=False),
        Method(
            "Canada",
            canada.canada,
            "Ung et al. 2008, else Lambert et al. 2005",
            plot_roots="Li 2003",
            fits_heights=False,
        ),
        Method(
            "BEF", user_equations.bef, "your BEFs", plot_roots="Cairns general", users_figures=True, needs_dbh=False
        ),
        Method(
            "Allometric", user_equations.allometric, "your equations", plot_roots="Cairns general", users_figures=True
        ),
        Method(
            "Given",
            user_equations.given,
            "the Biomass column",
            users_figures=True,
            needs_species=False,
            needs_dbh=False,
            fits_heights=False,
            is_given=True,
        ),
    )
}
_PART_NAMES = {
    **{part: part for part in PARTS},
    **{"bole": "wood", "stem": "wood", "top": "branches", "tops": "branches", "branch": "branches"},
    **{"leaves": "foliage", "roots": "wood", "and": "wood"},  # stem wood and roots always count
}


def project_site(project: Project) -> Site:
    """An Ecodivision that is not known is none; project_method reports it."""
    try:
        division, province = find_ecodivision(project.setting("ecodivision") or "none")
    except ValueError:
        division, province = "", ""
    return Site(
        volume_region=project_region(project).equations,
        ecodivision=division,
        ecoprovince=province,
        stand_origin=project.setting("stand_origin") or "natural",
    )


def project_method(project: Project, problems: list[Problem]) -> Method:
    method = METHODS[project.setting("biomass_method") or _default_method(project)]
    try:
        find_ecodivision(project.setting("ecodivision") or "none")
    except ValueError as error:
        problems.append(project.problem("ecodivision", str(error), "Correct it, or type 'none'."))
    if not project.typed("components"):
        return method
    words = re.findall(r"[^\W_]+", project.setting("components").casefold())
    for word in (word for word in words if word not in _PART_NAMES):
        problems.append(project.problem("components", f"'{word}' is not a part of a tree.", suggestion(word, PARTS)))
    if method.users_figures:
        found = f"The {method.name} method has no components to choose from."
        problems.append(project.problem("components", found, "Leave this setting blank."))
    chosen = {"wood", *map(_PART_NAMES.get, words)}
    return replace(method, parts=tuple(part for part in PARTS if part in chosen))


def _default_method(project: Project) -> str:
    trees, own = project["Trees"], project["Species"].frame
    weighed = ~np.isnan(trees.values("biomass"))
    if weighed.any() and (weighed | (trees.values("status") == "gone")).all():
        return "Given"
    equations, has_volumes = project_region(project).equations, trees.frame["volume"].notna().any()
    possible = {
        "ARB West": equations in PACIFIC or not (equations or has_volumes),
        "Allometric": own["allometric_a"].notna().any(),
        "BEF": own["bef"].notna().any() or optional_setting(project, sheets.BEF) is not None,
    }
    methods = project.methodology.inventory.methods
    return next((name for name in methods if possible.get(name, True)), methods[0])
