"""The checks of the ACR methodologies' rules against a project's figures."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ifmxl.core.problems import Check
from ifmxl.core.rounding import rate, tonnes
from ifmxl.engine.accounting import Ledger
from ifmxl.engine.checks import missing_uncertainty, periods_named, verification_gaps
from ifmxl.engine.uncertainty import PRECISION_TARGET
from ifmxl.methodologies.acr.baseline import CREDITING_YEARS, NEVER
from ifmxl.methodologies.acr.ledger import Steps
from ifmxl.project.figures import Figures
from ifmxl.project.model import Project

DE_MINIMIS = 0.03
ACTIVITY_SHIFTING_FALL = 0.05
FULL_VERIFICATION_YEARS = 5


@dataclass(frozen=True)
class Sections:
    """Where one text states each rule."""

    applicability: str
    baseline: str
    dead_wood: str
    precision: str
    uncertainty: str
    activity_shifting: str
    leakage: str
    de_minimis: str
    verification: str
    credits: str


def stock_change_checks(project: Project, figures: Figures, ledger: Ledger[Steps], sections: Sections) -> list[Check]:
    """All the checks of ACR US 1.3 and ACR Canada 1.0."""
    years, steps, periods = ledger.years, ledger.steps, ledger.periods
    assert years is not None
    ending_year = periods["project_year"].to_numpy()
    before_t = (ending_year < steps.baseline["year_t"]) | (steps.baseline["year_t"] == NEVER)
    floor = np.where(before_t, years["stock"].to_numpy()[ending_year], steps.baseline["mean_stock"])
    return [
        *missing_uncertainty(project, figures, sections.uncertainty),
        *year_t_never(int(steps.baseline["year_t"] == NEVER), sections),
        *_assumed_leakage(project, steps.fall, steps.leakage, sections),
        *monitored_leakage(periods, sections),
        *_precision(project, periods, sections),
        *termination(periods, (tonnes(periods["stock"] - floor) < 0), sections),
        *_ends_above_baseline(ledger, sections),
        *dead_wood_fall(project, years["dead"].to_numpy()[None, :], sections),
        *de_minimis(project, ledger, sections),
        *activity_shifting(steps.fall, sections),
        *verification_gaps(project, figures, FULL_VERIFICATION_YEARS, sections.verification),
    ]


def year_t_never(baselines: int, sections: Sections) -> Iterator[Check]:
    if baselines:
        which = "The baseline never reaches" if baselines == 1 else f"{baselines:,} baselines never reach"
        message = f"{which} the long-term average, so there is no year T and all 20 years' changes count."
        yield Check("year-t-never", "warning", message, sections.baseline)


def _assumed_leakage(project: Project, fall: float, leakage: float, sections: Sections) -> Iterator[Check]:
    if np.isnan(fall) and not project.typed("leakage"):
        message = f"With no Projection and no Leakage setting, the top leakage rate of {leakage:.0%} is used."
        yield Check("leakage-assumed", "warning", message, sections.leakage)


def monitored_leakage(periods: pd.DataFrame, sections: Sections) -> Iterator[Check]:
    higher = periods[rate(periods["monitored_leakage"] - periods["leakage"]) > 0]
    if len(higher):
        message = (
            f"The wood products monitored up to {periods_named(higher.index)} point to leakage of "
            f"{higher['monitored_leakage'].max():.0%}, above the {higher['leakage'].min():.0%} used."
        )
        yield Check("leakage-monitored", "warning", message, sections.leakage)


def _precision(project: Project, periods: pd.DataFrame, sections: Sections) -> Iterator[Check]:
    loose = periods["precision"][rate(periods["precision"]) > PRECISION_TARGET]
    if len(loose):
        message = (
            f"The combined stock is less precise than 10% in {periods_named(loose.index)} (up to {loose.max():.1%}), "
            "where the text asks for the interval's lower bound. "
        )
        if project.setting("imprecise_inventory") == "raise uncertainty":
            message += "The uncertainty was raised to it."
        else:
            message += "Add plots, or see the reading 'Imprecise inventory'."
        yield Check("inventory-precision", "warning", message, sections.precision)


def termination(periods: pd.DataFrame, below_baseline: np.ndarray, sections: Sections) -> Iterator[Check]:
    """A reversal that takes stocks below the baseline's ends the project."""
    ending = periods.index[(tonnes(periods["reversal"]) > 0) & below_baseline]
    if len(ending):
        message = f"The reversal in period {ending[0]} takes stocks below the baseline's, which terminates the project."
        later = periods.index[periods.index > ending[0]]
        if len(later):
            message += f" Remove {periods_named(later)}: nothing after it can be credited."
        yield Check("terminated", "block" if len(later) else "warning", message, sections.credits)


def _ends_above_baseline(ledger: Ledger[Steps], sections: Sections) -> Iterator[Check]:
    assert ledger.years is not None
    baseline = ledger.years["stock"].iloc[-1]
    final = ledger.periods[rate(ledger.periods["years_elapsed"]) == CREDITING_YEARS]
    if len(final):
        stock, which = final["stock"].iloc[0], "Monitored"
    elif ledger.ex_ante is not None:
        stock, which = ledger.ex_ante["stock"].iloc[-1], "Projected"
    else:
        message = "With no Projection, it is not checked that stocks end the 20 years above the baseline."
        yield Check("ends-above-baseline", "note", message, sections.applicability)
        return
    if tonnes(stock - baseline) <= 0:
        message = f"{which} stocks end year 20 at {stock:,.0f} tCO2e, not above the baseline's {baseline:,.0f}."
        yield Check("ends-above-baseline", "block", message, sections.applicability)


def dead_wood_fall(project: Project, dead_by_year: np.ndarray, sections: Sections) -> Iterator[Check]:
    """`dead_by_year` has a row a baseline."""
    modelled = project.setting("dead_wood_modelled")
    if modelled != "yes" and (tonnes(dead_by_year.min(axis=1) - dead_by_year[:, 0] / 2) < 0).any():
        message = "The baseline's dead wood falls by more than half, which needs a model that predicts dead wood."
        if modelled is None:
            message += " Say whether it does in the setting 'Dead wood modelled'."
        yield Check("dead-wood-fall", "block" if modelled else "warning", message, sections.dead_wood)


def de_minimis(project: Project, ledger: Ledger, sections: Sections) -> Iterator[Check]:
    if excluded := project.setting("excluded_emissions"):
        credits = (ledger.periods if ledger.ex_ante is None else ledger.ex_ante)["result"].sum()
        if tonnes(excluded - DE_MINIMIS * credits) > 0:
            message = (
                f"The {excluded:,.0f} tCO2e excluded are over 3% of the {credits:,.0f} tCO2e of reductions "
                f"{'to date' if ledger.ex_ante is None else 'forecast'}, so they must be counted."
            )
            yield Check("de-minimis", "block", message, sections.de_minimis)


def activity_shifting(fall: float, sections: Sections) -> Iterator[Check]:
    if rate(fall) > ACTIVITY_SHIFTING_FALL:
        message = (
            f"The project lowers wood products by {fall:.1%}, more than 5%: the owners must show that harvests "
            "have not shifted to their other lands (Checklist item 'activity-shifting')."
        )
        yield Check("activity-shifting", "note", message, sections.activity_shifting)
