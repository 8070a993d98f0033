"""Which FIA plots make up the inventory, when each was measured, and in which stratum it lies."""

from collections.abc import Callable, Sequence

import pandas as pd

from ifmxl.core.problems import Check, refusal, refuse, some_of
from ifmxl.importers.choices import Choices
from ifmxl.importers.source_tables import SourceTable, label, number, whole
from ifmxl.project.model import Table
from ifmxl.project.schema import Field

_FOREST, NONFOREST, _NOT_SAMPLED = 1, 2, 3
_OFF_CYCLE = 9999  # the INVYR of visits that FIA keeps out of its estimates
_CYCLE_YEARS = 10  # FIA's longest, in the West
_PLACE = ["statecd", "unitcd", "countycd", "number"]
_FACTORS = ("ADJ_FACTOR_SUBP", "ADJ_FACTOR_MICR", "ADJ_FACTOR_MACR")

_PLOT = (
    label("PLT_CN", "PLT_CN", "CN", required=True),
    *map(label, ("STRATUM", "STATECD", "UNITCD", "COUNTYCD")),
    label("Number", "PLOT"),
    *map(whole, ("INVYR", "MEASYEAR", "MEASMON", "MEASDAY", "PLOT_STATUS_CD")),
    number("MACRO_BREAKPOINT_DIA"),
)
_ASSIGNMENT = (
    label("PLT_CN", required=True),
    label("STRATUM", "STRATUM", "STRATUM_CN", required=True),
    label("EVALID"),
)
_CONDITION = (label("PLT_CN", required=True), whole("CONDID"), whole("COND_STATUS_CD"))
_STRATUM = (
    label("STRATUM", "STRATUM", "CN", required=True),
    *map(label, ("STATECD", "ESTN_UNIT", "STRATUMCD")),
    number("ACRES"),
    *map(number, ("EXPNS", "P2POINTCNT", *_FACTORS)),
)


def is_plots(table: SourceTable) -> bool:
    """In a whole database, PLOTSNAP repeats PLOT, and the tables of dead wood, soils and ozone have a MEASYEAR too."""
    name = (table.title or table.file.stem).upper()
    is_other = any(word in name for word in ("PLOTSNAP", "OZONE_", "LICHEN_"))
    is_child = table.has("CN", "PLT_CN") and not table.has("PLOT_STATUS_CD")
    is_dated = table.has("MEASYEAR") and table.place("PLT_CN", "CN") is not None
    return is_dated and not (is_other or is_child or table.has("SPCD") or _is_conditions(table))


def _is_assignment(table: SourceTable) -> bool:
    named = table.has("PLT_CN") and table.place("STRATUM", "STRATUM_CN") is not None
    return named and not is_plots(table) and table.place("SPCD", "CONDID") is None


def _is_strata(table: SourceTable) -> bool:
    return table.has("STRATUM", "ACRES") or table.has("CN", "STRATUMCD", "EXPNS", "P2POINTCNT")


def _is_conditions(table: SourceTable) -> bool:
    return table.has("PLT_CN", "CONDID", "COND_STATUS_CD") and not table.has("SPCD")


def uses(table: SourceTable) -> bool:
    return is_plots(table) or _is_conditions(table) or _is_assignment(table) or _is_strata(table)


def with_intact_ids(table: Table, key: str) -> pd.DataFrame:
    """Excel rewrites a long number as 2.47064E+14 when it saves a CSV file, and the last digits are lost."""
    spoiled = table.frame[key].str.contains(r"\de\+\d", case=False).to_numpy(bool)
    cure = "Download the table again, and import it without saving it in Excel."
    refuse(table.problems(key, spoiled, "This identifier has lost its last digits.", cure))
    return table.frame


def _read(
    tables: Sequence[SourceTable], kind: Callable[[SourceTable], bool], columns: Sequence[Field]
) -> pd.DataFrame | None:
    frames = [with_intact_ids(table.read(columns), columns[0].key) for table in tables if kind(table)]
    return pd.concat(frames, ignore_index=True) if frames else None


def nonforest_conditions(tables: Sequence[SourceTable]) -> pd.MultiIndex | None:
    """The PLT_CN and CONDID of each part of a plot that is not forest; None without the COND table."""
    conditions = _read(tables, _is_conditions, _CONDITION)
    if conditions is None:
        return None
    return pd.MultiIndex.from_frame(conditions.loc[conditions["cond_status_cd"] > _FOREST, ["plt_cn", "condid"]])


def evaluations(tables: Sequence[SourceTable]) -> tuple[str, ...]:
    assigned = _read(tables, _is_assignment, _ASSIGNMENT)
    return () if assigned is None else tuple(sorted(set(assigned["evalid"]) - {""}))


