"""Monitoring in years 21-40."""

from copy import deepcopy
from datetime import timedelta

import pytest
from pytest import approx
from support import levels, result_of
from support.engines import assert_recomputes
from support.simple import simple, with_column, year_end

from ifmxl.core.problems import InputError


def monitored(methodology="ACR-CA-1.0", **stocks):
    """Stocks are named by year, as y20=14_000. The Canadian baseline falls by 1,000 in all."""
    sheets = simple(methodology, stocks=[])
    sheets["Monitoring"] += [[year_end(int(year[1:])), stock, None] for year, stock in stocks.items()]
    return sheets


@pytest.mark.parametrize("methodology", ["ACR-US-1.3", "ACR-CA-1.0"])
def test_later_gains_earn_nothing_and_later_losses_are_reversals(methodology):
    result = result_of(monitored(methodology, y20=14_000, y25=15_000, y30=14_300, y40=16_000))
    assert result.periods["total"].tolist()[1:] == [0, 0, 0]
    assert result.periods["reversal"].tolist() == approx([0, 0, 700, 0])
    assert result.vintages["year"].max() == 2040
    assert not result.blocked and levels(result)["after-crediting"] == "note"


def test_a_period_across_year_20_is_credited_for_its_days_within():
    result = result_of(monitored(y18=13_600, y22=14_400))
    assert result.periods["total"].tolist() == approx([3_600 + 1_000, 800 * 731 / 1_461])
    last = result.vintages[result.vintages["period"] == 2]
    assert last[["year", "days"]].to_numpy().tolist() == [[2039, 365], [2040, 366]]
    assert last["total"].sum() == approx(800 * 731 / 1_461) and levels(result)["crediting-ends"] == "warning"


def test_a_loss_across_year_20_counts_in_full():
    assert result_of(monitored(y18=13_600, y22=13_000)).periods["reversal"].tolist() == approx([0, 600])


def test_later_gains_do_not_repay_a_negative_balance():
    result = result_of(monitored(y20=8_500, y25=20_000))
    assert result.periods["carried"].tolist() == approx([-500, -500]) and result.vintages.empty


@pytest.mark.parametrize(("stock", "found"), [(9_000, None), (8_999, "block")])
def test_a_later_reversal_below_the_baselines_mean_terminates(stock, found):
    assert levels(result_of(monitored(y20=14_000, y30=stock, y35=9_500))).get("terminated") == found


def test_later_harvests_do_not_make_up_the_crediting_periods():
    sheets = simple(stocks=[], baseline_wood=1_000, project_wood=1_000)
    sheets["Monitoring"] += [[year_end(20), 14_000, None], [year_end(25), 14_000, None]]
    result = result_of(with_column(sheets, "Monitoring", "Wood products", None, None, 1_000))
    assert levels(result)["leakage-monitored"] == "block"


def test_the_term_ends_after_40_years():
    sheets = monitored(y40=14_000)
    sheets["Monitoring"][2][0] += timedelta(days=1)
    with pytest.raises(InputError, match="after the 40-year term, whose last day is 2060-12-31"):
        result_of(sheets)


def test_the_formulas_follow(tmp_path):
    sheets = monitored("ACR-US-1.3", y18=13_600, y22=14_400, y30=14_000, y40=15_000)
    sheets = with_column(sheets, "Monitoring", "Wood products", None, 100, 80, 60)
    changed = deepcopy(sheets)
    changed["Monitoring"][3][:2] = year_end(21), 13_000
    assert_recomputes([(result_of(sheets), result_of(changed))], tmp_path)
