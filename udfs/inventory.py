"""Trees, dead wood and sampling."""

from math import nan
from typing import Any

import numpy as np

from ifmxl import registry
from ifmxl.core import units as measures
from ifmxl.core.names import identity
from ifmxl.inventory import sampling
from ifmxl.inventory.biomass import lying, standing
from ifmxl.inventory.biomass.methods import METHODS, Method
from ifmxl.inventory.biomass.species import CARBON_FRACTION, Species, find_species
from ifmxl.inventory.biomass.stems import LARGEST_DBH_CM, TALLEST_M, Lacking, Stems, Weights
from ifmxl.inventory.regions import Region, Site, find_ecodivision, find_region
from ifmxl.inventory.sheets import DENSITY_CLASSES

from .arguments import Arg, methodology_arg
from .declaration import cell_function
from .errors import NA, NUM, VALUE, FunctionError

USUAL = "ACR-NIPF-1.0"
TRANSECT = (
    Arg("diameters_cm", "number", "The pieces' diameters at the line, in cm.", minimum=0, many=True, blanks="skip"),
    Arg("transect_m", "number", "The length of the plot's lines together, in metres.", above=0),
)


def _tco2e(dry_tonnes: float, methodology: str) -> float:
    return dry_tonnes * CARBON_FRACTION * registry.description(methodology).co2_per_carbon


@cell_function("Inventory", *TRANSECT, example=([10, 20, 30], 100), gives=17.2718)
def ifm_ldw_volume(diameters_cm: list[float], transect_m: float) -> float:
    """Lying dead wood in m3/ha by line intersect: pi^2 x the sum of squared diameters / (8 x length) (ACR NIPF 1.0,
    Eq. 11).

    Pieces under 10 cm are left out. A transect with no pieces is 0.
    """
    return lying.lying_volume_m3_per_ha(diameters_cm, transect_m)


@cell_function(
    "Inventory",
    *TRANSECT,
    Arg("specific_gravity", "number", "Of the sound wood, in t/m3, such as 0.45.", above=0, maximum=1.5),
    Arg("density_class", "text", "By the machete test.", choices=DENSITY_CLASSES),
    Arg("wood_type", "text", "Which share of the density remains.", choices=("softwood", "hardwood")),
    methodology_arg(),
    example=([10, 20, 30], 100, 0.45, "intermediate", "softwood"),
    gives=10.1096,
)
def ifm_ldw_co2e(
    diameters_cm: list[float],
    transect_m: float,
    specific_gravity: float,
    density_class: str = "sound",
    wood_type: str = "softwood",
    methodology: str = USUAL,
) -> float:
    """Lying dead wood of one density class in tCO2e/ha: volume x density x 0.5 x 3.664 (ACR NIPF 1.0, Eq. 11-12).

    Intermediate and rotten softwood keep 0.71 and 0.45 of the density, hardwood 0.45 and 0.42. VM0003 uses 44/12.
    """
    density = specific_gravity * lying.density_ratios()[wood_type, density_class]
    return _tco2e(lying.lying_volume_m3_per_ha(diameters_cm, transect_m) * density, methodology)


TREE = (
    Arg("species", "text", "A name, or an FIA, PLANTS or NFI code.", lookup=find_species),
    Arg("dbh", "number", "Diameter at breast height: inches, or cm if metric.", above=0),
    Arg("units", "text", "The units of the sizes.", choices=("US", "Metric")),
    Arg("method", "text", "The biomass equations.", choices=("CRM", "NSVB", "ARB West", "Jenkins", "Canada")),
)
TREE_OPTIONS = (
    Arg("height", "number", "Total height: feet, or metres if metric.", above=0),
    Arg("region", "text", "For CRM and ARB West: a state, or such as Western Oregon.", lookup=find_region),
    Arg("cull", "fraction", "Rotten and missing wood, such as 5%."),
    Arg("volume", "number", "For CRM: gross merchantable ft3 or m3, in place of the region's equation.", minimum=0),
    Arg("bole_height", "number", "For CRM in the Northeast: the height to a 4-inch top, else estimated.", above=0),
)
NSVB_OPTIONS = (
    Arg(
        "ecodivision",
        "text",
        "For NSVB: such as 220 or M242. Left out, the national equations.",
        lookup=find_ecodivision,
    ),
    Arg("planted", "boolean", "For NSVB: TRUE for planted slash or loblolly pine."),
)
_CURES = {
    "region": "Give a region that the method covers, or under CRM a volume.",
    "species": "Name a similar species.",
    "site_index": "Give the tree's volume.",
}


