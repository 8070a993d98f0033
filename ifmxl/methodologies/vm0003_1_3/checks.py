"""The rules that only version 1.3 has."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ifmxl.core import calendar
from ifmxl.core.problems import Check, some_of
from ifmxl.core.rounding import tonnes
from ifmxl.engine.accounting import Ledger
from ifmxl.engine.checks import periods_named
from ifmxl.methodologies.vm0003.ledger import Steps
from ifmxl.methodologies.vm0003_1_3.average import SECTION, average_as_monitored, long_term_average
from ifmxl.methodologies.vm0003_1_3.rules import DEAD_DECAY_YEARS, DEAD_WOOD_SECTION, VERSION
from ifmxl.methodologies.vm0003_1_3.wood import DECAY_YEARS
from ifmxl.project.assumptions import Assumption
from ifmxl.project.figures import NOWHERE, TYPED, Figures
from ifmxl.project.model import Project
from ifmxl.wood.decay import decaying_stock

# setting: the years after the start date by which it is due
DEADLINES = {"listing_date": 3, "validation_date": 8}


def checks(project: Project, figures: Figures, ledger: Ledger[Steps]) -> Iterator[Check]:
    yield from _deadlines(project)
    yield from _certification(project, ledger.periods)
    yield from _landfill(figures)
    yield from _wood_decay(project, figures, ledger.periods)
    yield from _negative_wood_pool(project, ledger.steps)
    yield from _dead_wood(figures, ledger.steps)
    yield from _long_term_average(project, ledger)


def _deadlines(project: Project) -> Iterator[Check]:
    for key, years in DEADLINES.items():
        day, due = project.setting(key), calendar.anniversary(project.setting("start_date"), years)
        if day and calendar.as_days(day) > due:
            name = project.methodology.setting(key).name
            message = f"The {name.lower()} is {day}. It was due within {years} years of the start, by {due}."
            yield Check(key.replace("_", "-"), "block", message, "Section 6.2")


def _certification(project: Project, periods: pd.DataFrame) -> Iterator[Check]:
    certified, eased = project.setting("fsc_certification_date"), project.setting("easement_date")
    verified, section = project.setting("first_verification_date"), VERSION.cites.applicability
    if not (certified or eased):
        return
    first = min(filter(None, (certified, eased)))
    needed = f"FSC certification or an easement must precede the first verification, but came on {first}"
    if verified and first > verified:
        yield Check("certification", "block", f"{needed}, after {verified}.", section)
    elif not verified and len(periods) and pd.Timestamp(first) > periods["end"].iloc[0]:
        message = f"{needed}, after period 1 ended. Type 'First verification date'."
        yield Check("certification", "warning", message, section)
    if eased:
        under_easement = periods["start"] >= pd.Timestamp(eased)
        if certified:
            under_easement &= periods["end"] < pd.Timestamp(certified)
        if len(cut := periods.index[under_easement & (periods[["harvested", "produced"]] > 0).any(axis=1)]):
            message = (
                f"Trees are harvested in {periods_named(cut)}, under the easement and with no FSC certification. "
                "Only limited firewood and sanitation removals are allowed then."
            )
            yield Check("easement-harvest", "warning", message, section)


def _landfill(figures: Figures) -> Iterator[Check]:
    if sheets := [name for name, frame in figures.frames.items() if (frame["landfill"] > 0).any()]:
        message = (
            f"Landfill on {' and '.join(sheets)} is not counted: version 1.3 counts only wood products in use. "
            "Make sure that Wood products does not hold landfills either."
        )
        yield Check("landfill-not-counted", "warning", message, VERSION.cites.wood)


def _wood_decay(project: Project, figures: Figures, periods: pd.DataFrame) -> Iterator[Check]:
    """A blank after a typed harvest stands for 0, which leaves that harvest's decay out."""
    if project.setting("wood_products_counted") == "no":
        return
    cure = "Type each row's net change, negative where the decay outweighs new harvests, or list the cuts in Harvests."
    row_years = np.append(0.0, periods["years_elapsed"])
    if (decay := _decay_left_out(figures, "Monitoring", row_years)).any():
        yield Assumption(
            "wood-decay-missing",
            "warning",
            f"Wood products is blank in {periods_named(pd.Index(np.flatnonzero(decay)))}, though earlier products go "
            f"on decaying for 20 years. {cure}",
            VERSION.cites.wood,
            what="Typed wood products do not decay",
            otherwise="if all of them are medium-lived",
            other_figures=lambda other: other.with_columns(
                "Monitoring", wood_products=other.monitoring["wood_products"] - decay
            ),
        )
    if figures.projection is not None and _decay_left_out(figures, "Projection", figures.projection["year"]).any():
        message = f"Wood products is blank on Projection after a harvest, so the forecast leaves out its decay. {cure}"
        yield Check("forecast-decay-missing", "warning", message, VERSION.cites.wood)


def _decay_left_out(figures: Figures, sheet: str, row_years: np.ndarray | pd.Series) -> np.ndarray:
    """For each blank row: the most that the typed wood products before it could have lost in its step."""
    origins, wood = figures.origins[sheet]["wood_products"], figures.frames[sheet]["wood_products"]
    typed = wood.where(origins == TYPED, 0.0).clip(lower=0.0)
    left = decaying_stock(typed, row_years, row_years, DECAY_YEARS.value)
    return tonnes(np.where(origins == NOWHERE, -np.diff(left, prepend=0.0), 0.0))


