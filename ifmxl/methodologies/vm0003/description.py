"""What the descriptions of VM0003's versions have in common."""

from collections.abc import Mapping
from functools import partial

from ifmxl.methodologies.vm0003.inputs import BASELINE_YEARS
from ifmxl.project.description import Description, Question

TITLE = "VM0003 Improved Forest Management through Extension of Rotation Age"
REQUIREMENTS = {
    "lifetime": "The project description states a minimum length, and projects both scenarios.",
    "peat-wetlands": "No managed peat forest is included, and the share of wetland will not change.",
    "fire-control": "Any fire used in management is kept inside the boundary.",
    "boundary": "Each area is mapped and named, and its management will change with the project.",
    "title": "Title, tenure and the rights to the carbon are set out for each area.",
    "consultant": "A qualified independent forester has approved the scenarios.",
    "additionality": "The CDM additionality tool rules out the project without carbon income.",
    "strata": "Strata follow management, site, species and age, and are updated after change.",
    "model": "The growth model is peer reviewed and fitted to the site, or a documented spreadsheet.",
    "insignificant": "Any emission left out is insignificant by the CDM significance tool.",
    "activity-shifting": "Harvests have not moved to other lands that the participants own or manage.",
    "displacement": "The forest to which harvests would move is justified; shares are under 5 years old.",
    "buffer": "The buffer rate comes from the VCS non-permanence risk tool.",
    "parameters": "Densities, expansion factors and equations are from the best source, and verified.",
    "procedures": "Field and quality procedures are followed, and data kept 2 years past the end.",
}
PLOT_MEAN = "Eq. 14 sums the plots' carbon per hectare; their mean is taken."
BUFFER_BEFORE_LEAKAGE = (
    "The buffer is its rate times the gain in carbon stocks, before leakage (VCS Standard 4.7, 3.15.16)."
)
SHORT_EXTENSION = (
    "The text gives no leakage factor for an extension under 5 years with harvests 5-25% lower; 0.1 is used."
)

describe = partial(
    Description,
    registry="Verra (Verified Carbon Standard)",
    credit="VCU",
    co2_per_carbon=44 / 12,
    units="Metric",
    baseline_years=BASELINE_YEARS,
    crediting_years=BASELINE_YEARS,
)


def checklist(sections: Mapping[str, str], own_requirements: Mapping[str, str]) -> tuple[Question, ...]:
    """A question for each item of `sections`, in that order."""
    requirements = {**REQUIREMENTS, **own_requirements}
    return tuple(Question(item, section, requirements[item]) for item, section in sections.items())
