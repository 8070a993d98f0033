"""How each methodology schedules baseline harvests."""

from dataclasses import dataclass

from ifmxl.project.schema import Inputs


@dataclass(frozen=True, kw_only=True)
class ScheduleRules(Inputs):
    pass


ACR_US = ScheduleRules()
ACR_CANADA = ScheduleRules()
ACR_NIPF = ScheduleRules()
ARB = ScheduleRules()
VM0003 = ScheduleRules()
