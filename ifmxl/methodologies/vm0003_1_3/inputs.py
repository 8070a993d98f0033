"""How version 1.3's sheets and settings differ from those that the versions share."""

from dataclasses import replace

from ifmxl.methodologies.vm0003 import inputs as shared
from ifmxl.project import sheets
from ifmxl.project.schema import Field, Inputs, yes_no

WOOD_PRODUCTS = replace(
    sheets.WOOD_PRODUCTS,
    help="The net change of the carbon in wood products in use since the row before. Decay can make it negative.",
    minimum=None,
)
LANDFILL = replace(sheets.LANDFILL, help="Version 1.3 does not count landfills. Leave it blank.")
SLASH_LEFT = sheets.carbon(
    "Slash left",
    "New dead wood since the row before that Dead does not hold. It joins Dead, and decays over 10 years.",
)
METHANE_GWP = replace(sheets.METHANE_GWP, default=shared.CURRENT_GWP, alternatives=())

SETTINGS = (
    yes_no("Harvesting activity", "Whether the project harvests, which caps its credits. Blank: from the figures."),
    Field(
        "Long-term average",
        "number",
        "The long-term average benefit, which caps a project that harvests. Blank: from Projection.",
        "tCO2e",
        minimum=0,
    ),
    Field(
        "Long-term average years",
        "integer",
        "The years that it is averaged over. Blank: the lifetime, and on to the end of the next harvest.",
        "years",
        minimum=1,
        maximum=shared.BASELINE_YEARS,
    ),
    Field("Easement date", "date", "When an easement that prohibits commercial harvesting was recorded."),
    Field("Listing date", "date", "When listing on Verra's pipeline began."),
    Field("Validation date", "date", "When validation was completed."),
    Field("First verification date", "date", "When the first verification began."),
)

_OWN_COLUMNS = {
    "Baseline": (WOOD_PRODUCTS, LANDFILL, SLASH_LEFT),
    "Projection": (WOOD_PRODUCTS, LANDFILL, SLASH_LEFT),
    "Monitoring": (WOOD_PRODUCTS, LANDFILL),
}
INPUTS = Inputs(
    sheets=tuple(sheet.plus(*_OWN_COLUMNS.get(sheet.name, ())) for sheet in shared.INPUTS.sheets),
    settings=(*(METHANE_GWP if each == sheets.METHANE_GWP else each for each in shared.SETTINGS), *SETTINGS),
)
