"""Output of the real libcbm, checked against its own flux table, which the importer does not read."""

from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support import need
from support.imports import imported, project_with, refused, run_of, said, write_csv

import ifmxl

INPUTS = Path(__file__).with_name("inputs")
CANADA = {"project": "ACR-CA-1.0", "into": "Baseline"}


pytestmark = pytest.mark.filterwarnings("ignore:untested linux", "ignore:The inplace keyword")  # libcbm's own


def resources():
    need(find_spec("libcbm"), "libcbm")
    from libcbm import resources

    return Path(resources.get_test_resources_dir())


@pytest.fixture(scope="module")
def simulation(tmp_path_factory):
    """CBM-CFS3's tutorial 2, on fewer stands and with a harvest target that splits them."""
    tutorial = resources() / "cbm3_tutorial2"
    from libcbm.input.sit import sit_cbm_factory
    from libcbm.model.cbm import cbm_simulator
    from libcbm.model.cbm.cbm_output import CBMOutput

    sit = sit_cbm_factory.load_sit(str(tutorial / "sit_config.json"))
    sit.sit_data.inventory = sit.sit_data.inventory.iloc[::10].reset_index(drop=True)
    sit.sit_data.disturbance_events["target"] = 70.0
    classifiers, inventory = sit_cbm_factory.initialize_inventory(sit)
    totals, densities = CBMOutput(), CBMOutput(density=True)

    def report(timestep, variables):
        totals.append_simulation_result(timestep, variables)
        densities.append_simulation_result(timestep, variables)

    with sit_cbm_factory.initialize_cbm(sit) as model:
        events = sit_cbm_factory.create_sit_rule_based_processor(sit, model)
        cbm_simulator.simulate(
            model, 8, classifiers, inventory, pre_dynamics_func=events.pre_dynamics_func, reporting_func=report
        )
    folder = tmp_path_factory.mktemp("libcbm")
    tables = {"totals": totals.pools, "densities": densities.pools, "area": totals.area, "flux": totals.flux}
    for name, table in tables.items():
        table.to_pandas().to_csv(folder / f"{name}.csv")
    return folder


def test_totals_add_up_to_the_baseline(simulation):
    pools, flux = (pd.read_csv(simulation / f"{name}.csv").groupby("timestep") for name in ("totals", "flux"))
    assert pools.size().nunique() > 1  # stands were split
    result = imported(simulation / "totals.csv", carbon_units="tonnes", **CANADA)
    baseline, by_year = result.project["Baseline"].frame, pools.sum() * 3.664
    np.testing.assert_allclose(baseline["live"], by_year.loc[:, "SoftwoodMerch":"HardwoodFineRoots"].sum(axis=1))
    np.testing.assert_allclose(baseline["dead"], by_year.filter(like="Snag").sum(axis=1))
    cut = flux.sum().loc[1:, "DisturbanceSoftProduction":"DisturbanceDOMProduction"].sum(axis=1) * 3.664
    assert cut.min() > 0
    np.testing.assert_allclose(baseline["harvested"], [0, *cut])
    assert 0.2 < (baseline["wood_products"] + baseline["landfill"]).sum() / cut.sum() < 0.75
    assert not said(result, "import-units")


def test_totals_need_no_strata_but_are_compared_with_their_area(simulation):
    project = project_with("ACR-CA-1.0", {"Units": "Metric"}, strata={"North": 60, "South": 40})
    whole = imported(simulation / "totals.csv", carbon_units="tonnes", **CANADA).project["Baseline"].frame
    result = imported(simulation / "totals.csv", project=project, carbon_units="tonnes", into="Baseline", start_year=3)
    assert "Strata has 100.0 ha" in said(result, "import-areas", "warning")
    later = result.project["Baseline"].frame
    np.testing.assert_allclose(later["live"], whole["live"][3:])
    np.testing.assert_allclose(later["harvested"], [0, *whole["harvested"][4:]])


def test_densities_with_their_areas_equal_the_totals(simulation):
    totals = imported(simulation / "totals.csv", carbon_units="tonnes", **CANADA)
    densities = imported(simulation / "densities.csv", simulation / "area.csv", carbon_units="t/ha", **CANADA)
    pd.testing.assert_frame_equal(densities.project["Baseline"].frame, totals.project["Baseline"].frame)
    assert "area table" in refused(simulation / "densities.csv", carbon_units="t/ha", **CANADA)


def test_totals_or_densities_must_be_stated_and_are_checked(simulation):
    assert "density=True" in refused(simulation / "totals.csv", **CANADA)
    wrong = imported(simulation / "densities.csv", carbon_units="tonnes", **CANADA)
    assert "look like t/ha" in said(wrong, "import-units", "warning")
    wrong = imported(simulation / "totals.csv", simulation / "area.csv", carbon_units="t/ha", **CANADA)
    assert "look like tonnes" in said(wrong, "import-units", "warning")


def test_totals_become_prescriptions_by_the_hectare(simulation):
    result = imported(simulation / "totals.csv", project="ACR-CA-1.0", carbon_units="tonnes")
    start = pd.read_csv(simulation / "densities.csv").query("timestep == 0")
    hectares = pd.read_csv(simulation / "area.csv").query("timestep == 0")["area"]
    expected = np.average(start.loc[:, "SoftwoodMerch":"HardwoodFineRoots"].sum(axis=1), weights=hectares) * 3.664
    assert run_of(result, "All stands", "totals")["live"][0] == pytest.approx(expected)
    assert result.project["Strata"].values("area").tolist() == pytest.approx([hectares.sum()])


