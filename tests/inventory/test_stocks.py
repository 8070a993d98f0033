"""From the inventory to credits, the command line and the workbook."""

import copy
import json
import subprocess
import sys

import numpy as np
import pytest
from pytest import approx
from support import levels, project_of, result_of, run
from support.cruises import cruise, ready_made, rows, surveyed, tree, write_folder
from support.engines import assert_recomputes, with_libreoffice
from support.harvests import every_unit, overtyped

from ifmxl import InputError, udfs
from ifmxl.inventory.survey import survey
from ifmxl.worksheets.inventory_lists import list_sheets

DATES = ("2024-01-01", "2026-12-31")


def with_credits(sheets, dead=True):
    methodology = sheets["Project"]["Methodology"]
    years = 100 if methodology in ("ARB-2011", "VM0003-1.0") else 20
    headers = ["Year", "Live", "Dead"][: 2 + dead]
    sheets = sheets | {
        "Project": sheets["Project"] | {"Buffer": 0.2},
        "Baseline": [headers, [0, None, None][: len(headers)], [years, 100, 10][: len(headers)]],
        "Monitoring": [["Date"], *([day] for day in DATES)],
    }
    if years == 20:
        sheets["Projection"] = [headers, sheets["Baseline"][1], [20, 90_000, 900][: len(headers)]]
    return sheets


def forest(methodology, **settings):
    """Two strata measured twice, with snags, and with down wood where the methodology has it."""
    random = np.random.default_rng(4)
    plots = [{"Plot": n, "Stratum": "AB"[n % 2], "Date": day, "Plot area": 0.05} for day in DATES for n in range(7)]
    trees = [
        tree(
            plot=plot["Plot"],
            date=plot["Date"],
            species=("Douglas-fir", "red alder")[n % 2],
            dbh=round(random.uniform(20, 40) + 4 * (plot["Date"] > DATES[0]), 1),
            decay_class=(plot["Plot"] % 5 + 1) * (n == 0),
        )
        for plot in plots
        for n in range(8 * (plot["Plot"] != 3))
    ]
    pieces = [{"Plot": 1, "Date": day, "Species": 202, "Diameter": 25, "Density class": "rotten"} for day in DATES]
    sheets = {"Strata": [["Stratum", "Area (acres)"], ["A", 120], ["B", 80]], "Plots": rows(plots)}
    if methodology != "ARB-2011":
        sheets["Down_wood"] = rows(pieces)
    return with_credits(cruise(trees, methodology, {"Biomass method": None, "Region": "WOR"} | settings, **sheets))


def plotted(dead=True, **settings):
    stocks = [(DATES[0], 100, 4), (DATES[0], 120, 2), (DATES[1], 130, 3), (DATES[1], 140, 5)]
    plots = [
        {"Plot": n % 2, "Date": d, "Live": live} | ({"Dead": x} if dead else {})
        for n, (d, live, x) in enumerate(stocks)
    ]
    return ready_made(plots, settings=settings)


def test_blanks_are_filled_from_the_inventory_of_their_date():
    figures = result_of(with_credits(plotted())).figures
    monitoring = figures.monitoring
    assert list(monitoring["live"]) == [220, 270] and list(monitoring["dead"]) == [6, 8]
    assert list(monitoring["live_uncertainty"]) == approx([1.645 * 10 / 110, 1.645 * 5 / 135])
    assert list(monitoring["dead_uncertainty"]) == approx([1.645 / 3, 1.645 / 4])
    assert list(monitoring["sampling_error"]) == approx([1.645 * 9 / 113, 1.645 * 6 / 139])
    for frame in (figures.baseline, figures.projection):
        assert (frame["live"][0], frame["dead"][0]) == (220, 6)
    assert set(figures.origins["Monitoring"]["live"]) == {"inventory"}


def test_a_typed_stock_wins_and_the_difference_is_told():
    sheets = with_credits(plotted()) | {"Monitoring": [["Date", "Live"], [DATES[0], 220], [DATES[1], 300]]}
    result = result_of(sheets)
    assert result.figures.monitoring["live"][1] == 300
    assert ["B3" in check.message for check in result.checks if check.id == "inventory-overtyped"] == [True]


