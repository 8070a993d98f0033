"""Puts a version of VM0003 together from the ledger, checks and worksheets that the versions share."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial

from ifmxl.core.problems import Check, Problem
from ifmxl.engine import uncertainty
from ifmxl.engine.accounting import Accounting, Ledger
from ifmxl.engine.result import Result
from ifmxl.engine.validation import buffer_problems
from ifmxl.layout.model import Layout
from ifmxl.methodologies.declaration import Methodology
from ifmxl.methodologies.equations import Equations
from ifmxl.methodologies.vm0003.checks import checks
from ifmxl.methodologies.vm0003.ledger import Steps, ledger, total_uncertainty
from ifmxl.methodologies.vm0003.merchantable import merchantable_problems
from ifmxl.methodologies.vm0003.version import Version
from ifmxl.methodologies.vm0003.worksheets import credits
from ifmxl.project.figures import Figures
from ifmxl.project.model import Project

Checks = Callable[[Project, Figures, Ledger[Steps]], Iterable[Check]]


def problems(project: Project) -> list[Problem]:
    table = project["Baseline"]
    blank = (table.frame["stratum"] == "").to_numpy()
    found, cure = "Stratum is blank, but other rows name one.", "Name the stratum on every row, or on none."
    unnamed = table.problems("stratum", blank & ~blank.all(), found, cure)
    return [*buffer_problems(project), *unnamed, *merchantable_problems(project)]


def methodology(
    version: Version,
    *,
    own_checks: Checks,
    own_ledger: Callable[[Project, Figures], Ledger[Steps]] | None = None,
    own_worksheets: Sequence[Callable[[Result[Steps]], Layout]] = (),
) -> Methodology[Steps]:
    """`own_ledger` takes the shared one's place. The checks and worksheets come beside the shared ones."""

    def all_checks(project: Project, figures: Figures, calculated: Ledger[Steps]) -> list[Check]:
        return [*own_checks(project, figures, calculated), *checks(project, figures, calculated)]

    def worksheets(result: Result[Steps]) -> list[Layout]:
        return [*credits.layouts(result), *(worksheet(result) for worksheet in own_worksheets)]

    return Methodology(
        accounting=Accounting(problems=problems, ledger=own_ledger or partial(ledger, version), checks=all_checks),
        worksheets=worksheets,
        charts=credits.charts,
        vintage_equation="By calendar days",
        equations=Equations(pool=uncertainty.root_sum, combine=total_uncertainty, deduct=version.deduct),
    )
