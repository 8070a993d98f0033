"""The stocks that stood before each cut, for a model that reports a row's stocks after its cut."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ifmxl.baseline.row_types import Mask, Places
from ifmxl.core.arrays import Floats

NO_ROW = -1
ROUNDING_TCO2E = 0.02  # by acre or hectare: what figures typed to two places may differ by


@dataclass(frozen=True, eq=False, kw_only=True)
class RunRows:
    """One figure for each row, with the rows sorted by run and year. Stocks are by pool, and include `live`."""

    stratum: Places
    year: Places
    is_first: Mask
    is_entered: Mask  # trees are cut, whether or not they leave the site
    carbon_cut: Floats
    after: Mapping[str, Floats]  # after the row's cut, on a run's first row too
    given: Mapping[str, Floats]  # before the row's cut, or NaN
    work: Sequence[Floats]  # the other figures in which two runs must agree to be the same


@dataclass(frozen=True, eq=False, kw_only=True)
class BeforeCuts:
    """One figure for each row. A run's first row is left as it was: its stock before a cut is the starting stock."""

    stocks: Mapping[str, Floats]
    twin: Places  # the row of a run that is the same until this cut and does not make it, or NO_ROW
    is_estimated: Mask  # the live stock is neither given nor a twin's
    live_left: Floats  # after the cut
    least_live: Floats  # the live stock before the cut where it is known; else that after it plus the carbon cut
    growth_row: Places  # the end of the step whose growth an estimate uses, or NO_ROW


def before_cuts(rows: RunRows, above_ground: str) -> BeforeCuts:
    """Each stock is the one given, else a twin's, else an estimate. `above_ground` names that part of `live`."""
    given = {key: rows.given.get(key, np.full(len(rows.year), np.nan)) for key in rows.after}
    is_later_cut = rows.is_entered & ~rows.is_first
    is_lacking = is_later_cut & np.any([np.isnan(stock) for stock in given.values()], axis=0)
    twin = np.where(is_lacking, _twins(rows), NO_ROW) if is_lacking.any() else np.full(len(rows.year), NO_ROW)

    def known(key: str) -> Floats:
        stock = rows.after[key]
        without_cut = np.where(is_later_cut, np.nan, stock)
        return _filled(given[key], np.where(twin == NO_ROW, without_cut, stock[twin]))

    live_after, is_estimated = rows.after["live"], np.isnan(known("live"))
    least_live = _filled(known("live"), live_after + rows.carbon_cut)
    growth_row = _growth_rows(rows.is_first)
    live = np.where(is_estimated, np.maximum(_grown(rows, least_live, growth_row), least_live), least_live)
    # Dead wood is taken as the row has it, since a cut takes live trees.
    estimates = {**rows.after, "live": live}
    if above_ground in rows.after:
        share = np.divide(rows.after[above_ground], live_after, out=np.ones(len(live)), where=live_after > 0)
        estimates[above_ground] = rows.after[above_ground] + (live - live_after) * np.roll(share, 1)
    return BeforeCuts(
        stocks={key: _filled(known(key), estimates[key]) for key in rows.after},
        twin=twin,
        is_estimated=is_estimated,
        live_left=live_after,
        least_live=least_live,
        growth_row=growth_row,
    )


def _filled(values: Floats, otherwise: Floats) -> Floats:
    return np.where(np.isnan(values), otherwise, values)


def _twins(rows: RunRows) -> Places:
    """For each row, an uncut row of the same stratum and year whose run agrees with its own on every earlier row."""
    # A stratum's runs begin alike, so the stocks of their first rows are not compared.
    stocks = [np.where(rows.is_first, 0.0, stock) for stock in rows.after.values()]
    row_codes = _codes(rows.year, rows.is_entered, *stocks, *rows.work)
    earlier_rows = np.cumsum(row_codes) - row_codes
    run_start = np.flatnonzero(rows.is_first)[np.cumsum(rows.is_first) - 1]
    history, _ = pd.factorize(_codes(rows.stratum, rows.year) + earlier_rows - earlier_rows[run_start])

    live, uncut = rows.after["live"], np.flatnonzero(~rows.is_entered)
    fullest = pd.Series(live[uncut], uncut).groupby(history[uncut]).idxmax()
    twin = fullest.reindex(history, fill_value=NO_ROW).to_numpy(np.intp)
    # A run that holds less than this cut takes and leaves differs in something that the columns do not show.
    return np.where(live[twin] >= live + rows.carbon_cut - ROUNDING_TCO2E, twin, NO_ROW)


def _codes(*columns: Floats | Places | Mask) -> np.ndarray:
    """A 64-bit code for each row's figures, so that a million rows can be compared at once."""
    figures = {place: np.nan_to_num(column.astype(float)).round(3) + 0.0 for place, column in enumerate(columns)}
    return pd.util.hash_pandas_object(pd.DataFrame(figures), index=False).to_numpy()


def _growth_rows(is_first: Mask) -> Places:
    """The step before the one that ends at each row; for a run's second row, the step after."""
    row, is_second, is_last = np.arange(len(is_first)), np.roll(is_first, 1), np.roll(is_first, -1)
    return np.select([is_first, ~is_second, ~is_last], [NO_ROW, row - 1, row + 1], NO_ROW)


def _grown(rows: RunRows, live_before: Floats, growth_row: Places) -> Floats:
    """What the row before left, grown to each row's year."""
    left = np.roll(rows.after["live"], 1)
    years = np.where(rows.is_first, 1, rows.year - np.roll(rows.year, 1))
    yearly_growth = (live_before - left) / years
    return left + np.where(growth_row == NO_ROW, 0.0, yearly_growth[growth_row]) * years
