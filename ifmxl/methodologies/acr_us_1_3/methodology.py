"""ACR US 1.3 as a whole: its ledger, its checks and its worksheets."""

from dataclasses import replace
from datetime import date

from ifmxl.core.problems import Check
from ifmxl.engine import uncertainty
from ifmxl.engine.accounting import Accounting, Ledger
from ifmxl.engine.validation import buffer_problems
from ifmxl.methodologies.acr import ledger as acr_ledger
from ifmxl.methodologies.acr.baseline import Averaging
from ifmxl.methodologies.acr.checks import Sections, stock_change_checks
from ifmxl.methodologies.acr.leakage import IFM_TIERS, tier_factors
from ifmxl.methodologies.acr.ledger import Steps
from ifmxl.methodologies.acr_us_1_3 import worksheets
from ifmxl.methodologies.declaration import Methodology
from ifmxl.project.figures import Figures
from ifmxl.project.model import Project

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

AS_PRINTED = acr_ledger.Rules(
    Averaging(divisor=20, adds_wood=True, year_t_change="none"),
    pool=uncertainty.root_sum,
    deduct=uncertainty.whole_deduction,
    factors=(uncertainty.precision_factor("ACR US 1.3, section F3"), *tier_factors(IFM_TIERS, "ACR US 1.3, Eq. 15-17")),
)


def ledger(project: Project, figures: Figures) -> Ledger[Steps]:
    averaging, pool = AS_PRINTED.averaging, AS_PRINTED.pool
    if project.setting("baseline_average") == "21-year mean":
        averaging = replace(averaging, divisor=21)
    if project.setting("year_t_change") == "step to average":
        averaging = replace(averaging, year_t_change="to average")
    if project.setting("uncertainty_pooling") == "weighted":
        pool = uncertainty.weighted
    return acr_ledger.ledger(project, figures, replace(AS_PRINTED, averaging=averaging, pool=pool))


def checks(project: Project, figures: Figures, ledger: Ledger[Steps]) -> list[Check]:
    found = stock_change_checks(project, figures, ledger, SECTIONS)
    if project.setting("start_date") < EARLIEST_START:
        found.append(Check("start-date", "block", f"The start date is before {EARLIEST_START}.", "Section B3"))
    return found


METHODOLOGY = Methodology(
    accounting=Accounting(problems=buffer_problems, ledger=ledger, checks=checks),
    worksheets=worksheets.layouts,
    charts=worksheets.charts,
    vintage_equation="Section G, by calendar days",
    equations=AS_PRINTED.equations,
)
