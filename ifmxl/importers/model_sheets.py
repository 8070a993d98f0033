"""A model's runs as the rows of Prescriptions, or added up into Baseline or Projection."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from ifmxl.baseline.sheets import BEFORE_CUT, BY_POOL, CUT_TIMING, END_OF_STEP, HORIZON_YEARS, SCALING, START_OF_STEP
from ifmxl.baseline.totals import net_wood_products, stored_carbon
from ifmxl.core.limits import FIRST_CALENDAR_YEAR
from ifmxl.core.problems import Check, InputError, refusal, some_of
from ifmxl.importers import year_zero
from ifmxl.importers.choices import Choices
from ifmxl.importers.model_cuts import timing_checks, with_stocks_before_cuts
from ifmxl.importers.model_runs import (
    BEFORE,
    CARBON_FLOWS,
    RUN,
    STOCKS,
    ModelOutput,
    added_up,
    at_step_ends,
    at_step_starts,
    is_cut,
    run_names,
)
from ifmxl.importers.model_start import from_year_zero
from ifmxl.importers.stands import Stands, chosen_runs, find_stands, stands_of_totals
from ifmxl.importers.tables import Imported, filled_table
from ifmxl.project.model import Project
from ifmxl.wood.checks import storage_checks

_SHARES = ["share_cut", "share_planted"]
_METRIC = {
    **dict.fromkeys((*BEFORE_CUT, *BEFORE_CUT.values(), *CARBON_FLOWS), "tCO2e/ha"),
    **dict.fromkeys(("sawlogs", "pulpwood"), "m3/ha"),
    "board_feet": "per ha",
}


def model_sheets(project: Project, output: ModelOutput, choices: Choices, into: str) -> Imported:
    output = with_stocks_before_cuts(_in_tco2e(output, project))
    is_total = output.unit.hectares is None and into != "Prescriptions"
    stands = stands_of_totals(output, choices, project) if is_total else find_stands(output, choices, project)
    frame = chosen_runs(output.frame, stands, choices, one_each=into != "Prescriptions")
    timing = timing_checks(output, frame, choices.start_year)
    frame, notes = from_year_zero(frame, output.frame, choices.start_year)
    if into == "Prescriptions":
        imported = _prescriptions(project, output, frame, stands, choices)
    else:
        imported = _series(project, output, frame, stands, sheet=into, scale=choices.scale)
    checks = (*output.checks, *stands.checks, *notes, *timing, *_year_checks(project, frame, into), *imported.checks)
    return replace(imported, checks=checks)


def _in_tco2e(output: ModelOutput, project: Project) -> ModelOutput:
    co2, frame, unit = project.methodology.co2_per_carbon, output.frame.copy(), output.unit
    frame[[*STOCKS, *BEFORE, *CARBON_FLOWS]] *= unit.tco2e(co2)
    message = f"Carbon is read as {unit.words}"
    message += "." if unit.is_co2 else f", and multiplied by {co2:.4g} for CO2, as {project.methodology.id} does."
    checks = [Check("import-carbon", "note", message)]
    if project.methodology.wood.cuts_whole_trees and (frame["delivered"] > 0).any():
        if project.typed("whole_tree_ratio"):
            frame["harvested"] = frame["delivered"] * project.setting("whole_tree_ratio")
            checks.append(Check("import-harvested", "note", "Harvested is delivered carbon × 'Whole-tree ratio'."))
        else:
            message = (
                "Harvested is the carbon that the model takes off the site, which may leave out tops and roots. "
                "Put Monitoring's Harvested on the same basis, or set 'Whole-tree ratio' and import again."
            )
            checks.append(Check("import-harvested", "warning", message))
    return replace(output, frame=frame, checks=(*checks, *output.checks))


def _year_checks(project: Project, frame: pd.DataFrame, into: str) -> Iterator[Check]:
    first, start = int(frame["year"].min()), project.setting("start_date")
    if start and first >= FIRST_CALENDAR_YEAR and first != start.year:
        message = f"The model's {first} is taken as year 0, but the project starts in {start.year}."
        cure = f" Add --start-year {start.year} to begin there." if start.year > first else ""
        yield Check("import-start-year", "warning", message + cure)
    methodology = project.methodology
    wanted = {"Prescriptions": HORIZON_YEARS, "Baseline": methodology.baseline_years}.get(into)
    wanted = wanted or methodology.projection_years or 1
    last = frame.groupby(RUN, as_index=False)["year"].max()
    if (short := last[last["year"] - first < wanted]).size:
        message = (
            f"{into} should span {wanted} years, but ends after {short['year'].min() - first:.0f} because of "
            f"{run_names(short)}. Run the model for longer."
        )
        yield Check("import-short", "warning", message)


def _with_pools(rows: pd.DataFrame, output: ModelOutput, project: Project) -> tuple[pd.DataFrame, Check]:
    """With the project's names for the stocks, and only the dead wood that it counts."""
    pools, why = year_zero.dead_pools(project)
    if output.dead_is_given:
        pools = ["standing"] if pools and output.has("standing") else []
        why = ""
    elif lacking := [pool for pool in pools if not output.has(pool)]:
        if project.typed("dead_pools"):
            found = f"The project counts {lacking[0]} dead wood, but the model's table has none."
            raise refusal(found, "Export the table with all its columns, or change the setting 'Dead pools'.")
        pools = [pool for pool in pools if pool not in lacking]
        why = f"; the model's table has no {lacking[0]} dead wood"
    rows = rows.assign(
        above_ground_live=rows["above"],
        dead=rows[pools].sum(axis=1, min_count=1),
        live_before_cut=rows["live_before"],
        above_ground_live_before_cut=rows["above_before"],
        dead_before_cut=rows[[f"{pool}_before" for pool in pools]].sum(axis=1, min_count=1),
    )
    counted = "the column named" if output.dead_is_given else f"{' and '.join(pools)} dead wood, without roots"
    return rows, Check("import-dead", "note", f"Dead is {counted if pools else 'left blank'}{why}.")


