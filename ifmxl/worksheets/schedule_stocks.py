"""The stocks of the runs that a schedule uses, before each cut and times their areas."""

from functools import partial

import numpy as np
import pandas as pd

from ifmxl.baseline.before_cuts import NO_ROW
from ifmxl.baseline.row_types import Places
from ifmxl.baseline.runs import Runs, usual_unit
from ifmxl.baseline.schedule import Details
from ifmxl.baseline.sheets import BEFORE_CUT
from ifmxl.layout import styles
from ifmxl.layout.model import Layout
from ifmxl.layout.page import Column, Formula, Page
from ifmxl.project.model import Project
from ifmxl.worksheets.schedule_runs import SCOPE, TITLES, RowLinks, heading_of, run_columns, scope, usual_cell


def stocks_sheet(project: Project, details: Details) -> Layout:
    runs = details.plan.runs
    subtitle = "Each row of Prescriptions that is used, times its area and its factor. "
    subtitle += "Year 0 is before any cut." if runs.cuts_end_steps else "Stocks are those before the row's cut."
    page = Page("Stocks by run", "Stocks of each run", subtitle, widths=(20, 14, 7, 9, 16, *[13] * 6))
    used = np.unique(np.concatenate([found.steps.index for found in details.totals.values()]))
    cells = _StockCells(project, runs, estimated=used[runs.before.is_estimated[used]])
    for scenario in details.totals:
        page.scope = scope(scenario)
        page.heading(TITLES[scenario])
        _stocks(page, project, details, scenario, cells)
    if len(cells.estimated):
        page.scope = SCOPE
        page.heading(f"Estimates of the live stock before a cut ({usual_unit(project, runs.table, 'live')})")
        page.note(
            "What the row before left is grown at the rate of the step before (or, early in a run, of the step after). "
            "The estimate is never less than the stock after the cut plus the carbon cut."
        )
        _estimates(page, details, cells)
    return page.layout


class _StockCells:
    """Expressions for the stocks of a row of `runs`, by acre or hectare."""

    def __init__(self, project: Project, runs: Runs, estimated: Places) -> None:
        self.project, self.runs, self.estimated = project, runs, estimated

    def typed(self, key: str, row: int) -> str:
        return usual_cell(self.project, self.project["Prescriptions"], key, self.runs.record[row])

    def is_given(self, key: str, row: int) -> bool:
        column = self.runs.columns.get(BEFORE_CUT[key])
        return column is not None and not np.isnan(column[row]) and not self.runs.is_first[row]

    def carbon_cut(self, row: int) -> str:
        cells = [self.typed(key, row) for key in ("harvested", "delivered") if key in self.runs.columns]
        return f"MAX({','.join(cells)},0)" if cells else "0"

    def left(self, row: int) -> str:
        """The live stock after the row's cut."""
        live = self.typed("live", row)
        return f"MAX({live}-{self.carbon_cut(row)},0)" if self.runs.is_first[row] and self.runs.is_cut[row] else live

    def least_live(self, row: int) -> str:
        if self.runs.before.is_estimated[row]:
            return f"{self.typed('live', row)}+{self.carbon_cut(row)}"
        return self.before("live", row)

    def before(self, key: str, row: int) -> str:
        runs, twin = self.runs, self.runs.before.twin[row]
        if self.is_given(key, row):
            return self.typed(BEFORE_CUT[key], row)
        if twin != NO_ROW:
            return self.typed(key, twin)
        if runs.cuts_end_steps or runs.is_first[row] or not runs.is_entered[row] or key == "dead":
            return self.typed(key, row)
        if key == "live":
            return f"{{estimate[{np.searchsorted(self.estimated, row)}]}}"
        earlier_live = self.typed("live", row - 1)
        share = f"{self.typed(key, row - 1)}/{earlier_live}" if runs.before.live_left[row - 1] > 0 else "1"
        return f"({self.typed(key, row)}+({self.before('live', row)}-{self.typed('live', row)})*{share})"

    def source(self, row: int) -> str:
        runs = self.runs
        if self.is_given("live", row):
            return "Live before cut"
        if runs.before.is_estimated[row]:
            return "estimate"
        return "" if runs.before.twin[row] == NO_ROW else f"run {runs.prescription[runs.run[runs.before.twin[row]]]}"


def _stocks(page: Page, project: Project, details: Details, scenario: str, cells: _StockCells) -> None:
    plan, found = details.plan, details.totals[scenario]
    steps, links = found.steps, RowLinks(project, plan, scenario, found.steps)
    following = steps.groupby("run")[["year", *found.stocks]].shift(-1)
    is_last = following["year"].isna().to_numpy()
    next_year = following["year"].fillna(steps["year"]).astype(int)

    def stock(key: str, place: int) -> str:
        return f"={links.area(place)}*{cells.before(key, links.rows[place])}*{links.factor(key, place)}"

    def change(key: str) -> Column:
        formula = f"=({{step_{key}.next}}-{{step_{key}}})/({{step_to}}-{{step_year}})"
        return Column(
            f"{plan.runs.table.sheet.column(key).name}, change a year",
            ((following[key] - steps[key]) / (next_year - steps["year"])).fillna(0.0),
            formula=lambda place: None if is_last[place] else formula,
            key=f"change_{key}",
        )

    page.table(
        [
            *run_columns(plan, steps),
            Column("Year", steps["year"], styles.INTEGER, key="step_year"),
            Column("Step to year", next_year, styles.INTEGER, key="step_to"),
            Column("Before a cut, from", [cells.source(row) for row in links.rows], styles.QUIET),
            *(
                Column(heading_of(plan, key), steps[key], formula=partial(stock, key), key=f"step_{key}")
                for key in found.stocks
            ),
            *map(change, found.stocks),
        ]
    )


def _estimates(page: Page, details: Details, cells: _StockCells) -> None:
    runs, rows = cells.runs, cells.estimated
    before, ends = runs.before, runs.before.growth_row[rows]
    has_step = ends != NO_ROW

    def step_start(place: int) -> str | None:
        return f"={cells.left(ends[place] - 1)}" if has_step[place] else None

    def step_end(place: int) -> str | None:
        return f"={cells.least_live(ends[place])}" if has_step[place] else None

    def figures(header: str, values: np.ndarray, formula: Formula, key: str) -> Column:
        return Column(header, values, styles.HUNDREDTHS, formula=formula, key=key)

    years = runs.year[rows] - runs.year[rows - 1]
    step_years = np.where(has_step, runs.year[ends] - runs.year[ends - 1], years)
    estimate = "=MAX({left}+({growth_to}-{growth_from})/{growth_years}*{years_grown},{least})"
    page.table(
        [
            *run_columns(details.plan, pd.DataFrame({"run": runs.run[rows]})),
            Column("Year", runs.year[rows], styles.INTEGER),
            Column("Years grown", years, styles.INTEGER, key="years_grown"),
            figures(
                "Left by the row before", before.live_left[rows - 1], lambda n: f"={cells.left(rows[n] - 1)}", "left"
            ),
            figures(
                "Other step: its start", np.where(has_step, before.live_left[ends - 1], 0.0), step_start, "growth_from"
            ),
            figures("Its end", np.where(has_step, before.least_live[ends], 0.0), step_end, "growth_to"),
            Column("Its years", step_years, styles.INTEGER, key="growth_years"),
            figures(
                "After the cut + carbon cut",
                before.least_live[rows],
                lambda n: f"={cells.least_live(rows[n])}",
                "least",
            ),
            figures("Estimate", before.stocks["live"][rows], estimate, "estimate"),
        ]
    )
