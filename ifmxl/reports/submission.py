"""The result sheets, and the workbook that goes to the registry."""

from collections.abc import Sequence
from dataclasses import replace

from ifmxl import registry
from ifmxl.core.problems import Check, some_of
from ifmxl.engine import settlement
from ifmxl.engine.result import Result
from ifmxl.layout.formulas import overlong_cells, quoted_sheet
from ifmxl.layout.model import Layout
from ifmxl.reports.input_sheets import as_written, input_sheets
from ifmxl.reports.summary import DRAFT, charts_sheet, summary_sheet
from ifmxl.worksheets.figures import figures_sheet
from ifmxl.worksheets.review import checks_sheet, factors_sheet, readings_sheet
from ifmxl.worksheets.sources import source_sheets
from ifmxl.worksheets.vintages import vintages_sheet

# A sheet-level name that holds the sheet's own name. The add-in overwrites only sheets that carry it.
RESULT_MARKER = "ifmxl_result"


def result_sheets(result: Result, draft: bool = False) -> list[Layout]:
    """Their formulas point at the input cells where `result.project` says they are."""
    sheets = _result_sheets(result, draft)
    if overlong := overlong_formulas(sheets):
        return _result_sheets(replace(result, checks=(*result.checks, *overlong)), draft)
    return sheets


def overlong_formulas(sheets: Sequence[Layout]) -> list[Check]:
    if not (cells := overlong_cells(sheets)):
        return []
    message = (
        f"These cells hold values, in red italics, as their formulas are longer than Excel allows: {some_of(cells)}. "
        "They will not follow a changed input: recalculate with ifmxl."
    )
    return [Check("formula-too-long", "warning", message)]


def _result_sheets(result: Result, draft: bool) -> list[Layout]:
    vintages = settlement.vintages(result.ledger.periods, result.project.methodology.whole_credits)
    methodology = registry.methodology(result.project.methodology.id)
    return [
        summary_sheet(result, vintages, draft),
        *methodology.worksheets(result),
        vintages_sheet(result, vintages, methodology.vintage_equation),
        charts_sheet(result, vintages),
        checks_sheet(result),
        readings_sheet(result),
        factors_sheet(result),
        figures_sheet(result),
        *source_sheets(result),
    ]


def submission_sheets(result: Result, draft: bool = False) -> list[Layout]:
    """The results, then a clean copy of the inputs: the workbook is itself a project."""
    copied = replace(result, project=as_written(result.project))
    sheets = [*map(_marked, result_sheets(copied, draft)), *input_sheets(copied.project)]
    return [replace(sheet, banner=DRAFT) for sheet in sheets] if draft or result.blocked else sheets


def _marked(sheet: Layout) -> Layout:
    marker = {f"{quoted_sheet(sheet.name)}!{RESULT_MARKER}": f'="{sheet.name}"'}
    return replace(sheet, defined_names=sheet.defined_names | marker)
