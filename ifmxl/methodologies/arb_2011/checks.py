"""The rules of ARB 2011 that figures can settle, period by period."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ifmxl.core.problems import Check, some_of
from ifmxl.core.rounding import rate, tonnes
from ifmxl.engine.accounting import Ledger
from ifmxl.engine.checks import periods_named, verification_gaps
from ifmxl.methodologies.arb_2011.baseline_checks import baseline_checks
from ifmxl.methodologies.arb_2011.harvest_checks import harvest_checks, monitoring_cell
from ifmxl.methodologies.arb_2011.inputs import RISKS
from ifmxl.methodologies.arb_2011.ledger import Steps
from ifmxl.methodologies.arb_2011.minimum_checks import minimum_checks
from ifmxl.methodologies.arb_2011.risk import buffer_is_typed
from ifmxl.methodologies.arb_2011.stock_checks import below_baseline, live_stocks_fall
from ifmxl.project.figures import NOWHERE, TYPED, Figures
from ifmxl.project.model import Project

FULL_VERIFICATION_YEARS = 6
FILED_RATE_ROUNDING = 0.0005  # reports give rates to a tenth of a percent
REGULATION = "Cap-and-Trade Regulation, to be confirmed"


def checks(project: Project, figures: Figures, ledger: Ledger[Steps]) -> list[Check]:
    periods, steps = ledger.periods, ledger.steps
    return [
        *baseline_checks(project, figures, steps.baseline),
        *(minimum_checks(project, figures, steps) if project.setting("land") == "private" else ()),
        *_standing_dead(figures),
        *_area(steps),
        *_deductions(project, periods, steps),
        *_typed_deductions(project, figures, steps),
        *_stale_deductions(figures, steps),
        *_higher_deductions(periods),
        *_deductions_that_add(periods),
        *harvest_checks(project, figures, periods, steps.baseline),
        *below_baseline(periods),
        *live_stocks_fall(figures, periods),
        *_risk_rating(project, steps),
        *verification_gaps(project, figures, FULL_VERIFICATION_YEARS, REGULATION),
    ]


def _standing_dead(figures: Figures) -> Iterator[Check]:
    if all((origins["dead"] == NOWHERE).all() for origins in figures.origins.values()):
        message = (
            "Standing dead trees are a required pool, but Dead is blank. Type their stocks, or 0 if there are none."
        )
        yield Check("standing-dead", "warning", message, "Table A.1")


def _area(steps: Steps) -> Iterator[Check]:
    if np.isnan(steps.minimum.acres):
        message = "ARB asks for figures an acre. Type the setting 'Project area' to have them in the workbook."
        yield Check("area-missing", "note", message, "Table A.3, section B.3")


def _deductions(project: Project, periods: pd.DataFrame, steps: Steps) -> Iterator[Check]:
    rows = steps.deductions
    if len(lacking := periods.index[rows["in_force"].iloc[1:].isna()]):
        message = (
            f"No confidence deduction is taken in {periods_named(lacking)}. Type 'Sampling error' or "
            f"'Confidence deduction' {monitoring_cell(project, 'sampling_error', lacking[0])}, or add the inventory."
        )
        yield Check("missing-uncertainty", "block", message, "Section A.4")
    if len(forfeit := periods.index[periods["deduction"] == 1]):
        message = f"The confidence deduction is 100% in {periods_named(forfeit)}. Add plots to get under a 20% error."
        yield Check("deduction-total", "warning", message, "Table A.4")


def _typed_deductions(project: Project, figures: Figures, steps: Steps) -> Iterator[Check]:
    rows = steps.deductions
    # A deduction stays as it is between verifications, and a derived error may not be the verified one.
    unchanged = rows["given"] == rows["in_force"].shift()
    too_low = (rows["given"] < rows["by_table"]) & (figures.origins["Monitoring"]["sampling_error"] == TYPED)
    for record in rows.index[rate((rows["given"] - rows["by_table"]).abs()) > FILED_RATE_ROUNDING]:
        cell = monitoring_cell(project, "confidence_deduction", record)
        message = (
            f"The confidence deduction of {rows['given'][record]:.1%} {cell} is used, but that row's sampling error "
            f"of {figures.monitoring['sampling_error'][record]:.2%} gives {rows['by_table'][record]:.1%}. "
            "Correct or clear one of the two."
        )
        against_table = too_low[record] and not unchanged[record]
        yield Check("deduction-differs", "block" if against_table else "warning", message, "Table A.4")


def _stale_deductions(figures: Figures, steps: Steps) -> Iterator[Check]:
    """Period 1 is verified on the starting inventory, so it may keep that row's deduction."""
    rows = steps.deductions
    stale = (figures.monitoring["verification"] == "full") & rows["given"].isna() & rows["in_force"].notna()
    if len(numbers := rows.index[stale & (rows.index > 1)]):
        message = (
            f"An earlier confidence deduction is kept in {periods_named(numbers)}, despite a full verification. "
            "It must be updated then: type that period's 'Sampling error', even if it is the same."
        )
        yield Check("deduction-not-updated", "warning", message, "Section A.4")


