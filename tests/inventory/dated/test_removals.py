"""Each harvest and loss comes off the grown stock once and in full, or the user is told that it does not."""

import numpy as np
import pytest
from support import levels, result_of
from support.cruises import tree
from support.engines import assert_recomputes
from support.growing import ENDS, UNIT, forest, grows, live, loss, monitored, remeasured, said, squares, with_baseline

STILL = {"dbh_growth": 0}
DELIVERED = 10 * 0.45 * 0.5 * 3.664  # the tCO2e of 10 m3 of Douglas-fir


def logs(*days):
    return [["Date", "Species", "Quantity", "Unit"], *([day, "Douglas-fir", 10, "Cubic Meters"] for day in days)]


def three_trees(**third):
    return [grows("1", 30, **STILL), grows("2", 40, **STILL), grows("2", 20, **STILL, **third)]


def test_a_harvest_comes_off_in_full_when_its_removed_tree_is_dated_later():
    sheets = forest(three_trees(removed="2025-11-01"), Monitoring=monitored("Harvested", 1000 * UNIT))
    assert live(sheets)[2] == pytest.approx(2900 - 1000)


def test_a_removed_tree_shows_only_what_earlier_losses_left_of_it():
    losses = [*loss("2024-02-01", 1450), ["2025-02-01", 400 * UNIT]]
    assert live(forest(three_trees(removed="2025-02-01"), Losses=losses))[1:3] == pytest.approx([1450, 1050])


def test_a_tree_removed_after_the_cruise_does_not_show_a_harvest_before_it():
    plots = (("1", "2024-06-01"), ("2", "2024-06-01"))
    sheets = forest(three_trees(removed="2024-11-01"), plots, Losses=loss("2024-03-01", 300))
    assert live(sheets)[:2] == pytest.approx([2900 + 300, 2900 - 400])


def test_a_loss_after_land_has_left_is_a_share_of_what_stayed():
    smaller = [["Date", "Stratum", "Area"], ["2024-06-01", "A", 1]]
    sheets = forest(three_trees(), Restratification=smaller, Losses=loss("2025-02-01", 500))
    assert live(sheets)[1:3] == pytest.approx([1450, 950])


def test_a_stratum_that_leaves_takes_its_plots_with_it(tmp_path):
    plots = [["Plot", "Stratum", "Plot area"], ["1", "A", 1], ["2", "A", 1], ["3", "B", 1], ["4", "B", 1]]
    sheets = forest(
        [grows("1", 30), grows("2", 40), grows("3", 10), grows("4", 20)],
        Plots=plots,
        Strata=[["Stratum", "Area"], ["A", 2], ["B", 2]],
        Restratification=[["Date", "Stratum", "Area"], ["2025-06-01", "B", 2]],
    )
    assert live(sheets)[1:3] == pytest.approx([squares(31, 41, 11, 21), squares(12, 22)])
    assert_recomputes([result_of(with_baseline(sheets))], tmp_path)


@pytest.mark.parametrize(("day", "wanted"), [("2024-01-01", [2900, 2400]), ("2024-12-31", [2900, 2400])])
def test_a_loss_on_a_periods_first_or_last_day_falls_in_that_period(day, wanted):
    sheets = forest(three_trees(), Losses=loss(day, 500))
    assert live(sheets)[:2] == pytest.approx(wanted)
    assert "cut-on-cruise-day" not in said(sheets)


def test_a_loss_on_the_day_of_a_cruise_follows_it_with_a_warning():
    sheets = remeasured([grows("1", 30), grows("2", 40)], Losses=loss(ENDS[1], 500))
    assert live(sheets)[2] == pytest.approx(2500 - 500)
    assert said(sheets)["cut-on-cruise-day"].level == "warning"


def test_a_loss_larger_than_the_stock_blocks():
    sheets = forest(three_trees(), Losses=loss("2025-02-01", 3000))
    assert live(sheets)[2] == 0
    assert said(sheets)["cut-exceeds-stock"].level == "block"
    assert "cut-exceeds-stock" not in said(forest(three_trees(), Losses=loss("2025-02-01", 2900)))


def test_wood_products_need_no_harvest_behind_them_where_no_stock_rests_on_it():
    products = monitored("Wood products", 10)
    assert "harvest-unsized" not in said(remeasured([grows("1", 30), grows("2", 40)], Monitoring=products))
    products[-1][1] = 2000 * UNIT
    assert "harvest-unsized" not in said(forest(Monitoring=products))


def test_a_small_listed_harvest_does_not_account_for_greater_wood_products():
    sheets = forest(Monitoring=monitored("Wood products", 100), Harvests=logs("2025-02-01"))
    assert said(sheets)["harvest-unsized"].level == "block"


def test_a_typed_whole_tree_ratio_above_the_cruises_wins():
    settings = {"Methodology": "ARB-2011", "Whole-tree ratio": 3, "Roots": None, "Leakage": None}
    sheets = forest(three_trees(), settings=settings, Harvests=logs("2025-02-01"))
    before, after = live(sheets)[1:3]
    assert (before - after) * UNIT == pytest.approx(3 * DELIVERED, rel=1e-3)


