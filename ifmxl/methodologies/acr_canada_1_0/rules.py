"""How ACR Canada 1.0 measures trees, counts wood products and schedules harvests."""

from ifmxl.inventory import sheets as inventory
from ifmxl.methodologies.acr import rules as acr
from ifmxl.methodologies.acr.schedule import by_owner
from ifmxl.methodologies.acr_canada_1_0.product_shares import BC_MILL_REGION, DEFAULT_SHARES
from ifmxl.project.rules import InventoryRules, Limit, WoodRules
from ifmxl.wood import sheets as wood

INVENTORY = InventoryRules(
    sheets=acr.INVENTORY_SHEETS,
    settings=(*acr.INVENTORY_SETTINGS, inventory.BIG_BAF, inventory.LI_ROOTS),
    methods=("Canada", "Allometric"),
    trees_section="Section 3.3.1.1",
    standing_section="Section 3.3.1.2.1",
    lying_section="Section 3.3.1.2.2",
    precision_section="Section 4.3",
    snag_density=acr.SNAG_DENSITY,
    stem_only_from=acr.STEM_ONLY_FROM,
    needs_cull=True,
    plot_years=Limit(10, "Sections 3.3.1.1, 4.3"),
)
WOOD = WoodRules(
    sheets=wood.SHEETS,
    settings=(BC_MILL_REGION, wood.MILL_EFFICIENCY, wood.MOISTURE_BASIS),
    section="ACR Canada 1.0, section 3.3.2",
    volume="m3",
    tabled_weights=("Bone Dry Tonnes", "Green tonnes", "Oven Dried Tonnes"),
    mill_efficiency=0.75,
    default_shares=DEFAULT_SHARES,
)
SCHEDULE = by_owner(
    "Section 3.1",
    "ACR Canada 1.0, Table 1",
    {"Private industrial": 0.06, "Private non-industrial": 0.05, "Indigenous": 0.05, "NGO": 0.04, "Public": 0.04},
    ("Non-governmental organization", "NGO"),
    ("Non-governmental conservation or natural resources organization", "NGO"),
    ("Non-federal and non-provincial public lands", "Public"),
)
