"""The buttons that calculate. They write only sheets of ifmxl's own, and new files."""

from dataclasses import replace
from pathlib import Path

import ifmxl
from ifmxl import registry
from ifmxl.core.problems import some_of
from ifmxl.core.saving import save
from ifmxl.engine.inventory_report import inventory_report
from ifmxl.excel import listings, placing
from ifmxl.excel.dialogs import lines
from ifmxl.excel.entries import differences
from ifmxl.excel.live import Refusal
from ifmxl.excel.request import Request
from ifmxl.layout.xlsx import workbook_bytes
from ifmxl.reports.confidential import split_submission
from ifmxl.reports.submission import result_sheets, submission_sheets
from ifmxl.reports.summary import DRAFT

USUAL_PRECISION = 0.1


def recalculate(request: Request) -> None:
    live = request.live
    with request.listing_problems():
        result = ifmxl.calculate(request.project())
        layouts = [replace(sheet, banner=DRAFT if result.blocked else "") for sheet in result_sheets(result)]
    with live.paused():
        written = placing.place_results(live, layouts)
        live.status("checking Excel's figures against ifmxl's")
        live.app.calculate()
        live.show(written[0].name)
    if cells := [cell for layout in written for cell in differences(live, layout)]:
        raise Refusal(
            f"Excel's formulas and ifmxl's own calculation differ in {some_of(cells)}. Do not rely on these sheets. "
            "If Excel's option 'precision as displayed' is on, turn it off; if not, please report this."
        )


def check_inputs(request: Request) -> None:
    live = request.live
    with request.listing_problems():
        checks = ifmxl.calculate(request.project()).checks
    try:
        with live.paused():
            placing.place_one(live, listings.findings_sheet(checks))
    except Refusal:  # a protected workbook can still be checked
        request.user.tell_checks("The inputs can be calculated.", checks)


def submission(request: Request) -> None:
    user, target = request.user, request.workbook_to_write()
    with request.listing_problems():
        result = ifmxl.calculate(request.project())
    blocks = [check.message for check in result.checks if check.level == "block"]
    if blocks and not user.agrees(f"A rule blocks submission.\n\n{lines(blocks)}\n\nWrite it marked as a draft?"):
        return
    second = target.with_stem(f"{target.stem} confidential")
    question = f"Keep prices and costs out of it, in a second workbook called {second.name}?"
    split = any(map(result.project.has, ("Prices", "Costs"))) and user.agrees(question)
    files = [target, request.writable(second)] if split else [target]
    if not all(user.agrees(f"{file} already exists. Replace it?") for file in files if file.exists()):
        return
    request.live.status(f"writing {target.name}")
    workbooks = split_submission(result) if split else [submission_sheets(result)]
    for sheets, file in zip(workbooks, files, strict=True):
        save(workbook_bytes(sheets), file)
    request.live.app.books.open(target)


def inventory(request: Request) -> None:
    live = request.live
    with request.listing_problems():
        project = request.project()
    with request.listing_problems(outdating=False):
        content, checks = inventory_report(project, USUAL_PRECISION)
    with live.paused():
        placing.place_one(live, listings.stocks_sheet(content, checks))


def baseline(request: Request) -> None:
    from ifmxl.engine.scheduling import make_plan
    from ifmxl.worksheets.schedule import plan_sheet

    live = request.live
    with request.listing_problems():
        project = request.project()
    with request.listing_problems(outdating=False):
        plan = make_plan(project, registry.accounting(project), progress=live.status)
    with live.paused():
        placing.place_one(live, replace(plan_sheet(plan), name=placing.BEST_SCHEDULE))


def audit(request: Request) -> None:
    """Of saved files, which the user has chosen: a submission, and perhaps an earlier one. Neither is changed."""
    from ifmxl.reports.audit import run
    from ifmxl.reports.audit.sheets import audit_sheets

    target = request.new_workbook_to_write()
    request.live.status("auditing")
    found = run.audit(*map(Path, request.sources))
    request.save_and_open(workbook_bytes(audit_sheets(found)), target)
    request.user.tell_checks(found.verdict, found.checks)
