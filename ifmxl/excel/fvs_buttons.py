"""Grow and Model. Their figures go into the open workbook if the user agrees, and otherwise into a copy."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING

from ifmxl.baseline import fvs_sheets
from ifmxl.baseline.sheets import IMPORT_NOTES, PRESCRIPTIONS
from ifmxl.core.saving import save
from ifmxl.excel import additions, filling, placing
from ifmxl.excel.dialogs import Cancelled, lines
from ifmxl.excel.request import Request
from ifmxl.project.model import Project, new_table

if TYPE_CHECKING:
    from ifmxl.growth.record import Filled
    from ifmxl.growth.running import Options

_SETTINGS = {"fvs_variant", *(setting.key for setting in fvs_sheets.SETTINGS)}


def grow(request: Request) -> None:
    from ifmxl.growth import increments

    project, filled = _run(request, increments.grow, needed_sheets=())
    question = f"Write the trees' growth and survival into empty cells of {project['Trees'].name}?"
    _keep(request, project, filled, question)


def model(request: Request) -> None:
    from ifmxl.growth import projection

    def afresh(project: Project, options: Options) -> Filled:
        """Without the earlier runs, whose fate the question below tells."""
        return projection.model(project.with_table(new_table(project[PRESCRIPTIONS.name].sheet)), options)

    project, filled = _run(request, afresh, needed_sheets=(fvs_sheets.TREATMENTS.name,))
    question = f"Write the {len(filled.imported.project[PRESCRIPTIONS.name]):,} rows of runs into {PRESCRIPTIONS.name}?"
    if project.has(PRESCRIPTIONS.name):
        question += " The sheet that is there is kept, renamed to Earlier runs."
    _keep(request, project, filled, question)


def _run(
    request: Request, fill: Callable[[Project, Options], Filled], needed_sheets: Sequence[str]
) -> tuple[Project, Filled]:
    from ifmxl.growth.running import Options

    def progress(done: int, total: int) -> None:
        request.live.status(f"running FVS: {done:,} of {total:,} runs are done")

    with request.listing_problems():
        project = request.project()
    _offer_inputs(request, project, needed_sheets)
    with request.listing_problems(outdating=False):
        return project, fill(project, Options(progress=progress))


def _offer_inputs(request: Request, project: Project, needed_sheets: Sequence[str]) -> None:
    """A workbook from an earlier release has no place for what FVS needs."""
    wanted = []
    for addition in additions.missing(request.live, project):
        if addition.kind == "sheet" and addition.sheet in needed_sheets:
            wanted.append(addition)
        elif addition.kind == "settings" and not (project.has(fvs_sheets.FVS_SITES.name) or _has_site(project)):
            settings = tuple(setting for setting in addition.fields if setting.key in _SETTINGS)
            wanted += [additions.Addition("settings", addition.sheet, settings)] if settings else []
    if wanted and request.user.agrees(f"FVS needs inputs that this workbook lacks. Add them?\n\n{lines(wanted)}"):
        additions.add(request.live, project, wanted)
        request.live.show(wanted[0].sheet)
        request.user.tell("They were added. Fill them in, and press the button again.")
        raise Cancelled


def _has_site(project: Project) -> bool:
    return project.typed(fvs_sheets.LOCATION.key) and project.typed(fvs_sheets.SITE_INDEX.key)


def _keep(request: Request, project: Project, filled: Filled, question: str) -> None:
    from ifmxl.growth.record import archive_path

    live, imported = request.live, filled.imported
    sheets = (*imported.sheets, IMPORT_NOTES.name)
    folder, stem = live.folder(), Path(live.name).stem
    copies = (folder / f"{stem} {number}.xlsx" for number in count(1))
    copy = next(file for file in copies if not (file.exists() or archive_path(file).exists()))
    save(filled.archive, archive_path(copy))

    obstacle = filling.obstacle(live, project, sheets)
    question += f" Its notes go on {IMPORT_NOTES.name}. Undo cannot reverse this.\n\nNo writes a copy of the project."
    if not obstacle and request.user.agrees(question):
        live.status("writing the figures")
        with live.paused():
            for sheet in sheets:
                _write(request, project, imported.project, sheet)
            placing.mark_out_of_date(live)
        news = f"{' and '.join(imported.sheets)} now has FVS's figures. Press Recalculate ERTs."
    else:
        request.save_and_open(imported.workbook(), request.writable(copy))
        reason = f", since {obstacle}" if obstacle else ""
        news = f"The figures are in a copy of the inputs{reason}: {copy}"
    request.user.tell_checks(f"{news}\nKeep {archive_path(copy)} for the verifier.", imported.checks)


def _write(request: Request, project: Project, filled: Project, sheet: str) -> None:
    from ifmxl.growth.increments import COLUMNS

    old = project[sheet]
    if sheet == "Trees":
        filling.fill_blanks(request.live, old, filled[sheet], COLUMNS)
    elif old.columns and (sheet == IMPORT_NOTES.name or not len(old)):  # only ifmxl's own notes are written over
        filling.write_rows(request.live, old, filled[sheet])
    else:
        filling.add_table(request.live, filled, sheet, in_place_of=old.name)
