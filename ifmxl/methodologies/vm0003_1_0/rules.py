"""How VM0003 1.0 measures trees, counts wood products and schedules harvests."""

from ifmxl.baseline import sheets as schedule
from ifmxl.inventory import sheets as inventory
from ifmxl.project.rules import InventoryRules, Limit, ScheduleRules, WoodRules
from ifmxl.project.schema import Field
from ifmxl.wood import sheets as wood
from ifmxl.wood.products import WINJUM_PRODUCTS

INVENTORY = InventoryRules(
    sheets=(
        inventory.STRATA,
        inventory.PLOTS.plus(inventory.TRANSECT),
        inventory.TREES.plus(inventory.DENSITY_RATIO),
        inventory.DOWN_WOOD,
        *inventory.LOOK_UPS,
    ),
    settings=(*inventory.TREE_SETTINGS, inventory.DEAD_POOLS, inventory.INTERVAL, inventory.BEF, inventory.ROOT_SHOOT),
    methods=("Allometric", "BEF"),
    trees_section="Section 5.1.1",
    standing_section="Section 5.1.2",
    lying_section="Section 5.1.2",
    precision_section="Part III, section 2.2",
    stem_only_from=2,
    lying_density_printed=False,
    largest_minimum_dbh_cm=Limit(20, "Part III, section 3"),
    dead_share=Limit(0.5, "Table 1"),
)
WOOD = WoodRules(
    sheets=wood.harvest_sheets(
        WINJUM_PRODUCTS,
        Field("Stratum", "id", "Where Baseline is kept by stratum: the one that this harvest is from."),
    ),
    settings=(wood.METHOD, wood.US_MILL_REGION, wood.CLIMATE, wood.COUNTRY, wood.MOISTURE_BASIS, wood.WHOLE_TREE_RATIO),
    section="VM0003 1.0, section 5.1.3",
    storage_method="roundwood",
    gravity_doubt="",
    volume="m3",
    m3_per_ft3=0.0283,
    tabled_weights=(),
    equations=("Eq. 29, 31", "Eq. 32", "Eq. 30, 34", "Eq. 30", "Eq. 28", "Eq. 9, 38"),
)
SCHEDULE = ScheduleRules(
    sheets=(*schedule.SHEETS, schedule.IMPORT_NOTES),
    settings=schedule.SETTINGS,
    section="Section 2",
    caveat="VM0003's baseline is historical or common practice, not the greatest NPV. "
    "Show that the constraints describe that practice, or fix the baseline's areas on Schedule.",
)
