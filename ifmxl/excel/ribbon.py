"""The IFM tab. A control's tag is "macro" or "macro:choice", which `macros.click` receives."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from ifmxl import registry
from ifmxl.core.version import __version__
from ifmxl.reports.starts import STARTS

_NAMESPACE = "http://schemas.microsoft.com/office/2006/01/customui"
_Menu = Mapping[str, "str | _Menu"]  # label: its tag, or a further menu


@dataclass(frozen=True, kw_only=True)
class _Button:
    label: str
    icon: str  # one of Office's own
    tip: str
    callback: str = "IfmOnWorkbook"  # in IfmRibbon.bas
    tag: str = ""
    menu: _Menu = field(default_factory=dict)


def _groups() -> dict[str, list[_Button]]:
    return {
        "Inputs": [
            _Button(
                label="New project",
                icon="FileNew",
                tip="Write an empty project workbook.",
                callback="IfmNewProject",
                menu={
                    known: {start.title: f"new_project:{known}:{key}" for key, start in STARTS.items()}
                    for known in registry.METHODOLOGY_IDS
                },
            ),
            _Button(
                label="Import",
                icon="GetExternalDataFromText",
                tip="Write a copy of this project with a cruise, FIA's plots or a growth model's runs in it.",
                callback="IfmImport",
                menu={
                    "A cruise, FIA plots or model runs": "import_files",
                    "A model run as the Baseline": "import_files:Baseline",
                    "A model run as the Projection": "import_files:Projection",
                    "With the command's options": "import_files:options",
                },
            ),
            _Button(
                label="Add inputs",
                icon="SheetInsert",
                tip="Add the input sheets, columns and settings that this workbook lacks.",
                tag="add_inputs",
            ),
        ],
        "Forest": [
            _Button(
                label="Inventory",
                icon="AutoSum",
                tip="Show the carbon stocks, their precision and the plots needed.",
                tag="inventory",
            ),
            _Button(label="Grow", icon="ChartTrendline", tip="Fill each tree's yearly growth, from FVS.", tag="grow"),
            _Button(
                label="Model",
                icon="WhatIfAnalysisMenu",
                tip="Fill Prescriptions with 100 years of FVS runs of each row of FVS treatments.",
                tag="model",
            ),
            _Button(
                label="Baseline",
                icon="ChartTypeLineInsertGallery",
                tip="Show the harvest schedule of greatest net present value.",
                tag="baseline",
            ),
        ],
        "Credits": [
            _Button(
                label="Recalculate ERTs",
                icon="CalculateNow",
                tip="Fill the result sheets from this workbook's inputs, saved or not.",
                tag="recalculate",
            ),
            _Button(
                label="Check inputs",
                icon="DataValidation",
                tip="List bad input and broken rules, without rewriting the results.",
                tag="check_inputs",
            ),
            _Button(
                label="Submission workbook",
                icon="FileSaveAs",
                tip="Write the workbook that goes to the registry.",
                callback="IfmSubmission",
                tag="submission",
            ),
            _Button(
                label="Audit",
                icon="ErrorChecking",
                tip="Check a submission's cells, and what changed since an earlier one.",
                callback="IfmAudit",
                menu={"A submission": "audit", "A submission, against an earlier one": "audit:against"},
            ),
        ],
        "About": [
            _Button(label="Help", icon="Help", tip="What each button does.", callback="IfmHelp", tag=__version__)
        ],
    }


def ribbon_xml() -> str:
    root = Element("customUI", xmlns=_NAMESPACE, onLoad="IfmRibbon.IfmRibbonLoaded")
    tab = SubElement(SubElement(SubElement(root, "ribbon"), "tabs"), "tab", id="ifmTab", label="IFM")
    for name, buttons in _groups().items():
        group = SubElement(tab, "group", id=f"ifm{name}Group", label=name)
        for button in buttons:
            _add(group, button)
    indent(root)
    return tostring(root, encoding="unicode")


def _add(group: Element, button: _Button) -> None:
    name, callback = "ifm" + button.label.title().replace(" ", ""), f"IfmRibbon.{button.callback}"
    look = {"id": name, "label": button.label, "size": "large", "imageMso": button.icon, "supertip": button.tip}
    if button.menu:
        _fill(SubElement(group, "menu", look), button.menu, callback)
    else:
        SubElement(group, "button", look | {"onAction": callback, "tag": button.tag})


def _fill(menu: Element, items: _Menu, callback: str) -> None:
    for number, (label, item) in enumerate(items.items(), 1):
        look = {"id": f"{menu.get('id')}_{number}", "label": label}
        if isinstance(item, str):
            SubElement(menu, "button", look | {"onAction": callback, "tag": item})
        else:
            _fill(SubElement(menu, "menu", look), item, callback)
