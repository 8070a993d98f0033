"""What each row of a run earns and costs, and each run's net present value."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ifmxl.baseline.discounting import Discount, discount, discount_factors
from ifmxl.baseline.measures import measure_problems, quantity, unmeasured, yields
from ifmxl.baseline.row_types import Mask, Places
from ifmxl.baseline.runs import EVERY_STRATUM, Runs, stratum_places, usual_values
from ifmxl.baseline.scaling import Scaling
from ifmxl.baseline.sheets import ALL_WOOD, PRODUCTS, VOLUMES
from ifmxl.core.arrays import Floats
from ifmxl.core.problems import Check, Problem, refuse, some_of
from ifmxl.project.model import Project

BY_VOLUME = {"revenue": "price", "logging": "logging", "hauling": "hauling"}  # each with its column of Prices
BY_AREA = {"roads": "share_cut", "planting": "share_planted", "treatment": "share_treated"}
COSTS = ("logging", "hauling", *BY_AREA, "carrying")
NO_RECORD = -1


@dataclass(frozen=True, eq=False)
class Economics:
    discount: Discount
    price_records: Mapping[str, Places]  # by product: each stratum's row of Prices, or NO_RECORD
    cost_records: Mapping[str, Places]  # by column of Costs: the same
    cash: Mapping[str, Floats]  # revenue and each cost but carrying, by acre or hectare, for each row
    carrying: Floats  # a year, by acre or hectare, for each stratum
    npv: Floats  # by acre or hectare, for each run
    checks: tuple[Check, ...]


def economics(project: Project, runs: Runs, scaling: Scaling) -> Economics:
    """Cash counts in years 0 to 99, each discounted from its own year. What stands after that has no value."""
    problems: list[Problem] = []
    price_records, cash = _timber(project, runs, problems)
    cash = {key: amount * scaling.volume_factor[runs.stratum[runs.run]] for key, amount in cash.items()}
    table = project["Costs"]
    places = stratum_places(table, runs.strata, problems)
    refuse(problems)
    cost_records, rates = {}, {}
    for key in (*BY_AREA, "carrying"):
        typed = usual_values(project, table, key)
        cost_records[key] = _records(runs, places, ~np.isnan(typed))
        rates[key] = _looked_up(typed, cost_records[key])
    cash |= {key: rates[key][runs.stratum[runs.run]] * runs.amount(share) for key, share in BY_AREA.items()}

    found = discount(project, runs)
    net = cash["revenue"] - sum(cash[key] for key in COSTS if key in cash)
    present = net * discount_factors(found.rate, runs.year) * (runs.year < runs.horizon)
    annuity = discount_factors(found.rate, np.arange(runs.horizon)).sum()
    npv = np.bincount(runs.run, present) - rates["carrying"][runs.stratum] * annuity
    checks = (*found.checks, *_cost_checks(project, runs, rates), *_unmeasured_checks(project, runs, price_records))
    return Economics(
        discount=found,
        price_records=price_records,
        cost_records=cost_records,
        cash=cash,
        carrying=rates["carrying"],
        npv=npv,
        checks=checks,
    )


def cash_flows(runs: Runs, money: Economics, areas: Floats) -> pd.DataFrame:
    """A row a year for a schedule, which gives each run its area."""
    years = np.arange(runs.horizon)
    flows = pd.DataFrame(
        {key: np.bincount(runs.year, cash * areas[runs.run])[: runs.horizon] for key, cash in money.cash.items()},
        index=pd.Index(years, name="year"),
    )
    flows["carrying"] = money.carrying @ runs.areas
    flows["net"] = flows["revenue"] - flows[list(COSTS)].sum(axis=1)
    flows["discount_factor"] = discount_factors(money.discount.rate, years)
    flows["present_value"] = flows["net"] * flows["discount_factor"]
    return flows


def _records(runs: Runs, places: Places, candidates: Mask) -> Places:
    """For each stratum, its own row among the candidates, or else the one with no stratum."""
    general, own = np.flatnonzero(candidates & (places == EVERY_STRATUM)), np.flatnonzero(candidates & (places >= 0))
    records = np.full(len(runs.strata), general[0] if len(general) else NO_RECORD)
    records[places[own]] = own
    return records


def _looked_up(column: Floats, records: Places) -> Floats:
    return np.append(np.nan_to_num(column), 0.0)[records]  # NO_RECORD finds the 0 at the end


def _timber(project: Project, runs: Runs, problems: list[Problem]) -> tuple[dict[str, Places], dict[str, Floats]]:
    table, stratum = project["Prices"], runs.stratum[runs.run]
    places = stratum_places(table, runs.strata, problems)
    records = {product: _records(runs, places, table.values("product") == product) for product in (*PRODUCTS, ALL_WOOD)}
    units = np.append(table.values("unit"), "")
    cash = {key: np.zeros(len(runs.run)) for key in BY_VOLUME}
    for product, chosen in records.items():
        for unit in sorted(set(units[chosen]) - {""}):
            in_unit = units[chosen] == unit
            rows = in_unit[stratum] & yields(runs, product)
            problems += measure_problems(runs, table, chosen[in_unit][0], product, unit, rows)
            amount = quantity(runs, product, unit) * rows
            for key, column in BY_VOLUME.items():
                cash[key] += amount * _looked_up(table.values(column), chosen)[stratum]

    priced_as_all_wood = records[ALL_WOOD] != NO_RECORD
    for product in PRODUCTS:
        priced, rows = records[product] != NO_RECORD, yields(runs, product)
        for record in np.unique(records[product][priced & priced_as_all_wood]):
            found = f"{product} would be sold twice, since {ALL_WOOD} has a price too."
            problems.append(table.problem("product", record, found, "Price each stratum one way or the other."))
        if len(unpriced := np.unique(stratum[rows & ~(priced | priced_as_all_wood)[stratum]])):
            found = f"{product} has no price in {some_of(runs.strata[unpriced])}."
            problems.append(Problem(table.name, "", found, "Add a row for it; the price may be 0."))
    measured = np.any([~np.isnan(runs.typed(key)) for key in VOLUMES], axis=0)
    unsold = (runs.amount("delivered") > 0) & ~measured & ~priced_as_all_wood[stratum]
    found = "This cut delivers carbon to the mill, but has no volume to put a price on."
    problems += runs.row_problems("delivered", unsold, found, f"Give its volumes, or price {ALL_WOOD} in tCO2e.")
    return records, cash


def _unmeasured_checks(project: Project, runs: Runs, records: Mapping[str, Places]) -> list[Check]:
    units, stratum = np.append(project["Prices"].values("unit"), ""), runs.stratum[runs.run]
    unsold = np.zeros(len(runs.run), bool)
    for product, chosen in records.items():
        for unit in sorted(set(units[chosen]) - {""}):
            unsold |= (units[chosen] == unit)[stratum] & unmeasured(runs, product, unit)
    if not unsold.any():
        return []
    message = (
        f"These cuts take wood that measures 0 in the unit of its price, so it earns nothing: {runs.named(unsold)}. "
        "Fill in its volume or board feet, or price it in a unit that the rows have."
    )
    return [Check("schedule-unsold", "warning", message, project.methodology.schedule.section)]


def _cost_checks(project: Project, runs: Runs, rates: Mapping[str, Floats]) -> list[Check]:
    messages = [
        f"Costs has a figure for {key}, but no run has a {runs.table.sheet.column(share).name}, so it is never paid."
        for key, share in BY_AREA.items()
        if rates[key].any() and not runs.amount(share).any()
    ]
    if not project.has("Costs"):
        messages.append("The Costs sheet is empty, so the NPV has no road, planting, treatment or carrying cost.")
    return [Check("schedule-costs", "warning", message, project.methodology.schedule.section) for message in messages]
