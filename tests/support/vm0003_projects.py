"""VM0003 projects as rows of cells: a plain one to do sums on by hand, and seeded awkward ones."""

import random
from datetime import date, timedelta

from support.random_projects import MONITORING, monitored, period_ends

SERIES = ["Year", "Live", "Dead", "Wood products", "Landfill", "Slash burned", "Harvested"]
MERCHANTABLE = ["Stratum", "Area", "Project share", "Forest type", "Displacement share"]


def plain(settings=(), **sheets):
    """The baseline loses 200 t a year and stores 50 t; the project gains 1,000 t in its one year."""
    sheets = {
        "Project": {"Methodology": "VM0003-1.0", "Start date": date(2020, 1, 1), "Buffer": 0.2, "Units": "Metric"}
        | dict(settings),
        "Baseline": [SERIES, [0, 50_000], [100, 30_000, None, 5000, None, None, 20_000]],
        "Monitoring": [
            ["Date", "Live", "Live uncertainty"],
            [date(2020, 1, 1), 50_000, 0.05],
            [date(2020, 12, 31), 51_000],
        ],
        **sheets,
    }
    return {name: rows if name == "Project" else _padded(rows) for name, rows in sheets.items()}


def _padded(rows):
    return [[*row, *[None] * (len(rows[0]) - len(row))] for row in rows]


def _series(rng, years, live, dead, trend, harvest, first_year):
    rows = []
    for year in years:
        scale = 1 + trend * min(year, 30) + rng.uniform(-0.1, 0.1) if year else 1
        flows = [round(live * harvest * rng.random(), 1) if rng.random() < 0.8 else None for _ in range(4)]
        rows.append([first_year + year, round(live * scale, 1), round(dead * scale, 1), *flows])
    return rows


def random_project(seed, strata=None):
    rng = random.Random(f"VM0003 {seed}")
    start = rng.choice([date(2020, 2, 29), date(2015, 1, 1) + timedelta(days=rng.randrange(3000))])
    first_year, count = rng.choice([0, start.year]), seed % 3 if strata is None else strata
    stocks = [(round(rng.uniform(5e4, 9e5), 1), round(rng.uniform(1e3, 2e4), 1)) for _ in range(count or 1)]
    baseline = [
        [*row, f"Stand {number}" if count else None]
        for number, (live, dead) in enumerate(stocks)
        for row in _series(
            rng, rng.choice([range(0, 101, 20), (0, 7, 45, 93, 112)]), live, dead, -0.01, 0.1, first_year
        )
    ]
    live, dead = map(sum, zip(*stocks, strict=True))
    optional = {
        "Rotation extension": rng.choice([3, 8, 25]),
        "Project lifetime": 20,
        "Ex-ante total": 1e5,
        "Merchantable margin": "percentage points",
        "Methane emission ratio": 0.009,
        "Harvest delay": 2,
    }
    settings = {"Methodology": "VM0003-1.0", "Start date": start, "Buffer": 0.18, "Units": "Metric"}
    sheets = {
        "Project": settings | {name: value for name, value in optional.items() if rng.random() < 0.6},
        "Baseline": [[*SERIES, "Stratum"], *baseline],
        "Monitoring": [MONITORING, *monitored(rng, [start, *period_ends(rng, start)], live, dead)],
    }
    if seed % 4:
        sheets["Projection"] = [SERIES, *_series(rng, (0, 10, 24), live, dead, 0.02, rng.choice([0, 0.06]), first_year)]
    if seed % 2:
        sheets["Strata"] = [["Stratum", "Area (acres)"], ["B", 300]]
        sheets["Merchantable"] = [
            MERCHANTABLE,
            ["A", 80, rng.uniform(0.4, 0.9), "Oak Hickory", None],
            ["B", None, rng.uniform(0.4, 0.9), None, 0.6],
        ]
    return sheets
