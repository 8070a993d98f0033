"""The stand-in for Excel behind real windows and real COM, with the whole add-in loaded. It needs Windows' Python.

The ribbon's VBA starts the recorded Python with its own command, and the wrappers' VBA calls xlwings' real DLL.
"""

import ctypes
import gc
import re
import subprocess
import time
from collections import Counter
from pathlib import Path

import pythoncom
import win32api
import win32con
import win32event
import win32gui
import winerror
from pyopenvba.apps.excel._model import Application
from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.interpreter import VBAObject, method
from pyopenvba.interpreter._objects import MemberSpec
from win32com.client import VARIANT, dynamic
from win32com.server.exception import COMException
from win32com.server.policy import DynamicPolicy
from win32com.server.util import NewEnum, wrap

from ifmxl.excel.computer import XLWINGS_VERSION
from support import ribbon
from support.excel import App
from support.vba_values import Bridge

_OBJID_NATIVEOM = 0xFFFFFFF0
_IID_IDISPATCH = bytes.fromhex("0004020000000000c000000000000046")
_VARIANT_BYTES, _VARIANT_VALUE = 24, 8
_STOP = -1
_CALCULATION = {"automatic": -4105, "manual": -4135}
_IN_PLACE_OF_DECLARE = """
Public Dll As Object
Sub Connect(x)
    Set Dll = x
End Sub
Function XLPy()
    Set XLPy = Dll.Activate(IfmInterpreter(), XLPyCommand(), 1)
End Function
"""

Application.vba_add_member(MemberSpec("Caller", "property", lambda app: app.caller))


class ComExcel(App):
    """`invokes` counts the calls that COM has delivered, by name."""

    def __init__(self):
        self.invokes, self.closed_boxes, self.quit_asked = Counter(), set(), False
        self.dispatch = _com(self, _Application(self))
        self.windows = _windows(self.dispatch)
        super().__init__()

    def add_ribbon(self):
        for name in ("IfmPython", "IfmRibbon", "IfmFunctions"):
            self.excel.add_module(ribbon.source_of(name), name=name)
        self.excel.add_module(_IN_PLACE_OF_DECLARE, name="Link")
        self.dll = _Dll()
        self.excel.run("Connect", self.dll)
        self.excel.application.hwnd = self.windows[0]
        self.excel.interpreter.host.create = lambda name: _Outside(self, dynamic.Dispatch(name))

    def close(self):
        self.dll.unload()
        win32gui.DestroyWindow(self.windows[0])

    def press(self, label, *chosen):
        """Returns what the user was told, by Python's message boxes or by VBA's."""
        self.alerts, self.actions, dialogs = [], [], self.excel.interpreter.dialogs
        dialogs.clear()
        self.invokes.clear()
        ribbon.press(self.excel, label, *chosen)
        return self.alerts + [dialog[1] for dialog in dialogs if dialog[0] == "MsgBox"]

    def answer_message_box(self):
        box = ctypes.windll.user32.FindWindowW("#32770", "ifmxl")
        if box and box not in self.closed_boxes and win32gui.IsWindowVisible(box):
            text = ctypes.create_unicode_buffer(10_000)
            ctypes.windll.user32.GetDlgItemTextW(box, 0xFFFF, text, len(text))
            self.alerts.append(text.value)
            button = win32con.IDOK
            if win32gui.IsWindowVisible(ctypes.windll.user32.GetDlgItem(box, win32con.IDYES)):
                button = {"yes": win32con.IDYES, "no": win32con.IDNO}[self.answers.pop(0)]
            win32gui.PostMessage(box, win32con.WM_COMMAND, button, 0)
            self.closed_boxes.add(box)

    def evaluate(self, cells, formula):
        """A formula that is one call of an IFM_ function, through its VBA wrapper. The result is left in the cells."""
        sheet = f'Workbooks("{cells.sheet.book.name}").Worksheets("{cells.sheet.name}")'
        self.excel.application.caller = cells.xl
        result = self.excel.evaluate(re.sub(r"\b[A-Z]\d+:[A-Z]\d+", rf'{sheet}.Range("\g<0>")', formula[1:]))
        rows = result if isinstance(result, list) else [result]
        for row, values in enumerate(rows if isinstance(rows[0], list) else [rows], 1):
            for column, value in enumerate(values, 1):
                cells.xl.vba_get("Cells", [row, column]).vba_set("Value2", value)


