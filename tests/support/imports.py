"""Small imports, for the importers' tests."""

import csv
from functools import cache

import pytest

from ifmxl.core.problems import InputError
from ifmxl.importers.choices import Choices
from ifmxl.importers.run import import_into, recognise
from ifmxl.reports.templates import empty_project
from support import project_of

ACRES_PER_HA = 2.471053814671653
TON = 0.90718474 * 3.664  # tCO2e in a US ton of carbon
MILL = ("Mill efficiency=0.6",)
DEMO_ACRES = {"DF-mature": 1850, "DF-mid": 2400, "DF-young": 950, "Alder-riparian": 420}

_empty_project = cache(empty_project)


def imported(*files, project="ACR-US-1.3", **choices):
    """`project` is a Project, or the methodology of an empty one."""
    project = _empty_project(project) if isinstance(project, str) else project
    return import_into(project, recognise(files, choices.get("columns", ())), Choices(**choices))


def refused(*files, **choices):
    with pytest.raises(InputError) as error:
        imported(*files, **choices)
    return str(error.value)


def said(result, check_id, level=None):
    return " ".join(c.message for c in result.checks if c.id == check_id and level in (None, c.level))


def run_of(result, stratum, prescription):
    rows = result.project["Prescriptions"].frame
    return rows[(rows["stratum"] == stratum) & (rows["prescription"] == prescription)].set_index("year")


def write_csv(file, *rows):
    file.parent.mkdir(exist_ok=True)
    with file.open("w", newline="", encoding="utf-8") as text:
        csv.writer(text).writerows(rows)
    return file


def project_with(methodology="ACR-US-1.3", settings=None, strata=None, **sheets):
    named = {"Methodology": methodology, "Start date": "2024-01-01", "Buffer": 0.18, "Units": "US", **(settings or {})}
    if strata:
        sheets["Strata"] = [["Stratum", "Area"], *map(list, strata.items())]
    return project_of({"Project": named, **{name.replace("_", " "): rows for name, rows in sheets.items()}})
