"""An error value cannot carry its reason, so the reasons are kept here for IFM_WHY."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from .arguments import Arg
from .declaration import cell_function
from .errors import CODES, FunctionError

MOST_KEPT = 50_000
LATEST = ""
_KEY_MARK = "|"  # IfmReference in wrappers.bas makes the same keys: sheet|row|column|error code


@dataclass(frozen=True)
class Caller:
    """The cell whose formula is being calculated."""

    sheet: str
    row: int
    column: int


# Lasts as long as Excel's Python does: IFM_WHY is a later call, with no other way to reach it.
# A later success clears nothing, as it may be another call in the same formula.
_reasons: dict[str, tuple[str, str]] = {}  # key: (function, reason)


def remember(function: str, caller: Caller, results: Sequence[Sequence[Any]]) -> None:
    faults = [
        (down, across, cell)
        for down, row in enumerate(results)
        for across, cell in enumerate(row)
        if isinstance(cell, FunctionError)
    ]
    if not faults:
        return
    for down, across, fault in faults:
        _keep(_key(caller, down, across, fault), function, fault)
    first = faults[0][2]
    _keep(_key(caller, 0, 0, first), function, first)  # in SUM(IFM_...(range)) it shows in the calling cell
    _keep(LATEST, function, first)
    if len(_reasons) > 2 * MOST_KEPT:
        for oldest in list(_reasons)[:-MOST_KEPT]:
            del _reasons[oldest]


def _key(caller: Caller, down: int, across: int, fault: FunctionError) -> str:
    return _KEY_MARK.join(map(str, (caller.sheet, caller.row + down, caller.column + across, CODES[fault.error])))


def _keep(key: str, function: str, fault: FunctionError) -> None:
    # Where one function is handed another's error, the inner one knows why.
    if not (fault.passed_on and key in _reasons and _reasons[key][0] != function):
        _reasons.pop(key, None)
        _reasons[key] = (function, fault.reason)


@cell_function(
    "Help",
    Arg("cell", "reference", "A cell or range that shows an error. Leave it out for the latest error anywhere."),
    example=(1,),
    gives="",
)
def ifm_why(cell: str = LATEST) -> str:
    """Why an IFM_ function gave the error in a cell, with near matches for a misspelt name. Empty if no error.

    Reasons are kept until Excel closes. For an error saved earlier, or in a cell that has moved, enter that cell's
    formula again.
    """
    if cell in _reasons:
        return ": ".join(_reasons[cell])
    if _KEY_MARK in cell:
        return "No IFM_ function has given this error here since Excel started. Select that cell, press F2, then Enter."
    return ""
