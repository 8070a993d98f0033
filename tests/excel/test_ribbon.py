"""The ribbon's callbacks, run in a VBA interpreter as far as the command that would start Python."""

import ast
import re
import shlex
from inspect import signature

import pytest
from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.interpreter import VBAArray, VBAObject, member, method
from support import ribbon

from ifmxl.excel import defender, macros
from ifmxl.excel.computer import XLWINGS_VERSION
from ifmxl.excel.ribbon import _groups

YES, NO = 6, 7
PYTHON = r"C:\Program Files\R&D\python.exe"
AWKWARD_NAME = "Forêt d'été & $(co) `x` a=b|c %TEMP% 森.xlsx"
PROFILE = "C:\\Users\\森"
CONFIG, LOG, KEY = (f"{PROFILE}\\.ifmxl\\ifmxl{end}" for end in (".conf", "-start.log", "-self-check.key"))
IMPORT = "A cruise, FIA plots or model runs"
SURROUNDINGS = f"""
Public Const XLWINGS_VERSION = "{XLWINGS_VERSION}"
Public Timer As Double
Sub Wait(seconds)
    Timer = Timer + seconds
End Sub
Function Environ(key)
    Environ = "<" & key & ">"
End Function
Function AppleScriptTask(file, handler, fields)
    CreateObject("WScript.Shell").Run file & "|" & fields, 0, True
End Function
Function XLPy()
    CreateObject("WScript.Shell").Run XLPyCommand(), 0, True
    Set XLPy = Application
End Function
"""


class Outside(VBAObject):
    """In place of WScript.Shell, the FileSystemObject and its open file. It records what would be started."""

    def __init__(self, python):
        self.commands, self.exit_code, self.before_exit = [], 0, lambda: None
        self.files, self.lines = {CONFIG: python}, []

    @method
    def Run(self, command, window, wait):
        self.commands.append(command)
        self.before_exit()
        return self.exit_code

    @method
    def ExpandEnvironmentStrings(self, text):
        return text.replace("%USERPROFILE%", PROFILE)

    @method
    def OpenTextFile(self, path):
        if path not in self.files:
            raise VBARuntimeError(53, "File not found")
        self.lines = self.files[path].splitlines()
        return self

    @method
    def CreateTextFile(self, path, overwrite):
        self.files[path] = ""
        return self

    @member
    def AtEndOfStream(self):
        return not self.lines

    @method
    def ReadLine(self):
        return self.lines.pop(0)

    @method
    def Close(self):
        pass


class Excel:
    def __init__(self, python=PYTHON, mac=False, book="project.xlsx"):
        self.vba, self.outside = ExcelApplication(), Outside(python)
        self.app, self.vba.application.hwnd = self.vba.application, 4242
        self.vba.interpreter.host.create = lambda name: self.outside
        for name in ("IfmPython", "IfmRibbon"):
            source = ribbon.source_of(name, mac)
            if mac:  # the interpreter has no Open statement
                recorded = f'Private Function LastLine(which)\nLastLine = "{python}"\nEnd Function'
                source = re.sub(r"(?s)Private Function LastLine.*?End Function", lambda _, r=recorded: r, source)
            self.vba.add_module(source, name=name)
        self.vba.add_module(SURROUNDINGS, name="Surroundings")
        if book:
            self.vba.add_workbook().name = book

    def press(self, label, *chosen):
        ribbon.press(self.vba, label, *chosen)
        return self.outside.commands

    @property
    def messages(self):
        return "\n".join(dialog[1] for dialog in self.vba.interpreter.dialogs)


def clicked(code):
    """The arguments that the code would hand to `click`, which must take them."""
    form = r"import os,sys;os\.chdir\(sys\.prefix\);.*from ifmxl\.excel\.macros import click;(click\([\w',=]*\))"
    call = ast.parse(re.fullmatch(form, code)[1], mode="eval").body
    texts = [bytes.fromhex(argument.value).decode("utf-16-be") for argument in call.args]
    named = {keyword.arg: keyword.value.value for keyword in call.keywords}
    return list(signature(macros.click).bind(*texts, **named).arguments.values())


def clicked_on_windows(commands):
    (command,) = commands
    start = f'"{PYTHON}" -E -P -c "'
    assert command.startswith(start)
    return clicked(command.removeprefix(start).removesuffix('"'))


def refusing(number):
    def refuse():
        raise VBARuntimeError(number, "Refused")

    return refuse


