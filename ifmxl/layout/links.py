"""How a formula reaches a figure on an input sheet, wherever the user keeps it."""

from datetime import date
from typing import Any

from ifmxl.core.names import a1
from ifmxl.layout.formulas import quoted_sheet
from ifmxl.layout.page import plain
from ifmxl.project.model import Project, Table


def constant(value: Any) -> str:
    """A value written into a formula."""
    value = plain(value)
    if isinstance(value, date):
        return f"DATE({value.year},{value.month},{value.day})"
    if value is None or isinstance(value, str):
        return '"' + (value or "").replace('"', '""') + '"'
    return f"{value:.17G}" if float(f"{value:.15G}") != value else f"{value:.15G}"


def input_cell(table: Table, key: str, record: int, blank: str | None = None, unit: str | None = None) -> str:
    """An expression for one input figure: `blank` while its cell is empty, in `unit` if one is named.

    A figure that Excel would not read as ifmxl did, such as '1 234,5' typed as text, goes in as a constant.
    """
    if key not in table.columns or record >= len(table):
        return blank or '""'
    quantity = table.sheet.column(key).quantity
    factor = quantity.factor(table.units[key], unit) if quantity and unit else 1
    retyped = key in table.retyped and table.retyped[key][record]
    address = f"{quoted_sheet(table.name)}!{table.cell(key, record)}"
    return _expression(address, table.values(key)[record] if retyped else None, retyped, blank, factor)


def input_setting(project: Project, key: str, blank: str | None = None, unit: str | None = None) -> str:
    """An expression for a setting: `blank`, or else its default, while its cell is empty."""
    declared, entry = project.methodology.setting(key), project.entries.get(key)
    blank = blank or constant(declared.default)
    if entry is None:
        return blank
    factor = declared.quantity.factor(entry.unit, unit) if declared.quantity and unit and entry.unit else 1
    address = f"{quoted_sheet(project.settings_sheet)}!{a1(entry.row or 0, entry.column)}"
    return _expression(address, entry.value, entry.retyped or entry.row is None, blank, factor)


def _expression(address: str, value: Any, retyped: bool, blank: str | None, factor: float) -> str:
    scale = "" if factor == 1 else f"*{constant(factor)}"
    if retyped:
        return (blank or '""') if plain(value) in (None, "") else constant(value) + scale
    return f'IF({address}="",{blank},{address}{scale})' if blank else address + scale
