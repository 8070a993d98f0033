"""What the scheduled runs can put in the blanks of Baseline and Projection."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ifmxl.baseline.plan import Plan, can_schedule, plan_from
from ifmxl.baseline.sheets import BASELINE, PROJECT
from ifmxl.baseline.totals import Totals, in_steps, totals
from ifmxl.figures import Figures, Source, groups
from ifmxl.problems import Check
from ifmxl.project.model import Project
from ifmxl.wood.findings import storage_checks

SHEETS = {BASELINE: "Baseline", PROJECT: "Projection"}  # that each scenario fills


@dataclass(frozen=True, eq=False)
class Details:
    plan: Plan
    totals: Mapping[str, Totals]  # by scenario


def derive(project: Project, figures: Figures) -> Source:
    typed = figures.baseline
    with_baseline = can_schedule(project) or typed.empty or bool(typed["live"].isna().any())
    if not with_baseline and not project.has("Schedule"):
        message = "Prescriptions is not used: Baseline is typed, and there are no Prices and no Schedule."
        return Source(offers={}, checks=(Check("schedule-unused", "note", message),))
    plan = plan_from(project, figures, with_baseline)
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
        checks=(*plan.checks, *storage_checks(project, storages)),
        factors=(*rates, *(factor for storage in storages for factor in storage.factors)),
    )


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
