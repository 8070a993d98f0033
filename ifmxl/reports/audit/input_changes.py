"""The inputs that differ between two projects. Rows are matched by what they describe, not by their place."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from ifmxl.core.names import a1, column_letters
from ifmxl.layout.page import plain
from ifmxl.project.model import Project, Table, identities
from ifmxl.project.schema import Field
from ifmxl.project.sheets import CHECKLIST, VERSION

SETTINGS = "Project"
CHANGED, ADDED, REMOVED = "changed", "added", "removed"
COLUMNS = ["sheet", "row", "column", "kind", "earlier", "now", "earlier_cell", "cell", "date"]

# What names a row, on a sheet that declares no unique columns.
_ROW_KEYS = ("site", "stratum", "plot", "subplot", "transect", "tree", "date", "year", "constraint", "imported_into")
_TOLERANCE = 1e-12  # a spreadsheet saves 15 digits


def input_changes(earlier: Project, later: Project) -> pd.DataFrame:
    """A row for each setting or cell that changed, and for each row that was added or removed."""
    parts = [pd.DataFrame(_setting_changes(earlier, later), columns=COLUMNS)]
    for name in dict.fromkeys([*later.tables, *earlier.tables]):
        parts += _table_changes(name, earlier.tables.get(name), later.tables.get(name))
    changes = pd.concat([part.reindex(columns=COLUMNS).astype(object) for part in parts], ignore_index=True)
    return changes.assign(date=pd.to_datetime(changes["date"]))


def _setting_changes(earlier: Project, later: Project) -> list[dict[str, Any]]:
    settings = {setting.key: setting for each in (earlier, later) for setting in each.methodology.settings}
    changes = []
    for setting in settings.values():
        before, after = (_typed(project, setting) for project in (earlier, later))
        is_near = isinstance(before, float) and isinstance(after, float) and np.isclose(before, after, _TOLERANCE, 0)
        if setting != VERSION and before != after and not is_near:
            changes.append(
                {
                    "sheet": SETTINGS,
                    "row": setting.name,
                    "column": "Value",
                    "kind": CHANGED,
                    "earlier": _as_typed(earlier, setting),
                    "now": _as_typed(later, setting),
                    "earlier_cell": _setting_cell(earlier, setting),
                    "cell": _setting_cell(later, setting),
                }
            )
    return changes


def _typed(project: Project, setting: Field) -> Any:
    unit = setting.quantity.metric if setting.quantity else None
    return project.setting(setting.key, unit) if project.typed(setting.key) else None


def _as_typed(project: Project, setting: Field) -> Any:
    if not project.typed(setting.key):
        return None
    entry = project.entries[setting.key]
    return f"{entry.value:g} {entry.unit}" if setting.quantity else entry.value


def _setting_cell(project: Project, setting: Field) -> str | None:
    entry = project.entries.get(setting.key)
    return None if entry is None or entry.row is None else a1(entry.row, entry.column)


class _Rows:
    """A sheet's records, with its figures in given units and its labels as ifmxl matches them."""

    def __init__(self, table: Table, columns: Sequence[Field], units: dict[str, str]) -> None:
        self.table, self.records = table, np.arange(len(table))
        self.values = {column.key: table.values(column.key, units.get(column.key)) for column in columns}
        self.compared = {
            c.key: identities(self.values[c.key]) if c.kind == "id" else self.values[c.key] for c in columns
        }
        if table.sheet.name == CHECKLIST.name:  # its unanswered items are ifmxl's own words
            self.records = np.flatnonzero((table.values("answer") != "") | (table.values("evidence") != ""))

    def codes(self, keys: Sequence[str], records: np.ndarray) -> pd.MultiIndex:
        """The same for rows that agree in these columns; such rows are numbered, so that each is matched once."""
        columns = {key: _rounded(self.compared[key][records]) for key in keys}
        codes = pd.util.hash_pandas_object(pd.DataFrame(columns, index=range(len(records))), index=False)
        return pd.MultiIndex.from_arrays([codes, codes.groupby(codes).cumcount()])

    def described(self, keys: Sequence[str], records: np.ndarray) -> dict[str, Any]:
        """Each row in words, such as 'Plot 57, Tree 3', and its date if it has one."""
        words = np.full(len(records), "", dtype=object)
        for key in keys:
            codes, distinct = pd.factorize(self.values[key][records])
            name = self.table.sheet.column(key).name
            texts = [
                f"{name} {value:g}, " if isinstance(value, float) else f"{name} {value}, "
                for value in map(plain, distinct)
            ]
            words += np.array([*("" if text == f"{name} , " else text for text in texts), ""], dtype=object)[codes]
        dates = self.values["date"][records] if "date" in self.values else None
        return {"row": [text.removesuffix(", ") for text in words], "date": dates}

    def cells(self, key: str | None, records: np.ndarray) -> list[str]:
        letters = column_letters(self.table.columns.get(key or "", min(self.table.columns.values(), default=0)))
        return [f"{letters}{row + 1}" for row in self.table.rows[records].tolist()]


