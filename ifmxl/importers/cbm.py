"""Pool output of the Carbon Budget Model of the Canadian Forest Sector: libcbm, its cbm_exn, and CBM-CFS3."""

from collections.abc import Sequence

import pandas as pd

from ifmxl.core.names import squash
from ifmxl.core.problems import Check, refusal, refuse, some_of
from ifmxl.importers import plausibility
from ifmxl.importers.cbm_pools import POOLS, TOTAL_BIOMASS, has_live_pools, pool_headers
from ifmxl.importers.choices import TONNES, TONNES_PER_HA, CarbonUnit, Choices, carbon_unit, named_columns
from ifmxl.importers.model_runs import RUN, ModelOutput, in_shape, steps_of
from ifmxl.importers.source_tables import SourceTable, label, number, whole
from ifmxl.project.model import Project

UNITS = (TONNES, TONNES_PER_HA)
WHERE_UNITS_ARE = "CBM gives totals, unless libcbm's output was made with density=True."
ALL_STANDS = "All stands"

_PRODUCTION = ("SoftProduction", "HardProduction", "DOMProduction")
_ROUNDING = 0.005
_TIMESTEP = whole("timestep", required=True)
_IDENTIFIER = label("identifier", "UserDefdClassSetID")


def is_pools(table: SourceTable) -> bool:
    return table.has("timestep") and has_live_pools(table)


def _is_areas(table: SourceTable) -> bool:
    return table.has("identifier", "timestep", "area")


def _is_fluxes(table: SourceTable) -> bool:
    return table.has("timestep", *_PRODUCTION)


def uses(table: SourceTable) -> bool:
    return is_pools(table) or _is_areas(table) or _is_fluxes(table)


def read(tables: Sequence[SourceTable], choices: Choices, project: Project) -> ModelOutput:
    stated = carbon_unit(choices.carbon_units, UNITS, WHERE_UNITS_ARE)
    named = named_columns(choices, roles=("stand", "prescription"))
    tables, checks = _without_repeats(tables)
    pools = [table for table in tables if is_pools(table)]
    frames = []
    for table in pools:
        beside = _same_simulation(table, [other for other in tables if not is_pools(other)], alone=len(pools) == 1)
        headers, notes = pool_headers(table)
        frame = _rows(table, named, headers).assign(scenario=_scenario(table, pools))
        checks += notes + _unit_checks(table, frame, stated)
        frame = _as_totals(frame, stated, next(filter(_is_areas, beside), None))
        frame, notes = _with_deliveries(frame, table, next(filter(_is_fluxes, beside), None))
        frames.append(frame)
        checks += notes
    rows = pd.concat(frames, ignore_index=True)
    rows["prescription"] = rows["prescription"].where(rows["prescription"] != "", rows["scenario"])
    unit = TONNES if stated is TONNES or rows["area"].notna().all() else stated
    if unit is not TONNES and rows["area"].notna().any():
        raise refusal("Only some of these runs come with an area table.", "Name one beside each, or none.")
    rows = _by_stand(rows, unit, stands_are_named="stand" in named, start_year=choices.start_year)
    areas = rows.groupby("stand")["area"].first()
    frame = in_shape(rows.assign(live=rows["above"] + rows["below"], harvested=rows["delivered"]))
    if not any(check.id == "import-units" for check in checks):
        checks += plausibility.stock_checks(frame, unit, UNITS, co2_per_carbon=1)
    weights = areas if (areas > 0).all() else None
    return ModelOutput(
        frame,
        unit,
        tuple(checks),
        weights=weights,
        hectares_per_weight=1,
        weights_name="CBM's output",
        cuts_end_steps=True,
    )


def _is_spatial(table: SourceTable) -> bool:
    """CBM-CFS3's tblPoolsSpatial and tblFluxSpatial have a row for each stand, by its SVOID."""
    return table.has("SVOID") or squash(table.title or table.file.stem).endswith(("poolsspatial", "fluxspatial"))


def _without_repeats(tables: Sequence[SourceTable]) -> tuple[list[SourceTable], list[Check]]:
    """A spatial table holds the same carbon as the indicator table of its simulation, and is no second run."""
    repeats = [
        table
        for table in filter(_is_spatial, tables)
        if any(
            not _is_spatial(other) and not _is_areas(other) and is_pools(other) == is_pools(table)
            for other in _same_simulation(table, tables, alone=False)
        )
    ]
    message = f"Left out, as they hold the same carbon stand by stand: {some_of(table.name for table in repeats)}."
    kept = [table for table in tables if table not in repeats]
    return kept, [Check("import-pools", "note", message)] if repeats else []


def _same_simulation(table: SourceTable, others: Sequence[SourceTable], alone: bool) -> list[SourceTable]:
    """The tables of the same simulation: in the same workbook, or else in the same folder."""
    return [
        other
        for other in others
        if alone or other.file == table.file or (not table.title and other.file.parent == table.file.parent)
    ]


def _scenario(table: SourceTable, pools: Sequence[SourceTable]) -> str:
    """A run is named after whichever of its file, sheet and folder tells it from the others."""
    names = [(each.file.stem, each.title, each.file.resolve().parent.name) for each in pools]
    part = next((n for n in range(3) if len({name[n] for name in names}) == len(names)), None)
    own = names[pools.index(table)]
    return " ".join(filter(None, own)) if part is None else own[part]


