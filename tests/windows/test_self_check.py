"""`ifmxl doctor --excel`, with the stand-in registered as Excel.Application in Wine's registry.

It calls every cell function through its VBA wrapper and xlwings' DLL, and presses the buttons on the demo.
"""

import winreg

import pytest
import pythoncom
import pywintypes
import win32com.server.policy
from support.com_excel import ComExcel, serve_until_it_ends
from support.windows import IFMXL

from ifmxl import udfs
from ifmxl.excel.computer import this_computer

CLSID = "{7F1C1B52-6F0E-4D57-9B0B-1F2A3C4D5E6F}"  # made up


@pytest.fixture
def started(installed, monkeypatch):
    """The stand-ins that COM has been asked to start."""
    excels = []

    class Starting(win32com.server.policy.DefaultPolicy):
        def _CreateInstance_(self, clsid, interface):
            excels.append(ComExcel())
            return excels[-1].dispatch

    monkeypatch.setattr(win32com.server.policy, "DefaultPolicy", Starting)
    winreg.SetValue(winreg.HKEY_CLASSES_ROOT, r"Excel.Application\CLSID", winreg.REG_SZ, CLSID)
    clsid = pywintypes.IID(CLSID)
    factory = pythoncom.MakePyFactory(clsid)
    ticket = pythoncom.CoRegisterClassObject(
        clsid, factory, pythoncom.CLSCTX_LOCAL_SERVER, pythoncom.REGCLS_MULTIPLEUSE
    )
    yield excels
    pythoncom.CoRevokeClassObject(ticket)
    for excel in excels:
        excel.close()


def test_it_passes_and_leaves_nothing_behind(started, tmp_path):
    report = tmp_path / "report.txt"
    status = serve_until_it_ends([*IFMXL, "doctor", "--excel", "-o", str(report)], seconds=900)
    text = report.read_text("utf-8")
    print(text.encode("ascii", "replace").decode())
    assert (status, "FIX" in text) == (0, False)
    assert f"all {len(udfs.functions())} give what their examples say" in text
    (excel,) = started
    assert (excel.open_books, excel.quit_asked) == ([], True)
    assert {path.name for path in this_computer().config.parent.iterdir()} == {"ifmxl.conf", "ifmxl-start.log"}
