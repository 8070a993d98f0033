"""What the user should know of the cuts in the runs that a schedule uses."""

from collections.abc import Iterator, Mapping

import numpy as np

from ifmxl.baseline.before_cuts import NO_ROW, ROUNDING_TCO2E
from ifmxl.baseline.plan import Plan
from ifmxl.baseline.row_types import Places
from ifmxl.baseline.runs import Runs
from ifmxl.baseline.sheets import BEFORE_CUT, CUT_TIMING, END_OF_STEP, SCALE_VOLUMES, VOLUMES
from ifmxl.baseline.totals import Totals
from ifmxl.core.problems import Check, Level
from ifmxl.project.assumptions import Assumption
from ifmxl.project.model import Project

_NOTABLE_FACTOR = 0.001  # from 1, as the rule for year 0 of Baseline


def cut_checks(project: Project, plan: Plan, totals: Mapping[str, Totals]) -> Iterator[Check]:
    runs, section = plan.runs, project.methodology.schedule.section
    if runs.cuts_end_steps or not totals:
        return
    used = np.unique(np.concatenate([found.steps.index for found in totals.values()]))
    cuts = used[runs.is_entered[used] & ~runs.is_first[used]]
    if not len(cuts):
        return
    yield _source_check(runs, cuts, project.methodology.baseline_years, section)
    typed = runs.typed(BEFORE_CUT["live"])[cuts]
    is_low = typed < (runs.amount("live") + runs.amount("delivered"))[cuts] * 0.99 - ROUNDING_TCO2E
    if is_low.any():
        message = (
            f"Live before cut is less than Live plus Delivered for {runs.named(cuts[is_low])}. Unless those cuts "
            "salvage dead trees, the stock then falls before the limits count the cut. Correct it, or clear it."
        )
        yield Check("schedule-before-cut-low", "warning", message, section)
    if not project.typed(CUT_TIMING.key) and np.isnan(typed).all() and np.diff(runs.year).max() == 1:
        message = (
            "Each cut is taken to be made in the year after its row, as FVS makes it. If these yearly rows are each "
            f"year's end, as CBM's are, set '{CUT_TIMING.name}' to '{END_OF_STEP}'."
        )
        yield Check("schedule-cut-timing", "warning", message, section)


def volume_checks(project: Project, plan: Plan) -> Iterator[Check]:
    """Scaled carbon goes with unscaled wood wherever prices or limits decide what the baseline cuts."""
    scaling, runs = plan.scaling, plan.runs
    factors = scaling.factor("live")
    is_limited = len(plan.limits) > 0 and any(key in runs.columns for key in VOLUMES)
    if scaling.scales_volumes or np.allclose(factors, 1, rtol=_NOTABLE_FACTOR) or not (plan.optimised or is_limited):
        return
    span = " to ".join(dict.fromkeys(f"{factor:.3f}" for factor in (factors.min(), factors.max())))
    yield Assumption(
        "model-volumes",
        "warning",
        f"The model's carbon is scaled by {span}, but the wood that is sold and that the mills' limits count is not, "
        f"so each unit of wood takes other carbon than the model says. '{SCALE_VOLUMES.name}' can scale both.",
        project.methodology.schedule.section,
        what="Carbon is scaled to the inventory, and volumes are not",
        otherwise="with the volumes scaled too",
        other_project=lambda: project.with_setting(SCALE_VOLUMES.key, "yes"),
    )


def _source_check(runs: Runs, cuts: Places, credited_years: int, section: str) -> Check:
    """Says where the stocks before the cuts came from. An estimate is a warning if it reaches the credited years."""
    is_given = ~np.isnan(runs.typed(BEFORE_CUT["live"])[cuts])
    estimated = cuts[runs.before.is_estimated[cuts]]
    counts = {
        "from the column Live before cut": int(is_given.sum()),
        "from a run that is the same until then and does not cut": int(
            (~is_given & (runs.before.twin[cuts] != NO_ROW)).sum()
        ),
        "estimated from the run's growth": len(estimated),
    }
    told = "; ".join(f"{count:,} {source}" for source, count in counts.items() if count)
    message = f"A cut falls in the step that begins at its row. Stocks before the cuts after year 0: {told}."
    level: Level = "note"
    credited = estimated[runs.year[estimated - 1] < credited_years]
    if len(credited):
        level = "warning"
        message += (
            f" The credits rest on the estimates for {runs.named(credited)}. "
            "Fill Live before cut from the model, or add a run that does not make that cut."
        )
    elif len(estimated):
        message += f" No estimate bears on the first {credited_years} years."
    return Check("schedule-before-cut", level, message, section)
