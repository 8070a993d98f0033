"""Puts long tables into a saved workbook as XML text, some twenty times faster than cell by cell.

XlsxWriter writes each table's first and last row, which fixes its styles and the sheet's size; the rows
between are copies of the first with other values.
"""

import io
import re
import zipfile
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ifmxl.names import column_letters
from ifmxl.reports.layout import Bulk, Layout, serial
from ifmxl.reports.page import plain

_ROWS_AT_ONCE = 50_000
# What XML cannot hold, and text that Excel would take for its escape of such a character.
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def end_rows(bulk: Bulk) -> set[int]:
    """The records that XlsxWriter must write itself."""
    return {0, len(bulk.columns[0]) - 1} if len(bulk.columns[0]) else set()


def with_bulk_rows(workbook: bytes, layouts: Sequence[Layout]) -> bytes:
    tables = {f"xl/worksheets/sheet{n}.xml": layout.bulk for n, layout in enumerate(layouts, 1)}
    filled = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook)) as source, zipfile.ZipFile(filled, "w") as target:
        for part in source.infolist():
            content = source.read(part)
            if tables.get(part.filename):
                content = b"".join(piece.encode() for piece in _pieces(content.decode(), tables[part.filename]))
            target.writestr(part, content, zipfile.ZIP_DEFLATED, compresslevel=1)
    return filled.getvalue()


def _pieces(xml: str, tables: Sequence[Bulk]) -> Iterator[str]:
    for bulk in sorted(tables, key=lambda table: table.row):
        last = len(bulk.columns[0]) - 1
        if last < 2:
            continue
        begins = xml.index(f'<row r="{bulk.row + 1}"')
        ends = xml.index("</row>", begins) + len("</row>")
        style = dict(re.findall(r'<c r="([A-Z]+)\d+" s="(\d+)"', xml[begins:ends]))
        letters = [column_letters(bulk.column + n) for n in range(len(bulk.columns))]
        cells = "".join(f'<c r="{column}{{0}}" s="{style[column]}"{{{n}}}' for n, column in enumerate(letters, 1))
        row = f'<row r="{{0}}">{cells}</row>'.format
        yield xml[:ends]
        for first in range(1, last, _ROWS_AT_ONCE):
            stop = min(first + _ROWS_AT_ONCE, last)
            numbers = map(str, range(bulk.row + first + 1, bulk.row + stop + 1))
            yield "".join(map(row, numbers, *(_contents(np.asarray(column)[first:stop]) for column in bulk.columns)))
        xml = xml[ends:]
    yield xml


def _contents(values: np.ndarray) -> list[str]:
    """The rest of each cell's element, worked out once for each distinct value."""
    codes, distinct = pd.factorize(values)
    if values.dtype.kind in "fiu":
        texts = [f"><v>{number!r}</v></c>" for number in distinct.tolist()]
    else:
        texts = [_content(value) for value in distinct]
    return np.array([*texts, "/>"], dtype=object)[codes].tolist()  # a blank's code is -1


def _content(value: Any) -> str:
    value = serial(plain(value))
    if value is None or value == "":
        return "/>"
    if not isinstance(value, str):
        return f"><v>{float(value)!r}</v></c>"
    text = _UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", value)
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return f' t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'
