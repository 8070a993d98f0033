"""The rules of ACR NIPF 1.0 that figures can settle."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ifmxl.core.problems import Check, some_of
from ifmxl.core.rounding import rate, tonnes
from ifmxl.engine.accounting import Ledger
from ifmxl.engine.checks import missing_uncertainty, periods_named, verification_gaps
from ifmxl.engine.uncertainty import PRECISION_TARGET, weighted
from ifmxl.methodologies.acr import checks as acr_checks
from ifmxl.methodologies.acr.baseline import NEVER, by_year
from ifmxl.methodologies.acr.baseline_wood import wood_checks
from ifmxl.methodologies.acr.leakage import NIPF_TIERS, market_leakage
from ifmxl.methodologies.acr_nipf_1_0.cutting_checks import cutting_checks
from ifmxl.methodologies.acr_nipf_1_0.ledger import Steps
from ifmxl.methodologies.acr_nipf_1_0.periods import sum_into
from ifmxl.methodologies.acr_nipf_1_0.site_checks import site_checks
from ifmxl.project.assumptions import Assumption
from ifmxl.project.figures import Figures
from ifmxl.project.model import Project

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
        *_remeasurement(steps),
        *_shrunk_losses(project, steps, periods),
        *acr_checks.typed_rates(project, figures, SECTIONS),
        *acr_checks.year_t_never(int((crediting.summary["year_t"] == NEVER).sum()), SECTIONS),
        *wood_checks(project, figures, "Section 4.2.4"),
        *_typed_leakage(project, steps),
        *acr_checks.termination(periods, _below_average(steps, periods), SECTIONS),
        *acr_checks.dead_wood_fall(project, by_year(crediting.baseline, "dead"), SECTIONS),
        *acr_checks.de_minimis(project, ledger, SECTIONS),
        *acr_checks.activity_shifting(crediting.summary["fall"].fillna(1.0).max(), SECTIONS),
        *verification_gaps(project, figures, acr_checks.FULL_VERIFICATION_YEARS, SECTIONS.verification),
        *_stock_losses(periods),
        *site_checks(project, steps, periods),
        *cutting_checks(project, figures, steps, periods),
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


def _remeasurement(steps: Steps) -> Iterator[Check]:
    """The deduction is held from validation, so a poorer later inventory would cost nothing."""
    rows, errors = steps.monitoring, ["live_uncertainty", "dead_uncertainty"]
    pools, own_errors = (rows["live"], rows["dead"]), rows[errors].fillna(0.0)
    first_errors = own_errors.groupby(rows["group"]).transform("first")
    own, held = (weighted(pools, [each[key] for key in errors]) for each in (own_errors, first_errors))
    if (wider := rate(own - np.maximum(held, PRECISION_TARGET)) > 0).any():
        message = (
            f"The inventory of {rows['date'][wider].min():%Y-%m-%d} is less precise than 10% and than the first one "
            f"(up to {own[wider].max():.1%}). The deduction stays as validated, but a verifier may ask for more plots."
        )
        yield Check("remeasurement-imprecise", "warning", message, SECTIONS.precision)


def _shrunk_losses(project: Project, steps: Steps, periods: pd.DataFrame) -> Iterator[Check]:
    """Eq. 23 takes the deduction from a loss too, so a poorer inventory has smaller losses."""
    by_site, deduction = steps.by_site, steps.by_group["deduction"]
    result = by_site["result"]
    if project.setting("uncertainty_over_time") == "year by year":
        # The period's own deduction is then not that of its prorated credits.
        result = np.minimum(result, result - by_site["prorated"])
    loss = np.maximum(-sum_into(steps.sites["group"], len(deduction), result), 0)
    hidden = np.divide(loss * deduction, 1 - deduction, out=np.zeros_like(loss), where=deduction < 1).sum(axis=0)
    if len(shrunk := periods.index[tonnes(hidden) > 0]):
        message = (
            f"The uncertainty deduction makes losses in {periods_named(shrunk)} {hidden.sum():,.0f} tCO2e smaller."
        )
        yield Check("deduction-shrinks-loss", "warning", message, "Eq. 23")


def _typed_leakage(project: Project, steps: Steps) -> Iterator[Check]:
    default = float(market_leakage(steps.crediting.summary["fall"], NIPF_TIERS).max())
    if project.typed("leakage") and rate(default - (typed := project.setting("leakage"))) > 0:
        yield Assumption(
            "leakage-typed",
            "warning",
            f"Leakage is typed as {typed:.1%}, under the text's {default:.0%}. That needs a regional study of "
            "leakage, which the verifier and ACR accept.",
            SECTIONS.leakage,
            what=f"Leakage: {typed:.1%}",
            otherwise="at the text's rate",
            other_project=lambda: project.with_setting("leakage", None),
        )


def _stock_losses(periods: pd.DataFrame) -> Iterator[Check]:
    if len(short := periods.index[tonnes(periods["shortfall"]) > 0]):
        message = f"Stocks fall short of the projection in {periods_named(short)}; the gap is deducted until it closes."
        yield Check("shortfall", "note", message, SECTIONS.credits)
    if len(fallen := periods.index[periods["fall"] > 0]):
        message = (
            f"Monitored stocks fall in {periods_named(fallen)}. Under the reading 'projection alone' the fall is a "
            "loss, and the sites that share it earn no prorated credits in that period. After a fall to below their "
            "baseline's average, they earn none again."
        )
        yield Check("stocks-fall", "warning", message, SECTIONS.credits)
