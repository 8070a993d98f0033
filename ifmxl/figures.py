"""The figures a ledger works from. A typed figure wins; a blank is derived from the sheets behind it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from importlib import import_module
from typing import Any

import numpy as np
import pandas as pd

from ifmxl import registry
from ifmxl.factors import Factor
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


def _typed(project: Project, table: Table) -> pd.DataFrame:
    frame = table.frame.copy()
    if "year" in frame:
        frame["year"] -= frame["year"].groupby(groups(table.sheet, frame)).transform("first")
    elif frame.empty and project.setting("start_date"):
        frame = new_table(table.sheet, {"date": [project.setting("start_date")]}).frame
    return frame


def _origins(sheet: Sheet, frame: pd.DataFrame) -> pd.DataFrame:
    origins = {c.key: np.where(np.isnan(frame[c.key].to_numpy()), NOWHERE, TYPED) for c in figure_columns(sheet)}
    return pd.DataFrame(origins, index=frame.index, dtype=object)


def _fill(project: Project, figures: Figures, name: str, source: Source) -> Figures:
    frames, origins = dict(figures.frames), dict(figures.origins)
    for sheet_name, offer in source.offers.items():
        if sheet_name not in frames:
            continue
        sheet, frame, origin = (project[sheet_name].sheet, frames[sheet_name].copy(), origins[sheet_name].copy())
        if frame.empty and source.adds_rows:
            frame = new_table(sheet, {"year": offer.index}).frame
            origin = _origins(sheet, frame)
        # Totals for the whole project say nothing of one group.
        whole = (groups(sheet, frame) == "").to_numpy() | source.by_row
        labels = frame.index if source.by_row else frame[time_key(sheet_name)]
        for key in offer.columns.intersection(origin.columns):
            offered = offer[key].reindex(labels).to_numpy(float)
            taken = whole & frame[key].isna().to_numpy() & ~np.isnan(offered)
            frame[key] = np.where(taken, offered, frame[key])
            origin.loc[taken, key] = name
        frames[sheet_name], origins[sheet_name] = frame, origin
    return Figures(frames, origins, {**figures.sources, name: source})


def _settle_blanks(project: Project, figures: Figures) -> Figures:
    frames, origins = {}, {}
    for name, offered in figures.frames.items():
        table, frame, origin = project[name], offered.copy(), figures.origins[name].copy()
        for column in figure_columns(table.sheet):
            if column.blank == "last" and frame[column.key].notna().any():
                kept = frame[column.key].groupby(groups(table.sheet, frame)).ffill()
                origin.loc[frame[column.key].isna() & kept.notna(), column.key] = KEPT
                frame[column.key] = kept
            elif column.blank == "zero" or (column.blank == "error" and not _counted(project, figures, name, column)):
                frame[column.key] = frame[column.key].fillna(0.0)
        frames[name], origins[name] = frame, origin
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
            if column.blank == "error" and _counted(project, figures, name, column):
                blank = frame[column.key].isna().to_numpy(copy=True)
                if name == "Monitoring" and project.methodology.bare_first_rows:
                    blank[:1] = False
                found = f"{column.name} is blank, and no other sheet gives it."
                problems += table.problems(column.key, blank, found, f"Type the stock in tCO2e, or {behind}.")
    return problems


def typed_figures(project: Project) -> Figures:
    """The three sheets before any source has filled a blank."""
    frames = {name: _typed(project, project[name]) for name in SERIES if name in project.tables}
    return Figures(frames, {name: _origins(project[name].sheet, frame) for name, frame in frames.items()})
