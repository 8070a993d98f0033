"""Finds what is wrong with the add-in's set-up, by going the way that Excel goes."""

import json
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from ifmxl.core.problems import InputError
from ifmxl.core.version import __version__
from ifmxl.excel.build import XLWINGS_VERSION, addin_bytes
from ifmxl.excel.installation import NO_EXCEL, WITHOUT_EXCEL, Computer, applescript_bytes, python_problems

_INSTALL = "Quit Excel and run: ifmxl addin install"
_PROBE = (
    "import json, ifmxl.excel.macros, xlwings; "
    "print(json.dumps([ifmxl.__version__, xlwings.__version__, xlwings.engines.active is not None]))"
)


@dataclass(frozen=True)
class Finding:
    found: str
    cure: str = ""  # none if all is well


def examine(computer: Computer | None) -> list[Finding]:
    try:
        addin = addin_bytes()
    except InputError as error:
        return [Finding(problem.found, problem.cure) for problem in error.problems]
    findings = [Finding(f"ifmxl {__version__} and xlwings {XLWINGS_VERSION} are in {sys.executable}.")]
    if computer is None:
        return [*findings, Finding(f"{NO_EXCEL} {WITHOUT_EXCEL}")]
    findings += [Finding(problem.found, problem.cure) for problem in python_problems(computer)]
    findings.append(_file("The add-in", computer.addin, addin))
    if computer.applescript:
        findings.append(_file("The AppleScript", computer.applescript, applescript_bytes()))
    recorded = (_content(computer.config) or b"").decode(computer.encoding, "replace").strip()
    if not Path(recorded).is_absolute():
        return [*findings, Finding(f"No Python is recorded in {computer.config}.", _INSTALL)]
    if not Path(recorded).is_file():
        return [*findings, Finding(f"The recorded Python, {recorded}, is no longer there.", _INSTALL)]
    findings.append(_trial(recorded))
    return findings if computer.applescript else [*findings, _dlls(Path(recorded))]


def _content(path: Path) -> bytes | None:
    try:
        return path.read_bytes()
    except OSError:
        return None


def _file(what: str, path: Path, expected: bytes) -> Finding:
    content = _content(path)
    if content is None:
        return Finding(f"{what} is missing: {path}", _INSTALL)
    if content != expected:
        return Finding(f"{what} is from another version, or was changed: {path}", _INSTALL)
    return Finding(f"{what} is installed and up to date: {path}")


def _trial(python: str) -> Finding:
    """Starts the recorded Python with the flags that the add-in gives it."""
    try:
        trial = subprocess.run([python, "-E", "-P", "-c", _PROBE], capture_output=True, timeout=120, check=False)
    except (OSError, subprocess.TimeoutExpired) as error:
        return Finding(f"{python} does not start ({error}).", "Have it allowed to run, or install Python again.")
    if trial.returncode or not trial.stdout.strip():
        reason = trial.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        return Finding(
            f"{python} cannot load ifmxl: {reason}", f"Install ifmxl with pip, not by PYTHONPATH. {_INSTALL}"
        )
    ours, xlwings, reaches_excel = json.loads(trial.stdout.splitlines()[-1])
    if (ours, xlwings) != (__version__, XLWINGS_VERSION):
        return Finding(f"Excel would start {python}, which has ifmxl {ours} and xlwings {xlwings}.", _INSTALL)
    if not reaches_excel:
        found = f"In {python}, xlwings cannot reach Excel: pywin32 (Windows) or appscript (macOS) does not load."
        return Finding(found, _reinstall_xlwings(python))
    return Finding(f"Excel will start {python}, which loads ifmxl.")


def _dlls(python: Path) -> Finding:
    """The cell functions need the one that matches Excel, beside Python or one folder up."""
    names = [f"xlwings{bits}-{XLWINGS_VERSION}.dll" for bits in (32, 64)]
    missing = [name for name in names if not any((folder / name).is_file() for folder in python.parents[:2])]
    if missing:
        found = f"The cell functions lack {' and '.join(missing)}. An antivirus may have removed it."
        return Finding(found, f"In a virtual environment, not with --user: {_reinstall_xlwings(str(python))}")
    return Finding("The DLLs for the cell functions are there.")


def _reinstall_xlwings(python: str) -> str:
    return f'"{python}" -m pip install --force-reinstall xlwings=={XLWINGS_VERSION}'
