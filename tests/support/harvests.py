"""Small projects with a Harvests sheet, whose rows are given as {header: value}."""

import random
from copy import deepcopy
from datetime import date, timedelta

from ifmxl import registry
from ifmxl.engine.filling import derive_figures
from ifmxl.wood.volumes import UNITS
from support import project_of, result_of

START = date(2020, 1, 1)
US, CANADA, NIPF, ARB, VM0003 = "ACR-US-1.3", "ACR-CA-1.0", "ACR-NIPF-1.0", "ARB-2011", "VM0003-1.0"
PINE = {"Species": "eastern white pine", "Log class": "sawlog"}  # FIA's specific gravity: 0.34


def rows_of(*records):
    headers = list(dict.fromkeys(header for record in records for header in record))
    return [headers, *([record.get(header) for header in headers] for record in records)]


def ticket(quantity, unit, more=()):
    return {"Date": date(2020, 6, 1), **PINE, "Quantity": quantity, "Unit": unit, **dict(more)}


def with_harvests(methodology, *harvests, settings=(), **sheets):
    own = {"Methodology": methodology, "Start date": START, "Buffer": 0.18, "Units": "US"}
    own["Region"] = "Ontario" if methodology == CANADA else "Maine"
    error = "Sampling error" if methodology == ARB else "Live uncertainty"
    series = [["Year", "Live", "Wood products"], *([year, 90_000, None] for year in (0, 5, 20, 100))]
    monitoring = [
        [day, 90_000 + 900 * n, 0.04, None] for n, day in enumerate((START, date(2020, 12, 31), date(2022, 12, 31)))
    ]
    return {
        "Project": own | dict(settings),
        "Baseline": series,
        **({} if methodology == ARB else {"Projection": [list(row) for row in series]}),
        "Monitoring": [["Date", "Live", error, "Wood products"], *monitoring],
        "Harvests": rows_of(*harvests),
        **sheets,
    }


def figures_of(sheets):
    project = project_of(sheets)
    return derive_figures(project, registry.accounting(project))


WINJUM = {"Wood products method": "Winjum", "Forest region": "boreal", "Country class": "developing"}
VARIANTS = {
    "US": (US, {}, {}),
    "Canada": (CANADA, {"Region": "BC", "Mill region": "BC Coast"}, {}),
    "NIPF": (NIPF, {"Mill efficiency": 0.7}, {}),
    "ARB, one row": (ARB, {"Whole-tree ratio": 1.9}, {"Baseline": [["Live"], [7e4]]}),
    "1605(b)": (VM0003, {}, {}),
    "Winjum": (VM0003, WINJUM, {}),
}


def every_unit(variant):
    methodology, settings, sheets = VARIANTS[variant]
    rng, harvests = random.Random(variant), []
    products = ("Sawnwood", "Wood-based panels") if methodology == VM0003 else ("Softwood Lumber", "OSB")
    for unit in (*UNITS, *(unit for unit in UNITS if unit.measures.endswith("wood"))):
        scenario = rng.choice(["baseline", "project", "project" if methodology == ARB else "projection"])
        harvests.append(
            {
                "Quantity": rng.randint(10, 400),
                "Year": None if scenario == "project" else rng.choice([0, 2020]) + rng.choice([0, 4, 5, 6, 20, 103]),
                "Date": START + timedelta(days=rng.choice([-1, 0, 365, 366, 2000])) if scenario == "project" else None,
                "Moisture": (0.45 if unit.measures == "green wood" else 0) if len(harvests) >= len(UNITS) else None,
                "Specific gravity": rng.choice([None, 0.52]),
                "Mill efficiency": rng.choice([None, None, 0.6]),
                "Scenario": scenario,
                "Species": rng.choice(["red maple", "balsam fir"]),
                "Log class": rng.choice(["sawlog", "pulpwood"]),
                "Unit": unit.name,
                "Mill": rng.choice([None, "Elm"]),
                "Product": rng.choice([None, None, "Paper"]),
                **rng.choice([{}, {"Tree biomass": 20_000, "Share burned": 0.1}]),
            }
        )
    shares = [
        {"Share": 0.7, "Mill": "Elm", "Product": products[0]},
        {"Share": 0.3, "Mill": "Elm", "Product": products[1]},
    ]
    shares += [{"Share": 1, "Product": "Paper"}] if methodology == VM0003 else []
    settings = settings | {"Moisture basis": "green weight"}
    return with_harvests(methodology, *harvests, settings=settings, **sheets, **{"Product shares": rows_of(*shares)})


def overtyped(sheets):
    changed = deepcopy(sheets)
    for row in changed["Harvests"][1:]:
        row[0] *= 1.5
        row[1], row[2] = row[1] and row[1] + 2, row[2] and row[2] + timedelta(days=1)
    changed["Product shares"][1][0], changed["Product shares"][2][0] = 0.2, 0.8
    changed["Project"]["Moisture basis"] = "dry weight"
    return result_of(sheets), result_of(changed)
