"""VM0003 1.3: its name, inputs, checklist and departures from the printed text."""

from ifmxl.methodologies.vm0003 import description as family
from ifmxl.methodologies.vm0003_1_3 import rules
from ifmxl.methodologies.vm0003_1_3.inputs import INPUTS

CHECKLIST_SECTIONS = {
    "harvest-methods": "4",
    "certification": "4",
    "lifetime": "4",
    "peat-wetlands": "4",
    "fire-control": "4",
    "boundary": "5.2, 9.3",
    "title": "5.2",
    "deadlines": "6.2",
    "baseline": "6.3",
    "consultant": "6.3, step 1b",
    "additionality": "7",
    "strata": "8.1, 9.3",
    "model": "8.3",
    "dead-wood-decay": "8.3, 8.5.1.2",
    "insignificant": "5.1, 8.5.2",
    "activity-shifting": "8.6.1",
    "displacement": "8.6.1",
    "buffer": "8.7.3",
    "long-term-average": "VCS Standard 3.2.28-30",
    "parameters": "9.1",
    "procedures": "9.3",
}
OWN_REQUIREMENTS = {
    "harvest-methods": "Both scenarios sell timber from clear or patch cuts, seed trees, thinning or group selection.",
    "certification": "FSC certification, or an easement against commercial harvests, precedes the first verification.",
    "deadlines": "Pipeline listing began within 3 years of the start date, and validation ended within 8.",
    "baseline": "The baseline is historical if the records require it; else legal if enforced; else common practice.",
    "dead-wood-decay": "The model lets dead wood and slash decay over 10 years or more slowly, never at once.",
    "long-term-average": "If the project harvests, its long-term average covers whole cycles and is up to date.",
}

DESCRIPTION = family.describe(
    id="VM0003-1.3",
    title=f"{family.TITLE}, version 1.3",
    inputs=INPUTS,
    inventory=rules.INVENTORY,
    wood=rules.WOOD,
    schedule=rules.SCHEDULE,
    checklist=family.checklist(CHECKLIST_SECTIONS, OWN_REQUIREMENTS),
    corrections=(
        "Eq. 5 prints one year's wood products; their sum over the 100 years is taken, as in Eq. 3 and 4.",
        family.PLOT_MEAN,
        "Eq. 30 and 33 follow their prose: medium-lived products fall evenly from the harvest, to 0 after 20 years.",
        "The 1605(b) fractions already hold mill losses, so no mill efficiency is applied with them.",
        "Table 5 lacks panels and other industrial roundwood; Table 3's 5-year rate less its 3-year rate is taken.",
        "Eq. 46 takes the amount that Eq. 44 has adjusted for uncertainty.",
        family.BUFFER_BEFORE_LEAKAGE,
        family.SHORT_EXTENSION,
    ),
)
