"""From the credits to date to what each period issues, and its buffer."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ifmxl.core.rounding import tonnes
from ifmxl.engine.settlement import settle


@dataclass(frozen=True, kw_only=True)
class Ceiling:
    """The most that may ever be issued, and the most gain in stocks that is buffered. NaN is no limit."""

    credits: float = np.nan
    stocks: float = np.nan


def issue(periods: pd.DataFrame, ceiling: Ceiling | None = None) -> pd.DataFrame:
    """Settles the changes in the column `credited`. `buffered` is the gain in carbon stocks to date.

    The buffer is on that gain, before leakage and the deduction (VCS Standard 4.7, 3.15.16). A period takes the rise
    since the last one that issued or reversed, so that a balance carried forward is buffered when it is issued.
    """
    ceiling = ceiling or Ceiling()
    credited, buffered = np.fmin(periods["credited"], ceiling.credits), np.fmin(periods["buffered"], ceiling.stocks)
    rows = settle(
        periods.assign(capped_credits=credited, capped_stocks=buffered, result=np.diff(credited, prepend=0.0))
    )
    # Gains after a reversal are issued again, so what is issued in all needs the limit too.
    room = (ceiling.credits - rows["total"].cumsum().shift(fill_value=0.0)).clip(lower=0.0)
    total = np.fmin(rows["total"], room)
    settled_gain = buffered.where(tonnes(total + rows["reversal"]) > 0).ffill().fillna(0.0)
    rise = buffered - settled_gain.shift(fill_value=0.0)
    buffer = (rows["buffer_rate"] * rise).clip(lower=0.0, upper=total)
    return rows.assign(
        room=room, total=total, settled_gain=settled_gain, gain_rise=rise, buffer=buffer, net=total - buffer
    )
