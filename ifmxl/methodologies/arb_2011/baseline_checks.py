"""Checks of ARB 2011's baseline and of the stock history behind it. The minimum baseline has its own module."""

from collections.abc import Iterator

from ifmxl.core.problems import Check, some_of
from ifmxl.core.rounding import tonnes
from ifmxl.methodologies.arb_2011.baseline import HISTORY_YEARS, Baseline, Trend, recent_history
from ifmxl.project.figures import NOWHERE, Figures
from ifmxl.project.model import Project


def baseline_checks(project: Project, figures: Figures, baseline: Baseline) -> Iterator[Check]:
    yield from _above_ground(figures)
    yield from _old_history(project)
    yield from _graph(baseline)
    if project.setting("land") == "public":
        yield from _public_land(project, figures, baseline)
    elif not project.typed("land") and (baseline.trend or project.typed("mature_stocks")):
        message = (
            "The setting 'Land' is blank, so the land is taken as private and its historical trend is not used. "
            "Public land can have a higher baseline and fewer credits: say which it is."
        )
        yield Check("land-assumed", "warning", message, "Section 6.2")


def short_history(years: int, section: str) -> Iterator[Check]:
    if years < HISTORY_YEARS:
        message = f"Stock history gives only {years} of the {HISTORY_YEARS} years before the start."
        yield Check("history-short", "warning", message, section)


def _old_history(project: Project) -> Iterator[Check]:
    years = project["Stock history"].frame["year"]
    if len(unused := years.drop(recent_history(project, "year").index)):
        message = f"Stock history leaves out {some_of(unused.astype(int))}: not in the ten years up to the start."
        yield Check("history-unused", "note", message, "Eq. 6.6, section 6.2.2")


def _above_ground(figures: Figures) -> Iterator[Check]:
    for name, frame in figures.frames.items():
        # Compare the two only where they have one source: a typed Live may replace the inventory's.
        alike = figures.origins[name]["above_ground_live"] == figures.origins[name]["live"]
        if (alike & (tonnes(frame["above_ground_live"] - frame["live"]) > 0)).any():
            message = f"{name} has more in Above-ground live than in Live, which is the same trees with their roots."
            yield Check("above-ground-exceeds-live", "block", message, "Section A.3, step 2")


def _graph(baseline: Baseline) -> Iterator[Check]:
    if baseline.single_row:
        message = "Baseline is one row of means, so the graph of its 100 years must come from the growth model."
        yield Check("baseline-graph", "note", message, "Section B.2")


def _public_land(project: Project, figures: Figures, baseline: Baseline) -> Iterator[Check]:
    section, trend = "Section 6.2.2", baseline.trend
    if trend is None:
        message = (
            "The baseline of public land is at least its historical trend. "
            "Give Live and Dead in Stock history for the ten years before the start."
        )
        yield Check("public-trend-unchecked", "block", message, section)
        return
    yield from _history_pools(figures, trend)
    yield from short_history(len(trend.history), section)
    if trend.rises and not project.typed("mature_stocks"):
        message = "Stocks have been rising, and the trend goes on for all 100 years. Type 'Mature stocks' to end it."
        yield Check("public-trend-unbounded", "warning", message, section)
    if baseline.follows_trend:
        message = (
            f"The historical trend averages {baseline.means['stock']:,.0f} tCO2e, above the "
            f"{baseline.means['modelled']:,.0f} of Baseline, so it is the baseline. The harvests in Baseline are "
            "still used: they must be those of that trend."
        )
        yield Check("public-trend-used", "warning", message, "Sections 6.2.2, 6.2.3")


def _history_pools(figures: Figures, trend: Trend) -> Iterator[Check]:
    """A pool that the history lacks would be credited whole."""
    past, monitored = trend.history["dead"], figures.monitoring["dead"]
    if (monitored > 0).any() and not (past > 0).any():
        message = (
            "Monitoring has standing dead trees but Stock history has none, so the historical trend is about "
            f"{monitored[monitored > 0].iloc[0]:,.0f} tCO2e too low. Give Dead in Stock history."
        )
        # Typed zeros may be true, so they only warn.
        yield Check("history-pools", "block" if past.isna().all() else "warning", message, "Section 6.2.2")
    elif (past > 0).any() and len(monitored) > 1 and (figures.origins["Monitoring"]["dead"] == NOWHERE).all():
        message = "Stock history has standing dead trees but Monitoring has none. Give Dead in Monitoring and Baseline."
        yield Check("history-pools", "block", message, "Section 6.2.2")
