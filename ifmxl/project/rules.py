"""What differs by methodology in the inventory, the wood products and the schedule. Its folder has the values."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Literal

from ifmxl.factors import Factor
from ifmxl.project.schema import Inputs


@dataclass(frozen=True)
class Limit:
    """A threshold, and where the methodology states it."""

    value: float
    section: str


@dataclass(frozen=True, kw_only=True)
class SiteLoss:
    """Live trees that left the project: this much, or all that stood on this area if that is more."""

    date: date
    tco2e: float
    area_ha: float = 0
    is_harvest: bool = False  # Harvests, or Harvested on Monitoring, may hold it too


@dataclass(frozen=True, kw_only=True)
class InventoryRules(Inputs):
    methods: tuple[str, ...]  # those its text names; the first that the data allow is the default
    trees_section: str
    standing_section: str
    lying_section: str = ""
    precision_section: str
    measured_heights_section: str = ""  # where the text demands that heights be measured, if it does
    snag_density: tuple[float, ...] = ()  # by decay class, where the text prints it; else Harmon's
    stem_only_from: int | None = None  # the first decay class with no branches
    lying_density_printed: bool = True
    needs_cull: bool = False
    needs_snags: bool = False
    plot_years: Limit | None = None
    snag_height_ft: Limit | None = None
    largest_minimum_dbh_cm: Limit | None = None
    dead_share: Limit | None = None
    regional_plots: Limit | None = None
    regional_stratum_plots: Limit | None = None
    resampled_share: Limit | None = None
    # Where land may join after the start, with a baseline of its own: the hectares enrolled by a date.
    enrolled_ha: Callable[[Any, date], float] | None = None  # takes the Project
    # Where a sheet of the methodology's own lists cutting, which must come off stocks that are grown.
    site_losses: Callable[[Any], Sequence[SiteLoss]] | None = None  # takes the Project


Horizon = Literal["year_100", "average"]  # what is left after 100 years, or the mean over them
WOOD_STEPS = tuple(f"Step {number}" for number in range(1, 6))


@dataclass(frozen=True, kw_only=True)
class DefaultShares:
    """A text's own product shares, for wood with no mill report."""

    region_of: Callable[[str], str]  # which table a Region takes; raises ValueError if it does not settle that
    shares_of: Callable[[str], Mapping[str, float]]  # by product class
    assumed: str  # where the table for a blank Region is for


@dataclass(frozen=True, kw_only=True)
class WoodRules(Inputs):
    section: str  # where the text gives the steps
    # Wood that is in use at first but gone by year 100 is released evenly over these years. None: at once.
    decay_years: Factor | None = None
    horizon: Horizon = "year_100"
    volume: Literal["ft3", "m3"] = "ft3"  # what step 1 converts to
    m3_per_ft3: float | None = None  # for a text with no table of units: the others go through cubic feet
    tabled_weights: tuple[str, ...] = ("Bone Dry Tons", "Green tons", "Oven Dried Tonnes")  # that its table converts
    mill_efficiency: float | None = None  # None: by region
    default_shares: DefaultShares | None = None
    cuts_whole_trees: bool = False  # the text means whole trees by Harvested, and it moves credits
    equations: tuple[str, ...] = (*WOOD_STEPS, "Eq. 4")  # of the five steps, then of slash if the text has it
    gravity_doubt: str = "FIA's figure; ACR names the Wood Handbook's Table 5-3a, which was not seen."
    doubt: str = ""  # about the text itself

    @property
    def decay_factors(self) -> tuple[Factor, ...]:
        return (self.decay_years,) if self.decay_years else ()


@dataclass(frozen=True, kw_only=True)
class ScheduleRules(Inputs):
    section: str
    # By class of owner. With one class it always applies; with none the user types a rate.
    discount_rates: Mapping[str, float] = field(default_factory=dict)
    rates_source: str = ""
    perpetual: bool = False  # the text defines the baseline as the greatest NPV over HORIZON_YEARS
    caveat: str = ""  # where it does not: what the user must show of an optimised schedule
