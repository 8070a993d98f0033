"""A project's input sheets as layouts: for templates, imports and the submission workbook."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from ifmxl.engine.checklist import checklist
from ifmxl.layout import styles
from ifmxl.layout.model import Bulk, Cell, Layout
from ifmxl.layout.page import Page, plain
from ifmxl.project.model import Entry, Project, Table, identities, new_table
from ifmxl.project.schema import TEXT_KINDS, Field
from ifmxl.project.sheets import CHECKLIST, FORMAT_VERSION
from ifmxl.reports.input_fields import INPUT_TAB, input_style, prompt
from ifmxl.reports.settings_sheet import setting_rows, settings_sheet

LAST_ROW = 1_048_575
_PROSE = {"requirement", "evidence", "finding", "reason"}  # columns whose text must wrap
_MOST_WRAPPED_ROWS = 500


def as_written(project: Project, keep_empty: bool = False, parts: Collection[str] | None = None) -> Project:
    """The same inputs at the places where `input_sheets` puts them, for formulas to point at.

    Sheets and columns that the user left out stay out, unless `keep_empty`. A new project may be cut down to
    some `parts` of its methodology.
    """
    methodology, entries = project.methodology, {}
    parts = parts or methodology.parts
    for key, row in setting_rows(methodology, parts).items():
        entry = project.entries.get(key, Entry(None))
        entries[key] = Entry(FORMAT_VERSION if key == "format_version" else entry.value, row, unit=entry.unit)
    unwanted = {sheet.name for part in methodology.parts.values() for sheet in part.sheets}
    unwanted -= {sheet.name for part in parts for sheet in methodology.parts[part].sheets}
    tables = {}
    for name, table in project.with_table(_full_checklist(project)).tables.items():
        kept = [
            c.key
            for c in table.sheet.columns
            if (c.key in table.columns if len(table) else keep_empty and name not in unwanted)
        ]
        places = {key: place for place, key in enumerate(kept)}
        tables[name] = Table(table.sheet, table.frame, name, np.arange(1, len(table) + 1), places, table.units)
    return replace(project, entries=entries, tables=tables, settings_sheet="Project")


def _full_checklist(project: Project) -> Table:
    """Every question with its answer so far, then any rows of the user's own."""
    items, typed = checklist(project), project["Checklist"].frame
    items["requirement"] = items["requirement"] + " (Section " + items["section"] + ")"
    own = typed[~np.isin(identities(typed["item"]), identities(items["item"]))]
    return new_table(CHECKLIST, {key: [*items[key], *own[key]] for key in typed})


def input_sheets(project: Project) -> list[Layout]:
    """The sheets of a project that has been through `as_written`."""
    return [settings_sheet(project), *(_table(table) for table in project.tables.values() if table.columns)]


def _table(table: Table) -> Layout:
    fields = [table.sheet.column(key) for key in table.columns]
    looks = [input_style(field) for field in fields]
    page = Page(table.name, widths=[_width(table, field) for field in fields])
    layout = page.layout
    for place, field in enumerate(fields):
        # A unit that Units could change is spelt out once there are figures; a fixed one is only shown.
        header = f"{field.name} ({table.units[field.key]})" if field.quantity and len(table) else field.name
        shown = "%" if field.kind == "percent" else field.unit
        if field.quantity and not len(table):
            shown = f"{field.quantity.us} or {field.quantity.metric}"
        style = styles.HEADER if field.kind in TEXT_KINDS else styles.HEADER_RIGHT
        page.put(place, Cell(header, replace(style, number_format=f'@" ({shown})"') if shown else style))
        layout.column_styles[place] = replace(looks[place], wrap=field.key in _PROSE)
        layout.prompts += [prompt(field, 0, 0, place, choices=False), prompt(field, 1, LAST_ROW, place)]
    layout.heights[0] = max(layout.heights.get(0, 0), 29 if len(table) else 42)
    if _PROSE & table.columns.keys() and len(table) <= _MOST_WRAPPED_ROWS:
        for page.row, record in enumerate(zip(*(table.values(field.key) for field in fields), strict=True), 1):
            for place, (field, value) in enumerate(zip(fields, record, strict=True)):
                look = styles.TEXT if field.key in ("item", "requirement") else replace(looks[place], wrap=True)
                page.put(place, Cell(plain(value), look))
    else:
        layout.bulk.append(Bulk(1, 0, [table.values(field.key) for field in fields], looks))
    return replace(layout, frozen=(1, 0), tab_colour=INPUT_TAB)


def _width(table: Table, field: Field) -> float:
    longest = max(map(len, table.values(field.key)[:200]), default=0) if field.kind in TEXT_KINDS else 0
    least = 36 if field.key in _PROSE else 14
    return min(max(least, longest + 3, max(map(len, field.name.split())) + 3), 70)
