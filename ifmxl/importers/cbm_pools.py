"""CBM's carbon pools, under the names that libcbm, cbm_exn, CBM-CFS3 and cbm3_python's report give them."""

from ifmxl.core.problems import Check, refusal
from ifmxl.importers.source_tables import SourceTable

# Each spelling follows a wood type's prefix, without regard to spaces, underscores or case.
_PARTS: dict[str, dict[str, tuple[str, ...]]] = {
    "above": {"merchantable": ("Merch", "Merchantable"), "foliage": ("Foliage",), "other": ("Other",)},
    "below": {"coarse roots": ("CoarseRoots", "Coarse"), "fine roots": ("FineRoots", "Fine")},
    "standing": {"stem snag": ("StemSnag", "StemSnags"), "branch snag": ("BranchSnag", "BranchSnags")},
}
_SUBMERCHANTABLE = ("SubMerch", "Submerchantable")  # only CBM-CFS3 has it, and mostly leaves it empty
_LYING = ("MediumSoil", "Medium", "Medium DOM", "Medium Soil C")
_PREFIXES: dict[str, tuple[str, ...]] = {"softwood": ("Softwood", "SW"), "hardwood": ("Hardwood", "HW")}
_UNDIVIDED: dict[str, tuple[str, ...]] = {"": ("",)}  # cbm_exn has one set of pools for both

POOLS = (*_PARTS, "lying")
TOTAL_BIOMASS = "Total Biomass"


def _header(table: SourceTable, prefixes: tuple[str, ...], spellings: tuple[str, ...]) -> str | None:
    place = table.place(*(prefix + spelling for prefix in prefixes for spelling in spellings))
    return None if place is None else table.headers[place]


def _headers(table: SourceTable, prefixes: tuple[str, ...], *pools: str) -> dict[str, str | None]:
    return {part: _header(table, prefixes, spellings) for pool in pools for part, spellings in _PARTS[pool].items()}


def _wood_types(table: SourceTable) -> dict[str, tuple[str, ...]]:
    """Those of which the table has any pool."""
    return {
        wood: names for wood, names in _PREFIXES.items() if any(_headers(table, names, *_PARTS).values())
    } or _UNDIVIDED


def has_live_pools(table: SourceTable) -> bool:
    """Two are asked for, since a column called Other or Foliage could be anybody's."""
    found = [_headers(table, prefixes, "above", "below").values() for prefixes in _wood_types(table).values()]
    return sum(header is not None for headers in found for header in headers) >= 2


def pool_headers(table: SourceTable) -> tuple[dict[str, list[str]], list[Check]]:
    """The columns that add up to each of POOLS. A table that has only part of one is refused."""
    woods = _wood_types(table)
    has_snags = any(any(_headers(table, prefixes, "standing").values()) for prefixes in woods.values())
    headers: dict[str, list[str]] = {pool: [] for pool in POOLS}
    lacking = []
    for wood, prefixes in woods.items():
        for pool in _PARTS if has_snags else ("above", "below"):
            parts = _headers(table, prefixes, pool)
            headers[pool] += filter(None, parts.values())
            lacking += [f"{wood} {part}".strip() for part, header in parts.items() if header is None]
        headers["above"] += filter(None, [_header(table, prefixes, _SUBMERCHANTABLE)])
    if lacking:
        raise refusal(f"{table.name} lacks some of CBM's pools: {', '.join(lacking)}.", "Export it with all of them.")
    headers["lying"] += filter(None, [_header(table, ("",), _LYING)])
    absent = [wood for wood in _PREFIXES if wood not in woods]
    if len(absent) == 1 and not table.has(TOTAL_BIOMASS):
        message = (
            f"{table.name} has no {absent[0]} pools. If the run has any {absent[0]}, export it with all its pools."
        )
        return headers, [Check("import-pools", "warning", message)]
    return headers, []
