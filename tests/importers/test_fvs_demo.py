"""The traps of real FVS output, on the demo forest. Expected figures come straight from the database."""

import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace
from unittest.mock import patch

import numpy as np
import pandas as pd
import pytest
from support import shared
from support.imports import DEMO_ACRES, MILL, TON, imported, project_with, refused, run_of, said

import ifmxl
from ifmxl.importers import run as importing

TABLES = ("FVS_Cases", "FVS_Carbon", "FVS_Hrv_Carbon", "FVS_Summary2")


@pytest.fixture(scope="module")
def database():
    return shared("demo-forest/FVSOut.db")


@pytest.fixture(scope="module", autouse=True)
def database_read_once(database):
    """Most tests differ only in what is done with the runs, so those of the unedited database are kept."""
    model, kept = importing._MODELS["FVS"], {}

    def read(tables, choices, project):
        if tables[0].file != database:
            return model.read(tables, choices, project)
        if choices.carbon_units not in kept:
            kept[choices.carbon_units] = model.read(tables, choices, project)
        return kept[choices.carbon_units]

    with patch.dict(importing._MODELS, FVS=replace(model, read=read)):
        yield


@pytest.fixture(scope="module")
def tables(database):
    with closing(sqlite3.connect(f"{database.as_uri()}?mode=ro", uri=True)) as connection:
        return {name: pd.read_sql(f"SELECT * FROM {name}", connection) for name in TABLES}


@pytest.fixture(scope="module")
def demo(database):
    return imported(database, carbon_units="tons/acre")


def own(tables, name, stand, management):
    cases = tables["FVS_Cases"].set_index(["StandID", "MgmtID"])["CaseID"]
    return tables[name][tables[name]["CaseID"] == cases[stand, management]].set_index("Year")


def live(rows):
    return rows["Aboveground_Total_Live"] + rows["Belowground_Live"]


def as_csv(folder, tables, names=TABLES, only=None):
    cases = tables["FVS_Cases"]
    kept = cases["CaseID"][cases["MgmtID"].isin(only or cases["MgmtID"])]
    for name in names:
        tables[name][tables[name]["CaseID"].isin(kept)].to_csv(folder / f"{name}.csv", index=False)
    return folder


def edited(database, folder, script):
    copy = shutil.copyfile(database, folder / "edited.db")
    with closing(sqlite3.connect(copy)) as connection:
        connection.executescript(script)
    return copy


def assert_same_runs(found, expected):
    pd.testing.assert_frame_equal(found.project["Prescriptions"].frame, expected.project["Prescriptions"].frame)


def test_every_run_has_one_row_a_cycle_in_co2(demo, tables):
    assert len(demo.project["Prescriptions"]) == 4 * 8 * 21
    carbon, run = own(tables, "FVS_Carbon", "DF-mid", "THIN"), run_of(demo, "DF-mid", "THIN")
    np.testing.assert_allclose(run["live"], live(carbon) * TON)
    np.testing.assert_allclose(run["above_ground_live"], carbon["Aboveground_Total_Live"] * TON)
    np.testing.assert_allclose(run["dead"], carbon["Standing_Dead"] * TON)
    assert not said(demo, "import-units")


def test_the_units_must_be_stated(database):
    assert "--carbon-units" in refused(database)
    assert "CarbCalc" in refused(database, carbon_units="tCO2e")


@pytest.mark.parametrize("wrong", ["t/ha", "t/acre"])
def test_other_units_are_noticed(database, wrong):
    assert "look like tons/acre" in said(imported(database, carbon_units=wrong), "import-units", "warning")


def test_vm0003_uses_its_own_co2_factor(database, demo):
    run = run_of(imported(database, project=project_with("VM0003-1.0"), carbon_units="tons/acre"), "DF-mid", "GROW")
    np.testing.assert_allclose(run["live"], run_of(demo, "DF-mid", "GROW")["live"] / 3.664 * 44 / 12)


def test_a_cut_in_the_first_year_leaves_year_0_as_it_stood(demo, tables):
    assert live(own(tables, "FVS_Carbon", "DF-mature", "R400"))[2024] == 0
    run = run_of(demo, "DF-mature", "R400")
    assert run.loc[2024, "live"] == pytest.approx((87.93 + 20.80) * TON, rel=1e-4)
    assert run.loc[2024, ["harvested", "delivered"]].tolist() == pytest.approx([75.27 * TON, 70.06 * TON], rel=1e-4)
    assert run.loc[2064, "live"] == 0


def test_with_no_uncut_run_year_0_is_a_warned_underestimate(tables, tmp_path, demo):
    result = imported(as_csv(tmp_path, tables, only=["R400"]), carbon_units="tons/acre")
    for stand in ("DF-mature", "DF-mid", "Alder-riparian"):
        assert 0.7 < run_of(result, stand, "R400")["live"][2024] / run_of(demo, stand, "GROW")["live"][2024] < 0.9
    assert "add a run of the same stand" in said(result, "import-first-cut", "warning")


