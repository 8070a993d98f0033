"""Builds ifmxl.xlam from the add-in template inside the installed xlwings, the same bytes each time.

Any workbook can call an add-in's procedures from a formula or a shape, and xlwings' own would run whatever
program or code they were given, or that the workbook's sheets and folder named. So only the part that reaches
xlwings' DLL is kept, with its licence, and IfmPython.bas starts Python.
"""

import io
import re
import tempfile
import zipfile
from importlib import metadata
from pathlib import Path

import pyopenvba
from pyopenvba.cfb import CFB

from ifmxl.core.problems import refusal
from ifmxl.excel.computer import XLWINGS_VERSION, command
from ifmxl.excel.ribbon import ribbon_xml
from ifmxl.excel.wrappers import vba_source

_OUR_MODULES = ("IfmActions", "IfmMarks", "IfmPython", "IfmRibbon", "IfmSheets")

# Each pattern must match exactly once.
_KEPT = (
    r'\AAttribute VB_Name = "xlwings".*?Public Const XLWINGS_VERSION [^\n]*\n',
    r"^Private Sub XLPyLoadDLL\(\).*?^End Sub\n",
    r"^Function XLPy\(\).*?^End Function\n",
    r"^Function ParentFolder\(.*?^End Function\n",
)
_VBA_PATCHES = (
    (r'PYTHON_WIN = GetConfig\("INTERPRETER_WIN".*?^    End If\n\n', "PYTHON_WIN = IfmInterpreter()\n\n"),
    # These take a command line.
    (r'(?<=  )(?=Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings64)', "Private "),
    (r'(?<=  )(?=Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings32)', "Private "),
    (r"^ +#If Mac Then\n +Private Declare PtrSafe Function system [^\n]*\n +#End If\n", ""),
    (r"^ +#If Mac Then\n +Private Declare Function system [^\n]*\n +#End If\n", ""),
)
_PART_PATCHES = {
    # The type of the link to the ribbon must be of the same year as the ribbon's namespace.
    "_rels/.rels": ((r"office/2007/relationships/ui/", "office/2006/relationships/ui/"),),
    "xl/workbook.xml": (
        (r"<mc:AlternateContent.*</mc:AlternateContent>", ""),
        (r"_myaddin\.conf", "ifmxl"),
        (r"<definedNames />", ""),
        (r"<extLst>.*</extLst>", ""),  # only a defaultImageDpi, which the schema does not allow
    ),
    "xl/worksheets/sheet1.xml": ((r"<sheetData>.*</sheetData>", "<sheetData />"),),
    "docProps/core.xml": (
        (r"<dc:title />", "<dc:title>ifmxl</dc:title>"),
        (r"(?<=<dc:creator>)[^<]+", "ifmxl"),
        (r"(?<=<cp:lastModifiedBy>)[^<]+", "ifmxl"),
    ),
}


def xlwings_file(name: str) -> Path:
    """A file of the installed xlwings, found without the second or two that importing it takes."""
    package = metadata.distribution("xlwings")
    if package.version != XLWINGS_VERSION:
        found = f"The add-in needs xlwings {XLWINGS_VERSION}, but {package.version} is installed."
        raise refusal(found, command(f"pip install xlwings=={XLWINGS_VERSION}"))
    return Path(str(package.locate_file(f"xlwings/{name}")))


def addin_bytes() -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(_with_our_vba())) as built, zipfile.ZipFile(content, "w") as addin:
        parts = {name: built.read(name) for name in sorted(built.namelist())}
        parts["customUI/customUI.xml"] = ribbon_xml().encode()
        parts["xl/vbaProject.bin"] = _without_gap(parts["xl/vbaProject.bin"])
        for name, patches in _PART_PATCHES.items():
            parts[name] = patched(parts[name].decode(), patches).encode()
        for name, part in parts.items():
            entry = zipfile.ZipInfo(name)  # dated 1980
            entry.create_system = 0
            addin.writestr(entry, part, zipfile.ZIP_DEFLATED)
    return content.getvalue()


def _with_our_vba() -> bytes:
    sources = {name: Path(__file__).with_name(f"{name}.bas").read_text(encoding="ascii") for name in _OUR_MODULES}
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "ifmxl.xlam"
        file.write_bytes(xlwings_file("quickstart_addin_ribbon.xlam").read_bytes())
        with pyopenvba.ExcelFile(file) as addin:
            stock = addin.get_module("xlwings").replace("\r\n", "\n")
            kept = "\n".join(_only_match(pattern, stock)[0] for pattern in _KEPT)
            addin.set_module("xlwings", _crlf(patched(kept, _VBA_PATCHES)))
            project = addin.vba_project()
            for unused in ("RibbonMyAddin", "Dictionary"):
                project.delete_module(unused)
            for name, source in {**sources, "IfmFunctions": vba_source()}.items():
                project.add_module(name, _crlf(source))
            addin.save()
        return file.read_bytes()


def _without_gap(project: bytes) -> bytes:
    """The template's list of windows ends in an empty line, and ours were added below it. MS-OVBA 2.3.1 allows none."""
    streams = CFB.from_bytes(project)
    before, heading, windows = streams.get_stream("PROJECT").partition(b"[Workspace]")
    streams.write_stream("PROJECT", before + heading + windows.replace(b"\r\n\r\n", b"\r\n"))
    return streams.to_bytes()


def patched(text: str, patches: tuple[tuple[str, str], ...]) -> str:
    for pattern, replacement in patches:
        match = _only_match(pattern, text)
        text = text[: match.start()] + replacement + text[match.end() :]
    return text


def _only_match(pattern: str, text: str) -> re.Match[str]:
    matches = list(re.finditer(pattern, text, re.DOTALL | re.MULTILINE))
    if len(matches) != 1:
        found = f"xlwings' add-in template is not as expected: {pattern!r} is in it {len(matches)} times, not once."
        raise refusal(found, "Install xlwings again.")
    return matches[0]


def _crlf(source: str) -> str:
    return source.replace("\r\n", "\n").replace("\n", "\r\n")
