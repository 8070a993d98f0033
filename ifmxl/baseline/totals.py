"""From a schedule's areas to the whole project's carbon, year by year."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd

from ifmxl.baseline.annual import annualise
from ifmxl.baseline.plan import Plan
from ifmxl.baseline.runs import Places
from ifmxl.baseline.sheets import CARBON_FLOWS, CUBIC, HARDWOOD_SHARE, STOCKS, VOLUMES
from ifmxl.problems import InputError
from ifmxl.project.model import Floats, Project
from ifmxl.wood.rules import LOG_CLASSES, WOOD_TYPES
from ifmxl.wood.storage import Storage, storage

STORED = {"wood_products": "in_use", "landfill": "landfill"}  # each with its attribute of Storage
Logs = tuple[str, str]  # wood type, log class


@dataclass(frozen=True, eq=False)
class Totals:
    steps: pd.DataFrame  # the rows of the runs used, times their areas; indexed by row of Runs
    yearly: pd.DataFrame  # years 0 to the horizon
    stocks: tuple[str, ...]
    flows: tuple[str, ...]
    storages: Mapping[Logs, Storage]


def totals(project: Project, plan: Plan, scenario: str) -> Totals:
    runs, areas = plan.runs, plan.allocations[scenario].areas
    before = np.append(0, runs.year[:-1])
    needed = (runs.year == 0) | (before < runs.horizon)
    rows = np.flatnonzero(np.isin(runs.run, plan.areas(scenario).index) & needed)
    run, year = runs.run[rows], runs.year[rows]
    # A cut belongs to the step that ends at its row, and one in year 0 to the first step.
    steps = pd.DataFrame(
        {"run": run, "year": year, "step_start": before[rows] * (year > 0), "step_end": runs.year[rows + (year == 0)]},
        index=rows,
    )
    stocks = tuple(key for key in STOCKS if key in runs.columns and (key != "dead" or key in plan.scaling.factors))
    for key in (*stocks, *CARBON_FLOWS):
        steps[key] = runs.amount(key)[rows] * areas[run] * plan.scaling.factor(key)[runs.stratum[run]]
    for key in (*VOLUMES, "share_cut"):
        steps[key] = runs.amount(key)[rows] * areas[run]

    steps["pulp_share"] = (steps["pulpwood"] / steps[list(CUBIC)].sum(axis=1)).fillna(0.0)
    steps["hardwood_share"] = _hardwood_shares(project, plan, rows)
    shares = {logs: _share_of(logs, steps) for logs in product(WOOD_TYPES, LOG_CLASSES)}
    delivers = runs.amount("delivered")[rows] > 0
    storages = {logs: storage(project, *logs) for logs, share in shares.items() if (share[delivers] > 0).any()}
    for key, pool in STORED.items():
        steps[key] = steps["delivered"] * sum(shares[logs] * getattr(storages[logs], pool) for logs in storages)

    flows = (*(key for key in CARBON_FLOWS if key in runs.columns or key == "delivered"), *STORED)
    by_run = annualise(steps, runs.horizon, stocks, flows, np.unique(run, return_inverse=True)[1])
    return Totals(steps, by_run.groupby("year")[[*stocks, *flows]].sum(), stocks, flows, storages)


def in_steps(found: Totals, years: Places) -> pd.DataFrame:
    """As the Baseline sheet holds them: the stocks in these years, and the flows since the one before."""
    flows = found.yearly[list(found.flows)].groupby(np.searchsorted(years, found.yearly.index)).sum()
    return found.yearly.loc[years, list(found.stocks)].join(flows[: len(years)].set_axis(years))


def _share_of(logs: Logs, steps: pd.DataFrame) -> Floats:
    hardwood, pulp = steps["hardwood_share"].to_numpy(), steps["pulp_share"].to_numpy()
    return (hardwood if logs[0] == "hardwood" else 1 - hardwood) * (pulp if logs[1] == "pulpwood" else 1 - pulp)


def _hardwood_shares(project: Project, plan: Plan, rows: Places) -> Floats:
    """The row's own, or else the setting. It may be left out only where it makes no difference."""
    runs, usual = plan.runs, project.setting(HARDWOOD_SHARE.key)
    typed = runs.columns.get("hardwood_share", np.full(len(runs.run), np.nan))[rows]
    if usual is None and (np.isnan(typed) & (runs.amount("delivered")[rows] > 0)).any():
        for log_class in LOG_CLASSES[: 1 + runs.amount("pulpwood")[rows].any()]:
            soft, hard = (storage(project, wood_type, log_class) for wood_type in WOOD_TYPES)
            if (soft.in_use, soft.landfill) != (hard.in_use, hard.landfill):
                found = "Softwood and hardwood store different shares here, and the runs do not say which they cut."
                cure = f"Give the setting '{HARDWOOD_SHARE.name}' a value, or fill that column of Prescriptions."
                raise InputError([project.problem(HARDWOOD_SHARE.key, found, cure)])
    return np.where(np.isnan(typed), usual or 0.0, typed)
