"""Any growth model's output in one shape, and its arithmetic. A run is one prescription on one stand."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ifmxl.core.problems import Check, some_of
from ifmxl.importers.choices import CarbonUnit

RUN = ["stand", "prescription"]
STOCKS = ["live", "above", "standing", "lying"]
BEFORE = [f"{key}_before" for key in STOCKS]
CARBON_FLOWS = ["harvested", "delivered", "slash_burned"]
VOLUMES = ["sawlogs", "pulpwood", "board_feet"]
FLOWS = [*CARBON_FLOWS, *VOLUMES, "share_cut", "share_planted"]


@dataclass(frozen=True, eq=False)
class ModelOutput:
    """`frame` has a row for each run and year, sorted so.

    STOCKS stand after that year's cut, BEFORE before it, and FLOWS are that year's; what the model lacks is NaN.
    Carbon is in `unit`. Volumes are m3 (or board feet) a hectare, or of the stand where `unit` is a total.
    `share_left` is the share of the merchantable carbon that a cut left, where that is known.
    """

    frame: pd.DataFrame
    unit: CarbonUnit
    checks: tuple[Check, ...] = ()
    weights: pd.Series | None = None  # of each stand, as the file gives them
    hectares_per_weight: float | None = None  # if the weights can be taken for areas
    weights_name: str = ""
    weights_doubt: str = ""  # a sentence on why they may not be areas
    dead_is_given: bool = False  # `standing` is all the dead wood that counts, as the user named it
    cuts_end_steps: bool = False  # a row's cut was made in the step that ends there, not in the one that begins there

    def has(self, key: str) -> bool:
        return bool(self.frame[key].notna().any())


def run_names(rows: pd.DataFrame) -> str:
    return some_of(f"{stand} {name}" for stand, name in rows[RUN].drop_duplicates().to_numpy())


def in_shape(frame: pd.DataFrame) -> pd.DataFrame:
    frame = frame.reindex(columns=[*RUN, "year", *STOCKS, *BEFORE, *FLOWS, "share_left"])
    return frame.sort_values([*RUN, "year"], kind="stable", ignore_index=True)


def steps_of(total: pd.Series, runs: Iterable[pd.Series]) -> pd.Series:
    """What each row adds to a running total, for rows in order of year. Models round, so a tiny step is none."""
    step = total.groupby(list(runs)).diff().fillna(total)
    return step.mask(step.abs() <= 1e-6 * total, 0)


def is_cut(frame: pd.DataFrame) -> pd.Series:
    return frame[["harvested", "delivered", *VOLUMES, "share_cut"]].sum(axis=1) > 0


def at_step_ends(frame: pd.DataFrame) -> pd.DataFrame:
    """Rows whose cuts begin their steps, as rows that end them: stocks before each cut, and the flows since the last.

    BEFORE then holds what each cut took from the stocks. A cut on a run's last row has no step, and is dropped.
    """
    after = frame[STOCKS].to_numpy()
    before = np.where(frame[BEFORE].isna(), after, frame[BEFORE])
    frame = frame.copy()
    frame[STOCKS], frame[BEFORE] = before, before - after
    moved = [*BEFORE, *FLOWS]
    frame[moved] = frame.groupby(RUN)[moved].shift(fill_value=0.0) + frame[moved] * 0  # a column of NaN stays so
    return frame


def at_step_starts(run: pd.DataFrame) -> pd.DataFrame:
    """The reverse of `at_step_ends`, for one run."""
    run, moved = run.copy(), [*BEFORE, *FLOWS]
    run[moved] = run[moved].shift(-1, fill_value=0.0) + run[moved] * 0
    before, taken = run[STOCKS].to_numpy(), run[BEFORE].to_numpy()
    run[STOCKS] = (before - taken).clip(min=0)
    run[BEFORE] = before
    return run


def added_up(frame: pd.DataFrame, weights: pd.Series) -> pd.DataFrame:
    """The weighted sum of one run of each stand, by year, for as long as all of them last. Rows end their steps.

    Where the stands' years differ, stocks are interpolated and each flow is spread over its own step.
    """
    last = frame.groupby("stand")["year"].max().min()
    years, spread = np.unique(frame.loc[frame["year"] <= last, "year"]), [*BEFORE, *FLOWS]
    stocks, flows = np.zeros((len(years), len(STOCKS))), np.zeros((len(years), len(spread)))
    own_years, own_stocks, own_flows = frame["year"].to_numpy(), frame[STOCKS].to_numpy(), frame[spread].to_numpy()
    for stand, rows in frame.groupby("stand").indices.items():
        at, to_date = own_years[rows], own_flows[rows].cumsum(axis=0)
        stocks += weights[stand] * np.transpose([np.interp(years, at, column) for column in own_stocks[rows].T])
        to_date[0] *= 0  # a cut in year 0 belongs to the run's own first step, however long that is
        reached = np.transpose([np.interp(years, at, column) for column in to_date.T])
        flows += weights[stand] * np.diff(reached, axis=0, prepend=0)
    total = pd.DataFrame(np.hstack([stocks, flows]), columns=[*STOCKS, *spread])
    return total.assign(year=years, **total[FLOWS].clip(lower=0))
