"""The forest on the start date, from which every run of the model begins."""

from dataclasses import dataclass

import pandas as pd

from ifmxl.core.arrays import Ints
from ifmxl.core.problems import refusal
from ifmxl.core.units import HA_PER_ACRE
from ifmxl.growth.stands import Stands, cruised_trees, field_tally, stands_of
from ifmxl.inventory.survey import survey
from ifmxl.inventory.tally import Tally
from ifmxl.project.model import Project


@dataclass(frozen=True, eq=False)
class Start:
    plots: Ints  # records of Plots
    stratum: Ints  # of each of them: its record of Strata
    stocks: pd.DataFrame  # by record of Strata, tCO2e an acre: live, above_ground_live, dead
    stands: Stands
    tally: Tally
    cruised: pd.DataFrame  # by record of Trees, as measured: dbh_in, height_ft, and the `tco2e` of one tree

    def plots_of(self, stratum: int) -> list[int]:
        return self.plots[self.stratum == stratum].tolist()


def start_of(project: Project) -> Start:
    tally, found = field_tally(project), survey(project)
    if found.at_start is None or found.trees is None:
        raise refusal("No inventory is of the start date.", "Run ifmxl grow first.")
    cruise = found.at_start.cruise
    plots, stratum = cruise.plots, cruise.strata[cruise.stratum]
    trees = cruised_trees(project, tally, plots)
    one_tree = found.trees.tco2e_per_ha[trees.index] * HA_PER_ACRE / trees["per_acre"]
    by_plot = {key: found.plots[key][plots] * HA_PER_ACRE for key in ("live", "above_ground_live", "dead")}
    return Start(
        plots=plots,
        stratum=stratum,
        stocks=pd.DataFrame(by_plot).groupby(stratum).mean(),
        stands=stands_of(project, trees, plots),
        tally=tally,
        cruised=trees[["dbh_in", "height_ft"]].assign(tco2e=one_tree),
    )
