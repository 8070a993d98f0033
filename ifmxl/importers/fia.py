"""The Forest Inventory and Analysis database's TREE and PLOT tables, as a regional inventory."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ifmxl.core.problems import Check, refusal, some_of
from ifmxl.importers import fia_plots
from ifmxl.importers.choices import Choices
from ifmxl.importers.source_tables import SourceTable, label, number, whole
from ifmxl.importers.tables import Imported, filled_table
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
    *map(whole, ("STATUSCD", "STANDING_DEAD_CD")),
    *map(number, (*_COPIED, "ACTUALHT", "TPA_UNADJ", "VOLCFSND")),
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


def uses(table: SourceTable) -> bool:
    return is_trees(table) or fia_plots.uses(table)


def fia_sheets(project: Project, tables: Sequence[SourceTable], choices: Choices) -> Imported:
    if not any(map(is_trees, tables)):
        raise refusal("FIA's TREE table is not among these files.", "Name it too, with its column TPA_UNADJ.")
    plots, checks = fia_plots.read_plots([table for table in tables if not is_trees(table)], choices)
    tallied = pd.concat([fia_plots.with_intact_ids(table.read(_TREE), "plt_cn") for table in tables if is_trees(table)])
    trees, notes = _trees(tallied.merge(plots, left_on="plt_cn", right_on="plot"))
    checks += notes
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
    if rows.empty:
        raise refusal("No tree belongs to any of these plots.", "Use TREE and PLOT of the same state and years.")
    if (twice := rows[rows.duplicated(["plot", "subp", "tree"]) & (rows["tree"] != "") & (rows["subp"] != "")]).size:
        raise refusal(
            f"Trees are listed twice in the plots {some_of(twice['plot'].unique())}.", "Name each table once."
        )
    standing = (rows["statuscd"] == _DEAD) & (rows["standing_dead_cd"] != 0)
    in_sample = (rows["dia"] > 0) & (rows["tpa_unadj"] > 0)
    kept = ((rows["statuscd"] == _LIVE) | standing) & in_sample
    message = (
        f"{(kept & ~standing).sum():,} live and {(kept & standing).sum():,} standing dead trees were imported. "
        f"{(~kept).sum():,} rows were left out: trees that are down, cut, or have no diameter or expansion. "
        "Biomass is worked out by the project's method from FIA's volumes, not copied."
    )
    trees = rows[kept].rename(columns={name.lower(): key for name, key in _COPIED.items()})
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
    return trees, [Check("import-trees", "note", message)]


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
