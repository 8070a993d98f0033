"""Puts long tables into a saved workbook as XML text, some twenty times faster than cell by cell.

XlsxWriter writes each table's first row, which fixes its styles; the others are copies of it with other values.
"""

import io
import re
import zipfile
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import pandas as pd

from ifmxl.names import column_letters
from ifmxl.reports.layout import Bulk, Layout, serial
from ifmxl.reports.page import plain

_ROWS_AT_ONCE = 50_000
_LAST_ROW = re.compile(r'(<dimension ref="\w+:[A-Z]+)(\d+)')
# What XML cannot hold, and text that Excel would take for its escape of such a character.
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def with_bulk_rows(workbook: bytes, layouts: Sequence[Layout]) -> bytes:
    tables = {f"xl/worksheets/sheet{n}.xml": layout.bulk for n, layout in enumerate(layouts, 1)}
    filled = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(workbook)) as source,
        zipfile.ZipFile(filled, "w") as target,
        ThreadPoolExecutor(1) as packer,  # zlib works outside Python's lock, while the next sheet is put together
    ):
        packed = []
        for part in source.infolist():
            content = source.read(part)
            if tables.get(part.filename):
                content = b"".join(piece.encode() for piece in _pieces(content.decode(), tables[part.filename]))
            packed.append(packer.submit(target.writestr, part, content, zipfile.ZIP_DEFLATED, compresslevel=1))
        for part_packed in packed:
            part_packed.result()
    return filled.getvalue()


def _pieces(xml: str, tables: Sequence[Bulk]) -> Iterator[str]:
    last_row = max(bulk.row + len(bulk.columns[0]) for bulk in tables)
    xml = _LAST_ROW.sub(lambda found: f"{found[1]}{max(int(found[2]), last_row)}", xml, count=1)
    for bulk in sorted((table for table in tables if len(table.columns[0]) > 1), key=lambda table: table.row):
        begins = xml.index(f'<row r="{bulk.row + 1}"')
        ends = xml.index("</row>", begins) + len("</row>")
        styles = dict(re.findall(r'<c r="([A-Z]+)\d+" s="(\d+)"', xml[begins:ends]))
        yield xml[:ends]
        for first in range(1, len(bulk.columns[0]), _ROWS_AT_ONCE):
            yield _rows(bulk, first, styles)
        xml = xml[ends:]
    yield xml


def _rows(bulk: Bulk, first: int, styles: dict[str, str]) -> str:
    """A row's XML is its number, over and over, between texts that depend only on a column and a value."""
    columns = [np.asarray(column)[first : first + _ROWS_AT_ONCE] for column in bulk.columns]
    letters = [column_letters(bulk.column + n) for n in range(len(columns))]
    openings = [*(f'<c r="{column}' for column in letters), "</row>"]
    texts = np.empty((len(columns[0]), 2 * len(columns) + 3), dtype=object)
    texts[:, 0], texts[:, 2] = '<row r="', f'">{openings[0]}'
    texts[:, 1::2] = np.array([str(bulk.row + first + 1 + n) for n in range(len(texts))], dtype=object)[:, None]
    for n, values in enumerate(columns):
        codes, distinct = pd.factorize(values)
        before, after = f'" s="{styles[letters[n]]}"', openings[n + 1]
        if values.dtype.kind in "fiu":
            cells = [f"{before}><v>{number!r}</v></c>{after}" for number in distinct.tolist()]
        else:
            cells = [before + _content(value) + after for value in distinct]
        texts[:, 2 * n + 4] = np.array([*cells, f"{before}/>{after}"], dtype=object)[codes]  # a blank's code is -1
    return "".join(texts.ravel().tolist())


def _content(value: Any) -> str:
    value = serial(plain(value))
    if value is None or value == "":
        return "/>"
    if not isinstance(value, str):
        return f"><v>{float(value)!r}</v></c>"
    text = _UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", value)
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return f' t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'
