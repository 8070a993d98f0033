"""Where the add-in's files go on Windows and macOS, and putting them there."""

import locale
import os
import sys
from dataclasses import dataclass
from pathlib import Path

from ifmxl.core.problems import InputError, Problem, refusal, refuse
from ifmxl.core.saving import save
from ifmxl.excel.build import XLWINGS_VERSION, addin_bytes, xlwings_file

NO_EXCEL = "Desktop Excel runs only on Windows and macOS, so there is no add-in to set up here."
WITHOUT_EXCEL = "The commands need no Excel: try `ifmxl demo`."
_APPLESCRIPT = f"xlwings-{XLWINGS_VERSION}.applescript"


@dataclass(frozen=True)
class Computer:
    """One user's Excel. IfmPython.bas looks for `config` in the same places."""

    addin: Path  # in the folder whose files Excel opens as it starts
    config: Path  # holds the path of Python, and nothing else
    encoding: str  # in which VBA reads `config`
    applescript: Path | None = None  # on macOS, the only way out of Excel's sandbox


def this_computer() -> Computer | None:
    """None where there is no desktop Excel."""
    return computer(sys.platform, Path.home(), os.environ.get("APPDATA"))


def computer(platform: str, home: Path, roaming: str | None = None) -> Computer | None:
    if platform == "win32":
        startup = Path(roaming or home / "AppData/Roaming") / "Microsoft/Excel/XLSTART"
        return Computer(startup / "ifmxl.xlam", home / ".ifmxl/ifmxl.conf", locale.getencoding())
    if platform == "darwin":
        office = home / "Library/Group Containers/UBF8T346G9.Office"
        return Computer(
            office / "User Content.localized/Startup.localized/Excel/ifmxl.xlam",
            home / "Library/Containers/com.microsoft.Excel/Data/ifmxl.conf",
            "ascii",
            home / "Library/Application Scripts/com.microsoft.Excel" / _APPLESCRIPT,
        )
    return None


def applescript_bytes() -> bytes:
    return xlwings_file(_APPLESCRIPT).read_bytes()


def install(computer: Computer | None) -> list[Path]:
    """Returns the files written. The add-in goes first: it is the one that a running Excel holds on to."""
    computer = _with_excel(computer)
    refuse(python_problems(computer))
    files = {computer.addin: addin_bytes(), computer.config: sys.executable.encode(computer.encoding)}
    if computer.applescript:
        files[computer.applescript] = applescript_bytes()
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
    computer = _with_excel(computer)
    present = [path for path in (computer.addin, computer.config) if path.exists()]
    for path in present:
        try:
            path.unlink()
        except OSError as error:
            raise _not_allowed(f"{path} cannot be removed", error) from None
    return present


def python_problems(computer: Computer) -> list[Problem]:
    """Why Excel could not use this Python."""
    if "WindowsApps" in Path(sys.base_prefix).parts:
        found = "This is the Microsoft Store's Python, whose files in AppData other programs cannot see."
        return [Problem("", "", found, "Install Python from python.org, and ifmxl in that.")]
    # Windows expands % in a command, and the AppleScript splits one at |.
    lost = {c for c in sys.executable if c in "%|" or c.encode(computer.encoding, "ignore") == b""}
    if lost:
        found = f"Excel cannot start {sys.executable}, because its path holds {' '.join(sorted(lost))}."
        return [Problem("", "", found, "Install ifmxl in a folder with a plain name.")]
    return []


def _with_excel(computer: Computer | None) -> Computer:
    if computer is None:
        raise refusal(NO_EXCEL, WITHOUT_EXCEL)
    return computer


def _not_allowed(what: str, error: OSError) -> InputError:
    return refusal(f"{what} ({error.strerror}).", "Quit Excel, and check that you may write there.")
