"""What the user should know of stocks that stand for a date on which they were not measured."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from itertools import pairwise

import numpy as np

from ifmxl.core.arrays import Ints, Marks
from ifmxl.core.problems import Check, some_of
from ifmxl.inventory.dated.removals import period_of, typed_cuts
from ifmxl.inventory.dated.stocks import GrownSurvey
from ifmxl.inventory.design import Cruise, ordinals
from ifmxl.inventory.survey import Survey
from ifmxl.project.assumptions import Assumption
from ifmxl.project.model import Project

SECTION = "ARB 2011, Appendix B"
LONGEST_CRUISE_DAYS = 366
# ifmxl's own bounds, to catch the growth of several years typed as one year's.
FAST_DBH_CM, FAST_HEIGHT_M = 1.5, 1.2
TRIAL_SURVIVAL, TRIAL_SEASON, TRIAL_WHOLE_TREE = 0.99, "May-August", 2  # what stakes are shown against


def dated_checks(project: Project, found: Survey) -> Iterator[Check]:
    yield from _measured_long_since(project, found)
    if isinstance(found, GrownSurvey):
        yield from _method(project, found)
        yield from _blanks(project, found)
        yield from _too_fast(project, found)
        yield from _cuts(project, found)
        yield from _new_cruises(project, found)


def _far_from_its_date(project: Project, found: Survey, cruise: Cruise, day: int) -> Ints:
    """The plots whose Measured is neither near that day, nor among the field days of one season that reaches it."""
    plots, window = cruise.plots, project.setting("inventory_window")
    measured = ordinals(project["Plots"].values("measured"), found.visits.day)[plots]
    first, last = measured.min(), measured.max()
    if last - first <= LONGEST_CRUISE_DAYS and first - window <= day <= last + window:
        return plots[:0]
    return plots[(abs(measured - day) > window) & (measured != found.visits.day[plots])]


def _measured_long_since(project: Project, found: Survey) -> Iterator[Check]:
    table, said, monitoring = project["Plots"], project.setting("plots_grown"), project["Monitoring"].frame
    if said == "yes":
        return
    typed_days = ordinals(monitoring["date"][monitoring["live"].notna()].to_numpy())
    for cruise in (each.cruise for each in found.inventories):
        is_taken = cruise.monitoring_date is not None and cruise.applies_from not in typed_days
        if not (is_taken or (cruise.is_grown and not said)):
            continue
        if not len(far := _far_from_its_date(project, found, cruise, cruise.applies_from)):
            continue
        cell, measured = table.cell("measured", far[0]), table.values("measured")[far[0]].astype("datetime64[D]")
        what = (
            f"{len(far):,} plots have a Measured date far from {date.fromordinal(cruise.applies_from)}, "
            f"such as {measured} at {table.name}!{cell}."
        )
        section = project.methodology.inventory.precision_section
        if not is_taken:
            cure = "They were grown from Measured. Set 'Plots grown' to no; or to yes, if you had already grown them."
            yield Check("plots-ungrown", "warning", f"{what} {cure}", section)
        elif said == "no":
            cure = "They were never grown, so growth falls in the wrong period. Give Trees its DBH growth."
            yield Check("plots-ungrown", "block", f"{what} {cure}", section)
        else:
            cure = (
                "Unless they were grown to that date, all the growth between the two is credited in the wrong period. "
                "If they were, set 'Plots grown' to yes. If not, give Trees its DBH growth."
            )
            yield Check("plots-ungrown", "warning", f"{what} {cure}", section)


def _method(project: Project, found: GrownSurvey) -> Iterator[Check]:
    message = (
        f"The stocks of {some_of(each.date for each in found.grown)} are grown from the cruise, tree by tree. "
        "De-growing and sharing growth by season are ifmxl's extension of the text. Dead wood stays as cruised."
    )
    yield Check("stocks-grown", "note", message, SECTION)
    if count := (found.grown_trees & found.grower.increments.remeasured).sum():
        message = f"The growth of {count:,} trees, and any blank Survival, come from measuring the same trees twice."
        yield Check("growth-remeasured", "note", message)
    if found.grown_trees.any() and not project.typed("growing_season"):
        yield Assumption(
            "growing-season",
            "warning",
            "The setting 'Growing season' is blank, so growth is spread over the whole year. Type its months.",
            what="Trees grow all year",
            otherwise=f"with a season of {TRIAL_SEASON}",
            other_project=lambda: project.with_setting("growing_season", TRIAL_SEASON),
        )


def _first_cell(project: Project, key: str, marks: Marks) -> str:
    table = project["Trees"]
    return f"{marks.sum():,} live trees, from {table.name}!{table.cell(key, marks.argmax())}"


def _with_column(project: Project, sheet: str, key: str, values: object) -> Project:
    return project.with_table(replace(project[sheet], frame=project[sheet].frame.assign(**{key: values})))


def _blanks(project: Project, found: GrownSurvey) -> Iterator[Check]:
    increments, trees, grown = found.grower.increments, found.grower.trees, found.grown_trees
    if (blank := grown & np.isnan(increments.survival)).any():
        trial = np.where(blank, TRIAL_SURVIVAL, project["Trees"].values("survival"))
        yield Assumption(
            "survival-blank",
            "warning",
            f"Survival is blank for {_first_cell(project, 'survival', blank)}, so none of them dies. "
            "Type it, or have 'ifmxl grow' fill it.",
            what="No tree with a blank Survival dies",
            otherwise=f"if {1 - TRIAL_SURVIVAL:.0%} of them die each year",
            other_project=lambda: _with_column(project, "Trees", "survival", trial),
        )
    if (blank := grown & trees.weighed & np.isnan(increments.dbh_cm)).any():
        message = f"DBH growth is blank for {_first_cell(project, 'dbh_growth', blank)}, so they keep their diameter."
        yield Check("growth-blank", "warning", message)
    has_height = ~np.isnan(project["Trees"].values("height")) & ~trees.broken
    if (blank := grown & has_height & np.isnan(increments.height_m)).any():
        message = (
            f"Height growth is blank for {_first_cell(project, 'height_growth', blank)}, so they keep their height."
        )
        yield Check("height-growth-blank", "note", message)
    used = np.unique(np.concatenate([each.inventory.cruise.plots for each in found.grown]))
    if count := (~np.isnan(project["Plots"].values("live")[used])).sum():
        yield Check("plots-not-grown", "warning", f"{count:,} plots have a ready-made Live, which cannot be grown.")
    if (early := trees.counted & (found.grower.removed_day < found.grower.field_day[trees.visit])).any():
        message = (
            f"Removed is before the cruise for {_first_cell(project, 'removed', early)}. They count only on earlier "
            "dates, but the cruise's own totals hold them. If they were not standing, set their Status to gone."
        )
        yield Check("removed-before-cruise", "warning", message)


def _too_fast(project: Project, found: GrownSurvey) -> Iterator[Check]:
    increments, grown = found.grower.increments, found.grown_trees
    for key, values, unit, bound in (
        ("dbh_growth", increments.dbh_cm, "cm", FAST_DBH_CM),
        ("height_growth", increments.height_m, "m", FAST_HEIGHT_M),
    ):
        name, known = project["Trees"].sheet.column(key).name, grown & ~np.isnan(values)
        if known.any() and (mean := values[known].mean()) > bound:
            message = (
                f"{name} averages {mean:.1f} {unit} a year, which few forests reach. Is it the growth of one year?"
            )
            yield Check("growth-fast", "warning", message)
        elif (fast := known & (abs(values) > 4 * bound)).any():
            message = f"{name} is beyond {4 * bound:g} {unit} a year for {_first_cell(project, key, fast)}. Check them."
            yield Check("growth-fast", "warning", message)


def _cuts(project: Project, found: GrownSurvey) -> Iterator[Check]:
    cuts = [cut for cut in found.cuts if cut.share > 0]
    if not cuts:
        return
    listed = some_of(f"{cut.share:.2%} on {date.fromordinal(cut.day)}" for cut in cuts)
    message = (
        f"Harvests and losses that no tree's Removed date shows are taken as a share of the live stock: {listed}. "
        "Delivered wood is made whole trees by the cruise's own proportions."
    )
    yield Check("harvest-share", "note", message)
    typed, harvests = typed_cuts(project), project["Harvests"].frame
    periods = np.unique(period_of(project, np.array([cut.day for cut in cuts])))
    periods = np.setdiff1d(periods, period_of(project, ordinals(harvests["date"].dropna().to_numpy())))
    typed = typed.loc[periods]
    if len(unsized := typed.index[(typed["least"] > 0) & (typed["harvested"] == 0)]):
        message = (
            f"Period {some_of(unsized)} has wood products or slash, but nothing says how much was cut, so the grown "
            "stock is too high. Type Harvested on Monitoring, or list the harvest on Harvests."
        )
        yield Check("harvest-unsized", "block", message)
    if (typed["harvested"] > 0).any():
        larger = project["Monitoring"].values("harvested") * TRIAL_WHOLE_TREE
        yield Assumption(
            "harvested-whole-trees",
            "warning",
            "Harvested on Monitoring comes off the grown stock as whole trees, with their roots, on the first day that "
            "they could have been cut. If it is only the logs, list them on Harvests instead.",
            what="Harvested is whole trees",
            otherwise=f"if the trees held {TRIAL_WHOLE_TREE} times as much",
            other_project=lambda: _with_column(project, "Monitoring", "harvested", larger),
        )


def _new_cruises(project: Project, found: GrownSurvey) -> Iterator[Check]:
    for each in found.true_ups:
        gap = each.measured - each.grown
        message = (
            f"On {each.date} the new cruise gives {each.measured:,.0f} tCO2e of live trees, against {each.grown:,.0f} "
            f"grown from the one before. The true-up of {gap:+,.0f} falls in the first period that uses it."
        )
        yield Check("true-up", "warning" if gap < 0 else "note", message)
    cruises, plot = [each.cruise for each in found.inventories], found.visits.plot
    for before, new in pairwise(cruises):
        is_said = (project["Plots"].values("remeasurement")[new.plots] != "").any()
        if not is_said and (left := len(np.setdiff1d(plot[before.in_force], plot[new.plots]))):
            taken = "partial: they are still grown" if new.partial else "full: they are retired"
            message = (
                f"{new.name.capitalize()} leaves out {left:,} earlier plots, and was taken as {taken}. "
                "Say which in the column Remeasurement of Plots."
            )
            yield Check("remeasurement-assumed", "warning", message)
