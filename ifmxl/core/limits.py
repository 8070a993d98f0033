"""How large a project may be: well above real use, and refused before memory runs short."""

from ifmxl.core.problems import InputError, Problem

MOST_ROWS = 1_048_576  # of a sheet, as in Excel
MOST_COLUMNS = 16_384
MOST_CELLS = 30_000_000  # a sheet's rows times its columns, stray cells aside
MOST_FILE_BYTES = 256 * 2**20
MOST_UNPACKED_BYTES = 2**30  # of one sheet, or of any other part of a workbook that we read
MOST_RECORDS = {"Sites": 200_000}
MOST_SETTINGS = 2000  # filled rows of the Project sheet
MOST_YEARS = 500  # counted from 0
FIRST_CALENDAR_YEAR = 1900  # a Year from here on is a calendar year, not one counted from 0
FIRST_YEAR, LAST_YEAR = 1950, 2300  # of any date
HEADER_WITHIN = 100  # filled rows from the top

# A few cells beyond so many empty rows or columns are strays, and no part of the table.
STRAY_ROW_GAP, STRAY_COLUMN_GAP, MOST_STRAYS = 1000, 50, 100
SMALL_SHEET_CELLS = 1_000_000  # up to here, reading the empty space as well costs nothing

MOST_ALIKE = 3  # a problem in more cells of a column than this is one message
MOST_PROBLEMS = 300


def enforce(amount: int, most: int, what: str, sheet: str = "") -> None:
    """`what` is such as 'The sheet has {} rows'."""
    if amount > most:
        found = f"{what.format(f'{amount:,}')}; the limit is {most:,}."
        cure = "Delete the rows, columns and sheets that the project does not need."
        raise InputError([Problem(sheet, "", found, cure)])


def enforce_size(size: int, most: int, what: str, sheet: str = "") -> None:
    """As `enforce`, for bytes; `what` is such as 'The file is'."""
    enforce(-(-size // 2**20), most // 2**20, what + " {} MB", sheet)
