"""Each live tree's yearly growth and survival, from one cycle of FVS on its plot."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from ifmxl.core.arrays import Ints
from ifmxl.core.problems import Check, refusal, some_of
from ifmxl.core.units import DIAMETER_GROWTH, HEIGHT_GROWTH
from ifmxl.engine.harvested import project_harvests
from ifmxl.growth import record, species
from ifmxl.growth.engines import find_engine
from ifmxl.growth.keywords import Run, own_cycle_years
from ifmxl.growth.outputs import NEW_TREE, Output
from ifmxl.growth.running import Options, run_fvs
from ifmxl.growth.stands import cruised_trees, field_tally, project_variant, stands_of
from ifmxl.importers.tables import Imported
from ifmxl.inventory.dated.stocks import blank_days, on_every_date
from ifmxl.inventory.dated.timeline import latest_cruise
from ifmxl.inventory.design import Visits, day_of
from ifmxl.inventory.survey import survey
from ifmxl.project.model import Project, Table

COLUMNS = ("dbh_growth", "height_growth", "survival")
_LEAST_SHARE_LEFT = 0.001  # of a tree that FVS kills outright: a survival of 0 could not be de-grown
_ANY_YEAR = 2000  # for plots with no date; growth does not depend on it


def grow(project: Project, options: Options | None = None, *, replace_typed: bool = False) -> record.Filled:
    """Fills the blanks of COLUMNS in Trees. Figures that are there stay, so that no earlier period moves."""
    options, variant = options or Options(), project_variant(project)
    table, tally = project["Trees"], field_tally(project)
    live = ~tally.dead & (table.values("status") != "gone")
    stocks = _derived_stocks(project)
    has_blanks = table.frame[list(COLUMNS)].isna().any(axis=1).to_numpy()
    wanted = live & (replace_typed | (has_blanks & np.isin(tally.visit, _plots_to_grow(project, stocks))))
    if not wanted.any():
        found = "Every live tree that needs them already has its growth and survival."
        raise refusal(found, "To run FVS again, clear those figures, or add --replace to the command.")
    plots = np.unique(tally.visit[wanted])
    stands = stands_of(project, cruised_trees(project, tally, plots), plots)
    engine = find_engine(variant, options.fvs_folder)

    years, days = own_cycle_years(variant), Visits(project).day
    first_years = [day.year if (day := day_of(ordinal)) else _ANY_YEAR for ordinal in days[plots].tolist()]
    runs = [
        Run(plot=int(plot), management="GROW", years=(first, first + years), lines=stands.calibration)
        for plot, first in zip(plots, first_years, strict=True)
    ]
    finished = run_fvs(project, engine, stands, runs, digest=_yearly, names={}, options=options)
    yearly = pd.concat(finished.results).sort_index()
    stand_ins = species.stand_ins(project, tally.species, stands.trees, yearly.reset_index())

    filled = _with_increments(table, yearly, replace_typed)
    grown = project.with_table(filled)
    message = (
        f"Growth is the mean of one {years}-year cycle, with no cut, no tripling and no random error. Over "
        f"{len(yearly):,} live trees on {len(plots):,} plots, it averages {_mean_growth(filled, yearly)}, "
        f"and {np.average(yearly['survival'], weights=yearly['per_acre']):.2%} of the trees survive each year."
    )
    checks = [Check("fvs-growth", "note", message), *species.stand_in_checks(stand_ins)]
    checks += [*record.site_checks(stands, finished), *_moved(stocks, _derived_stocks(grown))]
    if kept := (live & table.frame[list(COLUMNS)].notna().any(axis=1).to_numpy()).sum() * (not replace_typed):
        checks.append(Check("fvs-kept", "note", f"The figures that {kept:,} trees already had were kept."))
    source = record.provenance(engine, finished)
    imported = Imported(grown, ("Trees",), tuple(checks)).with_notes(source)
    return record.Filled(imported, record.archive(project, stands, finished, source, {}))


def _derived_stocks(project: Project) -> dict[date, float]:
    """The live tCO2e that the inventory gives for the dates whose Live is blank."""
    found = on_every_date(project, survey(project), project_harvests)
    stocks = {each.monitoring_date: each.total("live") for each in found.by_date}
    return {day: stocks[day] for day in map(date.fromordinal, blank_days(project).tolist()) if day in stocks}


def _plots_to_grow(project: Project, stocks: dict[date, float]) -> Ints:
    """The latest cruise's; and an earlier one's only if some date of its own has no stock, so that none moves."""
    cruises = [each.cruise for each in survey(project).inventories]
    lacking = [day for day in blank_days(project).tolist() if date.fromordinal(day) not in stocks]
    return np.concatenate([cruises[-1].in_force, *(latest_cruise(cruises, day).in_force for day in lacking)])


def _moved(before: dict[date, float], after: dict[date, float]) -> Iterator[Check]:
    changes = {day: after[day] - stock for day, stock in before.items() if day in after}
    if moved := [f"{day} by {change:+,.0f}" for day, change in changes.items() if abs(change) >= 1]:
        message = (
            f"The new growth moves live stocks that could already be worked out, in tCO2e: {some_of(moved)}. "
            "If credits were issued on them, type the earlier figures on Monitoring."
        )
        yield Check("fvs-stocks-moved", "warning", message)


def _yearly(output: Output) -> pd.DataFrame:
    """By record of Trees, in inches and feet. FVS's own DG is inside bark, so this takes the change in DBH."""
    trees = output.trees[output.trees["record"] != NEW_TREE].set_index("record")
    first_year, last_year = np.array([run.years for run in output.runs]).T
    start = trees[trees["year"] == first_year[trees["run"]]]
    end = trees[trees["year"] == last_year[trees["run"]]].reindex(start.index)
    years = (last_year - first_year)[start["run"]]
    share_left = (end["per_acre"] / start["per_acre"]).fillna(0).clip(_LEAST_SHARE_LEFT, 1)
    return start[["fvs_code", "fia_code", "per_acre"]].assign(
        dbh_growth=(end["dbh_in"] - start["dbh_in"]).fillna(0).clip(lower=0) / years,
        height_growth=(end["height_ft"] - start["height_ft"]).fillna(0).clip(lower=0) / years,
        survival=share_left ** (1 / years),
    )


def _with_increments(table: Table, yearly: pd.DataFrame, replace_typed: bool) -> Table:
    frame, columns = table.frame.copy(), dict(table.columns)
    factors = {
        "dbh_growth": DIAMETER_GROWTH.factor("in", table.units["dbh_growth"]),
        "height_growth": HEIGHT_GROWTH.factor("ft", table.units["height_growth"]),
        "survival": 1.0,
    }
    for key, factor in factors.items():
        modelled = (yearly[key] * factor).round(6).reindex(frame.index)
        frame[key] = modelled.fillna(frame[key]) if replace_typed else frame[key].fillna(modelled)
        columns.setdefault(key, max(columns.values()) + 1)
    return replace(table, frame=frame, columns=columns)


def _mean_growth(table: Table, yearly: pd.DataFrame) -> str:
    dbh_unit, height_unit = table.units["dbh_growth"], table.units["height_growth"]
    dbh = yearly["dbh_growth"].mean() * DIAMETER_GROWTH.factor("in", dbh_unit)
    height = yearly["height_growth"].mean() * HEIGHT_GROWTH.factor("ft", height_unit)
    return f"{dbh:.3f} {dbh_unit} of DBH and {height:.2f} {height_unit} of height"
