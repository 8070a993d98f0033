"""What a later cruise may change, and what it may not."""

from datetime import date, timedelta

import numpy as np
import pytest
from support import levels, project_of, result_of
from support.cruises import rows, tree
from support.engines import assert_recomputes
from support.growing import ENDS, UNIT, forest, grows, live, loss, remeasured, said, squares, with_baseline

from ifmxl.engine.filling import inventory_figures

START = date(2024, 1, 1)
PERIOD_ENDS = [date(year, 12, 31) for year in range(2024, 2030)]
METHODOLOGIES = ("ACR-US-1.3", "ACR-CA-1.0", "ACR-NIPF-1.0", "ARB-2011", "VM0003-1.0")


def random_day(random, first, last):
    return first + timedelta(int(random.integers((last - first).days + 1)))


def random_cruise(random, plots, first_day, kind=None, has_growth=True):
    """Rows of Plots and of Trees. Some heights are left to be fitted, and some trees are cut later."""
    visits, trees = [], []
    for plot in plots:
        day = first_day + timedelta(int(random.integers(60)))
        visits.append({"Plot": plot, "Date": day, "Plot area": 0.05, "Remeasurement": kind})
        for number in range(8):
            dbh = 12 + 4 * number + (first_day.year - 2024) + random.uniform(0, 1)
            growth = {"dbh_growth": random.uniform(0, 1), "height_growth": 0.3, "survival": random.uniform(0.97, 1)}
            removed = random_day(random, day, PERIOD_ENDS[-1]) if random.random() < 0.03 else None
            height = None if number == 3 else 5 + dbh * random.uniform(0.5, 0.7)
            sizes = {"dbh": dbh, "height": height, "removed": removed, **(growth if has_growth else {})}
            trees.append(tree(plot=plot, date=day, tree=number, **sizes))
    return visits, trees


def random_cuts(random, first, last):
    """Rows of Losses and of Harvests."""
    losses = [{"Date": random_day(random, first, last), "Lost": random.uniform(0, 30)} for _ in range(2)]
    load = {"Species": "Douglas-fir", "Quantity": random.uniform(1, 10), "Unit": "Cubic Meters"}
    return losses, [{"Date": random_day(random, first, last), **load}]


def stocks(methodology, visits, trees, losses, harvests, monitoring):
    settings = {"Methodology": methodology, "Biomass method": "CRM", "Region": "Western Oregon"}
    sheets = {"Plots": visits, "Trees": trees, "Losses": losses, "Harvests": harvests, "Monitoring": monitoring}
    project = forest(settings=settings | {"Roots": None, "Leakage": None})
    project |= {name: rows(records) for name, records in sheets.items()}
    del project["Species"]
    found = inventory_figures(project_of(project)).monitoring
    return found[found.columns.intersection(["live", "live_uncertainty", "sampling_error"])]


@pytest.mark.parametrize("seed", range(15))
def test_a_later_cruise_or_harvest_never_moves_an_earlier_period(seed):
    random, methodology = np.random.default_rng(seed), METHODOLOGIES[seed % len(METHODOLOGIES)]
    closed = int(random.integers(2, 5))  # periods already reported
    last_end = PERIOD_ENDS[closed - 1]
    visits, trees = random_cruise(random, "123456", random_day(random, date(2023, 3, 1), date(2025, 6, 1)))
    losses, harvests = random_cuts(random, START, last_end)
    monitoring = [{"Date": day, "Harvested": random.choice([0, 20]) * (day > START)} for day in (START, *PERIOD_ENDS)]
    before = stocks(methodology, visits, trees, losses, harvests, monitoring[: closed + 1])

    kind, plots = [("full", "123456"), ("partial", "24"), (None, "3456"), (None, "17")][random.integers(4)]
    first_day = last_end + timedelta(int(random.integers(32, 500)))  # beyond the inventory window
    new_visits, new_trees = random_cruise(random, plots, first_day, kind, has_growth=kind != "full" or seed % 2)
    new_losses, new_harvests = random_cuts(random, last_end + timedelta(1), PERIOD_ENDS[-1])
    after = stocks(
        methodology, visits + new_visits, trees + new_trees, losses + new_losses, harvests + new_harvests, monitoring
    )
    assert after.notna().all(axis=None)
    np.testing.assert_allclose(after[: closed + 1], before, rtol=1e-12)


def numbered(plot, number, dbh, **more):
    return tree(plot=plot, tree=number, dbh=dbh, **more)


FIRST = [numbered("1", "a", 30), numbered("2", "a", 40)]


