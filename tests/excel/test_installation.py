"""install, remove and doctor, in temporary home folders."""

import subprocess
import sys
from pathlib import Path

import pytest
from support import run
from support.excel import built_addin

import ifmxl
from ifmxl.cli import addin
from ifmxl.excel import build, defender, doctor
from ifmxl.excel.computer import XLWINGS_VERSION
from ifmxl.excel.computer import computer as computer_of

MAC_STARTUP = "Library/Group Containers/UBF8T346G9.Office/User Content.localized/Startup.localized/Excel"
FILES = {
    "win32": ["AppData/Roaming/Microsoft/Excel/XLSTART/ifmxl.xlam", ".ifmxl/ifmxl.conf"],
    "darwin": [
        f"{MAC_STARTUP}/ifmxl.xlam",
        "Library/Containers/com.microsoft.Excel/Data/ifmxl.conf",
        f"Library/Application Scripts/com.microsoft.Excel/xlwings-{XLWINGS_VERSION}.applescript",
    ],
}


@pytest.fixture
def on(tmp_path, monkeypatch):
    """Makes this a computer of that platform, whose Python is a file in the home folder."""

    def become(platform, python="env/Scripts/python.exe"):
        computer = computer_of(platform, tmp_path)
        monkeypatch.setattr(addin, "this_computer", lambda: computer)
        monkeypatch.setattr(build, "addin_bytes", built_addin)
        if python:
            (tmp_path / python).parent.mkdir(parents=True)
            for name in (python, *(f"env/xlwings{bits}-{XLWINGS_VERSION}.dll" for bits in (32, 64))):
                (tmp_path / name).touch()
            monkeypatch.setattr(sys, "executable", str(tmp_path / python))
            answer(monkeypatch, f'["{ifmxl.__version__}", "{XLWINGS_VERSION}", true]')
        return computer

    return become


def answer(monkeypatch, printed, error=""):
    done = subprocess.CompletedProcess([], int(bool(error)), printed.encode(), error.encode())
    monkeypatch.setattr(doctor.subprocess, "run", lambda *command, **options: done)


def files_in(home):
    return {path.relative_to(home).as_posix() for path in home.rglob("*") if path.is_file() and "env" not in path.parts}


@pytest.mark.parametrize("platform", FILES)
def test_install_then_remove(on, tmp_path, platform):
    on(platform)
    assert run("doctor").exit_code == 1
    for _ in range(2):
        assert run("addin", "install").exit_code == 0
    assert files_in(tmp_path) == set(FILES[platform])
    assert (tmp_path / FILES[platform][0]).read_bytes() == built_addin()
    assert (tmp_path / FILES[platform][1]).read_text() == sys.executable
    assert run("doctor").exit_code == 0
    assert run("addin", "remove").exit_code == 0
    assert files_in(tmp_path) == set(FILES[platform][2:])
    assert "not installed" in run("addin", "remove").output


def test_a_redirected_appdata_is_followed(tmp_path):
    assert computer_of("win32", tmp_path, "/roaming").addin.is_relative_to("/roaming/Microsoft")


def test_linux_gets_a_plain_message(on, tmp_path):
    on("linux")
    for command, status in (
        (("addin", "install"), 2),
        (("addin", "remove"), 2),
        (("doctor",), 0),
        (("doctor", "--excel"), 2),
    ):
        printed = run(*command)
        assert (printed.exit_code, "only on Windows and macOS" in printed.output) == (status, True)
    assert not files_in(tmp_path)


@pytest.mark.parametrize(("platform", "python"), [("win32", "env/100%/python.exe"), ("darwin", "env/forêt/python")])
def test_a_python_that_excel_could_not_start_is_refused(on, tmp_path, platform, python):
    on(platform, python)
    printed = run("addin", "install")
    assert (printed.exit_code, "plain name" in printed.output, files_in(tmp_path)) == (2, True, set())


def test_the_store_python_is_refused(on, monkeypatch):
    on("win32")
    monkeypatch.setattr(sys, "base_prefix", "/Program Files/WindowsApps/Python")
    assert "python.org" in run("addin", "install").output


def test_an_add_in_that_excel_holds_open(on, tmp_path, monkeypatch):
    def held(*paths):
        raise PermissionError(13, "Permission denied")

    on("win32")
    monkeypatch.setattr(Path, "replace", held)
    printed = run("addin", "install")
    assert (printed.exit_code, "Quit Excel" in printed.output, files_in(tmp_path)) == (2, True, set())


@pytest.mark.parametrize(
    ("platform", "harm", "found"),
    [
        ("win32", lambda c, patch: c.addin.write_bytes(b"older"), "from another version"),
        ("win32", lambda c, patch: c.addin.unlink(), "The add-in is missing"),
        ("win32", lambda c, patch: c.config.write_text("python"), "No Python is recorded"),
        ("win32", lambda c, patch: Path(sys.executable).unlink(), "no longer there"),
        ("win32", lambda c, patch: next(Path(sys.executable).parents[1].glob("xlwings64*")).unlink(), "antivirus"),
        ("win32", lambda c, patch: answer(patch, "", "Traceback\nNo module named 'ifmxl'"), "No module named"),
        ("win32", lambda c, patch: answer(patch, '["0.0.1", "0.30.0", true]'), "xlwings 0.30.0"),
        ("win32", lambda c, patch: patch.setattr(defender, "stops_python", lambda: True), defender.RULE),
        ("darwin", lambda c, patch: c.applescript.unlink(), "The AppleScript is missing"),
    ],
)
def test_doctor_names_each_fault_alone(on, monkeypatch, platform, harm, found):
    computer = on(platform)
    run("addin", "install")
    harm(computer, monkeypatch)
    printed = run("doctor")
    (fault,) = [line for line in printed.output.splitlines() if line.startswith("FIX")]
    assert (printed.exit_code, found in fault) == (1, True)


def test_a_cure_gives_a_command_that_needs_no_activated_environment(on):
    on("win32")
    assert f"{sys.executable} -m ifmxl addin install" in run("doctor").output


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere xlwings does reach Excel")
def test_doctor_starts_the_recorded_python_clear_of_the_current_folder(on, tmp_path, monkeypatch):
    on("darwin", python=None)
    run("addin", "install")
    (tmp_path / "xlwings.py").write_text("raise SystemExit('a file beside the workbook was imported')")
    monkeypatch.chdir(tmp_path)
    assert "xlwings cannot reach Excel" in run("doctor").output
