"""Fills Prescriptions: every plot is run for 100 years under each prescription, and averaged by stratum."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from ifmxl.baseline.sheets import CUT_TIMING, HORIZON_YEARS, PRESCRIPTIONS, START_OF_STEP
from ifmxl.core.problems import Check, refusal, refuse, some_of
from ifmxl.growth import record, species
from ifmxl.growth.dead_wood import DeadWood, dead_wood_model, with_cruised_fuels
from ifmxl.growth.engines import find_engine
from ifmxl.growth.keywords import FIRE_AND_FUELS_LINES, Run
from ifmxl.growth.outputs import Output
from ifmxl.growth.running import Options, run_fvs
from ifmxl.growth.stands import project_variant
from ifmxl.growth.start import Start, start_of
from ifmxl.growth.treatments import Prescription, read_prescriptions
from ifmxl.growth.weighing import STOCKS, Scales
from ifmxl.importers.tables import Imported, filled_table
from ifmxl.project.model import Project
from ifmxl.wood.sheets import WHOLE_TREE_RATIO

_MOST_PRESCRIPTIONS = 999  # FVS keeps four characters of a label
_RUN = ["place", "year"]  # a row of Prescriptions: `place` is in the list of prescriptions, and `year` counts from 0
_BEFORE_CUT = [f"{key}_before_cut" for key in (*STOCKS, "dead")]
_UNITS = {
    **dict.fromkeys((*STOCKS, "dead", *_BEFORE_CUT, "harvested", "delivered"), "tCO2e/acre"),
    **dict.fromkeys(("sawlogs", "pulpwood"), "ft3/acre"),
    "board_feet": "per acre",
}


def model(project: Project, options: Options | None = None) -> record.Filled:
    options, variant = options or Options(), project_variant(project)
    refuse(project.missing("start_date"))
    if project.setting(CUT_TIMING.key) != START_OF_STEP:
        refuse([project.problem(CUT_TIMING.key, f"FVS cuts at the {START_OF_STEP}.", "Clear this setting.")])
    prescriptions, checks = read_prescriptions(project)
    start = start_of(project)
    dead_wood = dead_wood_model(project, is_measured=start.stocks["dead"].notna().all())
    if dead_wood.by_ffe:
        start = replace(start, stands=with_cruised_fuels(project, start.stands))
    engine = find_engine(variant, options.fvs_folder)
    names = _labels(prescriptions)
    place_of_run = _runs(project, start, prescriptions, names, dead_wood)
    scales, start_year = Scales(project, start.tally, start.cruised), project.setting("start_date").year

    stand_ins: set[str] = set()

    def digest(output: Output) -> pd.DataFrame:
        stand_ins.update(species.stand_ins(project, start.tally.species, start.stands.trees, output.trees))
        by_run = scales.weigh(output)
        if dead_wood.by_ffe:
            dead = dead_wood.tco2e(project, output.dead_wood.set_index(["run", "year"]))
            by_run = by_run.join(dead.rename("ffe_dead"), how="outer")
        rows = by_run.reset_index()
        places = np.array([place_of_run[run] for run in output.runs])
        return rows.assign(place=places[rows.pop("run")], year=rows["year"] - start_year)

    finished = run_fvs(project, engine, start.stands, list(place_of_run), digest=digest, names=names, options=options)
    figures = pd.concat(finished.results)
    rows = _with_live_trees(_by_stratum(figures, start, prescriptions), start)
    rows, emptied = _with_dead_wood(rows, start, prescriptions, dead_wood)
    rows = _as_sheet(project, rows, prescriptions)

    checks = [*_method_checks(project, start, rows), *dead_wood.checks(emptied), *checks]
    checks += [*species.stand_in_checks(stand_ins), *record.site_checks(start.stands, finished)]
    source = record.provenance(engine, finished)
    table = filled_table(project, PRESCRIPTIONS.name, rows, _UNITS)
    imported = Imported.of(project, [table], checks).with_notes(source)
    return record.Filled(imported, record.archive(project, start.stands, finished, source, names))


def _labels(prescriptions: list[Prescription]) -> dict[str, str]:
    names = dict.fromkeys(prescription.name for prescription in prescriptions)
    if len(names) > _MOST_PRESCRIPTIONS:
        raise refusal(f"FVS treatments makes {len(names):,} prescriptions.", f"Keep to {_MOST_PRESCRIPTIONS}.")
    return {f"R{number}": name for number, name in enumerate(names, 1)}


def _runs(
    project: Project, start: Start, prescriptions: list[Prescription], names: dict[str, str], dead_wood: DeadWood
) -> dict[Run, int]:
    """Each run, with the place of its prescription. Empty plots are run too, since they may be planted."""
    start_year, labels = project.setting("start_date").year, {name: key for key, name in names.items()}
    runs: dict[Run, int] = {}
    for place, prescription in enumerate(prescriptions):
        years, lines = prescription.years, (*start.stands.calibration, *prescription.lines)
        if dead_wood.by_ffe:  # it reports nothing for a run's last year
            years, lines = (*years, HORIZON_YEARS + 1), (*FIRE_AND_FUELS_LINES, *lines)
        run = Run(0, labels[prescription.name], tuple(start_year + year for year in years), lines)
        runs |= {replace(run, plot=plot): place for plot in start.plots_of(prescription.stratum)}
    return runs


def _by_stratum(figures: pd.DataFrame, start: Start, prescriptions: list[Prescription]) -> pd.DataFrame:
    """The mean over each stratum's plots. FVS writes no rows for a plot with no trees: that is a zero."""
    index = pd.MultiIndex.from_tuples(
        [(place, year) for place, prescription in enumerate(prescriptions) for year in prescription.years], names=_RUN
    )
    sums = figures.groupby(_RUN).sum().reindex(index, fill_value=0.0)
    strata = np.array([prescription.stratum for prescription in prescriptions])[index.get_level_values("place")]
    return sums.div(np.bincount(start.stratum)[strata], axis=0).assign(stratum=strata).reset_index()


