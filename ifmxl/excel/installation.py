"""Puts the add-in's files in their places, and takes them away."""

import sys
from contextlib import suppress
from pathlib import Path

from ifmxl.core.problems import InputError, refusal, refuse
from ifmxl.core.saving import save
from ifmxl.excel.computer import APPLESCRIPT, Computer

NO_EXCEL = "Desktop Excel runs only on Windows and macOS, so there is no add-in to set up here."
WITHOUT_EXCEL = "The commands need no Excel: try `ifmxl demo`."


def addin_files(computer: Computer) -> dict[Path, bytes]:
    """The add-in comes first: it is the one that a running Excel holds on to."""
    from ifmxl.excel import build  # here, so that run.py can `remove` with no library installed

    files = {computer.addin: build.addin_bytes()}
    if computer.applescript:
        files[computer.applescript] = build.xlwings_file(APPLESCRIPT).read_bytes()
    return files


def install(computer: Computer | None) -> list[Path]:
    """Returns the files written."""
    computer = with_excel(computer)
    refuse(computer.python_problems(sys.executable))
    files = addin_files(computer)
    files[computer.config] = computer.spelt_for_excel(sys.executable).encode(computer.encoding)
    for path, content in files.items():
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise _not_allowed(f"The folder {path.parent} cannot be made", error) from None
        try:
            save(content, path)
        except InputError as error:
            cure = "Quit Excel, check that you may write there, and run this again."
            raise refusal(error.problems[0].found, cure) from None
    return list(files)


def remove(computer: Computer | None) -> list[Path]:
    """Returns the files removed. The AppleScript stays: other xlwings add-ins share it."""
    computer = with_excel(computer)
    ours = (computer.addin, computer.config, computer.start_log, computer.self_check_key)
    present = [path for path in ours if path.exists()]
    for path in present:
        try:
            path.unlink()
        except OSError as error:
            raise _not_allowed(f"{path} cannot be removed", error) from None
    if computer.applescript is None:  # on macOS the folder is Excel's
        with suppress(OSError):
            computer.config.parent.rmdir()
    return present


def with_excel(computer: Computer | None) -> Computer:
    if computer is None:
        raise refusal(NO_EXCEL, WITHOUT_EXCEL)
    return computer


def _not_allowed(what: str, error: OSError) -> InputError:
    return refusal(f"{what} ({error.strerror}).", "Quit Excel, and check that you may write there.")
