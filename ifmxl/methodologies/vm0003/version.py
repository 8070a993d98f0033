"""What one version of VM0003 hands to the code that the versions share."""

from dataclasses import dataclass

from ifmxl.engine.uncertainty import Deduction
from ifmxl.factors import Factor


@dataclass(frozen=True, kw_only=True)
class Citations:
    """Where a version says each thing. The versions number Eq. 1-29 and 39-43 alike."""

    definitions: str
    applicability: str
    baseline_choice: str
    modelling: str
    wood: str
    leakage: str
    activity_shifting: str
    further_periods: str
    uncertainty: str
    deduction: str
    deduction_equation: str
    credits: str
    credits_equation: str
    forest_types: str
    minimum_dbh: str
    merchantable_share: str
    precision: str


@dataclass(frozen=True, kw_only=True)
class Version:
    name: str  # as a factor's source begins
    cites: Citations
    deduct: Deduction
    deducted_formula: str = "{uncertainty}"  # the worksheet's, for a total uncertainty above 10%
    factors: tuple[Factor, ...] = ()  # that its own formulas name
    slash_decay_years: Factor | None = None  # where Baseline and Projection have the column Slash left
    wood_columns: tuple[str, ...]  # those of Baseline, Projection and Monitoring that sum to its wood products
    baseline_note: str  # under the title of the baseline's worksheet

    def source(self, place: str) -> str:
        """'VM0003 1.0, section 6' from 'Section 6'."""
        return f"{self.name}, {place.replace('Section', 'section')}"
