"""The sheets and settings from which a baseline is scheduled."""

from dataclasses import replace

from ifmxl.baseline import fvs_sheets
from ifmxl.core.units import AREA, CO2E_PER_AREA, M_PER_FT, PER_AREA, VOLUME_PER_AREA
from ifmxl.project.schema import Field, Sheet, yes_no

STOCKS = ("live", "above_ground_live", "dead")
BEFORE_CUT = {key: f"{key}_before_cut" for key in STOCKS}
CARBON_FLOWS = ("harvested", "delivered", "slash_burned")
CUBIC = ("sawlogs", "pulpwood", "other_wood")
VOLUMES = (*CUBIC, "board_feet")

PRODUCTS = {"Sawlogs": "sawlogs", "Pulpwood": "pulpwood", "Other wood": "other_wood"}
ALL_WOOD = "All wood"
M3_PER_UNIT = {"m3": 1.0, "ft3": M_PER_FT**3, "CCF": 100 * M_PER_FT**3}
BOARD_FEET_PER_MBF = 1000

NO_HARVEST, RESTRICTED, MOST_AREA = "no harvest", "restricted", "most area"
MOST_AREA_CUT, MILL_CAPACITY, EVEN_FLOW, STOCK_FLOOR = "most area cut", "mill capacity", "even flow", "stock floor"
BASELINE, PROJECT = "baseline", "project"
UNSCALED, BY_POOL, BY_STRATUM = "no", "by pool", "by stratum"
START_OF_STEP, END_OF_STEP = "start of step", "end of step"


def _carbon(name: str, help: str, *aliases: str) -> Field:
    return Field(name, "number", help, quantity=CO2E_PER_AREA, aliases=aliases, minimum=0)


def _volume(name: str, help: str, *aliases: str) -> Field:
    return Field(name, "number", help, quantity=VOLUME_PER_AREA, aliases=aliases, minimum=0)


def _cost(name: str, help: str) -> Field:
    return Field(name, "number", help, quantity=PER_AREA, minimum=0)


def _year(name: str, help: str) -> Field:
    return Field(name, "integer", help, minimum=0, maximum=2400)


def _stratum(help: str) -> Field:
    return Field("Stratum", "id", help, aliases=("Stand",))


def _product(help: str) -> Field:
    synonyms = (("Sawtimber", "Sawlogs"), ("Sawlog", "Sawlogs"), ("Pulp", "Pulpwood"), ("All", ALL_WOOD))
    return Field("Product", "choice", help, choices=(*PRODUCTS, ALL_WOOD), synonyms=synonyms)


def _unit(of: str) -> Field:
    help = f"The unit of {of}. MBF reads the Board feet column of Prescriptions, and tCO2e its Delivered column."
    return Field("Unit", "choice", help, choices=("MBF", *M3_PER_UNIT, "tCO2e"), synonyms=(("cunit", "CCF"),))


_SOME_STRATUM = _stratum("Leave it blank for every stratum that has no row of its own.")

PRESCRIPTIONS = Sheet(
    "Prescriptions",
    "Growth-model runs, by acre or hectare: each way in which each stratum could be managed. Model or Import fills it.",
    (
        replace(_stratum("As on the Strata sheet."), required=True),
        Field("Prescription", "id", "The name of this way of managing it.", aliases=("Regime",), required=True),
        replace(
            _year("Year", "From 0, or calendar years. A row's cut falls in the step that begins in this year."),
            required=True,
        ),
        replace(
            _carbon("Live", "Live trees with roots, after this row's cut. A run's first row is before any cut."),
            required=True,
        ),
        _carbon("Above-ground live", "The part of Live that is above ground, for ARB's minimum baseline."),
        _carbon("Dead", "The dead wood that the project counts, at the same moment as Live. Blank if it counts none."),
        _carbon("Live before cut", "Live just before this row's cut. If blank: from an uncut run, or else estimated."),
        _carbon("Above-ground live before cut", "The part of Live before cut that is above ground."),
        _carbon("Dead before cut", "Dead just before this row's cut. If blank: from an uncut run, or else Dead."),
        _carbon("Harvested", "Carbon in the trees cut in this year, before the mill. Not cumulative."),
        _carbon("Delivered", "The part of Harvested that reaches a mill. Wood products are worked out from it."),
        _carbon("Slash burned", "Logging slash burned after this cut.", "Slash burnt"),
        _volume("Sawlogs", "Sawlogs cut in this year.", "Sawtimber"),
        _volume("Pulpwood", "Pulpwood cut in this year, apart from the sawlogs.", "Pulp"),
        _volume("Other wood", "Any third product cut in this year, such as veneer, poles or fuel."),
        Field("Board feet", "number", "The same sawlogs in board feet (not thousands).", quantity=PER_AREA, minimum=0),
        Field("Share cut", "fraction", "The share of the area entered. If blank: all of it, where anything is cut."),
        Field("Share planted", "fraction", "The share of the area planted in this year. If blank: none."),
        Field("Share treated", "fraction", "The share given another paid treatment in this year. If blank: none."),
        Field("Hardwood share", "fraction", "The hardwood in Delivered. If blank: the setting of this name."),
    ),
    unique=("stratum", "prescription", "year"),
)

PRICES = Sheet(
    "Prices",
    "What each product fetches, and what it costs to log and haul, without inflation.",
    (
        replace(_product("A column of Prescriptions, or All wood for one price on everything cut."), required=True),
        _SOME_STRATUM,
        replace(_unit("this row's price and costs"), required=True),
        Field("Price", "number", "At the mill; or stumpage, with no logging or hauling.", required=True, minimum=0),
        Field("Logging", "number", "The cost of felling, yarding and loading one unit.", minimum=0),
        Field("Hauling", "number", "The cost of taking one unit to the mill.", minimum=0),
    ),
    unique=("product", "stratum"),
)

