"""The Forest Inventory and Analysis database's TREE and PLOT tables, as a regional inventory."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ifmxl.core.problems import Check, refusal, some_of
from ifmxl.importers import fia_plots
from ifmxl.importers.choices import Choices
from ifmxl.importers.source_tables import SourceTable, label, number, whole
from ifmxl.importers.tables import Imported, filled_table
from ifmxl.inventory.biomass.species import find_species
from ifmxl.project.model import Project, identities

_LIVE, _DEAD = 1, 2
_MICROPLOT_UNDER_IN = 5
# FIA's column: ours
_COPIED = {
    "DIA": "dbh",
    "HT": "height",
    "BOLEHT": "bole_height",
    "VOLCFGRS": "volume",
    "WDLDSTEM": "stems",
    "DECAYCD": "decay_class",
    "CULL": "cull",
}
_TREE = (
    label("PLT_CN", required=True),
    label("SPCD", required=True),
    *map(label, ("SUBP", "TREE")),
    *map(whole, ("CONDID", "STATUSCD", "STANDING_DEAD_CD")),
    *map(number, (*_COPIED, "ACTUALHT", "TPA_UNADJ", "VOLCFSND", "VOLTSGRS", "VOLTSSND")),
)
_UNITS = {
    **dict.fromkeys(("height", "bole_height", "broken_height"), "ft"),
    "dbh": "in",
    "volume": "ft3",
    "expansion": "per acre",
}


def is_trees(table: SourceTable) -> bool:
    return table.has("PLT_CN", "STATUSCD", "SPCD", "DIA", "TPA_UNADJ")


def is_own(table: SourceTable) -> bool:
    return is_trees(table) or fia_plots.is_plots(table)


def _is_version(table: SourceTable) -> bool:
    """REF_FIADB_VERSION"""
    return table.has("VERSION", "INSTALL_TYPE")


def uses(table: SourceTable) -> bool:
    return is_trees(table) or _is_version(table) or fia_plots.uses(table)


def fia_sheets(project: Project, tables: Sequence[SourceTable], choices: Choices) -> Imported:
    if not any(map(is_trees, tables)):
        raise refusal("FIA's TREE table is not among these files.", "Name it too, with its column TPA_UNADJ.")
    others = [table for table in tables if not is_trees(table)]
    plots, checks = fia_plots.read_plots(others, choices)
    tallied = pd.concat([fia_plots.with_intact_ids(table.read(_TREE), "plt_cn") for table in tables if is_trees(table)])
    rows = tallied.merge(plots, left_on="plt_cn", right_on="plot")
    if rows.empty:
        raise refusal("No tree belongs to any of these plots.", "Use TREE and PLOT of the same state and years.")
    rows, land_notes = _on_forest(rows, fia_plots.nonforest_conditions(others))
    trees, notes = _trees(rows)
    checks += [*notes, *land_notes, _edition(tables, tallied)]
    strata = plots.groupby("stratum", as_index=False)["area"].first()
    sheets = [filled_table(project, "Trees", trees, _UNITS)]
    if project.has("Strata"):
        plots, notes = _in_project_strata(plots, project)
        checks += notes
    elif strata["area"].notna().all():
        sheets.append(filled_table(project, "Strata", strata, {"area": "acres"}))
        message = f"Strata has FIA's own {strata['area'].sum():,.0f} acres. Type the project's area in each stratum."
        checks.append(Check("import-areas", "warning", message))
    else:
        message = "List the strata in Strata, with the project's area in each, and give each plot its Stratum."
        checks.append(Check("import-areas", "warning", message))
    empty = ~plots["plot"].isin(trees["plot"])
    message = f"{empty.sum():,} of the {len(plots):,} plots have no trees, and count as zeros"
    if nonforest := (plots["plot_status_cd"] == fia_plots.NONFOREST).sum():
        message += f". {nonforest:,} are not on forest: delete those if the strata map forest alone"
    checks.append(Check("import-empty-plots", "note", f"{message}."))
    sheets.insert(0, filled_table(project, "Plots", plots, {}))
    if any(setting.key == "inventory_type" for setting in project.methodology.settings):
        project = project.with_setting("inventory_type", "regional")
        checks.append(Check("import-regional", "note", "The setting 'Inventory type' is now regional."))
    return Imported.of(project, sheets, checks)


def _trees(rows: pd.DataFrame) -> tuple[pd.DataFrame, list[Check]]:
    """Live and standing dead trees of the sample. FIA also lists those that fell, were cut or were not tallied."""
    if (twice := rows[rows.duplicated(["plot", "subp", "tree"]) & (rows["tree"] != "") & (rows["subp"] != "")]).size:
        raise refusal(
            f"Trees are listed twice in the plots {some_of(twice['plot'].unique())}.", "Name each table once."
        )
    standing = (rows["statuscd"] == _DEAD) & (rows["standing_dead_cd"] == 1)
    in_sample = _in_sample(rows)
    kept = ((rows["statuscd"] == _LIVE) | standing) & in_sample
    message = (
        f"{(kept & ~standing).sum():,} live and {(kept & standing).sum():,} standing dead trees were imported. "
        f"{(~kept).sum():,} rows were left out: trees that are down, cut, or have no diameter or expansion. "
        "Biomass is worked out by the project's method from FIA's volumes, not copied."
    )
    trees = rows[kept].rename(columns={name.lower(): key for name, key in _COPIED.items()})
    trees, checks = _with_woodland_volumes(trees)
    # The sound volume also allows for the kinds of cull that western crews record apart from CULL.
    unsound = (100 * (1 - trees["volcfsnd"] / trees["volume"])).clip(0, 100).round(2)
    factor = np.select(
        [trees["dbh"] < _MICROPLOT_UNDER_IN, trees["dbh"] >= trees["macro_breakpoint_dia"].replace(0, np.nan)],
        [trees["adj_factor_micr"], trees["adj_factor_macr"]],
        trees["adj_factor_subp"],
    )
    if (factor > 1).any():
        message += " Expansion includes FIA's adjustment for parts of plots that were not sampled."
    trees = trees.assign(
        subplot=trees["subp"],
        species=trees["spcd"].str.removesuffix(".0"),
        status=np.where(trees["statuscd"] == _LIVE, "live", "dead"),
        decay_class=trees["decay_class"].where(trees["statuscd"] == _DEAD),
        broken_height=trees["actualht"].where(~(trees["actualht"] >= trees["height"])),
        cull=unsound.fillna(trees["cull"]),
        expansion=trees["tpa_unadj"] * np.nan_to_num(factor, nan=1),
    )
    if unknown := ((rows["statuscd"] == _DEAD) & rows["standing_dead_cd"].isna() & in_sample).sum():
        doubt = (
            f"{unknown:,} dead trees have a blank STANDING_DEAD_CD, so they may be down, and were left out. "
            "If they were standing, type 1 in that column and import again."
        )
        checks.append(Check("import-standing-dead", "warning", doubt))
    return trees, [Check("import-trees", "note", message), *checks]


def _in_sample(rows: pd.DataFrame) -> pd.Series:
    return (rows["dia"] > 0) & (rows["tpa_unadj"] > 0)


def _on_forest(rows: pd.DataFrame, nonforest: pd.MultiIndex | None) -> tuple[pd.DataFrame, list[Check]]:
    """FIA tallies some trees on land that is not forest, and leaves them out of its forest estimates."""
    is_outside = rows["plot_status_cd"] == fia_plots.NONFOREST
    if nonforest is not None:
        is_outside |= pd.MultiIndex.from_frame(rows[["plot", "condid"]]).isin(nonforest)
    checks = []
    if count := (is_outside & _in_sample(rows)).sum():
        message = f"{count:,} trees stand on land that is not forest, and were left out, as FIA's forest estimates do."
        checks.append(Check("import-nonforest", "warning", message))
    if nonforest is None and (rows["condid"] > 1).any():
        message = "Some plots have several conditions. Name FIA's COND table too, to leave out trees off the forest."
        checks.append(Check("import-nonforest", "warning", message))
    return rows[~is_outside], checks


def _is_woodland(code: str) -> bool:
    try:
        return find_species(code).woodland
    except ValueError:  # the inventory names the species that it does not know
        return False


def _with_woodland_volumes(trees: pd.DataFrame) -> tuple[pd.DataFrame, list[Check]]:
    """Since 2023, woodland trees have only a total volume. Other saplings have one too, but it is no bole's."""
    candidates = trees["volume"].isna() & trees["voltsgrs"].notna()
    woodland = [code for code in trees.loc[candidates, "spcd"].unique() if _is_woodland(code)]
    taken = candidates & (trees["spcd"].isin(woodland) | (trees["stems"] > 0))
    if not taken.any():
        return trees, []
    trees = trees.assign(
        volume=trees["volume"].mask(taken, trees["voltsgrs"]), volcfsnd=trees["volcfsnd"].mask(taken, trees["voltssnd"])
    )
    message = f"{taken.sum():,} woodland trees have no VOLCFGRS, so their Volume is VOLTSGRS."
    return trees, [Check("import-woodland", "note", message)]


