"""The schedule's worksheets, recomputed by spreadsheet engines; and the confidential split."""

import re
import zipfile

import pytest
from support import project_of, result_of
from support.engines import assert_recomputes, with_ironcalc, with_libreoffice
from support.schedules import HEADER, constraints, plan_of, random_forest, run_rows, two_stands, with_plots

import ifmxl
from ifmxl import registry
from ifmxl.engine.result import Result
from ifmxl.layout.formulas import resolve
from ifmxl.layout.xlsx import workbook_bytes
from ifmxl.project.fingerprint import fingerprint
from ifmxl.reports.confidential import public_project, split_submission
from ifmxl.reports.submission import submission_sheets
from ifmxl.worksheets.schedule import plan_sheet

CAP = constraints({"Constraint": "most area cut", "Area": 80})


def fixed(area=40, price=500, settings=None):
    return two_stands(
        settings={"Ownership": None, "Scale to inventory": "by pool", "Hardwood share": 0.2} | (settings or {}),
        Owners=[["Ownership", "Area"], ["NGO", 110 - area], ["Tribal", 40 + area]],
        Prices=[["Product", "Unit", "Price"], ["All wood", "tCO2e", price]],
        Costs=[["Roads (per ha)", "Planting", "Carrying"], [price, 300, area / 10]],
        Baseline=[["Year", "Live", "Wood products"], [0, None, None], [3, None, 50], [25, None, None]],
        Schedule=[
            ["Scenario", "Stratum", "Prescription", "Area"],
            *(["baseline", "Old", "now", area], ["baseline", "Old", "later", None], ["baseline", None, "now", None]),
            ["project", None, "later", None],
        ],
    )


def shortened(sheets, years=30):
    """Fewer years make a smaller workbook with the same formulas."""
    header, *rows = sheets["Prescriptions"]
    return sheets | {"Prescriptions": [header, *(row for row in rows if row[2] <= years)]}


@pytest.fixture
def no_readings(monkeypatch):
    """Each reading repeats the calculation, for a sheet that has no formulas."""
    monkeypatch.setattr(Result, "_credits_under", lambda *_: (None, None, None))


@pytest.fixture(scope="module")
def overtyped():
    after = fixed(65, 70, {"Discount rate": 0.07, "Hardwood share": 0.6})
    after["Monitoring"][1][1] = 24000
    return result_of(shortened(fixed(settings={"Discount rate": None}))), result_of(shortened(after))


@pytest.mark.usefixtures("no_readings")
@pytest.mark.parametrize("engine", [with_ironcalc, with_libreoffice])
def test_formulas_follow_overtyped_inputs(overtyped, engine, tmp_path):
    assert_recomputes([overtyped], tmp_path, engine)


@pytest.mark.usefixtures("no_readings")
@pytest.mark.parametrize("settings", [{}, {"Cut timing": "end of step", "Scale volumes": "yes"}])
def test_formulas_add_up_runs_on_different_grids(settings, tmp_path):
    sheets = random_forest(1) | {"Constraints": constraints({"Constraint": "most area cut", "Share": 0.3})}
    assert_recomputes([result_of(sheets | {"Project": sheets["Project"] | settings})], tmp_path)


@pytest.mark.usefixtures("no_readings")
def test_stocks_before_a_cut_follow_their_cells_whether_given_a_twins_or_estimated(tmp_path):
    def forest(growth):
        cuts = {"grow": {}, "twin": {10: 0.5, 20: 0.4}, "early": {0: 0.3, 10: 0.5}, "given": {0: 0.2, 20: 1}}
        rows = [row for name in cuts for row in run_rows("Old", name, 200, growth, cuts[name], range(0, 31, 10))]
        rows = [[*row, 160 + 20 * growth if row[1:3] == ["given", 20] else None] for row in rows]
        fixed = [["baseline", "Old", name, 25] for name in cuts]
        return two_stands(
            Strata=[["Stratum", "Area"], ["Old", 100]],
            Prescriptions=[[*HEADER, "Live before cut"], *rows],
            Schedule=[["Scenario", "Stratum", "Prescription", "Area"], *fixed],
        )

    before, after = result_of(forest(2)), result_of(forest(3))
    (sheet,) = (sheet for sheet in submission_sheets(before) if sheet.name == "Stocks by run")
    assert {"run grow", "estimate", "Live before cut"} <= {cell.value for cell in sheet.cells.values()}
    assert_recomputes([(before, after)], tmp_path)


