"""All that differs, on Python's side, between Excel on Windows (COM) and on macOS (Apple events).

Cells go through `.api`, in one call: xlwings' own `formula` takes about a hundred, and its `value` reads errors as
blanks.
"""

import sys
from collections.abc import Sequence
from typing import Any

from ifmxl.core.safe_xlwings import xw
from ifmxl.files.grid import CellError
from ifmxl.udfs.errors import error_shown

Rows = list[list[Any]]
_NO_TIME_LIMIT = -1  # appscript otherwise gives up after a minute, also on a question that is still open


class Windows:
    longest_entry = 8192  # characters of one cell, written as part of a block
    longest_text = 30_000  # of a macro's argument or answer, in UTF-16 units
    cells_a_call = 4_000_000
    dialogs_in_vba = False  # Windows' own message box holds more than VBA's

    def run(self, app: xw.App, macro: str, arguments: Sequence[Any]) -> Any:
        return app.macro(macro)(*arguments)

    def values(self, block: xw.Range, height: int, width: int) -> Rows:
        """Value2: dates as day numbers, and currency unrounded."""
        # COM gives an error as an integer, and every real number as a float.
        return [
            [CellError(error_shown(value) or "#UNKNOWN!") if type(value) is int else value for value in row]
            for row in _as_rows(block.api.Value2, height, width)
        ]

    def formulas(self, block: xw.Range, height: int, width: int) -> Rows:
        return _as_rows(block.api.Formula, height, width)

    def enter(self, block: xw.Range, entries: Rows) -> None:
        block.api.Formula = entries

    def close_unsaved(self, book: xw.Book) -> None:
        book.api.Close(False)

    def quit(self, app: xw.App) -> None:
        app.api.Quit()


class MacOS:
    longest_entry = 255
    longest_text = 240  # AppleScript may drop a text of over 255
    cells_a_call = 500_000  # the size of one event is capped
    dialogs_in_vba = True  # xlwings' alert cannot be told to wait

    def run(self, app: xw.App, macro: str, arguments: Sequence[Any]) -> Any:
        numbered = {f"arg{number}": argument for number, argument in enumerate(arguments, 1)}
        return app.api.run_VB_macro(macro, **numbered, timeout=_NO_TIME_LIMIT)

    def values(self, block: xw.Range, height: int, width: int) -> Rows:
        """AppleScript gives no value for an error cell, so the text that it shows must tell it from a blank."""

        def read(value: Any, shown: Any) -> Any:
            if value != "" and isinstance(value, str | int | float):
                return value
            return CellError(shown) if isinstance(shown, str) and shown.startswith("#") else None

        values = _as_rows(block.api.value2.get(timeout=_NO_TIME_LIMIT), height, width)
        texts = _as_rows(block.api.string_value.get(timeout=_NO_TIME_LIMIT), height, width)
        return [[read(*cell) for cell in zip(*row, strict=True)] for row in zip(values, texts, strict=True)]

    def formulas(self, block: xw.Range, height: int, width: int) -> Rows:
        return _as_rows(block.api.formula.get(timeout=_NO_TIME_LIMIT), height, width)

    def enter(self, block: xw.Range, entries: Rows) -> None:
        block.api.formula.set(entries, timeout=_NO_TIME_LIMIT)

    def close_unsaved(self, book: xw.Book) -> None:
        book.close()

    def quit(self, app: xw.App) -> None:
        app.api.quit()


Platform = Windows | MacOS


def this_platform() -> Platform:
    return MacOS() if sys.platform == "darwin" else Windows()


def calling_app(window: int) -> xw.App:
    """Several Excels may run on Windows; `window` is the handle of the one whose button was pressed."""
    if window and sys.platform == "win32":
        return xw.App(impl=xw._xlwindows.App(xl=window))
    if (app := xw.apps.active) is None:
        raise RuntimeError("Excel is not running.")
    return app


def _as_rows(values: Any, height: int, width: int) -> Any:
    """One cell comes bare, and on macOS one row may come flat."""
    if not isinstance(values, list | tuple):
        return [[values]]
    if isinstance(values[0], list | tuple):
        return values
    return [values[row * width : (row + 1) * width] for row in range(height)]
