"""The checks on market leakage under ACR US 1.3 and ACR Canada 1.0."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from ifmxl.core.problems import Check
from ifmxl.core.rounding import rate
from ifmxl.engine.accounting import Ledger
from ifmxl.engine.checks import periods_named
from ifmxl.methodologies.acr.baseline import CREDITING_YEARS
from ifmxl.methodologies.acr.inputs import LEAKAGE_MEASURE, MONITORED_LEAKAGE
from ifmxl.methodologies.acr.leakage import IFM_TIERS, market_leakage, wood_products_fall
from ifmxl.methodologies.acr.ledger import Steps
from ifmxl.project.assumptions import Assumption, until_chosen
from ifmxl.project.model import Project
from ifmxl.project.schema import Field


def leakage_checks(project: Project, ledger: Ledger[Steps], section: str) -> Iterator[Check]:
    steps, credited = ledger.steps, ledger.periods[ledger.periods["credited_days"] > 0]
    if project.typed("leakage"):
        yield from _typed_rate(project, credited, steps, section)
        return
    if steps.projection is None:
        message = f"With no Projection and no Leakage setting, the top leakage rate of {steps.leakage:.0%} is used."
        yield Check("leakage-assumed", "warning", message, section)
        return
    yield from _measure(project, steps, section)
    yield from _monitored(project, credited, steps, steps.projection, section)


def other_choice(project: Project, reading: Field) -> str:
    """Of a reading with two choices, the one that is not in force."""
    return next(choice for choice in reading.choices if choice != project.setting(reading.key))


def _rate_for(fall: float) -> float:
    return float(market_leakage(fall, IFM_TIERS))


def _typed_rate(project: Project, periods: pd.DataFrame, steps: Steps, section: str) -> Iterator[Check]:
    """The text allows a rate of the project's own only where leakage was accounted for directly."""
    default = _rate_for(steps.fall)
    monitored = float(periods["monitored_leakage"].iloc[-1]) if len(periods) else 0.0
    if steps.projection is None and len(periods) and steps.baseline["wood"] > 0:
        default = monitored  # it is all that there is to go on
    higher = max(default, monitored)
    if rate(higher - steps.leakage) > 0:
        basis = "the wood products monitored so far point to" if monitored == higher else "the text's default is"
        message = (
            f"Leakage is typed as {steps.leakage:.1%}, but {basis} {higher:.0%}. "
            "A lower rate needs a regional study of market leakage that the verifier accepts."
        )
        yield Assumption(
            "leakage-monitored" if monitored == higher else "leakage-typed",
            "warning",
            message,
            section,
            what=f"Leakage typed as {steps.leakage:.1%}",
            otherwise=f"at {higher:.0%}",
            other_project=lambda: project.with_setting("leakage", higher),
        )


def _measure(project: Project, steps: Steps, section: str) -> Iterator[Check]:
    if np.isnan(steps.produced_fall):
        if project.setting(LEAKAGE_MEASURE.key) == "produced":
            message = (
                "'Leakage measure' is 'produced', but Baseline and Projection do not both have Harvested. "
                "The carbon stored was used. Fill Harvested on both."
            )
            yield Check("leakage-measure", "warning", message, section)
        return
    stored, produced = _rate_for(steps.stored_fall), _rate_for(steps.produced_fall)
    if stored != produced:
        found = (
            f"The project lowers the wood produced by {steps.produced_fall:.1%}, for leakage of {produced:.0%}, "
            f"but the carbon stored in it by {steps.stored_fall:.1%}, for {stored:.0%}."
        )
        other = other_choice(project, LEAKAGE_MEASURE)
        yield until_chosen(project, LEAKAGE_MEASURE, other, id="leakage-measure", found=found, section=section)


def _monitored(
    project: Project, periods: pd.DataFrame, steps: Steps, projection: pd.DataFrame, section: str
) -> Iterator[Check]:
    """The rate is for the whole crediting period, so harvests that are only late may yet be made up."""
    if periods.empty:
        return
    last = periods.iloc[-1]
    forecast = projection["wood"].cumsum()
    to_come = forecast.iloc[-1] - np.interp(last["credited_years"], np.arange(CREDITING_YEARS + 1), forecast)
    outlook = float(wood_products_fall(last["wood_to_date"] + to_come, steps.baseline["wood"] * CREDITING_YEARS))
    out_of_reach = _rate_for(outlook) > steps.leakage
    verdict = f"Even with all that Projection has left, they end {outlook:.1%} below the baseline's."
    higher = periods[periods["monitored_leakage"] > steps.leakage]
    if higher.empty:
        if out_of_reach:
            message = (
                f"The wood products monitored so far are behind the forecast. {verdict} "
                f"That means leakage of {_rate_for(outlook):.0%}, not {steps.leakage:.0%}: update Projection."
            )
            yield Check("leakage-monitored", "warning", message, section)
        return
    found = (
        f"The wood products monitored up to {periods_named(higher.index)} point to leakage of "
        f"{higher['monitored_leakage'].max():.0%}, above the forecast's {steps.leakage:.0%}."
    )
    other = other_choice(project, MONITORED_LEAKAGE)
    found += f" {verdict}" if out_of_reach else " The harvests forecast for the years left could still make that up."
    check = until_chosen(project, MONITORED_LEAKAGE, other, id="leakage-monitored", found=found, section=section)
    if not out_of_reach and not project.typed(MONITORED_LEAKAGE.key):
        check = replace(check, level="warning", message=found)
    yield check
    yield from _earlier_periods(periods, min(last["leakage"], _rate_for(outlook)), section)


def _earlier_periods(periods: pd.DataFrame, final: float, section: str) -> Iterator[Check]:
    """A higher rate holds from the period that shows it. The credits of those before it are left as issued."""
    if len(earlier := periods[(periods["leakage"] < final) & (periods["total"] > 0)]):
        too_many = (earlier["total"] * (1 - (1 - final) / (1 - earlier["leakage"]))).sum()
        message = (
            f"Leakage is set for the whole crediting period, but {periods_named(earlier.index)} took less than "
            f"{final:.0%}, which gave {too_many:,.0f} more ERTs. Ask ACR whether they must be made good."
        )
        yield Check("leakage-earlier-periods", "warning", message, section)
