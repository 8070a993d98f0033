"""The project workbooks that users start from. `python -m ifmxl.reports.templates` regenerates them."""

from importlib.resources import files
from pathlib import Path

from ifmxl import registry
from ifmxl.layout import styles
from ifmxl.layout.model import Cell, Layout
from ifmxl.layout.page import Column, Page
from ifmxl.layout.xlsx import workbook_bytes
from ifmxl.project.model import Entry, Project, new_table
from ifmxl.reports.input_sheets import as_written, input_sheets
from ifmxl.reports.starts import EVERYTHING, STARTS
from ifmxl.udfs.lambdas import names as lambdas

_STEPS = (
    "On Project, fill the required settings at the top. Type in the yellow cells; select one for its help.",
    "Fill Baseline, Monitoring and any Projection, in tCO2e for the whole project. Credits need no more.",
    "Or leave figures blank and fill the sheets behind them: a typed figure wins, and a blank one is derived.",
    "Press Recalculate ERTs on the IFM tab, or save and run: ifmxl calc FILE",
    "Answer the Checklist. Then press Submission workbook, or run: ifmxl submit FILE -o submission.xlsx",
)


def template_path(methodology: str) -> Path:
    return Path(str(files("ifmxl.workbook_templates"))) / f"{registry.methodology_id(methodology)}.xlsx"


def empty_project(methodology_id: str) -> Project:
    methodology = registry.description(methodology_id)
    entries = {"methodology": Entry(methodology.id), "units": Entry(methodology.units)}
    return Project(methodology, entries, {sheet.name: new_table(sheet) for sheet in methodology.sheets})


def project_sheets(project: Project, start: str = EVERYTHING) -> list[Layout]:
    """A workbook to go on working in: the project's inputs in a template."""
    written = as_written(project, keep_empty=True, parts=STARTS[start].parts)
    return [_how_to(written), *input_sheets(written), *lambdas.sheets()]


def template_bytes(methodology_id: str, start: str = EVERYTHING) -> bytes:
    return workbook_bytes(project_sheets(empty_project(methodology_id), start))


def _how_to(project: Project) -> Layout:
    methodology = project.methodology
    page = Page("How to", f"A project under {methodology.id}", methodology.title, widths=(20, 84))
    page.heading("Steps")
    for number, step in enumerate(_STEPS, 1):
        page.note(f"{number}. {step}", styles.TEXT)
    page.heading("Sheets")
    top = page.row + 1
    sheets = [sheet for sheet in methodology.sheets if project[sheet.name].columns]
    names = [sheet.name for sheet in sheets]
    page.table(
        [
            Column("Sheet", names, styles.TEXT),
            Column("What it holds", [s.help for s in sheets], styles.TEXT),
        ]
    )
    for row, name in enumerate(names, top):
        page.layout.cells[row, 0] = Cell(name, styles.LINK, link=(name, "A2"))
    page.row += 1
    page.note("Leave empty the sheets that you do not need. You may add sheets of your own.")
    return page.layout


if __name__ == "__main__":
    for known in registry.METHODOLOGY_IDS:
        template_path(known).write_bytes(template_bytes(known))