def test_a_second_cruise_does_not_give_a_start_that_the_methodology_did_without():
    days = ("2024-12-31", "2026-12-31")
    plots = [(plot, day) for day in days for plot in "12"]
    trees = [numbered(plot, "a", 30 + 2 * days.index(day), date=day) for plot, day in plots]
    sheets = forest(trees, plots, settings={"Methodology": "ARB-2011", "Roots": None, "Leakage": None})
    found = live(sheets)
    assert np.isnan(found[0])
    assert found[1] < found[2] < found[3]


def test_growth_typed_for_a_third_cruise_does_not_make_the_second_partial():
    plots = [*((plot, "2024-01-01") for plot in "12345"), *((plot, day) for day in ENDS[:2] for plot in "12")]
    trees = [
        tree(plot=plot, date=day, dbh=10 * int(plot), dbh_growth=1 if day == ENDS[1] else None) for plot, day in plots
    ]
    assert live(forest(trees, plots))[1] == pytest.approx(squares(10, 20))


@pytest.mark.parametrize("typed_live", [None, 0])
def test_a_partial_cruise_may_find_all_its_plots_empty(typed_live, tmp_path):
    plots = [["Plot", "Date", "Plot area", "Remeasurement", "Live"], ["1", "2024-01-01", 1], ["2", "2024-01-01", 1]]
    trees = [grows("1", 30), grows("2", 40), tree(plot="2", status="dead", decay_class=1)]
    sheets = forest(
        [each | {"date": "2024-01-01"} for each in trees], Plots=[*plots, ["1", ENDS[1], 1, "partial", typed_live]]
    )
    assert live(sheets)[2:] == pytest.approx([42**2, 43**2])
    assert inventory_figures(project_of(sheets)).monitoring["dead"].nunique(dropna=False) == 1
    assert_recomputes([result_of(with_baseline(sheets))], tmp_path)


def test_a_partial_big_baf_cruise_leaves_the_other_plots_as_they_grew():
    first = [grows("1", 30), grows("2", 30, height=None), grows("3", 30)]
    trees = [*(each | {"date": "2024-01-01"} for each in first), grows("1", 30, date=ENDS[1])]
    plots = [["Plot", "Date", "BAF", "Remeasurement"], *([plot, "2024-01-01", 2] for plot in "123")]
    sheets = forest(trees, settings={"Big BAF": "whole sample"}, Plots=[*plots, ["1", ENDS[1], 2, "partial"]])
    per_ha = 2 / (np.pi * 0.15**2)
    assert live(sheets)[2] == pytest.approx(2 * per_ha * squares(30, 32, 32) / 3)


def test_a_guess_at_full_or_partial_gives_the_credits_at_stake():
    result = result_of(with_baseline(remeasured([grows("1", 50)])))
    assert "The inventory of 2025-12-31 is full" in list(result.stakes["what"])


def test_trees_numbered_afresh_are_not_taken_as_remeasured():
    later = [numbered("1", "a", 45), numbered("2", "a", 28)]
    assert said(remeasured(later, FIRST))["remeasured-unlike"].level == "block"
    assert "remeasured-unlike" not in said(remeasured([numbered("1", "a", 32), numbered("2", "a", 39.8)], FIRST))


def test_a_plot_remeasured_without_tree_numbers_has_not_died():
    assert live(remeasured([numbered("1", "a", 32), tree(plot="2", dbh=42)], FIRST))[3] == pytest.approx(
        squares(33, 42)
    )


def test_a_harvest_that_remeasured_survival_also_holds_is_warned_of():
    first = [*FIRST, numbered("2", "b", 20)]
    later = [numbered("1", "a", 32), numbered("2", "a", 42)]
    assert said(remeasured(later, first, Losses=loss("2024-02-01", 400)))["survival-holds-cuts"].level == "warning"
    first[2]["removed"] = "2024-02-01"
    assert "survival-holds-cuts" not in said(remeasured(later, first, Losses=loss("2024-02-01", 400)))


@pytest.mark.parametrize(
    ("typed", "check", "level"),
    [
        ({"dbh_growth": 25}, "growth-fast", "block"),
        ({"dbh_growth": 5}, "growth-fast", "warning"),
        ({"dbh_growth": -0.5}, "growth-negative", "warning"),
        ({"survival": 0.02}, "survival-low", "warning"),
    ],
)
def test_increments_that_no_forest_has(typed, check, level):
    assert levels(result_of(with_baseline(forest([grows("1", 30, **typed), grows("2", 40)]))))[check] == level


def test_fast_growth_gives_the_credits_at_stake():
    result = result_of(with_baseline(forest([grows(plot, 30, dbh_growth=5) for plot in "12"])))
    stake = result.stakes.set_index("what").loc["DBH growth is as fast as typed", "at_stake"]
    assert stake == pytest.approx(2 * (45**2 - 34.5**2) * UNIT)
