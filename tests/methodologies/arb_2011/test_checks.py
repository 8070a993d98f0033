"""Each check, just inside its threshold and just beyond it."""

from datetime import date

import pytest
from support import levels
from support.arb_projects import MEANS, century, history, small

from ifmxl.methodologies.arb_2011.inputs import RISKS

ABOVE = {"Project area": 1_000, "Initial stocks": 80, "Common practice": 64.1}
BELOW = ABOVE | {"Initial stocks": 60}
PUBLIC = {"Land": "public"}
NO_RISKS = {risk.name: 0 for risk in RISKS}


def means(**changes):
    return [MEANS | {key.replace("_", " ").capitalize(): value for key, value in changes.items()}]


def above_ground(stock, settings=ABOVE):
    return small(baseline=[MEANS | {"Above-ground live": stock}], settings=settings)


def past(column, stocks, settings, last=2019):
    return small(settings=settings, sheets={"Stock history": history(column, stocks, last)})


def assessed(settings=None, **row):
    areas = [{"Assessment area": "Blue Ridge Cove Forest", "Area": 1_000, **row}]
    return small(settings=ABOVE | (settings or {}), sheets={"Assessment areas": areas})


def classed(inside, outside, typed=2_000):
    classes = [{"Class": "regeneration", "Project area": inside, "Outside area": outside}]
    return small(settings=BELOW | {"Outside area": typed}, sheets={"Vegetation classes": classes})


def deduction_rises(live):
    return small({}, {"Confidence deduction": 0.01, "Live": live})


def from_table(stocks):
    return assessed({"Common practice": None, "Common practice table": "2015 edition"}, **{"Common practice": stocks})


def no_harvest(effects):
    return small({"Secondary effects": -9}, {"Secondary effects": effects}, baseline=means(harvested=None))


def no_harvest_once(effects):
    """The baseline's wood products are 200, so Eq. 6.10 deducts at least 40."""
    return small({"Secondary effects": effects}, baseline=means(harvested=None))


