"""How many trees a hectare each tallied tree stands for, on fixed, nested and variable-radius plots."""

from dataclasses import dataclass

import numpy as np

from ifmxl.core.arrays import Floats, Ints, Marks
from ifmxl.core.problems import Problem
from ifmxl.project.model import Table


def basal_area_m2(dbh_cm: Floats) -> Floats:
    return np.pi * (dbh_cm / 200) ** 2


@dataclass(frozen=True, eq=False)
class Expansion:
    per_ha: Floats
    basal_m2_per_ha: Floats  # a prism gives this even for a tree with no DBH
    by_prism: Marks


def expansion(trees: Table, plots: Table, visit: Ints, counted: Marks, problems: list[Problem]) -> Expansion:
    """A typed Expansion wins; then the subplot, for a tree under the breakpoint; then the plot's area or BAF."""
    area, baf = plots.values("plot_area", "ha"), plots.values("baf", "m2/ha")
    subplot, breakpoint_cm = plots.values("subplot_area", "ha"), plots.values("breakpoint_dbh", "cm")
    # Some cruise sheets put 0 in whichever of the two does not apply.
    area, baf, subplot = (np.where(size > 0, size, np.nan) for size in (area, baf, subplot))
    dbh_cm, typed = trees.values("dbh", "cm"), trees.values("expansion", "per ha")
    from_plot = counted & np.isnan(typed)
    small = from_plot & (np.round(dbh_cm - breakpoint_cm[visit], 9) < 0)
    by_prism = from_plot & ~small & (baf[visit] > 0)

    def with_trees(where: Marks) -> Marks:
        return np.bincount(visit[where], minlength=len(plots)) > 0

    for key, where, found, cure in (
        (
            "plot_area",
            with_trees(from_plot & ~small) & np.isnan(area) & np.isnan(baf),
            "The plot has trees but no Plot area or BAF.",
            "Type one of them, or each tree's Expansion.",
        ),
        (
            "baf",
            with_trees(from_plot) & (area > 0) & (baf > 0),
            "The plot has both a Plot area and a BAF.",
            "Keep one. A fixed plot for small trees goes in 'Subplot area', with its 'Breakpoint DBH'.",
        ),
        (
            "subplot_area",
            with_trees(from_plot) & ((subplot > 0) != (breakpoint_cm > 0)),
            "A nested plot needs both 'Subplot area' and 'Breakpoint DBH'.",
            "Type both, or neither.",
        ),
    ):
        problems += plots.problems(key, where, found, cure)

    count, basal = np.nan_to_num(trees.values("count"), nan=1.0), basal_area_m2(np.where(dbh_cm > 0, dbh_cm, np.nan))
    per_ha = count * np.select(
        [~from_plot, small, by_prism], [typed, 1 / subplot[visit], baf[visit] / basal], 1 / area[visit]
    )
    return Expansion(per_ha, np.where(by_prism, count * baf[visit], per_ha * basal), by_prism)