def test_one_uncut_cycle_gives_year_0_and_is_no_prescription(database, tmp_path, demo):
    script = """DELETE FROM FVS_Carbon WHERE CaseID IN (SELECT CaseID FROM FVS_Cases
        WHERE MgmtID <> 'R400' AND (MgmtID <> 'GROW' OR Year > 2024))"""
    result = imported(edited(database, tmp_path, script), carbon_units="tons/acre")
    assert set(result.project["Prescriptions"].values("prescription")) == {"R400"}
    assert run_of(result, "DF-mid", "R400")["live"].tolist() == run_of(demo, "DF-mid", "R400")["live"].tolist()


def test_stocks_before_a_first_thinning_are_estimated_closely(tables, tmp_path, demo):
    result = imported(as_csv(tmp_path, tables, only=["THIN"]), carbon_units="tons/acre", start_year=2029)
    for stand in ("DF-mature", "DF-mid"):
        truth = run_of(demo, stand, "GROW")["live"][2029]
        assert run_of(result, stand, "THIN")["live"][2029] == pytest.approx(truth, rel=0.03)


def test_stocks_before_a_later_cut_are_those_of_a_run_that_does_not_make_it(demo, tables):
    run, uncut = run_of(demo, "DF-mature", "R402"), own(tables, "FVS_Carbon", "DF-mature", "GROW").loc[2034]
    found = run.loc[2034, ["live", "live_before_cut", "above_ground_live_before_cut", "dead_before_cut"]] / TON
    assert found.tolist() == pytest.approx([0, live(uncut), uncut["Aboveground_Total_Live"], uncut["Standing_Dead"]])
    assert run["live_before_cut"].dropna().index.tolist() == [2034, 2074, 2114]
    assert not said(demo, "import-before-cut", "warning")


@pytest.mark.parametrize(("name", "year", "twin"), [("R400", 2064, "R600"), ("R403", 2039, "GROW")])
def test_without_such_a_run_they_are_estimated_closely(tables, tmp_path, name, year, twin):
    result = imported(as_csv(tmp_path, tables, only=[name]), carbon_units="tons/acre")
    truth = live(own(tables, "FVS_Carbon", "DF-mature", twin))[year] * TON
    assert run_of(result, "DF-mature", name)["live_before_cut"][year] == pytest.approx(truth, rel=0.04)
    assert "add a run of the same stand with no harvest" in said(result, "import-before-cut", "warning")


def test_a_run_gives_one_baseline_whether_it_is_imported_there_or_scheduled(database):
    start = [["Date", "Live", "Dead", "Live uncertainty", "Dead uncertainty"], ["2024-01-01", 1e6, 1e4, 0.05, 0.1]]
    fixed = [["Scenario", "Prescription"], ["baseline", "R401"]]
    project = project_with(settings={"Mill efficiency": 0.6}, strata=DEMO_ACRES, Monitoring=start, Schedule=fixed)
    scheduled = ifmxl.calculate(imported(database, project=project, carbon_units="tons/acre").project).figures.baseline
    direct = imported(database, project=project, carbon_units="tons/acre", into="Baseline", prescriptions=("R401",))
    keys = ["live", "dead", "harvested", "landfill"]
    np.testing.assert_allclose(direct.project["Baseline"].frame[keys], scheduled[keys], atol=1e-6)
    assert scheduled["harvested"][:3].gt(0).tolist() == [False, False, True]  # its first cut is in year 5


def test_cumulative_removals_become_steps(demo, tables):
    total = own(tables, "FVS_Hrv_Carbon", "DF-mature", "R400")["Merch_Carbon_Removed"]
    delivered = run_of(demo, "DF-mature", "R400")["delivered"]
    assert delivered[delivered > 0].index.tolist() == [2024, 2064, 2104]
    assert delivered.sum() == pytest.approx(total[2124] * TON, rel=1e-6)


def test_the_two_summary_rows_of_a_harvest_year_count_once(demo):
    run = run_of(demo, "DF-mature", "THIN")
    assert run.loc[2029, ["sawlogs", "board_feet"]].tolist() == pytest.approx([3733.50, 21332.04], abs=0.01)
    assert run.loc[2034, "sawlogs"] == 0
    assert run["pulpwood"].isna().all()


def test_only_clearcuts_are_planted(demo):
    assert run_of(demo, "DF-mature", "R401")["share_planted"].dropna().to_dict() == {2029: 1, 2069: 1, 2109: 1}
    assert run_of(demo, "DF-mature", "THIN")["share_planted"].isna().all()


