"""How harvests and losses came off the stocks, and where they could not."""

from collections.abc import Iterator, Sequence
from datetime import date

import numpy as np

from ifmxl.core.arrays import Ints, Marks
from ifmxl.core.problems import Check, Level, some_of
from ifmxl.inventory.dated.removals import Known, Removal, days_of, listed_losses, period_of
from ifmxl.inventory.dated.stocks import GrownSurvey, blank_days, field_days
from ifmxl.inventory.dated.timeline import Cut
from ifmxl.inventory.design import as_dates, monitoring_days, ordinals
from ifmxl.inventory.survey import Survey
from ifmxl.project.assumptions import Assumption
from ifmxl.project.model import Project, new_table

# What stakes are shown against: whole trees over a Harvested that is only logs, and stem wood left in the forest.
TRIAL_WHOLE_TREE, TRIAL_LEFT_SHARE = 2, 0.2
TYPED_FALL_SHARE = 0.01  # a typed stock further below the grown one has lost something


def cut_checks(project: Project, found: Survey) -> Iterator[Check]:
    if not len(monitoring_days(project)):
        return
    yield from _not_in_measured_stocks(project, found)
    yield from _losses_beside_typed_stocks(project)
    if isinstance(found, GrownSurvey):
        cuts = _cuts_behind_blanks(project, found)
        days = {cut.day for cut in cuts}
        removals = [each for each in found.removals if each.day in days]
        yield from _none_listed(project, found)
        yield from _shares(cuts)
        yield from _sizes(project, removals)
        yield from _on_cruise_days(project, found, removals)
        yield from _typed_falls(project, found)


def _dates(days: Ints) -> str:
    return some_of(as_dates(np.unique(days)))


def _with_losses(project: Project, days: Sequence[int], tco2e: Sequence[float]) -> Project:
    table = project["Losses"]
    dates = np.concatenate([table.values("date"), as_dates(days)])
    return project.with_table(new_table(table.sheet, {"date": dates, "lost": [*table.values("lost"), *tco2e]}))


def _not_in_measured_stocks(project: Project, found: Survey) -> Iterator[Check]:
    """A cruise that stands for a date as measured knows nothing of what was cut between the two."""
    grown = [each.inventory for each in found.grown] if isinstance(found, GrownSurvey) else []
    field_day, blanks, start = field_days(project, found), blank_days(project), monitoring_days(project)[0]
    harvests = project["Harvests"].frame
    harvested = ordinals(harvests["date"][harvests["scenario"].isin(("", "project"))].dropna().to_numpy())
    listed: list[tuple[str, Ints, Level]] = [
        ("Harvests", harvested, "warning"),
        ("Losses", days_of(listed_losses(project)), "block"),
    ]
    for cruise in (each.cruise for each in found.by_date if each not in grown):
        day, measured = cruise.applies_from, field_day[cruise.plots]
        through = day - 1 if day == start else day
        for sheet, days, level in listed if day in blanks else ():
            is_between: Marks = np.where(days <= through, measured.min() < days, days < measured.max())
            if is_between.any():
                message = (
                    f"{sheet} has rows of {_dates(days[is_between])}, between the days in the field and "
                    f"{cruise.monitoring_date}. That date's stock is as measured, and makes no allowance for them. "
                    "Give Trees its DBH growth (0 will do), or type the stock."
                )
                yield Check("cut-not-in-stock", level, message)


def _losses_beside_typed_stocks(project: Project) -> Iterator[Check]:
    ends, days = monitoring_days(project), days_of(listed_losses(project))
    typed_periods = np.flatnonzero(~np.isin(ends, blank_days(project)))
    if (beside := np.isin(period_of(project, days), typed_periods)).any():
        message = (
            f"Losses has rows of {_dates(days[beside])}, but Live is typed for their periods and was not lowered. "
            "Check that it leaves those trees out."
        )
        yield Check("loss-beside-typed-stock", "warning", message)


def _cuts_behind_blanks(project: Project, found: GrownSurvey) -> list[Cut]:
    """The cuts that no tree shows, and that lie between a blank stock's date and some of its plots' days."""
    days, blanks = np.array([cut.day for cut in found.cuts], np.int64), blank_days(project)
    bears = np.zeros(len(days), bool)
    for stock in found.grown:
        if stock.date.toordinal() in blanks:
            measured = found.grower.field_day[stock.inventory.cruise.plots]
            bears |= np.where(days <= stock.through, measured.min() <= days, days < measured.max())
    return [cut for cut, is_behind in zip(found.cuts, bears, strict=True) if is_behind and cut.removed > cut.shown]


