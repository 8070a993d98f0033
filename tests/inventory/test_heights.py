import numpy as np
import pytest
from pytest import approx
from support import result_of
from support.cruises import cruise, found_checks, refusal, rows, surveyed, total, tree
from support.engines import assert_recomputes

from ifmxl.inventory.biomass.species import SpeciesColumn, find_species
from ifmxl.inventory.heights import fit_error, fit_heights

SOUTH = {"Biomass method": "CRM", "Region": "Georgia"}
FIRST, SECOND = "2024-01-01", "2029-01-01"


def true_m(dbh_cm, a=4.2):
    return 1.37 + np.exp(a - 6 / np.sqrt(dbh_cm))


def measured(species, count, a=4.2, **more):
    return [
        tree(species=species, dbh=dbh, height=true_m(dbh, a), **more) for dbh in np.linspace(15, 50, count).tolist()
    ]


def blank(species, dbh=30, **more):
    return tree(species=species, dbh=dbh, height=None, **more)


def test_the_narrowest_group_with_enough_trees_gives_the_curve():
    trees = [*measured("loblolly pine", 10), *measured("white oak", 6, 4.0), *measured("post oak", 6, 4.0)]
    wanted = [blank("loblolly pine"), blank("white oak"), blank("sweetgum"), blank("loblolly pine", 120)]
    heights = surveyed(cruise([*trees, *wanted], settings=SOUTH)).tally.heights
    groups = [heights.curves[place].group for place in heights.curve[-4:]]
    assert groups == ["loblolly pine", "genus Quercus", "hardwoods", "all species"]
    assert heights.height_m[-4:-1] == approx([true_m(30), true_m(30, 4.0), true_m(30, 4.0)])
    assert heights.height_m[-1] == heights.curves[heights.curve[-1]].height_m(np.array(75.0))


def test_broken_dead_and_mistyped_trees_are_not_fitted_to():
    odd = [tree(species=131, height=40, broken_height=9), tree(species=131, height=9, decay_class=3)]
    odd.append(tree(species=131, dbh=300, height=22))
    heights = surveyed(cruise([*measured(131, 10), *odd, blank(131)], settings=SOUTH)).tally.heights
    assert heights.height_m[-1] == approx(true_m(30))


def test_too_few_heights_are_refused():
    assert "Too few heights" in refusal(cruise([*measured(131, 3), blank(131)], settings=SOUTH))


@pytest.mark.parametrize("settings", [{}, {"Biomass method": "Canada"}, SOUTH])
def test_nothing_is_estimated_that_no_equation_needs(settings):
    sheets = cruise([*measured(131, 10), blank(131, volume=0.8)], settings=settings)
    assert not surveyed(sheets).tally.heights.curves and "heights-estimated" not in found_checks(sheets)


def test_arb_is_told_that_its_text_wants_measured_heights():
    trees = [*measured(131, 10), blank(131)]
    assert found_checks(cruise(trees, "ARB-2011", SOUTH))["heights-must-be-measured"].section == "Table A.2"
    assert "heights-must-be-measured" not in found_checks(cruise(trees, settings=SOUTH))


def twice(first, second, settings):
    plots = [{"Plot": plot, "Date": date, "Plot area": 1} for date in (FIRST, SECOND) for plot in (1, 2)]
    trees = [
        each | {"date": date, "plot": plot}
        for date, those in ((FIRST, first), (SECOND, second))
        for each in those
        for plot in (1, 2)
    ]
    baseline = [["Year", "Live"], *([year, 5] for year in range(21))]
    settings = settings | {"Buffer": 0.2, "Leakage": 0}
    return cruise(
        trees, settings=settings, Plots=rows(plots), Baseline=baseline, Monitoring=[["Date"], [FIRST], [SECOND]]
    )


def test_a_later_cruise_never_moves_an_earlier_stock():
    first = [*measured(131, 10), blank(131)]
    alone = total(cruise([each | {"plot": plot} for each in first for plot in (1, 2)], settings=SOUTH))
    assert total(twice(first, measured(131, 30, 4.5), SOUTH)) == approx(alone, rel=1e-12)
    assert "Too few heights" in refusal(twice([blank(131)], measured(131, 30), SOUTH))


def test_a_cruise_with_no_heights_borrows_the_earlier_ones_and_says_so():
    sheets = twice(measured(131, 10), [blank(131, 33)], SOUTH)
    assert surveyed(sheets).tally.heights.height_m[-1] == approx(true_m(33))
    assert "earlier inventory" in found_checks(sheets)["heights-weak"].message


def test_credits_that_come_only_from_a_change_in_what_was_measured_are_at_stake():
    maine = {"Biomass method": "CRM", "Region": "Maine"}
    trees = measured("red maple", 10)
    short_boles = [each | {"bole height": each["height"] / 2} for each in trees]
    result = result_of(twice(short_boles, trees, maine))
    message = next(check.message for check in result.checks if check.id == "measurements-differ")
    assert "Bole height is measured on 100%" in message and "at stake" in message
    stocks = surveyed(twice(short_boles, trees, maine)).inventories
    assert stocks[1].total("live") > 1.1 * stocks[0].total("live")
    stocks = surveyed(twice(short_boles, trees, maine | {"Uneven measurements": "like for like"})).inventories
    assert stocks[1].total("live") == approx(stocks[0].total("live"))
    assert "measurements-differ" not in found_checks(twice(trees, trees, maine))


def test_the_fits_error_is_the_spread_of_repeated_cruises():
    """Made-up forests with a site effect on each plot, one height in five measured."""
    random, plots, each = np.random.default_rng(7), 40, 15
    plot, species = (
        np.repeat(np.arange(plots), each),
        SpeciesColumn(np.zeros(plots * each, int), ["131"], [find_species(131)]),
    )
    misses, errors = [], []
    for _ in range(300):
        dbh = random.uniform(13, 60, len(plot))
        height = true_m(dbh, 4.2 + random.normal(0, 0.05, plots)[plot] + random.normal(0, 0.12, len(plot)))
        wanted = random.random(len(plot)) > 0.2
        fitted = fit_heights(dbh, np.where(wanted, np.nan, height), species, 0 * plot, sound=~wanted, wanted=wanted)
        misses.append(dbh**2 @ (fitted.height_m - height))
        errors.append(fit_error(fitted, dbh**2 * fitted.height_m, plot))
    assert abs(np.mean(misses)) < 0.2 * np.std(misses)
    assert 0.95 < np.mean(errors) / np.std(misses) < 1.35


def test_the_fits_error_joins_the_uncertainty_and_its_formula(tmp_path):
    scattered = [each | {"height": each["height"] * (1 + 0.1 * (-1) ** n)} for n, each in enumerate(measured(131, 12))]
    trees = [*scattered, blank(131), blank(131, 40), blank(131, 25, decay_class=2)]
    sheets = twice(trees, trees, SOUTH)
    live = surveyed(sheets).inventories[0].estimates["live"]
    assert live.standard_errors == approx([0], abs=1e-9) and live.standard_error == approx(live.model_error)
    assert live.uncertainty() > 0.003
    assert_recomputes([result_of(sheets)], tmp_path)
