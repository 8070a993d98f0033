"""The minimum baseline of private land (ARB 2011, section 6.2.1). Stocks are above-ground live trees, an acre."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ifmxl.core.arrays import Floats
from ifmxl.core.problems import Problem, refuse
from ifmxl.factors import Factor
from ifmxl.methodologies.arb_2011 import equations
from ifmxl.methodologies.arb_2011.baseline import recent_history
from ifmxl.methodologies.arb_2011.common_practice import assessment_area_problems, assessment_areas
from ifmxl.methodologies.arb_2011.inputs import ACRES, PER_ACRE
from ifmxl.project.figures import Figures
from ifmxl.project.model import Project


@dataclass(frozen=True, eq=False, kw_only=True)
class Minimum:
    """Every step to the minimum baseline. NaN stands for a figure that the project does not give."""

    assessment_areas: pd.DataFrame
    published: Mapping[int, Factor]  # the table's common practice, by record of Assessment areas
    history: pd.DataFrame  # the rows of Stock history that count
    vegetation: pd.DataFrame
    acres: float
    common_practice: float
    initial: float
    high_stocking: float
    weighting_factor: float
    outside_acres: float
    outside: float
    weighted: float
    level: float  # NaN on public land too

    @property
    def tco2e(self) -> float:
        return self.level * self.acres

    @property
    def lacking(self) -> list[str]:
        """The settings without which there is no minimum."""
        needed = {"Common practice": self.common_practice, "Initial stocks": self.initial, "Project area": self.acres}
        return [name for name, value in needed.items() if np.isnan(value)]


def minimum_baseline_tco2e(project: Project, figures: Figures) -> float | None:
    """The least that the baseline's above-ground live trees may average over 100 years.

    None on public land, or without common practice, initial stocks and area. `figures` may still have blanks.
    """
    total = minimum_of(project, figures).tco2e
    return None if np.isnan(total) else total


def minimum_of(project: Project, figures: Figures) -> Minimum:
    refuse(minimum_problems(project))
    areas, published = assessment_areas(project)
    history, vegetation = recent_history(project, "above_ground_live"), _vegetation(project)

    def typed_or(key: str, unit: str, derived: float) -> float:
        return float(project.setting(key, unit) if project.typed(key) else derived)

    acres = typed_or("project_area", ACRES, strata_acres(project).sum() or areas["area"].sum() or np.nan)
    mean_practice = equations.area_weighted(areas["common_practice"], areas["area"]) if len(areas) else np.nan
    common_practice = typed_or("common_practice", PER_ACRE, mean_practice)
    initial = typed_or("initial_stocks", PER_ACRE, initial_tco2e(figures) / acres)
    past = equations.high_stocking_reference(history["above_ground_live"] / acres) if len(history) else np.nan
    high_stocking = typed_or("high_stocking_reference", PER_ACRE, past)

    classed_acres, factor = vegetation["outside_area"].sum(), np.nan
    if classed_acres:
        factor = equations.stratified_weighting_factor(
            vegetation["rating"], vegetation["project_area"], vegetation["outside_area"]
        )
    # Classes of the project's own land alone do not show that the owner has no other.
    outside_acres = typed_or("outside_area", ACRES, classed_acres if has_outside_classes(project) else np.nan)
    outside = typed_or("outside_stocks", PER_ACRE, factor * initial)
    weighted = initial if np.isnan(outside) else equations.weighted_stocks(initial, acres, outside, outside_acres)

    level = np.nan
    if project.setting("land") == "private" and not np.isnan(initial + common_practice + acres):
        level = equations.minimum_baseline(initial, common_practice, float(np.nan_to_num(high_stocking)), weighted)
    return Minimum(
        assessment_areas=areas,
        published=published,
        history=history,
        vegetation=vegetation,
        acres=acres,
        common_practice=common_practice,
        initial=initial,
        high_stocking=high_stocking,
        weighting_factor=factor,
        outside_acres=outside_acres,
        outside=outside,
        weighted=weighted,
        level=level,
    )


def has_outside_classes(project: Project) -> bool:
    return bool(project["Vegetation classes"].frame["outside_area"].notna().any())


def strata_acres(project: Project) -> Floats:
    return project["Strata"].values("area", ACRES) if project.has("Strata") else np.zeros(0)


def initial_tco2e(figures: Figures) -> float:
    """Above-ground live trees on the start row of Monitoring, or else in year 0 of a 100-year Baseline."""
    stocks = figures.monitoring["above_ground_live"].iloc[:1].tolist()
    if len(figures.baseline) > 1:
        stocks.append(figures.baseline["above_ground_live"].iloc[0])
    return next((float(stock) for stock in stocks if not np.isnan(stock)), np.nan)


def _vegetation(project: Project) -> pd.DataFrame:
    table = project["Vegetation classes"]
    areas = {key: np.nan_to_num(table.values(key, ACRES)) for key in ("project_area", "outside_area")}
    return table.frame.assign(rating=table.frame["class"].map(equations.CARBON_RATINGS).astype(float), **areas)


def minimum_problems(project: Project) -> list[Problem]:
    found, classes = assessment_area_problems(project), _vegetation(project)
    if project.setting("project_area") == 0:
        found.append(project.problem("project_area", "The project's area is 0.", "Type its area, or clear the cell."))
    if len(classes) and (classes["rating"] * classes["project_area"] == 0).all():
        cure = "Type the project's own area in each class: Eq. 6.9 divides by its rating."
        found.append(project["Vegetation classes"].problem("project_area", 0, "The project has no rated area.", cure))
    if project.typed("outside_stocks") and not classes["outside_area"].any():
        found += project.missing("outside_area")
    return found
