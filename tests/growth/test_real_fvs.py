"""Single plots through the real FVS. Figures for plot 0001 are from a separate prototype of the same runs."""

import io
import sqlite3
import zipfile
from contextlib import closing

import numpy as np
import pytest
from support import run
from support.fvs import PLANTED, SITES, TREES, forest, need_pyfvs, rows_of

import ifmxl
from ifmxl import InputError
from ifmxl.core.saving import save
from ifmxl.core.units import HA_PER_ACRE
from ifmxl.engine.filling import inventory_figures
from ifmxl.growth.increments import grow
from ifmxl.growth.projection import model
from ifmxl.growth.running import Options
from ifmxl.inventory.survey import survey
from ifmxl.layout.xlsx import workbook_bytes
from ifmxl.reports.templates import project_sheets

GROW = {"Prescription": "GROW", "Treatment": "grow only"}
CLEARCUT = {"Prescription": "CC", "Treatment": "clearcut", "First year": 10}
SELECTION = {"Treatment": "selection", "First year": 0, "Regeneration": "none"}


@pytest.fixture(scope="module", autouse=True)
def _pyfvs():
    need_pyfvs()


def runs_of(filled):
    return filled.imported.project["Prescriptions"].frame.set_index(["prescription", "year"]).sort_index()


@pytest.fixture(scope="module")
def modelled():
    need_pyfvs()
    return model(
        forest(
            GROW,
            CLEARCUT | PLANTED,
            CLEARCUT | {"Prescription": "BARE", "First year": 8, "Regeneration": "none"},
            CLEARCUT | {"Prescription": "KEEP", "First year": 0, "Residual trees": 10, "Regeneration": "none"},
            SELECTION | {"Prescription": "HALF", "Residual trees": 35},
            SELECTION | {"Prescription": "NONE", "Treatment": "diameter limit", "Smallest DBH": 60},
            {
                "Prescription": "OWN",
                "Treatment": "keywords only",
                "Keywords": "IF 999; YEAR GE 2034; THEN; THINDBH 0; ENDIF",
            },
        )
    )


def inventory_tco2e(trees):
    return survey(forest(Trees=trees)).inventories[0].total("live")


def test_a_plot_grows_as_in_the_prototype(modelled):
    live = runs_of(modelled).loc["GROW", "live"]
    assert live[[2024, 2034, 2124]].tolist() == pytest.approx([259.67, 358.43, 993.27], rel=1e-3)
    assert live[2024] == pytest.approx(inventory_tco2e(TREES), rel=1e-12)


def test_a_clearcut_takes_what_stood_before_it(modelled):
    cut = runs_of(modelled).loc["CC", 2034]
    assert [cut["live_before_cut"], cut["harvested"]] == pytest.approx([358.43, 358.43], rel=1e-3)
    assert cut["live"] == 0 and cut["share_planted"] == 1 and cut["hardwood_share"] == 0
    # Hemlock's specific gravity is 0.42 and Douglas-fir's 0.45.
    gravity = cut["delivered"] / (cut["sawlogs"] * 62.43 / 2204.6 * 0.5 * 3.664)
    assert 0.42 < gravity < 0.45
    assert runs_of(modelled).loc["CC", "live"][2074] > 300  # the planted trees


def test_a_cut_is_made_in_its_own_year_and_bare_land_is_zero(modelled):
    bare = runs_of(modelled).loc["BARE"]
    assert bare.index[bare["harvested"] > 0].tolist() == [2032]
    assert bare.index[-1] == 2124 and not bare["live"][2032:].any()


def test_retention_and_selection_leave_what_they_should(modelled):
    runs, whole = runs_of(modelled), inventory_tco2e(TREES)
    assert runs.loc["KEEP", 2024]["harvested"] == pytest.approx(whole - inventory_tco2e(TREES[:2]), rel=1e-4)
    assert runs.loc["HALF", 2024]["harvested"] == pytest.approx(whole / 2, rel=1e-4)
    assert runs.loc["HALF", 2024]["live"] == pytest.approx(whole)  # a first row is before its cut


def test_own_keywords_run_and_a_prescription_that_cuts_nothing_is_named(modelled):
    assert runs_of(modelled).loc["OWN", 2034]["harvested"] == pytest.approx(358.43, rel=1e-3)
    assert (
        "Nothing was cut under NONE." in {check.id: check.message for check in modelled.imported.checks}["fvs-no-cut"]
    )


def test_the_verifier_gets_the_version_the_input_and_the_keywords(modelled):
    with zipfile.ZipFile(io.BytesIO(modelled.archive)) as archive:
        assert "ran pyfvs 0." in archive.read("README.txt").decode() and "in.db" in archive.namelist()
        assert "R2: prescription CC" in archive.read("README.txt").decode()
        assert "PLANT           2035        DF       400        90" in archive.read("R2_P1.key").decode()


def test_an_empty_plot_counts_as_zero_and_is_planted():
    plots = [["Plot", "Stratum", "Plot area"], ["1", "A", 0.1], ["2", "A", 0.1]]
    runs = runs_of(model(forest(CLEARCUT | PLANTED, Plots=plots)))
    assert runs.loc["GROW", "live"][2124] == pytest.approx(993.27 / 2, rel=1e-3)
    assert runs.loc["CC", "live"][2074] > 400


