"""What the schedule puts in Baseline and Projection."""

import numpy as np
import pytest
from support import levels, project_of, result_of
from support.schedules import HEADER, constraints, plan_of, random_forest, run_rows, two_stands, with_plots

# With no mill report all wood is 'miscellaneous': 0.003 in use and 0.518 in landfills (ACR US 1.3, section C3.2).
IN_USE, LANDFILL = 0.6 * 0.003, 0.6 * 0.518
FIXED = [["Scenario", "Stratum", "Prescription", "Area"]]


def test_a_cut_falls_in_the_step_that_begins_at_its_row():
    result = result_of(two_stands())
    baseline = result.figures.baseline.set_index("year")
    assert baseline.index.tolist() == list(range(0, 101, 10))
    assert baseline["live"][:3].tolist() == pytest.approx([25000, 100 * 20 + 50 * 200, 100 * 40 + 50 * 100])
    for key, share in {
        "harvested": 0.8,
        "slash_burned": 0.1,
        "wood_products": IN_USE / 2,
        "landfill": LANDFILL / 2,
    }.items():
        assert baseline[key][:3].tolist() == pytest.approx([0, 100 * 200 * share, 50 * 200 * share])
    assert result.figures.projection["live"][:2].tolist() == pytest.approx([25000, 32000])
    assert not result.blocked
    assert levels(result)["schedule-before-cut"] == "note"
    assert "schedule-overridden" not in levels(result)


@pytest.mark.parametrize("seed", range(2))
def test_runs_on_different_grids_add_up_when_cuts_end_their_steps(seed):
    sheets = random_forest(seed)
    sheets["Project"] = sheets["Project"] | {"Scale to inventory": "no", "Cut timing": "end of step"}
    result = result_of(sheets)
    baseline, live, harvested = result.figures.baseline, 0, 0
    for chosen in result.figures.sources["schedule"].details.plan.schedule.itertuples():
        rows = sorted(row for row in sheets["Prescriptions"][1:] if row[:2] == [chosen.stratum, chosen.prescription])
        years, to_date = [row[2] for row in rows], np.cumsum([row[6] or 0 for row in rows])
        live += chosen.area * np.interp(baseline["year"], years, [row[3] for row in rows])
        harvested += chosen.area * np.interp(baseline["year"], years, [0, *to_date[1:]])
    assert baseline["live"].tolist() == pytest.approx(live)
    assert baseline["harvested"].cumsum().tolist() == pytest.approx(harvested)


def test_typed_rows_win_and_keep_their_years():
    typed = [["Year", "Live", "Wood products"], [2024, None, None], [2029, 9999, 700], [2044, None, None]]
    result = result_of(two_stands(Baseline=typed))
    baseline = result.figures.baseline
    assert levels(result)["schedule-overridden"] == "warning"
    assert baseline["live"].tolist() == pytest.approx([25000, 9999, 9000])
    assert baseline["wood_products"].tolist() == pytest.approx([0, 700, 10000 * IN_USE])
    assert baseline["landfill"].tolist() == pytest.approx([0, 0, 10000 * LANDFILL])


def test_a_typed_baseline_needs_no_prices():
    sheets = two_stands(Baseline=[["Year", "Live", "Dead"], [0, 25000, 1500], [20, 9000, 1500]])
    del sheets["Prices"]
    result = result_of(sheets)
    assert result.figures.baseline["wood_products"].tolist() == [0, 0]
    assert result.figures.projection["live"][1] == pytest.approx(32000)
    del sheets["Schedule"], sheets["Strata"]
    assert levels(result_of(sheets))["schedule-unused"] == "note"


def test_fixed_areas_need_no_prices_and_are_held_to_the_constraints():
    fixed = [
        *FIXED,
        ["baseline", "Old", "now", 40],
        ["baseline", "Old", "grow", None],
        ["baseline", None, "grow", None],
    ]
    sheets = two_stands(Schedule=fixed, Constraints=constraints({"Constraint": "most area cut", "Area": 40}))
    del sheets["Prices"]
    result = result_of(sheets)
    assert result.figures.baseline["live"][1] == pytest.approx(40 * 20 + 60 * 220 + 50 * 200)
    assert not result.blocked
    sheets["Constraints"][1][1] = 39
    assert levels(result_of(sheets))["schedule-broken"] == "block"


def test_the_gap_in_year_0_is_told_and_scaling_closes_it():
    sheets = two_stands()
    sheets["Monitoring"][1][1:3] = [27500, 1200]
    unscaled = result_of(sheets)
    (told,) = (check for check in unscaled.checks if check.id == "model-start")
    assert "live 25,000 against 27,500 tCO2e (-9.1%); dead 1,500 against 1,200 tCO2e (+25.0%)" in told.message
    assert unscaled.blocked
    scaled = result_of(sheets | {"Project": sheets["Project"] | {"Scale to inventory": "by pool"}})
    assert not scaled.blocked
    for key, factor in {"live": 1.1, "dead": 0.8, "landfill": 1.1, "slash_burned": 1.1}.items():
        assert scaled.figures.baseline[key].tolist() == pytest.approx(unscaled.figures.baseline[key] * factor)


def test_each_stratum_is_scaled_to_its_own_plots():
    result = result_of(with_plots())
    assert result.figures.baseline["live"][:3].tolist() == pytest.approx(
        [26500, 2000 * 1.1 + 10000 * 0.9, 4000 * 1.1 + 5000 * 0.9]
    )
    assert result.figures.baseline["dead"][1] == pytest.approx(100 * 11 * 1.2 + 50 * 11 * 0.5)
    assert any("live by 0.900 to 1.100; dead by 0.500 to 1.200" in check.message for check in result.checks)


def test_dead_wood_that_the_project_does_not_count_is_left_out():
    monitoring = [["Date", "Live", "Live uncertainty"], ["2024-01-01", 25000, 0.05]]
    result = result_of(two_stands(Monitoring=monitoring))
    assert not result.figures.baseline["dead"].any()
    assert not result.blocked


def test_hardwood_and_pulpwood_store_their_own_shares():
    shares = [
        ["Wood type", "Log class", "Product", "Share"],
        ["softwood", "sawlog", "Softwood Lumber", 1],
        ["hardwood", "sawlog", "Hardwood Lumber", 1],
        [None, "pulpwood", "Paper", 1],
    ]
    result = result_of(two_stands(settings={"Hardwood share": 0.25}, **{"Product shares": shares}))
    in_use = 0.8 * (0.75 * 0.234 + 0.25 * 0.064)  # a fifth of the volume is pulpwood, and no paper lasts
    assert result.figures.baseline["wood_products"][1] == pytest.approx(10000 * 0.6 * in_use)


def test_runs_shorter_than_100_years_block():
    runs = [HEADER, *(row for s in ("Old", "Young") for row in run_rows(s, "grow", 100, 1, {}, range(0, 41, 10)))]
    found = levels(plan_of(project_of(two_stands(Prescriptions=runs))))
    assert (found["schedule-years"], found["financial-barrier"]) == ("block", "warning")
