"""The main demo as first saved, whose runs were imported from FVS's database and scaled."""

import pandas as pd
import pytest
from support import ROOT, shared

import ifmxl
from ifmxl.importers.choices import Choices
from ifmxl.importers.run import import_into, recognise


@pytest.fixture(scope="module")
def demo():
    return ifmxl.load(ROOT / "tests" / "format-1" / "ACR-US-1.3.xlsx")


@pytest.fixture(scope="module")
def result(demo):
    return ifmxl.calculate(demo)


def test_its_runs_are_what_the_importer_gives(demo):
    runs = recognise([shared("demo-forest/FVSOut.db")])
    imported = import_into(demo, runs, Choices(carbon_units="tons/acre")).project["Prescriptions"]
    saved = list(demo["Prescriptions"].frame.dropna(axis=1, how="all"))  # it has no stocks before the cut
    pd.testing.assert_frame_equal(demo["Prescriptions"].frame[saved], imported.frame[saved], rtol=0, atol=0.0051)


def test_its_schedule_is_that_of_a_programme_written_straight_from_the_database(result):
    """The expected figures are from a separate linear programme on FVSOut.db, which shares no code with ifmxl."""
    plan = result.figures.sources["schedule"].details.plan
    assert (plan.npv, plan.project_npv) == pytest.approx((88_932_332, 7_626_983), rel=1e-6)
    areas = plan.schedule.query("stratum == 'DF-mid'").set_index("prescription")["area"].to_dict()
    assert areas == pytest.approx({"R401": 657.0, "R402": 852.9, "R403": 590.1, "THIN": 300}, abs=0.05)
