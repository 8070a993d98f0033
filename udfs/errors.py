"""Excel's error values, and the exception that stands for one in Python."""

from typing import Any

VALUE = "#VALUE!"  # the wrong kind of thing
NUM = "#NUM!"  # a number out of range
NA = "#N/A"  # a name that is not known
OUR_FAULT = "#NULL!"  # a bug in ifmxl: no input gives this one

# What VBA's CVErr takes for each error that every Excel has.
CODES = {"#NULL!": 2000, "#DIV/0!": 2007, VALUE: 2015, "#REF!": 2023, "#NAME?": 2029, NUM: 2036, NA: 2042}
_NEWER = {
    "#GETTING_DATA": 2043,
    "#SPILL!": 2045,
    "#CONNECT!": 2046,
    "#BLOCKED!": 2047,
    "#UNKNOWN!": 2048,
    "#FIELD!": 2049,
    "#CALC!": 2050,
    "#BUSY!": 2051,
}
_BY_CODE = {code: text for text, code in (CODES | _NEWER).items()}
_COM_BASE = -2146828288  # COM hands over an error cell as this plus its code


class FunctionError(ValueError):
    """Bad input to a cell function. In Excel the cell shows `error`, and IFM_WHY gives `reason`."""

    def __init__(self, error: str, reason: str, passed_on: bool = False) -> None:
        super().__init__(error, reason)
        self.error, self.reason = error, reason
        self.passed_on = passed_on  # an argument was already an error

    def __str__(self) -> str:
        return f"{self.error} {self.reason}"


def error_shown(cell: Any) -> str | None:
    """The error that a cell holds, if any. xlwings names the seven old ones and leaves the rest as integers."""
    if isinstance(cell, str):
        return cell if cell in CODES or cell in _NEWER else None
    if isinstance(cell, int) and 2000 <= cell - _COM_BASE < 2100:
        return _BY_CODE.get(cell - _COM_BASE, "#UNKNOWN!")
    return None
