"""From a period's signed result to what is issued: negative balances, reversals, buffer and vintages."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from ifmxl.core.arrays import Columns, Floats, extended
from ifmxl.core.calendar import as_days, calendar_year, vintage_days
from ifmxl.core.rounding import tonnes
from ifmxl.project.description import WholeCredits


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
    """A total rounded down and its buffer rounded up, but never above that total."""
    whole_total = np.floor(tonnes(total))
    return whole_total, np.minimum(np.ceil(tonnes(buffer)), whole_total)


def largest_remainder(credits: int, days: ArrayLike, most: ArrayLike | None = None) -> NDArray[np.int64]:
    """Whole credits shared by days. Each share is rounded down, and the credits left go to the largest remainders.

    A tie goes to the earlier share. A share that has reached its `most` comes last.
    """
    days = np.asarray(days, dtype=np.int64)
    shares, remainders = np.divmod(credits * days, days.sum())
    if most is not None:
        remainders = np.where(shares >= np.asarray(most), -1, remainders)
    shares[np.argsort(-remainders, kind="stable")[: credits - shares.sum()]] += 1
    return shares


def vintages(periods: pd.DataFrame, rounding: WholeCredits = "by vintage") -> pd.DataFrame:
    """Each period's `total` and `buffer` shared among calendar years by days (ACR NIPF 1.0, Eq. 27-29).

    A period that issued nothing has rows too, of zeros. Where `credited_days` says that only a period's first days
    earn credits, the others have no vintage.
    """
    periods = periods.assign(days=periods.get("credited_days", periods["days"]))
    periods = periods[periods["days"] > 0]
    first_day, period_days = as_days(periods["start"]), periods["days"].to_numpy(np.int64)
    last_day = first_day + period_days - 1
    first_year = calendar_year(first_day)
    spans = calendar_year(last_day) - first_year + 1
    place = np.repeat(np.arange(len(periods)), spans)  # of each vintage's period
    year = (first_year - (np.cumsum(spans) - spans))[place] + np.arange(len(place))
    days = vintage_days(first_day[place], last_day[place], year)
    total, buffer = (periods[key].to_numpy(float)[place] * days / period_days[place] for key in ("total", "buffer"))

    whole_total, whole_buffer = (whole.astype(np.int64) for whole in whole_credits(total, buffer))
    if rounding == "by period":
        period_totals, period_buffers = whole_credits(periods["total"], periods["buffer"])
        for number in range(len(periods)):
            own = place == number
            whole_total[own] = largest_remainder(int(period_totals[number]), days[own])
            whole_buffer[own] = largest_remainder(int(period_buffers[number]), days[own], most=whole_total[own])
    return pd.DataFrame(
        {
            "period": periods.index.to_numpy()[place],
            "year": year,
            "days": days,
            "total": total,
            "buffer": buffer,
            "net": total - buffer,
            "whole_total": whole_total,
            "whole_buffer": whole_buffer,
            "whole_net": whole_total - whole_buffer,
        }
    )
