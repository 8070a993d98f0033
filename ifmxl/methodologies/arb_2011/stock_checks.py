"""Checks of ARB projects whose stocks fall. The rules are in parts of the protocol that ifmxl was not written from."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ifmxl.core.problems import Check
from ifmxl.core.rounding import rate, tonnes
from ifmxl.engine.checks import periods_named
from ifmxl.project.assumptions import Assumption
from ifmxl.project.figures import Figures

LIVE_STOCK_YEARS = 10
_SECTIONS = "Sections 3 and 7, to be confirmed"
_CONFIRM = "This rule was not checked against ARB's text: confirm it in the protocol's sections 3 and 7."


def below_baseline(periods: pd.DataFrame) -> Iterator[Check]:
    reversed_below = (tonnes(periods["reversal"]) > 0) & (tonnes(periods["stock"] - periods["baseline_stock"]) < 0)
    if not reversed_below.any():
        return
    first = periods.index[reversed_below][0]
    message = f"The reversal in period {first} takes stocks below the baseline's, which may terminate the project. "
    yield Assumption(
        "below-baseline",
        "warning",
        message + _CONFIRM,
        _SECTIONS,
        what="The project goes on after falling below its baseline",
        otherwise=f"if it ended in period {first}",
        other_total=float(periods["total"].loc[:first].sum()),
    )


def live_stocks_fall(figures: Figures, periods: pd.DataFrame) -> Iterator[Check]:
    """Compares each period's live stocks with those of ten years before, or else with the earliest."""
    if periods.empty:
        return
    live, years = figures.monitoring["live"].to_numpy(), np.append(0, periods["years_elapsed"])
    known = ~np.isnan(live)
    earlier = np.interp(years[1:] - LIVE_STOCK_YEARS, years[known], live[known])
    ten_years_on = rate(years[1:] - years[known][0]) >= LIVE_STOCK_YEARS
    fallen = periods[(tonnes(live[1:] - earlier) < 0) & (ten_years_on | (periods["total"] > 0))]
    if len(fallen):
        yield Assumption(
            "live-stocks-fall",
            "warning",
            f"Live stocks in {periods_named(fallen.index)} are lower than ten years before, or than when first "
            f"measured. ARB may issue no credits while live stocks fall. {_CONFIRM}",
            _SECTIONS,
            what="Credits are issued while live stocks fall",
            otherwise="if those periods earn nothing",
            other_total=float(periods["total"].drop(fallen.index).sum()),
        )
