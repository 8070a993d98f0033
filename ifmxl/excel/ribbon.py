"""The IFM tab. A control's tag is "macro" or "macro:choice", which `macros.click` receives."""

from xml.etree.ElementTree import Element, SubElement, indent, tostring

from ifmxl import registry
from ifmxl.core.version import __version__

_NAMESPACE = "http://schemas.microsoft.com/office/2006/01/customui"


def ribbon_xml() -> str:
    root = Element("customUI", xmlns=_NAMESPACE, onLoad="IfmRibbon.IfmRibbonLoaded")
    tab = SubElement(SubElement(SubElement(root, "ribbon"), "tabs"), "tab", id="ifmTab", label="IFM")
    start, credits, about = (SubElement(tab, "group", id=f"ifm{n}", label=n) for n in ("Inputs", "Credits", "About"))

    methodologies = {known: f"new_project:{known}" for known in registry.METHODOLOGY_IDS}
    _menu(start, "New project", "FileNew", "Write an empty project workbook.", "IfmNewProject", methodologies)
    tip = "Write a copy of this project's inputs with the output of FVS, CBM-CFS3 or FIA in it."
    _button(start, "Import", "GetExternalDataFromText", tip, "IfmImport", "import_files")
    tip = "Show the harvest schedule of greatest net present value."
    _button(start, "Baseline", "ChartTypeLineInsertGallery", tip, "IfmOnWorkbook", "baseline")
    tip = "Fill the result sheets from this workbook's inputs, saved or not."
    _button(credits, "Recalculate ERTs", "CalculateNow", tip, "IfmOnWorkbook", "recalculate")
    tip = "List bad input and broken rules, without rewriting the results."
    _button(credits, "Check inputs", "DataValidation", tip, "IfmOnWorkbook", "check_inputs")
    tip = "Write the workbook that goes to the registry."
    _button(credits, "Submission workbook", "FileSaveAs", tip, "IfmSubmission", "submission")
    _button(about, "Help", "Help", "What each button does.", "IfmHelp", __version__)
    indent(root)
    return tostring(root, encoding="unicode")


def _large(group: Element, kind: str, label: str, icon: str, tip: str) -> Element:
    name = "ifm" + label.title().replace(" ", "")
    return SubElement(group, kind, id=name, label=label, size="large", imageMso=icon, supertip=tip)


def _button(group: Element, label: str, icon: str, tip: str, callback: str, tag: str) -> None:
    _large(group, "button", label, icon, tip).attrib.update(onAction=f"IfmRibbon.{callback}", tag=tag)


def _menu(group: Element, label: str, icon: str, tip: str, callback: str, tags: dict[str, str]) -> None:
    menu = _large(group, "menu", label, icon, tip)
    for number, (choice, tag) in enumerate(tags.items(), 1):
        item = SubElement(menu, "button", id=f"{menu.get('id')}{number}", label=choice)
        item.attrib.update(onAction=f"IfmRibbon.{callback}", tag=tag)