@pytest.mark.parametrize("sheets", [plotted(dead=False), plotted(**{"Dead pools": "none"})])
def test_no_dead_is_offered_unless_measured_and_counted(sheets):
    result = result_of(with_credits(sheets, dead=False))
    assert "dead" not in result.figures.sources["inventory"].offers["Monitoring"]
    assert not {"same-pools", "missing-uncertainty"} & levels(result).keys()


def test_dead_wood_in_the_cruise_but_not_the_baseline():
    found = levels(result_of(with_credits(plotted(), dead=False)))
    assert (found["same-pools"], found["inventory-dead-only"]) == ("block", "warning")


def test_an_inventory_that_matches_no_date():
    sheets = with_credits(plotted()) | {
        "Monitoring": [["Date", "Live", "Dead"], [DATES[0], None, None], ["2027-12-31", 280, 8]]
    }
    assert levels(result_of(sheets))["inventory-unused"] == "warning"
    sheets["Monitoring"][2][1] = None
    with pytest.raises(InputError, match=r"Monitoring!B3.*2026-12-31"):
        result_of(sheets)


@pytest.mark.parametrize(
    ("methodology", "names"),
    [("ACR-CA-1.0", {"Roots", "Confidence interval"}), ("ARB-2011", {"Roots", "Snag losses"})],
)
def test_each_reading_shows_the_credits_that_its_setting_would_give(methodology, names):
    result = result_of(forest(methodology))
    readings = result.readings[result.readings["reading"].isin(["Roots", "Confidence interval", "Snag losses"])]
    assert set(readings["reading"]) == names
    for reading in readings.itertuples():
        other = result_of(forest(methodology, **{reading.reading: reading.other}))
        assert reading.total == approx(other.periods["total"].sum())
        assert not other.figures.monitoring.equals(result.figures.monitoring)


def test_worksheets_recompute(tmp_path):
    typed, retyped = with_credits(plotted()), with_credits(plotted())
    retyped["Plots"][3][2] = 180
    lone = with_credits(plotted(dead=False), dead=False)
    lone["Plots"].pop()
    nipf = forest("ACR-NIPF-1.0") | {"Resample": [["Plot", "Live"], [1, 150], [2, 170]]}
    others = (forest("ACR-CA-1.0"), nipf, forest("ARB-2011"), forest("VM0003-1.0", BEF=1.4), lone)
    assert_recomputes([(result_of(typed), result_of(retyped)), *map(result_of, others)], tmp_path)


def test_inventory_and_wood_worksheets_recompute_in_libreoffice(tmp_path):
    """It is slow, and these two hold every kind of formula."""
    before = forest("ACR-US-1.3", Units="US", **{"Biomass method": "Jenkins"})
    after = copy.deepcopy(before)
    after["Strata"][1][1], after["Project"]["Confidence interval"] = 150, "Student's t"
    assert_recomputes([(result_of(before), result_of(after)), overtyped(every_unit("US"))], tmp_path, with_libreoffice)


def test_the_command_needs_no_credit_sheets(tmp_path):
    folder = write_folder(plotted(**{"Start date": None}), tmp_path)
    printed = run("inventory", folder, "--json", "--precision", "5%")
    first, second = json.loads(printed.stdout)["inventories"]
    assert (printed.exit_code, first["date"], first["plots"], second["combined"]["total"]) == (0, DATES[0], 2, 278)
    assert (first["live"]["total"], first["dead"]["uncertainty"]) == approx((220, 1.645 / 3))
    assert first["plots_needed"] == first["strata"][0]["plots_needed"] == 14  # (1.645 x 12.73 / 5.65)^2 = 13.7
    assert "14.95%" in run("inventory", folder).stdout


def test_areas_come_back_as_typed(tmp_path):
    sheets = plotted(Units="US") | {"Strata": [["Stratum", "Area"], ["A", 120]]}
    first = json.loads(run("inventory", write_folder(sheets, tmp_path), "--json").stdout)["inventories"][0]
    assert first["area"] == first["strata"][0]["area"] == 120


