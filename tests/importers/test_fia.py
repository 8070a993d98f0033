import json
import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support import run, shared
from support.imports import imported, project_with, refused, said, write_csv

import ifmxl
from ifmxl.importers.run import questions, recognise

INPUTS = Path(__file__).with_name("inputs")
NIPF = "ACR-NIPF-1.0"
TREE = ["PLT_CN", "SUBP", "TREE", "STATUSCD", "STANDING_DEAD_CD", "SPCD", "DIA", "TPA_UNADJ"]
PLOT = ["CN", "STATECD", "UNITCD", "COUNTYCD", "PLOT", "INVYR", "MEASYEAR", "MEASMON", "MEASDAY", "PLOT_STATUS_CD"]


def theirs(name):
    return pd.read_csv(shared(f"real/fia_ri2018_{name}.csv"), dtype={"PLT_CN": str})


@pytest.fixture(scope="module")
def workbook(tmp_path_factory):
    file = tmp_path_factory.mktemp("fia") / "ri.xlsx"
    tables = [shared(f"real/fia_ri2018_{name}.csv") for name in ("trees", "plots", "cond", "strata")]
    printed = run("import", *tables, "-m", NIPF, "--set", "Start date=2020-01-01", "-o", file)
    assert printed.exit_code == 0, printed.output
    return file


@pytest.fixture(scope="module")
def rhode_island(workbook):
    return ifmxl.load(workbook)


def test_empty_plots_long_identifiers_and_measurement_years_survive(rhode_island):
    plots, trees = rhode_island["Plots"].frame, rhode_island["Trees"].frame
    assert plots["plot"].tolist() == theirs("plots")["PLT_CN"].tolist()
    assert plots["measured"].dt.year.tolist() == theirs("plots")["MEASYEAR"].tolist()
    assert (~plots["plot"].isin(trees["plot"])).sum() == 225 - 126
    assert rhode_island.setting("inventory_type") == "regional"


def test_only_live_and_standing_dead_trees_with_a_diameter_are_kept(rhode_island):
    assert rhode_island["Trees"].frame["status"].value_counts().to_dict() == {"live": 3167, "dead": 302}


def test_the_published_trees_and_basal_area_per_forest_acre(rhode_island):
    """rFIA's 426.71 and 122.11. The forest area is from COND, which the import does not need."""
    plots, live = rhode_island["Plots"].frame, rhode_island["Trees"].frame.query("status == 'live'")
    acres = rhode_island["Strata"].frame.set_index("stratum")["area"] / plots["stratum"].value_counts()
    stands_for = plots.set_index("plot")["stratum"].map(acres)
    forest = theirs("cond").query("COND_STATUS_CD == 1").merge(theirs("plots")).merge(theirs("strata"))
    forest_acres = (forest["CONDPROP_UNADJ"] * forest["ADJ_FACTOR_SUBP"] * forest["EXPNS"]).sum()
    trees = live["expansion"] * live["plot"].map(stands_for) / forest_acres
    assert trees.sum() == pytest.approx(426.71, abs=0.005)
    assert (trees * 0.005454 * live["dbh"] ** 2).sum() == pytest.approx(122.11, abs=0.005)


def test_the_inventory_reproduces_fias_own_live_carbon(workbook):
    live = theirs("trees").query("STATUSCD == 1").merge(theirs("strata"))
    adjusted = live["TPA_UNADJ"] * np.where(live["DIA"] < 5, live["ADJ_FACTOR_MICR"], live["ADJ_FACTOR_SUBP"])
    pounds = ((live["CARBON_AG"] + live["CARBON_BG"]) * adjusted * live["EXPNS"]).sum()
    (inventory,) = json.loads(run("inventory", workbook, "--json").stdout)["inventories"]
    assert inventory["plots"] == 225
    assert inventory["live"]["total"] == pytest.approx(pounds * 0.45359237e-3 * 3.664, rel=1e-5)


