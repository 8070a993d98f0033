"""Tells the inventory what the project's own harvests took from the forest."""

from ifmxl.core.problems import Problem, refuse
from ifmxl.inventory.dated.removals import Harvest
from ifmxl.project.model import Project
from ifmxl.wood.delivered import delivered


def project_harvests(project: Project) -> list[Harvest]:
    """By the weight of the trees cut where that is typed, or else by the wood delivered."""
    if not project.has("Harvests"):
        return []
    problems: list[Problem] = []
    rows = delivered(project, problems).rows
    refuse(problems)
    is_own = (rows["scenario"] == "project") | ((rows["scenario"] == "") & rows["year"].isna())
    return [
        Harvest(row.date.toordinal(), row.trees, "above ground")
        if row.trees > 0
        else Harvest(row.date.toordinal(), row.delivered, "stem wood")
        for row in rows[is_own & rows["date"].notna()].itertuples()
    ]
