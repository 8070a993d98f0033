"""Each button's macro, through the real xlwings API and the add-in's own VBA, on a calculating stand-in for Excel."""

import json
from collections import Counter
from datetime import date
from functools import cache

import pytest
from python_calamine import CalamineWorkbook
from support import CASES, project_of, run, shared
from support.cruises import cruise, tree
from support.desk import Desk
from support.excel import COM_ERROR, ERROR_NUMBERS
from support.imports import DEMO_ACRES, project_with
from support.schedules import two_stands

import ifmxl
from ifmxl import registry
from ifmxl.excel import drawing, looks, placing, platforms, result_buttons
from ifmxl.files.opening import open_cells
from ifmxl.layout import styles
from ifmxl.layout.model import Bulk, Cell, Chart, Layout
from ifmxl.reports.templates import template_bytes

CASE = CASES / "us-above-average"
USUAL = ("automatic", True, True, False)


@pytest.fixture
def excel(tmp_path, monkeypatch):
    return Desk(tmp_path, monkeypatch)


@cache
def small():
    return ifmxl.load(CASES / "us-below-average-5-year-steps")


def net_credits(excel, sheet="Summary"):
    """By period, from the cells that IronCalc calculated."""
    rows = excel.values(sheet)
    top = next(n for n, row in enumerate(rows) if row[0] == "Period")
    end = next(n for n, row in enumerate(rows) if n > top and row[0] == "Total")
    return [row[rows[top].index("Net")] for row in rows[top + 1 : end]]


def net_on_the_command_line(project):
    return pytest.approx([p["net"] for p in json.loads(run("calc", project, "--json").stdout)["periods"]], abs=1e-6)


def settings_of(app):
    return app.calculation, app.screen_updating, app.enable_events, app.status_bar


@pytest.mark.parametrize("case", ["canada-reversal", "nipf-shortfall", "arb-100-year-baseline"])
def test_recalculate_gives_the_independently_calculated_credits(excel, case):
    excel.open(ifmxl.load(CASES / case))
    assert excel.click("recalculate") == []
    expected = json.loads((CASES / case / "expected.json").read_text())
    assert net_credits(excel) == pytest.approx([period["net"] for period in expected["periods"]], abs=1e-6)
    assert (excel.active, settings_of(excel.app)) == ("Summary", USUAL)


def test_a_working_day(excel):
    """The user's own sheets and references, an unsaved edit, a mistake, and a shorter run."""
    own = [Layout(name, cells={(0, 0): Cell("mine")}) for name in ("Summary", "ert", "Notes")]
    file = excel.open(ifmxl.load(CASE), *own)
    theirs = {name: excel.entries(name) for name in excel.names}
    assert excel.click("recalculate") == []
    assert {name: excel.entries(name) for name in theirs} == theirs
    assert ("read", "Notes") not in {call[:2] for call in excel.app.calls}
    assert net_credits(excel, "Summary (ifmxl)") == net_on_the_command_line(file)

    net_row = next(n for n, row in enumerate(excel.values("ERT (ifmxl)"), 1) if row[0] == "Net ERTs")
    excel.type("Notes", "B1", f"='ERT (ifmxl)'!E{net_row}")
    assert excel.values("Notes")[0][1] == net_credits(excel, "Summary (ifmxl)")[0]
    excel.type("Notes", "C1", "='ERT ex ante'!X11")
    assert excel.values("Notes")[0][2] > 0
    names = excel.names
    periods = len(excel.values("Monitoring")) - 2

    buffer = excel.setting_cell("Buffer")
    excel.type("Project", buffer, "a lot")
    for _ in range(2):
        assert excel.click("recalculate") == []
    assert excel.active == "Problems"
    assert f"""=HYPERLINK("#'Project'!{buffer}","Project!{buffer}")""" in excel.entries("Problems").values()
    assert excel.values("ERT (ifmxl)")[0][0] == "OUT OF DATE: ERT worksheet"
    assert excel.recorded("ERT (ifmxl)").paper["centerheader"] == "&BOUT OF DATE"

    excel.type("Project", buffer, 0.5)
    excel.run(f'Worksheets("Monitoring").Rows("4:{periods + 2}").ClearContents')
    excel.run('Worksheets("Projection").Rows("2:99").ClearContents')
    assert excel.click("recalculate") == []
    assert excel.names == names
    first = json.loads((CASE / "expected.json").read_text())["periods"][0]
    total = first["total"] * (1 - 0.4) / (1 - first["leakage"])  # with no Projection, leakage is the highest rate
    assert net_credits(excel, "Summary (ifmxl)") == pytest.approx([total / 2])
    assert excel.values("Notes")[0][1] == pytest.approx(total / 2)
    assert (excel.values("ERT (ifmxl)")[0][0], len(excel.values("ERT (ifmxl)")[0])) == ("ERT worksheet", 5)
    assert excel.recorded("ERT (ifmxl)").paper["centerheader"] == ""
    assert excel.values("ERT ex ante")[0][0] == placing.UNUSED
    assert excel.values("Notes")[0][2] == COM_ERROR + ERROR_NUMBERS["#N/A"]
    assert len(excel.recorded("Charts").charts.items) == 2


