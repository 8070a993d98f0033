"""The minimum baseline of private land and the trend of public land, worked by hand."""

import re

import pytest
from support.arb_projects import MEANS, century, history, small

from ifmxl import InputError
from ifmxl.methodologies.arb_2011.equations import CARBON_RATINGS
from ifmxl.methodologies.arb_2011.minimum import minimum_baseline_tco2e

USUAL = {"Project area": 1_000, "Initial stocks": 60, "Common practice": 100}
ACRES_PER_HA = 2.4710538146717
TABLE = {"Common practice": None, "Common practice table": "2015 edition"}
POPLAR = "Laurentian Mixed Forest Western Superior & Lake Plains Poplar/Birch"


def minimum(settings=None, **others):
    return small(settings=USUAL | (settings or {}), **others).ledger.steps.minimum


def looked_up(name, **row):
    return minimum(TABLE, sheets={"Assessment areas": [{"Assessment area": name, "Area": 1_000, **row}]})


def test_table_f1():
    areas = [
        {"Assessment area": name, "Site class": site, "Area": acres, "Common practice": stocks}
        for name, site, acres, stocks in (
            ("Northeast Conifers", "High", 1_000, 91.8),
            ("Northeast Conifers", "Low", 100, 84.4),
            ("Northern Hardwood", "High", 50, 102.8),
        )
    ]
    found = minimum({"Common practice": None, "Project area": None}, sheets={"Assessment areas": areas})
    assert (found.acres, round(found.common_practice, 1)) == (1_150, 91.6)
    assert minimum(sheets={"Assessment areas": areas}).common_practice == 100


@pytest.mark.parametrize(
    ("name", "row", "stocks"),
    [
        ("Blue Ridge Cove Forest", {"Site class": "low"}, 113.24),
        ("blue ridge cove forest", {}, 134.08),  # not classed, so high
        ("Blue Ridge Cove Forest", {"Site class": "all"}, 134.08),
        ("Blue Ridge Cove Forest", {"Common practice": 77}, 77),
        ("Blue Ridge Mixed Hardwoods", {"Site class": "low"}, 73.64),  # one figure for all classes
        ("Alaska Range Transition", {}, 37.14),
        (POPLAR, {"Supersection": "Laurentian Mixed Forest MN & Ontario Lake Plain"}, 53.29),
    ],
)
def test_the_2015_table(name, row, stocks):
    assert looked_up(name, **row).common_practice == pytest.approx(stocks)


@pytest.mark.parametrize(
    ("name", "row", "words"),
    [
        ("Blue Ridge Cove Forrest", {}, "Did you mean 'Blue Ridge Cove Forest'"),
        (POPLAR, {}, "is in two supersections"),
        ("Blue Ridge Cove Forest", {"Supersection": "Ozarks"}, "Give its supersection as 'Blue Ridge Mountains'"),
    ],
)
def test_names_that_the_table_cannot_settle(name, row, words):
    with pytest.raises(InputError, match=f"Assessment areas!A2: .*{re.escape(words)}"):
        looked_up(name, **row)


@pytest.mark.parametrize(
    ("settings", "sheets", "words"),
    [
        (
            {"Common practice": None},
            {"Assessment areas": [{"Assessment area": "Blue Ridge Cove Forest", "Area": 5}]},
            "set 'Common practice table' to '2015 edition'",
        ),
        ({}, {"Assessment areas": [{"Assessment area": "A", "Area": 0}]}, "Every area is 0"),
        ({"Project area": 0}, {}, "area is 0"),
        ({"Outside stocks": 90}, {}, "'Outside area' has no value"),
        ({}, {"Vegetation classes": [{"Class": "brush", "Project area": 9, "Outside area": 9}]}, "no rated area"),
        ({}, {"Stock history": [{"Year": 2018, "Live": 5, "Dead": 1}, {"Year": 2019, "Live": 5}]}, "Dead is blank"),
        ({}, {"Stock history": [{"Year": 2018, "Dead": 1}]}, "Live is blank"),
    ],
)
def test_bad_input(settings, sheets, words):
    with pytest.raises(InputError, match=words):
        minimum(settings, sheets=sheets)


@pytest.mark.parametrize(
    ("settings", "level"),
    [
        ({"Initial stocks": 100.01, "High stocking reference": 130}, 100),  # Eq. 6.5
        ({"Initial stocks": 100, "High stocking reference": 130}, 130),
        ({}, 60),
        ({"High stocking reference": 70}, 70),
        ({"Outside stocks": 72, "Outside area": 3_000}, 60),  # exactly 20% higher
        ({"Outside stocks": 72.4, "Outside area": 3_000}, 69.3),
        ({"Outside stocks": 200, "Outside area": 3_000}, 100),  # never above common practice by this road
        ({"Outside stocks": 20, "Outside area": 3_000}, 60),
        ({"Initial stocks": 0, "Outside stocks": 20, "Outside area": 3_000}, 15),
    ],
)
def test_minimum_baseline_level(settings, level):
    assert minimum(settings).level == pytest.approx(level)


