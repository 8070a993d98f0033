"""Ambiguity, percentages, ranges, duplicates, and all the problems in one go."""

from datetime import date

import pytest
from support import project_of
from support.saved_files import START, refusals, sample, settings, told

from ifmxl.files.grid import CellError, Grid
from ifmxl.reading.reader import read_table


def monitoring(header, *cells):
    rows = [[date(2021 + n, 5, 4), 1, cell] for n, cell in enumerate(cells)]
    return sample(Monitoring=[["Date", "Live", header], *rows])


def dated(start, *dates):
    return sample(Project=settings(Start_date=start), Monitoring=[["Date", "Live"], *([day, 1] for day in dates)])


def culls(header, *cells):
    return sample(Trees=[["Plot", header], *([1, cell] for cell in cells)])


@pytest.mark.parametrize(
    ("start", "dates", "expected"),
    [
        ("03/04/2024", ["03/04/2024", "25/04/2025"], date(2024, 4, 3)),
        ("03/04/2024", ["03/04/2024", "04/25/2025"], date(2024, 3, 4)),
        (date(2024, 4, 3), ["03/04/2024", "05/06/2025"], date(2024, 4, 3)),
        ("03/04/2024", [date(2024, 3, 4)], date(2024, 3, 4)),
    ],
)
def test_other_dates_settle_the_order(start, dates, expected):
    project = project_of(dated(start, *dates))
    assert project.setting("start_date") == project["Monitoring"].frame["date"][0].date() == expected


def test_a_date_that_nothing_settles_or_whose_evidence_conflicts():
    assert set(refusals(dated("03/04/2024", "03/04/2024"))) == {"Project!B4", "Monitoring!A2"}
    assert list(refusals(dated("2024-01-13", "13/01/2024", "03/04/2025", "01/13/2026"))) == ["Monitoring!A3"]


def test_dates_that_a_spreadsheet_may_have_swapped():
    assert told(project_of(dated(START, START, "25/06/2022"))) == [("input-dates", "warning")]


def test_other_numbers_settle_the_mark():
    def areas(*cells, **more):
        strata = [["Stratum", "Area"], *map(list, enumerate(cells))]
        return sample(Strata=strata, **more)

    def first(sheets):
        return project_of(sheets)["Strata"].values("area")[0]

    assert first(areas("1,234", "12.5")) == first(areas("1.234", "12,5")) == first(areas("1,234", 950)) == 1234
    assert first(areas("1,234", "12,5")) == first(areas("1,234", Project=settings(Buffer="0,2"))) == 1.234
    for unsettled in (areas("1,234"), areas("1,234", 40), areas("1,234", "12.5", "12,5")):
        assert "ambiguous" in refusals(unsettled).pop("Strata!B2")
    assert list(refusals(areas("1,234,567", "12,34"))) == ["Strata!B3"]


def test_18_where_18_percent_is_meant():
    assert "type 18% or 0.18" in refusals(sample(Project=settings(Buffer=18))).pop("Project!B5")
    assert "type 6.93% or 0.0693" in refusals(monitoring("Live uncertainty", 6.93)).pop("Monitoring!C2")


@pytest.mark.parametrize(
    ("header", "cells", "expected", "warned"),
    [
        ("Live uncertainty", ["150%", 0.07], [1.5, 0.07], False),
        ("Live uncertainty", [1, 0.07], [1, 0.07], True),
        ("Live uncertainty", [1.5, 0.07], [1.5, 0.07], True),
        ("Live uncertainty (%)", [6.93, "7%"], [0.0693, 0.07], False),
        ("Live uncertainty (%)", [0.0693, 0.07], [0.0693, 0.07], True),
        ("Live uncertainty (%)", [6.93, 0.9], [0.0693, 0.009], True),
    ],
)
def test_fractions(header, cells, expected, warned):
    project = project_of(monitoring(header, *cells))
    assert project["Monitoring"].values("live_uncertainty").tolist() == expected
    assert told(project) == [("input-percent", "warning")] * warned


