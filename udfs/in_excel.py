"""The xlwings UDFs that the VBA wrappers call: `IFM_VINTAGE` here is made from `ifm_vintage` when first asked for."""

from collections.abc import Callable
from datetime import date
from functools import cache
from typing import Any

from . import functions, reasons
from .arguments import Rows, day_zero
from .declaration import MOST_CHARACTERS, CellFunction
from .errors import OUR_FAULT, FunctionError


def __getattr__(name: str) -> Callable[..., Rows]:
    if name.startswith("IFM_") and name in functions():
        return _udf(functions()[name])
    raise AttributeError(f"ifmxl has no function {name}. Install ifmxl again, to bring the add-in up to date.")


@cache
def _udf(function: CellFunction) -> Callable[..., Rows]:
    from ifmxl.core.safe_xlwings import xw

    # No type hints: xlwings would take them for converters. After the arguments come the marks of each table.
    def udf(place, *cells):  # type: ignore[no-untyped-def]
        sheet, row, column, date1904 = place[0]
        values = dict(zip(function.signature.parameters, cells, strict=False))
        tables = [arg.name for arg in function.args if arg.kind == "table"]
        marks = {name: rows[0][0] or "" for name, rows in zip(tables, cells[len(function.args) :], strict=False)}
        try:
            results, _ = function.evaluate(values, date1904, marks)
        except Exception as fault:  # otherwise the reason would be lost with the traceback
            results = [[FunctionError(OUR_FAULT, f"This is a fault in ifmxl; please report it. {fault!r}")]]
        reasons.remember(function.name, reasons.Caller(sheet or "", int(row), int(column)), results)
        return [[_for_vba(cell, date1904) for cell in row] for row in results]

    udf.__name__ = function.name
    udf = xw.arg("place", ndim=2)(udf)
    udf = xw.arg("*cells", ndim=2, err_to_str=True)(udf)
    return xw.func(udf)


def _for_vba(value: Any, date1904: bool) -> Any:
    """An error goes as its text, which the wrapper makes a real one; a date as the workbook's number for it."""
    if isinstance(value, FunctionError):
        return value.error
    if isinstance(value, date):
        return value.toordinal() - day_zero(date1904).toordinal()
    if isinstance(value, str) and len(value) > MOST_CHARACTERS:
        return value[: MOST_CHARACTERS - 3] + "..."
    # COM would pass an integer over 32 bits as a type that 32-bit VBA lacks.
    return float(value) if type(value) is int else value
