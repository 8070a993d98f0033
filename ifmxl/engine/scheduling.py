"""The baseline's harvest schedule on its own, without the credits."""

import logging

from ifmxl.baseline.optimiser import Progress
from ifmxl.baseline.plan import Plan, plan_from
from ifmxl.engine.accounting import Accounting
from ifmxl.engine.filling import inventory_figures
from ifmxl.project.model import Project

_log = logging.getLogger(__name__)


def make_plan(project: Project, accounting: Accounting, progress: Progress = _log.info) -> Plan:
    """It needs no Baseline, Monitoring or buffer. Each step goes to `progress`, or to the log."""
    progress("Reading the inventory")
    figures = inventory_figures(project)
    return plan_from(
        project, figures, with_baseline=True, minimum_baseline=accounting.minimum_baseline, progress=progress
    )
