"""Each LAMBDA in IronCalc against the Python function, errors included."""

import random
import re
import zipfile
from dataclasses import replace
from datetime import date, timedelta

import ironcalc
import pytest
from ifmxl.udfs.lambdas import names as lambdas
from pyopenvba.apps.excel import ExcelApplication
from support.engines import WRONG, spoiled

from ifmxl import registry, udfs
from ifmxl.core.names import a1, near_matches
from ifmxl.layout.model import Cell, Layout
from ifmxl.layout.xlsx import serial, workbook_bytes
from ifmxl.wood.products import POOLS, PRODUCTS
from ifmxl.wood.volumes import VOLUME_UNITS

FUNCTIONS = {function.lambda_name: function for function in udfs.functions().values()}
FACTORS = lambdas.sheets()[1]
METHODOLOGIES = [*registry.METHODOLOGY_IDS, None]
PRODUCT_NAMES = [name for first, others in PRODUCTS.items() for name in (first, *others)]
UNIT_NAMES = [name for unit in VOLUME_UNITS for name in (unit.name, *unit.aliases)]
BAD = [None, " ", "nonsense", "*", True, -1, 15, 0, 2024.5, "#DIV/0!", "0.07", "12%"]


def retyped(rng, name):
    return name and rng.choice([name, name.upper(), f" {name.lower()} ", name.replace(" ", "-").replace("-", " - ")])


def period(rng):
    start = date(1998, 1, 1) + timedelta(rng.randrange(12000))
    return rng.uniform(0, 1e6), start, start + timedelta(rng.choice([0, 364, 365, rng.randrange(2000)]))


def pieces(rng):
    return [rng.choice([None, 10, 9.99, rng.uniform(1, 90)]) for _ in range(5)], rng.uniform(10, 200)


def inputs(name, rng):
    """Seeded random arguments, with every name and each threshold among them."""
    pick, many = (lambda names: retyped(rng, rng.choice(names))), range(40)
    match name:
        case "IFM.STORAGE_FACTOR":
            return [
                (retyped(rng, p), pick([*POOLS, "landfills", None]), pick(METHODOLOGIES)) for p in PRODUCT_NAMES * 4
            ]
        case "IFM.CONVERT_VOLUME":
            units = [*UNIT_NAMES, "m³", "cubic mètres", "MBF"]
            return [(rng.uniform(0, 1e4), retyped(rng, unit), pick([*UNIT_NAMES, None])) for unit in units]
        case "IFM.LDW_VOLUME":
            return [pieces(rng) for _ in many]
        case "IFM.LDW_CO2E":
            classes, woods = ["sound", "intermediate", "rotten", None], ["softwood", "hardwood", None]
            return [
                (*pieces(rng), rng.uniform(0.3, 0.8), pick(classes), pick(woods), pick(METHODOLOGIES)) for _ in many
            ]
        case "IFM.CONFIDENCE_DEDUCTION":
            halves = [n / 2000 for n in range(95, 405)]
            return [(error,) for error in (*(rng.uniform(0, 0.3) for _ in many), *halves, 0.05049, 0.19949, 1, 1.01)]
        case "IFM.UNCERTAINTY_DEDUCTION":
            edges = [0.1, 1 - 0.9, 0.1 + 1e-15, 0.1 + 1e-9, 0.2, 1, 1.01]
            return [(rng.uniform(0, 0.3), pick(METHODOLOGIES)) for _ in many] + [
                (edge, known) for edge in edges for known in METHODOLOGIES
            ]
        case "IFM.VINTAGE":
            backwards = (5, date(2024, 1, 2), date(2024, 1, 1), 2024)
            return [*((*p, p[1].year + rng.randrange(-1, 4)) for p in (period(rng) for _ in many)), backwards]
        case "IFM.VINTAGES":
            return [(*period(rng), rng.choice([None, rng.random()])) for _ in many]


def calculated(file):
    model = ironcalc.load_from_xlsx(str(file), "en", "UTC", "en")
    model.evaluate()
    return lambda row, column: model.get_cell_value(0, row + 1, column + 1)


def assert_like_python(name, calls, folder):
    """Each call has its arguments in cells: a list goes across, and a tuple down."""
    sheet, function, wanted = Layout("Calls"), FUNCTIONS[name], []
    for number, call in enumerate(calls):
        top, left, ranges, values = 10 * number, 10, [], []
        for value in call:
            rows = [[v] for v in value] if isinstance(value, tuple) else [value if isinstance(value, list) else [value]]
            for down, row in enumerate(rows):
                for across, each in enumerate(row):
                    formula = {"#DIV/0!": "=1/0", "True": "=1=1"}.get(str(each))
                    sheet.cells[top + down, left + across] = Cell(WRONG if formula else each, formula=formula)
            corners = dict.fromkeys((a1(top, left), a1(top + len(rows) - 1, left + len(rows[0]) - 1)))
            ranges.append(":".join(corners))
            values.append(rows)
            left += len(rows[0])
        sheet.cells[top, 0] = Cell(WRONG, formula=f"={name}({','.join(ranges)})", spill=(1, 1))
        wanted.append(function.evaluate(dict(zip(function.signature.parameters, values, strict=False)))[0])
    (folder / "calls.xlsx").write_bytes(workbook_bytes([sheet, FACTORS]))
    value_at, wrong = calculated(folder / "calls.xlsx"), []
    for number, (call, rows) in enumerate(zip(calls, wanted, strict=True)):
        for down, row in enumerate([*rows, [None]]):
            for across, cell in enumerate([*row, None]):
                found, due = value_at(10 * number + down, across), getattr(cell, "error", cell)
                if found != (pytest.approx(due, rel=1e-12, abs=1e-13) if isinstance(due, float) else due):
                    wrong.append(f"{call} gives {found!r}, not {due!r}")
    assert not wrong, "\n".join(wrong[:10])


