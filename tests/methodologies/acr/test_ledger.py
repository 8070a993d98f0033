"""The ACR ledgers against an independent calculation, sums on paper, and the properties they must have."""

from copy import deepcopy
from datetime import date, timedelta

import pytest
from pytest import approx
from support import CASES, assert_case, result_of
from support.random_projects import ACR, random_project
from support.simple import simple, with_column

from ifmxl.core import calendar
from ifmxl.engine.settlement import whole_credits

US, CANADA, NIPF = ACR
SEEDS = range(8)


@pytest.mark.parametrize("case", sorted(c.name for c in CASES.iterdir() if c.name.startswith(("us", "canada", "nipf"))))
def test_independent_cases(case):
    assert_case(case)


@pytest.mark.parametrize("methodology", ACR)
def test_vintages_sum_to_their_period_and_net_and_buffer_to_the_total(methodology):
    for seed in SEEDS:
        result = result_of(random_project(methodology, seed))
        periods, vintages = result.periods, result.vintages
        for key in ("total", "buffer", "net"):
            summed = vintages.groupby("period")[key].sum().reindex(periods.index, fill_value=0)
            assert summed.tolist() == approx(periods[key].tolist())
        for frame in (periods, vintages):
            assert (frame["net"] + frame["buffer"]).tolist() == approx(frame["total"].tolist())
        assert (vintages["whole_net"] >= 0).all() and ((vintages["whole_total"] - vintages["total"]).abs() < 2).all()
        assert (vintages.groupby("period")["whole_total"].sum() <= periods["total"][periods["total"] > 0] + 1e-6).all()
        owed = periods["carried"].iloc[-1]
        assert periods["total"].sum() - periods["reversal"].sum() + owed == approx(periods["result"].sum())


def test_nipf_baseline_changes_sum_to_the_average_less_the_first_stock():
    for seed in SEEDS:
        sheets = random_project(NIPF, seed)
        ledger = result_of(sheets).ledger
        assert ledger.years["change"].sum() == approx(ledger.baseline["average"] - sum(sheets["Baseline"][1][1:3]))


