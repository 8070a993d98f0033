"""Heights for the trees that have none, from curves fitted to the trees that have.

A curve is height = 1.37 m + exp(a + b / sqrt(DBH in cm)): Curtis's (1967) form with its exponent held at -1/2, so
that least squares on the logarithms fits it and a few trees are enough.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ifmxl.core.arrays import Floats, Ints, Marks
from ifmxl.inventory.biomass.species import SpeciesColumn

BREAST_HEIGHT_M = 1.37
ENOUGH_TREES = 10  # for a curve of one species, genus or type of wood
FEWEST_TREES = 4  # for the curve of all species, which is the last resort
REACH = 1.5  # a curve serves trees up to this many times thicker or thinner than any that it was fitted to
ALL_SPECIES = "all species"


@dataclass(frozen=True, eq=False)
class Curve:
    cruise: int  # the place of the cruise whose trees it serves
    group: str
    sample: Ints  # the records of Trees that it was fitted to
    borrowed: bool  # some of those are of earlier cruises
    a: float
    b: float
    smallest_cm: float
    largest_cm: float
    scatter: float  # the standard deviation of ln(height) about the curve

    def height_m(self, dbh_cm: Floats) -> Floats:
        """Beyond its reach the curve is level, so that a giant gets no height that nobody measured."""
        return BREAST_HEIGHT_M + np.exp(self.a + self.b / np.sqrt(np.minimum(dbh_cm, REACH * self.largest_cm)))

    def reaches(self, dbh_cm: Floats) -> Marks:
        return (dbh_cm >= self.smallest_cm / REACH) & (dbh_cm <= self.largest_cm * REACH)


@dataclass(frozen=True, eq=False)
class Heights:
    """Arrays by record of Trees."""

    dbh_cm: Floats
    height_m: Floats  # as measured, else as fitted
    curve: Ints  # the place in `curves` of the one that gave its height; -1 for none
    curves: list[Curve]

    @property
    def estimated(self) -> Marks:
        return self.curve >= 0

    def only(self, trees: Marks) -> "Heights":
        """With the estimates of these trees alone, and the curves behind them."""
        curve = np.where(trees, self.curve, -1)
        kept = np.unique(curve[curve >= 0])
        places = np.where(curve >= 0, np.searchsorted(kept, curve), -1)
        return Heights(self.dbh_cm, self.height_m, places, [self.curves[place] for place in kept])


def is_in_proportion(dbh_cm: Floats, height_m: Floats) -> Marks:
    """False where a whole tree is too squat or too slender to be real. These are ifmxl's own bounds."""
    return ~((height_m * 100 < 15 * dbh_cm) | (height_m > 6 + 2.5 * dbh_cm))


def fit_heights(
    dbh_cm: Floats, height_m: Floats, species: SpeciesColumn, cruise: Ints, sound: Marks, wanted: Marks
) -> Heights:
    """Each `wanted` tree takes the narrowest group's curve that reaches it, from the `sound` trees of its own cruise.

    A cruise with too few measured trees adds those of earlier cruises, never of later ones.
    """
    filled, curve_of = height_m.copy(), np.full(len(dbh_cm), -1)
    curves: list[Curve] = []
    if not wanted.any():
        return Heights(dbh_cm, filled, curve_of, [])
    measured = np.flatnonzero(sound & (height_m > BREAST_HEIGHT_M) & (dbh_cm > 0) & is_in_proportion(dbh_cm, height_m))
    groupings = list(_groupings(species))
    for number in np.unique(cruise[wanted]).tolist():
        sample, borrowed = _sample(measured, cruise[measured], number)
        waiting = np.flatnonzero(wanted & (cruise == number))
        for group_of, names in groupings:
            sample_groups, waiting_groups = group_of[sample], group_of[waiting]
            for group in np.flatnonzero(np.bincount(waiting_groups)).tolist():
                records, is_last = sample[sample_groups == group], names[group] == ALL_SPECIES
                if not names[group] or len(records) < (FEWEST_TREES if is_last else ENOUGH_TREES):
                    continue
                curve = _fit(dbh_cm, height_m, records, cruise=number, group=names[group], borrowed=borrowed)
                trees = waiting[waiting_groups == group]
                if not is_last:
                    trees = trees[curve.reaches(dbh_cm[trees]) & (curve.b < 0)]
                filled[trees], curve_of[trees] = curve.height_m(dbh_cm[trees]), len(curves)
                curves.append(curve)
            waiting = waiting[curve_of[waiting] < 0]
    return Heights(dbh_cm, filled, curve_of, curves)


