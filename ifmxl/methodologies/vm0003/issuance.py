"""From the credits to date to what each period issues, and its buffer."""

import numpy as np
import pandas as pd

from ifmxl.core.rounding import tonnes
from ifmxl.engine.settlement import settle


def issue(periods: pd.DataFrame, *, credited: pd.Series, buffered: pd.Series) -> pd.DataFrame:
    """Settles the changes in `credited`. `buffered` is the gain in carbon stocks to date.

    The buffer is on that gain, before leakage and the deduction (VCS Standard 4.7, 3.15.16). A period takes the rise
    since the last one that issued or reversed, so that a balance carried forward is buffered when it is issued.
    """
    rows = settle(periods.assign(credited=credited, buffered=buffered, result=np.diff(credited, prepend=0.0)))
    settled_gain = buffered.where(tonnes(rows["total"] + rows["reversal"]) > 0).ffill().fillna(0.0)
    rise = buffered - settled_gain.shift(fill_value=0.0)
    buffer = (rows["buffer_rate"] * rise).clip(lower=0.0, upper=rows["total"])
    return rows.assign(settled_gain=settled_gain, gain_rise=rise, buffer=buffer, net=rows["total"] - buffer)
