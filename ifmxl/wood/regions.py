"""From the settings Region and Mill region to the region of the wood-product defaults."""

from functools import cache

import pandas as pd

from ifmxl.core.problems import InputError
from ifmxl.factors import read_table
from ifmxl.inventory.regions import code_doubt, find_region
from ifmxl.project.model import Project
from ifmxl.wood.sheets import US_REGIONS

CANADA = (
    *("Canada", "British Columbia", "Alberta", "Saskatchewan", "Manitoba", "Ontario", "Quebec", "New Brunswick"),
    *("Nova Scotia", "Prince Edward Island", "Newfoundland and Labrador", "Yukon", "Northwest Territories", "Nunavut"),
)
_US_PARTS = {
    **{region: region for region in US_REGIONS},
    **{f"{s}ern {state}": f"Pacific Northwest {s}" for s in ("West", "East") for state in ("Oregon", "Washington")},
    "Lake": "North Central",
    "Central": "North Central",
}


@cache
def _table() -> pd.DataFrame:
    return read_table("wood_regions").set_index(["region", "wood_type", "log_class"]).sort_index()


def regional_fractions(region: str, wood_type: str, log_class: str) -> pd.Series:
    """A row of NE-343's Table 6. The regions with no hardwoods of their own share the West's."""
    key = (region, wood_type, log_class)
    return _table().loc[key if key in _table().index else ("West", wood_type, log_class)]


@cache
def _states() -> dict[str, tuple[str, str]]:
    """By postal code: the state's region, or else why it has none."""
    return {s.code: (s.region, s.why_not) for s in read_table("wood_states").fillna("").itertuples()}


def us_region(name: str) -> str:
    """The NE-343 region of a state, a part of one, or a region."""
    place = find_region(name)
    region, why_not = _states().get(place.state, ("", "It is not within one of the US regions."))
    if not (region := _US_PARTS.get(place.name, region)):
        raise ValueError(f"{place.name} does not settle the region of the wood-product defaults. {why_not}")
    return region


def mill_region(project: Project, *, otherwise: str) -> str:
    """The region of the wood-product defaults.

    Raises InputError if neither Mill region nor Region gives one. `otherwise` is the cure that needs no region.
    """
    name, rules = project.setting("mill_region") or project.setting("region") or "", project.methodology.wood
    try:
        if rules.default_shares:
            return rules.default_shares.region_of(name)
        if not name:
            raise ValueError("Wood products need a region, and the setting 'Region' is blank.")
        return us_region(name)
    except ValueError as error:
        cure = f"Correct it, choose the setting 'Mill region', or {otherwise}."
        raise InputError([project.problem("region", str(error), cure)]) from None


def region_doubt(project: Project) -> str:
    """A warning if Region is a code with two meanings, such as a state's and a region's; else ''."""
    name = project.setting("region")
    if not name or project.setting("mill_region") or project.methodology.wood.default_shares:
        return ""
    return code_doubt(name, find_region(name))


def outside_contiguous_states(name: str) -> bool:
    """Whether a name is known to be Alaska, Hawaii or a part of Canada."""
    try:
        return find_region(name).name in ("Alaska", "Hawaii", *CANADA)
    except ValueError:
        return False


def is_known_place(name: str) -> bool:
    """Whether a name is that of a state, province or region of the US or Canada."""
    try:
        find_region(name)
    except ValueError:
        return False
    return True
