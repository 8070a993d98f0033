"""Plots, strata and dates, and the faults that tally sheets have."""

from datetime import date
from math import pi, sqrt

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from support import project_of
from support.cruises import cruise, demo_forest, found_checks, level, ready_made, refusal, rows, surveyed, total, tree

from ifmxl.inventory import sampling
from ifmxl.inventory.survey import survey

ONE_TREE = total(cruise([tree()]))


def test_a_plot_with_no_trees_is_a_zero():
    inventory = surveyed(cruise([tree()])).inventories[0]
    assert list(inventory.estimates["live"].plots) == [2]
    assert inventory.uncertainty("live") == approx(1.645)
    assert "2" in found_checks(cruise([tree()]))["empty-plots"].message


def test_plot_0057_is_plot_57():
    assert total(cruise([tree(plot=57)], Plots=[["Plot", "Plot area"], ["0057", 1], ["58", 1]])) == ONE_TREE


def test_numbers_stored_as_text():
    assert total(cruise([tree(species="202", dbh=" 30.0", height="25", cull="0")])) == ONE_TREE


def test_diameters_in_millimetres():
    assert total(cruise([{"Plot": "1", "Species": 202, "DBH (mm)": 300}])) == approx(ONE_TREE)
    plots = [["Plot", "Plot area"], ["1", 0.04], ["2", 0.04]]
    assert level(cruise([tree(count=15)], Plots=plots), "tree-units") is None
    assert level(cruise([tree(dbh=300, count=15)], Plots=plots), "tree-units") == "block"
    assert "DBH (mm)" in refusal(cruise([tree(dbh=1300)]))


@pytest.mark.parametrize(
    ("changes", "method", "named"),
    [
        ({"dbh": 12, "height": 82}, "Jenkins", "DBH and Height"),
        ({"volume": 21}, "CRM", "Volume"),
        ({"biomass": 215}, "Given", "not carbon"),
    ],
)
def test_sizes_that_suggest_another_unit(changes, method, named):
    sheets = cruise([tree(count=300, **changes)], settings={"Biomass method": method})
    assert named in found_checks(sheets)["tree-units"].message


def test_a_dead_tree_with_no_diameter_is_not_dropped_in_silence():
    assert "Trees!C3: A dead tree has no DBH" in refusal(cruise([tree(), tree(dbh=None, status="dead", decay_class=2)]))
    gone = cruise([tree(), tree(dbh=None, status="cut")])
    assert total(gone) == ONE_TREE and "row 3" in found_checks(gone)["trees-left-out"].message


def test_every_fault_is_reported_at_once():
    trees = [tree(plot="9"), tree(status="dead"), tree(status="live", decay_class=2), tree(broken_height=26)]
    lines = refusal(cruise(trees, Strata=[["Stratum", "Area"], ["A", 0]])).splitlines()
    assert sorted(line.split(":")[0] for line in lines) == ["Strata!B2", "Trees!A2", "Trees!G4", "Trees!H5"]


def test_without_status_a_decay_class_means_dead():
    assert total(cruise([tree(), tree(decay_class=1)]), "dead") > 0
    assert np.isnan(total(cruise([tree(), tree(decay_class=0)]), "dead"))


def test_duplicates():
    assert level(cruise([tree(tree=1), tree(tree=1)]), "duplicate-trees") == "block"
    assert level(cruise([tree(tree=1), tree(tree=1, dbh=20)]), "duplicate-tree-numbers") == "warning"
    assert level(cruise([tree(), tree()]), "duplicate-trees") == "warning"
    distinct = [tree(tree=1, subplot=1), tree(tree=1, subplot=2), tree(tree=2, subplot=1), tree(plot="2", tree=1)]
    assert not [name for name in found_checks(cruise(distinct)) if name.startswith("duplicate")]


