"""Each check, on both sides of its threshold."""

from datetime import date, timedelta

import pytest
from support import levels, result_of
from support.random_projects import ACR
from support.simple import START, simple, with_column, year_end

US, CANADA, NIPF = ACR


def level(sheets, check):
    return levels(result_of(sheets)).get(check)


@pytest.mark.parametrize("methodology", ACR)
def test_a_sound_project_has_only_notes(methodology):
    sheets = simple(methodology, baseline_wood=1_000)
    if methodology == CANADA:
        sheets["Checklist"] = [["Item", "Answer", "Evidence"], ["mill-capacity", "yes", "Mill survey"]]
    assert set(levels(result_of(sheets)).values()) == {"note"}


@pytest.mark.parametrize("sheet", ["Baseline", "Projection"])
@pytest.mark.parametrize(("stock", "found"), [(10_010, None), (10_010.1, "block"), (9_990, None), (9_989.9, "block")])
def test_year_0_must_match_the_inventory(sheet, stock, found):
    sheets = simple()
    sheets[sheet][1][1] = stock
    assert level(sheets, "year-zero") == found


@pytest.mark.parametrize(("first", "found"), [(2021, None), (2020, "warning")])
def test_calendar_years_should_begin_at_the_start(first, found):
    sheets = simple()
    sheets["Baseline"][1][0], sheets["Baseline"][2][0] = first, first + 20
    assert level(sheets, "first-calendar-year") == found
    assert result_of(sheets).periods["total"].tolist() == pytest.approx([300, 300])


def with_dead(sheets, baseline=(500, 500), monitored=(500, 500, 500)):
    sheets = with_column(with_column(sheets, "Baseline", "Dead", *baseline), "Projection", "Dead", 500, 500)
    return with_column(sheets, "Monitoring", "Dead", *monitored) if monitored else sheets


@pytest.mark.parametrize("methodology", ACR)
def test_a_counted_pool_needs_an_uncertainty(methodology):
    assert level(simple(methodology, error=None), "missing-uncertainty") == "block"
    assert level(simple(methodology, error=0), "missing-uncertainty") is None
    assert level(with_dead(simple(methodology)), "missing-uncertainty") == "block"
    assert (
        level(with_column(with_dead(simple(methodology)), "Monitoring", "Dead uncertainty", 0.3), "missing-uncertainty")
        is None
    )


def test_a_pool_counts_on_both_sides():
    assert level(with_dead(simple()), "same-pools") is None
    assert level(with_dead(simple(), monitored=None), "same-pools") == "block"
    assert level(with_dead(simple(), baseline=(0, 0)), "same-pools") == "warning"


@pytest.mark.parametrize("methodology", ACR)
@pytest.mark.parametrize(
    ("last", "modelled", "found"), [(250, None, None), (249, None, "warning"), (249, "no", "block"), (0, "yes", None)]
)
def test_baseline_dead_wood_may_fall_by_half(methodology, last, modelled, found):
    assert level(with_dead(simple(methodology, Dead_wood_modelled=modelled), (500, last)), "dead-wood-fall") == found


@pytest.mark.parametrize(("last", "found"), [(8_000, None), (10_000, "warning")])
def test_year_t_is_never_reached_when_21_flat_stocks_are_divided_by_20(last, found):
    sheets = simple(US)
    sheets["Baseline"][2][1] = last
    assert level(sheets, "year-t-never") == found


def test_with_nothing_to_go_on_leakage_takes_the_top_rate():
    sheets = simple(Leakage=None)
    del sheets["Projection"]
    assert level(sheets, "leakage-assumed") == "warning"
    assert result_of(sheets).periods["leakage"].tolist() == [0.4, 0.4]
    assert level({**sheets, "Project": sheets["Project"] | {"Leakage": 0.1}}, "leakage-assumed") is None


@pytest.mark.parametrize(("wood", "found", "rate"), [(47.6, None, 0), (47.5, "warning", 0.1)])
def test_monitored_wood_products_can_point_to_more_leakage(wood, found, rate):
    def sheets(**settings):
        return with_column(
            simple(stocks=[10_200], baseline_wood=1_000, project_wood=1_000, **settings),
            "Monitoring",
            "Wood products",
            None,
            wood,
        )

    assert level(sheets(), "leakage-monitored") == found
    assert result_of(sheets(Monitored_leakage="use higher rate")).periods["leakage"].tolist() == [rate]


@pytest.mark.parametrize(("error", "found", "deduction"), [(0.1, None, 0), (0.101, "block", 0.101)])
def test_inventory_precision(error, found, deduction):
    assert level(simple(US, error=error), "inventory-precision") == found
    raised = result_of(simple(US, error=error, Imprecise_inventory="raise uncertainty"))
    assert raised.periods["deduction"].tolist() == pytest.approx([deduction] * 2)