def test_a_submission_workbook_is_recalculated_in_place_but_a_copy_of_a_sheet_is_the_users(excel, tmp_path):
    run("submit", CASES / "vm0003", "-o", tmp_path / "submission.xlsx", "--draft")
    excel.load(tmp_path / "submission.xlsx")
    excel.run('Worksheets("Checks").Name = "Checks in May"')
    names, kept = excel.names, excel.entries("Checks in May")
    assert excel.click("recalculate") == []
    assert excel.names == [*names, "Checks"]
    assert excel.entries("Checks in May") == kept
    assert net_credits(excel) == net_on_the_command_line(CASES / "vm0003")


def test_the_vba_itself_refuses_to_change_a_sheet_of_the_users(excel):
    excel.open(small())
    before = excel.entries("Baseline")
    with pytest.raises(RuntimeError, match="not a sheet of ifmxl's"):
        excel.live().vba.call("empty", "Baseline")
    assert excel.entries("Baseline") == before


def test_check_inputs_writes_no_results(excel):
    excel.open(small())
    names = excel.names
    assert excel.click("check_inputs") == []
    assert excel.names == [*names, "Problems"]
    messages = {check.message for check in ifmxl.calculate(ifmxl.load(excel.file)).checks}
    assert messages
    assert messages <= {row[1] for row in excel.values("Problems")}


def test_an_error_cell_is_not_a_blank(excel):
    excel.open(small())
    excel.type("Monitoring", "D3", "#DIV/0!")
    assert excel.click("check_inputs") == []
    assert "#DIV/0!" in str(excel.values("Problems"))


def test_formats_and_hidden_rows_do_not_change_what_is_read(excel):
    excel.open(small())
    height, width = len(excel.values("Baseline")), len(excel.values("Baseline")[0])
    excel.run('Worksheets("Baseline").Range("XFD1048576").NumberFormat = "0.0"')
    excel.run(f'Worksheets("Baseline").Rows({height}).Hidden = True')
    rows = excel.live().cells()["Baseline"]().rows
    assert (len(rows), len(rows[0])) == (height, width)
    excel.type("Baseline", "XFD1048576", "stray")
    with pytest.raises(ifmxl.InputError, match="XFD1048576"):
        excel.live().cells()["Baseline"]()


