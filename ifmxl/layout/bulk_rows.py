"""Puts long tables into a saved workbook as XML text, some twenty times faster than cell by cell.

XlsxWriter writes each table's first row, which fixes its styles; every row is then a copy of it with its own values.
"""

import io
import re
import zipfile
from collections.abc import Container, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import pandas as pd

from ifmxl.core.limits import MOST_ROWS, enforce
from ifmxl.core.names import column_letters
from ifmxl.layout.model import Bulk, Layout, serial
from ifmxl.layout.page import plain

_ROWS_AT_ONCE = 2_500
_LONGEST_TEXT = 32_767  # that a cell can hold
_LAST_ROW = re.compile(r'(<dimension ref="\w+:[A-Z]+)(\d+)')
# What XML cannot hold, and text that Excel would take for its escape of such a character.
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def with_bulk_rows(workbook: bytes, layouts: Sequence[Layout]) -> bytes:
    tables = {f"xl/worksheets/sheet{n}.xml": layout for n, layout in enumerate(layouts, 1) if layout.bulk}
    filled = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(workbook)) as source,
        zipfile.ZipFile(filled, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target,
        ThreadPoolExecutor(1) as packer,
    ):
        for name in source.namelist():
            with target.open(name, "w") as part:
                if name not in tables:
                    part.write(source.read(name))
                    continue
                # zlib works outside Python's lock, so one piece is packed while the next is put together.
                packing = packer.submit(part.write, b"")
                for piece in _pieces(source.read(name).decode(), tables[name]):
                    packing.result()
                    packing = packer.submit(part.write, piece.encode())
                packing.result()
    return filled.getvalue()


def _pieces(xml: str, layout: Layout) -> Iterator[str]:
    last_row = max(bulk.row + len(bulk.columns[0]) for bulk in layout.bulk)
    enforce(last_row, MOST_ROWS, "The sheet would have {} rows", layout.name)
    xml = _LAST_ROW.sub(lambda found: f"{found[1]}{max(int(found[2]), last_row)}", xml, count=1)
    for bulk in sorted((table for table in layout.bulk if len(table.columns[0])), key=lambda table: table.row):
        begins = xml.index(f'<row r="{bulk.row + 1}"')
        ends = xml.index("</row>", begins) + len("</row>")
        styles = dict(re.findall(r'<c r="([A-Z]+)\d+" s="(\d+)"', xml[begins:ends]))
        yield xml[:begins]
        for first in range(0, len(bulk.columns[0]), _ROWS_AT_ONCE):
            yield _rows(bulk, first, styles, layout.column_styles)
        xml = xml[ends:]
    yield xml


def _rows(bulk: Bulk, first: int, styles: dict[str, str], styled_columns: Container[int]) -> str:
    """A row's XML is its number, over and over, between texts that depend only on a column and a value."""
    columns = [np.asarray(column)[first : first + _ROWS_AT_ONCE] for column in bulk.columns]
    texts = np.empty((len(columns[0]), 3 * len(columns) + 4), dtype=object)
    texts[:, 0], texts[:, 2], texts[:, -1] = '<row r="', '">', "</row>"
    texts[:, 1::3] = np.array([str(bulk.row + first + 1 + n) for n in range(len(texts))], dtype=object)[:, None]
    for n, values in enumerate(columns):
        letters, cell = column_letters(bulk.column + n), texts[:, 3 * n + 3 : 3 * n + 6]
        codes, distinct = pd.factorize(values)  # a blank's code is -1
        style = f'" s="{styles[letters]}"'
        if values.dtype.kind in "fiu":
            endings = [f"{style}><v>{number!r}</v></c>" for number in distinct.tolist()]
        else:
            endings = [style + _content(value) for value in distinct]
        cell[:, 0], cell[:, 2] = f'<c r="{letters}', np.array([*endings, f"{style}/>"], dtype=object)[codes]
        if bulk.column + n in styled_columns:
            cell[cell[:, 2] == f"{style}/>"] = ""
    return "".join(texts.ravel().tolist())


def _content(value: Any) -> str:
    value = serial(plain(value))
    if value is None or value == "":
        return "/>"
    if not isinstance(value, str):
        return f"><v>{float(value)!r}</v></c>"
    text = _UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", value[:_LONGEST_TEXT])
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return f' t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'