@pytest.mark.usefixtures("no_readings")
def test_the_yearly_formulas_are_short_enough_for_excel_on_a_mac():
    (sheet,) = (s for s in resolve(submission_sheets(result_of(random_forest(1)))) if s.name == "Yearly totals")
    assert max(len(cell.formula or "") for cell in sheet.cells.values()) <= 255


@pytest.mark.usefixtures("no_readings")
@pytest.mark.parametrize("methodology", [known for known in registry.METHODOLOGY_IDS if known != "ACR-US-1.3"])
def test_every_other_methodology_takes_a_schedule(methodology, tmp_path):
    sheets = with_plots()
    kept = {key: sheets["Project"][key] for key in ("Start date", "Buffer", "Units", "Scale to inventory")}
    own = {"Methodology": methodology, "Region": "Maine", "Hardwood share": 0.3, "Discount rate": 0.05}
    sheets["Project"] = kept | own | ({"Region": "Ontario"} if "CA" in methodology else {})
    sheets["Plots"] = [[*sheets["Plots"][0], "Above-ground live"], *([*p, p[2] * 0.75] for p in sheets["Plots"][1:])]
    sheets["Monitoring"] = [row[:3] for row in sheets["Monitoring"]]
    result = result_of(shortened(sheets, max(registry.description(methodology).baseline_years, 30)))
    assert result.figures.baseline["live"][:2].tolist() == pytest.approx([26500, 2200 + 9000])
    assert_recomputes([result], tmp_path)


@pytest.mark.usefixtures("no_readings")
def test_the_public_workbook_gives_the_same_credits_and_holds_no_money(tmp_path):
    prices = [["Product", "Unit", "Price", "Logging"], ["Sawlogs", "MBF", 517.375, 151.625], ["Pulpwood", "CCF", 0, 0]]
    result = result_of(shortened(two_stands(Prices=prices, Costs=[["Roads"], [123.875]], Constraints=CAP)))
    plan = result.figures.sources["schedule"].details.plan
    secrets = ["517.375", "151.625", "123.875", str(int(plan.npv)), f"{plan.binding['shadow_price'].iloc[0]:.4f}"[:-1]]
    texts = {}
    for name, sheets in zip(("public", "confidential"), split_submission(result), strict=True):
        file = tmp_path / f"{name}.xlsx"
        file.write_bytes(workbook_bytes(sheets))
        again = ifmxl.calculate(ifmxl.load(file))
        assert again.periods["total"].tolist() == pytest.approx(result.periods["total"].tolist(), rel=1e-12)
        assert again.ex_ante["total"].tolist() == pytest.approx(result.ex_ante["total"].tolist(), rel=1e-12)
        with zipfile.ZipFile(file) as book:
            texts[name] = "".join(book.read(part).decode() for part in book.namelist())
    assert [secret for secret in secrets if secret in texts["confidential"]] == secrets
    assert [secret for secret in secrets if secret in texts["public"]] == []
    assert not re.search('name="(Prices|Costs|Cash)', texts["public"])
    assert "Confidential: Net present value" in texts["confidential"]
    assert "Confidential" not in texts["public"]


def test_the_public_project_is_the_same_whatever_the_prices():
    def public(price):
        prices = [["Product", "Unit", "Price"], ["All wood", "m3", price]]
        project = public_project(result_of(two_stands(Prices=prices)))
        return fingerprint(project), project.notes

    assert public(60) == public(75)


def test_the_buttons_sheet_stands_alone():
    sheet = plan_sheet(plan_of(project_of(two_stands(Constraints=CAP))))
    assert {"Baseline NPV", "later", 80, "Constraints!A2"} <= {cell.value for cell in sheet.cells.values()}
    assert not any(cell.formula for cell in sheet.cells.values())
