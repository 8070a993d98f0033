"""From a schedule's areas to the whole project's carbon, year by year."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd

from ifmxl.baseline.annual import annualise
from ifmxl.baseline.plan import Plan
from ifmxl.baseline.row_types import Places
from ifmxl.baseline.sheets import CARBON_FLOWS, CUBIC, HARDWOOD_SHARE, STOCKS, VOLUMES
from ifmxl.core.problems import InputError
from ifmxl.project.model import Project
from ifmxl.wood.sheets import WOOD_TYPES
from ifmxl.wood.storage import Storage, storage

STORED = {"wood_products": "in_use", "landfill": "landfill"}  # each with its attribute of Storage
Logs = tuple[str, str]  # wood type, log class


@dataclass(frozen=True, eq=False)
class Totals:
    steps: pd.DataFrame  # the rows used, times their areas, with the stocks before each cut; indexed by row of Runs
    yearly: pd.DataFrame  # years 0 to the horizon: `stocks`, `flows`, the area cut and the volumes
    stocks: tuple[str, ...]
    flows: tuple[str, ...]
    storages: Mapping[Logs, Storage]


def totals(project: Project, plan: Plan, scenario: str) -> Totals:
    runs, areas = plan.runs, plan.allocations[scenario].areas
    needed = runs.is_first | (np.roll(runs.year, 1) < runs.horizon)
    rows = np.flatnonzero(np.isin(runs.run, plan.areas(scenario).index) & needed)
    run, year = runs.run[rows], runs.year[rows]
    steps = pd.DataFrame(
        {"run": run, "year": year, "step_start": runs.step_start[rows], "step_end": runs.step_end[rows]}, index=rows
    )
    stocks = tuple(key for key in STOCKS if key in runs.columns and (key != "dead" or key in plan.scaling.factors))
    for key in (*stocks, *CARBON_FLOWS):
        by_area = runs.before.stocks[key] if key in stocks else runs.amount(key)
        steps[key] = by_area[rows] * areas[run] * plan.scaling.factor(key)[runs.stratum[run]]
    for key in VOLUMES:
        steps[key] = runs.amount(key)[rows] * areas[run] * plan.scaling.volume_factor[runs.stratum[run]]
    steps["share_cut"] = runs.amount("share_cut")[rows] * areas[run]

    steps["pulp_share"] = (steps["pulpwood"] / steps[list(CUBIC)].sum(axis=1)).fillna(0.0)
    steps["hardwood_share"] = runs.typed("hardwood_share")[rows]
    stored, storages = stored_carbon(project, steps)
    steps = steps.join(stored).fillna({"hardwood_share": project.setting(HARDWOOD_SHARE.key) or 0.0})

    flows = (*(key for key in CARBON_FLOWS if key in runs.columns or key == "delivered"), *STORED)
    spread = [*flows, "share_cut", *VOLUMES]
    # annualise takes a flow as the total since the row before.
    ending = steps if runs.cuts_end_steps else steps.assign(**steps.groupby("run")[spread].shift(fill_value=0.0))
    by_run = annualise(ending, runs.horizon, stocks, spread, np.unique(run, return_inverse=True)[1])
    return Totals(
        steps=steps,
        yearly=by_run.groupby("year")[[*stocks, *spread]].sum(),
        stocks=stocks,
        flows=flows,
        storages=storages,
    )


def in_steps(found: Totals, years: Places) -> pd.DataFrame:
    """As the Baseline sheet holds them: the stocks in these years, and the flows since the one before."""
    flows = found.yearly[list(found.flows)].groupby(np.searchsorted(years, found.yearly.index)).sum()
    return found.yearly.loc[years, list(found.stocks)].join(flows[: len(years)].set_axis(years))


def stored_carbon(project: Project, cuts: pd.DataFrame) -> tuple[pd.DataFrame, dict[Logs, Storage]]:
    """The wood products and landfill of each cut, from its `delivered`, `pulp_share` and `hardwood_share`.

    A blank hardwood share is the setting's, which may be left out only where it makes no difference.
    """
    usual, delivers, pulp = project.setting(HARDWOOD_SHARE.key), cuts["delivered"] > 0, cuts["pulp_share"]
    hardwood = cuts["hardwood_share"].fillna(usual or 0.0)
    of_class, of_type = {"sawlog": 1 - pulp, "pulpwood": pulp}, {"softwood": 1 - hardwood, "hardwood": hardwood}
    unstated = delivers & cuts["hardwood_share"].isna() & (usual is None)
    if any(share[unstated].any() and _types_differ(project, log_class) for log_class, share in of_class.items()):
        found = "Softwood and hardwood store different shares here, and the runs do not say which they cut."
        cure = f"Give the setting '{HARDWOOD_SHARE.name}' a value, or fill that column of Prescriptions."
        raise InputError([project.problem(HARDWOOD_SHARE.key, found, cure)])
    shares = {(wood, log): of_type[wood] * of_class[log] for wood, log in product(of_type, of_class)}
    storages = {logs: storage(project, *logs) for logs, share in shares.items() if share[delivers].any()}
    stored = {
        key: cuts["delivered"] * sum(shares[logs] * getattr(its, pool) for logs, its in storages.items())
        for key, pool in STORED.items()
    }
    return pd.DataFrame(stored), storages


def _types_differ(project: Project, log_class: str) -> bool:
    soft, hard = (storage(project, wood_type, log_class) for wood_type in WOOD_TYPES)
    return (soft.in_use, soft.landfill) != (hard.in_use, hard.landfill)
