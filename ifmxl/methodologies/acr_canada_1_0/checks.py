"""The checks of ACR Canada 1.0: those that it shares with the US text, and section 3.1's tests of the baseline."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ifmxl.baseline.sheets import MILL_CAPACITY as MILL_CONSTRAINT
from ifmxl.core.limits import FIRST_CALENDAR_YEAR
from ifmxl.core.problems import Check, Level
from ifmxl.core.rounding import tonnes
from ifmxl.engine.accounting import Ledger
from ifmxl.methodologies.acr.baseline import CREDITING_YEARS
from ifmxl.methodologies.acr.checks import Sections, known_region
from ifmxl.methodologies.acr.ledger import Steps
from ifmxl.methodologies.acr.stock_change_checks import answer, stock_change_checks
from ifmxl.methodologies.acr_canada_1_0.description import MILL_CAPACITY
from ifmxl.project.figures import Figures
from ifmxl.project.model import Project
from ifmxl.wood.series import Details

SECTIONS = Sections(
    applicability="Section 1.2",
    baseline="Section 3.3",
    dead_wood="Section 3.3.1",
    precision="Section 4.3",
    uncertainty="Sections 3.5, 4.8",
    activity_shifting="Section 4.6",
    leakage="Section 4.7",
    de_minimis="Section 6.2",
    verification="ACR Standard, by section 2.1",
    credits="Section 7",
)
BASELINE_TESTS = "Section 3.1"


def checks(project: Project, figures: Figures, ledger: Ledger[Steps]) -> list[Check]:
    return [
        *stock_change_checks(project, figures, ledger, SECTIONS, pools_section="Section 1.3"),
        *_mill_capacity(project, figures),
        *_working_forest(project),
        *_region(project),
    ]


def _mill_capacity(project: Project, figures: Figures) -> Iterator[Check]:
    """The baseline may not cut more than the region's mills can take, in any year of the crediting period."""
    capacity_m3 = project.setting(MILL_CAPACITY.key)
    if (figures.origins["Baseline"]["live"] == "schedule").any():
        if not _constrained_years(project).all():
            message = (
                "The scheduled baseline has no mill capacity for some or all of the 20 years, so it may cut more than "
                "the region's mills can take. Add a 'mill capacity' row to Constraints."
            )
            yield Check("mill-capacity", "warning", message, BASELINE_TESTS)
        return
    peak_m3, is_complete = _peak_volume(figures)
    if capacity_m3 is None:
        if not answer(project, "mill-capacity"):
            message = (
                "The baseline's harvest has not been tested against the region's mills. "
                f"Type the setting '{MILL_CAPACITY.name}', or answer the Checklist item 'mill-capacity'."
            )
            yield Check("mill-capacity", "warning", message, BASELINE_TESTS)
    elif tonnes(peak_m3 - capacity_m3) > 0:
        message = (
            f"The baseline cuts up to {peak_m3:,.0f} m3 a year, but the mills take {capacity_m3:,.0f}. "
            "Spread its harvests over more years."
        )
        yield Check("mill-capacity", "block", message, BASELINE_TESTS)
    elif not is_complete:
        message = f"'{MILL_CAPACITY.name}' can be tested only if Harvests lists all the baseline's cuts as volumes."
        yield Check("mill-capacity", "warning", message, BASELINE_TESTS)


def _constrained_years(project: Project) -> np.ndarray:
    """For years 0-19: does a mill capacity of Constraints hold?"""
    rows = project["Constraints"].frame
    limits = rows.loc[rows["constraint"] == MILL_CONSTRAINT, ["from_year", "to_year"]]
    limits = limits.mask(limits >= FIRST_CALENDAR_YEAR, limits - project.setting("start_date").year)
    first, last = limits["from_year"].fillna(0).to_numpy(), limits["to_year"].fillna(np.inf).to_numpy()
    years = np.arange(CREDITING_YEARS)[:, None]
    return np.asarray(((years >= first) & (years <= last)).any(axis=1))


def _peak_volume(figures: Figures) -> tuple[float, bool]:
    """The most m3 a year in any step of the baseline, from Harvests, and whether every cut there has a volume."""
    details = figures.details(Details)
    series = next((each for each in details.series if each.sheet == "Baseline"), None) if details else None
    if series is None:
        return 0.0, False
    years = figures.baseline["year"].to_numpy()
    harvests = series.harvests[series.harvests["place"].between(0, len(years) - 1)]
    step = np.maximum(harvests["place"].to_numpy(), 1)  # a cut in year 0 joins the first step
    counted = years[step - 1] < CREDITING_YEARS
    yearly_m3 = pd.Series(harvests["volume"].to_numpy() / (years[step] - years[step - 1]))[counted]
    return float(max(yearly_m3.groupby(step[counted]).sum(), default=0.0)), bool(yearly_m3.notna().all())


def _working_forest(project: Project) -> Iterator[Check]:
    owners = {project.setting("ownership"), *project["Owners"].frame["ownership"]}
    if "NGO" in owners and answer(project, "working-forest") != "yes":
        message = (
            "An NGO whose mission includes conservation must show that its land is a working forest, and the baseline "
            "must meet its documented objectives. Answer the Checklist item 'working-forest'."
        )
        level: Level = "note" if answer(project, "working-forest") else "warning"
        yield Check("working-forest", level, message, BASELINE_TESTS)


def _region(project: Project) -> Iterator[Check]:
    if (region := known_region(project)) and region.state:
        message = f"Region is {region.name}, but this methodology is only for land in Canada."
        yield Check("region", "warning", message, SECTIONS.applicability)
