"""Small made-up forests for the harvest scheduler."""

import random

from ifmxl import registry
from ifmxl.engine.scheduling import make_plan

HEADER = [
    *("Stratum", "Prescription", "Year", "Live", "Above-ground live", "Dead", "Harvested", "Delivered"),
    *("Slash burned", "Sawlogs", "Pulpwood", "Board feet", "Share planted"),
]
SETTINGS = {
    "Methodology": "ACR-US-1.3",
    "Start date": "2024-01-01",
    "Buffer": 0.18,
    "Units": "US",
    "Ownership": "Private non-industrial",
    "Mill efficiency": 0.6,
}
DECADES = range(0, 101, 10)


def run_rows(stratum, name, start, growth, cuts, years=DECADES):
    """A stand that gains `growth` tCO2e an acre each year and loses the share `cuts[year]` of its live stock."""
    rows, live, before = [], start, 0
    for year in years:
        live, before = live + growth * (year - before), year
        cut = live * cuts.get(year, 0)
        shown, live = live if year == 0 else live - cut, live - cut
        flows = [0.8 * cut, 0.5 * cut, 0.1 * cut, 20 * cut, 5 * cut, 100 * cut, int(cuts.get(year) == 1)]
        rows.append([stratum, name, year, shown, 0.8 * shown, 10 + year / 10, *(flows if cut else [None] * 7)])
    return rows


def records(header, *rows):
    """A sheet from rows given as dicts."""
    return [list(header), *([row.get(name) for name in header] for row in rows)]


def constraints(*rows):
    return records(dict.fromkeys(name for row in rows for name in row), *rows)


def two_stands(**sheets):
    """100 acres at 200 tCO2e and 50 at 100, each left to grow, cut now or cut in year 10.

    A tCO2e cut gives 0.1 MBF, which nets 30, and 5 ft3 of pulpwood, which nets nothing.
    """
    cuts = {"grow": {}, "now": {0: 1}, "later": {10: 1}}
    stands = (("Old", 200, 2), ("Young", 100, 10))
    return {
        "Project": SETTINGS | sheets.pop("settings", {}),
        "Strata": [["Stratum", "Area"], ["Old", 100], ["Young", 50]],
        "Prescriptions": [HEADER, *(row for s, *g in stands for n in cuts for row in run_rows(s, n, *g, cuts[n]))],
        "Prices": [
            ["Product", "Unit", "Price", "Logging", "Hauling"],
            ["Sawlogs", "MBF", 500, 150, 50],
            ["Pulpwood", "CCF", 40, 30, 10],
        ],
        "Monitoring": [
            ["Date", "Live", "Dead", "Live uncertainty", "Dead uncertainty"],
            ["2024-01-01", 25000, 1500, 0.05, 0.2],
            ["2024-12-31", 25700, 1515, 0.05, 0.2],
        ],
        "Schedule": [["Scenario", "Stratum", "Prescription", "Area"], ["project", None, "grow", None]],
    } | sheets


def random_forest(seed):
    """Four strata with five prescriptions each, every run on a grid of its own."""
    draw, rows = random.Random(seed), []
    strata = [(f"S{n}", draw.uniform(20, 400), draw.uniform(50, 400), draw.uniform(2, 9)) for n in range(4)]
    for stratum, _, start, growth in strata:
        for number in range(5):
            years = [0, *sorted(draw.sample(range(1, 100), 9)), draw.choice((100, 104))]
            cuts = {year: draw.choice((0.3, 1)) for year in draw.sample(years, 3 * bool(number))}
            rows += run_rows(stratum, f"P{number}", start, growth, cuts, years)
    draw.shuffle(rows)
    return two_stands(
        settings={"Scale to inventory": "by pool"},
        Strata=[["Stratum", "Area"], *([name, area] for name, area, *_ in strata)],
        Prescriptions=[HEADER, *rows],
        Prices=[
            ["Product", "Stratum", "Unit", "Price", "Logging", "Hauling"],
            ["Sawlogs", None, "MBF", 500, 150, 50],
            ["Sawlogs", "S1", "ft3", 3, 1, None],
            ["Pulpwood", None, "CCF", 60, 30, 10],
        ],
        Costs=[["Stratum", "Roads", "Planting", "Carrying"], [None, 100, 400, 8], ["S2", 900, None, None]],
        Schedule=[["Scenario", "Prescription"], ["project", "P0"]],
    )


def with_plots():
    """two_stands, to be scaled to a cruise of 220 and 12 an acre in Old, and 90 and 5 in Young."""
    plots = [[1, "Young", 85, 4], [2, "Young", 95, 6], [3, "Old", 210, 11], [4, "Old", 230, 13]]
    sheets = two_stands(
        settings={"Scale to inventory": "by stratum"}, Plots=[["Plot", "Stratum", "Live", "Dead"], *plots]
    )
    sheets["Monitoring"][1][1:] = [None] * 4
    return sheets


def plan_of(project, *progress):
    return make_plan(project, registry.accounting(project), *progress)
