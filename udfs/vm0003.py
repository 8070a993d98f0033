"""The market leakage rule of VM0003 1.0."""

from ifmxl.methodologies.vm0003 import leakage
from ifmxl.methodologies.vm0003.inputs import FOREST_TYPES, MARGIN

from .arguments import Arg
from .declaration import cell_function
from .errors import VALUE, FunctionError


@cell_function(
    "Credits",
    Arg("extension", "number", "The rotation extension, in years.", above=0),
    Arg("harvest_decrease", "fraction", "The fall in harvests over the project's lifetime.", minimum=-1),
    Arg("project_share", "fraction", "Merchantable over above-ground biomass in the stratum (PMP).", above=0),
    Arg("displacement_share", "fraction", "The same where harvests would move to (PML).", above=0),
    Arg("margin", "text", "How the 15% between the two shares is read.", choices=MARGIN.choices),
    example=(20, 0.1, 0.7, 0.73),
    gives=0.4,
)
def ifm_rotation_leakage(
    extension: float,
    harvest_decrease: float,
    project_share: float | None = None,
    displacement_share: float | None = None,
    margin: str = "relative",
) -> float:
    """The market leakage factor of VM0003 1.0, section 6, for one stratum.

    It is 0 for under 5 years and a fall under 5%, and 0.1 for up to 10 years and 25%. Beyond those it is 0.4, or 0.7
    where PML is over 15% below PMP, or 0.2 where it is over 15% above. With no shares it is the top factor, 0.7.
    """
    displaced = leakage.TO_POORER
    if project_share is not None and displacement_share is not None:
        gap = leakage.share_gap(project_share, displacement_share, margin == "relative")
        displaced = float(leakage.displacement_factor(gap))
    elif project_share is not None or displacement_share is not None:
        raise FunctionError(VALUE, "Give both project_share and displacement_share, or neither.")
    slight, moderate = leakage.is_slight(harvest_decrease, extension), leakage.is_moderate(harvest_decrease, extension)
    return leakage.leakage_factor(slight, moderate, displaced)


@cell_function(
    "Credits",
    Arg("forest_type", "text", "A US forest type group, such as Oak Hickory.", choices=tuple(FOREST_TYPES)),
    example=("Spruce Fir",),
    gives=0.58,
)
def ifm_merchantable_share(forest_type: str) -> float:
    """Merchantable over above-ground biomass (PML) of a forest type in the 48 states (VM0003 1.0, section 8)."""
    return FOREST_TYPES[forest_type]
