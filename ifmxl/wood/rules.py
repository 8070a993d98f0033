"""How each methodology counts wood products."""

from dataclasses import dataclass

from ifmxl.project.schema import Inputs


@dataclass(frozen=True, kw_only=True)
class WoodRules(Inputs):
    pass


ACR_US = WoodRules()
ACR_CANADA = WoodRules()
ACR_NIPF = WoodRules()
ARB = WoodRules()
VM0003 = WoodRules()
