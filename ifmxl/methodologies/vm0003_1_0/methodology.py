"""VM0003 1.0 as a whole: its ledger, its checks and its worksheets."""

from ifmxl.core.problems import Problem
from ifmxl.engine import uncertainty
from ifmxl.engine.accounting import Accounting
from ifmxl.engine.validation import buffer_problems
from ifmxl.methodologies.declaration import Methodology
from ifmxl.methodologies.equations import Equations
from ifmxl.methodologies.vm0003_1_0.checks import checks
from ifmxl.methodologies.vm0003_1_0.leakage import merchantable_problems
from ifmxl.methodologies.vm0003_1_0.ledger import ledger, total_uncertainty
from ifmxl.methodologies.vm0003_1_0.worksheets import credits
from ifmxl.project.model import Project


def problems(project: Project) -> list[Problem]:
    table = project["Baseline"]
    blank = (table.frame["stratum"] == "").to_numpy()
    found, cure = "Stratum is blank, but other rows name one.", "Name the stratum on every row, or on none."
    unnamed = table.problems("stratum", blank & ~blank.all(), found, cure)
    return [*buffer_problems(project), *unnamed, *merchantable_problems(project)]


METHODOLOGY = Methodology(
    accounting=Accounting(problems=problems, ledger=ledger, checks=checks),
    worksheets=credits.layouts,
    charts=credits.charts,
    vintage_equation="By calendar days",
    equations=Equations(pool=uncertainty.root_sum, combine=total_uncertainty, deduct=uncertainty.whole_deduction),
)