def _rows(source: SourceTable, named: dict[str, str], headers: dict[str, list[str]]) -> pd.DataFrame:
    for header in named.values():
        if not source.has(header):
            raise refusal(f"{source.name} has no column '{header}'.", "Join that classifier to the pools first.")
    pools = {pool: [number(name, required=True, minimum=-1e-6) for name in names] for pool, names in headers.items()}
    labels = [label(role.title(), header, required=True) for role, header in named.items()]
    figures = [column for columns in pools.values() for column in columns]
    table = source.read(
        [_TIMESTEP, _IDENTIFIER, *labels, number("Input"), number("Products"), number(TOTAL_BIOMASS), *figures]
    )
    if not len(table):
        raise refusal(f"{source.name} has no rows.", "Check that the model ran to its end.")
    frame = table.frame.reindex(columns=["identifier", *RUN], fill_value="")
    frame[["year", "input", "products"]] = table.frame[["timestep", "input", "products"]]
    if source.has("identifier"):
        repeated = frame.duplicated(["identifier", "prescription", "year"]).to_numpy()
        cure = "If the table holds several scenarios, add --column prescription=HEADER."
        refuse(table.problems("timestep", repeated, "This stand has another row for this timestep.", cure))
    for pool, columns in pools.items():
        frame[pool] = table.frame[[column.key for column in columns]].sum(axis=1, min_count=1).clip(lower=0)
    is_short = (
        table.frame["total_biomass"] > (frame["above"] + frame["below"]) * (1 + _ROUNDING) + _ROUNDING
    ).to_numpy()
    found = f"{TOTAL_BIOMASS} is more than the live pools of this row, so the table lacks some."
    refuse(table.problems("total_biomass", is_short, found, "Export it with all of CBM's pools."))
    return frame


def _unit_checks(table: SourceTable, frame: pd.DataFrame, stated: CarbonUnit) -> list[Check]:
    """libcbm's pool Input is 1 a hectare, so as a total it is the stand's area."""
    are_ones = (frame["input"] == 1).all()
    if frame["input"].isna().any() or are_ones == (stated is TONNES_PER_HA):
        return []
    evidence = f"the Input pool of {table.name} is {'1 throughout' if are_ones else 'not 1, but an area'}"
    if are_ones:
        evidence += ", as totals are only for stands of 1 ha"
    return plausibility.unit_warning(stated, evidence, [unit for unit in UNITS if unit is not stated])


def _as_totals(frame: pd.DataFrame, stated: CarbonUnit, areas: SourceTable | None) -> pd.DataFrame:
    """Densities stay as they are where no table gives their areas."""
    if stated is TONNES or areas is None:
        return frame.assign(area=frame["input"] if stated is TONNES else float("nan"))
    listed = areas.read([_IDENTIFIER, _TIMESTEP, number("area", required=True)]).frame
    listed = listed.rename(columns={"timestep": "year"}).drop_duplicates(["identifier", "year"])
    frame = frame.merge(listed, how="left", on=["identifier", "year"])
    if frame["area"].isna().any():
        raise refusal(f"{areas.name} lacks some stands or timesteps.", "Use the area table of the same simulation.")
    carbon = [*POOLS, "products"]
    return frame.assign(**frame[carbon].mul(frame["area"], axis=0))


def _with_deliveries(
    frame: pd.DataFrame, table: SourceTable, fluxes: SourceTable | None
) -> tuple[pd.DataFrame, list[Check]]:
    """With `products` as a running total. CBM-CFS3 has no such pool, only each timestep's flux."""
    if frame["products"].notna().all():
        return frame, []
    if fluxes is None:
        message = (
            f"{table.name} has no Products pool, so no harvests were imported. "
            "If the run cuts any, name CBM-CFS3's tblFluxIndicators too."
        )
        return frame, [Check("import-delivered", "warning", message)]
    if (frame["prescription"] != "").any():
        raise refusal(f"The harvests in {fluxes.name} cannot be shared among scenarios.", "Give each its own folder.")
    flux = fluxes.read([_TIMESTEP, _IDENTIFIER, *map(number, _PRODUCTION)]).frame
    flux = flux.assign(year=flux["timestep"], products=flux[[name.lower() for name in _PRODUCTION]].sum(axis=1))
    # As rows of their own: a class set that was cut may be gone from the pools of later timesteps.
    to_date = flux.groupby("year")["products"].sum().reindex(sorted(frame["year"].unique()), fill_value=0).cumsum()
    added = to_date.reset_index().assign(identifier="", stand="", prescription="", scenario=frame["scenario"].iloc[0])
    return pd.concat([frame.assign(products=0.0), added], ignore_index=True), []


def _by_stand(rows: pd.DataFrame, unit: CarbonUnit, stands_are_named: bool, start_year: int | None) -> pd.DataFrame:
    """CBM splits stands to meet a harvest target; then only their sum can be followed through time."""
    rows = rows if stands_are_named else rows.assign(stand=rows["identifier"])
    by_run = rows.groupby([*RUN, "year"])["area"].sum().groupby(RUN)
    years = rows.groupby("prescription")["year"].nunique()
    ragged = by_run.size().ne(years, level="prescription") | (by_run.max() > by_run.min() * (1 + 1e-6))
    if unit is not TONNES and (ragged.any() or rows.duplicated([*RUN, "year"]).any()):
        cure = "Name libcbm's area table too, or export totals."
        raise refusal(
            "These are densities of stands that split or are to be added up, so their areas are needed.", cure
        )
    if ragged.any() or (rows["stand"] == "").any():
        rows = rows.assign(stand=ALL_STANDS)
    rows = rows.groupby([*RUN, "year"], as_index=False)[[*POOLS, "products", "area"]].sum(min_count=1)
    delivered = steps_of(rows["products"], [rows[key] for key in RUN])
    if (delivered < 0).any():
        raise refusal("The Products pool falls, but is a running total.", "Export every stand at every timestep.")
    # A timestep's pools are those at its end, so what is in Products by year 0 was cut before it.
    after_year_zero = rows.duplicated(RUN) & (rows["year"] != start_year)
    return rows.assign(delivered=delivered * after_year_zero)
