"""VM0003 1.3's own figures, and where its text says each thing."""

from ifmxl.engine.uncertainty import Deduction
from ifmxl.factors import Factor
from ifmxl.methodologies.vm0003 import rules
from ifmxl.methodologies.vm0003.version import Citations, Version
from ifmxl.methodologies.vm0003_1_3 import wood

T_90 = Factor("t_90", "t-value, two-sided 90% interval", 1.6449, "ratio", "VM0003 1.3, Eq. 45")
T_66 = Factor("t_66", "t-value, one-sided 66.67% interval", 0.4307, "ratio", "VM0003 1.3, Eq. 45")
DEAD_WOOD_SECTION = "Section 8.5.1.2"
DEAD_DECAY_YEARS = Factor("dead_decay_years", "Dead wood decays over", 10, "years", "VM0003 1.3, section 8.5.1.2")

VERSION = Version(
    name="VM0003 1.3",
    cites=Citations(
        definitions="Section 3",
        applicability="Section 4",
        baseline_choice="Section 6.3",
        modelling="Section 8.3",
        wood="Section 8.5.1.3",
        leakage="Section 8.6",
        activity_shifting="Section 8.6.1",
        further_periods="Section 8.6.1, footnote 22",
        uncertainty="Section 8.7.1",
        deduction="Section 8.7.2",
        deduction_equation="Eq. 44",
        credits="Section 8.7.3",
        credits_equation="Eq. 46",
        forest_types="Section 9.1 (PML)",
        minimum_dbh="Section 9.2, DBH",
        merchantable_share="Section 9.2, PMP",
        precision="Section 9.3",
    ),
    deduct=Deduction(share=T_66.value / T_90.value),
    deducted_formula="{uncertainty}/{t_90}*{t_66}",
    factors=(T_90, T_66, DEAD_DECAY_YEARS),
    slash_decay_years=DEAD_DECAY_YEARS,
    wood_columns=("wood_products",),
    baseline_note="Each pool's change over the 100 years, summed over the strata and divided by 100.",
)
INVENTORY = rules.inventory_rules(VERSION, trees_section="Section 8.5.1.1", dead_wood_section=DEAD_WOOD_SECTION)
WOOD = rules.wood_rules(
    VERSION,
    wood.DecayingProducts,
    equations=("Eq. 29, 31", "Eq. 32", "Eq. 30, 33", "Not counted", "Eq. 30, 33", "Eq. 9, 38"),
    own_settings=(wood.UNLISTED_SHARE,),
    decay_years=wood.DECAY_YEARS,
)
SCHEDULE = rules.schedule_rules(
    section="Section 6.3",
    caveat="Under VM0003 1.3 only the legal baseline is the schedule of greatest NPV. Show that it applies, and that "
    "the constraints are the law's. For a historical or common-practice baseline, fix the areas on Schedule.",
)
