"""Finds what is wrong with the add-in's set-up, by going the way that Excel goes."""

import json
import locale
import platform
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ifmxl.core.problems import InputError
from ifmxl.core.version import __version__
from ifmxl.excel import build, defender
from ifmxl.excel.computer import XLWINGS_VERSION, Computer, command
from ifmxl.excel.installation import NO_EXCEL, WITHOUT_EXCEL, addin_files
from ifmxl.growth import engines

_PROBE = (
    "import json, ifmxl.excel.macros; from ifmxl.core.safe_xlwings import xw; "
    "print(json.dumps([ifmxl.__version__, xw.__version__, xw.engines.active is not None]))"
)


@dataclass(frozen=True)
class Finding:
    found: str
    cure: str = ""  # none if all is well

    @property
    def mark(self) -> str:
        return "FIX" if self.cure else "ok "

    @property
    def text(self) -> str:
        return f"{self.found}\n    {self.cure}" if self.cure else self.found


def examine(computer: Computer | None) -> list[Finding]:
    return [*_addin_findings(computer), Finding(engines.installed())]


def _addin_findings(computer: Computer | None) -> list[Finding]:
    versions = Finding(f"ifmxl {__version__} and xlwings {XLWINGS_VERSION} are in {sys.executable}.")
    try:
        if computer is None:
            build.addin_bytes()
            return [versions, Finding(f"{NO_EXCEL} {WITHOUT_EXCEL}")]
        files = addin_files(computer)
    except InputError as error:
        return [Finding(problem.found, problem.cure) for problem in error.problems]
    findings = [versions]
    findings += [Finding(problem.found, problem.cure) for problem in computer.python_problems(sys.executable)]
    for path, content in files.items():
        findings.append(_file("The add-in" if path == computer.addin else "The AppleScript", path, content))
    recorded = computer.recorded_python()
    if recorded is None:
        return [*findings, Finding(f"No Python is recorded in {computer.config}.", _install())]
    if not recorded.is_file():
        return [*findings, Finding(f"The recorded Python, {recorded}, is no longer there.", _install())]
    findings.append(_trial(recorded))
    return findings if computer.applescript else [*findings, _dlls(recorded), _defender(recorded)]


def report(findings: Sequence[Finding]) -> str:
    """For a bug report. It names this user's folders, and nothing of their projects."""
    system = f"{platform.platform()}, Python {platform.python_version()}, code page {locale.getencoding()}"
    return "\n".join([system, *(f"{finding.mark} {finding.text}" for finding in findings), ""])


def _install() -> str:
    return f"Quit Excel. {command('ifmxl addin install')}"


def _file(what: str, path: Path, expected: bytes) -> Finding:
    try:
        content = path.read_bytes()
    except OSError:
        return Finding(f"{what} is missing: {path}", _install())
    if content != expected:
        return Finding(f"{what} is from another version, or was changed: {path}", _install())
    return Finding(f"{what} is installed and up to date: {path}")


def _trial(python: Path) -> Finding:
    """Starts the recorded Python with the flags that the add-in gives it."""
    try:
        trial = subprocess.run([python, "-E", "-P", "-c", _PROBE], capture_output=True, timeout=120, check=False)
    except (OSError, subprocess.TimeoutExpired) as error:
        return Finding(f"{python} does not start ({error}).", "Have it allowed to run, or install Python again.")
    if trial.returncode or not trial.stdout.strip():
        reason = trial.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        return Finding(f"{python} cannot load ifmxl: {reason}", "Quit Excel, and install again: python run.py install")
    ours, xlwings, reaches_excel = json.loads(trial.stdout.splitlines()[-1])
    if (ours, xlwings) != (__version__, XLWINGS_VERSION):
        return Finding(f"Excel would start {python}, which has ifmxl {ours} and xlwings {xlwings}.", _install())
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
        return Finding(found, _reinstall_xlwings(python))
    return Finding("The DLLs for the cell functions are there.")


def _defender(python: Path) -> Finding:
    if not defender.stops_python():
        return Finding("Defender's rule against Office's child processes is not set in the registry.")
    found = f"Defender's rule '{defender.RULE_NAME}' ({defender.RULE}) is on. It stops the buttons and the functions."
    cure = f"Ask your IT staff to exclude {python} from it, unless they have. The command line works without that."
    return Finding(found, cure)


def _reinstall_xlwings(python: Path) -> str:
    return command(f"pip install --force-reinstall xlwings=={XLWINGS_VERSION}", python)