def test_typed_biomass_cannot_say_how_much_of_a_tree_is_logs():
    trees = [grows(plot, 30, biomass=50_000, **STILL) for plot in "12"]
    before, after = live(forest(trees, settings={"Biomass method": "Given"}, Harvests=logs("2025-02-01")))[1:3]
    assert (before - after) * UNIT == pytest.approx(2.5 * DELIVERED)


def test_stem_wood_left_in_the_forest_is_among_the_stakes():
    result = result_of(with_baseline(forest([grows(plot, 30) for plot in "12"], Harvests=logs("2024-02-01"))))
    assert "All the stem wood cut was delivered" in list(result.stakes["what"])


@pytest.mark.parametrize(
    ("cruised", "sheet", "level"),
    [
        ("2024-01-25", {"Losses": loss("2024-01-10", 500)}, "block"),
        ("2024-01-25", {"Harvests": logs("2024-01-10")}, "warning"),
        ("2023-12-10", {"Harvests": logs("2023-12-20")}, "warning"),
        ("2024-01-25", {"Harvests": logs("2024-01-26")}, None),
        ("2024-01-01", {"Harvests": logs("2024-01-01")}, None),
    ],
)
def test_a_cut_between_an_ungrown_cruise_and_its_date(cruised, sheet, level):
    sheets = forest([tree(plot="1"), tree(plot="2")], (("1", cruised), ("2", cruised)), ends=(), **sheet)
    assert getattr(said(sheets).get("cut-not-in-stock"), "level", None) == level


def test_a_loss_beside_a_typed_stock_is_not_passed_over_in_silence():
    typed = [["Date", "Live"], ["2024-01-01"], [ENDS[0], 100]]
    sheets = forest([tree(plot="1"), tree(plot="2")], Monitoring=typed, Losses=loss("2024-06-01", 500))
    assert said(sheets)["loss-beside-typed-stock"].level == "warning"


def test_a_grown_stock_that_undoes_a_typed_fall_gives_the_credits_at_stake():
    typed = [["Date", "Live"], ["2024-01-01"], [ENDS[0], 2000 * UNIT], [ENDS[1]]]
    assert levels(result_of(with_baseline(forest(Monitoring=typed))))["typed-fall-undone"] == "warning"
    assert "typed-fall-undone" not in said(forest(Monitoring=typed, Losses=loss(ENDS[0], squares(31, 41) - 2000)))


def test_a_removed_date_on_a_tree_that_is_not_counted_is_warned_of():
    later = [grows("1", 32), grows("2", 40, status="gone", removed="2025-02-01")]
    assert said(remeasured(later))["removed-not-counted"].level == "warning"


def programme(*events, **sheets):
    """Two sites of one hectare, on trees that do not grow."""
    settings = {"Methodology": "ACR-NIPF-1.0", "Roots": None, "Leakage": None}
    sites = [["Site", "Area", "Implementation date"], ["North", 1, "2024-01-01"], ["South", 1, "2024-01-01"]]
    listed = [
        ["Site", "Event", "Date", "Area", "Stocks"],
        *(["North", kind, "2025-02-01", *rest] for kind, *rest in events),
    ]
    return forest(three_trees(), settings=settings, Sites=sites, Site_events=listed, **sheets)


@pytest.mark.parametrize(
    ("event", "lost"),
    [
        (["firewood"], 25 / UNIT),
        (["salvage", None, 500 * UNIT], 500),
        (["clearing", 0.02], 29),
        (["clearing", 0.02, 40 * UNIT], 40),
        (["harvest"], 1450),
        (["withdrawal"], 1450),
        (["out of compliance"], 0),
    ],
)
def test_a_programmes_site_events_lower_the_grown_stock(event, lost):
    assert live(programme(event)) == pytest.approx([2900, 2900, 2900 - lost, 2900 - lost])


def test_a_site_event_that_another_sheet_shows_comes_off_once():
    salvaged = programme(["salvage", None, 500 * UNIT], Monitoring=monitored("Harvested", 500 * UNIT))
    assert live(salvaged)[2] == pytest.approx(2400)
    withdrawn = programme(["withdrawal"], Restratification=[["Date", "Stratum", "Area"], ["2025-02-01", "A", 1]])
    assert live(withdrawn)[2] == pytest.approx(1450)


def test_many_loads_take_their_sum():
    days = np.datetime64("2025-01-01") + np.arange(0, 360, 3)
    sheets = forest(three_trees(), Losses=[["Date", "Lost"], *([str(day), 5 * UNIT] for day in days)])
    assert live(sheets)[2] == pytest.approx(2900 - 600)


def test_growth_with_no_harvest_listed_is_warned_of_until_that_is_said():
    assert said(forest())["no-cuts-listed"].level == "warning"
    assert "no-cuts-listed" not in said(forest(Monitoring=monitored("Harvested", 0)))
    assert "no-cuts-listed" not in said(forest(Losses=loss("2025-02-01", 500)))
