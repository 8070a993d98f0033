"""The baseline's schedule and the project's, with their values and the constraints that bind."""

import logging
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ifmxl.baseline import constraints
from ifmxl.baseline.allocation import Allocation, typed_allocation
from ifmxl.baseline.economics import Economics, economics
from ifmxl.baseline.optimiser import Limits, Progress, solve
from ifmxl.baseline.runs import Runs, first_year, read_runs
from ifmxl.baseline.scaling import Scaling, scale
from ifmxl.baseline.sheets import BASELINE, HORIZON_YEARS, PROJECT
from ifmxl.core.arrays import Floats
from ifmxl.core.problems import Check, InputError, Level, Problem, some_of
from ifmxl.project.figures import Figures
from ifmxl.project.model import Project

_log = logging.getLogger(__name__)

# The least that the above-ground live stock may average, in tCO2e; None where the rule does not apply.
MinimumBaseline = Callable[[Project, Figures], float | None]

NO_PRICES = Problem(
    "Prices",
    "",
    "The sheet is missing or has no rows, so no schedule can be chosen.",
    "Give each product a price, or fix the baseline's areas on the Schedule sheet.",
)


@dataclass(frozen=True, eq=False)
class Plan:
    runs: Runs
    scaling: Scaling
    economics: Economics | None  # None without prices
    allocations: Mapping[str, Allocation]  # by scenario
    limits: pd.DataFrame  # constraints.limits_table of the baseline; `shadow_price` too, if it was optimised
    checks: tuple[Check, ...]

    @property
    def area_unit(self) -> str:
        return self.runs.area_unit

    @property
    def optimised(self) -> bool:
        return BASELINE in self.allocations and not self.allocations[BASELINE].records

    @property
    def discount_rate(self) -> float | None:
        return self.economics.discount.rate if self.economics else None

    @property
    def npv(self) -> float | None:
        return _npv(self.economics, self.allocations.get(BASELINE))

    @property
    def project_npv(self) -> float | None:
        """From timber alone: the income from credits is what the financial barrier test leaves out."""
        return _npv(self.economics, self.allocations.get(PROJECT))

    @cached_property
    def schedule(self) -> pd.DataFrame:
        return self.areas(BASELINE)

    @property
    def binding(self) -> pd.DataFrame:
        return self.limits[self.limits["binds"]].drop(columns=["binds", "broken"])

    def areas(self, scenario: str) -> pd.DataFrame:
        """Stratum, prescription and area of each run that a scenario uses, indexed by run."""
        runs, allocation = self.runs, self.allocations.get(scenario, Allocation(np.zeros(len(self.runs)), {}))
        used = np.union1d(np.flatnonzero(allocation.areas), np.array(list(allocation.records), int))
        columns = {"stratum": runs.strata[runs.stratum[used]], "prescription": runs.prescription[used]}
        return pd.DataFrame({**columns, "area": allocation.areas[used]}, index=used)

    def to_dict(self) -> dict[str, Any]:
        """What `ifmxl baseline --json` prints."""
        return {
            "npv": self.npv,
            "discount_rate": self.discount_rate,
            "schedule": self.schedule.to_dict("records"),
            "area_unit": self.area_unit,
            "years": self.runs.horizon,
            "optimised": self.optimised,
            "binding": self.binding.to_dict("records"),
            "project_npv": self.project_npv,
            "project_schedule": self.areas(PROJECT).to_dict("records"),
            "checks": [check.to_dict() for check in self.checks],
        }


def can_schedule(project: Project) -> bool:
    return project.has("Prices") or bool((project["Schedule"].values("scenario") == BASELINE).any())


