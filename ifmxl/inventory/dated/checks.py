"""What the user should know of stocks that stand for a date on which they were not measured."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from itertools import pairwise

import numpy as np
import pandas as pd

from ifmxl.core.arrays import Floats, Ints, Marks
from ifmxl.core.problems import Check, Level, some_of
from ifmxl.inventory.dated.cut_checks import cut_checks
from ifmxl.inventory.dated.stocks import GrownSurvey
from ifmxl.inventory.design import Cruise, ordinals
from ifmxl.inventory.survey import Survey
from ifmxl.project.assumptions import Assumption
from ifmxl.project.model import Project

SECTION = "ARB 2011, Appendix B"
LONGEST_CRUISE_DAYS = 366
# ifmxl's own bounds, to catch the growth of several years typed as one year's.
FAST_DBH_CM, FAST_HEIGHT_M = 1.5, 1.2
FAST_TREE, IMPOSSIBLE_TREE = 4, 8  # times those bounds
LOW_SURVIVAL = 0.8  # below this, it is more likely a death rate or several years' survival
MOST_UNLIKE_SHARE = 0.1  # of the remeasured trees
TRIAL_SURVIVAL, TRIAL_SEASON = 0.99, "May-August"  # what stakes are shown against


def dated_checks(project: Project, found: Survey) -> Iterator[Check]:
    yield from _measured_long_since(project, found)
    yield from cut_checks(project, found)
    if isinstance(found, GrownSurvey):
        increments = found.grower.increments
        yield from _method(project, found)
        yield from _blanks(project, found)
        yield from _removed_dates(project, found)
        yield from _too_fast(project, found, "dbh_growth", increments.dbh_cm, "cm", FAST_DBH_CM)
        yield from _too_fast(project, found, "height_growth", increments.height_m, "m", FAST_HEIGHT_M)
        yield from _too_slow(project, found)
        yield from _remeasured_trees(project, found)
        yield from _true_ups(found)
        yield from _full_or_partial(project, found)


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
    return f"{marks.sum():,} trees, from {table.name}!{table.cell(key, marks.argmax())}"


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
    if count := (project["Plots"].values("live")[used] > 0).sum():
        yield Check("plots-not-grown", "warning", f"{count:,} plots have a ready-made Live, which cannot be grown.")


def _removed_dates(project: Project, found: GrownSurvey) -> Iterator[Check]:
    grower, trees = found.grower, found.grower.trees
    if (early := trees.counted & (grower.removed_day < grower.field_day[trees.visit])).any():
        message = (
            f"Removed is before the cruise for {_first_cell(project, 'removed', early)}. They count only on earlier "
            "dates, but the cruise's own totals hold them. If they were not standing, set their Status to gone."
        )
        yield Check("removed-before-cruise", "warning", message)
    table = project["Trees"]
    if (gone := (table.values("status") == "gone") & ~np.isnat(table.values("removed"))).any():
        message = (
            f"Removed lowers no stock for {_first_cell(project, 'removed', gone)}, as their Status is gone. "
            "Type it on each tree's row of the cruise before, or list the harvest on Harvests."
        )
        yield Check("removed-not-counted", "warning", message)


def _too_fast(
    project: Project, found: GrownSurvey, key: str, growth: Floats, unit: str, bound: float
) -> Iterator[Check]:
    """`growth` and `bound` are in `unit` a year."""
    table, known = project["Trees"], found.grown_trees & ~np.isnan(growth)
    name = table.sheet.column(key).name
    if known.any() and (mean := growth[known].mean()) > bound:
        message = f"{name} averages {mean:.1f} {unit} a year, which few forests reach. Is it the growth of one year?"
    elif (fast := known & (abs(growth) > FAST_TREE * bound)).any():
        message = f"{name} is beyond {FAST_TREE * bound:g} {unit} a year for {_first_cell(project, key, fast)}."
    else:
        return
    level: Level = "warning"
    if (impossible := known & (growth > IMPOSSIBLE_TREE * bound)).any():
        level = "block"
        message += f" No tree grows as fast as that of {table.name}!{table.cell(key, impossible.argmax())}."
    slower = np.where(growth > bound, bound, table.values(key, f"{unit}/yr"))
    trial = replace(table, frame=table.frame.assign(**{key: slower}), units={**table.units, key: f"{unit}/yr"})
    yield Assumption(
        "growth-fast",
        level,
        message,
        what=f"{name} is as fast as typed",
        otherwise=f"if no tree gains over {bound:g} {unit} a year",
        other_project=lambda: project.with_table(trial),
    )


def _too_slow(project: Project, found: GrownSurvey) -> Iterator[Check]:
    table, grown = project["Trees"], found.grown_trees
    for key in ("dbh_growth", "height_growth"):
        if (shrinking := grown & (table.values(key) < 0)).any():
            name = table.sheet.column(key).name
            message = f"{name} is negative for {_first_cell(project, key, shrinking)}, so they shrink every year."
            yield Check("growth-negative", "warning", message)
    if (low := grown & (table.values("survival") < LOW_SURVIVAL)).sum() > grown.sum() / 4:
        message = (
            f"Survival is under {LOW_SURVIVAL:.0%} for {_first_cell(project, 'survival', low)}. "
            "It should be the share that lives through one year."
        )
        yield Check("survival-low", "warning", message)


def _remeasured_trees(project: Project, found: GrownSurvey) -> Iterator[Check]:
    increments, grown = found.grower.increments, found.grown_trees
    remeasured = grown & increments.remeasured
    if count := remeasured.sum():
        message = f"The growth of {count:,} trees, and any blank Survival, come from measuring the same trees twice."
        yield Check("growth-remeasured", "note", message)
    if (unlike := remeasured & increments.unlike).sum() > MOST_UNLIKE_SHARE * count:
        message = (
            f"The same Tree number has another species, or a much smaller DBH, in the next cruise for "
            f"{_first_cell(project, 'tree', unlike)}. If the trees were numbered afresh, their growth is not known: "
            "type DBH growth, or have 'ifmxl grow' fill it."
        )
        yield Check("remeasured-unlike", "block", message)
    first, last = found.grower.field_day.min(), found.grower.field_day.max()
    is_cut = any(cut.share > 0 and first <= cut.day < last for cut in found.cuts)
    if is_cut and (grown & increments.survival_found & (increments.survival < 1)).any():
        message = (
            "Survival comes from two cruises with a harvest or loss between them. Its trees count as deaths, so it "
            "comes off twice, and again in later years. Give those trees their Removed date, or type Survival."
        )
        yield Check("survival-holds-cuts", "warning", message)


def _true_ups(found: GrownSurvey) -> Iterator[Check]:
    for each in found.true_ups:
        gap = each.measured - each.grown
        message = (
            f"On {each.date} the new cruise gives {each.measured:,.0f} tCO2e of live trees, against {each.grown:,.0f} "
            f"grown from the one before. The true-up of {gap:+,.0f} falls in the first period that uses it."
        )
        yield Check("true-up", "warning" if gap < 0 else "note", message)


def _full_or_partial(project: Project, found: GrownSurvey) -> Iterator[Check]:
    cruises, plot = [each.cruise for each in found.inventories], found.visits.plot
    for before, new in pairwise(cruises):
        is_said = (project["Plots"].values("remeasurement")[new.plots] != "").any()
        if not is_said and (left := len(np.setdiff1d(plot[before.in_force], plot[new.plots]))):
            yield _kind_assumed(project, new, left)


def _kind_assumed(project: Project, cruise: Cruise, plots_left_out: int) -> Assumption:
    kind, other, fate = ("partial", "full", "still grown") if cruise.partial else ("full", "partial", "retired")
    said = project["Plots"].values("remeasurement").copy()
    said[cruise.plots] = other
    return Assumption(
        "remeasurement-assumed",
        "warning",
        f"{cruise.name.capitalize()} leaves out {plots_left_out:,} earlier plots, and was taken as {kind}: they are "
        f"{fate}. Say which in the column Remeasurement of Plots.",
        what=f"{cruise.name.capitalize()} is {kind}",
        otherwise=f"if it is {other}",
        other_project=lambda: _with_column(project, "Plots", "remeasurement", pd.Series(said, dtype=object)),
    )
