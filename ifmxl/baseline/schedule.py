"""What the scheduled runs can put in the blanks of Baseline and Projection."""

import logging
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ifmxl.baseline.cut_checks import cut_checks, volume_checks
from ifmxl.baseline.plan import MinimumBaseline, Plan, can_schedule, plan_from
from ifmxl.baseline.sheets import BASELINE, PROJECT
from ifmxl.baseline.totals import Totals, in_steps, totals
from ifmxl.core.problems import Check
from ifmxl.project.figures import Figures, Source, groups
from ifmxl.project.model import Project
from ifmxl.wood.checks import storage_checks

SHEETS = {BASELINE: "Baseline", PROJECT: "Projection"}  # that each scenario fills


@dataclass(frozen=True, eq=False)
class Details:
    plan: Plan
    totals: Mapping[str, Totals]  # by scenario


def derive(
    project: Project, figures: Figures, minimum_baseline: MinimumBaseline | None = None
) -> Source[Details | None]:
    typed = figures.baseline
    with_baseline = can_schedule(project) or typed.empty or bool(typed["live"].isna().any())
    if not with_baseline and not project.has("Schedule"):
        message = "Prescriptions is not used: Baseline is typed, and there are no Prices and no Schedule."
        return Source(offers={}, details=None, find_checks=lambda: (Check("schedule-unused", "note", message),))
    plan = plan_from(project, figures, with_baseline=with_baseline, minimum_baseline=minimum_baseline)
    logging.getLogger(__name__).info("Carrying the schedule through to credits")
    found = {scenario: totals(project, plan, scenario) for scenario in plan.allocations}
    offers = {
        SHEETS[scenario]: _offer(project, figures, SHEETS[scenario], plan, its)
        for scenario, its in found.items()
        if SHEETS[scenario] in figures.frames
    }
    storages = [storage for its in found.values() for storage in its.storages.values()]
    rates = plan.economics.discount.factors if plan.economics else ()
    return Source(
        offers={sheet: offer for sheet, offer in offers.items() if len(offer)},
        adds_rows=True,
        details=Details(plan, found),
        find_checks=lambda: (
            *plan.checks,
            *_overridden_checks(figures, found),
            *cut_checks(project, plan, found),
            *volume_checks(project, plan),
            *storage_checks(project, storages),
        ),
        factors=(
            *rates,
            *(factor for storage in storages for factor in storage.factors),
            *project.methodology.wood.decay_factors,
        ),
    )


def _overridden_checks(figures: Figures, found: Mapping[str, Totals]) -> Iterator[Check]:
    for scenario, sheet in SHEETS.items():
        frame = figures.frames.get(sheet)
        if scenario in found and frame is not None and frame["live"][frame["year"] > 0].notna().any():
            message = (
                f"{sheet} has typed stocks, which win over the schedule's, while its blanks may come from the "
                "schedule. Clear the sheet to use the schedule alone, or make sure that both describe the same cuts."
            )
            yield Check("schedule-overridden", "warning", message)


def _offer(project: Project, figures: Figures, sheet: str, plan: Plan, found: Totals) -> pd.DataFrame:
    """At the years that the user typed, or else at the model's own."""
    frame = figures.frames[sheet]
    typed = frame[(groups(project[sheet].sheet, frame) == "") & (frame["year"] <= plan.runs.horizon)]
    if len(frame) == 1:  # a single row holds means, not a year
        return pd.DataFrame()
    years = plan.runs.years if frame.empty else typed["year"].to_numpy(np.intp)
    offer = in_steps(found, years)
    # A typed Wood products may already hold the landfill.
    offer.loc[typed.loc[typed["wood_products"].notna(), "year"].to_numpy(np.intp), "landfill"] = np.nan
    return offer[[key for key in offer if key in frame]]
