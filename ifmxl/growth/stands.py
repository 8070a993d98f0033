"""What FVS is given: each plot as a stand of one acre, so that the inventory's own expansion passes through."""

import sqlite3
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from ifmxl.baseline.fvs_sheets import CALIBRATION, LOCATION, SITE_INDEX
from ifmxl.core.arrays import Ints
from ifmxl.core.problems import InputError, Problem, refusal, refuse
from ifmxl.core.units import HA_PER_ACRE
from ifmxl.growth import user_keywords
from ifmxl.growth.engines import METRIC_VARIANTS
from ifmxl.growth.keywords import stand_id
from ifmxl.growth.sites import plot_sites
from ifmxl.growth.species import input_codes
from ifmxl.inventory.expansion import expansion
from ifmxl.inventory.survey import survey
from ifmxl.inventory.tally import Tally
from ifmxl.project.model import Project

MOST_RECORDS = 2500  # of a plot. FVS holds 3,000, and merges records to make room for seedlings
_LIVE, _DEAD = 1, 8  # FVS's History


@dataclass(frozen=True, eq=False)
class Stands:
    sites: pd.DataFrame  # by record of Plots
    trees: pd.DataFrame  # by record of Trees: plot, species, dead, dbh_in, height_ft, per_acre, crown_ratio
    calibration: tuple[str, ...]  # keywords for every run

    @property
    def live_per_acre(self) -> pd.Series:
        live = self.trees[~self.trees["dead"]]
        return live.groupby("plot")["per_acre"].sum().reindex(self.sites.index, fill_value=0.0)


def project_variant(project: Project) -> str:
    variant = project.setting("fvs_variant")
    if not variant:
        cure = "Type the two letters of the variant that covers the forest, such as PN, NE or SN. "
        cure += f"FVS also needs the settings '{LOCATION.name}' and '{SITE_INDEX.name}'."
        raise InputError([project.problem("fvs_variant", "The setting 'FVS variant' has no value.", cure)])
    if variant in METRIC_VARIANTS:
        found = f"ifmxl cannot run FVS's Canadian variant {variant}."
        raise InputError([project.problem("fvs_variant", found, "Run it yourself, and use ifmxl import.")])
    return str(variant)


def field_tally(project: Project) -> Tally:
    """Raises InputError with every problem of the inventory sheets."""
    tally = survey(project).tally
    if tally is None:
        raise refusal("The sheet Trees is missing or has no rows.", "FVS grows trees: add the cruise's.")
    return tally


def cruised_trees(project: Project, tally: Tally, plots: Ints) -> pd.DataFrame:
    """The trees that stood on these records of Plots. Those too small to count go in too: they compete, and grow."""
    table, problems = project["Trees"], list[Problem]()
    standing = np.isin(tally.visit, plots) & (table.values("status") != "gone")
    per_ha = expansion(project, tally.visit, standing, problems).per_ha
    dbh_in = table.values("dbh", "in")
    for key, where, found in (
        ("dbh", ~(dbh_in > 0), "FVS cannot grow a tree with no DBH."),
        ("species", ~tally.species.known, "FVS cannot grow a tree with no Species."),
    ):
        problems += table.problems(key, standing & ~tally.dead & where, found, "Type it.")
    refuse(problems)
    trees = pd.DataFrame(
        {
            "plot": tally.visit,
            "species": input_codes(project, tally.species),
            "dead": tally.dead,
            "dbh_in": dbh_in,
            "height_ft": tally.stems.height_ft,
            "per_acre": per_ha * HA_PER_ACRE,
            "crown_ratio": table.values("crown_ratio"),
        }
    )
    return trees[standing & (dbh_in > 0) & (per_ha > 0)]


def stands_of(project: Project, trees: pd.DataFrame, plots: Ints) -> Stands:
    crowded = np.bincount(trees["plot"], minlength=len(project["Plots"])) > MOST_RECORDS
    found = f"This plot has over {MOST_RECORDS:,} rows of Trees, more than FVS can follow."
    problems = project["Plots"].problems("plot", crowded, found, "Put like trees on one row, with their Count.")
    try:
        calibration = user_keywords.keyword_lines(project.setting(CALIBRATION.key) or "", user_keywords.FOR_EVERY_RUN)
    except user_keywords.BadKeywords as bad:
        problems.append(project.problem(CALIBRATION.key, bad.found, bad.cure))
    refuse(problems)
    return Stands(plot_sites(project, plots), trees, tuple(calibration))


def write_database(stands: Stands, path: Path) -> None:
    """A tree's number is its place in Trees, from 1."""
    design = {"Basal_Area_Factor": -1, "Inv_Plot_Size": 1, "Brk_DBH": 999, "Num_Plots": 1, "Sam_Wt": 1}
    stand_rows = stands.sites.assign(Stand_ID=stands.sites.index.map(stand_id), **design)
    trees = stands.trees
    tree_rows = pd.DataFrame(
        {
            "Stand_ID": trees["plot"].map(stand_id),
            "Plot_ID": 1,
            "Tree_ID": trees.index + 1,
            "Tree_Count": trees["per_acre"],
            "History": np.where(trees["dead"], _DEAD, _LIVE),
            "Species": trees["species"],
            "DBH": trees["dbh_in"],
            "Ht": trees["height_ft"],
            "CrRatio": trees["crown_ratio"].where(trees["crown_ratio"] > 0).round().clip(10, 99),  # 1-9 are classes
        }
    )
    with closing(sqlite3.connect(path)) as database:
        stand_rows.dropna(axis=1, how="all").to_sql("FVS_StandInit", database, index=False)
        tree_rows.to_sql("FVS_TreeInit", database, index=False)
        database.execute("CREATE INDEX by_stand ON FVS_TreeInit (Stand_ID)")
        database.commit()
