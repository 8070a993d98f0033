"""VM0003 1.0's own figures, and where its text says each thing."""

from ifmxl.engine.uncertainty import whole_deduction
from ifmxl.methodologies.vm0003 import rules
from ifmxl.methodologies.vm0003.version import Citations, Version
from ifmxl.methodologies.vm0003_1_0.wood import StoredAfter100Years

VERSION = Version(
    name="VM0003 1.0",
    cites=Citations(
        definitions="Section I.3",
        applicability="Section I.4",
        baseline_choice="Section 2, step 1a",
        modelling="Section 4.1",
        wood="Section 5.1.3",
        leakage="Section 6",
        activity_shifting="Section 6.1",
        further_periods="Section 6, footnote 26",
        uncertainty="Section 7.1",
        deduction="Section 7.2",
        deduction_equation="Eq. 44",
        credits="Section 7.3",
        credits_equation="Eq. 45",
        forest_types="Section 8 (PML)",
        minimum_dbh="Section III.3, DBH",
        merchantable_share="Section III.3, PMP",
        precision="Section III.2.2",
    ),
    deduct=whole_deduction,
    wood_columns=("wood_products", "landfill"),
    baseline_note="Eq. 3-6 are reconstructed from section 4 and version 1.3: confirm them against the registry's text.",
)
INVENTORY = rules.inventory_rules(VERSION, trees_section="Section 5.1.1", dead_wood_section="Section 5.1.2")
WOOD = rules.wood_rules(
    VERSION, StoredAfter100Years, equations=("Eq. 29, 31", "Eq. 32", "Eq. 30, 34", "Eq. 30", "Eq. 28", "Eq. 9, 38")
)
SCHEDULE = rules.schedule_rules(
    section="Section 2",
    caveat="VM0003's baseline is historical or common practice, not the greatest NPV. "
    "Show that the constraints describe that practice, or fix the baseline's areas on Schedule.",
)