@pytest.mark.parametrize(
    ("label", "chosen", "macro", "target", "source"),
    [
        ("Recalculate ERTs", [], "recalculate", "", ""),
        ("Check inputs", [], "check_inputs", "", ""),
        ("Baseline", [], "baseline", "", ""),
        ("Submission workbook", [r"D:\a b\s.xlsx"], "submission", r"D:\a b\s.xlsx", ""),
        ("ARB-2011 > A cruise", [r"D:\p.xlsx"], "new_project:ARB-2011:cruise", r"D:\p.xlsx", ""),
        ("A submission", ["s.xlsx", "a.xlsx"], "audit", "a.xlsx", "s.xlsx"),
        (
            "A submission, against an earlier one",
            ["s.xlsx", "e.xlsx", "a.xlsx"],
            "audit:against",
            "a.xlsx",
            "s.xlsx\ne.xlsx",
        ),
        (IMPORT, [VBAArray([(1, 2)], items=["T.csv", "P.csv"]), "i.xlsx"], "import_files", "i.xlsx", "T.csv\nP.csv"),
    ],
)
def test_each_button_starts_its_macro(label, chosen, macro, target, source):
    commands = Excel().press(label, *chosen)
    assert clicked_on_windows(commands) == [macro, "ifmxl.xlam", "project.xlsx", target, source, 4242]


@pytest.mark.parametrize("label", ["Submission workbook", "ACR-US-1.3 > A cruise", IMPORT, "A submission"])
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
        f'"{PYTHON}" -E -P -c '  # with no shell between, for whose end the DLL would wait two minutes
        '''"import os,sys;os.chdir(sys.prefix);from ifmxl.excel.server import serve;serve('$(CLSID)')"'''
    )


def test_on_macos_the_applescript_gets_its_six_fields():
    python = "/Users/o'neil/my env/bin/python"
    excel = Excel(python, mac=True, book=AWKWARD_NAME)
    excel.vba.answer_dialogs(YES, NO)
    (command,) = excel.press(IMPORT, "/a/T.csv", "/a/P.csv", "/a/i.xlsx")
    script, import_path, program, code, book, application, log = command.split("|")
    assert script == f"xlwings-{XLWINGS_VERSION}.applescript"
    assert shlex.split(program) == [python, "-E", "-P"]
    assert (import_path, book, application, log) == ("false", "-", "-", "<HOME>/ifmxl-start.log")
    assert clicked(code.removeprefix("import ifmxl.core.safe_xlwings;")) == [
        "import_files",
        "ifmxl.xlam",
        AWKWARD_NAME,
        "/a/i.xlsx",
        "/a/T.csv\n/a/P.csv",
    ]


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
    assert f'"{PYTHON}" -m ifmxl doctor' in excel.messages


def test_an_early_failure_gives_pythons_own_words_and_never_an_earlier_clicks():
    excel = Excel()
    excel.outside.exit_code = 1
    excel.outside.before_exit = lambda: excel.outside.files.update({LOG: "Traceback\nNo module named 'numpy'\n"})
    excel.press("Recalculate ERTs")
    assert ("No module named 'numpy'" in excel.messages, LOG in excel.messages) == (True, True)
    excel.outside.before_exit = excel.vba.interpreter.dialogs.clear
    excel.press("Recalculate ERTs")
    assert ("numpy" in excel.messages, "install ifmxl again" in excel.messages) == (False, True)


@pytest.mark.parametrize("number", [70, 53])
def test_defenders_rule_is_named_where_permission_is_denied(number):
    excel = Excel()
    excel.outside.before_exit = refusing(number)
    excel.press("Recalculate ERTs")
    assert (defender.RULE in excel.messages, defender.RULE_NAME in excel.messages) == (number == 70,) * 2


def test_a_broken_python_is_started_once_for_many_cells_and_tried_again_later():
    excel = Excel()
    excel.outside.before_exit = refusing(1000)
    for _ in range(5):
        with pytest.raises(VBARuntimeError, match="Refused"):
            excel.vba.run("IfmServer")
    assert len(excel.outside.commands) == 1
    excel.outside.before_exit = lambda: None
    excel.vba.run("Wait", 20)
    for _ in range(2):
        excel.vba.run("IfmServer")
    assert len(excel.outside.commands) == 3


@pytest.mark.parametrize(("in_file", "given"), [(None, ""), ("", ""), (None, "guess"), ("secret", "guess")])
def test_only_the_key_of_the_self_check_presses_a_button_from_outside_the_ribbon(in_file, given):
    excel = Excel()
    excel.outside.files |= {} if in_file is None else {KEY: in_file}
    assert "Use the buttons" in excel.vba.run("IfmPress", given, "recalculate", "", "")
    assert excel.outside.commands == []
    excel.outside.files[KEY] = "secret"
    assert excel.vba.run("IfmPress", "secret", "recalculate", "", "") == "="
    assert clicked_on_windows(excel.outside.commands) == [
        "recalculate",
        "ifmxl.xlam",
        "project.xlsx",
        "",
        "",
        4242,
        True,
    ]


def test_with_no_workbook_open():
    excel = Excel(book=None)
    assert excel.press("Recalculate ERTs") == []
    assert "Open a project workbook first" in excel.messages
    assert clicked_on_windows(excel.press("VM0003-1.0 > A cruise", "p.xlsx"))[0] == "new_project:VM0003-1.0:cruise"


def test_help_needs_no_python_and_names_every_button():
    excel = Excel(python="")
    assert excel.press("Help") == []
    assert {b.label for group in _groups().values() for b in group if b.label not in excel.messages} == {"Help"}
    assert len(excel.messages) + len(PYTHON) * 3 < 1024  # what VBA's message box holds
