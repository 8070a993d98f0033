"""The submission's contents, the grouped settings, and new projects cut down to what a user needs."""

import openpyxl
import pytest
from support import CASES, run

import ifmxl
from ifmxl.registry import METHODOLOGY_IDS


def test_the_contents_links_every_other_sheet_and_the_report_comes_first(tmp_path):
    run("submit", CASES / "us-above-average", "-o", tmp_path / "s.xlsx", "--draft")
    book = openpyxl.load_workbook(tmp_path / "s.xlsx")
    shown = [sheet.title for sheet in book if sheet.sheet_state == "visible"]
    links = [row[0].hyperlink.location for row in book["Contents"].iter_rows() if row[0].hyperlink]
    assert links == [f"'{name}'!A1" for name in shown if name != "Contents"]
    assert shown[:2] == ["Summary", "Contents"] and shown.index("Checks") == 5
    assert len(book["Summary"]._charts) == 1


def new(folder, methodology, *options):
    file = folder / f"new{len(options) and options[-1]}.xlsx"
    assert run("new", file, "-m", methodology, *options).exit_code == 0
    return file


def test_the_required_settings_come_first_and_are_marked(tmp_path):
    rows = list(openpyxl.load_workbook(new(tmp_path, "ACR-US-1.3", "--start", "typed"))["Project"].values)
    assert [row[0] for row in rows[1:6]] == ["Required", "Methodology", "Start date", "Buffer", "About the project"]
    assert [row[0] for row in rows if row[3] == "required"] == ["Methodology", "Start date", "Buffer"]
    assert "Biomass method" not in [row[0] for row in rows]


@pytest.mark.parametrize(
    ("options", "has"),
    [
        (("--start", "typed"), {"Baseline"}),
        (("--start", "cruise"), {"Baseline", "Trees", "Harvests"}),
        ((), {"Baseline", "Trees", "Harvests", "Prescriptions"}),
    ],
)
def test_a_new_project_has_only_the_sheets_asked_for(options, has, tmp_path):
    book = openpyxl.load_workbook(new(tmp_path, "ACR-CA-1.0", *options))
    assert set(book.sheetnames) & {"Baseline", "Trees", "Harvests", "Prescriptions"} == has
    assert all(row[0].value in book.sheetnames for row in book["How to"].iter_rows() if row[0].hyperlink)


@pytest.mark.parametrize("methodology", METHODOLOGY_IDS)
def test_a_cut_down_project_reads_with_no_remark(methodology, tmp_path):
    assert ifmxl.load(new(tmp_path, methodology, "--start", "typed")).notes == ()
