"""Each stratum's merchantable share (PMP), and that of the forest to which harvests would move (PML)."""

import numpy as np
import pandas as pd

from ifmxl.core.names import squash
from ifmxl.core.problems import Problem, refuse
from ifmxl.core.units import AREA
from ifmxl.factors import Factor
from ifmxl.inventory.survey import Survey
from ifmxl.methodologies.vm0003.inputs import FOREST_TYPES
from ifmxl.methodologies.vm0003.version import Version
from ifmxl.project.figures import Figures
from ifmxl.project.model import Project, identities

SMALLEST_MERCHANTABLE_CM = 12.7
STEM_PARTS = ("wood", "bark")
WEIGHTS = ["merchantable_t_per_ha", "above_ground_t_per_ha"]


def shares(project: Project, figures: Figures) -> pd.DataFrame:
    """The rows of Merchantable with their blanks filled. A blank `project_share` is the `tree_share`."""
    if not project.has("Merchantable"):
        return pd.DataFrame()
    table = project["Merchantable"]
    weights = tree_weights(project, figures).reindex(identities(table.frame["stratum"])).set_axis(table.frame.index)
    rows = table.frame.drop(columns="area").join([_areas(project), weights])
    rows["tree_share"] = rows["merchantable_t_per_ha"] / rows["above_ground_t_per_ha"]
    rows["project_share"] = rows["project_share"].fillna(rows["tree_share"])
    rows["table_share"] = rows["forest_type"].map(FOREST_TYPES).astype(float)
    rows["displacement_share"] = rows["displacement_share"].fillna(rows["table_share"])
    found = "Project share is blank, and the latest cruise gives no merchantable stems for this stratum."
    cure = "Type it. The trees give it only by a Biomass method that tells the stem from the crown, so not by Given."
    refuse(table.problems("project_share", rows["project_share"].isna().to_numpy(), found, cure))
    return rows


def tree_weights(project: Project, figures: Figures) -> pd.DataFrame:
    """The dry weights of the latest whole cruise's live trees, by stratum. Stems from 12.7 cm DBH are merchantable."""
    survey = figures.details(Survey)
    none = pd.DataFrame(columns=WEIGHTS, dtype=float)
    if survey is None or survey.tally is None or survey.trees is None or survey.tally.method.name == "Given":
        return none
    trees = survey.tally
    cruised = [
        each for each in survey.inventories if not each.cruise.partial and np.isin(each.cruise.plots, trees.visit).any()
    ]
    if not cruised:
        return none
    cruise, names = cruised[-1].cruise, cruised[-1].names
    per_ha = np.where(trees.weighed & ~trees.dead, trees.expansion.per_ha, 0.0)
    too_small = np.round(project["Trees"].values("dbh", "cm") - SMALLEST_MERCHANTABLE_CM, 9) < 0
    stem_kg = np.where(too_small, 0.0, sum(trees.weights.parts_kg.get(part, 0.0) for part in STEM_PARTS))
    by_plot = pd.DataFrame(
        {
            key: np.bincount(trees.visit, kg * per_ha / 1000, len(project["Plots"]))[cruise.plots]
            for key, kg in zip(WEIGHTS, (stem_kg, survey.trees.above_kg), strict=True)
        }
    )
    by_stratum = by_plot.groupby(identities(names)[cruise.stratum]).mean()
    return by_stratum[by_stratum["merchantable_t_per_ha"] > 0]


def _areas(project: Project) -> pd.DataFrame:
    """For each row of Merchantable: its area in the project's units, and its record in Strata (-1 for none)."""
    table, strata = project["Merchantable"], project["Strata"]
    unit = AREA.usual(project.units)
    records = {name: record for record, name in enumerate(identities(strata.frame["stratum"]))}
    record = np.array([records.get(name, -1) for name in identities(table.frame["stratum"])], dtype=int)
    in_strata = np.append(strata.values("area", unit), np.nan)[record]
    area = pd.Series(table.values("area", unit)).fillna(pd.Series(in_strata))
    return pd.DataFrame({"area": area.fillna(1.0) if len(table) == 1 else area, "strata_record": record})


def forest_type_factor(version: Version, name: str) -> Factor:
    source = version.source(version.cites.forest_types)
    return Factor(f"pml_{squash(name)}", f"Merchantable share: {name}", FOREST_TYPES[name], "fraction", source)


def merchantable_problems(project: Project) -> list[Problem]:
    if not project.has("Merchantable"):
        return []
    table, area = project["Merchantable"], _areas(project)["area"]
    return [
        *table.problems(
            "project_share",
            table.frame["project_share"].isna().to_numpy() & (not project.has("Trees")),
            "Project share is blank, and there are no trees to take it from.",
            "Type it, or add the cruise in Trees.",
        ),
        *table.problems(
            "forest_type",
            ((table.frame["forest_type"] == "") & table.frame["displacement_share"].isna()).to_numpy(),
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
