"""What rests on estimated heights, and whether the inventories measured the same things."""

from collections.abc import Iterator

import numpy as np

from ifmxl.core.arrays import Marks
from ifmxl.core.problems import Check, some_of
from ifmxl.inventory.heights import ENOUGH_TREES, REACH
from ifmxl.inventory.sampling import Z_90
from ifmxl.inventory.sheets import LIKE_FOR_LIKE, UNEVEN_MEASUREMENTS
from ifmxl.inventory.survey import Survey
from ifmxl.inventory.tally import Tally
from ifmxl.project.assumptions import Assumption
from ifmxl.project.model import Project


def carbon_share(found: Survey, number: int, trees: Marks) -> float:
    """The share of one inventory's carbon that lies in these trees."""
    total = found.inventories[number].total("combined")
    in_inventory = trees & (found.tally.cruise == number) if found.tally else trees
    return float(found.tree_tco2e[in_inventory].sum() / total) if total else 0.0


def height_checks(project: Project, found: Survey, trees: Tally) -> Iterator[Check]:
    for number in range(len(found.inventories)):
        yield from _fitted_heights(project, found, trees, number)
        yield from _estimated_boles(found, trees, number)
    estimates = trees.heights.estimated.any() or trees.bole_estimated.any()
    if estimates and (section := project.methodology.inventory.measured_heights_section):
        message = (
            "The text asks that each height which the equations need be measured, and some were estimated. "
            "Measure them, or ask the verifier whether a subsample is accepted."
        )
        yield Check("heights-must-be-measured", "warning", message, section)
    yield from _uneven_measurements(project, found, trees)


def _fitted_heights(project: Project, found: Survey, trees: Tally, number: int) -> Iterator[Check]:
    heights, inventory = trees.heights, found.inventories[number]
    estimated = heights.estimated & (trees.cruise == number)
    if not estimated.any():
        return
    curves = {place: curve for place, curve in enumerate(heights.curves) if curve.cruise == number}
    measured = len(np.unique(np.concatenate([curve.sample for curve in curves.values()])))
    sample = inventory.estimates["combined"]
    message = (
        f"In {inventory.cruise.name}, {estimated.sum():,} of the heights were estimated from curves fitted to "
        f"{measured:,} measured trees. They carry {carbon_share(found, number, estimated):.1%} of the carbon. "
        f"The fit's own error, {Z_90 * sample.model_error / (sample.total or 1):.2%} at 90%, is in the uncertainty."
    )
    yield Check("heights-estimated", "note", message)

    doubts = []
    if measured < ENOUGH_TREES:
        doubts.append(f"only {measured} trees were measured")
    if any(curve.borrowed for curve in curves.values()):
        doubts.append("too few were measured, so trees of an earlier inventory were added to the fit")
    largest_cm = np.array([*(curve.largest_cm for curve in heights.curves), np.inf])[heights.curve]
    if (beyond := estimated & (heights.dbh_cm > REACH * largest_cm)).any():
        share = carbon_share(found, number, beyond)
        doubts.append(f"trees with {share:.1%} of the carbon are much thicker than any measured, and may be too short")
    if (snags := estimated & trees.dead).any():
        share = carbon_share(found, number, snags)
        doubts.append(f"snags with {share:.1%} of the carbon have no height, and were taken as unbroken")
    if doubts:
        message = f"The fitted heights of {inventory.cruise.name} are weak: {'; '.join(doubts)}. Measure more heights."
        yield Check("heights-weak", "warning", message)


def _estimated_boles(found: Survey, trees: Tally, number: int) -> Iterator[Check]:
    if (estimated := trees.bole_estimated & (trees.cruise == number)).any():
        message = (
            f"In {found.inventories[number].cruise.name}, {estimated.sum():,} of the bole heights were estimated from "
            f"total height by NSVB's taper. They carry {carbon_share(found, number, estimated):.1%} of the carbon. "
            "On FIA's Rhode Island trees that gives up to 1% more carbon than measured boles; the uncertainty "
            "does not hold that bias."
        )
        yield Check("bole-heights-estimated", "warning", message)


def _uneven_measurements(project: Project, found: Survey, trees: Tally) -> Iterator[Check]:
    equations, table = trees.weights.equations, project["Trees"]
    matters = {
        "height": any(equation.uses_height for equation in equations) or trees.method.name == "Canada",
        "bole_height": bool(trees.bole_estimated.any()),
        "volume": any(equation.uses_region for equation in equations) and trees.method.name in ("CRM", "BEF"),
    }
    differences = [
        f"{table.sheet.column(key).name} is measured on "
        + some_of(
            f"{share:.0%} of the trees of {each.date}" for share, each in zip(shares, found.inventories, strict=True)
        )
        for key, shares in trees.uneven.items()
        if matters[key]
    ]
    if not differences:
        return
    said = f"The inventories differ in what was measured: {'; '.join(differences)}."
    if project.setting(UNEVEN_MEASUREMENTS.key) == LIKE_FOR_LIKE:
        yield Check("measurements-differ", "note", f"{said} All were weighed as if it had not been measured.")
        return
    message = (
        f"{said} A bias of 2% between the two ways of weighing is as much as a year's growth, and would be credited. "
        f"Measure the same things each time, or set '{UNEVEN_MEASUREMENTS.name}' to '{LIKE_FOR_LIKE}'."
    )
    yield Assumption(
        "measurements-differ",
        "warning",
        message,
        what="The inventories differ in what was measured",
        otherwise="if they are weighed like for like",
        other_project=lambda: project.with_setting(UNEVEN_MEASUREMENTS.key, LIKE_FOR_LIKE),
    )
