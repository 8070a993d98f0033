"""The Prescriptions sheet as arrays. A run is one prescription on one stratum."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ifmxl.baseline.before_cuts import BeforeCuts, RunRows, before_cuts
from ifmxl.baseline.row_types import Mask, Places
from ifmxl.baseline.sheets import (
    BEFORE_CUT,
    CARBON_FLOWS,
    CUT_TIMING,
    END_OF_STEP,
    HORIZON_YEARS,
    START_OF_STEP,
    STOCKS,
    VOLUMES,
)
from ifmxl.core.arrays import Floats
from ifmxl.core.limits import FIRST_CALENDAR_YEAR
from ifmxl.core.names import identity, suggestion
from ifmxl.core.problems import Problem, refuse
from ifmxl.core.units import AREA, VOLUME
from ifmxl.project.model import Project, Table, identities

SHARES = ("share_cut", "share_planted", "share_treated", "hardwood_share")
EVERY_STRATUM, UNKNOWN = -1, -2
_SLACK, _SLACK_TCO2E = 1e-3, 0.01  # between figures that should agree: a share, and rounding by acre or hectare
_MOST_NAMED = 3
_RUN_GAP = 10_000  # years: puts each run on its own stretch of one axis


@dataclass(frozen=True, eq=False)
class Runs:
    """Figures are by acre or hectare, as the project's `Units` say. Strata are in the order of their sheet."""

    table: Table
    area_unit: str
    volume_unit: str
    strata: NDArray[np.object_]
    areas: Floats
    cuts_end_steps: bool  # a row's cut was made in the step that ends there, and not in the one that begins there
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

    @cached_property
    def is_entered(self) -> Mask:
        """A thinning to waste removes nothing, yet is a cut."""
        return (
            self.is_cut | (self.amount("share_cut") > 0) | _exceeds(self.typed(BEFORE_CUT["live"]), self.typed("live"))
        )

    @cached_property
    def is_first(self) -> Mask:
        return np.diff(self.run, prepend=-1) > 0

    @cached_property
    def carbon_cut(self) -> Floats:
        return np.maximum(self.amount("harvested"), self.amount("delivered"))

    @cached_property
    def step_start(self) -> Places:
        """With `step_end`, the years over which each row's cut is spread, by the limits and by the ledger alike."""
        return np.where(self.is_first, 0, np.roll(self.year, 1)) if self.cuts_end_steps else self.year

    @cached_property
    def step_end(self) -> Places:
        following = np.roll(self.year, -1)
        following[self.last_row] = self.year[self.last_row] + 1  # past the horizon, so that such a cut counts nowhere
        return np.where(self.is_first, following, self.year) if self.cuts_end_steps else following

    @cached_property
    def before(self) -> BeforeCuts:
        """The stocks between which each step is interpolated."""
        is_entered = np.zeros_like(self.is_entered) if self.cuts_end_steps else self.is_entered
        stocks = {key: self.columns[key] for key in STOCKS if key in self.columns}
        given = {key: np.where(self.is_first, stocks[key], self.typed(BEFORE_CUT[key])) for key in stocks}
        # A run's first row is before its cut, so what that cut leaves is worked out.
        kept = 1 - np.divide(self.carbon_cut, stocks["live"], out=np.zeros(len(self.run)), where=stocks["live"] > 0)
        kept = np.where(self.is_first, np.maximum(kept, 0), 1.0)
        rows = RunRows(
            stratum=self.stratum[self.run],
            year=self.year,
            is_first=self.is_first,
            is_entered=is_entered,
            carbon_cut=self.carbon_cut,
            after={key: stock if key == "dead" else stock * kept for key, stock in stocks.items()},
            given=given,
            work=[self.columns[key] for key in (*CARBON_FLOWS, *VOLUMES, *SHARES) if key in self.columns],
        )
        return before_cuts(rows, above_ground="above_ground_live")

    def typed(self, key: str) -> Floats:
        return self.columns[key] if key in self.columns else np.full(len(self.run), np.nan)

    def amount(self, key: str) -> Floats:
        """A column with its blanks read as the sheet's help says."""
        typed = self.typed(key)
        return np.where(np.isnan(typed), self.is_cut if key == "share_cut" else 0.0, typed)

    def interpolated(self, stock: Floats, years: Places) -> Floats:
        """A stock that has a figure for each row, in these years: years down, runs across."""
        wanted = np.arange(len(self)) * _RUN_GAP + years[:, None]
        return np.interp(wanted.T, self.run * _RUN_GAP + self.year, stock).T

    def named(self, rows: Mask | Places) -> str:
        """Some rows for a message, each with its run and its cell."""
        chosen, years = np.arange(len(self.run))[rows], self.table.values("year")
        names = [
            f"{self.strata[self.stratum[self.run[row]]]} {self.prescription[self.run[row]]} in "
            f"{years[self.record[row]]:.0f} ({self.table.name}!{self.table.cell('year', self.record[row])})"
            for row in chosen[:_MOST_NAMED]
        ]
        rest = len(chosen) - len(names)
        return ", ".join(names) + (f" and {rest:,} more" if rest else "")

    def row_problems(self, key: str, rows: Mask | Places, found: str, cure: str) -> list[Problem]:
        marked = np.zeros(len(self.table), bool)
        marked[self.record[rows]] = True
        return self.table.problems(key, marked, found, cure)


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
    keys = (*STOCKS, *BEFORE_CUT.values(), *CARBON_FLOWS, *VOLUMES, *SHARES)
    figures = {key: usual_values(project, table, key)[record] for key in keys}
    runs = Runs(
        table=table,
        area_unit=AREA.usual(project.units),
        volume_unit=VOLUME.usual(project.units),
        strata=names,
        areas=areas,
        cuts_end_steps=project.setting(CUT_TIMING.key) == END_OF_STEP,
        stratum=stratum[record[first_row]],
        prescription=table.values("prescription")[record[first_row]],
        first_row=first_row,
        record=record,
        run=run,
        year=years[record] - years[record[first_row]][run],
        columns={key: values for key, values in figures.items() if not np.isnan(values).all()},
    )
    refuse(
        _year_problems(runs, project.methodology.baseline_years) + _figure_problems(runs) + _before_cut_problems(runs)
    )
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


