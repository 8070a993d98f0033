"""Each button, from the ribbon's VBA through a new Python and real COM to the stand-in for Excel.

test_self_check.py presses Inventory, Baseline and the rest on the demo.
"""

import json
import runpy
import sys
import time
import venv
from pathlib import Path

import pytest
from pyopenvba.interpreter import VBAArray
from support import CASES, ROOT, project_of, run
from support.cruises import cruise, tree
from support.desk import saved
from support.fvs import forest, need_pyfvs

import ifmxl
from ifmxl.excel.computer import XLWINGS_VERSION, this_computer

CASE = CASES / "us-below-average-5-year-steps"


def opened(excel, folder, project):
    file = folder / "Forêt & 森.xlsx"
    file.write_bytes(saved(project))
    return excel.load(file), file


def test_the_demos_clicks_stay_within_their_calls(excel, tmp_path):
    clicks = runpy.run_path(str(ROOT / "benchmarks" / "clicks.py"))
    first, later = clicks["com_calls"](excel, tmp_path, clicks["demo"]())
    print(f"COM calls: {first} at first, {later} later")
    assert (first <= 900, later <= 300) == (True, True), (first, later)


def test_recalculate_gives_the_independently_calculated_credits_and_reads_an_error_as_one(excel, tmp_path):
    book, _ = opened(excel, tmp_path, ifmxl.load(CASE))
    assert excel.press("Recalculate ERTs") == []
    summary = [value for row in book.sheets("Summary").range("A1:L99").Value2 for value in row]
    for period in json.loads((CASE / "expected.json").read_text())["periods"]:
        assert pytest.approx(period["net"], abs=1e-6) in summary
    book.sheets("Monitoring").range("D3").Formula = [["#DIV/0!"]]
    assert excel.press("Check inputs") == []
    assert "#DIV/0!" in str(book.sheets("Problems").range("A1:C9").Value2)


def test_submission_asks_before_it_replaces_a_file(excel, tmp_path):
    _, file = opened(excel, tmp_path, ifmxl.load(CASE))
    run("submit", file, "-o", tmp_path / "command.xlsx")
    target = tmp_path / "button.xlsx"
    target.write_bytes(b"earlier")
    excel.answers = ["yes"]
    (question,) = excel.press("Submission workbook", str(target))
    assert ("Replace it?" in question, excel.opened) == (True, [str(target)])
    assert target.read_bytes() == (tmp_path / "command.xlsx").read_bytes()


def test_import_asks_for_the_units_and_columns(excel, tmp_path):
    opened(excel, tmp_path, project_of(cruise([tree(plot="1"), tree(plot="2", dbh=35)])))
    source, target = tmp_path / "run.csv", tmp_path / "imported.xlsx"
    source.write_text("Year,Live\n0,1000\n10,800\n20,900\n")
    excel.excel.answer_dialogs("tCO2e", "--column year=Year --column live=Live")
    (message,) = excel.press("A model run as the Baseline", VBAArray([(1, 1)], items=[str(source)]), str(target))
    assert "has the imported Baseline" in message
    assert ifmxl.load(target)["Baseline"].values("live")[[0, -1]].tolist() == [1000, 900]


def test_audit_of_an_untouched_submission(excel, tmp_path):
    _, file = opened(excel, tmp_path, ifmxl.load(CASE))
    submission, report = tmp_path / "submission.xlsx", tmp_path / "audit.xlsx"
    run("submit", file, "-o", submission)
    (message,) = excel.press("A submission", str(submission), str(report))
    assert (message.splitlines()[0], excel.opened) == (run("audit", submission).stdout.splitlines()[0], [str(report)])


def test_grow_and_model_run_a_plot_through_fvs(excel, tmp_path):
    """The stocks are those of tests/growth, from a separate prototype on Linux."""
    need_pyfvs()
    book, _ = opened(excel, tmp_path, forest({"Prescription": "GROW", "Treatment": "grow only"}))
    excel.answers = ["yes", "yes"]
    assert "Trees now has" in excel.press("Grow")[-1]
    assert "Prescriptions now has" in excel.press("Model")[-1]
    headers, *rows = book.sheets("Prescriptions").range("A1:H30").Value2
    column = next(place for place, header in enumerate(headers) if header.startswith("Live"))
    live = [row[column] for row in rows if row[column]]
    assert [live[0], live[-1]] == pytest.approx([259.67, 993.27], rel=1e-3)


def test_add_inputs(excel, tmp_path):
    book, _ = opened(excel, tmp_path, ifmxl.load(CASE))
    excel.excel.answer_dialogs("all")
    (message,) = excel.press("Add inputs")
    assert "were added" in message
    assert "Plot" in book.sheets("Trees").range("A1:F1").Value2[0]


@pytest.fixture
def python_without_ifmxl(installed, tmp_path):
    """As an upgrade may leave it: it starts, but cannot load ifmxl. Excel is told to use it."""
    venv.create(tmp_path / "broken")
    dll = f"xlwings64-{XLWINGS_VERSION}.dll"
    (tmp_path / "broken" / dll).write_bytes((Path(sys.prefix) / dll).read_bytes())
    config, working = this_computer().config, this_computer().config.read_bytes()
    config.write_text(this_computer().spelt_for_excel(str(tmp_path / "broken/Scripts/python.exe")))
    yield tmp_path / "broken"
    config.write_bytes(working)


def test_a_button_says_why_python_failed(python_without_ifmxl, excel, tmp_path):
    opened(excel, tmp_path, ifmxl.load(CASE))
    (message,) = excel.press("Recalculate ERTs")
    assert "No module named 'ifmxl'" in message
    (python_without_ifmxl / "pyvenv.cfg").write_text("home = C:\\a Python that was removed\n")
    (message,) = excel.press("Recalculate ERTs")
    assert ("No module" in message, "install ifmxl again" in message) == (False, True)


def test_with_a_broken_python_the_cells_fail_at_once(python_without_ifmxl, excel, tmp_path):
    book, _ = opened(excel, tmp_path, ifmxl.load(CASE))
    cell, began = book.sheets("Project").range("H1"), time.monotonic()
    for _ in range(20):
        excel.evaluate(cell, "=IFM_SLASH_METHANE(1100)")
    assert time.monotonic() - began < 30  # through a shell, the first alone took two minutes
    assert (cell.Formula, excel.dll.starts) == ("#VALUE!", 1)
    excel.evaluate(cell, "=IFM_WHY()")
    assert "-m ifmxl doctor" in cell.Value2
