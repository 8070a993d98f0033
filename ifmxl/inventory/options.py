"""What a project's settings choose for its inventory. Not every methodology has every setting."""

from typing import Any

from ifmxl.inventory import sheets
from ifmxl.project.model import Project
from ifmxl.project.schema import Field


def optional_setting(project: Project, setting: Field) -> Any:
    """Its value, or None under a methodology that does not have it."""
    return project.setting(setting.key) if setting in project.methodology.settings else None


def chosen_dead_pools(project: Project) -> tuple[str, ...] | None:
    """Which of 'standing' and 'lying' the project counts; None if that is whatever was measured."""
    choice = optional_setting(project, sheets.DEAD_POOLS)
    return None if choice is None else sheets.POOLS_OF_CHOICE[choice]


def may_count(project: Project, dead_pool: str) -> bool:
    chosen = chosen_dead_pools(project)
    return chosen is None or dead_pool in chosen


def chosen_roots(project: Project) -> str | None:
    """The equation for each plot's roots, or 'none'; None where that is left to the biomass method."""
    return optional_setting(project, sheets.LI_ROOTS) or optional_setting(project, sheets.CAIRNS_ROOTS)


def uses_big_baf(project: Project) -> bool:
    return optional_setting(project, sheets.BIG_BAF) not in (None, "no")


def snags_lose_structure(project: Project) -> bool:
    return bool(optional_setting(project, sheets.SNAG_LOSSES) == "density and structure")


def uses_students_t(project: Project) -> bool:
    return bool(optional_setting(project, sheets.INTERVAL) == "Student's t")
