import json
import shutil

import pandas as pd
import pytest
from support import run, shared
from support.imports import DEMO_ACRES, imported, project_with, refused, said, write_csv

import ifmxl
from ifmxl.importers.run import questions, recognise
from ifmxl.reports.submission import submission_sheets

FVS = ("--carbon-units", "tons/acre")


@pytest.fixture
def database():
    return shared("demo-forest/FVSOut.db")


@pytest.fixture
def project(tmp_path):
    folder = tmp_path / "project"
    settings = {"Methodology": "ACR-US-1.3", "Start date": "2024-01-01", "Buffer": 0.18, "Mill efficiency": 0.6}
    write_csv(folder / "Project.csv", ["Setting", "Value"], *settings.items(), ["Units", "US"])
    write_csv(folder / "Strata.csv", ["Stratum", "Area"], *DEMO_ACRES.items())
    headers = ["Date", "Live", "Dead", "Live uncertainty", "Dead uncertainty"]
    rows = ["2024-01-01", 1_500_000, 90_000, 0.05, 0.2], ["2024-12-31", 1_540_000, 90_000, 0.05, 0.2]
    write_csv(folder / "Monitoring.csv", headers, *rows)
    return folder


def test_from_fvs_to_credits(database, project, tmp_path):
    write_csv(project / "Baseline.csv", ["Year", "Live", "Dead"], [0, 1, 1], [20, 1, 1])
    options, new = ("--into", "Baseline", "--prescription", "R400", "--scale"), tmp_path / "new.xlsx"
    printed = run("import", database, *FVS, "-p", project, "-o", new, *options).output
    assert all(words in printed for words in ("as FVS output", "Baseline (21 rows)", "not copied", "replace the 2 "))
    calculated = run("calc", new, "--json")
    assert calculated.exit_code == 0
    assert json.loads(calculated.stdout)["periods"][0]["total"] > 40_000
    findings = ifmxl.load(new)["Import notes"].frame["finding"]
    for words in ("read [FVSOut.db]FVS_Cases", "US tons of carbon an acre", "Every year is scaled"):
        assert findings.str.contains(words, regex=False).sum() == 1


def test_the_workbook_reads_back_as_imported_and_can_be_scheduled(database, project, tmp_path):
    write_csv(project / "Prices.csv", ["Product", "Unit", "Price"], ["Sawlogs", "MBF", 400])
    (project / "Strata.csv").unlink()
    options = ("--scale", "--set", "Discount rate=6%", "-m", "acr us 1.3")
    assert run("import", database, *FVS, "-p", project, *options, "-o", tmp_path / "new.xlsx").exit_code == 0
    schedule = json.loads(run("baseline", tmp_path / "new.xlsx", "--json").stdout)["schedule"]
    assert {row["stratum"]: row["area"] for row in schedule} == pytest.approx(DEMO_ACRES)
    expected, found = imported(database, carbon_units="tons/acre").project, ifmxl.load(tmp_path / "new.xlsx")
    for sheet in ("Prescriptions", "Strata"):
        pd.testing.assert_frame_equal(found[sheet].frame, expected[sheet].frame)
        assert found[sheet].units == expected[sheet].units


def test_no_file_is_changed_or_written_over(database, tmp_path):
    source = shutil.copyfile(database, tmp_path / "run #1 100%.db")
    (mine := tmp_path / "mine.xlsx").write_bytes(b"my work")
    printed = run("import", source, *FVS, "-m", "ACR-US-1.3", "-o", mine)
    assert (printed.exit_code, mine.read_bytes()) == (2, b"my work")
    assert run("import", source, *FVS, "-m", "ACR-US-1.3", "-o", tmp_path / "new.xlsx").exit_code == 0
    assert source.read_bytes() == database.read_bytes()
    assert {file.name for file in tmp_path.iterdir()} == {source.name, "mine.xlsx", "new.xlsx"}


@pytest.mark.parametrize(
    ("name", "content", "found"),
    [
        ("absent.db", None, "does not exist"),
        ("empty.db", b"", "not an SQLite database"),
        ("cut.db", b"SQLite format 3\x00" + b"\x01" * 200, "cannot be read"),
        ("results.mdb", b"x", "Access"),
        ("empty.csv", b"", "no tables"),
        ("headers.csv", b"StandID,Year,Aboveground_Total_Live,Belowground_Live\n", "no rows"),
        ("FVS.out", b"FOREST VEGETATION SIMULATOR", "FVS.out"),
        ("broken.xlsx", b"PK not a workbook", "broken.xlsx"),
    ],
)
def test_a_bad_file_is_exit_2_with_nothing_written(tmp_path, name, content, found):
    if content is not None:
        (tmp_path / name).write_bytes(content)
    printed = run("import", tmp_path / name, *FVS, "-m", "ACR-US-1.3", "-o", tmp_path / "new.xlsx")
    assert printed.exit_code == 2
    assert found in printed.output
    assert not (tmp_path / "new.xlsx").exists()


def test_the_methodology_must_be_one(database, project, tmp_path):
    command = ("import", database, *FVS, "-o", tmp_path / "new.xlsx")
    assert "--methodology" in run(*command).output
    assert "Did you mean" in run(*command, "-m", "ACR-US").output
    assert "is under ACR-US-1.3" in run(*command, "-m", "ARB-2011", "-p", project).output


def test_the_ribbon_learns_what_to_ask(database):
    (question,) = questions(recognise([database]))
    assert (question.key, question.answers) == ("carbon_units", ("tons/acre", "t/ha", "t/acre"))
    assert questions(recognise([shared("real/fia_ri2018_plots.csv")])) == ()
    with pytest.raises(ifmxl.InputError, match="FVS and FIA"):
        recognise([database, shared("real/fia_ri2018_plots.csv")])


def test_an_import_keeps_the_notes_of_other_sheets_and_replaces_its_own(tmp_path):
    file = write_csv(tmp_path / "runs.csv", ["t", "c"], [0, 900], [20, 800])
    project = project_with(Monitoring=[["Date", "Live", "Live uncertainty"], ["2024-01-01", 900, 0.05]])
    for into, units in (("Baseline", "tonnes"), ("Projection", "tonnes"), ("Baseline", "tCO2e")):
        project = imported(file, project=project, into=into, carbon_units=units, columns=("year=t", "live=c")).project
    notes = project["Import notes"].frame
    units = notes[notes["finding"].str.startswith("Carbon is read as")]
    assert units["imported_into"].tolist() == ["Projection", "Baseline"]
    assert units["finding"].str.contains("3.664").tolist() == [True, False]
    assert "Import notes" in [sheet.name for sheet in submission_sheets(ifmxl.calculate(project))]


def test_an_input_sheet_is_sent_to_its_place_and_never_dropped_in_silence(database):
    assert "own sheets (Strata), which need no import" in refused(database.with_name("strata.csv"))
    result = imported(database.parent, carbon_units="tons/acre")
    assert "plots.csv, strata.csv, trees.csv" in said(result, "import-unread")
