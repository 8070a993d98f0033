"""Projects saved in format 1 must open whole in every later release, with the same credits unless those were wrong.

Each .json beside a workbook holds what 0.1.0 gave, and never changes. Where a figure was wrong, a .corrected.json
gives the `reason`, and a `result` with the figures that replace it. A list there holds an item for each of the old.
"""

import json

import pytest
from support import ROOT, assert_matches

import ifmxl

SAVED = sorted((ROOT / "tests" / "format-1").glob("*.xlsx"))


def overlaid(old, new):
    if isinstance(new, dict):
        return old | {key: overlaid(old[key], value) for key, value in new.items()}
    if isinstance(new, list) and len(new) == len(old):
        return [overlaid(*pair) for pair in zip(old, new, strict=True)]
    return new


@pytest.mark.parametrize("workbook", SAVED, ids=lambda file: file.stem)
def test_a_saved_project_gives_its_saved_credits(workbook):
    saved = json.loads(workbook.with_suffix(".json").read_text(encoding="utf-8"))
    expected = saved["result"]
    if (corrected := workbook.with_suffix(".corrected.json")).exists():
        correction = json.loads(corrected.read_text(encoding="utf-8"))
        assert correction["reason"]
        expected = overlaid(expected, correction["result"])
    project = ifmxl.load(workbook)
    assert_matches({name: len(table) for name, table in project.tables.items()}, saved["rows"])
    assert_matches(ifmxl.calculate(project).to_dict(), expected, tolerance=1e-3)


def test_every_methodology_of_format_1_has_a_saved_project():
    assert [file.stem for file in SAVED] == ["ACR-CA-1.0", "ACR-NIPF-1.0", "ACR-US-1.3", "ARB-2011", "VM0003-1.0"]
