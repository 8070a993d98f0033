"""Projects saved in format 1 must open, whole and with the same credits, in every later release."""

import json

import pytest
from support import ROOT, assert_matches

import ifmxl
from ifmxl.registry import METHODOLOGY_IDS

SAVED = ROOT / "tests" / "format-1"


@pytest.mark.parametrize("methodology", METHODOLOGY_IDS)
def test_a_saved_project_gives_its_saved_credits(methodology):
    saved = json.loads((SAVED / f"{methodology}.json").read_text(encoding="utf-8"))
    project = ifmxl.load(SAVED / f"{methodology}.xlsx")
    assert_matches({name: len(table) for name, table in project.tables.items()}, saved["rows"])
    assert_matches(ifmxl.calculate(project).to_dict(), saved["result"], tolerance=1e-3)