def test_a_column_in_points():
    trees = project_of(culls("Cull (%)", "7%", 5, 0.5, 0))["Trees"]
    assert (trees.values("cull").tolist(), trees.retyped["cull"].tolist()) == (
        [7, 5, 0.5, 0],
        [True, False, False, False],
    )
    assert project_of(culls("Cull (fraction)", 0.07))["Trees"].values("cull").tolist() == [7]
    fractions = project_of(culls("Cull", 0, 0.05, "10%"))
    assert (fractions["Trees"].values("cull").tolist(), told(fractions)) == ([0, 5, 10], [("input-percent", "warning")])
    assert project_of(culls("Cull", 0, 1))["Trees"].values("cull").tolist() == [0, 1]
    assert "5% or 0.05%" in refusals(culls("Cull", 1, 0.05)).pop("Trees!B3")
    assert list(refusals(culls("Cull", 101, -1))) == ["Trees!B2", "Trees!B3"]


def test_a_live_workbook_gives_serials_and_formats():
    sheets = project_of(sample()).tables
    grid = Grid([["Plot", "Date", "Cull"], [57.0, 42858.0, 0.05]], 4, 2, True, lambda *place: place == (5, 4))
    trees = read_table(sheets["Trees"].sheet, "Trees", grid, "US", [])
    assert (trees.frame["plot"][0], trees.frame["date"][0].date(), trees.frame["cull"][0]) == ("57", START, 5)
    assert "cull" in trees.retyped and "date" not in trees.retyped


def test_labels():
    def plots(*cells):
        return sample(Plots=[["Plot"], *([cell] for cell in cells)])

    read = project_of(plots(57.0, "0058", 247031419010661.0, 1.5, " =A1"))["Plots"].values("plot")
    assert read.tolist() == ["57", "0058", "247031419010661", "1.5", "=A1"]
    found = refusals(plots(57, "0057", date(2024, 1, 12), "2.47031E+14"))
    assert set(found) == {"Plots!A3", "Plots!A4", "Plots!A5"}
    assert "duplicate of row 2" in found["Plots!A3"]


def test_an_accounting_dash_is_0_only_where_a_blank_is():
    assert project_of(monitoring("Wood products", " -  "))["Monitoring"].values("wood_products").tolist() == [0]
    assert list(refusals(monitoring("Dead", " -  "))) == ["Monitoring!C2"]


def test_every_problem_comes_in_one_go_and_once():
    sheets = sample(
        Project=settings(["Baseline average", "mean"], Buffer="high"),
        Baseline=[["Year", "Live"], [0, "#REF!"], [5, None], [5, -1], [7.5, "5%"], [20, CellError("")]],
        Monitoring=[["Date", "Live"], [date(2021, 5, 5), 1], [date(2021, 5, 5), "n/a"], [None, 1]],
        Trees=None,
    )
    expected = {
        "Project!B5": "'high' is not a number",
        "Project!B7": "21-year mean",
        "Baseline!B2": "#REF!",
        "Baseline!B3": "Live is blank",
        "Baseline!A4": "Year 5 is a duplicate of row 3",
        "Baseline!B4": "negative",
        "Baseline!A5": "whole number",
        "Baseline!B5": "percentage",
        "Baseline!B6": "no saved value",
        "Monitoring!A2": "not the start date",
        "Monitoring!A3": "Date 2021-05-05 is a duplicate",
        "Monitoring!B3": "'n/a' is not a number",
        "Monitoring!A4": "Date is blank",
    }
    found = refusals(sheets)
    assert set(found) == set(expected)
    assert [place for place, words in expected.items() if words not in found[place]] == []


def test_an_inventory_alone_needs_no_baseline():
    alone = sample(Project=settings(Buffer=None, Start_date=None), Baseline=None, Monitoring=None)
    assert len(project_of(alone)["Trees"]) == 2
    assert list(refusals({**alone, "Strata": [["Stratum", "Area"], ["A", "big"]]})) == ["Strata!B2"]


def test_a_newer_format_is_refused_before_all_else():
    found = refusals(sample(Project=settings(["Format version", 2], Methodology="ACR-US-2.0", Buffer=18)))
    assert list(found) == ["Project!B7"] and "Upgrade" in found["Project!B7"]


def test_no_methodology():
    assert "'ACR-US-1.3'" in refusals(sample(Project=settings(Methodology="ACR-US-1.2"))).pop("Project!B3")
    assert "VM0003-1.0" in refusals(sample(Project=settings(Methodology=None))).pop("Project")


def test_a_huge_sheet_gives_a_short_list():
    found = refusals(culls("DBH", *["x"] * 5000))
    assert len(found) == 1 and "5,000 such cells: B2, B3" in found["Trees!B2"]
