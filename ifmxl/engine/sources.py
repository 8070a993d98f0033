"""The sources of derived figures: the inventory, the harvest schedule and the harvests."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from ifmxl.baseline import schedule
from ifmxl.engine.accounting import Accounting
from ifmxl.engine.harvested import project_harvests
from ifmxl.inventory import stocks
from ifmxl.project.figures import Figures, Source
from ifmxl.project.model import Project
from ifmxl.wood import harvests


@dataclass(frozen=True)
class SourceKind:
    name: str
    sheets: tuple[str, ...]  # rows in any of these call for it
    derive: Callable[[Project, Figures], Source[object]]


INVENTORY = SourceKind("inventory", ("Plots", "Trees"), partial(stocks.derive, harvests=project_harvests))
SCHEDULE = SourceKind("schedule", ("Prescriptions",), schedule.derive)
HARVESTS = SourceKind("harvests", ("Harvests",), harvests.derive)
SOURCE_SHEETS = (*INVENTORY.sheets, *SCHEDULE.sheets, *HARVESTS.sheets)


def sources(accounting: Accounting) -> tuple[SourceKind, ...]:
    """In the order in which they fill blanks."""
    scheduled = partial(schedule.derive, minimum_baseline=accounting.minimum_baseline)
    return INVENTORY, replace(SCHEDULE, derive=scheduled), HARVESTS
