"""VM0003 1.3 as a whole: the family's ledger under the long-term average, with its own checks and worksheet."""

from dataclasses import replace

import numpy as np

from ifmxl.engine.accounting import Ledger
from ifmxl.methodologies.vm0003 import ledger as family
from ifmxl.methodologies.vm0003.methodology import methodology
from ifmxl.methodologies.vm0003_1_3.average import long_term_average
from ifmxl.methodologies.vm0003_1_3.checks import checks
from ifmxl.methodologies.vm0003_1_3.rules import VERSION
from ifmxl.methodologies.vm0003_1_3.worksheet import average_sheet
from ifmxl.project.figures import Figures
from ifmxl.project.model import Project


def ledger(project: Project, figures: Figures) -> Ledger[family.Steps]:
    uncapped = family.ledger(VERSION, project, figures)
    ceiling = long_term_average(project, uncapped).ceiling
    headline = {**uncapped.baseline, "long_term_average": None if np.isnan(ceiling.credits) else ceiling.credits}
    return replace(family.with_ceiling(uncapped, ceiling), baseline=headline)


METHODOLOGY = methodology(VERSION, own_checks=checks, own_ledger=ledger, own_worksheets=(average_sheet,))
