"""Any other model's table, by the columns that the user names."""

from collections.abc import Sequence

import pandas as pd

from ifmxl.baseline.sheets import CUT_TIMING, END_OF_STEP
from ifmxl.core.names import column_letters, squash, suggestion
from ifmxl.core.problems import Check, refusal, refuse, some_of
from ifmxl.core.units import PER_AREA, VOLUME, VOLUME_PER_AREA
from ifmxl.importers import plausibility
from ifmxl.importers.choices import ROLES, UNITS, CarbonUnit, Choices, carbon_unit, named_columns
from ifmxl.importers.model_runs import RUN, ModelOutput, in_shape, is_cut, run_names, steps_of
from ifmxl.importers.source_tables import SourceTable, label, number, whole
from ifmxl.importers.stock_rows import rows_with_stocks
from ifmxl.project.model import Project
from ifmxl.project.schema import Field

_STOCKS = ("live", "above", "below", "dead")
# Roles whose columns have other names in a ModelOutput.
_BEFORE_CUT = {
    "live-before-cut": "live_before",
    "above-before-cut": "above_before",
    "dead-before-cut": "standing_before",
}
_COLUMN_NAMES = {"dead": "standing", "slash-burned": "slash_burned", "board-feet": "board_feet", **_BEFORE_CUT}


def read(tables: Sequence[SourceTable], choices: Choices, project: Project) -> ModelOutput:
    named = {role: [part.strip() for part in typed.split("+")] for role, typed in named_columns(choices).items()}
    if not named:
        _refuse_input_sheets(tables, project)
    _check_roles(named, tables)
    unit = carbon_unit(choices.carbon_units, UNITS)
    headers = [header for parts in named.values() for header in parts]
    fitting = [table for table in tables if table.has(*headers)]
    if not fitting:
        nearest = max(tables, key=lambda table: sum(map(table.has, headers)))
        absent = next(header for header in headers if not nearest.has(header))
        raise refusal(f"{nearest.name} has no column '{absent}'.", suggestion(absent, nearest.headers))
    frames, notes = zip(*(_rows(table, named) for table in fitting), strict=True)
    rows = pd.concat(frames, ignore_index=True)
    if rows.duplicated([*RUN, "year"]).any():
        raise refusal("The same run is in more than one of these tables.", "Name each run once.")
    checks = [check for each in notes for check in each]
    if volumes := [key for key in ("sawlogs", "pulpwood", "board_feet") if key in rows]:
        checks.append(_to_metric(rows, volumes, unit, project))
    frame, notes_of_cuts = _with_unreported_cuts(in_shape(rows))
    checks += notes_of_cuts
    checks += plausibility.stock_checks(frame, unit, UNITS, co2_per_carbon=project.methodology.co2_per_carbon)
    cuts_end_steps = project.setting(CUT_TIMING.key) == END_OF_STEP
    if cuts_end_steps and set(named) & set(_BEFORE_CUT):
        found = f"Stocks before a cut are named, but the setting '{CUT_TIMING.name}' is '{END_OF_STEP}'."
        raise refusal(found, "Leave out those columns, or clear the setting.")
    if not project.typed(CUT_TIMING.key) and is_cut(frame).any():
        message = (
            "Each row's cut is taken to be made at the start of the next step, as FVS makes it. If a row holds the "
            f'cuts since the row before, add --set "{CUT_TIMING.name}={END_OF_STEP}".'
        )
        checks.append(Check("import-cut-timing", "warning", message))
    return ModelOutput(frame, unit, tuple(checks), dead_is_given=True, cuts_end_steps=cuts_end_steps)


def _refuse_input_sheets(tables: Sequence[SourceTable], project: Project) -> None:
    """Tables named like the project's own sheets were probably given to the wrong command."""
    sheets = {squash(name): sheet.name for sheet in project.methodology.sheets for name in (sheet.name, *sheet.aliases)}
    if own := [sheets[name] for table in tables if (name := squash(table.title or table.file.stem)) in sheets]:
        found = f"These tables are named like the project's own sheets ({some_of(own)}), which need no import."
        cure = (
            "Paste each into its sheet, headers and all, or keep it as a CSV file in a project folder. "
            "If it is a growth model's output, name its columns with --column."
        )
        raise refusal(found, cure)


def _check_roles(named: dict[str, list[str]], tables: Sequence[SourceTable]) -> None:
    if not named:
        found = "This is not a cruise, or FVS, FIA or CBM output, that ifmxl knows by its headers."
        cure = (
            "For a cruise, name its columns as in --column Plot=Point --column DBH=Size. "
            f"For a model, as in --column year=Year --column live=Carbon. "
            f"The roles are {', '.join(ROLES)}. "
            f"The headers of {tables[0].name} are {some_of(filter(None, tables[0].headers), 30)}."
        )
        raise refusal(found, cure)
    if len(named.get("year", ())) != 1:
        raise refusal("No one column is named as the year.", "Add --column year=HEADER.")
    if {"live", "above", "below"} & set(named) not in ({"live"}, {"live", "above"}, {"above", "below"}):
        cure = "Name 'live', which includes the roots, or else 'above' and 'below'."
        raise refusal("The columns named do not give live trees once.", cure)
    for role, needed in {"above-before-cut": "above", "dead-before-cut": "dead"}.items():
        if role in named and needed not in named:
            raise refusal(f"'{role}' is named, but '{needed}' is not.", "Name both, or neither.")
    if {"delivered", "delivered-to-date"} <= set(named):
        raise refusal("Both 'delivered' and 'delivered-to-date' are named.", "Keep one.")
    names_deliveries = bool({"delivered", "delivered-to-date"} & set(named))
    if {"harvested", "sawlogs", "pulpwood", "board-feet"} & set(named) and not names_deliveries:
        cure = "Add --column delivered=HEADER, or delivered-to-date if it is a running total."
        raise refusal("Harvests are named, but not the carbon that reaches mills, which wood products need.", cure)


