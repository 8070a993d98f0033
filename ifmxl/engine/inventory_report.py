"""What `ifmxl inventory` and the Inventory button show."""

from typing import Any

from ifmxl.core.problems import LEVELS, Check
from ifmxl.engine.harvested import project_harvests
from ifmxl.inventory.checks import inventory_checks
from ifmxl.inventory.dated.stocks import on_every_date
from ifmxl.inventory.summary import summary
from ifmxl.inventory.survey import survey
from ifmxl.project.model import Project


def inventory_report(project: Project, precision: float, optimal: bool = True) -> tuple[dict[str, Any], list[Check]]:
    """The command's JSON, and its checks with the worst first."""
    found = on_every_date(project, survey(project), project_harvests)
    checks = sorted([*project.notes, *inventory_checks(project, found)], key=lambda check: LEVELS.index(check.level))
    return summary(project, found, checks, precision, optimal), checks
