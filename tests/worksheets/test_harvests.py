"""The wood worksheets' formulas, recomputed from wrong saved values, against Python."""

from copy import deepcopy

from support import levels, result_of
from support.engines import assert_recomputes
from support.harvests import PINE, US, VM0003, every_unit, overtyped, rows_of, ticket, with_harvests
from support.schedules import two_stands


def test_formulas_give_pythons_figures_also_after_overtyping(tmp_path):
    """ACR US is recomputed in LibreOffice, with the inventory's worksheets, so that it starts only once."""
    pairs = [overtyped(every_unit(variant)) for variant in ("Canada", "ARB, one row")]
    others = [result_of(every_unit(variant)) for variant in ("NIPF", "1605(b)", "Winjum")]
    assert_recomputes([*pairs, *others], tmp_path)


def test_typing_wood_products_in_the_workbook_drops_the_derived_landfill(tmp_path):
    sheets = with_harvests(US, ticket(100, "cords"))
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
    result = result_of(two_stands(Harvests=rows_of(cut | {"Year": 3})))
    assert "harvests-overridden" in levels(result)
    assert_recomputes([result_of(by_stratum), result], tmp_path)