@pytest.mark.parametrize(
    ("methodology", "stocks", "found"),
    [
        (CANADA, [10_200, 9_800, 9_900], None),  # the baseline holds 9,800 in year 2
        (CANADA, [10_200, 9_799], "warning"),
        (CANADA, [10_200, 9_799, 9_900], "block"),
        (CANADA, [9_000, 9_100], None),  # nothing was issued, so it is no reversal
        (CANADA, [*[10_200] * 11, 9_000, 9_100], None),  # after T the mean of 9,000 is the floor
        (CANADA, [*[10_200] * 11, 8_999, 9_100], "block"),
        (NIPF, [10_200, 9_000, 9_500], None),
        (NIPF, [10_200, 8_999, 9_500], "block"),
    ],
)
def test_a_reversal_below_the_baseline_terminates(methodology, stocks, found):
    assert level(simple(methodology, stocks), "terminated") == found


@pytest.mark.parametrize(("peak", "found"), [(10_400, None), (10_501, "warning")])
def test_nipf_that_starts_below_its_average_terminates_only_once_it_has_been_above(peak, found):
    sheets = simple(NIPF, [10_200, peak, 9_000])
    sheets["Baseline"][2][1] = 11_000  # the average is 10,500
    assert level(sheets, "terminated") == found


@pytest.mark.parametrize(("last", "found"), [(8_001, None), (8_000, "block")])
def test_stocks_must_end_above_the_baseline(last, found):
    projected, monitored = simple(), simple()
    projected["Projection"][2][1] = last
    monitored["Monitoring"].append([year_end(20), last, None])
    assert level(projected, "ends-above-baseline") == level(monitored, "ends-above-baseline") == found


@pytest.mark.parametrize("methodology", [CANADA, NIPF])
@pytest.mark.parametrize(("excluded", "found"), [(150, None), (150.1, "block")])
def test_de_minimis_is_3_percent_of_5000(methodology, excluded, found):
    assert level(simple(methodology, Excluded_emissions=excluded), "de-minimis") == found


@pytest.mark.parametrize(("wood", "found"), [(950, None), (949, "note")])
def test_activity_shifting_is_triggered_above_5_percent(wood, found):
    assert level(simple(baseline_wood=1_000, project_wood=wood), "activity-shifting") == found


@pytest.mark.parametrize("methodology", ACR)
@pytest.mark.parametrize(("days_late", "found"), [(0, None), (1, "warning")])
def test_full_verification_every_5_years(methodology, days_late, found):
    sheets = simple(methodology, stocks=[10_200, 10_400, 12_000])
    sheets["Monitoring"][4][0] = year_end(6) + timedelta(days=days_late)
    assert (
        level(with_column(sheets, "Monitoring", "Verification", None, "full", "desk", "full"), "full-verification")
        == found
    )


@pytest.mark.parametrize(("first", "found"), [("full", None), ("desk", "block")])
def test_nipfs_first_verification_is_full(first, found):
    assert level(with_column(simple(NIPF), "Monitoring", "Verification", None, first), "first-verification") == found


@pytest.mark.parametrize(("error", "found"), [(0.2, None), (0.2001, "block")])
def test_nipf_cannot_verify_a_deduction_over_10_percent(error, found):
    assert level(simple(NIPF, error=error), "deduction-too-high") == found


def test_nipf_warns_of_harvests():
    assert level(simple(NIPF, project_wood=1), "projected-harvest") == "warning"
    assert level(with_column(simple(NIPF), "Monitoring", "Wood products", None, 1), "monitored-harvest") == "warning"


@pytest.mark.parametrize(("start", "found"), [(date(1997, 11, 1), None), (date(1997, 10, 31), "block")])
def test_the_earliest_us_start(start, found):
    sheets = simple(US, stocks=[])
    sheets["Project"]["Start date"] = sheets["Monitoring"][1][0] = start
    assert level(sheets, "start-date") == found


@pytest.mark.parametrize(("issued", "found"), [(300, None), (299, None), (298, "warning"), (302, "warning")])
def test_history_has_moved(issued, found):
    assert level(with_column(simple(), "Monitoring", "Issued", None, issued), "history-moved") == found


def test_a_flow_on_the_start_row_is_counted_and_said():
    sheets = with_column(simple(), "Monitoring", "Wood products", 40)
    assert sheets["Monitoring"][1][0] == START and level(sheets, "flow-at-start") == "warning"
    assert result_of(sheets).periods["project_change"].tolist() == [240, 200]


def test_the_checklist_is_open_until_the_user_answers():
    def answered(*rows):
        return result_of({**simple(), "Checklist": [["Item", "Answer", "Evidence"], *rows]})

    assert set(result_of(simple()).checklist["status"]) == {"open"}
    result = answered(
        ["Title", "yes", "Deed 12"], ["wetlands", "no", None], ["model", "yes", None], ["titel", "yes", "x"]
    )
    assert result.checklist.set_index("item")["status"]["title"] == "yes, says the user"
    assert (
        levels(result).items()
        >= {
            "checklist-no": "block",
            "checklist-evidence": "warning",
            "checklist-unknown": "warning",
            "checklist-open": "note",
        }.items()
    )
    assert "checklist-open" not in levels(answered(*([item, "yes", "File 1"] for item in result.checklist["item"])))
