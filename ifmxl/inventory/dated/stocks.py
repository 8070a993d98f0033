"""Which dates take their stocks from grown trees, and how each new cruise compares with the last one grown."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, fields, replace
from datetime import date
from functools import cache
from itertools import pairwise

import numpy as np

from ifmxl.core.arrays import Floats, Ints, Marks
from ifmxl.inventory.dated.growing import Grower
from ifmxl.inventory.dated.increments import with_remeasurements
from ifmxl.inventory.dated.removals import (
    Harvest,
    Part,
    Removal,
    listed_harvests,
    listed_losses,
    site_removals,
    undated_harvests,
)
from ifmxl.inventory.dated.seasons import project_season
from ifmxl.inventory.dated.timeline import Cut, GrownStock, Timeline, latest_cruise
from ifmxl.inventory.design import Cruise, area_on, monitoring_days, ordinals
from ifmxl.inventory.survey import Inventory, Survey
from ifmxl.inventory.tally import Tally
from ifmxl.project.figures import groups
from ifmxl.project.model import Project

# The project's own harvests. It is called only if something is grown.
Harvests = Callable[[Project], Sequence[Harvest]]


@dataclass(frozen=True)
class TrueUp:
    """Live tCO2e when a new cruise arrives: as the plots before it were grown, and as it measured them."""

    date: date
    grown: float
    measured: float


@dataclass(frozen=True, eq=False)
class GrownSurvey(Survey):
    """`at_start` is the stock on the start date, whether measured or grown."""

    grower: Grower
    grown: list[GrownStock]
    removals: list[Removal]
    cuts: list[Cut]
    true_ups: list[TrueUp]

    @property
    def by_date(self) -> list[Inventory]:
        stocks = [*(each.inventory for each in self.grown), *super().by_date]
        return sorted(stocks, key=lambda each: each.monitoring_date or date.min)

    def trees_on(self, stock: GrownStock) -> Tally:
        """The tally as it stood on that stock's date, before `stock.share_left`."""
        return self.grower.grown(stock.date.toordinal(), stock.through, stock.inventory.cruise.plots)

    @property
    def grown_trees(self) -> Marks:
        """By record of Trees: the live trees whose growth bears on some date's stock."""
        moved = np.zeros(len(self.grower.field_day), bool)
        for each in self.grown:
            plots = each.inventory.cruise.plots
            moved[plots] |= each.seasons[plots] != 0
        trees = self.grower.trees
        return moved[trees.visit] & trees.counted & ~trees.dead


def field_days(project: Project, found: Survey) -> Ints:
    """By record of Plots: the day on which its trees had the sizes given."""
    if project.setting("plots_grown") == "yes":
        return found.visits.day
    plots, days = project["Plots"], found.visits.day.copy()
    if found.tally:  # a plot with no Date of its own has its trees'
        tallied, visit = ordinals(project["Trees"].values("date")), found.tally.visit
        tells = (tallied > 0) & np.isnat(plots.values("date"))[visit]
        days[visit[tells]] = tallied[tells]
    return ordinals(plots.values("measured"), days)


def on_every_date(project: Project, found: Survey, harvests: Harvests) -> Survey:
    """`found` with the stocks of the dates that need growing; as it is if none does, or none can be grown."""
    season, trees = project_season(project), found.tally
    if not trees or not project.setting("start_date"):
        return found
    cruises, field_day = [each.cruise for each in found.inventories], field_days(project, found)
    increments = with_remeasurements(project, trees, found.visits, cruises, field_day, season)
    has_growth = _by_plot(project, trees, ~np.isnan(increments.dbh_cm))
    days = _days_to_grow(project, trees, cruises, has_growth)
    if not days:
        return found

    every_day = np.concatenate([monitoring_days(project), field_day, found.visits.day])
    grower = Grower(project, trees, increments, season, field_day, span=(int(every_day.min()), int(every_day.max())))
    removals = _removals(found, grower, harvests(project))
    timelines = _timelines(found, grower, removals)
    with ThreadPoolExecutor(2) as pool:  # numpy works outside Python's lock
        grown = list(pool.map(lambda day: timelines[latest_cruise(cruises, day)].stock_on(day), days))
    true_ups = [
        _true_up(timelines[before], before, timelines[new], new)
        for before, new in pairwise(cruises)
        if has_growth[before.in_force].any()
    ]
    inventories = [_as_used(each, grown) for each in found.inventories]
    stocks, start = (*(each.inventory for each in grown), *inventories), project.setting("start_date")
    measured = {field.name: getattr(found, field.name) for field in fields(Survey)}
    measured |= {"inventories": inventories, "at_start": next((s for s in stocks if s.monitoring_date == start), None)}
    # A cut during a later cruise is in that cruise's timeline and in the one before.
    cuts = {cut.day: cut for timeline in timelines.values() for cut in timeline.cuts}
    return GrownSurvey(
        **measured,
        grower=grower,
        grown=grown,
        removals=removals,
        cuts=[cuts[day] for day in sorted(cuts)],
        true_ups=true_ups,
    )


