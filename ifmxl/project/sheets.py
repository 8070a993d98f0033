"""The sheets and settings that every methodology starts from."""

from ifmxl.project.schema import Field, Sheet

FORMAT_VERSION = 1

NAME = Field("Name", "text", "The project's name, as the registry knows it.", aliases=("Project name",))
START_DATE = Field("Start date", "date", "The first day of project year 1.", aliases=("Project start date", "Start"))
BUFFER = Field(
    "Buffer",
    "fraction",
    "The share of credits that goes to the buffer pool, from the registry's risk assessment.",
    aliases=("Buffer rate", "Risk rating"),
)
LEAKAGE = Field(
    "Leakage",
    "fraction",
    "The market leakage rate. Leave it blank to have it worked out by the methodology's rule.",
    aliases=("Market leakage", "Leakage rate"),
)
UNITS = Field(
    "Units",
    "choice",
    "US (acres, inches, feet) or Metric (hectares, centimetres, metres). A unit in a header overrides it.",
    choices=("US", "Metric"),
    synonyms=(("Imperial", "US"), ("English", "US"), ("SI", "Metric"), ("Métrique", "Metric")),
)
REGION = Field("Region", "text", "The state, province or region, for volume equations and mill defaults.")
METHANE_GWP = Field(
    "Methane GWP",
    "number",
    "The 100-year global warming potential of methane.",
    unit="tCO2e/tCH4",
    aliases=("GWP", "GWP CH4", "CH4 GWP"),
    minimum=1,
    maximum=100,
    default=21,
    alternatives=(28,),  # IPCC's Fifth Assessment Report
)
VERSION = Field(
    "Format version", "integer", "The layout of this workbook. Leave it as it is.", minimum=1, default=FORMAT_VERSION
)


def methodology_setting(ids: tuple[str, ...]) -> Field:
    return Field("Methodology", "choice", "Which methodology's rules apply.", choices=ids, required=True)


def carbon(name: str, help: str, *aliases: str, stock: bool = False) -> Field:
    """A column in tCO2e for the whole project: a stock, or a flow since the row before."""
    return Field(name, "number", help, "tCO2e", aliases=aliases, minimum=0, blank="error" if stock else "zero")


LIVE = carbon("Live", "Live trees, above and below ground.", "Live trees", "Live carbon", stock=True)
DEAD = carbon(
    "Dead",
    "Dead wood. Leave it blank on every sheet if the project does not count this pool.",
    "Dead wood",
    "Dead carbon",
    stock=True,
)
WOOD_PRODUCTS = carbon(
    "Wood products",
    "From harvests since the row before: carbon still stored after 100 years.",
    "HWP",
    "Harvested wood products",
)
LANDFILL = carbon("Landfill", "Wood products in landfills, if not already in Wood products.", "Landfills")
SLASH_BURNED = carbon("Slash burned", "Logging slash burned since the row before.", "Slash burnt", "Slash")
HARVESTED = carbon("Harvested", "Carbon cut since the row before, before the mill.", "Harvested carbon")
CARBON = (LIVE, DEAD, WOOD_PRODUCTS, LANDFILL, SLASH_BURNED, HARVESTED)

YEAR = Field(
    "Year",
    "integer",
    "Years from 0, or calendar years. Steps of several years are interpolated.",
    aliases=("Project year", "Année"),
    minimum=0,
    maximum=2300,
)
DATE = Field(
    "Date",
    "date",
    "The first row is the start date; each later row is the last day of a reporting period.",
    aliases=("End date", "Period end", "Monitoring date"),
    required=True,
)


def precision(name: str, of: str, *aliases: str) -> Field:
    help = f"Half the 90% confidence interval over the mean, for {of}. A blank keeps the last one."
    # A pool found on few plots can pass 100%, so only its sign is held; 18 for 18% is still refused.
    return Field(name, "fraction", help, aliases=aliases, maximum=2, blank="last")


LIVE_UNCERTAINTY = precision("Live uncertainty", "live trees", "Live error")
DEAD_UNCERTAINTY = precision("Dead uncertainty", "dead wood", "Dead error")
SAMPLING_ERROR = precision("Sampling error", "live and dead together", "Combined uncertainty")
PERIOD_BUFFER = Field("Buffer", "fraction", "The buffer rate from this period on, if it changed.", blank="last")
ISSUED = Field(
    "Issued",
    "number",
    "What the registry issued for this period, buffer included. You are warned if it no longer agrees.",
    "credits",
    aliases=("Credits issued",),
    minimum=0,
)
VERIFICATION = Field(
    "Verification",
    "choice",
    "How the period was verified: full (with a site visit) or desk.",
    choices=("full", "desk"),
    synonyms=(("site visit", "full"), ("on-site", "full"), ("desk review", "desk")),
)

BASELINE = Sheet("Baseline", "What would have happened without the project.", (YEAR, *CARBON), unique=("year",))
PROJECTION = Sheet("Projection", "The forecast with the project.", (YEAR, *CARBON), unique=("year",))
MONITORING = Sheet(
    "Monitoring",
    "What was measured: at the start, then at the end of each reporting period.",
    (DATE, LIVE, DEAD, LIVE_UNCERTAINTY, DEAD_UNCERTAINTY, *CARBON[2:], PERIOD_BUFFER, ISSUED, VERIFICATION),
    unique=("date",),
)
CHECKLIST = Sheet(
    "Checklist",
    "The rules that take judgement. Each stays open until you answer it and name your evidence.",
    (
        Field("Item", "id", "The item's short name. Leave it as it is.", required=True),
        Field("Requirement", "text", "What the methodology asks, and where."),
        Field(
            "Answer",
            "choice",
            "Is it met?",
            choices=("yes", "no", "not applicable"),
            synonyms=(("n/a", "not applicable"), ("y", "yes"), ("n", "no")),
        ),
        Field("Evidence", "text", "The document that shows it."),
    ),
    unique=("item",),
)
