"""Product classes, and the share of their carbon that stays stored."""

from functools import cache

import pandas as pd

from ifmxl.core.names import squash, suggestion
from ifmxl.factors import read_table
from ifmxl.project.rules import Horizon

# name: other names for it
PRODUCTS = {
    "Softwood Lumber": (),
    "Hardwood Lumber": (),
    "Softwood Plywood": ("Plywood",),
    "Oriented Strandboard": ("OSB",),
    "Non-Structural Panels": ("Non-Structural Panel",),
    "Miscellaneous Products": ("Miscellaneous", "Misc"),
    "Paper": (),
    "Fuel": ("Fuelwood", "Firewood"),
    "Landfill": (),
    "Effluent": (),
}
MISCELLANEOUS = "Miscellaneous Products"
POOLS = {"in use": (), "landfill": ("landfills",), "total": ()}


def meant(name: str, known: dict[str, tuple[str, ...]], what: str) -> str:
    """The key of `known` that a name means, whatever its case, spaces and hyphens."""
    for key, aliases in known.items():
        if squash(name) in map(squash, (key, *aliases)):
            return key
    raise ValueError(f"'{name}' is not {what}. {suggestion(name, known)}")


def product_class(name: str) -> str:
    return meant(name, PRODUCTS, "a wood product class")


def pool_name(name: str) -> str:
    return meant(name, POOLS, "a pool")


@cache
def storage_table(horizon: Horizon) -> pd.DataFrame:
    """Columns 'in use' and 'landfill', by product class."""
    table = read_table("wood_storage").set_index("product")
    return pd.DataFrame({"in use": table[f"in_use_{horizon}"], "landfill": table[f"landfill_{horizon}"]})


def storage_factor(product: str, pool: str = "total", horizon: Horizon = "year_100") -> float:
    """The share of a product's carbon stored after 100 years, or on average over them."""
    factors = storage_table(horizon).loc[product_class(product)]
    pool = pool_name(pool)
    return round(float(factors.sum()), 3) if pool == "total" else float(factors[pool])
