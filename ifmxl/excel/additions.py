"""Adds the input sheets, columns and settings that an open workbook lacks. Only empty cells are written."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from ifmxl.core.names import a1, squash
from ifmxl.core.problems import some_of
from ifmxl.excel import looks
from ifmxl.excel.drawing import draw
from ifmxl.excel.entries import entry
from ifmxl.excel.live import LiveBook
from ifmxl.excel.placing import require_unprotected
from ifmxl.layout import styles
from ifmxl.layout.model import Layout
from ifmxl.project.model import Project, Table
from ifmxl.project.schema import Field, Sheet
from ifmxl.reading.findings import Findings
from ifmxl.reading.settings import SettingsSheet, find_settings, locate_settings
from ifmxl.reading.sheet_names import find_sheet
from ifmxl.reports.input_sheets import as_written, input_sheets
from ifmxl.reports.templates import empty_project


@dataclass(frozen=True)
class Addition:
    kind: Literal["sheet", "columns", "settings"]
    sheet: str  # as the workbook spells it
    fields: tuple[Field, ...] = ()
    table: Table | None = None  # that gains the columns

    def __str__(self) -> str:
        if self.kind == "sheet":
            return f"The sheet {self.sheet}"
        return f"On {self.sheet}: {some_of((field.name for field in self.fields), 3)}"


def missing(live: LiveBook, project: Project) -> list[Addition]:
    found = []
    present = locate_settings(_settings_sheet(live, project), project.methodology.settings, Findings())
    if settings := tuple(setting for setting in project.methodology.settings if setting.key not in present):
        found.append(Addition("settings", project.settings_sheet, settings))
    for sheet in project.methodology.sheets:
        name, table = find_sheet(sheet, live.cells(), Findings()), project[sheet.name]
        if name is None and sheet.name.lower() not in live.tabs:
            found.append(Addition("sheet", sheet.name))
        elif name == table.name and table.columns and (columns := _missing_columns(live, sheet, table)):
            found.append(Addition("columns", table.name, columns, table))
    return found


def _missing_columns(live: LiveBook, sheet: Sheet, table: Table) -> tuple[Field, ...]:
    """Not one whose name heads a column that the user has said is their own."""
    (headers,) = live.formulas(table.name, 1, live.extent(table.name)[1], top=table.header_row)
    taken = {squash(str(header)) for header in headers}
    return tuple(field for field in sheet.columns if field.key not in table.columns and squash(field.name) not in taken)


def add(live: LiveBook, project: Project, chosen: Sequence[Addition]) -> None:
    require_unprotected(live, [addition.sheet for addition in chosen])
    template = input_sheets(as_written(empty_project(project.methodology.id), keep_empty=True))
    layouts = {layout.name: layout for layout in template}
    with live.paused():
        add_sheets(live, [layouts[addition.sheet] for addition in chosen if addition.kind == "sheet"])
        for addition in chosen:
            if addition.kind == "settings":
                _add_settings(live, _settings_sheet(live, project), addition.fields)
            elif addition.table is not None:
                add_columns(live, addition.table, addition.fields)


def add_sheets(live: LiveBook, layouts: Sequence[Layout]) -> None:
    """They are drawn as ifmxl's, and then become the user's own."""
    draw(live, layouts)
    live.vba.do([("hand over", layout.name) for layout in layouts])
    for layout in layouts:
        live.tabs[layout.name.lower()].ours = False


def add_columns(live: LiveBook, table: Table, fields: Sequence[Field]) -> int:
    """To the right of every entry on the sheet. Returns the first new column."""
    first = live.extent(table.name)[1]
    address = f"{a1(table.header_row, first)}:{a1(table.header_row, first + len(fields) - 1)}"
    live.vba.attempt([looks.style_blanks(table.name, address, styles.HEADER)])
    live.enter(table.name, [[entry(_header(field, table)) for field in fields]], top=table.header_row, left=first)
    return first


def _header(field: Field, table: Table) -> str:
    return f"{field.name} ({table.units[field.key]})" if field.quantity else field.name


def _settings_sheet(live: LiveBook, project: Project) -> SettingsSheet:
    return find_settings(project.settings_sheet, live.cells()[project.settings_sheet]())


def _add_settings(live: LiveBook, sheet: SettingsSheet, settings: Sequence[Field]) -> None:
    """Below every entry on the sheet, with their help in its last column if that is not the values' or units'."""
    top, width = live.extent(sheet.name)
    texts = {sheet.names_at: [setting.name for setting in settings]}
    column_styles = {sheet.names_at: styles.TEXT, sheet.values_at: styles.typed_in(styles.TEXT)}
    if width - 1 > max(sheet.values_at, sheet.units_at or 0):
        texts[width - 1] = [setting.help for setting in settings]
        column_styles[width - 1] = styles.QUIET
    bottom = top + len(settings) - 1
    blanks = [(f"{a1(top, column)}:{a1(bottom, column)}", style) for column, style in column_styles.items()]
    live.vba.attempt([looks.style_blanks(sheet.name, address, style) for address, style in blanks])
    for column, column_texts in texts.items():
        live.enter(sheet.name, [[entry(text)] for text in column_texts], top=top, left=column)
