"""ACR US 1.3: its name, inputs, checklist and departures from the printed text."""

from ifmxl.methodologies.acr import inputs as acr_inputs
from ifmxl.methodologies.acr.baseline import CREDITING_YEARS
from ifmxl.methodologies.acr.term import TERM_YEARS
from ifmxl.methodologies.acr_us_1_3 import rules
from ifmxl.project.description import Description, Question
from ifmxl.project.schema import reading

BASELINE_AVERAGE = reading(
    "Baseline average",
    "Eq. 5 divides the 21 stocks of years 0-20 by 20; ACR's later texts divide by 21.",
    "as printed",
    "21-year mean",
)
READINGS = (
    BASELINE_AVERAGE,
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
    Question(
        "species-replacement",
        "A4",
        "If the baseline replaces the timber species, that was done in the region within 10 years of the start.",
    ),
    Question("model", "C3, 3.1", "The growth model is peer reviewed and calibrated for the region."),
    Question("same-equations", "C3, 3.1.1", "Baseline and project use the same equations, DBH limits and tree parts."),
    Question("harvest-records", "C3.2", "Harvest volumes come from third-party scaling reports or other documents."),
    Question("procedures", "D2, F1", "Inventory and quality-control procedures are written down and followed."),
    Question("activity-shifting", "D6", "Harvests have not shifted to the owners' other lands."),
    Question("ex-ante", "E1", "The plan has a conservative forecast of credits for the whole crediting period."),
)


DESCRIPTION = Description(
    id="ACR-US-1.3",
    title="ACR Improved Forest Management on non-federal U.S. forestlands, version 1.3",
    registry="American Carbon Registry",
    credit="ERT",
    co2_per_carbon=acr_inputs.CO2_PER_CARBON,
    units="US",
    baseline_years=CREDITING_YEARS,
    projection_years=CREDITING_YEARS,
    crediting_years=CREDITING_YEARS,
    term_years=TERM_YEARS,
    whole_credits="by period",
    inputs=acr_inputs.stock_change_inputs(*READINGS),
    inventory=rules.INVENTORY,
    wood=rules.WOOD,
    schedule=rules.SCHEDULE,
    checklist=CHECKLIST,
    corrections=(
        *acr_inputs.SHARED_CORRECTIONS,
        "The text gives no equation for year T; ACR Canada 1.0's Eq. 6-7 are used.",
    ),
    reconstructed=("Eq. 10, 18 and 19 (uncertainty)",),
)
