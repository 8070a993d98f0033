"""How each methodology measures trees and plots."""

from dataclasses import dataclass, replace

from ifmxl.inventory import sheets as declared
from ifmxl.project.schema import Inputs


@dataclass(frozen=True)
class Limit:
    """A threshold, and where the methodology states it."""

    value: float
    section: str


@dataclass(frozen=True, kw_only=True)
class InventoryRules(Inputs):
    methods: tuple[str, ...]  # those its text names; the first that the data allow is the default
    trees_section: str
    standing_section: str
    lying_section: str = ""
    precision_section: str
    snag_density: tuple[float, ...] = ()  # by decay class, where the text prints it; else Harmon's
    stem_only_from: int | None = None  # the first decay class with no branches
    lying_density_printed: bool = True
    needs_cull: bool = False
    needs_snags: bool = False
    plot_years: Limit | None = None
    snag_height_ft: Limit | None = None
    largest_minimum_dbh_cm: Limit | None = None
    dead_share: Limit | None = None
    regional_plots: Limit | None = None
    regional_stratum_plots: Limit | None = None
    resampled_share: Limit | None = None


_PLOTS = declared.PLOTS.plus(declared.TRANSECT)
_OWN_DENSITY_TREES = declared.TREES.plus(declared.DENSITY_RATIO)
_LOOK_UPS = (declared.SPECIES, declared.RESTRATIFICATION)
_SETTINGS = (*declared.TREE_SETTINGS, declared.DEAD_POOLS, declared.INTERVAL)

ACR_US = InventoryRules(
    sheets=(declared.STRATA, _PLOTS, declared.TREES, declared.DOWN_WOOD, *_LOOK_UPS),
    settings=_SETTINGS,
    methods=("CRM",),
    trees_section="Section C3, 3.1.1",
    standing_section="Section C3, 3.1.2.1",
    lying_section="Section C3, 3.1.2.2",
    precision_section="Section D3",
    snag_density=(0.97, 0.95, 0.90, 0.80, 0.80),
    stem_only_from=4,
    needs_cull=True,
    plot_years=Limit(10, "Section C3, 3.1.1"),
)
ACR_CANADA = replace(
    ACR_US,
    settings=(*_SETTINGS, declared.BIG_BAF, declared.CANADA_ROOTS),
    methods=("Canada", "Allometric"),
    trees_section="Section 3.3.1.1",
    standing_section="Section 3.3.1.2.1",
    lying_section="Section 3.3.1.2.2",
    precision_section="Section 4.3",
    plot_years=Limit(10, "Sections 3.3.1.1, 4.3"),
)
ACR_NIPF = replace(
    ACR_US,
    sheets=(*ACR_US.sheets, declared.RESAMPLE),
    settings=(*_SETTINGS, declared.DEAD_ROOTS, declared.INVENTORY_TYPE, declared.RESAMPLE_TEST),
    trees_section="Section 4.2.2",
    standing_section="Section 4.2.3.1",
    lying_section="Section 4.2.3.2",
    precision_section="Section 5.3",
    plot_years=Limit(10, "Section 5.1"),
    regional_plots=Limit(30, "Section 3"),
    regional_stratum_plots=Limit(4, "Section 3"),
    resampled_share=Limit(0.05, "Section 6.3.3.2"),
)
ARB = InventoryRules(
    sheets=(declared.STRATA, declared.PLOTS.plus(declared.ABOVE_GROUND_LIVE), _OWN_DENSITY_TREES, *_LOOK_UPS),
    settings=(*declared.TREE_SETTINGS, declared.ARB_ROOTS, declared.SNAG_LOSSES),
    methods=("ARB West", "CRM"),
    trees_section="Appendix A.3, step 2",
    standing_section="Appendix A.3, step 3",
    precision_section="Appendix A.4",
    needs_snags=True,
    plot_years=Limit(12, "Appendix A.3"),
    snag_height_ft=Limit(15, "Table A.2"),
    largest_minimum_dbh_cm=Limit(12.7, "Table A.2"),
)
VM0003 = InventoryRules(
    sheets=(declared.STRATA, _PLOTS, _OWN_DENSITY_TREES, declared.DOWN_WOOD, *_LOOK_UPS),
    settings=(*_SETTINGS, declared.BEF, declared.ROOT_SHOOT),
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
