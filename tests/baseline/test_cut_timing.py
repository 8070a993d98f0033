"""A cut's carbon leaves the forest in the years in which the limits count it."""

import random
from pathlib import Path

import numpy as np
import pytest
from support import levels, project_of, result_of
from support.schedules import HEADER, constraints, plan_of, random_forest, run_rows, two_stands

import ifmxl
from ifmxl.baseline.schedule import Details

INPUTS = Path(__file__).with_name("inputs")
FIXED = ["Scenario", "Stratum", "Prescription", "Area"]


def stocks(result, count):
    baseline = result.figures.baseline
    return (baseline["live"] + baseline["dead"])[:count].tolist()


def said(found, check_id):
    return " ".join(check.message for check in found.checks if check.id == check_id)


@pytest.fixture(scope="module")
def saved_demo():
    return ifmxl.calculate(ifmxl.load(Path(__file__).parents[1] / "format-1" / "ACR-US-1.3.xlsx"))


def test_the_demo_as_first_saved(saved_demo):
    """Its figures were worked out apart from ifmxl."""
    assert stocks(saved_demo, 5) == pytest.approx([1_928_251, 1_633_711, 1_321_100, 1_081_694, 991_191], abs=0.5)
    assert saved_demo.ledger.baseline["year_t"] == 8
    assert saved_demo.periods["total"].sum() == pytest.approx(120_784, abs=0.5)
    yearly = saved_demo.figures.details(Details).totals["baseline"].yearly
    assert yearly.loc[1:20, "board_feet"].max() == pytest.approx(16_000_000)


def test_a_cut_after_the_limit_ends_stays_out_of_the_years_before():
    result = ifmxl.calculate(ifmxl.load(INPUTS / "year-20-cut"))
    assert stocks(result, 3) == pytest.approx([100_000, 80_000, 60_000])
    assert result.ledger.baseline == pytest.approx({"average": 84_000 + 375.12, "year_t": 8})
    assert result.periods["total"].sum() == pytest.approx(6_824, abs=0.5)


@pytest.mark.parametrize("seed", range(12))
def test_the_ledger_spreads_over_each_period_the_harvest_that_its_limit_tested(seed):
    draw, sheets = random.Random(seed), random_forest(seed)
    length, most = draw.choice((1, 3, 5, 10, 30)), draw.uniform(5, 60)
    sheets["Project"] |= {"Planning period": length, "Cut timing": draw.choice(("start of step", "end of step"))}
    sheets["Constraints"] = constraints({"Constraint": "mill capacity", "Amount": most, "Unit": "tCO2e"})
    result = result_of(sheets)
    limits, baseline = result.figures.details(Details).plan.limits, result.figures.baseline
    assert limits["binds"].any()
    # From Baseline as the ledger has it. In these runs 5/8 of what is harvested is delivered.
    edges = [*range(0, 100, length), 100]
    delivered = np.diff(np.interp(edges, baseline["year"], baseline["harvested"].cumsum() * 5 / 8)) / np.diff(edges)
    assert delivered == pytest.approx(limits["achieved"].to_numpy(), abs=1e-8)
    assert delivered.max() <= most * (1 + 1e-6)


def one_run(cuts, *others, before=None):
    """100 acres under one run, which gains 2 a year from 200. `before` is its Live before cut, by year."""
    rows = [[*row, (before or {}).get(row[2])] for row in run_rows("Old", "cut", 200, 2, cuts)]
    return two_stands(
        Strata=[["Stratum", "Area"], ["Old", 100]],
        Prescriptions=[[*HEADER, "Live before cut"], *rows, *([*row, None] for other in others for row in other)],
        Schedule=[FIXED, ["baseline", "Old", "cut", None]],
    )


def live_by_acre(result, count):
    return (result.figures.baseline["live"][:count] / 100).tolist()


def test_a_typed_stock_before_the_cut_wins_over_a_twin():
    result = result_of(one_run({10: 0.5}, run_rows("Old", "grow", 200, 2, {}), before={10: 226}))
    assert live_by_acre(result, 3) == pytest.approx([200, 226, 130])
    assert "1 from the column Live before cut" in said(result, "schedule-before-cut")


def test_a_twin_has_made_the_same_earlier_cuts():
    cuts, grown = {10: 0.5, 30: 1}, run_rows("Old", "grow", 200, 2, {})
    result = result_of(one_run(cuts, grown, run_rows("Old", "once", 200, 2, {10: 0.5})))
    assert live_by_acre(result, 5) == pytest.approx([200, 220, 130, 150, 20])
    assert "2 from a run that is the same" in said(result, "schedule-before-cut")
    assert levels(result)["schedule-before-cut"] == "note"


