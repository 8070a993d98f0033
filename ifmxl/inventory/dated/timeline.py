"""Follows the plots of one full cruise through time: growth, harvests and losses, and partial remeasurements."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from ifmxl.core.arrays import Floats, Ints
from ifmxl.core.problems import Problem, refuse
from ifmxl.inventory.dated.growing import Grower
from ifmxl.inventory.dated.removals import Removal, period_of
from ifmxl.inventory.design import Cruise, area_on, monitoring_days, stratified, without_land_that_left
from ifmxl.inventory.survey import Inventory, Survey, inventory_of, plot_readings, plot_stocks


@dataclass(frozen=True, eq=False, kw_only=True)
class GrownStock:
    """The project on one date. Arrays are by record of Plots, in tCO2e/ha."""

    date: date
    inventory: Inventory
    through: int  # the last day whose harvests and losses it has lost
    seasons: Floats
    uncut_live: Floats  # as grown, less the trees with a Removed date
    share_left: Floats  # after the harvests and losses that no tree shows; above 1 where they are added back
    plots: Mapping[str, Floats]


@dataclass(frozen=True, kw_only=True)
class Cut:
    """One day's harvests and losses, in tCO2e of whole trees."""

    day: int
    removed: float
    shown: float  # by trees with a Removed date
    stock: float  # just before, less the trees that show the period's removals
    share: float  # of that stock: what was removed but not shown


def latest_cruise(cruises: Sequence[Cruise], day: int) -> Cruise:
    """Before the first one, that one."""
    return next((each for each in reversed(cruises) if each.applies_from <= day), cruises[0])


