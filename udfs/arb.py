"""California ARB's 2011 protocol."""

import numpy as np

from ifmxl.methodologies.arb_2011 import common_practice as arb_common_practice
from ifmxl.methodologies.arb_2011 import equations

from .arguments import Arg
from .declaration import cell_function
from .errors import NA, NUM, VALUE, FunctionError

INITIAL = Arg("initial_stocks", "number", "Above-ground live trees at the start, in tCO2e an acre.", minimum=0)


@cell_function(
    "Uncertainty",
    Arg("sampling_error", "fraction", "Half the 90% confidence interval over the mean, for all pools together."),
    example=(0.0725,),
    gives=0.023,
)
def ifm_confidence_deduction(sampling_error: float) -> float:
    """ARB's confidence deduction: 0 up to a 5% sampling error, 100% from 20%, else the excess (ARB 2011, Table A.4).

    The sampling error is first rounded to 0.1%, with halves going up.
    """
    return float(equations.confidence_deduction(sampling_error))


@cell_function(
    "Baseline",
    Arg("areas", "number", "The area in each assessment area and site class.", minimum=0, many=True),
    Arg("stocks", "number", "The common practice of each, in tCO2e an acre.", minimum=0, many=True),
    example=([1000, 100, 50], [91.8, 84.4, 102.8]),
    gives=91.635,
)
def ifm_common_practice(areas: list[float], stocks: list[float]) -> float:
    """A project's common practice: that of its assessment areas, weighted by area (ARB 2011, Appendix F)."""
    if len(areas) != len(stocks):
        raise FunctionError(VALUE, f"There are {len(areas)} areas but {len(stocks)} stocks. Give one for each.")
    if not any(areas):
        raise FunctionError(NUM, "Every area is 0.")
    return equations.area_weighted(stocks, areas)


@cell_function(
    "Baseline",
    Arg("assessment_area", "text", "Its name in ARB's 2015 Assessment Area Data File."),
    Arg("site_class", "text", "Land that is not classed takes the high figure.", choices=("high", "low", "all")),
    Arg("supersection", "text", "Needed only where two supersections have an assessment area of this name."),
    example=("Adirondacks & Green Mountains Northeast Conifers", "low"),
    gives=89.6,
)
def ifm_common_practice_2015(assessment_area: str, site_class: str = "high", supersection: str = "") -> float:
    """An assessment area's common practice, in tCO2e an acre of above-ground live trees, from ARB's 2015 data file.

    That is not the file issued with the 2011 protocol. The figures are from CarbonPlan's conversion of it.
    """
    try:
        return float(arb_common_practice.published(assessment_area, site_class, supersection)["tco2e_per_acre"])
    except LookupError as unknown:
        raise FunctionError(NA, " ".join(unknown.args)) from None


@cell_function(
    "Baseline",
    INITIAL,
    Arg("project_area", "number", "The project's area.", above=0),
    Arg("outside_stocks", "number", "The same stocks in the rest of the logical management unit.", minimum=0),
    Arg("outside_area", "number", "The area of that rest, in the same unit.", minimum=0),
    example=(60, 1000, 100, 3000),
    gives=90,
)
def ifm_weighted_stocks(
    initial_stocks: float, project_area: float, outside_stocks: float, outside_area: float
) -> float:
    """Stocks an acre over the management unit; the project's own if the rest is within 20% (ARB 2011, Eq. 6.7)."""
    return equations.weighted_stocks(initial_stocks, project_area, outside_stocks, outside_area)


@cell_function(
    "Baseline",
    INITIAL,
    Arg("common_practice", "number", "Common practice, in tCO2e an acre.", minimum=0),
    Arg("high_stocking", "number", "80% of the highest stocks of the ten years before the start.", minimum=0),
    Arg("weighted_stocks", "number", "From IFM_WEIGHTED_STOCKS.", minimum=0),
    example=(60, 91.6, 64, 90),
    gives=90,
)
def ifm_minimum_baseline(
    initial_stocks: float,
    common_practice: float,
    high_stocking: float | None = None,
    weighted_stocks: float | None = None,
) -> float:
    """The least that a private baseline's above-ground live trees may average, an acre (ARB 2011, Eq. 6.5-6.6).

    Above common practice it is common practice. Otherwise it is MAX(high stocking, initial stocks, MIN(common
    practice, weighted stocks)), and the last two arguments are needed.
    """
    if None in (high_stocking, weighted_stocks) and not equations.above_common_practice(
        initial_stocks, common_practice
    ):
        raise FunctionError(VALUE, "Stocks are not above common practice, so give high_stocking and weighted_stocks.")
    return equations.minimum_baseline(initial_stocks, common_practice, high_stocking or 0, weighted_stocks or 0)


@cell_function(
    "Credits",
    Arg("risks", "fraction", "Each risk of reversal, such as 4% for wildfire.", many=True),
    example=([0.05, 0, 0.02, 0.02, 0.02, 0.04, 0.03, 0.03],),
    gives=0.19236,
)
def ifm_reversal_risk(risks: list[float]) -> float:
    """The reversal risk rating, ARB's buffer rate: 1 - the product of (1 - each risk).

    Reconstructed: confirm it against Appendix D of ARB's text.
    """
    return equations.reversal_risk(risks)


@cell_function(
    "Credits",
    Arg("harvested", "number", "The tCO2e cut in each period from the first; 0 for none.", minimum=0, many=True),
    Arg("baseline_harvested", "number", "The baseline's for each period, or one figure for all.", minimum=0, many=True),
    Arg("positive", "boolean", "TRUE lets a period that cuts more than the baseline win deductions back."),
    example=([0, 1500, 2000], [1000]),
    gives=[[-200], [0], [0]],
)
def ifm_secondary_effects(
    harvested: list[float], baseline_harvested: list[float], positive: bool = False
) -> float | list[list[float]]:
    """Spills each period's secondary effects: 20% of its shortfall in harvest, while less has been cut to date.

    Negative is a deduction. Reconstructed: confirm it against Eq. 6.10 of ARB's 2011 text.
    """
    if len(baseline_harvested) not in (1, len(harvested)):
        raise FunctionError(VALUE, f"Give one baseline harvest, or one for each of the {len(harvested)} periods.")
    effects = equations.secondary_effects(harvested, np.broadcast_to(baseline_harvested, len(harvested)), positive)
    return effects[:, None].tolist() if len(effects) > 1 else float(effects[0])
