"""Finds by linear optimisation how each stratum's area goes to its runs for the greatest NPV within the limits."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ifmxl.baseline.row_types import Places
from ifmxl.baseline.runs import Runs
from ifmxl.core.arrays import Floats
from ifmxl.core.cache import Cache
from ifmxl.core.problems import InputError, Problem

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult
    from scipy.sparse import csr_array

Progress = Callable[[str], None]

_INFEASIBLE = 2  # linprog's status
_DUST = 1e-10  # of a stratum: less than this is the solver's rounding, not an area


@dataclass(frozen=True)
class Rule:
    """A constraint as the user knows it."""

    name: str
    sheet: str
    cell: str

    @property
    def place(self) -> str:
        return f"{self.sheet}!{self.cell}" if self.cell else self.sheet


@dataclass(frozen=True, eq=False, kw_only=True)
class Limits:
    """Rows of the optimisation: `measure @ areas` is at most, or at least, `fixed + moving @ areas`."""

    rules: tuple[Rule, ...]  # the rows hold only while all of these do
    labels: Sequence[str]
    unit: str
    at_most: bool
    measure: csr_array
    fixed: Floats
    moving: csr_array | None = None
    uncounted: Places | None = None  # rows of the runs whose wood measures 0 in this unit

    def bound(self, areas: Floats) -> Floats:
        return self.fixed if self.moving is None else self.fixed + self.moving @ areas


@dataclass(frozen=True, eq=False)
class Solution:
    areas: Floats  # for each run
    shadow_prices: Floats  # for each row of the limits: the NPV gained if it gave way by one unit


def solve(runs: Runs, npv: Floats, limits: Sequence[Limits], progress: Progress, cache: Cache) -> Solution:
    """`npv` is by acre or hectare. If nothing is feasible, raises InputError naming the rules that clash."""
    progress(f"Choosing among {len(runs):,} runs on {len(runs.strata):,} strata")
    answer = _optimum(runs, npv, limits, cache)
    if answer is None:
        progress("Nothing is feasible: finding the constraints that clash")
        raise InputError(_clash_problems(runs, limits))
    areas = np.where(answer.areas > _DUST * runs.areas[runs.stratum], answer.areas, 0.0)
    shares = areas / np.bincount(runs.stratum, areas)[runs.stratum]
    return Solution(shares * runs.areas[runs.stratum], answer.shadow_prices)


def _optimum(runs: Runs, npv: Floats, limits: Sequence[Limits], cache: Cache) -> Solution | None:
    from scipy import sparse

    blocks = [
        (1 if b.at_most else -1, b.measure if b.moving is None else b.measure - b.moving, b.fixed) for b in limits
    ]
    rows = sparse.vstack([sparse.csr_array((0, len(runs))), *(sign * matrix for sign, matrix, _ in blocks)], "csr")
    bounds = np.concatenate([np.zeros(0), *(sign * fixed for sign, _, fixed in blocks)])
    # Money, tonnes and acres differ by orders of magnitude, and the solver's tolerances are absolute.
    sizes = abs(rows).max(axis=1).toarray().ravel() if len(bounds) else np.zeros(0)
    sizes[sizes == 0] = 1
    money = np.abs(npv).max() or 1.0
    answer = _highs(runs, -npv / money, sparse.diags_array(1 / sizes) @ rows, bounds / sizes, cache)
    if answer.status == _INFEASIBLE:
        return None
    if not answer.success:
        found = f"The optimiser stopped without an answer ({answer.message})."
        raise InputError([Problem("Prescriptions", "", found, "Look for a figure of the wrong size.")])
    return Solution(answer.x, np.abs(answer.ineqlin.marginals) * money / sizes)


def _highs(runs: Runs, costs: Floats, rows: csr_array, bounds: Floats, cache: Cache) -> OptimizeResult:
    from scipy import optimize, sparse

    digest = hashlib.sha256()
    for part in (costs, rows.data, rows.indices, rows.indptr, bounds, runs.stratum, runs.areas):
        digest.update(part.tobytes() + b"|")
    whole = sparse.csr_array((np.ones(len(runs)), (runs.stratum, np.arange(len(runs)))))
    # Each reading of a project asks again, mostly for the same optimum.
    return cache.get(
        digest.digest(),
        lambda: optimize.linprog(costs, A_ub=rows, b_ub=bounds, A_eq=whole, b_eq=runs.areas, method="highs"),
    )


def _clash(runs: Runs, limits: Sequence[Limits]) -> list[Rule]:
    """Rules that cannot all hold, though any fewer of them can: Junker's QuickXplain."""

    def feasible(rules: list[Rule]) -> bool:
        held = set(rules)
        return _optimum(runs, np.zeros(len(runs)), [b for b in limits if held.issuperset(b.rules)], Cache()) is not None

    def needed(held: list[Rule], suspects: list[Rule], held_grew: bool) -> list[Rule]:
        if held_grew and not feasible(held):
            return []
        if len(suspects) == 1:
            return suspects
        first, second = suspects[: len(suspects) // 2], suspects[len(suspects) // 2 :]
        of_second = needed(held + first, second, True)
        return needed(held + of_second, first, bool(of_second)) + of_second

    return needed([], list(dict.fromkeys(rule for block in limits for rule in block.rules)), False)


def _out_of_reach(runs: Runs, limits: Sequence[Limits], rule: Rule) -> str:
    """Where a rule fails even if every stratum takes the run that suits that one row best."""
    for block in (block for block in limits if block.rules == (rule,) and block.moving is None):
        best = np.minimum if block.at_most else np.maximum
        nearest = best.reduceat(block.measure.toarray(), runs.leading_run, axis=1) @ runs.areas
        shortfall = (nearest - block.fixed) * (1 if block.at_most else -1)
        if shortfall[row := int(shortfall.argmax())] > _DUST * abs(block.fixed[row]):
            return (
                f" The {'least' if block.at_most else 'most'} that the runs allow is {nearest[row]:,.1f} {block.unit} "
                f"({block.labels[row]}), against {block.fixed[row]:,.1f}."
            )
    return ""


def _clash_problems(runs: Runs, limits: Sequence[Limits]) -> list[Problem]:
    rules = _clash(runs, limits)

    def problem(rule: Rule) -> Problem:
        if others := " and ".join(f"'{other.name}' ({other.place})" for other in rules if other is not rule):
            found = f"No schedule can meet '{rule.name}' together with {others}."
            cure = "Loosen one of them, or add a prescription that can."
        else:
            found = f"No schedule can meet '{rule.name}'.{_out_of_reach(runs, limits, rule)}"
            cure = "Loosen it, or add a prescription that can."
        return Problem(rule.sheet, rule.cell, found, cure)

    return [problem(rule) for rule in rules]