class Timeline:
    """`cruises` are a full one, then the partial ones that follow it. Days are ordinals."""

    def __init__(self, found: Survey, grower: Grower, cruises: Sequence[Cruise], removals: Sequence[Removal]) -> None:
        self._found, self._grower, self._project, self.cruises = found, grower, grower.project, cruises
        self.cuts: list[Cut] = []
        self._relief: dict[Cruise, Floats] = {}  # by partial cruise: what it gives back to the plots that it leaves
        self._shown_share: dict[int, float] = {}  # by stretch: the share of its removals that Removed trees show
        self._taken: dict[int, float] = {}  # tCO2e by day
        for each in removals:
            self._taken[each.day] = self._taken.get(each.day, 0) + each.tco2e

        # Each cut is a share of a stock that the cuts between it and the cruise have already changed.
        cruised = np.median(grower.field_day[cruises[0].plots])
        for day in sorted((day for day in self._taken if day < cruised), reverse=True):
            self._cut(day)
        waiting = list(cruises[1:])
        for day in sorted(day for day in self._taken if day >= cruised):
            while waiting and waiting[0].applies_from < day:
                self._remeasure(waiting.pop(0))
            self._cut(day)
        for partial in waiting:
            self._remeasure(partial)

    def stock_on(self, day: int) -> GrownStock:
        cruise = latest_cruise(self.cruises, day)
        # The start is that day's morning. Every other date is the last day of a period.
        through = day - 1 if day == monitoring_days(self._project)[0] else day
        uncut, left = self._plots(day, through, cruise), self._share_left(through, cruise)
        plots = {**uncut, **{pool: uncut[pool] * left for pool in ("live", "above_ground_live", "roots")}}
        plots["combined"] = plots["live"] + np.nan_to_num(plots["dead"])
        problems: list[Problem] = []
        placed = replace(self._placed(cruise, day, problems), monitoring_date=date.fromordinal(day))
        refuse(problems)
        return GrownStock(
            date=date.fromordinal(day),
            inventory=self._with_fit_error(inventory_of(self._project, placed, plots), cruise),
            through=through,
            seasons=self._grower.seasons(day),
            uncut_live=uncut["live"],
            share_left=left,
            plots=plots,
        )

    def live_on(self, day: int, cruise: Cruise) -> float:
        """tCO2e, from the plots in force after `cruise`."""
        return float(self._tco2e(day, day, cruise) @ self._share_left(day, cruise))

    def _with_fit_error(self, grown: Inventory, cruise: Cruise) -> Inventory:
        """Estimated heights add the same share of error as in the least certain of the cruises behind the stock."""
        behind = [each for each in self._found.inventories if np.isin(each.cruise.plots, cruise.in_force).any()]
        estimates = {}
        for pool, sample in grown.estimates.items():
            shares = [each.estimates[pool].model_error / each.total(pool) for each in behind if each.total(pool) > 0]
            estimates[pool] = replace(sample, model_error=sample.total * max(shares, default=0))
        return replace(grown, estimates=estimates)

    def _plots(self, day: int, through: int, cruise: Cruise) -> Mapping[str, Floats]:
        project, found, grower = self._project, self._found, self._grower

        def work() -> Mapping[str, Floats]:
            trees = grower.grown(day, through, cruise.in_force)
            return plot_stocks(project, [each.cruise for each in found.inventories], trees, found.pieces)[1]

        # Days out of season are alike, which spares most of the work where each load has its own date.
        state = (grower.seasons(day).tobytes(), int((grower.removal_days <= through).sum()), cruise.applies_from)
        key = ("grown plots", grower.trees, *state, *plot_readings(project))
        return project.cache.get(key, work)

    def _placed(self, cruise: Cruise, day: int, problems: list[Problem]) -> Cruise:
        """The plots in force, in their cruise's strata; or in that day's, if the project's area was another then."""
        project, cruised = self._project, cruise.last_day
        whole = replace(cruise, plots=cruise.in_force, carried=cruise.carried[:0])
        if not np.isclose(area_on(project, day), area_on(project, cruised)):
            return stratified(project, without_land_that_left(project, whole, day), day, problems)
        return stratified(project, whole, cruised, problems) if cruise.partial else cruise

    def _tco2e(self, day: int, through: int, cruise: Cruise) -> Floats:
        """The live carbon that each record of Plots stands for, before the harvests that no tree shows."""
        project, unplaced = self._project, list[Problem]()
        placed = self._placed(cruise, day, unplaced)
        if unplaced:  # that day's strata belong to another cruise, so only their sum is used
            problems: list[Problem] = []
            placed = self._placed(cruise, cruise.last_day, problems)
            refuse(problems)
        areas = project[placed.strata_sheet].values("area", "ha")[placed.strata]
        areas = areas * area_on(project, day) / areas.sum()
        tco2e = np.zeros(len(self._grower.field_day))
        plot_ha = (areas / np.bincount(placed.stratum))[placed.stratum]
        tco2e[placed.plots] = self._plots(day, through, cruise)["live"][placed.plots] * plot_ha
        return tco2e

    def _share_left(self, through: int, cruise: Cruise) -> Floats:
        field_day = self._grower.field_day
        left = np.ones(len(field_day))
        for cut in self.cuts:
            if cut.day <= through:
                left[field_day <= cut.day] *= 1 - cut.share
            elif cut.share < 1:
                left[field_day > cut.day] /= 1 - cut.share
        for partial, relief in self._relief.items():
            if partial.applies_from <= cruise.applies_from:
                left *= relief
        return left

    def _stretch(self, days: Ints) -> Ints:
        """Days have the same number if they are of one reporting period, and no cruise began between them."""
        began = [self._grower.field_day[each.plots].min() for each in self.cruises]
        return period_of(self._project, days) + (days[:, None] >= np.array(began)).sum(axis=1)

    def _shown(self, removal_days: Sequence[int]) -> float:
        """The tCO2e that the trees removed on these days still stood for."""
        shown = 0.0
        for day in removal_days:
            cruise = latest_cruise(self.cruises, day - 1)
            removed = self._tco2e(day, day - 1, cruise) - self._tco2e(day, day, cruise)
            shown += float(removed @ self._share_left(day, cruise))
        return shown

    def _cut(self, day: int) -> None:
        """Trees with a Removed date show some or all of their stretch's removals. The rest comes off the others."""
        (stretch,), removal_days = self._stretch(np.array([day])), self._grower.removal_days
        removal_days = removal_days[self._stretch(removal_days) == stretch].tolist()
        if stretch not in self._shown_share:
            days, tco2e = np.array(list(self._taken)), np.array(list(self._taken.values()))
            total, shown = tco2e[self._stretch(days) == stretch].sum(), self._shown(removal_days)
            self._shown_share[stretch] = shown / total if total > shown else 1.0
        removed = self._taken[day]
        shown = removed * self._shown_share[stretch]

        cruise = latest_cruise(self.cruises, day - 1)
        others = self._tco2e(day, max([day, *removal_days]), cruise) * self._share_left(day, cruise)
        stock = others.sum()
        if stock > 0:  # plots measured since then already lack their part of it
            stock += (removed - shown) * others[self._grower.field_day > day].sum() / stock
        share = min((removed - shown) / stock, 1.0) if stock > 0 else 0.0
        self.cuts.append(Cut(day=day, removed=removed, shown=shown, stock=stock, share=share))

    def _remeasure(self, partial: Cruise) -> None:
        """What remeasured plots turn out to have lost need not come off the others. The rest of a cut still does."""
        day, before = partial.applies_from, self.cruises[self.cruises.index(partial) - 1]
        old, left = self._tco2e(day, day, before), self._share_left(day, before)
        new = self._tco2e(day, day, partial)
        deducted, shown = (old * (1 - left)).sum(), max(old.sum() - new.sum(), 0)
        carried = partial.carried[left[partial.carried] > 0]
        relief, still_deducted = np.ones(len(left)), (new * (1 - left))[carried].sum()
        if still_deducted > 0:
            wanted_left = 1 - (1 - left[carried]) * max(deducted - shown, 0) / still_deducted
            relief[carried] = np.maximum(wanted_left, 0) / left[carried]
        self._relief[partial] = relief
