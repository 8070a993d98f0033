"""The stocks before each cut of a model's runs, and what to tell the user of them."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ifmxl.baseline.before_cuts import RunRows, before_cuts
from ifmxl.core.problems import Check
from ifmxl.importers.model_runs import BEFORE, FLOWS, RUN, STOCKS, ModelOutput, is_cut, run_names

# If a cut leaves less of the merchantable carbon than this, the stock before it cannot be estimated by proportion.
PARTIAL_CUT = 0.2

# Where the stocks before a cut came from, in the column `before_from`.
_GIVEN, _TWIN, _ESTIMATED = range(3)


def with_stocks_before_cuts(output: ModelOutput) -> ModelOutput:
    """BEFORE is filled on each row with a cut; on a run's first row, only with what the model gives."""
    frame = output.frame.assign(before_from=np.nan)
    if output.cuts_end_steps:
        return replace(output, frame=frame)
    pools = [key for key in STOCKS if output.has(key)]
    is_first, is_given = ~frame.duplicated(RUN), frame["live_before"].notna()
    is_entered = is_cut(frame) | (frame["live_before"] > frame["live"])
    rows = RunRows(
        stratum=pd.factorize(frame["stand"])[0],
        year=frame["year"].to_numpy(np.intp),
        is_first=is_first.to_numpy(),
        is_entered=is_entered.to_numpy(),
        carbon_cut=frame[["harvested", "delivered"]].max(axis=1).fillna(0).to_numpy(),
        after={key: frame[key].to_numpy() for key in pools},
        given={key: frame[f"{key}_before"].to_numpy() for key in pools},
        work=[frame[key].to_numpy() for key in FLOWS],
    )
    found = before_cuts(rows, above_ground="above")
    for key in pools:
        stock = found.stocks[key]
        if key in ("live", "above"):
            # FVS tells what share of the merchantable carbon a thinning left, which growth alone may understate.
            by_proportion = frame[key] / frame["share_left"].where(frame["share_left"] >= PARTIAL_CUT)
            stock = np.where(found.is_estimated, np.fmax(stock, by_proportion), stock)
        frame[f"{key}_before"] = np.where(is_first, frame[f"{key}_before"], stock)
    frame.loc[~is_entered, BEFORE] = np.nan
    frame.loc[is_entered & ~is_cut(frame), "share_cut"] = 1.0
    sources = np.select([is_given, found.is_estimated], [_GIVEN, _ESTIMATED], _TWIN)
    frame["before_from"] = np.where(is_entered & ~is_first, sources, np.nan)
    return replace(output, frame=frame)


def timing_checks(output: ModelOutput, chosen: pd.DataFrame, start_year: int | None) -> list[Check]:
    """For the rows of the runs that are imported."""
    if not is_cut(chosen).any():
        return []
    if output.cuts_end_steps:
        message = "Each row holds the stocks at the end of its step and the cuts made in it, so no cut was moved."
        return [Check("import-before-cut", "note", message)]
    cuts = chosen[chosen["before_from"].notna() & (chosen["year"] >= (start_year or 0))]
    words = {
        _GIVEN: "given by the model",
        _TWIN: "from a run that is the same until then and does not cut",
        _ESTIMATED: "estimated from the run's growth, and never under the stock left plus the carbon cut",
    }
    counts = cuts["before_from"].value_counts()
    message = (
        "A cut falls in the step that begins at its row, and stocks are interpolated between those before each cut."
    )
    if told := "; ".join(f"{counts[source]:,} {words[source]}" for source in words if source in counts):
        message += f" Stocks before the later cuts: {told}."
    checks = [Check("import-before-cut", "note", message)]
    is_first_cut = is_cut(chosen).groupby([chosen[key] for key in RUN]).cumsum()[cuts.index] == 1
    if (avoidable := cuts[is_first_cut & (cuts["before_from"] == _ESTIMATED)]).size:
        message = (
            f"The stocks before the first cut of {run_names(avoidable)} are estimated. "
            "For the exact figures, add a run of the same stand with no harvest."
        )
        checks.append(Check("import-before-cut", "warning", message))
    return checks
