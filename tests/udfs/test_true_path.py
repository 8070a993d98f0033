"""Each function from its VBA wrapper, through xlwings' CallUDF and converters, and back."""

import csv
import json
from datetime import date

import pytest
from ifmxl.udfs.declaration import REQUIRED
from support import CASES

from ifmxl import udfs
from ifmxl.core.names import a1

VALUE, NUM, NA, DIV0 = (("error", code) for code in (2015, 2036, 2042, 2007))
each_function = pytest.mark.parametrize("function", udfs.functions().values(), ids=udfs.functions())
each_equation = pytest.mark.parametrize(
    "function", [f for name, f in udfs.functions().items() if name != "IFM_WHY"], ids=lambda f: f.name
)


def serial(value):
    if isinstance(value, list | tuple):
        return [serial(each) for each in value]
    return (value - date(1899, 12, 30)).days if isinstance(value, date) else value


def block(value):
    """As cells hold it; a list goes down a column."""
    value = serial(value)
    if not isinstance(value, list):
        return [[value]]
    return [list(row) for row in value] if isinstance(value[0], list) else [[cell] for cell in value]


def from_cells(excel, name, values, **options):
    """The call with each argument in a range of its own. None is an argument left out."""
    cells, ranges, column = [], [], 0
    for value in values:
        rows = block(value)
        cells.append((a1(0, column), rows))
        area = f"{a1(0, column)}:{a1(len(rows) - 1, column + len(rows[0]) - 1)}"
        ranges.append("" if value is None else f'Range("{area}")')
        column += len(rows[0])
    return excel(f"{name}({', '.join(ranges).rstrip(', ')})", cells=cells, **options)


def flat(value):
    return [cell for each in value for cell in flat(each)] if isinstance(value, list | tuple) else [value]


def assert_gives(found, wanted):
    figures = [cell if isinstance(cell, str) else pytest.approx(cell, rel=5e-4) for cell in flat(serial(wanted))]
    assert flat(found) == figures


@each_function
def test_example_from_cells(excel, function):
    found = from_cells(excel, function.name, function.example)
    assert_gives(found, function.gives)
    assert isinstance(found, list) == isinstance(function.gives, list)


@each_function
def test_example_from_constants(excel, function):
    def constant(value):
        if isinstance(value, list):
            return f"Array({', '.join(map(constant, value))})"
        return "" if value is None else '"' + value.replace('"', '""') + '"' if isinstance(value, str) else str(value)

    assert_gives(excel(f"{function.name}({', '.join(map(constant, serial(function.example)))})"), function.gives)


@pytest.mark.parametrize(
    "function", [f for f in udfs.functions().values() if len(f.example) < len(f.args)], ids=lambda f: f.name
)
def test_left_out_blank_and_default_are_the_same(excel, function):
    rest = function.args[len(function.example) :]
    for filled in ([[None] for _ in rest], [function.default(arg) for arg in rest]):
        assert_gives(from_cells(excel, function.name, [*function.example, *filled]), function.gives)


@each_equation
def test_an_error_or_a_blank_in_any_argument_is_never_a_figure(excel, function):
    values = [*function.example, *[None] * (len(function.args) - len(function.example))]
    for place, arg in enumerate(function.args[:8]):
        rows = block(values[place])
        rows[-1][-1] = "=1/0"
        found = from_cells(excel, function.name, [*values[:place], rows, *values[place + 1 :]])
        assert found in (VALUE, NA) if arg.kind == "table" else found == DIV0, arg.name
        if function.default(arg) is REQUIRED and not arg.many:
            with pytest.raises(udfs.FunctionError, match="#VALUE!"):  # that a blank arrives as None is tested above
                function.in_python(*values[:place], None, *values[place + 1 :])


@each_equation
def test_a_range_spills_with_its_errors_in_place(excel, function):
    for place, (arg, value) in enumerate(zip(function.args, function.example, strict=False)):
        if arg.whole or value is None:
            continue
        values = [*function.example[:place], [value, "=NA()", value], *function.example[place + 1 :]]
        found = from_cells(excel, function.name, values)
        if isinstance(function.gives, list):
            assert found == VALUE or found[1] == [NA]
        else:
            assert found[1] == [NA]
            assert_gives([found[0], found[2]], [function.gives] * 2)


def test_rows_and_blocks(excel):
    assert excel("IFM_UNCERTAINTY_DEDUCTION(Array(0.1, 15, 0.5))") == [0, NUM, pytest.approx(0.4)]
    found = from_cells(excel, "IFM_UNCERTAINTY_DEDUCTION", [[0.5, True], [["ACR-US-1.3", "Gold Standard"]]])
    assert found == [[0.5, NA], [VALUE, VALUE]]


@pytest.mark.parametrize("code", [2043, 2045, 2050, 2051])
def test_newer_errors_are_not_taken_for_numbers(excel, code):
    assert excel(f'IFM_TOTAL_UNCERTAINTY(CVErr({code}), 0.1, 5, 0.1, "ACR-US-1.3")') == VALUE


def test_a_range_of_several_areas_is_refused(excel):
    assert excel('IFM_SLASH_METHANE(Range("A1,A3"))', cells=[("A1", [[1], [2], [3]])]) == VALUE


