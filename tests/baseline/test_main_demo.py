"""The main demo: a made-up cruise and the real FVS runs of it, the whole way to credits."""

import pandas as pd
import pytest
from support import shared
from support.engines import assert_recomputes

import ifmxl
from ifmxl.demo import example
from ifmxl.importers.choices import Choices
from ifmxl.importers.run import import_into, recognise

DEMO = "ACR-US-1.3"


def test_its_runs_are_what_the_importer_gives():
    demo, runs = example(DEMO), recognise([shared("demo-forest/FVSOut.db")])
    imported = import_into(demo, runs, Choices(carbon_units="tons/acre")).project["Prescriptions"]
    assert imported.units == demo["Prescriptions"].units
    pd.testing.assert_frame_equal(demo["Prescriptions"].frame, imported.frame, rtol=0, atol=0.0051)


@pytest.mark.parametrize(
    ("sheet", "keys"),
    [
        ("Strata", {"stratum": "stratum", "area": "acres"}),
        ("Plots", {"plot": "plot", "stratum": "stratum", "plot_area": "plot_acres"}),
        ("Trees", {"plot": "plot", "species": "fia_species", "dbh": "dbh_in", "height": "height_ft"}),
        ("Trees", {"status": "status", "decay_class": "decay_class", "cull": "cull_pct"}),
    ],
)
def test_its_cruise_is_the_one_that_fvs_grew(sheet, keys):
    cruise = pd.read_csv(shared(f"demo-forest/{sheet.lower()}.csv"), dtype={"plot": str, "fia_species": str})
    ours = example(DEMO)[sheet].frame[list(keys)].rename(columns=keys)
    pd.testing.assert_frame_equal(ours, cruise[list(keys.values())], check_dtype=False)


def test_it_runs_the_whole_way(tmp_path):
    result = ifmxl.calculate(example(DEMO))
    assert not result.blocked
    assert set(result.figures.sources) == {"inventory", "schedule", "harvests"}
    assert (result.periods["total"] > 0).all()
    assert_recomputes([result], tmp_path)
