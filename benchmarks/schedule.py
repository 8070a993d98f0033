"""Times a schedule of 500 stands x 50 prescriptions x 20 periods with even flow: python benchmarks/schedule.py

With --submit, it times and sizes the submission workbook too.
"""

import sys
import time
from datetime import date
from unittest.mock import patch

import numpy as np
from scipy import optimize

import ifmxl
from ifmxl import registry
from ifmxl.engine.scheduling import make_plan
from ifmxl.layout.xlsx import workbook_bytes
from ifmxl.project.model import Project, new_table
from ifmxl.reports.submission import submission_sheets
from ifmxl.reports.templates import empty_project

STANDS, PRESCRIPTIONS, PERIODS, PERIOD_YEARS = 500, 50, 20, 5


def made_up_project(stands: int = STANDS) -> Project:
    """Stands of random age and site. A prescription is one of 5 rotations with one of 10 first cuts."""
    random = np.random.default_rng(1)
    stand, regime, step = np.indices((stands, PRESCRIPTIONS, PERIODS + 1)).reshape(3, -1)
    first_age, site = random.integers(10, 90, stands)[stand], random.uniform(0.6, 1.4, stands)[stand]
    year, first_cut, rotation = step * PERIOD_YEARS, regime % 10 * PERIOD_YEARS, 35 + regime // 10 * 10
    is_cut = (year >= first_cut) & ((year - first_cut) % rotation == 0)
    age_before = np.where(year <= first_cut, first_age + year, (year - first_cut - 1) % rotation + 1)
    standing = 600 * site * (1 - np.exp(-0.03 * age_before)) ** 3
    names = np.array([f"S{n}" for n in range(stands)], dtype=object)
    runs = {
        "stratum": names[stand],
        "prescription": np.array([f"R{n}" for n in range(PRESCRIPTIONS)], dtype=object)[regime],
        "year": year,
        "live": standing * (~is_cut | (year == 0)),
        "delivered": 0.6 * standing * is_cut,
        "sawlogs": 0.7 * standing * is_cut,
        "share_planted": is_cut,
    }
    sheets = {
        "Strata": {"stratum": names, "area": random.uniform(5, 80, stands)},
        "Prescriptions": runs,
        "Prices": {"product": ["Sawlogs"], "unit": ["m3"], "price": [110], "logging": [35], "hauling": [15]},
        "Costs": {"roads": [200], "planting": [1200], "carrying": [20]},
        "Constraints": {"constraint": ["even flow"], "share": [0.1]},
    }
    project = empty_project("ACR-US-1.3").with_setting("units", "Metric").with_setting("ownership", "NGO")
    for name, columns in sheets.items():
        project = project.with_table(new_table(project.methodology.sheet(name), columns))
    return project


def clocks() -> np.ndarray:
    return np.array([time.perf_counter(), time.process_time()])


def time_submission(project: Project) -> None:
    settings = {"start_date": date(2024, 1, 1), "buffer": 0.18, "mill_efficiency": 0.6, "scale_to_inventory": "by pool"}
    for key, value in settings.items():
        project = project.with_setting(key, value)
    rows = {"date": [date(2024, 1, 1), date(2024, 12, 31)], "live": [5.5e6, 5.6e6], "live_uncertainty": [0.05, 0.05]}
    project = project.with_table(new_table(project.methodology.sheet("Monitoring"), rows))
    start = clocks()
    content = workbook_bytes(submission_sheets(ifmxl.calculate(project)))
    wall, cpu = clocks() - start
    print(f"submission: {len(content) / 1e6:.0f} MB in {wall:.1f} s ({cpu:.1f} s of CPU), reusing the solution")


def main() -> None:
    project, in_solver, linprog = made_up_project(), np.zeros(2), optimize.linprog

    def timed(*arguments: object, **options: object) -> object:
        before = clocks()
        answer = linprog(*arguments, **options)
        in_solver[:] += clocks() - before
        return answer

    with patch.object(optimize, "linprog", timed):
        start = clocks()
        plan = make_plan(project, registry.accounting(project))
        whole = clocks() - start
    print(f"{STANDS} stands x {PRESCRIPTIONS} prescriptions x {PERIODS} periods, with even flow")
    print(f"NPV {plan.npv:,.0f}; {len(plan.schedule)} runs used; {len(plan.binding)} of {len(plan.limits)} limits bind")
    for clock, total, solver in zip(("wall", "CPU"), whole, in_solver, strict=True):
        print(f"{clock}: {total:.2f} s to build and solve, {1 - solver / total:.0%} of it outside the solver")
    if "--submit" in sys.argv:
        time_submission(project)


if __name__ == "__main__":
    main()
