"""The wood worksheets' formulas, recomputed from wrong saved values, against Python."""

import random
from copy import deepcopy
from datetime import timedelta

import pytest
from support import levels, project_of, result_of
from support.engines import assert_recomputes, with_ironcalc, with_libreoffice
from support.harvests import ARB, CANADA, NIPF, PINE, START, US, VM0003, rows_of, with_harvests

from ifmxl import calculate, demo
from ifmxl.wood.volumes import UNITS

WINJUM = {"Wood products method": "Winjum", "Forest region": "boreal", "Country class": "developing"}
VARIANTS = {
    "US": (US, {}, {}),
    "Canada": (CANADA, {"Region": "BC", "Mill region": "BC Coast"}, {}),
    "NIPF": (NIPF, {"Mill efficiency": 0.7}, {}),
    "ARB, one row": (ARB, {"Whole-tree ratio": 1.9}, {"Baseline": [["Live"], [7e4]]}),
    "1605(b)": (VM0003, {}, {}),
    "Winjum": (VM0003, WINJUM, {}),
}


def every_unit(variant):
    methodology, settings, sheets = VARIANTS[variant]
    rng, harvests = random.Random(variant), []
    products = ("Sawnwood", "Wood-based panels") if methodology == VM0003 else ("Softwood Lumber", "OSB")
    for unit in (*UNITS, *(unit for unit in UNITS if unit.measures.endswith("wood"))):
        scenario = rng.choice(["baseline", "project", "project" if methodology == ARB else "projection"])
        harvests.append(
            {
                "Quantity": rng.randint(10, 400),
                "Year": None if scenario == "project" else rng.choice([0, 2020]) + rng.choice([0, 4, 5, 6, 20, 103]),
                "Date": START + timedelta(days=rng.choice([-1, 0, 365, 366, 2000])) if scenario == "project" else None,
                "Moisture": (0.45 if unit.measures == "green wood" else 0) if len(harvests) >= len(UNITS) else None,
                "Specific gravity": rng.choice([None, 0.52]),
                "Mill efficiency": rng.choice([None, None, 0.6]),
                "Scenario": scenario,
                "Species": rng.choice(["red maple", "balsam fir"]),
                "Log class": rng.choice(["sawlog", "pulpwood"]),
                "Unit": unit.name,
                "Mill": rng.choice([None, "Elm"]),
                "Product": rng.choice([None, None, "Paper"]),
                **rng.choice([{}, {"Tree biomass": 20_000, "Share burned": 0.1}]),
            }
        )
    shares = [
        {"Share": 0.7, "Mill": "Elm", "Product": products[0]},
        {"Share": 0.3, "Mill": "Elm", "Product": products[1]},
    ]
    shares += [{"Share": 1, "Product": "Paper"}] if methodology == VM0003 else []
    settings = settings | {"Moisture basis": "green weight"}
    return with_harvests(methodology, *harvests, settings=settings, **sheets, **{"Product shares": rows_of(*shares)})


def overtyped(sheets):
    changed = deepcopy(sheets)
    for row in changed["Harvests"][1:]:
        row[0] *= 1.5
        row[1], row[2] = row[1] and row[1] + 2, row[2] and row[2] + timedelta(days=1)
    changed["Product shares"][1][0], changed["Product shares"][2][0] = 0.2, 0.8
    changed["Project"]["Moisture basis"] = "dry weight"
    return result_of(sheets), result_of(changed)


@pytest.mark.parametrize(
    ("engine", "variants"),
    [(with_ironcalc, list(VARIANTS)[1:]), (with_libreoffice, ("US",))],
    ids=["IronCalc", "LibreOffice"],
)
def test_formulas_give_pythons_figures_also_after_overtyping(engine, variants, tmp_path):
    pairs = [overtyped(every_unit(variant)) for variant in variants]
    assert_recomputes(pairs, tmp_path, engine)


def test_typing_wood_products_in_the_workbook_drops_the_derived_landfill(tmp_path):
    sheets = every_unit("US")
    changed = deepcopy(sheets)
    changed["Monitoring"][2][3] = 40
    before, after = result_of(sheets), result_of(changed)
    assert before.figures.monitoring["landfill"][1] > after.figures.monitoring["landfill"][1] == 0
    assert_recomputes([(before, after)], tmp_path)


def test_strata_and_a_baseline_from_the_schedule(tmp_path):
    stands = [
        ["Stratum", "Year", "Live"],
        ["A", 0, 5e4],
        ["B:2", 2020, 4e4],
        ["A", 100, 9],
        ["B:2", 2120, 9],
        ["C", 0, 0],
        ["C", 100, 9],
    ]
    cut = {**PINE, "Scenario": "baseline", "Quantity": 100, "Unit": "cords"}
    by_stratum = with_harvests(
        VM0003, cut | {"Year": 2050, "Stratum": "B:2"}, cut | {"Year": 0, "Stratum": "a"}, Baseline=stands
    )
    scheduled = demo.example(US)
    harvests = project_of(with_harvests(US, cut | {"Year": 3}))["Harvests"]
    result = calculate(scheduled.with_table(harvests))
    assert "harvests-overridden" in levels(result)
    assert_recomputes([result_of(by_stratum), result], tmp_path)