def serve_until_it_ends(command, seconds=600, when_idle=lambda: None):
    """Answers COM while the program runs. Returns its exit status."""
    deadline = time.monotonic() + seconds
    with subprocess.Popen(command) as program:
        while program.poll() is None:
            if time.monotonic() > deadline:
                program.kill()
                raise TimeoutError(command)
            if win32event.MsgWaitForMultipleObjects((), False, 200, win32event.QS_ALLINPUT) == win32event.WAIT_TIMEOUT:
                when_idle()
            pythoncom.PumpWaitingMessages()
    return program.returncode


def _windows(dispatch):
    """The three nested windows by which xlwings finds an Excel. The innermost hands out its object model."""
    address = int(re.search(r"obj at (0x\w+)", repr(dispatch))[1], 16)
    hand_out = ctypes.windll.oleacc.LresultFromObject
    hand_out.argtypes, hand_out.restype = (ctypes.c_char_p, ctypes.c_size_t, ctypes.c_void_p), ctypes.c_ssize_t

    def procedure(window, message, wparam, lparam):
        if message == win32con.WM_GETOBJECT and lparam & 0xFFFFFFFF == _OBJID_NATIVEOM:
            return hand_out(_IID_IDISPATCH, wparam, address)
        return win32gui.DefWindowProc(window, message, wparam, lparam)

    windows = []
    for name in ("XLMAIN", "XLDESK", "EXCEL7"):
        ctypes.windll.user32.UnregisterClassW(name, None)  # an earlier stand-in's
        kind = win32gui.WNDCLASS()
        kind.lpszClassName, kind.lpfnWndProc = name, procedure
        win32gui.RegisterClass(kind)
        style, parent = (win32con.WS_CHILD, windows[-1]) if windows else (win32con.WS_OVERLAPPED, 0)
        windows.append(win32gui.CreateWindow(name, "", style, 0, 0, 10, 10, parent, 0, 0, None))
    return windows


class _Outside(VBAObject):
    """One of Windows' own scripting objects, for the VBA."""

    def __init__(self, excel, dispatch):
        self.excel, self.dispatch = excel, dispatch._oleobj_

    def vba_get(self, name, args=(), named=None):
        if name == "Run":  # Excel answers COM while WScript.Shell waits
            try:
                return serve_until_it_ends(args[0], when_idle=self.excel.answer_message_box)
            except OSError as error:
                raise VBARuntimeError(53, str(error)) from None
        flags = pythoncom.DISPATCH_METHOD | pythoncom.DISPATCH_PROPERTYGET
        try:
            answer = self.dispatch.Invoke(self.dispatch.GetIDsOfNames(name), 0, flags, True, *args)
        except pythoncom.com_error as error:
            raise VBARuntimeError(53, str(error)) from None
        is_object = isinstance(answer, pythoncom.TypeIIDs[pythoncom.IID_IDispatch])
        return _Outside(self.excel, dynamic.DumbDispatch(answer)) if is_object else answer


class _Dll(VBAObject):
    """What the Declare statements in xlwings' module do. `starts` counts the DLL's calls."""

    starts, library, command = 0, None, b""

    @method
    def Activate(self, python, command, mode):
        self.library = self.library or ctypes.WinDLL(str(Path(python).parents[1] / f"xlwings64-{XLWINGS_VERSION}.dll"))
        result, self.command = ctypes.create_string_buffer(_VARIANT_BYTES), command.encode("mbcs")
        self.starts += 1
        failed = self.library.XLPyDLLActivateAuto(result, self.command, int(mode))
        value = ctypes.c_void_p.from_buffer(result, _VARIANT_VALUE).value
        if failed:
            raise VBARuntimeError(1000, ctypes.wstring_at(value))
        bridge = Bridge()
        bridge.server = _Server(pythoncom.ObjectFromAddress(value, pythoncom.IID_IDispatch))
        return bridge

    def unload(self):
        """As when Excel quits: the server ends, and the DLL's file is free."""
        if self.library:
            gc.collect()  # the objects that the DLL handed out must go before it does
            self.library.XLPyDLLActivateAuto(ctypes.create_string_buffer(_VARIANT_BYTES), self.command, _STOP)
            win32api.FreeLibrary(self.library._handle)


