"""From the settings Region and Mill region to the region of the wood-product defaults."""

from functools import cache

import pandas as pd

from ifmxl.factors import read_table
from ifmxl.names import squash
from ifmxl.problems import InputError
from ifmxl.project.model import Project
from ifmxl.wood.rules import BC_REGIONS, US_REGIONS

OUTSIDE_BC = "Canada"
_BRITISH_COLUMBIA = ("bc", "britishcolumbia", "colombiebritannique")
_OTHER_PROVINCES = (
    *("Alberta", "AB", "Saskatchewan", "SK", "Manitoba", "MB", "Ontario", "ON", "Quebec", "QC"),
    *("New Brunswick", "Nouveau-Brunswick", "NB", "Nova Scotia", "NS", "Prince Edward Island", "PE", "PEI"),
    *("Newfoundland and Labrador", "Newfoundland", "NL", "Yukon", "YT", "Northwest Territories", "NT", "Nunavut", "NU"),
)


@cache
def _table() -> pd.DataFrame:
    return read_table("wood_regions").set_index(["region", "wood_type", "log_class"]).sort_index()


def regional_fractions(region: str, wood_type: str, log_class: str) -> pd.Series:
    """A row of NE-343's Table 6. The regions with no hardwoods of their own share the West's."""
    key = (region, wood_type, log_class)
    return _table().loc[key if key in _table().index else ("West", wood_type, log_class)]


@cache
def _us_places() -> dict[str, tuple[str, str]]:
    """By squashed name: (its region, or else why it has none)."""
    states = read_table("wood_states").fillna("")
    places = {squash(name): (s.region, s.why_not) for s in states.itertuples() for name in (s.state, s.code)}
    places |= {squash(region): (region, "") for region in US_REGIONS}
    for side in ("West", "East"):
        for state, code in (("Oregon", "OR"), ("Washington", "WA")):
            for name in (f"{side}ern {state}", f"{side} {state}", f"{state} {side}", f"{side[0]}{code}"):
                places[squash(name)] = (f"Pacific Northwest {side}", "")
    return places


def us_region(name: str) -> str:
    """The NE-343 region of a state, by name or postal code, or of a region's own name."""
    region, why_not = _us_places().get(squash(name), ("", "It is not a US state or region."))
    if not region:
        raise ValueError(f"'{name}' does not settle the region of the wood-product defaults. {why_not}")
    return region


def canadian_region(name: str) -> str:
    """Which of ACR Canada's tables of default shares applies. With no name, the one for outside British Columbia."""
    plain = squash(name)
    if not plain or plain in map(squash, (OUTSIDE_BC, *_OTHER_PROVINCES)):
        return OUTSIDE_BC
    for region in BC_REGIONS:
        if plain in (province + squash(region)[2:] for province in ("", *_BRITISH_COLUMBIA)):
            return region
    if plain in _BRITISH_COLUMBIA:
        raise ValueError(f"British Columbia has three tables of default product shares: {', '.join(BC_REGIONS)}.")
    raise ValueError(f"'{name}' is not a Canadian province or territory, so it gives no default product shares.")


def mill_region(project: Project) -> str:
    """Raises InputError where neither setting settles it."""
    name, canadian = (
        project.setting("mill_region") or project.setting("region"),
        project.methodology.wood.has_default_shares,
    )
    try:
        if not name and not canadian:
            raise ValueError("Wood products need a region, and the setting 'Region' is blank.")
        return canadian_region(name or "") if canadian else us_region(name)
    except ValueError as error:
        if canadian:
            otherwise = "fill in Product shares"
        else:
            otherwise = "type 'Mill efficiency'" if project.methodology.wood.horizon else "use the Winjum method"
        cure = f"Correct it, choose the setting 'Mill region', or {otherwise}."
        raise InputError([project.problem("region", str(error), cure)]) from None


def outside_contiguous_states(name: str) -> bool:
    """Whether a name is known to be Alaska, Hawaii or a part of Canada."""
    places = ("Alaska", "AK", "Hawaii", "HI", OUTSIDE_BC, *_BRITISH_COLUMBIA, *_OTHER_PROVINCES)
    return squash(name) in map(squash, places)
