"""The ribbon's callbacks, run in a VBA interpreter as far as the command that would start Python."""

import re
import shlex
from importlib import import_module
from inspect import signature

import pytest
from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.apps.excel._model import Application
from pyopenvba.interpreter import VBAArray, VBAObject, member, method
from pyopenvba.interpreter._objects import MemberSpec
from support.excel import addin_modules, ribbon_controls

from ifmxl.excel.build import XLWINGS_VERSION

YES, NO = 6, 7
PYTHON = r"C:\Program Files\R&D\python.exe"
AWKWARD_NAME = "Forêt d'été & $(co) `x` a=b|c %TEMP% 森.xlsx"

Application.vba_add_member(MemberSpec("Hwnd", "property", lambda app: 4242))
for dialog, parameters in (("GetSaveAsFilename", ("Name", "Filter")), ("GetOpenFilename", ("Title", "MultiSelect"))):
    Application.vba_add_member(MemberSpec(dialog, "method", lambda app, *_: app.chosen.pop(0), parameters=parameters))


class IRibbonControl(VBAObject):
    def __init__(self, tag):
        self.tag = tag

    @member
    def Tag(self):
        return self.tag


class Outside(VBAObject):
    """Records what the add-in would start, in place of WScript.Shell and AppleScriptTask."""

    def __init__(self):
        self.commands, self.exit_code, self.before_exit = [], 0, lambda: None

    @method
    def Run(self, command, window, wait):
        self.commands.append(command)
        self.before_exit()
        return self.exit_code


class Excel:
    def __init__(self, python=PYTHON, mac=False, book="project.xlsx"):
        self.vba, self.outside = ExcelApplication(), Outside()
        self.app = self.vba.application
        self.vba.interpreter.host.create = lambda name: {"WScript.Shell": self.outside}[name]
        # The interpreter has no files and is no Mac, so those two things are supplied.
        recorded = f'Private Function RecordedPython() As String\nRecordedPython = "{python}"\nEnd Function'
        for name in ("IfmPython", "IfmRibbon"):
            source = re.sub(
                r"(?s)Private Function RecordedPython.*?End Function", lambda _: recorded, addin_modules()[name]
            )
            source = source.replace("#If Mac ", f"#If {mac} ").replace("ThisWorkbook.Name", '"ifmxl.xlam"')
            self.vba.add_module(source, name=name)
        self.vba.add_module(
            f'Public Const XLWINGS_VERSION = "{XLWINGS_VERSION}"\n'
            'Function Environ(key)\nEnviron = "<" & key & ">"\nEnd Function\n'
            "Function AppleScriptTask(file, handler, fields)\n"
            'CreateObject("WScript.Shell").Run file & "|" & fields, 0, True\nEnd Function',
            name="Surroundings",
        )
        if book:
            self.vba.add_workbook().name = book

    def press(self, label, *chosen):
        self.app.chosen, control = list(chosen), ribbon_controls()[label]
        self.vba.run(control["onAction"].split(".")[1], IRibbonControl(control["tag"]))
        return self.outside.commands

    @property
    def messages(self):
        return str(self.vba.interpreter.dialogs)


def clicked(code):
    """The arguments that the code would hand to a function of ifmxl that exists and takes them."""
    form = r"import os,sys;os\.chdir\(sys\.prefix\);from ([\w.]+) import (\w+);\2\(([0-9A-F',]*)\)"
    module, function, given = re.fullmatch(form, code).groups()
    signature(getattr(import_module(module), function)).bind(*given.split(","))
    return [bytes.fromhex(a[1:-1]).decode("utf-16-be") if a[0] == "'" else int(a) for a in given.split(",")]


def clicked_on_windows(commands):
    (command,) = commands
    start = f'"{PYTHON}" -E -P -c "'
    assert command.startswith(start)
    return clicked(command.removeprefix(start).removesuffix('"'))


