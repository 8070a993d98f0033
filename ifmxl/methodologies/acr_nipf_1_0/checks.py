"""The rules of ACR NIPF 1.0 that figures can settle."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ifmxl.core import calendar
from ifmxl.core.problems import Check, some_of
from ifmxl.core.rounding import rate, tonnes
from ifmxl.engine.accounting import Ledger
from ifmxl.engine.checks import missing_uncertainty, periods_named, verification_gaps
from ifmxl.methodologies.acr import checks as acr_checks
from ifmxl.methodologies.acr.baseline import NEVER, by_year
from ifmxl.methodologies.acr_nipf_1_0.inputs import CLEARING, OUT_OF_COMPLIANCE
from ifmxl.methodologies.acr_nipf_1_0.ledger import Steps
from ifmxl.project.figures import Figures
from ifmxl.project.model import Project

SITE_ACRES = (40, 5_000)
ENROLMENT_YEARS = 5
CLEARING_SHARE, CLEARING_ACRES = 0.02, 5
MOST_DEDUCTION = 0.10

SECTIONS = acr_checks.Sections(
    applicability="Section 1.2",
    baseline="Section 4.2",
    dead_wood="Section 4.2.1",
    precision="Sections 5.3, 6.4",
    uncertainty="Sections 4.3, 5.8",
    activity_shifting="Section 5.6.1",
    leakage="Section 5.7.1",
    de_minimis="Section 6.2",
    verification="Section 6.3.2",
    credits="Section 7",
)


def checks(project: Project, figures: Figures, ledger: Ledger[Steps]) -> list[Check]:
    steps = ledger.steps
    crediting, periods = steps.crediting, ledger.periods
    return [
        *missing_uncertainty(project, figures, SECTIONS.uncertainty),
        *_deduction_limit(steps),
        *acr_checks.year_t_never(int((crediting.summary["year_t"] == NEVER).sum()), SECTIONS),
        *acr_checks.monitored_leakage(periods, SECTIONS),
        *acr_checks.termination(periods, _below_average(steps, periods), SECTIONS),
        *acr_checks.dead_wood_fall(project, by_year(crediting.baseline, "dead"), SECTIONS),
        *acr_checks.de_minimis(project, ledger, SECTIONS),
        *acr_checks.activity_shifting(crediting.summary["fall"].max(), SECTIONS),
        *verification_gaps(project, figures, acr_checks.FULL_VERIFICATION_YEARS, SECTIONS.verification),
        *_first_verification(figures, periods),
        *_harvests(steps, periods),
        *(_sites(project, steps) if project.has("Sites") else _one_property(project)),
        *_events(steps, periods),
    ]


def _deduction_limit(steps: Steps) -> Iterator[Check]:
    worst = by_year(steps.crediting.projection, "deduction")[:, 1:].max(axis=1)
    if (over := rate(worst) > MOST_DEDUCTION).any():
        named = some_of(steps.crediting.summary["label"][over])
        whose = f" of {named}" if named else ""
        message = (
            f"The uncertainty deduction{whose} reaches {worst.max():.1%}. "
            "Above 10% the stocks cannot be verified: add plots or strata."
        )
        yield Check("deduction-too-high", "block", message, SECTIONS.precision)


def _below_average(steps: Steps, periods: pd.DataFrame) -> np.ndarray:
    """For each period, whether stocks have fallen below the active sites' long-term average after being above it."""
    summary, sites = steps.crediting.summary, steps.sites
    average = (sites["share"] * summary["average"].to_numpy()[sites["group"]]).to_numpy() @ steps.by_site["standing"]
    gap = tonnes(periods["stock"] - average)
    began_above = tonnes(summary["first_stock"].sum() - summary["average"].sum()) >= 0
    return np.asarray((gap < 0) & (began_above | np.maximum.accumulate(gap > 0)))


