"""Reads and judges what FVS wrote. Its exit code says little: an empty forest counts as a success."""

import re
import sqlite3
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from ifmxl.growth.keywords import Run
from ifmxl.growth.stands import Stands
from ifmxl.inventory.biomass.species import CARBON_FRACTION

NEW_TREE = -1
_ERROR = re.compile(r"\s*(FVS\d+ +)?ERROR")  # some warnings have the word further on
_UNKNOWN_LOCATION = "FVS03"
UNKNOWN_ASSOCIATION = ("FVS14", "FVS32", "FVS33", "FVS34")
EMPTY_PLOT = ("FVS08", "FVS09")
_TREE_COLUMNS = (
    "CaseID, Year AS year, TreeId AS id, TRIM(SpeciesFVS) AS fvs_code, CAST(SpeciesFIA AS INTEGER) AS fia_code, "
    "TPA AS per_acre, DBH AS dbh_in, Ht AS height_ft"
)


class FailedRun(Exception):
    def __init__(self, run: Run, found: str, cure: str) -> None:
        super().__init__(f"{found} {cure}")
        self.run, self.found, self.cure = run, found, cure


@dataclass(frozen=True, eq=False)
class Output:
    """In each frame, `run` is a place in `runs`."""

    runs: list[Run]
    # Live trees before each year's cut. `record` is of Trees, or NEW_TREE. Volumes are of one tree.
    trees: pd.DataFrame  # run, year, record, fvs_code, fia_code, per_acre, cut_per_acre, dbh_in, height_ft, volumes
    dead_wood: pd.DataFrame  # run, year, standing, lying: US tons of carbon an acre after the cut. Only with the FFE
    warnings: set[str]
    version: str


def read_output(path: Path, runs: list[Run], stands: Stands) -> Output:
    """Raises FailedRun, or sqlite3.Error where FVS left no sound database."""
    with closing(sqlite3.connect(f"{path.as_uri()}?mode=ro", uri=True)) as connection:
        database = _Database(connection, runs)
        messages = database.rows("FVS_Error", "CaseID, Message AS text")
        _refuse_errors(messages, runs, stands)
        last_years = database.rows("FVS_Summary2", "CaseID, Year AS year").groupby("run")["year"].max()
        trees = _with_cuts(database.tree_list(), database.rows("FVS_CutList", _TREE_COLUMNS, "TPA > 0"), runs)
        output = Output(runs, trees, database.dead_wood(), set(messages["text"]), database.version)
    _refuse_other_forest(output, last_years, stands)
    return output


class _Database:
    def __init__(self, connection: sqlite3.Connection, runs: list[Run]) -> None:
        self.connection = connection
        # In some releases the eastern variants' tables end in _East.
        self.tables = {name.removesuffix("_East"): name for (name,) in connection.execute(_TABLE_NAMES)}
        cases = connection.execute("SELECT CaseID, TRIM(StandID), TRIM(MgmtID), RV FROM FVS_Cases").fetchall()
        place = {(run.stand, run.management): place for place, run in enumerate(runs)}
        self.run_of_case = {case: place.get((stand, management), 0) for case, stand, management, _ in cases}
        self.version = str(cases[0][3]).strip() if cases else ""

    def rows(self, table: str, columns: str, where: str = "1") -> pd.DataFrame:
        """FVS leaves out a table that would be empty."""
        if table not in self.tables:
            return pd.DataFrame(columns=["run", *(each.split()[-1] for each in columns.split(", ")[1:])])
        frame = pd.read_sql(f"SELECT {columns} FROM {self.tables[table]} WHERE {where}", self.connection)
        return frame.assign(run=frame.pop("CaseID").map(self.run_of_case))

    def dead_wood(self) -> pd.DataFrame:
        """Lying pieces from 3 inches up, the FFE's nearest class to the inventory's least size of 10 cm."""
        standing = self.rows("FVS_Carbon", "CaseID, Year AS year, Standing_Dead AS standing")
        lying = self.rows("FVS_Fuels", f"CaseID, Year AS year, Surface_ge3 * {CARBON_FRACTION} AS lying")
        return standing.merge(lying, on=["run", "year"])

    def tree_list(self) -> pd.DataFrame:
        """Snags are listed too, with no trees an acre."""
        name = self.tables.get("FVS_TreeList")
        has = {row[1] for row in self.connection.execute(f"PRAGMA table_info({name})")}
        sawlogs, board_feet = "SCuFt" if "SCuFt" in has else "0", "SBdFt" if "SBdFt" in has else "BdFt"
        volumes = f"MCuFt AS merchantable_ft3, {sawlogs} AS sawlogs_ft3, {board_feet} AS board_feet"
        return self.rows("FVS_TreeList", f"{_TREE_COLUMNS}, {volumes}", "TPA > 0")


