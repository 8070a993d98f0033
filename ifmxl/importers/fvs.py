"""The Forest Vegetation Simulator's carbon, harvested carbon, summary and cases tables."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ifmxl.core.problems import Check, refusal, refuse, some_of
from ifmxl.core.units import HA_PER_ACRE, PER_AREA, VOLUME_PER_AREA
from ifmxl.importers import plausibility
from ifmxl.importers.choices import (
    TONNES_PER_ACRE,
    TONNES_PER_HA,
    US_TONS_PER_ACRE,
    Choices,
    carbon_unit,
    named_columns,
)
from ifmxl.importers.model_runs import RUN, ModelOutput, in_shape, run_names, steps_of
from ifmxl.importers.source_tables import SourceTable, label, number, whole
from ifmxl.importers.stock_rows import rows_with_stocks
from ifmxl.project.model import Project, Table

UNITS = (US_TONS_PER_ACRE, TONNES_PER_HA, TONNES_PER_ACRE)
WHERE_UNITS_ARE = "Field 2 of the run's CarbCalc keyword sets them: 0 (the US default), 1 or 2, in that order."

# A cut that leaves less of the merchantable carbon than this starts a new stand.
_REGENERATION_CUT = 0.2

_METRIC_VARIANTS = ("BC", "ON")  # the Canadian ones
_STOCKABLE = Check(
    "import-stockable",
    "warning",
    "FVS reports carbon by stockable acre or hectare, and its summary's volumes by gross area. The output does not "
    "show the difference. If any stand has non-stockable plots or a stockable share under 100%, give its stockable "
    "area alone, and divide its volumes by that share; otherwise its carbon is overstated.",
)

_CASE = (label("CaseID"), label("StandID", required=True), label("MgmtID"), label("RunTitle"))
_CASES = (*_CASE, label("KeywordFile"), label("RunDateTime"), label("Variant"), number("SamplingWt"))
_YEARLY = (*_CASE, whole("Year", required=True))
# FVS writes -1 for a pool that it did not work out.
_POOLS = {
    "Aboveground_Total_Live": "above",
    "Aboveground_Merch_Live": "merchantable",
    "Belowground_Live": "below",
    "Standing_Dead": "standing",
    "Forest_Down_Dead_Wood": "lying",
    "Forest_Shrub_Herb": "shrubs",
    "Total_Removed_Carbon": "removed",
    "Carbon_Released_From_Fire": "slash_burned",
}
_CARBON = (*_YEARLY, *(number(name, minimum=-1) for name in _POOLS))
_PRODUCTS = (*_YEARLY, number("Merch_Carbon_Removed"))
_SUMMARY = (
    *_YEARLY,
    whole("RmvCode"),
    number("MCuFt", "MCuM"),
    number("SCuFt", "SCuM"),
    number("RTpa", "RTph"),
    number("RTCuFt", "RTCuM"),
    number("RMCuFt", "RMCuM"),
    number("RSCuFt", "RSCuM"),
    number("RBdFt", "RSBdFt"),
)
_CUBIC = ["mcuft", "scuft", "rtcuft", "rmcuft", "rscuft"]


def is_carbon(table: SourceTable) -> bool:
    return table.has("StandID", "Aboveground_Total_Live")


def _is_summary(table: SourceTable) -> bool:
    return table.has("StandID", "Year") and table.place("RMCuFt", "RMCuM") is not None


def _is_products(table: SourceTable) -> bool:
    return table.has("StandID", "Merch_Carbon_Removed")


def _is_cases(table: SourceTable) -> bool:
    return table.has("CaseID", "StandID", "MgmtID") and table.place("SamplingWt", "KeywordFile") is not None


def _is_metric(table: SourceTable) -> bool:
    """By the name that FVS gave the table, or its columns. A file's name is the user's, and says nothing."""
    title = table.title.lower()
    return (title.startswith("fvs_") and title.endswith("_metric")) or table.has("RMCuM")


def uses(table: SourceTable) -> bool:
    return is_carbon(table) or _is_summary(table) or _is_products(table) or _is_cases(table)


def read(tables: Sequence[SourceTable], choices: Choices, project: Project) -> ModelOutput:
    if not any(map(is_carbon, tables)):
        cure = "Name the FVS_Carbon table too. FVS writes it when the run has the keywords CarbRept and CarbReDB."
        raise refusal("These are FVS tables, but none holds the stands' carbon.", cure)
    named_columns(choices, roles=())
    unit = carbon_unit(choices.carbon_units, UNITS, WHERE_UNITS_ARE)
    carbon, checks = _carbon([table for table in tables if is_carbon(table)])
    cases, notes = _cases(carbon, [table for table in tables if _is_cases(table)])
    rows = carbon.merge(cases[["case", *RUN]], on="case").sort_values(["case", "year"], ignore_index=True)
    summary = _summary([table for table in tables if _is_summary(table)], carbon)
    rows = _with_volumes(rows, summary)
    rows, harvest_notes = _with_harvests(rows, [table for table in tables if _is_products(table)])
    checks += notes + harvest_notes + plausibility.fvs_checks(rows, unit, UNITS)
    checks += [*_volume_checks(rows), _STOCKABLE]
    weights = cases.groupby("stand")["samplingwt"].first()
    is_metric = any(map(_is_metric, tables)) or cases["variant"].str.upper().isin(_METRIC_VARIANTS).any()
    hectares_per_weight: float | None = 1 if is_metric else HA_PER_ACRE
    if (weights == 1).all():  # FVS's own default is the number of plots, so this is no area
        hectares_per_weight = None
    return ModelOutput(
        in_shape(rows),
        unit,
        tuple(checks),
        weights=weights if (weights > 0).all() else None,
        hectares_per_weight=hectares_per_weight,
        weights_name="SamplingWt in FVS_Cases",
        weights_doubt="Where a stand was given no weight, FVS writes its number of plots there.",
    )


def _with_case(table: Table) -> pd.DataFrame:
    """With `case`, which joins one table to another: the CaseID, or the stand and MgmtID where that was dropped."""
    frame = table.frame
    named = frame["standid"] + " " + frame["mgmtid"] + " " + frame["runtitle"]
    return frame.assign(case=frame["caseid"].where(frame["caseid"] != "", named))


def _of_known_cases(table: Table, carbon: pd.DataFrame) -> pd.DataFrame:
    frame = _with_case(table)
    if len(frame) and not frame["case"].isin(carbon["case"]).any():
        found = f"No run of {table.name} is in the carbon table."
        raise refusal(found, "Export both from the same FVS run, each with its CaseID.")
    return frame


def _carbon(tables: Sequence[SourceTable]) -> tuple[pd.DataFrame, list[Check]]:
    frames, checks = [], []
    for source in tables:
        table = source.read(_CARBON)
        frame = _with_case(table).rename(columns={name.lower(): key for name, key in _POOLS.items()})
        if len(tables) > 1 and not source.has("CaseID") and not source.has("MgmtID"):
            frame["case"] += source.file.stem
        pools = frame[list(_POOLS.values())]
        frame[pools.columns] = pools.mask(pools < 0)
        needed = {name.lower(): frame[key] for name, key in _POOLS.items() if key in ("above", "below")}
        optional = {name.lower(): frame[key] for name, key in _POOLS.items() if key in ("standing", "lying")}
        kept, notes = rows_with_stocks(table, frame["case"], frame["year"], needed=needed, optional=optional)
        frames.append(frame[kept].assign(file=source.file.stem))
        checks += notes
    carbon = pd.concat(frames, ignore_index=True)
    if (twice := carbon[carbon.duplicated(["case", "year"])]).size:
        found = f"The same run of {some_of(twice['standid'].unique())} is in more than one table."
        raise refusal(found, "Name each run once, or give each table a MgmtID column that tells the runs apart.")
    return carbon.assign(live=carbon["above"] + carbon["below"]), checks


def _cases(carbon: pd.DataFrame, tables: Sequence[SourceTable]) -> tuple[pd.DataFrame, list[Check]]:
    """A row a run. Its name is its MgmtID, with its title or keyword file where that alone is ambiguous."""
    cases = carbon.drop_duplicates("case").set_index("case")[["standid", "mgmtid", "runtitle", "file"]]
    cases = cases.assign(keywordfile="", rundatetime="", variant="", samplingwt=np.nan)
    for table in tables:
        listed = _with_case(table.read(_CASES)).drop_duplicates("case").set_index("case")
        cases.update(listed.mask(listed.eq("")))
    cases["stand"] = cases["standid"]
    cases["prescription"] = cases["mgmtid"].where(cases["mgmtid"] != "", cases["file"])
    for more in ("runtitle", "keywordfile", "file"):
        differs = cases.groupby(RUN)[more].transform("nunique") > 1
        ambiguous = differs.groupby(cases["prescription"]).transform("any")
        cases.loc[ambiguous, "prescription"] = (cases["prescription"] + " " + cases[more]).str.strip()
    cases = cases.sort_values("rundatetime", kind="stable").reset_index()
    if (alike := cases[cases.duplicated([*RUN, "rundatetime"], keep=False)]).size:
        cure = "Name the FVS_Cases table too, or give each run its own MgmtID."
        raise refusal(f"Nothing tells apart the runs of {some_of(alike['stand'].unique())}.", cure)
    earlier = cases.duplicated(RUN, keep="last")
    message = f"FVS was run more than once into this file; the latest run is used of {run_names(cases[earlier])}."
    return cases[~earlier], [Check("import-rerun", "warning", message)] if earlier.any() else []


def _summary(tables: Sequence[SourceTable], carbon: pd.DataFrame) -> pd.DataFrame:
    """A row a case and year, in m3 or board feet a hectare; standing volumes are from before the cut."""
    frames = [
        pd.DataFrame({"case": pd.Series(dtype=object)}).reindex(columns=["case", "year", "rtpa", "rbdft", *_CUBIC])
    ]
    for table in tables:
        frame = _of_known_cases(table.read(_SUMMARY), carbon)
        if not table.has("RMCuM"):
            frame[_CUBIC] *= VOLUME_PER_AREA.factor("ft3/acre", "m3/ha")
            frame["rbdft"] *= PER_AREA.factor("per acre", "per ha")
        frames.append(frame[frames[0].columns])
    # Summary2 has two rows in a harvest year, and Summary may repeat it: the greater figure is the one before the cut.
    return pd.concat(frames).groupby(["case", "year"], as_index=False).max()


def _to_date(rows: pd.DataFrame, totals: pd.DataFrame) -> pd.DataFrame:
    """Running totals as they stood in each row's year, since tables may report in different years."""
    wanted = pd.MultiIndex.from_frame(rows[["case", "year"]])
    totals = totals.set_index(["case", "year"])
    filled = totals.reindex(totals.index.union(wanted)).groupby("case").ffill()
    return filled.reindex(wanted).set_axis(rows.index)