def _first_verification(figures: Figures, periods: pd.DataFrame) -> Iterator[Check]:
    monitoring = figures.monitoring
    if len(periods) and (monitoring["verification"][monitoring["date"] == periods["end"].iloc[0]] == "desk").any():
        message = "Period 1 is marked as a desk review, but the first verification must be a full one."
        yield Check("first-verification", "block", message, "Section 6.3.2.1")


def _harvests(steps: Steps, periods: pd.DataFrame) -> Iterator[Check]:
    if (steps.crediting.projection[["wood", "slash"]] > 0).any(axis=None):
        message = "Projection has wood products or slash, but harvest is not permitted: only its stocks were counted."
        yield Check("projected-harvest", "warning", message, "Section 5.5.1")
    if len(cut := periods.index[periods["wood"] > 0]):
        message = (
            f"Wood products in {periods_named(cut)} must come from salvage or pest control under a forester's plan."
        )
        yield Check("monitored-harvest", "warning", message, "Section 5.5.1")
    if len(short := periods.index[tonnes(periods["shortfall"]) > 0]):
        message = f"Stocks fall short of the projection in {periods_named(short)}; the gap is deducted until it closes."
        yield Check("shortfall", "note", message, "Section 7")


def _one_property(project: Project) -> Iterator[Check]:
    if project.has("Strata"):
        acres = round(float(project["Strata"].values("area", "acres").sum()), 6)
        if acres < SITE_ACRES[0]:
            message = f"The strata come to {acres:,.1f} acres; a site needs at least 40."
            yield Check("site-area", "block", message, SECTIONS.applicability)
        elif acres > SITE_ACRES[1]:
            message = f"The strata come to {acres:,.0f} acres, more than one site may have (5,000). List the Sites."
            yield Check("site-area", "warning", message, SECTIONS.applicability)


def _sites(project: Project, steps: Steps) -> Iterator[Check]:
    sites, events = steps.sites, steps.events
    acres = sites["acres"].round(6)
    if len(outside := sites["site"][(acres < SITE_ACRES[0]) | (acres > SITE_ACRES[1])]):
        yield Check(
            "site-area",
            "block",
            f"Sites must have 40 to 5,000 forested acres, unlike {some_of(outside)}.",
            SECTIONS.applicability,
        )
    deadline = calendar.anniversary(project.setting("start_date"), ENROLMENT_YEARS)
    enrolled = np.fmax(sites["first_day"].to_numpy(), project["Sites"].values("enrolment_date")[sites["record"]])
    if len(late := sites["site"][enrolled > deadline]):
        message = f"Sites must begin and be enrolled within 5 years, by {deadline}, unlike {some_of(late)}."
        yield Check("late-enrolment", "block", message, "Sections 1.3, 2.2.1")
    cleared = events[events["event"] == CLEARING].groupby("site")["acres"].sum().reindex(sites.index, fill_value=0)
    allowed = np.minimum(CLEARING_SHARE * sites["acres"], CLEARING_ACRES)
    if len(over := sites["site"][(cleared - allowed).round(6) > 0]):
        message = f"Clearings take more than 2% of the site, or 5 acres, on {some_of(over)}."
        yield Check("clearing-limit", "block", message, "Section 5.5.1")


def _events(steps: Steps, periods: pd.DataFrame) -> Iterator[Check]:
    events = steps.events.assign(name=steps.sites["site"].to_numpy()[steps.events["site"]])
    counted = events["date"] <= periods["end"].max()
    if len(ended := events["name"][counted & events["terminates"]]):
        message = (
            f"Terminated, with all their stocks deducted: {some_of(ended)}. Leave them out of later Monitoring stocks."
        )
        yield Check("site-terminated", "warning", message, "Section 5.5.1")
    if len(lapsed := events["name"][counted & (events["event"] == OUT_OF_COMPLIANCE)].unique()):
        yield Check(
            "out-of-compliance", "note", f"No credits for days out of compliance: {some_of(lapsed)}.", "Section 5.2"
        )
    if waiting := int((~counted).sum()):
        yield Check(
            "events-ahead", "note", f"Site events after the last reporting period are not counted yet: {waiting:,}."
        )
