"""Counts the calls into Excel that Recalculate ERTs makes: at first, and later when only a figure has changed.

python benchmarks/clicks.py                     Apple events, as xlwings' macOS engine sends them
.ci/windows-python WHEEL benchmarks/clicks.py   Invokes, as real COM delivers them under Wine

Both go to the tests' stand-in for Excel.
"""

import gc
import sys
import tempfile
from pathlib import Path

sys.path += [str(Path(__file__).parents[1] / folder) for folder in ("tests", "benchmarks")]

import pytest
from support.desk import saved

from ifmxl import registry
from ifmxl.core.names import a1
from ifmxl.demo import example
from ifmxl.project.model import Project, new_table
from ifmxl.reports.input_sheets import as_written

MORE_TREES = 3


def demo() -> Project:
    return example(registry.METHODOLOGY_IDS[0])


def with_more_trees(project: Project) -> Project:
    """The same stand, measured on larger plots."""
    trees, plots = project["Trees"], project["Plots"]
    copies = {key: [*trees.values(key)] * MORE_TREES for key in trees.columns}
    copies["tree"] = [str(number) for number in range(len(trees) * MORE_TREES)]
    areas = {
        key: plots.values(key) * MORE_TREES if key.endswith("area") else plots.values(key) for key in plots.columns
    }
    larger = project.with_table(new_table(plots.sheet, areas, plots.units))
    return larger.with_table(new_table(trees.sheet, copies, trees.units))


def two_clicks(excel, folder: Path, project: Project, click) -> tuple[int, int]:
    """`click` returns its count. The second follows a change of the buffer, which moves every net figure."""
    file = folder / "project.xlsx"
    file.write_bytes(saved(project))
    book, buffer = excel.load(file), as_written(project).entries["buffer"]
    first = click()
    book.sheets("Project").range(a1(buffer.row, buffer.column)).Formula = [[buffer.value + 0.01]]
    return first, click()


def com_calls(excel, folder: Path, project: Project) -> tuple[int, int]:
    def click() -> int:
        assert (told := excel.press("Recalculate ERTs")) == [], told
        return excel.invokes.total()

    return two_clicks(excel, folder, project, click)


def on_windows(folder: Path, project: Project, patch: pytest.MonkeyPatch) -> tuple[int, int]:
    from support.com_excel import ComExcel
    from support.windows import ifmxl_command, use_profile

    use_profile(folder, patch)
    ifmxl_command("addin", "install")
    excel = ComExcel()
    try:
        return com_calls(excel, folder, project)
    finally:
        excel.close()


def on_macos(folder: Path, project: Project, patch: pytest.MonkeyPatch) -> tuple[int, int]:
    from support.apple_events import MacDesk

    desk = MacDesk(folder, patch)

    def click() -> int:
        desk.book = desk.app.open_books[0]
        assert (told := desk.click("recalculate") + desk.prompts) == [], told
        return len(desk.events)

    return two_clicks(desk.app, folder, project, click)


def main() -> None:
    gc.set_threshold(200_000)  # the stand-in makes millions of objects
    count, what = on_macos, "Apple events (target: at most 700)"
    if sys.platform == "win32":
        count, what = on_windows, "COM calls (target: at most 900, then 300)"
    print(what)
    for project in (demo(), with_more_trees(demo())):
        with tempfile.TemporaryDirectory() as folder, pytest.MonkeyPatch.context() as patch:
            first, later = count(Path(folder), project, patch)
        print(f"  {len(project['Trees']):,} trees: {first} on the first click, {later} on a later one")


if __name__ == "__main__":
    main()
