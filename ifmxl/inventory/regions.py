"""What the setting `Region` means for tree volume equations."""

from dataclasses import dataclass, replace
from functools import cache

from ifmxl.core.names import squash, suggestion
from ifmxl.factors import read_table

PACIFIC = ("CA", "WOR", "EOR", "WWA", "EWA")
ROCKIES = ("AZN", "AZS", "COE", "COW", "ID", "MTE", "NV", "UTNE", "UTSW")
OTHER_MEANINGS = {"NE": "Nebraska", "NC": "North Central", "SC": "South Central"}  # states' codes are regions' too


@dataclass(frozen=True)
class Region:
    name: str
    state: str = ""  # its postal code, if it lies in one US state
    equations: str = ""  # the region of the volume tables; blank if they have none
    doubt: str = ""  # what had to be assumed to choose them


@dataclass(frozen=True)
class Site:
    """What the tree equations need to know of a project's place."""

    volume_region: str = ""  # as Region.equations


def find_region(text: str) -> Region:
    """A state, part of a state, province or region, by name or code. Raises ValueError with near matches."""
    if squash(text) not in _regions():
        names = dict.fromkeys(region.name for region in _regions().values())
        raise ValueError(f"'{text}' is not a state, province or region that ifmxl knows. {suggestion(text, names)}")
    return _regions()[squash(text)]


def code_doubt(text: str, region: Region) -> str:
    """What to say of a code with two meanings; blank for any other name."""
    code = squash(text).upper()
    return f"{code} is read as {region.name}; type that, or {OTHER_MEANINGS[code]}." if code in OTHER_MEANINGS else ""


@cache
def _regions() -> dict[str, Region]:
    rows = read_table("volume_regions").fillna("").to_dict("records")
    parts = {row["equations"]: row["name"] for row in rows if row["equations"] == row["also"].split(";")[0]}
    regions: dict[str, Region] = {}
    for row in rows:
        region = Region(row["name"], row["state"], row["equations"])
        if row["assumed"]:
            region = replace(region, doubt=f"{region.name} is read as {parts[row['equations']]}; {row['assumed']}.")
        regions |= {squash(name): region for name in (row["name"], *row["also"].split(";")) if name}
    for code in ("NE", "NC"):  # both meanings of SC have the same volume equations
        region = regions[squash(code)]
        regions[squash(code)] = replace(region, doubt=code_doubt(code, region))
    return regions
