"""Checks of the minimum baseline of private land (ARB 2011, section 6.2.1)."""

from collections.abc import Callable, Iterator

import numpy as np

from ifmxl.core.problems import Check, some_of
from ifmxl.core.rounding import rate, tonnes
from ifmxl.methodologies.arb_2011 import equations
from ifmxl.methodologies.arb_2011.baseline_checks import short_history
from ifmxl.methodologies.arb_2011.common_practice import EDITION_DOUBT
from ifmxl.methodologies.arb_2011.ledger import Steps
from ifmxl.methodologies.arb_2011.minimum import Minimum, initial_tco2e, strata_acres
from ifmxl.project.assumptions import Assumption
from ifmxl.project.figures import Figures
from ifmxl.project.model import Project

AGREEMENT = 0.005  # two statements of one area or stock may differ by this much, for rounding
SHARE_AGREEMENT = 0.1  # the roots' share of Live moves a little with stocking, but not by this much


def minimum_checks(project: Project, figures: Figures, steps: Steps) -> Iterator[Check]:
    minimum = steps.minimum
    if minimum.published:
        message = f"Common practice is taken from ifmxl's table. {EDITION_DOUBT}"
        yield Check("common-practice-edition", "warning", message, "Appendix F")
    yield from _roots(steps)
    if minimum.lacking:
        needs = some_of(f"'{name}'" for name in minimum.lacking)
        message = f"The minimum baseline was not checked. That needs these settings: {needs}."
        yield Check("minimum-baseline-unchecked", "warning", message, "Section 6.2.1")
        return
    yield from _meets_minimum(project, figures, steps)
    yield from _areas_agree(project, minimum)
    yield from _initial_stocks_agree(figures, minimum)
    yield from _typed_below_derived(minimum)
    if not equations.above_common_practice(minimum.initial, minimum.common_practice):
        yield from _high_stocking(project, steps)
        yield from _management_unit(steps)


def _meets_minimum(project: Project, figures: Figures, steps: Steps) -> Iterator[Check]:
    minimum, average = steps.minimum, steps.above_ground_average
    cure = "fill 'Above-ground live' in every row of Baseline."
    if np.isnan(average):
        message = (
            f"The baseline cannot be held to its minimum of {minimum.tco2e:,.0f} tCO2e: nothing shows how much of "
            f"its Live is above ground. To check it, {cure}"
        )
        yield Check("minimum-baseline", "block", message, "Eq. 6.5-6.6")
        return
    share = steps.above_ground_share if np.isnan(steps.baseline.means["above_ground_live"]) else None
    found = f"The baseline's Above-ground live averages {average:,.0f} tCO2e"
    if share:
        found += f" (estimated as {share.value:.1%} of Live, the project's own share)"
    if tonnes(average - minimum.tco2e) < 0:
        message = (
            f"{found}, under the minimum baseline of {minimum.tco2e:,.0f} ({minimum.level:,.2f} tCO2e an acre). "
            "Model a baseline that cuts less."
        )
        if share:
            message += f" If the estimate is too low, {cure}"
        if "schedule" in figures.sources and not project.typed("initial_stocks"):
            message += " To hold the schedule to the minimum, give 'Initial stocks' or an inventory at the start."
        yield Check("minimum-baseline", "block", message, "Eq. 6.5-6.6")
    elif share:
        message = f"{found}, which meets the minimum of {minimum.tco2e:,.0f}. To be sure of that, {cure}"
        yield Check("minimum-baseline-unchecked", "warning", message, "Section 6.2.1")


def _roots(steps: Steps) -> Iterator[Check]:
    """A baseline without roots meets the minimum, and yet the project's roots are all credited."""
    means, own = steps.baseline.means, steps.above_ground_share
    if own is None or not means["live"] > 0:
        return
    share = means["above_ground_live"] / means["live"]
    if rate(share - own.value) > SHARE_AGREEMENT:
        yield Assumption(
            "roots-differ",
            "warning",
            f"{share:.1%} of the baseline's Live is above ground, but {own.value:.1%} of the project's. "
            "Count the roots on both sides, by one equation.",
            "Section 6.2.1, step 4",
            what="The baseline has less in roots than the project",
            otherwise="if it has the project's share of roots",
            other_figures=_baseline_live_times(share / own.value),
        )


def _baseline_live_times(factor: float) -> Callable[[Figures], Figures]:
    return lambda figures: figures.with_columns("Baseline", live=figures.baseline["live"] * factor)


