"""The ledger's functions against the interface's examples, separate arithmetic and the independent cases."""

import csv
import json
import math
from contextlib import nullcontext
from datetime import date

import pytest
from ifmxl.udfs import FunctionError
from support import CASES, result_of
from support.random_projects import random_programme

from ifmxl import udfs

US, CANADA, NIPF, ARB, VM0003 = "ACR-US-1.3", "ACR-CA-1.0", "ACR-NIPF-1.0", "ARB-2011", "VM0003-1.0"
START, END = date(2023, 10, 1), date(2024, 9, 30)


def rows(case, sheet):
    file = CASES / case / f"{sheet}.csv"
    return list(csv.reader(file.read_text("utf-8").splitlines())) if file.exists() else None


def ranges(case):
    return [rows(case, sheet) for sheet in ("Project", "Baseline", "Monitoring", "Projection")]


def expected(case):
    return json.loads((CASES / case / "expected.json").read_text("utf-8"))


def column(table, header):
    return [row[table[0].index(header)] for row in table[1:]]


@pytest.mark.parametrize(
    ("name", "values", "gives"),
    [
        ("storage_factor", ("Softwood Lumber", "landfill"), 0.405),
        ("convert_volume", (10, "MBF-Doyle"), 2220),
        ("ldw_volume", ([10, 20, 30], 100), math.pi**2 * 1400 / 800),
        ("confidence_deduction", ([0.0725, 0.2],), [0.023, 1]),
        ("uncertainty_deduction", ([0.1, 1 - 0.9, 0.135],), [0, 0, 0.035]),
        ("uncertainty_deduction", (0.135, [US, CANADA, VM0003]), [0.135, 0.035, 0.135]),
        ("vintage", (1000, START, END, [2022, 2023, 2024]), [0, 92000 / 366, 274000 / 366]),
        ("vintage", (7, END, END, 2024), 7),
        ("pooled_uncertainty", ([900, 100, None], [0.08, 0.3, None], [US, VM0003]), [0.078, 0.078]),
        ("pooled_uncertainty", ([900, 0], [0.08, None], CANADA), 0.08),
        ("total_uncertainty", (-300, 0.1, 100, 0.4, [US, VM0003]), [0.125, math.sqrt(0.17)]),
        ("total_uncertainty", (0, 0.1, 0, 0.4, CANADA), 0),
        ("leakage", ([110, 95.1, 95, 75.1, 75], 100, US), [0, 0, 0.1, 0.1, 0.4]),
        ("leakage", ([95.1, 95, 0], 100, NIPF), [0, 0.2, 0.2]),
        ("leakage", (5, 0, US), 0),
        ("slash_methane", (1100, 25), 120),
        ("long_term_average", ([100] * 21, [US, CANADA, NIPF], None, [0] + [3] * 20), [108, 103, 100]),
        ("year_t", ([0, 200], NIPF, [2020, 2040]), 10),
    ],
)
def test_figures(name, values, gives):
    assert getattr(udfs, f"ifm_{name}")(*values) == pytest.approx(gives)


@pytest.mark.parametrize(
    ("name", "values", "reason"),
    [
        ("vintage", (1, END, START, 2024), "#NUM! The period ends"),
        ("vintage", (-1, START, END, 2024), "#NUM! credits"),
        ("vintage", (1, START, END, END), "#VALUE! year"),
        ("vintages", (1, START, END, 18), "#NUM! buffer"),
        ("vintages", ([1, 2], START, END), "#VALUE! IFM_VINTAGES spills"),
        ("pooled_uncertainty", ([1, 2], [0.1], US), "#VALUE! There are 2 sizes"),
        ("pooled_uncertainty", ([1, 2], [0.1, None], US), "#VALUE! A size or an uncertainty is blank"),
        ("pooled_uncertainty", (None, None, US), "#VALUE! A size or an uncertainty is blank"),
        ("leakage", (1, 2, ARB), "#N/A ARB-2011 has no leakage"),
        ("long_term_average", ([100] * 20, US), "reach year 19"),
        ("long_term_average", ([1, 2, 3], US, [0, 20]), "a cell for each"),
        ("long_term_average", ([1, 2, 3], US, [0, 25, 20]), "must rise"),
        ("year_t", ([100] * 21, US), "#N/A The baseline never"),
    ],
)
def test_refusals(name, values, reason):
    with pytest.raises(FunctionError, match=reason):
        getattr(udfs, f"ifm_{name}")(*values)


