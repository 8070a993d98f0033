"""What a methodology hands to the engine, and what its ledger hands back."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Generic, TypeVar

import pandas as pd

from ifmxl.baseline.plan import MinimumBaseline
from ifmxl.core.problems import Check, Problem
from ifmxl.factors import Factor
from ifmxl.project.figures import Figures
from ifmxl.project.model import Project

StepsT = TypeVar("StepsT")


@dataclass(frozen=True, eq=False, kw_only=True)
class Ledger(Generic[StepsT]):
    """A methodology's arithmetic, with every step kept so that the worksheet can save its values."""

    # A row a reporting period, numbered from 1: the columns of settlement.settle, and the methodology's own.
    periods: pd.DataFrame
    baseline: Mapping[str, float | None] = field(default_factory=dict)  # headline figures, given whole in the JSON
    years: pd.DataFrame | None = None  # the baseline, year by year
    ex_ante: pd.DataFrame | None = None  # credits forecast from Projection, a row a project year
    sites: pd.DataFrame | None = None  # a programme's statement of credits, a row a site and period
    steps: StepsT  # whatever else its checks and its worksheet need
    factors: tuple[Factor, ...] = ()


@dataclass(frozen=True, eq=False, kw_only=True)
class Accounting(Generic[StepsT]):
    problems: Callable[[Project], list[Problem]]  # its own needs; must bear blanks where a cell was bad
    ledger: Callable[[Project, Figures], Ledger[StepsT]]
    checks: Callable[[Project, Figures, Ledger[StepsT]], list[Check]]
    minimum_baseline: MinimumBaseline | None = None  # where the harvest schedule must keep to one
