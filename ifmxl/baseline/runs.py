"""The Prescriptions sheet as arrays. A run is one prescription on one stratum."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ifmxl.baseline.sheets import CARBON_FLOWS, HORIZON_YEARS, STOCKS, VOLUMES
from ifmxl.core.arrays import Floats
from ifmxl.core.limits import FIRST_CALENDAR_YEAR
from ifmxl.core.names import identity, suggestion
from ifmxl.core.problems import Problem, refuse
from ifmxl.core.units import AREA, VOLUME
from ifmxl.project.model import Project, Table, identities

Places = NDArray[np.intp]
Mask = NDArray[np.bool_]

SHARES = ("share_cut", "share_planted", "share_treated", "hardwood_share")
EVERY_STRATUM, UNKNOWN = -1, -2
_SLACK, _SLACK_TCO2E = 1e-3, 0.01  # between figures that should agree: a share, and rounding by acre or hectare
_RUN_GAP = 10_000  # years: puts each run on its own stretch of one axis


@dataclass(frozen=True, eq=False)
class Runs:
    """Figures are by acre or hectare, as the project's `Units` say. Strata are in the order of their sheet."""

    table: Table
    area_unit: str
    volume_unit: str
    strata: NDArray[np.object_]
    areas: Floats
    # One for each run.
    stratum: Places
    prescription: NDArray[np.object_]
    first_row: Places
    # One for each row, sorted by run and year.
    record: Places
    run: Places
    year: Places
    columns: Mapping[str, Floats]  # those that hold any figure; NaN for a blank

    def __len__(self) -> int:
        return len(self.stratum)

    @cached_property
    def last_row(self) -> Places:
        return np.append(self.first_row[1:], len(self.run)) - 1

    @cached_property
    def leading_run(self) -> Places:
        """Each stratum's first run, which stands for it in year 0."""
        return np.searchsorted(self.stratum, np.arange(len(self.strata)))

    @cached_property
    def horizon(self) -> int:
        """The year that every run reaches, or 100."""
        return int(min(self.year[self.last_row].min(), HORIZON_YEARS))

    @cached_property
    def years(self) -> Places:
        """Every year in which some run has a row, to the horizon."""
        return np.unique(np.minimum(self.year, self.horizon))

    @cached_property
    def prescription_ids(self) -> NDArray[np.object_]:
        return identities(self.prescription)

    @cached_property
    def is_cut(self) -> Mask:
        return np.any([self.amount(key) > 0 for key in ("harvested", "delivered", *VOLUMES)], axis=0)

    def typed(self, key: str) -> Floats:
        return self.columns[key] if key in self.columns else np.full(len(self.run), np.nan)

    def amount(self, key: str) -> Floats:
        """A column with its blanks read as the sheet's help says."""
        typed = self.typed(key)
        return np.where(np.isnan(typed), self.is_cut if key == "share_cut" else 0.0, typed)

    def stocks_at(self, key: str, years: Places) -> Floats:
        """A stock of each run, interpolated: years down, runs across."""
        wanted = np.arange(len(self)) * _RUN_GAP + years[:, None]
        return np.interp(wanted.T, self.run * _RUN_GAP + self.year, self.amount(key)).T

    def row_problems(self, key: str, rows: Mask | Places, found: str, cure: str) -> list[Problem]:
        marked = np.zeros(len(self.table), bool)
        marked[self.record[rows]] = True
        return self.table.problems(key, marked, found, cure, most=10)


def usual_unit(project: Project, table: Table, key: str) -> str | None:
    quantity = table.sheet.column(key).quantity
    return quantity.usual(project.units) if quantity else None


def usual_values(project: Project, table: Table, key: str) -> Floats:
    """A column in the unit that `Units` implies, whatever its header says."""
    return table.values(key, usual_unit(project, table, key))


def stratum_places(table: Table, strata: NDArray[np.object_], problems: list[Problem]) -> Places:
    """The place in `strata` of each row's stratum: EVERY_STRATUM for a blank, UNKNOWN (with a problem) for none."""
    codes, names = pd.factorize(table.values("stratum"))
    known = {"": EVERY_STRATUM} | {identity(name): place for place, name in enumerate(strata)}
    places = np.array([known.get(identity(name), UNKNOWN) for name in names], dtype=np.intp)
    for code in np.flatnonzero(places == UNKNOWN)[:20]:
        found = f"The stratum '{names[code]}' is not on the Strata sheet."
        problems.append(table.problem("stratum", int(np.argmax(codes == code)), found, suggestion(names[code], strata)))
    return places[codes]


