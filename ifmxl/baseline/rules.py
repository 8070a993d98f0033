"""How each methodology schedules baseline harvests."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from ifmxl.baseline import sheets
from ifmxl.project.schema import Inputs

if TYPE_CHECKING:
    from ifmxl.figures import Figures
    from ifmxl.project.model import Project

HORIZON_YEARS = 100

_SHEETS = (sheets.PRESCRIPTIONS, sheets.PRICES, sheets.COSTS, sheets.CONSTRAINTS, sheets.SCHEDULE)
_SETTINGS = (sheets.DISCOUNT_RATE, sheets.PLANNING_PERIOD, sheets.HARDWOOD_SHARE, sheets.SCALING)
_PRIVATE = (("Industrial", "Private industrial"), *((w, "Private non-industrial") for w in ("Non-industrial", "NIPF")))


@dataclass(frozen=True, kw_only=True)
class ScheduleRules(Inputs):
    section: str
    # By class of owner. With one class it always applies; with none the user types a rate.
    discount_rates: Mapping[str, float] = field(default_factory=dict)
    rates_source: str = ""
    perpetual: bool = False  # the text defines the baseline as the greatest NPV over HORIZON_YEARS
    caveat: str = ""  # where it does not: what the user must show of an optimised schedule
    # The least that the above-ground live stock may average, in tCO2e, where there is such a rule.
    minimum_baseline: Callable[[Project, Figures], float | None] = lambda project, figures: None


def _arb_minimum(project: Project, figures: Figures) -> float | None:
    from ifmxl.methodologies.arb_minimum import minimum_baseline_tco2e  # that package imports these rules

    return minimum_baseline_tco2e(project, figures)


def _by_owner(section: str, source: str, rates: Mapping[str, float], *synonyms: tuple[str, str]) -> ScheduleRules:
    setting, owners = sheets.ownership(tuple(rates), (*_PRIVATE, *synonyms))
    return ScheduleRules(
        sheets=(*_SHEETS, owners, sheets.IMPORT_NOTES),
        settings=(setting, *_SETTINGS),
        section=section,
        discount_rates=rates,
        rates_source=source,
        perpetual=True,
    )


ACR_US = _by_owner(
    "Section C1",
    "ACR US 1.3, Table 1",
    {"Private industrial": 0.06, "Private non-industrial": 0.05, "Tribal": 0.05, "NGO": 0.04, "Public": 0.04},
    ("Non-governmental organization", "NGO"),
    ("Non-federal public", "Public"),
    ("Non-federal public lands", "Public"),
)
ACR_CANADA = _by_owner(
    "Section 3.1",
    "ACR Canada 1.0, Table 1",
    {"Private industrial": 0.06, "Private non-industrial": 0.05, "Indigenous": 0.05, "NGO": 0.04, "Public": 0.04},
    ("Non-governmental organization", "NGO"),
    ("Non-governmental conservation or natural resources organization", "NGO"),
    ("Non-federal and non-provincial public lands", "Public"),
)
ACR_NIPF = ScheduleRules(
    sheets=(*_SHEETS, sheets.IMPORT_NOTES),
    settings=_SETTINGS,
    section="Section 4.1",
    discount_rates={"Private non-industrial": 0.05},
    rates_source="ACR NIPF 1.0, section 4.1",
    perpetual=True,
)
ARB = ScheduleRules(
    sheets=(*_SHEETS, sheets.IMPORT_NOTES), settings=_SETTINGS, section="Section 6.2.1", minimum_baseline=_arb_minimum
)
VM0003 = ScheduleRules(
    sheets=(*_SHEETS, sheets.IMPORT_NOTES),
    settings=_SETTINGS,
    section="Section 2",
    caveat="VM0003's baseline is historical or common practice, not the greatest NPV. "
    "Show that the constraints describe that practice, or fix the baseline's areas on Schedule.",
)
