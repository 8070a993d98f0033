"""Reads .xls. The record numbers and layouts are those of Microsoft's [MS-XLS]."""

import io
from collections.abc import Iterator
from functools import partial
from struct import pack_into, unpack_from

from olefile import OleFileIO
from python_calamine import PasswordError

from ifmxl.files.damage import DamagedFile, as_damage
from ifmxl.files.grid import CellError, Cells, Grid, Place
from ifmxl.files.workbooks import (
    Marks,
    binary_error,
    marked_grid,
    open_book,
    panics_unprinted,
    percent_styles,
    strays_among,
)

_BEGIN, _END, _DATE_MODE, _PASSWORD, _SHEET, _STYLE, _FORMAT = 0x809, 0x0A, 0x22, 0x2F, 0x85, 0xE0, 0x41E
_FORMULA, _FLAG_OR_ERROR, _NUMBERS, _BLANK = 0x06, 0x205, 0xBD, 0x201
_FILLED_CELLS = {_FORMULA, _FLAG_OR_ERROR, _NUMBERS, 0x203, 0x204, 0x27E, 0xFD, 0xD6}
_EMPTY_TEXT = (3, b"\xff\xff")  # the first byte and the last two of a formula's saved value
_EMPTY_QUOTES = b"\x17\x00"  # the token for "" in a formula
_BAD_SECTORS = (ValueError, IndexError, OverflowError, RecursionError)  # what olefile raises, beside OSError


@panics_unprinted()
def xls_cells(data: bytes) -> Cells | None:
    """None if the compound file holds no workbook, as a Word document does not."""
    copy = io.BytesIO(data)
    with as_damage(*_BAD_SECTORS):
        compound = OleFileIO(copy)
    if compound.exists("EncryptedPackage"):  # what a password turns an .xlsx file into
        raise PasswordError
    stream = next((name for name in ("Workbook", "Book") if compound.exists(name)), None)
    if stream is None:
        return None
    with as_damage(*_BAD_SECTORS):
        records = bytearray(compound.openstream(stream).read())
    if len(records) < compound.get_size(stream):
        raise DamagedFile("The workbook's stream is cut short.")
    with as_damage(IndexError):  # a record that is shorter than its kind must be
        starts, percent, date1904 = _workbook(records)
        marks = [_scan(records, start, percent) for start in starts]
        for index, place in _never_calculated(records, starts):
            marks[index].errors[place] = CellError("")
    # Calamine reads every sheet of an .xls file on opening it, so the strays of all must go first.
    if any(each.strays for each in marks):
        compound.write_stream(stream, bytes(records))
    book = open_book(copy.getvalue())
    if len(book.sheet_names) > len(marks):
        raise DamagedFile("A sheet has no records.")

    def grid(index: int) -> Grid:
        return marked_grid(book.get_sheet_by_index(index), marks[index], date1904)

    return {name: partial(grid, index) for index, name in enumerate(book.sheet_names)}


def _records(data: bytearray, start: int) -> Iterator[tuple[int, int, int]]:
    """The kind, body and size of each record of the part that begins at `start`; not those of a chart within it."""
    depth = 0
    while True:
        kind, size = unpack_from("<HH", data, start)
        if kind == _BEGIN:
            depth += 1
        elif kind == _END:
            depth -= 1
        if depth <= 0:
            return
        if depth == 1:
            yield kind, start + 4, size
        start += 4 + size


def _workbook(data: bytearray) -> tuple[list[int], set[int], bool]:
    """Where each sheet starts, the percent styles, and whether dates count from 1904."""
    starts: list[int] = []
    format_ids: list[int] = []
    formats, date1904, is_unicode = {}, False, unpack_from("<H", data, 4)[0] >= 0x600
    for kind, body, size in _records(data, 0):
        if kind == _PASSWORD:
            raise PasswordError
        if kind == _DATE_MODE:
            date1904 = bool(data[body])
        elif kind == _SHEET:
            starts += unpack_from("<I", data, body)
        elif kind == _STYLE:
            format_ids += unpack_from("<H", data, body + 2)
        elif kind == _FORMAT:
            text = data[body + (5 if is_unicode else 3) : body + size]
            encoding = "utf-16-le" if is_unicode and data[body + 4] & 1 else "latin-1"
            formats[unpack_from("<H", data, body)[0]] = text.decode(encoding, "replace")
    return starts, percent_styles(format_ids, formats), date1904


def _never_calculated(data: bytearray, starts: list[int]) -> list[tuple[int, Place]]:
    """The sheet and place of every formula, if a library saved them all as empty text without calculating them."""
    places = []
    for index, start in enumerate(starts):
        for kind, body, size in _records(data, start):
            if kind != _FORMULA:
                continue
            saved = (data[body + 6], data[body + 12 : body + 14])
            if saved != _EMPTY_TEXT or _EMPTY_QUOTES in data[body + 22 : body + size]:
                return []
            places.append((index, unpack_from("<HH", data, body)))
    return places


def _scan(data: bytearray, start: int, percent: set[int]) -> Marks:
    """Finds a sheet's error cells, percent formats and strays, and turns the strays' records into blanks."""
    marks, bodies = Marks(), {}
    for kind, body, size in _records(data, start):
        if kind not in _FILLED_CELLS:
            continue
        row, first = unpack_from("<HH", data, body)
        for offset in range((size - 6) // 6 if kind == _NUMBERS else 1):
            bodies[row, first + offset] = body
            if unpack_from("<H", data, body + 4 + 6 * offset)[0] in percent:
                marks.percents.add((row, first + offset))
        if kind == _FLAG_OR_ERROR and data[body + 7]:
            marks.errors[row, first] = binary_error(data[body + 6])
        elif kind == _FORMULA and data[body + 6] == 2 and data[body + 12 : body + 14] == b"\xff\xff":
            marks.errors[row, first] = binary_error(data[body + 8])
    marks.strays = strays_among([row for row, _ in bodies], [column for _, column in bodies], "")
    for place in marks.strays:
        pack_into("<H", data, bodies[place] - 4, _BLANK)
    return marks
