"""Files as programs save them, files that cannot be read, and the limits."""

import random
import re
import struct
import zipfile
from datetime import date

import openpyxl
import pytest
from support import run
from support.engines import convert
from support.saved_files import (
    add_far_cells,
    assert_is_sample,
    refusals,
    rewrite,
    sample,
    save_csv,
    save_xlsb,
    save_xlsx,
    settings,
    told,
)

import ifmxl
from ifmxl import registry
from ifmxl.core.names import a1
from ifmxl.files import opening, packages
from ifmxl.files.grid import CellError
from ifmxl.files.opening import open_cells
from ifmxl.reading import tables
from ifmxl.reports.templates import template_path


def european(cell):
    return f"{cell:%d.%m.%Y}" if isinstance(cell, date) else f"{cell:,}".translate(str.maketrans(",.", ".,"))


def american(cell):
    return f"{cell.month}/{cell.day}/{cell.year}" if isinstance(cell, date) else f"{cell:,}"


@pytest.mark.parametrize(
    ("delimiter", "encoding", "spell"),
    [
        (",", "utf-8", str),
        (",", "utf-8-sig", american),
        (";", "cp1252", european),
        (";", "utf-8", str),
        ("\t", "utf-16", european),
        ("\t", "utf-16-le", american),
    ],
)
def test_csv(tmp_path, delimiter, encoding, spell):
    assert_is_sample(ifmxl.load(save_csv(tmp_path, sample(), delimiter, encoding, spell)))


def test_accents_as_several_systems_store_them(tmp_path):
    content = "Stratum,Area\nE\u0301rabli".encode() + "ère,1850.5\nPins,2400".encode("cp1252")
    (save_csv(tmp_path, sample()) / "Strata.csv").write_bytes(content)
    assert_is_sample(ifmxl.load(tmp_path))


def test_the_delimiter_as_evidence(tmp_path):
    def area(text):
        (save_csv(tmp_path, sample()) / "Strata.csv").write_text(text, encoding="utf-8")
        return ifmxl.load(tmp_path)["Strata"].values("area")[0]

    assert area("Stratum,Area\nA,12.345") == area("sep=;\nStratum;Area\nA;12,345") == 12.345
    assert area('Stratum,Area\nA,"12,345"') == 12345
    with pytest.raises(ifmxl.InputError, match="ambiguous"):
        area("Stratum;Area\nA;12.345")


@pytest.mark.parametrize(
    ("name", "content", "place", "words"),
    [
        ("Strata", b"Stratum,Area\nA,1,850\nB,5", "Strata!A2", "3 fields"),
        ("Trees", b"Plot,Biomass,Volume\n1,1,850,\n1,900,,\n1,5,", "Trees!A2", "4 fields"),
        ("Strata", b'Stratum,Area\n"A,1\nB,5', "Strata!A2", "quotation mark"),
        ("Strata", b"Stratum,Area\n#N/A,1", "Strata!A2", "#N/A"),
        ("Strata", b"PK\x03\x04\x00\x00\x81\x8d" * 9, "Strata", "not text"),
        ("Project", b"Methodology,ARB-2011\nStart date,2021-05-04\nBuffer,0,18", "Project!B3", "'0,18'"),
    ],
)
def test_faults_of_a_csv_file(tmp_path, name, content, place, words):
    (save_csv(tmp_path, sample()) / f"{name}.csv").write_bytes(content)
    assert words in refusals(tmp_path)[place]


def test_a_csv_file_that_seems_cut_short(tmp_path):
    for content in (b"", b"Plot,DBH,Height\n1,10,50\n1,11,60\n1,1"):
        (save_csv(tmp_path, sample()) / "Trees.csv").write_bytes(content)
        assert told(ifmxl.load(tmp_path)) == [("input-cut-short", "warning")]


def tricky(book):
    """Still the sample: formulas, percent formats, a serial, stray formatting, and an error in no column of ours."""
    sheet, percent = book.get_worksheet_by_name, book.add_format({"num_format": "0.0%"})
    sheet("Baseline").write_formula("B3", "=428000+359", None, 428359)
    sheet("Baseline").write_formula("F3", "=NA()", None, "#N/A")
    sheet("Trees").write("D2", 0.05, percent)
    sheet("Monitoring").write("D1", "Live uncertainty (%)")
    sheet("Monitoring").write("D2", 0.0693, percent)
    sheet("Monitoring").write("A3", 44737 - 1462)
    sheet("Baseline").write_blank("XFD9", None, percent)


def faulty(book):
    book.get_worksheet_by_name("Baseline").write_formula("D3", "=1/0", None, "#DIV/0!")
    book.get_worksheet_by_name("Project").write_formula("B5", "=NA()", None, "#N/A")


