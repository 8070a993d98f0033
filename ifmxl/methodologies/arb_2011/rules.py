"""How ARB 2011 measures trees, counts wood products and schedules harvests."""

from ifmxl.baseline import sheets as schedule
from ifmxl.inventory import sheets as inventory
from ifmxl.project.rules import WOOD_STEPS, InventoryRules, Limit, ScheduleRules, WoodRules
from ifmxl.wood import sheets as wood

INVENTORY = InventoryRules(
    sheets=(
        inventory.STRATA,
        inventory.PLOTS.plus(inventory.ABOVE_GROUND_LIVE),
        inventory.TREES.plus(inventory.DENSITY_RATIO),
        *inventory.LOOK_UPS,
    ),
    settings=(*inventory.TREE_SETTINGS, inventory.CAIRNS_ROOTS, inventory.SNAG_LOSSES),
    methods=("ARB West", "CRM"),
    trees_section="Appendix A.3, step 2",
    standing_section="Appendix A.3, step 3",
    precision_section="Appendix A.4",
    measured_heights_section="Table A.2",
    needs_snags=True,
    plot_years=Limit(12, "Appendix A.3"),
    snag_height_ft=Limit(15, "Table A.2"),
    largest_minimum_dbh_cm=Limit(12.7, "Table A.2"),
)
WOOD = WoodRules(
    sheets=wood.SHEETS,
    settings=(*wood.US_SETTINGS, wood.WHOLE_TREE_RATIO),
    section="ARB 2011, Appendix C",
    horizon="average",
    cuts_whole_trees=True,
    equations=(*WOOD_STEPS, ""),
    doubt="Appendix C was not seen; this is from ACR US 1.3, which adapts its 2014 edition.",
)
SCHEDULE = ScheduleRules(
    sheets=(*schedule.SHEETS, schedule.IMPORT_NOTES), settings=schedule.SETTINGS, section="Section 6.2.1"
)
