"""The built add-in, read back by tools that did not build it."""

import io
import re
import subprocess
import sys
import zipfile
from importlib import metadata
from xml.etree import ElementTree

import olefile
import pytest
import pyvbaanalysis
from pyopenvba.interpreter import parse_module
from support import ROOT, run
from support.excel import addin_modules, ribbon_controls

from ifmxl import InputError, registry
from ifmxl.excel import build, macros


@pytest.fixture(scope="module")
def addin(tmp_path_factory):
    file = tmp_path_factory.mktemp("addin") / "ifmxl.xlam"
    assert run("addin", "build", "-o", file).exit_code == 0
    return file


def code_of(module):
    return "\n".join(line for line in addin_modules()[module].splitlines() if not line.lstrip().startswith("'"))


def test_another_process_builds_the_same_bytes(addin, tmp_path):
    subprocess.run([sys.executable, "-m", "ifmxl", "addin", "build", "-o", "again.xlam"], cwd=tmp_path, check=True)
    assert (tmp_path / "again.xlam").read_bytes() == addin.read_bytes()


def test_a_name_that_excel_would_not_load_is_refused(tmp_path):
    assert run("addin", "build", "-o", tmp_path / "ifmxl.xlsx").exit_code == 2
    assert not list(tmp_path.iterdir())


def test_olevba_reads_our_source_back():
    ours = {"IfmActions", "IfmMarks", "IfmPython", "IfmRibbon", "IfmSheets"}
    assert set(addin_modules()) == {*ours, "IfmFunctions", "xlwings", "ThisWorkbook", "Sheet2"}
    for name in ours:
        source = (ROOT / "ifmxl" / "excel" / f"{name}.bas").read_text()
        assert addin_modules()[name].replace("\r\n", "\n").endswith(source)
    assert "Function IFM_STORAGE_FACTOR(" in addin_modules()["IfmFunctions"]


def test_the_analyser_finds_no_error(addin):
    found = pyvbaanalysis.analyze_workbook(addin)
    assert "IfmSheets" in found
    assert [d.message for each in found.values() for d in each if d.severity.value == "error"] == []


def test_the_interpreter_parses_every_module():
    for name, source in addin_modules().items():
        # It cannot read xlwings' remark after a directive.
        parsed = parse_module(re.sub(r"(?m)^(#Const [^']*)'.*$", r"\1", source), name=name)
        assert parsed.procedures or name in ("ThisWorkbook", "Sheet2")


def test_it_holds_source_only_so_that_excel_compiles_it(addin):
    with zipfile.ZipFile(addin) as parts:
        project = olefile.OleFileIO(io.BytesIO(parts.read("xl/vbaProject.bin")), raise_defects=olefile.DEFECT_INCORRECT)
    assert project.openstream("VBA/_VBA_PROJECT").read()[:4] == b"\xcc\x61\xff\xff"
    assert not [stream for stream in project.listdir() if stream[-1].startswith("__SRP_")]
    modules, windows = project.openstream("PROJECT").read().decode().split("[Workspace]\r\n")
    assert set(re.findall(r"(?m)^(?:Module|Class|Document)=(\w+)", modules)) == set(addin_modules())
    assert {line.partition("=")[0] for line in windows.splitlines()} == set(addin_modules())


def test_its_parts_are_well_formed_and_name_no_one(addin):
    with zipfile.ZipFile(addin) as parts:
        for name in parts.namelist():
            if not name.endswith(".bin"):
                ElementTree.fromstring(parts.read(name))
                assert not re.search(rb"(?i)felix|myaddin", parts.read(name)), name


def test_the_link_to_the_ribbon_is_of_the_year_of_its_namespace(addin):
    with zipfile.ZipFile(addin) as parts:
        assert b"office/2006/relationships/ui/extensibility" in parts.read("_rels/.rels")
        assert b"office/2006/01/customui" in parts.read("customUI/customUI.xml")


def test_the_licence_of_xlwings_goes_with_its_code():
    source = addin_modules()["xlwings"]
    assert "Copyright (C) 2014-present, Zoomer Analytics" in source
    assert "EVEN IF ADVISED OF THE POSSIBILITY OF SUCH DAMAGE." in source
    assert f'"xlwings64-{metadata.version("xlwings")}.dll"' in source


def test_the_ribbon_names_only_callbacks_and_macros_that_exist():
    controls = ribbon_controls()
    assert {
        "Recalculate ERTs",
        "Inventory",
        "Add inputs",
        *(f"{known} > A cruise" for known in registry.METHODOLOGY_IDS),
    } < set(controls)
    for control in controls.values():
        module, callback = control["onAction"].split(".")
        assert f"Public Sub {callback}(control As IRibbonControl)" in addin_modules()[module]
    assert len({control["id"] for control in controls.values()}) == len(controls)
    assert {c["tag"].split(":")[0] for label, c in controls.items() if label != "Help"} == set(macros.MACROS)


def test_no_procedure_that_a_cell_could_call_starts_a_program_or_touches_a_file():
    """Only these may, and they take a ribbon control, the number of one of our own files, or nothing."""
    reaching_out = r"\b(Shell|CreateObject|MacScript|AppleScriptTask|Kill|Open|FileCopy|LoadLibrary|XLPyDLL\w+)\b"
    found = {
        name: parameters
        for module in addin_modules()
        for name, parameters, body in re.findall(
            r"(?ms)^(?:Public |Private )?(?:Sub|Function) (\w+)\((.*?)\)(.*?)^End (?:Sub|Function)", code_of(module)
        )
        if re.search(reaching_out, re.sub(r'"[^"]*"', "", body))
    }
    assert set(found) == {"OwnPath", "LastLine", "EmptyStartLog", "StartOnWindows", "StartOnMac", "XLPy", "XLPyLoadDLL"}
    assert all(re.match("$|control As IRibbonControl|ByVal which As Long$", given) for given in found.values())
    in_use = code_of("xlwings")
    assert not re.search(r"(?m)^ *Declare .*ActivateAuto|libc|Workbook|GetConfig", in_use)


@pytest.mark.parametrize("text", ["nothing of the kind", "Sub A\nSub A"])
def test_a_patch_must_match_exactly_once(text):
    with pytest.raises(InputError, match="not once"):
        build.patched(text, (("Sub A", "Sub B"),))


def test_another_xlwings_is_refused(monkeypatch):
    monkeypatch.setattr(build, "XLWINGS_VERSION", "0.1.0")
    with pytest.raises(InputError, match=r"pip install xlwings==0\.1\.0"):
        build.addin_bytes()