def _with_live_trees(rows: pd.DataFrame, start: Start) -> pd.DataFrame:
    """Year 0 is the inventory itself. A run's first row is before any cut, with the cut beside it."""
    rows, first = rows.copy(), rows["year"] == 0
    share_cut = (1 - rows["live"] / rows["live_before_cut"]).fillna(0).clip(0, 1)
    for key in STOCKS:
        measured = start.stocks[key].reindex(rows["stratum"][first]).to_numpy()
        rows.loc[first, key] = measured
        rows.loc[first, f"{key}_before_cut"] = measured
    return rows.assign(harvested=share_cut * rows["live_before_cut"])


def _with_dead_wood(
    rows: pd.DataFrame, start: Start, prescriptions: list[Prescription], dead_wood: DeadWood
) -> tuple[pd.DataFrame, list[str]]:
    if not dead_wood.pools:
        return rows, []
    measured = rows["stratum"].map(start.stocks["dead"])
    if not dead_wood.by_ffe:
        return rows.assign(dead=measured, dead_before_cut=measured), []
    # The FFE reports after each cut, so its year 0 comes from a run that cuts nothing.
    uncut = rows["place"].isin([place for place, prescription in enumerate(prescriptions) if not prescription.lines])
    at_start = rows[uncut & (rows["year"] == 0)].groupby("stratum")["ffe_dead"].first()
    dead = (measured + rows["ffe_dead"] - rows["stratum"].map(at_start)).where(rows["year"] > 0, measured)
    emptied = dict.fromkeys(prescriptions[place].name for place in rows["place"][dead < 0])
    return rows.assign(dead=dead.clip(lower=0)), list(emptied)


def _as_sheet(project: Project, rows: pd.DataFrame, prescriptions: list[Prescription]) -> pd.DataFrame:
    of_row = [prescriptions[place] for place in rows["place"]]
    planted = [year in prescription.planted_years for prescription, year in zip(of_row, rows["year"], strict=True)]
    delivered = np.minimum(rows["delivered"], rows["harvested"])
    harvested = delivered * project.setting(WHOLE_TREE_RATIO.key) if _has_ratio(project) else rows["harvested"]
    later_cut = (rows["harvested"] > 0) & (rows["year"] > 0)
    return rows.assign(
        **{key: rows[key].where(later_cut) for key in _BEFORE_CUT if key in rows},
        stratum=project["Strata"].values("stratum")[rows["stratum"]],
        prescription=[prescription.name for prescription in of_row],
        year=rows["year"] + project.setting("start_date").year,
        is_managed=[bool(prescription.lines) for prescription in of_row],
        harvested=harvested,
        delivered=delivered,
        share_planted=np.where(planted, 1.0, np.nan),
        hardwood_share=(rows["hardwood"] / rows["delivered"]).clip(0, 1),
    )


def _has_ratio(project: Project) -> bool:
    """Where the harvest moves credits, the runs must count it as the project's own harvests do."""
    return project.methodology.wood.cuts_whole_trees and project.typed(WHOLE_TREE_RATIO.key)


def _method_checks(project: Project, start: Start, rows: pd.DataFrame) -> Iterator[Check]:
    message = (
        f"{len(start.stratum):,} plots were run as they stood on {project.setting('start_date')}, with no tripling and "
        f"no random error. Their trees are weighed by {start.tally.method.name}, as the inventory's are, so year 0 is "
        "the inventory, unscaled. Each plot is cut to the residual by itself, which takes more than cutting its "
        "stratum's mean to it."
    )
    yield Check("fvs-model", "note", message)
    harvested = f"Delivered × '{WHOLE_TREE_RATIO.name}'" if _has_ratio(project) else "the whole trees, with their roots"
    message = f"Harvested is {harvested}. Delivered is FVS's merchantable volume, less cull, × specific gravity."
    if project.methodology.wood.cuts_whole_trees and not _has_ratio(project):
        message += f" Put Monitoring's Harvested on the same basis, or set '{WHOLE_TREE_RATIO.name}' and run again."
        yield Check("fvs-harvested", "warning", message)
    else:
        yield Check("fvs-harvested", "note", message)
    cut = rows[rows["is_managed"]].groupby("prescription", sort=False)["harvested"].sum()
    if (cut == 0).any():
        message = f"Nothing was cut under {some_of(cut.index[cut == 0])}. Check the residual, the DBH and the years."
        yield Check("fvs-no-cut", "warning", message)
    if project.has("Baseline"):
        message = "Baseline has rows of its own, and typed figures win. Clear them to take it from these runs."
        yield Check("import-typed", "warning", message)
