"""The live carbon that harvests and losses took, by day and as whole trees."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum
from typing import Literal

import numpy as np
import pandas as pd

from ifmxl.core.arrays import Floats, Ints
from ifmxl.inventory.design import Cruise, monitoring_days, ordinals
from ifmxl.project.figures import groups
from ifmxl.project.model import Project

Part = Literal["stem wood", "above ground"]


class Known(Enum):
    """How a removal is known."""

    LOGS = "a row of Harvests, by the wood delivered"
    TREES = "a row of Harvests, by its Tree biomass"
    SITE_HARVEST = "a harvest on a sheet of the methodology's own"
    UNDATED = "Harvested on Monitoring"
    UNSIZED = "only wood products or slash on Monitoring"
    LOSS = "a loss"


@dataclass(frozen=True, kw_only=True)
class Harvest:
    """A row of Harvests, as far as the inventory needs it."""

    day: int
    tco2e: float
    part: Part  # of the trees cut, that `tco2e` measures
    least_ratio: float = 1  # of the whole trees to `tco2e`, whatever the cruise's proportions


@dataclass(frozen=True)
class Removal:
    day: int
    tco2e: float  # whole trees
    known: Known


def period_of(project: Project, days: Ints) -> Ints:
    """The reporting period, from 1, in which each day falls; 0 before the start."""
    ends = monitoring_days(project)
    return np.where(days < ends[0], 0, np.maximum(np.searchsorted(ends, days), 1))


def days_of(removals: Sequence[Removal]) -> Ints:
    return np.array([each.day for each in removals], np.int64)


def listed_harvests(harvests: Sequence[Harvest], whole_over: Callable[[Part, int], float]) -> list[Removal]:
    """`whole_over` gives whole trees' carbon over a part's, on a day."""
    return [
        Removal(
            each.day,
            each.tco2e * max(whole_over(each.part, each.day), each.least_ratio),
            Known.LOGS if each.part == "stem wood" else Known.TREES,
        )
        for each in harvests
    ]


def listed_losses(project: Project) -> list[Removal]:
    table = project["Losses"]
    rows = zip(ordinals(table.values("date")).tolist(), table.values("lost").tolist(), strict=True)
    return [Removal(day, tco2e, Known.LOSS) for day, tco2e in rows]


def site_removals(project: Project, listed: Sequence[Removal], live_per_ha: Callable[[int], float]) -> list[Removal]:
    """From a sheet of the methodology's own. Of its harvests, only what a period's `listed` ones leave over."""
    site_losses, harvests, losses = project.methodology.inventory.site_losses, [], []
    for each in site_losses(project) if site_losses else ():
        day = each.date.toordinal()
        tco2e = max(each.tco2e, each.area_ha * live_per_ha(day)) if each.area_ha else each.tco2e
        if each.is_harvest:
            harvests.append(Removal(day, tco2e, Known.SITE_HARVEST))
        else:
            losses.append(Removal(day, tco2e, Known.LOSS))
    on_sites = _by_period(project, harvests)
    unlisted = np.maximum(on_sites - _by_period(project, listed), 0)
    shares = (unlisted / np.where(on_sites > 0, on_sites, 1))[period_of(project, days_of(harvests))]
    return losses + [
        Removal(each.day, each.tco2e * share, each.known) for each, share in zip(harvests, shares, strict=True)
    ]


def undated_harvests(
    project: Project, dated: Sequence[Removal], cruises: Sequence[Cruise], field_day: Ints
) -> list[Removal]:
    """What each period's row of Monitoring says was cut, beyond the harvests among `dated`."""
    ends, table, found = monitoring_days(project), project["Monitoring"], []
    frame = table.frame[(groups(table.sheet, table.frame) == "") & table.frame["date"].notna()]
    flows = frame.reindex(columns=["harvested", "wood_products", "landfill", "slash_burned"]).clip(lower=0)
    typed: pd.DataFrame = flows.groupby(period_of(project, ordinals(frame["date"].to_numpy()))).sum()
    typed = typed.reindex(range(len(ends)), fill_value=0.0)
    harvested, products = typed["harvested"], typed.drop(columns="harvested").sum(axis=1)
    listed = _by_period(project, [each for each in dated if each.known != Known.LOSS])
    for period in range(1, len(ends)):
        if (unlisted := max(harvested[period], products[period]) - listed[period]) > 0:
            known = Known.UNSIZED if products[period] > harvested[period] else Known.UNDATED
            found.append(Removal(_likely_day(ends, period, cruises, field_day), unlisted, known))
    return found


def _by_period(project: Project, removals: Sequence[Removal]) -> Floats:
    """Their tCO2e from period 0 to the one that has not yet ended."""
    periods, count = period_of(project, days_of(removals)), len(monitoring_days(project)) + 1
    return np.bincount(periods, [each.tco2e for each in removals], count).astype(float)


def _likely_day(ends: Ints, period: int, cruises: Sequence[Cruise], field_day: Ints) -> int:
    """For a harvest with no date: the period's first day, when it costs the most growth.

    If a cruise was made during the period, the harvest is taken to follow it, unless that cruise closes the period.
    """
    first = int(ends[0] if period == 1 else ends[period - 1] + 1)
    last = int(ends[period])
    closing = [each.monitoring_date is not None and each.monitoring_date.toordinal() == last for each in cruises]
    done = [int(field_day[each.plots].max()) for each, closes in zip(cruises, closing, strict=True) if not closes]
    return max([first, *(day for day in done if day <= last)])
