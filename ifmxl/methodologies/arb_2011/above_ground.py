"""The above-ground share of Live, by which a baseline with no Above-ground live is held to the minimum."""

from dataclasses import dataclass

import numpy as np

from ifmxl.methodologies.arb_2011.baseline import Baseline
from ifmxl.methodologies.arb_2011.minimum import Minimum
from ifmxl.project.figures import Figures


@dataclass(frozen=True, kw_only=True)
class AboveGroundShare:
    """A share, and the row whose Live it divides by."""

    value: float
    sheet: str
    record: int
    of_initial_stocks: bool  # if not, of that row's own Above-ground live


def above_ground_share(figures: Figures, minimum: Minimum) -> AboveGroundShare | None:
    """From the first row of Monitoring that has both figures, or else the initial stocks over the earliest Live."""
    shares = figures.monitoring["above_ground_live"] / figures.monitoring["live"]
    if len(shares := shares[(shares > 0) & (shares <= 1)]):
        record = int(shares.index[0])
        return AboveGroundShare(value=shares[record], sheet="Monitoring", record=record, of_initial_stocks=False)
    earliest = [("Monitoring", 0)]
    if len(figures.baseline) > 1:
        earliest.append(("Baseline", 0))
    if len(figures.monitoring) > 1:
        earliest.append(("Monitoring", 1))
    for sheet, record in earliest:
        live = figures.frames[sheet]["live"].iloc[record]
        if 0 < minimum.initial * minimum.acres <= live:
            share = minimum.initial * minimum.acres / live
            return AboveGroundShare(value=share, sheet=sheet, record=record, of_initial_stocks=True)
    return None


def above_ground_average(baseline: Baseline, share: AboveGroundShare | None) -> float:
    """The 100-year mean of Above-ground live, or else its estimate from Live. NaN if neither can be had."""
    given = float(baseline.means["above_ground_live"])
    return float(baseline.means["live"] * share.value) if np.isnan(given) and share else given
