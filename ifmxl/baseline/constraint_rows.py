"""Reads the Constraints sheet, and refuses a row that could be taken two ways."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ifmxl.baseline import sheets
from ifmxl.baseline.measures import measure_problems, yields
from ifmxl.baseline.optimiser import Rule
from ifmxl.baseline.row_types import Mask, Places
from ifmxl.baseline.runs import EVERY_STRATUM, Runs, first_year, stratum_places, usual_values
from ifmxl.core.limits import FIRST_CALENDAR_YEAR
from ifmxl.core.names import identity, suggestion
from ifmxl.core.problems import Problem, refuse
from ifmxl.project.model import Project, Table

_YEARS, _SIZE, _WOOD = ("from_year", "to_year"), ("area", "share"), ("product", "unit")

# kind: (groups of columns of which one must be filled, other columns that it reads)
_COLUMNS: dict[str, tuple[tuple[tuple[str, ...], ...], tuple[str, ...]]] = {
    sheets.NO_HARVEST: ((("stratum", *_SIZE, "to_year"),), _YEARS),
    sheets.RESTRICTED: ((("prescriptions",),), _SIZE),
    sheets.MOST_AREA: ((("prescriptions",), _SIZE), ()),
    sheets.MOST_AREA_CUT: ((_SIZE,), ("prescriptions", *_YEARS)),
    sheets.MILL_CAPACITY: ((("amount",), ("unit",)), ("product", *_YEARS)),
    sheets.EVEN_FLOW: ((("share",),), (*_WOOD, *_YEARS)),
    sheets.STOCK_FLOOR: ((("amount", "share"),), _YEARS),
}
_LEAST_PERIODS = {sheets.MOST_AREA_CUT: 1, sheets.MILL_CAPACITY: 1, sheets.EVEN_FLOW: 2}


@dataclass(frozen=True, eq=False)
class Constraint:
    kind: str
    rule: Rule
    where: str
    strata: Places
    counted: Mask  # the runs of those strata, and of the prescriptions named if any are
    area: float | None
    share: float | None
    amount: float | None
    product: str
    unit: str
    first: int  # project years
    last: int

    @property
    def share_or_all(self) -> float:
        return 1.0 if self.share is None else self.share

    def area_in(self, runs: Runs) -> float:
        return self.area if self.area is not None else self.share_or_all * float(runs.areas[self.strata].sum())

    def holds_in(self, years: Places) -> Mask:
        return (years >= self.first) & (years <= self.last)


def read_constraints(project: Project, runs: Runs, period_years: int) -> list[Constraint]:
    table = project["Constraints"]
    problems: list[Problem] = []
    places = stratum_places(table, runs.strata, problems)
    refuse(problems)
    start = project.setting("start_date")
    origin = first_year(runs) or (start.year if start else 0)
    constraints = []
    for record, row in enumerate(table.frame.assign(area=usual_values(project, table, "area")).to_dict("records")):
        typed = {key: value for key, value in row.items() if pd.notna(value) and value != ""}
        if wrong := _column_problems(table, record, typed):
            problems += wrong
            continue
        whole = places[record] == EVERY_STRATUM
        strata = np.arange(len(runs.strata)) if whole else places[record : record + 1]
        counted = whole | (runs.stratum == places[record])
        if "prescriptions" in typed:
            counted &= _named(runs, counted, table, record, problems)
        first, last = (int(typed.get(key, blank)) for key, blank in zip(_YEARS, (0, runs.horizon), strict=True))
        constraint = Constraint(
            kind=row["constraint"],
            rule=Rule(row["constraint"], table.name, table.cell("constraint", record)),
            where="whole project" if whole else runs.strata[places[record]],
            strata=strata,
            counted=counted,
            area=typed.get("area"),
            share=typed.get("share"),
            amount=typed.get("amount"),
            product=typed.get("product", sheets.ALL_WOOD),
            unit=typed.get("unit", runs.volume_unit if typed.get("product") in sheets.PRODUCTS else "tCO2e"),
            first=first - origin if first >= FIRST_CALENDAR_YEAR else first,
            last=last - origin if last >= FIRST_CALENDAR_YEAR else last,
        )
        problems += _meaning_problems(runs, table, record, constraint, period_years)
        constraints.append(constraint)
    refuse(problems)
    return constraints


def _column_problems(table: Table, record: int, typed: dict[str, Any]) -> list[Problem]:
    def name(key: str) -> str:
        return table.sheet.column(key).name

    kind = typed["constraint"]
    needed, others = _COLUMNS[kind]
    read = {"constraint", "stratum", "reason", *others, *(key for group in needed for key in group)}
    problems = [
        table.problem(group[0], record, f"'{kind}' needs {' or '.join(map(name, group))}.", "Type it in this row.")
        for group in needed
        if not typed.keys() & set(group)
    ]
    problems += [
        table.problem(key, record, f"'{kind}' does not use {name(key)}.", "Clear it, or choose another constraint.")
        for key in typed
        if key not in read
    ]
    if not problems and "share" in typed and (both := typed.keys() & {"area", "amount"}):
        problems.append(table.problem("share", record, f"Share and {name(both.pop())} are both given.", "Clear one."))
    if kind in (sheets.NO_HARVEST, sheets.RESTRICTED) and "area" in typed and "stratum" not in typed:
        problems.append(table.problem("stratum", record, "An area set aside has no stratum.", "Say where it lies."))
    return problems


def _named(runs: Runs, among: Mask, table: Table, record: int, problems: list[Problem]) -> Mask:
    text, known = table.values("prescriptions")[record], set(runs.prescription_ids[among])
    names = [text] if identity(text) in known else re.split(";" if ";" in text else ",", text)
    names = [name.strip() for name in names if name.strip()]
    for name in (name for name in names if identity(name) not in known):
        cure = suggestion(name, dict.fromkeys(runs.prescription[among]))
        problems.append(table.problem("prescriptions", record, f"No run here has the prescription '{name}'.", cure))
    wanted = set(map(identity, names))
    return np.array([each in wanted for each in runs.prescription_ids])


def _meaning_problems(runs: Runs, table: Table, record: int, row: Constraint, period_years: int) -> list[Problem]:
    problems, area = [], runs.areas[row.strata].sum()
    periods, least = row.holds_in(np.arange(0, runs.horizon, period_years)).sum(), _LEAST_PERIODS.get(row.kind, 0)
    if not 0 <= row.first <= min(row.last, runs.horizon):
        found = f"From year to To year is not a span within the schedule's {runs.horizon} years."
        problems.append(table.problem("from_year", record, found, "Correct the years."))
    elif periods < least:
        found = f"'{row.kind}' needs {least} or more {period_years}-year planning periods to begin in these years."
        problems.append(table.problem("from_year", record, found, "Widen them, or change 'Planning period'."))
    if row.kind in (sheets.NO_HARVEST, sheets.RESTRICTED) and row.area_in(runs) > area * (1 + 1e-9):
        found = f"More is set aside than the stratum's {area:,.1f} {runs.area_unit}."
        problems.append(table.problem("area", record, found, "Leave Area blank for the whole stratum."))
    if row.kind in (sheets.MILL_CAPACITY, sheets.EVEN_FLOW):
        rows = row.counted[runs.run] & yields(runs, row.product)
        problems += measure_problems(runs, table, record, row.product, row.unit, rows)
    return problems
