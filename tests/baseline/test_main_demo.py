"""The main demo: a made-up cruise and the real FVS runs of it, the whole way to credits."""

import pandas as pd
import pytest
from support import shared
from support.engines import assert_recomputes

import ifmxl
from ifmxl.demo import example
from ifmxl.importers.choices import Choices
from ifmxl.importers.run import import_into, recognise


@pytest.fixture(scope="module")
def demo():
    return example("ACR-US-1.3")


@pytest.fixture(scope="module")
def result(demo):
    return ifmxl.calculate(demo)


def test_its_runs_are_what_the_importer_gives(demo):
    runs = recognise([shared("demo-forest/FVSOut.db")])
    imported = import_into(demo, runs, Choices(carbon_units="tons/acre")).project["Prescriptions"]
    saved = list(demo["Prescriptions"].columns)  # it has no stocks before the cut
    pd.testing.assert_frame_equal(demo["Prescriptions"].frame[saved], imported.frame[saved], rtol=0, atol=0.0051)


@pytest.mark.parametrize(
    ("sheet", "keys"),
    [
        ("Strata", {"stratum": "stratum", "area": "acres"}),
        ("Plots", {"plot": "plot", "stratum": "stratum", "plot_area": "plot_acres"}),
        ("Trees", {"plot": "plot", "species": "fia_species", "dbh": "dbh_in", "height": "height_ft"}),
        ("Trees", {"status": "status", "decay_class": "decay_class", "cull": "cull_pct"}),
    ],
)
def test_its_cruise_is_the_one_that_fvs_grew(demo, sheet, keys):
    cruise = pd.read_csv(shared(f"demo-forest/{sheet.lower()}.csv"), dtype={"plot": str, "fia_species": str})
    ours = demo[sheet].frame[list(keys)].rename(columns=keys)
    pd.testing.assert_frame_equal(ours, cruise[list(keys.values())], check_dtype=False)


def test_its_schedule_is_that_of_a_programme_written_straight_from_the_database(result):
    """The expected figures are from a separate linear programme on FVSOut.db, which shares no code with ifmxl."""
    plan = result.figures.sources["schedule"].details.plan
    assert (plan.npv, plan.project_npv) == pytest.approx((88_932_332, 7_626_983), rel=1e-6)
    areas = plan.schedule.query("stratum == 'DF-mid'").set_index("prescription")["area"].to_dict()
    assert areas == pytest.approx({"R401": 657.0, "R402": 852.9, "R403": 590.1, "THIN": 300}, abs=0.05)


def test_it_runs_the_whole_way(result, tmp_path):
    assert not result.blocked
    assert set(result.figures.sources) == {"inventory", "schedule", "harvests"}
    assert (result.periods["total"] > 0).all()
    assert_recomputes([result], tmp_path)
