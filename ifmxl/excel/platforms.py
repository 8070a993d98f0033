"""All that differs, on Python's side, between Excel on Windows (COM) and on macOS (AppleScript)."""

import atexit
import sys
from typing import Any

import xlwings as xw

from ifmxl.files.grid import CellError
from ifmxl.udfs.errors import error_shown

LONGEST_ENTRY = 255 if sys.platform == "darwin" else 8192  # characters of one cell, written as part of a block

# On macOS, as Python ends, xlwings runs any open workbook's macro called CleanUp, taking it for its own.
if mac_engine := sys.modules.get("xlwings._xlmac"):
    atexit.unregister(mac_engine.cleanup)


def calling_app(window: int) -> xw.App:
    """Several Excels may run on Windows; `window` is the handle of the one whose button was pressed."""
    if window:
        from xlwings import _xlwindows

        return xw.App(impl=_xlwindows.App(xl=window))
    if xw.apps.active is None:
        raise RuntimeError("Excel is not running.")
    return xw.apps.active


def raw_values(block: xw.Range, height: int, width: int) -> list[list[Any]]:
    """Value2: dates as day numbers and currency unrounded. xlwings' own `value` reads error cells as blanks."""
    if sys.platform == "darwin":
        return mac_values(block.api, height, width)
    # COM gives an error as an integer, and every real number as a float.
    return [
        [CellError(error_shown(value) or "#UNKNOWN!") if type(value) is int else value for value in row]
        for row in _as_rows(block.api.Value2, height, width)
    ]


def mac_values(cells: Any, height: int, width: int) -> list[list[Any]]:
    """AppleScript gives no value for an error cell, so the text that it shows must tell it from a blank."""

    def read(value: Any, shown: Any) -> Any:
        if value != "" and isinstance(value, str | int | float):
            return value
        return CellError(shown) if isinstance(shown, str) and shown.startswith("#") else None

    values, texts = (_as_rows(part.get(timeout=-1), height, width) for part in (cells.value2, cells.string_value))
    return [[read(*cell) for cell in zip(*row, strict=True)] for row in zip(values, texts, strict=True)]


def _as_rows(values: Any, height: int, width: int) -> Any:
    """One cell comes bare, and on macOS one row may come flat."""
    if not isinstance(values, list | tuple):
        return [[values]]
    if isinstance(values[0], list | tuple):
        return values
    return [values[row * width : (row + 1) * width] for row in range(height)]
