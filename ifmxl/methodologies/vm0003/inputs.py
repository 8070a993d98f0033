"""The sheets and settings that the versions of VM0003 share."""

from dataclasses import replace

from ifmxl.core.units import AREA
from ifmxl.engine.burning import EMISSION_RATIO
from ifmxl.project import sheets
from ifmxl.project.schema import Field, Inputs, Sheet, reading, yes_no

BASELINE_YEARS = 100
CURRENT_GWP = 28  # of methane, as Verra now asks

# Merchantable over above-ground biomass in the 48 contiguous states (1.0, section II.8; 1.3, section 9.1).
FOREST_TYPES = {
    "White Red Jack Pine": 0.77,
    "Spruce Fir": 0.58,
    "Longleaf Slash Pine": 0.73,
    "Loblolly Shortleaf Pine": 0.73,
    "Ponderosa Pine": 0.64,
    "Oak Pine": 0.71,
    "Oak Hickory": 0.73,
    "Oak Gum Cypress": 0.72,
    "Elm Ash Cottonwood": 0.73,
    "Maple Beech Birch": 0.76,
    "Aspen Birch": 0.61,
    "Douglas Fir": 0.70,
    "Western White Pine": 0.62,
    "Fir-Spruce/Mountain Hemlock": 0.62,
    "Lodgepole Pine": 0.64,
    "Hemlock/Sitka Spruce": 0.67,
    "Western Larch": 0.66,
    "Redwood": 0.43,
    "Western Oak": 0.69,
}

MERCHANTABLE = Sheet(
    "Merchantable",
    "For market leakage: each stratum's merchantable share, and that of the forest to which harvests would move.",
    (
        Field("Stratum", "id", "The stratum's name.", required=True),
        Field("Area", "number", "Blank: its area in Strata.", quantity=AREA, minimum=0),
        Field(
            "Project share",
            "fraction",
            "Merchantable over above-ground biomass of the stratum's commercial species (PMP). Blank: from Trees.",
            aliases=("PMP", "Merchantable share"),
            minimum=0.01,
        ),
        Field(
            "Forest type",
            "choice",
            "Where harvests would move to, in the 48 contiguous states: a group of VM0003's table, as Oak Hickory.",
            choices=tuple(FOREST_TYPES),
        ),
        Field(
            "Displacement share",
            "fraction",
            "That forest's merchantable share (PML), in place of the table's.",
            aliases=("PML",),
            minimum=0.01,
        ),
    ),
    unique=("stratum",),
)

MARGIN = reading(
    "Merchantable margin",
    "The leakage rule's '15%' between two merchantable shares: relative to the project's share, or percentage points.",
    "relative",
    "percentage points",
)

MEASURE = reading(
    "Leakage measure",
    "The fall in wood products: by the carbon that stays stored, or by the wood produced (Harvested).",
    "stored",
    "produced",
)
MONITORED = reading(
    "Monitored leakage",
    "When the harvests monitored so far point to a higher leakage factor than the forecast: warn, or use it.",
    "warn",
    "use higher rate",
)

SETTINGS = (
    Field(
        "Project lifetime",
        "integer",
        "The minimum length stated in the project description. Blank: as long as Projection.",
        "years",
        minimum=1,
        maximum=BASELINE_YEARS,
    ),
    Field(
        "Ex-ante total",
        "number",
        "The credits, buffer included, forecast for the lifetime. It caps issuance. Blank: from Projection.",
        "tCO2e",
        minimum=0,
    ),
    yes_no("Ex-ante conservative", "Yes if you have shown that the forecast was too low, which lifts the cap.", "no"),
    sheets.LEAKAGE,
    Field("Rotation extension", "number", "How much longer the project's rotations are.", "years", minimum=0),
    Field(
        "Harvest delay",
        "number",
        "How far production is displaced in time. Blank: the rotation extension.",
        "years",
        minimum=0,
    ),
    Field(
        "Harvest decrease",
        "fraction",
        "The fall in harvests over the lifetime. Blank: from Projection and Baseline.",
        minimum=-1,
    ),
    yes_no("No domestic leakage", "Yes if you have shown that harvests cannot rise elsewhere in the country.", "no"),
    yes_no("Wood products counted", "No leaves the pool out of both baseline and project.", "yes"),
    sheets.METHANE_GWP,
    Field(
        "Methane emission ratio",
        "number",
        "Carbon released as methane over carbon burned, if you have local data.",
        minimum=0,
        maximum=0.1,
        default=EMISSION_RATIO.value,
    ),
    Field("FSC certification date", "date", "When the forest was first certified by the FSC."),
    MARGIN,
    MEASURE,
    MONITORED,
)

_STRATUM = Field("Stratum", "id", "To keep the baseline by stratum: each has its own rows, from year 0 to 100.")
_BASELINE = replace(sheets.BASELINE, help="What would have happened without the project, over 100 years.")

INPUTS = Inputs(
    sheets=(_BASELINE.grouped_by(_STRATUM), sheets.PROJECTION, sheets.MONITORING, MERCHANTABLE), settings=SETTINGS
)