_TABLE_NAMES = "SELECT name FROM sqlite_master WHERE type = 'table'"


def _refuse_errors(messages: pd.DataFrame, runs: list[Run], stands: Stands) -> None:
    """FVS passes over a wrong keyword, location or plant association, and goes on."""
    for place, text in zip(messages["run"], messages["text"], strict=True):
        run, said = runs[place], f"FVS reported: {' '.join(text.split())}"
        if _ERROR.match(text):
            raise FailedRun(run, said, "Check your own keywords against FVS's keyword guide.")
        if text.startswith(_UNKNOWN_LOCATION):
            location = stands.sites.loc[run.plot, "Location"]
            found = f"This variant of FVS does not know the location {location:.0f}."
            raise FailedRun(run, found, "Correct 'FVS location': the variant's overview lists the codes.")
        if text.startswith(UNKNOWN_ASSOCIATION) and pd.notna(code := stands.sites.loc[run.plot, "PV_Code"]):
            found = f"This variant of FVS does not know the plant association {code}."
            raise FailedRun(run, found, "Correct it on FVS sites, or leave it blank.")


def _with_cuts(trees: pd.DataFrame, cuts: pd.DataFrame, runs: list[Run]) -> pd.DataFrame:
    """Records that share a number share its cut."""
    tree = ["run", "year", "id", "fvs_code"]
    numbers = dict.fromkeys(trees.columns.difference(tree), float) | {"run": int, "year": int, "fia_code": int}
    trees = trees.astype(numbers).assign(cut_per_acre=0.0)
    if len(cuts):
        cut = cuts.groupby(tree)["per_acre"].sum()
        place = cut.index.get_indexer(pd.MultiIndex.from_frame(trees[tree]))
        stood = np.bincount(place[place >= 0], trees["per_acre"][place >= 0], len(cut))
        if (unlisted := cut.to_numpy() > stood * 1.001).any():
            run = runs[cut.index[unlisted][0][0]]
            raise FailedRun(run, "FVS cut trees that are not in its tree list.", "Check your own keywords.")
        share_cut = np.minimum(cut.to_numpy() / stood, 1)
        trees["cut_per_acre"] = trees["per_acre"] * np.where(place >= 0, share_cut[place], 0)
    number = pd.to_numeric(trees.pop("id"), errors="coerce")  # new trees begin ES, and merged ones CM
    return trees.assign(record=(number - 1).fillna(NEW_TREE).astype(int))


def _refuse_other_forest(output: Output, last_years: pd.Series, stands: Stands) -> None:
    trees, given = output.trees, stands.live_per_acre
    first_years = np.array([run.years[0] for run in output.runs])
    at_start = trees[trees["year"] == first_years[trees["run"]]]
    began_with = np.bincount(at_start["run"], at_start["per_acre"], len(output.runs))
    cure = "Run the keyword file by hand to see why, or try another release of FVS."
    for place, run in enumerate(output.runs):
        if last_years.get(place) != run.years[-1]:
            raise FailedRun(run, f"FVS did not run to {run.years[-1]}.", cure)
        if not np.isclose(began_with[place], given[run.plot], rtol=1e-3):
            found = f"FVS began with {began_with[place]:,.1f} trees an acre, but was given {given[run.plot]:,.1f}."
            raise FailedRun(run, found, cure)
