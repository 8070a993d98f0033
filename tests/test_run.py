"""run.py's guards, in a temporary home folder and without pip. tests/windows installs for real."""

import os
import subprocess
import sys

import pytest
from support import ROOT


@pytest.fixture
def run_py(tmp_path):
    def run(*arguments):
        """-S hides every installed library, as on a computer that has only Python."""
        home = dict.fromkeys(("HOME", "USERPROFILE", "APPDATA", "LOCALAPPDATA"), str(tmp_path))
        command = [sys.executable, "-S", ROOT / "run.py", *arguments]
        done = subprocess.run(command, env=os.environ | home, capture_output=True, text=True, check=False)
        return done.returncode, done.stdout + done.stderr

    return run


def test_a_folder_of_the_users_is_neither_emptied_nor_removed(run_py, tmp_path):
    (tmp_path / "cruise.csv").write_text("mine")
    status, printed = run_py("install", "--folder", tmp_path)
    assert (status, "did not put there" in printed) == (2, True)
    assert run_py("uninstall", "--folder", tmp_path) == (0, "ifmxl is not installed.\n")
    assert (tmp_path / "cruise.csv").read_text() == "mine"


def test_an_installation_whose_python_is_gone_can_be_removed(run_py, tmp_path):
    (tmp_path / "env" / "lib").mkdir(parents=True)
    (tmp_path / "env" / "installed-by-ifmxl").touch()
    assert run_py("uninstall", "--folder", tmp_path / "env")[0] == 0
    assert not (tmp_path / "env").exists()


@pytest.mark.parametrize("arguments", [(), ("instal",), ("install", "--folder"), ("uninstall", "now")])
def test_anything_else_prints_the_usage(run_py, arguments):
    status, printed = run_py(*arguments)
    assert (status, "python run.py install" in printed) == (1, True)
