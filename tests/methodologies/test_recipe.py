"""The manual's recipe for a new methodology, followed to the letter in a copy of the package."""

import json
import re
import shutil
import subprocess
import sys

import ironcalc
import openpyxl
from support import ROOT

PAGE = (ROOT / "docs" / "new-methodology.md").read_text(encoding="utf-8")


def follow_the_recipe(folder):
    package = shutil.copytree(ROOT / "ifmxl", folder / "ifmxl")
    shutil.copytree(ROOT / "udfs", package / "udfs")
    line, description, methodology = re.findall(r"```\w+\n(.*?)```", PAGE, re.S)
    registry = (package / "registry.py").read_text(encoding="utf-8")
    (package / "registry.py").write_text(registry.replace("FOLDERS = {\n", f"FOLDERS = {{\n{line}"), encoding="utf-8")
    own = package / "methodologies" / "growth_1_0"
    own.mkdir()
    for name, text in (("__init__", ""), ("description", description), ("methodology", methodology)):
        (own / f"{name}.py").write_text(text, encoding="utf-8")


def fill_in(file):
    book = openpyxl.load_workbook(file)
    values = {name.value: value for name, value in book["Project"].iter_rows(max_col=2)}
    values["Start date"].value, values["Buffer"].value = "2021-01-01", 0.2
    rows = {"Baseline": [(0, 1000), (20, 1000)], "Monitoring": [("2021-01-01", 1000), ("2021-12-31", 1250)]}
    for sheet, records in rows.items():
        for row, (when, live) in enumerate(records, 2):
            book[sheet].cell(row, 1, when)
            book[sheet].cell(row, 2, live)
    book.save(file)


def test_new_calc_and_submit_work_for_an_extra_methodology(tmp_path):
    def ifmxl(*arguments):
        done = subprocess.run([sys.executable, "-m", "ifmxl", *arguments], cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    follow_the_recipe(tmp_path)
    ifmxl("new", "project.xlsx", "--methodology", "GROWTH-1.0")
    fill_in(tmp_path / "project.xlsx")
    (period,) = json.loads(ifmxl("calc", "project.xlsx", "--json"))["periods"]
    assert (period["total"], period["net"]) == (250, 200)

    ifmxl("submit", "project.xlsx", "-o", "submission.xlsx")
    model = ironcalc.load_from_xlsx(str(tmp_path / "submission.xlsx"), "en", "UTC", "en")
    sheets = [sheet["name"] for sheet in model.get_worksheets_properties()]
    model.set_user_input(sheets.index("Monitoring"), 3, 2, "1500")
    model.evaluate()
    labels = [row[0].value for row in openpyxl.load_workbook(tmp_path / "submission.xlsx")["Credits"].iter_rows()]
    assert model.get_cell_value(sheets.index("Credits"), labels.index("Net credits") + 1, 5) == 400
