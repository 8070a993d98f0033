"""What the tests share: test data, small projects, and the command line."""

import json
import os
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

import ifmxl
from ifmxl.cli import main
from ifmxl.files.grid import cells_from_rows
from ifmxl.reading.reader import read_project

ROOT = Path(__file__).parents[2]
CASES = ROOT / "tests" / "cases"
SHARED = ROOT.parent / "shared"


def need(present, what):
    """Skips where `what` is absent, except in CI, where every test must run."""
    if not present:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}")


def shared(path):
    """A plain clone has no ../shared, so its tests skip even in CI. A file missing from that folder does not."""
    if not SHARED.is_dir():
        pytest.skip("needs the folder ../shared")
    need((SHARED / path).exists(), f"../shared/{path}")
    return SHARED / path


def libreoffice():
    need(shutil.which("soffice"), "LibreOffice")
    return shutil.which("soffice")


def project_of(sheets):
    """A project from {sheet: rows}; `Project` may be a {setting: value} dict."""
    settings = sheets["Project"]
    rows = [["Setting", "Value"], *map(list, settings.items())] if isinstance(settings, dict) else settings
    return read_project(cells_from_rows({**sheets, "Project": rows}))


def result_of(sheets):
    return ifmxl.calculate(project_of(sheets))


def levels(result):
    """{check id: level}"""
    return {check.id: check.level for check in result.checks}


def run(*arguments):
    """The command line, in this process. An exception that a user would see as a traceback fails the test."""
    return CliRunner().invoke(main, [str(argument) for argument in arguments], catch_exceptions=False)


def assert_matches(found, expected, at="result", tolerance=1e-7):
    """`found` holds at least what `expected` does, its numbers within `tolerance`."""
    if isinstance(expected, dict):
        for key, value in expected.items():
            assert_matches(found[key], value, f"{at}.{key}", tolerance)
    elif isinstance(expected, list):
        assert len(found) == len(expected), at
        for place, pair in enumerate(zip(found, expected, strict=True)):
            assert_matches(*pair, f"{at}[{place}]", tolerance)
    elif isinstance(expected, float):
        assert found == pytest.approx(expected, rel=0, abs=tolerance), at
    else:
        assert found == expected, at


def assert_case(name):
    """`ifmxl calc --json` against the independent calculation of a folder of tests/cases."""
    printed = run("calc", CASES / name, "--json")
    assert printed.exit_code in (0, 1), printed.output
    assert_matches(json.loads(printed.stdout), json.loads((CASES / name / "expected.json").read_text()))
