"""Tells the inventory what the project's own harvests took from the forest."""

from ifmxl.core.problems import Problem, refuse
from ifmxl.inventory.biomass.methods import project_method
from ifmxl.inventory.dated.removals import Harvest
from ifmxl.project.model import Project
from ifmxl.wood.delivered import delivered
from ifmxl.wood.sheets import WHOLE_TREE_RATIO
from ifmxl.wood.whole_trees import FIREWOOD_TABLE_RATIO


def project_harvests(project: Project) -> list[Harvest]:
    """By the weight of the trees cut where that is typed, or else by the wood delivered."""
    if not project.has("Harvests"):
        return []
    problems: list[Problem] = []
    rows = delivered(project, problems).rows
    refuse(problems)
    is_own = (rows["scenario"] == "project") | ((rows["scenario"] == "") & rows["year"].isna())
    least_ratio = _least_ratio(project)
    return [
        Harvest(day=row.date.toordinal(), tco2e=row.trees, part="above ground")
        if row.trees > 0
        else Harvest(day=row.date.toordinal(), tco2e=row.delivered, part="stem wood", least_ratio=least_ratio)
        for row in rows[is_own & rows["date"].notna()].itertuples()
    ]


def _least_ratio(project: Project) -> float:
    """Whole trees over the wood delivered. Trees whose Biomass is typed have no stem wood by which to tell."""
    has_setting = WHOLE_TREE_RATIO in project.methodology.wood.settings
    if has_setting and (typed := project.setting(WHOLE_TREE_RATIO.key)) > 1:
        return float(typed)
    return FIREWOOD_TABLE_RATIO if project_method(project, []).is_given else 1
