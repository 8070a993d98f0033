"""The ledger of ACR NIPF 1.0: Eq. 23 spread evenly over each site's days, less what monitoring takes back.

Arrays have a row a site (or group) and a column a reporting period.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ifmxl.core import calendar
from ifmxl.core.arrays import Floats
from ifmxl.core.problems import InputError, Problem
from ifmxl.engine import burning
from ifmxl.engine.accounting import Ledger
from ifmxl.engine.settlement import settle
from ifmxl.engine.uncertainty import precision_factor
from ifmxl.methodologies.acr import baseline as acr_baseline
from ifmxl.methodologies.acr.baseline import CREDITING_YEARS, by_year
from ifmxl.methodologies.acr.leakage import NIPF_TIERS, market_leakage, tier_factors, wood_products_fall
from ifmxl.methodologies.acr_nipf_1_0.crediting import Crediting, crediting_period, group_numbers
from ifmxl.methodologies.acr_nipf_1_0.inputs import OUT_OF_COMPLIANCE
from ifmxl.methodologies.acr_nipf_1_0.sites import (
    FIREWOOD_TCO2E,
    NO_END,
    event_table,
    projected_stock,
    site_table,
    termination_days,
    years_since,
)
from ifmxl.project.figures import Figures
from ifmxl.project.model import Project

Grid = dict[str, np.ndarray]

FACTORS = (
    *burning.FACTORS,
    precision_factor("ACR NIPF 1.0, Eq. 22"),
    *tier_factors(NIPF_TIERS, "ACR NIPF 1.0, Eq. 18-19"),
    FIREWOOD_TCO2E,
)


@dataclass(frozen=True, eq=False)
class Steps:
    crediting: Crediting
    monitoring: pd.DataFrame  # with each row's group as a number
    sites: pd.DataFrame
    events: pd.DataFrame
    by_site: Grid
    by_group: Grid


def ledger(project: Project, figures: Figures) -> Ledger[Steps]:
    if figures.projection is None:
        cure = "Name each stratum's with-project prescription, or type the Projection."
        raise InputError([Problem("Projection", "", "There is no projection to credit (Eq. 23).", cure)])
    crediting = crediting_period(project, figures)
    sites = site_table(project, crediting)
    events = event_table(project, crediting, sites)
    monitoring = figures.monitoring.assign(group=group_numbers(project, figures, "Monitoring", crediting.names))
    ends = calendar.as_days(np.unique(monitoring["date"][monitoring["group"].duplicated()]))
    periods = calendar.reporting_periods(np.insert(ends, 0, project.setting("start_date")))

    by_site = _site_days(sites, events, periods) | _site_stocks(crediting, sites, events, periods)
    by_group = _monitored(monitoring, ends, len(crediting.names), project.setting("methane_gwp"))
    by_group |= _adjustments(project, crediting, sites, by_site, by_group, ends)
    by_site |= _site_results(sites, by_site, by_group)
    periods = settle(_programme(periods, sites, by_site, by_group))
    by_site |= _site_credits(periods, by_site["result"])

    one_baseline = len(crediting.names) == 1
    if one_baseline:
        headline = acr_baseline.headline(crediting.summary.iloc[0])
    else:
        headline = {"average": float(crediting.summary["average"].sum()), "year_t": None}
    return Ledger(
        periods=periods,
        baseline=headline,
        years=crediting.baseline if one_baseline else None,
        ex_ante=_forecast(project, monitoring, sites),
        sites=_statement(sites, periods, by_site) if project.has("Sites") else None,
        steps=Steps(
            crediting=crediting, monitoring=monitoring, sites=sites, events=events, by_site=by_site, by_group=by_group
        ),
        factors=FACTORS,
    )


def _column(values: ArrayLike) -> np.ndarray:
    return np.asarray(values)[:, None]


def _sum_into(rows: ArrayLike, count: int, values: np.ndarray) -> Floats:
    totals = np.zeros((count, values.shape[1]))
    np.add.at(totals, np.asarray(rows), values)
    return totals


def _rise(values: Floats) -> Floats:
    return np.diff(values, axis=1, prepend=0.0)


def _site_days(sites: pd.DataFrame, events: pd.DataFrame, periods: pd.DataFrame) -> Grid:
    """Eq. 24, from each site's implementation date and without its days out of compliance (section 5.2)."""
    terminated = _column(termination_days(sites, events))
    first = np.maximum(_column(calendar.as_days(sites["first_day"])), calendar.as_days(periods["start"]))
    last = np.minimum(
        np.minimum(_column(calendar.as_days(sites["last_day"])), terminated - 1), calendar.as_days(periods["end"])
    )
    lapses = events[events["event"] == OUT_OF_COMPLIANCE]
    began, ended = calendar.as_days(lapses["date"]), np.fmin(calendar.as_days(lapses["end_date"]), NO_END)
    site = lapses["site"].to_numpy()
    lost = calendar.days_between(np.maximum(first[site], _column(began)), np.minimum(last[site], _column(ended)))
    lapsed = _sum_into(site, len(sites), lost)
    days = calendar.days_between(first, last) - lapsed
    return {"lapsed_days": lapsed, "days": days, "prorated": days * _column(sites["credits_a_day"])}


