"""Section 6, on both sides of each threshold."""

import re

import pytest
from ifmxl.udfs import ifm_merchantable_share, ifm_rotation_leakage
from support import levels, result_of, shared
from support.vm0003_projects import MERCHANTABLE, SERIES, plain

from ifmxl import InputError
from ifmxl.methodologies.vm0003.inputs import FOREST_TYPES


def factor(settings=(), **sheets):
    return result_of(plain(settings, **sheets)).periods["leakage"].iloc[0]


@pytest.mark.parametrize(
    ("extension", "decrease", "expected"),
    [
        (4.9, 0.049, 0),
        (5, 0.049, 0.1),
        (4.9, 0.05, 0.1),
        (10, 1 - 0.75, 0.1),
        (10.1, 0.25, 0.7),
        (10, 0.251, 0.7),
        (8, -0.4, 0.1),
    ],
)
def test_extension_and_decrease(extension, decrease, expected):
    assert factor({"Rotation extension": extension, "Harvest decrease": decrease}) == expected
    assert ifm_rotation_leakage(extension, decrease) == expected


@pytest.mark.parametrize(
    ("displacement", "margin", "expected"),
    [
        (0.51, "relative", 0.4),
        (0.509, "relative", 0.7),
        (0.69, "relative", 0.4),
        (0.691, "relative", 0.2),
        (0.45, "percentage points", 0.4),
        (0.449, "percentage points", 0.7),
        (0.75, "percentage points", 0.4),
        (0.751, "percentage points", 0.2),
    ],
)
def test_merchantable_shares_against_60_percent(displacement, margin, expected):
    shares = [MERCHANTABLE, ["A", None, 0.6, None, displacement]]
    assert factor({"Merchantable margin": margin}, Merchantable=shares) == pytest.approx(expected)
    assert ifm_rotation_leakage(20, 0.3, 0.6, displacement, margin) == expected


def test_strata_are_weighted_by_area_from_either_sheet():
    shares = [MERCHANTABLE, ["A", 121.405692672, 0.7, "Redwood"], ["07", None, 0.5, "oak-hickory"]]
    strata = [["Stratum", "Area (acres)"], ["7", 100]]
    assert factor(Merchantable=shares, Strata=strata) == pytest.approx(0.75 * 0.7 + 0.25 * 0.2)


def test_the_other_reading_is_shown():
    readings = result_of(plain(Merchantable=[MERCHANTABLE, ["A", None, 0.6, None, 0.7]])).readings
    assert readings.set_index("reading")["total"]["Merchantable margin"] == pytest.approx(1150 * 0.6)


@pytest.mark.parametrize(
    ("wood", "harvested", "expected"),
    [(1430, 5000, 0), (1425, 5000, 0.1), (1000, 4500, 0.1), (1400, 4490, 0.7), (1125, None, 0.1), (1120, None, 0.7)],
)
def test_falls_come_from_the_projection_over_the_lifetime(wood, harvested, expected):
    # Over 30 years the baseline makes 1,500 t of wood products from 6,000 t harvested.
    projection = [SERIES, [0, 50_000], [30, 70_000, None, wood, None, None, harvested], [60, 90_000]]
    settings = {"Project lifetime": 30, "Rotation extension": 8, "Harvest delay": 3}
    assert factor(settings, Projection=projection) == expected


def test_with_nothing_to_go_on_the_top_factor_is_used_and_said():
    result = result_of(plain())
    assert (result.periods["leakage"].iloc[0], levels(result)["leakage-assumed"]) == (0.7, "warning")


def test_no_domestic_leakage_is_nil_and_a_typed_rate_wins():
    assert factor({"No domestic leakage": "yes"}) == 0
    assert factor({"No domestic leakage": "yes", "Leakage": 0.3}) == 0.3


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([["A", 5, 0.6]], "D2: No forest is named"),
        ([["A", 5, 0.6, "Redwood"], ["B", None, 0.6, "Redwood"]], "B3: .* no area"),
    ],
)
def test_incomplete_shares_are_refused(rows, message):
    with pytest.raises(InputError, match=message):
        factor(Merchantable=[MERCHANTABLE, *rows])


def test_the_forest_type_table_is_the_texts():
    text = shared("methodologies/vcs-vm0003-1.0.txt").read_text(encoding="utf-8")
    table = text[text.index("White Red Jack Pine") : text.index("Western Oak") + 30]
    printed = re.findall(r"^\s*([A-Z][A-Za-z/ -]+?)\s+(\d\d)%", table, re.MULTILINE)
    assert len(printed) == len(FOREST_TYPES) == 19
    assert all(ifm_merchantable_share(name) == int(percent) / 100 for name, percent in printed)


def test_one_share_alone_is_refused():
    with pytest.raises(ValueError, match="both"):
        ifm_rotation_leakage(20, 0.3, 0.6)
