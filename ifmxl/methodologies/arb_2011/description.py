"""ARB 2011: its name, inputs, checklist and departures from the printed text."""

from ifmxl.methodologies.arb_2011 import equations, rules
from ifmxl.methodologies.arb_2011.baseline import BASELINE_YEARS
from ifmxl.methodologies.arb_2011.inputs import INPUTS
from ifmxl.project.description import Description, Question

CHECKLIST = (
    Question(
        "eligibility", "2-5", "The project meets the rules of eligibility and boundary, which ifmxl does not hold."
    ),
    Question("land", "6.2", "The setting Land says how the land was owned before the start."),
    Question(
        "assessment-areas",
        "F",
        "Assessment areas are mapped down to 20 acres, site classes documented, and the right data file used.",
    ),
    Question(
        "stock-history", "6.2.1, 6.2.2", "Where they bear on the baseline, ten years of past stocks are documented."
    ),
    Question(
        "management-unit",
        "6.2.1.1",
        "The management unit covers the owner's and affiliates' land, and any classes are mapped at 40 acres or finer.",
    ),
    Question(
        "legal-constraints",
        "6.2.1.2",
        "The baseline obeys all laws, and the easements and habitat agreements made over a year before the start.",
    ),
    Question("harvest-plans", "6.2.1.2", "In California, the baseline follows each timber harvest plan while it runs."),
    Question(
        "financial-constraints",
        "6.2.1.3",
        "The baseline pays: by a financial analysis, or by like harvests on a comparable site within 15 years.",
    ),
    Question("public-policy", "6.2.2", "On public land, Baseline models the statutes, plans and funding in force."),
    Question(
        "baseline-harvest", "6.2.3", "Baseline harvests come from the same model run and equations as its stocks."
    ),
    Question(
        "inventory-updates", "6.2.4", "Each period's stocks take in new plots, growth, harvests and disturbances."
    ),
    Question("soil", "A.2", "Soil carbon is left out only where the protocol allows it; ifmxl does not count it."),
    Question("inventory-method", "A.3", "Field methods, quality control, data handling and changes are written down."),
    Question("sampling", "A.3", "All species are sampled from 5 inches, on marked plots at most 12 years old."),
    Question("biomass-equations", "A.3", "Volume and biomass come from ARB's equations, or ones that ARB approved."),
    Question("confidence-deduction", "A.4", "The confidence deduction is updated at each verification and only then."),
    Question("model", "B.1", "The growth model is one that ARB lists or a state forestry authority approved."),
    Question("modelling-plan", "B.2, B.3", "A plan sets out silviculture, constraints, site indexes and calibration."),
    Question("reversal-risk", "D", "The buffer rate is the project's reversal risk rating by ARB's own tables."),
)


DESCRIPTION = Description(
    id="ARB-2011",
    title="California ARB Compliance Offset Protocol, U.S. Forest Projects, 2011: improved forest management",
    registry="California Air Resources Board",
    credit="offset credit",
    co2_per_carbon=equations.CO2_PER_CARBON,
    units="US",
    baseline_years=BASELINE_YEARS,
    baseline_may_be_means=True,
    needs_starting_stocks=False,
    required_settings=("methodology", "start_date"),
    inputs=INPUTS,
    inventory=rules.INVENTORY,
    wood=rules.WOOD,
    schedule=rules.SCHEDULE,
    checklist=CHECKLIST,
    corrections=(
        "In Eq. 6.9 the factor is the mean carbon rating outside the project over that inside, as the prose says.",
        "In Eq. 6.8 there is no inventory outside the project, so its stocks are the factor times the initial stocks.",
        "Eq. 6.5 is for stocks above common practice and Eq. 6.6 for those below. Equal stocks take Eq. 6.6.",
    ),
    reconstructed=(
        "Eq. 6.1 (offset credits)",
        "Eq. 6.10 (secondary effects)",
        "Appendix C (wood products and the landfill rule)",
        "Appendix D (reversal risk rating)",
    ),
)
