"""The verifier's resample of the first inventory (ACR NIPF 1.0, section 6.3.3.2)."""

from dataclasses import dataclass

import numpy as np

from ifmxl.core.arrays import Ints
from ifmxl.core.names import suggestion
from ifmxl.core.problems import refuse
from ifmxl.inventory import sampling
from ifmxl.inventory.design import places
from ifmxl.inventory.survey import Inventory, Survey
from ifmxl.project.model import Project


@dataclass(frozen=True, eq=False)
class Resample:
    inventory: Inventory
    pool: str  # live, or combined where the verifier measured dead wood too
    test: sampling.TTest  # in tCO2e/ha
    stratum: Ints  # of each of the verifier's plots: its place among the inventory's

    @property
    def share(self) -> float:
        return len(self.stratum) / len(self.inventory.cruise.plots)

    @property
    def strata_missed(self) -> list[str]:
        return [name for place, name in enumerate(self.inventory.names) if place not in self.stratum]


def resample(project: Project, found: Survey) -> Resample | None:
    if not project.has("Resample"):
        return None
    table, inventory = project["Resample"], found.inventories[0]
    if found.at_start in found.inventories:  # not grown: the verifier remeasures plots as they were cruised
        inventory = found.at_start or inventory
    cruise = inventory.cruise
    plot = places(table.values("plot"), project["Plots"].values("plot")[cruise.plots])
    paired = project.setting("resample_test") == "paired" if project.typed("resample_test") else bool((plot >= 0).any())
    if paired:
        stratum = cruise.stratum[plot]
        cure = "Correct it, or set 'Resample test' to unpaired."
        problems = table.problems("plot", plot < 0, f"This plot is not in {cruise.name}.", cure)
    else:
        stratum = places(table.values("stratum"), inventory.names)
        stratum[(table.values("stratum") == "") & (len(inventory.names) == 1)] = 0
        problems = table.problems("stratum", stratum < 0, "This is not a stratum.", suggestion("", inventory.names))
    dead = table.values("dead", "tCO2e/ha")
    with_dead = "dead" in inventory.estimates and not np.isnan(dead).all()
    problems += table.problems("dead", np.isnan(dead) & with_dead, "Dead is blank, but other rows have it.", "Type it.")
    if min(len(table), len(cruise.plots)) < sampling.FEWEST_PLOTS:
        problems.append(table.problem("plot", 0, "A t-test needs at least two plots.", "Resample more."))
    refuse(problems)

    pool = "combined" if with_dead else "live"
    ours, theirs = found.plots[pool][cruise.plots], table.values("live", "tCO2e/ha") + (dead if with_dead else 0)
    return Resample(inventory, pool, sampling.t_test(ours[plot] if paired else ours, theirs, paired), stratum)
