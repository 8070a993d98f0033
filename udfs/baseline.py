"""The discount rate of a baseline."""

from ifmxl import registry
from ifmxl.baseline.discounting import weighted_rate
from ifmxl.core.names import squash, suggestion

from .arguments import Arg, methodology_arg
from .declaration import cell_function
from .errors import NA, NUM, VALUE, FunctionError


@cell_function(
    "Baseline",
    Arg("ownership", "text", "A class of owner, such as Private industrial, or a range of them.", many=True),
    Arg("areas", "number", "The area that each class owns, if there are several.", minimum=0, many=True),
    methodology_arg(),
    example=("Private industrial",),
    gives=0.06,
)
def ifm_discount_rate(ownership: list[str], areas: list[float] | None = None, methodology: str = "ACR-US-1.3") -> float:
    """The real yearly discount rate for a class of owner (ACR US 1.3 and Canada 1.0, Table 1), weighted by area.

    The classes are Private industrial, Private non-industrial, Tribal (Canada: Indigenous), NGO and Public.
    """
    rules = registry.description(methodology).schedule
    if not rules.discount_rates:
        raise FunctionError(NA, f"{methodology} sets no discount rate.")
    synonyms = [pair for setting in rules.settings if setting.key == "ownership" for pair in setting.synonyms]
    known = {squash(typed): meant for typed, meant in (*((c, c) for c in rules.discount_rates), *synonyms)}
    for name in ownership:
        if squash(name) not in known:
            raise FunctionError(NA, f"'{name}' is not a class of owner. {suggestion(name, rules.discount_rates)}")
    weights = areas or [1.0]
    if len(weights) != len(ownership):
        raise FunctionError(VALUE, f"There are {len(ownership)} classes of owner but {len(areas or ())} areas.")
    if not sum(weights):
        raise FunctionError(NUM, "The areas come to 0.")
    return weighted_rate([rules.discount_rates[known[squash(name)]] for name in ownership], weights)
