"""The worksheets' formulas, recomputed from wrong saved values, against Python."""

from copy import deepcopy
from datetime import timedelta

import pytest
from support import result_of
from support.engines import assert_recomputes, differences, spoiled, with_ironcalc, with_libreoffice
from support.random_projects import ACR, READINGS, random_programme, random_project
from support.simple import simple, with_column

from ifmxl.reports.submission import submission_sheets
from ifmxl.worksheets.figures import MOST_GROUPS

ENGINES = pytest.mark.parametrize(
    ("engine", "seeds"), [(with_ironcalc, range(4)), (with_libreoffice, [9])], ids=["IronCalc", "LibreOffice"]
)


def with_year_t_moved(sheets):
    """(before, after), which differ in one baseline stock."""
    before = result_of(sheets)
    for row in (2, 3, 4):
        for scale in (0.3, 3):
            changed = deepcopy(sheets)
            changed["Baseline"][row][1] *= scale
            after = result_of(changed)
            if after.ledger.baseline["year_t"] != before.ledger.baseline["year_t"]:
                return before, after
    raise AssertionError("no change moved year T")


@ENGINES
def test_formulas_give_pythons_figures_also_after_year_t_moves(engine, seeds, tmp_path):
    pairs = [with_year_t_moved(random_project(methodology, seed)) for methodology in ACR for seed in seeds]
    assert_recomputes([*(before for before, _ in pairs), *pairs], tmp_path, engine)


@pytest.mark.parametrize("methodology", ACR)
def test_formulas_follow_changed_settings_dates_and_blanks(methodology, tmp_path):
    sheets = random_project(methodology, 1)
    sheets["Project"] = {key: value for key, value in sheets["Project"].items() if key not in READINGS[methodology]}
    changed = deepcopy(sheets)
    changed["Project"] |= READINGS[methodology] | {"Buffer": 0.3, "Methane GWP": 34}
    end = changed["Monitoring"][2][0]
    changed["Monitoring"][2] = [
        end + timedelta(days=3 if end.day < 20 else -3),
        1000.0,
        10.0,
        500.0,
        40.0,
        90.0,
        0.19,
        0.5,
        0.05,
    ]
    before, after = result_of(sheets), result_of(changed)
    assert before.periods["result"].sum() != after.periods["result"].sum()
    assert_recomputes([(before, after)], tmp_path)


def test_formulas_follow_the_leakage_measure_and_a_baseline_without_wood_products(tmp_path):
    sheets = simple(baseline_wood=1_000, project_wood=990, Leakage_measure="stored")
    sheets = with_column(
        with_column(sheets, "Baseline", "Harvested", None, 4_000), "Projection", "Harvested", None, 3_500
    )
    produced, no_wood, no_cut = deepcopy(sheets), deepcopy(sheets), deepcopy(sheets)
    produced["Project"]["Leakage measure"] = "produced"
    no_wood["Baseline"][2][2:] = None, None
    no_cut["Baseline"][2][1:] = 11_000, None, None
    before, *others = map(result_of, (sheets, produced, no_wood, no_cut))
    assert [each.ledger.steps.leakage for each in (before, *others)] == [0, 0.1, 0.4, 0]
    assert_recomputes([(before, after) for after in others], tmp_path)


@pytest.mark.parametrize("methodology", ACR)
def test_before_any_period_and_without_optional_inputs(methodology, tmp_path):
    sheets = random_project(methodology, 2)
    unmonitored = {**sheets, "Monitoring": sheets["Monitoring"][:2]}
    bare = {name: rows if name == "Project" else [row[:2] for row in rows] for name, rows in sheets.items()}
    if methodology != "ACR-NIPF-1.0":
        del bare["Projection"]
    assert_recomputes([result_of(unmonitored), result_of(bare)], tmp_path)


@ENGINES
def test_programmes(engine, seeds, tmp_path):
    levels = ("programme", "cohort", "stratum", "site")
    assert_recomputes([result_of(random_programme(seed, levels[seed % 4])) for seed in seeds], tmp_path, engine)


def test_programme_follows_a_changed_site(tmp_path):
    sheets = random_programme(3, "cohort")
    changed = deepcopy(sheets)
    changed["Sites"][2][2] += 300
    changed["Sites"][3][6] = 0.4
    changed["Site events"][1][2] += timedelta(days=20)
    assert_recomputes([(result_of(sheets), result_of(changed))], tmp_path)


def test_programme_with_too_many_baselines_for_a_block_each(tmp_path):
    result = result_of(random_programme(0, "site", sites=MOST_GROUPS + 1))
    assert "ERT baseline" not in [sheet.name for sheet in submission_sheets(result)]
    assert_recomputes([result], tmp_path)


def test_programme_with_too_many_rows_for_formulas(tmp_path, monkeypatch):
    monkeypatch.setattr("ifmxl.methodologies.acr_nipf_1_0.worksheets.tables.MOST_SITE_PERIODS", 5)
    result = result_of(random_programme(1, "cohort"))
    assert next(sheet for sheet in submission_sheets(result) if sheet.name == "Statement").bulk
    assert_recomputes([result], tmp_path)


def test_an_engine_that_only_reads_saved_values_fails():
    sheets = submission_sheets(result_of(random_project(ACR[0], 0)))
    saved = {sheet.name: sheet.cells for sheet in spoiled(sheets)}
    assert len(differences(sheets, lambda sheet, row, column: saved[sheet][row, column].value)) > 1000
