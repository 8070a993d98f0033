"""Files are written whole or not at all, and users' text stays text."""

import errno
import io
import os
import subprocess
import sys
from datetime import date
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from python_calamine import CalamineWorkbook
from support import result_of
from support.simple import START, simple

import ifmxl
from ifmxl.core.saving import save
from ifmxl.layout import styles
from ifmxl.layout.page import Column, Page
from ifmxl.layout.xlsx import workbook_bytes
from ifmxl.reports.submission import submission_sheets

AWKWARD = [
    "=1+1",
    "+1+1",
    "-1+1",
    "@SUM(A1)",
    "{=A1}",
    "0057x",
    "a & <b> {c}",
    "<r>x</r>",
    "http://a.example",
    "Forêt d'été",
]


@pytest.fixture
def earlier(tmp_path):
    (tmp_path / "book.xlsx").write_bytes(b"earlier")
    return tmp_path / "book.xlsx"


def test_a_full_disk_leaves_the_earlier_file(earlier, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(ifmxl.InputError, match="Free some space"):
        save(b"new", earlier)
    assert earlier.read_bytes() == b"earlier" and list(earlier.parent.iterdir()) == [earlier]


def test_a_killed_write_leaves_the_earlier_file(earlier):
    killed = "import os, sys, pathlib, ifmxl.core.saving; os.fsync = lambda _: os._exit(9)"
    code = f"{killed}; ifmxl.core.saving.save(b'new', pathlib.Path(sys.argv[1]))"
    assert subprocess.run([sys.executable, "-c", code, earlier]).returncode == 9
    assert earlier.read_bytes() == b"earlier"


def test_a_target_that_excel_has_open(earlier, monkeypatch):
    def locked(*_):
        raise PermissionError

    with monkeypatch.context() as windows, pytest.raises(ifmxl.InputError, match="open in Excel"):
        windows.setattr(Path, "replace", locked)
        save(b"new", earlier)
    earlier.with_name("~$book.xlsx").touch()
    with pytest.raises(ifmxl.InputError, match="open in Excel"):
        save(b"new", earlier)
    assert earlier.read_bytes() == b"earlier"


def test_users_text_stays_text(tmp_path):
    sheets = simple("ACR-NIPF-1.0", Name=AWKWARD[0], Units="US")
    sheets["Sites"] = [["Site", "Owner", "Area", "Implementation date"], *([t, t, 50, START] for t in AWKWARD)]
    sheets["Checklist"] = [["Item", "Answer", "Evidence"], ["title", "yes", AWKWARD[0]]]
    file = tmp_path / "submission.xlsx"
    file.write_bytes(workbook_bytes(submission_sheets(result_of(sheets))))
    book = openpyxl.load_workbook(file)
    found = [cell for sheet in book for row in sheet for cell in row if cell.value in AWKWARD]
    assert {cell.data_type for cell in found} == {"s"} and not any(cell.hyperlink for cell in found)
    assert book["Summary"]["A1"].value == AWKWARD[0]
    assert [cell.value for cell in book["Statement"]["A"] if cell.value in AWKWARD][::2] == AWKWARD
    assert ifmxl.load(file)["Sites"].values("owner").tolist() == AWKWARD


def test_a_long_table_reads_back_cell_for_cell():
    texts = ["first", *AWKWARD, " padded ", "_x0041_", "bell\x07", "", "last"]
    numbers = np.array([1.0, 0.1 + 0.2, np.nan, -1e-300, *range(len(texts) - 4)])
    days = np.array(["2024-02-29", "NaT"] * (len(texts) // 2), dtype="datetime64[s]")
    page = Page("Long", "Title")
    page.bulk(
        [
            Column("Text", np.array(texts, dtype=object), styles.TEXT),
            Column("Number", numbers),
            Column("Day", days, styles.DATE),
        ]
    )
    page.note("Below")
    rows = CalamineWorkbook.from_filelike(io.BytesIO(workbook_bytes([page.layout]))).get_sheet_by_index(0).to_python()
    assert [row[0] for row in rows] == ["Title", "Text", *texts, "Below"]
    assert [row[1] for row in rows[2:-1]] == ["" if np.isnan(number) else number for number in numbers]
    assert [row[2] for row in rows[2:6]] == [date(2024, 2, 29), "", date(2024, 2, 29), ""]
