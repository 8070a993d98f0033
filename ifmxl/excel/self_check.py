"""`ifmxl doctor --excel`: the functions and buttons, tried on a copy of the demo in a new Excel of its own."""

import math
import os
import secrets
import signal
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import ifmxl
from ifmxl import registry, udfs
from ifmxl.core.names import a1
from ifmxl.core.problems import InputError, some_of
from ifmxl.core.safe_xlwings import xw
from ifmxl.demo import example
from ifmxl.engine.result import Result
from ifmxl.excel import placing, platforms
from ifmxl.excel.computer import Computer
from ifmxl.excel.dialogs import UNSHOWN
from ifmxl.excel.doctor import Finding
from ifmxl.excel.entries import differences, entry
from ifmxl.excel.live import LiveBook
from ifmxl.files.grid import CellError
from ifmxl.layout.formulas import resolve
from ifmxl.layout.xlsx import workbook_bytes
from ifmxl.reports.submission import result_sheets, submission_sheets
from ifmxl.reports.templates import project_sheets, template_bytes
from ifmxl.udfs.arguments import as_rows
from ifmxl.udfs.declaration import CellFunction

MOST_SECONDS_A_STEP = 600
_PREFIX = "ifmxl self-check"  # of the name of each workbook that is opened here
_FUNCTIONS = "Function checks"
_REPORT_IT = "Please report this, with the report that is named below."


class _Wrong(Exception):
    """A step did not give what it should."""


@dataclass
class _Session:
    """The new Excel, with the copy of the demo open."""

    app: xw.App
    computer: Computer
    key: str
    demo: Path
    next_row: int = 0  # on the sheet of functions
    click_seconds: float | None = None  # of this step's button, without the checking of what it did

    @cached_property
    def result(self) -> Result:
        """As the command line calculates it."""
        return ifmxl.calculate(ifmxl.load(self.demo))

    def live(self) -> LiveBook:
        return LiveBook(self.app, self.demo.name, self.computer.addin.name)

    def press(self, tag: str, target: Path | None = None) -> LiveBook:
        """Through the VBA that the ribbon calls. Returns the workbook as the button left it."""
        self.live().show("Project")
        arguments, began = (self.key, tag, str(target or ""), ""), time.perf_counter()
        failure = platforms.this_platform().run(self.app, f"'{self.computer.addin.name}'!IfmPress", arguments)
        if failure != "=":
            raise _Wrong(" ".join(str(failure).removeprefix("=").split()))
        while str(self.app.status_bar).startswith("ifmxl"):  # on macOS a button returns before Python ends
            if "Traceback" in self._log():
                raise _Wrong(self._log())
            time.sleep(0.2)
        self.click_seconds = time.perf_counter() - began
        if told := [line.removeprefix(UNSHOWN) for line in self._log().splitlines() if line.startswith(UNSHOWN)]:
            raise _Wrong(" ".join(told))
        return self.live()

    def _log(self) -> str:
        return self.computer.start_log.read_text(errors="replace") if self.computer.start_log.exists() else ""

    def block(self, rows: list[list[Any]]) -> str:
        """Puts these below what is on the sheet of functions, and returns their address."""
        top, self.next_row = self.next_row, self.next_row + len(rows) + 1
        address = f"{a1(top, 0)}:{a1(top + len(rows) - 1, len(rows[0]) - 1)}"
        platforms.this_platform().enter(self.cells(address), [[entry(value) for value in row] for row in rows])
        return address

    def cells(self, address: str) -> xw.Range:
        return self.app.books(self.demo.name).sheets(_FUNCTIONS).range(address)

    def evaluate(self, formula: str, height: int = 1, width: int = 1) -> tuple[list[list[Any]], str]:
        """As an array formula, which every Excel has. Returns its values and its address."""
        address = self.block([[None] * width] * height)
        cells = self.cells(address)
        cells.formula_array = formula
        return platforms.this_platform().values(cells, height, width), address


