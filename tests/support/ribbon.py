"""The add-in's ribbon callbacks and IfmPython.bas, in the VBA interpreter."""

from pyopenvba.apps.excel._model import Application
from pyopenvba.interpreter import VBAObject, member
from pyopenvba.interpreter._objects import MemberSpec

from support.excel import addin_modules, ribbon_controls

# A test sets `hwnd`, and `chosen`: what the file dialogs give, in turn.
Application.vba_add_member(MemberSpec("Hwnd", "property", lambda app: app.hwnd))
for dialog, parameters in (("GetSaveAsFilename", ("Name", "Filter")), ("GetOpenFilename", ("Title", "MultiSelect"))):
    Application.vba_add_member(MemberSpec(dialog, "method", lambda app, *_: app.chosen.pop(0), parameters=parameters))


class IRibbonControl(VBAObject):
    def __init__(self, tag):
        self.tag = tag

    @member
    def Tag(self):
        return self.tag


def source_of(module, mac=False):
    """The interpreter is no Mac, and its workbook is no add-in."""
    return addin_modules()[module].replace("#If Mac ", f"#If {mac} ").replace("ThisWorkbook.Name", '"ifmxl.xlam"')


def press(vba, label, *chosen):
    vba.application.chosen, control = list(chosen), ribbon_controls()[label]
    vba.run(control["onAction"].split(".")[1], IRibbonControl(control["tag"]))
