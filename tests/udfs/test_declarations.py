"""What every declaration must hold to, and what follows from them: the VBA module and the reference."""

import re
from datetime import date, datetime
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from ifmxl.udfs.arguments import Arg
from ifmxl.udfs.declaration import CellFunction, cell_function
from ifmxl.udfs.reference import reference
from support import ROOT

from ifmxl import udfs
from ifmxl.excel.wrappers import parameter_name, vba_source


def refusal(call, *values):
    with pytest.raises(udfs.FunctionError) as raised:
        call(*values)
    return raised.value.error


def declared(equation, *args):
    return CellFunction(equation, "Test", args, (), None).in_python


def echo(kind, **options):
    return declared(lambda x: x, Arg("x", kind, "Help.", **options))


@pytest.mark.parametrize("function", udfs.functions().values(), ids=udfs.functions())
def test_help_fits_insert_function(function):
    assert all(0 < len(text) <= 255 for text in (function.paragraphs[0], *map(function.arg_help, function.args)))
    assert getattr(udfs, function.name.lower()) is function.in_python


def test_the_reference_is_up_to_date():
    written = (ROOT / "docs" / "functions.md").read_text("utf-8")
    assert written == reference(), "Run: python -m ifmxl.udfs.reference docs/functions.md"


def test_the_vba_keeps_to_the_compilers_limits():
    """The two checkers read it in the built add-in."""
    source = vba_source()
    assert source.isascii()
    assert max(map(len, source.splitlines())) <= 1023
    assert not re.search(r"(.* _\n){25}", source)


def test_parameter_names_are_safe_in_vba():
    assert [parameter_name(name) for name in ("end", "date", "co2", "start")] == ["end_", "date_", "co2_", "start"]


def test_a_declaration_must_match_its_signature():
    def ifm_wrong(a, b):
        return a + b

    with pytest.raises(TypeError):
        cell_function("Test", Arg("b", "number", ""), Arg("a", "number", ""), example=(), gives=0)(ifm_wrong)


@pytest.mark.parametrize(
    ("kind", "given", "read"),
    [
        ("number", " 1.5e3 ", 1500),
        ("number", Decimal("2.5"), 2.5),
        ("number", np.float32(0.5), 0.5),
        ("fraction", "15 %", 0.15),
        ("fraction", 1, 1),
        ("integer", 3.0, 3),
        ("date", 45565.75, date(2024, 9, 30)),
        ("date", "2024-09-30", date(2024, 9, 30)),
        ("date", datetime(2024, 9, 30, 23), date(2024, 9, 30)),
        ("date", pd.Timestamp("2024-09-30"), date(2024, 9, 30)),
        ("date", np.datetime64("2024-09-30T01", "ns"), date(2024, 9, 30)),
        ("text", 131.0, "131"),
        ("boolean", "Yes", True),
        ("boolean", 0.0, False),
    ],
)
def test_what_is_read(kind, given, read):
    assert echo(kind)(given) == read


@pytest.mark.parametrize(
    ("kind", "given", "error"),
    [
        *(("number", given, "#VALUE!") for given in ("1,234", "abc", "nan", "", " ", None, np.nan, True, date.min)),
        ("number", np.inf, "#NUM!"),
        ("number", "#REF!", "#REF!"),
        ("number", -2146826246, "#N/A"),
        ("number", -2146826243, "#VALUE!"),
        ("text", "#SPILL!", "#VALUE!"),
        ("text", True, "#VALUE!"),
        ("fraction", 15, "#NUM!"),
        ("fraction", "15", "#NUM!"),
        ("fraction", -0.01, "#NUM!"),
        ("integer", 2.7, "#NUM!"),
        ("date", "1/2/2024", "#VALUE!"),
        ("date", pd.NaT, "#VALUE!"),
        ("date", 2024, "#NUM!"),
        ("date", 20240930, "#NUM!"),
        ("boolean", "maybe", "#VALUE!"),
        ("number", [[1, 2], [3]], "#VALUE!"),
    ],
)
def test_what_is_refused(kind, given, error):
    assert refusal(echo(kind), given) == error


def test_results_take_the_shape_of_the_arguments():
    add = declared(lambda a, b: np.add(a, b), Arg("a", "number", ""), Arg("b", "number", ""))
    assert type(add(1, b=2)) is float
    assert add([1, 2], 10) == add(np.array([1, 2]), 10) == add(pd.Series([1, 2]), 10) == [11, 12]
    assert add([[1], [2]], [10, 20]) == [[11, 21], [12, 22]]
    assert add([], 1) == []
    assert refusal(add, [1, 2], [1, 2, 3]) == "#VALUE!"


def test_blanks_in_a_list():
    assert echo("number", many=True)([[1], [2], [None]]) == [1, 2]
    assert refusal(echo("number", many=True), [1, None, 2]) == "#VALUE!"
    assert echo("number", many=True, blanks="skip")([1, "", 2]) == [1, 2]
    assert echo("number", many=True, blanks="keep")([1, "", 2, None]) == [1, None, 2, None]
    assert refusal(echo("number", many=True, blanks="skip"), [1, "#N/A"]) == "#N/A"


def test_choices_ignore_case_spaces_and_hyphens():
    pool = echo("text", choices=("in use", "landfill"))
    assert pool("IN-USE") == "in use"
    with pytest.raises(ValueError, match=r"#N/A .* Did you mean 'landfill'"):
        pool("landfil")


@pytest.mark.parametrize(
    ("equation", "error"),
    [
        (lambda x: 1 / x, "#NUM!"),
        (lambda x: np.nan, "#NUM!"),
        (lambda x: [[1, np.inf]], "#NUM!"),
    ],
)
def test_faults_of_the_equation_become_errors(equation, error):
    assert refusal(declared(equation, Arg("x", "number", "")), 0) == error


def test_a_bug_of_ours_is_not_blamed_on_the_input():
    with pytest.raises(ValueError, match="invalid literal") as raised:
        declared(lambda x: int("a"), Arg("x", "number", ""))(0)
    assert not isinstance(raised.value, udfs.FunctionError)
