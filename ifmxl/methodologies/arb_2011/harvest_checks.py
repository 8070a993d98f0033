"""Checks of ARB 2011's harvests, wood products and secondary effects (sections 6.2.3, 6.2.5 and 6.2.6)."""

from collections.abc import Iterator

import pandas as pd

from ifmxl.core.problems import Check, some_of
from ifmxl.core.rounding import rate, tonnes
from ifmxl.engine.checks import periods_named
from ifmxl.methodologies.arb_2011.baseline import FLOWS, Baseline
from ifmxl.methodologies.arb_2011.equations import SECONDARY_EFFECTS_RATE
from ifmxl.project.assumptions import Assumption
from ifmxl.project.figures import NOWHERE, TYPED, Figures
from ifmxl.project.model import Project

LONGEST_YEAR = 1.01  # a period of a year and a day or two is still one year


def harvest_checks(project: Project, figures: Figures, periods: pd.DataFrame, baseline: Baseline) -> Iterator[Check]:
    yield from _baseline_wood(figures, periods, baseline)
    yield from _blank_baseline_flows(figures, periods)
    yield from _long_periods(project, periods, baseline)
    yield from _missing_effects(project, figures, periods, baseline)
    yield from _typed_effects(project, figures, periods)
    yield from _wood_within_harvest(periods, baseline)


def monitoring_cell(project: Project, key: str, record: int) -> str:
    """Where to type a figure: 'at Monitoring!D3', or 'in Monitoring' if the sheet lacks the column."""
    table = project["Monitoring"]
    return f"at {table.name}!{table.cell(key, record)}" if key in table.columns else f"in {table.name}"


def _baseline_rows(figures: Figures, marked: pd.Series) -> str:
    if len(figures.baseline) == 1 or marked.iloc[1:].all():
        return "Baseline"
    return f"Baseline (year {some_of(figures.baseline['year'][marked].astype(int))})"


def _baseline_wood(figures: Figures, periods: pd.DataFrame, baseline: Baseline) -> Iterator[Check]:
    """The baseline's wood products are taken off the credits, so leaving them out adds credits."""
    rows, blank = figures.baseline, figures.origins["Baseline"]["wood_products"] == NOWHERE
    if (unfilled := blank & (rows["harvested"] > 0)).any():
        message = (
            f"{_baseline_rows(figures, unfilled)} has Harvested but no Wood products, which adds credits. "
            "Type them and Landfill, or list the baseline's cuts on Harvests."
        )
        yield Check("baseline-wood-missing", "block", message, "Section 6.2.3")
        return
    cuts = baseline.means["harvested"] > 0 or (tonnes(rows["live"].diff()) < 0).any()
    if baseline.means["wood_products"] == 0 and (cuts or (periods["secondary_effects"] < 0).any()):
        message = (
            "The baseline seems to cut trees, but has no Wood products. Any that it stores are taken off the "
            "credits: type them, unless none of the wood reaches a mill."
        )
        yield Check("baseline-wood-missing", "warning", message, "Section 6.2.3")
    elif (unfilled := blank & (tonnes(rows["live"].diff()) < 0)).any():
        message = (
            f"Live falls on {_baseline_rows(figures, unfilled)}, where Wood products is blank and counts as 0. "
            "That adds credits if trees are cut there: fill it, or type 0."
        )
        yield Check("baseline-wood-missing", "warning", message, "Section 6.2.3")


def _blank_baseline_flows(figures: Figures, periods: pd.DataFrame) -> Iterator[Check]:
    has_wood, origins = figures.baseline["wood_products"] > 0, figures.origins["Baseline"]
    if (unfilled := has_wood & (origins["landfill"] == NOWHERE)).any() and periods["behind"].any():
        message = (
            f"{_baseline_rows(figures, unfilled)} has Wood products but no Landfill. The baseline's landfill is taken "
            "off the credits while the project has cut less: type it, or 0 if there is none."
        )
        yield Check("baseline-landfill-missing", "warning", message, "Section 6.2.3")
    blank = origins["harvested"] == NOWHERE
    if (unfilled := has_wood & blank).any() and not blank.all():
        message = (
            f"{_baseline_rows(figures, unfilled)} has Wood products but no Harvested, which adds credits. Type it."
        )
        yield Check("baseline-harvest-missing", "warning", message, "Section 6.2.3")


