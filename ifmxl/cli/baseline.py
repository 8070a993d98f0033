"""`ifmxl baseline`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

import ifmxl
from ifmxl import registry
from ifmxl.cli.printing import exit_if_blocked, print_checks, print_json, print_table
from ifmxl.cli.progress import showing_progress

if TYPE_CHECKING:
    from ifmxl.baseline.plan import Plan


@click.command()
@click.argument("project", type=Path)
@click.option("--json", "as_json", is_flag=True, help="Print everything, unrounded, as JSON.")
def baseline(project: Path, as_json: bool) -> None:
    """Print the harvest schedule of greatest net present value.

    PROJECT needs the sheets Project, Strata, Prescriptions and Prices.
    """
    with showing_progress("Reading the project"):
        loaded = ifmxl.load(project)
        from ifmxl.engine.scheduling import make_plan  # after the load has begun, which then overlaps pandas' import

        plan = make_plan(loaded, registry.accounting(loaded))
    if as_json:
        print_json(plan.to_dict())
    else:
        _print_plan(plan)
    exit_if_blocked(plan.checks)


def _print_plan(plan: Plan) -> None:
    title = "The schedule of greatest NPV" if plan.optimised else "The baseline, as fixed on Schedule"
    rows = [[row.stratum, row.prescription, f"{row.area:,.1f}"] for row in plan.schedule.itertuples()]
    print_table(title, ["Stratum", "Prescription", f"Area ({plan.area_unit})"], rows, 2)
    if len(plan.binding):
        rows = [
            [r.constraint, r.cell, r.where.removeprefix("whole project, "), f"{r.sense} {r.limit:,.1f} {r.unit}"]
            for r in plan.binding.itertuples()
        ]
        print_table("Constraints that bind", ["Constraint", "Cell", "Where", "Limit"], rows, 4)
    if plan.npv is not None:
        click.echo(f"Baseline NPV: {plan.npv:,.0f} at {plan.discount_rate:.2%} over {plan.runs.horizon} years.")
    if plan.project_npv is not None:
        click.echo(f"With the project, before any income from credits: {plan.project_npv:,.0f}.")
    print_checks(plan.checks)
