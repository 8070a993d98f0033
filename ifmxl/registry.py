"""Finds each methodology's folder. A folder is imported only when something asks for it."""

from __future__ import annotations

from dataclasses import replace
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING

from ifmxl.core.names import squash, suggestion

if TYPE_CHECKING:
    from ifmxl.engine.accounting import Accounting
    from ifmxl.methodologies.declaration import Methodology
    from ifmxl.project.description import Description
    from ifmxl.project.model import Project

# id: its folder in ifmxl/methodologies
FOLDERS = {
    "ACR-US-1.3": "acr_us_1_3",
    "ACR-CA-1.0": "acr_canada_1_0",
    "ACR-NIPF-1.0": "acr_nipf_1_0",
    "ARB-2011": "arb_2011",
    "VM0003-1.0": "vm0003_1_0",
    "VM0003-1.3": "vm0003_1_3",
}
METHODOLOGY_IDS = tuple(FOLDERS)


def methodology_id(name: str) -> str:
    """The id that a name means, whatever its case, spaces and hyphens."""
    for known in METHODOLOGY_IDS:
        if squash(known) == squash(name):
            return known
    raise ValueError(f"'{name}' is not a methodology. {suggestion(name, METHODOLOGY_IDS)}")


def package(name: str) -> str:
    return f"ifmxl.methodologies.{FOLDERS[methodology_id(name)]}"


@cache
def description(name: str) -> Description:
    return replace(import_module(f"{package(name)}.description").DESCRIPTION, known_ids=METHODOLOGY_IDS)


def methodology(name: str) -> Methodology:
    return import_module(f"{package(name)}.methodology").METHODOLOGY


def accounting(project: Project) -> Accounting:
    return methodology(project.methodology.id).accounting