def test_csv_files_and_a_workbook_in_any_case_give_the_same(database, tables, tmp_path):
    two = ("GROW", "R400")
    others = "CaseID IN (SELECT CaseID FROM FVS_Cases WHERE MgmtID NOT IN ('GROW', 'R400'))"
    (tmp_path / "two").mkdir()
    expected = imported(
        edited(database, tmp_path / "two", f"DELETE FROM FVS_Carbon WHERE {others}"), carbon_units="tons/acre"
    )
    assert_same_runs(imported(as_csv(tmp_path, tables, only=two), carbon_units="tons/acre"), expected)
    with pd.ExcelWriter(tmp_path / "out.xlsx", engine="xlsxwriter") as book:
        for number, name in enumerate(TABLES):
            table = pd.read_csv(tmp_path / f"{name}.csv").rename(columns=str.upper)
            table.to_excel(book, sheet_name=f"Sheet{number}", index=False, startrow=number)
    assert_same_runs(imported(tmp_path / "out.xlsx", carbon_units="US tons/acre"), expected)


def test_without_harvested_carbon_deliveries_come_from_volumes(tables, tmp_path, demo):
    result = imported(as_csv(tmp_path, tables, ("FVS_Cases", "FVS_Carbon", "FVS_Summary2")), carbon_units="tons/acre")
    found, truth = (run_of(each, "DF-mature", "R400")["delivered"] for each in (result, demo))
    np.testing.assert_allclose(found, truth, rtol=5e-3)
    assert "FVS_Hrv_Carbon is missing" in said(result, "import-delivered")


def test_runs_need_the_cases_table_to_be_told_apart(tables, tmp_path):
    assert "FVS_Cases" in refused(as_csv(tmp_path, tables, ["FVS_Carbon"]), carbon_units="tons/acre")


def test_a_summary_alone_asks_for_the_carbon_table(tables, tmp_path):
    assert "CarbRept" in refused(as_csv(tmp_path, tables, ["FVS_Summary2"]), carbon_units="tons/acre")


def test_minus_one_for_dead_roots_changes_nothing(database, tmp_path, demo):
    copy = edited(database, tmp_path, "UPDATE FVS_Carbon SET Belowground_Dead = -1")
    assert_same_runs(imported(copy, carbon_units="tons/acre"), demo)


def test_minus_one_in_a_counted_pool_is_no_figure(database, tmp_path):
    copy = edited(database, tmp_path, "UPDATE FVS_Carbon SET Belowground_Live = -1 WHERE rowid = 3")
    assert "FVS_Carbon!F4: Belowground_Live has no figure" in refused(copy, carbon_units="tons/acre")


def test_the_latest_of_two_runs_into_one_file_is_used(database, tmp_path):
    script = "UPDATE FVS_Cases SET MgmtID = 'GROW', KeywordFile = 'case00' WHERE KeywordFile = 'case01'"
    result = imported(edited(database, tmp_path, script), carbon_units="tons/acre")
    assert run_of(result, "DF-mature", "GROW")["delivered"].sum() > 0
    assert "DF-mature GROW" in said(result, "import-rerun", "warning")


def test_areas_come_from_strata_before_the_sampling_weights(database, demo):
    assert demo.project["Strata"].frame.set_index("stratum")["area"].to_dict() == pytest.approx(DEMO_ACRES)
    assert "SamplingWt" in said(demo, "import-areas", "warning")
    result = imported(database, project=project_with(strata={"df-MID": 10}), carbon_units="tons/acre")
    assert result.sheets == ("Prescriptions",)
    assert set(result.project["Prescriptions"].frame["stratum"]) == {"df-MID"}
    assert "DF-mature" in said(result, "import-areas", "warning")
    assert "Swamp" in refused(database, project=project_with(strata={"DF-mid": 1, "Swamp": 2}), carbon_units="t/ha")


def test_one_management_id_goes_straight_into_baseline(database, tables):
    choices = {"prescriptions": ("r400", "Alder-riparian=GROW"), "settings": MILL}
    result = imported(database, carbon_units="tons/acre", into="baseline", **choices)
    chosen = dict.fromkeys(DEMO_ACRES, "R400") | {"Alder-riparian": "GROW"}

    def total(name, column, managements=chosen):
        return sum(column(own(tables, name, s, managements[s])) * acres * TON for s, acres in DEMO_ACRES.items())

    baseline = result.project["Baseline"].frame.set_index("year")
    assert baseline.index.tolist() == list(range(0, 101, 5))
    assert baseline["live"][0] == pytest.approx(total("FVS_Carbon", live, dict.fromkeys(DEMO_ACRES, "GROW"))[2024])
    without_cuts = [row for row in range(1, 20) if baseline["harvested"].iloc[row + 1] == 0]
    assert len(without_cuts) == 15
    np.testing.assert_allclose(baseline["live"].iloc[without_cuts], total("FVS_Carbon", live).iloc[without_cuts])
    # ACR's factors for miscellaneous products, not FVS's Products and Landfill.
    delivered = total("FVS_Hrv_Carbon", lambda rows: rows["Merch_Carbon_Removed"])
    assert baseline.loc[0, "wood_products"] == 0
    assert baseline.loc[5, "wood_products"] == pytest.approx(delivered[2024] * 0.6 * 0.003)
    assert baseline["landfill"].sum() == pytest.approx(delivered[2119] * 0.6 * 0.518, rel=1e-6)
    assert "not the model's own" in said(result, "import-wood")


