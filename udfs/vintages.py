"""Credits by vintage."""

from datetime import date
from typing import Any

import pandas as pd

from ifmxl.core import calendar
from ifmxl.engine import settlement

from .arguments import Arg
from .declaration import cell_function
from .errors import NUM, FunctionError

PERIOD = (
    Arg("credits", "number", "The credits issued for the reporting period, buffer included.", minimum=0),
    Arg("start", "date", "The period's first day."),
    Arg("end", "date", "The period's last day."),
)
VINTAGE_HEADERS = ("Vintage", "Days", "Total", "Buffer", "Net")
YEARS = (1900, 9999)


def _days(start: date, end: date) -> int:
    if end < start:
        raise FunctionError(NUM, f"The period ends on {end}, before it starts on {start}.")
    return int(calendar.days_between(start, end))


@cell_function(
    "Credits",
    *PERIOD,
    Arg("year", "integer", "The calendar year, such as 2024.", minimum=YEARS[0], maximum=YEARS[1]),
    example=(1000, date(2023, 10, 1), date(2024, 9, 30), 2024),
    gives=748.634,
)
def ifm_vintage(credits: float, start: date, end: date, year: int) -> float:
    """The part of a period's credits that belongs to one calendar year, by days (ACR NIPF 1.0, Eq. 27).

    Both ends of the period count as days. A year outside the period gets 0.
    """
    return credits * int(calendar.vintage_days(start, end, year)) / _days(start, end)


@cell_function(
    "Credits",
    *PERIOD,
    Arg("buffer", "fraction", "The share that goes to the buffer pool, such as 18%."),
    example=(1000, date(2023, 10, 1), date(2024, 9, 30), 0.18),
    gives=[list(VINTAGE_HEADERS), [2023, 92, 251.366, 45.246, 206.120], [2024, 274, 748.634, 134.754, 613.880]],
)
def ifm_vintages(credits: float, start: date, end: date, buffer: float = 0) -> list[list[Any]]:
    """Spills a period's credits by calendar year, with the buffer and the net (ACR NIPF 1.0, Eq. 27-29).

    The figures are unrounded. Whole credits follow each registry's own rounding: see the sheet Vintages.
    """
    period = {"start": start, "end": end, "days": _days(start, end), "total": credits, "buffer": credits * buffer}
    table = settlement.vintages(pd.DataFrame([period]))[["year", "days", "total", "buffer", "net"]]
    return [list(VINTAGE_HEADERS), *table.to_numpy(object).tolist()]
