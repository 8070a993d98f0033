"""A later click leaves alone what is already right, yet puts right whatever a user has changed."""

import subprocess
import sys

import pytest
from support import CASES, ROOT
from support.apple_events import MacDesk
from support.desk import Desk

import ifmxl

LOOKS = {"empty", "style", "merge", "width", "height", "view", "chart", "series", "axes", "flag", "paper"}
CASE = CASES / "us-below-average-5-year-steps"


@pytest.fixture(scope="module")
def clicked(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        excel = Desk(tmp_path_factory.mktemp("later"), patch)
        excel.open(ifmxl.load(CASE))
        assert excel.click("recalculate") == []
        yield excel


def written(excel):
    return {call[1] for call in excel.app.calls if call[0] == "write"}


def drawn(excel):
    return {(action, sheet) for action, sheet in excel.app.actions if action in LOOKS}


def test_nothing_changed_so_nothing_is_written(clicked):
    assert clicked.click("recalculate") == []
    assert (written(clicked), drawn(clicked)) == (set(), set())


def test_a_changed_figure_rewrites_no_style_chart_or_page(clicked):
    before, buffer = clicked.values("Summary"), clicked.setting_cell("Buffer")
    clicked.type("Project", buffer, 0.21)
    assert clicked.click("recalculate") == []
    assert (drawn(clicked), clicked.values("Summary") != before) == (set(), True)


@pytest.mark.parametrize(
    ("change", "redrawn"),
    [
        ('.Range("E12").Formula = "=1+1"', False),
        ('.Range("A1").Value = "mine"', False),
        ('.Range("E12").ClearContents', True),
        ('.Range("Z99").Value = "a note"', True),
        (".Rows(3).Insert", True),
        (".ChartObjects.Add 0, 0, 9, 9", True),
    ],
)
def test_what_a_user_changed_is_put_right(clicked, change, redrawn):
    before = clicked.entries("ERT")
    assert (12, 5) in before
    clicked.run(f'Worksheets("ERT"){change}')
    assert clicked.click("recalculate") == []
    assert (clicked.entries("ERT"), clicked.recorded("ERT").charts.items) == (before, [])
    assert "ERT" in written(clicked)
    assert (("style", "ERT") in drawn(clicked)) == redrawn


def test_the_status_bar_names_each_step(clicked):
    clicked.run('Worksheets("ERT").Range("A1").Value = "mine"')
    clicked.app.statuses.clear()
    clicked.click("recalculate")
    steps = [status.removeprefix("ifmxl: ").split()[0] for status in clicked.app.statuses[:-1]]
    assert (steps, clicked.app.statuses[-1]) == (["reading", "calculating", "comparing", "writing", "checking"], False)


def test_on_macos_the_sheets_are_the_same_and_a_question_may_wait(clicked, tmp_path, monkeypatch):
    clicked.click("recalculate")
    mac = MacDesk(tmp_path, monkeypatch)
    mac.open(ifmxl.load(CASE))
    assert (mac.click("recalculate"), mac.prompts) == ([], [])
    assert (mac.names, mac.entries("ERT")) == (clicked.names, clicked.entries("ERT"))
    assert len(mac.events) < 350
    mac.run("ActiveWorkbook.Protect , True")
    assert mac.click("check_inputs") == []
    assert "can be calculated" in mac.prompts[-1]
    assert {limit for event, limit in mac.events if event == "run_VB_macro"} == {-1}


@pytest.mark.parametrize("engine", ["_xlwindows", "_xlmac"])
def test_xlwings_exit_hook_never_runs(engine):
    """The hook here only prints. tests/windows tries the real one."""
    code = (
        "import atexit, sys, types; hook = atexit.register(lambda: print('ran'));"
        f"sys.modules['xlwings.{engine}'] = types.SimpleNamespace(cleanup=hook); sys.modules['xlwings'] = sys;"
    )
    ran = [subprocess.check_output([sys.executable, "-c", code + end]) for end in ("", "import ifmxl.excel.server")]
    assert [b"ran" in each for each in ran] == [True, False]


def test_xlwings_is_imported_in_one_place():
    sources = [*(ROOT / "ifmxl").rglob("*.py"), *(ROOT / "udfs").rglob("*.py")]
    texts = {file.name: file.read_text("utf-8") for file in sources}
    assert [name for name, text in texts.items() if "import xlwings" in text or "from xlwings" in text] == [
        "safe_xlwings.py"
    ]
