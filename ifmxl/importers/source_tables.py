"""Other programs' tables, from SQLite, a workbook or CSV. They are known by their headers, not their names."""

import re
import sqlite3
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from ifmxl.core.names import squash
from ifmxl.core.problems import Check, Problem, refusal, refuse
from ifmxl.files.grid import Grid
from ifmxl.files.opening import open_cells, open_csv
from ifmxl.project.model import Table
from ifmxl.project.schema import Field, Sheet
from ifmxl.reading.reader import read_table

_TEXT_FILES = (".csv", ".tsv", ".txt")
_LIKELY_TEXT = ("", ".dat", ".tab")  # read as text if they are named, but not looked for in a folder
_IN_A_FOLDER = (".csv", ".tsv", ".db", ".sqlite", ".sqlite3", ".xlsx", ".xls")
_SQLITE = b"SQLite format 3\x00"
_NO_VALUE = frozenset(("NA", "NULL"))  # as R and database tools write a blank
_TITLE_ROWS = 10


def label(name: str, *aliases: str, required: bool = False) -> Field:
    return Field(name, "id", "", aliases=aliases, required=required)


def number(name: str, *aliases: str, required: bool = False, minimum: float | None = 0) -> Field:
    return Field(name, "number", "", aliases=aliases, required=required, minimum=minimum)


def whole(name: str, *aliases: str, required: bool = False) -> Field:
    return Field(name, "integer", "", aliases=aliases, required=required, minimum=0)


@dataclass(frozen=True, eq=False)
class SourceTable:
    """One table of a file that another program wrote."""

    file: Path
    title: str  # its name in the file; blank for CSV
    headers: tuple[str, ...]
    grid: Callable[[Collection[int]], Grid]  # columns other than those at the given places may be left blank
    header_row: int = 0
    is_in_database: bool = False  # then its cells are fetched each time they are asked for
    notes: list[Check] = field(default_factory=list)  # what the reader assumed or passed over

    @property
    def name(self) -> str:
        return f"[{self.file.name}]{self.title}" if self.title else self.file.name

    @cached_property
    def _squashed(self) -> list[str]:
        return [squash(header) for header in self.headers]

    def place(self, *names: str) -> int | None:
        """The column headed by the first of these names that there is, whatever its case."""
        return next((self._squashed.index(name) for name in map(squash, names) if name in self._squashed), None)

    def has(self, *names: str) -> bool:
        return all(self.place(name) is not None for name in names)

    def read(self, columns: Sequence[Field]) -> Table:
        """The declared columns, parsed as a project's are. Every other column is passed over."""
        places = {column: self.place(*column.aliases, column.name) for column in columns}
        cure = "Export the table again with all its columns."
        absent = [column for column in columns if column.required and places[column] is None]
        refuse([Problem(self.name, "", f"There is no column {column.name}.", cure) for column in absent])
        chosen = {place: column for column, place in places.items() if place is not None}
        grid = self.grid(chosen)
        header = [chosen[place].name if place in chosen else "" for place in range(len(self.headers))]
        records = [
            row if _NO_VALUE.isdisjoint(row) else _blanked(row, chosen) for row in grid.rows[self.header_row + 1 :]
        ]
        grid = replace(grid, rows=[*[[]] * self.header_row, header, *records])
        problems: list[Problem] = []
        sheet = Sheet(self.name, "", tuple(replace(column, aliases=()) for column in columns))
        table = read_table(sheet, self.name, grid, "US", problems, near_misses=False, notes=self.notes)
        refuse(problems)
        return table


def _blanked(row: Sequence[Any], columns: Mapping[int, Field]) -> list[Any]:
    """A stand may be called NA; a number may not."""
    return [
        "" if cell in _NO_VALUE and place in columns and columns[place].kind != "id" else cell
        for place, cell in enumerate(row)
    ]


def open_tables(paths: Iterable[Path]) -> list[SourceTable]:
    """Every table in these files and folders. A file that is named twice is read once."""
    files: dict[Path, Path] = {}
    for path in paths:
        if not path.exists():
            raise refusal(f"{path} does not exist.", "Check its name and folder.")
        for file in filter(_is_table_file, sorted(path.iterdir())) if path.is_dir() else (path,):
            files.setdefault(file.resolve(), file)
    return [table for file in files.values() for table in _tables_of(file)]


def _is_table_file(file: Path) -> bool:
    return file.is_file() and file.suffix.lower() in _IN_A_FOLDER and not file.name.startswith((".", "~$"))


def _tables_of(file: Path) -> list[SourceTable]:
    if file.suffix.lower() in (".mdb", ".accdb"):
        raise refusal(f"{file} is an Access database.", "Export its tables to Excel or CSV, and import those.")
    try:
        with file.open("rb") as content:
            is_database = content.read(len(_SQLITE)) == _SQLITE
    except OSError as error:
        raise refusal(f"{file} cannot be read ({error.strerror}).", "Close the program that holds it.") from None
    if is_database:
        return _database_tables(file)
    if file.suffix.lower() in (".db", ".sqlite", ".sqlite3"):
        raise refusal(f"{file} is empty, or is not an SQLite database.", "Run the model again, or copy the file anew.")
    if file.suffix.lower() in (*_TEXT_FILES, *_LIKELY_TEXT):
        return [_from_grid(file, "", open_csv(file))]
    return [_from_grid(file, name, load()) for name, load in open_cells(file).items()]


def _from_grid(file: Path, title: str, grid: Grid) -> SourceTable:
    """The header is the first of the fullest rows near the top, so a title above it does no harm."""
    filled = [sum(isinstance(cell, str) and cell != "" for cell in row) for row in grid.rows[:_TITLE_ROWS]]
    top = next((row for row, count in enumerate(filled) if count > max(filled) / 2), 0)
    headers = tuple("" if cell is None else str(cell).strip() for row in grid.rows[top : top + 1] for cell in row)
    return SourceTable(file, title, headers, lambda places: grid, top)


@contextmanager
def _read_only(file: Path) -> Iterator[sqlite3.Connection]:
    # SQLite refuses file://server/share; it takes a Windows network path as file:////server/share.
    address = re.sub(r"^file://(?!/)", "file:////", file.resolve().as_uri())
    try:
        with closing(sqlite3.connect(f"{address}?mode=ro", uri=True)) as database:
            database.text_factory = partial(str, encoding="utf-8", errors="replace")
            yield database
    except sqlite3.Error as error:
        cure = "If the model is still writing it, wait; otherwise run the model again."
        raise refusal(f"{file} cannot be read ({error}).", cure) from None


def _database_tables(file: Path) -> list[SourceTable]:
    with _read_only(file) as database:
        titles = [row[0] for row in database.execute("SELECT name FROM sqlite_master WHERE type = 'table'")]
        headers = [tuple(r[0] for r in database.execute("SELECT name FROM pragma_table_info(?)", [t])) for t in titles]
    return [
        SourceTable(file, t, h, partial(_query, file, t, h), is_in_database=True)
        for t, h in zip(titles, headers, strict=True)
    ]


def _query(file: Path, title: str, headers: tuple[str, ...], places: Collection[int]) -> Grid:
    """FIA's TREE has some 200 columns, so only those wanted are fetched."""
    wanted = [_quoted(header) if place in places else "NULL" for place, header in enumerate(headers)]
    with _read_only(file) as database:
        return Grid([headers, *database.execute(f"SELECT {', '.join(wanted)} FROM {_quoted(title)}")])


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'
