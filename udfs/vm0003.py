"""The market leakage rule of VM0003, and its two methods for wood products."""

from ifmxl import registry
from ifmxl.core.problems import InputError
from ifmxl.methodologies.vm0003 import leakage, wood
from ifmxl.methodologies.vm0003.inputs import FOREST_TYPES, MARGIN
from ifmxl.wood import products, regions, sheets
from ifmxl.wood.decay import share_left
from ifmxl.wood.storage import Part

from .arguments import Arg, methodology_arg
from .declaration import cell_function
from .errors import NA, VALUE, FunctionError
from .wood import CATEGORY, DELIVERED, POOL

FIRST_VERSION = "VM0003-1.0"
VERSION = methodology_arg("A version of VM0003.")
AGE = Arg("years", "number", "The years since the harvest. They matter only in a version whose wood decays.", minimum=0)


def _in_use(rules: wood.RoundwoodRules, part: Part, years: float) -> float:
    left = float(share_left(years, rules.decay_years.value)) if rules.decay_years else 0.0
    return part.in_use.value + part.decaying * left


def _wood_rules(methodology: str) -> wood.RoundwoodRules:
    rules = registry.description(methodology).wood
    if not isinstance(rules, wood.RoundwoodRules):
        raise FunctionError(NA, f"{methodology} has neither the 1605(b) nor the Winjum method. See IFM_WOOD_STORED.")
    return rules


@cell_function(
    "Credits",
    Arg("extension", "number", "The rotation extension, in years.", above=0),
    Arg("harvest_decrease", "fraction", "The fall in harvests over the project's lifetime.", minimum=-1),
    Arg("project_share", "fraction", "Merchantable over above-ground biomass in the stratum (PMP).", above=0),
    Arg("displacement_share", "fraction", "The same where harvests would move to (PML).", above=0),
    Arg("margin", "text", "How the 15% between the two shares is read.", choices=MARGIN.choices),
    example=(20, 0.1, 0.7, 0.73),
    gives=0.4,
)
def ifm_rotation_leakage(
    extension: float,
    harvest_decrease: float,
    project_share: float | None = None,
    displacement_share: float | None = None,
    margin: str = "relative",
) -> float:
    """The market leakage factor of VM0003 (Eq. 41), for one stratum.

    It is 0 for under 5 years and a fall under 5%, and 0.1 for up to 10 years and 25%. Beyond those it is 0.4, or 0.7
    where PML is over 15% below PMP, or 0.2 where it is over 15% above. With no shares it is the top factor, 0.7.
    """
    displaced = leakage.TO_POORER
    if project_share is not None and displacement_share is not None:
        gap = leakage.share_gap(project_share, displacement_share, margin == "relative")
        displaced = float(leakage.displacement_factor(gap))
    elif project_share is not None or displacement_share is not None:
        raise FunctionError(VALUE, "Give both project_share and displacement_share, or neither.")
    slight, moderate = leakage.is_slight(harvest_decrease, extension), leakage.is_moderate(harvest_decrease, extension)
    return leakage.leakage_factor(slight, moderate, displaced)


@cell_function(
    "Credits",
    Arg("forest_type", "text", "A US forest type group, such as Oak Hickory.", choices=tuple(FOREST_TYPES)),
    example=("Spruce Fir",),
    gives=0.58,
)
def ifm_merchantable_share(forest_type: str) -> float:
    """Merchantable over above-ground biomass (PML) of a forest type in the 48 states (VM0003's table)."""
    return FOREST_TYPES[forest_type]


@cell_function(
    CATEGORY,
    DELIVERED,
    Arg("region", "text", "A US state, or a region such as Northeast.", lookup=regions.us_region),
    Arg("wood_type", "text", "The kind of wood.", choices=sheets.WOOD_TYPES),
    Arg("log_class", "text", "The kind of log.", choices=sheets.LOG_CLASSES),
    POOL,
    VERSION,
    AGE,
    example=(1000, "Maine", "softwood", "sawlog"),
    gives=318.2,
)
def ifm_wood_1605b(
    delivered: float,
    region: str,
    wood_type: str,
    log_class: str,
    pool: str = "total",
    methodology: str = FIRST_VERSION,
    years: float = 100,
) -> float:
    """tCO2e still stored by the 1605(b) method (VM0003, Eq. 30). Mill losses are already in it.

    The fractions are from the Forest Vegetation Simulator's copy of the table. Those of North Central hardwood
    sawlogs are unverified.
    """
    rules = _wood_rules(methodology)
    try:
        part = rules.roundwood_part(wood.Roundwood(region, wood_type, log_class))
    except InputError as error:
        raise FunctionError(NA, error.problems[0].found) from None
    in_use = 0.0 if pool == "landfill" else _in_use(rules, part, years)
    landfill = 0.0 if pool == "in use" else part.stored_in_landfill
    return delivered * (in_use + landfill)


@cell_function(
    CATEGORY,
    DELIVERED,
    Arg(
        "product",
        "text",
        "Sawnwood, Wood-based panels, Other industrial roundwood, Paper and paperboard, or Other.",
        lookup=lambda name: products.meant(name, wood.WINJUM_PRODUCTS, "a product class of the Winjum method"),
    ),
    Arg("forest_region", "text", "Where the forest is.", choices=wood.CLIMATE.choices),
    Arg("country_class", "text", "For the wood waste.", choices=wood.COUNTRY.choices),
    VERSION,
    AGE,
    example=(1000, "Sawnwood", "temperate", "developed"),
    gives=259.2,
)
def ifm_wood_winjum(
    delivered: float,
    product: str,
    forest_region: str,
    country_class: str,
    methodology: str = FIRST_VERSION,
    years: float = 100,
) -> float:
    """tCO2e still stored by the Winjum method (VM0003, from Eq. 32 on)."""
    rules = _wood_rules(methodology)
    part = rules.winjum_part(product, forest_region)
    return delivered * (1 - wood.WINJUM_WASTE[country_class]) * _in_use(rules, part, years)
