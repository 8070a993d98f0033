"""A forest whose trees weigh DBH squared, so that each grown stock can be worked out on paper."""

from ifmxl.engine.filling import inventory_figures
from support import project_of
from support.cruises import TCO2E_PER_KG, cruise, tree

SETTINGS = {"Biomass method": "Allometric", "Growing season": "May-August", "Buffer": 0.2, "Leakage": 0}
SPECIES = [["Species", "Allometric a", "Allometric b", "Root-shoot ratio"], ["Douglas-fir", 100, 2, 0]]
UNIT = 100 * TCO2E_PER_KG  # the tCO2e of a tree, over its DBH squared
ENDS = ("2024-12-31", "2025-12-31", "2026-12-31")


def grows(plot, dbh, **more):
    return tree(plot=plot, dbh=dbh, **{"dbh_growth": 1, "height_growth": 0, "survival": 1, **more})


def forest(trees=None, plots=(("1", "2024-01-01"), ("2", "2024-01-01")), ends=ENDS, settings=None, **sheets):
    """Each of two plots stands for one hectare."""
    listed = [["Plot", "Date", "Plot area"], *([*plot, 1] for plot in plots)]
    monitoring = [["Date", "Live"], *([day, None] for day in ("2024-01-01", *ends))]
    sheets = {"Plots": listed, "Species": SPECIES, "Monitoring": monitoring, **sheets}
    trees = trees or [grows("1", 30), grows("2", 40)]
    return cruise(trees, "ACR-CA-1.0", SETTINGS | {"Roots": "none"} | (settings or {}), **sheets)


def live(sheets):
    return list(inventory_figures(project_of(sheets)).monitoring["live"] / UNIT)


def said(sheets):
    return {check.id: check for check in inventory_figures(project_of(sheets)).sources["inventory"].checks}


def squares(*diameters):
    return sum(dbh**2 for dbh in diameters)


def with_baseline(sheets):
    start = live(sheets)[0] * UNIT
    return sheets | {"Baseline": [["Year", "Live"], [0, start], [20, start]]}


def loss(day, units):
    return [["Date", "Lost"], [day, units * UNIT]]


def monitored(column, value):
    return [["Date", "Live", column], ["2024-01-01"], [ENDS[0]], [ENDS[1], None, value]]


def remeasured(later, first=None, kind=None, **sheets):
    first = first or [grows("1", 30, tree="a"), grows("2", 40, tree="a")]
    trees = [*(each | {"date": "2024-01-01"} for each in first), *(each | {"date": ENDS[1]} for each in later)]
    plots = [["1", "2024-01-01", 1], ["2", "2024-01-01", 1]]
    plots += [[plot, ENDS[1], 1, kind] for plot in dict.fromkeys(each["plot"] for each in later)]
    return forest(trees, Plots=[["Plot", "Date", "Plot area", "Remeasurement"], *plots], **sheets)
