"""VM0003 1.3 projects as rows of cells."""

from datetime import date

from support.harvests import rows_of
from support.schedules import two_stands
from support.vm0003_projects import SERIES, plain

ID = "VM0003-1.3"
START = date(2020, 1, 1)
MONITORING = ["Date", "Live", "Live uncertainty", "Wood products"]
WINJUM = {"Wood products method": "Winjum", "Forest region": "temperate", "Country class": "developed"}
# Two rotations of ten years. Each gains 2,000 t a year for nine, and is then cut.
ROTATIONS = [
    SERIES,
    [0, 50_000],
    [9, 68_000],
    [10, 50_000, None, 1000],
    [19, 68_000, None, 0],
    [20, 50_000, None, 1000],
]


def project(*periods, settings=(), error=0.05, **sheets):
    """The baseline nets -150 t a year. Each period is (project year, live) or (project year, live, wood products)."""
    later = ([date(2019 + year, 12, 31), live, None, *wood] for year, live, *wood in periods or [(1, 51_000)])
    settings = {"Methodology": ID, "Leakage": 0, **dict(settings)}
    return plain(settings, **{"Monitoring": [MONITORING, [START, 50_000, error], *later], **sheets})


def harvesting(settings=(), **logs):
    """1,000 tCO2e are delivered in the baseline's years 5 and 90, the forecast's year 8, and on period 1's last day."""
    cut = {"Wood type": "softwood", "Log class": "sawlog", "Quantity": 1000, "Unit": "tCO2e", **logs}
    modelled = (("baseline", 5), ("baseline", 90), ("projection", 8))
    return project(
        (1, 51_000),
        (5, 55_000),
        (25, 75_000),
        settings={"Region": "Maine", **dict(settings)},
        Baseline=[SERIES, [0, 50_000], [10, 45_000], [100, 30_000]],
        Projection=[SERIES, [0, 50_000], [10, 60_000], [40, 190_000]],
        Harvests=rows_of(
            *(cut | {"Scenario": scenario, "Year": year} for scenario, year in modelled),
            cut | {"Date": date(2020, 12, 31)},
        ),
    )


def scheduled(settings=(), **sheets):
    """The baseline cuts both stands in years 1-10, and delivers 12,500 tCO2e of softwood: 80% sawlogs, 20% pulpwood."""
    own = {"Methodology": ID, "Region": "Maine", "Hardwood share": 0, "Leakage": 0, **dict(settings)}
    schedule = [["Scenario", "Prescription"], ["baseline", "now"], ["project", "later"]]
    sheets = two_stands(settings=own, Schedule=schedule, **sheets)
    del sheets["Prices"], sheets["Project"]["Ownership"], sheets["Project"]["Mill efficiency"]
    return sheets
