"""Which row each harvest fills, and what the user is told."""

from datetime import date

import pytest
from support import levels, result_of
from support.harvests import ARB, CANADA, NIPF, PINE, START, US, VM0003, figures_of, rows_of, ticket, with_harvests
from support.random_projects import random_programme

from ifmxl import InputError

HUNDRED = ticket(100, "tCO2e")
STRATA = [["Stratum", "Year", "Live"], ["A", 0, 5e4], ["B", 0, 4e4], ["A", 50, 9], ["A", 100, 9], ["B", 100, 9]]


def modelled(year, quantity, scenario="baseline", **more):
    return {"Scenario": scenario, "Year": year, **PINE, "Quantity": quantity, "Unit": "tCO2e", **more}


def test_a_period_takes_both_of_its_end_days():
    days = [date(2019, 12, 31), START, date(2020, 12, 31), date(2021, 1, 1), date(2022, 12, 31), date(2023, 1, 1)]
    result = result_of(with_harvests(US, *(ticket(10**n, "tCO2e", {"Date": day}) for n, day in enumerate(days))))
    assert result.figures.monitoring["harvested"].tolist() == [0, 110, 11_000]
    told = {check.id: check for check in result.checks}
    assert (told["harvests-before-start"].level, told["harvests-after-end"].level) == ("warning", "note")
    assert "row 2:" in told["harvests-before-start"].message
    assert "row 7:" in told["harvests-after-end"].message


@pytest.mark.parametrize("first", [0, 2020])
def test_a_step_takes_the_years_since_the_row_before(first):
    harvests = [modelled(first + year, 10**n) for n, year in enumerate((0, 1, 5, 6, 100, 101))]
    result = result_of(with_harvests(US, *harvests, modelled(20, 7, "projection")))
    assert result.figures.baseline["harvested"].tolist() == [1, 110, 1000, 10_000]
    assert result.figures.projection["harvested"].tolist() == [0, 0, 7, 0]
    assert levels(result)["harvests-after-end"] == "warning"


def test_calendar_years_count_from_the_baselines_own_first():
    baseline = [["Year", "Live"], [2019, 9e4], [2024, 9e4], [2039, 9e4]]
    assert figures_of(with_harvests(US, modelled(2025, 5), Baseline=baseline)).baseline["harvested"].tolist() == [
        0,
        0,
        5,
    ]


def test_derived_wood_products_reach_the_credits():
    result = result_of(with_harvests(CANADA, HUNDRED | {"Product": "Softwood Lumber"}))
    assert result.periods["project_change"].tolist() == pytest.approx([900 + 75 * 0.639, 900])
    assert result.figures.origins["Monitoring"]["wood_products"][1] == "harvests"


def test_no_landfill_is_added_to_typed_wood_products():
    sheets = with_harvests(US, HUNDRED, HUNDRED | {"Date": date(2021, 6, 1)})
    sheets["Monitoring"][2][3] = 40
    result = result_of(sheets)
    assert result.figures.monitoring["wood_products"][1] == 40
    assert result.figures.monitoring["landfill"].tolist() == pytest.approx([0, 0, 56.9 * 0.518])
    assert levels(result)["harvests-overridden"] == "warning"


@pytest.mark.parametrize(("last", "level"), [(50, "warning"), (100, "note")])
def test_arbs_single_row_takes_the_mean_of_100_years(last, level):
    harvests = [modelled(0, 3000), modelled(last, 5000)]
    result = result_of(with_harvests(ARB, *harvests, settings={"Whole-tree ratio": 2}, Baseline=[["Live"], [7e4]]))
    assert result.figures.baseline.loc[0, ["harvested", "wood_products"]].tolist() == pytest.approx(
        [160, 80 * 0.569 * 0.176]
    )
    assert levels(result)["harvests-averaged"] == level


def test_vm0003s_strata_take_their_own_harvests():
    harvests = [modelled(30, 5, Stratum="a"), modelled(30, 70, Stratum="B"), modelled(60, 900, Stratum="A")]
    assert figures_of(with_harvests(VM0003, *harvests, Baseline=STRATA)).baseline["harvested"].tolist() == [
        0,
        0,
        5,
        900,
        70,
    ]


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        (with_harvests(VM0003, modelled(30, 5, Stratum="C"), Baseline=STRATA), "names no stratum of Baseline. .*A, B"),
        (with_harvests(VM0003, modelled(30, 5), Baseline=STRATA), "names no stratum"),
        (random_programme(0, "cohort") | {"Harvests": rows_of(modelled(3, 5))}, "Baseline is kept by group"),
        (with_harvests(ARB, modelled(3, 5, "projection")), "There is no Projection"),
        (with_harvests(US, modelled(3, 5, None)), "Scenario is blank"),
        (with_harvests(US, modelled(3, 5, "project")), "has no Date"),
        (with_harvests(US, HUNDRED | {"Scenario": "baseline"}), "has no Year"),
    ],
)
def test_a_harvest_with_no_row_to_fill_is_refused(sheets, message):
    with pytest.raises(InputError, match=message):
        figures_of(sheets)


def test_a_single_nipf_property_takes_harvests():
    assert figures_of(with_harvests(NIPF, modelled(3, 5))).baseline["harvested"].tolist() == [0, 5, 0, 0]


REPORT = {"Product shares": rows_of({"Mill": "Elm", "Product": "Paper", "Share": 1})}
TYPED = [["Year", "Live", "Harvested"], [0, 9e4, None], [100, 9e4, 500]]


@pytest.mark.parametrize(
    ("check", "quiet", "told"),
    [
        ("wood-default-shares", with_harvests(US, HUNDRED | {"Product": "Paper"}), with_harvests(US, HUNDRED)),
        (
            "wood-region-assumed",
            with_harvests(CANADA, HUNDRED),
            with_harvests(CANADA, HUNDRED, settings={"Region": None}),
        ),
        ("wood-region-assumed", *(with_harvests(US, HUNDRED, settings={"Region": r}) for r in ("Northeast", "NE"))),
        ("wood-region-assumed", *(with_harvests(VM0003, HUNDRED, settings={"Region": r}) for r in ("GA", "SC"))),
        ("wood-shares-unused", with_harvests(VM0003, HUNDRED), with_harvests(VM0003, HUNDRED, **REPORT)),
        ("wood-factors-unverified", with_harvests(CANADA, HUNDRED), with_harvests(US, HUNDRED)),
        (
            "harvests-weight-as-volume",
            with_harvests(US, ticket(1, "BDT", {"Moisture": 0})),
            with_harvests(US, ticket(1, "BDT")),
        ),
        (
            "harvests-mill-unknown",
            with_harvests(US, HUNDRED | {"Mill": "elm"}, **REPORT),
            with_harvests(US, HUNDRED | {"Mill": "Elms"}, **REPORT),
        ),
        (
            "harvested-is-delivered",
            with_harvests(ARB, HUNDRED, settings={"Whole-tree ratio": 2}),
            with_harvests(ARB, HUNDRED),
        ),
        ("harvested-is-delivered", with_harvests(VM0003, HUNDRED), with_harvests(VM0003, HUNDRED, Baseline=TYPED)),
    ],
)
def test_assumptions_are_told(check, quiet, told):
    found = [levels(figures_of(sheets).sources["harvests"]) for sheets in (quiet, told)]
    assert [check in each for each in found] == [False, True]
