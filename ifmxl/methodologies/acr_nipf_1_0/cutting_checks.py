"""Checks of the cutting that ACR NIPF 1.0 allows (section 5.5.1), and of the other site events."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ifmxl.core.problems import Check, some_of
from ifmxl.core.rounding import tonnes
from ifmxl.engine.checks import periods_named
from ifmxl.methodologies.acr.baseline import by_year
from ifmxl.methodologies.acr_nipf_1_0.inputs import CLEARING, FIREWOOD, HARVEST, OUT_OF_COMPLIANCE, SALVAGE
from ifmxl.methodologies.acr_nipf_1_0.ledger import Steps
from ifmxl.methodologies.acr_nipf_1_0.site_checks import ACRE_PLACES
from ifmxl.project.assumptions import Assumption
from ifmxl.project.figures import Figures
from ifmxl.project.model import Project
from ifmxl.wood.whole_trees import FIREWOOD_TABLE_RATIO, as_whole_trees

CLEARING_SHARE, CLEARING_ACRES = 0.02, 5
SECTION = "Section 5.5.1"


def cutting_checks(project: Project, figures: Figures, steps: Steps, periods: pd.DataFrame) -> Iterator[Check]:
    events = steps.events.assign(name=steps.sites["site"].to_numpy()[steps.events["site"]])
    counted = events[events["date"] <= periods["end"].max()]
    yield from _projection(steps)
    yield from _salvage(figures, steps, periods)
    yield from _clearing_limit(steps.sites, events)
    yield from _terminations(counted, steps, periods)
    yield from _other_events(counted, steps.sites)
    if project.has("Sites") and events.empty:
        yield from _loss_without_events(periods)
    if waiting := len(events) - len(counted):
        message = f"Site events after the last reporting period are not counted yet: {waiting:,}."
        yield Check("events-ahead", "note", message)


def _projection(steps: Steps) -> Iterator[Check]:
    projection = steps.crediting.projection
    if (projection[["wood", "slash", "harvested"]] > 0).any(axis=None):
        message = "Projection has a harvest or slash, but harvest is not permitted: only its stocks were counted."
        yield Check("projected-harvest", "warning", message, SECTION)
    stocks = by_year(projection, "stock")
    if (tonnes(stocks[:, -1] - stocks[:, 0]) < 0).any():
        message = "Projection ends the 20 years below its start, but the project must maintain or increase its stocks."
        yield Check("projection-falls", "warning", message, SECTION)


def _salvage(figures: Figures, steps: Steps, periods: pd.DataFrame) -> Iterator[Check]:
    by_group, rows = steps.by_group, figures.monitoring
    deferring = (periods["credited_days"] > 0).to_numpy()
    if len(cut := periods.index[deferring & ((periods["wood"] > 0) | (periods["salvage"] > 0))]):
        message = (
            f"The cutting in {periods_named(cut)} is taken as salvage or pest control, which needs a forester's plan. "
            "Any other harvest terminates its site: list it on Site events."
        )
        yield Check("monitored-harvest", "warning", message, SECTION)
    unmatched_wood = tonnes(by_group["wood"] - by_group["salvage"] - by_group["listed_cut"]) > 0
    unmatched_slash = (by_group["methane"] > 0) & (by_group["salvage"] + by_group["deducted"] <= 0)
    undeducted = deferring & (unmatched_wood | unmatched_slash)
    if undeducted.any():
        least_cut = np.maximum(rows["harvested"], rows["wood_products"] + rows["landfill"] + rows["slash_burned"])
        # With no shortfall to take the cut back, its wood products earn more than leaving the trees would.
        earns_more = deferring & unmatched_wood & (tonnes(by_group["shortfall"] + by_group["fall"]) <= 0)
        yield Assumption(
            "salvage-unmeasured",
            "block" if earns_more.any() else "warning",
            f"There are wood products or slash in {periods_named(periods.index[undeducted.any(axis=0)])}, but the "
            "carbon cut for them is not deducted. Type Harvested on Monitoring: all the carbon in the trees cut.",
            SECTION,
            what="A salvage's carbon is not deducted",
            otherwise="if only the wood products and the slash were cut",
            other_figures=lambda figures: figures.with_columns("Monitoring", harvested=least_cut),
        )
    logs_only = (figures.origins["Monitoring"]["harvested"] == "harvests") & (rows["harvested"] > 0)
    if logs_only.any() and by_group["salvage"].any():
        yield Assumption(
            "harvested-is-delivered",
            "warning",
            "The salvage deducted is only the wood delivered to mills, from Harvests. "
            "Type Harvested on Monitoring: all the carbon in the trees cut.",
            SECTION,
            what="A salvage deducts only the wood delivered",
            otherwise=f"if the trees held {FIREWOOD_TABLE_RATIO:g} times as much, as in the text's firewood table",
            other_figures=as_whole_trees,
        )


def _clearing_limit(sites: pd.DataFrame, events: pd.DataFrame) -> Iterator[Check]:
    cleared = events[events["event"] == CLEARING].groupby("site")["acres"].sum().reindex(sites.index, fill_value=0)
    allowed = np.minimum(CLEARING_SHARE * sites["acres"], CLEARING_ACRES)
    if len(over := sites["site"][(cleared - allowed).round(ACRE_PLACES) > 0]):
        message = f"Clearings take more than 2% of the site, or 5 acres, on {some_of(over)}."
        yield Check("clearing-limit", "block", message, SECTION)


def _terminations(events: pd.DataFrame, steps: Steps, periods: pd.DataFrame) -> Iterator[Check]:
    ended = events[events["terminates"]]
    if ended.empty:
        return
    message = f"Terminated, with all their stocks deducted: {some_of(ended['name'])}. Leave them out of later stocks."
    if (ended["event"] == HARVEST).any() and steps.by_group["harvested"].any():
        message += (
            " Harvested in the period of such a harvest is taken as that site's: list any salvage on Site events."
        )
    yield Check("site-terminated", "warning", message, SECTION)
    group, period = steps.sites["group"].to_numpy()[ended["site"]], np.searchsorted(periods["end"], ended["date"])
    if len(doubtful := ended["name"][steps.by_group["salvage_to_date"][group, period] > 0]):
        message = (
            f"Monitoring's salvage names no site. If it was on {some_of(doubtful)}, the termination deducts it again: "
            "list it on Site events to have it deducted once."
        )
        yield Check("salvage-unlisted", "warning", message, SECTION)


def _loss_without_events(periods: pd.DataFrame) -> Iterator[Check]:
    """A site that harvested would show as a mere shortfall, and would go on earning."""
    if len(short := periods.index[tonnes(periods["shortfall"] + periods["fall"]) > 0]):
        message = (
            f"Stocks fall short in {periods_named(short)}, and Site events has no rows. "
            "If a site was cut or withdrawn, list it there: it then earns no more."
        )
        yield Check("site-events-missing", "warning", message, SECTION)


def _other_events(events: pd.DataFrame, sites: pd.DataFrame) -> Iterator[Check]:
    kind = events["event"]
    if len(
        unmeasured := events["name"][((kind == CLEARING) | events["terminates"]) & events["stocks"].isna()].unique()
    ):
        message = (
            f"The stocks lost on {some_of(unmeasured)} are taken from Projection, by area. The land may have held "
            "more: type Stocks on Site events."
        )
        yield Check("event-stocks-projected", "warning", message, SECTION)
    late = kind.isin((FIREWOOD, SALVAGE, HARVEST)) & (events["date"] > sites["last_day"].to_numpy()[events["site"]])
    if late.any():
        message = (
            f"Cutting on {some_of(events['name'][late].unique())} after its 20 years is deducted in full, but a site "
            "may cut then if its stocks hold. Remove those rows from Site events."
        )
        yield Check("event-after-crediting", "warning", message, "Section 2.2.2")
    if len(lapsed := events["name"][kind == OUT_OF_COMPLIANCE].unique()):
        message = f"No credits for days out of compliance: {some_of(lapsed)}."
        yield Check("out-of-compliance", "note", message, "Section 5.2")