def _with_volumes(rows: pd.DataFrame, summary: pd.DataFrame) -> pd.DataFrame:
    removals = ["rtpa", "rtcuft", "rmcuft", "rscuft", "rbdft"]
    totals = summary[["case", "year"]].join(summary.groupby("case")[removals].cumsum())
    cut = _to_date(rows, totals).apply(steps_of, runs=[rows["case"]])
    # Eastern variants grade sawlogs apart. Western ones leave that column out, or at 0.
    graded = rows["case"].map(summary.groupby("case")[["scuft", "rscuft"]].max().max(axis=1)) > 0
    sawlogs = cut["rscuft"].where(graded, cut["rmcuft"])
    standing = rows[["case", "year"]].merge(summary, how="left")
    return rows.assign(
        sawlogs=sawlogs,
        pulpwood=(cut["rmcuft"] - sawlogs).clip(lower=0).where(graded.any() & sawlogs.notna()),
        board_feet=cut["rbdft"],
        share_cut=(cut["rtpa"] > 0).astype(float).where(cut["rtpa"].notna()),
        merchantable_share=(cut["rmcuft"] / cut["rtcuft"]).clip(upper=1),
        volume_left=standing["mcuft"] - standing["rmcuft"],
    )


def _volume_checks(rows: pd.DataFrame) -> list[Check]:
    """The summary leaves out salvage, which the carbon tables count."""
    volumes = rows[["sawlogs", "pulpwood", "board_feet"]].sum(axis=1, min_count=1)
    unmeasured = rows[(rows["delivered"] > 0) & (volumes == 0)]
    if unmeasured.empty:
        return []
    named = some_of(f"{row.stand} {row.prescription} in {row.year:.0f}" for row in unmeasured.itertuples())
    message = (
        f"These cuts deliver carbon but have no volume in FVS's summary, as a salvage has none: {named}. "
        "Prices and limits by volume will miss them: type their volumes, or use tCO2e."
    )
    return [Check("import-volumes", "warning", message)]


