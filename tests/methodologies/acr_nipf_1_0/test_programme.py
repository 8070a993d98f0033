"""NIPF programmes, with sums worked on paper: the simple project earns 5,000 ERTs over 7,305 days."""

from datetime import date

import pytest
from pytest import approx
from support import assert_matches, levels, result_of
from support.random_projects import random_programme, random_project
from support.simple import START, simple, with_column, year_end

from ifmxl import InputError

NIPF = "ACR-NIPF-1.0"
YEAR = 5_000 * 365 / 7_305
SITES = ["Site", "Area", "Implementation date", "Buffer"]
EVENTS = ["Site", "Event", "Date", "End date", "Area", "Stocks"]


def programme(*events, stocks=(10_200, 10_400), second=("B", 300, START, None), **settings):
    """Site A has a quarter of the area, unless `second` changes B's."""
    sheets = simple(NIPF, stocks, Units="US", **settings)
    return sheets | {
        "Sites": [SITES, ["A", 100, START, None], list(second)],
        "Site events": [EVENTS, *([*event, None, None, None][:6] for event in events)],
    }


def results(sheets):
    return result_of(sheets).periods["result"].tolist()


@pytest.mark.parametrize("level", ["programme", "site"])
def test_a_programme_of_one_site_equals_the_single_project(level):
    for seed in range(4):
        single = random_project(NIPF, seed)
        one = single | {"Sites": [SITES, ["Only", 640, single["Project"]["Start date"], None]]}
        one["Project"] = single["Project"] | {"Units": "US", "Baseline level": level}
        for name in ("Baseline", "Projection", "Monitoring") if level == "site" else ():
            one = with_column(one, name, "Group", *["only"] * 30)
        expected = result_of(single).to_dict()
        assert_matches(result_of(one).to_dict(), {key: expected[key] for key in ("baseline", "periods", "ex_ante")})


@pytest.mark.parametrize("level", ["programme", "cohort", "stratum", "site"])
def test_the_statement_sums_to_the_programme(level):
    for seed in range(4):
        result = result_of(random_programme(seed, level))
        for key in ("result", "reversal", "total", "buffer", "net"):
            assert result.sites.groupby("period")[key].sum().tolist() == approx(result.periods[key].tolist(), abs=1e-6)


def test_a_site_is_prorated_from_its_implementation_date():
    # B begins on 1 July 2022: 184 days of period 2, when its three quarters should hold 10,000 + 200 x 184/365.
    sheets = programme(
        second=("B", 300, date(2022, 7, 1), None), stocks=(2_550, 2_600 + 0.75 * (10_000 + 200 * 184 / 365))
    )
    result = result_of(sheets)
    assert result.sites["days"].tolist() == [365, 365, 0, 184]
    assert result.periods["result"].tolist() == approx([YEAR / 4, YEAR / 4 + 3_750 * 184 / 7_305])
    assert len(result.ex_ante) == 22 and result.ex_ante["total"].sum() == approx(5_000)


def test_each_group_has_its_own_baseline():
    sheets = programme(Baseline_level="site", stocks=[], Leakage=None)
    sheets["Baseline"] = [
        ["Group", "Year", "Live", "Wood products"],
        ["A", 0, 1_000, 0],
        ["A", 20, 800, 0],
        ["B", 0, 2_000, 0],
        ["B", 20, 1_000, 20],
    ]
    sheets["Projection"] = [
        ["Group", "Year", "Live"],
        ["B", 0, 2_000],
        ["B", 20, 2_500],
        ["A", 0, 1_000],
        ["A", 20, 1_200],
    ]
    sheets["Monitoring"] = [
        ["Group", "Date", "Live", "Live uncertainty"],
        ["A", START, 1_000, 0.05],
        ["B", START, 2_000, 0.15],
        ["A", year_end(1), 1_010, None],
        ["B", year_end(1), 2_025, None],
    ]
    # A: 200 + 100. B: 500 + 500, less 5% uncertainty. Both baselines cut, so both lose 20% to leakage.
    assert result_of(sheets).sites["result"].tolist() == approx([240 * 365 / 7_305, 760 * 365 / 7_305])


def test_the_buffer_is_weighted_by_the_acres_that_are_crediting():
    result = result_of(programme(second=("B", 300, date(2022, 1, 1), 0.1)))
    assert (result.periods["buffer"] / result.periods["total"]).tolist() == approx([0.2, 0.125])


@pytest.mark.parametrize(("stock", "lost"), [(11_000, 25), (10_200, 25), (10_175, 25), (10_160, 40)])
def test_firewood_is_deducted_in_full_and_never_twice(stock, lost):
    assert results(programme(("A", "firewood", date(2021, 10, 1)), stocks=[stock])) == approx([YEAR - lost])