@pytest.mark.parametrize(
    ("choices", "cure"),
    [
        ({}, "--prescription NAME"),
        ({"prescriptions": ("R4000",)}, "Did you mean 'R400'"),
        ({"prescriptions": ("R400",)}, "--set"),
        ({"prescriptions": ("GROW",), "scale": True}, "no starting live stock"),
        ({"prescriptions": ("GROW",), "start_year": 2020}, "begin after 2020"),
        ({"prescriptions": ("GROW",), "areas": ("0",)}, "above 0"),
        ({"prescriptions": ("GROW",), "settings": ("Regoin=Oregon",)}, "Did you mean 'Region'"),
        ({"prescriptions": ("GROW",), "settings": ("Buffer=18",)}, "--set Buffer"),
        ({"settings": ("Start date=Total",)}, "--set Start date"),
    ],
)
def test_what_baseline_lacks_is_named(database, choices, cure):
    assert cure in refused(database, carbon_units="tons/acre", into="Baseline", **choices)


def test_the_gap_to_the_starting_stocks_is_told_and_scaling_closes_it(database):
    choices = {"carbon_units": "tons/acre", "into": "Baseline", "prescriptions": ("R400",), "settings": MILL}
    plain = imported(database, **choices).project["Baseline"].frame
    start = [["Date", "Live", "Dead"], ["2024-01-01", plain["live"][0] / 1.1, plain["dead"][0] * 2]]
    project = project_with(strata=DEMO_ACRES, Monitoring=start)

    told = said(imported(database, project=project, **choices), "import-gap", "warning")
    assert all(part in told for part in ("+10.0%", "-50.0%", "--scale"))
    scaled = imported(database, project=project, scale=True, **choices).project["Baseline"].frame
    for key, factor in (("live", 1 / 1.1), ("dead", 2), ("landfill", 1 / 1.1), ("harvested", 1 / 1.1)):
        np.testing.assert_allclose(scaled[key], plain[key] * factor)

    assert "Scale to inventory" in said(imported(database, project=project, carbon_units="tons/acre"), "import-gap")
    runs = imported(database, project=project, carbon_units="tons/acre", scale=True)
    assert runs.project.setting("scale_to_inventory") == "by pool"


def test_dead_wood_follows_the_project(database, tables):
    def dead(**sheets):
        result = imported(database, project=project_with(**sheets), carbon_units="tons/acre")
        return run_of(result, "DF-mature", "R400")["dead"]

    assert dead(settings={"Dead pools": "standing and lying"})[2024] == pytest.approx((7.88 + 29.80) * TON, rel=1e-3)
    assert dead(Monitoring=[["Date", "Live"], ["2024-01-01", 5]]).isna().all()
    assert dead(Plots=[["Plot", "Live"], [1, 5]]).isna().all()


def test_a_later_start_is_interpolated_towards_the_stock_before_a_cut(database, demo):
    result = imported(database, carbon_units="tons/acre", start_year=2026)
    grown, run = run_of(demo, "DF-mature", "GROW")["live"], run_of(result, "DF-mature", "R401")
    assert run["live"][2026] == pytest.approx(0.6 * grown[2024] + 0.4 * grown[2029])
    assert run.loc[2029, "live"] == 0
    assert run["delivered"][[2026, 2029]].gt(0).tolist() == [False, True]
    assert "Harvests before 2026 are not counted" in said(result, "import-year-zero", "warning")


def test_a_model_that_starts_in_another_year_than_the_project_is_flagged(database):
    result = imported(database, project=project_with(settings={"Start date": "2026-06-01"}), carbon_units="tons/acre")
    assert "--start-year 2026" in said(result, "import-start-year", "warning")


def test_arb_puts_harvested_on_the_projects_basis(database):
    project = project_with("ARB-2011", {"Whole-tree ratio": 1.5})
    run = run_of(imported(database, project=project, carbon_units="tons/acre"), "DF-mid", "R400")
    np.testing.assert_allclose(run["harvested"], 1.5 * run["delivered"])
    assert "Use one of: Prescriptions, Baseline." in refused(database, project=project, into="Projection")