def test_variable_radius_nested_and_typed_expansion():
    def per_ha(plot, trees):
        return surveyed(cruise(trees, Plots=rows([{"Plot": "1", **plot}, {"Plot": "2"}]))).tally.expansion.per_ha

    assert per_ha({"BAF": 4}, [tree(), tree(expansion=7, count=2)]) == approx([4 / (pi * 0.15**2), 14])
    assert per_ha({"BAF (ft2/acre)": 20}, [tree(dbh=25.4)]) == approx(20 / (0.005454154 * 100) / 0.40468564)
    nested = {"Plot area": 0.1, "Subplot area": 0.01, "Breakpoint DBH": 12.7}
    assert per_ha(nested, [tree(dbh=12.7), tree(dbh=12.6)]) == approx([10, 100])
    for plot, said in (
        ({}, "no Plot area"),
        ({"BAF": 4, "Plot area": 1}, "both"),
        ({"BAF": 4, "Subplot area": 1}, "nested"),
    ):
        assert said in refusal(cruise([tree()], Plots=rows([{"Plot": "1", **plot}])))


def test_minimum_dbh():
    assert total(cruise([tree(), tree(dbh=29.9)], settings={"Minimum DBH": 30})) == ONE_TREE


@pytest.mark.parametrize("method", ["CRM", "ARB West", "Jenkins", "Canada"])
def test_us_and_metric_units_give_the_same_carbon(method):
    us, metric = demo_forest(Biomass_method=method), demo_forest(Biomass_method=method, Units="Metric")
    for sheet, column, header, factor in (
        ("Strata", 1, "Area", 0.40468564224),
        ("Plots", 2, "Plot area", 0.40468564224),
        ("Trees", 4, "DBH", 2.54),
        ("Trees", 5, "Height", 0.3048),
    ):
        for number, row in enumerate(metric[sheet]):
            row[column] = round(float(row[column]) * factor, 12) if number else header
    first, second = (surveyed(sheets).inventories[0] for sheets in (us, metric))
    for pool in ("live", "dead"):
        assert (second.total(pool), second.uncertainty(pool)) == approx((first.total(pool), first.uncertainty(pool)))


TWO_STRATA = [["Stratum", "Area"], ["A", 100], ["B", 300]]
LIVE, DEAD = {"A": [100, 140, 120], "B": [300, 200, 260, 0]}, {"A": [30, 0, 10], "B": [0, 20, 5, 80]}
PLOTS = [
    {"Plot": f"{name}{n}", "Stratum": name, "Live": live, "Dead": dead}
    for name in "BA"
    for n, (live, dead) in enumerate(zip(LIVE[name], DEAD[name], strict=True))
]


@pytest.mark.parametrize(("reading", "quantile"), [("z", 1.645), ("Student's t", 2.015048)])
def test_stratified_estimates_and_the_error_of_plot_sums(reading, quantile):
    found = surveyed(ready_made(PLOTS, settings={"Confidence interval": reading}, Strata=TWO_STRATA)).inventories[0]
    for pool, by_stratum in (("live", LIVE), ("dead", DEAD), ("combined", {s: np.add(LIVE[s], DEAD[s]) for s in "AB"})):
        stock = 100 * np.mean(by_stratum["A"]) + 300 * np.mean(by_stratum["B"])
        error = sqrt((100 * stats.sem(by_stratum["A"])) ** 2 + (300 * stats.sem(by_stratum["B"])) ** 2)
        assert (found.total(pool), found.uncertainty(pool)) == approx((stock, quantile * error / stock))


@pytest.mark.parametrize("optimal", [True, False])
@pytest.mark.parametrize("student", [True, False])
def test_the_plots_needed_reach_the_target_with_little_to_spare(optimal, student):
    pilot = sampling.Estimate(np.array([100.0, 300]), np.array([3, 4]), np.array([120.0, 190]), np.array([400.0, 2500]))
    needed = sampling.plots_needed(pilot, 0.05, optimal, student)

    def reached(plots):
        return sampling.Estimate(pilot.areas, plots, pilot.means, pilot.variances).uncertainty(student)

    assert reached(needed) <= 0.05 < reached(needed - 2)
    assert needed[1] / needed[0] == approx(7.5 if optimal else 3, rel=0.12)


def test_blank_ready_made_figures_are_not_zeros():
    assert "Plots!B3" in refusal(ready_made([{"Plot": 1, "Live": 5}, {"Plot": 2}]))
    assert "Plots!C3" in refusal(ready_made([{"Plot": 1, "Live": 5, "Dead": 1}, {"Plot": 2, "Live": 5}]))


def test_a_ready_made_plot_wins_over_its_trees():
    plots = [["Plot", "Plot area", "Live"], ["1", 1, None], ["2", 1, 5]]
    assert total(cruise([tree(), tree(plot="2")], Plots=plots)) == approx(ONE_TREE + 5)


