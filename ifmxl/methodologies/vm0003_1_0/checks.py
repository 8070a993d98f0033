"""The rules that only version 1.0 has."""

from collections.abc import Iterator
from datetime import date

from ifmxl.core import calendar
from ifmxl.core.problems import Check
from ifmxl.engine.accounting import Ledger
from ifmxl.methodologies.vm0003.ledger import Steps
from ifmxl.project.figures import Figures
from ifmxl.project.model import Project

EARLIEST_START = date(2002, 1, 1)


def checks(project: Project, figures: Figures, ledger: Ledger[Steps]) -> Iterator[Check]:
    start, certified = project.setting("start_date"), project.setting("fsc_certification_date")
    if start < EARLIEST_START:
        message = (
            f"The start date is before {EARLIEST_START}. That needs verification by 2011-10-01, and evidence that "
            "the project was designed and independently assessed for carbon before 2002."
        )
        yield Check("start-date", "warning", message, "Section 2, step 0")
    if certified and calendar.as_days(certified) > (due := calendar.anniversary(start, 1)):
        message = f"FSC certification came on {certified}; it was due within a year of the start, by {due}."
        yield Check("fsc-certification", "block", message, ledger.steps.version.cites.applicability)
