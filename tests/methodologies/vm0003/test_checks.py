"""Each rule that figures can settle, just inside and just outside its threshold."""

from datetime import date

import pytest
from support import result_of
from support.vm0003_projects import MERCHANTABLE, SERIES, plain

START, END = date(2020, 1, 1), date(2020, 12, 31)
MONITORING = [
    "Date",
    "Live",
    "Live uncertainty",
    "Dead",
    "Dead uncertainty",
    "Wood products",
    "Slash burned",
    "Harvested",
]


def setting(name, others=()):
    return lambda value: plain({name: value, **dict(others)})


def monitored(*later, settings=(), error=0.05, start=START, **sheets):
    monitoring = [MONITORING, [start, 50_000, error], *later]
    return plain({"Start date": start, **dict(settings)}, Monitoring=monitoring, **sheets)


def projected(settings, year=20, live=70_000, wood=None, slash=None):
    return plain(settings, Projection=[SERIES, [0, 50_000], [year, live, None, wood, None, slash]])


def with_dead(baseline=100, projection=100, measured=100):
    return plain(
        Baseline=[SERIES, [0, 50_000, 100], [40, 9000, baseline], [100, 30_000, 100, 5000]],
        Projection=[SERIES, [0, 50_000, 100], [20, 9000, projection]],
        Monitoring=[MONITORING, [START, 50_000, 0.05, 100, 0.2], [END, 9000, None, measured]],
    )


def cruised(dbh):
    trees = [["Plot", "Species", "DBH", "Biomass"], [1, "red maple", dbh, 300], [2, "red maple", 40, 320]]
    plots = [["Plot", "Stratum", "Date", "Plot area"], [1, "A", START, 0.04], [2, "A", START, 0.04]]
    settings = {"Biomass method": "Given", "Root-shoot ratio": 0.2}
    return plain(settings, Strata=[["Stratum", "Area"], ["A", 100]], Plots=plots, Trees=trees)


def by_bef(root_shoot_ratio):
    sheets = cruised(20)
    sheets["Trees"] = [[*row[:3], "Volume" if row[0] == "Plot" else 0.5] for row in sheets["Trees"]]
    sheets["Project"] |= {"Biomass method": "BEF", "BEF": 1.4, "Root-shoot ratio": root_shoot_ratio}
    return sheets


def with_landfill(in_baseline):
    return plain(
        Baseline=[SERIES, [0, 50_000], [100, 30_000, None, 5000, in_baseline]],
        Projection=[SERIES, [0, 50_000], [20, 70_000, None, 100, 200]],
    )


def harvested_in(region):
    harvests = [["Date", "Wood type", "Log class", "Quantity", "Unit"], [END, "softwood", "sawlog", 10, "tCO2e"]]
    return plain({"Region": region, "Mill region": "Pacific Northwest West"}, Harvests=harvests)


def with_shares(strata, settings=()):
    return plain(
        settings,
        Merchantable=[MERCHANTABLE, ["A", 1, 0.6, "Redwood"]],
        Strata=[["Stratum", "Area"], *([s, 1] for s in strata)],
    )


MODERATE = {"Rotation extension": 8, "Harvest decrease": 0.2}
NO_WOOD = {"Wood products counted": "no"}
UNCUT = [SERIES, [0, 50_000], [100, 30_000]]