COSTS = Sheet(
    "Costs",
    "Costs by acre or hectare, without inflation.",
    (
        _stratum("Leave it blank for the usual costs. A stratum's own row replaces those that it fills."),
        _cost("Roads", "Roads and other costs of entry, on the area cut."),
        _cost("Planting", "Site preparation and planting, on the area planted."),
        _cost("Treatment", "Other silviculture, on the area treated."),
        _cost("Carrying", "Taxes and management, on the whole area, each year."),
    ),
    unique=("stratum",),
)

CONSTRAINTS = Sheet(
    "Constraints",
    "What the law, the land and the mills allow the baseline to do.",
    (
        Field(
            "Constraint",
            "choice",
            "No harvest, restricted: land set aside. Most area: a cap on prescriptions. "
            "Most area cut, mill capacity, even flow: by planning period. Stock floor: live and dead.",
            choices=(NO_HARVEST, RESTRICTED, MOST_AREA, MOST_AREA_CUT, MILL_CAPACITY, EVEN_FLOW, STOCK_FLOOR),
            required=True,
        ),
        _stratum("Leave it blank for the whole project."),
        Field(
            "Prescriptions",
            "text",
            "Names, with ; between. Restricted: those allowed. Most area, most area cut: those counted.",
            aliases=("Prescription",),
        ),
        Field("Area", "number", "The limit as an area.", quantity=AREA, minimum=0),
        Field(
            "Share",
            "fraction",
            "The limit as a share of the area. Even flow: the most change from one period to the next. "
            "Stock floor: a share of the year-0 stock.",
        ),
        Field("Amount", "number", "Mill capacity: the most a year, in Unit. Stock floor: tCO2e.", minimum=0),
        _product("For mill capacity and even flow. If blank: all wood."),
        _unit("Amount, or of the even flow (if blank: tCO2e)"),
        _year("From year", "The first year in which it holds. If blank: the start."),
        _year("To year", "The last year in which it holds. If blank: the end."),
        Field("Reason", "text", "The law, permit or study behind it."),
    ),
)

SCHEDULE = Sheet(
    "Schedule",
    "The prescriptions that the project will follow. Rows for the baseline freeze it, in place of the optimiser.",
    (
        Field(
            "Scenario",
            "choice",
            "Project rows give Projection. Baseline rows fix the baseline's areas.",
            choices=(PROJECT, BASELINE),
            synonyms=(("with project", PROJECT), ("projection", PROJECT)),
            required=True,
        ),
        _SOME_STRATUM,
        Field("Prescription", "id", "As on the Prescriptions sheet.", required=True),
        Field("Area", "number", "If blank: the rest of the stratum.", quantity=AREA, minimum=0),
    ),
    unique=("scenario", "stratum", "prescription"),
)

IMPORT_NOTES = Sheet(
    "Import notes",
    "What each import read and assumed, for the verifier. Import fills it; no figure depends on it.",
    (
        Field("Imported into", "text", "The sheet that the import filled. Importing into it again replaces its notes."),
        Field("Level", "text", "Note or warning."),
        Field("Finding", "text", "What was read or assumed, as it stood at the import."),
    ),
)

DISCOUNT_RATE = Field(
    "Discount rate",
    "fraction",
    "The real yearly rate for net present value. Leave it blank where the methodology sets it.",
)
PLANNING_PERIOD = Field(
    "Planning period",
    "integer",
    "The length of a period for the baseline's constraints. If blank: the longest step in Prescriptions.",
    unit="years",
    minimum=1,
    maximum=100,
)
HARDWOOD_SHARE = Field(
    "Hardwood share",
    "fraction",
    "The hardwood in the carbon that model runs deliver, where Prescriptions does not say.",
)
SCALING = Field(
    "Scale to inventory",
    "choice",
    "Multiplies the model's carbon so that its year 0 equals the starting stocks.",
    choices=(UNSCALED, BY_POOL, BY_STRATUM),
    default=UNSCALED,
)
SCALE_VOLUMES = yes_no(
    "Scale volumes",
    "Whether Scale to inventory also multiplies the wood that is sold and that the mills' limits count.",
    default="no",
)
CUT_TIMING = Field(
    "Cut timing",
    "choice",
    "When the model makes a row's cut: in the step that begins at the row (FVS), or in the one that ends there (CBM).",
    choices=(START_OF_STEP, END_OF_STEP),
    synonyms=(("start", START_OF_STEP), ("end", END_OF_STEP)),
    default=START_OF_STEP,
)


def ownership(classes: tuple[str, ...], synonyms: tuple[tuple[str, str], ...]) -> tuple[Field, Sheet]:
    """The setting for one class of owner, and the sheet for several."""
    help = "Who owns the timber, which sets the baseline's discount rate."
    setting = Field("Ownership", "choice", help, aliases=("Ownership class",), choices=classes, synonyms=synonyms)
    area = Field("Area", "number", "The area that this class owns.", quantity=AREA, required=True, minimum=0)
    sheet_help = "Only for mixed ownership: the discount rate is then weighted by area."
    return setting, Sheet("Owners", sheet_help, (replace(setting, required=True), area))


SHEETS = (*fvs_sheets.SHEETS, PRESCRIPTIONS, PRICES, COSTS, CONSTRAINTS, SCHEDULE)
SETTINGS = (DISCOUNT_RATE, PLANNING_PERIOD, CUT_TIMING, HARDWOOD_SHARE, SCALING, SCALE_VOLUMES, *fvs_sheets.SETTINGS)
HORIZON_YEARS = 100
