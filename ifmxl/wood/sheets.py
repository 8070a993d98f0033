"""The sheets and settings of harvests and wood products."""

from collections.abc import Mapping

from ifmxl.core.units import MASS, Quantity
from ifmxl.project.schema import Field, Sheet
from ifmxl.wood.products import PRODUCTS
from ifmxl.wood.volumes import UNITS

WOOD_TYPES = ("softwood", "hardwood")
LOG_CLASSES = ("sawlog", "pulpwood")
SCENARIOS = {"baseline": "Baseline", "projection": "Projection", "project": "Monitoring"}  # and the sheet each fills
US_REGIONS = (
    *("Northeast", "North Central", "Southeast", "South Central", "Rocky Mountain"),
    *("Pacific Southwest", "Pacific Northwest West", "Pacific Northwest East"),
)
DRY_MASS = Quantity("short tons", "tonnes", MASS.sizes)


def _choice(name: str, help: str, known: Mapping[str, tuple[str, ...]], *aliases: str, required: bool = False) -> Field:
    synonyms = tuple((other, choice) for choice, others in known.items() for other in others)
    return Field(name, "choice", help, aliases=aliases, required=required, choices=tuple(known), synonyms=synonyms)


def _wood_type(help: str) -> Field:
    known = {"softwood": ("softwoods", "conifer", "SW"), "hardwood": ("hardwoods", "broadleaf", "HW")}
    return _choice("Wood type", help, known)


def _log_class(help: str) -> Field:
    known = {"sawlog": ("sawlogs", "saw", "sawtimber", "sawnwood"), "pulpwood": ("pulp",)}
    return _choice("Log class", help, known)


MILL_EFFICIENCY = Field(
    "Mill efficiency", "fraction", "The share of delivered carbon that goes into products, if you have your own."
)
MOISTURE_BASIS = _choice(
    "Moisture basis",
    "Whether Moisture in Harvests is water over the green weight (as most mills give it) or over the dry weight.",
    {"green weight": ("green", "wet", "wet basis"), "dry weight": ("dry", "dry basis", "oven dry")},
)
WHOLE_TREE_RATIO = Field(
    "Whole-tree ratio",
    "number",
    "Carbon in the trees cut over carbon delivered to the mill. It turns Harvests into Harvested.",
    minimum=1,
    maximum=10,
    default=1,
)
US_MILL_REGION = Field(
    "Mill region",
    "choice",
    "The region of the wood-product defaults, if Region does not settle it.",
    choices=US_REGIONS,
)


def harvest_sheets(products: Mapping[str, tuple[str, ...]], *own_columns: Field) -> tuple[Sheet, Sheet]:
    scenarios = {"baseline": (), "projection": ("forecast", "ex ante"), "project": ("actual", "monitoring")}
    harvests = Sheet(
        "Harvests",
        "Wood delivered to mills, without bark. It fills blank wood products, Harvested and Slash burned.",
        (
            _choice("Scenario", "Whose harvest it is. A row with only a Date is the project's.", scenarios),
            Field("Year", "integer", "Baseline and projection: from 0, or a calendar year.", minimum=0, maximum=2300),
            Field("Date", "date", "Project: the day of the harvest or the scale ticket.", aliases=("Harvest date",)),
            Field("Species", "id", "As in Trees. It gives the wood type and the specific gravity."),
            _log_class("Sawlog or pulpwood, by the same limits in baseline and project."),
            Field("Quantity", "number", "For the whole project, without bark.", required=True, minimum=0),
            _choice("Unit", "Tons are short tons.", {u.name: u.aliases for u in UNITS}, "Units", required=True),
            Field(
                "Moisture",
                "fraction",
                "Of a green weight, on the setting 'Moisture basis'.",
                aliases=("Moisture content",),
                maximum=3,
            ),
            Field("Mill", "id", "The mill report in Product shares that applies."),
            _choice("Product", "If the whole row goes into one product class.", products, "Product class"),
            _wood_type("In place of the species'."),
            Field(
                "Specific gravity",
                "number",
                "Dry weight over green volume, in place of the species'.",
                aliases=("Wood density",),
                minimum=0.05,
                maximum=1.5,
            ),
            *own_columns,
            Field(
                "Tree biomass",
                "number",
                "Dry above-ground weight of the trees cut. What is not delivered is slash.",
                quantity=DRY_MASS,
                minimum=0,
            ),
            Field("Share burned", "fraction", "The share of that slash that is burned."),
        ),
        aliases=("Harvest", "Scale tickets"),
    )
    shares = Sheet(
        "Product shares",
        "What the mills make. The rows of one mill, wood type and log class sum to 100%.",
        (
            Field("Mill", "id", "A name for the mill's report. Blank: any mill."),
            _wood_type("Blank: both."),
            _log_class("Blank: both."),
            _choice("Product", "The product class.", products, "Product class", required=True),
            Field("Share", "fraction", "Its share of the carbon that goes into products.", required=True),
        ),
        unique=("mill", "wood_type", "log_class", "product"),
    )
    return harvests, shares


US_SETTINGS = (US_MILL_REGION, MILL_EFFICIENCY, MOISTURE_BASIS)
SHEETS = harvest_sheets(PRODUCTS, MILL_EFFICIENCY)
