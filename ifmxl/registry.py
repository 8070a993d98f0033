"""The methodologies and the sources of derived figures. Each is imported only when a project uses it."""

from __future__ import annotations

from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

from ifmxl.names import squash, suggestion

if TYPE_CHECKING:
    from ifmxl.methodologies.base import Methodology

# id: its module in ifmxl.methodologies, and the one of that name in ifmxl.reports.worksheets
_METHODOLOGIES = {
    "ACR-US-1.3": "acr_us",
    "ACR-CA-1.0": "acr_canada",
    "ACR-NIPF-1.0": "acr_nipf",
    "ARB-2011": "arb",
    "VM0003-1.0": "vm0003",
}
METHODOLOGY_IDS = tuple(_METHODOLOGIES)

# In the order in which they fill blanks. name: (sheets that call for it, module with `derive`);
# its worksheets are in the module of ifmxl.reports.worksheets that has its name.
SOURCES = {
    "inventory": (("Plots", "Trees"), "ifmxl.inventory.stocks"),
    "schedule": (("Prescriptions",), "ifmxl.baseline.schedule"),
    "harvests": (("Harvests",), "ifmxl.wood.harvests"),
}


def methodology_id(name: str) -> str:
    """The id that a name means, whatever its case, spaces and hyphens."""
    for known in METHODOLOGY_IDS:
        if squash(known) == squash(name):
            return known
    raise ValueError(f"'{name}' is not a methodology. {suggestion(name, METHODOLOGY_IDS)}")


def methodology(name: str) -> Methodology:
    return import_module(f"ifmxl.methodologies.{_METHODOLOGIES[methodology_id(name)]}").METHODOLOGY


def worksheets(name: str) -> ModuleType:
    """The worksheet module of a methodology or a source."""
    module = name if name in SOURCES else _METHODOLOGIES[name]
    return import_module(f"ifmxl.reports.worksheets.{module}")
