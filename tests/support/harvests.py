"""Small projects with a Harvests sheet, whose rows are given as {header: value}."""

from datetime import date

from ifmxl.figures import derive_figures
from support import project_of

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
    return derive_figures(project_of(sheets))