def _higher_deductions(periods: pd.DataFrame) -> Iterator[Check]:
    rise = periods["deduction"].diff()
    fell = (tonnes(periods["onsite"].diff()) < 0) | (tonnes(periods["result"]) < 0)
    for number in periods.index[rate(rise) > 0]:
        cost, reversal = rise[number] * periods["stock"][number], periods["reversal"][number]
        message = (
            f"The confidence deduction rises by {rise[number]:.1%} in period {number}, which costs {cost:,.0f} tCO2e."
        )
        if not fell[number - 1]:
            yield Check("deduction-rose", "note", f"{message} Growth covers it.", "Section A.4")
            continue
        message += " A fall from that cause is an intentional reversal"
        if tonnes(reversal) > 0:
            message += f": {min(cost, reversal):,.0f} tCO2e of this period's, for the owner to compensate"
        yield Check("intentional-reversal", "warning", f"{message}.", "Section A.4")


def _deductions_that_add(periods: pd.DataFrame) -> Iterator[Check]:
    """Section A.4 lets a deduction raise a period's result in two ways."""
    fall = -periods["deduction"].diff()
    for number in periods.index[rate(fall) > 0]:
        message = (
            f"The confidence deduction falls by {fall[number]:.1%} in period {number}, which adds "
            f"{fall[number] * periods['stock'][number]:,.0f} tCO2e. That needs more sampling, and its verification."
        )
        yield Check("deduction-fell", "note", message, "Section A.4")
    hidden = -periods["stock"].diff() * periods["deduction"].shift()
    if len(shrunk := periods.index[tonnes(hidden) > 0]):
        message = (
            f"Stocks fall in {periods_named(shrunk)}, and the confidence deduction makes the loss "
            f"{hidden[shrunk].sum():,.0f} tCO2e smaller than measured."
        )
        yield Check("deduction-shrinks-loss", "warning", message, "Section A.4")


def _risk_rating(project: Project, steps: Steps) -> Iterator[Check]:
    if steps.rating is None:
        return
    value, typed = steps.rating.value, project.setting("buffer")
    if typed is not None and rate(abs(typed - value)) > FILED_RATE_ROUNDING:
        message = f"The setting Buffer, {typed:.2%}, is used, but the risks typed give a rating of {value:.2%}."
        yield Check("risk-rating-differs", "warning", message, "Appendix D")
    defaults = [risk.name for risk in RISKS if not project.typed(risk.key)]
    if defaults and not buffer_is_typed(project):
        message = (
            f"Buffer is blank, so the reversal risk rating of {value:.2%} is used. It takes unverified defaults for "
            f"{some_of(defaults, len(RISKS))}: confirm them against ARB's text and type them."
        )
        yield Check("risk-defaults", "warning", message, "Appendix D")
