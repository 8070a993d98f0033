"""What the user says about an import. The command line and the ribbon both fill a Choices."""

from dataclasses import dataclass, replace
from typing import Any

from ifmxl.core.names import squash, suggestion
from ifmxl.core.problems import refusal
from ifmxl.core.units import HA_PER_ACRE, KG_PER_LB

TONNES_PER_US_TON = 2 * KG_PER_LB
TARGETS = ("Prescriptions", "Baseline", "Projection")

# What a column of another model's table can hold.
ROLES = {
    "year": "the year, from 0 or by the calendar",
    "stand": "the stand or stratum",
    "prescription": "the name of the run",
    "live": "live trees with roots",
    "above": "live trees above ground",
    "below": "live roots",
    "dead": "the dead wood that the project counts",
    "live-before-cut": "live trees with roots, before that row's cut",
    "above-before-cut": "live trees above ground, before that row's cut",
    "dead-before-cut": "dead wood, before that row's cut",
    "delivered": "carbon sent to mills in that year",
    "delivered-to-date": "the same as a running total",
    "harvested": "carbon in the trees cut in that year",
    "slash-burned": "carbon in slash burned in that year",
    "sawlogs": "volume of sawlogs cut",
    "pulpwood": "volume of pulpwood cut",
    "board-feet": "the same sawlogs in board feet",
}


@dataclass(frozen=True)
class CarbonUnit:
    name: str
    words: str
    tonnes: float = 1.0
    hectares: float | None = None  # that one figure covers; None for a stand's total
    is_co2: bool = False
    synonyms: tuple[str, ...] = ()

    def tco2e(self, co2_per_carbon: float) -> float:
        """What one of this unit is in tCO2e a hectare, or in tCO2e if it is a total."""
        return self.tonnes * (1 if self.is_co2 else co2_per_carbon) / (self.hectares or 1)


US_TONS_PER_ACRE = CarbonUnit(
    "tons/acre", "US tons of carbon an acre", TONNES_PER_US_TON, HA_PER_ACRE, synonyms=("US tons/acre", "tons/ac")
)
TONNES_PER_HA = CarbonUnit("t/ha", "tonnes of carbon a hectare", 1, 1, synonyms=("tonnes/ha", "tC/ha", "Mg/ha"))
TONNES_PER_ACRE = CarbonUnit(
    "t/acre", "tonnes of carbon an acre", 1, HA_PER_ACRE, synonyms=("tonnes/acre", "tC/acre", "t/ac")
)
TONNES = CarbonUnit("tonnes", "tonnes of carbon in the whole stand", synonyms=("tC", "t"))
UNITS = (
    US_TONS_PER_ACRE,
    TONNES_PER_HA,
    TONNES_PER_ACRE,
    TONNES,
    CarbonUnit("tCO2e/acre", "tonnes of CO2 an acre", 1, HA_PER_ACRE, is_co2=True),
    CarbonUnit("tCO2e/ha", "tonnes of CO2 a hectare", 1, 1, is_co2=True),
    CarbonUnit("tCO2e", "tonnes of CO2 in the whole stand", is_co2=True),
)
CARBON_UNITS = tuple(unit.name for unit in UNITS)


@dataclass(frozen=True, kw_only=True)
class Choices:
    """Each is the command-line option of the same name, as typed."""

    carbon_units: str = ""
    into: str = ""  # one of TARGETS; a blank is Prescriptions
    prescriptions: tuple[str, ...] = ()  # "NAME" or "STAND=NAME"
    areas: tuple[str, ...] = ()  # "TOTAL" or "STAND=AREA"
    columns: tuple[str, ...] = ()  # "ROLE=HEADER" or "ROLE=HEADER+HEADER"
    codes: tuple[str, ...] = ()  # "HEADER:CODE=MEANING"
    table: str = ""
    start_year: int | None = None
    scale: bool = False
    evaluation: str = ""
    settings: tuple[str, ...] = ()  # "NAME=VALUE", of --set


@dataclass(frozen=True)
class Question:
    """Something that the files do not say. The answer goes into the field `key` of Choices."""

    key: str
    text: str
    answers: tuple[str, ...]  # none, where any text may be typed
    before: str = ""  # with `after`, what makes the answer a whole option: 'Plot=' before a header
    after: str = ""

    def answered(self, choices: Choices, answer: str) -> Choices:
        earlier, option = getattr(choices, self.key), f"{self.before}{answer}{self.after}"
        changed: dict[str, Any] = {self.key: (*earlier, option) if isinstance(earlier, tuple) else option}
        return replace(choices, **changed)


def carbon_unit(typed: str, allowed: tuple[CarbonUnit, ...], where_to_look: str = "") -> CarbonUnit:
    for unit in allowed:
        if squash(typed) in map(squash, (unit.name, *unit.synonyms)):
            return unit
    found = f"'{typed}' is not a unit of this kind of file." if typed else "The file does not state its carbon units."
    listed = "; ".join(f"{unit.name} ({unit.words})" for unit in allowed)
    raise refusal(found, f"Give --carbon-units, one of: {listed}. {where_to_look}".strip())


def by_name(typed: tuple[str, ...], option: str) -> dict[str, str]:
    """Options of the form NAME=VALUE. A bare VALUE has the name ''."""
    named: dict[str, str] = {}
    for each in typed:
        name, _, value = (part.strip() for part in each.rpartition("="))
        if name in named or not value:
            found = f"{option} '{each}' {'repeats an earlier one' if value else 'has no value'}."
            raise refusal(found, "Give each once, with its value.")
        named[name] = value
    return named


def named_columns(choices: Choices, roles: tuple[str, ...] = tuple(ROLES)) -> dict[str, str]:
    """The header that the user named for each role."""
    known, named = {squash(role): role for role in roles}, {}
    for role, header in by_name(choices.columns, "--column").items():
        if squash(role) not in known:
            cure = f"Write it as ROLE=HEADER. {suggestion(role, roles)}"
            raise refusal(f"--column names no role that this file can have for '{header}'.", cure)
        named[known[squash(role)]] = header
    return named
