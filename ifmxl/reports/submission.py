"""The result sheets, and the workbook that goes to the registry."""

from collections.abc import Sequence
from dataclasses import replace

from ifmxl import registry
from ifmxl.core.problems import Check, some_of
from ifmxl.engine import settlement
from ifmxl.engine.result import Result, calculate
from ifmxl.layout import styles
from ifmxl.layout.formulas import overlong_cells, quoted_sheet
from ifmxl.layout.model import Layout
from ifmxl.reports.contents import Chapter, contents_sheet
from ifmxl.reports.input_fields import INPUT_TAB
from ifmxl.reports.input_sheets import as_written, input_sheets
from ifmxl.reports.summary import DRAFT, charts_sheet, summary_sheet
from ifmxl.worksheets.figures import figures_sheet
from ifmxl.worksheets.review import checks_sheet, factors_sheet, readings_sheet
from ifmxl.worksheets.sources import harvest_sheets, inventory_sheets, schedule_sheets
from ifmxl.worksheets.vintages import vintages_sheet

# A sheet-level name that holds the sheet's own name. The add-in overwrites only sheets that carry it.
RESULT_MARKER = "ifmxl_result"


_HELPS = {
    "Summary": "The credits, the stocking graph, what the credits rest on, and the open warnings",
    "Checks": "Every finding, and the rules that take judgement",
    "Charts": "The stocking graph, and the credits by vintage",
    "Figures": "Each input as it was used, and whether it was typed or derived",
    "Factors": "Each coefficient that a formula reads, with its unit and source",
    "Carbon by plot": "Each plot's sum of its trees and lying wood",
    "Carbon by tree": "Each tree's weight, and what it adds to its plot",
    "Worked trees": "One tree of each species and equation, step by step. Type in any other",
    "Species read": "What each name or code was read as, and its share of the carbon",
    "Growth by plot": "Each plot as cruised, and as grown to each date",
    "Project": "The settings.",
}


def result_sheets(result: Result, draft: bool = False) -> list[Layout]:
    """Their formulas point at the input cells where `result.project` says they are."""
    return _sheets(_result_chapters(result, draft))


def submission_sheets(result: Result, draft: bool = False) -> list[Layout]:
    """The results, then a clean copy of the inputs: the workbook is itself a project."""
    copied = _of_the_copy(result)
    inputs = input_sheets(copied.project)
    sheets = [*map(_marked, sheets_with_contents(copied, draft, inputs)), *inputs]
    return [replace(sheet, banner=DRAFT) for sheet in sheets] if draft or result.blocked else sheets


def _of_the_copy(result: Result) -> Result:
    """Checks name rows of the inputs. Where the copy numbers its rows otherwise, they are made again from the copy."""
    copy = as_written(result.project)
    tables = (table for table in result.project.tables.values() if len(table))
    if any(table.name != table.sheet.name or table.rows[-1] != len(table) for table in tables):
        return calculate(copy, result.accounting)
    return replace(result, project=copy)


def sheets_with_contents(result: Result, draft: bool, inputs: list[Layout]) -> list[Layout]:
    """The result sheets, with a contents that lists them and `inputs`."""
    chapters = _result_chapters(result, draft)
    helps = {sheet.name: sheet.help for sheet in result.project.methodology.sheets} | _HELPS
    about = "A copy of the project as it was read. The formulas point at these cells."
    contents = contents_sheet([*chapters, Chapter("The inputs", about, INPUT_TAB, inputs)], helps)
    summary, *rest = _sheets(chapters)
    return [summary, contents, *rest]


def overlong_formulas(sheets: Sequence[Layout]) -> list[Check]:
    if not (cells := overlong_cells(sheets)):
        return []
    message = (
        f"These cells hold values, in red italics, as their formulas are longer than Excel allows: {some_of(cells)}. "
        "They will not follow a changed input: recalculate with ifmxl."
    )
    return [Check("formula-too-long", "warning", message)]


def _sheets(chapters: Sequence[Chapter]) -> list[Layout]:
    return [replace(sheet, tab_colour=chapter.tab_colour) for chapter in chapters for sheet in chapter.sheets]


def _result_chapters(result: Result, draft: bool) -> list[Chapter]:
    chapters = _chapters(result, draft)
    if overlong := overlong_formulas(_sheets(chapters)):
        return _chapters(replace(result, checks=(*result.checks, *overlong)), draft)
    return chapters


def _chapters(result: Result, draft: bool) -> list[Chapter]:
    methodology = registry.methodology(result.project.methodology.id)
    vintages = settlement.vintages(result.ledger.periods, result.project.methodology.whole_credits)
    credits, *workings = methodology.worksheets(result)
    report = [
        summary_sheet(result, vintages, draft),
        credits,
        vintages_sheet(result, vintages, methodology.vintage_equation),
        readings_sheet(result),
        checks_sheet(result),
    ]
    workings += [charts_sheet(result, vintages), figures_sheet(result), factors_sheet(result)]
    to_print = "To print the report alone, select the tabs from Summary to Checks, holding Shift, and print."
    return [
        Chapter("The report", to_print, styles.FOREST, report),
        Chapter("The calculation", "The baseline, and each figure and factor used.", styles.LEAF, workings),
        Chapter("The inventory", "From strata down to single trees.", styles.BLUE, inventory_sheets(result)),
        Chapter("The harvest schedule", "From model runs to the baseline.", styles.AMBER, schedule_sheets(result)),
        Chapter("Wood products", "From harvests to the carbon stored.", styles.GREY, harvest_sheets(result)),
    ]


def _marked(sheet: Layout) -> Layout:
    marker = {f"{quoted_sheet(sheet.name)}!{RESULT_MARKER}": f'="{sheet.name}"'}
    return replace(sheet, defined_names=sheet.defined_names | marker)