def _edition(tables: Sequence[SourceTable], trees: pd.DataFrame) -> Check:
    """FIA changed its volume equations in 2023, and with them the same trees' carbon."""
    if trees["voltsgrs"].notna().any():
        message = (
            "TREE has VOLTSGRS, so it is of the 2023 edition of FIA's database or a later one, with volumes by NSVB."
        )
    else:
        message = (
            "TREE has no VOLTSGRS, so it is taken to be of an edition of FIA's database before 2023, with volumes by "
            "the regional equations; or that column was not exported."
        )
    listed = [table.read([label("VERSION")]).values("version") for table in tables if _is_version(table)]
    if versions := [version for each in listed for version in each if version]:
        message += f" Its latest version is {max(versions)}."
    return Check("import-edition", "note", message)


def _in_project_strata(plots: pd.DataFrame, project: Project) -> tuple[pd.DataFrame, list[Check]]:
    known = project["Strata"].values("stratum")
    if len(known) == 1 and (plots["stratum"] == "").all():
        return plots.assign(stratum=known[0]), []
    unknown = plots["stratum"][~np.isin(identities(plots["stratum"]), identities(known))]
    message = (
        f"The project's Strata is kept, but {len(unknown):,} plots are in none of its strata. "
        "Give them their Stratum in Plots, or import again with a table of PLT_CN and STRATUM."
    )
    return plots, [Check("import-strata", "warning", message)] if len(unknown) else []
