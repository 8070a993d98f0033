"""Grows the tally to a day, and weighs it again (ARB 2011, Appendix B; de-growing and seasons are ifmxl's own).

Each tree stands for as many as it did at the cruise, less deaths. No tree enters or leaves the count by its new size.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ifmxl.core.arrays import Floats, Ints, Marks
from ifmxl.core.problems import refuse
from ifmxl.inventory.biomass.stems import SAPLING_BELOW_IN, SAWTIMBER_FROM_IN, Stems
from ifmxl.inventory.biomass.west import GIANT_ABOVE_IN
from ifmxl.inventory.dated.increments import Increments
from ifmxl.inventory.dated.seasons import Season
from ifmxl.inventory.design import ordinals
from ifmxl.inventory.tally import Tally
from ifmxl.inventory.weighing import Weighing, weigh
from ifmxl.project.model import Project

# Where some biomass or volume equation gives way to another.
THRESHOLDS_CM = 2.54 * np.array([SAPLING_BELOW_IN, *SAWTIMBER_FROM_IN.values(), GIANT_ABOVE_IN])
_HAIR_CM = 1e-7  # either side of a threshold
_LEAST_DBH_CM, _LEAST_HEIGHT_M = 1.0, 1.5  # de-growing stops here, where the equations still hold


@dataclass(frozen=True, eq=False)
class Crossings:
    """Each time that a tree passes a threshold, and the ratios that take the jump out of its weight there."""

    record: Ints
    threshold_cm: Floats
    upwards: Marks
    above_ratio: Floats  # NaN where the tree cannot be weighed beyond the threshold
    roots_ratio: Floats


@dataclass(frozen=True, eq=False)
class Grower:
    project: Project
    trees: Tally
    increments: Increments
    season: Season
    field_day: Ints  # by record of Plots: the day on which its trees had the sizes given
    span: tuple[int, int]  # the first and last day that will be asked for

    def seasons(self, day: int) -> Floats:
        """By record of Plots."""
        days, places = np.unique(self.field_day, return_inverse=True)
        return self.season.between(days, day)[places]

    @cached_property
    def removed_day(self) -> Ints:
        """By record of Trees; a tree that stays has a day that never comes."""
        return ordinals(self.project["Trees"].values("removed"), np.iinfo(np.int64).max)

    @cached_property
    def removal_days(self) -> Ints:
        """The days on which counted trees were removed, in order."""
        days = np.unique(self.removed_day[self.trees.counted])
        return days[days <= self.span[1]]

    def grown(self, day: int, through: int, visits: Ints) -> Tally:
        """The trees of these records of Plots on `day`, less those removed up to the day `through`.

        The rest of their cruises is grown too, as a big-BAF cruise shares its measured trees among its plots.
        """
        trees = self.trees
        is_grown = np.isin(trees.cruise, trees.cruise[np.isin(trees.visit, visits)])
        seasons = np.where(is_grown, self.seasons(day)[trees.visit], 0)
        standing = np.exp(self._log_survival * seasons) * (self.removed_day > through)
        expansion = replace(
            trees.expansion,
            per_ha=trees.expansion.per_ha * standing,
            basal_m2_per_ha=trees.expansion.basal_m2_per_ha * standing,
        )
        if not seasons.any():
            return replace(trees, expansion=expansion)
        dbh_cm = np.clip(trees.stems.dbh_cm + self._dbh_growth * seasons, *self._dbh_limits)
        stems = _resized(trees.stems, dbh_cm, self._height_growth * seasons)
        weights = weigh(self.project, trees.method, trees.species, stems, trees.weighed)
        found, cure = "Grown by its increments, this tree cannot be weighed.", "Check its DBH growth and Height growth."
        table = self.project["Trees"]
        refuse([problem for lack in weights.lacks for problem in table.problems("dbh", lack.where, found, cure)])
        self._take_out_jumps(weights, dbh_cm)
        return replace(trees, expansion=expansion, stems=stems, weights=weights)

    @cached_property
    def _log_survival(self) -> Floats:
        return np.log(np.nan_to_num(self.increments.survival, nan=1.0))

    @cached_property
    def _dbh_growth(self) -> Floats:
        return np.nan_to_num(self.increments.dbh_cm)

    @cached_property
    def _height_growth(self) -> Floats:
        return np.nan_to_num(self.increments.height_m) * ~self.trees.broken

    @cached_property
    def _dbh_limits(self) -> tuple[Floats, Floats]:
        """A tree stops at a threshold beyond which it lacks a measurement, as a sapling may its height."""
        cruised, crossings = self.trees.stems.dbh_cm, self._crossings
        least = np.minimum(cruised, max(self.trees.method.smallest_cm, _LEAST_DBH_CM))
        most = np.full(len(cruised), np.inf)
        up, down = (np.isnan(crossings.above_ratio) & way for way in (crossings.upwards, ~crossings.upwards))
        np.minimum.at(most, crossings.record[up], crossings.threshold_cm[up] - _HAIR_CM)
        np.maximum.at(least, crossings.record[down], crossings.threshold_cm[down] + _HAIR_CM)
        return least, most

    @cached_property
    def _crossings(self) -> Crossings:
        trees, cruised = self.trees, self.trees.stems.dbh_cm
        ends = [cruised + self._dbh_growth * self.seasons(day)[trees.visit] for day in self.span]
        least, most = np.minimum.reduce([cruised, *ends]), np.maximum.reduce([cruised, *ends])
        reaches = (least[:, None] - _HAIR_CM < THRESHOLDS_CM) & (most[:, None] + _HAIR_CM > THRESHOLDS_CM)
        record, which = np.nonzero(reaches & (trees.weighed & (self._dbh_growth != 0))[:, None])
        threshold_cm = THRESHOLDS_CM[which]
        upwards = cruised[record] < threshold_cm - _HAIR_CM / 2
        seasons = (threshold_cm - cruised[record]) / self._dbh_growth[record]
        species = replace(trees.species, codes=trees.species.codes[record])

        def weighed(dbh_cm: Floats) -> tuple[Floats, Floats]:
            stems = _resized(trees.stems[record], dbh_cm, self._height_growth[record] * seasons)
            weights = weigh(self.project, trees.method, species, stems, np.ones(len(record), bool))
            return np.where(weights.equation >= 0, sum(weights.parts_kg.values()), np.nan), weights.roots_kg

        beyond = np.where(upwards, _HAIR_CM, -_HAIR_CM)
        (own_above, own_roots), (far_above, far_roots) = weighed(threshold_cm - beyond), weighed(threshold_cm + beyond)
        return Crossings(record, threshold_cm, upwards, _ratio(own_above, far_above), _ratio(own_roots, far_roots))

    def _take_out_jumps(self, weights: Weighing, dbh_cm: Floats) -> None:
        crossings = self._crossings
        is_above = dbh_cm[crossings.record] >= crossings.threshold_cm - _HAIR_CM / 2
        passed = (is_above == crossings.upwards) & ~np.isnan(crossings.above_ratio)
        for kg in weights.parts_kg.values():
            np.multiply.at(kg, crossings.record[passed], crossings.above_ratio[passed])
        np.multiply.at(weights.roots_kg, crossings.record[passed], crossings.roots_ratio[passed])


def _ratio(own_kg: Floats, far_kg: Floats) -> Floats:
    return np.divide(own_kg, far_kg, out=np.ones(len(own_kg)), where=far_kg != 0)


def _resized(stems: Stems, dbh_cm: Floats, added_height_m: Floats) -> Stems:
    """A typed bole height keeps its share of the height. A typed volume or weight keeps its form factor."""
    height_m = np.maximum(stems.height_m + added_height_m, np.minimum(stems.height_m, _LEAST_HEIGHT_M))
    taller = np.divide(height_m, stems.height_m, out=np.ones(len(dbh_cm)), where=stems.height_m > 0)
    thicker = np.divide(dbh_cm, stems.dbh_cm, out=np.ones(len(dbh_cm)), where=stems.dbh_cm > 0)
    bulkier = thicker**2 * taller
    return replace(
        stems,
        dbh_cm=dbh_cm,
        height_m=height_m,
        bole_height_m=stems.bole_height_m * taller,
        volume_m3=stems.volume_m3 * bulkier,
        biomass_kg=stems.biomass_kg * bulkier,
        root_biomass_kg=stems.root_biomass_kg * bulkier,
    )
