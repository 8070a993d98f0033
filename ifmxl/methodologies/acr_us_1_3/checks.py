"""The checks of ACR US 1.3: those that it shares with the Canadian text, and its own."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from ifmxl.core.problems import Check
from ifmxl.core.rounding import tonnes
from ifmxl.engine.accounting import Ledger
from ifmxl.methodologies.acr.baseline import baseline, mean_stock
from ifmxl.methodologies.acr.checks import Sections, known_region
from ifmxl.methodologies.acr.leakage_checks import other_choice
from ifmxl.methodologies.acr.ledger import Steps
from ifmxl.methodologies.acr.stock_change_checks import stock_change_checks
from ifmxl.methodologies.acr_us_1_3.description import BASELINE_AVERAGE
from ifmxl.methodologies.acr_us_1_3.ledger import PRINTED_DIVISOR, rules_of
from ifmxl.project.assumptions import until_chosen
from ifmxl.project.figures import Figures
from ifmxl.project.model import Project
from ifmxl.wood.regions import CANADA

EARLIEST_START = date(1997, 11, 1)

SECTIONS = Sections(
    applicability="Section A2",
    baseline="Section C3",
    dead_wood="Section C3, 3.1",
    precision="Section D3",
    uncertainty="Sections C5, D8",
    activity_shifting="Section D6",
    leakage="Section D7",
    de_minimis="Section F2",
    verification="ACR Standard, by section B1",
    credits="Section G",
)


def checks(project: Project, figures: Figures, ledger: Ledger[Steps]) -> list[Check]:
    return [
        *stock_change_checks(project, figures, ledger, SECTIONS, pools_section="Section A3"),
        *_printed_average(project, ledger),
        *_eligibility(project),
    ]


def _printed_average(project: Project, ledger: Ledger[Steps]) -> Iterator[Check]:
    """Eq. 5 can put the average above every year's stock. A falling baseline then never stops falling."""
    years = ledger.years
    assert years is not None
    printed_mean, highest = float(mean_stock(years["stock"].to_numpy(), PRINTED_DIVISOR)), years["stock"].max()
    if tonnes(printed_mean - highest) <= 0:
        return
    averaging = rules_of(project).averaging
    printed, true = (
        baseline(years, replace(averaging, divisor=divisor)).years["change_to_date"]
        for divisor in (PRINTED_DIVISOR, 21)
    )
    if (tonnes(true - printed) > 0).any():  # else the printed average never gives more credits
        found = (
            f"Eq. 5 divides 21 stocks by 20, which puts their mean at {printed_mean:,.0f} tCO2e, above the "
            f"baseline's highest stock of {highest:,.0f}."
        )
        other = other_choice(project, BASELINE_AVERAGE)
        yield until_chosen(project, BASELINE_AVERAGE, other, id="baseline-average", found=found, section="Eq. 5")


def _eligibility(project: Project) -> Iterator[Check]:
    if project.setting("start_date") < EARLIEST_START:
        yield Check("start-date", "block", f"The start date is before {EARLIEST_START}.", "Section B3")
    if (region := known_region(project)) and region.name in CANADA:
        message = f"Region is {region.name}, but this methodology is only for land in the United States."
        yield Check("region", "warning", message, SECTIONS.applicability)
