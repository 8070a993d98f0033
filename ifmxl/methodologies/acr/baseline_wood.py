"""A baseline is a harvest schedule, and its wood products must be counted: they lower the credits and set leakage."""

from collections.abc import Iterator

import numpy as np

from ifmxl.core.arrays import SeriesRows
from ifmxl.core.problems import Check, some_of
from ifmxl.core.rounding import tonnes
from ifmxl.engine.checks import landfill_on_one_side
from ifmxl.methodologies.acr.baseline import CREDITING_YEARS
from ifmxl.project.figures import NOWHERE, TYPED, Figures, groups
from ifmxl.project.model import Project
from ifmxl.wood.series import Details

# Paper alone, from a mill that loses half, stores 7.6% of what is delivered; about half of a tree is.
LEAST_STORED_SHARE = 0.02


def wood_checks(project: Project, figures: Figures, section: str) -> Iterator[Check]:
    """Blocks a baseline that cuts but has no wood products, and warns of gaps. The sheet may be kept by group."""
    rows, origin = figures.baseline, figures.origins["Baseline"]["wood_products"].to_numpy()
    sheet = project["Baseline"].sheet
    series = SeriesRows(groups(sheet, rows))
    year, live = rows["year"].to_numpy(), rows["live"].to_numpy()
    counted = year[series.previous] < CREDITING_YEARS
    cut = np.where(counted, np.maximum(rows["harvested"], tonnes(live[series.previous] - live)), 0.0)
    wood = np.where(counted, rows["wood_products"] + rows["landfill"], 0.0)
    # The user's word that a cut stores nothing: a typed 0, or a row of Harvests that goes to fuel.
    declared = (origin == TYPED) | ((origin == "harvests") & _lists_harvests(figures, counted))

    def of_series(by_row: np.ndarray) -> np.ndarray:
        return np.bincount(series.number, by_row)[series.number]

    def named(where: np.ndarray) -> str:
        labels = rows[sheet.group][where].unique() if sheet.group else []
        return f"The baseline of {some_of(labels)}" if any(labels) else "The baseline"

    no_wood, cuts = of_series(wood) == 0, of_series(cut) > 0
    left_out = no_wood & (of_series((cut > 0) & ~declared) > 0)
    leakage = "" if project.typed("leakage") else ", so the top leakage rate is used"
    if left_out.any():
        message = (
            f"{named(left_out)} cuts trees but has no wood products{leakage}. "
            "Fill Wood products on Baseline, or list its cuts on Harvests. Type 0 if a cut stores nothing."
        )
        yield Check("baseline-wood", "block", message, section)
    if (zeros := no_wood & cuts & ~left_out).any():
        message = f"{named(zeros)} loses live trees, yet its wood products are 0{leakage}. A verifier will ask why."
        yield Check("baseline-wood", "warning", message, section)
    if (idle := no_wood & ~cuts & (of_series(declared) == 0)).any():
        message = (
            f"{named(idle)} has no Wood products, so it is taken to cut nothing. Fill them, or type 0 if that is so."
        )
        yield Check("baseline-wood", "warning", message, section)
    shows_cut = (cut > 0) | (wood > 0)  # a Landfill with no Wood products beside it, too
    if (gaps := ~no_wood & shows_cut & (origin == NOWHERE) & ~series.is_first).any():
        message = (
            f"{named(gaps)} cuts trees in the step to year {some_of(np.unique(year[gaps]).astype(int))}, where "
            "Wood products is blank and counts as 0. Fill it, or type 0."
        )
        yield Check("baseline-wood-gap", "warning", message, section)
    if (slight := ~no_wood & (of_series(wood) < LEAST_STORED_SHARE * of_series(cut))).any():
        message = (
            f"{named(slight)} stores under {LEAST_STORED_SHARE:.0%} of the carbon that it cuts. "
            "Check that Wood products is the whole project's total since the row before, not a yearly figure."
        )
        yield Check("baseline-wood-low", "warning", message, section)
    yield from landfill_on_one_side(figures, section)


def _lists_harvests(figures: Figures, counted: np.ndarray) -> bool:
    """Whether Harvests has a cut in any of the `counted` rows of Baseline."""
    details = figures.details(Details)
    for series in details.series if details else ():
        if series.sheet == "Baseline":
            places = series.harvests["place"][series.harvests["delivered"] > 0]
            if places.isin(np.flatnonzero(counted[series.records])).any():
                return True
    return False
