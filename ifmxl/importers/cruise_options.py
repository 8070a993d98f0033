"""--column and --code for a cruise. They become rows of Column map, which the new workbook keeps."""

from collections.abc import Iterator, Sequence

import pandas as pd

from ifmxl.core.names import squash, suggestion
from ifmxl.core.problems import Check, refusal
from ifmxl.importers.choices import Choices
from ifmxl.importers.settings import with_settings
from ifmxl.importers.source_tables import SourceTable
from ifmxl.inventory.cruise_columns import COLUMN_MAP, INVENTORY_YEAR, OWN, PLOT_SIZE_SETTINGS
from ifmxl.project.model import Project, new_table
from ifmxl.project.schema import Field
from ifmxl.reading.cruise.column_map import is_column_meaning, same_header
from ifmxl.reading.cruise.field_sheets import sheet_as_found
from ifmxl.reading.cruise.reading import field_sheet_names
from ifmxl.reading.labels import known_label
from ifmxl.reading.numbers import number_readings

NONE = "none"  # the answer where the cruise has no such column


def with_cruise_options(
    project: Project, tables: Sequence[SourceTable], choices: Choices, notes: list[Check]
) -> Project:
    methodology = project.methodology
    fields = tuple(
        field for name in field_sheet_names(methodology) for field in sheet_as_found(methodology, name).columns
    )
    headers = [header for table in tables for header in table.headers if header]
    rows: list[dict[str, str]] = []
    for typed in choices.columns:
        means, _, header = (part.strip() for part in typed.partition("="))
        if _is_among(header, headers) or not (number_readings(header) and known_label(means, PLOT_SIZE_SETTINGS)):
            rows += _column_rows(means, header, headers, fields)
        else:  # the ribbon's one question about plot size takes a figure or a header
            project = with_settings(project, (typed,), notes)
    rows += [_code_row(typed, headers, fields) for typed in choices.codes]
    if not rows:
        return project
    frame = pd.concat([project[COLUMN_MAP.name].frame, pd.DataFrame(rows)], ignore_index=True).fillna("")
    repeats = frame[["sheet", "header", "code"]].map(str.casefold).duplicated(keep="last")
    return project.with_table(new_table(COLUMN_MAP, dict(frame[~repeats].items())))


def _is_among(header: str, headers: Sequence[str]) -> bool:
    return any(same_header(header, each) for each in headers)


def _column_rows(
    means: str, header: str, headers: Sequence[str], fields: tuple[Field, ...]
) -> Iterator[dict[str, str]]:
    if squash(means) == "year":
        means = INVENTORY_YEAR.name
    if _is_among(means, headers) and not _is_among(header, headers) and is_column_meaning(header, fields):
        means, header = header, means  # typed the other way round
    if not header or not is_column_meaning(means, fields):
        cure = f"Write it as NAME=HEADER, or {OWN}=HEADER. {suggestion(means, [field.name for field in fields])}"
        raise refusal(f"--column '{means}' names no column of a cruise.", cure)
    if header == NONE and not _is_among(header, headers):
        return
    for part in [header] if _is_among(header, headers) else header.split("+"):
        if not _is_among(part, headers):
            raise refusal(f"--column: there is no column '{part.strip()}'.", suggestion(part, headers))
        yield {"header": part.strip(), "means": means}


def _code_row(typed: str, headers: Sequence[str], fields: tuple[Field, ...]) -> dict[str, str]:
    column, _, means = (part.strip() for part in typed.rpartition("="))
    header, _, code = (part.strip() for part in column.partition(":"))
    if not (header and code and means):
        raise refusal(f"--code '{typed}' lacks a part.", "Write it as HEADER:CODE=MEANING, as in Status:X=dead.")
    if not _is_among(header, [*headers, *(field.name for field in fields)]):
        raise refusal(f"--code: there is no column '{header}'.", suggestion(header, headers))
    return {"header": header, "code": code, "means": means}