def _exceeds(figure: Floats, other: Floats) -> Mask:
    return figure > other * (1 + _SLACK) + _SLACK_TCO2E


def _before_cut_problems(runs: Runs) -> list[Problem]:
    problems = []
    for key, before_key in BEFORE_CUT.items():
        before, after = runs.typed(before_key), runs.typed(key)
        name, before_name = (runs.table.sheet.column(each).name for each in (key, before_key))
        differs = _exceeds(before, after) | _exceeds(after, before)
        found = f"{before_name} is filled, but {name} is not."
        problems += runs.row_problems(before_key, ~np.isnan(before) & np.isnan(after), found, "Fill both, or neither.")
        found = f"A run's first row is before any cut, but {before_name} differs from {name} here."
        problems += runs.row_problems(
            before_key, differs & runs.is_first, found, f"Put the stock before the cut in {name}."
        )
        if runs.cuts_end_steps:
            found = f"{before_name} is for cuts at the {START_OF_STEP}, but '{CUT_TIMING.name}' is '{END_OF_STEP}'."
            problems += runs.row_problems(
                before_key, differs & ~runs.is_first, found, "Clear the column or the setting."
            )
        elif key != "dead":
            found, cure = f"{before_name} is less than {name}.", "A cut cannot add live trees: check both."
            problems += runs.row_problems(before_key, _exceeds(after, before) & ~runs.is_first, found, cure)
    return problems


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
    excess = _exceeds(runs.amount("delivered"), runs.typed("harvested"))
    cure = "Harvested includes what is delivered; check both, and that neither is cumulative."
    return problems + runs.row_problems("delivered", excess, "Delivered is more than Harvested.", cure)