def test_a_typed_volume_stays_with_its_tree_and_does_not_scale_its_growth():
    typed = [[*row, volume] for row, volume in zip(TREES, ["Volume", 100, *[None] * 6], strict=True)]
    live = runs_of(model(forest(GROW, Trees=typed))).loc["GROW", "live"]
    difference = inventory_tco2e(typed) - inventory_tco2e(TREES)
    assert live[2024] == pytest.approx(inventory_tco2e(typed)) and difference < -20
    assert live[2034] == pytest.approx(358.43 + difference * 0.999**10, rel=1e-3)


def test_plot_roots_and_metric_units_keep_the_stock_whole():
    settings = {"Methodology": "ARB-2011", "Units": "Metric"}
    trees = [["Plot", "Species", "DBH (in)", "Height (ft)", "Cull"], *TREES[1:]]
    sites = [[f"{name} (ft)" if name in ("Site index", "Elevation") else name for name in SITES[0]], SITES[1]]
    half = SELECTION | {"Prescription": "HALF", "First year": 5, "Residual trees": 35 / HA_PER_ACRE}
    plots = [["Plot", "Stratum", "Plot area (acres)"], ["1", "A", 0.1]]
    project = forest(half, settings=settings, Trees=trees, FVS_sites=sites, Plots=plots)
    runs = runs_of(model(project))
    assert runs.loc["GROW", 2024]["live"] == pytest.approx(survey(project).inventories[0].total("live"))
    for row in (runs.loc["GROW", 2074], runs.loc["HALF", 2029]):
        shoots = row["above_ground_live"] / 3.664 / 0.5  # Cairns et al. 1997, in tonnes a hectare
        assert row["live"] / 3.664 / 0.5 == pytest.approx(shoots + np.exp(-1.085 + 0.9256 * np.log(shoots)), rel=1e-4)


def test_the_ffe_moves_dead_wood_from_the_inventorys_figure():
    trees = [[*TREES[0], "Decay class"], *TREES[1:], ["1", 202, 20, 100, 0, 2]]
    constant = runs_of(model(forest(GROW, Trees=trees)))["dead"]
    by_ffe = runs_of(model(forest(GROW, Trees=trees, settings={"FVS dead wood": "FFE", "FVS cycle": 10})))["dead"]
    measured = survey(forest(Trees=trees)).inventories[0].total("dead")
    assert constant.to_numpy() == pytest.approx(measured) and by_ffe.iloc[0] == pytest.approx(measured)
    assert by_ffe["GROW", 2124] > 1.2 * measured  # big trees have died since


def test_grow_fills_only_blanks_in_the_sheets_own_units():
    trees = [[*row, growth] for row, growth in zip(TREES, ["DBH growth (mm)", None, 1.5, *[None] * 5], strict=True)]
    frame = grow(forest(Trees=trees)).imported.project["Trees"].frame
    assert frame["dbh_growth"][:3].tolist() == pytest.approx([0.3819 * 25.4, 1.5, 0.2146 * 25.4], rel=1e-3)
    assert frame["height_growth"][:3].tolist() == pytest.approx([1.0183, 1.4503, 1.4099], rel=1e-3)


@pytest.mark.parametrize(
    ("changes", "found"),
    [
        ({"FVS_sites": [SITES[0], [999, *SITES[1][1:]]]}, "does not know the location 999"),
        ({"FVS_sites": [SITES[0], [*SITES[1][:3], "XYZ123", *SITES[1][4:]]]}, "does not know the plant association"),
        ({"settings": {"FVS keywords": "SDIMAX ZZ 300"}}, r"FVS reported: FVS\d\d ERROR"),
        ({"Trees": [*TREES, ["1", "loblolly pine", 10, 60, 0]], "settings": {"Biomass method": "Jenkins"}}, "Trees!B9"),
    ],
)
def test_what_fvs_would_pass_over_is_refused(changes, found):
    with pytest.raises(InputError, match=found):
        grow(forest(**changes))


def test_a_species_that_the_variant_lacks_is_named_or_chosen():
    trees = [*TREES, ["1", "loblolly pine", 10, 60, 0], ["1", "sugar maple", 10, 60, 0]]
    chosen = rows_of({"Species": "loblolly pine", "FVS species": "PP"})
    filled = grow(forest(Trees=trees, Species=chosen, settings={"Biomass method": "Jenkins"}))
    message = {check.id: check.message for check in filled.imported.checks}["fvs-species"]
    assert "sugar maple as" in message and "loblolly" not in message