def _days_to_grow(project: Project, trees: Tally, cruises: Sequence[Cruise], has_growth: Marks) -> list[int]:
    """With growth typed in Trees, every date. With growth from remeasuring, the blanks that no cruise stands for."""
    table = project["Trees"]
    has_typed = _by_plot(project, trees, ~np.isnan(table.values("dbh_growth")) | ~np.isnat(table.values("removed")))
    blanks, days = blank_days(project), []
    if not project.methodology.needs_starting_stocks:  # a second cruise must not bring a start that was done without
        blanks = blanks[blanks > monitoring_days(project)[0]]
    for day in monitoring_days(project).tolist():
        cruise = latest_cruise(cruises, day)
        is_typed, can_grow = has_typed[cruise.in_force].any(), has_growth[cruise.in_force].any()
        if cruise.monitoring_date == date.fromordinal(day):
            is_grown = is_typed or cruise.partial or (can_grow and project.setting("plots_grown") == "no")
        else:
            is_grown = can_grow and (is_typed or day in blanks)
        if is_grown:
            days.append(day)
    return days


def _removals(found: Survey, grower: Grower, harvests: Sequence[Harvest]) -> list[Removal]:
    """Every harvest and loss within the days of the cruises and of Monitoring."""
    project, cruises = grower.project, [each.cruise for each in found.inventories]
    uncut, (first, last) = _timelines(found, grower, []), grower.span

    @cache
    def of_cruise(cruise: Cruise, part: Part) -> float:
        return _whole_over(found, grower.trees, cruise, part)

    def live_per_ha(day: int) -> float:
        cruise = latest_cruise(cruises, day - 1)
        return uncut[cruise].live_on(min(day, last), cruise) / area_on(project, day)

    listed = listed_harvests(harvests, lambda part, day: of_cruise(latest_cruise(cruises, day), part))
    dated = [*listed, *site_removals(project, listed, live_per_ha), *listed_losses(project)]
    every = [*dated, *undated_harvests(project, dated, cruises, grower.field_day)]
    return [each for each in every if first <= each.day <= last and each.tco2e > 0]


def _timelines(found: Survey, grower: Grower, removals: Sequence[Removal]) -> dict[Cruise, Timeline]:
    """By cruise. Each takes the removals from its field days to the next full cruise; the first, from the start."""
    series = _full_and_partials([each.cruise for each in found.inventories])
    firsts = [monitoring_days(grower.project)[0], *(cruises[0].applies_from + 1 for cruises in series[1:])]
    lasts = [*(cruises[0].applies_from for cruises in series[1:]), grower.span[1]]
    timelines: dict[Cruise, Timeline] = {}
    for cruises, first, last in zip(series, firsts, lasts, strict=True):
        since = min(first, grower.field_day[cruises[0].plots].min())
        own = [each for each in removals if since <= each.day <= last]
        timelines |= dict.fromkeys(cruises, Timeline(found, grower, cruises, own))
    return timelines


def blank_days(project: Project) -> Ints:
    """The dates whose Live is blank."""
    table, days = project["Monitoring"], monitoring_days(project)
    typed = ~np.isnan(table.values("live")) | (groups(table.sheet, table.frame) != "").to_numpy()
    return np.setdiff1d(days, ordinals(table.values("date"))[typed])


def _by_plot(project: Project, trees: Tally, marks: Marks) -> Marks:
    return np.bincount(trees.visit[marks & trees.counted], minlength=len(project["Plots"])) > 0


def _full_and_partials(cruises: Sequence[Cruise]) -> list[list[Cruise]]:
    found: list[list[Cruise]] = []
    for cruise in cruises:
        if not cruise.partial:
            found.append([])
        found[-1].append(cruise)
    return found


def _whole_over(found: Survey, trees: Tally, cruise: Cruise, part: Part) -> float:
    """The carbon of a cruise's live trees, with their roots, over that of one part of them."""
    plots = cruise.in_force[~np.isnan(found.plots["roots"][cruise.in_force])]  # not those that are ready-made
    above = found.plots["above_ground_live"][plots].sum()
    if not above > 0:
        return 1.0
    with_roots = 1 + found.plots["roots"][plots].sum() / above
    if part == "above ground":
        return float(with_roots)
    per_ha: Floats = np.where(np.isin(trees.visit, plots) & trees.weighed & ~trees.dead, trees.expansion.per_ha, 0)
    kg = {name: values @ per_ha for name, values in trees.weights.parts_kg.items()}
    return float(with_roots * sum(kg.values()) / kg["wood"])


def _true_up(earlier: Timeline, before: Cruise, later: Timeline, new: Cruise) -> TrueUp:
    day = new.applies_from
    grown, measured = earlier.live_on(day, before), later.live_on(day, new)
    return TrueUp(date.fromordinal(day), grown, measured)


def _as_used(inventory: Inventory, grown: Sequence[GrownStock]) -> Inventory:
    """A cruise that was grown to its own date of Monitoring no longer stands for that date as it was measured."""
    cruise = inventory.cruise
    served = None if cruise.monitoring_date in [each.date for each in grown] else cruise.monitoring_date
    is_grown = any(np.isin(cruise.plots, each.inventory.cruise.plots).any() for each in grown)
    return replace(inventory, cruise=replace(cruise, monitoring_date=served, is_grown=is_grown))
