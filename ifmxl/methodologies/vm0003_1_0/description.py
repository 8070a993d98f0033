"""VM0003 1.0: its name, inputs, checklist and departures from the printed text."""

from ifmxl.methodologies.vm0003.inputs import BASELINE_YEARS, INPUTS
from ifmxl.methodologies.vm0003_1_0 import rules
from ifmxl.project.description import Description, Question

CHECKLIST = (
    Question("even-aged", "I.4", "Baseline and project both harvest by clear cut or patch cut; rotations get longer."),
    Question("certification", "I.4", "The forest was FSC certified within a year of the start date."),
    Question("lifetime", "I.4", "The project description states a minimum length, and projects both scenarios."),
    Question("peat-wetlands", "I.4", "No managed peat forest is included, and the share of wetland will not change."),
    Question("fire-control", "I.4", "Any fire used in management is kept inside the boundary."),
    Question("crediting-start", "I.4", "Crediting begins on the project's start date."),
    Question("boundary", "1, III.1", "Each area is mapped and named, and its management will change with the project."),
    Question("title", "1", "Title, tenure and the rights to the carbon are set out for each area."),
    Question("start-date", "2, step 0", "If it began before validation, records show that VCUs were a reason."),
    Question(
        "baseline",
        "2, step 1",
        "The baseline is historical where 20 years of lawful, above-market records exist; else common practice.",
    ),
    Question("consultant", "2, step 1b", "A qualified independent forester has approved the scenarios."),
    Question("additionality", "2, step 2", "The CDM additionality tool rules out the project without carbon income."),
    Question("strata", "3, III.2", "Strata follow management, site, species and age, and are updated after change."),
    Question("model", "4.1", "The growth model is peer reviewed and fitted to the site, or a documented spreadsheet."),
    Question("insignificant", "1, 5.2", "Any emission left out is insignificant by the CDM significance tool."),
    Question("activity-shifting", "6.1", "Harvests have not moved to other lands that the participants own or manage."),
    Question(
        "displacement", "6", "The forest to which harvests would move is justified; shares are under 5 years old."
    ),
    Question("buffer", "7.3", "The buffer rate comes from the VCS non-permanence risk tool."),
    Question("parameters", "8", "Densities, expansion factors and equations are from the best source, and verified."),
    Question("procedures", "III", "Field and quality procedures are followed, and data kept 2 years past the end."),
)


DESCRIPTION = Description(
    id="VM0003-1.0",
    title="VM0003 Improved Forest Management through Extension of Rotation Age, version 1.0",
    registry="Verra (Verified Carbon Standard)",
    credit="VCU",
    co2_per_carbon=44 / 12,
    units="Metric",
    baseline_years=BASELINE_YEARS,
    crediting_years=BASELINE_YEARS,
    inputs=INPUTS,
    inventory=rules.INVENTORY,
    wood=rules.WOOD,
    schedule=rules.SCHEDULE,
    checklist=CHECKLIST,
    corrections=(
        "Eq. 14 sums the plots' carbon per hectare; their mean is taken.",
        "Eq. 45's buffer is the rate times the gain in carbon stocks, before leakage (VCS Standard 4.7, 3.15.16).",
        "Wood products are those stored after 100 years, also where the text says 50.",
        "Section 6 gives no leakage factor for an extension under 5 years with harvests 5-25% lower; 0.1 is used.",
    ),
    reconstructed=("Eq. 3-6 (the baseline's 100-year average), from section 4's prose and from version 1.3",),
)
