"""Eastern and metric FVS output: other people's runs, and small tables with figures that can be checked by eye."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support import shared
from support.imports import ACRES_PER_HA, MILL, TON, imported, project_with, refused, run_of, said, write_csv

INPUTS = Path(__file__).with_name("inputs")
GROWN = "real/fvs_ne_growonly_FVS_Carbon.csv"
YEARLY = ("real/fvs_ne_yearly_FVS_Carbon.csv", "real/fvs_ne_yearly_FVS_Summary2_East.csv")
CARBON = ["StandID", "MgmtID", "Year", "Aboveground_Total_Live", "Belowground_Live", "Total_Removed_Carbon"]


def mean_live_by_year(file):
    rows = pd.read_csv(shared(file))
    return (rows["Aboveground_Total_Live"] + rows["Belowground_Live"]).groupby(rows["Year"]).mean()


def test_stands_that_start_in_different_years_begin_together():
    result = imported(shared(GROWN), carbon_units="t/ha", into="Projection", areas=("1000",))
    projection = result.project["Projection"].frame
    assert projection["year"].tolist() == list(range(0, 161, 10))
    np.testing.assert_allclose(projection["live"], mean_live_by_year(GROWN).loc[2005:] * 3.664 * 1000 / ACRES_PER_HA)
    assert 120 < projection["live"][0] / 1000 < 200  # tCO2e an acre of mature north-eastern forest
    assert "1999 to 2005" in said(result, "import-year-zero")
    assert not said(result, "import-units")


def test_with_no_areas_baseline_is_refused_but_prescriptions_are_not():
    assert "--area" in refused(shared(GROWN), carbon_units="t/ha", into="Baseline")
    result = imported(shared(GROWN), carbon_units="t/ha")
    assert run_of(result, "230101700852", "A008")["live"][2005] == pytest.approx(82.5019 * 3.664 / ACRES_PER_HA)
    assert "List the strata" in said(result, "import-areas", "warning")


def test_the_yearly_pair_ends_with_its_carbon():
    files = list(map(shared, YEARLY))
    result = imported(*files, project=project_with(strata={"Woods": 50}), carbon_units="t/ha")
    run = run_of(result, "Woods", "A009")
    assert run.index.tolist() == list(range(2005, 2025))
    np.testing.assert_allclose(run["live"], mean_live_by_year(YEARLY[0]).loc[2005:] * 3.664 / ACRES_PER_HA)
    assert not said(result, "import-units")
    assert "ends after 19" in said(result, "import-short", "warning")


@pytest.mark.parametrize(
    ("files", "evidence", "wrong"), [(YEARLY, "volumes", "tons/acre"), ([GROWN], "Forest_Shrub_Herb", "t/acre")]
)
def test_metric_carbon_called_imperial_is_noticed(files, evidence, wrong):
    warning = said(imported(*map(shared, files), carbon_units=wrong), "import-units", "warning")
    assert evidence in warning
    assert "look like t/ha." in warning


def test_rounded_figures_are_judged_by_their_range(tmp_path):
    file = write_csv(tmp_path / "c.csv", CARBON, ["a", "X", 2020, 300, 60, 0], ["a", "X", 2030, 340, 70, 0])
    assert "look like t/ha." in said(imported(file, carbon_units="tons/acre"), "import-units")
    assert not said(imported(file, carbon_units="t/ha"), "import-units")


@pytest.fixture
def thinned(tmp_path):
    rows = [["a", "X", year, 50, 10, cut] for year, cut in ((2020, 0), (2030, 12), (2040, 0))]
    return write_csv(tmp_path / "carbon.csv", CARBON, *rows)


def summary(folder, headers, cut):
    rows = [["a", "X", year, *(cut if year == 2030 else [0] * len(cut))] for year in (2020, 2030, 2040)]
    return write_csv(folder / "summary.csv", ["StandID", "MgmtID", "Year", *headers], *rows)


def test_eastern_sawlogs_are_part_of_the_merchantable_volume(thinned, tmp_path):
    east = summary(tmp_path, ["RMcuFt", "RScuFt", "RSBdFt"], [800, 500, 3000])
    run = run_of(imported(thinned, east, carbon_units="tons/acre"), "a", "X")
    assert run.loc[2030, ["sawlogs", "pulpwood", "board_feet"]].tolist() == pytest.approx([500, 300, 3000])


def test_metric_summaries_are_in_cubic_metres_a_hectare(thinned, tmp_path):
    metric = summary(tmp_path, ["RTCuM", "RMCuM"], [60, 45])
    run = run_of(imported(thinned, metric, project="ACR-CA-1.0", carbon_units="t/ha"), "a", "X")
    assert run.loc[2030, ["sawlogs", "harvested", "delivered"]].tolist() == pytest.approx([45, 12 * 3.664, 9 * 3.664])


def test_carbon_alone_warns_that_tops_count_as_delivered(thinned):
    assert "tops included" in said(imported(thinned, carbon_units="t/ha"), "import-delivered", "warning")


def test_uneven_steps_are_interpolated_and_each_cut_is_spread_over_its_own_step(tmp_path):
    # Before their cuts, a holds 30 in 2030 (growing 2 a year) and b 9 in 2024 (what is left plus what is cut).
    a = [["a", "X", 2020, 10, 0, 0], ["a", "X", 2030, 20, 0, 6], ["a", "X", 2045, 50, 0, 0]]
    b = [["b", "X", 2020, 5, 0, 0], ["b", "X", 2024, 1, 0, 8], ["b", "X", 2040, 1, 0, 0]]
    file = write_csv(tmp_path / "c.csv", CARBON, *a, *b)
    result = imported(file, carbon_units="tons/acre", into="Baseline", areas=("a=10", "b=100"), settings=MILL)
    baseline = result.project["Baseline"].frame
    assert baseline["year"].tolist() == [0, 4, 10, 20]
    np.testing.assert_allclose(baseline["live"] / TON, [100 + 500, 180 + 900, 300 + 600, 1300 / 3 + 100])
    np.testing.assert_allclose(baseline["harvested"] / TON, [0, 0, 300, 40 + 500])

    # As one stratum, with equal weights, each cut lies on the rows that begin the same years.
    run = run_of(imported(file, project=project_with(strata={"All": 2}), carbon_units="tons/acre"), "All", "X")
    np.testing.assert_allclose(run["harvested"] / TON * 2, [0, 3, 4 + 5, 0])
    np.testing.assert_allclose(run["live_before_cut"] / TON * 2, [np.nan, 18 + 9, 30 + 6, np.nan])


def test_plots_run_as_stands_are_averaged_into_their_strata(tmp_path):
    stocks = {"0001": 10, "0002": 30, "0003": 70}
    rows = [[plot, "X", year, stock, 0, 0] for plot, stock in stocks.items() for year in (2024, 2034)]
    plots = [["Plot", "Stratum", "Live"], [1, "Low", 1], [2, "Low", 1], [3, "High", 1], [4, "High", 1]]
    project = project_with(strata={"Low": 100, "High": 10}, Plots=plots)
    result = imported(write_csv(tmp_path / "c.csv", CARBON, *rows), project=project, carbon_units="tons/acre")
    assert [run_of(result, name, "X")["live"][2024] for name in ("Low", "High")] == pytest.approx([20 * TON, 70 * TON])
    assert "no run for the plots 4" in said(result, "import-areas", "warning")


def test_files_without_a_management_id_are_named_after_themselves(tmp_path):
    headers = ["StandID", "Year", "Aboveground_Total_Live", "Belowground_Live", "Carbon_Released_From_Fire"]
    grow = write_csv(
        tmp_path / "grow.csv", headers, ["a", 2020, 40, 8, 0], ["a", 2030, 50, 9, 0], ["a", 2040, "NA", "", ""]
    )
    burn = write_csv(tmp_path / "burn.csv", headers, ["a", 2020, 40, 8, 0], ["a", 2030, 20, 4, 3])
    result = imported(grow, burn, tmp_path, carbon_units="tons/acre")
    assert run_of(result, "a", "grow").index.tolist() == [2020, 2030]
    assert run_of(result, "a", "burn")["slash_burned"][2030] == pytest.approx(3 * TON)
    assert "a burn" in said(result, "import-fire", "warning")


def test_a_summary_of_other_runs_is_refused(thinned, tmp_path):
    other = write_csv(tmp_path / "s.csv", ["CaseID", "StandID", "Year", "RMCuFt"], ["1f", "a", 2030, 800])
    assert "No run of s.csv" in refused(thinned, other, carbon_units="t/ha")


def test_bad_cells_are_named(tmp_path):
    file = write_csv(tmp_path / "c.csv", CARBON, ["a", "X", 2020, "****", 1, 0], ["a", "X", 2030, 5, -7, 0])
    message = refused(file, carbon_units="t/ha")
    assert "c.csv!D2" in message
    assert "c.csv!E3" in message


def year_zero(file, **choices):
    result = imported(file, carbon_units="tons/acre", into="Baseline", **choices)
    return result.project["Baseline"].frame["live"][0], result


@pytest.mark.parametrize("name", ["run.db", "run_metric.db", "FVS_Carbon_Metric.db"])
def test_a_files_name_does_not_change_the_units(name, tmp_path):
    live, _ = year_zero(shutil.copyfile(INPUTS / "fvs-one-stand.db", tmp_path / name))
    assert live == pytest.approx(16_620, abs=0.5)


@pytest.mark.parametrize(
    "change", ["ALTER TABLE FVS_Carbon RENAME TO FVS_Carbon_Metric", "UPDATE FVS_Cases SET Variant = 'BC'"]
)
def test_a_metric_table_or_variant_weighs_its_stands_in_hectares(change, tmp_path):
    copy = shutil.copyfile(INPUTS / "fvs-one-stand.db", tmp_path / "run.db")
    with closing(sqlite3.connect(copy)) as database:
        database.executescript(change)
    assert year_zero(copy)[0] == pytest.approx(50 * TON * 100 * ACRES_PER_HA)


def test_areas_must_be_stockable():
    assert "stockable" in said(year_zero(INPUTS / "fvs-stockable-area.db")[1], "import-stockable", "warning")


def test_weights_that_may_count_plots_are_warned_of_when_they_share_out_an_area():
    file = INPUTS / "fvs-weight-is-plot-count.db"
    for choices in ({"areas": ("200",)}, {"project": project_with(strata={"All": 200})}):
        assert "A 50.0 acres, B 150.0 acres" in said(year_zero(file, **choices)[1], "import-weights", "warning")
    assert "number of plots" in said(year_zero(file)[1], "import-areas", "warning")
    live, result = year_zero(file, areas=("A=100", "B=100"))
    assert live == pytest.approx(49_859, abs=0.5)
    assert not said(result, "import-weights")
    assert not said(year_zero(file, areas=("16",))[1], "import-weights")


def test_a_salvage_has_carbon_but_no_volume_and_is_named(thinned, tmp_path):
    result = imported(thinned, summary(tmp_path, ["RMCuFt", "RBdFt"], [0, 0]), carbon_units="tons/acre")
    assert "a X in 2030" in said(result, "import-volumes", "warning")
