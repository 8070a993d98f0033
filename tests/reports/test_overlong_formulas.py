"""A formula over Excel's length becomes its value, and the user is told."""

import openpyxl
from support import CASES, run


def test_the_terminal_and_the_summary_name_the_cells_left_as_values(tmp_path, monkeypatch):
    file = tmp_path / "submission.xlsx"
    assert "longer than Excel allows" not in run("submit", CASES / "canada-reversal", "-o", file, "--draft").stdout
    sheets = openpyxl.load_workbook(file)
    lengths = {
        f"{s.title}!{c.coordinate}": len(c.value) for s in sheets for row in s for c in row if c.data_type == "f"
    }
    longest = max(lengths, key=lengths.get)

    monkeypatch.setattr("ifmxl.layout.formulas._LONGEST_FORMULA", lengths[longest] - 1)
    assert (
        f"longer than Excel allows: {longest}" in run("submit", CASES / "canada-reversal", "-o", file, "--draft").stdout
    )
    sheets = openpyxl.load_workbook(file)
    assert any(longest in str(cell.value) for row in sheets["Summary"] for cell in row)
    sheet, address = longest.split("!")
    assert sheets[sheet][address].data_type != "f" and sheets[sheet][address].font.italic
