"""The reporting periods of two submissions side by side, and what changed in those already issued."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ifmxl.core.problems import Check, some_of
from ifmxl.engine.result import Result
from ifmxl.project.sheets import ISSUED, VERIFICATION
from ifmxl.reports.audit.input_changes import CHANGED
from ifmxl.reports.audit.received import CREDIT_TOLERANCE

_FIGURES = ["total", "net", "reversal"]


def side_by_side(earlier: pd.DataFrame, later: pd.DataFrame, until: pd.Timestamp) -> pd.DataFrame:
    """A row for each period of either, matched by its dates. A figure is NaN where one of them lacks the period."""
    before, after = (periods[["start", "end", *_FIGURES]] for periods in (earlier, later))
    both = before.merge(after, on=["start", "end"], how="outer", suffixes=("_earlier", ""))
    was, now = both[[f"{key}_earlier" for key in _FIGURES]].to_numpy(float), both[_FIGURES].to_numpy(float)
    is_same = np.isclose(was, now, rtol=0, atol=CREDIT_TOLERANCE).all(axis=1)
    issued = both["total_earlier"].notna() & (both["end"] <= until)
    return both.assign(issued=issued, changed=~is_same & both["total_earlier"].notna())


def issued_until(earlier: Result, later: Result) -> pd.Timestamp:
    """The end of the last period that has a figure under Issued in either; NaT if none has."""
    frames = [result.project["Monitoring"].frame for result in (earlier, later)]
    return pd.concat([frame.loc[frame[ISSUED.key].notna(), "date"] for frame in frames]).max()


def issued_checks(periods: pd.DataFrame, changes: pd.DataFrame, until: pd.Timestamp, credit: str) -> Iterator[Check]:
    for period in periods[periods["changed"] & periods["issued"]].to_dict("records"):
        message = f"The period {_span(period)} was already issued, and has changed: "
        if pd.isna(period["total"]):
            message += "no period has those dates now."
        else:
            moved = (key for key in _FIGURES if abs(period[key] - period[f"{key}_earlier"]) > CREDIT_TOLERANCE)
            message += "; ".join(f"{key} {period[f'{key}_earlier']:,.1f} to {period[key]:,.1f}" for key in moved)
            message += f" {credit}s."
        yield Check("audit-issued-changed", "warning", message)

    # Recording an issuance or a verification for the first time changes no history.
    is_record = changes["column"].isin([ISSUED.name, VERIFICATION.name]) & (changes["kind"] == CHANGED)
    is_new_record = is_record & (changes["earlier"].isna() | (changes["earlier"] == ""))
    if (past := changes[(changes["date"] <= until) & ~is_new_record]).size:
        counts = some_of(f"{count:,} on {sheet}" for sheet, count in past["sheet"].value_counts(sort=False).items())
        message = f"Inputs dated up to {until:%Y-%m-%d}, the end of the last period issued, have changed: {counts}."
        yield Check("audit-issued-inputs", "warning", message)

    if (others := periods[periods["changed"] & ~periods["issued"]]).size:
        message = (
            f"These periods have changed, and Monitoring has nothing under {ISSUED.name} for them: "
            f"{some_of(map(_span, others.to_dict('records')))}. Check with the registry that they were not issued."
        )
        yield Check("audit-period-changed", "note", message)


def _span(period: dict) -> str:
    return f"{period['start']:%Y-%m-%d} to {period['end']:%Y-%m-%d}"
