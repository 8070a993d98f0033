"""The sheets that only the buttons write."""

from collections.abc import Container, Sequence
from dataclasses import replace

from ifmxl.core.problems import Check, Problem
from ifmxl.excel.placing import PROBLEMS
from ifmxl.layout import styles
from ifmxl.layout.model import Cell, Layout
from ifmxl.layout.page import Column, Page


def problems_sheet(problems: Sequence[Problem], sheets: Container[str]) -> Layout:
    """`sheets` are the workbook's, in lower case: only they can be linked to."""
    title = f"{len(problems):,} problem{'s' if len(problems) > 1 else ''} in the inputs"
    page = Page(PROBLEMS, title, "Nothing was calculated. Mend these, then press the button again.", (22, 62, 62))
    page.row += 1
    top = page.row + 1
    headers = {"Where": "place", "What was found": "found", "What to do": "cure"}
    columns = [Column(header, [getattr(p, key) for p in problems], styles.TEXT) for header, key in headers.items()]
    page.table(columns, freeze=True)
    for row, problem in enumerate(problems, top):
        if problem.sheet.lower() in sheets:
            page.layout.cells[row, 0] = Cell(problem.place, styles.LINK, link=(problem.sheet, problem.cell or "A1"))
    return replace(page.layout, tab_colour=styles.RED)


def findings_sheet(checks: Sequence[Check]) -> Layout:
    blocked = any(check.level == "block" for check in checks)
    title = "A rule blocks submission" if blocked else "No problems in the inputs"
    page = Page(PROBLEMS, title, "The result sheets were not rewritten: press Recalculate ERTs.", (12, 90, 24))
    if checks:
        page.heading("Findings")
        page.table(
            [
                Column("Level", [check.level for check in checks], styles.TEXT),
                Column("Finding", [check.message for check in checks], styles.TEXT),
                Column("Where", [check.section for check in checks], styles.TEXT),
            ]
        )
    return replace(page.layout, tab_colour=styles.RED if blocked else styles.LEAF)
