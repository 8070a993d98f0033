"""ARB projects as rows of cells: small ones to work by hand, and seeded awkward ones."""

import random
from datetime import date, timedelta

from support import result_of

START = date(2020, 1, 1)
MEANS = {"Live": 80_000, "Dead": 2_000, "Wood products": 200, "Landfill": 100, "Harvested": 1_000}
PERIOD = {"Live": 100_000, "Dead": 2_000}


def rows(*records):
    """A sheet from one {column: value} a row."""
    columns = list(dict.fromkeys(key for record in records for key in record))
    return [columns, *([record.get(column) for column in columns] for record in records)]


def small(*periods, baseline=(MEANS,), start=None, settings=None, sheets=None):
    """The result of a project whose periods are the calendar years from 2020, unless they have a Date."""
    first = {"Confidence deduction": 0} if start is None else start
    ends = ({"Date": date(2020 + n, 12, 31), **PERIOD, **period} for n, period in enumerate(periods or [{}]))
    usual = {"Methodology": "ARB-2011", "Start date": START, "Units": "US", "Buffer": 0.2}
    return result_of(
        {
            "Project": usual | (settings or {}),
            "Baseline": rows(*baseline),
            "Monitoring": rows({"Date": START, **first}, *ends),
            **{name: rows(*records) for name, records in (sheets or {}).items()},
        }
    )


def century(first=100_000, last=60_000, **others):
    """A straight baseline whose yearly flows are those of MEANS."""
    flows = {key: 100 * MEANS[key] for key in ("Wood products", "Landfill", "Harvested")}
    return [{"Year": 0, "Live": first, "Dead": 2_000}, {"Year": 100, "Live": last, "Dead": 2_000, **flows, **others}]


def history(column, stocks, last=2019):
    return [{"Year": last - len(stocks) + 1 + n, column: stock} for n, stock in enumerate(stocks)]


def random_project(seed):
    """Every optional column is there, so that a test can overtype any cell."""
    rng = random.Random(f"ARB {seed}")

    def maybe(chance, low, high):
        return round(rng.uniform(low, high), 4) if rng.random() < chance else None

    def flows(chance, size):
        cut = maybe(chance, 0, size)
        return {"Wood products": cut and cut * 0.2, "Landfill": cut and cut * 0.1, "Harvested": cut}

    start = rng.choice([date(2016, 2, 29), date(2013, 1, 1) + timedelta(days=rng.randrange(2000))])
    area, live = rng.randint(500, 9000), round(rng.uniform(2e5, 9e5))
    stocking = live * 0.8 / area
    baseline = []
    for year in rng.choice([[None], range(101), range(0, 101, 10), (0, 7, 40, 93, 108)]):
        stock = live * rng.uniform(0.6, 1) if year != 0 else live
        cut = flows(0.9, live * (0.02 if year is None else 0.1)) | ({"Harvested": None} if seed % 4 == 3 else {})
        baseline.append({"Year": year, "Live": stock, "Dead": 9000, **cut, "Above-ground live": stock * 0.8})
    monitoring = [{"Date": start, "Sampling error": maybe(0.5, 0.03, 0.1), "Above-ground live": live * 0.8}]
    monitoring[0] |= {"Live": live, "Dead": 9000} if rng.random() < 0.5 else {}
    stock = live
    for day in sorted(rng.sample(range(30, 4000), rng.randint(2, 7))):
        stock *= rng.uniform(0.96, 1.08)
        monitoring.append(
            {"Date": start + timedelta(days=day), "Live": stock, "Dead": rng.uniform(8000, 9900)}
            | {"Sampling error": maybe(0.3, 0.03, 0.21), "Confidence deduction": maybe(0.2, 0, 0.05)}
            | {"Secondary effects": maybe(0.2, -900, 0), "Buffer": maybe(0.1, 0.1, 0.2), **flows(0.6, live * 0.05)}
        )
    trend = rng.uniform(-0.02, 0.02)
    past = [live * (1 + trend * (n - 10)) * rng.uniform(0.98, 1.02) for n in range(10)]
    settings = {
        "Methodology": "ARB-2011",
        "Start date": start,
        "Units": rng.choice(["US", "Metric"]),
        "Buffer": maybe(0.4, 0.1, 0.2),
        "Land": rng.choice(["private", "private", "public"]),
        "Wildfire risk": 0.06,
        "Qualified easement": rng.choice(["yes", None]),
        "Common practice table": "2015 edition",
        "Mature stocks": maybe(0.5, live * 0.9, live * 1.4),
        "Outside stocks": maybe(0.4, stocking * 0.5, stocking * 2),
        "Short periods": rng.choice([None, "prorated"]),
        "Positive secondary effects": rng.choice([None, "allowed"]),
        "Public baseline": rng.choice([None, "year by year"]),
    }
    classes = ["brush", "pole 33-66%", "small sawlog over 66%", "very large under 33%"]
    return {
        "Project": settings,
        "Baseline": rows(*baseline),
        "Monitoring": rows(*monitoring),
        "Assessment areas": rows(
            {"Assessment area": "Own", "Area": area - 50, "Common practice": stocking * rng.uniform(0.6, 1.6)},
            {"Assessment area": "Blue Ridge Cove Forest", "Site class": "low", "Area": 50},
        ),
        "Stock history": rows(
            *(
                {"Year": start.year - 10 + n, "Above-ground live": stock * 0.8, "Live": stock, "Dead": 9000}
                for n, stock in enumerate(past)
            )
        ),
        "Vegetation classes": rows(
            *({"Class": name, "Project area": area / 4, "Outside area": maybe(0.8, 0, area)} for name in classes)
        ),
    }
