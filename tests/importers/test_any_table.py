import numpy as np
import pandas as pd
import pytest
from support import shared
from support.imports import MILL, imported, refused, run_of, said, write_csv

ECOTRUST = "real/fvs_pn_ecotrust_4stands_25rx.csv"
COLUMNS = (
    *("year=year", "stand=cond", "prescription=rx+offset", "above=agl", "below=bgl", "dead=dead"),
    *("delivered-to-date=merch_carbon_removed", "sawlogs=removed_merch_ft3", "board-feet=removed_merch_bdft"),
)


@pytest.fixture(scope="module")
def ecotrust():
    return imported(shared(ECOTRUST), carbon_units="t/acre", columns=COLUMNS)


def test_ecotrust_stocks_match_their_own_totals(ecotrust):
    theirs = pd.read_csv(shared(ECOTRUST)).query("2013 < year < 2113")
    theirs = theirs.assign(
        stratum=theirs["cond"].astype(str), prescription=theirs["rx"].astype(str) + "/" + theirs["offset"].astype(str)
    )
    both = theirs.merge(
        ecotrust.project["Prescriptions"].frame, on=["stratum", "prescription", "year"], suffixes=("_c", "")
    )
    assert len(both) == 484 * 19
    np.testing.assert_allclose((both["live"] + both["dead"]) / 3.664, both["calc_carbon"], atol=0.11)
    assert not said(ecotrust, "import-units")


def test_the_blank_last_year_is_left_out(ecotrust):
    assert ecotrust.project["Prescriptions"].frame["year"].max() == 2108
    assert "2113" in said(ecotrust, "import-blank-years")


def test_year_0_is_from_before_the_cut_and_removals_are_steps(ecotrust):
    run = run_of(ecotrust, "9820", "5/0")
    assert run["live"][[2013, 2053]].tolist() == pytest.approx([56.5 * 3.664, 11.3 * 3.664])
    cuts = run["delivered"][run["delivered"] > 0] / 3.664
    assert cuts.to_dict() == pytest.approx({2013: 27.1, 2053: 40.7, 2093: 37.0})
    assert run.loc[2013, ["sawlogs", "board_feet"]].tolist() == pytest.approx([5041, 23471])
    starts = ecotrust.project["Prescriptions"].frame.query("year == 2013").groupby("stratum")["live"]
    np.testing.assert_allclose(starts.min(), starts.max())
    assert "34157" in said(ecotrust, "import-first-cut", "warning")  # two of its prescriptions thin to waste


def test_a_running_total_named_as_a_flow_is_noticed():
    columns = [column.replace("-to-date", "") for column in COLUMNS]
    result = imported(shared(ECOTRUST), carbon_units="t/acre", columns=tuple(columns))
    assert "delivered-to-date" in said(result, "import-delivered", "warning")


@pytest.fixture
def totals(tmp_path):
    rows = [[0, 900, 100, ""], [10, 700, 80, 250], [20, 800, 90, 0]]
    return write_csv(tmp_path / "woodstock.csv", ["Period (yr)", "Trees (tCO2e)", "Roots", "Logs"], *rows)


def test_totals_in_co2_need_no_areas_and_columns_can_be_added(totals):
    columns = ("year=Period (yr)", "live=Trees (tCO2e) + roots", "delivered=Logs", "harvested=Logs")
    settings = (*MILL, "Cut timing=end of step")
    result = imported(totals, carbon_units="tCO2e", columns=columns, into="Baseline", settings=settings)
    baseline = result.project["Baseline"].frame
    assert baseline["live"].tolist() == [1000, 780, 890]
    assert baseline["landfill"].tolist() == pytest.approx([0, 250 * 0.6 * 0.518, 0])
    assert baseline["dead"].isna().all()


def test_a_cut_begins_its_step_unless_the_user_says_otherwise(tmp_path):
    rows = [[0, 900, "", 0], [10, 700, 1000, 250], [20, 800, "", 0]]
    file = write_csv(tmp_path / "model.csv", ["Year", "Trees", "Before", "Logs"], *rows)
    columns = ("year=Year", "live=Trees", "delivered=Logs", "live-before-cut=Before")
    result = imported(file, carbon_units="tCO2e", columns=columns, into="Baseline", settings=MILL)
    assert result.project["Baseline"].frame[["live", "harvested"]].to_numpy().tolist() == [
        [900, 0],
        [1000, 0],
        [800, 250],
    ]
    assert "Cut timing=end of step" in said(result, "import-cut-timing", "warning")


def test_totals_go_into_prescriptions_by_their_area(totals):
    choices = {"carbon_units": "tCO2e", "columns": ("year=Period (yr)", "live=Trees (tCO2e)")}
    assert "--area" in refused(totals, **choices)
    run = run_of(imported(totals, areas=("10",), **choices), "All stands", "woodstock")
    assert run["live"].tolist() == pytest.approx([90, 70, 80])


@pytest.mark.parametrize(
    ("columns", "cure"),
    [
        ((), "The headers of woodstock.csv are Period (yr), Trees (tCO2e)"),
        (("live=Roots",), "--column year="),
        (("year=Period (yr)", "above=Roots"), "'above' and 'below'"),
        (("year=Period (yr)", "live=Root"), "Did you mean 'Roots'"),
        (("year=Period (yr)", "lve=Roots"), "Did you mean 'live'"),
        (("year=Period (yr)", "live=Logs"), "woodstock.csv!D2"),
        (("year=Period (yr)", "live=Roots", "sawlogs=Logs"), "delivered=HEADER"),
        (("year=Period (yr)", "live=Roots", "delivered-to-date=Logs"), "D4: This running total falls"),
    ],
)
def test_what_is_missing_is_named(totals, columns, cure):
    assert cure in refused(totals, carbon_units="tonnes", columns=columns)


def test_runs_that_are_not_told_apart_are_refused():
    columns = tuple(column.replace("+offset", "") for column in COLUMNS)
    assert "tells its runs apart" in refused(shared(ECOTRUST), carbon_units="t/acre", columns=columns)


def test_what_the_reader_passed_over_is_told(tmp_path):
    rows = [["A", 0, 900], ["A", 20, 800], ["Total", "", 1700]]
    file = write_csv(tmp_path / "model.csv", ["Stand", "Year", "Trees"], *rows)
    columns = ("stand=Stand", "year=Year", "live=Trees")
    result = imported(file, carbon_units="tCO2e", columns=columns, into="Baseline")
    assert result.project["Baseline"].frame["live"].tolist() == [900, 800]
    assert any("total" in check.message.lower() and check.id.startswith("input") for check in result.checks)