def _prescriptions(
    project: Project, output: ModelOutput, frame: pd.DataFrame, stands: Stands, choices: Choices
) -> Imported:
    if choices.areas and project.has("Strata"):
        raise refusal("The project's Strata gives the areas for Prescriptions.", "Leave out --area.")
    if output.unit.hectares is None:
        frame = _per_hectare(frame, output, stands)
    rows, dead = _with_pools(_by_stratum(frame, stands, output.cuts_end_steps), output, project)
    if output.cuts_end_steps or project.typed(CUT_TIMING.key):
        project = project.with_setting(CUT_TIMING.key, END_OF_STEP if output.cuts_end_steps else START_OF_STEP)
    checks, tables = [dead], []
    if (rows["share_planted"] > 0).any():
        message = "Share planted is 1 wherever a cut takes over 80% of the merchantable carbon. Clear it where "
        checks.append(Check("import-planted", "note", f"{message}stands regenerate by themselves."))
    rows[_SHARES] = rows[_SHARES].where(rows[_SHARES] > 0).clip(upper=1)
    tables.append(filled_table(project, "Prescriptions", rows, _METRIC))
    hectares = stands.frame.groupby("stratum", sort=False)["hectares"].sum()
    if not stands.has_areas:
        message = f"List the strata in Strata, with their areas: {some_of(hectares.index)}."
        checks.append(Check("import-areas", "warning", message))
    elif not project.has("Strata"):
        tables.append(filled_table(project, "Strata", hectares.reset_index(name="area"), {"area": "ha"}))
    if choices.scale:
        project = project.with_setting(SCALING.key, BY_POOL)
    if stands.has_areas:
        first_rows = rows.drop_duplicates("stratum").set_index("stratum")[["live", "dead"]]
        modelled = first_rows.mul(hectares, axis=0).sum(min_count=1)
        scaled = project.typed(SCALING.key) and project.setting(SCALING.key) != SCALING.default
        cure = f"The setting '{SCALING.name}' {'makes' if scaled else 'or --scale can make'} them agree."
        checks += year_zero.compare_with_start(project, modelled, cure=cure, scaled=scaled)[1]
    if project.has("Baseline"):
        message = "Baseline has rows of its own, and typed figures win. Clear them to take it from these runs."
        checks.append(Check("import-typed", "warning", message))
    return Imported.of(project, tables, checks)


def _per_hectare(frame: pd.DataFrame, output: ModelOutput, stands: Stands) -> pd.DataFrame:
    """A total is spread over the area that the model had, where it says."""
    stands.require_areas()
    own = stands.frame["hectares"] if output.weights is None else output.weights
    figures = frame.columns.difference([*RUN, "year", *_SHARES, "share_left"])
    return frame.assign(**frame[figures].div(frame["stand"].map(own), axis=0))


