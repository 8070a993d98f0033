"""How VM0003 measures trees, counts wood products and schedules harvests."""

from ifmxl.baseline import sheets as schedule
from ifmxl.factors import Factor
from ifmxl.inventory import sheets as inventory
from ifmxl.methodologies.vm0003.version import Version
from ifmxl.methodologies.vm0003.wood import CLIMATE, COUNTRY, METHOD, WINJUM_PRODUCTS, RoundwoodRules
from ifmxl.project.rules import InventoryRules, Limit, ScheduleRules
from ifmxl.project.schema import Field
from ifmxl.wood import sheets as wood


def inventory_rules(version: Version, *, trees_section: str, dead_wood_section: str) -> InventoryRules:
    return InventoryRules(
        sheets=(
            inventory.STRATA,
            inventory.PLOTS.plus(inventory.TRANSECT),
            inventory.TREES.plus(inventory.DENSITY_RATIO),
            inventory.DOWN_WOOD,
            *inventory.LOOK_UPS,
        ),
        settings=(
            *inventory.TREE_SETTINGS,
            inventory.DEAD_POOLS,
            inventory.INTERVAL,
            inventory.BEF,
            inventory.ROOT_SHOOT,
        ),
        methods=("Allometric", "BEF"),
        trees_section=trees_section,
        standing_section=dead_wood_section,
        lying_section=dead_wood_section,
        precision_section=version.cites.precision,
        stem_only_from=2,
        lying_density_printed=False,
        largest_minimum_dbh_cm=Limit(20, version.cites.minimum_dbh),
        dead_share=Limit(0.5, "Table 1"),
    )


def wood_rules(
    version: Version,
    kind: type[RoundwoodRules],
    *,
    equations: tuple[str, ...],
    own_settings: tuple[Field, ...] = (),
    decay_years: Factor | None = None,
) -> RoundwoodRules:
    return kind(
        sheets=wood.harvest_sheets(
            WINJUM_PRODUCTS,
            Field("Stratum", "id", "Where Baseline is kept by stratum: the one that this harvest is from."),
        ),
        settings=(
            METHOD,
            wood.US_MILL_REGION,
            CLIMATE,
            COUNTRY,
            wood.MOISTURE_BASIS,
            wood.WHOLE_TREE_RATIO,
            *own_settings,
        ),
        section=version.source(version.cites.wood),
        decay_years=decay_years,
        gravity_doubt="",
        volume="m3",
        m3_per_ft3=0.0283,
        tabled_weights=(),
        equations=equations,
    )


def schedule_rules(*, section: str, caveat: str) -> ScheduleRules:
    return ScheduleRules(
        sheets=(*schedule.SHEETS, schedule.IMPORT_NOTES), settings=schedule.SETTINGS, section=section, caveat=caveat
    )
