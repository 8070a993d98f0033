"""Reads .xlsb. The record numbers and layouts are those of Microsoft's [MS-XLSB]."""

from array import array
from collections.abc import Iterator
from functools import partial
from struct import unpack_from

from ifmxl.files.damage import DamagedFile
from ifmxl.files.grid import Cells, Grid
from ifmxl.files.packages import Package
from ifmxl.files.workbooks import (
    Marks,
    binary_error,
    marked_grid,
    open_book,
    panics_unprinted,
    percent_styles,
    strays_among,
)

WORKBOOK = "xl/workbook.bin"

_ROW, _FORMAT, _STYLE, _PROPERTIES, _SHEET, _CELL_STYLES = 0, 44, 47, 153, 156, 617
_FILLED_CELLS = range(2, 12)
_ERROR_CELLS = (3, 11)  # typed, and from a formula


class XlsbFile:
    @panics_unprinted()
    def __init__(self, package: Package) -> None:
        self._package, self._parts, self._date1904 = package, {}, False
        targets, data = package.targets(WORKBOOK), package.read(WORKBOOK)
        for kind, _, body, _ in _records(data):
            if kind == _PROPERTIES:
                self._date1904 = bool(unpack_from("B", data, body)[0] & 1)
            elif kind == _SHEET:
                link, after = _text(data, body + 8)
                if "worksheets/" in targets.get(link, ""):
                    self._parts[_text(data, after)[0]] = targets[link]
        package.check_size("xl/sharedStrings.bin")
        self._percent_styles = _percent_styles(package.read("xl/styles.bin") if "xl/styles.bin" in package else b"")
        self._book = open_book(package.data)

    def cells(self) -> Cells:
        return {name: partial(self._grid, name) for name in self._parts}

    @panics_unprinted()
    def _grid(self, name: str) -> Grid:
        data, marks, book = self._package.read(self._parts[name], name), Marks(), self._book
        rows, columns = array("q"), array("q")
        for kind, place, _, body, _ in _placed_records(data):
            if place:
                rows.append(place[0])
                columns.append(place[1])
                if kind in _ERROR_CELLS:
                    marks.errors[place] = binary_error(unpack_from("B", data, body + 8)[0])
                elif int.from_bytes(data[body + 4 : body + 7], "little") in self._percent_styles:
                    marks.percents.add(place)
        marks.strays = strays_among(rows, columns, name)
        if strays := set(marks.strays):
            kept = (data[start:end] for _, place, start, _, end in _placed_records(data) if place not in strays)
            book = open_book(self._package.with_sheet(self._parts[name], kept))
        return marked_grid(book.get_sheet_by_name(name), marks, self._date1904)


def _records(data: bytes) -> Iterator[tuple[int, int, int, int]]:
    """Each record's kind, and where it starts, where its body starts and where it ends."""
    start = 0
    while start < len(data):
        kind, at = _variable_length_number(data, start)
        size, body = _variable_length_number(data, at)
        yield kind, start, body, body + size
        start = body + size


def _placed_records(data: bytes) -> Iterator[tuple[int, tuple[int, int] | None, int, int, int]]:
    """As `_records`, with the place of each that is a filled cell."""
    row = 0
    for kind, start, body, end in _records(data):
        if kind == _ROW:
            (row,) = unpack_from("<I", data, body)
        yield kind, (row, unpack_from("<I", data, body)[0]) if kind in _FILLED_CELLS else None, start, body, end


def _variable_length_number(data: bytes, at: int) -> tuple[int, int]:
    """A number kept in seven bits a byte, and where it ends."""
    number = shift = 0
    while at < len(data):
        byte = data[at]
        number |= (byte & 0x7F) << shift
        at += 1
        if not byte & 0x80:
            return number, at
        shift += 7
    raise DamagedFile("The last record is cut short.")


def _text(data: bytes, at: int) -> tuple[str, int]:
    (length,) = unpack_from("<i", data, at)
    end = at + 4 + 2 * max(length, 0)
    return data[at + 4 : end].decode("utf-16-le"), end


def _percent_styles(data: bytes) -> set[int]:
    formats: dict[int, str] = {}
    format_ids: list[int] = []
    for kind, _, body, _ in _records(data):
        if kind == _FORMAT:
            formats[unpack_from("<H", data, body)[0]] = _text(data, body + 2)[0]
        elif kind == _CELL_STYLES:  # those before it are the named styles
            format_ids.clear()
        elif kind == _STYLE:
            format_ids += unpack_from("<H", data, body + 2)
    return percent_styles(format_ids, formats)