def _site_stocks(crediting: Crediting, sites: pd.DataFrame, events: pd.DataFrame, periods: pd.DataFrame) -> Grid:
    """What each site should hold at each period's end: its projection, less what was deducted already."""
    ends, first_day = calendar.as_days(periods["end"]), _column(calendar.as_days(sites["first_day"]))
    happened = _column(calendar.as_days(events["date"])) <= ends
    to_date = _sum_into(events["site"], len(sites), _column(events["deducted"]) * happened)
    terminated = _column(termination_days(sites, events))
    standing = (first_day <= ends) & (ends < terminated)
    elapsed = years_since(first_day, ends)
    projected = _column(sites["share"]) * projected_stock(crediting, _column(sites["group"]), elapsed)
    return {
        "deducted_to_date": to_date,
        "deducted": _rise(to_date),
        "years_elapsed": elapsed,
        "standing": standing.astype(int),
        "expected": standing * (projected - to_date),
        # A site shares in its group's adjustments from the period in which it begins to that in which it ends.
        "sharing_acres": _column(sites["acres"])
        * ((first_day <= ends) & (calendar.as_days(periods["start"]) <= terminated)),
    }


def _monitored(monitoring: pd.DataFrame, ends: calendar.Days, count: int, gwp: float) -> Grid:
    dates = calendar.as_days(monitoring["date"])
    rows = monitoring.assign(period=np.searchsorted(ends, dates))
    rows, closing = rows[rows["period"] < len(ends)], rows[np.isin(dates, ends)]

    def grid(records: pd.DataFrame, values: ArrayLike) -> Floats:
        totals = np.zeros((count, len(ends)))
        np.add.at(totals, (records["group"], records["period"]), values)
        return totals

    buffer = np.full((count, len(ends)), np.nan)
    buffer[closing["group"], closing["period"]] = closing["buffer"]
    return {
        "stock": grid(closing, closing["live"] + closing["dead"]),
        "wood": grid(rows, rows["wood_products"] + rows["landfill"]),
        "methane": burning.methane_tco2e(grid(rows, rows["slash_burned"]), gwp),
        "buffer": buffer,
    }


def _adjustments(
    project: Project, crediting: Crediting, sites: pd.DataFrame, by_site: Grid, monitored: Grid, ends: calendar.Days
) -> Grid:
    """Each group's shortfall and flows, and the share of them that leakage and uncertainty leave."""
    count, summary = len(crediting.names), crediting.summary
    expected = _sum_into(sites["group"], count, by_site["expected"])
    shortfall = np.zeros_like(expected)
    if project.setting("shortfall") == "deduct":
        shortfall = np.maximum(expected - monitored["stock"], 0)
    elapsed = years_since(_column(calendar.as_days(summary["first_day"])), ends)
    year = np.maximum(np.ceil(elapsed), 1).astype(int)
    uncertainty, deduction = (
        np.take_along_axis(by_year(crediting.projection, key), year, 1) for key in ("uncertainty", "deduction")
    )
    fall = wood_products_fall(monitored["wood"].cumsum(axis=1), _column(summary["wood"]) * elapsed)
    return {
        "expected": expected,
        "shortfall": shortfall,
        "adjustment": monitored["wood"] - monitored["methane"] - _rise(shortfall),
        "years_elapsed": elapsed,
        "uncertainty": uncertainty,
        "deduction": deduction,
        "leakage": np.broadcast_to(_column(summary["leakage"]), deduction.shape),
        "monitored_leakage": market_leakage(fall, NIPF_TIERS),
        "kept": (1 - _column(summary["leakage"])) * (1 - deduction),
        "sharing_acres": _sum_into(sites["group"], count, by_site["sharing_acres"]),
    }


