"""How ACR NIPF 1.0 measures trees, counts wood products and schedules harvests."""

from ifmxl.baseline import sheets as schedule
from ifmxl.inventory import sheets as inventory
from ifmxl.methodologies.acr import rules as acr
from ifmxl.methodologies.acr_nipf_1_0.inputs import enrolled_ha
from ifmxl.methodologies.acr_nipf_1_0.losses import site_losses
from ifmxl.project.rules import InventoryRules, Limit, ScheduleRules, WoodRules
from ifmxl.wood import sheets as wood

INVENTORY = InventoryRules(
    sheets=(*acr.INVENTORY_SHEETS, inventory.RESAMPLE),
    settings=(*acr.INVENTORY_SETTINGS, inventory.DEAD_ROOTS, inventory.INVENTORY_TYPE, inventory.RESAMPLE_TEST),
    methods=("CRM",),
    trees_section="Section 4.2.2",
    standing_section="Section 4.2.3.1",
    lying_section="Section 4.2.3.2",
    precision_section="Section 5.3",
    snag_density=acr.SNAG_DENSITY,
    stem_only_from=acr.STEM_ONLY_FROM,
    needs_cull=True,
    plot_years=Limit(10, "Section 5.1"),
    regional_plots=Limit(30, "Section 3"),
    regional_stratum_plots=Limit(4, "Section 3"),
    resampled_share=Limit(0.05, "Section 6.3.3.2"),
    enrolled_ha=enrolled_ha,
    site_losses=site_losses,
)
WOOD = WoodRules(sheets=wood.SHEETS, settings=wood.US_SETTINGS, section="ACR NIPF 1.0, section 4.2.4")
SCHEDULE = ScheduleRules(
    sheets=(*schedule.SHEETS, schedule.IMPORT_NOTES),
    settings=schedule.SETTINGS,
    section="Section 4.1",
    discount_rates={"Private non-industrial": 0.05},
    rates_source="ACR NIPF 1.0, section 4.1",
    perpetual=True,
)
