"""Seeded ACR projects as rows of cells, awkward on purpose: leap days, uneven steps, losses, every reading."""

import random
from datetime import date, timedelta

ACR = ("ACR-US-1.3", "ACR-CA-1.0", "ACR-NIPF-1.0")
SERIES = ["Year", "Live", "Dead", "Wood products", "Landfill", "Slash burned"]
MONITORING = ["Date", *SERIES[1:], "Live uncertainty", "Dead uncertainty", "Buffer"]
READINGS = {
    "ACR-US-1.3": {
        "Baseline average": "21-year mean",
        "Year T change": "step to average",
        "Uncertainty pooling": "weighted",
        "Monitored leakage": "use higher rate",
        "Imprecise inventory": "raise uncertainty",
        "Harvest volumes measured": "yes",
        "Methane emission ratio": 0.007,
    },
    "ACR-CA-1.0": {"Monitored leakage": "use higher rate", "Imprecise inventory": "raise uncertainty"},
    "ACR-NIPF-1.0": {"Uncertainty over time": "year by year", "Shortfall": "projection alone"},
}


def series(rng, live, dead, trend, harvest, first_year=0):
    years = rng.choice([range(21), range(0, 21, 5), (0, 3, 10, 17, 24), range(0, 101, 10)])
    rows = []
    for year in years:
        scale = max(0.2, 1 + trend * min(year, 25) + rng.uniform(-0.04, 0.04)) if year else 1
        flows = [round(live * harvest * rng.random(), 1) if rng.random() < 0.8 else None for _ in range(3)]
        rows.append([first_year + year, round(live * scale, 1), round(dead * scale, 1), *flows])
    return rows


def monitored(rng, dates, live, dead):
    rows = [[dates[0], live, dead, None, None, None, rng.uniform(0.03, 0.16), rng.uniform(0.1, 0.4), None]]
    for day in dates[1:]:
        live, dead = round(live * rng.uniform(0.93, 1.08), 1), round(dead * rng.uniform(0.9, 1.1), 1)
        flows = [round(live * 0.01 * rng.random(), 1) if rng.random() < 0.4 else None for _ in range(3)]
        errors = [rng.uniform(0.03, 0.16), rng.uniform(0.1, 0.4)] if rng.random() < 0.3 else [None, None]
        rows.append([day, live, dead, *flows, *errors, 0.25 if rng.random() < 0.15 else None])
    return rows


def period_ends(rng, start):
    days = sorted(rng.sample(range(30, 7300), rng.randint(1, 7)))
    return [start + timedelta(days=n) for n in days]


def random_project(methodology, seed):
    rng = random.Random(f"{methodology} {seed}")
    start = rng.choice([date(2020, 2, 29), date(2021, 1, 1), date(2015, 1, 1) + timedelta(days=rng.randrange(3000))])
    live, dead = round(rng.uniform(5e4, 2e6), 1), round(rng.uniform(1e3, 4e4), 1)
    first_year = rng.choice([0, start.year])
    settings = {"Name": f"Seed {seed}", "Methodology": methodology, "Start date": start, "Buffer": 0.18}
    settings |= {name: other for name, other in READINGS[methodology].items() if rng.random() < 0.35}
    settings |= {"Leakage": 0.15} if rng.random() < 0.2 else {}
    settings |= {"Methane GWP": 28} if rng.random() < 0.3 else {}
    return {
        "Project": settings,
        "Baseline": [SERIES, *series(rng, live, dead, rng.choice([-0.025, -0.01, 0.015]), 0.01, first_year)],
        "Projection": [SERIES, *series(rng, live, dead, 0.02, rng.choice([0, 0.009, 0.02]), first_year)],
        "Monitoring": [MONITORING, *monitored(rng, [start, *period_ends(rng, start)], live, dead)],
    }


def random_programme(seed, level, sites=7):
    """A NIPF programme whose sites start on different days, with every kind of event."""
    rng = random.Random(f"{level} {seed}")
    sheets = random_project("ACR-NIPF-1.0", seed)
    start = sheets["Project"]["Start date"]
    sheets["Project"] |= {"Baseline level": level, "Units": "US"}
    ends = [row[0] for row in sheets["Monitoring"][2:]]
    listed, events = [], []
    for n in range(sites):
        begun = start + timedelta(days=rng.choice([0, rng.randrange(1800)]) if n else 0)
        listed.append(
            [
                f"S{n}",
                f"Owner {n}",
                rng.randint(40, 900),
                begun,
                f"C{n % 3}",
                f"T{n % 2}",
                rng.choice([None, 0.1, 0.22]),
            ]
        )
        kinds = rng.sample(["firewood", "clearing", "out of compliance"], rng.randint(0, 3))
        for order, kind in enumerate([*kinds, *(["harvest"] if n % 4 == 3 else [])], 1):
            day = begun + timedelta(days=400 * order + rng.randrange(300))
            until = rng.choice([None, day + timedelta(days=500)]) if kind == "out of compliance" else None
            events.append(
                [f"S{n}", kind, day, until, 0.5 if kind == "clearing" else None, rng.choice([None, None, 60])]
            )
    sheets["Sites"] = [["Site", "Owner", "Area", "Implementation date", "Cohort", "Stratum", "Buffer"], *listed]
    sheets["Site events"] = [["Site", "Event", "Date", "End date", "Area", "Stocks"], *events]
    if level != "programme":
        place = {"site": 0, "cohort": 4, "stratum": 5}[level]
        sheets |= {
            "Baseline": [[*SERIES, "Group"]],
            "Projection": [[*SERIES, "Group"]],
            "Monitoring": [[*MONITORING, "Group"]],
        }
        for group in dict.fromkeys(site[place] for site in listed):
            begun = min(site[3] for site in listed if site[place] == group)
            live, dead = round(rng.uniform(2e4, 9e4), 1), round(rng.uniform(1e3, 4e3), 1)
            rows = {
                "Baseline": series(rng, live, dead, -0.02, 0.01),
                "Projection": series(rng, live, dead, 0.02, 0),
                "Monitoring": monitored(rng, [begun, *(end for end in ends if end > begun)], live, dead),
            }
            for name, added in rows.items():
                sheets[name] += [[*row, group] for row in added]
    return sheets
