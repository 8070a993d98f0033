"""ACR Canada 1.0: its name, inputs, checklist and departures from the printed text."""

from ifmxl.methodologies.acr import inputs as acr_inputs
from ifmxl.methodologies.acr.baseline import CREDITING_YEARS
from ifmxl.methodologies.acr.term import TERM_YEARS
from ifmxl.methodologies.acr_canada_1_0 import rules
from ifmxl.project.description import Description, Question
from ifmxl.project.schema import Field

MILL_CAPACITY = Field(
    "Mill capacity",
    "number",
    "The most wood that the region's mills could take from the project, to test the baseline's rows of Harvests.",
    "m3 a year",
    minimum=0,
)

CHECKLIST = (
    Question(
        "land",
        "1.2, 2.1",
        "The land is Canadian forestland that can legally be harvested, and not licensed crown land.",
    ),
    Question(
        "title", "1.2, 2.1", "Freehold or Indigenous title or timber rights, and title to the offsets, are documented."
    ),
    Question(
        "certification",
        "1.2",
        "Commercial harvests are certified (CSA, SFI, FSC), or follow an approved plan or traditional practice.",
    ),
    Question("native-species", "1.2", "No non-native species are used where native stands were converted."),
    Question("wetlands", "1.2", "No wetland is drained or flooded."),
    Question("boundary", "2.2", "Each area is identified and mapped."),
    Question(
        "start-date", "2.3", "The start date is of an accepted kind, with evidence if the plan came over a year later."
    ),
    Question("regulatory-surplus", "2.4", "The project goes beyond what the law requires."),
    Question("common-practice", "2.4", "The project goes beyond the practice of similar owners in the region."),
    Question("financial-barrier", "2.4", "The project faces a financial barrier."),
    Question("permanence", "2.5", "The 40-year term is committed to, and the buffer comes from ACR's risk tool."),
    Question(
        "baseline", "3.1", "The baseline is the legal, plausible harvest schedule of greatest NPV over 100 years."
    ),
    Question("constraints", "3.1", "The baseline keeps to best management practices and institutional barriers."),
    Question("mill-capacity", "3.1", "Mills within an economic haul can take the baseline's harvest in every year."),
    Question(
        "working-forest",
        "3.1",
        "A conservation NGO manages its land as a working forest, and the baseline meets its documented objectives.",
    ),
    Question(
        "species-replacement",
        "1.4",
        "If the baseline replaces the timber species, that was done in the region within 10 years of the start.",
    ),
    Question("model", "3.3.1", "One approved, calibrated model gives the project, and the baseline over 100 years."),
    Question("same-equations", "3.3.1.1", "Baseline and project use the same equations, DBH limits and tree parts."),
    Question("harvest-records", "3.3.2", "Harvest volumes come from third-party scaling reports or other documents."),
    Question("procedures", "4.2, 6.1", "Inventory and quality-control procedures are written down and followed."),
    Question("activity-shifting", "4.6", "Harvests have not shifted to the owners' other lands."),
    Question("ex-ante", "5.1", "The plan has a conservative forecast of credits for the whole crediting period."),
)

DESCRIPTION = Description(
    id="ACR-CA-1.0",
    title="ACR Improved Forest Management on Canadian forestlands, version 1.0",
    registry="American Carbon Registry",
    credit="ERT",
    co2_per_carbon=acr_inputs.CO2_PER_CARBON,
    units="Metric",
    baseline_years=CREDITING_YEARS,
    projection_years=CREDITING_YEARS,
    crediting_years=CREDITING_YEARS,
    term_years=TERM_YEARS,
    whole_credits="by period",
    inputs=acr_inputs.stock_change_inputs(MILL_CAPACITY),
    inventory=rules.INVENTORY,
    wood=rules.WOOD,
    schedule=rules.SCHEDULE,
    checklist=CHECKLIST,
    corrections=(
        *acr_inputs.SHARED_CORRECTIONS,
        "Eq. 21 squares the pool sizes as well as their errors, which gives no percentage; it is read like Eq. 13.",
        "Eq. 24 and Eq. 26 would each take the buffer; it is taken once.",
        "The table of volume units prints 0.0 m3 for a cubic foot; 1/35.3 is used.",
    ),
)