def _with_harvests(rows: pd.DataFrame, tables: Sequence[SourceTable]) -> tuple[pd.DataFrame, list[Check]]:
    reported = pd.Series(np.nan, index=rows.index)
    for source in tables:
        table = source.read(_PRODUCTS)
        frame = _of_known_cases(table, rows).sort_values(["case", "year"]).drop_duplicates(["case", "year"])
        falls = frame.groupby("case")["merch_carbon_removed"].diff() < -1e-3
        found, cure = "Merch_Carbon_Removed falls, but is a running total.", "Use the table as FVS wrote it."
        refuse(table.problems("merch_carbon_removed", falls.reindex(table.frame.index, fill_value=False), found, cure))
        total = _to_date(rows, frame[["case", "year", "merch_carbon_removed"]])["merch_carbon_removed"]
        reported = reported.fillna(steps_of(total, [rows["case"]]).clip(lower=0))
    delivered = reported.fillna(rows["removed"] * rows["merchantable_share"].fillna(1))
    harvested = np.fmax(rows["removed"], delivered)
    share_left = rows["merchantable"] / (rows["merchantable"] + delivered)
    restarts = (delivered > 0) & (share_left < _REGENERATION_CUT)
    rows = rows.assign(
        delivered=delivered,
        harvested=harvested,
        share_left=share_left,
        share_cut=np.fmax(rows["share_cut"], harvested > 0),
        share_planted=restarts.astype(float),
    )
    checks = []
    if (guessed := rows[reported.isna() & (delivered > 0)]).size:
        by_volume = guessed["merchantable_share"].notna().all()
        how = "the merchantable share, by volume, of" if by_volume else "all, tops included, of"
        message = (
            f"FVS_Hrv_Carbon is missing for {run_names(guessed)}, so the carbon delivered to mills is taken as "
            f"{how} Total_Removed_Carbon. FVS writes that table when the run has the keyword CarbCut."
        )
        checks.append(Check("import-delivered", "note" if by_volume else "warning", message))
    if (burned := rows[rows["slash_burned"] > 0]).size:
        message = (
            f"Carbon_Released_From_Fire is taken as Slash burned in {run_names(burned)}. "
            "Clear those figures where the fire is not the burning of logging slash."
        )
        checks.append(Check("import-fire", "warning", message))
    return rows, checks
