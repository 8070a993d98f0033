"""The process behind the cell functions, on Windows. xlwings' DLL starts it with the command in IfmPython.bas."""

import ctypes
import sys

from ifmxl.core.safe_xlwings import xw

_HIDE = 0


def serve(clsid: str) -> None:
    if sys.platform == "win32":
        # Closing its console would stop the functions. pythonw.exe has none, but when broken it waits at a dialog.
        ctypes.windll.user32.ShowWindow(ctypes.windll.kernel32.GetConsoleWindow(), _HIDE)
        xw.serve(clsid)