def test_the_commands_write_a_copy_and_an_archive(tmp_path):
    source, grown, both = (tmp_path / f"{name}.xlsx" for name in ("project", "grown forest", "both"))
    save(workbook_bytes(project_sheets(forest(GROW, settings={"FVS variant": None}))), source)
    before = source.read_bytes()
    assert run("grow", source, "-o", grown).exit_code == 2 and not grown.exists()
    assert run("grow", source, "-o", grown, "--set", "FVS variant=PN").exit_code == 0
    assert "already has" in run("grow", grown, "-o", both).output
    assert "already exists" in run("model", source, "-o", grown).output
    assert run("model", grown, "-o", both, "--keep-output").exit_code == 0
    project = ifmxl.load(both)
    assert len(project["Prescriptions"]) == 21 and project["Trees"].values("survival")[0] == pytest.approx(0.999)
    assert "output/R1_P1/FVSOut.db" in zipfile.ZipFile(tmp_path / "both-fvs.zip").namelist()
    assert source.read_bytes() == before


def test_runs_begin_from_the_cruise_de_grown_to_the_start_with_its_harvest_added_back():
    project = forest(
        CLEARCUT | PLANTED | {"First year": 0},
        settings={"Start date": "2022-01-01", "Growing season": "May-August", "Minimum DBH": 5},
        Plots=[["Plot", "Stratum", "Plot area", "Date"], ["1", "A", 0.1, "2024-04-01"]],
        Trees=[*TREES, ["1", 202, 5.0, 40, 0]],
        Losses=[["Date", "Lost"], ["2023-01-10", 40]],
    )
    with pytest.raises(InputError, match="Run 'ifmxl grow' first"):
        model(project)
    grown = grow(project).imported.project
    start = inventory_figures(grown).monitoring["live"][0]
    runs = runs_of(model(grown))
    assert [runs.loc["GROW", 2022]["live"], runs.loc["CC", 2022]["harvested"]] == pytest.approx([start, start])
    # Two seasons of about 10 tCO2e lie between the start and the cruise's 260, and so does the loss.
    assert start == pytest.approx(260 - 20 + 40, abs=5)
    assert runs.loc["GROW", 2027]["live"] == pytest.approx(start + 5 * 11, abs=8)


def test_a_new_cruise_is_grown_and_the_earlier_one_left_alone():
    dates = ("2024-04-01", "2029-04-01")
    project = forest(
        Plots=[["Plot", "Stratum", "Plot area", "Date"], *(["1", "A", 0.1, day] for day in dates)],
        Trees=[[*TREES[0], "Date"], *([*row, day] for day in dates for row in TREES[1:])],
        Monitoring=[["Date", "Live"], *([day, None] for day in (*dates, "2030-04-01"))],
    )
    filled = grow(project).imported
    assert filled.project["Trees"].frame["dbh_growth"].notna().tolist() == [False] * 7 + [True] * 7
    assert "fvs-stocks-moved" not in [check.id for check in filled.checks]
    again = grow(filled.project.with_setting("fvs_keywords", "BAIMULT 0 ALL 2"), replace_typed=True).imported
    assert "2030-04-01 by +" in {check.id: check.message for check in again.checks}["fvs-stocks-moved"]


def test_typed_biomass_cannot_be_projected():
    trees = [[*TREES[0], "Biomass"], *([*row, 2000] for row in TREES[1:])]
    with pytest.raises(InputError, match="Given has no equations"):
        model(forest(GROW, Trees=trees))


def test_a_stratum_with_no_trees_is_modelled_too():
    strata, plots = (
        [["Stratum", "Area"], ["A", 1], ["B", 1]],
        [["Plot", "Stratum", "Plot area"], [1, "A", 0.1], [2, "B", 0.1]],
    )
    frame = model(forest(GROW, Strata=strata, Plots=plots), Options(cores=2)).imported.project["Prescriptions"].frame
    assert frame.groupby("stratum")["live"].max().to_dict() == pytest.approx({"A": 993.27, "B": 0}, rel=1e-3)


def test_a_warning_of_fvs_is_passed_on_and_stops_nothing():
    trees = [[*TREES[0], "Count"], *TREES[1:], ["1", 202, 0.5, 6, 0, 300]]
    checks = grow(forest(Trees=trees)).imported.checks
    assert "GREATER THAN 1000 TPA" in {check.id: check.message for check in checks}["fvs-warnings"]


def test_lying_wood_starts_from_the_cruises_pieces_and_gains_the_slash():
    pieces = [["Plot", "Species", "Diameter", "Density class"], ["1", 202, 12, "sound"], ["1", 202, 22, "rotten"]]
    project = forest(CLEARCUT | PLANTED, settings={"FVS cycle": 10, "Dead pools": "lying"}, Down_wood=pieces)
    filled = model(project, Options(keep_output=True))
    dead, measured = runs_of(filled)["dead"], survey(project).inventories[0].total("dead")
    assert dead["CC", 2034] > dead["GROW", 2034] > 0 and dead.min() > 0
    with zipfile.ZipFile(io.BytesIO(filled.archive)) as archive, closing(sqlite3.connect(":memory:")) as database:
        database.deserialize(archive.read("output/R1_P1/FVSOut.db"))
        (tons,) = database.execute("SELECT Surface_ge3 FROM FVS_Fuels WHERE Year = 2024").fetchone()
    assert tons * 0.90718 * 0.5 * 3.664 == pytest.approx(measured, rel=0.05)  # FVS reports after a year's decay
