"""A sheet that shows each LAMBDA in use, saved with what the Python function gives."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date
from functools import partial
from typing import Any

from ifmxl.udfs.declaration import CellFunction
from ifmxl.udfs.lambdas.factors import NAME as FACTORS

from ifmxl import udfs
from ifmxl.core.names import a1
from ifmxl.layout import styles
from ifmxl.layout.model import Cell, Layout
from ifmxl.layout.page import Page
from ifmxl.layout.styles import Style

NAME = "Function examples"
_PERIOD = (1000, date(2023, 10, 1), date(2024, 9, 30))
_PIECES = ([10, 20, 30], 100)

# function: its arguments (a list goes across a row), and how the result is shown
EXAMPLES: dict[str, tuple[tuple[Any, ...], Style]] = {
    "IFM_STORAGE_FACTOR": (("Softwood Lumber", ["in use", "landfill", "total"], "ACR-US-1.3"), styles.number("0.000")),
    "IFM_CONVERT_VOLUME": ((10, "MBF-Doyle", ["Cubic Feet", "Cubic Meters", "Cords"]), styles.TENTHS),
    "IFM_LDW_VOLUME": (_PIECES, styles.HUNDREDTHS),
    "IFM_LDW_CO2E": ((*_PIECES, 0.4, "intermediate", "softwood"), styles.HUNDREDTHS),
    "IFM_CONFIDENCE_DEDUCTION": (([0.05, 0.0725, 0.199, 0.2],), styles.PERCENT),
    "IFM_UNCERTAINTY_DEDUCTION": ((0.135, ["ACR-NIPF-1.0", "ACR-CA-1.0", "ACR-US-1.3", "VM0003-1.0"]), styles.PERCENT),
    "IFM_VINTAGE": ((*_PERIOD, [2023, 2024]), styles.TENTHS),
    "IFM_VINTAGES": ((*_PERIOD, 0.18), styles.TENTHS),
}
_NEW_PAGE_AT = "IFM_CONFIDENCE_DEDUCTION"
_INPUT_STYLES = {"fraction": styles.PERCENT, "date": styles.DATE}


def examples_sheet() -> Layout:
    page = Page(NAME, "Functions that need no add-in", widths=(20, 16, 16, 16, 16, 16))
    page.note(
        "Use these in any cell of this workbook, in Microsoft 365 or Excel 2024, on macOS and the web too. "
        "In older versions and in LibreOffice each Result is an error, which harms nothing else. "
        "Change the yellow cells to try them. Give a range to get a result for each cell. "
        f"Their factors are on {FACTORS}."
    )
    page.note(
        "#VALUE! is a blank or text for a number; #NUM! a number out of range (15 for 15%); #N/A an unknown name."
    )
    for name, (values, style) in EXAMPLES.items():
        _example(page, udfs.functions()[name], values, style)
    page.layout.tab_colour = styles.GREY
    return page.layout


def _example(page: Page, function: CellFunction, values: tuple[Any, ...], style: Style) -> None:
    page.heading(function.lambda_name, new_page=function.name == _NEW_PAGE_AT)
    page.note(function.paragraphs[0])
    ranges = []
    for arg, value in zip(function.args, values, strict=False):
        cells = value if isinstance(value, list) else [value]
        page.put(0, Cell(arg.name, styles.QUIET))
        for column, each in enumerate(cells, 1):
            page.put(column, Cell(each, styles.typed_in(_INPUT_STYLES.get(arg.kind, styles.PLAIN))))
        ranges.append(a1(page.row, 1) + (f":{a1(page.row, len(cells))}" if len(cells) > 1 else ""))
        page.row += 1
    formula = f"={function.lambda_name}({','.join(ranges)})"
    page.pair("Formula", formula, spans=(1, 5))
    rows, _ = function.evaluate(dict(zip(function.signature.parameters, values, strict=False)))
    anchor = (page.row, 1)
    _results(page, "Result", rows, style, styles.strong)
    page.layout.cells[anchor] = replace(page.layout.cells[anchor], formula=formula, spill=(len(rows), len(rows[0])))
    _results(page, "Before any change", rows, style, partial(replace, colour=styles.GREY))


def _results(page: Page, label: str, rows: list[list[Any]], style: Style, look: Callable[[Style], Style]) -> None:
    for down, row in enumerate(rows):
        page.put(0, Cell(None if down else label, look(styles.TEXT)))
        for column, result in enumerate(row, 1):
            page.put(column, Cell(result, look(styles.INTEGER if isinstance(result, int) else style)))
        page.row += 1
