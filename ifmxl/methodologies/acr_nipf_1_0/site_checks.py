"""Checks of a NIPF project's sites: their size, owners, dates and verification."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ifmxl.core import calendar
from ifmxl.core.problems import Check, some_of
from ifmxl.core.rounding import tonnes
from ifmxl.engine.checks import periods_named
from ifmxl.methodologies.acr_nipf_1_0.ledger import Steps
from ifmxl.methodologies.acr_nipf_1_0.periods import day_column, sum_into
from ifmxl.project.model import Project, identities

LEAST_SITE_ACRES = 40
MOST_ACRES = 5_000  # of a site, and of all the forest land of one owner
ENROLMENT_YEARS = 5
ACRE_PLACES = 6  # so that hectares converted to acres cannot flip a limit


def site_checks(project: Project, steps: Steps, periods: pd.DataFrame) -> Iterator[Check]:
    yield from _first_verification(steps)
    yield from _end_of_crediting(steps, periods)
    if not project.has("Sites"):
        yield from _one_property(project, periods)
        return
    yield from _areas(steps.sites)
    yield from _owners(steps.sites)
    yield from _dates(project, steps.sites)
    yield from _risk_ratings(project)
    yield from _new_sites(project, steps, periods)
    yield from _absent_sites_monitored(steps, periods)


def _one_property(project: Project, periods: pd.DataFrame) -> Iterator[Check]:
    message = (
        "Sites has no rows, so the project is taken as one property that earns from the start date, with no "
        "firewood, clearings or time out of compliance. To confirm that, list it on Sites with its owner and area."
    )
    # Sites that begin later are missing from the first period's stocks, so a gap there is a sign of them.
    doubtful = (tonnes(periods["stock"] - periods["expected"])[:1] < 0).any()
    if doubtful:
        message += " Period 1's stocks are under the projection: if some land began later, list each site."
    yield Check("one-property", "warning" if doubtful else "note", message, "Sections 1.2, 5.5.1, 7")
    if project.has("Strata"):
        acres = round(float(project["Strata"].values("area", "acres").sum()), ACRE_PLACES)
        if acres < LEAST_SITE_ACRES:
            message = f"The strata come to {acres:,.1f} acres; a site needs at least 40."
            yield Check("site-area", "block", message, "Section 1.2")
        elif acres > MOST_ACRES:
            message = f"The strata come to {acres:,.0f} acres, more than one site may have (5,000). List the Sites."
            yield Check("site-area", "warning", message, "Section 1.2")


def _areas(sites: pd.DataFrame) -> Iterator[Check]:
    acres = sites["acres"].round(ACRE_PLACES)
    if len(outside := sites["site"][~acres.between(LEAST_SITE_ACRES, MOST_ACRES)]):
        message = f"Sites must have 40 to 5,000 forested acres, unlike {some_of(outside)}."
        yield Check("site-area", "block", message, "Section 1.2")


def _owners(sites: pd.DataFrame) -> Iterator[Check]:
    section = "Section 1.2, definition of NIPF"
    owners = sites.groupby(identities(sites["owner"])).agg(name=("owner", "first"), acres=("acres", "sum"))
    over = owners[owners["acres"].round(ACRE_PLACES) > MOST_ACRES]
    if len(named := over[over["name"] != ""]):
        holdings = some_of(f"{owner.name} has {owner.acres:,.0f}" for owner in named.itertuples())
        message = f"An owner may hold at most 5,000 acres of forest, but on Sites {holdings}."
        yield Check("owner-area", "block", message, section)
    if (over["name"] == "").any():
        message = "Sites with no Owner come to over 5,000 acres, the most that one owner may hold. Name their owners."
        yield Check("owner-area", "warning", message, section)


def _dates(project: Project, sites: pd.DataFrame) -> Iterator[Check]:
    start = calendar.as_days(project.setting("start_date"))
    deadline = calendar.anniversary(start, ENROLMENT_YEARS)
    enrolled = np.fmax(sites["first_day"].to_numpy(), project["Sites"].values("enrolment_date")[sites["record"]])
    if len(late := sites["site"][enrolled > deadline]):
        message = f"Sites must begin and be enrolled within 5 years, by {deadline}, unlike {some_of(late)}."
        yield Check("late-enrolment", "block", message, "Sections 1.3, 2.2.1")
    earliest = calendar.as_days(sites["first_day"]).min()
    if earliest > start and project.setting("inventory_type") != "regional":
        message = (
            f"With a project-level inventory, the start date is the earliest implementation date: {earliest}, "
            f"not {start}. Correct it, or set 'Inventory type' to 'regional'."
        )
        yield Check("start-date", "warning", message, "Section 2.2.1")


def _risk_ratings(project: Project) -> Iterator[Check]:
    sites = project["Sites"].frame
    if len(sites) > 1 and sites["buffer"].isna().all():
        message = (
            "No site has a Buffer of its own. Risk is assessed site by site: type each rating on Sites, or make sure "
            "that the project's rate is their mean by area."
        )
        yield Check("site-risk", "warning", message, "Section 2.4.1")


def _first_verification(steps: Steps) -> Iterator[Check]:
    if steps.by_group["marked_desk"][:, :1].any():
        message = "Period 1 is marked as a desk review, but the first verification must be a full one."
        yield Check("first-verification", "block", message, "Section 6.3.2.1")


def _new_sites(project: Project, steps: Steps, periods: pd.DataFrame) -> Iterator[Check]:
    """With a project-level inventory, a site that joins later needs a site visit before it is issued credits."""
    if project.setting("inventory_type") == "regional":
        return
    sites = steps.sites
    begun = day_column(sites["first_day"]) <= calendar.as_days(periods["end"])
    joined_later = ~begun[:, :1].any(axis=1, keepdims=True)
    issued = joined_later & (steps.by_site["days"].cumsum(axis=1) > 0) & (periods["total"] > 0).to_numpy()
    # A group's own mark wins. Where it has none, the other groups' marks show how the period was verified.
    own_full = steps.by_group["marked_full"][sites["group"]]
    desk = ~own_full & steps.by_group["marked_desk"].any(axis=0)
    full = ~desk & steps.by_group["marked_full"].any(axis=0)
    section = "Section 6.3.2.1"
    unvisited = issued & ~np.logical_or.accumulate(begun & ~desk, axis=1)
    unconfirmed = issued & ~np.logical_or.accumulate(begun & full, axis=1)
    if unvisited.any():
        message = (
            f"Credits go to new sites ({some_of(sites['site'][unvisited.any(axis=1)])}) on a desk review, in "
            f"{periods_named(periods.index[unvisited.any(axis=0)])}. With a project-level inventory they need a full "
            "verification first. If the inventory is of FIA plots, set 'Inventory type' to 'regional'."
        )
        yield Check("new-sites-verification", "block", message, section)
    elif unconfirmed.any():
        message = (
            f"New sites ({some_of(sites['site'][unconfirmed.any(axis=1)])}) need a full verification before they are "
            "issued credits. Mark it under Verification on Monitoring, or set 'Inventory type' to 'regional'."
        )
        yield Check("new-sites-verification", "warning", message, section)


def _absent_sites_monitored(steps: Steps, periods: pd.DataFrame) -> Iterator[Check]:
    """Stocks of sites that have not begun, or were terminated, would hide a loss on the others."""
    by_site, by_group = steps.by_site, steps.by_group
    absent = sum_into(steps.sites["group"], len(by_group["stock"]), by_site["projected"] * (1 - by_site["standing"]))
    surplus = by_group["stock"] - by_group["expected"]
    included = (absent > 0) & (tonnes(surplus - absent / 2) > 0)
    if included.any():
        message = (
            f"The stocks of {periods_named(periods.index[included.any(axis=0)])} seem to include sites that had not "
            "begun or were terminated, which would hide a loss. Leave those sites out of Monitoring's later rows."
        )
        yield Check("absent-sites-monitored", "warning", message, "Section 5.5.1")


def _end_of_crediting(steps: Steps, periods: pd.DataFrame) -> Iterator[Check]:
    last_day = calendar.as_days(steps.sites["last_day"]).max()
    across = (calendar.as_days(periods["start"]) <= last_day) & (last_day < calendar.as_days(periods["end"]))
    if across.any():
        message = (
            f"The crediting period ends on {last_day}, within period {periods.index[across][0]}. Growth after that "
            "day could hide a shortfall: end a reporting period on it."
        )
        yield Check("crediting-end-unmonitored", "warning", message, "Section 2.2.2")