def test_cbm_exn_names_and_a_folder_for_each_scenario(tmp_path):
    names = pd.read_json(resources().parent / "cbm_exn" / "pools.json")[0].tolist()
    for scenario, products in (("grow", 0), ("cut", 6)):
        pools = [{"Input": 1, "Products": 2}, {"Input": 1, "Products": 2 + products}]
        rows = [[7, step, *(own.get(name, 10) for name in names)] for step, own in enumerate(pools)]
        write_csv(tmp_path / scenario / "pools.csv", ["identifier", "timestep", *names], *rows)
    both = ("Dead pools=both",)
    result = imported(tmp_path / "grow", tmp_path / "cut", project="ACR-CA-1.0", carbon_units="t/ha", settings=both)
    run = run_of(result, "7", "cut")[["live", "above_ground_live", "dead", "delivered"]] / 3.664
    np.testing.assert_allclose(run, [[50, 30, 30, 0], [50, 30, 30, 6]])


def indicator_table(file, unit="SPUID", without=()):
    parts = ("_Merch", "_Foliage", "_Other", "_Coarse", "_Fine", "StemSnag", "BranchSnag")
    pools = [
        name for name in (*(wood + part for wood in ("SW", "HW") for part in parts), "Medium") if name not in without
    ]
    stocks = [
        {"SW_Merch": 100 + step, "HW_Other": 20, "SW_Coarse": 30, "SWStemSnag": 5, "Medium": 9} for step in range(3)
    ]
    rows = [[step, 1, n, *(own.get(name, 0) for name in pools)] for step, own in enumerate(stocks) for n in (1, 2)]
    return write_csv(file, ["TimeStep", "UserDefdClassSetID", unit, *pools], *rows)


def test_the_pool_report_of_cbm3_python_is_read_whole():
    result = imported(INPUTS / "cbm-report.csv", carbon_units="tonnes", settings=("Dead pools=both",), **CANADA)
    assert result.project["Baseline"].frame.loc[0, ["live", "dead"]].tolist() == pytest.approx([33_342.4, 1650 * 3.664])


@pytest.mark.parametrize(
    ("pool", "words"),
    [("SW_Merch", "softwood merchantable"), ("HW_Fine", "hardwood fine roots"), ("HWStemSnag", "hardwood stem snag")],
)
def test_a_table_that_lacks_a_pool_is_refused(tmp_path, pool, words):
    assert words in refused(indicator_table(tmp_path / "pools.csv", without=[pool]), carbon_units="tonnes", **CANADA)


def test_a_table_of_one_wood_type_is_checked_against_its_total_or_warned_of(tmp_path):
    report = pd.read_csv(INPUTS / "cbm-report.csv")
    report.assign(**{"Total Biomass": 12_000}).to_csv(tmp_path / "more.csv", index=False)
    assert "Total Biomass is more" in refused(tmp_path / "more.csv", carbon_units="tonnes", **CANADA)
    report.drop(columns="Total Biomass").to_csv(tmp_path / "bare.csv", index=False)
    result = imported(tmp_path / "bare.csv", carbon_units="tonnes", **CANADA)
    assert "no hardwood pools" in said(result, "import-pools", "warning")


def test_the_spatial_table_is_no_second_run(tmp_path):
    indicator_table(tmp_path / "tblPoolIndicators.csv")
    spatial = indicator_table(tmp_path / "tblPoolsSpatial.csv", unit="SVOID")
    both, alone = (imported(files, carbon_units="tonnes", **CANADA) for files in (tmp_path, spatial))
    for result in (both, alone):
        assert result.project["Baseline"].frame["live"][0] == pytest.approx(300 * 3.664)
    assert "tblPoolsSpatial" in said(both, "import-pools", "note")


def test_cuts_stay_in_their_own_year_when_the_runs_are_scheduled(tmp_path):
    names = ["Merch", "Foliage", "Other", "CoarseRoots", "FineRoots"]
    rows = [[step, 100 if step < 3 else 40, 0, 0, 0, 0, 0 if step < 3 else 50] for step in range(21)]
    file = write_csv(tmp_path / "cut.csv", ["timestep", *names, "Products"], *rows)
    start = [["Date", "Live", "Live uncertainty"], ["2024-01-01", 366.4, 0.05]]
    settings = {"Units": "Metric", "Mill efficiency": 0.6, "Hardwood share": 0, "Region": "Ontario"}
    fixed = [["Scenario", "Prescription"], ["baseline", "cut"]]
    project = project_with("ACR-CA-1.0", settings, strata={"All": 1}, Monitoring=start, Schedule=fixed)
    baseline = ifmxl.calculate(imported(file, project=project, carbon_units="t/ha").project).figures.baseline
    np.testing.assert_allclose(baseline.loc[2:4, ["live", "harvested"]] / 3.664, [[100, 0], [40, 50], [40, 0]])


def test_cbm_cfs3_indicator_tables(tmp_path):
    pools = indicator_table(tmp_path / "tblPoolIndicators.csv")
    assert "tblFluxIndicators" in said(imported(pools, carbon_units="tonnes", **CANADA), "import-delivered", "warning")
    produced = ["TimeStep", "UserDefdClassSetID", "SoftProduction", "HardProduction", "DOMProduction"]
    write_csv(tmp_path / "tblFluxIndicators.csv", produced, [1, 1, 4, 2, 1], [1, 2, 3, 0, 0])
    baseline = imported(tmp_path, carbon_units="tonnes", **CANADA).project["Baseline"].frame
    np.testing.assert_allclose(
        baseline[["live", "dead", "harvested"]] / 3.664, [[300, 10, 0], [302, 10, 10], [304, 10, 0]]
    )
