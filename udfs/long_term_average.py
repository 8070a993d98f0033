"""The long-term average of an ACR baseline, and the year in which the baseline reaches it."""

from itertools import pairwise

import pandas as pd

from ifmxl.methodologies.acr import baseline as acr_baseline
from ifmxl.methodologies.acr.baseline import CREDITING_YEARS

from .arguments import Arg, methodology_arg
from .declaration import cell_function
from .deductions import step_of
from .errors import NA, VALUE, FunctionError

STOCKS = Arg("stocks", "number", "The baseline's live and dead stock from year 0, in tCO2e.", minimum=0, many=True)
ACR = methodology_arg("One of the ACR methodologies, such as ACR-US-1.3.")
YEARS = Arg(
    "years",
    "integer",
    "The year of each stock, from 0 or as calendar years, where they are not one a year.",
    minimum=0,
    maximum=2300,
    many=True,
)
_EXAMPLE_STOCKS, _EXAMPLE_YEARS = [1000, 600, 600], [0, 10, 20]


def _summary(
    stocks: list[float], methodology: str, years: list[int] | None, wood_products: list[float | None] | None = None
) -> pd.Series:
    averaging = step_of(methodology, "averaging", "20-year average and no year T")
    years = years or list(range(len(stocks)))
    wood = list(wood_products or [None] * len(stocks))
    while len(wood) > len(stocks) and wood[-1] is None:
        wood.pop()
    if not len(stocks) == len(years) == len(wood):
        raise FunctionError(VALUE, f"There are {len(stocks)} stocks; years and wood_products need a cell for each.")
    if any(later <= earlier for earlier, later in pairwise(years)):
        raise FunctionError(VALUE, "The years must rise from each cell to the next.")
    if years[-1] - years[0] < CREDITING_YEARS:
        reach = f"The stocks reach year {years[-1] - years[0]}, not {CREDITING_YEARS}."
        raise FunctionError(VALUE, f"{reach} Give the 21 stocks of years 0-20, or the year of each stock.")
    given = {"year": [year - years[0] for year in years], "live": stocks, "wood_products": [w or 0.0 for w in wood]}
    steps = pd.DataFrame(given).assign(dead=0.0, landfill=0.0, slash_burned=0.0, harvested=0.0)
    return acr_baseline.baseline(acr_baseline.yearly(steps, gwp=0), averaging).summary.iloc[0]


@cell_function(
    "Baseline",
    STOCKS,
    ACR,
    YEARS,
    Arg(
        "wood_products",
        "number",
        "Beside each stock, the wood products since the one before, landfill included, in tCO2e.",
        minimum=0,
        many=True,
        blanks="keep",
    ),
    example=(_EXAMPLE_STOCKS, "ACR-CA-1.0", _EXAMPLE_YEARS, [0, 100, 20]),
    gives=710.762,
)
def ifm_long_term_average(
    stocks: list[float],
    methodology: str,
    years: list[int] | None = None,
    wood_products: list[float | None] | None = None,
) -> float:
    """The baseline's long-term average over years 0-20, in tCO2e (Eq. 5 of each ACR text). US 1.3 and Canada add the
    mean yearly wood products; NIPF does not.

    ACR US 1.3 divides the 21 stocks by 20, as printed. For the reading `21-year mean`, give ACR-CA-1.0. Steps of
    several years are interpolated.
    """
    return float(_summary(stocks, methodology, years, wood_products)["average"])


@cell_function("Baseline", STOCKS, ACR, YEARS, example=(_EXAMPLE_STOCKS, "ACR-CA-1.0", _EXAMPLE_YEARS), gives=8)
def ifm_year_t(stocks: list[float], methodology: str, years: list[int] | None = None) -> int:
    """Year T: the first project year in which the baseline's stock reaches its long-term mean (ACR Canada 1.0 and
    NIPF 1.0, Eq. 6-7). #N/A if it never does."""
    year = int(_summary(stocks, methodology, years)["year_t"])
    if year == acr_baseline.NEVER:
        raise FunctionError(NA, "The baseline never reaches its long-term average, so there is no year T.")
    return year