def test_percentage_formats_and_merges_are_read_as_from_the_file_in_two_calls(excel):
    looks = ["General", "0%", "0.0%", '0"%"', "#,##0.00%", r"0\%", "0%"]
    cells = {
        (row, column): Cell(0.5, styles.number(looks[(row // 2 + column) % 7])) for row in range(9) for column in (1, 3)
    }
    cells[9, 1] = Cell("merged", span=3)
    cells[10, 3] = Cell(1)
    file = excel.open(None, Layout("Trees", cells=cells))
    live, saved = excel.live().cells()["Trees"](), open_cells(file)["Trees"]()
    percents = [[place for place in cells if grid.is_percent(*place)] for grid in (live, saved)]
    assert percents[0] == percents[1] != []
    assert live.merged == list(saved.merged) == [((9, 1), (9, 3))]
    assert [call[0] for call in excel.app.calls[-3:]] == ["run", "read", "run"]


def test_a_chart_that_excel_refuses_costs_no_figure(excel, monkeypatch):
    monkeypatch.setattr(looks, "_chart", lambda sheet, chart: [("no such action", sheet)])
    sheets = [Layout(name, [9], {(0, 0): Cell(2, formula="=1+1")}) for name in ("Charts", "ERT")]
    sheets[0].charts.append(Chart("lines", "", "", "", ()))
    monkeypatch.setattr(result_buttons, "result_sheets", lambda result: sheets)
    excel.open(small())
    (message,) = excel.click("recalculate")
    assert ("figures are complete" in message, "'Charts'" in message, excel.values("ERT")) == (True, True, [[2]])
    assert excel.click("recalculate") == [message]  # it is tried again


def test_1904_dates(excel):
    excel.open(small())
    excel.book.xl.counts_from_1904 = True
    excel.type("Project", excel.setting_cell("Start date"), 1)
    live = excel.live()
    assert live.cells()["Project"]().date1904
    placing.place_one(live, Layout("Dates", [9], {(0, 0): Cell(date(1904, 1, 2))}))
    assert excel.values("Dates") == [[1]]


def test_text_stays_text(excel, monkeypatch):
    texts = ["=1+1", "+1", "-A1", "@SUM(1)", "0057", "1-2", "2024-01-01", "18%", "TRUE", "#N/A", "'a", "=" + "x" * 300]
    texts.append("a|b~c`0 🌲" * 900)
    for limit, value in (("cells_a_call", 5), ("longest_entry", 255), ("longest_text", 240)):  # as on macOS
        monkeypatch.setattr(platforms.Windows, limit, value)
    excel.open(small())
    cells = {(row, 0): Cell(text) for row, text in enumerate(texts)}
    layout = Layout("Text", [9, 9], cells, [Bulk(0, 1, [texts], [Cell("").style])])
    placing.place_one(excel.live(), layout)
    assert excel.live().read("Text", len(texts), 2) == [[text, text] for text in texts]


@pytest.mark.parametrize(
    ("protection", "told"),
    [("ActiveWorkbook.Protect , True", "Protect Workbook"), ('Worksheets("ERT").Protect', "protected sheet: ERT")],
)
def test_protection_gets_a_plain_message_before_anything_is_written(excel, protection, told):
    excel.open(small())
    excel.live().add("ERT")
    excel.run(protection)
    names = excel.names
    (message,) = excel.click("recalculate")
    assert told in message
    assert (excel.names, excel.entries("ERT"), settings_of(excel.app)) == (names, {}, USUAL)


def test_a_protected_workbook_still_hears_of_its_problems(excel):
    excel.open(small())
    excel.type("Project", excel.setting_cell("Buffer"), "a lot")
    excel.run("ActiveWorkbook.Protect , True")
    (message,) = excel.click("check_inputs")
    assert "a lot" in message


def test_a_workbook_that_is_no_project_gains_no_sheet(excel):
    excel.open(None, Layout("Budget", cells={(0, 0): Cell(1)}))
    (message,) = excel.click("recalculate")
    assert ("Project" in message, excel.names) == (True, ["Budget"])


def test_a_failure_half_way_restores_excel_and_marks_the_results(excel, monkeypatch, tmp_path):
    def fails_on_the_second(live, sheet, entries):
        assert settings_of(excel.app)[:3] == ("manual", False, False)
        if sheet != "Summary":
            raise OSError("Excel went away")
        enter(live, sheet, entries)

    enter = drawing._enter
    monkeypatch.setattr(drawing, "_enter", fails_on_the_second)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    excel.open(small())
    excel.app.calculation, excel.app.enable_events = "semiautomatic", False
    (message,) = excel.click("recalculate")
    (log,) = tmp_path.glob("ifmxl-*.log")
    assert ("Excel went away" in message, "Traceback" in message, str(log) in message) == (True, False, True)
    assert settings_of(excel.app) == ("semiautomatic", True, False, False)
    assert excel.values("Summary")[0][0].startswith("OUT OF DATE")


def test_a_formula_that_excel_works_out_differently_is_reported(excel, monkeypatch):
    wrong = Layout("ERT", [9], {(0, 0): Cell(2, formula="=1+1"), (1, 0): Cell(3, formula="=1+1")})
    monkeypatch.setattr(result_buttons, "result_sheets", lambda result: [wrong])
    excel.open(small())
    (message,) = excel.click("recalculate")
    assert "differ in ERT!A2." in message


def test_submission_is_the_command_lines_file(excel, tmp_path):
    file = excel.open(small())
    run("submit", file, "-o", tmp_path / "command.xlsx")
    assert excel.click("submission", tmp_path / "button") == []
    assert (tmp_path / "button.xlsx").read_bytes() == (tmp_path / "command.xlsx").read_bytes()
    assert excel.app.opened == [str(tmp_path / "button.xlsx")]


@pytest.mark.parametrize("answer", ["yes", "no"])
def test_submission_asks_before_a_draft_or_a_replacement(excel, tmp_path, answer):
    excel.open(small())
    excel.type("Checklist", "C2", "no")
    target = tmp_path / "out.xlsx"
    target.write_bytes(b"earlier")
    excel.app.answers = ["yes", answer]
    blocked, exists = excel.click("submission", target)
    assert ("draft" in blocked, "Replace it?" in exists) == (True, True)
    if answer == "no":
        assert target.read_bytes() == b"earlier"
    else:
        assert "DRAFT" in str(CalamineWorkbook.from_path(target).get_sheet_by_name("Summary").to_python())


@pytest.mark.parametrize("macro", ["submission", "new_project:ARB-2011", "import_files"])
def test_nothing_is_written_over_the_open_workbook_or_to_a_web_address(excel, macro):
    file = excel.open(small())
    before = file.read_bytes()
    assert "is open" in excel.click(macro, file)[0]
    assert "web address" in excel.click(macro, "https://example.invalid/a.xlsx")[0]
    assert file.read_bytes() == before


def test_new_project_writes_each_template_once(excel, tmp_path):
    excel.open(small())
    for methodology in registry.METHODOLOGY_IDS:
        target = tmp_path / f"{methodology}.xlsx"
        assert excel.click(f"new_project:{methodology}", target) == []
        assert (target.read_bytes(), excel.app.opened[-1]) == (template_bytes(methodology), str(target))
    assert "already exists" in excel.click("new_project:ARB-2011", target)[0]


def calls_for(excel, copies):
    """The same stand, measured on plots `copies` times as large."""
    trees = [tree(plot=plot, dbh=dbh) for plot, dbh in (("1", 30), ("2", 31))] * copies
    sheets = cruise(
        trees,
        settings={"Buffer": 0.18},
        Plots=[["Plot", "Plot area"], ["1", 0.01 * copies], ["2", 0.01 * copies]],
        Baseline=[["Year", "Live"], [0, 200], [20, 100]],
        Monitoring=[["Date", "Live"], ["2024-01-01", None], ["2025-01-01", 250]],
    )
    excel.open(project_of(sheets))
    assert excel.click("recalculate") == []
    assert excel.active == "Summary"
    return Counter(call[0] for call in excel.app.calls)


def test_calls_into_excel_do_not_grow_with_the_trees(tmp_path, monkeypatch):
    assert calls_for(Desk(tmp_path, monkeypatch), 60) == calls_for(Desk(tmp_path, monkeypatch), 3)


def test_baseline_shows_the_command_lines_schedule_and_its_progress(excel):
    file = excel.open(project_of(two_stands()))
    assert excel.click("baseline") == []
    expected, rows = json.loads(run("baseline", file, "--json").stdout), excel.values(excel.active)
    assert {row[0]: row[1] for row in rows}["Baseline NPV"] == pytest.approx(expected["npv"])
    assert expected["schedule"]
    assert all([s["stratum"], s["prescription"], s["area"]] in [row[:3] for row in rows] for s in expected["schedule"])
    assert json.loads(run("baseline", excel.saved_without_formulas(), "--json").stdout) == expected
    assert len(excel.app.statuses) > 4  # reading, calculating, writing and clearing, with the solver's between
    assert settings_of(excel.app) == USUAL


def test_submission_offers_to_keep_prices_apart(excel, tmp_path):
    monitoring = [
        ["Date", "Live", "Dead", "Live uncertainty", "Dead uncertainty"],
        ["2024-01-01", 25000, 1500, 0.05, 0.05],
    ]
    excel.open(project_of(two_stands(Monitoring=monitoring)))
    excel.app.answers = ["yes"]
    (question,) = excel.click("submission", tmp_path / "out.xlsx")
    assert "prices and costs" in question
    public, private = (open_cells(tmp_path / name) for name in ("out.xlsx", "out confidential.xlsx"))
    assert ("Summary" in public, "Prices" in public, "Prices" in private) == (True, False, True)


def test_import_asks_for_the_units_until_it_gets_one_and_writes_the_command_lines_file(excel, tmp_path):
    source = shared("demo-forest/FVSOut.db")
    file = excel.open(project_with(strata=DEMO_ACRES))
    run("import", source, "--carbon-units", "tons/acre", "-p", file, "-o", tmp_path / "command.xlsx")
    assert excel.click("import_files", tmp_path / "button.xlsx", source, typing=[""]) == []  # cancelled
    (message,) = excel.click("import_files", tmp_path / "button.xlsx", source, typing=["tons", "Tons / acre"])
    assert "Prescriptions" in message
    assert "'tons' is not one of the answers" in excel.prompts[-1]
    assert (tmp_path / "button.xlsx").read_bytes() == (tmp_path / "command.xlsx").read_bytes()
    assert excel.app.opened == [str(tmp_path / "button.xlsx")]


def test_a_file_that_cannot_be_imported_leaves_the_workbook_alone(excel, tmp_path):
    excel.open(small())
    names = excel.names
    (message,) = excel.click("import_files", tmp_path / "new.xlsx", tmp_path / "absent.db")
    assert ("absent.db" in message, excel.names, (tmp_path / "new.xlsx").exists()) == (True, names, False)
