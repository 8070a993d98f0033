"""The discount rate: typed, or from the methodology's table by class of owner."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ifmxl.baseline.runs import Runs, usual_values
from ifmxl.core import rounding
from ifmxl.core.arrays import Floats
from ifmxl.core.names import squash
from ifmxl.core.problems import Check, InputError, Problem, refuse
from ifmxl.factors import Factor
from ifmxl.project.model import Project

_AREA_TOLERANCE = 0.005


@dataclass(frozen=True)
class Discount:
    rate: float
    factors: tuple[Factor, ...]  # the methodology's rate for each row of Owners, or for the one owner
    checks: tuple[Check, ...] = ()


def weighted_rate(rates: ArrayLike, areas: ArrayLike) -> float:
    """The owners' rates weighted by area (ACR Canada 1.0, section 3.1)."""
    return float(np.average(np.asarray(rates, float), weights=np.asarray(areas, float)))


def discount_factors(rate: float, years: ArrayLike) -> Floats:
    return (1 + rate) ** -np.asarray(years, float)


def discount(project: Project, runs: Runs) -> Discount:
    rules, typed = project.methodology.schedule, project.setting("discount_rate")
    classes, areas = _owners(project, runs)
    if not classes:
        if typed is None:
            raise InputError(project.missing("ownership") if rules.discount_rates else [_no_rate(project)])
        message = (
            f"The discount rate of {typed:.2%} is typed. Give Ownership, to check it against {rules.rates_source}."
        )
        checks = (Check("discount-rate", "warning", message, rules.section),) if rules.perpetual else ()
        return Discount(typed, (), checks)
    factors = tuple(
        Factor(f"discount_{squash(c)}", f"Discount rate, {c}", rules.discount_rates[c], "a year", rules.rates_source)
        for c in classes
    )
    rate = weighted_rate([factor.value for factor in factors], areas)
    if typed is None or rounding.rate(typed - rate) == 0:
        return Discount(rate, factors)
    message = f"The typed discount rate of {typed:.2%} is used, but {rules.rates_source} gives {rate:.2%}."
    return Discount(typed, factors, (Check("discount-rate", "warning", message, rules.section),))


def _no_rate(project: Project) -> Problem:
    found = f"{project.methodology.id} sets no discount rate, and the setting 'Discount rate' has no value."
    return project.problem("discount_rate", found, "Type the owner's real yearly rate.")


def _owners(project: Project, runs: Runs) -> tuple[list[str], ArrayLike]:
    rates = project.methodology.schedule.discount_rates
    if len(rates) == 1:
        return list(rates), [1]
    if not project.has("Owners"):
        classes = [project.setting("ownership")] if project.typed("ownership") else []
        return classes, [1]
    table, problems = project["Owners"], []
    areas, whole = usual_values(project, table, "area"), runs.areas.sum()
    if project.typed("ownership"):
        found = "Ownership is given both here and on the Owners sheet."
        problems.append(project.problem("ownership", found, "Clear one of them."))
    if abs(areas.sum() - whole) > _AREA_TOLERANCE * whole:
        found = f"The owners hold {areas.sum():,.1f} {runs.area_unit}, but the strata cover {whole:,.1f}."
        problems.append(table.problem("area", 0, found, "List the owners of the whole project area."))
    refuse(problems)
    return list(table.values("ownership")), areas