def test_weighted_stocks_on_both_sides_of_20_percent_lower():
    assert minimum({"Outside stocks": 48, "Outside area": 1_000}).weighted == 60
    assert minimum({"Outside stocks": 47.9, "Outside area": 1_000}).weighted == pytest.approx(53.95)


def test_high_stocking_reference_looks_back_ten_years():
    past = history("Above-ground live", [200_000, 90_000, *[50_000] * 9])  # 2009, 2010, ...
    assert minimum(sheets={"Stock history": past}).level == pytest.approx(72)


def test_table_6_2():
    assert list(CARBON_RATINGS.values()) == [0, 0.5, 2, 4, 6, 4, 8, 12, 8, 16, 24, 16, 32, 48]


def test_weighted_stocks_by_vegetation_class_unless_there_is_an_inventory():
    classes = [
        {"Class": "pole 33-66%", "Project area": 500},
        {"Class": "small sawlog over 66%", "Project area": 500, "Outside area": 3_000},
    ]
    found = minimum(sheets={"Vegetation classes": classes})
    assert (found.weighting_factor, found.outside, found.weighted) == pytest.approx((12 / 8, 90, 82.5))
    assert minimum({"Outside stocks": 80}, sheets={"Vegetation classes": classes}).weighted == pytest.approx(75)


def test_initial_stocks_and_area_come_from_the_sheets_behind_them():
    blank, strata = {"Initial stocks": None, "Project area": None}, [{"Stratum": s, "Area": 400} for s in "AB"]
    modelled = [row | {"Above-ground live": 48_000} for row in century()]
    assert minimum(blank, baseline=modelled, sheets={"Strata": strata}).initial == 60
    measured = minimum(blank, baseline=modelled, start={"Above-ground live": 56_000}, sheets={"Strata": strata})
    assert (measured.initial, measured.tco2e) == (70, 56_000)


def test_metric_inputs_give_the_same_tonnes():
    metric = {"Project area": 1_000 / ACRES_PER_HA, "Initial stocks": 160 * ACRES_PER_HA, "Units": "Metric"}
    areas = [{"Assessment area": "Blue Ridge Cove Forest", "Area": 1_000 / ACRES_PER_HA}]
    assert minimum(TABLE | metric, sheets={"Assessment areas": areas}).tco2e == pytest.approx(134_080)


@pytest.mark.parametrize(
    ("settings", "tco2e"),
    [({}, 60_000), ({"Land": "public"}, None), *(({name: None}, None) for name in USUAL)],
)
def test_minimum_in_tonnes_or_none(settings, tco2e):
    result = small(baseline=[MEANS | {"Above-ground live": 65_000}], settings=USUAL | settings)
    assert minimum_baseline_tco2e(result.project, result.figures) == result.ledger.baseline["minimum"] == tco2e


def public(stocks, start=None, **settings):
    named = {"Land": "public"} | {key.replace("_", " ").capitalize(): value for key, value in settings.items()}
    return small({}, {}, start=start, settings=named, sheets={"Stock history": history("Live", stocks)})


def test_public_land_with_falling_stocks_is_held_at_their_mean_if_that_is_higher():
    falling = range(99_000, 89_000, -1_000)
    assert public(falling).ledger.baseline["average"] == pytest.approx(94_500)
    assert public([stock - 13_000 for stock in falling]).ledger.baseline["average"] == 82_000
    assert public(falling, land="private").ledger.baseline["average"] == 82_000


def test_public_land_with_rising_stocks_goes_on_rising_to_maturity():
    rising = range(81_000, 91_000, 1_000)
    assert public(rising).ledger.baseline["average"] == pytest.approx(90_000 + 50_000)
    assert public(rising, start={"Live": 91_000, "Dead": 500}).ledger.baseline["average"] == pytest.approx(141_500)
    assert public(rising, mature_stocks=100_000).ledger.baseline["average"] == pytest.approx(100_000 - 55_000 / 101)
    assert public(rising, mature_stocks=50_000).ledger.baseline["average"] == pytest.approx(90_000)


def test_only_a_public_baseline_can_be_taken_year_by_year():
    periods = public(range(81_000, 91_000, 1_000), public_baseline="year by year").ledger.periods
    assert periods["result"].tolist() == pytest.approx([102_000 - 91_000 - 440, -1_000 - 440])
    private = small(baseline=century(), settings={"Public baseline": "year by year"})
    assert private.ledger.periods["baseline_stock"].tolist() == pytest.approx([82_000])
