"""Opens a workbook or a folder of CSV files as raw cells."""

import csv
from functools import partial
from os import PathLike
from pathlib import Path

from python_calamine import CalamineWorkbook

from ifmxl.project.grid import Cells, Grid


def open_cells(path: str | PathLike[str]) -> Cells:
    path = Path(path)
    if path.is_dir():
        return {file.stem: partial(_csv, file) for file in sorted(path.glob("*.csv"))}
    book = CalamineWorkbook.from_path(path)
    return {name: partial(_sheet, book, name) for name in book.sheet_names}


def _csv(file: Path) -> Grid:
    with file.open(encoding="utf-8-sig", newline="") as text:
        return Grid(list(csv.reader(text)))


def _sheet(book: CalamineWorkbook, name: str) -> Grid:
    return Grid(book.get_sheet_by_name(name).to_python(skip_empty_area=False))
