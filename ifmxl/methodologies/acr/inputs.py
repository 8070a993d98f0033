"""Settings and requirements that the three ACR methodologies share."""

from ifmxl.project import sheets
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
SETTINGS = (sheets.LEAKAGE, sheets.METHANE_GWP, DEAD_WOOD_MODELLED, EXCLUDED_EMISSIONS)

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


def stock_change_inputs(*own_readings: Field) -> Inputs:
    """The sheets and settings of ACR US 1.3 and ACR Canada 1.0."""
    return Inputs(
        sheets=(sheets.BASELINE, sheets.PROJECTION, sheets.MONITORING.plus(sheets.SAMPLING_ERROR)),
        settings=(*SETTINGS, HARVEST_MEASURED, *own_readings, MONITORED_LEAKAGE, IMPRECISE_INVENTORY),
    )
