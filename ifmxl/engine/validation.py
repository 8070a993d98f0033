"""What a project needs before credits can be calculated, beyond each cell being readable."""

import numpy as np

from ifmxl.core.arrays import SeriesRows
from ifmxl.core.calendar import anniversary, as_days
from ifmxl.core.limits import FIRST_CALENDAR_YEAR
from ifmxl.core.problems import Problem
from ifmxl.engine.accounting import Accounting
from ifmxl.engine.filling import blank_stocks, typed_figures
from ifmxl.engine.sources import SOURCE_SHEETS
from ifmxl.project.figures import groups
from ifmxl.project.model import Project, Table


def credit_problems(project: Project, accounting: Accounting) -> list[Problem]:
    """Bears blanks where a cell was unreadable, so that the reader can report everything in one go."""
    methodology = project.methodology
    problems = project.missing("start_date")
    if not project.has("Baseline") and not project.has("Prescriptions"):
        cure = (
            "Type the baseline's stocks by year in a sheet named Baseline, or import model runs. "
            "From a cruise, press Model or run 'ifmxl model'."
        )
        problems.append(Problem("Baseline", "", "The sheet is missing or has no rows.", cure))
    for name, last_year in (("Baseline", methodology.baseline_years), ("Projection", methodology.projection_years)):
        if project.has(name) and not (methodology.baseline_may_be_means and len(project[name]) == 1):
            problems += _year_problems(project[name], last_year or 1)
    problems += _date_problems(project)
    if not any(map(project.has, SOURCE_SHEETS)):
        problems += blank_stocks(project, typed_figures(project))
    return problems + accounting.problems(project)


def buffer_problems(project: Project) -> list[Problem]:
    """A buffer rate is never assumed: an insured project types 0."""
    return [] if project["Monitoring"].frame["buffer"][:1].notna().any() else project.missing("buffer")


def _year_problems(table: Table, last_year: int) -> list[Problem]:
    years, runs = table.values("year"), SeriesRows(groups(table.sheet, table.frame))
    if np.isnan(years).any():
        return table.problems("year", np.isnan(years), "Year is blank.", "Type the year of this row.")
    earliest, latest = np.full(len(years), np.inf), np.zeros(len(years))
    np.minimum.at(earliest, runs.number, years)
    np.maximum.at(latest, runs.number, years)
    origin = np.where(earliest >= FIRST_CALENDAR_YEAR, earliest, 0)[runs.number]
    bad_start = runs.is_first & (years != 0) & (years < FIRST_CALENDAR_YEAR)
    backwards = years < years[runs.previous]
    short = runs.is_last & (latest[runs.number] - origin < last_year)
    mixed = (years >= FIRST_CALENDAR_YEAR) & (origin == 0)
    found_and_cure = (
        (
            bad_start,
            "The first year is not 0.",
            "Start with the stocks at the start date, as year 0 or its calendar year.",
        ),
        (backwards, "This year comes before the one above it.", "Sort the rows by year."),
        (mixed, "This is a calendar year, but others count from 0.", "Use one kind of year throughout."),
        (short, f"The last row is less than {last_year} years after the first.", f"Add rows up to year {last_year}."),
    )
    return [p for where, found, cure in found_and_cure for p in table.problems("year", where, found, cure)]


def _date_problems(project: Project) -> list[Problem]:
    table, start = project["Monitoring"], project.setting("start_date")
    dates, series = table.values("date"), groups(table.sheet, table.frame).to_numpy()
    backwards = dates < dates[SeriesRows(series).previous]
    problems = table.problems("date", backwards, "This date comes before the one above it.", "Sort the rows by date.")
    if start is None or not len(table):
        return problems
    if (series == "").all() and not np.isnat(dates[0]) and dates[0] != as_days(start):
        cure = "Begin with a row for the start date, or correct the setting 'Start date'."
        problems.append(table.problem("date", 0, f"The first row is not the start date, {start}.", cure))
    if crediting_years := project.methodology.crediting_years:
        term_years = project.methodology.term_years
        end = anniversary(start, term_years or crediting_years) - 1
        span = f"{term_years}-year term" if term_years else "crediting period"
        found = f"The period ends after the {span}, whose last day is {end}."
        problems += table.problems("date", dates > end, found, "End it on or before that day.")
    return problems
