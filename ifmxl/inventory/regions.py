"""What the setting `Region` means for tree volume equations."""

import re
from dataclasses import dataclass, replace
from functools import cache

from ifmxl.core.names import squash, suggestion
from ifmxl.factors import read_table
from ifmxl.project.model import Project

PACIFIC = ("CA", "WOR", "EOR", "WWA", "EWA")
ROCKIES = ("AZN", "AZS", "COE", "COW", "ID", "MTE", "NV", "UTNE", "UTSW")
PROVINCES = ("AB", "BC", "MB", "NB", "NL", "NS", "NT", "NU", "ON", "PE", "QC", "SK", "YT")
ECODIVISIONS = ("120", "130", "210", "220", "230", "240", "250", "260", "310", "320", "330", "340", "410", "420")
OTHER_MEANINGS = {"NE": "Nebraska", "NC": "North Central", "SC": "South Central"}  # states' codes are regions' too


@dataclass(frozen=True)
class Region:
    name: str
    state: str = ""  # its postal code, if it lies in one US state
    equations: str = ""  # the region of the volume tables; blank if they have none
    doubt: str = ""  # what had to be assumed to choose them
    province: str = ""  # its postal code, if it is one of Canada's
    places: frozenset[str] = frozenset()  # the postal codes of the states or the province that it covers, if known


@dataclass(frozen=True)
class Site:
    """What the tree equations need to know of a project's place."""

    volume_region: str = ""  # as Region.equations
    ecodivision: str = ""  # such as M240
    ecoprovince: str = ""  # such as M242
    stand_origin: str = "natural"


def find_ecodivision(text: str) -> tuple[str, str]:
    """The division and province of a code such as 'M242' or '221Ag'; blanks for 'none'. Raises ValueError."""
    if squash(text) in ("none", "national"):
        return "", ""
    code = re.fullmatch(r"(M?)(\d\d)(\d)(\.0|[A-Z]{0,2})", text.strip().upper())
    if not code or f"{code[2]}0" not in ECODIVISIONS:
        raise ValueError(f"'{text}' is not an ecological division, province or subsection, such as 220, M242 or 221Ag.")
    return f"{code[1]}{code[2]}0", f"{code[1]}{code[2]}{code[3]}"


def project_region(project: Project) -> Region:
    """A Region that is not known has no equations, which matters only to trees that need them."""
    try:
        return find_region(project.setting("region")) if project.typed("region") else Region("")
    except ValueError as error:
        return Region("", doubt=str(error))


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
        province = row["also"] if row["also"] in PROVINCES else ""
        states = {each["state"] for each in rows if each["equations"] and each["equations"] == row["equations"]}
        places = {row["state"] or province} if row["state"] or province else states
        if row["assumed"] and not row["state"]:
            places = set()  # its equations are those of only a part of it
        region = Region(row["name"], row["state"], row["equations"], province=province, places=frozenset(places - {""}))
        if row["assumed"]:
            region = replace(region, doubt=f"{region.name} is read as {parts[row['equations']]}; {row['assumed']}.")
        regions |= {squash(name): region for name in (row["name"], *row["also"].split(";")) if name}
    for code in ("NE", "NC"):  # both meanings of SC have the same volume equations
        region = regions[squash(code)]
        regions[squash(code)] = replace(region, doubt=code_doubt(code, region))
    return regions