def read_runs(project: Project) -> Runs:
    table, strata = project["Prescriptions"], project["Strata"]
    needed = ((table, "Import growth-model runs into it."), (strata, "List each stratum with its area."))
    refuse([Problem(t.name, "", "The sheet is missing or has no rows.", cure) for t, cure in needed if not len(t)])
    names, areas = strata.values("stratum"), usual_values(project, strata, "area")
    problems = strata.problems("area", ~(areas > 0), "The stratum has no area.", "Type its area.")
    stratum = stratum_places(table, names, problems)
    unmodelled = ~np.isin(np.arange(len(strata)), stratum)
    cure = "Add a run for it, if only one with no harvest."
    problems += strata.problems("stratum", unmodelled, "This stratum has no rows in Prescriptions.", cure)
    refuse(problems)

    prescription, labels = pd.factorize(identities(table.values("prescription")))
    years = table.values("year").astype(np.intp)
    record = np.lexsort((years, prescription, stratum))
    _, first_row, run = np.unique(
        (stratum * len(labels) + prescription)[record], return_index=True, return_inverse=True
    )
    figures = {key: usual_values(project, table, key)[record] for key in (*STOCKS, *CARBON_FLOWS, *VOLUMES, *SHARES)}
    runs = Runs(
        table=table,
        area_unit=AREA.usual(project.units),
        volume_unit=VOLUME.usual(project.units),
        strata=names,
        areas=areas,
        stratum=stratum[record[first_row]],
        prescription=table.values("prescription")[record[first_row]],
        first_row=first_row,
        record=record,
        run=run,
        year=years[record] - years[record[first_row]][run],
        columns={key: values for key, values in figures.items() if not np.isnan(values).all()},
    )
    refuse(_year_problems(runs, project.methodology.baseline_years) + _figure_problems(runs))
    return runs


def first_year(runs: Runs) -> int:
    """0, or the calendar year in which the runs begin."""
    return int(runs.table.values("year")[runs.record[0]])


def _year_problems(runs: Runs, last_year: int) -> list[Problem]:
    starts = runs.table.values("year")[runs.record[runs.first_row]]
    usual = int(pd.Series(starts).mode()[0])
    usual = usual if usual >= FIRST_CALENDAR_YEAR else 0
    repeated = (np.diff(runs.year, prepend=-1) == 0) & (np.diff(runs.run, prepend=-1) == 0)
    mixed = (runs.year + usual >= FIRST_CALENDAR_YEAR) & (usual == 0)
    found_and_cure = (
        (
            runs.first_row[starts != usual],
            f"This run does not begin in year {usual}.",
            "Begin every run with the stocks at the start date.",
        ),
        (repeated, "The run has two rows for this year.", "Keep one: stocks after the cut, with the cut beside them."),
        (mixed, "This is a calendar year, but the run counts from 0.", "Use one kind of year throughout."),
        (
            runs.last_row[runs.year[runs.last_row] < last_year],
            f"This run ends less than {last_year} years after it begins.",
            f"Run the model for {HORIZON_YEARS} years.",
        ),
    )
    return [problem for rows, found, cure in found_and_cure for problem in runs.row_problems("year", rows, found, cure)]


def _figure_problems(runs: Runs) -> list[Problem]:
    problems = []
    leading_run = runs.leading_run[runs.stratum]
    for key in (key for key in STOCKS if key in runs.columns):
        name, stock = runs.table.sheet.column(key).name, runs.columns[key]
        cure = "Fill the column on every row, or on none."
        problems += runs.row_problems(key, np.isnan(stock), f"{name} is blank here but not elsewhere.", cure)
        start = stock[runs.first_row]
        unlike = ~np.isclose(start, start[leading_run], _SLACK, _SLACK_TCO2E) & ~np.isnan(start + start[leading_run])
        found = f"{name} begins at another figure than in this stratum's first prescription."
        cure = "Give every run's first row the stock before any cut."
        problems += runs.row_problems(key, runs.first_row[unlike], found, cure)
    cures = {"delivered": "Type the carbon that reaches a mill, or 0: the wood products come from it."}
    if "harvested" in runs.columns:
        cures["harvested"] = "Give it for every cut, or for none."
    for key, cure in cures.items():
        found = f"Trees are cut, but {key.title()} is blank."
        problems += runs.row_problems(key, runs.is_cut & np.isnan(runs.typed(key)), found, cure)
    excess = runs.amount("delivered") > runs.typed("harvested") * (1 + _SLACK) + _SLACK_TCO2E
    cure = "Harvested includes what is delivered; check both, and that neither is cumulative."
    return problems + runs.row_problems("delivered", excess, "Delivered is more than Harvested.", cure)