def test_a_run_that_grew_otherwise_is_no_twin_and_an_estimate_in_the_credited_years_warns():
    result = result_of(one_run({20: 1}, run_rows("Old", "fertilised", 200, 5, {})))
    assert live_by_acre(result, 4) == pytest.approx([200, 220, 240, 20])
    assert levels(result)["schedule-before-cut"] == "warning"
    assert "Old cut in 20 (Prescriptions!C4)" in said(result, "schedule-before-cut")
    assert levels(result_of(one_run({30: 1})))["schedule-before-cut"] == "note"


def test_an_estimate_is_never_under_what_is_left_plus_what_is_cut():
    sheets = one_run({20: 1})
    sheets["Prescriptions"][3][HEADER.index("Harvested")] = 300
    assert live_by_acre(result_of(sheets), 3) == pytest.approx([200, 220, 300])


def test_a_stock_before_the_cut_that_cannot_hold_the_cut_warns():
    assert levels(result_of(one_run({10: 0.5}, before={10: 110})))["schedule-before-cut-low"] == "warning"


@pytest.mark.parametrize(
    ("before", "timing", "place", "words"),
    [
        ({10: 100}, "start", "Prescriptions!N3", "less than Live"),
        ({0: 250}, "start", "Prescriptions!N2", "first row is before any cut"),
        ({10: 220}, "end", "Prescriptions!N3", "Cut timing"),
    ],
)
def test_an_impossible_stock_before_the_cut_is_refused(before, timing, place, words):
    sheets = one_run({10: 0.5}, before=before)
    with pytest.raises(ifmxl.InputError, match=f"{place}: .*{words}"):
        result_of(sheets | {"Project": sheets["Project"] | {"Cut timing": timing}})


def test_yearly_runs_that_do_not_say_when_they_cut_are_asked():
    sheets = one_run({}) | {"Prescriptions": [HEADER, *run_rows("Old", "cut", 200, 2, {3: 1}, range(21))]}
    assert levels(result_of(sheets))["schedule-cut-timing"] == "warning"
    told = result_of(sheets | {"Project": sheets["Project"] | {"Cut timing": "end of step"}})
    assert "schedule-cut-timing" not in levels(told)
    assert live_by_acre(told, 5) == pytest.approx([200, 202, 204, 0, 2])


def scaled_up(**settings):
    """The inventory is 10% over the model, and the mill takes 1,600 MBF in the first decade."""
    limit = {"Constraint": "mill capacity", "Amount": 160, "Unit": "MBF", "Product": "Sawlogs", "To year": 9}
    sheets = two_stands(settings={"Scale to inventory": "by pool", **settings}, Constraints=constraints(limit))
    sheets["Monitoring"][1][1], sheets["Monitoring"][2][1] = 27500, 28200
    return result_of(sheets)


def test_volumes_can_be_scaled_with_the_carbon():
    for choice, acres in (("no", 1600 / 20), ("yes", 1600 / 22)):
        plan = scaled_up(**{"Scale volumes": choice}).figures.details(Details).plan
        assert plan.schedule.query("prescription == 'now'")["area"].sum() == pytest.approx(acres)


def test_scaled_carbon_with_unscaled_volumes_warns_with_the_credits_at_stake():
    unscaled, scaled = scaled_up(), scaled_up(**{"Scale volumes": "yes"})
    at_stake = unscaled.periods["total"].sum() - scaled.periods["total"].sum()
    assert at_stake > 10
    assert levels(unscaled)["model-volumes"] == "warning"
    assert f"{at_stake:,.0f} ERTs are at stake" in said(unscaled, "model-volumes")
    assert "model-volumes" not in levels(scaled) | levels(result_of(two_stands()))


def test_a_cut_with_no_board_feet_is_named_where_wood_is_priced_by_them():
    plan = plan_of(ifmxl.load(INPUTS / "cubic-volume-but-no-board-feet"))
    assert levels(plan)["schedule-unsold"] == "warning"
    assert ": B Cut in 10 (Prescriptions!C15)." in said(plan, "schedule-unsold")


def test_a_salvage_with_no_volumes_is_named_by_the_prices_and_by_the_limit_that_misses_it():
    limit = constraints({"Constraint": "mill capacity", "Amount": 1000, "Unit": "MBF", "Product": "Sawlogs"})
    sheets = one_run({0: 0.2, 10: 0.5}) | {"Constraints": limit}
    assert not {"schedule-unsold", "schedule-uncounted"} & set(levels(plan_of(project_of(sheets))))
    sheets["Prescriptions"][2][HEADER.index("Sawlogs") : HEADER.index("Share planted")] = [0, 0, 0]
    plan = plan_of(project_of(sheets))
    assert all("Old cut in 10" in said(plan, check_id) for check_id in ("schedule-unsold", "schedule-uncounted"))
