"""Small cruises for the inventory's tests."""

import csv

import pytest

from ifmxl import InputError
from ifmxl.inventory.checks import inventory_checks
from ifmxl.inventory.survey import survey
from support import project_of, shared

TCO2E_PER_KG = 0.5 * 3.664 / 1000


def rows(records):
    """A sheet from dicts; a key that a record lacks is a blank."""
    headers = list(dict.fromkeys(key for record in records for key in record))
    return [headers, *([record.get(key) for key in headers] for record in records)]


def tree(**changes):
    """Keyword `decay_class` is column 'Decay class'."""
    usual = {"plot": "1", "species": "Douglas-fir", "dbh": 30, "height": 25, "cull": 0}
    return {key.replace("_", " "): value for key, value in (usual | changes).items()}


def cruise(trees=None, methodology="ACR-US-1.3", settings=None, **sheets):
    """Two one-hectare plots in a stratum of two hectares, so that the total is the sum of the trees."""
    project = {"Methodology": methodology, "Units": "Metric", "Start date": "2024-01-01", "Biomass method": "Jenkins"}
    return {
        "Project": {name: value for name, value in (project | (settings or {})).items() if value is not None},
        "Strata": [["Stratum", "Area"], ["A", 2]],
        "Plots": [["Plot", "Plot area"], ["1", 1], ["2", 1]],
        **({"Trees": rows(trees)} if trees else {}),
        **{name.replace("_", " "): cells for name, cells in sheets.items()},
    }


def ready_made(plots, methodology="ACR-US-1.3", settings=None, **sheets):
    return cruise(None, methodology, settings, Plots=rows(plots), **sheets)


def surveyed(sheets):
    return survey(project_of(sheets))


def total(sheets, pool="live"):
    return surveyed(sheets).inventories[0].total(pool)


def found_checks(sheets):
    """{check id: check}"""
    project = project_of(sheets)
    return {check.id: check for check in inventory_checks(project, survey(project))}


def level(sheets, check):
    found = found_checks(sheets)
    return found[check].level if check in found else None


def refusal(sheets):
    with pytest.raises(InputError) as refused:
        found_checks(sheets)
    return str(refused.value)


def shared_rows(path):
    with shared(path).open(encoding="utf-8", newline="") as text:
        return list(csv.reader(text))


def demo_forest(methodology="ACR-US-1.3", **settings):
    """With the headers it came with."""
    project = {"Methodology": methodology, "Units": "US", "Start date": "2024-01-01", "Region": "Western Oregon"}
    sheets = {name: shared_rows(f"demo-forest/{name.lower()}.csv") for name in ("Strata", "Plots", "Trees")}
    return {"Project": project | {key.replace("_", " "): value for key, value in settings.items()}, **sheets}


def write_folder(sheets, folder):
    for name, cells in sheets.items():
        lines = [["Setting", "Value"], *cells.items()] if isinstance(cells, dict) else cells
        with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as text:
            csv.writer(text).writerows(lines)
    return folder
