"""The schedule against enumeration, and against answers worked out by hand."""

import itertools
import json
import sys
from collections import defaultdict

import pytest
from scipy import optimize
from support import levels, project_of, run
from support.schedules import HEADER, constraints, plan_of, random_forest, run_rows, two_stands

import ifmxl
from ifmxl.cli.progress import showing_progress
from ifmxl.layout.xlsx import workbook_bytes
from ifmxl.reports.templates import project_sheets

# An acre of two_stands at 5%: each tCO2e cut nets 30.
OLD_NOW, OLD_LATER = 200 * 30, 220 * 30 / 1.05**10
YOUNG_NOW, YOUNG_LATER = 100 * 30, 200 * 30 / 1.05**10


def two_stand_plan(*rows, **sheets):
    return plan_of(project_of(two_stands(**sheets, **({"Constraints": constraints(*rows)} if rows else {}))))


def areas(plan):
    return {(row.stratum, row.prescription): row.area for row in plan.schedule.itertuples()}


def values_by_hand(sheets):
    """NPV an acre of each run of random_forest, from its rows alone."""
    values = defaultdict(lambda: -sum(8 / 1.05**year for year in range(100)))
    for row in (dict(zip(HEADER, row, strict=True)) for row in sheets["Prescriptions"][1:]):
        cash = 0
        if row["Harvested"] and row["Year"] < 100:
            cash = row["Sawlogs"] * 2 if row["Stratum"] == "S1" else row["Board feet"] / 1000 * 300
            cash += row["Pulpwood"] / 100 * 20 - (900 if row["Stratum"] == "S2" else 100) - 400 * row["Share planted"]
        values[row["Stratum"], row["Prescription"]] += cash / 1.05 ** row["Year"]
    return values


@pytest.mark.parametrize("seed", range(3))
def test_without_constraints_it_is_the_best_of_every_combination(seed):
    sheets = random_forest(seed)
    values, strata = values_by_hand(sheets), dict(sheets["Strata"][1:])
    npvs = {
        choice: sum(values[pair] * strata[pair[0]] for pair in choice)
        for choice in itertools.product(*([(s, f"P{n}") for n in range(5)] for s in strata))
    }
    best, plan = max(npvs, key=npvs.get), plan_of(project_of(sheets))
    assert areas(plan) == pytest.approx({pair: strata[pair[0]] for pair in best})
    assert plan.npv == pytest.approx(npvs[best], rel=1e-10)
    assert plan.project_npv == pytest.approx(sum(values[s, "P0"] * area for s, area in strata.items()))


OLD, YOUNG = {("Old", "now"): 100}, {("Young", "later"): 50}
PER_ACRE = {
    **{("Old", "now"): OLD_NOW, ("Old", "later"): OLD_LATER, ("Old", "grow"): 0},
    **{("Young", "now"): YOUNG_NOW, ("Young", "later"): YOUNG_LATER, ("Young", "grow"): 0},
}


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([], OLD | YOUNG),
        (
            [{"Constraint": "no harvest", "Stratum": "old", "Area": 30}],
            {("Old", "grow"): 30, ("Old", "now"): 70} | YOUNG,
        ),
        ([{"Constraint": "no harvest", "Stratum": "Young"}], OLD | {("Young", "grow"): 50}),
        ([{"Constraint": "no harvest", "To year": 2029}], {("Old", "later"): 100} | YOUNG),
        (
            [{"Constraint": "no harvest", "Share": 0.1}],
            {("Old", "grow"): 10, ("Old", "now"): 90, ("Young", "grow"): 5, ("Young", "later"): 45},
        ),
        (  # the 30 acres that are never cut may not count towards the 20 that are restricted
            [
                {"Constraint": "no harvest", "Stratum": "Old", "Area": 30},
                {"Constraint": "restricted", "Stratum": "Old", "Area": 20, "Prescriptions": "later; grow"},
            ],
            {("Old", "grow"): 30, ("Old", "later"): 20, ("Old", "now"): 50} | YOUNG,
        ),
        (  # a rule on the whole stratum covers the same land as a zone within it
            [
                {"Constraint": "no harvest", "Stratum": "Old", "Area": 30},
                {"Constraint": "restricted", "Stratum": "Old", "Prescriptions": "later; grow"},
            ],
            {("Old", "grow"): 30, ("Old", "later"): 70} | YOUNG,
        ),
        (
            [{"Constraint": "most area", "Prescriptions": "now", "Share": 0.4}],
            {("Old", "now"): 60, ("Old", "later"): 40} | YOUNG,
        ),
        (  # 80 acres in each decade: 20 of Old wait
            [{"Constraint": "most area cut", "Area": 80}],
            {("Old", "now"): 80, ("Old", "later"): 20} | YOUNG,
        ),
        (  # 1,600 MBF a decade: 80 acres of Old at 20 MBF, then 20 at 22 and 50 of Young at 20, which is 1,440
            [{"Constraint": "mill capacity", "Amount": 160, "Unit": "MBF", "Product": "Sawlogs"}],
            {("Old", "now"): 80, ("Old", "later"): 20} | YOUNG,
        ),
        (  # 200 x = 220 (100 - x) + 200 x 50
            [{"Constraint": "even flow", "Share": 0, "To year": 19}],
            {("Old", "now"): 32000 / 420, ("Old", "later"): 100 - 32000 / 420} | YOUNG,
        ),
        (  # Old holds 20 + 11 an acre in year 10 if it was cut at once, and 220 + 11 if never
            [{"Constraint": "stock floor", "Stratum": "Old", "Amount": 8100}],
            {("Old", "grow"): 25, ("Old", "now"): 75} | YOUNG,
        ),
        (  # half of 21,000
            [{"Constraint": "stock floor", "Stratum": "Old", "Share": 0.5}],
            {("Old", "grow"): 37, ("Old", "now"): 63} | YOUNG,
        ),
    ],
)
def test_constrained_cases_worked_by_hand(rows, expected):
    plan = two_stand_plan(*rows)
    assert areas(plan) == pytest.approx(expected)
    assert plan.npv == pytest.approx(sum(PER_ACRE[pair] * area for pair, area in expected.items()))
    assert len(plan.binding) >= bool(rows)