def _weigh(
    species: Species,
    method: Method,
    units: str,
    *,
    dbh: float,
    height: float | None,
    region: Region | None,
    cull: float,
    volume: float | None,
    bole_height: float | None,
    ecodivision: tuple[str, str] | None,
    planted: bool,
    broken_height: float | None = None,
    decay_class: int = 0,
) -> Weights:
    """Less cull and broken stem."""
    if broken_height is not None and (height is None or height < broken_height):
        raise FunctionError(NUM, "broken_height needs a total height that is at least as great.")
    metres = measures.LENGTH.factor(measures.LENGTH.usual(units), "m")
    stems = Stems.of(
        dbh_cm=dbh * measures.DIAMETER.factor(measures.DIAMETER.usual(units), "cm"),
        height_m=(height or nan) * metres,
        broken_height_m=(broken_height or nan) * metres,
        bole_height_m=(bole_height or nan) * metres,
        volume_m3=nan if volume is None else volume * metres**3,
        cull_pct=cull * 100,
        decay_class=decay_class,
    )
    if not method.smallest_cm <= stems.dbh_cm[0] <= LARGEST_DBH_CM or stems.height_m[0] > TALLEST_M:
        raise FunctionError(NUM, f"The {method.name} equations do not cover a tree of this size. Check the units.")
    if region and region.doubt and volume is None and method.name in ("CRM", "ARB West"):
        raise FunctionError(NA, f"Name the region more exactly. {region.doubt}")
    division, province = ecodivision or ("", "")
    site = Site(
        volume_region=region.equations if region else "",
        ecodivision=division,
        ecoprovince=province,
        stand_origin="planted" if planted else "natural",
    )
    try:
        return method.weigh_standing(species, stems, site)
    except Lacking as lack:
        raise FunctionError(VALUE, f"{lack.found} {_CURES.get(lack.key, 'Give it.')}") from None


@cell_function(
    "Inventory",
    *TREE,
    *TREE_OPTIONS,
    Arg("part", "text", "What to count.", choices=("above ground", "roots", "total")),
    methodology_arg(),
    *NSVB_OPTIONS,
    example=("Douglas-fir", 30, "Metric", "Jenkins"),
    gives=0.80098,
)
def ifm_tree_co2e(
    species: Species,
    dbh: float,
    units: str,
    method: str,
    height: float | None = None,
    region: Region | None = None,
    cull: float = 0,
    volume: float | None = None,
    bole_height: float | None = None,
    part: str = "above ground",
    methodology: str = USUAL,
    ecodivision: tuple[str, str] | None = None,
    planted: bool = False,
) -> float:
    """One live tree in tCO2e: oven-dry biomass less cull x 0.5 x 3.664 (ACR NIPF 1.0, section 4.2.2).

    CRM, NSVB and ARB West count no foliage; Jenkins and Canada do. ARB West and Canada have no roots for a single tree,
    because their root equations are for whole plots. Under ARB West, redwood and giant sequoia up to 39.37 inches take
    bark equation 13, where Ecotrust's table has 17.
    """
    weights = _weigh(
        species,
        METHODS[method],
        units,
        dbh=dbh,
        height=height,
        region=region,
        cull=cull,
        volume=volume,
        bole_height=bole_height,
        ecodivision=ecodivision,
        planted=planted,
    )
    roots = float(np.sum(weights.roots))
    if part != "above ground" and np.isnan(roots):
        raise FunctionError(VALUE, f"The {method} method finds roots for whole plots only. Ask for above ground.")
    above = float(np.sum(sum(getattr(weights, name) for name in METHODS[method].parts)))
    kg = {"above ground": above, "roots": roots, "total": above + roots}[part]
    return _tco2e(kg / 1000, methodology)


@cell_function(
    "Inventory",
    *TREE,
    Arg("decay_class", "integer", "From 1 (twigs remain) to 5.", minimum=1, maximum=5),
    *TREE_OPTIONS,
    Arg("broken_height", "number", "The height that still stands, if the top is gone. Needs height.", above=0),
    methodology_arg(),
    *NSVB_OPTIONS,
    example=("Douglas-fir", 30, "Metric", "Jenkins", 4),
    gives=0.49090,
)
def ifm_snag_co2e(
    species: Species,
    dbh: float,
    units: str,
    method: str,
    decay_class: int,
    height: float | None = None,
    region: Region | None = None,
    cull: float = 0,
    volume: float | None = None,
    bole_height: float | None = None,
    broken_height: float | None = None,
    methodology: str = USUAL,
    ecodivision: tuple[str, str] | None = None,
    planted: bool = False,
) -> float:
    """One standing dead tree in tCO2e, without foliage or roots, by the methodology's decay classes (ACR NIPF 1.0,
    section 4.2.3.1).

    ACR keeps 97, 95, 90 and 80%, and from class 4 the stem only. ARB and VM0003 take the density ratios of Harmon
    et al. 2011. ARB counts no snag under 15 ft; VM0003 counts the stem only from class 2. NSVB has its own
    deductions.
    """
    rules = registry.description(methodology).inventory
    weights = _weigh(
        species,
        METHODS[method],
        units,
        dbh=dbh,
        height=height,
        region=region,
        cull=cull,
        volume=volume,
        bole_height=bole_height,
        ecodivision=ecodivision,
        planted=planted,
        broken_height=broken_height,
        decay_class=decay_class,
    )
    stands_ft = (broken_height or height or nan) * measures.LENGTH.factor(measures.LENGTH.usual(units), "ft")
    if standing.too_short(rules, np.array([stands_ft]))[0]:
        return 0.0
    parts = {name: getattr(weights, name) for name in METHODS[method].parts}
    if weights.is_net:
        return _tco2e(float(np.sum(sum(parts.values()))) / 1000, methodology)
    decay, broken = np.array([decay_class]), np.array([(broken_height or nan) < (height or nan)])
    density = standing.snag_density(rules, decay, np.array([species.wood_type == "softwood"]))
    return _tco2e((standing.snag_parts_kg(rules, parts, decay, broken) * density).item() / 1000, methodology)


