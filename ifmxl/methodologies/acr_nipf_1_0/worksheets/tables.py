"""Shared by a NIPF programme's worksheets: the row of each site, group and event, and columns for a site's years."""

from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ifmxl.core import calendar
from ifmxl.engine.result import Result
from ifmxl.layout import styles
from ifmxl.layout.page import Column, Page
from ifmxl.methodologies.acr.baseline import CREDITING_YEARS
from ifmxl.methodologies.acr_nipf_1_0.ledger import Steps
from ifmxl.worksheets.figures import MOST_GROUPS, group_scope

FormulaT = TypeVar("FormulaT")

MOST_SITE_PERIODS = 50_000  # at 18 formulas each, more would make a workbook too slow to open


class Tables:
    """Where each site, group and event stands in the tables, for writing formulas that reach them."""

    def __init__(self, result: Result[Steps]) -> None:
        self.result, self.periods = result, len(result.ledger.periods)
        self.steps = result.ledger.steps
        self.sites, self.events, self.groups = self.steps.sites, self.steps.events, self.steps.crediting.summary
        self.live = len(self.groups) <= MOST_GROUPS
        self.group_of = self.sites["group"].tolist()
        self.scopes = [group_scope(name) for name in self.steps.crediting.names]
        self._first_site = np.searchsorted(self.sites["group"], np.arange(len(self.groups) + 1)).tolist()
        self._first_event = np.searchsorted(self.events["site"], np.arange(len(self.sites) + 1)).tolist()
        self.kinds = self.events["event"].tolist()
        self.terminating_event = {site: event for event, site in self.events["site"][self.events["terminates"]].items()}

    def if_live(self, formula: FormulaT) -> FormulaT | None:
        """Drops a formula that refers to a group's yearly steps, which are laid out only up to MOST_GROUPS groups."""
        return formula if self.live else None

    def table(self, page: Page, columns: Sequence[Column], scopes: Sequence[str] = ()) -> None:
        """A table with a row for each site or group in each period."""
        if len(self.sites) * self.periods <= MOST_SITE_PERIODS:
            page.table(columns, freeze=True, scopes=scopes)
            page.layout.frozen = (page.layout.frozen[0], 2)  # a second printed page needs the rows' names too
        else:
            page.note(
                "A programme of this size has values here. After changing an input, recalculate with ifmxl.",
                styles.ALERT,
            )
            page.bulk(columns)

    def sites_of(self, group: int, offset: int = 0) -> str:
        return f"{offset + self._first_site[group]}:{offset + self._first_site[group + 1]}"

    def events_of_group(self, group: int) -> range:
        return range(self._first_event[self._first_site[group]], self._first_event[self._first_site[group + 1]])

    def events_of(self, site: int) -> range:
        return range(self._first_event[site], self._first_event[site + 1])


def table_page(name: str, title: str, subtitle: str, first_widths: tuple[int, ...], columns: int) -> Page:
    page = Page(name, title, subtitle, (*first_widths, *[12.5] * (columns - len(first_widths))))
    page.row += 1
    return page


def year_columns(
    prefix: str,
    first_days: ArrayLike,
    dates: ArrayLike,
    elapsed: np.ndarray,
    cells_of: Callable[[int], tuple[str, str]],
) -> list[Column]:
    """Where a date falls in a site's own years; `cells_of` names a row's first day and its date."""
    whole = np.clip(calendar.project_year(first_days, dates) - 1, 0, CREDITING_YEARS - 1)

    def years(row: int) -> str:
        first, date = cells_of(row)
        apart = f"YEAR({date})-YEAR({first})"
        return f"=MAX(0,MIN({CREDITING_YEARS - 1},{apart}-IF(EDATE({first},12*({apart}))>{date},1,0)))"

    def share(row: int) -> str:
        first, date = cells_of(row)
        begins, ends = (f"EDATE({first},12*{{{prefix}_whole_years}}{more})" for more in ("", "+12"))
        return f"=MAX(0,MIN(1,({date}-{begins}+1)/({ends}-{begins})))"

    return [
        Column("Whole years elapsed", whole, styles.INTEGER, years, f"{prefix}_whole_years"),
        Column("Share of the next", elapsed - whole, styles.RATIO, share, f"{prefix}_year_share"),
    ]


def projected_stock(prefix: str, site: int) -> str:
    year = f"{{{prefix}_whole_years}}+1"
    stock = (
        f"INDEX({{projection:stock.all}},{year})+{{{prefix}_year_share}}*INDEX({{projection:stock_change[1:]}},{year})"
    )
    return f"{{site_share[{site}]}}*({stock})"
