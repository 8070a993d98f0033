"""The market leakage factor of VM0003 (1.0, section 6; 1.3, section 8.6)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ifmxl.core.arrays import Floats
from ifmxl.core.names import squash
from ifmxl.core.problems import Problem
from ifmxl.core.rounding import rate
from ifmxl.core.units import AREA
from ifmxl.factors import Factor
from ifmxl.methodologies.vm0003.inputs import FOREST_TYPES
from ifmxl.methodologies.vm0003.version import Version
from ifmxl.project.model import Project, identities

SLIGHT_FALL, SLIGHT_DELAY_YEARS = 0.05, 5
MODERATE_FALL, MODERATE_EXTENSION_YEARS = 0.25, 10
MARGIN = 0.15
MODERATE, TO_RICHER, TO_SIMILAR, TO_POORER = 0.1, 0.2, 0.4, 0.7


def factors(version: Version) -> tuple[Factor, ...]:
    return tuple(
        Factor(key, name, value, unit, version.source(version.cites.leakage))
        for key, name, value, unit in (
            ("slight_fall", "No leakage: wood products fall by less than", SLIGHT_FALL, "fraction"),
            ("slight_delay", "No leakage: and are delayed by less than", SLIGHT_DELAY_YEARS, "years"),
            ("moderate_fall", "Moderate extension: harvests fall by at most", MODERATE_FALL, "fraction"),
            ("moderate_extension", "Moderate extension: at most", MODERATE_EXTENSION_YEARS, "years"),
            ("moderate_leakage", "Leakage factor for a moderate extension", MODERATE, "fraction"),
            ("margin", "Merchantable shares count as equal within", MARGIN, "fraction"),
            ("to_richer", "Leakage factor, to a more merchantable forest", TO_RICHER, "fraction"),
            ("to_similar", "Leakage factor, to a similar forest", TO_SIMILAR, "fraction"),
            ("to_poorer", "Leakage factor, to a less merchantable forest", TO_POORER, "fraction"),
        )
    )


@dataclass(frozen=True, eq=False, kw_only=True)
class Leakage:
    """The steps to the factor. NaN stands for what the project does not say."""

    wood_fall: float
    harvest_fall: float
    delay_years: float
    slight: bool
    moderate: bool
    strata: pd.DataFrame  # a row for each of Merchantable
    displaced: float  # the factor by merchantable shares
    by_rule: float
    factor: float


def is_slight(wood_fall: float, delay_years: float) -> bool:
    return bool(rate(wood_fall) < SLIGHT_FALL and delay_years < SLIGHT_DELAY_YEARS)


def is_moderate(harvest_fall: float, extension_years: float) -> bool:
    """The text gives no factor for an extension under 5 years that is not slight; it counts as moderate."""
    return bool(rate(harvest_fall) <= MODERATE_FALL and extension_years <= MODERATE_EXTENSION_YEARS)


def share_gap(project_share: ArrayLike, displacement_share: ArrayLike, relative: bool = True) -> Floats:
    """How far PML lies above PMP."""
    return np.subtract(displacement_share, project_share) / (np.asarray(project_share) if relative else 1)


def displacement_factor(gap: ArrayLike) -> Floats:
    """0.7 where PML is more than 15% below PMP, 0.2 where more than 15% above, else 0.4."""
    return np.select([rate(gap) < -MARGIN, rate(gap) > MARGIN], [TO_POORER, TO_RICHER], TO_SIMILAR)


def leakage_factor(slight: bool, moderate: bool, displaced: float = TO_POORER) -> float:
    """LF of Eq. 41."""
    if slight:
        return 0.0
    return MODERATE if moderate else displaced


def leakage(project: Project, baseline: pd.Series | None, projection: pd.Series | None) -> Leakage:
    """`baseline` and `projection` sum `produced` (wood products) and `harvested` over the lifetime."""
    wood_fall, harvest_fall = np.nan, np.nan
    if project.typed("harvest_decrease"):
        wood_fall = harvest_fall = project.setting("harvest_decrease")
    elif baseline is not None and projection is not None:
        falls = 1 - projection / baseline.where(baseline > 0)
        # A Projection with wood products but no Harvested has not said that its harvests are nil.
        both_give_harvests = baseline["harvested"] > 0 and (projection["harvested"] > 0 or projection["produced"] == 0)
        harvest_fall = falls["harvested" if both_give_harvests else "produced"]
        wood_fall = falls["produced"] if baseline["produced"] > 0 else harvest_fall
    extension = project.setting("rotation_extension") if project.typed("rotation_extension") else np.nan
    delay = project.setting("harvest_delay") if project.typed("harvest_delay") else extension
    strata = _strata(project)
    displaced = float(np.average(strata["factor"], weights=strata["area"])) if len(strata) else TO_POORER
    slight, moderate = is_slight(wood_fall, delay), is_moderate(harvest_fall, extension)
    by_rule = leakage_factor(slight or project.setting("no_domestic_leakage") == "yes", moderate, displaced)
    factor = project.setting("leakage") if project.typed("leakage") else by_rule
    return Leakage(
        wood_fall=wood_fall,
        harvest_fall=harvest_fall,
        delay_years=delay,
        slight=slight,
        moderate=moderate,
        strata=strata,
        displaced=displaced,
        by_rule=by_rule,
        factor=factor,
    )


def _areas(project: Project) -> pd.DataFrame:
    """For each row of Merchantable: its area in the project's units, and its record in Strata (-1 for none)."""
    table, strata = project["Merchantable"], project["Strata"]
    unit = AREA.usual(project.units)
    records = {name: record for record, name in enumerate(identities(strata.frame["stratum"]))}
    record = np.array([records.get(name, -1) for name in identities(table.frame["stratum"])], dtype=int)
    area = pd.Series(table.values("area", unit)).fillna(
        pd.Series(np.append(strata.values("area", unit), np.nan)[record])
    )
    return pd.DataFrame({"area": area.fillna(1.0) if len(table) == 1 else area, "strata_record": record})


def _strata(project: Project) -> pd.DataFrame:
    if not project.has("Merchantable"):
        return pd.DataFrame()
    rows = project["Merchantable"].frame.drop(columns="area").join(_areas(project))
    rows["displacement_share"] = rows["displacement_share"].fillna(rows["forest_type"].map(FOREST_TYPES).astype(float))
    relative = project.setting("merchantable_margin") == "relative"
    gap = share_gap(rows["project_share"], rows["displacement_share"], relative)
    return rows.assign(gap=gap, factor=displacement_factor(gap))


def forest_type_factor(version: Version, name: str) -> Factor:
    source = version.source(version.cites.forest_types)
    return Factor(f"pml_{squash(name)}", f"Merchantable share: {name}", FOREST_TYPES[name], "fraction", source)


def merchantable_problems(project: Project) -> list[Problem]:
    if not project.has("Merchantable"):
        return []
    table, area = project["Merchantable"], _areas(project)["area"]
    unnamed = ((table.frame["forest_type"] == "") & table.frame["displacement_share"].isna()).to_numpy()
    return [
        *table.problems(
            "forest_type",
            unnamed,
            "No forest is named for harvests to move to.",
            "Choose a Forest type, or type Displacement share.",
        ),
        *table.problems(
            "area",
            ~(area > 0).to_numpy(),
            "The stratum has no area above 0, here or in Strata.",
            "Type it: the strata's factors are weighted by area.",
        ),
    ]