SAMPLE = (
    Arg("plot_values", "number", "Each plot's stock per unit area; an empty plot is 0.", minimum=0, many=True),
    Arg("plot_strata", "text", "Each plot's stratum. Leave it out for a simple random sample.", many=True),
    Arg("strata", "text", "The strata's names.", many=True),
    Arg("areas", "number", "The strata's areas, in the same order.", above=0, many=True),
)
STUDENT = Arg("student", "boolean", "TRUE for Student's t in place of 1.645.")
Names = list[str] | None


def _sample(values: list[float], plot_strata: Names, strata: Names, areas: list[float] | None) -> sampling.Estimate:
    if not (plot_strata or strata or areas):
        plot_strata, strata, areas = ["All"] * len(values), ["All"], [1.0]
    if not (plot_strata and strata and areas) or len(plot_strata) != len(values) or len(strata) != len(areas):
        raise FunctionError(VALUE, "Give a stratum for each plot value, and an area for each name in strata.")
    places = {identity(name): place for place, name in enumerate(strata)}
    if len(places) < len(strata):
        raise FunctionError(VALUE, "A name is in strata twice.")
    if unknown := [name for name in plot_strata if identity(name) not in places]:
        raise FunctionError(NA, f"Stratum '{unknown[0]}' is not in strata.")
    stratum = np.array([places[identity(name)] for name in plot_strata], dtype=np.intp)
    if (few := np.bincount(stratum, minlength=len(strata)) < sampling.FEWEST_PLOTS).any():
        raise FunctionError(NUM, f"Stratum '{strata[few.argmax()]}' has fewer than two plots, so no variance.")
    return sampling.estimate(np.array(values), stratum, np.array(areas))


@cell_function("Inventory", *SAMPLE, STUDENT, example=([90, 100, 110],), gives=0.094974)
def ifm_sampling_error(
    plot_values: list[float],
    plot_strata: Names = None,
    strata: Names = None,
    areas: list[float] | None = None,
    student: bool = False,
) -> float:
    """Half the 90% confidence interval over the mean, for a simple or stratified sample (ARB 2011, Appendix A.4).

    There is no finite-population correction. Student's t has the plots less the strata as its degrees of freedom.
    """
    return _sample(plot_values, plot_strata, strata, areas).uncertainty(student)


@cell_function(
    "Inventory",
    *SAMPLE,
    Arg("precision", "fraction", "The sampling error to reach.", minimum=0.001),
    STUDENT,
    example=([50, 100, 150],),
    gives=[["Stratum", "Plots", "Needed"], ["All", 3, 68]],
)
def ifm_plots_needed(
    plot_values: list[float],
    plot_strata: Names = None,
    strata: Names = None,
    areas: list[float] | None = None,
    precision: float = 0.1,
    student: bool = False,
) -> list[list[Any]]:
    """Spills the plots that each stratum needs for a precision at 90% confidence, from a pilot sample (VM0003 1.0,
    part III, section 2.2).

    Plots go where area x standard deviation is greatest (Neyman), rounded up, and at least two to a stratum.
    """
    sample = _sample(plot_values, plot_strata, strata, areas)
    rows = zip(strata or ["All"], sample.plots, sampling.plots_needed(sample, precision, student=student), strict=True)
    return [["Stratum", "Plots", "Needed"], *map(list, rows)]


@cell_function(
    "Inventory",
    Arg("project", "number", "The project's stock on each plot.", minimum=0, many=True),
    Arg("verifier", "number", "The verifier's; for a paired test, on the same plots in order.", minimum=0, many=True),
    Arg("paired", "boolean", "TRUE if the verifier remeasured the project's plots."),
    example=([100, 110, 120], [101, 112, 123], True),
    gives=0.074180,
)
def ifm_resample_test(project: list[float], verifier: list[float], paired: bool) -> float:
    """The p-value of the verifier's two-tailed t-test. From 0.10 up the measurements agree (ACR NIPF 1.0, section
    6.3.3.2).

    The unpaired test pools the two variances.
    """
    if min(len(project), len(verifier)) < sampling.FEWEST_PLOTS:
        raise FunctionError(VALUE, "A t-test needs at least two plots on each side.")
    if paired and len(project) != len(verifier):
        counts = f"not {len(project)} and {len(verifier)}"
        raise FunctionError(VALUE, f"A paired test needs the same plots on both sides, {counts}.")
    return sampling.t_test(project, verifier, paired).p_value