@pytest.mark.parametrize(
    ("label", "chosen", "macro", "target", "source"),
    [
        ("Recalculate ERTs", [], "recalculate", "", ""),
        ("Check inputs", [], "check_inputs", "", ""),
        ("Baseline", [], "baseline", "", ""),
        ("Submission workbook", [r"D:\a b\s.xlsx"], "submission", r"D:\a b\s.xlsx", ""),
        ("ARB-2011", [r"D:\p.xlsx"], "new_project:ARB-2011", r"D:\p.xlsx", ""),
        ("Import", [VBAArray([(1, 2)], items=["T.csv", "P.csv"]), "i.xlsx"], "import_files", "i.xlsx", "T.csv\nP.csv"),
    ],
)
def test_each_button_starts_its_macro(label, chosen, macro, target, source):
    commands = Excel().press(label, *chosen)
    assert clicked_on_windows(commands) == [macro, "ifmxl.xlam", "project.xlsx", target, source, 4242]


@pytest.mark.parametrize("label", ["Submission workbook", "ACR-US-1.3", "Import"])
def test_cancelling_a_dialog_starts_nothing(label):
    assert Excel().press(label, False) == []


def test_a_workbooks_name_and_sheets_never_reach_the_command():
    excel = Excel(book=AWKWARD_NAME)
    excel.vba.evaluate("Worksheets.Add()")
    for sheet, name in zip(excel.vba.sheets(), ("ifmxl.conf", "code.py"), strict=True):
        sheet.sheet.name = name
        sheet.set_value("A1", "INTERPRETER_WIN")
        sheet.set_value("B1", r"C:\other.exe")
    assert clicked_on_windows(excel.press("Recalculate ERTs"))[2] == AWKWARD_NAME
    assert excel.vba.run("XLPyCommand") == (
        rf'<SystemRoot>\System32\cmd.exe /K ""{PYTHON}" -E -P -c '
        '''"import os,sys;os.chdir(sys.prefix);import xlwings;xlwings.serve('$(CLSID)')""'''
    )


def test_on_macos_the_applescript_gets_its_six_fields():
    python = "/Users/o'neil/my env/bin/python"
    excel = Excel(python, mac=True, book=AWKWARD_NAME)
    excel.vba.answer_dialogs(YES, NO)
    (command,) = excel.press("Import", "/a/T.csv", "/a/P.csv", "/a/i.xlsx")
    script, import_path, program, code, book, application, log = command.split("|")
    assert script == f"xlwings-{XLWINGS_VERSION}.applescript"
    assert shlex.split(program) == [python, "-E", "-P"]
    assert (import_path, book, application, log) == ("false", "-", "-", "<HOME>/ifmxl-start.log")
    assert clicked(code) == ["import_files", "ifmxl.xlam", AWKWARD_NAME, "/a/i.xlsx", "/a/T.csv\n/a/P.csv"]


@pytest.mark.parametrize("python", ["", "python", r"Scripts\python.exe"])
def test_without_a_full_path_to_python_nothing_is_started(python):
    excel = Excel(python)
    assert excel.press("Recalculate ERTs") == []
    assert "No Python is recorded" in excel.messages
    assert excel.app.status_bar is False


def test_settings_come_back_when_python_dies():
    excel = Excel()
    excel.outside.exit_code = 1
    excel.outside.before_exit = lambda: vars(excel.app).update(
        calculation=-4135, enable_events=False, screen_updating=False
    )
    excel.press("Recalculate ERTs")
    assert (excel.app.calculation, excel.app.enable_events, excel.app.screen_updating) == (-4105, True, True)
    assert "ifmxl doctor" in excel.messages


def test_with_no_workbook_open():
    excel = Excel(book=None)
    assert excel.press("Recalculate ERTs") == []
    assert "Open a project workbook first" in excel.messages
    assert clicked_on_windows(excel.press("VM0003-1.0", "p.xlsx"))[0] == "new_project:VM0003-1.0"


def test_help_needs_no_python_and_names_every_button():
    excel = Excel(python="")
    assert excel.press("Help") == []
    for label in ("New project", "Import", "Baseline", "Check inputs", "Recalculate ERTs", "Submission workbook"):
        assert label in excel.messages
