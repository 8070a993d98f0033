"""Whether the project's harvests and the baseline's are turned into wood products by the same factors."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from ifmxl.core.problems import InputError
from ifmxl.project.figures import NOWHERE, Figures
from ifmxl.project.model import Project, identities
from ifmxl.wood.storage import storage

POOLS = ["wood_products", "landfill"]
PARTS = [*POOLS, "decaying"]  # of a row of Harvests; what decays joins the wood products
TOLERANCE = 0.001  # of a row's wood products


def baseline_rows(figures: Figures, rows: pd.DataFrame) -> pd.DataFrame:
    """The rows of Harvests that give the baseline its wood products: none, if it is typed or scheduled."""
    is_blank = figures.origins["Baseline"]["wood_products"] == NOWHERE
    fills_baseline = is_blank.iloc[1:].any() if len(is_blank) > 1 else is_blank.all()
    return rows[(rows["scenario"] == "baseline") & (rows["delivered"] > 0) & fills_baseline]


def at_baseline_factors(project: Project, figures: Figures, rows: pd.DataFrame) -> pd.DataFrame:
    """`rows`, with the project's harvests stored as the baseline's logs of the same kind are.

    A row stays as it is where the baseline has nothing to compare it with.
    """
    baseline, revalued = baseline_rows(figures, rows), rows.copy()
    if baseline.empty and not (figures.baseline[POOLS] > 0).any(axis=None):
        return revalued
    own = rows[rows["scenario"] != "baseline"]
    delivered = own["delivered"] * _gravity_ratio(own, baseline)
    for (wood_type, log_class), alike in own.groupby(["wood_type", "log_class"]):
        if stored := _stored_per_tonne(project, baseline, str(wood_type), str(log_class)):
            for pool in PARTS:
                revalued.loc[alike.index, pool] = delivered[alike.index] * stored[pool]
    return revalued


def stores_more(rows: pd.DataFrame, other: pd.DataFrame) -> pd.Series:
    """For each row: does it store more than in `other`, in use or in all? Some texts count landfills only at times."""
    in_use = rows["wood_products"] > other["wood_products"] * (1 + TOLERANCE)
    return in_use | (rows[PARTS].sum(axis=1) > other[PARTS].sum(axis=1) * (1 + TOLERANCE))


def _stored_per_tonne(
    project: Project, baseline: pd.DataFrame, wood_type: str, log_class: str
) -> Mapping[str, float] | None:
    """By pool, for a tonne of these logs delivered in the baseline. A blank type or class matches any."""
    alike = baseline
    for key, kind in (("wood_type", wood_type), ("log_class", log_class)):
        if kind:
            exact = alike[alike[key] == kind]
            alike = exact if len(exact) else alike[alike[key] == ""]
    if len(alike):
        return {pool: alike[pool].sum() / alike["delivered"].sum() for pool in PARTS}
    has_own_efficiency = "mill_efficiency" in baseline and baseline["mill_efficiency"].notna().any()
    if has_own_efficiency or (baseline[["mill", "product"]] != "").any(axis=None):
        return None
    try:  # the schedule and the importers use these, and so does a row of Harvests that names nothing of its own
        general = storage(project, wood_type, log_class)
    except InputError:
        return None
    return {"wood_products": general.in_use, "landfill": general.landfill, "decaying": general.decaying}


def _gravity_ratio(own: pd.DataFrame, baseline: pd.DataFrame) -> pd.Series:
    """The baseline's specific gravity for each row's species over the row's own; 1 where either is unknown."""
    measured = baseline[(baseline["species"] != "") & baseline["volume"].notna()]
    species = identities(measured["species"])
    weight = (measured["volume"] * measured["specific_gravity"]).groupby(species).sum()
    gravity = (weight / measured["volume"].groupby(species).sum()).reindex(identities(own["species"]))
    ratio = gravity.to_numpy(float) / own["specific_gravity"].where(own["volume"].notna())
    return pd.Series(np.nan_to_num(ratio, nan=1.0), index=own.index)