def _by_stratum(frame: pd.DataFrame, stands: Stands, cuts_end_steps: bool) -> pd.DataFrame:
    strata = stands.frame["stratum"]
    frame = frame.assign(stratum=frame["stand"].map(strata))
    if strata.is_unique:
        return frame
    shares = stands.frame["hectares"] / stands.frame.groupby("stratum")["hectares"].transform("sum")
    if not cuts_end_steps:
        frame = at_step_ends(frame)
    means = []
    for (stratum, name), rows in frame.groupby(["stratum", "prescription"]):
        if absent := sorted(set(strata.index[strata == stratum]) - set(rows["stand"])):
            found = f"In the stratum {stratum}, {name} was not run for {some_of(absent)}."
            raise refusal(found, "Run it for every stand of the stratum, or name the others with --prescription.")
        mean = added_up(rows, shares) if cuts_end_steps else at_step_starts(added_up(rows, shares))
        # Stocks before a cut are for rows with one, and a run's first row is before its cut already.
        mean.loc[~is_cut(mean) | (mean.index == 0) | cuts_end_steps, BEFORE] = np.nan
        means.append(mean.assign(stratum=stratum, prescription=name))
    return pd.concat(means, ignore_index=True)


def _series(
    project: Project, output: ModelOutput, frame: pd.DataFrame, stands: Stands, *, sheet: str, scale: bool
) -> Imported:
    if output.unit.hectares:
        stands.require_areas()
    weights = stands.frame["hectares"].fillna(1)
    # Each cut is split between sawlogs and pulpwood by its own volumes, before stands are added up.
    pulp_share = (frame["pulpwood"] / (frame["pulpwood"] + frame["sawlogs"].fillna(0))).fillna(0)
    frame = frame.assign(pulpwood=frame["delivered"] * pulp_share)
    rows = added_up(frame if output.cuts_end_steps else at_step_ends(frame), weights)
    rows, dead = _with_pools(rows.assign(year=rows["year"] - rows["year"].min()), output, project)
    names = some_of(frame["prescription"].unique())
    checks = [Check("import-run", "note", f"{sheet} is {names}, from {frame['year'].min():.0f} as year 0."), dead]
    rows, notes = year_zero.match_to_start(project, rows, scale=scale)
    rows, wood_notes = _with_wood_products(project, rows)
    return Imported.of(project, [filled_table(project, sheet, rows, {})], [*checks, *notes, *wood_notes])


def _with_wood_products(project: Project, rows: pd.DataFrame) -> tuple[pd.DataFrame, list[Check]]:
    if not (rows["delivered"] > 0).any():
        return rows, []
    pulp_share = (rows["pulpwood"] / rows["delivered"]).fillna(0)
    try:
        stored, storages = stored_carbon(project, rows.assign(pulp_share=pulp_share, hardwood_share=np.nan))
    except InputError as error:
        cure = "The runs' wood products need it; a setting can be given here as --set NAME=VALUE."
        raise InputError(replace(each, cure=f"{each.cure} {cure}") for each in error.problems) from None
    assumed = "; ".join(
        f"{' '.join(logs)}, {each.in_use:.1%} in use and {each.landfill:.1%} in landfills"
        + (f", with {each.decaying:.1%} more that decays" if each.decaying else "")
        for logs, each in storages.items()
    )
    message = (
        f"Wood products and Landfill are the methodology's shares of the {rows['delivered'].sum():,.0f} tCO2e "
        f"delivered to mills, not the model's own: {assumed}. They are written as figures, so import again if "
        "the mill's efficiency or Product shares change."
    )
    checks = [Check("import-wood", "note", message, project.methodology.wood.section)]
    # Imported figures have no Factors sheet behind them, so the doubts are told here.
    checks += [check for check in storage_checks(project, storages.values()) if check.id != "wood-factors-unverified"]
    doubts = {factor.doubt: factor.name for each in storages.values() for factor in each.factors if factor.doubt}
    checks += [
        Check("import-wood", "note", f"Confirm '{name}' and its like: {doubt}") for doubt, name in doubts.items()
    ]
    return net_wood_products(project, rows.assign(**stored)), checks
