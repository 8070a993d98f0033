"""The rules of ARB 2011 that figures can settle, period by period."""

from collections.abc import Iterator

import pandas as pd

from ifmxl.core.problems import Check, some_of
from ifmxl.core.rounding import rate, tonnes
from ifmxl.engine.accounting import Ledger
from ifmxl.engine.checks import periods_named, verification_gaps
from ifmxl.methodologies.arb_2011.baseline_checks import baseline_checks
from ifmxl.methodologies.arb_2011.inputs import RISKS
from ifmxl.methodologies.arb_2011.ledger import Steps
from ifmxl.methodologies.arb_2011.risk import buffer_is_typed
from ifmxl.project.figures import NOWHERE, TYPED, Figures
from ifmxl.project.model import Project

FULL_VERIFICATION_YEARS = 6
FILED_RATE_ROUNDING = 0.0005  # reports give rates to a tenth of a percent
REGULATION = "Cap-and-Trade Regulation (not in our copy: confirm)"


def checks(project: Project, figures: Figures, ledger: Ledger[Steps]) -> list[Check]:
    periods, steps = ledger.periods, ledger.steps
    return [
        *baseline_checks(project, figures, steps.baseline, steps.minimum),
        *_standing_dead(figures),
        *_deductions(project, figures, periods, steps),
        *_higher_deductions(periods),
        *_secondary_effects(project, figures, periods, steps),
        *_harvests(periods, steps),
        *_below_baseline(periods),
        *_risk_rating(project, steps),
        *verification_gaps(project, figures, FULL_VERIFICATION_YEARS, REGULATION),
    ]


def _cell(project: Project, key: str, record: int) -> str:
    table = project["Monitoring"]
    return f"at {table.name}!{table.cell(key, record)}" if key in table.columns else f"in {table.name}"


def _standing_dead(figures: Figures) -> Iterator[Check]:
    if all((origins["dead"] == NOWHERE).all() for origins in figures.origins.values()):
        message = (
            "Standing dead trees are a required pool, but Dead is blank. Type their stocks, or 0 if there are none."
        )
        yield Check("standing-dead", "warning", message, "Table A.1")


def _deductions(project: Project, figures: Figures, periods: pd.DataFrame, steps: Steps) -> Iterator[Check]:
    rows = steps.deductions
    if len(lacking := periods.index[rows["in_force"].iloc[1:].isna()]):
        message = (
            f"No confidence deduction is taken in {periods_named(lacking)}. Type 'Sampling error' or "
            f"'Confidence deduction' {_cell(project, 'sampling_error', lacking[0])}, or add the inventory."
        )
        yield Check("missing-uncertainty", "block", message, "Section A.4")
    for record in rows.index[rate((rows["given"] - rows["by_table"]).abs()) > FILED_RATE_ROUNDING]:
        message = (
            f"The confidence deduction of {rows['given'][record]:.1%} {_cell(project, 'confidence_deduction', record)} "
            f"is used, but that row's sampling error of {figures.monitoring['sampling_error'][record]:.2%} "
            f"gives {rows['by_table'][record]:.1%}."
        )
        yield Check("deduction-differs", "warning", message, "Table A.4")
    if len(forfeit := periods.index[periods["deduction"] == 1]):
        message = f"The confidence deduction is 100% in {periods_named(forfeit)}. Add plots to get under a 20% error."
        yield Check("deduction-total", "warning", message, "Table A.4")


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


def _secondary_effects(project: Project, figures: Figures, periods: pd.DataFrame, steps: Steps) -> Iterator[Check]:
    typed = figures.origins["Monitoring"]["secondary_effects"].iloc[1:] == TYPED
    means = steps.baseline.means
    # A baseline that says it cuts nothing has no secondary effects to miss.
    no_cutting = (figures.origins["Baseline"]["harvested"] != NOWHERE).any() and means["wood_products"] == 0
    if means["harvested"] == 0 and not no_cutting and len(lacking := periods.index[~typed]):
        message = (
            f"Baseline has no Harvested, so no secondary effects are deducted in {periods_named(lacking)}. Add that "
            f"column, or type 'Secondary effects' {_cell(project, 'secondary_effects', lacking[0])} (0 if none)."
        )
        yield Check("missing-secondary-effects", "block", message, "Section 6.2.6")
    allowed = project.setting("positive_secondary_effects") == "allowed"
    if not allowed and len(adding := periods.index[typed & (periods["secondary_effects"] > 0)]):
        message = f"Secondary effects are positive in {periods_named(adding)} and add credits. A deduction is negative."
        yield Check("secondary-effects-positive", "warning", message, "Eq. 6.10")
    gap = (periods["secondary_effects"] - periods["calculated_effects"]).abs()
    if len(differing := periods.index[tonnes(gap) > 1]):
        message = (
            f"The secondary effects typed for {periods_named(differing)} are used, but differ by up to "
            f"{gap.max():,.0f} tCO2e from those that Harvested gives."
        )
        yield Check("secondary-effects-differ", "warning", message, "Eq. 6.10")


def _harvests(periods: pd.DataFrame, steps: Steps) -> Iterator[Check]:
    """Wood products are a part of what was cut. Without the baseline's Harvested, the project's is not used."""
    means = steps.baseline.means
    if means["harvested"] == 0:
        return
    excess = periods["wood_products"] + periods["landfill"] - periods["harvested"]
    places = [periods_named(over)] if len(over := periods.index[tonnes(excess) > 0]) else []
    if tonnes(means["wood_products"] + means["landfill"] - means["harvested"]) > 0:
        places.insert(0, "the baseline")
    if places:
        message = (
            f"More carbon is stored in wood products than was Harvested in {' and '.join(places)}. "
            "Harvested sets the secondary effects and the landfill rule: type all that was cut."
        )
        yield Check("wood-exceeds-harvest", "warning", message, "Sections 6.2.3, 6.2.5")


def _below_baseline(periods: pd.DataFrame) -> Iterator[Check]:
    reversed_below = (tonnes(periods["reversal"]) > 0) & (tonnes(periods["stock"] - periods["baseline_stock"]) < 0)
    if reversed_below.any():
        message = (
            f"The reversal in period {periods.index[reversed_below][0]} takes stocks below the baseline's. "
            "Ask ARB whether the project is terminated before reporting a later period."
        )
        yield Check("below-baseline", "warning", message, REGULATION)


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
