"""Ways to be over-credited under VM0003, each with the right figure worked by hand."""

from datetime import date

import pytest
from support import ROOT, levels, result_of
from support.vm0003_projects import MERCHANTABLE, SERIES, plain

from ifmxl import InputError, calculate, load

FAULTS = ROOT / "tests" / "faults" / "credits"
MONITORING = ["Date", "Live", "Live uncertainty", "Wood products", "Slash burned", "Harvested"]
START = [date(2020, 1, 1), 50_000, 0.05]
FLAT = [SERIES, [0, 50_000], [100, 50_000]]


def year_end(year):
    return date(2019 + year, 12, 31)


def monitored(*rows, settings=(), **sheets):
    """Each row is (project year, live, ...the rest of MONITORING)."""
    later = ([year_end(year), *figures] for year, *figures in rows)
    return result_of(plain(settings, Monitoring=[MONITORING, START, *later], **sheets))


def message(result, check):
    return next(found.message for found in result.checks if found.id == check)


def test_the_buffer_is_taken_before_leakage_in_periods_and_vintages():
    result = calculate(load(FAULTS / "vm-buffer"))
    for table in (result.periods, result.vintages):
        assert table[["total", "buffer", "net"]].iloc[0].tolist() == pytest.approx([800, 200, 600])


def test_the_buffer_takes_no_methane_or_deduction_and_never_passes_the_total():
    burned = monitored((1, 51_000, 0.2, None, 1100), settings={"Leakage": 0}, Baseline=FLAT).periods.iloc[0]
    assert burned["total"] < 800 and burned["buffer"] == pytest.approx(200)
    leaky = monitored((1, 51_000), settings={"Leakage": 0.9}, Baseline=FLAT).periods.iloc[0]
    assert leaky[["total", "buffer", "net"]].tolist() == pytest.approx([100, 100, 0])


def test_the_buffer_counts_from_the_last_issuance_or_reversal():
    result = monitored((1, 49_000), (2, 51_000), (3, 50_400), (4, 50_900), settings={"Leakage": 0.2}, Baseline=FLAT)
    assert result.periods["total"].tolist() == pytest.approx([0, 800, 0, 400])
    assert result.periods["buffer"].tolist() == pytest.approx([0, 200, 0, 100])
    assert "loss of 1,000 tCO2e counts as 800" in message(result, "deduction-shrinks-loss")
    assert "period 4, after reversals of 480" in message(result, "issued-after-reversal")


@pytest.mark.parametrize(("burned_by", "methane"), [(10, 2 * 110 * 0.012 * 16 / 44 * 21), (100, 0)])
def test_baseline_methane_counts_in_the_years_in_which_slash_is_burned(burned_by, methane):
    steps = ([year, 50_000, None, None, None, 1100 if year == burned_by else None] for year in (10, 100))
    result = monitored((2, 50_000), settings={"Leakage": 0}, Baseline=[SERIES, [0, 50_000], *steps])
    assert result.periods["result"].tolist() == pytest.approx([methane])


def test_a_blank_ex_ante_total_is_the_forecast():
    project = load(FAULTS / "vm-cap")
    result = calculate(project)
    assert result.periods["total"].sum() == pytest.approx(45_000)
    assert result.blocked and "15,300" in message(result, "ex-ante-cap")
    typed = calculate(project.with_setting("ex_ante_total", 50_000))
    assert not typed.blocked and "29,700 VCUs are at stake" in message(typed, "ex-ante-typed")


@pytest.mark.parametrize(
    ("last_row", "settings", "check", "level"),
    [
        ([100, 30_000], {}, "no-baseline-wood", "warning"),
        ([100, 30_000], {"Wood products counted": "yes"}, "no-baseline-wood", "block"),
        ([100, 50_000, None, None, None, None, 9000], {}, "no-baseline-wood", "block"),
        ([100, 30_000, None, 0], {}, "no-baseline-wood", "warning"),
        ([100, 30_000], {"Wood products counted": "no"}, "wood-products-excluded", "warning"),
    ],
)
def test_a_baseline_that_cuts_needs_wood_products(last_row, settings, check, level):
    result = result_of(plain(settings, Baseline=[SERIES, [0, 50_000], last_row]))
    assert levels(result)[check] == level and result.blocked == (level == "block")


def test_wood_products_on_the_project_side_alone_block():
    result = monitored((1, 51_000, None, 100), Baseline=[SERIES, [0, 50_000], [100, 30_000]])
    assert levels(result)["no-baseline-wood"] == "block"


@pytest.mark.parametrize(("harvested", "level"), [(2000, "warning"), (1999, "block")])
def test_blank_wood_products_may_be_a_pool_left_out_if_the_project_cuts_no_less(harvested, level):
    """The baseline cuts 100 t a year, or 2,000 t over the forecast's 20 years."""
    baseline = [SERIES, [0, 50_000], [100, 30_000, None, None, None, None, 10_000]]
    forecast = [SERIES, [0, 50_000], [20, 90_000, None, None, None, None, harvested]]
    assert levels(monitored((1, 51_000), Baseline=baseline, Projection=forecast))["no-baseline-wood"] == level


