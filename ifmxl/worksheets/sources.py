"""The worksheets behind derived figures."""

from ifmxl.baseline.schedule import Details as ScheduleDetails
from ifmxl.engine.result import Result
from ifmxl.inventory.survey import Survey
from ifmxl.layout.model import Layout
from ifmxl.wood.series import Details as HarvestDetails
from ifmxl.worksheets import harvests, inventory, schedule


def inventory_sheets(result: Result) -> list[Layout]:
    survey = result.figures.details(Survey)
    return inventory.layouts(result, survey) if survey else []


def schedule_sheets(result: Result) -> list[Layout]:
    scheduled = result.figures.details(ScheduleDetails)
    return schedule.layouts(result, scheduled) if scheduled else []


def harvest_sheets(result: Result) -> list[Layout]:
    harvested = result.figures.details(HarvestDetails)
    return harvests.layouts(result, harvested) if harvested else []