def _site_results(sites: pd.DataFrame, by_site: Grid, by_group: Grid) -> Grid:
    of_group = {key: by_group[key][sites["group"]] for key in ("sharing_acres", "adjustment", "kept", "buffer")}
    no_sharing_sites = of_group["sharing_acres"] == 0
    share = np.where(
        no_sharing_sites,
        _column(sites["share"]),
        by_site["sharing_acres"] / np.where(no_sharing_sites, 1, of_group["sharing_acres"]),
    )
    adjustment = share * of_group["adjustment"]
    # Days out of compliance earn no part of a gain, but bear their part of a loss (section 5.2).
    lapsed = by_site["lapsed_days"] / np.maximum(by_site["days"] + by_site["lapsed_days"], 1)
    forfeited = np.maximum(adjustment, 0) * lapsed
    return {
        "adjustment": adjustment,
        "forfeited": forfeited,
        "result": by_site["prorated"] + (adjustment - forfeited - by_site["deducted"]) * of_group["kept"],
        "buffer_rate": np.where(np.isnan(of_group["buffer"]), _column(sites["buffer"]), of_group["buffer"]),
        "crediting_acres": _column(sites["acres"]) * (by_site["days"] > 0),
    }


def _programme(periods: pd.DataFrame, sites: pd.DataFrame, by_site: Grid, by_group: Grid) -> pd.DataFrame:
    """The sites' sum. Rates are weighted by the acres that are crediting (section 2.4.1), or else by all."""
    acres = by_site["crediting_acres"]
    acres = np.where(acres.sum(axis=0) > 0, acres, _column(sites["acres"]))
    weights = acres / acres.sum(axis=0)
    rates = {
        key: (weights * by_group[key][sites["group"]]).sum(axis=0)
        for key in ("leakage", "monitored_leakage", "uncertainty", "deduction")
    }
    return periods.assign(
        **{key: by_group[key].sum(axis=0) for key in ("stock", "expected", "shortfall", "wood", "methane")},
        **{key: by_site[key].sum(axis=0) for key in ("prorated", "deducted", "result", "crediting_acres")},
        **rates,
        buffer_rate=(weights * by_site["buffer_rate"]).sum(axis=0),
    )


def _site_credits(periods: pd.DataFrame, result: Floats) -> Grid:
    """Each site's part of what the programme issues or reverses. A site that lost carbon has a negative part."""
    issues = (periods["total"] > 0).to_numpy()
    first_issue = issues & (issues.cumsum() == 1)
    total = np.where(first_issue, result.cumsum(axis=1), result) * issues
    buffer = total * periods["buffer_rate"].to_numpy()
    reversal = -result * (periods["reversal"] > 0).to_numpy()
    # Adding 0.0 turns -0.0 into 0.0.
    return {
        "result_to_date": result.cumsum(axis=1),
        "reversal": reversal + 0.0,
        "total": total + 0.0,
        "buffer": buffer + 0.0,
        "net": total - buffer + 0.0,
    }


def _statement(sites: pd.DataFrame, periods: pd.DataFrame, by_site: Grid) -> pd.DataFrame:
    rows = sites[["site", "owner"]].iloc[np.repeat(np.arange(len(sites)), len(periods))].reset_index(drop=True)
    figures = {key: by_site[key].ravel() for key in ("result", "reversal", "total", "buffer", "net")}
    return rows.assign(period=np.tile(periods.index, len(sites)), days=by_site["days"].ravel().astype(int), **figures)


def _forecast(project: Project, monitoring: pd.DataFrame, sites: pd.DataFrame) -> pd.DataFrame:
    """Eq. 24 for each project year until the last site's crediting period ends, at the first buffer rates."""
    start = project.setting("start_date")
    years = max(int(calendar.project_year(start, sites["last_day"]).max()), CREDITING_YEARS)
    periods = calendar.reporting_periods([start, *(calendar.anniversary(start, np.arange(1, years + 1)) - 1)])
    days = calendar.days_between(
        np.maximum(_column(calendar.as_days(sites["first_day"])), calendar.as_days(periods["start"])),
        np.minimum(_column(calendar.as_days(sites["last_day"])), calendar.as_days(periods["end"])),
    )
    typed = monitoring.drop_duplicates("group").set_index("group")["buffer"]
    rates = sites["buffer"].fillna(sites["group"].map(typed)) if project.has("Sites") else typed.fillna(sites["buffer"])
    result = sites["credits_a_day"].to_numpy() @ days
    return settle(
        periods.assign(result=result, buffer_rate=np.average(rates, weights=sites["acres"])).rename_axis("year")
    )
