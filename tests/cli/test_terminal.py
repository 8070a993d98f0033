"""What the commands look like on a terminal, and how they end when they are cut off."""

import os
import subprocess
import sys

import pytest
from support import CASES, run

import ifmxl
from ifmxl.cli.printing import print_checks, print_findings
from ifmxl.core.problems import Check

PROJECT = CASES / "canada-reversal"


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    assert run("demo", folder).exit_code == 0
    return folder


@pytest.mark.parametrize("command", ["calc", "inventory", "baseline"])
def test_the_demos_tables_fit_80_columns(command, demo):
    lines = run(command, demo / "project.xlsx").stdout.splitlines()
    tables = [line for line in lines if not line.startswith(("NOTE", "WARNING"))]
    assert len(tables) > 10 and max(map(len, tables)) < 80


def test_a_reversal_gets_its_column():
    assert "Reversal" in run("calc", PROJECT).stdout


def test_a_check_is_wrapped_on_a_terminal_and_nowhere_else(capsys, monkeypatch):
    checks = [Check("long", "note", "Many words. " * 20, "Section 1")]
    print_checks(checks)
    piped = capsys.readouterr().out
    monkeypatch.setenv("COLUMNS", "60")
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    print_checks(checks)
    shown = capsys.readouterr().out.replace("\x1b[0m", "")
    assert len(piped.splitlines()) == 1 and max(map(len, shown.splitlines())) < 60 and shown.split() == piped.split()


def test_the_list_of_commands_is_not_cut_short():
    assert "...\n" not in run("-h").stdout.split("Commands:")[1]


def test_new_without_a_methodology_lists_them(tmp_path):
    printed = run("new", tmp_path / "project.xlsx")
    assert printed.exit_code == 2 and "ACR-NIPF-1.0" in printed.stderr


def test_a_folder_of_workbooks_gets_a_hint(demo):
    assert f"such as {demo / 'project.xlsx'}" in run("calc", demo).stderr


def test_ctrl_c_is_not_taken_for_a_block(monkeypatch):
    def interrupted(path):
        raise KeyboardInterrupt

    monkeypatch.setattr(ifmxl, "load", interrupted)
    assert run("calc", PROJECT).exit_code == 130


@pytest.mark.skipif(os.name == "nt", reason="Windows reports a closed pipe as another error")
def test_a_closed_pipe_is_quiet_and_not_taken_for_a_block():
    reading, writing = os.pipe()
    os.close(reading)
    ended = subprocess.run([sys.executable, "-m", "ifmxl", "calc", PROJECT], stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (ended.returncode, ended.stderr) == (141, b"")


def test_a_result_and_its_project_print_as_a_line():
    result = ifmxl.calculate(ifmxl.load(PROJECT))
    assert all("ACR-CA-1.0" in text and len(text) < 120 for text in (repr(result), repr(result.project)))


def test_a_terminal_counts_the_notes_unless_all_are_asked_for(capsys, monkeypatch):
    checks = [Check("a", "warning", "Grave."), Check("b", "note", "Slight."), Check("c", "note", "Slighter.")]
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    print_findings(checks, with_notes=False)
    shown = capsys.readouterr().out
    assert "Grave." in shown and "Slight" not in shown and "2 notes not shown; add --all." in shown
    print_findings(checks, with_notes=True)
    assert "Slighter." in capsys.readouterr().out