def read_plots(tables: Sequence[SourceTable], choices: Choices) -> tuple[pd.DataFrame, list[Check]]:
    """A row a plot: `plot`, `stratum`, `measured`, and its stratum's `area` and adjustment factors."""
    plots = _read(tables, is_plots, _PLOT)
    if plots is None:
        cure = "Name it too, with its columns CN and MEASYEAR: plots with no trees appear only there."
        raise refusal("FIA's PLOT table is not among these files.", cure)
    if (twice := plots[plots.duplicated("plt_cn")]).size:
        raise refusal(f"These plots are listed twice: {some_of(twice['plt_cn'])}.", "Name each PLOT table once.")
    count = len(plots)
    plots, which = _selected(plots, _read(tables, _is_assignment, _ASSIGNMENT), choices)
    plots = plots[plots["plot_status_cd"] != _NOT_SAMPLED]
    if plots.empty:
        raise refusal("No sampled plot is left to import.", "Check the tables, --evaluation and --start-year.")
    years = plots["measyear"]
    message = f"{len(plots):,} plots, measured from {years.min():.0f} to {years.max():.0f}, stand for the start date."
    if count > len(plots):
        message += f" The other {count - len(plots):,} rows of PLOT were not sampled, or are not {which}."
    if plots["measmon"].isna().any():
        message += " Where FIA gives only the year, Measured is 1 January, the earliest that it could be."
    plots = plots.assign(plot=plots["plt_cn"], measured=_measured(plots))
    return _with_strata(plots, _read(tables, _is_strata, _STRATUM)), [Check("import-plots", "note", message)]


def _selected(plots: pd.DataFrame, assigned: pd.DataFrame | None, choices: Choices) -> tuple[pd.DataFrame, str]:
    """FIA's PLOT lists every visit since the 1970s; an inventory has one visit to each plot."""
    known = [] if assigned is None else sorted(set(assigned["evalid"]) - {""})
    if choices.evaluation and not known:
        raise refusal("These files hold no evaluations.", "Name POP_PLOT_STRATUM_ASSGN and POP_STRATUM too.")
    if choices.evaluation not in known and (choices.evaluation or len(known) > 1):
        found = f"The evaluations in these files are {some_of(reversed(known), 40)}."
        raise refusal(found, "Choose one with --evaluation; those of current volume usually end in 01.")
    if assigned is not None:
        assigned = assigned[assigned["evalid"] == choices.evaluation] if choices.evaluation else assigned
        assigned = assigned.drop_duplicates(["plt_cn", "stratum"])
        if (twice := assigned[assigned.duplicated("plt_cn")]).size:
            raise refusal(f"These plots have two strata: {some_of(twice['plt_cn'])}.", "Give each plot one.")
        if (absent := assigned[~assigned["plt_cn"].isin(plots["plt_cn"])]).size:
            found = f"PLOT lacks {len(absent):,} of the plots that have a stratum: {some_of(absent['plt_cn'])}."
            raise refusal(found, "Use the whole PLOT table, of the same edition.")
        plots = plots.drop(columns="stratum").merge(assigned[["plt_cn", "stratum"]])
    if known:
        if choices.start_year:
            raise refusal("An evaluation fixes its own plots.", "Leave out --start-year.")
        return plots, "in the evaluation"
    plots = plots[plots["invyr"] != _OFF_CYCLE]
    if choices.start_year:
        plots = plots[~(plots["measyear"] > choices.start_year)]
    plots = plots[~(plots["invyr"] <= plots["invyr"].max() - _CYCLE_YEARS)]
    by_age = plots.sort_values(["measyear", "invyr"], kind="stable")
    superseded = by_age.duplicated(_PLACE, keep="last") & (by_age["number"] != "") & (by_age["countycd"] != "")
    which = f"the latest visit within {_CYCLE_YEARS} inventory years"
    if assigned is not None:
        which += " to a plot with a stratum"
    return plots.drop(by_age.index[superseded]), which


def _measured(plots: pd.DataFrame) -> pd.Series:
    parts = {"year": plots["measyear"], "month": plots["measmon"].fillna(1), "day": plots["measday"].fillna(1)}
    days = pd.to_datetime(pd.DataFrame(parts), errors="coerce")
    if days.isna().any():
        found = (
            f"These plots have no date of measurement, or an impossible one: {some_of(plots['plt_cn'][days.isna()])}."
        )
        raise refusal(found, "Correct MEASYEAR, MEASMON and MEASDAY.")
    return days


def _with_strata(plots: pd.DataFrame, strata: pd.DataFrame | None) -> pd.DataFrame:
    columns = ["area", *(name.lower() for name in _FACTORS)]
    if strata is None:
        return plots.reindex(columns=[*plots.columns, *columns])
    strata = strata.drop_duplicates("stratum").set_index("stratum")
    strata["area"] = strata["acres"].fillna(strata["expns"] * strata["p2pointcnt"])
    plots = plots.join(strata[columns], on="stratum")
    # POP_STRATUM is keyed by a serial number, which tells a reader nothing.
    coded = strata[strata["acres"].isna()]
    names = "State " + coded["statecd"] + " unit " + coded["estn_unit"] + " stratum " + coded["stratumcd"]
    names = names[names.index.isin(plots["stratum"])]
    return plots.assign(stratum=plots["stratum"].replace(names.to_dict() if names.is_unique else {}))
