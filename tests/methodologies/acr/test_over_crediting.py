"""Ways to be over-credited under ACR US 1.3 and ACR Canada 1.0. The folders' right values were worked out apart."""

import pytest
from pytest import approx
from support import ROOT, levels, result_of
from support.harvests import rows_of
from support.simple import simple, with_column, year_end

import ifmxl

US, CANADA = BOTH = "ACR-US-1.3", "ACR-CA-1.0"


def fault(name, **settings):
    project = ifmxl.load(ROOT / "tests" / "faults" / "credits" / name)
    for key, value in settings.items():
        project = project.with_setting(key, value)
    return ifmxl.calculate(project)


def total(result):
    return result.periods["total"].sum()


def message(result, check_id):
    return next(check.message for check in result.checks if check.id == check_id)


def level(sheets, check_id):
    return levels(result_of(sheets)).get(check_id)


@pytest.mark.parametrize(
    ("name", "check", "setting", "default", "printed", "other", "right"),
    [
        (
            "imprecise-inventory",
            "inventory-precision",
            "imprecise_inventory",
            "warn",
            5_400,
            "raise uncertainty",
            4_644,
        ),
        ("leakage-year-20", "leakage-monitored", "monitored_leakage", "warn", 67_000, "use higher rate", 40_200),
        ("leakage-by-stored", "leakage-measure", "leakage_measure", "stored", 5_498, "produced", 3_299),
        ("us-divisor", "baseline-average", "baseline_average", "as printed", 4_800, "21-year mean", 2_160),
    ],
)
def test_a_generous_default_blocks_until_either_choice_is_typed(name, check, setting, default, printed, other, right):
    unchosen = fault(name)
    assert levels(unchosen)[check] == "block" and total(unchosen) == approx(printed, abs=0.5)
    assert f"{printed - right:,} ERTs are at stake" in message(unchosen, check)
    for choice, credits in ((default, printed), (other, right)):
        chosen = fault(name, **{setting: choice})
        assert not chosen.blocked and levels(chosen)[check] == "warning"
        assert total(chosen) == approx(credits, abs=0.5)


def test_a_baseline_that_cuts_with_no_wood_products_blocks_and_takes_the_top_rate():
    result = fault("no-baseline-wood")
    assert levels(result)["baseline-wood"] == "block" and total(result) == approx(4_200)
    assert levels(fault("no-baseline-wood", leakage=0.4))["baseline-wood"] == "block"


@pytest.mark.parametrize("methodology", BOTH)
@pytest.mark.parametrize(
    ("live", "wood", "harvested", "found", "leakage"),
    [
        (8_000, None, None, "block", 0.4),
        (8_000, 0, None, "warning", 0.4),
        (11_000, None, 500, "block", 0.4),
        (11_000, None, None, "warning", 0),  # nothing shows a cut
        (11_000, 0, None, None, 0),
    ],
)
def test_what_shows_that_a_baseline_cuts(methodology, live, wood, harvested, found, leakage):
    sheets = with_column(simple(methodology, Leakage=None), "Baseline", "Harvested", None, harvested)
    sheets["Baseline"][2][1:3] = live, wood
    result = result_of(sheets)
    assert levels(result).get("baseline-wood") == found and result.periods["leakage"].tolist() == [leakage] * 2


def test_a_cut_after_year_20_is_not_the_baselines():
    sheets = simple(Leakage=None)
    sheets["Baseline"][2:] = [[20, 11_000, 0], [30, 5_000, None]]
    assert level(sheets, "baseline-wood") is None


def test_one_step_of_the_baseline_with_blank_or_slight_wood_products():
    sheets = simple(baseline_wood=500)
    sheets["Baseline"].insert(2, [10, 9_000, None])
    assert level(sheets, "baseline-wood-gap") == "warning"
    assert level(simple(baseline_wood=39), "baseline-wood-low") == "warning"  # 2% of the fall of 2,000 is 40
    assert level(simple(baseline_wood=40), "baseline-wood-low") is None


@pytest.mark.parametrize(("years", "found"), [(1, "warning"), (2, "block")])
def test_missed_harvests_block_once_the_forecast_cannot_make_them_up(years, found):
    # The forecast is 1,020 against 1,000. With none cut, 19 years leave 969 (3.1% short) and 18 leave 918 (8.2%).
    sheets = simple(stocks=[10_200] * years, baseline_wood=1_000, project_wood=1_020)
    assert level(sheets, "leakage-monitored") == found


def test_periods_credited_before_the_rate_rose_are_named():
    sheets = simple(stocks=[10_200], baseline_wood=1_000, project_wood=1_000, Monitored_leakage="use higher rate")
    sheets["Monitoring"].append([year_end(20), 14_000, None])
    result = result_of(with_column(sheets, "Monitoring", "Wood products", None, 50))
    assert result.periods["leakage"].tolist() == [0, 0.4]
    assert "120 more ERTs" in message(result, "leakage-earlier-periods")  # 40% of 200 + 50 + 100 - 50


def test_a_deduction_that_shrinks_a_loss_is_said():
    result = result_of(simple(stocks=[10_200, 9_900], error=0.3))
    assert "from 200 to 160 tCO2e" in message(result, "deduction-shrinks-loss")
    assert level(simple(stocks=[10_200, 9_900]), "deduction-shrinks-loss") is None


def test_landfill_on_the_projects_side_only():
    sheets = with_column(simple(baseline_wood=500), "Monitoring", "Landfill", None, 20)
    assert level(sheets, "baseline-landfill") == "warning"
    assert level(with_column(sheets, "Baseline", "Landfill", None, 0), "baseline-landfill") is None


