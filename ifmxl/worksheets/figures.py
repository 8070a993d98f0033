"""The Figures sheet: each input as the calculation takes it, typed or derived.

Other worksheets read only this sheet, as `{set_<key>}` and `{<sheet>_<key>}` such as `{monitoring_live}`.
A grouped sheet has one table for each group, in the scope that `group_scope` gives.
"""

import numpy as np
import pandas as pd

from ifmxl.core.arrays import arrays
from ifmxl.engine.result import Result
from ifmxl.layout import styles
from ifmxl.layout.links import input_cell, input_setting
from ifmxl.layout.model import Layout
from ifmxl.layout.page import NO_FIGURE_TEXT, Column, Page
from ifmxl.project.figures import KEPT, NOWHERE, TYPED, figure_columns, groups, time_key
from ifmxl.project.schema import Field

MOST_GROUPS = 100  # beyond this, a block of formulas for each group would run to millions of cells


def group_scope(group: str) -> str:
    """The scope of a group's names; `group` is as figures.groups gives it."""
    return f"group {group}:" if group else ""


def figures_sheet(result: Result) -> Layout:
    subtitle = (
        "A typed figure wins. A blank is derived from the sheets behind it; a blank flow with nothing behind it is 0."
    )
    page = Page("Figures", "Figures used", subtitle, widths=(14, *[13] * 13))
    _settings(page, result)
    for name, frame in result.figures.frames.items():
        sheet = result.project[name].sheet
        series = groups(sheet, frame)
        if series.nunique() <= MOST_GROUPS:
            for group, rows in frame.groupby(series, sort=False):
                page.scope = group_scope(str(group))
                page.heading(f"{name}: {rows[sheet.group].iloc[0]}" if group else name)
                _series(page, result, name, rows)
    return page.layout


def _settings(page: Page, result: Result) -> None:
    project = result.project
    page.heading("Settings")
    for setting in project.methodology.settings:
        if (
            not result.uses(setting)
            or setting.kind == "text"
            or setting.key in ("methodology", "format_version", "units")
        ):
            continue
        unit = setting.quantity.usual(project.units) if setting.quantity else None
        formula = input_setting(project, setting.key, None if setting.default is not None else NO_FIGURE_TEXT, unit)
        label = f"{setting.name} ({unit or setting.unit})" if unit or setting.unit else setting.name
        page.pair(
            label, project.setting(setting.key, unit), _style(setting), f"={formula}", f"set_{setting.key}", (3, 2)
        )


def _style(field: Field) -> styles.Style:
    if field.unit == "tCO2e":
        return styles.TONNES
    return {"fraction": styles.PERCENT, "date": styles.DATE}.get(field.kind, styles.PLAIN)


def _series(page: Page, result: Result, name: str, frame: pd.DataFrame) -> None:
    table, records, rows = result.project[name], frame.index.tolist(), arrays(frame)
    origins = arrays(result.figures.origins[name].loc[frame.index])
    when, prefix = table.sheet.column(time_key(name)), name.lower()

    def time(place: int) -> str | None:
        record = records[place]
        if when.key == "date":
            return f"={input_cell(table, 'date', record)}" if len(table) else "={set_start_date}"
        if record >= len(table) or np.isnan(table.values("year")[record]):
            return None
        return f"={input_cell(table, 'year', record)}-{input_cell(table, 'year', records[0])}"

    def blank(column: Field, place: int) -> str:
        """What stands in while the input cell is empty."""
        origin = origins[column.key][place]
        if source := result.figures.sources.get(origin):
            at = source.offers[name].index.get_loc(records[place] if source.by_row else rows[when.key][place])
            return f"{{{origin}_{prefix}_{column.key}[{at}]}}"
        if column.blank == "last" and place:
            return f"{{{prefix}_{column.key}.prev}}"
        return "0" if column.blank in ("zero", "error") and not np.isnan(rows[column.key][place]) else NO_FIGURE_TEXT

    def figure(column: Field) -> Column:
        def formula(place: int) -> str:
            return f"={input_cell(table, column.key, records[place], blank(column, place))}"

        header = f"{column.name} ({column.unit})" if column.unit else column.name
        return Column(header, rows[column.key], _style(column), formula, f"{prefix}_{column.key}")

    columns = figure_columns(table.sheet)
    told = [_origins_in_words(columns, {key: origins[key][place] for key in origins}) for place in range(len(frame))]
    page.table(
        [
            Column(when.name, rows[when.key], _style(when), time, f"{prefix}_{when.key}"),
            *map(figure, columns),
            Column("From", told, styles.QUIET, span=max(13 - len(columns), 2)),
        ]
    )


def _origins_in_words(columns: list[Field], origins: dict[str, str]) -> str:
    found = [origin for origin in dict.fromkeys(origins.values()) if origin not in (NOWHERE, KEPT)]
    if len(found) == 1:
        return found[0]
    names = {
        origin: ", ".join(c.name for c in columns if origins[c.key] == origin) for origin in found if origin != TYPED
    }
    parts = [f"{origin}: {text}" for origin, text in names.items()]
    if TYPED in found:
        parts.append("the rest typed")
    return "; ".join(parts)
