"""What the ACR methodologies' inventories have in common."""

from ifmxl.inventory import sheets

INVENTORY_SHEETS = (sheets.STRATA, sheets.PLOTS.plus(sheets.TRANSECT), sheets.TREES, sheets.DOWN_WOOD, *sheets.LOOK_UPS)
INVENTORY_SETTINGS = (*sheets.TREE_SETTINGS, sheets.DEAD_POOLS, sheets.INTERVAL)
SNAG_DENSITY = (0.97, 0.95, 0.90, 0.80, 0.80)  # of live biomass, by decay class; FIA's class 5 counts as 4
STEM_ONLY_FROM = 4  # the first decay class with no branches