# id, level, a project from a value, the last value that passes, the first that does not
RULES = [
    ("start-date", "warning", lambda day: monitored(start=day), date(2002, 1, 1), date(2001, 12, 31)),
    ("fsc-certification", "block", setting("FSC certification date"), date(2021, 1, 1), date(2021, 1, 2)),
    ("rotation-extension", "block", setting("Rotation extension"), 0.5, 0),
    ("baseline-unmanaged", "warning", lambda live: plain(Baseline=[SERIES, [0, 50_000], [100, live]]), 49_999, 50_000),
    ("no-projection", "note", lambda has: projected({}) if has else plain(), True, False),
    ("projection-short", "warning", lambda year: projected({"Project lifetime": 30}, year), 30, 29),
    (
        "past-lifetime",
        "warning",
        lambda day: monitored([day, 51_000], settings={"Project lifetime": 1}),
        END,
        date(2021, 1, 1),
    ),
    ("dead-wood-share", "block", lambda dead: with_dead(baseline=dead), 8999, 9000),
    ("dead-wood-share", "block", lambda dead: with_dead(projection=dead), 8999, 9000),
    ("dead-wood-share", "block", lambda dead: with_dead(measured=dead), 8999, 9000),
    ("dead-wood-needed", "warning", lambda slash: projected({}, slash=slash), 0, 1),
    ("dead-wood-needed", "warning", lambda slash: monitored([END, 51_000, None, None, None, None, slash]), 0, 1),
    ("wood-products-excluded", "block", lambda wood: projected(NO_WOOD, wood=wood), 1001, 1000),
    (
        "wood-products-excluded",
        "warning",
        lambda wood: monitored([END, 51_000, None, None, None, wood], settings=NO_WOOD),
        51,
        50,
    ),
    ("wood-products-excluded", "warning", lambda has: plain() if has else plain(NO_WOOD, Baseline=UNCUT), True, False),
    (
        "baseline-wood-gaps",
        "warning",
        lambda wood: plain(Baseline=[*UNCUT[:2], [9, 9, None, wood, None, None, 50], [100, 9, None, 9]]),
        0,
        None,
    ),
    ("wood-over-harvest", "warning", lambda wood: monitored([END, 51_000, None, None, None, wood, None, 70]), 70, 71),
    ("lifetime-assumed", "warning", lambda years: projected({"Project lifetime": years}), 20, None),
    ("methane-gwp", "warning", lambda day: monitored([day, 51_000, None, None, None, None, 9]), END, date(2021, 1, 1)),
    (
        "methane-ratio",
        "warning",
        lambda ratio: monitored([END, 51_000, None, None, None, None, 9], settings={"Methane emission ratio": ratio}),
        0.012,
        0.011,
    ),
    ("zero-uncertainty", "warning", lambda error: monitored(error=error), 0.001, 0),
    ("baseline-wood-gaps", "warning", lambda wood: plain(Baseline=[*UNCUT[:2], [100, 9, None, wood, 50]]), 0, None),
    ("baseline-landfill", "warning", with_landfill, 0, None),
    ("roots-assumed", "warning", by_bef, 0.2, None),
    ("zero-buffer", "warning", setting("Buffer"), 0.01, 0),
    ("under-tree-size", "warning", cruised, 5.1, 5),
    ("forest-type-region", "block", lambda region: with_shares("A", {"Region": region}), "Oregon", "Quebec"),
    (
        "merchantable-typed",
        "warning",
        lambda share: plain(Merchantable=[MERCHANTABLE, ["A", 1, 0.6, "Ponderosa Pine", share]]),
        0.69,
        0.691,
    ),
    ("leakage-typed", "warning", setting("Leakage", MODERATE), 0.1, 0.099),
    ("leakage-assumed", "warning", setting("Rotation extension", {"Harvest decrease": 0.2}), 10, 10.1),
    ("leakage-nil", "warning", setting("No domestic leakage"), "no", "yes"),
    ("leakage-strata", "warning", with_shares, "A", "AB"),
    ("leakage-short-extension", "warning", setting("Rotation extension", {"Harvest decrease": 0.2}), 5, 4.9),
    ("activity-shifting", "note", setting("Harvest decrease"), 1 - 0.95, 0.051),
    ("ex-ante-missing", "warning", setting("Ex-ante total"), 1e6, None),
    ("ex-ante-cap", "block", setting("Ex-ante total", {"Leakage": 0}), 1150, 1149.9),
    ("ex-ante-cap", "warning", setting("Ex-ante total", {"Leakage": 0, "Ex-ante conservative": "yes"}), 1150, 1149.9),
    (
        "forecast-reversal",
        "note",
        lambda live: plain(Projection=[SERIES, [0, 50_000], [9, 60_000], [10, 60_000], [11, live], [20, 80_000]]),
        59_850,
        59_849,
    ),
    ("inventory-precision", "warning", lambda error: monitored(error=error), 0.1, 0.101),
    ("missing-uncertainty", "block", lambda error: monitored(error=error), 0, None),
    ("smallest-tree", "warning", cruised, 20, 20.1),
    ("wood-method", "block", harvested_in, "Oregon", "Alaska"),
    ("full-verification", "warning", lambda day: monitored([day, 51_000]), date(2025, 1, 1), date(2025, 1, 2)),
]


@pytest.mark.parametrize(("check", "level", "build", "passes", "fails"), RULES, ids=[rule[0] for rule in RULES])
def test_both_sides(check, level, build, passes, fails):
    assert check not in [found.id for found in result_of(build(passes)).checks]
    (found,) = [found for found in result_of(build(fails)).checks if found.id == check]
    assert found.level == level
    assert found.section


def test_judgement_stays_open_until_the_user_answers():
    checklist = result_of(plain(Checklist=[["Item", "Answer", "Evidence"], ["title", "yes", "Deed"]])).checklist
    assert checklist["item"][checklist["status"] != "open"].tolist() == ["title"]