def plan_from(
    project: Project,
    figures: Figures,
    *,
    with_baseline: bool,
    minimum_baseline: MinimumBaseline | None,
    progress: Progress = _log.info,
) -> Plan:
    progress("Checking the model runs")
    runs = read_runs(project)
    if with_baseline and not can_schedule(project):
        raise InputError([NO_PRICES])
    scaling = scale(project, figures, runs)
    progress(f"Valuing {len(runs):,} runs")
    money = economics(project, runs, scaling) if project.has("Prices") else None
    typed = {scenario: typed_allocation(project, runs, scenario) for scenario in (BASELINE, PROJECT)}
    blocks, shadow_prices = [], {}
    if with_baseline:
        progress("Building the constraints")
        minimum = minimum_baseline(project, figures) if minimum_baseline else None
        blocks = constraints.limits(project, runs, scaling, minimum)
    if money and not typed[BASELINE]:
        solution = solve(runs, money.npv, blocks, progress, project.cache)
        typed[BASELINE], shadow_prices = Allocation(solution.areas, {}), {"shadow_price": solution.shadow_prices}
    allocations = {scenario: allocation for scenario, allocation in typed.items() if allocation}
    areas = allocations[BASELINE].areas if with_baseline else np.zeros(len(runs))
    limits = constraints.limits_table(blocks, areas).assign(**shadow_prices)
    plan = Plan(runs=runs, scaling=scaling, economics=money, allocations=allocations, limits=limits, checks=())
    checks = (
        *scaling.checks,
        *(money.checks if money else ()),
        *_checks(project, plan),
        *_uncounted_checks(project, runs, blocks, areas),
    )
    return replace(plan, checks=checks)


def _uncounted_checks(project: Project, runs: Runs, blocks: Sequence[Limits], areas: Floats) -> list[Check]:
    checks = []
    for block in blocks:
        if block.uncounted is not None and len(rows := block.uncounted[areas[runs.run[block.uncounted]] > 0]):
            message = (
                f"'{block.rules[0].name}' ({block.rules[0].place}) does not count these cuts of the baseline, whose "
                f"wood measures 0 in its unit: {runs.named(rows)}. Fill in their volumes, or add a limit in tCO2e."
            )
            checks.append(Check("schedule-uncounted", "warning", message, project.methodology.schedule.section))
    return list(dict.fromkeys(checks))


def _npv(money: Economics | None, allocation: Allocation | None) -> float | None:
    return float(money.npv @ allocation.areas) if money and allocation else None


def _checks(project: Project, plan: Plan) -> list[Check]:
    rules, runs, start = project.methodology.schedule, plan.runs, project.setting("start_date")
    checks = []

    def add(id: str, level: Level, message: str) -> None:
        checks.append(Check(id, level, message, rules.section))

    if start and first_year(runs) not in (0, start.year):
        message = f"The model runs begin in {first_year(runs)}, but the project in {start.year}."
        add("model-year", "warning", f"{message} Their first year is taken as year 0.")
    if plan.optimised and rules.perpetual and runs.horizon < HORIZON_YEARS:
        shortest = runs.record[runs.last_row[runs.year[runs.last_row].argmin()]]
        message = f"The NPV covers {runs.horizon} years, not {HORIZON_YEARS}"
        add(
            "schedule-years",
            "block",
            f"{message}: a run ends at {runs.table.name}!{runs.table.cell('year', shortest)}.",
        )
    if plan.optimised and rules.caveat:
        add("schedule-basis", "warning", rules.caveat)
    if plan.optimised and not project.has("Constraints"):
        add("schedule-constraints", "warning", "The Constraints sheet is empty, but the baseline must be legal.")
    if BASELINE in plan.allocations and not plan.optimised:
        add("schedule-fixed", "note", "The baseline's areas are fixed on the Schedule sheet, not optimised.")
    if len(broken := plan.limits[plan.limits["broken"]].drop_duplicates("cell")):
        named = some_of(f"'{row.constraint}' ({row.cell})" for row in broken.itertuples())
        add("schedule-broken", "block", f"The baseline's fixed areas break {named}.")
    if plan.npv is not None and plan.npv < 0:
        add("schedule-loss", "warning", "The baseline loses money, so it may not be financially feasible.")
    if plan.npv is not None and plan.project_npv is not None and plan.project_npv >= plan.npv - 1e-9 * abs(plan.npv):
        message = "The project's timber is worth as much as the baseline's or more, which shows no financial barrier."
        add("financial-barrier", "warning", message)
    return checks
