"""Grow and Model, through the real FVS. The figures must be those of the commands."""

import pandas as pd
import pytest
from support import run
from support.desk import Desk
from support.fvs import SITES, TREES, forest, need_pyfvs

import ifmxl
from ifmxl.reading.reader import read_project

GROW_ONLY = {"Prescription": "GROW", "Treatment": "grow only"}


@pytest.fixture
def excel(tmp_path, monkeypatch):
    need_pyfvs()
    return Desk(tmp_path, monkeypatch)


def by_command(command, file):
    assert run(command, file, "-o", file.with_name("command.xlsx")).exit_code == 0
    return ifmxl.load(file.with_name("command.xlsx"))


def assert_same(excel, expected, *sheets):
    project = read_project(excel.live().cells())
    for sheet in sheets:
        pd.testing.assert_frame_equal(project[sheet].frame, expected[sheet].frame)


def test_grow_fills_only_empty_cells(excel):
    trees = [[*TREES[0], "Survival"], *([*row, 0.5 if number == 3 else None] for number, row in enumerate(TREES[1:]))]
    file = excel.open(forest(Trees=trees))
    before, excel.app.answers = excel.entries("Trees"), ["yes"]
    _, news = excel.click("grow")
    assert before.items() <= excel.entries("Trees").items()
    assert_same(excel, by_command("grow", file), "Trees", "Import notes")
    (archive,) = excel.folder.glob("project*-fvs.zip")
    assert (str(archive) in news, any("running FVS" in str(status) for status in excel.app.statuses)) == (True, True)


@pytest.mark.parametrize("protected", [False, True])
def test_without_leave_to_write_the_figures_go_into_a_copy(excel, protected):
    excel.open(forest())
    if protected:
        excel.run('Worksheets("Trees").Protect')
    before, excel.app.answers = {name: excel.entries(name) for name in excel.names}, ["no"]
    assert ("Trees is protected" in excel.click("grow")[-1]) == protected
    assert {name: excel.entries(name) for name in excel.names} == before
    assert ifmxl.load(excel.app.opened[0])["Trees"].frame["dbh_growth"].notna().all()


def test_model_keeps_the_earlier_runs_on_a_sheet_of_their_own(excel):
    file = excel.open(forest(GROW_ONLY))
    expected, excel.app.answers = by_command("model", file), ["yes", "yes", "yes"]
    excel.click("model")
    assert_same(excel, expected, "Prescriptions", "Import notes")
    first = excel.entries("Prescriptions")
    excel.click("model")
    assert excel.entries("Earlier runs 1") == first
    assert_same(excel, expected, "Prescriptions", "Import notes")

    excel.run('Worksheets("Prescriptions").Rows("2:99").ClearContents')  # as in a template
    names = excel.names
    excel.click("model")
    assert excel.names == names
    assert_same(excel, expected, "Prescriptions")


def test_a_workbook_with_no_treatments_is_offered_the_sheet(excel):
    excel.open(forest(FVS_sites=SITES))
    excel.app.answers = ["yes"]
    question, news = excel.click("model")
    assert ("FVS treatments" in question, "press the button again" in news, excel.active) == (
        True,
        True,
        "FVS treatments",
    )