def test_only_the_period_that_is_full_binds_and_its_price_is_what_waiting_costs():
    (row,) = two_stand_plan({"Constraint": "most area cut", "Area": 80}).binding.itertuples()
    assert (row.cell, row.where, row.limit) == ("Constraints!A2", "whole project, years 0-9", 80)
    assert row.shadow_price == pytest.approx(OLD_NOW - OLD_LATER)


def test_adding_a_constraint_never_raises_npv():
    rows = [
        {"Constraint": "no harvest", "Share": 0.05},
        {"Constraint": "restricted", "Stratum": "S0", "Share": 0.3, "Prescriptions": "P0;P1"},
        {"Constraint": "most area cut", "Share": 0.3},
        {"Constraint": "mill capacity", "Amount": 400, "Unit": "CCF"},
        {"Constraint": "stock floor", "Share": 0.9},
        {"Constraint": "even flow", "Share": 0.2, "To year": 60},
    ]
    sheets = random_forest(0)
    npvs = [plan_of(project_of(sheets)).npv]
    npvs += [plan_of(project_of(sheets | {"Constraints": constraints(*rows[:n])})).npv for n in range(1, 7)]
    assert all(after <= before + 1e-6 for before, after in itertools.pairwise(npvs))
    assert npvs[-1] < npvs[0]


def test_the_constraints_that_clash_are_named_and_no_others():
    with pytest.raises(ifmxl.InputError) as error:
        two_stand_plan(
            {"Constraint": "no harvest", "Stratum": "Young", "Area": 5},
            {"Constraint": "restricted", "Stratum": "Old", "Prescriptions": "now"},
            {"Constraint": "mill capacity", "Amount": 1e6, "Unit": "MBF"},
            {"Constraint": "most area cut", "Area": 80},
        )
    assert [problem.place for problem in error.value.problems] == ["Constraints!A3", "Constraints!A5"]
    assert "'restricted' together with 'most area cut' (Constraints!A5)" in error.value.problems[0].found


def test_a_constraint_that_no_prescription_can_meet_is_named_alone():
    with pytest.raises(ifmxl.InputError, match=r"^Constraints!A3: No schedule can meet 'stock floor'\. "):
        two_stand_plan({"Constraint": "no harvest", "Share": 0.1}, {"Constraint": "stock floor", "Amount": 1e6})


@pytest.mark.parametrize(
    ("row", "names", "told"),
    [  # in year 1, uncut: 100 x (202 + 10.1) + 50 x (110 + 10.1)
        ({"Constraint": "stock floor", "Amount": 1e6}, ("grow",), "27,215.0 tCO2e (whole project, year 1)"),
        ({"Constraint": "no harvest", "Share": 0.1}, ("now",), "most that the runs allow is 0.0 acres (Young)"),
        ({"Constraint": "most area cut", "Area": 20}, ("now",), "least that the runs allow is 50.0 acres"),
    ],
)
def test_a_limit_out_of_reach_is_told_with_the_nearest_figure(row, names, told):
    runs = [run for run in two_stands()["Prescriptions"] if run[0] != "Young" or run[1] in names]
    with pytest.raises(ifmxl.InputError) as error:
        two_stand_plan(row, Prescriptions=runs, Schedule=[])
    assert told in str(error.value)


def test_a_thinning_to_waste_is_kept_out_of_no_harvest_land():
    rows = [[*row, None] for row in two_stands()["Prescriptions"][1:] if row[:2] != ["Young", "grow"]]
    rows += [[*row, 1 if row[2] == 10 else None] for row in run_rows("Young", "waste", 100, 10, {})]
    with pytest.raises(ifmxl.InputError, match="No schedule can meet 'no harvest'"):
        two_stand_plan(
            {"Constraint": "no harvest", "Stratum": "Young"}, Prescriptions=[[*HEADER, "Share cut"], *rows], Schedule=[]
        )


