"""What the project says of its starting stocks, and how the model's year 0 compares."""

import pandas as pd

from ifmxl.core.problems import Check, InputError, refusal
from ifmxl.engine.filling import inventory_figures
from ifmxl.importers.model_runs import CARBON_FLOWS
from ifmxl.project.figures import groups
from ifmxl.project.model import Project

_POOLS = ["live", "dead"]
_NOTABLE_GAP = 0.001  # as the rule for year 0 of Baseline
_LARGE_GAP = 0.3  # beyond this, different equations alone are an unlikely cause


def dead_pools(project: Project) -> tuple[list[str], str]:
    """The kinds of dead wood that the project counts, and the end of a sentence that says how we know."""
    if any(setting.key == "dead_pools" for setting in project.methodology.settings) and project.typed("dead_pools"):
        chosen = project.setting("dead_pools")
        return [pool for pool in ("standing", "lying") if pool in chosen], ", as the setting 'Dead pools' says"
    if project.has("Down wood"):
        return ["standing", "lying"], ", as in the inventory"
    monitored, plots, trees = (project[name].frame for name in ("Monitoring", "Plots", "Trees"))
    snags = (trees["status"] == "dead") | (trees["decay_class"] > 0)
    has_dead = monitored["dead"].notna().any() or plots["dead"].notna().any() or snags.any()
    if not has_dead and (len(plots) or monitored["live"].notna().any()):
        return [], ", as the project measures none"
    if "Down wood" in project.tables:
        return ["standing"], "; the setting 'Dead pools' can change that"
    return ["standing"], ""


def _starting_stocks(project: Project) -> pd.Series:
    """The first Monitoring row, typed or from the inventory. Sites or groups are added up."""
    rows = inventory_figures(project).monitoring
    first = rows[~groups(project["Monitoring"].sheet, rows).duplicated()]
    return first.reindex(columns=[*_POOLS, "above_ground_live"]).sum(min_count=1).dropna()


def compare_with_start(
    project: Project, modelled: pd.Series, *, cure: str, scaled: bool
) -> tuple[pd.Series, list[Check]]:
    """The project's starting stocks, and by how much the model's differ."""
    try:
        start = _starting_stocks(project)
    except InputError as error:
        message = f"The model's year 0 was not compared with the inventory, which has a problem: {error.problems[0]}"
        return pd.Series(dtype=float), [Check("import-year-zero", "warning", message)]
    gaps = (modelled[_POOLS] / start[start > 0] - 1).reindex(_POOLS).dropna()
    if not (gaps.abs() > _NOTABLE_GAP).any():
        return start, []
    told = "; ".join(
        f"{key} {modelled[key]:,.0f} against {start[key]:,.0f} tCO2e ({gap:+.1%})" for key, gap in gaps.items()
    )
    message = f"The model's year 0 differs from the project's starting stocks: {told}. {cure}"
    if abs(gaps.get("live", 0)) > _LARGE_GAP:
        return start, [Check("import-gap", "warning", f"{message} So large a gap points to wrong units or areas.")]
    return start, [Check("import-gap", "note" if scaled else "warning", message)]


def match_to_start(project: Project, rows: pd.DataFrame, *, scale: bool) -> tuple[pd.DataFrame, list[Check]]:
    """With `scale`, each pool is multiplied throughout by one factor; harvests take that of live trees."""
    modelled = rows.iloc[0]
    cure = "Every year is scaled to agree, pool by pool." if scale else "Add --scale to make them agree."
    start, checks = compare_with_start(project, modelled, cure=cure, scaled=scale)
    if not scale:
        return rows, checks
    for pool in _POOLS:
        if pd.notna(modelled[pool]) and pool not in start:
            cure = "Give a --project with the first Monitoring row filled, or with a sound inventory of the start date."
            raise refusal(
                " ".join([f"There is no starting {pool} stock to scale to.", *(c.message for c in checks)]), cure
            )
        if modelled[pool] == 0 and start[pool] > 0:
            found = f"The model has no {pool} carbon in year 0, so no factor can bring it to the project's."
            raise refusal(found, "Start the model from the whole inventory.")
    factors = (start / modelled[start.index].astype(float)).fillna(1.0)
    keys = [*_POOLS, "above_ground_live", *CARBON_FLOWS, "pulpwood"]
    return rows.assign(**{key: rows[key] * factors.get(key, factors["live"]) for key in keys}), checks
