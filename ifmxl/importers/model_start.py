"""Where a model's runs begin: year 0, and its stocks from before any cut."""

import numpy as np
import pandas as pd

from ifmxl.core.problems import Check, Level, refusal
from ifmxl.importers.model_cuts import PARTIAL_CUT
from ifmxl.importers.model_runs import BEFORE, FLOWS, RUN, STOCKS, in_shape, is_cut, run_names


def from_year_zero(
    frame: pd.DataFrame, all_runs: pd.DataFrame, start_year: int | None
) -> tuple[pd.DataFrame, list[Check]]:
    """Some rows of `all_runs` from one year on, with that year's stocks from before any cut.

    By default it is the first year that every run has reached.
    """
    spans = frame.groupby(RUN)["year"].agg(["min", "max"]).reset_index()
    start = int(spans["min"].max()) if start_year is None else start_year
    if (late := spans[spans["min"] > start]).size:
        cure = f"Give a --start-year from {late['min'].max():.0f} on, or run the model from {start}."
        raise refusal(f"These runs begin after {start}: {run_names(late)}.", cure)
    if (short := spans[spans["max"] <= start]).size:
        raise refusal(f"These runs have no year after {start}: {run_names(short)}.", "Run the model for longer.")
    kept, earlier = frame[frame["year"] >= start], frame[frame["year"] < start]
    first, checks = _before_the_cut(all_runs, kept[~kept.duplicated(RUN)])
    on_time = first["year"] == start
    between = _interpolated(earlier.drop_duplicates(RUN, keep="last"), first[~on_time], start)
    if len(earlier):
        checks.append(_later_start(spans, earlier, between, start))
    rows = [first[on_time], between, kept.drop(first.index[on_time])]
    return in_shape(pd.concat(rows)), checks


def _interpolated(before: pd.DataFrame, after: pd.DataFrame, year: int) -> pd.DataFrame:
    after = after.set_index(RUN)
    before = before.set_index(RUN).reindex(after.index)
    share = (year - before["year"]) / (after["year"] - before["year"])
    stocks = before[STOCKS] + (after[STOCKS] - before[STOCKS]).mul(share, axis=0)
    return stocks.join(after[FLOWS] * 0).assign(year=year).reset_index()


def _later_start(spans: pd.DataFrame, earlier: pd.DataFrame, between: pd.DataFrame, start: int) -> Check:
    first, last = int(spans["min"].min()), int(spans["min"].max())
    begin = f"in {first}" if first == last else f"in different years, {first} to {last}"
    message = f"The runs begin {begin}. Year 0 is {start}, and earlier rows were left out."
    if len(between):
        message += f" Stocks in {start} are interpolated for {run_names(between)}."
    if (cut := earlier[is_cut(earlier)]).size:
        message += f" Harvests before {start} are not counted: {run_names(cut)}."
    return Check("import-year-zero", "warning" if cut.size else "note", message)


def _before_the_cut(frame: pd.DataFrame, first: pd.DataFrame) -> tuple[pd.DataFrame, list[Check]]:
    """These rows with the stocks before their cut: as known, else from a run that has cut nothing, else estimated."""
    cuts_so_far = is_cut(frame).groupby([frame[key] for key in RUN]).cumsum()
    untouched = frame[cuts_so_far == 0].drop_duplicates(["stand", "year"]).set_index(["stand", "year"])
    first = first.copy()
    is_known = first["live_before"].notna()
    first.loc[is_known, STOCKS] = first.loc[is_known, BEFORE].set_axis(STOCKS, axis=1).fillna(first[STOCKS])
    first[BEFORE] = np.nan
    cut = first[is_cut(first) & ~is_known]
    twins = untouched.reindex(pd.MultiIndex.from_frame(cut[["stand", "year"]])).set_axis(cut.index)
    exact = twins["live"].notna() & (cuts_so_far[cut.index] == 1)
    partial = ~exact & (cut["share_left"] >= PARTIAL_CUT)
    heavy = ~exact & ~partial

    first.loc[cut.index[exact], STOCKS] = twins.loc[exact, STOCKS]
    trees = ["live", "above"]
    first.loc[cut.index[partial], trees] = cut.loc[partial, trees].div(cut.loc[partial, "share_left"], axis=0)
    removed = cut.loc[heavy, ["harvested", "delivered"]].max(axis=1).fillna(0)
    with_roots = (frame["live"] / frame["above"].replace(0, np.nan)).groupby(frame["stand"]).median().fillna(1)
    first.loc[removed.index, "above"] += removed
    first.loc[removed.index, "live"] += removed * with_roots[cut.loc[heavy, "stand"]].to_numpy()

    cure = " For the exact figure, add a run of the same stand with no harvest; one cycle is enough."
    how: tuple[tuple[pd.Series, Level, str], ...] = (
        (exact, "note", "taken from a run of the same stand that has cut nothing."),
        (partial, "warning", f"estimated from the share of merchantable carbon that was left.{cure}"),
        (heavy, "warning", f"estimated as what was left plus what was removed: too low by the slash.{cure}"),
    )
    return first, [
        Check(
            "import-first-cut",
            level,
            f"The first step begins with a cut in {run_names(cut[which])}. Stocks from before it were {words}",
        )
        for which, level, words in how
        if which.any()
    ]
