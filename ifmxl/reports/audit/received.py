"""One submission as it was received: what its inputs give, and where its result sheets say otherwise."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import pandas as pd

from ifmxl import registry
from ifmxl.core.problems import Check, InputError, refusal, some_of
from ifmxl.core.version import __version__
from ifmxl.engine.result import Result, calculate
from ifmxl.files.grid import Cells, Grid, collector_paused
from ifmxl.files.opening import open_cells
from ifmxl.layout.formulas import resolve
from ifmxl.layout.model import Layout
from ifmxl.project.assumptions import Assumption
from ifmxl.reading.reader import read_project
from ifmxl.reports.audit import stated
from ifmxl.reports.audit.cells import KINDS, Altered, altered_cells, has_unsaved_values
from ifmxl.reports.audit.same_content import Texts
from ifmxl.reports.confidential import marked_confidential
from ifmxl.reports.input_sheets import as_written, input_sheets
from ifmxl.reports.submission import result_sheets, sheets_with_contents

CREDIT_TOLERANCE = 0.01


@dataclass(frozen=True, eq=False)
class Received:
    path: Path
    cells: Cells
    result: Result  # from its own inputs, with the findings of the first reading in place of this one's
    new_findings: tuple[Check, ...]  # of this reading
    summary: Grid | None  # None for a project that is no submission

    @cached_property
    def version(self) -> str | None:
        return stated.version(self.summary) if self.summary else None

    @property
    def is_of_this_version(self) -> bool:
        """Also where it does not say, so that overtyping that line cannot stop the comparison."""
        return self.version in (None, __version__)

    @cached_property
    def stated_periods(self) -> pd.DataFrame | None:
        """The periods with the credits that the Summary gives them; None if it lacks some, or has no saved figures."""
        periods, rows = self.result.periods, stated.periods(self.summary) if self.summary else []
        figures = {key: [row[key.title()].number for row in rows] for key in ("total", "net", "reversal")}
        if len(rows) != len(periods) or any(None in column for column in figures.values()):
            return None
        return periods.assign(**figures)

    @property
    def stated_total(self) -> float | None:
        return None if self.stated_periods is None else float(self.stated_periods["total"].sum())


def receive(path: Path) -> Received:
    """Raises InputError, naming the file, if its inputs cannot be calculated."""
    cells = open_cells(path)
    try:
        project = read_project(cells)
        carried = stated.reading_findings(cells[stated.CHECKS]()) if stated.CHECKS in cells else ()
        result = calculate(replace(project, notes=carried), registry.accounting(project))
    except InputError as error:
        raise InputError(replace(each, sheet=f"[{path.name}]{each.sheet}") for each in error.problems) from None
    known = {check.id for check in carried}
    return Received(
        path=path,
        cells=cells,
        result=result,
        new_findings=tuple(note for note in project.notes if note.level != "note" and note.id not in known),
        summary=cells[stated.SUMMARY]() if stated.SUMMARY in cells else None,
    )


def require_submission(received: Received) -> None:
    if not {stated.SUMMARY, stated.CHECKS, "Readings", "Figures"} & received.cells.keys():
        found = f"{received.path} is a project with no result sheets, so there is nothing to check."
        raise refusal(found, "Name the workbook that 'ifmxl submit' wrote.")


def compare_cells(received: Received) -> tuple[list[Altered], list[Check]]:
    """Every cell of every result sheet, for a submission of this version."""
    expected, texts = _expected_sheets(received), Texts(received.result.project.methodology.sheets)
    altered, without_values, without_formulas = [], [], []
    for layout in expected:
        if layout.name not in received.cells:
            altered.append(Altered(sheet=layout.name, cell="A1", kind="sheet missing", found=None, expected=None))
            continue
        with collector_paused():
            grid = received.cells[layout.name]()
            formulas = grid.formulas() if grid.formulas else None
            altered += altered_cells(layout, grid, formulas, texts)
        if formulas is None:
            without_formulas.append(layout.name)
        elif has_unsaved_values(grid, formulas):
            without_values.append(layout.name)
    checks = []
    if without_formulas:
        message = "Formulas are read from .xlsx files only, so just the values were compared. Ask for the .xlsx file."
        checks.append(Check("audit-values-only", "warning", message))
    if without_values:
        message = f"Some formulas have no saved value, so only their text was compared: {some_of(without_values)}."
        checks.append(Check("audit-unsaved-values", "note", message))
    project = received.result.project
    known = {project.settings_sheet, *(t.name for t in project.tables.values()), *(sheet.name for sheet in expected)}
    if others := [name for name in received.cells if name not in known and name not in ("Drop-down lists", "How to")]:
        message = f"ifmxl would not write these sheets, and did not check them: {some_of(others, 12)}."
        checks.append(Check("audit-other-sheets", "warning", message))
    return sorted(altered, key=lambda cell: KINDS.index(cell.kind)), checks


def _expected_sheets(received: Received) -> list[Layout]:
    """As a draft, or as the confidential one of a pair, if the Summary says that it is."""
    summary = received.summary or Grid([])
    result = replace(received.result, assumptions=(*_carried_stakes(received), *received.result.assumptions))
    if "Contents" in received.cells:
        sheets = sheets_with_contents(result, stated.is_draft(summary), input_sheets(as_written(result.project)))
    else:  # as the add-in writes them into a project's own workbook
        sheets = result_sheets(result, stated.is_draft(summary))
    if summary.at(0, 0) == marked_confidential(sheets[0]).cells[0, 0].value:
        sheets = [marked_confidential(sheet) for sheet in sheets]
    return resolve(sheets)


def _carried_stakes(received: Received) -> list[Assumption]:
    """A finding of the first reading may have a line among what the credits rest on. Its message ends as that line."""
    findings = received.result.project.notes
    rows = stated.table(received.summary or Grid([]), ("Taken", "Otherwise", "Total then"))
    return [
        Assumption("", "note", "", what=str(row["Taken"].value), otherwise=otherwise, other_total=total)
        for row in rows
        for total, otherwise in [(row["Total then"].number, str(row["Otherwise"].value))]
        if total is not None and any(f"{total:,.0f} {otherwise}" in finding.message for finding in findings)
    ]


def compare_credits(received: Received) -> tuple[list[Altered], list[Check]]:
    """The Summary's credits by period, for a submission of another version."""
    periods, rows = received.result.periods, stated.periods(received.summary or Grid([]))
    altered = [
        Altered(sheet=stated.SUMMARY, cell=row[header].cell, kind="other credits", found=figure, expected=expected)
        for row, (_, period) in zip(rows, periods.iterrows(), strict=False)
        for header in ("Reversal", "Total", "Buffer", "Net")
        for figure, expected in [(row[header].number, float(period[header.lower()]))]
        if figure is not None and abs(figure - expected) > CREDIT_TOLERANCE
    ]
    if len(rows) != len(periods):
        found, expected = f"{len(rows)} periods", f"{len(periods)} periods"
        altered.append(Altered(sheet=stated.SUMMARY, cell="A1", kind="other credits", found=found, expected=expected))
    credits, total = f"{received.result.project.methodology.credit}s", received.stated_total
    message = (
        f"It was written by another version, ifmxl {received.version}, and this is {__version__}. "
        "So only the credits by period were compared, and no formula. "
    )
    if total is None:
        message += "Its Summary lacks saved figures for some periods. Recalculate and save it in a spreadsheet."
    elif altered:
        message += (
            f"They differ: it states {total:,.0f} {credits}, and its inputs now give {periods['total'].sum():,.0f}. "
            "A correction in ifmxl or an altered cell may be the cause; that version's 'ifmxl calc' will tell which."
        )
    else:
        message += f"They agree: {total:,.0f} {credits}."
    return altered, [Check("audit-other-version", "warning", message)]
