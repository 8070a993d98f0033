"""The sheets and settings from which `ifmxl grow` and `ifmxl model` run FVS."""

from ifmxl.core.units import BASAL_AREA, DIAMETER, LENGTH, PER_AREA
from ifmxl.project.schema import Field, Sheet

GROW_ONLY, CLEARCUT, THIN = "grow only", "clearcut", "thin"
DIAMETER_LIMIT, SELECTION, KEYWORDS_ONLY = "diameter limit", "selection", "keywords only"
PLANTED, NATURAL, LEFT_TO_FVS = "planted", "natural", "left to FVS"
HELD_CONSTANT, FIRE_AND_FUELS = "held constant", "FFE"

LOCATION = Field(
    "FVS location",
    "integer",
    "FVS's code for the nearest national forest, such as 612. The variant's overview lists them.",
    aliases=("FVS location code", "Location code"),
    minimum=1,
)
SITE_INDEX = Field(
    "Site index",
    "number",
    "For FVS: the height of Site species at the base age of the variant's site curve.",
    quantity=LENGTH,
    minimum=0,
)
SITE_SPECIES = Field("Site species", "id", "The species that Site index is for. If blank, FVS gives it to all.")

FVS_SITES = Sheet(
    "FVS sites",
    "For Grow and Model: the site, where the settings are not enough. A row replaces only what it fills.",
    (
        Field("Stratum", "id", "Leave it and Plot blank for the whole project."),
        Field("Plot", "id", "For one plot, which wins over its stratum."),
        LOCATION,
        SITE_SPECIES,
        SITE_INDEX,
        Field("Plant association", "id", "FVS's habitat, plant association or ecoregion code.", aliases=("PV code",)),
        Field("Elevation", "number", "Above sea level.", quantity=LENGTH, minimum=0),
        Field("Slope", "percent", "Rise over run.", minimum=0, maximum=200),
        Field("Aspect", "number", "From north, which is 360; 0 is flat.", unit="degrees", minimum=0, maximum=360),
    ),
    unique=("stratum", "plot"),
)


def _year(name: str, help: str) -> Field:
    return Field(name, "integer", help, minimum=0, maximum=2400)


TREATMENTS = Sheet(
    "FVS treatments",
    "For Model: what FVS does under each prescription. Rows with one name make one prescription.",
    (
        Field("Prescription", "id", "Its name on Prescriptions.", aliases=("Regime",), required=True),
        Field("Stratum", "id", "Leave it blank for every stratum."),
        Field(
            "Treatment",
            "choice",
            "Thin takes the smallest trees first; selection takes all sizes alike; "
            "diameter limit takes the trees from a DBH up.",
            choices=(GROW_ONLY, CLEARCUT, THIN, DIAMETER_LIMIT, SELECTION, KEYWORDS_ONLY),
            synonyms=(("grow", GROW_ONLY), ("no harvest", GROW_ONLY), ("thinning", THIN), ("thin from below", THIN)),
            required=True,
        ),
        _year("First year", "Of the cut: from 0, or a calendar year."),
        Field("Every", "integer", "Years between cuts. If blank: one cut.", unit="years", minimum=1, maximum=100),
        _year("Last year", "No cut is made after it. If blank: to the end."),
        Field("Delays", "text", "Years, such as 5; 10. Each adds a later copy of the prescription: NAME+5, NAME+10."),
        Field(
            "Residual basal area",
            "number",
            "What the cut leaves. A clearcut leaves its largest trees.",
            quantity=BASAL_AREA,
            aliases=("Basal area", "Retention"),
            minimum=0,
        ),
        Field("Residual trees", "number", "In place of Residual basal area.", quantity=PER_AREA, minimum=0),
        Field(
            "Smallest DBH",
            "number",
            "For diameter limit and selection: smaller trees are neither cut nor counted in the residual.",
            quantity=DIAMETER,
            aliases=("Diameter limit",),
            minimum=0,
        ),
        Field(
            "Regeneration",
            "choice",
            "Seedlings in the year after each cut. Left to FVS is only sprouts, in most variants.",
            choices=(PLANTED, NATURAL, LEFT_TO_FVS),
            synonyms=(("plant", PLANTED), ("none", LEFT_TO_FVS), ("sprouts", LEFT_TO_FVS)),
        ),
        Field("Seedling species", "text", "Several, with ; between, share Seedlings equally."),
        Field("Seedlings", "number", "How many are planted or seed in.", quantity=PER_AREA, minimum=0),
        Field("Seedling survival", "fraction", "To the end of that cycle. If blank: all."),
        Field(
            "Keywords",
            "text",
            "Your own FVS keywords, in US units, with ; between lines. {year} stands for each year of this row.",
            aliases=("FVS keywords",),
        ),
    ),
)

CYCLE = Field("FVS cycle", "integer", "The step of Model's runs.", unit="years", minimum=3, maximum=10, default=5)
CALIBRATION = Field(
    "FVS keywords", "text", "Keywords that calibrate every run of Grow and Model alike, with ; between lines."
)
DEAD_WOOD_MODEL = Field(
    "FVS dead wood",
    "choice",
    "FFE, the Fire and Fuels Extension, is up to ten times slower. "
    "A blank is FFE where lying dead wood counts, else held constant.",
    choices=(HELD_CONSTANT, FIRE_AND_FUELS),
    synonyms=(("constant", HELD_CONSTANT), ("Fire and Fuels Extension", FIRE_AND_FUELS)),
)

SHEETS = (FVS_SITES, TREATMENTS)
SETTINGS = (LOCATION, SITE_INDEX, SITE_SPECIES, CYCLE, DEAD_WOOD_MODEL, CALIBRATION)