def _rounded(values: np.ndarray) -> np.ndarray:
    return values.astype(np.float32) + np.float32(0) if values.dtype.kind == "f" else values


def _table_changes(name: str, earlier: Table | None, later: Table | None) -> list[pd.DataFrame]:
    tables = [table for table in (later, earlier) if table is not None and len(table)]
    if not tables:
        return []
    sheet, units = tables[0].sheet, dict(tables[0].units)
    used = {key for table in tables for key in table.columns} - {"requirement"}
    columns = [c for c in sheet.columns if c.key in used and all(c.key in table.frame for table in tables)]
    present = [column.key for column in columns]
    keys = [key for key in sheet.unique or _ROW_KEYS if key in present]
    old, new = (_Rows(table, columns, units) if table in tables else None for table in (earlier, later))
    none = np.zeros(0, int)
    removed, added, old_records, new_records = old.records if old else none, new.records if new else none, none, none
    if old and new:
        # Untouched rows first, so that trees without numbers are matched rightly after one is added or they are sorted.
        for shared in filter(None, (present, [*keys, "species"] if "species" in present else [], keys)):
            places = old.codes(shared, removed).get_indexer(new.codes(shared, added))
            old_records = np.append(old_records, removed[places[places >= 0]])
            new_records = np.append(new_records, added[places >= 0])
            removed, added = np.delete(removed, places[places >= 0]), added[places < 0]

    parts = []
    if old and new:
        order = np.argsort(new_records)
        parts += [_changed(column, keys, old, new, old_records[order], new_records[order]) for column in columns]
    if new:
        parts.append(pd.DataFrame({**new.described(keys, added), "kind": ADDED, "cell": new.cells(None, added)}))
    if old:
        cells = old.cells(None, removed)
        parts.append(pd.DataFrame({**old.described(keys, removed), "kind": REMOVED, "earlier_cell": cells}))
    return [part.assign(sheet=name) for part in parts if len(part)]


def _changed(
    column: Field, keys: Sequence[str], old: _Rows, new: _Rows, old_records: np.ndarray, new_records: np.ndarray
) -> pd.DataFrame:
    before, after = old.compared[column.key][old_records], new.compared[column.key][new_records]
    if before.dtype.kind == "f":
        differs = ~np.isclose(before, after, rtol=_TOLERANCE, atol=0, equal_nan=True)
    else:
        differs = (before != after) & ~(pd.isna(before) & pd.isna(after))
    old_records, new_records = old_records[differs], new_records[differs]

    def shown(rows: _Rows, records: np.ndarray) -> pd.Series:
        values = rows.values[column.key][records]
        return pd.Series(
            [plain(value) for value in (values if values.dtype.kind == "M" else values.tolist())], dtype=object
        )

    unit = new.table.units.get(column.key)
    return pd.DataFrame(
        {
            **new.described(keys, new_records),
            "column": f"{column.name} ({unit})" if unit else column.name,
            "kind": CHANGED,
            "earlier": shown(old, old_records),
            "now": shown(new, new_records),
            "earlier_cell": old.cells(column.key, old_records),
            "cell": new.cells(column.key, new_records),
        }
    )
