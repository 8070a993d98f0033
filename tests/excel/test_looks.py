"""What the button draws, against what the file writer saves for the same layouts."""

from types import SimpleNamespace

import openpyxl
import pytest
from support import CASES
from support.desk import Desk
from xlwings import mac_dict

import ifmxl
from ifmxl.excel import placing
from ifmxl.excel.platforms import MacOS
from ifmxl.files.grid import CellError
from ifmxl.layout.xlsx import workbook_bytes
from ifmxl.reports.submission import result_sheets

COMPARED = ("Summary", "ERT", "Checks")  # between them: merges, bands, dates, percentages and frozen panes


@pytest.fixture(scope="module")
def drawn(tmp_path_factory):
    folder = tmp_path_factory.mktemp("looks")
    with pytest.MonkeyPatch.context() as patch:
        excel = Desk(folder, patch)
        file = excel.open(ifmxl.load(CASES / "us-above-average"))
        layouts = result_sheets(ifmxl.calculate(ifmxl.load(file)))
        excel.app.styled = COMPARED
        placing.place_results(excel.live(), layouts)
    (folder / "file.xlsx").write_bytes(workbook_bytes(layouts))
    return excel, openpyxl.load_workbook(folder / "file.xlsx")


def rgb(colour):
    return int(colour).to_bytes(3, "little").hex().upper()


def test_the_formulas_are_the_files(drawn):
    excel, book = drawn
    for sheet in book:
        saved = {(c.row, c.column): c.value for row in sheet.iter_rows() for c in row if c.value not in (None, "")}
        entries = excel.entries(sheet.title)
        assert entries.keys() == saved.keys()
        assert all(entries[place] == value for place, value in saved.items() if isinstance(value, str))


def look(cell):
    font, align, rule = cell.font, cell.alignment, cell.border.bottom
    return (
        *(cell.number_format.replace("\\", ""), font.name, font.b, font.i, font.sz, font.color.rgb[2:]),
        *(cell.fill.fill_type and cell.fill.fgColor.rgb[2:], rule.style and rule.color.rgb[2:]),
        *(align.horizontal, align.vertical, bool(align.wrap_text), align.indent),
    )


def test_the_styles_are_the_files(drawn):
    excel, book = drawn
    shown = openpyxl.load_workbook(excel.saved_without_formulas())
    for name in COMPARED:
        saved, live = book[name], shown[name]
        styled = [cell for row in saved.iter_rows() for cell in row if type(cell).__name__ == "Cell" and cell.has_style]
        assert [look(live[cell.coordinate]) for cell in styled] == [look(cell) for cell in styled]
        assert set(map(str, live.merged_cells.ranges)) == set(map(str, saved.merged_cells.ranges))
        assert (live.freeze_panes, live.sheet_view.showGridLines) == (saved.freeze_panes, False)
        for row, size in saved.row_dimensions.items():
            assert size.height is None or live.row_dimensions[row].height == pytest.approx(size.height, abs=0.75)
        for letter, size in saved.column_dimensions.items():
            assert live.column_dimensions[letter].width == pytest.approx(size.width, abs=0.2)


def test_the_print_set_up_is_the_files(drawn):
    excel, book = drawn
    for sheet in book:
        recorded, saved = excel.recorded(sheet.title), sheet.page_setup
        paper = recorded.paper
        assert rgb(recorded.tab["color"]) == sheet.sheet_properties.tabColor.rgb[2:]
        assert (paper["orientation"] == 2) == (saved.orientation == "landscape")
        assert (paper["fittopageswide"], paper["fittopagestall"]) == tuple(
            1 if pages is None else pages for pages in (saved.fitToWidth, saved.fitToHeight)
        )
        assert paper["printtitlerows"] == (sheet.print_title_rows or "")
        assert paper["printtitlecolumns"] == (sheet.print_title_cols or "")
        assert (paper["leftmargin"], paper["topmargin"]) == pytest.approx(
            (sheet.page_margins.left * 72, sheet.page_margins.top * 72)
        )
        assert paper["rightfooter"] == f"&8{sheet.oddFooter.right.text}"
        assert [b.arguments[0].vba_get("Row") - 1 for b in recorded.breaks.items] == [
            b.id for b in sheet.row_breaks.brk
        ]


def test_the_charts_are_the_files(drawn):
    excel, book = drawn
    charts = [placed["chart"] for placed in excel.recorded("Charts").charts.items]
    assert len(charts) >= 2
    for live, saved in zip(charts, book["Charts"]._charts, strict=True):
        assert live["charttitle.text"] == saved.title.tx.rich.p[0].r[0].t
        assert live["charttype"] == {"scatterChart": 75, "barChart": 52}[saved.tagname]
        for series, expected in zip(live["seriescollection"].items, saved.series, strict=True):
            x, y = expected.xVal or expected.cat, expected.yVal or expected.val
            assert (series["xvalues"], series["values"]) == (f"={(x.numRef or x.strRef).f}", f"={y.numRef.f}")
            assert series["name"] == expected.tx.v


@pytest.mark.parametrize(
    ("values", "texts", "size", "expected"),
    [
        ([[1.5, ""], [..., "#1"]], [["2", ""], ["#N/A", "#1"]], (2, 2), [[1.5, None], [CellError("#N/A"), "#1"]]),
        ([123456.0, ""], ["###", "##"], (1, 2), [[123456.0, CellError("##")]]),  # too narrow to show either
        ("x", "x", (1, 1), [["x"]]),
    ],
)
def test_reading_on_macos(values, texts, size, expected):
    """`...` stands for AppleScript's missing value."""
    cells = {"value2": values, "string_value": texts}
    assert cells.keys() <= dict(mac_dict.properties).keys()
    api = SimpleNamespace(**{name: SimpleNamespace(get=lambda timeout, v=v: v) for name, v in cells.items()})
    assert MacOS().values(SimpleNamespace(api=api), *size) == expected
