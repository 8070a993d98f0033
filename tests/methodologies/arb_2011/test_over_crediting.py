"""Inputs that would earn too much in silence. Each figure is worked out on paper."""

from datetime import date

import pytest
from pytest import approx
from support import ROOT, levels
from support.arb_projects import MEANS, century, history, small
from support.engines import assert_recomputes

import ifmxl
from ifmxl.reports.submission import submission_sheets

ABOVE = {"Project area": 1_000, "Initial stocks": 80, "Common practice": 60}
BELOW = {"Project area": 1_000, "Initial stocks": 60, "Common practice": 70}
FILED = {"Live": 80_000, "Dead": 2_000, "Wood products": 600, "Landfill": 400, "Harvested": 4_000}
UNCUT = {"Live": 80_000, "Dead": 2_000, "Wood products": 0, "Landfill": 0, "Harvested": 0}


def check(result, check_id):
    (found,) = (check for check in result.checks if check.id == check_id)
    return found


def without(row, column):
    return {key: value for key, value in row.items() if key != column}


@pytest.mark.parametrize(
    ("folder", "check_id", "level"),
    [
        ("arb-public-history", "history-pools", "block"),
        ("arb-minimum-unchecked", "minimum-baseline", "block"),
        ("arb-single-row", "single-row-flows", "warning"),
        ("arb-below-baseline", "below-baseline", "warning"),
        ("arb-live-falls", "live-stocks-fall", "warning"),
    ],
)
def test_the_audits_projects(folder, check_id, level):
    assert levels(ifmxl.calculate(ifmxl.load(ROOT / "tests" / "faults" / "credits" / folder)))[check_id] == level


@pytest.mark.parametrize("ratio", [None, 1])
def test_a_whole_tree_ratio_of_1_puts_secondary_effects_at_stake(ratio):
    cut = {"Scenario": "baseline", "Year": 90, "Species": "red maple", "Log class": "sawlog", "Unit": "MBF Doyle"}
    result = small(
        baseline=[{"Live": 80_000, "Dead": 2_000}],
        settings={"Region": "Vermont", "Whole-tree ratio": ratio},
        sheets={"Harvests": [cut | {"Quantity": 10_000}]},
    )
    at_stake = 0.2 * 1.5 * result.figures.baseline["harvested"].sum()
    assert f" {at_stake:,.0f} offset credits are at stake" in check(result, "harvested-is-delivered").message


def public(past_dead):
    past = [row | {"Dead": past_dead} for row in history("Live", range(101_000, 100_000, -100))]
    return small(
        {"Live": 101_000, "Dead": 12_000},
        baseline=[UNCUT],
        settings={"Land": "public"},
        sheets={"Stock history": past},
    )


def test_a_public_history_needs_the_pools_of_monitoring():
    assert levels(public(None))["history-pools"] == "block"
    assert levels(public(0))["history-pools"] == "warning"
    sound = public(12_000)
    assert not sound.blocked
    assert sound.periods["total"].sum() == approx(450)


def test_a_baseline_is_held_to_the_minimum_by_the_projects_own_share():
    # 80 an acre of 100,000 is 80% above ground, so 61,000 of Live has 48,800: under the 60,000 of common practice.
    found = check(small(baseline=[FILED | {"Live": 61_000}], settings=ABOVE), "minimum-baseline")
    assert (found.level, "48,800" in found.message) == ("block", True)


def test_the_share_comes_from_a_measured_row_before_the_initial_stocks():
    result = small({"Above-ground live": 70_000}, baseline=[FILED], settings=ABOVE)
    assert "56,000" in check(result, "minimum-baseline").message


def test_a_minimum_that_cannot_be_checked_blocks():
    result = small({"Live": 79_000}, baseline=[FILED], settings=ABOVE)  # less than the initial stocks above ground
    assert "cannot be held" in check(result, "minimum-baseline").message


def test_a_baseline_without_roots_puts_them_at_stake():
    result = small(baseline=[UNCUT | {"Live": 64_000, "Above-ground live": 64_000}], settings=ABOVE)
    assert "16,000 offset credits are at stake" in check(result, "roots-differ").message


def test_a_missing_management_unit_could_raise_the_baseline_to_common_practice():
    # 63,000 above ground must become 70,000, so Live rises by a ninth.
    baseline = [UNCUT | {"Live": 90_000, "Above-ground live": 63_000}]
    result = small({"Live": 110_000}, baseline=baseline, settings=BELOW)
    assert "10,000 offset credits are at stake" in check(result, "management-unit-missing").message
    assert "passed 78.8 tCO2e an acre" in check(result, "high-stocking-missing").message  # 63 / 0.8
    at_practice = small(baseline=[UNCUT | {"Above-ground live": 70_000}], settings=BELOW)
    assert levels(at_practice)["management-unit-missing"] == "note"