def test_either_table_alone_asks_for_the_other():
    assert "plots with no trees" in refused(shared("real/fia_ri2018_trees.csv"))
    assert "TREE table" in refused(shared("real/fia_ri2018_plots.csv"))


@pytest.fixture
def state(tmp_path):
    """Tables as FIA publishes them, with every visit: identifiers too long for a float, and one plot of each kind."""
    big = 9_007_199_254_740_990
    visits = [
        [big + 1, 44, 1, 1, 1, 2014, 2014, 5, 6, 1],  # remeasured on the next row
        [big + 3, 44, 1, 1, 1, 2019, 2020, 7, 8, 1],
        [big + 5, 44, 1, 1, 2, 2018, 2018, 1, 2, 2],  # not forest
        [big + 7, 44, 1, 1, 3, 2018, 2018, 1, 2, 3],  # not sampled
        [big + 9, 44, 1, 1, 4, 1985, 1984, 1, 2, 1],  # of a retired design
        [big + 11, 44, 1, 1, 5, 9999, 2019, 1, 2, 1],  # off the cycle
    ]
    trees = [
        [big + 1, 1, 1, 1, None, 316, 9.0, 6.0],
        [big + 3, 1, 1, 1, None, 316, 10.0, 6.0],
        [big + 3, 1, 2, 1, None, 316, 2.0, 75.0],
        [big + 3, 1, 3, 2, 0, 316, 8.0, 6.0],
        [big + 3, 1, 4, 3, None, 316, 8.0, 6.0],
    ]
    tables = {"PLOT": pd.DataFrame(visits, columns=PLOT), "TREE": pd.DataFrame(trees, columns=TREE)}
    for name, table in tables.items():
        table.to_csv(tmp_path / f"RI_{name}.csv", index=False)
    return tmp_path, tables, [str(visit[0]) for visit in visits]


def test_the_latest_visit_to_each_sampled_plot_is_taken(state):
    folder, _, ids = state
    result = imported(folder, project=NIPF)
    plots = result.project["Plots"].frame
    assert plots["plot"].tolist() == ids[1:3]
    assert str(plots["measured"][0].date()) == "2020-07-08"
    assert result.project["Trees"].values("dbh").tolist() == [10, 2]
    assert "List the strata" in said(result, "import-areas", "warning")
    assert imported(folder, project=NIPF, start_year=2018).project["Trees"].values("dbh").tolist() == [9]


def test_an_evaluation_of_the_sqlite_database(state, tmp_path_factory):
    _, tables, ids = state
    assigned = [[ids[0], 501, 441401], [ids[1], 502, 441901], [ids[2], 502, 441901]]
    strata = [[501, 44, 1, 1, 900, 1, 1, 1], [502, 44, 2, 5, 3000, 2, 1.1, 1.2]]
    factors = ["EXPNS", "P2POINTCNT", "ADJ_FACTOR_SUBP", "ADJ_FACTOR_MICR"]
    tables |= {
        "PLOTSNAP": tables["PLOT"],
        "COND_DWM_CALC": pd.DataFrame(
            [[1] * 6], columns=["CN", "PLT_CN", "CONDID", "MEASYEAR", "STRATUM_CN", "EVALID"]
        ),
        "POP_PLOT_STRATUM_ASSGN": pd.DataFrame(assigned, columns=["PLT_CN", "STRATUM_CN", "EVALID"]),
        "POP_STRATUM": pd.DataFrame(strata, columns=["CN", "STATECD", "ESTN_UNIT", "STRATUMCD", *factors]),
    }
    file = tmp_path_factory.mktemp("fiadb") / "SQLite_FIADB_RI.db"
    with closing(sqlite3.connect(file)) as database:
        for name, table in tables.items():
            table.to_sql(name, database, index=False)
    assert questions(recognise([file]))[0].answers == ("441401", "441901")
    assert "--evaluation" in refused(file)
    project = imported(file, project=NIPF, evaluation="441901").project
    assert project["Plots"].values("plot").tolist() == ids[1:3]
    assert project["Strata"].frame.to_numpy().tolist() == [["State 44 unit 2 stratum 5", 6000]]
    assert project["Trees"].values("expansion").tolist() == pytest.approx([6.6, 90])