def _columns(table: SourceTable, named: dict[str, list[str]]) -> dict[str, list[Field]]:
    """A header that serves two roles is read once."""
    by_place: dict[int | None, Field] = {table.place(*named["year"]): whole("Year", *named["year"], required=True)}
    for role, headers in sorted(named.items(), key=lambda item: item[0] in RUN):
        for header in headers:
            place = table.place(header)
            name = f"Column {column_letters(place or 0)}"
            by_place.setdefault(place, label(name, header, required=True) if role in RUN else number(name, header))
    return {role: [by_place[table.place(header)] for header in headers] for role, headers in named.items()}


def _rows(source: SourceTable, named: dict[str, list[str]]) -> tuple[pd.DataFrame, list[Check]]:
    columns = _columns(source, named)
    table = source.read(list({column: None for each in columns.values() for column in each}))
    run_name = source.title or source.file.stem
    rows = pd.DataFrame({"stand": "All stands", "prescription": run_name}, index=table.frame.index)
    for role, fields in columns.items():
        first, *others = (table.frame[field.key] for field in fields)
        if role in RUN:
            rows[role] = sum(("/" + other.astype(str) for other in others), first.astype(str))
        elif role in _BEFORE_CUT:  # a blank is no figure, where a blank flow is 0
            rows[role] = pd.concat([first, *others], axis=1).sum(axis=1, min_count=1)
        else:
            rows[role] = sum((other.fillna(0) for other in others), first.fillna(0))
    stocks = {field.key: table.frame[field.key] for role in _STOCKS for field in columns.get(role, ())}
    run = rows.groupby(RUN).ngroup()
    kept, checks = rows_with_stocks(table, run, rows["year"], needed=stocks, optional={})
    rows = rows[kept].sort_values("year", kind="stable")
    if "delivered-to-date" in rows:
        key = columns["delivered-to-date"][0].key
        total = rows["delivered-to-date"].mask(table.frame[key].isna()).groupby(run).ffill().fillna(0)
        rows["delivered"] = steps_of(total, [run])
        falls = (rows["delivered"] < 0).reindex(table.frame.index, fill_value=False).to_numpy()
        cure = "If each row holds that year's own harvest, name the column 'delivered'."
        refuse(table.problems(key, falls, "This running total falls.", cure))
    elif "delivered" in rows:
        checks += _looks_cumulative(rows["delivered"], run[rows.index])
    if "live" not in rows:
        rows["live"] = rows["above"] + rows["below"]
    if "delivered" in rows:
        rows["harvested"] = rows.reindex(columns=["harvested", "delivered"]).max(axis=1)
    return rows.rename(columns=_COLUMN_NAMES), checks


def _with_unreported_cuts(frame: pd.DataFrame) -> tuple[pd.DataFrame, list[Check]]:
    """A stand's runs share one inventory. A lower first row shows a cut that sent nothing to a mill."""
    first = frame[~frame.duplicated(RUN) & ~is_cut(frame)]
    lower = first[first["live"] < 0.999 * first.groupby(["stand", "year"])["live"].transform("max")]
    frame.loc[lower.index, "share_cut"] = 1.0
    message = (
        f"These runs begin with less live carbon than others of their stand, but with no harvest: {run_names(lower)}. "
        "That is taken to be a thinning to waste."
    )
    return frame, [Check("import-first-cut", "warning", message)] if len(lower) else []


def _looks_cumulative(delivered: pd.Series, run: pd.Series) -> list[Check]:
    change = delivered.groupby(run).diff()
    if (change < 0).any() or not ((change == 0) & (delivered > 0)).any():
        return []
    message = "The column named 'delivered' never falls. If it is a running total, name it 'delivered-to-date'."
    return [Check("import-delivered", "warning", message)]


def _to_metric(rows: pd.DataFrame, keys: list[str], unit: CarbonUnit, project: Project) -> Check:
    """Volumes are taken to go with the carbon: cubic feet with acres, cubic metres with hectares."""
    if unit.hectares is None:
        cubic = VOLUME.usual(project.units)
        cubic_factor, board_feet_factor = VOLUME.factor(cubic, "m3"), 1.0
    else:
        cubic, count = ("m3/ha", "per ha") if unit.hectares == 1 else ("ft3/acre", "per acre")
        cubic_factor, board_feet_factor = VOLUME_PER_AREA.factor(cubic, "m3/ha"), PER_AREA.factor(count, "per ha")
    for key in keys:
        rows[key] *= board_feet_factor if key == "board_feet" else cubic_factor
    return Check("import-volumes", "note", f"Cubic volumes are taken to be in {cubic}.")
