"""What changed between two submissions. In `simple`, a year earns its growth plus 100, less leakage."""

import json
import zipfile

import pytest
from support import project_of, run
from support.audits import Tampered, submitted, with_cruise
from support.engines import differences, spoiled, with_ironcalc
from support.simple import simple, with_column, year_end

from ifmxl.layout.xlsx import workbook_bytes
from ifmxl.reports.audit.input_changes import input_changes
from ifmxl.reports.audit.run import audit
from ifmxl.reports.audit.sheets import audit_sheets

TREES = [(1, 2.8e6), (1, 1000), (1, 2000), (2, 2.8e6)]


def compared(folder, earlier, later):
    return audit(submitted(folder / "later.xlsx", later), against=submitted(folder / "earlier.xlsx", earlier))


def parts(found):
    return {share.label: share.change.total for share in found.comparison.shares}


def findings(found):
    return {check.id: check.message for check in found.checks}


def changes(earlier, later, *keys):
    found = input_changes(project_of(earlier), project_of(later))
    return found[list(keys)].astype(object).where(found[list(keys)].notna(), None).to_numpy().tolist()


@pytest.fixture(scope="module")
def revised(tmp_path_factory):
    """Leakage rises to 10%, the baseline falls by 50 a year, and a third year adds 300."""
    later = simple(stocks=(10_200, 10_400, 10_700), Leakage=0.1, Buffer=0.25)
    later["Baseline"][2][1] = 9000
    folder = tmp_path_factory.mktemp("revised")
    return folder, compared(folder, simple(), later)


def test_the_parts_are_taken_in_order_and_sum_to_the_change(revised):
    printed = run("audit", revised[0] / "later.xlsx", "--against", revised[0] / "earlier.xlsx", "--json")
    found = json.loads(printed.stdout)
    steps = [(part["sheet"], part["setting"]) for part in found["changes"]]
    assert steps == [("Project", "Buffer"), ("Project", "Leakage"), ("Baseline", None), ("Monitoring", None)]
    assert [part["total"] for part in found["changes"]] == pytest.approx([0, -60, -100 * 0.9, 350 * 0.9])
    assert found["changes"][0]["net"] == pytest.approx(-30)
    assert sum(part["total"] for part in found["changes"]) == pytest.approx(found["total"] - 600, abs=1e-9)
    assert printed.exit_code == 0
    assert {"sheet": "Baseline", "row": "Year 20", "earlier": 8000, "now": 9000}.items() <= found["inputs"][2].items()


def test_the_workbook_has_a_waterfall_whose_formulas_hold(revised, tmp_path):
    folder, found = revised
    printed = run("audit", folder / "later.xlsx", "--against", folder / "earlier.xlsx", "-o", tmp_path / "audit.xlsx")
    assert "Project: Leakage" in printed.stdout
    with zipfile.ZipFile(tmp_path / "audit.xlsx") as book:
        assert "<a:noFill/>" in book.read("xl/charts/chart1.xml").decode()
    sheets = audit_sheets(found)
    (file := tmp_path / "spoiled.xlsx").write_bytes(workbook_bytes(spoiled(sheets)))
    assert not differences(sheets, with_ironcalc([file])[0])


def test_the_report_is_never_written_over_a_submission(revised, tmp_path):
    other = submitted(tmp_path / "other.xlsx", simple())
    for target in (revised[0] / "later.xlsx", other):
        before = target.read_bytes()
        assert run("audit", revised[0] / "later.xlsx", "-o", target).exit_code == 2
        assert target.read_bytes() == before


def test_sorting_changes_nothing():
    assert changes(with_cruise(TREES), with_cruise(TREES[::-1]), "sheet") == []


def test_trees_without_numbers_are_matched_within_their_plot():
    later = with_cruise([(2, 2.8e6), (1, 2000), (2, 7), (1, 1500), (1, 2.8e6)])
    assert changes(with_cruise(TREES), later, "row", "kind", "earlier", "now", "earlier_cell", "cell") == [
        ["Plot 1", "changed", 1000, 1500, "D3", "D5"],
        ["Plot 2", "added", None, None, None, "A4"],
    ]


def test_numbered_trees_are_matched_by_number_and_other_units_are_no_change():
    earlier = with_column(with_cruise(TREES), "Trees", "Tree", 1, 2, 3, 1)
    later = with_column(with_cruise([TREES[0], TREES[2], TREES[3]]), "Trees", "Tree", "01", 2, 1)
    later["Strata"] = [["Stratum", "Area (acres)"], ["a", 2 / 0.40468564224]]
    assert changes(earlier, later, "row", "kind", "now") == [
        ["Plot 1, Tree 2", "changed", 2000],
        ["Plot 1, Tree 3", "removed", None],
    ]


def test_a_corrected_tree_falls_to_trees_and_a_new_plot_goes_with_its_trees(tmp_path):
    corrected = compared(
        tmp_path, with_cruise(TREES, Roots="none"), with_cruise([(1, 2.81e6), *TREES[1:]], Roots="none")
    )
    assert parts(corrected) == pytest.approx({"Trees": 10 * 0.5 * 3.664})
    assert list(parts(compared(tmp_path, with_cruise(TREES), with_cruise([*TREES, (3, 2.9e6)])))) == ["Plots + Trees"]


def test_changes_that_cannot_be_calculated_apart_make_one_step(tmp_path):
    later = simple(Start_date=year_end(0))
    later["Monitoring"][1][0] = year_end(0)
    assert list(parts(compared(tmp_path, simple(), later))) == ["Project + Monitoring: Start date"]


def test_another_methodology_is_one_step(tmp_path):
    found = compared(tmp_path, simple(), simple("ACR-US-1.3", stocks=(10_200, 10_450)))
    assert list(parts(found).values()) == pytest.approx([found.credits.total - 600])


def test_a_change_to_an_issued_period_is_flagged_and_a_new_period_is_not(tmp_path):
    def issued(*stocks):
        return with_column(simple(stocks=stocks), "Monitoring", "Issued", None, 300)

    assert not findings(compared(tmp_path, simple(stocks=(10_200,)), issued(10_200, 10_400)))
    found = findings(compared(tmp_path, issued(10_200, 10_400), issued(10_250, 10_400)))
    assert (
        "2021-01-01 to 2021-12-31 was already issued, and has changed: total 300.0 to 350.0"
        in found["audit-issued-changed"]
    )
    assert "1 on Monitoring" in found["audit-issued-inputs"]
    assert "2022-01-01 to 2022-12-31" in found["audit-period-changed"]
    assert "audit-issued-inputs" in findings(compared(tmp_path, issued(10_200), simple(stocks=(10_200,))))


def test_what_a_correction_in_ifmxl_changed_is_a_part_of_its_own(tmp_path):
    book = Tampered(simple(stocks=(10_200,)))
    book.change("Summary", lambda cell: "which no registry" in str(cell.value), value="ifmxl 0.0.9, which")
    while any(cell.value == 300 for cell in book.sheets["Summary"].cells.values()):
        book.change("Summary", lambda cell: cell.value == 300, value=420.0)
    found = audit(submitted(tmp_path / "later.xlsx", simple()), against=book.save(tmp_path / "earlier.xlsx"))
    assert parts(found) == pytest.approx({"Version of ifmxl": -120, "Monitoring": 300})
    assert found.comparison.periods[["total_earlier", "total", "changed"]].iloc[0].tolist() == [420, 300, True]
