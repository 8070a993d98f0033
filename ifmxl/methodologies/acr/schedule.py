"""A harvest schedule whose discount rate goes by the class of owner."""

from collections.abc import Mapping

from ifmxl.baseline import sheets
from ifmxl.project.rules import ScheduleRules

_PRIVATE_OWNER_SYNONYMS = (
    ("Industrial", "Private industrial"),
    ("Non-industrial", "Private non-industrial"),
    ("NIPF", "Private non-industrial"),
)


def by_owner(section: str, source: str, rates: Mapping[str, float], *synonyms: tuple[str, str]) -> ScheduleRules:
    setting, owners = sheets.ownership(tuple(rates), (*_PRIVATE_OWNER_SYNONYMS, *synonyms))
    return ScheduleRules(
        sheets=(*sheets.SHEETS, owners, sheets.IMPORT_NOTES),
        settings=(setting, *sheets.SETTINGS),
        section=section,
        discount_rates=rates,
        rates_source=source,
        perpetual=True,
    )
