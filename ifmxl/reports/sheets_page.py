"""The reference page of sheets and settings. `python -m ifmxl.reports.sheets_page docs/sheets.md` writes it."""

import sys
from collections.abc import Iterable
from pathlib import Path

from ifmxl import registry
from ifmxl.project.schema import Field
from ifmxl.reports.input_fields import unit_in_words

_INTRODUCTION = """\
# Sheets and settings

A project is a workbook, or a folder with one CSV file a sheet. Only `Project`, `Baseline` and `Monitoring` are needed
for credits (NIPF also needs `Projection`). Sheets and columns of your own are ignored.

- **A typed figure wins; a blank one is derived**: stocks and uncertainty from the [inventory](inventory.md) of that
  date, wood products from [harvests](wood-products.md), the baseline and projection from [model runs](baseline.md).
  The `Figures` sheet of the results says which was used.
- A blank flow with nothing behind it is 0. A blank stock with nothing behind it is an error.
- Carbon is tCO2e for the whole project unless a column says otherwise. A rate is `0.18` or `18%`.
- A unit in a header, such as `DBH (cm)`, overrides the setting `Units`. [Input](input.md) lists the forms accepted.

**Bold** columns must be filled on every row of a sheet that is used. This page is generated from the declarations.
"""


def reference_page() -> str:
    methodologies = [registry.description(known) for known in registry.METHODOLOGY_IDS]
    parts = [_INTRODUCTION, "## Project\n\nTwo columns, `Setting` and `Value`.\n"]
    parts.append(_table("Setting", {m.id: m.settings for m in methodologies}))
    for name in dict.fromkeys(sheet.name for m in methodologies for sheet in m.sheets):
        sheets = {m.id: sheet for m in methodologies for sheet in m.sheets if sheet.name == name}
        only = f" Only under {', '.join(sheets)}." if len(sheets) < len(methodologies) else ""
        parts.append(f"## {name}\n\n{next(iter(sheets.values())).help}{only}\n")
        parts.append(_table("Column", {known: sheet.columns for known, sheet in sheets.items()}))
    return "\n".join(parts)


def _table(kind: str, fields: dict[str, Iterable[Field]]) -> str:
    """A row for each distinct declaration, with the methodologies that have it unless all do."""
    having: dict[tuple[str, ...], list[str]] = {}
    for methodology, declared in fields.items():
        for field in declared:
            having.setdefault(_row(field), []).append(methodology)
    rows = [(*row, ", ".join(ids) if len(ids) < len(fields) else "") for row, ids in having.items()]
    lines = [(kind, "Unit or choices", "Meaning", "Only under"), ("---",) * 4, *rows]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def _row(field: Field) -> tuple[str, ...]:
    name = f"**{field.name}**" if field.required else field.name
    default = "" if field.default is None else f" Default: {field.default}."
    kind = "Reading. " if field.is_reading else ""
    meaning = f"{kind}{field.help}{default}"
    return name, ", ".join(f"`{choice}`" for choice in field.choices) or unit_in_words(field), meaning


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(reference_page(), encoding="utf-8", newline="\n")
