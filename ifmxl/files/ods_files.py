"""Reads .ods, sheet by sheet. Calamine would spell out every repeated cell of every sheet, and drop the errors."""

import re
from array import array
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from functools import partial
from html import unescape
from typing import Any
from xml.etree.ElementTree import Element, XMLPullParser

from python_calamine import PasswordError

from ifmxl.core.limits import MOST_CELLS, MOST_COLUMNS, MOST_ROWS, enforce
from ifmxl.files.damage import DamagedFile, whole_number
from ifmxl.files.grid import CellError, Cells, Grid, Place
from ifmxl.files.packages import Package
from ifmxl.files.workbooks import Marks, strays_among

CONTENT = "content.xml"

_OFFICE, _TABLE, _TEXT = (f"{{urn:oasis:names:tc:opendocument:xmlns:{n}:1.0}}" for n in ("office", "table", "text"))
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_ROOT = re.compile(rb"<office:document-content[^>]*>")
_SHEET = re.compile(rb'<table:table\s[^>]*?table:name="([^"]*)"')
_CHUNK_BYTES = 2**16


def ods_cells(package: Package) -> Cells | None:
    """None if the document is no spreadsheet."""
    if "META-INF/manifest.xml" in package and b"encryption-data" in package.read("META-INF/manifest.xml"):
        raise PasswordError
    xml = package.read(CONTENT) if CONTENT in package else b""
    root, end = _ROOT.search(xml), xml.rfind(b"</office:spreadsheet>")
    if not root or end < 0:
        return None
    date1904 = bool(re.search(rb'<table:null-date[^>]*"1904-', xml))
    sheets = list(_SHEET.finditer(xml))
    ends = [*(sheet.start() for sheet in sheets[1:]), end]
    parts = {unescape(s[1].decode()): memoryview(xml)[s.start() : stop] for s, stop in zip(sheets, ends, strict=False)}
    return {name: partial(_grid, name, root[0], part, date1904) for name, part in parts.items()}


def _grid(name: str, root: bytes, xml: memoryview, date1904: bool) -> Grid:
    marks, merged = Marks(), []
    values: list[Any] = []
    rows, columns = array("q"), array("q")
    for down, across, cell, value in _filled_cells(root, xml):
        enforce(down.stop, MOST_ROWS, "The sheet has {} rows", name)
        enforce(across.stop, MOST_COLUMNS, "The sheet has {} columns", name)
        enforce(len(values) + len(down) * len(across), MOST_CELLS, "The sheet has at least {} filled cells", name)
        for row in down:
            rows.extend([row] * len(across))
            columns.extend(across)
            values += [value] * len(across)
        if cell.get(f"{_OFFICE}value-type") == "percentage":
            marks.percents.update((row, column) for row in down for column in across)
        height, width = (whole_number(cell.get(f"{_TABLE}number-{way}-spanned", 1)) for way in ("rows", "columns"))
        if height * width > 1 and down and across:
            merged.append(((down[0], across[0]), (down[0] + height - 1, across[0] + width - 1)))
    strays: set[Place] = set(strays_among(rows, columns, name))
    lines: list[list[Any]] = []
    for row, column, value in zip(rows, columns, values, strict=True):
        if (row, column) not in strays:
            lines += ([] for _ in range(row + 1 - len(lines)))
            lines[row] += [*[None] * (column - len(lines[row])), value]
    return Grid(lines, date1904=date1904, is_percent=marks.is_percent, merged=merged, strays=sorted(strays))


def _filled_cells(root: bytes, xml: memoryview) -> Iterator[tuple[range, range, Element, Any]]:
    """The rows and columns over which each cell is repeated, with its element and value."""
    parser: XMLPullParser = XMLPullParser()
    parser.feed(root)
    down = range(0)
    for start in range(0, len(xml), _CHUNK_BYTES):
        parser.feed(bytes(xml[start : start + _CHUNK_BYTES]))
        for *_, row in parser.read_events():
            if not isinstance(row, Element) or row.tag != f"{_TABLE}table-row":
                continue
            down, across = (
                range(down.stop, down.stop + whole_number(row.get(f"{_TABLE}number-rows-repeated", 1))),
                range(0),
            )
            for cell in row:
                across = range(across.stop, across.stop + whole_number(cell.get(f"{_TABLE}number-columns-repeated", 1)))
                if (value := _value(cell)) != "":
                    yield down, across, cell, value
            row.clear()


def _value(cell: Element) -> Any:
    kind = cell.get(f"{_OFFICE}value-type")
    if cell.get(_CALC_TYPE) == "error":
        return CellError(_displayed_text(cell) or "#ERROR!")
    if kind in ("float", "percentage", "currency") and (number := cell.get(f"{_OFFICE}value")):
        try:
            return float(number)
        except ValueError as error:
            raise DamagedFile from error
    if kind == "boolean":
        return cell.get(f"{_OFFICE}boolean-value") == "true"
    if kind == "date":
        with suppress(ValueError):
            return datetime.fromisoformat(cell.get(f"{_OFFICE}date-value", ""))
    if f"{_TABLE}formula" in cell.attrib and kind != "string" and cell.find(f"{_TEXT}p") is None:
        return CellError("")
    return cell.get(f"{_OFFICE}string-value") or _displayed_text(cell)


def _displayed_text(cell: Element) -> str:
    """A cell's paragraphs, but not those of a comment on it."""
    return "\n".join(map(_text, cell.findall(f"{_TEXT}p")))


def _text(element: Element) -> str:
    spaces = " " * min(whole_number(element.get(f"{_TEXT}c", 1)), 100)
    own = {f"{_TEXT}s": spaces, f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}.get(element.tag, element.text or "")
    return own + "".join(_text(child) + (child.tail or "") for child in element)
