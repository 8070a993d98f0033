"""How each methodology counts wood products, and the sheets and settings that this takes."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

from ifmxl.project.schema import Field, Inputs, Sheet
from ifmxl.project.units import MASS, Quantity
from ifmxl.wood.products import PRODUCTS, WINJUM_PRODUCTS, Horizon
from ifmxl.wood.volumes import CUBIC_METERS, LB_PER_TONNE, UNITS, WATER_LB_PER_FT3, Unit

WOOD_TYPES = ("softwood", "hardwood")
LOG_CLASSES = ("sawlog", "pulpwood")
SCENARIOS = {"baseline": "Baseline", "projection": "Projection", "project": "Monitoring"}  # and the sheet each fills
US_REGIONS = (
    *("Northeast", "North Central", "Southeast", "South Central", "Rocky Mountain"),
    *("Pacific Southwest", "Pacific Northwest West", "Pacific Northwest East"),
)
BC_REGIONS = ("BC Coast", "BC Northern Interior", "BC Southern Interior")
_STEPS = tuple(f"Step {number}" for number in range(1, 6))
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
BC_MILL_REGION = Field(
    "Mill region", "choice", "In British Columbia: the region of the default product shares.", choices=BC_REGIONS
)
METHOD = Field(
    "Wood products method",
    "choice",
    "1605(b), for the 48 contiguous states only, or Winjum, for anywhere.",
    choices=("1605(b)", "Winjum"),
    default="1605(b)",
)
CLIMATE = Field(
    "Forest region", "choice", "For the Winjum method's Table 3.", choices=("boreal", "temperate", "tropical")
)
COUNTRY = Field("Country class", "choice", "For the Winjum method's wood waste.", choices=("developed", "developing"))


def _sheets(products: Mapping[str, tuple[str, ...]], *own_columns: Field) -> tuple[Sheet, Sheet]:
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


@dataclass(frozen=True, kw_only=True)
class WoodRules(Inputs):
    section: str  # where the text gives the steps
    horizon: Horizon | None = "year_100"  # None: no factors by product class, but VM0003's two methods
    volume: Literal["ft3", "m3"] = "ft3"  # what step 1 converts to
    m3_per_ft3: float | None = None  # for a text with no table of units: the others go through cubic feet
    tabled_weights: tuple[str, ...] = ("Bone Dry Tons", "Green tons", "Oven Dried Tonnes")  # that its table converts
    mill_efficiency: float | None = None  # None: by region
    has_default_shares: bool = False
    cuts_whole_trees: bool = False  # the text means whole trees by Harvested, and it moves credits
    equations: tuple[str, ...] = (*_STEPS, "Eq. 4")  # of the five steps, then of slash if the text has it
    doubt: str = ""  # about the text itself

    def volume_of(self, unit: Unit) -> float | None:
        """One unit in `volume`; None for a weight that this text does not convert."""
        if unit.ft3 is None or (unit.tonnes and unit.name not in self.tabled_weights):
            return None
        if self.m3_per_ft3 and unit is not CUBIC_METERS:
            return unit.ft3 * self.m3_per_ft3
        return unit.ft3 if self.volume == "ft3" else unit.m3

    @property
    def water_tonnes(self) -> float:
        """The weight of one `volume` of water, by which specific gravity gives dry weight."""
        return WATER_LB_PER_FT3 / LB_PER_TONNE if self.volume == "ft3" else 1.0


_US_SETTINGS = (US_MILL_REGION, MILL_EFFICIENCY, MOISTURE_BASIS)
_SHEETS = _sheets(PRODUCTS, MILL_EFFICIENCY)

ACR_US = WoodRules(sheets=_SHEETS, settings=_US_SETTINGS, section="ACR US 1.3, section C3.2")
ACR_NIPF = replace(ACR_US, section="ACR NIPF 1.0, section 4.2.4")
ACR_CANADA = WoodRules(
    sheets=_SHEETS,
    settings=(BC_MILL_REGION, MILL_EFFICIENCY, MOISTURE_BASIS),
    section="ACR Canada 1.0, section 3.3.2",
    volume="m3",
    tabled_weights=("Bone Dry Tonnes", "Green tonnes", "Oven Dried Tonnes"),
    mill_efficiency=0.75,
    has_default_shares=True,
)
ARB = WoodRules(
    sheets=_SHEETS,
    settings=(*_US_SETTINGS, WHOLE_TREE_RATIO),
    section="ARB 2011, Appendix C",
    horizon="average",
    cuts_whole_trees=True,
    equations=(*_STEPS, ""),
    doubt="Appendix C was not seen; this is from ACR US 1.3, which adapts its 2014 edition.",
)
VM0003 = WoodRules(
    sheets=_sheets(
        WINJUM_PRODUCTS,
        Field("Stratum", "id", "Where Baseline is kept by stratum: the one that this harvest is from."),
    ),
    settings=(METHOD, US_MILL_REGION, CLIMATE, COUNTRY, MOISTURE_BASIS, WHOLE_TREE_RATIO),
    section="VM0003 1.0, section 5.1.3",
    horizon=None,
    volume="m3",
    m3_per_ft3=0.0283,
    tabled_weights=(),
    equations=("Eq. 29, 31", "Eq. 32", "Eq. 30, 34", "Eq. 30", "Eq. 28", "Eq. 9, 38"),
)
