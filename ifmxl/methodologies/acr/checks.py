"""The checks of the ACR methodologies' rules against a project's figures."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ifmxl.core.problems import Check
from ifmxl.core.rounding import rate, tonnes
from ifmxl.engine.accounting import Ledger
from ifmxl.engine.burning import EMISSION_RATIO
from ifmxl.engine.checks import periods_named
from ifmxl.engine.monitoring import buffer_rates
from ifmxl.inventory.regions import Region, find_region
from ifmxl.methodologies.acr.inputs import METHANE_RATIO
from ifmxl.project.assumptions import Assumption
from ifmxl.project.figures import TYPED, Figures
from ifmxl.project.model import Project
from ifmxl.project.schema import Field
from ifmxl.project.sheets import METHANE_GWP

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


def year_t_never(baselines: int, sections: Sections) -> Iterator[Check]:
    if baselines:
        which = "The baseline never reaches" if baselines == 1 else f"{baselines:,} baselines never reach"
        message = f"{which} the long-term average, so there is no year T and all 20 years' changes count."
        yield Check("year-t-never", "warning", message, sections.baseline)


def shrunk_loss(periods: pd.DataFrame, sections: Sections) -> Iterator[Check]:
    """The equation takes the deduction off a loss too, so a worse inventory makes a reversal smaller."""
    shrunk = periods[(tonnes(periods["result"]) < 0) & (periods["deduction"] > 0) & (periods["deduction"] < 1)]
    if len(shrunk):
        counted, in_full = -shrunk["result"].sum(), -(shrunk["result"] / (1 - shrunk["deduction"])).sum()
        message = (
            f"The uncertainty deduction also shrinks the loss in {periods_named(shrunk.index)}, from {in_full:,.0f} "
            f"to {counted:,.0f} tCO2e, as the equation prints. Ask the verifier whether it must count in full."
        )
        yield Check("deduction-shrinks-loss", "warning", message, sections.credits)


def termination(periods: pd.DataFrame, below_baseline: np.ndarray, sections: Sections) -> Iterator[Check]:
    """A reversal that takes stocks below the baseline's ends the project."""
    ending = periods.index[(tonnes(periods["reversal"]) > 0) & below_baseline]
    if len(ending):
        message = f"The reversal in period {ending[0]} takes stocks below the baseline's, which terminates the project."
        later = periods.index[periods.index > ending[0]]
        if len(later):
            message += f" Remove {periods_named(later)}: nothing after it can be credited."
        yield Check("terminated", "block" if len(later) else "warning", message, sections.credits)


def dead_wood_fall(project: Project, dead_by_year: np.ndarray, sections: Sections) -> Iterator[Check]:
    """`dead_by_year` has a row a baseline."""
    modelled = project.setting("dead_wood_modelled")
    if modelled != "yes" and (tonnes(dead_by_year.min(axis=1) - dead_by_year[:, 0] / 2) < 0).any():
        message = "The baseline's dead wood falls by more than half, which needs a model that predicts dead wood."
        if modelled is None:
            message += " Say whether it does in the setting 'Dead wood modelled'."
        yield Check("dead-wood-fall", "block" if modelled else "warning", message, sections.dead_wood)


def typed_rates(project: Project, figures: Figures, sections: Sections) -> Iterator[Check]:
    """Rates that the text accepts only with evidence."""
    if any((frame["slash_burned"] > 0).any() for frame in figures.frames.values()):
        yield from _own_factor(project, METHANE_RATIO, EMISSION_RATIO.value, "local data on combustion", sections)
        yield from _own_factor(project, METHANE_GWP, 21, "the ACR Standard that applies", sections)
    monitoring, origins = figures.monitoring, figures.origins["Monitoring"]
    if (buffer_rates(project, monitoring) == 0).any():
        message = "The buffer is 0, which the text allows only with insurance or another product that ACR approved."
        yield Check("no-buffer", "warning", message, sections.credits)
    for pool in ("live", "dead"):
        key = f"{pool}_uncertainty"
        if ((origins[key] == TYPED) & (monitoring[key] == 0) & (monitoring[pool] > 0)).any():
            message = (
                f"{pool.title()} uncertainty is typed as 0. The text allows that only for an indisputably "
                "conservative estimate from the literature, never for a sample."
            )
            yield Check("zero-uncertainty", "warning", message, sections.uncertainty)


def _own_factor(project: Project, setting: Field, printed: float, evidence: str, sections: Sections) -> Iterator[Check]:
    typed = project.setting(setting.key)
    if project.typed(setting.key) and typed != printed:
        yield Assumption(
            "methane-factor",
            "warning",
            f"'{setting.name}' is {typed:g}, not the text's {printed:g}. Show the verifier {evidence}.",
            sections.baseline,
            what=f"{setting.name}: {typed:g}",
            otherwise=f"with {printed:g}",
            other_project=lambda: project.with_setting(setting.key, printed),
        )


def known_region(project: Project) -> Region | None:
    try:
        return find_region(project.setting("region") or "")
    except ValueError:  # whatever needs the region reports that
        return None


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
