"""Timber volumes and the carbon that stays in wood products."""

from ifmxl import registry
from ifmxl.inventory.biomass.species import CARBON_FRACTION
from ifmxl.wood import products, storage, volumes

from .arguments import Arg, methodology_arg
from .declaration import cell_function
from .errors import NA, NUM, VALUE, FunctionError

CATEGORY = "Wood products"
DELIVERED = Arg("delivered", "number", "Carbon delivered to the mill, without bark, in tCO2e.", minimum=0)
POOL = Arg("pool", "text", "Where it is stored.", choices=tuple(products.POOLS), lookup=products.pool_name)


def _unit(name: str, help: str) -> Arg:
    return Arg(name, "text", help, lookup=lambda typed: volumes.volume_unit(typed).name)


@cell_function(
    CATEGORY,
    Arg("product", "text", "A product class, such as Softwood Lumber.", lookup=products.product_class),
    POOL,
    methodology_arg(),
    example=("Softwood Lumber", "landfill"),
    gives=0.405,
)
def ifm_storage_factor(product: str, pool: str = "total", methodology: str = "ACR-NIPF-1.0") -> float:
    """The share of a wood product's carbon still stored after 100 years (ACR NIPF 1.0, section 4.2.4).

    Under ARB-2011 it is the average over the 100 years. ARB's Appendix C was not seen: confirm those factors.
    VM0003 has no such table; use IFM_WOOD_1605B or IFM_WOOD_WINJUM.
    """
    rules = registry.description(methodology).wood
    if isinstance(rules, storage.OwnStorageRules):
        raise FunctionError(
            NA,
            f"{methodology} has no storage factors for these product classes: its text has fractions of its own.",
        )
    return products.storage_factor(product, pool, rules.horizon)


@cell_function(
    CATEGORY,
    Arg("quantity", "number", "The amount of wood.", minimum=0),
    _unit("from_unit", "Its unit, such as Cords, MBF-Doyle or Green tons."),
    _unit("to_unit", "The unit wanted."),
    example=(10, "MBF-Doyle"),
    gives=2220,
)
def ifm_convert_volume(quantity: float, from_unit: str, to_unit: str = "Cubic Feet") -> float:
    """Converts timber and chip units by the cubic-foot multipliers of ACR NIPF 1.0, section 4.2.4.

    ACR Canada 1.0 prints the multipliers of green and bone dry short tons for tonnes too; they stand as printed.
    """
    return float(volumes.convert_volume(quantity, from_unit, to_unit))


@cell_function(
    CATEGORY,
    Arg("quantity", "number", "The volume delivered, without bark.", minimum=0),
    _unit("unit", "Its unit, such as Cords or Cubic Meters."),
    Arg("specific_gravity", "number", "Dry weight over green volume.", minimum=0.05, maximum=1.5),
    methodology_arg(),
    example=(5, "Cords", 0.5),
    gives=9.7273,
)
def ifm_wood_co2e(quantity: float, unit: str, specific_gravity: float, methodology: str = "ACR-NIPF-1.0") -> float:
    """tCO2e in wood delivered to the mill: volume x specific gravity x 0.5 x CO2 over carbon (step 1)."""
    text = registry.description(methodology)
    volume = volumes.text_volume(volumes.volume_unit(unit), text.wood)
    if volume is None:
        raise FunctionError(NA, f"{methodology} does not convert {unit} to a volume.")
    dry_tonnes = quantity * volume * specific_gravity * volumes.water_tonnes(text.wood)
    return dry_tonnes * CARBON_FRACTION * text.co2_per_carbon


@cell_function(
    CATEGORY,
    DELIVERED,
    Arg("mill_efficiency", "fraction", "The share of it that goes into products."),
    Arg("classes", "text", "The product classes that the mill makes.", lookup=products.product_class, many=True),
    Arg("shares", "fraction", "The share of each; they sum to 100%.", many=True),
    POOL,
    methodology_arg(),
    example=(1000, 0.75, ["Softwood Lumber", "Paper"], [0.6, 0.4]),
    gives=332.85,
)
def ifm_wood_stored(
    delivered: float,
    mill_efficiency: float,
    classes: list[str],
    shares: list[float],
    pool: str = "total",
    methodology: str = "ACR-NIPF-1.0",
) -> float:
    """tCO2e stored in wood products: delivered x mill efficiency x sum(share x storage factor) (steps 2-5)."""
    if len(classes) != len(shares):
        raise FunctionError(VALUE, f"There are {len(classes)} classes but {len(shares)} shares.")
    if storage.misses_whole(sum(shares)):
        raise FunctionError(NUM, f"The shares sum to {sum(shares):.2%}; they must sum to 100% within 0.5.")
    factors = ifm_storage_factor(classes, pool, methodology)
    return delivered * mill_efficiency * sum(share * factor for share, factor in zip(shares, factors, strict=True))
