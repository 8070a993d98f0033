"""The worksheets behind derived figures."""

from ifmxl.baseline.schedule import Details as ScheduleDetails
from ifmxl.engine.result import Result
from ifmxl.inventory.survey import Survey
from ifmxl.layout.model import Layout
from ifmxl.wood.series import Details as HarvestDetails
from ifmxl.worksheets import harvests, inventory, schedule


def source_sheets(result: Result) -> list[Layout]:
    sheets = []
    if survey := result.figures.details(Survey):
        sheets += inventory.layouts(result, survey)
    if scheduled := result.figures.details(ScheduleDetails):
        sheets += schedule.layouts(result, scheduled)
    if harvested := result.figures.details(HarvestDetails):
        sheets += harvests.layouts(result, harvested)
    return sheets
