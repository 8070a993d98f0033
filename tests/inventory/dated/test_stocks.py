"""Stocks on any date, against trees that weigh DBH squared, so that each figure can be worked out on paper."""

from datetime import date

import numpy as np
import pytest
from support import ROOT, levels, project_of, result_of, shared
from support.cruises import demo_forest, rows, shared_rows, tree
from support.engines import assert_recomputes
from support.growing import (
    ENDS,
    SPECIES,
    UNIT,
    forest,
    grows,
    live,
    loss,
    monitored,
    remeasured,
    said,
    squares,
    with_baseline,
)

import ifmxl
from ifmxl.engine.filling import inventory_figures
from ifmxl.inventory.survey import Survey

FAULTS = ROOT / "tests" / "faults" / "credits"


def test_each_tree_grows_and_some_die():
    sheets = forest([grows("1", 30, survival=0.9), grows("2", 40, dbh_growth=0.5)])
    assert live(sheets) == pytest.approx([0.9**n * (30 + n) ** 2 + (40 + n / 2) ** 2 for n in range(4)])


def test_each_plot_is_de_grown_and_grown_from_its_own_day():
    sheets = forest(plots=(("1", "2024-06-01"), ("2", "2024-09-01")))
    assert live(sheets)[:2] == pytest.approx([squares(30 - 31 / 123, 39), squares(30 + 92 / 123, 40)])


def test_a_plot_with_no_date_is_grown_from_that_of_its_trees():
    trees = [grows("1", 30, date="2024-08-01"), grows("2", 40, date="2024-08-01")]
    sheets = forest(trees, Plots=[["Plot", "Plot area"], ["1", 1], ["2", 1]], settings={"Start date": "2024-05-01"})
    sheets["Monitoring"][1][0] = "2024-05-01"
    assert live(sheets)[0] == pytest.approx(squares(30 - 92 / 123, 40 - 92 / 123))


def test_a_prism_tree_stands_for_as_many_as_at_the_cruise():
    sheets = forest(Plots=[["Plot", "BAF"], ["1", 2], ["2", 2]])
    per_ha = [2 / (np.pi * (dbh / 200) ** 2) for dbh in (30, 40)]
    assert live(sheets)[2] == pytest.approx(per_ha[0] * 32**2 + per_ha[1] * 42**2)


def test_the_uncertainty_is_that_of_the_grown_plots():
    plots = np.array([33.0**2, 43.0**2])
    found = inventory_figures(project_of(forest())).monitoring["live_uncertainty"].iloc[3]
    assert found == pytest.approx(1.645 * plots.std(ddof=1) / np.sqrt(2) / plots.mean())


def test_no_tree_enters_or_leaves_the_count_by_its_new_size():
    trees = [grows("1", 10.5), grows("2", 9.5)]
    sheets = forest(trees, plots=(("1", "2024-12-31"), ("2", "2024-12-31")), settings={"Minimum DBH": 10})
    assert live(sheets) == pytest.approx([9.5**2, 10.5**2, 11.5**2, 12.5**2])


@pytest.mark.parametrize(
    ("dbh", "cruised", "height"), [(12.69, "2024-01-01", 12), (12.71, "2024-12-31", 12), (12.69, "2024-01-01", None)]
)
def test_no_tree_jumps_where_crm_changes_equation(dbh, cruised, height):
    trees = [grows(plot, dbh, dbh_growth=0.02, height=height) for plot in "12"]
    settings = {"Biomass method": "CRM", "Region": "Western Oregon"}
    first, second = live(forest(trees, (("1", cruised), ("2", cruised)), ENDS[:1], settings, Species=SPECIES[:1]))
    assert 1.001 < second / first < 1.01  # the two equations are over 10% apart there


def test_a_removed_tree_is_gone_from_its_date():
    sheets = forest([grows("1", 30), grows("2", 40, removed="2025-03-01")])
    assert live(sheets) == pytest.approx([squares(30, 40), squares(31, 41), 32**2, 33**2])


def test_a_loss_takes_its_share_of_the_stock_and_its_later_growth():
    left = 1 - 500 / squares(31, 41)
    wanted = [squares(30, 40), squares(31, 41), squares(32, 42) * left, squares(33, 43) * left]
    assert live(forest(Losses=loss("2025-02-01", 500))) == pytest.approx(wanted)


def test_a_loss_before_the_cruise_is_added_back():
    sheets = forest(plots=(("1", "2025-12-31"), ("2", "2025-12-31")), Losses=loss("2025-02-01", 500))
    added = 1 + 500 / squares(29, 39)
    assert live(sheets)[:3] == pytest.approx([squares(28, 38) * added, squares(29, 39) + 500, squares(30, 40)])


