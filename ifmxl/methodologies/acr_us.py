"""ACR Improved Forest Management on non-federal U.S. forestlands, version 1.3."""

from dataclasses import replace
from datetime import date

from ifmxl.baseline import rules as schedule
from ifmxl.figures import Figures
from ifmxl.inventory import rules as inventory
from ifmxl.methodologies import acr_inputs, acr_ledger, uncertainty
from ifmxl.methodologies.acr_baseline import CREDITING_YEARS, Averaging
from ifmxl.methodologies.acr_checks import Sections, stock_change_checks
from ifmxl.methodologies.acr_leakage import IFM_TIERS, tier_factors
from ifmxl.methodologies.base import Ledger, Methodology, Question
from ifmxl.problems import Check
from ifmxl.project.model import Project
from ifmxl.project.schema import reading
from ifmxl.wood import rules as wood

EARLIEST_START = date(1997, 11, 1)

READINGS = (
    reading(
        "Baseline average",
        "Eq. 5 divides the 21 stocks of years 0-20 by 20; ACR's later texts divide by 21.",
        "as printed",
        "21-year mean",
    ),
    reading(
        "Year T change",
        "Eq. 7 gives year T no change; ACR Canada 1.0 steps the baseline to its average in that year.",
        "as printed",
        "step to average",
    ),
    reading(
        "Uncertainty pooling",
        "Eq. 10, 18 and 19 are reconstructed as a root-sum of squares; ACR's later texts use a weighted mean.",
        "root-sum",
        "weighted",
    ),
)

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

CHECKLIST = (
    Question("land", "A2, B1", "The land is non-federal U.S. forestland that can legally be harvested."),
    Question("title", "A2, B1", "Title to the land or timber, and to the offsets, is documented from the start date."),
    Question(
        "certification",
        "A2",
        "Land with commercial harvests is certified (FSC, SFI, ATFS) or, if public, under a sanctioned plan.",
    ),
    Question("native-species", "A2", "No non-native species are used where native stands were converted after 1997."),
    Question("wetlands", "A2", "No wetland is drained or flooded."),
    Question("boundary", "B2", "Each area is identified and mapped."),
    Question("start-date", "B3", "If the plan came over a year after the start, mitigation was shown to be a motive."),
    Question("regulatory-surplus", "B4", "The project goes beyond what the law requires."),
    Question("common-practice", "B4", "The project goes beyond the practice of similar owners in the region."),
    Question("financial-barrier", "B4", "The project faces a financial barrier."),
    Question("permanence", "B5", "The 40-year term is committed to, and the buffer comes from ACR's risk tool."),
    Question("baseline", "C1", "The baseline is the legal, plausible harvest schedule of greatest NPV over 100 years."),
    Question("model", "C3, 3.1", "The growth model is peer reviewed and calibrated for the region."),
    Question("procedures", "D2, F1", "Inventory and quality-control procedures are written down and followed."),
    Question("activity-shifting", "D6", "Harvests have not shifted to the owners' other lands."),
)


AS_PRINTED = acr_ledger.Rules(
    Averaging(divisor=20, adds_wood=True, year_t_change="none"),
    pool=uncertainty.root_sum,
    deduct=uncertainty.whole_deduction,
    factors=(uncertainty.precision_factor("ACR US 1.3, section F3"), *tier_factors(IFM_TIERS, "ACR US 1.3, Eq. 15-17")),
)


def ledger(project: Project, figures: Figures) -> Ledger:
    averaging, pool = AS_PRINTED.averaging, AS_PRINTED.pool
    if project.setting("baseline_average") == "21-year mean":
        averaging = replace(averaging, divisor=21)
    if project.setting("year_t_change") == "step to average":
        averaging = replace(averaging, year_t_change="to average")
    if project.setting("uncertainty_pooling") == "weighted":
        pool = uncertainty.weighted
    return acr_ledger.ledger(project, figures, replace(AS_PRINTED, averaging=averaging, pool=pool))


def checks(project: Project, figures: Figures, ledger: Ledger) -> list[Check]:
    found = stock_change_checks(project, figures, ledger, SECTIONS)
    if project.setting("start_date") < EARLIEST_START:
        found.append(Check("start-date", "block", f"The start date is before {EARLIEST_START}.", "Section B3"))
    return found


METHODOLOGY = Methodology(
    id="ACR-US-1.3",
    title="ACR Improved Forest Management on non-federal U.S. forestlands, version 1.3",
    registry="American Carbon Registry",
    credit="ERT",
    co2_per_carbon=acr_inputs.CO2_PER_CARBON,
    units="US",
    baseline_years=CREDITING_YEARS,
    projection_years=CREDITING_YEARS,
    crediting_years=CREDITING_YEARS,
    inputs=acr_inputs.stock_change_inputs(*READINGS),
    inventory=inventory.ACR_US,
    wood=wood.ACR_US,
    schedule=schedule.ACR_US,
    problems=acr_inputs.buffer_problems,
    ledger=ledger,
    checks=checks,
    checklist=CHECKLIST,
    equations=AS_PRINTED.equations,
    corrections=(
        *acr_inputs.SHARED_CORRECTIONS,
        "The text gives no equation for year T; ACR Canada 1.0's Eq. 6-7 are used.",
    ),
    reconstructed=("Eq. 10, 18 and 19 (uncertainty)",),
)
