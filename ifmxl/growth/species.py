"""Species as a variant of FVS knows them."""

import numpy as np
import pandas as pd

from ifmxl.core.problems import Check, Problem, refuse, some_of
from ifmxl.inventory.biomass.species import SpeciesColumn, find_species, look_up
from ifmxl.inventory.biomass.species_names import fvs_codes
from ifmxl.project.model import Project, new_table

_OTHER = {"softwood": 299, "hardwood": 998}  # FIA's codes for an unknown conifer and an unknown broadleaf
_NAME_ONE = "Give it a row on the Species sheet, with the variant's nearest species as its 'FVS species'."


def variant_code(project: Project, name: str) -> str:
    """The variant's two letters, since FVS plants nothing for an FIA code. Raises ValueError."""
    variant = project.setting("fvs_variant")
    codes = fvs_codes(variant)
    if name.upper() in codes:
        return name.upper()
    problems: list[Problem] = []
    species = look_up(project, new_table(project["Trees"].sheet, {"species": [name]}), problems).kinds[0]
    if problems:
        raise ValueError(problems[0].found)
    for code, fia_code in codes.items():
        if fia_code == species.fia_code:
            return code
    raise ValueError(f"FVS's variant {variant} has no {species.common_name}.")


def input_codes(project: Project, species: SpeciesColumn) -> np.ndarray:
    """For each record of Trees: the user's 'FVS species', else the FIA code, which FVS maps to a species of its own."""
    table, problems, chosen = project["Species"], list[Problem](), {}
    listed = look_up(project, table, problems)
    for record in np.flatnonzero(table.values("fvs_species") != ""):
        try:
            chosen[listed.kinds[listed.codes[record]]] = variant_code(project, table.values("fvs_species")[record])
        except ValueError as error:
            problems.append(table.problem("fvs_species", record, str(error), "Name one of the variant's species."))
    refuse(problems)
    by_name = {(kind.common_name, kind.own): code for kind, code in chosen.items()}
    codes = [
        by_name.get((kind.common_name, kind.own)) or f"{kind.fia_code or _OTHER.get(kind.wood_type, 0):03d}"
        for kind in species.kinds
    ]
    return np.array(codes, dtype=object)[species.codes]


def stand_ins(project: Project, species: SpeciesColumn, given: pd.DataFrame, grown: pd.DataFrame) -> set[str]:
    """FVS takes another species for one that it lacks, and says nothing. Refuses a conifer grown as a hardwood.

    `given` is Stands.trees, and `grown` is FVS's tree list.
    """
    table, variant = project["Trees"], project.setting("fvs_variant")
    cruised_rows = grown[grown["record"].isin(given.index)]
    firsts = cruised_rows.assign(kind=species.codes[cruised_rows["record"]]).drop_duplicates("kind")
    told, problems = set(), []
    for record, fvs_code, fia_code, kind in firsts[["record", "fvs_code", "fia_code", "kind"]].to_numpy():
        cruised = species.kinds[kind]
        if fia_code == cruised.fia_code or given["species"][record] == fvs_code:
            continue
        told.add(f"{cruised.common_name} as {fvs_code}")
        if _wood_type(fia_code) != cruised.wood_type:
            found = f"FVS's variant {variant} has no {cruised.common_name}, and would grow it as {fvs_code}"
            problems.append(table.problem("species", record, f"{found}, not as a {cruised.wood_type}.", _NAME_ONE))
    refuse(problems)
    return told


def stand_in_checks(told: set[str]) -> list[Check]:
    if not told:
        return []
    message = (
        f"FVS lacks some species, and grew others in their place: {some_of(sorted(told), 20)}. Each is still "
        "weighed as itself. To choose, fill 'FVS species' on the Species sheet."
    )
    return [Check("fvs-species", "warning", message)]


def _wood_type(fia_code: int) -> str:
    try:
        return find_species(fia_code).wood_type
    except ValueError:  # FVS has a few codes that FIA has dropped; FIA numbers conifers under 300
        return "softwood" if fia_code < 300 else "hardwood"