def test_whole_columns_end_with_the_sheet(excel):
    found = excel('IFM_SLASH_METHANE(Range("CA:CA"))', cells=[("CA1", [[1100]])], at="CB1")
    assert len(found) == 110
    assert found[:2] == [[pytest.approx(100.8)], [VALUE]]


def test_dates_of_a_1904_workbook(excel):
    start, end = ((day - date(1904, 1, 1)).days for day in (date(2023, 10, 1), date(2024, 9, 30)))
    assert excel(f"IFM_VINTAGE(366, {start}, {end}, 2024)", date1904=True) == 274
    assert excel("IFM_VINTAGE(366, #10/1/2023#, #9/30/2024#, 2024)", date1904=True) == 274
    project, baseline, monitoring = udfs.functions()["IFM_ERTS"].example[:3]
    project = [["Start date", 43830] if row[0] == "Start date" else row for row in project]  # 2024-01-01
    monitoring = [monitoring[0], [43830, *monitoring[1][1:]], [44195, *monitoring[2][1:]]]
    found = from_cells(excel, "IFM_ERTS", [project, baseline, monitoring], date1904=True)
    assert found[1][:3] == [1, 43830, 44195]


@pytest.mark.parametrize("case", ["canada-reversal", "vm0003"])
def test_a_ledger_from_cells(excel, case):
    def rows(sheet):
        file = CASES / case / f"{sheet}.csv"
        return list(csv.reader(file.read_text("utf-8").splitlines())) if file.exists() else None

    ranges = [rows(sheet) for sheet in ("Project", "Baseline", "Monitoring", "Projection")]
    header, *periods = from_cells(excel, "IFM_ERTS", [*ranges, "periods", True], at="BA1")
    wanted = json.loads((CASES / case / "expected.json").read_text("utf-8"))["periods"]
    assert [row[header.index("Net")] for row in periods] == pytest.approx([period["net"] for period in wanted])


def test_a_ledger_with_further_sheets(excel):
    ranges = udfs.functions()["IFM_ERTS"].example[:3]
    answers = [["Item", "Answer"], ["wetlands", "no"]]
    found = from_cells(excel, "IFM_ERTS", [*ranges, None, "checks", None, "Checklist", answers], at="BA1")
    assert found[1][:2] == ["checklist-no", "block"]


def test_a_ledger_sees_percentage_formats(excel):
    """Under a label that says %, a bare 1 is 1%, and a 1 that is shown as 100% is the whole."""
    project, baseline, monitoring = udfs.functions()["IFM_ERTS"].example[:3]
    project = [["Buffer (%)", 1] if row[0] == "Buffer" else row for row in project]
    for number_format, share in (("0%", 1), ('0""%""', 0.01), ("General", 0.01)):
        look = f'Range("B4").NumberFormat = "{number_format}"'
        values = [project, baseline, monitoring, None, "vintages"]
        header, row = from_cells(excel, "IFM_ERTS", values, at="BA1", first=look)
        assert row[header.index("Buffer")] == pytest.approx(300 * share)


def test_why_gives_each_cell_its_own_reason(excel):
    from_cells(
        excel, "IFM_UNCERTAINTY_DEDUCTION", [[15, 0.2, 0.2], ["ACR-US-1.3", "ACR-US-1.3", "ACR-US-13x"]], at="Y30"
    )
    excel("IFM_SLASH_METHANE(-1)", at="Y40")
    first, second, third = flat(excel('IFM_WHY(Range("Y30:Y32"))'))
    assert "For 15% type 0.15" in first
    assert second == ""
    assert "Did you mean 'ACR-US-1.3'" in third
    assert excel("IFM_WHY()") == "IFM_SLASH_METHANE: slash_burned is -1; it must be at least 0."


def test_why_looks_through_an_outer_function(excel):
    assert excel("IFM_VINTAGE(IFM_SLASH_METHANE(-2), 45200, 45565, 2024)", at="Y50") == NUM
    assert "slash_burned is -2" in excel('IFM_WHY(Range("Y50"))')


def test_why_does_not_give_an_old_reason_for_another_error(excel):
    excel("IFM_SLASH_METHANE(-3)", at="Y60")
    assert excel('IFM_WHY(Range("Y60"))', cells=[("Y60", [["=1/0"]])]).startswith("No IFM_ function")


def test_a_long_reason_is_cut_to_what_vba_can_return(excel):
    excel(f'IFM_LEAKAGE(1, 2, "{"x" * 300}")')
    assert len(excel("IFM_WHY()")) == 255


def test_without_python(excel):
    assert excel("IFM_SLASH_METHANE(1)", python=False) == VALUE
    assert "ifmxl doctor" in excel("IFM_WHY()", python=False)


def test_help_waits_for_a_workbook(excel):
    assert excel("register on the start screen") == ["'ifmxl.xlam'!IfmRegisterFunctions"]


def test_help_is_registered_and_a_refusal_stops_nothing(excel):
    described = excel("register")
    refused = described.pop("refused")
    assert {*described, refused} == set(udfs.functions())
    for name, (category, summary, helps) in described.items():
        assert category == f"IFM {udfs.functions()[name].category}"
        assert len(helps) == len(udfs.functions()[name].args)
        assert all(0 < len(text) <= 255 for text in (summary, *helps))