def check_in_excel(computer: Computer) -> Iterator[Finding]:
    """A finding for each step, as it ends. It opens only workbooks that it has written itself."""
    if not (computer.addin.exists() and computer.config.exists()):
        return  # which doctor has just said
    # Beside the add-in's settings, since Excel for Mac may open no other folder unasked.
    with tempfile.TemporaryDirectory(dir=computer.config.parent, ignore_cleanup_errors=True) as folder:
        demo = Path(folder) / f"{_PREFIX} demo.xlsx"
        demo.write_bytes(workbook_bytes(project_sheets(example(registry.METHODOLOGY_IDS[0]))))
        try:
            app = _new_excel()
        except Exception as error:  # COM's and AppleScript's errors have no base in common
            yield Finding(f"A new Excel could not be started: {error}", "Check that desktop Excel is installed.")
            return
        session = _Session(app, computer, key=secrets.token_hex(16), demo=demo)
        computer.self_check_key.write_text(session.key)
        try:
            yield (opened := _timed("Opening the add-in and the demo", _open, session))
            for name, step in [] if opened.cure else _steps(computer):
                yield _timed(name, step, session)
        finally:
            computer.self_check_key.unlink(missing_ok=True)
            _leave(app)


def _new_excel() -> xw.App:
    running = set(xw.apps.keys())
    app = xw.App(visible=True, add_book=False)  # in view, so that an error of VBA's can be read
    if app.pid in running:
        raise _Wrong("the Excel that is already running answered. Quit it, and try again.")
    return app


def _leave(app: xw.App) -> None:
    """Excel stays if the user has opened a workbook in it meanwhile."""
    with suppress(Exception), _time_limit(app):  # it may be gone already
        for name in [book.name for book in app.books]:
            if name.startswith(_PREFIX):
                platforms.this_platform().close_unsaved(app.books(name))
        if not len(app.books):
            platforms.this_platform().quit(app)


@contextmanager
def _time_limit(app: xw.App) -> Iterator[None]:
    """A call into an Excel that waits at a dialog never returns, so the one that we started is then ended."""
    timer = threading.Timer(MOST_SECONDS_A_STEP, os.kill, (app.pid, signal.SIGTERM))
    timer.start()
    try:
        yield
    finally:
        timer.cancel()


def _timed(name: str, step: Callable[[_Session], str], session: _Session) -> Finding:
    began, session.click_seconds = time.perf_counter(), None
    try:
        with _time_limit(session.app):
            outcome, cure = step(session), ""
    except (_Wrong, InputError) as wrong:
        outcome, cure = str(wrong), _REPORT_IT
    except Exception as error:  # whatever Excel does is what the report is for
        outcome, cure = repr(error), _REPORT_IT
    seconds = session.click_seconds or time.perf_counter() - began
    return Finding(f"{name} ({seconds:.1f} s): {outcome}", cure)


def _steps(computer: Computer) -> list[tuple[str, Callable[[_Session], str]]]:
    steps: list[tuple[str, Callable[[_Session], str]]] = [
        ("Recalculate ERTs", _recalculate),
        ("Recalculate ERTs again", _recalculate),
        ("Check inputs, on bad input", _bad_input),
        ("Inventory", partial(_listing, "inventory", placing.STOCKS)),
        ("Baseline", partial(_listing, "baseline", placing.BEST_SCHEDULE)),
        ("Submission workbook", _submission),
        ("New project", _new_project),
    ]
    if computer.applescript is None:  # macOS has no cell functions
        steps += [("The first cell function", _error_and_reason), ("Every cell function", _functions)]
    return steps


def _open(session: _Session) -> str:
    app, addin = session.app, session.computer.addin
    if session.computer.applescript is None:  # on Windows, an Excel that a program starts loads no add-ins
        app.books.open(addin, read_only=True)
    app.books.open(session.demo)
    return f"Excel {app.version}; the add-in's VBA sees {len(session.live().tabs)} sheets."


