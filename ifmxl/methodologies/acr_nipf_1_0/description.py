"""ACR NIPF 1.0: its name, inputs, checklist and departures from the printed text."""

from ifmxl.methodologies.acr import inputs as acr_inputs
from ifmxl.methodologies.acr.baseline import CREDITING_YEARS
from ifmxl.methodologies.acr_nipf_1_0 import inputs, rules
from ifmxl.project.description import Description, Question

CHECKLIST = (
    Question("land", "1.2", "Each site is U.S. forest that could legally be harvested on its implementation date."),
    Question(
        "title",
        "1.2",
        "Each owner has title and the timber or carbon rights, at most 5,000 acres of forest in all, and no mill.",
    ),
    Question("contract", "1.2", "The proponent owns each site or has a contract to enrol it and defer its harvest."),
    Question("native-species", "1.2", "No non-native species are used where native stands were converted."),
    Question("wetlands", "1.2", "No water table is manipulated and no wetland filled."),
    Question("design-document", "1.3, 2.1", "The design document maps and describes each site."),
    Question("implementation-dates", "2.2.1", "Each implementation date is of an accepted kind, with evidence."),
    Question(
        "validation", "6.3.1", "Each site was validated before it was verified, and a regional design within 3 years."
    ),
    Question("regulatory-surplus", "2.3.1", "No law or binding agreement already requires the deferral."),
    Question("permanence", "2.4", "The 40-year term is committed to, and the buffer comes from ACR's risk tool."),
    Question("stratification", "3", "Strata are unbiased and documented; FIA plots come straight from FIA."),
    Question("baseline", "4.1", "The baseline is a legal, feasible harvest schedule of greatest NPV at 5%."),
    Question("model", "4.2.1", "One approved, calibrated growth model gives both baseline and project."),
    Question("compliance", "5.2", "Each site's time out of regulatory compliance is on Site events."),
    Question("cutting", "5.5.1", "No firewood or cleared timber was sold, and any salvage follows a forester's plan."),
    Question("activity-shifting", "5.6.1", "Harvests have not shifted to the owners' other lands."),
    Question(
        "procedures", "5.2, 6.1", "Inventory, change detection and quality control are written down and followed."
    ),
)

DESCRIPTION = Description(
    id="ACR-NIPF-1.0",
    title="ACR Improved Forest Management on small non-industrial private forestlands, version 1.0",
    registry="American Carbon Registry",
    credit="ERT",
    co2_per_carbon=acr_inputs.CO2_PER_CARBON,
    units="US",
    baseline_years=CREDITING_YEARS,
    projection_years=CREDITING_YEARS,
    whole_credits="by period",
    inputs=inputs.INPUTS,
    inventory=rules.INVENTORY,
    wood=rules.WOOD,
    schedule=rules.SCHEDULE,
    checklist=CHECKLIST,
    corrections=acr_inputs.SHARED_CORRECTIONS,
)
