"""Fills Baseline, Projection and Monitoring. A typed figure wins; a blank is derived from the sheets behind it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ifmxl.core.arrays import Columns, SeriesRows, arrays
from ifmxl.core.problems import InputError, Problem, refuse
from ifmxl.engine.accounting import Accounting
from ifmxl.engine.sources import INVENTORY, SourceKind, sources
from ifmxl.project.figures import KEPT, NOWHERE, SERIES, TYPED, Figures, Source, figure_columns, groups, time_key
from ifmxl.project.model import Project, Table, new_table
from ifmxl.project.schema import Field, Sheet


def derive_figures(project: Project, accounting: Accounting) -> Figures:
    """Every figure that the ledger needs. Raises InputError where one is blank with nothing behind it."""
    return _settle_blanks(project, _offered_figures(project, sources(accounting)))


def inventory_figures(project: Project) -> Figures:
    """The typed figures and what the inventory adds. Other blanks stay NaN."""
    return _offered_figures(project, [INVENTORY])


def _offered_figures(project: Project, kinds: Sequence[SourceKind]) -> Figures:
    figures = typed_figures(project)
    problems: list[Problem] = []
    for kind in kinds:
        if any(map(project.has, kind.sheets)):
            try:
                figures = _fill(project, figures, kind.name, kind.derive(project, figures))
            except InputError as error:
                problems += error.problems
    refuse(problems)
    return figures


def typed_figures(project: Project) -> Figures:
    """The three sheets before any source has filled a blank."""
    frames = {name: _typed(project, project[name]) for name in SERIES if name in project.tables}
    return Figures(frames, {name: _origins(project[name].sheet, frame) for name, frame in frames.items()})


def _typed(project: Project, table: Table) -> pd.DataFrame:
    if "year" in table.frame:
        years = table.values("year")
        return _with(table.frame, {"year": years - years[SeriesRows(groups(table.sheet, table.frame)).first]})
    if not len(table) and project.setting("start_date"):
        return new_table(table.sheet, {"date": [project.setting("start_date")]}).frame
    return table.frame


def _with(frame: pd.DataFrame, columns: Columns) -> pd.DataFrame:
    """Unlike arrays.extended, this leaves text columns as they are."""
    changed = frame.copy(deep=False)
    for key, values in columns.items():
        changed[key] = pd.Series(values, dtype=object, copy=False) if values.dtype == object else values
    return changed


def _origins(sheet: Sheet, frame: pd.DataFrame) -> pd.DataFrame:
    keys = [column.key for column in figure_columns(sheet)]
    is_typed = ~np.isnan(frame[keys].to_numpy(float))
    return pd.DataFrame(np.array([NOWHERE, TYPED], dtype=object)[is_typed.astype(int)], columns=keys, dtype=object)


def _fill(project: Project, figures: Figures, name: str, source: Source[object]) -> Figures:
    frames, origins = dict(figures.frames), dict(figures.origins)
    for sheet_name, offer in source.offers.items():
        if sheet_name not in frames:
            continue
        sheet, frame, origin = project[sheet_name].sheet, frames[sheet_name], origins[sheet_name]
        if frame.empty and source.adds_rows:
            frame = new_table(sheet, {"year": offer.index}).frame
            origin = _origins(sheet, frame)
        # Totals for the whole project say nothing of one group.
        whole = (groups(sheet, frame).to_numpy() == "") | source.by_row
        filled, credited = {}, {}
        for key, offered in arrays(
            offer.reindex(frame.index if source.by_row else frame[time_key(sheet_name)])
        ).items():
            if key in origin:
                given, offered = frame[key].to_numpy(), offered.astype(float)
                taken = whole & np.isnan(given) & ~np.isnan(offered)
                filled[key], credited[key] = (
                    np.where(taken, offered, given),
                    np.where(taken, name, origin[key].to_numpy()),
                )
        frames[sheet_name], origins[sheet_name] = _with(frame, filled), _with(origin, credited)
    return Figures(frames, origins, {**figures.sources, name: source})


def _settle_blanks(project: Project, figures: Figures) -> Figures:
    frames, origins = {}, {}
    for name, frame in figures.frames.items():
        sheet, origin, filled, kept = project[name].sheet, figures.origins[name], {}, {}
        runs = SeriesRows(groups(sheet, frame))
        for column in figure_columns(sheet):
            values = frame[column.key].to_numpy()
            blank = np.isnan(values)
            if not blank.any():
                continue
            if column.blank == "last" and not blank.all():
                filled[column.key] = runs.carried_down(values)
                kept[column.key] = np.where(blank & ~np.isnan(filled[column.key]), KEPT, origin[column.key].to_numpy())
            elif column.blank == "zero" or (column.blank == "error" and not _counted(project, figures, name, column)):
                filled[column.key] = np.where(blank, 0.0, values)
        frames[name], origins[name] = _with(frame, filled), _with(origin, kept)
    settled = replace(figures, frames=frames, origins=origins)
    problems = blank_stocks(project, settled)
    if settled.baseline.empty:
        problems.append(Problem("Baseline", "", "The schedule gave no baseline.", "Type one in this sheet."))
    refuse(problems)
    return settled


def _counted(project: Project, figures: Figures, sheet_name: str, pool: Field) -> bool:
    """Live trees always count. Another pool does not where its column is absent, or blank on every sheet."""
    if pool.key == "live" or figures.frames[sheet_name][pool.key].notna().any():
        return True
    elsewhere = any(pool.key in origin and (origin[pool.key] != NOWHERE).any() for origin in figures.origins.values())
    return elsewhere and pool.key in project[sheet_name].columns


def blank_stocks(project: Project, figures: Figures) -> list[Problem]:
    problems = []
    for name, frame in figures.frames.items():
        table = project[name]
        behind = "import model runs"
        if name == "Monitoring":
            behind = "add an inventory of that date in Plots and Trees"
            if project.has("Trees"):
                behind += ", or give Trees its DBH growth, as 'ifmxl grow' does"
        for column in table.sheet.columns:
            if column.blank != "error":
                continue
            blank = np.isnan(frame[column.key].to_numpy())
            if blank.any() and _counted(project, figures, name, column):
                if name == "Monitoring" and not project.methodology.needs_starting_stocks:
                    blank[:1] = False
                found = f"{column.name} is blank, and no other sheet gives it."
                problems += table.problems(column.key, blank, found, f"Type the stock in tCO2e, or {behind}.")
    return problems