def assert_faults(file):
    found = refusals(file)
    assert list(found) == ["Project!B5", "Baseline!D3"]
    assert "#N/A" in found["Project!B5"] and "#DIV/0!" in found["Baseline!D3"]


def with_one_formula(book):
    book.get_worksheet_by_name("Baseline").write_formula("D3", "=B3*0+9475", None, 9475)


def assert_placeholder_is_refused(xls):
    """Libraries that write .xls save every formula as empty text."""
    assert_is_sample(ifmxl.load(xls))
    saved, empty_text = struct.pack("<d", 9475), bytes.fromhex("030000000000ffff")
    assert xls.read_bytes().count(saved) == 1
    xls.write_bytes(xls.read_bytes().replace(saved, empty_text))
    assert "no saved value" in refusals(xls)["Baseline!D3"]


@pytest.mark.parametrize("name", ["book.xlsx", "book.XLSM", "misnamed.xls"])
def test_xlsx(tmp_path, name):
    project = ifmxl.load(save_xlsx(tmp_path / name, sample(), tricky, date_1904=True))
    assert_is_sample(project)
    assert project.notes == ()
    assert_faults(save_xlsx(tmp_path / name, sample(), faulty))


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_saved_by_libreoffice(tmp_path, kind):
    def edit(book):
        tricky(book)
        book.get_worksheet_by_name("Baseline").write_formula("D2", '=""')

    made = [
        save_xlsx(tmp_path / "a.xlsx", sample(), edit, date_1904=True),
        save_xlsx(tmp_path / "b.xlsx", sample(), faulty),
        save_xlsx(tmp_path / "c.xlsx", sample(), with_one_formula),
    ]
    add_far_cells(made[0], {4: ["IV5000"]})
    good, bad, one_formula = convert(made, kind, tmp_path / "saved")
    project = ifmxl.load(good)
    assert_is_sample(project)
    assert project.notes == ()
    assert len(open_cells(good)["Strata"]().rows) == 3
    assert_faults(bad)
    if kind == "xls":
        assert_placeholder_is_refused(one_formula)
    bad.write_bytes(bad.read_bytes()[:3000])
    assert "truncated" in refusals(bad)[""]


