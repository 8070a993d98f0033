"""Each plot's site: from the settings, then FVS sites for the project, its stratum and the plot itself."""

import re

import numpy as np
import pandas as pd

from ifmxl.baseline.fvs_sheets import FVS_SITES, LOCATION, SITE_INDEX, SITE_SPECIES
from ifmxl.core.arrays import Ints
from ifmxl.core.problems import Problem, refuse, some_of
from ifmxl.growth.species import variant_code
from ifmxl.inventory.design import places
from ifmxl.project.model import Project, identities

# column of FVS sites: (column of FVS_StandInit, its unit there)
_COLUMNS = {
    "fvs_location": ("Location", None),
    "site_species": ("Site_Species", None),
    "site_index": ("Site_Index", "ft"),
    "plant_association": ("PV_Code", None),
    "elevation": ("ElevFt", "ft"),
    "slope": ("Slope", None),
    "aspect": ("Aspect", None),
}
_SITE_INDEX_FT = (10, 300)  # FVS would take 7 or less for a site class


def plot_sites(project: Project, plots: Ints) -> pd.DataFrame:
    """FVS_StandInit's site columns for these records of Plots. A blank is NaN or None."""
    problems: list[Problem] = []
    rows, table = _site_rows(project, problems), project[FVS_SITES.name]
    sites = pd.DataFrame(_settings(project, problems), index=plots).reindex(columns=rows.columns).astype(object)
    strata, names = identities(_strata(project)[plots]), identities(project["Plots"].values("plot")[plots])
    of_plot, of_stratum = table.values("plot") != "", table.values("stratum") != ""

    def over(sites: pd.DataFrame, chosen: np.ndarray, key: str, labels: np.ndarray) -> pd.DataFrame:
        own = rows[chosen].set_axis(identities(table.values(key)[chosen]))
        return own[~own.index.duplicated()].reindex(labels).set_axis(plots).astype(object).fillna(sites)

    sites = over(sites, ~of_plot & ~of_stratum, "stratum", np.full(len(plots), "", dtype=object))
    sites = over(sites, ~of_plot & of_stratum, "stratum", strata)
    cruised = pd.Series(project["Plots"].values("site_index", "ft")[plots], index=plots)
    sites["Site_Index"] = cruised.where(cruised > 0, sites["Site_Index"])
    sites = over(sites, of_plot, "plot", names).infer_objects()
    refuse(problems + _unknown_names(project) + _gaps(project, sites))
    return sites


def _strata(project: Project) -> np.ndarray:
    """Of each record of Plots, where a blank means the only one."""
    typed, known = project["Plots"].values("stratum"), project["Strata"].values("stratum")
    return np.where(typed == "", known[0], typed)


def _settings(project: Project, problems: list[Problem]) -> dict[str, float | str | None]:
    species = None
    try:
        if project.typed(SITE_SPECIES.key):
            species = variant_code(project, project.setting(SITE_SPECIES.key))
    except ValueError as error:
        problems.append(project.problem(SITE_SPECIES.key, str(error), "Name one of the variant's species."))
    return {
        "Location": project.setting(LOCATION.key),
        "Site_Index": project.setting(SITE_INDEX.key, "ft"),
        "Site_Species": species,
    }


def _site_rows(project: Project, problems: list[Problem]) -> pd.DataFrame:
    table = project[FVS_SITES.name]
    rows = pd.DataFrame({name: table.values(key, unit) for key, (name, unit) in _COLUMNS.items()})
    codes = {}
    for record, name in rows["Site_Species"].drop_duplicates().items():
        try:
            codes[name] = variant_code(project, name) if name else None
        except ValueError as error:
            problems.append(table.problem("site_species", record, str(error), "Name one of the variant's species."))
    odd = np.array([not re.fullmatch(r"[A-Za-z0-9]{0,10}", code) for code in rows["PV_Code"]], dtype=bool)
    cure = "Type the code from the variant's overview, such as CHS133."
    problems += table.problems("plant_association", odd, "This is not a code of letters and digits.", cure)
    return rows.assign(Site_Species=rows["Site_Species"].map(codes), PV_Code=rows["PV_Code"].replace("", None))


def _unknown_names(project: Project) -> list[Problem]:
    table, problems = project[FVS_SITES.name], []
    strata = [*project["Strata"].values("stratum"), *project["Restratification"].values("stratum")]
    for key, known, sheet in (("stratum", strata, "Strata"), ("plot", project["Plots"].values("plot"), "Plots")):
        typed = table.values(key)
        unknown = (typed != "") & (places(typed, pd.unique(identities(known))) < 0)
        problems += table.problems(key, unknown, f"This {key} is not in {sheet}.", "Correct it, or delete the row.")
    return problems


def _gaps(project: Project, sites: pd.DataFrame) -> list[Problem]:
    """With no site, FVS would quietly grow the forest on a default one."""
    names, problems = project["Plots"].values("plot")[sites.index], []
    for setting, column in ((LOCATION, "Location"), (SITE_INDEX, "Site_Index")):
        if (blank := sites[column].isna().to_numpy()).any():
            whose = "any plot" if blank.all() else f"plots {some_of(pd.unique(names[blank]))}"
            cure = f"Type the setting '{setting.name}', or that column of {FVS_SITES.name}. {setting.help}"
            problems.append(project.problem(setting.key, f"There is no {setting.name} for {whose}.", cure))
    index_ft, (least, most) = sites["Site_Index"].to_numpy(float), _SITE_INDEX_FT
    if (odd := (index_ft < least) | (index_ft > most)).any():
        found = f"The Site index of plots {some_of(pd.unique(names[odd]))} is not between {least} and {most} ft."
        problems.append(project.problem(SITE_INDEX.key, found, "Type a height, not a site class, and check its unit."))
    return problems
