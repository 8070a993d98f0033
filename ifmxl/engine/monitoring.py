"""From the rows of Monitoring to reporting periods."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ifmxl.core.arrays import Floats
from ifmxl.engine.burning import EMISSION_RATIO, methane_tco2e
from ifmxl.project.model import Project


def period_flows(by_row: ArrayLike) -> Floats:
    """A flow for each period. One on the start row belongs to period 1, which begins that day."""
    flows = np.array(by_row, dtype=float)
    flows[1:2] += flows[0]
    return flows[1:]


def buffer_rates(project: Project, monitoring: pd.DataFrame) -> Floats:
    """The rate of each row of Monitoring: the last one typed there, else the setting."""
    typed = monitoring["buffer"].to_numpy(float)
    return np.where(np.isnan(typed), project.setting("buffer"), typed).astype(float)


def project_changes(rows: pd.DataFrame, gwp: float, ratio: float = EMISSION_RATIO.value) -> pd.DataFrame:
    """Stock change + wood products - methane from each row to the next (ACR US 1.3, Eq. 11-14)."""
    live, dead = rows["live"].to_numpy(), rows["dead"].to_numpy()
    stock = live + dead
    wood = period_flows(rows["wood_products"]) + period_flows(rows["landfill"])
    slash = period_flows(rows["slash_burned"])
    methane = methane_tco2e(slash, gwp, ratio)
    columns = {
        "live": live[1:],
        "dead": dead[1:],
        "stock": stock[1:],
        "stock_change": np.diff(stock),
        "wood": wood,
        "slash": slash,
        "methane": methane,
        "project_change": np.diff(stock) + wood - methane,
    }
    return pd.DataFrame(columns, index=pd.RangeIndex(1, len(rows), name="period"))