class _Server:
    def __init__(self, dispatch):
        self.dispatch = dispatch

    def CallUDF(self, module, function, arguments):
        def variant(value):
            if isinstance(value, tuple):
                return VARIANT(pythoncom.VT_ARRAY | pythoncom.VT_VARIANT, value)
            return VARIANT(pythoncom.VT_EMPTY, None) if value is None else value

        member = self.dispatch.GetIDsOfNames("CallUDF")
        array = variant(tuple(map(variant, arguments)))
        return self.dispatch.Invoke(member, 0, pythoncom.DISPATCH_METHOD, True, module, function, array)


def _com(excel, thing):
    return wrap(_Counted(excel, thing), usePolicy=DynamicPolicy)


class _Counted:
    """Hands each Invoke to one of the classes below, whose members are named as Excel's."""

    def __init__(self, excel, thing):
        self.excel, self.thing = excel, thing

    def _dynamic_(self, name, language, flags, arguments):
        self.excel.invokes[name] += 1
        if flags & (pythoncom.DISPATCH_PROPERTYPUT | pythoncom.DISPATCH_PROPERTYPUTREF):
            return setattr(self.thing, name, *arguments)
        if not hasattr(type(self.thing), name):
            raise COMException(scode=winerror.DISP_E_MEMBERNOTFOUND)
        answer = getattr(self.thing, name)
        if callable(answer):
            # With no type library to read, pywin32 first tries each method as a property. That is counted too.
            if not flags & pythoncom.DISPATCH_METHOD and name != "_NewEnum":
                raise COMException(scode=winerror.DISP_E_BADPARAMCOUNT)
            answer = answer(*arguments)
        return _com(self.excel, answer) if isinstance(answer, _Object) else answer


class _Object:
    def __init__(self, inner):
        self.inner = inner


def _passed_on(name):
    return property(lambda self: getattr(self.inner, name), lambda self, value: setattr(self.inner, name, value))


class _Application(_Object):
    ScreenUpdating, EnableEvents = _passed_on("screen_updating"), _passed_on("enable_events")
    StatusBar, Version, Visible = _passed_on("status_bar"), "stand-in", False
    Application = property(lambda self: self)
    Hwnd = property(lambda self: self.inner.windows[0])
    Workbooks = property(lambda self: _Workbooks(self.inner))

    @property
    def Calculation(self):
        return _CALCULATION[self.inner.calculation]

    @Calculation.setter
    def Calculation(self, code):
        self.inner.calculation = next(name for name in _CALCULATION if _CALCULATION[name] == code)

    def Run(self, macro, *arguments):
        return self.inner.run(macro, arguments)

    def Calculate(self):
        self.inner.calculate()

    def Quit(self):
        self.inner.quit_asked = True


class _Workbooks(_Object):
    Count = property(lambda self: len(self.inner.open_books))

    def _value_(self, name):
        try:
            return _Workbook(self.inner.books(name))
        except KeyError:
            raise COMException(scode=winerror.DISP_E_BADINDEX) from None

    def _NewEnum(self):
        return NewEnum([_com(self.inner, _Workbook(book)) for book in self.inner.open_books])

    def Open(self, path, *options):
        self.inner.opened.append(path)
        return _Workbook(None if path.endswith(".xlam") else self.inner.load(path))


class _Workbook(_Object):
    Name = property(lambda self: self.inner.name)
    Worksheets = property(lambda self: _Worksheets(self.inner))

    def Close(self, *options):
        self.inner.xl.vba_get("Close", [False])
        self.inner.app.open_books.remove(self.inner)


class _Worksheets(_Object):
    def _value_(self, name):
        return _Worksheet(self.inner.sheets(name))


class _Worksheet(_Object):
    def Range(self, address):
        return _Range(self.inner.range(address))


class _Range(_Object):
    FormulaArray = property(fset=lambda self, formula: self.inner.sheet.book.app.evaluate(self.inner, formula))

    Formula = _passed_on("Formula").getter(lambda self: _in_com(self.inner.Formula))
    Value2 = property(lambda self: _in_com(self.inner.Value2))


def _in_com(value):
    """pywin32 would take a tuple for several results. An error stays its integer, as pywin32 would give it."""
    return list(map(list, value)) if isinstance(value, tuple) else value
