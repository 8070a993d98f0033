"""The live carbon that harvests and losses took, by day and as whole trees."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from ifmxl.core.arrays import Ints
from ifmxl.inventory.design import Cruise, monitoring_days, ordinals
from ifmxl.project.figures import groups
from ifmxl.project.model import Project

Part = Literal["stem wood", "above ground", "whole"]


@dataclass(frozen=True)
class Harvest:
    """A row of Harvests, as far as the inventory needs it."""

    day: int
    tco2e: float
    part: Part  # of the trees cut, that `tco2e` measures


def period_of(project: Project, days: Ints) -> Ints:
    """The reporting period, from 1, in which each day falls; 0 before the start."""
    ends = monitoring_days(project)
    return np.where(days < ends[0], 0, np.maximum(np.searchsorted(ends, days), 1))


def removals(
    project: Project,
    harvests: Sequence[Harvest],
    cruises: Sequence[Cruise],
    field_day: Ints,
    whole_over: Callable[[Part, int], float],
) -> pd.DataFrame:
    """Columns day, tco2e and sheet. `whole_over` gives whole trees' carbon over a part's, on a day."""
    rows = [(each.day, each.tco2e * whole_over(each.part, each.day), "Harvests") for each in harvests]
    ends, cut = monitoring_days(project), typed_cuts(project)
    periods = period_of(project, np.array([each.day for each in harvests], np.int64))
    listed = np.bincount(periods, [tco2e for _, tco2e, _ in rows], len(ends))
    for period in range(1, len(ends)):
        if (unlisted := cut["least"][period] - listed[period]) > 0:
            rows.append((_likely_day(ends, period, cruises, field_day), unlisted, "Monitoring"))
    losses = project["Losses"]
    rows += [(*loss, "Losses") for loss in zip(ordinals(losses.values("date")), losses.values("lost"), strict=True)]
    return pd.DataFrame(rows, columns=["day", "tco2e", "sheet"]).astype({"day": int, "tco2e": float})


def typed_cuts(project: Project) -> pd.DataFrame:
    """By period, from 0: Monitoring's `harvested`, and the `least` that was cut, given also its products and slash."""
    table = project["Monitoring"]
    frame = table.frame[(groups(table.sheet, table.frame) == "") & table.frame["date"].notna()]
    flows = frame.reindex(columns=["harvested", "wood_products", "landfill", "slash_burned"])
    by_period = flows.groupby(period_of(project, ordinals(frame["date"].to_numpy()))).sum()
    by_period = by_period.reindex(range(len(monitoring_days(project)) + 1), fill_value=0.0)
    harvested = by_period.pop("harvested")
    return pd.DataFrame({"harvested": harvested, "least": np.maximum(harvested, by_period.sum(axis=1))})


def _likely_day(ends: Ints, period: int, cruises: Sequence[Cruise], field_day: Ints) -> int:
    """For a harvest with no date: the period's first day, when it costs the most growth.

    If a cruise was made during the period, the harvest is taken to follow it, unless that cruise closes the period.
    """
    first, last = int(ends[period - 1]) + (period > 1), int(ends[period])
    closing = [each.monitoring_date is not None and each.monitoring_date.toordinal() == last for each in cruises]
    done = [int(field_day[each.plots].max()) for each, closes in zip(cruises, closing, strict=True) if not closes]
    return max([first, *(day for day in done if day <= last)])