def _recalculate(session: _Session) -> str:
    live, layouts = session.press("recalculate"), resolve(result_sheets(session.result))
    if absent := [layout.name for layout in layouts if layout.name.lower() not in live.tabs]:
        raise _Wrong(f"there is no sheet {some_of(absent)}.")
    if cells := [cell for layout in layouts for cell in differences(live, layout)]:
        raise _Wrong(f"Excel and the command line differ in {some_of(cells)}.")
    return f"every formula on {len(layouts)} sheets gives the command line's figure."


def _bad_input(session: _Session) -> str:
    buffer = session.result.project.entries["buffer"]
    row, column = buffer.row or 0, buffer.column
    session.live().enter("Project", [[entry("a lot")]], top=row, left=column)
    try:
        live = session.press("check_inputs")
    finally:
        session.live().enter("Project", [[buffer.value]], top=row, left=column)
    place = f"Project!{a1(row, column)}"
    if not any(place in line for line in _listed(live, placing.PROBLEMS)):
        raise _Wrong(f"{placing.PROBLEMS} does not name {place}.")
    return f"{placing.PROBLEMS} names {place}."


def _listing(tag: str, sheet: str, session: _Session) -> str:
    return f"{sheet} has {len(_listed(session.press(tag), sheet))} rows."


def _listed(live: LiveBook, sheet: str) -> list[list[Any]]:
    if sheet.lower() not in live.tabs:
        raise _Wrong(f"there is no sheet {sheet}.")
    return live.read(sheet, *live.extent(sheet))


def _submission(session: _Session) -> str:
    expected = workbook_bytes(submission_sheets(session.result))
    return _written(session, "submission", expected)


def _new_project(session: _Session) -> str:
    methodology = registry.METHODOLOGY_IDS[0]
    return _written(session, f"new_project:{methodology}", template_bytes(methodology))


def _written(session: _Session, tag: str, expected: bytes) -> str:
    file = session.demo.with_name(f"{_PREFIX} {tag.partition(':')[0]}.xlsx")
    session.press(tag, file)
    if file.name not in [book.name for book in session.app.books]:
        raise _Wrong("no workbook was opened.")
    platforms.this_platform().close_unsaved(session.app.books(file.name))
    if file.read_bytes() != expected:
        raise _Wrong("the file is not the one that the command line writes.")
    return "Excel opens it, and it is the command line's file."


def _error_and_reason(session: _Session) -> str:
    """Its time includes the start of Python."""
    session.live().add(_FUNCTIONS)
    ((error,),), address = session.evaluate("=IFM_UNCERTAINTY_DEDUCTION(15)")
    ((reason,),), _ = session.evaluate(f"=IFM_WHY({address})")
    if error != CellError("#NUM!") or "For 15% type 0.15" not in str(reason):
        raise _Wrong(f"15 for 15% gives {error}, and IFM_WHY says: {reason}")
    return "bad input gives #NUM!, and IFM_WHY its reason."


def _functions(session: _Session) -> str:
    functions = udfs.functions().values()
    if wrong := [function.name for function in functions if not _gives_its_example(session, function)]:
        raise _Wrong(f"{some_of(wrong, 40)} do not give what their examples say.")
    return f"all {len(functions)} give what their examples say."


def _gives_its_example(session: _Session, function: CellFunction) -> bool:
    addresses = ["" if value is None else session.block(as_rows("", value)[0]) for value in function.example]
    expected, _ = as_rows("", function.gives)
    shown, _ = session.evaluate(f"={function.name}({','.join(addresses)})", len(expected), len(expected[0]))
    return all(_close(*pair) for rows in zip(shown, expected, strict=True) for pair in zip(*rows, strict=True))


def _close(shown: Any, expected: Any) -> bool:
    """The examples are printed to five or six digits."""
    if isinstance(shown, float) and isinstance(expected, int | float):
        return math.isclose(shown, expected, rel_tol=1e-4, abs_tol=1e-6)
    return (shown or "") == (expected or "")
