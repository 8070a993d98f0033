"""From a period's signed result to what is issued: negative balances, reversals, buffer and vintages."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ifmxl.core.arrays import Columns, Floats, extended
from ifmxl.core.calendar import calendar_year, vintage_days
from ifmxl.core.rounding import tonnes


def settlement(result: Floats, buffer_rate: ArrayLike) -> Columns:
    """Each period's carried, reversal, total, buffer and net.

    Before the first issuance a loss is carried until gains repay it. After it, a loss is a reversal.
    """
    to_date = np.cumsum(result)
    issued = np.maximum.accumulate(tonnes(to_date) > 0)
    issued_before = np.concatenate([[False], issued])[:-1]
    total = np.where(issued_before, np.maximum(result, 0), np.where(issued, to_date, 0))
    buffer = total * np.asarray(buffer_rate, dtype=float)
    return {
        "carried": np.where(issued, 0, np.minimum(to_date, 0)),
        "reversal": np.where(issued_before, np.maximum(-result, 0), 0),
        "total": total,
        "buffer": buffer,
        "net": total - buffer,
    }


def settle(periods: pd.DataFrame) -> pd.DataFrame:
    """Adds `settlement` to periods that have `result` and `buffer_rate`."""
    return extended(periods, **settlement(periods["result"].to_numpy(float), periods["buffer_rate"]))


def whole_credits(total: ArrayLike, buffer: ArrayLike) -> tuple[Floats, Floats]:
    """A vintage's total rounded down and its buffer rounded up, but never above that total."""
    whole_total = np.floor(tonnes(total))
    return whole_total, np.minimum(np.ceil(tonnes(buffer)), whole_total)


def vintages(periods: pd.DataFrame) -> pd.DataFrame:
    """Each period's `total` shared among calendar years by days (ACR NIPF 1.0, Eq. 27-29).

    A period that issued nothing has rows too, of zeros.
    """
    first_year = calendar_year(periods["start"])
    spans = calendar_year(periods["end"]) - first_year + 1
    rows = periods.iloc[np.repeat(np.arange(len(periods)), spans)]
    year = np.repeat(first_year - (np.cumsum(spans) - spans), spans) + np.arange(len(rows))
    days = vintage_days(rows["start"], rows["end"], year)
    total = rows["total"].to_numpy() * days / rows["days"].to_numpy()
    buffer = total * rows["buffer_rate"].to_numpy()
    whole_total, whole_buffer = whole_credits(total, buffer)
    return pd.DataFrame(
        {
            "period": rows.index.to_numpy(),
            "year": year,
            "days": days,
            "total": total,
            "buffer": buffer,
            "net": total - buffer,
            "whole_total": whole_total.astype(np.int64),
            "whole_buffer": whole_buffer.astype(np.int64),
            "whole_net": (whole_total - whole_buffer).astype(np.int64),
        }
    )
