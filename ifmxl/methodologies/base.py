"""What a methodology declares, and what its ledger returns."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import pandas as pd
from numpy.typing import ArrayLike

from ifmxl.factors import Factor
from ifmxl.problems import Check, Problem
from ifmxl.project import sheets as common
from ifmxl.project.schema import Field, Inputs, Sheet

if TYPE_CHECKING:
    from ifmxl.baseline.rules import ScheduleRules
    from ifmxl.figures import Figures
    from ifmxl.inventory.rules import InventoryRules
    from ifmxl.methodologies.acr_baseline import Averaging
    from ifmxl.methodologies.acr_leakage import Tiers
    from ifmxl.methodologies.uncertainty import Pooling
    from ifmxl.project.model import Floats, Project
    from ifmxl.wood.rules import WoodRules


@dataclass(frozen=True)
class Question:
    """A requirement that takes judgement, which only the user can answer."""

    id: str
    section: str
    text: str


@dataclass(frozen=True, kw_only=True)
class Equations:
    """A text's own form, under its default readings, of the steps that cell functions offer. None: it has none."""

    pool: Pooling | None = None  # of the pools' uncertainties
    combine: Pooling | None = None  # of the baseline's and the project's, with their changes as sizes
    deduct: Callable[[ArrayLike], Floats] | None = None
    leakage_tiers: Tiers | None = None
    averaging: Averaging | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Ledger:
    """A methodology's arithmetic, with every step kept so that the worksheet can save its values."""

    # A row a reporting period, numbered from 1: the columns of settlement.settle, and the methodology's own.
    periods: pd.DataFrame
    baseline: Mapping[str, Any] = field(default_factory=dict)  # headline figures, given whole in the JSON
    years: pd.DataFrame | None = None  # the baseline, year by year
    ex_ante: pd.DataFrame | None = None  # credits forecast from Projection, a row a project year
    sites: pd.DataFrame | None = None  # a programme's statement of credits, a row a site and period
    steps: Any = None  # whatever else its checks and its worksheet need
    factors: tuple[Factor, ...] = ()


@dataclass(frozen=True, eq=False, kw_only=True)
class Methodology:
    id: str
    title: str
    registry: str
    credit: str  # the registry's word for one credit; an 's' makes it plural
    co2_per_carbon: float
    units: str  # assumed, with a warning, when the project does not say
    baseline_years: int  # the year that Baseline must reach
    projection_years: int | None = None  # the year that Projection must reach, if there is one
    crediting_years: int | None = None  # periods must end within these
    bare_first_rows: bool = False  # Baseline may be one row with no Year; the start row needs no stocks
    inputs: Inputs  # Baseline, Monitoring and its own sheets and settings
    inventory: InventoryRules
    wood: WoodRules
    schedule: ScheduleRules
    problems: Callable[[Project], list[Problem]]  # its own needs; must bear blanks where a cell was bad
    ledger: Callable[[Project, Figures], Ledger]
    checks: Callable[[Project, Figures, Ledger], list[Check]]
    checklist: tuple[Question, ...]
    equations: Equations = field(default_factory=Equations)
    corrections: tuple[str, ...] = ()  # where ifmxl departs from the printed text, and why
    reconstructed: tuple[str, ...] = ()  # equations to confirm against the registry's text

    @property
    def credits_title(self) -> str:
        """'ERTs' or 'Offset credits', to begin a heading."""
        return f"{self.credit[0].upper()}{self.credit[1:]}s"

    @property
    def parts(self) -> dict[str, Inputs]:
        """What it takes for credits, and for each of registry.SOURCES."""
        return {"credits": self.inputs, "inventory": self.inventory, "harvests": self.wood, "schedule": self.schedule}

    def used_for(self, setting: Field) -> str:
        """The first of `parts` that declares a setting."""
        return next((name for name, part in self.parts.items() if setting in part.settings), "credits")

    @cached_property
    def sheets(self) -> tuple[Sheet, ...]:
        """Every input sheet but Project. The methodology's own declaration of a sheet wins."""
        merged: dict[str, Sheet] = {}
        for part in self.parts.values():
            for sheet in part.sheets:
                merged.setdefault(sheet.name, sheet)
        return (*merged.values(), common.CHECKLIST)

    @cached_property
    def settings(self) -> tuple[Field, ...]:
        first = (common.NAME, common.METHODOLOGY, common.START_DATE, common.BUFFER, common.UNITS, common.REGION)
        merged = {s.key: s for s in (*first, *(s for part in self.parts.values() for s in part.settings))}
        return (*sorted(merged.values(), key=lambda setting: setting.is_reading), common.VERSION)

    @cached_property
    def _settings_by_key(self) -> dict[str, Field]:
        return {setting.key: setting for setting in self.settings}

    def setting(self, key: str) -> Field:
        return self._settings_by_key[key]

    def sheet(self, name: str) -> Sheet:
        return next(sheet for sheet in self.sheets if sheet.name == name)
