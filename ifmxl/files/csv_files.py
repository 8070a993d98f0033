"""A CSV file's bytes as cells, whatever its encoding and delimiter."""

import codecs
import csv
import io
import re
from collections import Counter
from contextlib import suppress
from itertools import islice

from ifmxl.core.limits import MOST_CELLS, MOST_ROWS, enforce
from ifmxl.core.problems import InputError, Problem
from ifmxl.files.grid import Grid

# UTF-32's marks begin as UTF-16's do, so they come first.
_MARKS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
    "utf-8-sig": (codecs.BOM_UTF8,),
}
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*[\r\n]', re.IGNORECASE)
_QUOTED = re.compile(r'"[^"]*"')
_SEPARATING_COMMA = re.compile(r"(?<!\d),(?! )|,(?![\d ])")
_NOT_UTF8 = re.compile("[\udc80-\udcff]+")
_WIDE = 256  # fields, past which a line's empty end is dropped


def csv_grid(data: bytes, name: str) -> Grid:
    text = _decoded(data, name)
    declared = _DECLARED.match(text)
    delimiter = declared[1] if declared and declared[1] not in '"\r ' else _delimiter(text)
    lines = io.TextIOWrapper(io.BytesIO(text.encode()), encoding="utf-8", newline="")  # a quarter of StringIO's memory
    rows: list[list[str]] = []
    size = 0
    try:
        for row in islice(csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True), MOST_ROWS + 1):
            if len(row) > _WIDE:
                row = row[: max((n for n, cell in enumerate(row, 1) if cell), default=0)]
            rows.append([] if len(row) == 1 and row[0].startswith("```") else row)
            if (size := size + len(row)) > MOST_CELLS:
                break
    except csv.Error:
        found = "A quotation mark opens a field in this row, and is not closed at the field's end."
        raise InputError([Problem(name, f"A{len(rows) + 1}", found, "Close it, or remove it.")]) from None
    enforce(len(rows), MOST_ROWS, "The file has at least {} rows", name)
    enforce(size, MOST_CELLS, "The file has at least {} cells", name)
    return Grid(rows, delimiter=delimiter)


def _decoded(data: bytes, name: str) -> str:
    encodings = [encoding for encoding, marks in _MARKS.items() if data.startswith(marks)][:1]
    even, odd = data[0:200:2], data[1:200:2]
    if not encodings and max(even.count(0), odd.count(0)) > len(even) / 2:
        encodings = ["utf-16-be" if even.count(0) > odd.count(0) else "utf-16-le"]
    with suppress(UnicodeDecodeError):
        # What is not UTF-8 is Windows-1252, byte by byte: a file edited on two systems may hold both.
        text = data.decode(encodings[0] if encodings else "utf-8", "surrogateescape")
        text = text if text.isascii() else _NOT_UTF8.sub(_as_windows_1252, text)
        if "\0" not in text:
            return text.rstrip("\x1a")  # DOS's end of file
    found = "The file is not text in UTF-8, UTF-16 or Windows-1252: it is damaged, or is another kind of file."
    raise InputError([Problem(name, "", found, "Save the sheet again as 'CSV UTF-8'.")])


def _as_windows_1252(escaped: re.Match[str]) -> str:
    return escaped[0].encode("utf-8", "surrogateescape").decode("cp1252")


def _delimiter(text: str) -> str:
    """The delimiter of most of the first lines. Commas in numbers and in prose do not count against the others."""
    votes: Counter[str] = Counter()
    for line in _QUOTED.sub("_", text[:50_000]).splitlines()[:200]:
        other = max("\t;|", key=line.count)
        separating = len(_SEPARATING_COMMA.findall(line))
        if line.count(other) > separating:
            votes[other] += 1
        elif "," in line:
            votes[","] += 1
    return max(",\t;|", key=lambda delimiter: (votes[delimiter], bool(votes) and delimiter != ","))
