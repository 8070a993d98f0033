"""The Constraints sheet as limits for the optimiser."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ifmxl.baseline import sheets
from ifmxl.baseline.constraint_rows import Constraint, read_constraints
from ifmxl.baseline.measures import quantity, unmeasured
from ifmxl.baseline.optimiser import Limits, Rule
from ifmxl.baseline.row_types import Mask, Places
from ifmxl.baseline.runs import Runs
from ifmxl.baseline.scaling import Scaling
from ifmxl.core.arrays import Floats
from ifmxl.core.problems import InputError, Problem
from ifmxl.project.model import Project

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_MOST_ZONES = 10  # in one stratum: each combination of them may need a row
_TOUCHING = 1e-6  # of a limit: with less room than this, it binds
_OVERRUN = 1e-3  # of a limit: what fixed areas, typed to a few digits, may pass it by
_MARGIN = 1e-9  # keeps the solver's last digit on the right side of a rule that blocks


@dataclass(frozen=True, eq=False)
class _Zone:
    rule: Rule
    allowed: Places  # runs
    area: float


def planning_period(project: Project, runs: Runs) -> int:
    return int(project.setting("planning_period") or min(np.diff(runs.year).max(), runs.horizon))


def limits(project: Project, runs: Runs, scaling: Scaling, minimum_tco2e: float | None) -> list[Limits]:
    """`minimum_tco2e` is the methodology's floor on the mean above-ground live stock, if it has one."""
    length = planning_period(project, runs)
    blocks, zones = [], defaultdict(list)
    for constraint in read_constraints(project, runs, length):
        if constraint.kind in (sheets.NO_HARVEST, sheets.RESTRICTED):
            for stratum, zone in _zones(runs, constraint):
                zones[stratum].append(zone)
        elif constraint.kind == sheets.MOST_AREA:
            blocks.append(_most_area(runs, constraint))
        elif constraint.kind == sheets.STOCK_FLOOR:
            blocks.append(_stock_floor(runs, scaling, constraint))
        else:
            blocks += _by_period(runs, scaling, constraint, length)
    if minimum_tco2e is not None:
        blocks.append(_minimum_baseline(runs, scaling, minimum_tco2e))
    set_aside = [block for stratum in zones for block in _set_aside(runs, stratum, zones[stratum])]
    return [*set_aside, *blocks]


def limits_table(blocks: Sequence[Limits], areas: Floats) -> pd.DataFrame:
    """A row for each row of the limits: what the schedule does, and whether that `binds` or is `broken`."""
    rows = [
        (
            " + ".join(dict.fromkeys(rule.name for rule in block.rules)),
            ", ".join(rule.place for rule in block.rules),
            label,
            achieved,
            "at most" if block.at_most else "at least",
            bound,
            block.unit,
        )
        for block in blocks
        for label, achieved, bound in zip(block.labels, block.measure @ areas, block.bound(areas), strict=True)
    ]
    frame = pd.DataFrame(rows, columns=["constraint", "cell", "where", "achieved", "sense", "limit", "unit"])
    room = (frame["limit"] - frame["achieved"]) * np.where(frame["sense"] == "at most", 1, -1)
    share = room / (frame["limit"].abs() + 1)
    return frame.assign(binds=share.between(-_OVERRUN, _TOUCHING), broken=share < -_OVERRUN)


def _matrix(dense: Floats | Mask) -> csr_array:
    from scipy import sparse

    return sparse.csr_array(dense, dtype=float)


def _most_area(runs: Runs, constraint: Constraint) -> Limits:
    return Limits(
        rules=(constraint.rule,),
        labels=[constraint.where],
        unit=runs.area_unit,
        at_most=True,
        measure=_matrix(constraint.counted[None, :]),
        fixed=np.array([constraint.area_in(runs)]),
    )


def _zones(runs: Runs, constraint: Constraint) -> Iterator[tuple[int, _Zone]]:
    allowed = constraint.counted
    if constraint.kind == sheets.NO_HARVEST:
        rows = _rows_of(runs, constraint.counted)
        cuts = rows[runs.is_entered[rows] & constraint.holds_in(runs.step_start[rows])]
        allowed = allowed & ~np.isin(np.arange(len(runs)), runs.run[cuts])
    for stratum in constraint.strata:
        area = constraint.area if constraint.area is not None else runs.areas[stratum] * constraint.share_or_all
        yield stratum, _Zone(constraint.rule, np.flatnonzero(allowed & (runs.stratum == stratum)), area)


def _set_aside(runs: Runs, stratum: int, zones: list[_Zone]) -> Iterator[Limits]:
    """Zones smaller than their stratum are separate land, so one acre cannot serve two of them.

    By Hall's theorem that holds if each group of zones finds its total area in the runs that any of them allows.
    """
    parts = [zone for zone in zones if zone.area < runs.areas[stratum]]
    if len(parts) > _MOST_ZONES:
        found = f"The stratum '{runs.strata[stratum]}' has more than {_MOST_ZONES} areas set aside."
        rule = parts[_MOST_ZONES].rule
        raise InputError([Problem(rule.sheet, rule.cell, found, "Add up those that allow the same prescriptions.")])
    groups = [group for size in range(2, len(parts) + 1) for group in combinations(parts, size)]
    for group in [*((zone,) for zone in zones), *groups]:
        allowed = np.zeros(len(runs), bool)
        allowed[np.concatenate([zone.allowed for zone in group])] = True
        if len(group) == 1 or allowed.sum() < sum(len(zone.allowed) for zone in group):
            yield Limits(
                rules=tuple(zone.rule for zone in group),
                labels=[runs.strata[stratum]],
                unit=runs.area_unit,
                at_most=False,
                measure=_matrix(allowed[None, :]),
                fixed=np.array([sum(zone.area for zone in group)]),
            )


