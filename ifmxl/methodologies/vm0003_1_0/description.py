"""VM0003 1.0: its name, inputs, checklist and departures from the printed text."""

from ifmxl.methodologies.vm0003 import description as family
from ifmxl.methodologies.vm0003.inputs import INPUTS
from ifmxl.methodologies.vm0003_1_0 import rules

CHECKLIST_SECTIONS = {
    "even-aged": "I.4",
    "certification": "I.4",
    "lifetime": "I.4",
    "peat-wetlands": "I.4",
    "fire-control": "I.4",
    "crediting-start": "I.4",
    "boundary": "1, III.1",
    "title": "1",
    "start-date": "2, step 0",
    "baseline": "2, step 1",
    "consultant": "2, step 1b",
    "additionality": "2, step 2",
    "strata": "3, III.2",
    "model": "4.1",
    "insignificant": "1, 5.2",
    "activity-shifting": "6.1",
    "displacement": "6",
    "buffer": "7.3",
    "parameters": "8",
    "procedures": "III",
}
OWN_REQUIREMENTS = {
    "even-aged": "Baseline and project both harvest by clear cut or patch cut; rotations get longer.",
    "certification": "The forest was FSC certified within a year of the start date.",
    "crediting-start": "Crediting begins on the project's start date.",
    "start-date": "If it began before validation, records show that VCUs were a reason.",
    "baseline": (
        "The baseline is historical where 20 years of lawful, above-market records exist; else common practice."
    ),
}

DESCRIPTION = family.describe(
    id="VM0003-1.0",
    title=f"{family.TITLE}, version 1.0",
    inputs=INPUTS,
    inventory=rules.INVENTORY,
    wood=rules.WOOD,
    schedule=rules.SCHEDULE,
    checklist=family.checklist(CHECKLIST_SECTIONS, OWN_REQUIREMENTS),
    corrections=(
        family.PLOT_MEAN,
        family.BUFFER_BEFORE_LEAKAGE,
        "Wood products are those stored after 100 years, also where the text says 50.",
        family.SHORT_EXTENSION,
    ),
    reconstructed=("Eq. 3-6 (the baseline's 100-year average), from section 4's prose and from version 1.3",),
)