def test_a_typed_leakage_under_the_default_says_what_is_at_stake():
    result = result_of(simple(baseline_wood=1_000, Leakage=0.15))
    # Each of the two years gains 200 against the baseline's -100 + 50.
    assert not result.blocked and "125 ERTs are at stake" in message(result, "leakage-monitored")
    assert level(simple(baseline_wood=1_000, stocks=[], Leakage=0.15), "leakage-typed") == "warning"
    assert level(simple(baseline_wood=1_000, Leakage=0.4), "leakage-monitored") is None


def test_wood_produced_needs_harvested_on_both_sides():
    sheets = simple(baseline_wood=1_000, project_wood=1_000, stocks=[], Leakage_measure="produced")
    result = result_of(with_column(sheets, "Baseline", "Harvested", None, 4_000))
    assert levels(result)["leakage-measure"] == "warning" and result.ledger.steps.leakage == 0


def test_the_printed_average_does_not_block_where_it_can_only_cost_credits():
    sheets = simple(US, baseline_wood=100)
    sheets["Baseline"][2][1] = 10_500
    assert levels(result_of(sheets)).keys() & {"year-t-never", "baseline-average"} == {"year-t-never"}


@pytest.mark.parametrize("methodology", BOTH)
def test_a_local_methane_ratio(methodology):
    def result(**settings):
        return result_of(with_column(simple(methodology, **settings), "Monitoring", "Slash burned", None, 1_100))

    local = result(Methane_emission_ratio=0.005)
    assert local.periods["project_change"].iloc[0] == approx(200 - 1_100 * 0.005 * 16 / 44 * 21)
    assert "59 ERTs are at stake" in message(local, "methane-factor")  # 1,100 x 0.007 x 16/44 x 21 = 58.8
    assert "methane-factor" not in levels(result())


@pytest.mark.parametrize(("unmanaged", "found"), [(None, "warning"), ("yes", "block"), ("no", None)])
def test_standing_dead_wood_is_required_in_unmanaged_stands(unmanaged, found):
    sheets = simple(Unmanaged_stands=unmanaged)
    assert level(sheets, "standing-dead") == found
    for name in ("Baseline", "Projection", "Monitoring"):
        sheets = with_column(sheets, name, "Dead", *[500] * (len(sheets[name]) - 1))
    assert level(sheets, "standing-dead") is None
    sheets["Project"]["Dead pools"] = "lying"
    assert level(sheets, "standing-dead") == found


@pytest.mark.parametrize(
    ("capacity", "unit", "found"),
    [(None, "m3", "warning"), (150, "m3", None), (149, "m3", "block"), (150, "tCO2e", "warning")],
)
def test_canadas_baseline_keeps_within_the_mills(capacity, unit, found):
    sheets = simple(baseline_wood=None, project_wood=None, Mill_capacity=capacity, Region="Ontario", Units="Metric")
    cut = {"Scenario": "baseline", "Species": "white spruce", "Quantity": 1_500, "Unit": unit}
    sheets["Harvests"] = rows_of(cut | {"Year": 0}, cut | {"Year": 12})  # 3,000 m3 in a step of 20 years
    assert level(sheets, "mill-capacity") == found


@pytest.mark.parametrize(("answer", "found"), [(None, "warning"), ("yes", None), ("not applicable", "note")])
def test_a_canadian_ngo_must_show_a_working_forest(answer, found):
    answered = {"Checklist": [["Item", "Answer", "Evidence"], ["working-forest", answer, "Plan"]]}
    assert level(simple(Ownership="NGO") | answered, "working-forest") == found
    assert level(simple(Ownership="Indigenous"), "working-forest") is None


@pytest.mark.parametrize(
    ("check", "sheets"),
    [
        ("no-buffer", simple(Buffer=0)),
        ("zero-uncertainty", simple(error=0)),
        ("region", simple(US, Region="Ontario")),
        ("region", simple(CANADA, Region="Maine")),
        (
            "wood-over-harvest",
            with_column(with_column(simple(), "Monitoring", "Harvested", None, 10), "Monitoring", "Landfill", None, 11),
        ),
        (
            "certification",
            with_column(simple(), "Monitoring", "Wood products", None, 10)
            | {"Checklist": [["Item", "Answer"], ["certification", "n/a"]]},
        ),
    ],
)
def test_what_a_verifier_would_ask_about(check, sheets):
    assert level(sheets, check) == "warning"
    assert level(simple(sheets["Project"]["Methodology"]), check) is None


def test_monitored_stocks_are_read_at_year_20_when_a_period_runs_past_it():
    sheets = simple(stocks=[])
    sheets["Monitoring"] += [[year_end(19), 7_000, None], [year_end(21), 9_000, None]]  # 8,000 between them
    assert level(sheets, "ends-above-baseline") == "block"


@pytest.mark.parametrize("methodology", BOTH)
@pytest.mark.parametrize(("error", "expected"), [(0.10, None), (0.14, "warning")])
def test_a_precise_second_inventory_does_not_hide_an_imprecise_first(methodology, error, expected):
    sheets = simple(methodology, error=error)
    sheets["Monitoring"][2][2] = 0.05
    assert level(sheets, "start-imprecise") == expected


@pytest.mark.parametrize(("year", "expected"), [(20, None), (30, "block")])
def test_a_harvest_after_year_20_does_not_stand_for_the_cuts_before_it(year, expected):
    cut = {"Scenario": "baseline", "Year": year, "Wood type": "softwood", "Log class": "sawlog"}
    sheets = simple(US, Mill_efficiency=0.6) | {
        "Baseline": [["Year", "Live"], [0, 10_000], [20, 8_000], [30, 7_000]],
        "Harvests": rows_of(cut | {"Quantity": 1000, "Unit": "tCO2e"}),
    }
    assert level(sheets, "baseline-wood") == expected
