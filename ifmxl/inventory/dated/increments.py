"""Each tree's yearly growth and survival: as typed, or from measuring it twice."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ifmxl.core.arrays import Floats, Ints, Marks
from ifmxl.inventory.dated.seasons import Season
from ifmxl.inventory.design import Cruise, Visits
from ifmxl.inventory.tally import Tally
from ifmxl.project.model import Project, identities

FEWEST_SEASONS = 1  # over less, the tape's error is as large as the growth
MOST_SHRINKAGE = 0.1  # of its DBH: a tree that lost more is most likely another tree


@dataclass(frozen=True, eq=False)
class Increments:
    """By record of Trees; NaN where there is none, and for all but live trees."""

    dbh_cm: Floats
    height_m: Floats
    survival: Floats
    remeasured: Marks  # its DBH growth was found from two measurements
    unlike: Marks  # those two differ in species, or the later is much the thinner
    survival_found: Marks  # its Survival was found from two cruises


def typed_increments(project: Project, trees: Tally) -> Increments:
    table, live = project["Trees"], trees.counted & ~trees.dead
    return Increments(
        dbh_cm=np.where(live, table.values("dbh_growth", "cm/yr"), np.nan),
        height_m=np.where(live, table.values("height_growth", "m/yr"), np.nan),
        survival=np.where(live, table.values("survival"), np.nan),
        remeasured=np.zeros(len(table), bool),
        unlike=np.zeros(len(table), bool),
        survival_found=np.zeros(len(table), bool),
    )


def with_remeasurements(
    project: Project, trees: Tally, visits: Visits, cruises: list[Cruise], field_day: Ints, season: Season
) -> Increments:
    """The typed increments, with blanks filled from trees whose number recurs on their plot.

    A tree takes its growth since the visit before, so that a new cruise never changes an earlier one's. Only a first
    cruise with no typed growth at all, which could not be grown without it, takes its growth from the second.
    """
    table, found = project["Trees"], typed_increments(project, trees)
    if len(cruises) < 2 or "tree" not in table.columns:
        return found
    cruise_of_visit = np.zeros(len(visits.table), np.int64)
    for number, cruise in enumerate(cruises):
        cruise_of_visit[cruise.plots] = number
    live, first_has_none = trees.counted & ~trees.dead, np.isnan(found.dbh_cm[trees.cruise == 0]).all()

    pairs = _pairs(project, trees, visits)
    seasons = season.between(field_day[trees.visit[pairs["earlier"]]], field_day[pairs["visit"]])
    pairs = pairs.assign(seasons=seasons)[seasons >= FEWEST_SEASONS]
    for number, of_cruise in pairs.groupby(cruise_of_visit[pairs["visit"]]):
        earlier, later, years = (of_cruise[key].to_numpy() for key in ("earlier", "later", "seasons"))
        survived = (later >= 0) & live[later]
        if not survived.any():
            continue
        survival = _yearly_survival(project, trees, earlier, survived, years)
        earlier, later, years = earlier[survived], later[survived], years[survived]
        takers = [(number, later), (0, earlier)] if number == 1 and first_has_none else [(number, later)]
        for taking_cruise, records in takers:
            found.remeasured[records] |= np.isnan(found.dbh_cm[records])
            found.unlike[records] |= _are_unlike(trees, earlier, later)
            for key, unit, filled in (("dbh", "cm", found.dbh_cm), ("height", "m", found.height_m)):
                sizes = table.values(key, unit)
                blank = np.isnan(filled[records])
                filled[records[blank]] = ((sizes[later] - sizes[earlier]) / years)[blank]
            blank = live & (trees.cruise == taking_cruise) & np.isnan(found.survival)
            found.survival[blank], found.survival_found[blank] = survival, True
    return found


def _are_unlike(trees: Tally, earlier: Ints, later: Ints) -> Marks:
    names, dbh_cm = trees.species.values("common_name"), trees.stems.dbh_cm
    return np.asarray((names[earlier] != names[later]) | (dbh_cm[later] < (1 - MOST_SHRINKAGE) * dbh_cm[earlier]))


def _pairs(project: Project, trees: Tally, visits: Visits) -> pd.DataFrame:
    """Each numbered live tree (`earlier`), its plot's next `visit`, and its record then (`later`; -1 for none)."""
    table, order = project["Trees"], visits.order
    next_visit = np.full(len(order), -1)
    next_visit[order[:-1]] = np.where(np.diff(visits.plot[order]) == 0, order[1:], -1)
    next_visit[~_can_be_followed(project, trees)[next_visit]] = -1
    rows = pd.DataFrame({key: identities(table.values(key)) for key in ("subplot", "tree")})
    rows = rows.assign(visit=trees.visit, record=np.arange(len(table)))
    rows = rows[(rows["tree"] != "") & ~rows.duplicated(["visit", "subplot", "tree"], keep=False)]
    earlier = rows[(trees.counted & ~trees.dead)[rows["record"]] & (next_visit[rows["visit"]] >= 0)]
    earlier = earlier.assign(visit=next_visit[earlier["visit"]]).rename(columns={"record": "earlier"})
    pairs = earlier.merge(rows.rename(columns={"record": "later"}), how="left", on=["visit", "subplot", "tree"])
    return pairs.fillna({"later": -1}).astype({"later": int})


def _can_be_followed(project: Project, trees: Tally) -> Marks:
    """By record of Plots. One with no tree numbers, or a ready-made stock, does not show which trees died."""
    plots = project["Plots"]
    listed = np.bincount(trees.visit, minlength=len(plots))
    numbered = np.bincount(trees.visit, project["Trees"].values("tree") != "", len(plots))
    return np.asarray((numbered > 0) | ((listed == 0) & ~(plots.values("live") > 0)))


def _yearly_survival(project: Project, trees: Tally, earlier: Ints, survived: Marks, seasons: Floats) -> float:
    """One rate for a cruise, by basal area. A tree that is gone counts as dead, unless it has a Removed date."""
    was_cut = ~survived & ~np.isnat(project["Trees"].values("removed")[earlier])
    basal = np.nan_to_num(trees.expansion.basal_m2_per_ha[earlier]) * ~was_cut
    if not basal.any():
        return np.nan
    return float(np.average(survived, weights=basal) ** (1 / np.average(seasons, weights=basal)))
