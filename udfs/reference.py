"""The function reference. `python -m ifmxl.udfs.reference docs/functions.md` writes it."""

import sys
from datetime import date
from itertools import groupby
from pathlib import Path
from typing import Any

from . import functions
from .arguments import Arg
from .declaration import REQUIRED, CellFunction

_INTRODUCTION = """\
# Cell functions

<!-- Generated from udfs/. Regenerate with: python -m ifmxl.udfs.reference docs/functions.md -->

| Where | Name | Needs |
| --- | --- | --- |
| Excel for Windows | `IFM_VINTAGE` | the add-in; Insert Function lists them under the categories that begin with IFM |
| Microsoft 365 or Excel 2024, macOS and the web included | `IFM.VINTAGE` | a workbook made from a template; only \
those marked LAMBDA below |
| Python | `ifmxl.udfs.ifm_vintage` | scalars or lists; bad input raises `ifmxl.udfs.FunctionError`, a `ValueError` |

The wrappers are tested in a VBA interpreter against xlwings' own code, and the LAMBDAs in IronCalc. Neither has yet
been run in real Excel.

## Arguments

- Give a cell, or a range to get a result for each of its cells. A single cell, row or column is repeated to fill the
  other ranges' shape. An argument marked *list* or *table* takes its whole range at once.
- Names ignore case, spaces and hyphens: `mbf doyle` is `MBF-Doyle`.
- A *fraction* is `0.15` or `15%`. `15` is an error.
- A *date* is a date, its serial number (in either of Excel's date systems), or text such as `"2024-09-30"`.
  A serial number before 1950, such as a bare year, is an error.
- Numbers and dates typed as text are read as on the input sheets. `1,234` and `03/04/2024` are ambiguous, and refused.
- An argument in brackets may be left out or blank. Any other blank is an error, never 0.

## Errors

| Error | Cause |
| --- | --- |
| `#VALUE!` | a blank, text or TRUE for a number, ranges that differ in size, or an add-in that cannot reach Python |
| `#NUM!` | a number out of range |
| `#N/A` | a name that is not known, or a step that the methodology does not have |
| `#NULL!` | a fault in ifmxl itself: please report what `IFM_WHY` says |

An error in an argument is passed on; newer ones such as `#SPILL!` become `#VALUE!`. In a spill, only the results that
it touches are errors. `=IFM_WHY(D7)` gives the reason for the error in D7.

## LAMBDAs

Each template holds these as defined names, over its sheet `Function factors`; the sheet `Function examples` shows each
in use. To have them in another workbook, copy `Function examples` and `Function factors` to it together. The names that
begin `IFM.READ.` are their parts. They differ from the add-in's functions in three ways: `IFM_WHY` cannot explain their
errors, numbers and dates typed as text are read by Excel's regional settings, and ranges that differ in size give
`#N/A` where they do not overlap.
"""


def reference() -> str:
    from ifmxl.udfs.lambdas.names import FAMILIES

    declared = list(functions().values())
    index = ["## Index", "", "| Function | Category | LAMBDA |", "| --- | --- | --- |"]
    for function in declared:
        as_lambda = f"`{function.lambda_name}`" if function.lambda_name in FAMILIES else ""
        index.append(f"| [{function.name}](#{function.name.lower()}) | {function.category} | {as_lambda} |")
    parts = [_INTRODUCTION.rstrip(), "\n".join(index)]
    for category, members in groupby(declared, key=lambda function: function.category):
        parts += [f"## {category}", *map(_entry, members)]
    return "\n\n".join(parts) + "\n"


def _entry(function: CellFunction) -> str:
    names = (arg.name if function.default(arg) is REQUIRED else f"[{arg.name}]" for arg in function.args)
    rows = [f"| `{arg.name}` | {_takes(arg)} | {function.arg_help(arg)} |" for arg in function.args]
    example = f"`={function.name}({', '.join(map(as_typed, function.example))})`"
    if isinstance(function.gives, list):
        gives = f"{example} spills:\n\n{_table(function.gives)}"
    else:
        gives = f"{example} gives {'empty text' if function.gives == '' else _shown(function.gives)}."
    table = "\n".join(["| Argument | Takes | Meaning |", "| --- | --- | --- |", *rows])
    call = f"`{function.name}({', '.join(names)})`"
    return "\n\n".join([f"### {function.name}", call, *function.paragraphs, table, gives])


def _takes(arg: Arg) -> str:
    limits = (("from", arg.minimum), ("above", arg.above), ("up to", arg.maximum))
    words = [arg.kind, *(f"{word} {limit:g}" for word, limit in limits if limit is not None)]
    return ("list: " if arg.many else "") + " ".join(words)


def as_typed(value: Any) -> str:
    """A value as it is typed in a formula."""
    if isinstance(value, list | tuple):
        rows = value if isinstance(value[0], list | tuple) else [value]
        return "{" + ";".join(",".join(as_typed(cell) or '""' for cell in row) for row in rows) + "}"
    if isinstance(value, date):
        return f"DATE({value.year},{value.month},{value.day})"
    if isinstance(value, str):
        return '"' + value.replace('"', '""') + '"'
    return "" if value is None else str(value).upper()


def _shown(value: Any) -> str:
    return f"{value:.6g}" if isinstance(value, float) and abs(value) < 1e6 else str(value)


def _table(gives: list[Any]) -> str:
    rows = [[_shown(cell) for cell in row] for row in (gives if isinstance(gives[0], list) else [gives])]
    has_header = isinstance(gives[0], list) and all(isinstance(cell, str) for cell in gives[0])
    header = rows.pop(0) if has_header else [""] * len(rows[0])
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows))


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(reference(), encoding="utf-8", newline="\n")