@pytest.mark.parametrize(("lost", "beyond_the_tree"), [(41**2, 0), (1000, 0), (41**2 + 100, 100)])
def test_what_a_removed_tree_shows_is_not_taken_twice(lost, beyond_the_tree):
    sheets = forest([grows("1", 30), grows("2", 40, removed="2025-02-01")], Losses=loss("2025-02-01", lost))
    assert live(sheets)[2] == pytest.approx(32**2 * (1 - beyond_the_tree / 31**2))


def test_an_undated_harvest_goes_on_its_periods_first_day():
    sheets = forest(Monitoring=monitored("Harvested", 500 * UNIT))
    assert live(sheets)[2] == pytest.approx(squares(32, 42) * (1 - 500 / squares(31, 41)))
    assert said(sheets)["harvested-whole-trees"].level == "warning"


def test_wood_products_with_no_harvest_behind_them_block():
    assert said(forest(Monitoring=monitored("Wood products", 10)))["harvest-unsized"].level == "block"


def test_delivered_wood_comes_off_as_whole_trees():
    harvests = [["Date", "Species", "Quantity", "Unit"], ["2025-02-01", "Douglas-fir", 10, "Cubic Meters"]]
    delivered = 10 * 0.45 * 0.5 * 3.664
    # Jenkins et al. 2003, Table 6: the stem wood of a softwood, over all that is above ground.
    wood = sum(dbh**2 * np.exp(-0.3737 - 1.8055 / dbh) for dbh in (30, 40)) / squares(30, 40)
    left = 1 - delivered / wood / UNIT / squares(31, 41)
    assert live(forest(Harvests=harvests))[2] == pytest.approx(squares(32, 42) * left)


def test_a_new_cruise_moves_no_earlier_period_and_is_trued_up():
    sheets = remeasured([grows("1", 31, dbh_growth=2), grows("2", 41, dbh_growth=2)])
    assert live(sheets) == pytest.approx([squares(30, 40), squares(31, 41), squares(31, 41), squares(33, 43)])
    (true_up,) = inventory_figures(project_of(sheets)).details(Survey).true_ups
    assert (true_up.grown / UNIT, true_up.measured / UNIT) == pytest.approx((squares(32, 42), squares(31, 41)))
    assert said(sheets)["true-up"].level == "warning"


def test_a_full_cruise_retires_the_plots_that_it_leaves_out_and_a_partial_one_does_not():
    assert live(remeasured([grows("1", 35)], kind="full"))[3] == pytest.approx(2 * 36**2)
    assert live(remeasured([grows("1", 35)], kind="partial"))[2:] == pytest.approx([squares(35, 42), squares(36, 43)])
    assert "remeasurement-assumed" in said(remeasured([grows("1", 35)]))


@pytest.mark.parametrize("found_dbh", [10, 30, 32])
def test_a_loss_comes_off_once_whatever_the_remeasured_plots_show(found_dbh):
    sheets = remeasured([grows("1", found_dbh)], kind="partial", Losses=loss("2025-10-01", 500))
    assert live(sheets)[2] == pytest.approx(min(squares(32, 42) - 500, squares(found_dbh, 42)))


def test_growth_and_survival_are_found_from_remeasured_trees():
    def measured(plot, number, dbh, **more):
        return tree(plot=plot, tree=number, dbh=dbh, **more)

    first = [measured("1", "a", 30), measured("2", "a", 40), measured("2", "b", 20)]
    later = [measured("1", "a", 32), measured("2", "a", 41), measured("2", "b", 20, status="gone")]
    survival = (squares(30, 40) / squares(30, 40, 20)) ** 0.5
    wanted = [squares(30, 40, 20), squares(31, 40.5, 20) * survival, squares(32, 41), squares(33, 41.5) * survival]
    assert live(remeasured(later, first)) == pytest.approx(wanted)


def test_blank_survival_is_warned_of_with_the_credits_at_stake():
    result = result_of(with_baseline(forest([grows("1", 30, survival=None), grows("2", 30, survival=None)])))
    stake = result.stakes.set_index("what").loc["No tree with a blank Survival dies", "at_stake"]
    assert stake == pytest.approx(2 * 33**2 * (1 - 0.99**3) * UNIT)
    assert levels(result)["survival-blank"] == "warning"


def test_growth_of_several_years_typed_as_one_is_warned_of():
    assert "growth-fast" in said(forest([grows("1", 30, dbh_growth=5), grows("2", 40, dbh_growth=5)]))
    assert "growth-fast" not in said(forest())


