"""Opens a workbook or a folder of CSV files as raw cells. Whatever is wrong with a file gets a plain message."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path

from python_calamine import PasswordError

from ifmxl.core.limits import MOST_FILE_BYTES, enforce_size
from ifmxl.core.names import squash
from ifmxl.core.problems import refusal
from ifmxl.files import ods_files, xlsb_files, xlsx_files
from ifmxl.files.csv_files import csv_grid
from ifmxl.files.damage import is_damage
from ifmxl.files.grid import Cells, Grid, collector_paused
from ifmxl.files.packages import Package

_ZIP, _COMPOUND = b"PK", b"\xd0\xcf\x11\xe0"
_TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
_WHAT_IS_READ = "Give a workbook (.xlsx, .xlsm, .xlsb, .xls or .ods), or a folder with one CSV file a sheet."


def open_cells(path: str | PathLike[str]) -> Cells:
    """Raises InputError; so may reading one of its sheets."""
    path = Path(path)
    with _file_errors_explained(path):
        if path.is_dir():
            return _folder(path)
        cells = _workbook(_content(path))
    if cells is None and path.suffix.lower() in _TEXT_SUFFIXES:
        raise refusal(
            f"{path} is a single CSV file, and a project has several sheets.", "Give the folder that holds them."
        )
    if cells is None:
        raise refusal(f"{path} is not a workbook: it is another kind of file, whatever its name.", _WHAT_IS_READ)
    return {name: partial(_sheet, path, read) for name, read in cells.items()}


def open_csv(path: str | PathLike[str]) -> Grid:
    """One file of delimited text. Raises InputError."""
    path = Path(path)
    with _file_errors_explained(path), collector_paused():
        return csv_grid(_content(path, may_be_empty=True), path.stem)


def _folder(folder: Path) -> Cells:
    files = sorted(file for file in folder.iterdir() if file.is_file() and not file.name.startswith((".", "~")))
    found: dict[str, Path] = {}
    for suffix in _TEXT_SUFFIXES:  # a Project.txt beside Project.csv is the user's own
        taken = set(map(squash, found))
        found |= {f.stem: f for f in files if f.suffix.lower() == suffix and squash(f.stem) not in taken}
    if not found:
        books = [file for file in files if file.suffix.lower() == ".xlsx"]
        cure = f"Name a workbook in it, such as {books[0]}." if books else _WHAT_IS_READ
        raise refusal(f"The folder {folder} holds no CSV files.", cure)
    return {name: partial(open_csv, file) for name, file in found.items()}


def _content(path: Path, may_be_empty: bool = False) -> bytes:
    """Read whole, so that no file stays open for Excel to trip over."""
    enforce_size(path.stat().st_size, MOST_FILE_BYTES, "The file is", path.name)
    data = path.read_bytes() if path.is_file() else b""
    if not data and not may_be_empty:
        raise refusal(f"{path} is empty.", "Save or copy it again.")
    return data


def _workbook(data: bytes) -> Cells | None:
    """By the file's content, not its name; None if it is no workbook."""
    if data.startswith(_COMPOUND):
        from ifmxl.files.xls_files import xls_cells  # olefile is slow to import

        return xls_cells(data)
    if not data.startswith(_ZIP):
        return None
    package = Package(data)
    if xlsx_files.WORKBOOK in package:
        return xlsx_files.XlsxFile(package).cells()
    if xlsb_files.WORKBOOK in package:
        return xlsb_files.XlsbFile(package).cells()
    return ods_files.ods_cells(package)


def _sheet(path: Path, read: Callable[[], Grid]) -> Grid:
    with _file_errors_explained(path), collector_paused():
        grid = read()
    if grid.is_percent is None:
        return grid
    # Formats are read only when asked for, so damage can come to light then too.
    return replace(grid, is_percent=_file_errors_explained(path)(grid.is_percent))


@contextmanager
def _file_errors_explained(path: Path) -> Iterator[None]:
    try:
        yield
    except (FileNotFoundError, NotADirectoryError):
        raise refusal(f"{path} does not exist.", "Check the name and the folder.") from None
    except PermissionError:
        raise refusal(
            f"{path} cannot be read.", "Close any program that has locked it, and check your access."
        ) from None
    except PasswordError:
        raise refusal(f"{path} is password-protected.", "Save a copy without the password, and give that.") from None
    except MemoryError:
        raise refusal(f"There is not enough memory to read {path}.", "Close other programs, and try again.") from None
    except BaseException as error:  # a panic in Rust is no Exception
        if not is_damage(error):
            raise
        cure = "Copy or download it again; or open it in Excel or LibreOffice, and save it anew."
        raise refusal(f"{path} is damaged or truncated, and cannot be read.", cure) from error
