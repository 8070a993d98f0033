"""The default product shares of section 3.3.2, for British Columbia's regions and for the rest of Canada."""

from functools import cache

from ifmxl.factors import read_table
from ifmxl.inventory.regions import find_region
from ifmxl.project.rules import DefaultShares
from ifmxl.project.schema import Field
from ifmxl.wood.regions import CANADA

OUTSIDE_BC = "Canada"
BC_REGIONS = ("BC Coast", "BC Northern Interior", "BC Southern Interior")
BC_MILL_REGION = Field(
    "Mill region", "choice", "In British Columbia: the region of the default product shares.", choices=BC_REGIONS
)


def canadian_region(name: str) -> str:
    """Which of ACR Canada's tables of default shares applies. With no name, the one for outside British Columbia."""
    if not name:
        return OUTSIDE_BC
    if name in BC_REGIONS:
        return name
    province = find_region(name).name
    if province == "British Columbia":
        raise ValueError(f"British Columbia has three tables of default product shares: {', '.join(BC_REGIONS)}.")
    if province not in CANADA:
        raise ValueError(f"{province} is not a Canadian province or territory, so it has no default product shares.")
    return OUTSIDE_BC


@cache
def default_shares(region: str) -> dict[str, float]:
    """By product class, for 'Canada' or a region of British Columbia."""
    table = read_table("product_shares", __package__)
    return table[table["region"] == region].set_index("product")["share"].to_dict()


DEFAULT_SHARES = DefaultShares(region_of=canadian_region, shares_of=default_shares, assumed="outside British Columbia")
