"""ARB 2011 as a whole: its ledger, its checks and its worksheets."""

import numpy as np

from ifmxl.core.problems import Problem
from ifmxl.engine.accounting import Accounting
from ifmxl.methodologies.arb_2011.baseline import history_problems
from ifmxl.methodologies.arb_2011.checks import checks
from ifmxl.methodologies.arb_2011.ledger import ledger
from ifmxl.methodologies.arb_2011.minimum import minimum_baseline_tco2e, minimum_problems
from ifmxl.methodologies.arb_2011.worksheets import credits
from ifmxl.methodologies.declaration import Methodology
from ifmxl.project.model import Project


def problems(project: Project) -> list[Problem]:
    monitoring = project["Monitoring"]
    at_start = np.nan_to_num(monitoring.values("secondary_effects")[:1]) != 0
    cure = "Move them to the row that ends their period."
    return [
        *monitoring.problems("secondary_effects", at_start, "The start row has secondary effects.", cure),
        *history_problems(project),
        *minimum_problems(project),
    ]


METHODOLOGY = Methodology(
    accounting=Accounting(problems=problems, ledger=ledger, checks=checks, minimum_baseline=minimum_baseline_tco2e),
    worksheets=credits.layouts,
    charts=credits.charts,
    vintage_equation="Each reporting period is shared by calendar days",
)
