"""The sheets and settings of ARB 2011."""

from dataclasses import replace

from ifmxl.core.units import AREA, CO2E_PER_AREA
from ifmxl.methodologies.arb_2011.equations import CARBON_RATINGS
from ifmxl.project import sheets
from ifmxl.project.schema import Field, Inputs, Sheet, reading, yes_no

ACRES, PER_ACRE = AREA.us, CO2E_PER_AREA.us
TABLE_EDITION = "2015 edition"


def _area(name: str, help: str, *aliases: str, required: bool = False) -> Field:
    return Field(name, "number", help, quantity=AREA, aliases=aliases, minimum=0, required=required)


def _stocking(name: str, help: str, *aliases: str) -> Field:
    return Field(name, "number", help, quantity=CO2E_PER_AREA, aliases=aliases, minimum=0)


def _stock(name: str, help: str, *aliases: str) -> Field:
    """A stock that may stay blank."""
    return Field(name, "number", help, "tCO2e", aliases=aliases, minimum=0)


ABOVE_GROUND = _stock("Above-ground live", "Live trees without their roots, for the minimum baseline.")
_CARBON = (
    sheets.LIVE,
    replace(sheets.DEAD, help="Standing dead trees."),
    replace(sheets.WOOD_PRODUCTS, help="From harvests since the row before: carbon in use, averaged over 100 years."),
    replace(sheets.LANDFILL, help="The same in landfills. Keep it apart: it counts only in some periods."),
    sheets.HARVESTED,
)

BASELINE = Sheet(
    "Baseline",
    "What would have happened without the project: 100 years, or one row of their means, which needs no Year.",
    (sheets.YEAR, *_CARBON, ABOVE_GROUND),
    unique=("year",),
)
MONITORING = Sheet(
    "Monitoring",
    "What was measured at the end of each reporting period. The first row needs only the start date.",
    (
        sheets.DATE,
        *_CARBON[:2],
        # Either replaces the other, so the ledger keeps the last deduction and neither column keeps its own.
        replace(sheets.SAMPLING_ERROR, blank="nothing"),
        Field("Confidence deduction", "fraction", "In place of Sampling error. With both blank, the last one is kept."),
        *_CARBON[2:],
        Field(
            "Secondary effects",
            "number",
            "The period's secondary effects; negative is a deduction. If blank, they follow from Harvested.",
            "tCO2e",
        ),
        ABOVE_GROUND,
        sheets.PERIOD_BUFFER,
        sheets.ISSUED,
        sheets.VERIFICATION,
    ),
    unique=("date",),
)
ASSESSMENT_AREAS = Sheet(
    "Assessment areas",
    "The project's area in each assessment area and site class, for common practice (Appendix F).",
    (
        Field("Supersection", "text", "Needed only where two supersections have an assessment area of this name."),
        Field("Assessment area", "text", "Its name in ARB's Assessment Area Data File.", required=True),
        Field(
            "Site class",
            "choice",
            "High is Timber Site I-II, low is III-V. Land that is not classed takes the high figure.",
            choices=("high", "low", "all"),
        ),
        _area("Area", "The project's area in this assessment area and site class.", "Acres", required=True),
        _stocking("Common practice", "From ARB's data file. If blank, see the setting 'Common practice table'."),
    ),
)
STOCK_HISTORY = Sheet(
    "Stock history",
    "The project area's stocks in the ten years before the start: for the high stocking reference, or public land.",
    (
        Field("Year", "integer", "A calendar year.", required=True, minimum=1900, maximum=2300),
        ABOVE_GROUND,
        _stock("Live", "Public land: live trees, above and below ground."),
        _stock("Dead", "Public land: standing dead trees."),
    ),
    unique=("year",),
)
VEGETATION = Sheet(
    "Vegetation classes",
    "The logical management unit by vegetation class (Table 6.2), where the land outside has no inventory.",
    (
        Field(
            "Class",
            "choice",
            "Mean DBH (pole 6-12 in, small sawlog 12-20, large sawlog 20-36, very large over 36) and canopy cover.",
            choices=tuple(CARBON_RATINGS),
            required=True,
        ),
        _area("Project area", "The project's area in this class."),
        _area("Outside area", "The rest of the management unit's area in this class."),
    ),
)

BASELINE_SETTINGS = (
    Field(
        "Land",
        "choice",
        "Public if it was publicly owned before the start (section 6.2.2). Private land has a minimum baseline.",
        choices=("private", "public"),
        default="private",
    ),
    _area("Project area", "If blank: the sum of Strata, or else of Assessment areas."),
    _stocking("Initial stocks", "Above-ground live trees at the start. If blank: from Monitoring, or else Baseline."),
    _stocking("Common practice", "For the whole project. If blank: weighted from the sheet Assessment areas."),
    Field(
        "Common practice table",
        "choice",
        "Fills blanks in Assessment areas from ARB's 2015 data file, which is not the one issued with this protocol.",
        choices=(TABLE_EDITION,),
        synonyms=(("2015", TABLE_EDITION),),
    ),
    _stocking("High stocking reference", "If blank: 80% of the highest Above-ground live in Stock history."),
    _area("Outside area", "The logical management unit less the project; 0 if the project is all of it."),
    _stocking("Outside stocks", "Above-ground live trees there, by inventory. If blank: from Vegetation classes."),
    _stock("Mature stocks", "Public land: live and dead stocks at which a rising historical trend levels off."),
)

_RISKS = {
    "Financial risk": "financial failure",
    "Illegal removal risk": "illegal removal of trees",
    "Conversion risk": "conversion to another land use",
    "Over-harvesting risk": "over-harvesting",
    "Social risk": "a change in policy or society",
    "Wildfire risk": "wildfire",
    "Disease or insect risk": "disease or insects",
    "Other catastrophic risk": "other catastrophes",
}
RISKS = tuple(
    Field(name, "fraction", f"If Buffer is blank: the risk of {cause}. A blank takes an unverified default.")
    for name, cause in _RISKS.items()
)
EASEMENT = yes_no("Qualified easement", "A qualified conservation easement lowers three default risks.", default="no")

READINGS = (
    reading(
        "Short periods",
        "Whether a period under a year takes a full year of the baseline's yearly harvests, or only its share.",
        "full year",
        "prorated",
    ),
    reading(
        "Single-row flows",
        "Whether the harvests of a one-row Baseline are those of each reporting period, as filed, or of each year.",
        "each period",
        "each year",
    ),
    reading(
        "Positive secondary effects",
        "Whether a period that cuts more than the baseline wins deductions back, while less has been cut to date.",
        "not allowed",
        "allowed",
    ),
    reading(
        "Public baseline",
        "Section 6.2.2 does not say that a public baseline is averaged, as a private one is.",
        "100-year average",
        "year by year",
    ),
)

INPUTS = Inputs(
    sheets=(BASELINE, MONITORING, ASSESSMENT_AREAS, STOCK_HISTORY, VEGETATION),
    settings=(*BASELINE_SETTINGS, EASEMENT, *RISKS, *READINGS),
)
