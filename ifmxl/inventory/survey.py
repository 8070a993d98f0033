"""Every inventory of a project: stocks by plot, stratum and pool, with their precision."""

from __future__ import annotations

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ifmxl.core.arrays import Floats
from ifmxl.core.problems import Problem, refuse
from ifmxl.inventory import sampling
from ifmxl.inventory.design import Cruise, Visits, cruises, monitoring_days
from ifmxl.inventory.heights import fit_error
from ifmxl.inventory.options import chosen_dead_pools, chosen_roots, may_count, uses_students_t
from ifmxl.inventory.plot_totals import Pieces, TreeCarbon, lying_pieces, tree_carbon
from ifmxl.inventory.sheets import INTERVAL, LOSSES
from ifmxl.inventory.tally import Tally, tally
from ifmxl.project.model import Project, identities
from ifmxl.project.sheets import REGION, START_DATE, UNITS

POOLS = ("live", "dead", "combined", "above_ground_live")
READY_MADE = ("live", "dead", "above_ground_live")  # what Plots may give, in place of the trees


@dataclass(frozen=True, eq=False)
class Inventory:
    cruise: Cruise
    names: list[str]  # of the strata
    estimates: Mapping[str, sampling.Estimate]  # of those POOLS that were measured; tCO2e and hectares
    student: bool

    @property
    def date(self) -> datetime.date | None:
        return self.cruise.date

    @property
    def monitoring_date(self) -> datetime.date | None:
        return self.cruise.monitoring_date

    @property
    def area_ha(self) -> float:
        return float(self.estimates["live"].areas.sum())

    def total(self, pool: str) -> float:
        """NaN for a pool that was not measured."""
        return self.estimates[pool].total if pool in self.estimates else np.nan

    def uncertainty(self, pool: str) -> float:
        return self.estimates[pool].uncertainty(self.student) if pool in self.estimates else np.nan

    @property
    def strata(self) -> pd.DataFrame:
        """Each stratum's total tCO2e by pool, indexed by names.identity."""
        live = self.estimates["live"]
        totals = {pool: self.estimates[pool].totals if pool in self.estimates else np.nan for pool in POOLS}
        columns = {"stratum": self.names, "area_ha": live.areas, "plots": live.plots, **totals}
        return pd.DataFrame(columns, index=pd.Index(identities(self.names), dtype=object))


@dataclass(frozen=True, eq=False)
class Survey:
    inventories: list[Inventory]
    at_start: Inventory | None
    plots: Mapping[str, Floats]  # tCO2e/ha by record of Plots: POOLS, roots, standing and lying; NaN is not measured
    visits: Visits
    tally: Tally | None
    trees: TreeCarbon | None
    pieces: Pieces | None
    tree_tco2e: Floats  # what each record of Trees adds to its inventory's total, with its share of the roots

    @property
    def by_date(self) -> list[Inventory]:
        """The stocks that stand for the start date or a date of Monitoring."""
        return [each for each in self.inventories if each.monitoring_date and not each.cruise.partial]


def survey(project: Project) -> Survey:
    """Raises InputError with every problem of the inventory sheets."""
    work = _field_work(project)
    found = project.cache.get(("survey", work[0], *plot_readings(project)), lambda: _survey(project, work))
    inventories = [replace(each, student=uses_students_t(project)) for each in found.inventories]
    start = project.setting("start_date")
    at_start = next((each for each in inventories if each.monitoring_date == start), None) if start else inventories[0]
    return replace(found, inventories=inventories, at_start=at_start)


def _survey(project: Project, work: FieldWork) -> Survey:
    """All but the choice of z or t, and which inventory stands for the start."""
    visits, found, trees, pieces = work
    carbon, plots = plot_stocks(project, found, trees, pieces)
    inventories = [inventory_of(project, cruise, plots) for cruise in found]
    tree_tco2e = np.zeros(0)
    if trees and carbon:
        tree_tco2e = _tree_totals(inventories, plots, trees, carbon)
        inventories = [_with_fit_error(each, number, trees, tree_tco2e) for number, each in enumerate(inventories)]
    return Survey(inventories, None, plots, visits, trees, carbon, pieces, tree_tco2e)


def plot_readings(project: Project) -> list[str]:
    """The choices that can change a plot's carbon once the field work is done."""
    settings = project.methodology.inventory.settings
    return [project.setting(each.key) for each in settings if each.is_reading and each != INTERVAL]


def plot_stocks(
    project: Project, found: list[Cruise], trees: Tally | None, pieces: Pieces | None
) -> tuple[TreeCarbon | None, dict[str, Floats]]:
    """Each tree's carbon, and each pool's tCO2e/ha by record of Plots."""
    problems: list[Problem] = []
    carbon, derived = tree_carbon(project, trees, found, problems) if trees else (None, {})
    plots = _plot_totals(project, found, trees, derived, pieces, problems)
    refuse(problems)
    return carbon, plots


FieldWork = tuple[Visits, list[Cruise], Tally | None, Pieces | None]


def _field_work(project: Project) -> FieldWork:
    """Kept, since each reading and assumption that is tried asks again, and few of them change the field sheets."""
    rules = project.methodology.inventory
    settings = [
        project.entries.get(each.key) for each in (START_DATE, UNITS, REGION, *rules.settings) if not each.is_reading
    ]
    tables = [project[sheet.name] for sheet in rules.sheets if sheet != LOSSES]
    inputs = (*settings, *tables, monitoring_days(project).tobytes(), chosen_roots(project) == "Li 2003")
    return project.cache.get(("field work", inputs), lambda: _read_field_sheets(project))