def _groupings(species: SpeciesColumn) -> Iterator[tuple[Ints, Sequence[str]]]:
    """Each tree's group and the groups' names, from the narrowest grouping to the widest. A blank name is no group."""
    kinds = species.kinds
    for names in (
        [kind.common_name for kind in kinds],
        [kind.genus and f"genus {kind.genus}" for kind in kinds],
        [kind.wood_type and f"{kind.wood_type}s" for kind in kinds],
        [ALL_SPECIES] * len(kinds),
    ):
        groups, distinct = pd.factorize(np.array(names, dtype=object))
        yield groups[species.codes], list(distinct)


def _sample(measured: Ints, cruise: Ints, number: int) -> tuple[Ints, bool]:
    """The measured trees of one cruise, and of as few before it as make enough; and whether any were borrowed."""
    first = number
    while first > 0 and ((cruise >= first) & (cruise <= number)).sum() < ENOUGH_TREES:
        first -= 1
    taken = (cruise >= first) & (cruise <= number)
    return measured[taken], bool((cruise[taken] < number).any())


def _fit(dbh_cm: Floats, height_m: Floats, sample: Ints, *, cruise: int, group: str, borrowed: bool) -> Curve:
    """A curve never falls. It is scaled to give the measured trees their true sum of DBH² × height, as carbon goes."""
    d, above_m = dbh_cm[sample], height_m[sample] - BREAST_HEIGHT_M
    x, y = 1 / np.sqrt(d), np.log(above_m)
    spread = x - x.mean()
    b = min(_dot(spread, y) / _dot(spread, spread), 0.0) if np.ptp(d) > 0 else 0.0
    a = float(np.log(_dot(d**2, above_m) / _dot(d**2, np.exp(b * x))))
    return Curve(
        cruise=cruise,
        group=group,
        sample=sample,
        borrowed=borrowed,
        a=a,
        b=b,
        smallest_cm=float(d.min()),
        largest_cm=float(d.max()),
        scatter=float(np.std(y - b * x, ddof=2)),
    )


def fit_error(heights: Heights, tco2e: Floats, plot: Ints) -> float:
    """The standard error that the curves add to the sum of `tco2e`, taking a tree's carbon to go as its height.

    It has two parts. The curves' own error is found from how far each measured tree pulls the sum, with the trees of
    a plot pulling together since they share a site. The estimated trees also scatter about their curves.
    """
    estimated = np.flatnonzero(heights.estimated & (tco2e != 0))
    curve_of, pull, scatter_variance = heights.curve[estimated], np.zeros(len(tco2e)), 0.0
    for place in np.flatnonzero(np.bincount(curve_of)):
        curve, trees = heights.curves[place], estimated[curve_of == place]
        pull[curve.sample] += _pull(curve, heights, trees, tco2e[trees])
        scatter_variance += float(np.square(tco2e[trees] * curve.scatter).sum())
    pulling = np.flatnonzero(pull)
    by_plot = np.bincount(plot[pulling], pull[pulling]).astype(float)
    plots = int(np.count_nonzero(by_plot))
    plot_variance = _dot(by_plot, by_plot) * plots / max(plots - 1, 1)
    # On very few plots the pulls cancel, and then the trees taken singly say more.
    return float(np.sqrt(max(plot_variance, float(np.square(pull[pulling]).sum())) + scatter_variance))


def _pull(curve: Curve, heights: Heights, trees: Ints, tco2e: Floats) -> Floats:
    """The tCO2e by which each measured tree's residual moves the estimated `trees`, through the level and the slope."""
    d, above_m = heights.dbh_cm[curve.sample], heights.height_m[curve.sample] - BREAST_HEIGHT_M
    x, fitted_m = 1 / np.sqrt(d), curve.height_m(d) - BREAST_HEIGHT_M
    pull = tco2e.sum() * d**2 * (above_m - fitted_m) / _dot(d**2, fitted_m)
    if np.ptp(d) > 0:
        spread, residuals = x - x.mean(), np.log(above_m / fitted_m)
        pivot = np.average(x, weights=d**2 * fitted_m)
        leverage = _dot(tco2e, 1 / np.sqrt(heights.dbh_cm[trees]) - pivot)
        pull += leverage * spread * (residuals - residuals.mean()) / _dot(spread, spread)
    return pull * np.sqrt(len(d) / (len(d) - 2))


def _dot(first: Floats, second: Floats) -> float:
    """Not `@`, which wakes BLAS's threads for longer than the sum takes."""
    return float((first * second).sum())
