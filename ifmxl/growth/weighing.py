"""Weighs FVS's projected trees as an inventory, so that they take the project's own equations and minimum sizes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ifmxl.core.problems import InputError, refusal, some_of
from ifmxl.core.units import HA_PER_ACRE, KG_PER_LB
from ifmxl.growth.keywords import grades_sawlogs
from ifmxl.growth.outputs import NEW_TREE, Output
from ifmxl.inventory.biomass.species import SpeciesColumn
from ifmxl.inventory.biomass.stems import SAPLING_BELOW_IN
from ifmxl.inventory.survey import Survey, survey
from ifmxl.inventory.tally import Tally
from ifmxl.project.model import Entry, Project, Table, new_table
from ifmxl.wood.volumes import WATER_LB_PER_FT3

STOCKS = ("live", "above_ground_live")
_FIGURES = (
    *STOCKS,
    *(f"{key}_before_cut" for key in STOCKS),
    "sawlogs",
    "pulpwood",
    "board_feet",
    "delivered",
    "hardwood",
)
_LEAST_PER_ACRE = 1e-4  # what is left of a record after a cut, below which it is FVS's rounding


@dataclass(frozen=True, eq=False)
class Scales:
    project: Project
    tally: Tally
    cruised: pd.DataFrame  # by record of Trees, as measured: dbh_in, height_ft, and `tco2e` of one tree

    def weigh(self, output: Output) -> pd.DataFrame:
        """By run and year, an acre: STOCKS after the cut and `_before_cut`, and the wood that was cut."""
        if output.trees.empty:
            return (
                pd.DataFrame(columns=["run", "year", *_FIGURES], dtype=float)
                .astype({"run": int})
                .set_index(["run", "year"])
            )
        trees = self._described(output)
        first_years = np.array([run.years[0] for run in output.runs])
        at_start = trees[trees["year"] == first_years[trees["run"]]].drop_duplicates("record")
        as_cruised = self.cruised.loc[at_start["record"]].set_axis(at_start.index)
        in_cut_years = trees[trees.groupby(["run", "year"])["cut_per_acre"].transform("any")]
        left = in_cut_years.assign(per_acre=in_cut_years["per_acre"] - in_cut_years["cut_per_acre"])
        lists = {
            "cruise": at_start.assign(
                dbh_in=as_cruised["dbh_in"], height_ft=as_cruised["height_ft"].fillna(at_start["height_ft"])
            ),
            "before": trees,
            "after": left[left["per_acre"] > _LEAST_PER_ACRE],
        }
        rows = pd.concat(lists, names=["moment", None]).reset_index("moment").reset_index(drop=True)
        found, stocks = self._stocks(rows)
        before = stocks.loc["before"]
        wood = self._wood_cut(rows, found).reindex(before.index, fill_value=0.0)
        was_cut = before.index.isin(pd.MultiIndex.from_frame(in_cut_years[["run", "year"]]))
        after = stocks.reindex([("after", *key) for key in before.index], fill_value=0.0).set_axis(before.index)
        return after.where(pd.Series(was_cut, before.index), before, axis=0).join(
            [before.add_suffix("_before_cut"), wood]
        )

    def _described(self, output: Output) -> pd.DataFrame:
        """A cruised tree keeps its species, cull and stems. A sprout takes the species that FVS's code stood for."""
        table, trees = self.project["Trees"], output.trees
        record, is_cruised = trees["record"].to_numpy(), (trees["record"] != NEW_TREE).to_numpy()
        trees = trees.assign(
            plot=np.array([run.plot for run in output.runs])[trees["run"]],
            species=pd.Series(table.values("species")[record]).where(is_cruised),
            cull=np.where(is_cruised, table.values("cull")[record], 0),
            stems=np.where(is_cruised, table.values("stems")[record], np.nan),
            dbh_in=np.fmax(trees["dbh_in"], self._least_dbh_in.reindex(record).to_numpy()),
        )
        of_parent = trees.groupby(["run", "fvs_code"])["species"].transform("first")
        return trees.assign(species=trees["species"].fillna(of_parent).fillna(trees["fia_code"].astype(str)))

    @cached_property
    def _least_dbh_in(self) -> pd.Series:
        """A de-grown tree neither leaves the count nor becomes a sapling, as on Monitoring."""
        return self.cruised["dbh_in"].clip(upper=max(SAPLING_BELOW_IN, self.project.setting("minimum_dbh", "in") or 0))

    def _stocks(self, rows: pd.DataFrame) -> tuple[Survey, pd.DataFrame]:
        """tCO2e an acre by moment, run and year."""
        grouped = rows.groupby(["moment", "run", "year"])
        plot, index = grouped.ngroup().to_numpy(), grouped.size().index
        found = self._survey(rows, plot, grouped["plot"].first().to_numpy())
        assert found.trees is not None
        by_equation = found.trees.tco2e_per_ha * HA_PER_ACRE
        # FVS knows nothing of a measured volume, bole or break. What these made of a tree's weight stays with it.
        of_cruise = (rows["moment"] == "cruise").to_numpy()
        one_tree = pd.Series(by_equation / rows["per_acre"].to_numpy(), rows["record"])[of_cruise]
        difference = (self.cruised["tco2e"] - one_tree).reindex(rows["record"]).fillna(0).to_numpy()
        carbon = np.maximum(by_equation + difference * rows["per_acre"].to_numpy(), 0)
        plain, as_measured = np.bincount(plot, by_equation), np.bincount(plot, carbon)
        factor = np.divide(as_measured, plain, out=np.ones(len(plain)), where=plain > 0)
        return found, pd.DataFrame({key: found.plots[key] * HA_PER_ACRE * factor for key in STOCKS}, index)

    def _survey(self, rows: pd.DataFrame, plot: np.ndarray, cruised_plot: np.ndarray) -> Survey:
        """The inventory of a made-up project that has a plot for each tree list."""
        project, names = self.project, np.arange(len(cruised_plot)).astype(str).astype(object)
        trees = {"plot": names[plot], "dbh": rows["dbh_in"], "height": rows["height_ft"], "expansion": rows["per_acre"]}
        trees |= {key: rows[key] for key in ("species", "cull", "stems")}
        site_index_ft = project["Plots"].values("site_index", "ft")[cruised_plot]
        tables = self._empty_tables | {
            "Species": project["Species"],
            "Strata": new_table(project["Strata"].sheet, {"stratum": ["all"], "area": [1]}),
            "Plots": new_table(
                project["Plots"].sheet, {"plot": names, "site_index": site_index_ft}, {"site_index": "ft"}
            ),
            "Trees": new_table(project["Trees"].sheet, trees, {"dbh": "in", "height": "ft", "expansion": "per acre"}),
        }
        entries = {key: entry for key, entry in project.entries.items() if key not in ("big_baf", "dead_pools")}
        entries["biomass_method"] = Entry(self.tally.method.name)
        try:
            return survey(Project(project.methodology, entries, tables))
        except InputError as error:
            first = error.problems[0]  # its cell is in no sheet of the user's
            found = f"FVS's projected trees cannot be weighed. {first.found_in_each or first.found}"
            raise refusal(found, first.cure) from None

    @cached_property
    def _empty_tables(self) -> dict[str, Table]:
        return {name: new_table(table.sheet) for name, table in self.project.tables.items()}

    def _wood_cut(self, rows: pd.DataFrame, found: Survey) -> pd.DataFrame:
        """FVS's merchantable volume less cull, and its carbon by specific gravity, as for a scaled harvest."""
        assert found.tally is not None
        species, is_cut = found.tally.species, ((rows["moment"] == "before") & (rows["cut_per_acre"] > 0)).to_numpy()
        sound = rows["cut_per_acre"] * (1 - rows["cull"].fillna(0) / 100)
        merchantable = rows["merchantable_ft3"] * sound
        graded = grades_sawlogs(self.project.setting("fvs_variant"))
        sawlogs = np.minimum(rows["sawlogs_ft3"] * sound, merchantable) if graded else merchantable
        delivered = merchantable * self._tco2e_per_ft3(species, is_cut)
        wood = {
            "sawlogs": sawlogs,
            "pulpwood": merchantable - sawlogs,
            "board_feet": rows["board_feet"] * sound,
            "delivered": delivered,
            "hardwood": delivered * ~species.softwood,
        }
        return pd.DataFrame(wood)[is_cut].groupby([rows["run"], rows["year"]]).sum()

    def _tco2e_per_ft3(self, species: SpeciesColumn, is_cut: np.ndarray) -> np.ndarray:
        gravity = species.values("specific_gravity")
        if (unknown := is_cut & np.isnan(gravity)).any():
            found = f"No specific gravity is known for {some_of(np.unique(species.values('common_name')[unknown]))}."
            raise refusal(found, "Type it on the Species sheet: the carbon in logs comes from it.")
        dry_tonnes = gravity * WATER_LB_PER_FT3 * KG_PER_LB / 1000
        return dry_tonnes * species.values("carbon_fraction") * self.project.methodology.co2_per_carbon