def _high_stocking(project: Project, steps: Steps) -> Iterator[Check]:
    minimum = steps.minimum
    if np.isnan(minimum.high_stocking):
        message = "Initial stocks are not above common practice, so the minimum needs the high stocking reference. "
        if steps.above_ground_average > 0:
            highest = steps.above_ground_average / minimum.acres / equations.HIGH_STOCKING_SHARE
            # The baseline's Live must rise in step with the highest past stocks.
            cost = steps.baseline.means["live"] / highest
            message += (
                f"If above-ground stocks passed {highest:,.1f} tCO2e an acre in the ten years before the start, the "
                f"baseline is too low: about {cost:,.0f} credits are at stake for each tCO2e an acre more. "
            )
        message += "Fill Above-ground live in Stock history, or type the setting 'High stocking reference'."
        yield Check("high-stocking-missing", "warning", message, "Eq. 6.6")
    elif not project.typed("high_stocking_reference"):
        yield from short_history(len(minimum.history), "Eq. 6.6")


def _management_unit(steps: Steps) -> Iterator[Check]:
    minimum = steps.minimum
    if not np.isnan(minimum.outside) or minimum.outside_acres == 0:
        return
    cure = (
        "Give the rest of the management unit in 'Outside area' and 'Outside stocks', or in Vegetation classes. "
        "If there is none, type 0 for 'Outside area'."
    )
    # Eq. 6.6 lets the management unit raise the minimum as far as common practice, and no further.
    ceiling, average = minimum.common_practice * minimum.acres, steps.above_ground_average
    found = "The owner's other land is not given"
    if tonnes(average - ceiling) >= 0:
        message = f"{found}. It cannot move the credits, but a verifier will ask for it. {cure}"
        yield Check("management-unit-missing", "note", message, "Section 6.2.1.1")
    elif average > 0:
        yield Assumption(
            "management-unit-missing",
            "warning",
            f"{found}, and it could raise the minimum baseline as far as common practice. {cure}",
            "Section 6.2.1.1",
            what="The owner's other land is stocked like the project",
            otherwise="if the baseline must rise to common practice",
            other_figures=_baseline_live_times(ceiling / average),
        )
    else:
        yield Check("management-unit-missing", "warning", f"{found}. {cure}", "Section 6.2.1.1")


def _differ(one: float, other: float) -> bool:
    return bool(tonnes(abs(one - other) - AGREEMENT * other) > 0)


def _areas_agree(project: Project, minimum: Minimum) -> Iterator[Check]:
    classes = minimum.vegetation
    for name, acres, whole, whose in (
        ("Strata", strata_acres(project).sum(), minimum.acres, "the project's"),
        ("Assessment areas", minimum.assessment_areas["area"].sum(), minimum.acres, "the project's"),
        ("Vegetation classes", classes["project_area"].sum(), minimum.acres, "the project's"),
        ("Vegetation classes", classes["outside_area"].sum(), minimum.outside_acres, "the outside area's"),
    ):
        if acres and _differ(acres, whole):
            message = f"{name} covers {acres:,.1f} acres, not {whose} {whole:,.1f}."
            yield Check("areas-differ", "warning", message, "Section 6.2.1.1, Appendix F")


def _initial_stocks_agree(figures: Figures, minimum: Minimum) -> Iterator[Check]:
    modelled = figures.baseline["above_ground_live"].iloc[0] if len(figures.baseline) > 1 else np.nan
    for stock in (initial_tco2e(figures), modelled):
        if _differ(stock / minimum.acres, minimum.initial):
            message = (
                f"Initial stocks are {minimum.initial:,.2f} tCO2e an acre, but Above-ground live at the start "
                f"comes to {stock / minimum.acres:,.2f}."
            )
            yield Check("initial-stocks-differ", "warning", message, "Section 6.2.1, step 2")
            return


def _typed_below_derived(minimum: Minimum) -> Iterator[Check]:
    """A typed setting wins over its sheet, so a lower one would lower the minimum unseen."""
    areas, history, derived = minimum.assessment_areas, minimum.history, []
    if len(areas):
        practice = equations.area_weighted(areas["common_practice"].to_numpy(), areas["area"])
        derived.append(("Common practice", minimum.common_practice, "Assessment areas", practice))
    if len(history):
        reference = equations.high_stocking_reference(history["above_ground_live"] / minimum.acres)
        derived.append(("High stocking reference", minimum.high_stocking, "Stock history", reference))
    for name, typed, sheet, value in derived:
        if typed < value and _differ(typed, value):
            message = f"The setting '{name}', {typed:,.2f} tCO2e an acre, is used, but {sheet} gives {value:,.2f}."
            yield Check("minimum-setting-low", "warning", message, "Eq. 6.5-6.6")
