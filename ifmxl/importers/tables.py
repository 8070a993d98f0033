"""What an import gives: the project with its new sheets, and what the user should know."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import pandas as pd

from ifmxl.baseline.sheets import IMPORT_NOTES
from ifmxl.core.limits import MOST_ROWS
from ifmxl.core.problems import Check, refusal
from ifmxl.project.model import Project, Table, new_table


@dataclass(frozen=True, eq=False)
class Imported:
    project: Project
    sheets: tuple[str, ...]  # those that were filled
    checks: tuple[Check, ...]

    @classmethod
    def of(cls, project: Project, tables: Iterable[Table], checks: Iterable[Check]) -> Imported:
        names, replaced = [], []
        for table in tables:
            name = table.sheet.name
            if len(table) >= MOST_ROWS:
                found = f"{name} would have {len(table):,} rows, more than a sheet holds."
                raise refusal(found, "Import fewer stands, prescriptions or plots.")
            if project.has(name):
                message = f"The imported rows replace the {len(project[name]):,} that {name} had, in the new file only."
                replaced.append(Check("import-replaced", "warning", message))
            project = project.with_table(table)
            names.append(name)
        return cls(project, tuple(names), (*checks, *replaced))

    def with_notes(self, source: str) -> Imported:
        """With the checks on Import notes, in place of those of an earlier import into the same sheet."""
        into, earlier = self.sheets[0], self.project[IMPORT_NOTES.name].frame
        findings = [("note", source), *((check.level, check.message) for check in self.checks)]
        own = pd.DataFrame(findings, columns=["level", "finding"]).assign(imported_into=into)
        rows = pd.concat([earlier[earlier["imported_into"] != into], own])
        return replace(self, project=self.project.with_table(new_table(IMPORT_NOTES, dict(rows.items()))))

    def workbook(self) -> bytes:
        from ifmxl.layout.xlsx import workbook_bytes
        from ifmxl.reports.templates import project_sheets

        return workbook_bytes(project_sheets(self.project))


def filled_table(project: Project, name: str, rows: pd.DataFrame, units: Mapping[str, str]) -> Table:
    """The columns of `rows` that this sheet has, converted from `units` to the project's own."""
    sheet, given, usual = project.methodology.sheet(name), {}, {}
    for column in sheet.columns:
        if column.quantity:
            usual[column.key] = column.quantity.usual(project.units)
        if column.key in rows:
            given[column.key] = rows[column.key].to_numpy()
        if column.key in rows and column.quantity:
            given[column.key] = given[column.key] * column.quantity.factor(units[column.key], usual[column.key])
    return new_table(sheet, given, usual)
