"""How ACR US 1.3 measures trees, counts wood products and schedules harvests."""

from ifmxl.methodologies.acr import rules as acr
from ifmxl.methodologies.acr.schedule import by_owner
from ifmxl.project.rules import InventoryRules, Limit, WoodRules
from ifmxl.wood import sheets as wood

INVENTORY = InventoryRules(
    sheets=acr.INVENTORY_SHEETS,
    settings=acr.INVENTORY_SETTINGS,
    methods=("CRM",),
    trees_section="Section C3, 3.1.1",
    standing_section="Section C3, 3.1.2.1",
    lying_section="Section C3, 3.1.2.2",
    precision_section="Section D3",
    snag_density=acr.SNAG_DENSITY,
    stem_only_from=acr.STEM_ONLY_FROM,
    needs_cull=True,
    plot_years=Limit(10, "Section C3, 3.1.1"),
)
WOOD = WoodRules(sheets=wood.SHEETS, settings=wood.US_SETTINGS, section="ACR US 1.3, section C3.2")
SCHEDULE = by_owner(
    "Section C1",
    "ACR US 1.3, Table 1",
    {"Private industrial": 0.06, "Private non-industrial": 0.05, "Tribal": 0.05, "NGO": 0.04, "Public": 0.04},
    ("Non-governmental organization", "NGO"),
    ("Non-federal public", "Public"),
    ("Non-federal public lands", "Public"),
)