@pytest.mark.parametrize(("outside", "found"), [(None, "warning"), (0, None)])
def test_classes_of_the_project_alone_do_not_give_the_management_unit(outside, found):
    classes = [{"Class": "regeneration", "Project area": 1_000, "Outside area": outside}]
    result = small(settings=BELOW, sheets={"Vegetation classes": classes})
    assert levels(result).get("management-unit-missing") == found


def two_years(**settings):
    return small({"Date": date(2021, 12, 31), "Live": 104_000}, baseline=[FILED], settings=settings)


def test_a_single_rows_flows_over_two_years():
    filed, yearly = two_years(), two_years(**{"Single-row flows": "each year"})
    assert [result.periods["total"].sum() for result in (filed, yearly)] == approx([22_400, 20_800])
    assert "20,800" in check(filed, "single-row-flows").message
    assert "single-row-flows" not in levels(yearly) | levels(small(baseline=[FILED]))


def test_credits_after_a_fall_below_the_baseline_are_at_stake():
    result = small(*({"Live": live} for live in (100_000, 40_000, 45_000, 50_000)), baseline=[UNCUT])
    message = check(result, "below-baseline").message
    assert "10,000 offset credits are at stake" in message
    assert "sections 3 and 7" in message


def test_credits_while_live_stocks_fall_are_at_stake():
    years = ({"Live": 100_000 - 2_500 * n, "Dead": 2_000 + 3_000 * n} for n in range(12))
    message = check(small(*years, baseline=[UNCUT]), "live-stocks-fall").message
    assert "5,500 offset credits are at stake" in message
    assert "sections 3 and 7" in message


def test_a_dip_in_live_stocks_that_earns_nothing_is_no_such_fall():
    assert "live-stocks-fall" not in levels(small({}, {"Live": 99_000}, {"Live": 101_000}, baseline=[UNCUT]))


@pytest.mark.parametrize(
    ("baseline", "check_id", "found"),
    [
        ([MEANS], "baseline-wood-missing", None),
        ([UNCUT], "baseline-wood-missing", None),
        ([without(MEANS, "Wood products")], "baseline-wood-missing", "block"),
        ([MEANS | {"Wood products": 0}], "baseline-wood-missing", "warning"),
        (century(**{"Wood products": None, "Harvested": None}), "baseline-wood-missing", "warning"),
        ([*century(), {"Year": 110, "Live": 1000, "Dead": 0}], "baseline-wood-missing", "warning"),
        ([MEANS | {"Landfill": 0}], "baseline-landfill-missing", None),
        ([without(MEANS, "Landfill")], "baseline-landfill-missing", "warning"),
        ([*century(), without(MEANS, "Harvested") | {"Year": 101}], "baseline-harvest-missing", "warning"),
    ],
)
def test_blank_flows_of_the_baseline(baseline, check_id, found):
    assert levels(small(baseline=baseline)).get(check_id) == found


def rows_of(result, sheet):
    """{label: figures} of a worksheet; a label that repeats keeps its last row."""
    (layout,) = (layout for layout in submission_sheets(result) if layout.name == sheet)
    lines = {}
    for (row, column), cell in sorted(layout.cells.items()):
        if column >= 3 and cell.value is not None:
            lines.setdefault(row, []).append(cell.value)
    return {layout.cells[row, 0].value: figures for row, figures in lines.items()}


def test_tables_a3_and_b3():
    result = small(baseline=century(), settings={"Project area": 500})
    assert rows_of(result, "ARB pools")["Sum of the required pools"] == approx([204])
    outputs = rows_of(result, "ARB growth")
    # Live falls by 40,000 while 100,000 is cut, so 60,000 tCO2e grew.
    assert outputs["Growth in the step"] == approx([60_000 / 3.664])
    assert outputs["Growth in the step, an acre"] == approx([60_000 / 3.664 / 500])
    assert outputs["Harvest in the step, an acre"] == approx([100_000 / 3.664 / 500])


def test_the_formulas_of_estimates_and_figures_an_acre(tmp_path):
    areas = {"Assessment areas": [{"Assessment area": "Own", "Area": 900, "Common practice": 70}]}
    results = [
        (two_years(**{"Single-row flows": "each period"}), two_years(**{"Single-row flows": "each year"})),
        small(baseline=century(), settings=ABOVE),
        small({"Above-ground live": 70_000}, settings=ABOVE),
        small(baseline=century(), sheets=areas),
    ]
    assert_recomputes(results, tmp_path)
