"""Settings and requirements that the three ACR methodologies share."""

from ifmxl.engine.burning import EMISSION_RATIO
from ifmxl.project import sheets
from ifmxl.project.model import Project
from ifmxl.project.schema import Field, Inputs, reading, yes_no

CO2_PER_CARBON = 3.664

HARVEST_MEASURED = yes_no(
    "Harvest volumes measured",
    "Yes if the project's harvests were measured and documented: their wood products then have no uncertainty.",
    default="no",
)
DEAD_WOOD_MODELLED = yes_no(
    "Dead wood modelled",
    "Yes if the growth model predicts dead wood. If not, the baseline's may not fall by more than half.",
)
EXCLUDED_EMISSIONS = Field(
    "Excluded emissions",
    "number",
    "Emissions and pool decreases over the crediting period that you leave out as de minimis.",
    "tCO2e",
    minimum=0,
)
METHANE_RATIO = Field(
    "Methane emission ratio",
    "number",
    "Carbon released as methane over carbon burned, if you have local data. If blank: the IPCC's 0.012.",
    minimum=0,
    maximum=0.1,
)
SETTINGS = (sheets.LEAKAGE, sheets.METHANE_GWP, METHANE_RATIO, DEAD_WOOD_MODELLED, EXCLUDED_EMISSIONS)

UNMANAGED_STANDS = yes_no(
    "Unmanaged stands", "Yes if the project has unmanaged stands. Their standing dead wood must then be counted."
)
LEAKAGE_MEASURE = reading(
    "Leakage measure",
    "Measure the fall in wood products by the carbon stored after 100 years, or by the wood produced (Harvested).",
    "stored",
    "produced",
)
MONITORED_LEAKAGE = reading(
    "Monitored leakage",
    "When the wood products monitored so far point to a higher leakage rate: warn, or use that rate.",
    "warn",
    "use higher rate",
)
IMPRECISE_INVENTORY = reading(
    "Imprecise inventory",
    "When the combined stock is less precise than 10%: warn, or take at least that as the uncertainty.",
    "warn",
    "raise uncertainty",
)

SHARED_CORRECTIONS = (
    "The baseline's wood products are the mean of years 1-20, as Eq. 3 prints, where the prose says 100 years.",
    "Cubic feet times specific gravity give pounds only after multiplying by 62.43 lb/ft3, which the text omits.",
    "The 'deductions' 0.71, 0.45 and 0.42 for lying dead wood are taken as the share of density that remains.",
)


def methane_ratio(project: Project) -> float:
    """The project's own emission ratio, or else the IPCC's (Eq. 4)."""
    return float(project.setting(METHANE_RATIO.key)) if project.typed(METHANE_RATIO.key) else EMISSION_RATIO.value


def stock_change_inputs(*own_settings: Field) -> Inputs:
    """The sheets and settings of ACR US 1.3 and ACR Canada 1.0."""
    readings = (LEAKAGE_MEASURE, MONITORED_LEAKAGE, IMPRECISE_INVENTORY)
    return Inputs(
        sheets=(sheets.BASELINE, sheets.PROJECTION, sheets.MONITORING.plus(sheets.SAMPLING_ERROR)),
        settings=(*SETTINGS, HARVEST_MEASURED, UNMANAGED_STANDS, *own_settings, *readings),
    )
