"""The forest on the start date, from which every run of the model begins."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ifmxl.core.arrays import Ints
from ifmxl.core.problems import refusal, refuse
from ifmxl.core.units import HA_PER_ACRE
from ifmxl.engine.harvested import project_harvests
from ifmxl.growth.stands import Stands, cruised_trees, field_tally, stands_of
from ifmxl.inventory.dated.stocks import GrownSurvey, on_every_date
from ifmxl.inventory.dated.timeline import GrownStock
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
    """The same trees and stocks as the start date has on Monitoring: as measured, or grown or de-grown to it."""
    tally, found = field_tally(project), on_every_date(project, survey(project), project_harvests)
    if found.at_start is None or found.trees is None:
        what = f"The runs must begin on the start date, {project.setting('start_date')}, and the cruise is of another."
        raise refusal(what, "Run 'ifmxl grow' first, so that its trees can be grown or de-grown to that date.")
    cruise = found.at_start.cruise
    plots, stratum = cruise.plots, cruise.strata[cruise.stratum]
    _refuse_unweighable(project, tally, plots, cruise.strata_sheet)
    cruised = trees = cruised_trees(project, tally, plots)
    one_tree = found.trees.tco2e_per_ha[cruised.index] * HA_PER_ACRE / cruised["per_acre"]
    per_ha = found.plots
    if isinstance(found, GrownSurvey):
        for stock in (stock for stock in found.grown if stock.inventory is found.at_start):
            trees, per_ha = _on_date(cruised, found, stock), stock.plots
    by_plot = {key: per_ha[key][plots] * HA_PER_ACRE for key in ("live", "above_ground_live", "dead")}
    return Start(
        plots=plots,
        stratum=stratum,
        stocks=pd.DataFrame(by_plot).groupby(stratum).mean(),
        stands=stands_of(project, trees, plots),
        tally=tally,
        cruised=cruised[["dbh_in", "height_ft"]].assign(tco2e=one_tree),
    )


def _refuse_unweighable(project: Project, tally: Tally, plots: Ints, strata_sheet: str) -> None:
    table = project["Plots"]
    ready_made = np.isin(np.arange(len(table)), plots) & ~np.isnan(table.values("live"))
    problems = table.problems("live", ready_made, "FVS cannot grow a ready-made Live.", "Clear it, and list the trees.")
    if tally.method.is_given:
        found = f"The method {tally.method.name} has no equations with which to weigh FVS's projected trees."
        problems.append(project.problem("biomass_method", found, "Choose another, or import runs made elsewhere."))
    if strata_sheet != "Strata":
        found = "The start date's plots lie in these strata, but Prescriptions takes those of Strata."
        problems.append(project[strata_sheet].problem("date", 0, found, "Put the first cruise's strata on Strata."))
    refuse(problems)


def _on_date(cruised: pd.DataFrame, found: GrownSurvey, stock: GrownStock) -> pd.DataFrame:
    """Trees too small to count are not grown, and stay as they were measured."""
    grown, records = found.trees_on(stock), cruised.index
    per_acre = pd.Series(grown.expansion.per_ha[records] * HA_PER_ACRE, records).fillna(cruised["per_acre"])
    trees = cruised.assign(
        dbh_in=grown.stems.dbh_in[records],
        height_ft=grown.stems.height_ft[records],
        per_acre=per_acre * np.where(cruised["dead"], 1, stock.share_left[cruised["plot"]]),
    )
    return trees[trees["per_acre"] > 0]