def test_measured_firewood_counts_only_above_25():
    events = [
        ("A", "firewood", date(2021, 10, 1), None, None, 10),
        ("A", "firewood", date(2022, 10, 1), None, None, 32),
    ]
    assert results(programme(*events)) == approx([YEAR - 25, YEAR - 32])


def test_a_clearing_loses_the_projected_stocks_of_its_area():
    # One acre of 400, when the programme is projected to hold 10,200; then that acre's part of 200 a year.
    assert results(programme(("B", "clearing", year_end(1), None, 1))) == approx([YEAR - 25.5, YEAR - 0.5])


def test_a_terminated_site_gives_back_all_its_stocks_once_and_earns_no_more():
    events = [("A", "firewood", date(2021, 3, 1)), ("A", "harvest", year_end(2))]
    found = results(programme(*events, stocks=(10_200, 7_800, 7_950)))
    assert found == approx([YEAR - 25, YEAR - YEAR / 4 / 365 - (2_600 - 25), 0.75 * YEAR])


def test_a_shortfall_already_deducted_is_not_taken_again_at_termination():
    found = results(programme(("A", "withdrawal", year_end(2)), stocks=(10_100, 7_800)))
    assert sum(found) == approx(2 * YEAR - YEAR / 4 / 365 - 2_600)


def test_days_out_of_compliance_earn_nothing():
    result = result_of(
        programme(
            ("A", "out of compliance", date(2021, 12, 22), date(2022, 1, 5)),
            ("B", "out of compliance", date(2022, 12, 1)),
        )
    )
    assert result.sites["days"].tolist() == [355, 360, 365, 334]


def test_sites_out_of_compliance_bear_a_shortfall_but_earn_no_recovery():
    lapses = [(site, "out of compliance", START) for site in "AB"]
    assert results(programme(*lapses, stocks=(10_100, 10_400))) == approx([-100, 0])


@pytest.mark.parametrize(("acres", "found"), [(39.9, "block"), (40, None), (5_000, None), (5_000.1, "block")])
def test_site_area(acres, found):
    assert levels(result_of(programme(second=("B", acres, START, None)))).get("site-area") == found


@pytest.mark.parametrize(("acres", "found"), [(39.9, "block"), (40, None), (5_000, None), (5_001, "warning")])
def test_a_single_propertys_area_comes_from_its_strata(acres, found):
    sheets = simple(NIPF, Units="US") | {"Strata": [["Stratum", "Area"], ["All", acres]]}
    assert levels(result_of(sheets)).get("site-area") == found


@pytest.mark.parametrize(("day", "found"), [(date(2026, 1, 1), None), (date(2026, 1, 2), "block")])
def test_enrolment_within_5_years(day, found):
    assert levels(result_of(programme(second=("B", 300, day, None)))).get("late-enrolment") == found
    assert levels(result_of(with_column(programme(), "Sites", "Enrolment date", day))).get("late-enrolment") == found


@pytest.mark.parametrize(
    ("site", "acres", "found"), [("A", 1, None), ("A", 1.01, "block"), ("B", 4, None), ("B", 4.01, "block")]
)
def test_clearings_take_2_percent_or_5_acres_at_most(site, acres, found):
    sheets = programme((site, "clearing", year_end(1), None, 1), (site, "clearing", year_end(2), None, acres))
    assert levels(result_of(sheets)).get("clearing-limit") == found


@pytest.mark.parametrize(
    ("sheets", "place", "words"),
    [
        (programme(("C", "firewood", year_end(1))), "Site events!A2", "not on Sites"),
        (programme(("A", "firewood", date(2020, 1, 1))), "Site events!C2", "before the site's"),
        (programme(("A", "firewood", START), ("A", "firewood", year_end(1))), "Site events!C3", "already has firewood"),
        (programme(("A", "harvest", START), ("A", "firewood", year_end(1))), "Site events!C3", "already terminated"),
        (programme(("A", "clearing", START)), "Site events!E2", "no area"),
        (
            programme(("A", "out of compliance", START), ("A", "out of compliance", year_end(1))),
            "Site events!C3",
            "already out",
        ),
        (programme(second=("B", 300, date(2020, 12, 31), None)), "Sites!C3", "before the project's start"),
        (programme(Baseline_level="site"), "Sites!A2", "Baseline has no rows"),
        (with_column(programme(), "Baseline", "Group", "A", "A"), "Baseline!D2", "one baseline"),
    ],
)
def test_bad_programmes_name_the_cell(sheets, place, words):
    with pytest.raises(InputError) as error:
        result_of(sheets)
    assert any(problem.place == place and words in problem.found for problem in error.value.problems), error.value
