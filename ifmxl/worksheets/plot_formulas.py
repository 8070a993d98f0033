"""Each plot's totals as formulas over its rows of 'Carbon by tree' and 'Carbon by piece'.

Those sheets list their records plot by plot, so that a total reads only its own short range.
"""

import numpy as np

from ifmxl.core.arrays import Floats, Ints
from ifmxl.inventory.plot_totals import BY_TREE, TreeCarbon
from ifmxl.inventory.survey import Survey
from ifmxl.inventory.tally import Tally

MOST_PLOTS, MOST_TREES = 2_500, 50_000  # rows; beyond either, the totals are values, which are quicker to write


def are_live(found: Survey) -> bool:
    return len(found.visits.table) <= MOST_PLOTS and len(found.tree_tco2e) <= MOST_TREES


def in_plot_order(visit: Ints) -> Ints:
    return np.argsort(visit, kind="stable")


def root_groups(carbon: TreeCarbon) -> tuple[str, ...]:
    """The names of a plot's root equations, as their factors have them; none where roots are not found by plot."""
    if carbon.roots in (BY_TREE, "none"):
        return ()
    return ("softwood", "hardwood") if carbon.roots == "Li 2003" else (carbon.roots.split()[1],)


def dry_weights(trees: Tally, carbon: TreeCarbon) -> dict[str, Floats]:
    """The live t/ha above ground that each row adds, for each root equation."""
    live, softwood = carbon.above_t_per_ha * ~trees.dead, trees.species.softwood
    of_type = {"softwood": live * softwood, "hardwood": live * ~softwood}
    return {group: of_type.get(group, live) for group in root_groups(carbon)}


class PlotFormulas:
    def __init__(self, found: Survey) -> None:
        plots = len(found.visits.table)
        self._carbon = found.trees
        self._trees = _spans(found.tally.visit if found.tally else None, plots)
        self._pieces = _spans(found.pieces.visit if found.pieces else None, plots)
        self._dead_pools = [pool for pool in ("standing", "lying") if not np.isnan(found.plots[pool]).all()]

    def total(self, key: str, plot: int) -> str | None:
        """`key` is of Survey.plots, and `plot` a record of Plots. A plot with no rows to add is a plain 0."""
        if key == "live":
            return "={plot_above_ground_live}+{plot_roots}"
        if key == "dead":
            return "=" + "+".join(f"{{plot_{pool}}}" for pool in self._dead_pools)
        if key == "lying":
            return f"=SUM({{piece_adds{self._pieces[plot]}}})" if self._pieces[plot] else None
        if not (span := self._trees[plot]) or not self._carbon:
            return None

        def sum_of(column: str, status: str) -> str:
            return f'SUMIF({{tree_status{span}}},"{status}",{{tree_{column}{span}}})'

        if key == "standing":
            return f"={sum_of('adds', '<>live')}"
        if self._carbon.roots == BY_TREE:
            roots = sum_of("roots", "live")
            return f"={roots}" if key == "roots" else f"={sum_of('adds', 'live')}-{{plot_roots}}"
        return _plot_roots(root_groups(self._carbon)) if key == "roots" else f"={sum_of('adds', 'live')}"

    def dry_weight(self, group: str, plot: int) -> str | None:
        return f"=SUM({{tree_dry_{group}{self._trees[plot]}}})" if self._trees[plot] else None


def _plot_roots(groups: tuple[str, ...]) -> str | None:
    """The carbon above ground, times the roots' dry weight over that above ground."""
    if not groups:
        return None
    above = "+".join(f"{{plot_dry_{group}}}" for group in groups)
    roots = "+".join(f"{{roots_{group}_scale}}*{{plot_dry_{group}}}^{{roots_{group}_exponent}}" for group in groups)
    return f"=IF({above}=0,0,{{plot_above_ground_live}}*({roots})/({above}))"


def _spans(visit: Ints | None, plots: int) -> list[str]:
    """Each plot's slice of a list that is in plot order, as formulas write it; blank if it has no rows."""
    counts = np.zeros(plots, int) if visit is None else np.bincount(visit, minlength=plots)
    ends = np.cumsum(counts).tolist()
    return [f"[{end - count}:{end}]" if count else "" for end, count in zip(ends, counts.tolist(), strict=True)]