def _long_periods(project: Project, periods: pd.DataFrame, baseline: Baseline) -> Iterator[Check]:
    if not baseline.single_row or project.setting("single_row_flows") != "each period":
        return
    long = periods.index[rate(periods["length_years"]) > LONGEST_YEAR]
    if len(long) and baseline.means[list(FLOWS)].any():
        yield Assumption(
            "single-row-flows",
            "warning",
            f"Baseline's one row of harvests is taken once a period, even in {periods_named(long)}, of over a year. "
            "If the row holds one year's harvests, set 'Single-row flows' to 'each year'.",
            "Section 6.2.3",
            what="Single-row flows: each period",
            otherwise="with 'each year'",
            other_project=lambda: project.with_setting("single_row_flows", "each year"),
        )


def _effects_typed(figures: Figures) -> pd.Series:
    return figures.origins["Monitoring"]["secondary_effects"].iloc[1:] == TYPED


def _missing_effects(project: Project, figures: Figures, periods: pd.DataFrame, baseline: Baseline) -> Iterator[Check]:
    means, typed = baseline.means, _effects_typed(figures)
    # A baseline that says it cuts nothing has no secondary effects to miss.
    no_cutting = (figures.origins["Baseline"]["harvested"] != NOWHERE).any() and means["wood_products"] == 0
    if means["harvested"] > 0 or no_cutting:
        return
    if len(lacking := periods.index[~typed]):
        cell = monitoring_cell(project, "secondary_effects", lacking[0])
        message = (
            f"Baseline has no Harvested, so no secondary effects are deducted in {periods_named(lacking)}. Add that "
            f"column, or type 'Secondary effects' {cell} (0 if none)."
        )
        yield Check("missing-secondary-effects", "block", message, "Section 6.2.6")
    # Here `harvest_gap` is of wood products, which hold less carbon than the trees cut for them.
    least = SECONDARY_EFFECTS_RATE * periods["behind"] * periods["harvest_gap"].clip(upper=0)
    if len(low := periods.index[typed & (least < 0) & (tonnes(periods["secondary_effects"] - least) > 1)]):
        message = (
            f"The secondary effects typed for {periods_named(low)} deduct less than 20% of the wood products "
            "forgone, and the harvest forgone is larger still. Add Harvested to Baseline to check them."
        )
        yield Check("secondary-effects-low", "warning", message, "Eq. 6.10")


def _typed_effects(project: Project, figures: Figures, periods: pd.DataFrame) -> Iterator[Check]:
    allowed = project.setting("positive_secondary_effects") == "allowed"
    if not allowed and len(adding := periods.index[_effects_typed(figures) & (periods["secondary_effects"] > 0)]):
        message = f"Secondary effects are positive in {periods_named(adding)} and add credits. A deduction is negative."
        yield Check("secondary-effects-positive", "warning", message, "Eq. 6.10")
    gap = (periods["secondary_effects"] - periods["calculated_effects"]).abs()
    if len(differing := periods.index[tonnes(gap) > 1]):
        message = (
            f"The secondary effects typed for {periods_named(differing)} are used, but differ by up to "
            f"{gap.max():,.0f} tCO2e from those that Harvested gives."
        )
        yield Check("secondary-effects-differ", "warning", message, "Eq. 6.10")


def _wood_within_harvest(periods: pd.DataFrame, baseline: Baseline) -> Iterator[Check]:
    """Wood products are a part of what was cut. Without the baseline's Harvested, the project's is not used."""
    means = baseline.means
    if means["harvested"] == 0:
        return
    excess = periods["wood_products"] + periods["landfill"] - periods["harvested"]
    places = [periods_named(over)] if len(over := periods.index[tonnes(excess) > 0]) else []
    if tonnes(means["wood_products"] + means["landfill"] - means["harvested"]) > 0:
        places.insert(0, "the baseline")
    if places:
        message = (
            f"More carbon is stored in wood products than was Harvested in {' and '.join(places)}. "
            "Harvested sets the secondary effects and the landfill rule: type all that was cut."
        )
        yield Check("wood-exceeds-harvest", "warning", message, "Sections 6.2.3, 6.2.5")
