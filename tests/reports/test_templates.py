"""The templates and the reference page follow from the declarations."""

import io
import json
import zipfile

import openpyxl
import pytest
from support import ROOT, run
from support.simple import simple

from ifmxl import registry
from ifmxl.reports.sheets_page import reference_page
from ifmxl.reports.templates import template_bytes, template_path


def parts(content):
    """Unpacked, since another zlib packs the same parts differently."""
    with zipfile.ZipFile(io.BytesIO(content)) as book:
        return {name: book.read(name) for name in book.namelist()}


@pytest.mark.parametrize("methodology", registry.METHODOLOGY_IDS)
def test_the_committed_template_is_current(methodology):
    committed, current = parts(template_path(methodology).read_bytes()), parts(template_bytes(methodology))
    stale = [name for name in committed | current if committed.get(name) != current.get(name)]
    assert not stale, "run: python -m ifmxl.reports.templates"


def test_the_reference_page_is_current():
    current = (ROOT / "docs" / "sheets.md").read_text(encoding="utf-8") == reference_page()
    assert current, "run: python -m ifmxl.reports.sheets_page docs/sheets.md"


@pytest.mark.parametrize("methodology", registry.METHODOLOGY_IDS)
def test_every_column_has_its_help_and_every_choice_its_list(methodology):
    book = openpyxl.load_workbook(template_path(methodology))
    for declared in registry.description(methodology).sheets:
        sheet = book[declared.name]
        assert sheet.freeze_panes == "A2"
        for header, column in zip(sheet[1], declared.columns, strict=True):
            rule = next(r for r in sheet.data_validations.dataValidation if f"{header.column_letter}2" in r.sqref)
            assert header.value == column.name and rule.prompt.endswith(column.help)
            assert (rule.type == "list") == bool(column.choices), column.name


def test_a_new_template_says_what_it_lacks_and_calculates_once_filled(tmp_path):
    file = tmp_path / "mine.xlsx"
    assert run("new", file, "--methodology", "acr ca 1.0").exit_code == 0
    empty = run("calc", file)
    assert (
        empty.exit_code == 2 and "Project!B4: The setting 'Start date'" in empty.stderr and "Baseline" in empty.stderr
    )
    book, sheets = openpyxl.load_workbook(file), simple()
    for setting, value, *_ in book["Project"].iter_rows(min_row=2):
        value.value = sheets["Project"].get(setting.value, value.value)
    for name in ("Baseline", "Projection", "Monitoring"):
        places = {cell.value: cell.column for cell in book[name][1]}
        for row, record in enumerate(sheets[name][1:], 2):
            for header, value in zip(sheets[name][0], record, strict=True):
                book[name].cell(row, places[header], value)
    book.save(file)
    assert [period["net"] for period in json.loads(run("calc", file, "--json").stdout)["periods"]] == [240, 240]