# check, its level, a project from one value, the value that passes, the value that does not
CASES = [
    ("minimum-baseline", "block", above_ground, 64_100, 64_099.99),
    ("minimum-baseline", "block", lambda live: small(baseline=means(live=live), settings=ABOVE), 80_125, 80_124.99),
    ("minimum-baseline", "block", lambda land: above_ground(100, ABOVE | {"Land": land}), "public", "private"),
    (
        "minimum-baseline-unchecked",
        "warning",
        lambda stock: above_ground(stock, ABOVE | {"Common practice": 60}),
        70_000,
        None,
    ),
    ("minimum-baseline-unchecked", "warning", lambda settings: above_ground(70_000, settings), ABOVE, {}),
    ("minimum-baseline-unchecked", "warning", lambda settings: small(settings=settings), PUBLIC, {}),
    ("above-ground-exceeds-live", "block", above_ground, 80_000, 80_000.01),
    ("high-stocking-missing", "warning", lambda ics: small(settings=ABOVE | {"Initial stocks": ics}), 64.11, 64.1),
    ("high-stocking-missing", "warning", lambda hsr: small(settings=BELOW | {"High stocking reference": hsr}), 0, None),
    ("management-unit-missing", "warning", lambda acres: small(settings=BELOW | {"Outside area": acres}), 0, 1),
    ("management-unit-missing", "warning", lambda acres: small(settings=BELOW | {"Outside area": acres}), 0, None),
    ("history-short", "warning", lambda years: past("Above-ground live", [5e4] * years, BELOW), 10, 9),
    ("history-short", "warning", lambda years: past("Live", [5e4] * years, PUBLIC), 10, 9),
    ("history-unused", "note", lambda years: past("Live", [5e4] * years, PUBLIC), 10, 11),
    ("history-unused", "note", lambda last: past("Live", [5e4] * 10, PUBLIC, last), 2020, 2021),
    ("areas-differ", "warning", lambda acres: assessed(Area=acres), 1_005, 1_005.1),
    ("areas-differ", "warning", lambda acres: classed(acres, 2_000), 995, 994.9),
    ("areas-differ", "warning", lambda acres: classed(1_000, acres), 2_010, 2_011),
    (
        "initial-stocks-differ",
        "warning",
        lambda t: small(start={"Above-ground live": t}, settings=ABOVE),
        80_400,
        80_401,
    ),
    ("common-practice-edition", "warning", from_table, 64, None),
    ("baseline-graph", "note", lambda rows: small(baseline=rows), century(), [MEANS]),
    ("public-trend-unchecked", "block", lambda years: past("Live", [5e4] * years, PUBLIC), 2, 1),
    ("public-trend-unbounded", "warning", lambda last: past("Live", [5e4, last], PUBLIC), 5e4, 50_001),
    ("public-trend-unbounded", "warning", lambda top: past("Live", [1, 2], PUBLIC | {"Mature stocks": top}), 9, None),
    ("public-trend-used", "warning", lambda stock: past("Live", [stock] * 10, PUBLIC), 82_000, 82_000.01),
    (
        "year-zero",
        "block",
        lambda live: small(baseline=century(live), start={"Live": 98e3, "Dead": 2e3}),
        98_100,
        98_101,
    ),
    ("standing-dead", "warning", lambda dead: small({"Dead": dead}, baseline=means(dead=dead)), 0, None),
    ("missing-uncertainty", "block", lambda error: small({"Sampling error": error}, {}, start={}), 0, None),
    (
        "deduction-differs",
        "warning",
        lambda d: small({"Sampling error": 0.07, "Confidence deduction": d}),
        0.0205,
        0.0206,
    ),
    (
        "deduction-differs",
        "block",
        lambda d: small({"Sampling error": 0.07, "Confidence deduction": d}),
        0.0195,
        0.0194,
    ),
    (
        "deduction-not-updated",
        "warning",
        lambda e: small({}, {"Verification": "full", "Sampling error": e}),
        0.04,
        None,
    ),
    ("deduction-fell", "note", lambda e: small({"Sampling error": 0.07}, {"Sampling error": e}), 0.07, 0.069),
    ("deduction-shrinks-loss", "warning", lambda e: small({"Sampling error": e}, {"Live": 99_000}), 0.05, 0.06),
    ("secondary-effects-low", "warning", no_harvest_once, -39, -38.9),
    ("area-missing", "note", lambda acres: small(settings={"Project area": acres}), 1_000, None),
    ("land-assumed", "warning", lambda land: past("Live", [5e4] * 10, {"Land": land}), "private", None),
    ("minimum-setting-low", "warning", lambda stocks: assessed(**{"Common practice": stocks}), 64.4, 64.5),
    (
        "minimum-setting-low",
        "warning",
        lambda t: past("Above-ground live", [t], BELOW | {"High stocking reference": 80}),
        100_000,
        101_000,
    ),
    ("areas-differ", "warning", lambda acres: classed(1_000, acres, typed=0), 0, 1),
    ("deduction-total", "warning", lambda error: small({"Sampling error": error}), 0.1994, 0.1995),
    ("deduction-rose", "note", lambda d: small({}, {"Confidence deduction": d, "Live": 110_000}), 0, 0.001),
    # The second period needs 440 t for harvests: 0.99 x (101,474.75 + 2,000) = 102,440.
    ("intentional-reversal", "warning", deduction_rises, 101_474.75, 101_474.74),
    ("intentional-reversal", "warning", lambda d: small({}, {"Confidence deduction": d, "Live": 9e4}), 0, 0.001),
    ("missing-secondary-effects", "block", no_harvest, 0, None),
    ("missing-secondary-effects", "block", lambda t: small(baseline=means(harvested=t, wood_products=0)), 0, None),
    ("missing-secondary-effects", "block", lambda t: small(baseline=means(harvested=0, wood_products=t)), 0, 1),
    ("secondary-effects-positive", "warning", no_harvest, 0, 0.01),
    ("secondary-effects-differ", "warning", lambda t: small({"Secondary effects": t}), -199, -198.9),
    ("wood-exceeds-harvest", "warning", lambda t: small({"Wood products": 6, "Landfill": 4, "Harvested": t}), 10, 9.9),
    ("wood-exceeds-harvest", "warning", lambda t: small(baseline=means(harvested=t)), 300, 299),
    ("below-baseline", "warning", lambda live: small({}, {"Live": live}), 80_000, 79_999),
    ("full-verification", "warning", lambda end: small({"Date": end}), date(2026, 1, 1), date(2026, 1, 2)),
    ("risk-defaults", "warning", lambda r: small(settings=NO_RISKS | {"Buffer": None, "Social risk": r}), 0, None),
    ("risk-defaults", "warning", lambda rate: small({"Buffer": rate}, settings={"Buffer": None}), 0.1, None),
    ("risk-rating-differs", "warning", lambda r: small(settings=NO_RISKS | {"Social risk": r}), 0.2005, 0.2006),
]


@pytest.mark.parametrize(("check", "level", "project", "passes", "fails"), CASES, ids=[case[0] for case in CASES])
def test_both_sides(check, level, project, passes, fails):
    assert check not in levels(project(passes))
    assert levels(project(fails))[check] == level


def test_only_the_part_of_a_reversal_that_the_deduction_causes_is_intentional():
    (check,) = (check for check in deduction_rises(88_000).checks if check.id == "intentional-reversal")
    assert "intentional reversal: 900 tCO2e" in check.message


def test_a_blank_above_ground_row_has_the_average_estimated():
    result = small(baseline=century(**{"Above-ground live": 54_000}), settings=ABOVE | {"Common practice": 60})
    assert result.ledger.steps.above_ground_average == pytest.approx(0.8 * 80_000)
    assert levels(result)["minimum-baseline-unchecked"] == "warning"


def test_a_deduction_kept_between_verifications_may_be_under_the_tables():
    result = small({"Sampling error": 0.07}, {"Sampling error": 0.08, "Confidence deduction": 0.02})
    assert levels(result)["deduction-differs"] == "warning"


def test_a_typed_live_may_overrule_the_inventory_that_gave_the_part_above_ground():
    plots = [
        {"Plot": n, "Stratum": "A", "Date": date(2020, 12, 31), "Live": 150 + n, "Above-ground live": 120}
        for n in (1, 2)
    ]
    result = small(sheets={"Strata": [{"Stratum": "A", "Area": 1_000}], "Plots": plots})
    assert result.figures.monitoring.loc[1, ["live", "above_ground_live"]].tolist() == pytest.approx([100_000, 120_000])
    assert "above-ground-exceeds-live" not in levels(result)
