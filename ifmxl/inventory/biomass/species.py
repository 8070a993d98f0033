"""Species by FIA code, common or scientific name, PLANTS symbol, NFI code or FVS code, and the user's own."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache
from math import isnan, nan
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ifmxl.core.names import near_matches, squash
from ifmxl.core.problems import Problem
from ifmxl.factors import read_table
from ifmxl.project.model import Project, Table

SOURCE = "FIA REF_SPECIES (2023), after Miles and Smith 2009"
CARBON_FRACTION = 0.5  # of oven-dry wood, in all five methodologies
FIRST_ISLAND_CODE = 1000


@dataclass(frozen=True)
class Species:
    """NaN is no figure. Specific gravity is oven-dry weight over green volume; moisture is of oven-dry weight."""

    common_name: str
    fia_code: int = 0  # 0 for one that the user added
    scientific_name: str = ""
    plants_symbol: str = ""
    wood_type: str = ""  # softwood or hardwood
    woodland: bool = False
    jenkins_group: int = 0
    specific_gravity: float = nan
    moisture_pct: float = nan
    bark_specific_gravity: float = nan
    bark_pct: float = nan
    stump_outside_b: float = nan
    stump_inside_a: float = nan
    stump_inside_b: float = nan
    sapling_factor: float = nan
    # From the Species sheet only.
    carbon_fraction: float = CARBON_FRACTION
    bef: float = nan
    root_shoot_ratio: float = nan
    allometric_a: float = nan
    allometric_b: float = nan
    allometric_c: float = 0.0
    own: tuple[str, ...] = ()  # which of these fields the user typed


NO_SPECIES = Species("")


@dataclass(frozen=True, eq=False)
class SpeciesColumn:
    """A column of species: `kinds[codes[record]]`, typed as `labels[codes[record]]`. A blank is NO_SPECIES."""

    codes: NDArray[np.intp]
    labels: list[str]
    kinds: list[Species]

    def values(self, field: str) -> NDArray[Any]:
        """A field of Species for each record."""
        return np.array([getattr(kind, field) for kind in self.kinds])[self.codes]

    @property
    def softwood(self) -> NDArray[np.bool_]:
        return self._marks(kind.wood_type == "softwood" for kind in self.kinds)

    @property
    def known(self) -> NDArray[np.bool_]:
        return self._marks(kind.wood_type != "" for kind in self.kinds)

    @property
    def blank(self) -> NDArray[np.bool_]:
        return self._marks(label == "" for label in self.labels)

    def _marks(self, by_kind: Iterable[bool]) -> NDArray[np.bool_]:
        return np.fromiter(by_kind, bool)[self.codes]


def find_species(name: object, variant: str | None = None) -> Species:
    """A published species. Raises ValueError with near matches. The codes of an FVS `variant` come first."""
    text = str(name).strip()
    if number := re.fullmatch(r"(\d+)(\.0*)?", text):
        code: int | None = int(number[1])
    else:
        code = _fvs_codes(variant).get(text.upper()) if variant else None
        code = code or _codes_by_name().get(squash(text))
    if code not in _published():
        raise ValueError(f"'{text}' is not a species that ifmxl knows.{_hint(text, variant)}")
    return Species(**_published()[code])


def look_up(project: Project, table: Table, problems: list[Problem], key: str = "species") -> SpeciesColumn:
    """The species of each record. An unknown name adds one problem, at its first cell, and gives NO_SPECIES."""
    codes, labels = pd.factorize(table.values(key))
    variant = project.setting("fvs_variant")
    own = _own_species(project["Species"], variant, problems)
    kinds = []
    for code, label in enumerate(labels):
        try:
            kinds.append(own.get(_key(label, variant)) or find_species(label, variant) if label else NO_SPECIES)
        except ValueError as error:
            kinds.append(NO_SPECIES)
            records = np.flatnonzero(codes == code)
            rows = f" It is in {len(records):,} rows." if len(records) > 1 else ""
            cure = "Correct it, or list it on the Species sheet with a Substitute."
            problems.append(table.problem(key, records[0], f"{error}{rows}", cure))
    return SpeciesColumn(codes, list(labels), kinds)


def _key(label: str, variant: str | None) -> int | str:
    """What two names of one species share, so that a row for '202' also serves 'Douglas-fir'."""
    code = int(label) if label.isdecimal() else variant and _fvs_codes(variant).get(label.upper())
    return code or _codes_by_name().get(squash(label)) or squash(label)


_OWN_FIELDS = {
    "moisture": "moisture_pct",
    **{key: key for key in ("wood_type", "specific_gravity", "carbon_fraction", "bef", "root_shoot_ratio")},
    **{f"allometric_{letter}": f"allometric_{letter}" for letter in "abc"},
}


def _own_species(table: Table, variant: str | None, problems: list[Problem]) -> dict[int | str, Species]:
    rows: dict[int | str, tuple[int, dict[Any, Any]]] = {}
    for record, row in enumerate(table.frame.to_dict("records") if len(table) else ()):
        if rows.setdefault(_key(row["species"], variant), (record, row))[0] != record:
            found = f"'{row['species']}' is a species that an earlier row names."
            problems.append(table.problem("species", record, found, "Keep one of the two rows."))
    own = {}
    for key, (record, row) in rows.items():
        name, typed = row["substitute"] or row["species"], _typed_fields(row)
        if row["substitute"] and (lender := rows.get(_key(name, variant))) and not lender[1]["substitute"]:
            typed = _typed_fields(lender[1]) | typed
        try:
            base = find_species(name, variant)
        except ValueError as error:
            base = Species(name)
            if "wood_type" not in typed:
                cure = "Name a known species as its Substitute, or give a new species its Wood type."
                problems.append(
                    table.problem("substitute" if row["substitute"] else "species", record, str(error), cure)
                )
        own[key] = replace(base, **typed, own=tuple(typed))
    return own


def _typed_fields(row: dict[Any, Any]) -> dict[str, Any]:
    cells = {field: row[key] for key, field in _OWN_FIELDS.items()}
    return {field: cell for field, cell in cells.items() if (cell if isinstance(cell, str) else not isnan(cell))}


def _hint(text: str, variant: str | None) -> str:
    if not variant and len(text) == 2 and text.isalpha():
        return " If it is an FVS code, name the variant in the setting 'FVS variant'."
    near = near_matches(text, (name for name, _ in _names()))
    return f" Did you mean {' or '.join(map(repr, near))}?" if near else ""


@cache
def _published() -> dict[Any, dict[str, Any]]:
    table = read_table("species").astype({"woodland": bool})
    columns = {str(key): column.tolist() for key, column in table.items()}
    return {row[0]: dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)}


@cache
def _names() -> list[tuple[str, int]]:
    """A name that a mainland and an island species share means the mainland one; other shared names mean neither."""
    fields = ("common_name", "scientific_name", "plants_symbol")
    names = [(row[field], code) for code, row in _published().items() for field in fields]
    uses = Counter(name for name, _ in names)
    other = read_table("species_other_names")
    unshared = [(name, code) for name, code in names if uses[name] == 1 or code < FIRST_ISLAND_CODE]
    return [*unshared, *zip(other["name"], other["fia_code"].tolist(), strict=True)]


@cache
def _codes_by_name() -> dict[str, int]:
    return {squash(name): code for name, code in reversed(_names())}


@cache
def _fvs_codes(variant: str) -> dict[str, int]:
    table = read_table("fvs_species")
    rows = table[table["variant"] == variant.upper()].drop_duplicates("code")
    if rows.empty:
        raise ValueError(f"'{variant}' is not an FVS variant. Use one of: {', '.join(table['variant'].unique())}.")
    return dict(zip(rows["code"], rows["fia_code"].tolist(), strict=True))
