"""Runs cell formulas as Excel would: our VBA wrappers in pyOpenVBA's interpreter, into xlwings' own CallUDF.

Loading xlwings' Windows modules changes global state, so this is a program of its own. It reads pickled
requests on standard input and writes pickled answers. Only COM itself and four members of Excel are stood in for.
"""

import ctypes
import datetime
import gc
import pickle
import sys
from importlib.resources import files
from unittest import mock

import xlwings
from pyopenvba.apps.excel import ExcelApplication, _model
from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.interpreter._objects import MemberSpec
from pyopenvba.interpreter._values import EMPTY, VBAErrorValue
from support.vba_values import Bridge, to_com

LAST_CELL = "CZ110"  # the interpreter, unlike Excel, cuts a range short at the last cell in use
IN_PLACE_OF_IFMPYTHON = """
Private server As Object
Sub Connect(x)
    Set server = x
End Sub
Function IfmServer()
    Set IfmServer = server
End Function
Function IfmAdvice()
    IfmAdvice = "Run ifmxl doctor"
End Function
"""


def xlwings_server():
    names = ["pythoncom", "pywintypes"]
    names += [f"win32{part}" for part in ("api", "con", "event", "gui", "process", "timezone", "com")]
    names += [f"win32com.{part}" for part in ("client", "server", "server.util", "server.policy", "server.dispatcher")]
    for name in names:
        sys.modules[name] = mock.MagicMock(name=name)
        if "." in name:
            parent, _, child = name.rpartition(".")
            setattr(sys.modules[parent], child, sys.modules[name])
    pywintypes, client = sys.modules["pywintypes"], sys.modules["win32com.client"]
    pywintypes.TimeType, pywintypes.IID, pywintypes.com_error = (
        datetime.datetime,
        str,
        type("com_error", (Exception,), {}),
    )
    sys.modules["pythoncom"].__file__ = "pythoncom"
    client.Dispatch, client.CDispatch, client.DispatchBaseClass = (lambda x: x), type("A", (), {}), type("B", (), {})
    sys.modules["win32com.server.util"].unwrap.side_effect = ValueError
    sys.modules["win32timezone"].TimeZoneInfo.utc.return_value = datetime.UTC
    with mock.patch.multiple(ctypes, create=True, oledll=mock.DEFAULT, windll=mock.DEFAULT, PyDLL=mock.DEFAULT):
        from xlwings import _xlwindows, com_server, udfs
    xlwings.engines.add(xlwings.Engine(impl=_xlwindows.engine))
    xlwings.engines.active = xlwings.engines["excel"]
    xlwings.func, xlwings.arg, xlwings.ret = udfs.xlfunc, udfs.xlarg, udfs.xlret
    return com_server.XLPython()


class Excel:
    def __init__(self, source, server):
        self.source, self.server, self.bridge, self.described = source, server, Bridge(), {}
        self.caller, self.date1904, self.put_off = None, False, []
        options = ("Macro", "Description", "Category", "ArgumentDescriptions")
        for owner, name, getter, parameters in (
            (_model.Application, "Caller", lambda _: self.caller, ()),
            (_model.Application, "MacroOptions", self.describe, options),
            (_model.Workbook, "Date1904", lambda _: self.date1904, ()),
            (_model.Application, "OnTime", lambda _, when, macro: self.put_off.append(macro), ("When", "Macro")),
        ):
            kind = "method" if parameters else "property"
            owner.vba_add_member(MemberSpec(name=name, kind=kind, getter=getter, parameters=parameters))
        self.app = ExcelApplication()
        self.app.add_workbook()
        self.app.sheet(1).set_value(LAST_CELL, 0)
        self.sheet = self.app.sheet(1).sheet
        self.app.add_module(source, name="IfmFunctions")
        self.app.add_module(files("ifmxl.excel").joinpath("IfmMarks.bas").read_text("ascii"), name="IfmMarks")
        self.app.add_module(IN_PLACE_OF_IFMPYTHON, name="Link")
        self.app.run("Connect", self.bridge)

    def describe(self, _, macro, description, category, helps):
        name = macro.partition("!")[2]
        if self.described.setdefault("refused", name) == name:
            raise VBARuntimeError(1004, "Cannot edit a macro on a hidden workbook")
        self.described[name] = (category, description, list(to_com(helps)))

    def answer(self, formula, cells=(), at="Z1", date1904=False, python=True, first=""):
        """`cells` are (address, rows); text that begins with = is a formula. The result is left in the sheet.

        `first` is VBA to run once the cells are filled.
        """
        for address, rows in cells:
            corner = self.sheet.vba_get("Range", [address])
            for down, row in enumerate(rows):
                for across, value in enumerate(row):
                    corner.vba_get("Offset", [down, across]).vba_set("Value2", EMPTY if value is None else value)
        if first:
            self.app.add_module(f"Sub Prepare()\n{first}\nEnd Sub", name="User")
            self.app.run("Prepare")
        if formula == "register on the start screen":
            empty = ExcelApplication()
            empty.add_module(self.source.replace("ThisWorkbook.Name", '"ifmxl.xlam"'), name="IfmFunctions")
            empty.run("IfmRegisterFunctions")
            return self.put_off
        if formula == "register":
            self.app.run("IfmRegisterFunctions")
            return self.described
        self.caller, self.date1904 = self.sheet.vba_get("Range", [at]), date1904
        self.bridge.server = self.server if python else None
        result = self.app.evaluate(formula)
        rows = [[result]] if not isinstance(result, list) else result if isinstance(result[0], list) else [result]
        for down, row in enumerate(rows):
            for across, value in enumerate(row):
                self.caller.vba_get("Offset", [down, across]).vba_set("Value2", value)
        return shown(result)


def shown(result):
    """A real error is its code in a tuple, so that no text can pass for one."""
    if isinstance(result, list):
        return [shown(each) for each in result]
    return ("error", int(result.number)) if isinstance(result, VBAErrorValue) else result


if __name__ == "__main__":
    gc.disable()  # a short life, among libraries that take long to search
    server = xlwings_server()
    from ifmxl.excel.wrappers import vba_source

    excel, answers, sys.stdout = Excel(vba_source(), server), sys.stdout.buffer, sys.stderr
    while request := pickle.load(sys.stdin.buffer):
        try:
            answer = excel.answer(**request)
        except Exception as fault:
            answer = AssertionError(f"{request['formula']}: {fault!r}")
        pickle.dump(answer, answers)
        answers.flush()