@pytest.mark.parametrize(("wood", "level"), [(None, "warning"), (0, None)])
def test_a_step_whose_live_stock_falls_needs_its_wood_products(wood, level):
    baseline = [SERIES, [0, 50_000], [10, 49_000, None, 100], [100, 10_000, None, wood]]
    assert levels(monitored((1, 51_000), Baseline=baseline)).get("baseline-wood-gaps") == level


def with_forecast(*rows, wood=1000, harvested=4000, **settings):
    """Over 20 years the baseline stores 1,000 t from 4,000 t cut. The forecast cuts in years 4 and 5."""
    forecast = [SERIES, [0, 50_000], [3, 60_000], [5, 60_000, None, wood, None, None, harvested], [20, 900_000]]
    settings = {"Project lifetime": 20, "Rotation extension": 4, **settings}
    return monitored(*rows, settings=settings, Projection=forecast)


def test_a_fall_that_only_the_wood_produced_shows_blocks_until_chosen():
    by_default = with_forecast((1, 51_000), harvested=3600)
    assert (by_default.periods["leakage"].iloc[0], levels(by_default)["leakage-measure"]) == (0, "block")
    chosen = with_forecast((1, 51_000), harvested=3600, **{"Leakage measure": "produced"})
    assert chosen.periods["total"].tolist() == pytest.approx([1150 * 0.9]) and not chosen.blocked


def test_a_low_factor_with_no_harvested_says_what_is_at_stake():
    assert "805 VCUs are at stake" in message(with_forecast((1, 51_000), harvested=None), "leakage-by-stored")


def test_harvests_that_never_come_block_until_chosen():
    rows = (3, 53_000), (6, 56_000)
    assert not {"leakage-monitored", "leakage-behind"} & levels(with_forecast(rows[0])).keys()
    assert levels(with_forecast(*rows))["leakage-monitored"] == "block"
    chosen = with_forecast(*rows, **{"Monitored leakage": "use higher rate"})
    assert chosen.periods["leakage"].tolist() == [0, 0.7] and not chosen.blocked
    assert chosen.periods["result"].tolist() == pytest.approx([3450, 6900 * 0.3 - 3450])
    assert "leakage-monitored" not in levels(with_forecast(rows[0], (6, 56_000, None, 1000, None, 4000)))


def test_harvests_that_can_still_catch_up_only_warn():
    found = levels(with_forecast((4, 53_000), wood=2000, harvested=8000))
    assert found["leakage-behind"] == "warning" and "leakage-monitored" not in found


def test_a_typed_harvest_decrease_is_held_against_the_figures():
    typed = {"Harvest decrease": 0.2, "Rotation extension": 8}
    assert "fall of 50.0%" in message(
        with_forecast((1, 51_000), wood=500, harvested=2000, **typed), "harvest-decrease-typed"
    )
    for years, is_found in ((4, False), (5, True)):
        result = monitored((years, 55_000), settings={**typed, "Project lifetime": 5})
        assert ("harvest-decrease-typed" in levels(result)) == is_found


def test_no_leakage_needs_a_short_delay_in_the_forecast_too():
    assert "leakage-delay" not in levels(with_forecast((1, 51_000)))
    assert "leakage-delay" in levels(with_forecast((1, 51_000), **{"Rotation extension": 9, "Harvest delay": 2}))
    late = [SERIES, [0, 50_000], [19, 70_000], [20, 70_000, None, 1000, None, None, 4000]]
    assert "leakage-delay" in levels(monitored((1, 51_000), settings={"Rotation extension": 4}, Projection=late))


def cruised(project_share, method="BEF"):
    """Each plot has a tree of 0.9 m3 and one under 12.7 cm of 0.1 m3. With a BEF of 1.5, 60% is merchantable."""
    trees = [[plot, "red maple", dbh, volume, 100] for plot in (1, 2) for dbh, volume in ((40, 0.9), (12, 0.1))]
    return plain(
        {"Biomass method": method, "BEF": 1.5, "Root-shoot ratio": 0.2},
        Strata=[["Stratum", "Area"], ["A", 100]],
        Plots=[["Plot", "Stratum", "Date", "Plot area"], *([plot, "A", START[0], 0.04] for plot in (1, 2))],
        Trees=[["Plot", "Species", "DBH", "Volume", "Biomass"], *trees],
        Merchantable=[MERCHANTABLE, ["A", None, project_share, "Ponderosa Pine"]],
    )


def test_a_blank_merchantable_share_comes_from_the_trees():
    result = result_of(cruised(None))
    assert result.ledger.steps.leakage.strata["project_share"].tolist() == pytest.approx([0.6])
    assert result.periods["leakage"].tolist() == [0.4] and levels(result)["merchantable-from-trees"] == "warning"
    assert "230 VCUs are at stake" in message(result_of(cruised(0.5)), "merchantable-typed")


def test_weights_with_no_parts_give_no_merchantable_share():
    with pytest.raises(InputError, match="Merchantable!C2: Project share is blank"):
        result_of(cruised(None, "Given"))