@pytest.mark.parametrize("methodology", ACR)
def test_splitting_a_period_leaves_the_sum_of_results(methodology):
    for seed in SEEDS:
        whole = random_project(methodology, seed)
        whole["Project"] |= {"Leakage": 0.1}
        for row in whole["Monitoring"][1:]:
            row[6:8] = 0.02, 0.05  # no deduction
        for row in whole["Monitoring"][2:]:
            row[1] += 1e7  # no shortfall
        split = deepcopy(whole)
        first, second = split["Monitoring"][1:3]
        half_wood = second[3] = (second[3] or 0) / 2
        split["Monitoring"].insert(2, [first[0] + (second[0] - first[0]) // 3, 9e6, 77, half_wood, *[None] * 5])
        before, after = result_of(whole).periods, result_of(split).periods
        assert len(after) == len(before) + 1 and not after["deduction"].any()
        assert after["result"].sum() == approx(before["result"].sum(), rel=1e-12)


def test_a_leap_day_start_has_its_anniversaries_on_the_28th():
    found = calendar.anniversary(date(2020, 2, 29), [1, 4]).tolist()
    assert found == [date(2021, 2, 28), date(2024, 2, 29)]


def test_a_flow_on_the_year_0_row_joins_the_first_step():
    sheets = simple()
    sheets["Baseline"][1:] = [[0, 10_000, 50], [5, 9_500, 100], [25, 7_500, 400]]
    wood = result_of(sheets).ledger.years["wood"]
    assert wood.tolist() == [0, *[30] * 5, *[20] * 15]


def test_a_flat_baseline_reaches_its_mean_in_year_1_despite_floating_point():
    sheets = simple()
    for name in ("Baseline", "Projection", "Monitoring"):
        sheets[name][1][1] = 1_234_567.1
    sheets["Baseline"][2][1] = 1_234_567.1
    assert result_of(sheets).ledger.baseline["year_t"] == 1


@pytest.mark.parametrize(
    ("methodology", "project_wood", "leakage"),
    [
        (US, 951, 0), (US, 950, 0.1), (US, 751, 0.1), (US, 750, 0.4), (CANADA, 1_200, 0), (CANADA, 750, 0.4),
        (NIPF, 1_000, 0.2),  # its projection may not harvest
    ],
)  # fmt: skip
def test_leakage_tiers(methodology, project_wood, leakage):
    result = result_of(simple(methodology, baseline_wood=1_000, project_wood=project_wood))
    assert result.periods["leakage"].tolist() == [leakage] * 2


@pytest.mark.parametrize("methodology", ACR)
def test_a_typed_leakage_rate_wins(methodology):
    assert result_of(simple(methodology, baseline_wood=1_000, Leakage=0)).periods["leakage"].tolist() == [0, 0]


@pytest.mark.parametrize(("error", "deduction"), [(0.1, 0), (0.1001, 0.0001), (0.135, 0.035)])
@pytest.mark.parametrize("methodology", [CANADA, NIPF])
def test_the_excess_over_10_percent_is_deducted(methodology, error, deduction):
    periods = result_of(simple(methodology, error=error)).periods
    assert periods["deduction"].tolist() == approx([deduction] * 2, abs=1e-12)


@pytest.mark.parametrize(("error", "deduction"), [(0.1, 0), (0.135, 0.135)])
def test_the_us_deducts_the_whole_uncertainty(error, deduction):
    periods = result_of(simple(US, error=error, Uncertainty_pooling="weighted")).periods
    assert periods["deduction"].tolist() == approx([deduction] * 2)


def test_measured_harvests_carry_no_uncertainty():
    sheets = with_column(simple(stocks=[9_000], error=0.2), "Monitoring", "Wood products", None, 1_000)
    measured = {**sheets, "Project": sheets["Project"] | {"Harvest volumes measured": "yes"}}
    assert result_of(sheets).ledger.periods["project_uncertainty"].tolist() == approx([0.2])
    assert result_of(measured).ledger.periods["project_uncertainty"].tolist() == approx([0.2 * 0.9**0.5])


def test_a_loss_is_carried_before_the_first_issuance_and_a_reversal_after():
    # Each result is the change in stock plus the baseline's fall of 100.
    periods = result_of(simple(stocks=[9_600, 9_700, 10_100, 9_900, 10_000])).periods
    assert periods["result"].tolist() == approx([-300, 200, 500, -100, 200])
    assert periods["carried"].tolist() == approx([-300, -100, 0, 0, 0])
    assert periods["total"].tolist() == approx([0, 0, 400, 0, 200])
    assert periods["reversal"].tolist() == approx([0, 0, 0, 100, 0])


def test_a_changed_buffer_rate_holds_from_its_period_on():
    sheets = with_column(simple(stocks=[10_200, 10_400, 10_600]), "Monitoring", "Buffer", None, None, 0.1)
    assert result_of(sheets).periods["buffer"].tolist() == approx([60, 30, 30])


def test_whole_credits_round_against_the_project_but_not_on_floating_point():
    total, buffer = whole_credits([10.9, 0.9, 299.99999999999994], [2.1, 0.2, 60.00000000000001])
    assert (total.tolist(), buffer.tolist()) == ([10, 0, 300], [3, 0, 60])


def test_ex_ante_credits_need_no_monitored_period():
    canada, nipf = (result_of(simple(methodology, stocks=[])) for methodology in (CANADA, NIPF))
    assert canada.periods.empty and canada.to_dict()["periods"] == []
    assert canada.ex_ante["total"].tolist() == approx([300] * 10 + [200] * 10)
    days = [(date(year + 1, 1, 1) - date(year, 1, 1)) / timedelta(days=7305) for year in range(2021, 2041)]
    assert nipf.ex_ante["total"].tolist() == approx([5_000 * share for share in days])


def test_each_reading_shows_the_credits_that_its_setting_gives():
    sheets = random_project(US, 5)
    sheets["Monitoring"][2][1] *= 2
    readings = result_of(sheets).readings
    assert len(readings) == 6 and readings["total"].nunique() > 2
    for row in readings.itertuples():
        other = result_of({**sheets, "Project": sheets["Project"] | {row.reading: row.other}})
        assert (row.total, row.ex_ante_total) == approx((other.periods["total"].sum(), other.ex_ante["total"].sum()))