def _rows_of(runs: Runs, counted: Mask) -> Places:
    return np.flatnonzero(counted[runs.run])


def _period_totals(runs: Runs, amount: Floats, length: int) -> csr_array:
    """Periods down, runs across. Each row's amount is spread evenly over its step, as the ledger spreads its carbon."""
    from scipy import sparse

    rows = np.flatnonzero((amount > 0) & (runs.step_start < runs.horizon))
    first, last = runs.step_start[rows] // length, (np.minimum(runs.step_end[rows], runs.horizon) - 1) // length
    # One entry for each period that a step reaches into.
    counts = last - first + 1
    period = np.arange(counts.sum()) + np.repeat(first - (np.cumsum(counts) - counts), counts)
    rows = np.repeat(rows, counts)
    start, end = runs.step_start[rows], runs.step_end[rows]
    period_end = np.minimum((period + 1) * length, runs.horizon)
    share = (np.minimum(end, period_end) - np.maximum(start, period * length)) / (end - start)
    shape = (math.ceil(runs.horizon / length), len(runs))
    return sparse.csr_array((amount[rows] * share, (period, runs.run[rows])), shape)


def _limited_amount(runs: Runs, scaling: Scaling, constraint: Constraint) -> Floats:
    """What each row adds to a limit by period. Carbon is counted as the ledger has it: scaled."""
    if constraint.kind == sheets.MOST_AREA_CUT:
        return runs.amount("share_cut")
    factor = scaling.factor("delivered") if constraint.unit == "tCO2e" else scaling.volume_factor
    return quantity(runs, constraint.product, constraint.unit) * factor[runs.stratum[runs.run]]


def _by_period(runs: Runs, scaling: Scaling, constraint: Constraint, length: int) -> list[Limits]:
    from scipy import sparse

    starts = np.arange(0, runs.horizon, length)
    lengths = np.minimum(starts + length, runs.horizon) - starts
    by_area = constraint.kind == sheets.MOST_AREA_CUT
    held = np.flatnonzero(constraint.holds_in(starts))
    amount = _limited_amount(runs, scaling, constraint) * constraint.counted[runs.run]
    measure = _period_totals(runs, amount, length)[held]
    if not by_area:
        measure = sparse.csr_array(sparse.diags_array(1 / lengths[held]) @ measure)
    labels = [f"{constraint.where}, years {starts[p]}-{starts[p] + lengths[p] - 1}" for p in held]
    rules, yearly = (constraint.rule,), f"{constraint.unit} a year"
    if by_area:
        most = np.full(len(held), constraint.area_in(runs))
        return [Limits(rules=rules, labels=labels, unit=runs.area_unit, at_most=True, measure=measure, fixed=most)]
    is_held = constraint.counted[runs.run] & constraint.holds_in(runs.step_start // length * length)
    uncounted = np.flatnonzero(is_held & unmeasured(runs, constraint.product, constraint.unit))
    if constraint.kind == sheets.MILL_CAPACITY:
        most = np.full(len(held), constraint.amount, float)
        return [
            Limits(
                rules=rules, labels=labels, unit=yearly, at_most=True, measure=measure, fixed=most, uncounted=uncounted
            )
        ]
    change = constraint.share_or_all
    return [
        Limits(
            rules=rules,
            labels=labels[1:],
            unit=yearly,
            at_most=at_most,
            measure=measure[1:],
            fixed=np.zeros(len(held) - 1),
            moving=measure[:-1] * ratio,
            uncounted=uncounted,
        )
        for at_most, ratio in ((True, 1 + change), (False, 1 - change))
    ]


def _stock_floor(runs: Runs, scaling: Scaling, constraint: Constraint) -> Limits:
    """On what each cut leaves. Stocks are straight between rows, so a floor that holds at each holds throughout."""
    years = np.unique(np.clip(runs.years, max(constraint.first, 1), max(min(constraint.last, runs.horizon), 1)))
    at = np.append(0, years)
    live, dead = (
        runs.interpolated(runs.amount(key), at) * scaling.factor(key)[runs.stratum] for key in ("live", "dead")
    )
    stocks = (live + dead) * constraint.counted
    floor = constraint.amount
    if floor is None:
        floor = constraint.share_or_all * float(stocks[0, runs.leading_run] @ runs.areas)
    labels = [f"{constraint.where}, year {year}" for year in years]
    return Limits(
        rules=(constraint.rule,),
        labels=labels,
        unit="tCO2e",
        at_most=False,
        measure=_matrix(stocks[1:]),
        fixed=np.full(len(years), floor),
    )


def _minimum_baseline(runs: Runs, scaling: Scaling, minimum_tco2e: float) -> Limits:
    if "above_ground_live" not in runs.columns:
        found = "The minimum baseline limits above-ground live carbon, which the runs do not give."
        raise InputError([runs.table.problem("above_ground_live", 0, found, "Fill the column Above-ground live.")])
    stocks = runs.interpolated(runs.before.stocks["above_ground_live"], np.arange(runs.horizon + 1))
    means = _matrix(stocks.mean(axis=0, keepdims=True) * scaling.factor("above_ground_live")[runs.stratum])
    rule, label = Rule("minimum baseline", "Project", ""), f"above-ground live, mean of years 0-{runs.horizon}"
    return Limits(
        rules=(rule,),
        labels=[label],
        unit="tCO2e",
        at_most=False,
        measure=means,
        fixed=np.array([minimum_tco2e * (1 + _MARGIN)]),
    )