def _read_field_sheets(project: Project) -> FieldWork:
    cures = {
        "Strata": "List each stratum and its Area; one row will do.",
        "Plots": "List every plot, those with no trees too. Or give the plots' BAF or Plot area on Trees or Project.",
    }
    absent = [name for name in cures if not project.has(name)]
    refuse([Problem(name, "", "The sheet is missing or has no rows.", cures[name]) for name in absent])
    problems: list[Problem] = []
    visits = Visits(project)
    counts_lying = may_count(project, "lying")
    found = cruises(project, visits, problems)
    work = (
        visits,
        found,
        tally(project, visits, found, problems) if project.has("Trees") else None,
        lying_pieces(project, visits, problems) if project.has("Down wood") and counts_lying else None,
    )
    refuse(list(dict.fromkeys(problems)))
    return work


def _plot_totals(
    project: Project,
    found: list[Cruise],
    trees: Tally | None,
    derived: dict[str, Floats],
    pieces: Pieces | None,
    problems: list[Problem],
) -> dict[str, Floats]:
    """A figure typed in Plots wins. A blank is 0 only where that inventory's trees or pieces were listed."""
    table, pools = project["Plots"], chosen_dead_pools(project)
    blank = np.full(len(table), np.nan)
    typed = {key: table.values(key, "tCO2e/ha") if key in table.frame else blank for key in READY_MADE}
    rows = np.bincount(trees.visit, minlength=len(table)) if trees else np.zeros(len(table))
    tallied = np.zeros(len(table), bool)
    for cruise in found:
        # A partial cruise may have revisited only plots that were cleared.
        is_ready_made = (typed["live"][cruise.plots] > 0).any()
        tallied[cruise.plots] = rows[cruise.plots if is_ready_made else cruise.in_force].any()
    plots = {
        key: np.where(tallied, derived.get(key, blank), np.nan) for key in ("above_ground_live", "roots", "standing")
    }
    has_snags = trees is not None and bool(
        (trees.dead & (trees.counted | project.methodology.inventory.needs_snags)).any()
    )
    counts_standing = has_snags if pools is None else "standing" in pools
    if not counts_standing:
        plots["standing"] = blank
    plots["lying"] = np.bincount(pieces.visit, pieces.tco2e_per_ha, len(table)) if pieces else blank

    measured_dead = pd.DataFrame({key: plots[key] for key in ("standing", "lying")}).sum(axis=1, min_count=1).to_numpy()
    own_live, own_dead = ~np.isnan(typed["live"]), ~np.isnan(typed["dead"])
    plots["live"] = np.where(own_live, typed["live"], plots["above_ground_live"] + plots["roots"])
    plots["above_ground_live"] = np.where(own_live, typed["above_ground_live"], plots["above_ground_live"])
    plots["dead"] = blank if pools == () else np.where(own_dead, typed["dead"], measured_dead)
    plots["combined"] = plots["live"] + np.nan_to_num(plots["dead"])
    for key, replaced in (("roots", own_live), ("standing", own_dead), ("lying", own_dead)):
        plots[key] = np.where(replaced, np.nan, plots[key])

    what = "Live is blank, and Trees has no rows for this inventory."
    problems += table.problems(
        "live", np.isnan(plots["live"]), what, "Type it (0 for an empty plot), or add the trees."
    )
    for cruise in found:
        if not np.isnan(plots["dead"][cruise.plots]).all():
            gaps = np.isin(np.arange(len(table)), cruise.plots) & np.isnan(plots["dead"])
            what = "Dead is blank, but other plots of this inventory have it."
            problems += table.problems("dead", gaps, what, "Type it; 0 for a plot with no dead wood.")
    return plots


def inventory_of(project: Project, cruise: Cruise, plots: Mapping[str, Floats]) -> Inventory:
    strata = project[cruise.strata_sheet]
    areas, values = strata.values("area", "ha")[cruise.strata], {pool: plots[pool][cruise.plots] for pool in POOLS}
    estimates = {
        pool: sampling.estimate(by_plot, cruise.stratum, areas)
        for pool, by_plot in values.items()
        if not np.isnan(by_plot).any()
    }
    return Inventory(cruise, list(strata.values("stratum")[cruise.strata]), estimates, uses_students_t(project))


def _tree_totals(inventories: list[Inventory], plots: Mapping[str, Floats], trees: Tally, carbon: TreeCarbon) -> Floats:
    """A tree on a plot with a ready-made figure adds nothing."""
    stands_for_ha = np.zeros(len(plots["live"]))
    for each in inventories:
        sample = each.estimates["live"]
        stands_for_ha[each.cruise.plots] = (sample.areas / sample.plots)[each.cruise.stratum]
    live_trees = np.bincount(trees.visit, carbon.tco2e_per_ha * ~trees.dead, len(stands_for_ha))
    live_ha = stands_for_ha * ~np.isnan(plots["roots"]) * plots["live"] / np.where(live_trees > 0, live_trees, 1)
    dead_ha = stands_for_ha * ~np.isnan(plots["standing"])
    return carbon.tco2e_per_ha * np.where(trees.dead, dead_ha[trees.visit], live_ha[trees.visit])


def _with_fit_error(inventory: Inventory, number: int, trees: Tally, tree_tco2e: Floats) -> Inventory:
    estimated = trees.heights.estimated & (trees.cruise == number)
    if not estimated.any():
        return inventory
    pools = {"live": estimated & ~trees.dead, "dead": estimated & trees.dead, "combined": estimated}
    errors = {pool: fit_error(trees.heights, tree_tco2e * where, trees.visit) for pool, where in pools.items()}
    errors["above_ground_live"] = errors["live"] * inventory.total("above_ground_live") / (inventory.total("live") or 1)
    estimates = {pool: replace(sample, model_error=errors[pool]) for pool, sample in inventory.estimates.items()}
    return replace(inventory, estimates=estimates)
