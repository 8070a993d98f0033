"""Any growth model's output in one shape, and its arithmetic. A run is one prescription on one stand."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ifmxl.core.problems import Check, Level, refusal, some_of
from ifmxl.importers.choices import CarbonUnit

RUN = ["stand", "prescription"]
STOCKS = ["live", "above", "standing", "lying"]
CARBON_FLOWS = ["harvested", "delivered", "slash_burned"]
VOLUMES = ["sawlogs", "pulpwood", "board_feet"]
FLOWS = [*CARBON_FLOWS, *VOLUMES, "share_cut", "share_planted"]

# If a cut leaves less of the merchantable carbon than this, the stock before it cannot be estimated by proportion.
_PARTIAL_CUT = 0.2


@dataclass(frozen=True, eq=False)
class ModelOutput:
    """`frame` has a row for each run and year, sorted so.

    STOCKS stand after that year's cut and FLOWS are that year's; a column that the model lacks is NaN.
    Carbon is in `unit`. Volumes are m3 (or board feet) a hectare, or of the stand where `unit` is a total.
    `share_left` is the share of the merchantable carbon that a cut left, where that is known.
    """

    frame: pd.DataFrame
    unit: CarbonUnit
    checks: tuple[Check, ...] = ()
    weights: pd.Series | None = None  # of each stand, as the file gives them
    hectares_per_weight: float | None = None  # if the weights can be taken for areas
    weights_name: str = ""
    dead_is_given: bool = False  # `standing` is all the dead wood that counts, as the user named it

    def has(self, key: str) -> bool:
        return bool(self.frame[key].notna().any())


def run_names(rows: pd.DataFrame) -> str:
    return some_of(f"{stand} {name}" for stand, name in rows[RUN].drop_duplicates().to_numpy())


def in_shape(frame: pd.DataFrame) -> pd.DataFrame:
    frame = frame.reindex(columns=[*RUN, "year", *STOCKS, *FLOWS, "share_left"])
    return frame.sort_values([*RUN, "year"], kind="stable", ignore_index=True)


def steps_of(total: pd.Series, runs: Iterable[pd.Series]) -> pd.Series:
    """What each row adds to a running total, for rows in order of year. Models round, so a tiny step is none."""
    step = total.groupby(list(runs)).diff().fillna(total)
    return step.mask(step.abs() <= 1e-6 * total, 0)


def is_cut(frame: pd.DataFrame) -> pd.Series:
    return frame[["harvested", "delivered", *VOLUMES, "share_cut"]].sum(axis=1) > 0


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
    """These rows with the stocks that stood before their cut: from a run that has cut nothing yet, else estimated."""
    cuts_so_far = is_cut(frame).groupby([frame[key] for key in RUN]).cumsum()
    untouched = frame[cuts_so_far == 0].drop_duplicates(["stand", "year"]).set_index(["stand", "year"])
    cut = first[is_cut(first)]
    twins = untouched.reindex(pd.MultiIndex.from_frame(cut[["stand", "year"]])).set_axis(cut.index)
    exact = twins["live"].notna() & (cuts_so_far[cut.index] == 1)
    partial = ~exact & (cut["share_left"] >= _PARTIAL_CUT)
    heavy = ~exact & ~partial

    first = first.copy()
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


def added_up(frame: pd.DataFrame, weights: pd.Series, spread: bool) -> pd.DataFrame:
    """The weighted sum of one run of each stand, by year, for as long as all of them last.

    Where the stands' years differ, stocks are interpolated. If `spread`, each flow is spread over its own step,
    as Baseline spreads it; otherwise it stays in the year of the cut, as Prescriptions wants it.
    """
    last = frame.groupby("stand")["year"].max().min()
    years = np.unique(frame.loc[frame["year"] <= last, "year"])
    stocks, flows = np.zeros((len(years), len(STOCKS))), np.zeros((len(years), len(FLOWS)))
    own_years, own_stocks, own_flows = frame["year"].to_numpy(), frame[STOCKS].to_numpy(), frame[FLOWS].to_numpy()
    for stand, rows in frame.groupby("stand").indices.items():
        at, to_date = own_years[rows], own_flows[rows].cumsum(axis=0)
        stocks += weights[stand] * np.transpose([np.interp(years, at, column) for column in own_stocks[rows].T])
        if spread:
            # A cut in year 0 belongs to the run's own first step, however long that is.
            to_date[0] *= 0
            reached = np.transpose([np.interp(years, at, column) for column in to_date.T])
        else:
            reached = to_date[np.searchsorted(at, years, side="right") - 1]
        flows += weights[stand] * np.diff(reached, axis=0, prepend=0).clip(min=0)
    return pd.DataFrame(np.hstack([stocks, flows]), columns=[*STOCKS, *FLOWS]).assign(year=years)
