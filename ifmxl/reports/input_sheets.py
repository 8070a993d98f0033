"""A project's input sheets as layouts: for templates, imports and the submission workbook."""

from dataclasses import replace

import numpy as np

from ifmxl.core.units import CO2E_PER_AREA, PER_AREA, VOLUME_PER_AREA
from ifmxl.engine.checklist import checklist
from ifmxl.layout import styles
from ifmxl.layout.model import Bulk, Cell, Layout, Prompt
from ifmxl.layout.page import Page, plain
from ifmxl.project.model import Entry, Project, Table, identities, new_table
from ifmxl.project.schema import TEXT_KINDS, Field
from ifmxl.project.sheets import CHECKLIST, FORMAT_VERSION

LAST_ROW = 1_048_575
_PROSE = {"requirement", "evidence", "finding", "reason"}  # columns whose text must wrap
_MOST_WRAPPED_ROWS = 500
INPUT_TAB = "#E0B84C"


def as_written(project: Project, keep_empty: bool = False) -> Project:
    """The same inputs at the places where `input_sheets` puts them, for formulas to point at.

    Sheets and columns that the user left out stay out, unless `keep_empty`.
    """
    entries = {}
    for row, setting in enumerate(project.methodology.settings, 1):
        entry = project.entries.get(setting.key, Entry(None))
        entries[setting.key] = Entry(
            FORMAT_VERSION if setting.key == "format_version" else entry.value, row, unit=entry.unit
        )
    tables = {}
    for name, table in project.with_table(_full_checklist(project)).tables.items():
        kept = [c.key for c in table.sheet.columns if (c.key in table.columns if len(table) else keep_empty)]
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
    return [_settings(project), *(_table(table) for table in project.tables.values() if table.columns)]


def unit_in_words(field: Field) -> str:
    if field.quantity:
        return f"{field.quantity.us} or {field.quantity.metric}, by Units"
    return {"fraction": "fraction or %", "percent": "%", "date": "date"}.get(field.kind, field.unit)


def _input_style(field: Field) -> styles.Style:
    if field.kind in TEXT_KINDS:  # the text format keeps plot 0057 as it is typed
        return styles.typed_in(replace(styles.TEXT, number_format="@", wrap=False))
    if field.quantity in (CO2E_PER_AREA, VOLUME_PER_AREA, PER_AREA):  # imported with every digit
        return styles.typed_in(styles.HUNDREDTHS)
    formats = {"date": styles.DATE, "fraction": styles.PERCENT}
    return styles.typed_in(styles.TENTHS if field.unit == "tCO2e" else formats.get(field.kind, styles.PLAIN))


def _prompt(field: Field, first_row: int, last_row: int, column: int, choices: bool = True) -> Prompt:
    unit = unit_in_words(field)
    return Prompt(
        first_row,
        last_row,
        column,
        field.name,
        f"[{unit}] {field.help}" if unit else field.help,
        field.choices if choices else (),
    )


def _settings(project: Project) -> Layout:
    page = Page("Project", widths=(30, 28, 18, 12, 84))
    for column, header in enumerate(("Setting", "Value", "Unit", "Used for", "Help")):
        page.put(column, Cell(header, styles.HEADER))
    page.layout.column_styles[1] = styles.typed_in(styles.TEXT)
    for setting in project.methodology.settings:
        entry, page.row = project.entries[setting.key], page.row + 1
        unit = entry.unit if entry.value is not None else ""
        default = "" if setting.default is None or setting.key == "format_version" else f" If blank: {setting.default}."
        page.put(0, Cell(f"{setting.name} ({unit})" if unit else setting.name))
        page.put(1, Cell(plain(entry.value), replace(_input_style(setting), align="left", indent=1, wrap=True)))
        page.put(2, Cell(unit or unit_in_words(setting), styles.QUIET))
        page.put(3, Cell("reading" if setting.is_reading else project.methodology.used_for(setting), styles.QUIET))
        page.put(4, Cell(setting.help + default, styles.QUIET))
        page.layout.prompts.append(_prompt(setting, page.row, page.row, 1))
    return replace(page.layout, frozen=(1, 0), tab_colour=INPUT_TAB)


def _table(table: Table) -> Layout:
    fields = [table.sheet.column(key) for key in table.columns]
    looks = [_input_style(field) for field in fields]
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
        layout.prompts += [_prompt(field, 0, 0, place, choices=False), _prompt(field, 1, LAST_ROW, place)]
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