def _none_listed(project: Project, found: GrownSurvey) -> Iterator[Check]:
    """Growth knows nothing of a harvest that no sheet lists. A typed 0 says that there was none."""
    later = [
        stock.date for stock in found.grown if stock.date.toordinal() in blank_days(project) and stock.seasons.max() > 0
    ]
    is_said = project["Monitoring"].frame["harvested"].notna().any() or project["Trees"].frame["removed"].notna().any()
    if later and not found.removals and not is_said:
        message = (
            f"The stock of {later[-1]} is grown from the cruise, and no harvest or loss is listed. Any that took place "
            "is being credited: list it on Harvests or Losses. If there was none, type 0 under Harvested on Monitoring."
        )
        yield Check("no-cuts-listed", "warning", message)


def _shares(cuts: Sequence[Cut]) -> Iterator[Check]:
    if cuts:
        listed = some_of(f"{cut.share:.2%} on {date.fromordinal(cut.day)}" for cut in cuts)
        message = f"Harvests and losses that no tree's Removed date shows are a share of the live stock: {listed}."
        yield Check("harvest-share", "note", message)
    if cut := next((cut for cut in cuts if round(cut.removed - cut.shown - cut.stock, 3) > 0), None):
        message = (
            f"The harvests and losses of {date.fromordinal(cut.day)} come to {cut.removed - cut.shown:,.0f} tCO2e of "
            f"whole trees, but only {cut.stock:,.0f} stood then. Check their amounts and units."
        )
        yield Check("cut-exceeds-stock", "block", message)


def _sizes(project: Project, removals: Sequence[Removal]) -> Iterator[Check]:
    unsized, undated, logs = (
        [each for each in removals if each.known == known] for known in (Known.UNSIZED, Known.UNDATED, Known.LOGS)
    )
    if unsized:
        message = (
            f"Period {some_of(period_of(project, days_of(unsized)))} has more wood products and slash than is said to "
            "have been cut, so the grown stock is too high. Type Harvested on Monitoring, or list it all on Harvests."
        )
        yield Check("harvest-unsized", "block", message)
    if undated:
        more = [each.tco2e * (TRIAL_WHOLE_TREE - 1) for each in undated]
        yield Assumption(
            "harvested-whole-trees",
            "warning",
            "Harvested on Monitoring comes off the grown stock as whole trees, with their roots, on "
            f"{_dates(days_of(undated))}. If it is only the logs, or you know the day, list them on Harvests instead.",
            what="Harvested is whole trees",
            otherwise=f"if the trees held {TRIAL_WHOLE_TREE} times as much",
            other_project=lambda: _with_losses(project, [each.day for each in undated], more),
        )
    if logs:
        left = [each.tco2e * TRIAL_LEFT_SHARE / (1 - TRIAL_LEFT_SHARE) for each in logs]
        yield Assumption(
            "harvest-from-logs",
            "note",
            "Delivered wood is made whole trees as if no stem wood was left in the forest. "
            "If some was, type Tree biomass on Harvests.",
            what="All the stem wood cut was delivered",
            otherwise=f"if {TRIAL_LEFT_SHARE:.0%} of it was left in the forest",
            other_project=lambda: _with_losses(project, [each.day for each in logs], left),
        )


def _on_cruise_days(project: Project, found: GrownSurvey, removals: Sequence[Removal]) -> Iterator[Check]:
    """Users often give a period's harvests and its closing cruise the same date."""
    days = days_of([each for each in removals if each.known not in (Known.UNDATED, Known.UNSIZED)])
    cruised = [each.cruise.last_day for each in found.inventories]
    if len(days := days[np.isin(days, cruised) & (days > monitoring_days(project)[0])]):
        message = (
            f"A harvest or loss has the date of a cruise, {_dates(days)}, and was taken to follow it. "
            "If the plots already show it, it has come off twice: give it the day on which the trees fell."
        )
        yield Check("cut-on-cruise-day", "warning", message)


def _typed_falls(project: Project, found: GrownSurvey) -> Iterator[Check]:
    """A loss that only a typed stock shows would be credited again by the next stock that is grown."""
    table, blanks = project["Monitoring"], blank_days(project)
    typed = dict(zip(ordinals(table.values("date")).tolist(), table.values("live"), strict=True))
    for stock, following in zip(found.grown, found.grown[1:], strict=False):
        day, grown = stock.date.toordinal(), stock.inventory.total("live")
        has_same_plots = np.array_equal(stock.inventory.cruise.plots, following.inventory.cruise.plots)
        gap = grown - typed.get(day, np.nan)
        if has_same_plots and following.date.toordinal() in blanks and gap > TYPED_FALL_SHARE * grown:
            yield _typed_fall(project, stock.date, following.date, gap)


def _typed_fall(project: Project, typed: date, blank: date, gap_tco2e: float) -> Assumption:
    return Assumption(
        "typed-fall-undone",
        "warning",
        f"Live of {typed} is typed {gap_tco2e:,.0f} tCO2e below the grown stock, and the blank of {blank} gains all "
        "that back. If trees were cut or lost, list them on Harvests or Losses.",
        what=f"The typed stock of {typed} returns to the grown one",
        otherwise="if the gap was a loss",
        other_project=lambda: _with_losses(project, [typed.toordinal()], [gap_tco2e]),
    )
