"""The figures a ledger works from. A typed figure wins; a blank is derived from the sheets behind it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from importlib import import_module
from typing import Any

import numpy as np
import pandas as pd

from ifmxl import registry
from ifmxl.factors import Factor
from ifmxl.frames import Columns, Runs, arrays
from ifmxl.problems import Check, InputError, Problem, refuse
from ifmxl.project.model import Project, Table, identities, new_table
from ifmxl.project.schema import Field, Sheet

SERIES = ("Baseline", "Projection", "Monitoring")

# Where a figure came from, if not from a source: typed, kept from the row before, or nowhere.
TYPED, KEPT, NOWHERE = "typed", "kept", ""


@dataclass(frozen=True, eq=False, kw_only=True)
class Source:
    """What the inventory, the harvests or the schedule can put in the blanks.

    `offers[sheet]` is indexed by project year (Monitoring: by date) and has columns by key, NaN for no
    figure. The source's worksheets hold each such column as a line named `<source>_<sheet>_<key>`.
    """

    offers: Mapping[str, pd.DataFrame]
    adds_rows: bool = False  # an empty Baseline or Projection takes its years from the offer
    by_row: bool = False  # offers are indexed like the frame, row for row, and so reach grouped rows too
    details: Any = None  # the steps behind the offers, for the worksheets and the source's own command
    checks: tuple[Check, ...] = ()
    factors: tuple[Factor, ...] = ()


@dataclass(frozen=True, eq=False)
class Figures:
    """Baseline, Projection and Monitoring row for row as typed, with blanks filled and years from 0."""

    frames: Mapping[str, pd.DataFrame]
    origins: Mapping[str, pd.DataFrame]  # of each figure: TYPED, KEPT, NOWHERE or a source's name
    sources: Mapping[str, Source] = field(default_factory=dict)

    @property
    def baseline(self) -> pd.DataFrame:
        return self.frames["Baseline"]

    @property
    def projection(self) -> pd.DataFrame | None:
        frame = self.frames.get("Projection")
        return None if frame is None or frame.empty else frame

    @property
    def monitoring(self) -> pd.DataFrame:
        return self.frames["Monitoring"]


def derive_figures(project: Project) -> Figures:
    """Every figure that the ledger needs. Raises InputError where one is blank with nothing behind it."""
    return _settle_blanks(project, offered_figures(project))


def offered_figures(project: Project, until: str | None = None) -> Figures:
    """The typed figures and what the sources add, through source `until`. Other blanks stay NaN."""
    figures = typed_figures(project)
    problems: list[Problem] = []
    for name, (sheets, module) in registry.SOURCES.items():
        if any(project.has(sheet) for sheet in sheets):
            try:
                figures = _fill(project, figures, name, import_module(module).derive(project, figures))
            except InputError as error:
                problems += error.problems
        if name == until:
            break
    refuse(problems)
    return figures


def figure_columns(sheet: Sheet) -> list[Field]:
    """The columns that hold figures, as against those that say when and whose."""
    return [c for c in sheet.columns if c.kind in ("number", "fraction", "percent") and c.key != sheet.group]


def time_key(sheet_name: str) -> str:
    return "date" if sheet_name == "Monitoring" else "year"


def groups(sheet: Sheet, frame: pd.DataFrame) -> pd.Series:
    """Which series each row belongs to; all are in series '' unless the sheet is grouped."""
    if not sheet.group:
        return pd.Series("", index=frame.index, dtype=object)
    return pd.Series(identities(frame[sheet.group]), index=frame.index, dtype=object)


def typed_figures(project: Project) -> Figures:
    """The three sheets before any source has filled a blank."""
    frames = {name: _typed(project, project[name]) for name in SERIES if name in project.tables}
    return Figures(frames, {name: _origins(project[name].sheet, frame) for name, frame in frames.items()})


def _typed(project: Project, table: Table) -> pd.DataFrame:
    if "year" in table.frame:
        years = table.values("year")
        return _with(table.frame, {"year": years - years[Runs(groups(table.sheet, table.frame)).first]})
    if not len(table) and project.setting("start_date"):
        return new_table(table.sheet, {"date": [project.setting("start_date")]}).frame
    return table.frame


def _with(frame: pd.DataFrame, columns: Columns) -> pd.DataFrame:
    """Unlike frames.extended, this leaves text columns as they are."""
    changed = frame.copy(deep=False)
    for key, values in columns.items():
        changed[key] = pd.Series(values, dtype=object, copy=False) if values.dtype == object else values
    return changed


def _origins(sheet: Sheet, frame: pd.DataFrame) -> pd.DataFrame:
    keys = [column.key for column in figure_columns(sheet)]
    is_typed = ~np.isnan(frame[keys].to_numpy(float))
    return pd.DataFrame(np.array([NOWHERE, TYPED], dtype=object)[is_typed.astype(int)], columns=keys, dtype=object)


def _fill(project: Project, figures: Figures, name: str, source: Source) -> Figures:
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
        runs = Runs(groups(sheet, frame))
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
        behind = "add an inventory of that date in Plots and Trees" if name == "Monitoring" else "import model runs"
        for column in table.sheet.columns:
            if column.blank != "error":
                continue
            blank = np.isnan(frame[column.key].to_numpy())
            if blank.any() and _counted(project, figures, name, column):
                if name == "Monitoring" and project.methodology.bare_first_rows:
                    blank[:1] = False
                found = f"{column.name} is blank, and no other sheet gives it."
                problems += table.problems(column.key, blank, found, f"Type the stock in tCO2e, or {behind}.")
    return problems