@pytest.mark.parametrize("case", ["us-above-average", "us-below-average-5-year-steps", "canada-reversal"])
def test_average_and_year_t_of_the_cases(case):
    baseline, methodology = rows(case, "Baseline"), dict(rows(case, "Project"))["Methodology"]
    stocks = [float(a) + float(b) for a, b in zip(column(baseline, "Live"), column(baseline, "Dead"), strict=True)]
    given, wanted = (stocks, methodology, column(baseline, "Year")), expected(case)["baseline"]
    assert udfs.ifm_long_term_average(*given, column(baseline, "Wood products")) == pytest.approx(wanted["average"])
    with nullcontext() if wanted["year_t"] else pytest.raises(FunctionError, match="never"):
        assert udfs.ifm_year_t(*given) == wanted["year_t"]


@pytest.mark.parametrize(
    "case", ["us-other-readings", "canada-reversal", "nipf-shortfall", "arb-100-year-baseline", "vm0003"]
)
def test_erts_of_the_cases(case):
    periods, wanted = udfs.ifm_erts(*ranges(case), draft=True), expected(case)["periods"]
    assert [end.isoformat() for end in column(periods, "End")] == [period["end"] for period in wanted]
    assert column(periods, "Result") == pytest.approx([period["result"] for period in wanted])
    vintages = udfs.ifm_erts(*ranges(case), "vintages", True)
    assert column(vintages, "Net") == pytest.approx([v["net"] for period in wanted for v in period["vintages"]])


def test_erts_of_a_blocked_project_are_never_shown_unmarked():
    project, baseline, monitoring = udfs.functions()["IFM_ERTS"].example[:3]
    given = (project, baseline, [row[:2] for row in monitoring])
    with pytest.raises(FunctionError, match="#N/A Blocked by missing-uncertainty"):
        udfs.ifm_erts(*given)
    assert column(udfs.ifm_erts(*given, draft=True), "Status") == ["DRAFT: blocked by missing-uncertainty"]
    assert udfs.ifm_erts(*given, show="checks")[1][:2] == ["missing-uncertainty", "block"]


def test_erts_name_the_bad_cells():
    project, baseline, monitoring = udfs.functions()["IFM_ERTS"].example[:3]
    given = (project, [baseline[0][:2], [0, "lots"], [20, "#REF!"]], monitoring)
    with pytest.raises(FunctionError, match=r"#VALUE! 1 of 2 problems.*Baseline!B2"):
        udfs.ifm_erts(*given)
    assert column(udfs.ifm_erts(*given, show="checks"), "Cell") == ["Baseline!B2", "Baseline!B3"]


def test_erts_read_further_sheets():
    given, answers = udfs.functions()["IFM_ERTS"].example[:3], [["Item", "Answer"], ["wetlands", "no"]]
    for further, reason in (
        ({"sheets": "Checklist", "range_1": answers}, "Blocked by checklist-no"),
        ({"sheets": "My notes", "range_1": answers}, "not an input sheet"),
        ({"sheets": "baseline", "range_1": answers}, "given twice"),
        ({"range_1": answers}, "0 sheet names but 1 ranges"),
        ({"sheets": ["Checklist", "Plots"], "range_1": answers}, "2 sheet names but 1 ranges"),
    ):
        with pytest.raises(FunctionError, match=reason):
            udfs.ifm_erts(*given, **further)


def test_erts_forecast():
    forecast = udfs.ifm_erts(*ranges("us-above-average"), "ex ante", True)
    assert column(forecast, "Year") == list(range(1, 21))
    with pytest.raises(FunctionError, match="no forecast"):
        udfs.ifm_erts(*udfs.functions()["IFM_ERTS"].example[:3], show="ex ante")


def test_erts_of_a_programme_by_site():
    sheets = random_programme(0, "site")
    settings = [["Setting", "Value"], *map(list, sheets["Project"].items())]
    series, names = [sheets[name] for name in ("Baseline", "Monitoring", "Projection")], ["Sites", "Site events"]
    sites = udfs.ifm_erts(settings, *series, "sites", True, names, *(sheets[name] for name in names))
    assert column(sites, "Net") == result_of(sheets).sites["net"].tolist()