@pytest.mark.parametrize("name", lambdas.FAMILIES)
def test_random_inputs_and_thresholds(name, tmp_path):
    assert_like_python(name, inputs(name, random.Random(name)), tmp_path)


def good_call(name):
    calls = inputs(name, random.Random(name))
    return next(
        call for call in calls if None not in call and not {"ARB", "VM0"} & {str(c).strip().upper()[:3] for c in call}
    )


@pytest.mark.parametrize("name", lambdas.FAMILIES)
def test_bad_and_omitted_arguments(name, tmp_path):
    good = good_call(name)
    calls = [(*good[:place], bad, *good[place + 1 :]) for place in range(len(good)) for bad in BAD]
    required = sum(p.default is p.empty for p in FUNCTIONS[name].signature.parameters.values())
    assert_like_python(name, calls + [good[:count] for count in range(required, len(good))], tmp_path)


@pytest.mark.parametrize("name", lambdas.FAMILIES)
def test_ranges_spill_with_errors_in_place(name, tmp_path):
    good = good_call(name)
    single = [place for place, value in enumerate(good) if not isinstance(value, list)]
    calls = [(*good[:p], (good[p], "nonsense", good[p]), *good[p + 1 :]) for p in single]
    calls += [(*call[:-1], [good[-1]] * 2) for call in calls[:-1]]
    assert_like_python(name, calls, tmp_path)


def test_the_examples_sheet_shows_each_and_recomputes(tmp_path):
    examples, factors = lambdas.sheets()
    anchors = {at: cell for at, cell in examples.cells.items() if cell.formula}
    assert {cell.formula[1:].partition("(")[0] for cell in anchors.values()} == set(lambdas.FAMILIES)
    results = [
        (row + down, column + across)
        for (row, column), cell in anchors.items()
        for down in range(cell.spill[0])
        for across in range(cell.spill[1])
    ]
    cells = {at: replace(cell, value=WRONG) if at in results else cell for at, cell in examples.cells.items()}
    (tmp_path / "examples.xlsx").write_bytes(workbook_bytes(spoiled([replace(examples, cells=cells), factors])))
    value_at = calculated(tmp_path / "examples.xlsx")
    assert [value_at(*at) for at in results] == pytest.approx([serial(examples.cells[at].value) for at in results])


def test_a_second_engine_agrees_with_the_examples(tmp_path):
    examples, factors = lambdas.sheets()
    (tmp_path / "examples.xlsx").write_bytes(workbook_bytes([examples, factors]))
    excel = ExcelApplication.open(tmp_path / "examples.xlsx", with_vba=False)
    for (row, column), cell in examples.cells.items():
        if cell.formula:
            excel.evaluate(f'Range("{a1(row, 10)}")').vba_set("Formula2", cell.formula)
            down, across = (size - 1 for size in cell.spill)
            last = excel.sheet(1).value(a1(row + down, 10 + across))
            assert last == pytest.approx(examples.cells[row + down, column + across].value), cell.formula


def test_names_are_stored_as_excel_stores_them(tmp_path):
    assert lambdas.stored('LAMBDA(x, [y], IF(x = "a b", 1E+3, y?))') == (
        '=_xlfn.LAMBDA(_xlpm.x,_xlop.y,IF(_xlpm.x="a b",1E+3,IF(_xlfn.ISOMITTED(_xlpm.y),"",_xlpm.y)))'
    )
    (tmp_path / "book.xlsx").write_bytes(workbook_bytes(lambdas.sheets()))
    with zipfile.ZipFile(tmp_path / "book.xlsx") as book:
        names = re.findall(r'<definedName name="(IFM\.[^"]+)">([^<]+)', book.read("xl/workbook.xml").decode())
        assert book.read("xl/worksheets/sheet1.xml").count(b'cm="1"') == len(lambdas.FAMILIES)
    assert set(lambdas.FAMILIES) <= dict(names).keys()
    assert all(len(formula) < 8192 for _, formula in names)


@pytest.mark.parametrize("methodology", registry.METHODOLOGY_IDS)
def test_the_sheets_are_not_taken_for_inputs(methodology):
    known = [name for sheet in registry.description(methodology).sheets for name in (sheet.name, *sheet.aliases)]
    assert [near for sheet in lambdas.sheets() for near in near_matches(sheet.name, known)] == []
