"""A double click on install.cmd and on uninstall.cmd, in a temporary profile. pip has only the cached wheels."""

import os
import sys

from support import CASES, ROOT
from support.com_excel import ComExcel
from support.desk import saved
from support.windows import finished, use_profile

import ifmxl


def test_install_use_upgrade_and_remove(tmp_path, monkeypatch):
    profile = use_profile(tmp_path / "Иван 森", monkeypatch)
    monkeypatch.setenv("PATH", sys.base_prefix + os.pathsep + os.environ["PATH"])
    printed = finished("cmd", "/c", ROOT / "install.cmd", seconds=900)
    assert ("ifmxl is installed." in printed, "FIX" in printed) == (True, False)

    excel = ComExcel()
    try:
        (tmp_path / "project.xlsx").write_bytes(saved(ifmxl.load(CASES / "us-below-average-5-year-steps")))
        cell = excel.load(tmp_path / "project.xlsx").sheets("Project").range("H1")
        assert excel.press("Check inputs") == []
        excel.evaluate(cell, "=IFM_SLASH_METHANE(1100)")
        assert cell.Formula == "100.8"
    finally:
        excel.close()

    damaged = profile / "AppData/Local/ifmxl/Lib/site-packages/ifmxl/excel/macros.py"
    damaged.write_text("raise SystemExit('an older version')")
    assert "ifmxl is installed." in finished("cmd", "/c", ROOT / "install.cmd", seconds=900)
    assert "older version" not in damaged.read_text("utf-8")

    finished("cmd", "/c", ROOT / "uninstall.cmd")
    assert [path for path in profile.rglob("*ifmxl*") if "pip" not in path.parts] == []