def _negative_wood_pool(project: Project, steps: Steps) -> Iterator[Check]:
    """The pool begins empty (Eq. 29 and 31), so it cannot lose more than the baseline's harvests put in."""
    pool = steps.years["produced"].cumsum()
    if project.setting("wood_products_counted") == "yes" and len(below := pool.index[pool.round() < 0]):
        message = (
            f"The baseline's wood products sum to less than nothing by year {below[0]}, which adds credits. "
            "Count only the harvests since the start, and only their own decay."
        )
        yield Check("wood-pool-negative", "block", message, VERSION.cites.wood)


def _dead_wood(figures: Figures, steps: Steps) -> Iterator[Check]:
    modelled = {"Baseline": figures.baseline, "Projection": figures.projection}
    for name, rows in modelled.items():
        if rows is not None and (rows["slash_left"] > 0).any() and not (figures.monitoring["dead"] > 0).any():
            message = f"{name} has Slash left, but dead wood is not counted. Count it everywhere, or clear that column."
            yield Check("slash-left-uncounted", "block", message, "Table 1")
    decay_years, places = int(DEAD_DECAY_YEARS.value), []
    for stratum, years in steps.strata_years.items():
        dead = years["dead"] - years["slash_stock"]
        allowed = dead.rolling(decay_years, min_periods=1).max().shift() / decay_years
        if len(fast := years.index[tonnes(-dead.diff() - allowed) > 0]):
            places.append(f"year {fast[0]}" + (f" of the stratum '{stratum}'" if stratum else ""))
    if places:
        message = (
            f"The baseline's dead wood falls faster than a {decay_years}-year straight line in {some_of(places)}. "
            "The model may not release it at once: show its decay, or that the wood was burned or salvaged."
        )
        yield Check("dead-wood-decay", "warning", message, DEAD_WOOD_SECTION)


def _long_term_average(project: Project, ledger: Ledger[Steps]) -> Iterator[Check]:
    average, periods = long_term_average(project, ledger), ledger.periods
    forecast, cap = average.forecast, average.ceiling.credits

    def unless_blank(key: str, message: str, otherwise: str) -> Assumption:
        return Assumption(
            "long-term-average-typed",
            "warning",
            message,
            SECTION,
            what=f"The typed '{project.methodology.setting(key).name}'",
            otherwise=otherwise,
            other_project=lambda: project.with_setting(key, None),
        )

    if not average.applies:
        if average.shows_harvest:
            message = (
                "'Harvesting activity' is no, so credits are not capped, but the figures show harvests or a fall in "
                "projected stocks. Show that they stay under Verra's definition of a harvesting activity."
            )
            yield unless_blank("harvesting_activity", message, "under the cap")
        elif forecast is None and not project.typed("harvesting_activity"):
            message = (
                "With no Projection, ifmxl cannot tell whether the project will harvest, so credits are not capped at "
                "a long-term average. Add Projection, or type 'Long-term average' or 'Harvesting activity'."
            )
            yield Check("long-term-average-missing", "warning", message, SECTION)
        return
    if np.isnan(cap):
        message = (
            "The project harvests, so its credits may not pass its long-term average benefit, but nothing gives that "
            "figure. Add Projection, or type 'Long-term average'."
        )
        yield Check("long-term-average-missing", "warning", message, SECTION)
        return
    if forecast and project.typed("long_term_average"):
        if tonnes(cap - forecast.benefit) >= 1:
            message = f"'Long-term average' is typed as {cap:,.0f}, but Projection gives {forecast.benefit:,.0f}."
            yield unless_blank("long_term_average", message, "with Projection's")
    elif forecast and forecast.averaged_years != forecast.cycle_years:
        message = (
            f"The long-term average is over {forecast.averaged_years} years, but the lifetime and its last harvest "
            f"cycle take {forecast.cycle_years}."
        )
        yield unless_blank("long_term_average_years", message, f"over {forecast.cycle_years} years")
    elif forecast and not forecast.years["ends_cycle"].any():
        message = (
            f"Projection has no harvest in or after year {forecast.cycle_years}, where the long-term average ends. "
            "Under even-aged management it must include the last cycle's harvest: extend Projection."
        )
        yield Check("long-term-average-cycle", "warning", message, SECTION)
    if forecast and tonnes(periods["total"].sum() - (updated := average_as_monitored(forecast, periods))) >= 1:
        yield Assumption(
            "long-term-average-behind",
            "warning",
            f"With the monitored years in place of Projection's, the long-term average is {updated:,.0f}, which is "
            "less than has been credited. It must be worked out again at each verification: update Projection.",
            SECTION,
            what="The long-term average rests on Projection alone",
            otherwise="at the average as monitored",
            other_total=updated,
        )
    if len(held := periods.index[tonnes(np.maximum(periods["cumulative"], periods["total"].cumsum()) - cap) >= 0]):
        message = f"Credits reach the long-term average of {cap:,.0f} in period {held[0]}. No more can be issued."
        yield Check("long-term-average", "warning", message, SECTION)
    else:
        message = f"The project harvests, so its credits will stop at its long-term average benefit of {cap:,.0f}."
        yield Check("long-term-average-ahead", "note", message, SECTION)
