"""Where the table is, which column is which, and which rows are records."""

from datetime import date

import pytest
from support import project_of
from support.saved_files import START, assert_is_sample, refusals, sample, settings, told

from ifmxl.files.grid import CellError, Grid, cells_from_rows
from ifmxl.project.sheets import BASELINE, MONITORING
from ifmxl.reading.reader import read_project, read_table

LAYOUTS = {
    "titles": lambda rows: [["Baseline of the project"], ["Date:", date(2024, 1, 1)], [], *rows],
    "a title right above": lambda rows: [["Live"], *rows],
    "empty rows and columns": lambda rows: [
        line for row in rows for line in ([], [" "], [None, row[0], None, *row[1:]])
    ],
    "notes beside": lambda rows: [[*row, None, "check with the crew"] for row in rows],
    "own column": lambda rows: [[*row, CellError("#N/A") if n else "Notes"] for n, row in enumerate(rows)],
    "other order": lambda rows: [row[::-1] for row in rows],
    "case and spaces": lambda rows: [[f" {header.upper()}\u00a0" for header in rows[0]], *rows[1:]],
    "numbers as text": lambda rows: [[f" {c} " if isinstance(c, int | float) else c for c in row] for row in rows],
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_layout_changes_nothing(layout):
    project = project_of({name: LAYOUTS[layout](rows) for name, rows in sample().items()})
    assert_is_sample(project)
    assert [note.id for note in project.notes] == (
        ["input-not-read"] * 2 if layout in ("notes beside", "own column") else []
    )


def test_a_table_remembers_its_cells():
    rows = [["Title"], ["Live", None, "Year"], [5, None, 0], [], ["1 234,5", None, 20]]
    table = read_table(BASELINE, "baseline", Grid(rows, top=2, left=1), "US", [])
    assert (table.header_row, table.rows.tolist(), table.columns) == (3, [4, 6], {"live": 1, "year": 3})
    assert (table.name, table.cell("live", 1)) == ("baseline", "B7")
    assert {key: marks.tolist() for key, marks in table.retyped.items()} == {"live": [False, True]}


def test_settings_need_no_header_and_remember_their_cells():
    rows = [[], [None, "methodology:", None, "acr us 1.3"], [None, "BUFFER", None, "18 %"], [None, "Crew", None, "A"]]
    project = project_of({"Project": rows})
    entry = project.entries["buffer"]
    assert (project.methodology.id, entry.value, entry.row, entry.column, entry.retyped) == (
        "ACR-US-1.3",
        0.18,
        2,
        3,
        True,
    )


def test_merged_headers():
    groups = [["Date", "Stocks (tCO2e)", None, "Uncertainty (%)", None], [None, "Live", "Dead", "Live", "Dead"]]
    rows = [[START, 508799, 29601.5, 6.93, 26.75], sample()["Monitoring"][2]]
    assert_is_sample(project_of(sample(Monitoring=groups + rows)))
    groups[0][1] = "Stocks (tC)"
    assert list(refusals(sample(Monitoring=groups + rows))) == ["Monitoring!B2", "Monitoring!C2"]


def test_a_row_of_units():
    trees = project_of(sample(Trees=[["Plot", "DBH", "Height"], [None, "(cm)", "ft"], [1, 25.4, 10]]))["Trees"]
    assert (trees.values("dbh", "cm").tolist(), trees.values("height", "ft").tolist()) == ([25.4], [10])


def test_a_row_of_dashes_for_units():
    header, *rows = sample()["Trees"]
    assert_is_sample(project_of(sample(Trees=[header, [None, None, "-", "-"], *rows])))


def test_a_merged_label_holds_for_its_rows_but_a_figure_does_not():
    grid = Grid([["Date", "Live"], [START, 5], [None, None], [None, 7]], merged=[((1, 0), (3, 0)), ((1, 1), (2, 1))])
    table = read_table(MONITORING, "Monitoring", grid, "US", [])
    assert table.frame["date"].dt.date.tolist() == [START] * 3
    assert table.frame["live"].fillna(0).tolist() == [5, 0, 7]


@pytest.mark.parametrize(
    ("sheet", "row"),
    [
        ("Strata", ["Total", 4250.5]),
        ("Strata", ["Total area", 4250.5]),
        ("Strata", [None, 4250.5]),
        ("Strata", ["Source: cruise"]),
        ("Baseline", ["Average", 435126, None, CellError("#DIV/0!")]),
        ("Baseline", [None, None, "Total:", 17472]),
        ("Monitoring", ["Figures are from the cruise"]),
    ],
)
def test_totals_and_footnotes_are_passed_over_with_a_note(sheet, row):
    project = project_of(sample(**{sheet: [*sample()[sheet], row]}))
    assert_is_sample(project)
    assert told(project) == [("input-passed-over", "note")]


def test_a_record_is_not_taken_for_a_total_or_a_note():
    rows = [["Stratum", "Area"], ["Average", 5], ["Total removal", 7]]
    assert project_of(sample(Strata=rows))["Strata"].values("area").tolist() == [5, 7]
    assert list(refusals(sample(Strata=[*rows, ["Old growth by the creek"]]))) == ["Strata!B4"]
    assert list(refusals(sample(Strata=[*rows, [None, 3]]))) == ["Strata!A4"]
    shares = [["Mill", "Product", "Share"], *([None, "Paper", share] for share in (0.25, 0.25, 0.5))]
    shares[1][0], shares[2][0] = "Average", "North"
    assert len(project_of(sample(**{"Product shares": shares}))["Product shares"]) == 3


@pytest.mark.parametrize("header", ["Wood product", "Wood prodcuts (tCO2e)", "Wod products", "Wood products (tC)"])
def test_a_near_miss_of_a_column_is_refused(header):
    sheets = sample()
    sheets["Baseline"][0][3] = header
    assert "Wood products" in refusals(sheets).pop("Baseline!D1")


def test_a_missed_stock_column_is_one_problem_and_not_one_a_row():
    sheets = sample(Trees=None)
    sheets["Baseline"][0][1] = "Live inventory"
    assert list(refusals(sheets)) == ["Baseline!B1"]


def test_a_looser_likeness_is_a_warning():
    sheets = sample(Project=settings(["Leakage assumed", 0.3]))
    sheets["Baseline"][0][3] = "HWP sold"
    assert told(project_of(sheets)) == [("input-names", "warning")] * 2


def test_figures_with_no_header_are_warned_of():
    sheets = sample()
    sheets["Baseline"][0][2] = None
    assert told(project_of(sheets)) == [("input-names", "warning")]


def test_what_is_the_users_own_is_only_named():
    own = ["Notes", "Comment", "Crew", "County", "Line", "Live notes", "Slope"]
    sheets = sample(Project=settings(["Prepared by", "A"], ["Project ID", 7]), Plots=[["Plot", *own], [57, *range(7)]])
    cells = dict(cells_from_rows(sheets))
    cells |= dict.fromkeys(["Notes", "Summary", "ERT", "Figures", "Checks", "Factors", "Sheet1"], pytest.fail)
    assert told(read_project(cells)) == [("input-not-read", "note")]


def test_near_misses_of_settings_and_sheets():
    found = refusals(
        sample(Project=settings(["Bufer", 0.2], Buffer=None), Monitoring=None, Monitorring=sample()["Monitoring"])
    )
    assert list(found) == ["Project!A6", "Monitorring"]
    assert "'Buffer'" in found["Project!A6"] and "'Monitoring'" in found["Monitorring"]


def test_what_belongs_to_another_methodology_gets_a_note():
    sheets = sample(Project=settings(["Wildfire risk", 0.04]), Sites=[["Site", "Area"], [1, 2]])
    sheets["Monitoring"] = [[*row, 0.02 if n else "Confidence deduction"] for n, row in enumerate(sheets["Monitoring"])]
    assert told(project_of(sheets)) == [("input-not-used", "note")] * 3


def test_two_of_a_name():
    sheets = sample(Project=settings(["Risk rating", 0.2]), Strata=[["Stratum", "Acres", "Hectares"], ["A", 5, 2]])
    assert set(refusals({**sheets, "TREES": sheets["Trees"]})) == {"Project!B7", "Strata!C1", "TREES"}


def test_a_missing_column_or_header():
    assert "'Area'" in refusals(sample(Strata=[["Stratum"], ["A"], ["B"]])).pop("Strata!B1")
    assert "Stratum, Area" in refusals(sample(Strata=[["A", 5], ["B", 6]])).pop("Strata!A1")


def test_units_are_assumed_only_with_a_warning():
    assert told(project_of(sample(Project=settings(Units=None)))) == [("units-assumed", "warning")]
    named = settings(["Minimum DBH (cm)", 12.7], Units=None)
    project = project_of(sample(Project=named, Trees=None, Strata=[["Stratum", "Area (ha)"], ["A", 5]]))
    assert (project.notes, project["Strata"].units["area"], project.setting("minimum_dbh", "cm")) == ((), "ha", 12.7)
    assert project_of(sample(Project=settings(["Minimum DBH", 5], Units="metric"))).entries["minimum_dbh"].unit == "cm"
