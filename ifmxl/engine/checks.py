"""Checks that every methodology gets, and ones that several call with their own section."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ifmxl.core import calendar
from ifmxl.core.limits import FIRST_CALENDAR_YEAR
from ifmxl.core.problems import Check, some_of
from ifmxl.core.rounding import rate, tonnes
from ifmxl.engine.accounting import Ledger
from ifmxl.engine.checklist import checklist_checks
from ifmxl.project.figures import KEPT, NOWHERE, TYPED, Figures, figure_columns, groups
from ifmxl.project.model import Project

YEAR_ZERO_TOLERANCE = 0.001


def common_checks(project: Project, figures: Figures, ledger: Ledger) -> list[Check]:
    return [
        *_year_zero(project, figures),
        *_calendar_years(project),
        *_same_pools(figures),
        *_flows_at_start(project, figures),
        *_baseline_slash(figures),
        *_origins(project, figures),
        *_settlement(ledger.periods),
        *_history(project, figures, ledger.periods),
        *_reconstructed(project),
        *checklist_checks(project),
    ]


def periods_named(numbers: pd.Index) -> str:
    """'period 2' or 'periods 2, 3'."""
    return f"period{'s' if len(numbers) > 1 else ''} {some_of(numbers, 8)}"


def missing_uncertainty(project: Project, figures: Figures, section: str) -> Iterator[Check]:
    """A counted pool with no uncertainty, typed or derived, blocks."""
    monitoring, table = figures.monitoring, project["Monitoring"]
    for pool in ("live", "dead"):
        counted = any((frame[pool] > 0).any() for frame in figures.frames.values())
        lacking = np.flatnonzero(monitoring[f"{pool}_uncertainty"].isna())
        if counted and len(lacking):
            cell = f"{table.name}!{table.cell(f'{pool}_uncertainty', lacking[0])}"
            message = (
                f"The {pool} pool is counted but has no uncertainty, so these credits take no deduction for it. "
                f"Type '{pool.title()} uncertainty' at {cell}, or add the inventory."
            )
            yield Check("missing-uncertainty", "block", message, section)


def landfill_on_one_side(figures: Figures, section: str) -> Iterator[Check]:
    """Landfills hold most of what is stored, so a baseline without them gains credits."""
    baseline = figures.origins["Baseline"]
    apart = [name for name, origins in figures.origins.items() if (origins["landfill"] == TYPED).any()]
    if apart and (baseline["landfill"] == NOWHERE).all() and (baseline["wood_products"] == TYPED).any():
        message = (
            f"Landfill is typed on {' and '.join(apart)}, but is blank on Baseline. "
            "Fill it there too, or type 0 if Wood products already holds it."
        )
        yield Check("baseline-landfill", "warning", message, section)


def verification_gaps(project: Project, figures: Figures, years: int, section: str) -> Iterator[Check]:
    """A full verification is due every `years`. Any period not marked 'desk' may have had one."""
    monitoring, start = figures.monitoring, project.setting("start_date")
    dates = calendar.as_days(monitoring["date"])
    full = dates[(monitoring["verification"] != "desk").to_numpy()]
    visits = np.unique(np.append(full, [calendar.as_days(start), dates.max()]))
    due = calendar.anniversary(visits[:-1], years)
    for since, by in zip(visits[:-1][visits[1:] > due], due[visits[1:] > due], strict=True):
        message = f"No period with a full verification ends between {since} and {by}; one is due every {years} years."
        yield Check("full-verification", "warning", message, section)


def _first_stocks(project: Project, figures: Figures, name: str) -> pd.Series:
    frame = figures.frames[name]
    series = groups(project[name].sheet, frame)
    first = ~series.duplicated()
    stocks = (frame["live"] + frame["dead"])[first].set_axis(series[first])
    return stocks if project["Monitoring"].sheet.group else pd.Series({"": stocks.sum(skipna=False)})


def _year_zero(project: Project, figures: Figures) -> Iterator[Check]:
    measured = _first_stocks(project, figures, "Monitoring")
    for name in ("Baseline", "Projection"):
        if len(figures.frames.get(name, ())) < 2:  # absent, or one row of means
            continue
        modelled = _first_stocks(project, figures, name).reindex(measured.index)
        off = tonnes((modelled - measured).abs() - YEAR_ZERO_TOLERANCE * measured) > 0
        if off.any():
            pairs = (
                f"{f'{group}: ' if group else ''}{modelled[group]:,.0f} against {measured[group]:,.0f} tCO2e"
                for group in measured.index[off]
            )
            message = (
                f"Year 0 of {name} differs from the first Monitoring stocks by more than 0.1% ({some_of(pairs, 3)}). "
                "Start the model from the inventory."
            )
            yield Check("year-zero", "block", message)


def _calendar_years(project: Project) -> Iterator[Check]:
    start = project.setting("start_date").year
    for name in ("Baseline", "Projection"):
        first = project[name].frame["year"].min() if project.has(name) else 0
        if first >= FIRST_CALENDAR_YEAR and first != start:
            message = f"{name} begins in {first:.0f} but the project in {start}. Its first row was taken as year 0."
            yield Check("first-calendar-year", "warning", message)


def _same_pools(figures: Figures) -> Iterator[Check]:
    frames = {name: frame for name, frame in figures.frames.items() if len(frame) > 1 or name == "Baseline"}
    has = [name for name, frame in frames.items() if (frame["dead"].to_numpy() > 0).any()]
    if has and (lacks := [name for name in frames if name not in has]):
        # Typed zeros may be true, so they only warn.
        left_out = any((figures.origins[name]["dead"] == NOWHERE).all() for name in lacks)
        found = f"There is dead wood in {' and '.join(has)} but none in {' or '.join(lacks)}."
        message = f"{found} A pool counts on both sides or on neither."
        yield Check("same-pools", "block" if left_out else "warning", message)


def _flows_at_start(project: Project, figures: Figures) -> Iterator[Check]:
    sheet, frame = project["Monitoring"].sheet, figures.monitoring
    first = frame[~groups(sheet, frame).duplicated()]
    if flows := [c.name for c in sheet.columns if c.blank == "zero" and (first[c.key] > 0).any()]:
        message = f"The start row of Monitoring has {some_of(flows)}, which was counted in period 1."
        yield Check("flow-at-start", "warning", message)


def _baseline_slash(figures: Figures) -> Iterator[Check]:
    """Its methane is credited to the project."""
    baseline = figures.baseline
    if "slash_burned" in baseline and "harvested" in baseline:
        burned, cut = baseline["slash_burned"].sum(), baseline["harvested"].sum()
        if 0 < cut < burned:
            message = (
                f"Baseline burns {burned:,.0f} tCO2e of slash, more than the {cut:,.0f} that it harvests. "
                "The project is credited with that methane, so check both columns."
            )
            yield Check("baseline-slash", "warning", message)


def _origins(project: Project, figures: Figures) -> Iterator[Check]:
    for name, origins in figures.origins.items():
        for source in figures.sources:
            columns = [c.name for c in figure_columns(project[name].sheet) if (origins[c.key] == source).any()]
            if columns:
                yield Check("derived", "note", f"{name}: blanks in {some_of(columns, 9)} come from the {source}.")
    if all(origins["dead"].isin((NOWHERE, KEPT)).all() for origins in figures.origins.values()):
        yield Check("no-dead-wood", "note", "Dead is blank on every sheet, so dead wood is not counted.")


def _settlement(periods: pd.DataFrame) -> Iterator[Check]:
    for number, reversal in periods["reversal"][tonnes(periods["reversal"]) > 0].items():
        message = (
            f"Period {number} is a reversal of {reversal:,.0f} tCO2e. Report it to the registry and compensate it."
        )
        yield Check("reversal", "warning", message)
    if len(owing := periods.index[tonnes(periods["carried"]) < 0]):
        message = f"A negative balance is carried out of {periods_named(owing)}; later gains repay it first."
        yield Check("negative-balance", "warning" if owing[-1] == len(periods) else "note", message)


def _history(project: Project, figures: Figures, periods: pd.DataFrame) -> Iterator[Check]:
    typed = figures.monitoring[figures.origins["Monitoring"]["issued"] == TYPED]
    issued = typed.groupby("date")["issued"].sum().reindex(periods["end"]).to_numpy(float)
    # Each vintage is rounded down, so a period can lose up to one credit a vintage.
    rounding = calendar.calendar_year(periods["end"]) - calendar.calendar_year(periods["start"]) + 1
    for place in np.flatnonzero(rate(np.abs(issued - periods["total"].to_numpy()) / rounding) > 1):
        message = (
            f"Period {place + 1} was issued {issued[place]:,.0f} {project.methodology.credit}s but now comes to "
            f"{periods['total'].iloc[place]:,.0f}. An earlier figure has changed: find it, or tell the registry."
        )
        yield Check("history-moved", "warning", message)


def _reconstructed(project: Project) -> Iterator[Check]:
    if equations := project.methodology.reconstructed:
        message = f"Reconstructed, to be confirmed against the registry's text: {'; '.join(equations)}."
        yield Check("reconstructed", "note", message)
