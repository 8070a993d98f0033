"""The 100-year baseline of ARB 2011, and the historical trend of public land (sections 6.2.1-6.2.3)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ifmxl.baseline.annual import annualise
from ifmxl.core.problems import Problem
from ifmxl.core.rounding import tonnes
from ifmxl.project.figures import Figures
from ifmxl.project.model import Project

BASELINE_YEARS = 100
HISTORY_YEARS = 10
STOCKS = ("live", "dead", "above_ground_live")
FLOWS = ("wood_products", "landfill", "harvested")


@dataclass(frozen=True, eq=False)
class Trend:
    """The last ten years' stocks, carried forward (section 6.2.2)."""

    history: pd.DataFrame
    slope_tco2e: float  # a year, by least squares
    past_mean_tco2e: float
    start_tco2e: float
    stocks: pd.Series  # of years 0-100

    @property
    def rises(self) -> bool:
        return bool(tonnes(self.slope_tco2e) > 0)


@dataclass(frozen=True, eq=False)
class Baseline:
    years: pd.DataFrame  # `modelled` is live + dead, and `stock` is whichever of that and the trend applies
    means: pd.Series  # of STOCKS, FLOWS, `modelled` and `stock`
    single_row: bool
    trend: Trend | None
    follows_trend: bool


def baseline_of(project: Project, figures: Figures) -> Baseline:
    """Stocks are averaged over years 0-100 and flows over years 1-100. Public land takes the higher method."""
    rows, trend = figures.baseline, historical_trend(project, figures)
    single_row = len(rows) == 1
    if single_row:
        means = rows[[*STOCKS, *FLOWS]].iloc[0]
        # A level line needs only its ends, unless a trend is drawn beside it.
        shown = pd.RangeIndex(0, BASELINE_YEARS + 1, 1 if trend else BASELINE_YEARS, name="year")
        years = pd.DataFrame(means[list(STOCKS)].to_dict(), index=shown)
    else:
        years = annualise(rows, BASELINE_YEARS, STOCKS, FLOWS)
        means = pd.concat([years[list(STOCKS)].mean(skipna=False), years[list(FLOWS)].iloc[1:].mean()])
    years["modelled"] = years["stock"] = years["live"] + years["dead"]
    means["modelled"] = means["stock"] = means["live"] + means["dead"]
    follows = False
    if trend and project.setting("land") == "public" and tonnes(trend.stocks.mean() - means["modelled"]) > 0:
        years["stock"], means["stock"] = trend.stocks, trend.stocks.mean()
        follows = True
    return Baseline(years=years, means=means, single_row=single_row, trend=trend, follows_trend=follows)


def recent_history(project: Project, key: str) -> pd.DataFrame:
    """The rows of Stock history that have this figure, from ten years before the start year up to it."""
    rows, start = project["Stock history"].frame, project.setting("start_date")
    last = start.year if start else np.inf
    return rows[rows[key].notna() & rows["year"].between(last - HISTORY_YEARS, last)].sort_values("year")


def historical_trend(project: Project, figures: Figures) -> Trend | None:
    """Falling stocks are held at their ten-year mean. Rising ones go on rising, up to Mature stocks."""
    history = recent_history(project, "live")
    if len(history) < 2:
        return None
    history = history.assign(stock=history["live"] + history["dead"].fillna(0.0))
    slope = float(history["stock"].cov(history["year"]) / history["year"].var())
    measured = figures.monitoring["live"].iloc[0] + figures.monitoring["dead"].iloc[0]
    start = float(history["stock"].iloc[-1] if np.isnan(measured) else measured)
    ceiling = max(project.setting("mature_stocks"), start) if project.typed("mature_stocks") else np.inf
    years, past_mean = np.arange(BASELINE_YEARS + 1), float(history["stock"].mean())
    stocks = np.minimum(start + slope * years, ceiling) if tonnes(slope) > 0 else past_mean
    return Trend(
        history=history,
        slope_tco2e=slope,
        past_mean_tco2e=past_mean,
        start_tco2e=start,
        stocks=pd.Series(stocks, index=years),
    )


def history_problems(project: Project) -> list[Problem]:
    table = project["Stock history"]
    live, dead = (table.frame[pool].notna().to_numpy() for pool in ("live", "dead"))
    cure = "Give the same pools in every year, or the trend would be false."
    return [
        *table.problems("live", dead & ~live, "Live is blank, but Dead is not.", cure),
        *table.problems("dead", live & ~dead & dead.any(), "Dead is blank, but other years have it.", cure),
    ]