def test_the_users_own_strata_choose_the_plots_and_keep_their_areas(state):
    folder, _, ids = state
    project = project_with(NIPF, {"Units": "Metric"}, strata={"Oak": 40, "Pine": 5})
    assert "none of its strata" in said(imported(folder, project=project), "import-strata", "warning")
    write_csv(folder / "mine.csv", ["PLT_CN", "Stratum"], [ids[1], "oak"])
    result = imported(folder, project=project)
    assert result.sheets == ("Plots", "Trees")
    assert result.project["Plots"].values("stratum").tolist() == ["oak"]
    assert result.project["Trees"].values("dbh").tolist() == pytest.approx([25.4, 5.08])
    assert not said(result, "import-strata")


def test_identifiers_that_excel_rounded_are_refused(state):
    folder, _, _ = state
    write_csv(folder / "RI_TREE.csv", TREE, ["9.0072E+15", 1, 1, 1, "", 316, 9, 6])
    assert "RI_TREE.csv!A2" in refused(folder)


def test_options_for_models_are_refused(state):
    assert "--scale" in refused(state[0], scale=True)


def test_a_woodland_tree_takes_its_total_volume_and_the_edition_is_named(state):
    result = imported(INPUTS / "fia-woodland-trees-no-volume", project=NIPF)
    assert result.project["Trees"].values("volume").tolist() == pytest.approx([13, 4.5])
    assert "2023 edition" in said(result, "import-edition")
    write_csv(state[0] / "REF_FIADB_VERSION.csv", ["VERSION", "INSTALL_TYPE"], ["FIADB_1.8.0.02", "Cumulative"])
    assert all(
        words in said(imported(state[0], project=NIPF), "import-edition") for words in ("before 2023", "1.8.0.02")
    )


def test_a_saplings_total_volume_is_not_taken_for_its_bole(state):
    folder, _, ids = state
    write_csv(folder / "RI_TREE.csv", [*TREE, "VOLTSGRS"], [ids[1], 1, 1, 1, "", 316, 3, 75, 0.8])
    assert np.isnan(imported(folder, project=NIPF).project["Trees"].values("volume")).all()


def test_trees_on_plots_that_are_not_forest_are_left_out(tmp_path):
    file, settings = tmp_path / "new.xlsx", ("--set", "Start date=2020-01-01", "--set", "Biomass method=Jenkins")
    printed = run("import", INPUTS / "fia-trees-on-nonforest", "-m", NIPF, *settings, "-o", file)
    assert "not forest, and were left out" in " ".join(printed.output.split())
    (inventory,) = json.loads(run("inventory", file, "--json").stdout)["inventories"]
    assert (inventory["plots"], inventory["live"]["total"] / 100) == pytest.approx((3, 0.93), abs=0.005)


def test_so_are_trees_on_the_part_of_a_plot_that_is_not_forest(state):
    folder, _, ids = state
    trees = [[ids[1], 1, condition, 1, "", 316, 8 + condition, 6, condition] for condition in (1, 2)]
    write_csv(folder / "RI_TREE.csv", [*TREE, "CONDID"], *trees)
    assert "COND table" in said(imported(folder, project=NIPF), "import-nonforest", "warning")
    write_csv(folder / "RI_COND.csv", ["PLT_CN", "CONDID", "COND_STATUS_CD"], [ids[1], 1, 2], [ids[1], 2, 1])
    assert imported(folder, project=NIPF).project["Trees"].values("dbh").tolist() == [10]


def test_a_dead_tree_not_known_to_stand_is_left_out_and_counted():
    result = imported(INPUTS / "fia-blank-standing-dead-code", project=NIPF)
    assert result.project["Trees"].values("status").tolist() == ["live", "live"]
    assert "1 dead trees have a blank STANDING_DEAD_CD" in said(result, "import-standing-dead", "warning")
