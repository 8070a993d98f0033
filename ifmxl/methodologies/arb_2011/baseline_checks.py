"""The rules of ARB 2011 that figures can settle about the baseline."""

from collections.abc import Iterator

import numpy as np

from ifmxl.core.problems import Check, some_of
from ifmxl.core.rounding import rate, tonnes
from ifmxl.methodologies.arb_2011.baseline import HISTORY_YEARS, Baseline, recent_history
from ifmxl.methodologies.arb_2011.common_practice import EDITION_DOUBT
from ifmxl.methodologies.arb_2011.equations import above_common_practice
from ifmxl.methodologies.arb_2011.minimum import Minimum, initial_tco2e, strata_acres
from ifmxl.project.figures import Figures
from ifmxl.project.model import Project

AGREEMENT = 0.005  # two statements of one area or stock may differ by this much, for rounding


def baseline_checks(project: Project, figures: Figures, baseline: Baseline, minimum: Minimum) -> list[Check]:
    found = [*_above_ground(figures), *_old_history(project), *_graph(baseline)]
    if project.setting("land") == "public":
        return [*found, *_public_land(project, baseline)]
    found += _minimum(project, figures, baseline, minimum)
    if not minimum.lacking:
        found += (*_below_common_practice(project, minimum), *_agreement(project, figures, minimum))
    if minimum.published:
        message = f"Common practice is taken from ifmxl's table. {EDITION_DOUBT}"
        found.append(Check("common-practice-edition", "warning", message, "Appendix F"))
    return found


def _minimum(project: Project, figures: Figures, baseline: Baseline, minimum: Minimum) -> Iterator[Check]:
    average = baseline.means["above_ground_live"]
    # Live includes the roots, so if it is under the minimum then so is the part above ground.
    pool, stock = ("Live", baseline.means["live"]) if np.isnan(average) else ("Above-ground live", average)
    if tonnes(stock - minimum.tco2e) < 0:
        message = (
            f"The baseline's {pool} averages {stock:,.0f} tCO2e, under the minimum baseline of {minimum.tco2e:,.0f} "
            f"({minimum.level:,.2f} tCO2e an acre). Model a baseline that cuts less."
        )
        if "schedule" in figures.sources and not project.typed("initial_stocks"):
            message += " To hold the schedule to the minimum, give 'Initial stocks' or an inventory at the start."
        yield Check("minimum-baseline", "block", message, "Eq. 6.5-6.6")
        return
    needs = ["'Above-ground live' in every row of Baseline"] if np.isnan(average) else []
    needs += [f"the setting '{name}'" for name in minimum.lacking]
    if needs:
        message = f"The minimum baseline was not checked. That needs {some_of(needs)}."
        yield Check("minimum-baseline-unchecked", "warning", message, "Section 6.2.1")


def _below_common_practice(project: Project, minimum: Minimum) -> Iterator[Check]:
    if above_common_practice(minimum.initial, minimum.common_practice):
        return
    why = "Initial stocks are not above common practice, so the minimum baseline may be higher than calculated:"
    if np.isnan(minimum.high_stocking):
        message = f"{why} fill Stock history, or type the setting 'High stocking reference'."
        yield Check("high-stocking-missing", "warning", message, "Eq. 6.6")
    elif not project.typed("high_stocking_reference"):
        yield from _short_history(len(minimum.history), "Eq. 6.6")
    if np.isnan(minimum.outside) and minimum.outside_acres != 0:
        message = (
            f"{why} give the rest of the management unit in 'Outside area' and 'Outside stocks', or in Vegetation "
            "classes. If there is none, type 0 for 'Outside area'."
        )
        yield Check("management-unit-missing", "warning", message, "Section 6.2.1.1")


def _short_history(years: int, section: str) -> Iterator[Check]:
    if years < HISTORY_YEARS:
        message = f"Stock history gives only {years} of the {HISTORY_YEARS} years before the start."
        yield Check("history-short", "warning", message, section)


def _old_history(project: Project) -> Iterator[Check]:
    years = project["Stock history"].frame["year"]
    if len(unused := years.drop(recent_history(project, "year").index)):
        message = f"Stock history leaves out {some_of(unused.astype(int))}: not in the ten years up to the start."
        yield Check("history-unused", "note", message, "Eq. 6.6, section 6.2.2")


def _agreement(project: Project, figures: Figures, minimum: Minimum) -> Iterator[Check]:
    def differ(one: float, other: float) -> bool:
        return bool(other > 0 and rate(abs(one / other - 1)) > AGREEMENT)

    classes = minimum.vegetation
    for name, acres, whole, whose in (
        ("Strata", strata_acres(project).sum(), minimum.acres, "the project's"),
        ("Assessment areas", minimum.assessment_areas["area"].sum(), minimum.acres, "the project's"),
        ("Vegetation classes", classes["project_area"].sum(), minimum.acres, "the project's"),
        ("Vegetation classes", classes["outside_area"].sum(), minimum.outside_acres, "the outside area's"),
    ):
        if acres and differ(acres, whole):
            message = f"{name} covers {acres:,.1f} acres, not {whose} {whole:,.1f}."
            yield Check("areas-differ", "warning", message, "Section 6.2.1.1, Appendix F")
    modelled = figures.baseline["above_ground_live"].iloc[0] if len(figures.baseline) > 1 else np.nan
    for stock in (initial_tco2e(figures), modelled):
        if differ(stock / minimum.acres, minimum.initial):
            message = (
                f"Initial stocks are {minimum.initial:,.2f} tCO2e an acre, but Above-ground live at the start "
                f"comes to {stock / minimum.acres:,.2f}."
            )
            yield Check("initial-stocks-differ", "warning", message, "Section 6.2.1, step 2")
            break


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


def _public_land(project: Project, baseline: Baseline) -> Iterator[Check]:
    section, trend = "Section 6.2.2", baseline.trend
    if trend is None:
        message = "The baseline was not checked against the historical trend. Give Live and Dead in Stock history."
        yield Check("public-trend-unchecked", "warning", message, section)
        return
    yield from _short_history(len(trend.history), section)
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
