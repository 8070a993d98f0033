"""Finding FVS, and what happens when it fails. Shell scripts stand in for its program."""

import os
import sqlite3
import sys
import time
from contextlib import closing

import pytest
from support.fvs import forest

from ifmxl import InputError
from ifmxl.growth import engines
from ifmxl.growth.increments import grow
from ifmxl.growth.running import Options

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the stand-in programs are shell scripts")
ONE_TREE = [["Plot", "Species", "DBH", "Height"], ["1", 202, 10, 80]]


def program(folder, script):
    file = folder / "FVSpn"
    file.write_text(f"#!/bin/sh\n{script}\n")
    file.chmod(0o755)
    return file


def writing(folder, per_acre=10.0, last_year=2034, message=None):
    """A program that leaves these results, in tables named as the eastern variants name theirs."""
    with closing(sqlite3.connect(folder / "made.db")) as database:
        database.executescript(f"""
            CREATE TABLE FVS_Cases AS SELECT 'c' CaseID, 'P1' StandID, 'GROW' MgmtID, '20250101' RV;
            CREATE TABLE FVS_Summary2_East AS SELECT 'c' CaseID, {last_year} Year;
            CREATE TABLE FVS_TreeList_East
                (CaseID, Year, TreeId, SpeciesFVS, SpeciesFIA, TPA, DBH, Ht, MCuFt, SCuFt, SBdFt);
            INSERT INTO FVS_TreeList_East VALUES
                ('c', 2024, '1', 'DF', '202', {per_acre}, 10, 80, 0, 0, 0),
                ('c', 2034, '1', 'DF', '202', {per_acre * 0.99**10}, 12, 95, 0, 0, 0);
        """)
        if message:
            database.executescript(f"CREATE TABLE FVS_Error AS SELECT 'c' CaseID, '{message}' Message")
    program(folder, f'test "$1" = --keywordfile=run.key && cp "{folder}/made.db" FVSOut.db; exit 10')
    return Options(fvs_folder=folder)


def test_the_official_program_is_run_and_its_release_recorded(tmp_path):
    (folder := tmp_path / "FVS bin").mkdir()
    project = grow(forest(Trees=ONE_TREE), writing(folder)).imported.project
    assert project["Trees"].frame.loc[0, ["dbh_growth", "height_growth", "survival"]].tolist() == [0.2, 1.5, 0.99]
    assert "official FVS (FVSpn), release 20250101" in project["Import notes"].values("finding")[0]


@pytest.mark.parametrize(
    ("results", "found"),
    [
        ({"per_acre": 0}, "began with 0.0 trees an acre, but was given 10.0"),
        ({"per_acre": 223}, "began with 223.0 trees an acre"),
        ({"last_year": 2029}, "did not run to 2034"),
        ({"message": "FVS13 ERROR: TOO MANY RECORDS"}, "FVS reported: FVS13 ERROR"),
    ],
)
def test_a_run_is_judged_by_its_tables(tmp_path, results, found):
    with pytest.raises(InputError, match=f"Plots!A2: .*{found}"):
        grow(forest(Trees=ONE_TREE), writing(tmp_path, **results))


@pytest.mark.parametrize(
    ("script", "found"),
    [("echo out of room; exit 3", r"crashed \(exit code 3\). Its last words: out of room"), ("exit 0", "no results")],
)
def test_a_crash_or_a_silent_exit_is_a_clear_error(tmp_path, script, found):
    with pytest.raises(InputError, match=found):
        grow(forest(), Options(fvs_folder=program(tmp_path, script)))


def assert_gone(trace):
    process, folder = trace.read_text().split()
    assert not os.path.lexists(folder)
    with pytest.raises(ProcessLookupError):
        os.kill(int(process), 0)


def test_a_run_that_hangs_is_stopped_at_the_time_limit(tmp_path):
    hanging = program(tmp_path, f'echo $$ $PWD > "{tmp_path}/trace"; exec sleep 60')
    with pytest.raises(InputError, match="took over 1 seconds"):
        grow(forest(), Options(fvs_folder=hanging, time_limit_s=1))
    assert_gone(tmp_path / "trace")


def test_ctrl_c_stops_the_children_and_clears_their_folders(tmp_path, monkeypatch):
    hanging, trace = program(tmp_path, f'echo $$ $PWD > "{tmp_path}/trace"; exec sleep 60'), tmp_path / "trace"

    def interrupted(children):
        deadline = time.monotonic() + 30
        while not (trace.exists() and trace.read_text()) and time.monotonic() < deadline:
            time.sleep(0.01)
        raise KeyboardInterrupt

    monkeypatch.setattr("ifmxl.growth.running.as_completed", interrupted)
    with pytest.raises(KeyboardInterrupt):
        grow(forest(), Options(fvs_folder=hanging))
    assert_gone(trace)


@pytest.fixture
def no_fvs(monkeypatch):
    monkeypatch.setattr(engines, "find_spec", lambda name: None)
    monkeypatch.delenv(engines.FOLDER_VARIABLE, raising=False)
    monkeypatch.setenv("PATH", f".{os.pathsep}")


def test_with_no_fvs_the_user_is_told_how_to_get_one(no_fvs):
    with pytest.raises(InputError, match=r"ifmxl\[fvs\]"):
        grow(forest())
    with pytest.raises(InputError, match=r"variant NE was found on this computer\. Install the Forest Service's"):
        engines.find_engine("NE")
    assert engines.installed().startswith("No FVS was found")


def test_a_program_beside_the_workbook_is_not_run_unless_its_folder_is_named(no_fvs, tmp_path, monkeypatch):
    beside = program(tmp_path, "exit 0")
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match="No FVS"):
        engines.find_engine("PN")
    monkeypatch.setenv(engines.FOLDER_VARIABLE, str(tmp_path))
    assert engines.find_engine("PN").path == beside
    assert engines.installed() == f"FVS: PN from the official FVS in {tmp_path}."


@pytest.mark.parametrize(
    ("variant", "found"), [("../../bin/sh", "not a choice"), ("BC", "Canadian"), (None, "no value")]
)
def test_the_workbook_names_only_a_variant(variant, found):
    with pytest.raises(InputError, match=found):
        grow(forest(settings={"FVS variant": variant}))