def test_strata_and_plots_must_match():
    assert "no plots in 'A'" in refusal(ready_made(PLOTS[:4], Strata=TWO_STRATA))
    assert "Stratum 'C' is not in Strata" in refusal(
        ready_made([*PLOTS, PLOTS[0] | {"Plot": 9, "Stratum": "C"}], Strata=TWO_STRATA)
    )
    assert "Stratum is blank" in refusal(cruise([tree()], Strata=TWO_STRATA))
    assert "Plots: The sheet is missing" in refusal(cruise([tree()], Plots=[["Plot"]]))


def dated(*visits, **settings):
    return ready_made([{"Plot": plot, "Date": day, "Live": 10} for plot, day in visits], settings=settings)


def spans(sheets):
    return [(str(i.date), len(i.cruise.plots), i.monitoring_date) for i in surveyed(sheets).inventories]


START = date(2024, 1, 1)


def test_a_cruise_of_several_weeks_is_one_inventory():
    sheets = dated((1, "2023-12-10"), (2, "2024-01-05"), (3, "2024-02-20"), (4, "2029-06-01"), (5, "2029-06-02"))
    assert spans(sheets) == [("2024-02-20", 3, START), ("2029-06-02", 2, None)]
    assert level(sheets, "inventory-date-moved") is None


def test_a_plot_measured_again_begins_another_inventory():
    assert spans(dated((1, None), (2, None), (1, "2024-01-20"), (2, "2024-01-21"))) == [
        ("2024-01-01", 2, START),
        ("2024-01-21", 2, None),
    ]
    assert "listed twice" in refusal(dated((1, None), (1, "2024-01-01")))


def test_the_inventory_window():
    near, far = (dated((1, day), (2, day)) for day in ("2023-12-01", "2023-11-30"))
    assert spans(near)[0][2] == START and level(near, "inventory-date-moved") == "warning"
    assert spans(far)[0][2] is None
    assert spans(dated((1, "2023-11-30"), (2, "2023-11-30"), **{"Inventory window": 32}))[0][2] == START


def test_no_start_date_is_needed():
    assert spans(dated((1, None), (2, None), **{"Start date": None})) == [("None", 2, None)]
    assert spans(cruise([tree(date="2021-05-04")], settings={"Start date": None})) == [("2021-05-04", 2, None)]


def test_remeasured_trees_go_to_their_own_inventory():
    plots = rows([{"Plot": plot, "Date": day, "Plot area": 1} for day in ("2029-01-01", None) for plot in "12"])
    trees = [tree(date="2029-01-03", count=3), tree(), tree(plot="2", date="2024-01-01")]
    assert [i.total("live") for i in surveyed(cruise(trees, Plots=plots)).inventories] == approx(
        [2 * ONE_TREE, 3 * ONE_TREE]
    )
    assert "Date is blank" in refusal(cruise([tree()], Plots=plots))
    assert "Trees has no rows for this inventory" in refusal(cruise(trees[1:], Plots=plots))
    for again in ("2029-01-01", "2024-03-01"):
        assert "no row for this plot on this date" in refusal(cruise([tree(date="2024-01-01"), tree(date=again)]))


def test_restratification():
    plots = [{"Plot": n, "Live": 10} for n in (1, 2)] + [p | {"Date": "2029-01-01"} for p in PLOTS]
    later = [["Date", "Stratum", "Area"], ["2028-01-01", "A", 0.5], ["2028-01-01", "B", 1.5]]
    found = surveyed(ready_made(plots, Restratification=later)).inventories
    assert [i.total("live") for i in found] == approx([20, 0.5 * 120 + 1.5 * 190])


def test_a_reading_reuses_the_trees_and_any_other_change_does_not():
    project = project_of(cruise([tree()]))
    first = survey(project)
    assert survey(project.with_setting("confidence_interval", "Student's t")).tally is first.tally
    assert survey(project.with_setting("components", "wood")).inventories[0].total("live") < ONE_TREE
    halved = project_of(cruise([tree()], Plots=[["Plot", "Plot area"], ["1", 2], ["2", 2]]))["Plots"]
    assert survey(project).inventories[0].total("live") == ONE_TREE
    assert survey(project.with_table(halved)).inventories[0].total("live") == approx(ONE_TREE / 2)