def test_arb_holds_the_mean_stock_to_the_minimum_baseline():
    # Over years 0-100 an acre left to grow averages 240 above ground. One cut at once has 160 in year 0,
    # 16 in year 10 and 160 in year 100.
    cut = 0.8 * (sum(200 - 18 * year for year in range(10)) + sum(2 * year for year in range(10, 101))) / 101
    sheets = two_stands(
        Project={
            **{"Methodology": "ARB-2011", "Start date": "2024-01-01", "Units": "US", "Buffer": 0.19},
            **{"Discount rate": 0.05, "Land": "private", "Common practice": 150, "Mill efficiency": 0.6},
        },
        Strata=[["Stratum", "Area"], ["Old", 100]],
        Prescriptions=[HEADER, *run_rows("Old", "grow", 200, 2, {}), *run_rows("Old", "now", 200, 2, {0: 1})],
        Monitoring=[
            ["Date", "Live", "Dead", "Above-ground live", "Sampling error"],
            ["2024-01-01", 20000, 1000, 16000, 0.04],
            ["2024-12-31", 20200, 1010, 16160, 0.04],
        ],
    )
    result = ifmxl.calculate(project_of(sheets))
    plan = result.figures.sources["schedule"].details.plan
    assert areas(plan)["Old", "now"] == pytest.approx(100 * (240 - 150) / (240 - cut))
    assert plan.binding["constraint"].tolist() == ["minimum baseline"]
    assert not result.blocked, result.checks


@pytest.mark.parametrize(
    ("settings", "owners", "rate", "warned"),
    [
        ({"Ownership": "Private industrial"}, None, 0.06, False),
        ({"Ownership": "Non-governmental organization"}, None, 0.04, False),
        ({"Ownership": None}, [["Tribal", 50], ["Private industrial", 100]], (50 * 0.05 + 100 * 0.06) / 150, False),
        ({"Methodology": "ACR-CA-1.0", "Ownership": "Indigenous"}, None, 0.05, False),
        ({"Discount rate": 0.05}, None, 0.05, False),
        ({"Discount rate": 0.08}, None, 0.08, True),
    ],
)
def test_discount_rate(settings, owners, rate, warned):
    plan = two_stand_plan(settings=settings, **({"Owners": [["Ownership", "Area"], *owners]} if owners else {}))
    assert plan.discount_rate == pytest.approx(rate)
    assert ("discount-rate" in levels(plan)) == warned


def test_a_high_rate_cuts_the_young_stand_at_once():
    assert areas(two_stand_plan(settings={"Discount rate": 0.08})) == OLD | {("Young", "now"): 50}


def test_units_in_headers_change_nothing():
    plan = two_stand_plan(
        {"Constraint": "most area cut", "Area (ha)": 80 * 0.40468564224},
        Costs=[["Roads (per ha)"], [100 / 0.40468564224]],
    )
    assert plan.npv == pytest.approx(
        two_stand_plan({"Constraint": "most area cut", "Area": 80}, Costs=[["Roads"], [100]]).npv
    )


def test_the_same_programme_is_solved_once(monkeypatch):
    calls, linprog = [], optimize.linprog
    monkeypatch.setattr(optimize, "linprog", lambda *a, **k: calls.append(1) or linprog(*a, **k))
    project = project_of(two_stands(Constraints=constraints({"Constraint": "most area cut", "Area": 81.25})))
    for rate in (0.05, 0.05, 0.055):
        assert areas(plan_of(project.with_setting("discount_rate", rate)))["Old", "now"] == pytest.approx(81.25)
    assert len(calls) == 2


def test_the_command_needs_no_monitoring_or_buffer(tmp_path):
    sheets = two_stands(settings={"Buffer": None})
    del sheets["Monitoring"]
    file = tmp_path / "project.xlsx"
    file.write_bytes(workbook_bytes(project_sheets(project_of(sheets))))
    printed = json.loads(run("baseline", file, "--json").stdout)
    assert printed["npv"] == pytest.approx(100 * OLD_NOW + 50 * YOUNG_LATER)
    assert printed["discount_rate"] == 0.05
    assert printed["schedule"] == [
        {"stratum": "Old", "prescription": "now", "area": 100},
        {"stratum": "Young", "prescription": "later", "area": 50},
    ]
    assert "Baseline NPV: 784,174 at 5.00%" in run("baseline", file).stdout


def test_progress_is_told_of_the_solve():
    steps = []
    plan_of(project_of(two_stands()), steps.append)
    assert "Choosing among 6 runs on 2 strata" in steps


@pytest.mark.parametrize("on_terminal", [True, False])
def test_a_calculation_shows_its_steps_on_a_terminal_only(on_terminal, capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: on_terminal)
    monkeypatch.setenv("TERM", "xterm")
    with showing_progress("Reading the project"):
        ifmxl.calculate(project_of(two_stands()))
    printed = capsys.readouterr()
    assert ("Choosing among 6 runs" in printed.err) == on_terminal
    assert not printed.out
