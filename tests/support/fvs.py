"""Small forests for FVS, and the guard for tests that run it."""

import platform
import sys
from importlib.util import find_spec

import pytest

from support import need, project_of

SETTINGS = {
    "Methodology": "ACR-US-1.3",
    "Start date": "2024-04-01",
    "Units": "US",
    "Region": "Western Oregon",
    "FVS variant": "PN",
}
# The made-up site, and plot 0001, of the demo.
SITES = [
    ["FVS location", "Site species", "Site index", "Plant association", "Elevation", "Slope", "Aspect"],
    [612, "DF", 120, "CHS133", 800, 30, 0],
]
TREES = [
    ["Plot", "Species", "DBH", "Height", "Cull"],
    ["1", 263, 26.6, 146, 0],
    ["1", 202, 13.4, 98, 5],
    ["1", 202, 16.5, 114, 0],
    ["1", 202, 18.0, 118, 0],
    ["1", 202, 18.6, 119, 0],
    ["1", 202, 20.5, 127, 0],
    ["1", 202, 20.8, 112, 0],
]
PLANTED = {"Regeneration": "planted", "Seedling species": "Douglas-fir", "Seedlings": 400, "Seedling survival": 0.9}


def need_pyfvs():
    if sys.platform not in ("linux", "win32") or platform.machine() not in ("x86_64", "AMD64"):
        pytest.skip("pyfvs is built only for Windows and Linux on x86-64")
    need(find_spec("pyfvs"), "FVS: pip install 'ifmxl[fvs]'")


def rows_of(*records):
    """A sheet from a dict a row."""
    headers = list(dict.fromkeys(header for record in records for header in record))
    return [headers, *([record.get(header) for header in headers] for record in records)]


def forest_sheets(*treatments, settings=None, **sheets):
    """One acre with one plot. Each treatment is a row of FVS treatments, as a dict."""
    return {
        "Project": {key: value for key, value in (SETTINGS | (settings or {})).items() if value is not None},
        "Strata": [["Stratum", "Area"], ["A", 1]],
        "Plots": [["Plot", "Stratum", "Plot area"], ["1", "A", 0.1]],
        "Trees": TREES,
        "FVS sites": SITES,
        **({"FVS treatments": rows_of(*treatments)} if treatments else {}),
        **{name.replace("_", " "): rows for name, rows in sheets.items()},
    }


def forest(*treatments, settings=None, **sheets):
    return project_of(forest_sheets(*treatments, settings=settings, **sheets))
