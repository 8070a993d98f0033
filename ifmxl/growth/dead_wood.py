"""The dead wood of each run: the inventory's, held constant or moved by the Fire and Fuels Extension's changes."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ifmxl.baseline.fvs_sheets import DEAD_WOOD_MODEL, FIRE_AND_FUELS
from ifmxl.core.problems import Check, some_of
from ifmxl.core.units import HA_PER_ACRE, KG_PER_LB
from ifmxl.growth.stands import Stands
from ifmxl.importers.year_zero import dead_pools
from ifmxl.inventory.survey import survey
from ifmxl.project.model import Project

_TONNES_PER_US_TON = 2000 * KG_PER_LB / 1000
# column of FVS_StandInit: the least diameter of its pieces, in inches
_FUEL_CLASSES = {"Fuel_3_6": 3, "Fuel_6_12": 6, "Fuel_gt_12": 12, "Fuel_20_35": 20, "Fuel_35_50": 35, "Fuel_gt_50": 50}


@dataclass(frozen=True)
class DeadWood:
    pools: tuple[str, ...]  # those that the project counts: standing, lying
    by_ffe: bool

    def tco2e(self, project: Project, tons_of_carbon: pd.DataFrame) -> pd.Series:
        """The counted pools of FVS's carbon table."""
        tons = tons_of_carbon[list(self.pools)].astype(float).sum(axis=1)
        return tons * _TONNES_PER_US_TON * project.methodology.co2_per_carbon

    def checks(self, emptied: list[str]) -> Iterator[Check]:
        """`emptied` are the runs in which the FFE lost more than the inventory had."""
        counted = f"{' and '.join(self.pools).capitalize()} dead wood"
        if not self.pools:
            yield Check("fvs-dead-wood", "note", "Dead is left blank, as the inventory counts no dead wood.")
        elif self.by_ffe:
            message = (
                f"{counted} is each stratum's inventory figure, plus the change since year 0 in FVS's Fire and Fuels "
                "Extension. That change is by FVS's own equations, not the project's."
            )
            yield Check("fvs-dead-wood", "note", message)
        else:
            message = f"{counted} is not modelled: each stratum keeps its inventory figure in every year."
            if "lying" in self.pools:
                message += " So slash leaves the forest at once, which lowers the baseline and raises the credits."
            message += f" Set '{DEAD_WOOD_MODEL.name}' to {FIRE_AND_FUELS} to model it."
            yield Check("fvs-dead-wood", "warning" if "lying" in self.pools else "note", message)
        if emptied:
            message = (
                f"The FFE lost more dead wood than the inventory had, in "
                f"{some_of(emptied)}. Dead is 0 there, which may understate the baseline."
            )
            yield Check("fvs-dead-wood-gone", "warning", message)


def with_cruised_fuels(project: Project, stands: Stands) -> Stands:
    """Gives the FFE each plot's lying wood, in dry US tons an acre. Its own default may be many times as much."""
    pieces = survey(project).pieces
    if pieces is None:
        return stands
    tons = pieces.m3_per_ha * np.nan_to_num(pieces.density_t_per_m3) * HA_PER_ACRE / _TONNES_PER_US_TON
    size_class = np.digitize(project["Down wood"].values("diameter", "in"), list(_FUEL_CLASSES.values())) - 1
    fuels = {
        name: np.bincount(pieces.visit, tons * (size_class == place), len(project["Plots"]))[stands.sites.index]
        for place, name in enumerate(_FUEL_CLASSES)
    }
    return replace(stands, sites=stands.sites.assign(**fuels))


def dead_wood_model(project: Project, is_measured: bool) -> DeadWood:
    """Lying wood takes the FFE unless the user says not: held constant, it would leave out the baseline's slash."""
    pools = tuple(dead_pools(project)[0]) if is_measured else ()
    chosen = project.setting(DEAD_WOOD_MODEL.key)
    return DeadWood(pools, by_ffe=bool(pools) and (chosen == FIRE_AND_FUELS if chosen else "lying" in pools))
