"""The installed wheel's command line, on Windows' Python."""

import json
import sys
import winreg
from pathlib import Path

import pytest
from support import CASES, assert_matches
from support.windows import finished, ifmxl_command

import ifmxl
from ifmxl.excel import defender


def test_it_is_the_wheel_that_runs():
    assert Path(ifmxl.__file__).is_relative_to(sys.prefix)


def test_the_add_in_is_installed_and_doctor_finds_nothing_to_mend(installed, profile):
    assert (profile / "AppData/Roaming/Microsoft/Excel/XLSTART/ifmxl.xlam").is_file()
    printed = ifmxl_command("doctor")
    assert ("FIX" in printed, "DLLs for the cell functions are there" in printed) == (False, True)


def test_xlwings_alone_would_kill_another_excel(task_log):
    """So the log, which every other test must leave empty, does see that."""
    finished(sys.executable, "-c", "import xlwings")
    assert "taskkill /PID 4243 /F" in task_log.read_text()
    task_log.unlink()


def test_the_demo_and_a_write_over_a_file_that_is_held_open(tmp_path):
    assert "Wrote" in ifmxl_command("demo", tmp_path, "--methodology", "ACR-CA-1.0")
    submission = tmp_path / "submission.xlsx"
    before = submission.read_bytes()
    with submission.open("rb"):
        printed = ifmxl_command("submit", CASES / "nipf-shortfall", "--draft", "-o", submission, status=2)
    assert ("open in Excel" in printed, submission.read_bytes() == before) == (True, True)
    assert not list(tmp_path.glob("*.partial"))


def test_the_credits_are_the_independently_calculated_ones():
    case = CASES / "us-below-average-5-year-steps"
    assert_matches(json.loads(ifmxl_command("calc", case, "--json")), json.loads((case / "expected.json").read_text()))


@pytest.mark.parametrize(
    ("key", "name", "value", "stops"),
    [
        (defender.GROUP_POLICY, defender.RULE.lower(), "1", True),
        (defender.GROUP_POLICY, defender.RULE, "2", False),
        (defender.THIS_COMPUTER, defender.RULE, 6, True),
        (defender.DEVICE_MANAGEMENT, "ASRRules", f"other=2|{defender.RULE.lower()}=1", True),
        (defender.DEVICE_MANAGEMENT, "ASRRules", f"other=1|{defender.RULE.lower()}=0", False),
    ],
)
def test_defenders_rule_is_read_from_the_registry(key, name, value, stops):
    with winreg.CreateKey(winreg.HKEY_LOCAL_MACHINE, key) as opened:
        winreg.SetValueEx(opened, name, 0, winreg.REG_SZ if isinstance(value, str) else winreg.REG_DWORD, value)
        try:
            assert defender.stops_python() == stops
        finally:
            winreg.DeleteValue(opened, name)