def test_the_trees_listed_are_rounded_and_add_up_to_their_plots(monkeypatch):
    monkeypatch.setattr("ifmxl.worksheets.plot_formulas.MOST_PLOTS", 0)  # no formula then reads them
    project = project_of(forest("ACR-US-1.3"))
    found = survey(project)
    adds = list_sheets(project, found)[1].bulk[0].columns[-1]
    assert (adds == adds.round(4)).all()
    assert adds.sum() == approx((found.plots["live"] + found.plots["standing"]).sum(), abs=0.01)


def test_exit_codes(tmp_path):
    one_plot = run("inventory", write_folder(ready_made([{"Plot": 1, "Live": 5}]), tmp_path), "--json")
    assert one_plot.exit_code == 1
    assert json.loads(one_plot.stdout)["inventories"][0]["live"]["uncertainty"] is None
    assert "n/a" in run("inventory", tmp_path).stdout
    assert run("inventory", tmp_path, "--precision", "10").exit_code == 2
    assert run("inventory", write_folder(cruise([tree(species="nonesuch")]), tmp_path)).exit_code == 2


def test_the_usual_path_loads_no_scipy(tmp_path):
    code = "import sys, ifmxl.cli; ifmxl.cli.main(standalone_mode=False); assert 'scipy' not in sys.modules"
    folder = write_folder(forest("ACR-US-1.3"), tmp_path)
    subprocess.run([sys.executable, "-c", code, "inventory", folder, "--json"], check=True, capture_output=True)


@pytest.mark.parametrize("methodology", ["ACR-US-1.3", "ARB-2011", "VM0003-1.0"])
@pytest.mark.parametrize("method", ["CRM", "ARB West", "Jenkins", "Canada"])
def test_tree_functions_agree_with_the_sheets(method, methodology):
    trees = [tree(cull=5), tree(cull=5, decay_class=3), tree(cull=5, decay_class=2, broken_height=10)]
    found = surveyed(cruise(trees, methodology, {"Biomass method": method, "Region": "WOR"}))
    same = {"height": 25, "region": "WOR", "cull": 0.05, "methodology": methodology}
    snags = udfs.ifm_snag_co2e(202, 30, "Metric", method, [3, 2], broken_height=[None, 10], **same)
    assert udfs.ifm_tree_co2e(202, 30, "Metric", method, **same) == approx(found.plots["above_ground_live"][0])
    assert sum(snags) == approx(found.plots["dead"][0])


@pytest.mark.parametrize(
    ("function", "arguments", "said"),
    [
        ("ifm_tree_co2e", ("Duglas-fir", 12, "US", "Jenkins"), "#N/A.*Douglas-fir"),
        ("ifm_tree_co2e", (202, 12, "US", "CRM", 80), "#VALUE!.*region"),
        ("ifm_tree_co2e", (202, 12, "US", "CRM", 80, "Oregon"), "#N/A.*Eastern Oregon"),
        ("ifm_tree_co2e", (202, 3000, "Metric", "Jenkins"), "#NUM!"),
        ("ifm_tree_co2e", (202, 30, "Metric", "Canada", None, None, 0, None, None, "total"), "whole plots"),
        ("ifm_sampling_error", ([1, 2, 3], ["A", "A", "B"], ["A", "B"], [1, 1]), "#NUM!.*'B'"),
        ("ifm_sampling_error", ([1, 2], ["A", "C"], ["A"], [1]), "#N/A.*'C'"),
        ("ifm_resample_test", ([1, 2, 3], [1, 2], True), "same plots"),
    ],
)
def test_functions_refuse_bad_input(function, arguments, said):
    with pytest.raises(ValueError, match=said):
        getattr(udfs, function)(*arguments)


def test_sampling_and_transect_functions():
    error = udfs.ifm_sampling_error([10, 30, 100, 120], ["01", 1, "b", "B"], [1, "B"], [3, 1])
    assert error == approx(1.645 * (30**2 + 10**2) ** 0.5 / 170)
    assert udfs.ifm_ldw_volume([10, 20, 30, 9.9], 100) == approx(17.2718, abs=1e-4)
    assert udfs.ifm_ldw_volume([None], 100) == 0
