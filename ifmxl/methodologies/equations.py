"""The steps of a methodology that cell functions offer one by one."""

from dataclasses import dataclass

from ifmxl.engine.uncertainty import Deduction, Pooling
from ifmxl.methodologies.acr.baseline import Averaging
from ifmxl.methodologies.acr.leakage import Tiers


@dataclass(frozen=True, kw_only=True)
class Equations:
    """A text's own form, under its default readings, of the steps that cell functions offer. None: it has none."""

    pool: Pooling | None = None  # of the pools' uncertainties
    combine: Pooling | None = None  # of the baseline's and the project's, with their changes as sizes
    deduct: Deduction | None = None
    leakage_tiers: Tiers | None = None
    averaging: Averaging | None = None
