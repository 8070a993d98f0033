"""Where the add-in's files go on Windows and macOS, and how Excel will name this Python.

run.py reads this before anything is installed, so it imports only the standard library.
"""

import ctypes
import locale
import os
import shlex
import sys
from dataclasses import dataclass
from pathlib import Path

from ifmxl.core.problems import Problem

XLWINGS_VERSION = "0.37.8"
APPLESCRIPT = f"xlwings-{XLWINGS_VERSION}.applescript"
_LONGEST_PATH = 32_768


@dataclass(frozen=True)
class Computer:
    """One user's Excel. IfmPython.bas looks for `config`, `start_log` and `self_check_key` in the same places."""

    addin: Path  # in the folder whose files Excel opens as it starts
    config: Path  # holds the path of Python, and nothing else
    encoding: str  # in which VBA reads `config`
    applescript: Path | None = None  # on macOS, the only way out of Excel's sandbox

    @property
    def start_log(self) -> Path:
        """The standard error of the last click."""
        return self.config.with_name("ifmxl-start.log")

    @property
    def self_check_key(self) -> Path:
        """There only while `doctor --excel` runs, which alone may press the buttons from outside the ribbon."""
        return self.config.with_name("ifmxl-self-check.key")

    def recorded_python(self) -> Path | None:
        try:
            recorded = Path(self.config.read_text(self.encoding, "replace").strip())
        except OSError:
            return None
        return recorded if recorded.is_absolute() else None

    def spelt_for_excel(self, path: str) -> str:
        """xlwings' DLL takes only the letters of Windows' code page. A folder with others also has a short name."""
        if sys.platform == "win32" and _unspeakable(path, self.encoding):
            short = ctypes.create_unicode_buffer(_LONGEST_PATH)
            if ctypes.windll.kernel32.GetShortPathNameW(path, short, _LONGEST_PATH):
                return short.value
        return path

    def python_problems(self, python: str) -> list[Problem]:
        """Why Excel could not use a Python at this path."""
        if "WindowsApps" in Path(sys.base_prefix).parts:
            found = "This is the Microsoft Store's Python, whose files in AppData other programs cannot see."
            return [Problem("", "", found, "Install Python from python.org, and ifmxl in that.")]
        if lost := _unspeakable(self.spelt_for_excel(python), self.encoding):
            found = f"Excel cannot start {python}, because its path holds {' '.join(sorted(lost))}."
            cure = "Install ifmxl in a folder with a plain name: python run.py install --folder FOLDER"
            return [Problem("", "", found, cure)]
        return []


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
            addin=office / "User Content.localized/Startup.localized/Excel/ifmxl.xlam",
            config=home / "Library/Containers/com.microsoft.Excel/Data/ifmxl.conf",
            encoding="ascii",
            applescript=home / "Library/Application Scripts/com.microsoft.Excel" / APPLESCRIPT,
        )
    return None


def command(module_and_arguments: str, python: Path | None = None) -> str:
    """A sentence with a command that works in a new terminal, where nothing is on the PATH."""
    program = str(python or sys.executable)
    if sys.platform == "win32":  # PowerShell would take a quoted path for a text
        return f'In Command Prompt, run: "{program}" -m {module_and_arguments}'
    return f"In a terminal, run: {shlex.quote(program)} -m {module_and_arguments}"


def _unspeakable(path: str, encoding: str) -> set[str]:
    """Windows expands % in a command, and the AppleScript splits one at |."""
    return {letter for letter in path if letter in "%|" or letter.encode(encoding, "ignore") == b""}