def ods_file(file, rows):
    spaces = (f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    sheet = f'<office:spreadsheet><table:table table:name="S">{"".join(rows)}</table:table></office:spreadsheet>'
    with zipfile.ZipFile(file, "w") as book:
        book.writestr("content.xml", f"<office:document-content {' '.join(spaces)}>{sheet}</office:document-content>")
    return file


def test_ods_repeats(tmp_path):
    def row(times, *cells):
        repeated = (f'<table:table-cell table:number-columns-repeated="{n}" {content}/>' for n, content in cells)
        return f'<table:table-row table:number-rows-repeated="{times}">{"".join(repeated)}</table:table-row>'

    five = 'office:value-type="float" office:value="5"'
    rows = [
        row(2, (2, five), (1, 'table:formula="of:=1"')),
        row(1_048_573, (16384, "")),
        row(1, (16383, ""), (1, five)),
    ]
    grid = open_cells(ods_file(tmp_path / "a.ods", rows))["S"]()
    assert (grid.rows, grid.strays) == ([[5, 5, CellError("")]] * 2, [(1_048_575, 16_383)])
    with pytest.raises(ifmxl.InputError, match="30,000,000"):
        open_cells(ods_file(tmp_path / "a.ods", [row(1_048_576, (16384, five))]))["S"]()


def test_xlsb(tmp_path):
    extra = {"Trees": {(1, 3): (0.05,), (1048575, 16383): "x"}}
    assert_is_sample(ifmxl.load(save_xlsb(tmp_path / "a.xlsb", sample(), extra)))
    assert_faults(
        save_xlsb(tmp_path / "b.xlsb", sample(), {"Baseline": {(2, 3): b"\x07"}, "Project": {(4, 1): b"\x2a"}})
    )


def test_formulas_that_were_never_calculated(tmp_path):
    sheets = sample()
    sheets["Baseline"][3][3] = "=D3"
    # XlsxWriter saves 0 for a formula, and openpyxl nothing.
    file = save_xlsx(tmp_path / "a.xlsx", sheets)
    assert "no saved value" in refusals(file)["Baseline!D4"]
    openpyxl.load_workbook(file).save(file)
    assert "no saved value" in refusals(file)["Baseline!D4"]


def test_xml_as_other_libraries_write_it(tmp_path):
    def change(name, xml):
        if "worksheets/" not in name:
            return xml
        xml = re.sub(rb'(<row) r="\d+"|(<c) r="[AB]\d+"', rb"\1\2", xml)
        return re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x=")

    assert_faults(rewrite(save_xlsx(tmp_path / "a.xlsx", sample(), faulty), change))


@pytest.mark.parametrize("methodology", registry.METHODOLOGY_IDS)
def test_a_template_reads_with_nothing_to_say(methodology):
    project = ifmxl.load(template_path(methodology))
    assert (project.methodology.id, project.notes) == (methodology, ())


def test_an_error_far_down_a_long_sheet(tmp_path):
    def edit(book):
        book.get_worksheet_by_name("Trees").write_formula("B9000", "=NA()", None, "#N/A")

    file = save_xlsx(tmp_path / "a.xlsx", sample(Trees=[["Plot", "DBH"], *[[1, 10]] * 9000]), edit)
    assert list(refusals(file)) == ["Trees!B9000"]


def test_stray_cells(tmp_path):
    file = add_far_cells(save_xlsx(tmp_path / "a.xlsx", sample()), {2: ["XFD1048576"], 3: ["B1048576"], 4: ["B5000"]})
    project = ifmxl.load(file)
    assert_is_sample(project)
    assert sorted(re.search(r"B\d+", note.message)[0] for note in project.notes) == ["B1048576", "B5000"]


def test_limits(tmp_path, monkeypatch):
    diagonal = {4: [a1(3000 * n + 5, 50 * n) for n in range(300)]}
    assert "30,000,000" in refusals(add_far_cells(save_xlsx(tmp_path / "a.xlsx", sample()), diagonal))["Strata"]
    (save_csv(tmp_path / "b", sample()) / "Trees.csv").write_bytes(b"\n" * 1_100_000)
    assert "1,048,576" in refusals(tmp_path / "b")["Trees"]
    assert "500 years" in refusals(sample(Baseline=[["Year", "Live"], [0, 1], [501, 1]]))["Baseline!A3"]
    monkeypatch.setitem(tables.MOST_RECORDS, "Sites", 1)
    sites = sample(Project=settings(Methodology="ACR-NIPF-1.0"), Sites=[["Site"], [1], [2]])
    assert "the limit is 1." in refusals(sites)["Sites"]
    padded = rewrite(save_xlsx(tmp_path / "c.xlsx", sample()), lambda n, xml: xml + b" " * 2**21 * ("sheet2" in n))
    monkeypatch.setattr(packages, "MOST_UNPACKED_BYTES", 2**20)
    assert "Unpacked, the sheet is 3 MB" in refusals(padded)["Baseline"]
    monkeypatch.setattr(opening, "MOST_FILE_BYTES", 0)
    assert "The file is 1 MB" in refusals(padded)["c.xlsx"]


def test_files_that_are_no_project(tmp_path):
    whole = save_xlsx(tmp_path / "whole.xlsx", sample()).read_bytes()
    contents = {"empty.xlsx": b"", "cut.xlsx": whole[:-200], "report.xlsx": b"%PDF-1.7", "Baseline.csv": b"Year\n0"}
    for name, content in contents.items():
        (tmp_path / name).write_bytes(content)
    save_xlsx(tmp_path / "other.xlsx", {"Budget": [[1]]})
    (tmp_path / "folder").mkdir()
    expected = {
        "absent.xlsx": "does not exist",
        "empty.xlsx": "is empty",
        "cut.xlsx": "truncated",
        "report.xlsx": "not a workbook",
        "Baseline.csv": "Give the folder",
        "other.xlsx": "no sheet named Project, only Budget",
        "folder": "no CSV files",
    }
    for name, words in expected.items():
        printed = run("calc", tmp_path / name)
        assert printed.exit_code == 2 and words in printed.stderr, name


def test_password_protected(tmp_path):
    from msoffcrypto.format.ooxml import OOXMLFile

    with save_xlsx(tmp_path / "a.xlsx", sample()).open("rb") as plain, (tmp_path / "b.xlsx").open("wb") as locked:
        OOXMLFile(plain).encrypt("secret", locked)
    assert "password" in refusals(tmp_path / "b.xlsx")[""]


def test_damage_gives_our_own_error(tmp_path, capfd):
    rng, refused = random.Random(1), 0

    def damage(name, content):
        at = rng.randrange(len(content))
        return (
            content[:at] + rng.choice([b"", b"9999", b"<", b"\xff"]) + content[at + 3 :]
            if rng.random() < 0.2
            else content
        )

    for save in [save_xlsx, save_xlsb] * 15:
        try:
            ifmxl.load(rewrite(save(tmp_path / "book", sample()), damage))
        except ifmxl.InputError:
            refused += 1
    assert refused > 10
    assert capfd.readouterr().err == ""


def test_a_fault_of_ours_is_not_blamed_on_the_file(monkeypatch):
    def faulty(*_):
        raise KeyError("our own")

    monkeypatch.setattr(opening.xlsx_files, "marked_grid", faulty)
    with pytest.raises(KeyError, match="our own"):
        open_cells(template_path(registry.METHODOLOGY_IDS[0]))["Project"]()
