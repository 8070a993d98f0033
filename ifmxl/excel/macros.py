"""What the ribbon's buttons do. IfmPython.bas starts a new Python for each click, and calls `click`."""

import tempfile
import traceback
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import ifmxl
from ifmxl import registry
from ifmxl.core.names import squash
from ifmxl.core.problems import LEVELS, Check, InputError, some_of
from ifmxl.core.saving import check_target, save
from ifmxl.excel import listings, placing
from ifmxl.excel.drawing import differences
from ifmxl.excel.live import LiveBook, Refusal
from ifmxl.excel.platforms import calling_app
from ifmxl.importers.choices import Choices, Question
from ifmxl.layout.xlsx import workbook_bytes
from ifmxl.project.model import Project
from ifmxl.reading.reader import read_project
from ifmxl.reports.confidential import split_submission
from ifmxl.reports.submission import result_sheets, submission_sheets
from ifmxl.reports.summary import DRAFT
from ifmxl.reports.templates import template_bytes

_MOST_LINES = 8  # of a message box


@dataclass(frozen=True)
class Request:
    live: LiveBook
    choice: str  # from the button's menu
    target: str  # the file to write
    sources: list[str]  # the files to read


class _Listed(Exception):
    """Bad input, of which the user has been told."""


def click(tag: str, addin: str, book: str, target: str, sources: str, window: int = 0) -> None:
    """The texts come as UTF-16 hex digits, so that no name of a workbook or file is ever part of a command."""
    tag, addin, book, target, sources = (
        bytes.fromhex(digits).decode("utf-16-be", "surrogatepass") for digits in (tag, addin, book, target, sources)
    )
    macro, _, choice = tag.partition(":")
    app = calling_app(window)
    try:
        live = LiveBook(app.books(book), addin)
        MACROS[macro](Request(live, choice, target, sources.split("\n")))
        if live.blemishes:
            news = "The figures are complete, but some formats or charts are not. Please report this."
            app.alert(f"{news}\n\n{_lines(live.blemishes)}", "ifmxl", mode="info")
    except _Listed:
        pass
    except Refusal as refusal:
        app.alert(str(refusal), "ifmxl", mode="critical")
    except InputError as error:
        app.alert(f"Nothing was written.\n\n{_lines(error.problems)}", "ifmxl", mode="critical")
    except Exception as error:
        app.alert(_apology(error), "ifmxl", mode="critical")
    finally:
        app.status_bar = False


def recalculate(request: Request) -> None:
    live = request.live
    with _listing_problems(live):
        result = ifmxl.calculate(_project(live))
        layouts = [replace(sheet, banner=DRAFT if result.blocked else "") for sheet in result_sheets(result)]
    with live.paused():
        written = placing.place_results(live, layouts)
        live.app.calculate()
        live.show(written[0].name)
    if cells := [cell for layout in written for cell in differences(live, layout)]:
        raise Refusal(
            f"Excel's formulas and ifmxl's own calculation differ in {some_of(cells)}. Do not rely on these sheets. "
            "If Excel's option 'precision as displayed' is on, turn it off; if not, please report this."
        )


def check_inputs(request: Request) -> None:
    live = request.live
    with _listing_problems(live):
        checks = ifmxl.calculate(_project(live)).checks
    try:
        with live.paused():
            placing.place_one(live, listings.findings_sheet(checks))
    except Refusal:  # a protected workbook can still be checked
        _tell(live, "The inputs can be calculated.", checks)


def submission(request: Request) -> None:
    live, target = request.live, _target(request)
    with _listing_problems(live):
        result = ifmxl.calculate(_project(live))
    blocks = [check.message for check in result.checks if check.level == "block"]
    if blocks and not _agrees(live, f"A rule blocks submission.\n\n{_lines(blocks)}\n\nWrite it marked as a draft?"):
        return
    second = target.with_stem(f"{target.stem} confidential")
    question = f"Keep prices and costs out of it, in a second workbook called {second.name}?"
    split = any(map(result.project.has, ("Prices", "Costs"))) and _agrees(live, question)
    files = [target, _writable(live, second)] if split else [target]
    if not all(_agrees(live, f"{file} already exists. Replace it?") for file in files if file.exists()):
        return
    live.app.status_bar = f"ifmxl: writing {target.name}"
    workbooks = split_submission(result) if split else [submission_sheets(result)]
    for sheets, file in zip(workbooks, files, strict=True):
        save(workbook_bytes(sheets), file)
    live.app.books.open(target)


def new_project(request: Request) -> None:
    _save_and_open(request.live, template_bytes(request.choice), _new_target(request))