def test_plots_still_grow_too_old():
    assert said(forest(ends=("2034-06-30",)))["plot-age"].level == "block"


def test_a_blank_stock_with_no_growth_names_the_cure():
    with pytest.raises(ifmxl.InputError, match=r"Monitoring!B2.*DBH growth"):
        live(forest([tree(plot="1"), tree(plot="2")], plots=(("1", "2024-07-01"), ("2", "2024-07-01"))))


def test_a_blank_stock_after_a_cruise_on_the_start_date_names_the_cure_too():
    with pytest.raises(ifmxl.InputError, match=r"Monitoring!B3.*ifmxl grow"):
        result_of(with_baseline(forest([tree(plot="1"), tree(plot="2")])))


def test_plots_are_grown_from_measured_unless_the_user_has_grown_them():
    plots = [["Plot", "Date", "Plot area", "Measured"], *([plot, "2024-01-01", 1, "2022-01-01"] for plot in "12")]
    assert live(forest(Plots=plots, settings={"Plots grown": "no"}))[0] == pytest.approx(squares(32, 42))
    assert live(forest(Plots=plots, settings={"Plots grown": "yes"}))[0] == pytest.approx(squares(30, 40))
    assert said(forest(Plots=plots))["plots-ungrown"].level == "warning"


@pytest.mark.parametrize(("answer", "level"), [(None, "warning"), ("no", "block"), ("yes", None)])
def test_plots_that_were_never_grown(answer, level):
    project = ifmxl.load(FAULTS / "ungrown-plots").with_setting("plots_grown", answer)
    assert levels(ifmxl.calculate(project)).get("plots-ungrown") == level


def test_new_strata_cannot_add_land():
    assert levels(ifmxl.calculate(ifmxl.load(FAULTS / "restratified-area")))["area-grows"] == "block"


def test_land_that_leaves_takes_its_stock_from_the_grown_plots():
    sheets = forest(Restratification=[["Date", "Stratum", "Area"], ["2025-06-01", "A", 1]])
    assert live(sheets)[1:3] == pytest.approx([squares(31, 41), squares(32, 42) / 2])


def test_strata_with_no_land_left_are_refused():
    with pytest.raises(ifmxl.InputError, match="has plots but no area"):
        live(forest(Restratification=[["Date", "Stratum", "Area"], ["2025-06-01", "A", 0]]))


def test_a_blank_year_0_of_a_typed_model_is_warned_of():
    assert levels(ifmxl.calculate(ifmxl.load(FAULTS / "year-zero-blank")))["year-zero-unchecked"] == "warning"


def test_the_worksheets_recompute(tmp_path):
    sheets = remeasured([grows("1", 30)], kind="partial", Losses=loss("2025-10-01", 500))
    assert_recomputes([result_of(with_baseline(sheets))], tmp_path)


REFERENCE = {  # shared/design/growth.md, section 9: live tCO2e with no mortality, and with FVS's survival
    "2023-04-01": (1_756_682, 1_766_075),
    "2023-06-16": (1_789_944, 1_794_201),
    "2024-04-01": (1_817_030, 1_817_030),
    "2024-06-16": (1_851_446, 1_846_176),
    "2024-12-31": (1_879_942, 1_870_294),
    "2026-09-30": (2_010_323, 1_980_439),
}


@pytest.mark.parametrize("with_survival", [False, True])
def test_the_demo_forest_against_the_reference_run(with_survival):
    shared("demo-forest")
    sheets = demo_forest(Growing_season="Apr 10, May 30, Jun 30, Jul 20, Aug 10", Start_date="2023-04-01")
    by_row = {
        int(row[0]): row[5 : 8 if with_survival else 7] for row in shared_rows("demo-forest/fvs_increments.csv")[1:]
    }
    header, *trees = sheets["Trees"]
    sheets["Trees"] = [[*header, "DBH growth", "Height growth", "Survival"]]
    sheets["Trees"] += [[*each, *by_row.get(row, [])] for row, each in enumerate(trees, 1)]
    sheets["Plots"] = [[*row, "2024-01-01" if number else "Date"] for number, row in enumerate(sheets["Plots"])]
    sheets["Monitoring"] = rows([{"Date": date.fromisoformat(day)} for day in REFERENCE])
    found = inventory_figures(project_of(sheets)).monitoring["live"]
    assert list(found) == pytest.approx([pair[with_survival] for pair in REFERENCE.values()], rel=1e-3)
