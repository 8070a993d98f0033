"""Uncertainty, leakage and methane: what is taken off the credits."""

from typing import Any

from ifmxl import registry
from ifmxl.engine import burning
from ifmxl.methodologies.acr import leakage as acr_leakage
from ifmxl.project.sheets import LIVE_UNCERTAINTY, METHANE_GWP

from .arguments import Arg, methodology_arg
from .declaration import cell_function
from .errors import NA, VALUE, FunctionError

DEFAULT_METHODOLOGY = "ACR-NIPF-1.0"


def step_of(methodology: str, step: str, what: str) -> Any:
    """One of a methodology's `equations`, or #N/A where its text has no such step."""
    found = getattr(registry.methodology(methodology).equations, step)
    if found is None:
        raise FunctionError(NA, f"{methodology} has no {what}.")
    return found


def _uncertainty(name: str, help: str, many: bool = False) -> Arg:
    return Arg(name, "fraction", help, maximum=LIVE_UNCERTAINTY.maximum, many=many, blanks="keep")


@cell_function(
    "Uncertainty",
    Arg("uncertainty", "fraction", "The total uncertainty: half the 90% confidence interval over the mean."),
    methodology_arg(),
    example=(0.135,),
    gives=0.035,
)
def ifm_uncertainty_deduction(uncertainty: float, methodology: str = DEFAULT_METHODOLOGY) -> float:
    """The deduction for uncertainty: none up to 10%, then the excess (ACR NIPF 1.0, Eq. 22; ACR Canada 1.0, Eq. 23)
    or the whole uncertainty (ACR US 1.3; VM0003 1.0), or the share of it that the methodology sets.

    Under ACR NIPF 1.0 a deduction above 10% blocks submission. For ARB, see IFM_CONFIDENCE_DEDUCTION.
    """
    return step_of(methodology, "deduct", "uncertainty deduction; see IFM_CONFIDENCE_DEDUCTION")(uncertainty)


@cell_function(
    "Uncertainty",
    Arg("sizes", "number", "Each pool's stock or flow, in tCO2e.", many=True, blanks="keep"),
    _uncertainty("uncertainties", "Each pool's uncertainty, in the same order.", many=True),
    methodology_arg(),
    example=([900, 100], [0.08, 0.3], "ACR-NIPF-1.0"),
    gives=0.121491,
)
def ifm_pooled_uncertainty(sizes: list[float | None], uncertainties: list[float | None], methodology: str) -> float:
    """The uncertainty of several pools together: sqrt(sum(C e^2) / sum(C)) under ACR NIPF and Canada (Eq. 13),
    sqrt(sum((C e)^2)) / sum(C) under ACR US 1.3 and VM0003.

    Wood products and methane take the live trees' uncertainty. ACR US 1.3's Eq. 10 and 18 are reconstructed: confirm
    them against the registry's text.
    """
    pool = step_of(methodology, "pool", "equation that pools uncertainties")
    if len(sizes) != len(uncertainties):
        raise FunctionError(VALUE, f"There are {len(sizes)} sizes but {len(uncertainties)} uncertainties.")
    pairs = [(c, e) for c, e in zip(sizes, uncertainties, strict=True) if (c, e) not in ((None, None), (0, None))]
    if all(size is None for size in sizes) or any(None in pair for pair in pairs):
        raise FunctionError(VALUE, "A size or an uncertainty is blank. Each pool needs both.")
    return pool([size for size, _ in pairs], [error for _, error in pairs]) if pairs else 0.0


@cell_function(
    "Uncertainty",
    Arg("baseline_change", "number", "The baseline's change in the period, in tCO2e."),
    _uncertainty("baseline_uncertainty", "The baseline's pooled uncertainty."),
    Arg("project_change", "number", "The project's change in the period, in tCO2e."),
    _uncertainty("project_uncertainty", "The project's pooled uncertainty."),
    methodology_arg(),
    example=(-3000, 0.12, 1000, 0.08, "ACR-NIPF-1.0"),
    gives=0.111355,
)
def ifm_total_uncertainty(
    baseline_change: float,
    baseline_uncertainty: float,
    project_change: float,
    project_uncertainty: float,
    methodology: str,
) -> float:
    """The baseline's and the project's uncertainty combined, with their changes as sizes (ACR NIPF 1.0, Eq. 21;
    Canada, Eq. 22; US 1.3, Eq. 19). VM0003 takes sqrt(baseline^2 + project^2), whatever the changes.

    ACR US 1.3's Eq. 19 is reconstructed: confirm it against the registry's text.
    """
    combine = step_of(methodology, "combine", "equation for total uncertainty")
    return combine((baseline_change, project_change), (baseline_uncertainty, project_uncertainty))


@cell_function(
    "Credits",
    Arg("project_wood", "number", "The project's wood products over years 1-20, in tCO2e.", minimum=0),
    Arg("baseline_wood", "number", "The baseline's over the same years. Count landfill in both.", minimum=0),
    methodology_arg("One of the ACR methodologies, such as ACR-US-1.3."),
    example=(8000, 10000, "ACR-US-1.3"),
    gives=0.1,
)
def ifm_leakage(project_wood: float, baseline_wood: float, methodology: str) -> float:
    """The market leakage rate, by how far the project lowers wood products (ACR US 1.3, Eq. 15-17; Canada, Eq. 18-20;
    NIPF, Eq. 18-19).

    A fall under 5% brings none. From there the rate is 20% under NIPF; under US and Canada it is 10%, and 40% from a
    fall of 25%.
    """
    tiers = step_of(methodology, "leakage_tiers", "leakage rate that follows the fall in wood products")
    return float(acr_leakage.market_leakage(acr_leakage.wood_products_fall(project_wood, baseline_wood), tiers))


@cell_function(
    "Credits",
    Arg("slash_burned", "number", "The carbon in the slash burned, in tCO2.", minimum=0),
    Arg("gwp", "number", METHANE_GWP.help, minimum=METHANE_GWP.minimum, maximum=METHANE_GWP.maximum),
    example=(1100,),
    gives=100.8,
)
def ifm_slash_methane(slash_burned: float, gwp: float = 21) -> float:
    """Methane from burning slash, in tCO2e: slash x 0.012 x 16/44 x GWP (ACR US 1.3, Eq. 4 and 13)."""
    return float(burning.methane_tco2e(slash_burned, gwp))