def import_files(request: Request) -> None:
    from ifmxl.importers.run import import_into, questions, recognise

    live, target = request.live, _new_target(request)
    with _listing_problems(live):
        project = _project(live)
    live.app.status_bar = "ifmxl: importing"
    try:
        found, answers = recognise(request.sources), dict[str, Any]()
        for question in questions(found):
            answers[question.key] = _answer(live, question)
            if answers[question.key] is None:
                return
        imported = import_into(project, found, Choices(**answers))
    except InputError as error:
        options = "\n\nOptions that begin with -- belong to the command `ifmxl import`." * ("--" in str(error))
        raise Refusal(f"Nothing was imported.\n\n{_lines(error.problems)}{options}") from None
    _save_and_open(live, imported.workbook(), target)
    news = (
        f"{target.name} has the imported {', '.join(imported.sheets)}, and the other inputs of {live.name} as values. "
        "Your own sheets, columns and formulas are not in it."
    )
    _tell(live, news, imported.checks)


def baseline(request: Request) -> None:
    from ifmxl.engine.scheduling import make_plan
    from ifmxl.worksheets.schedule import plan_sheet

    def progress(step: str) -> None:
        live.app.status_bar = f"ifmxl: {step}"

    live = request.live
    with _listing_problems(live):
        project = _project(live)
        plan = make_plan(project, registry.accounting(project), progress=progress)
    with live.paused():
        placing.place_one(live, replace(plan_sheet(plan), name=placing.BEST_SCHEDULE))


MACROS: dict[str, Callable[[Request], None]] = {
    macro.__name__: macro for macro in (recalculate, check_inputs, submission, new_project, import_files, baseline)
}


def _project(live: LiveBook) -> Project:
    live.app.status_bar = "ifmxl: reading the inputs"
    live.app.calculate()  # inputs may be formulas, and calculation manual
    project = read_project(live.cells())
    live.app.status_bar = "ifmxl: calculating"
    return project


@contextmanager
def _listing_problems(live: LiveBook) -> Iterator[None]:
    """Bad input goes on the Problems sheet, and ends the macro."""
    try:
        yield
    except InputError as error:
        if not any(tab.name.strip().lower() == "project" or tab.ours for tab in live.tabs.values()):
            raise  # probably no project at all, so no sheet is added to it
        with live.paused():
            placing.mark_out_of_date(live)
            try:
                placing.place_one(live, listings.problems_sheet(error.problems, live.tabs))
            except Refusal:
                raise error from None
        raise _Listed from None
    with live.paused():
        placing.discard(live, placing.PROBLEMS)


def _target(request: Request) -> Path:
    if "://" in request.target:
        raise Refusal("ifmxl cannot write to a web address. Choose a folder on this computer.")
    target = Path(request.target)
    if target.suffix.lower() != ".xlsx":
        target = target.with_name(f"{target.name.rstrip('.')}.xlsx")
    return _writable(request.live, target)


def _writable(live: LiveBook, target: Path) -> Path:
    # By name, not by path: a workbook on OneDrive has no path, and Excel opens only one workbook of a name.
    if target.name.lower() in {book.name.lower() for book in live.app.books}:
        raise Refusal(f"A workbook called {target.name} is open, and ifmxl never writes over one. Choose another name.")
    check_target(target)
    return target


def _new_target(request: Request) -> Path:
    if (target := _target(request)).exists():
        raise Refusal(f"{target} already exists, and may hold your work. Choose another name.")
    return target


def _save_and_open(live: LiveBook, content: bytes, target: Path) -> None:
    save(content, target)
    live.app.books.open(target)


def _agrees(live: LiveBook, question: str) -> bool:
    return live.app.alert(question, "ifmxl", buttons="yes_no") == "yes"


def _answer(live: LiveBook, question: Question) -> str | None:
    """None if the user cancels. No answer is offered ready typed: a wrong unit gives wrong credits."""
    known, prompt = {squash(answer): answer for answer in question.answers}, question.text
    if not all(answer in prompt for answer in question.answers):
        prompt += f"\n{some_of(question.answers, 40)}"
    typed = live.call_with_text("ask", "", prompt)
    while typed and squash(typed) not in known:
        typed = live.call_with_text("ask", "", f"'{typed[:40]}' is not one of the answers.\n\n{prompt}")
    return known.get(squash(typed))


def _tell(live: LiveBook, news: str, checks: Sequence[Check]) -> None:
    worst_first = sorted(checks, key=lambda check: LEVELS.index(check.level))
    findings = _lines([f"{check.level.upper()}: {check.message}" for check in worst_first])
    live.app.alert(f"{news}\n\n{findings}".strip(), "ifmxl", mode="info")


def _lines(items: Sequence[object]) -> str:
    more = [f"And {len(items) - _MOST_LINES:,} more."] if len(items) > _MOST_LINES else []
    return "\n".join([*map(str, items[:_MOST_LINES]), *more])


def _apology(error: Exception) -> str:
    message = (
        f"ifmxl stopped on an unexpected error. Your inputs were not changed.\n\n{str(error)[:400] or repr(error)}"
    )
    with (
        suppress(OSError),
        tempfile.NamedTemporaryFile("w", encoding="utf-8", prefix="ifmxl-", suffix=".log", delete=False) as log,
    ):
        traceback.print_exception(error, file=log)
        message += f"\n\nIf you report it, please attach {log.name}"
    return message
