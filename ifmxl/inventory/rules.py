"""How each methodology measures trees and plots."""

from dataclasses import dataclass

from ifmxl.project.schema import Inputs


@dataclass(frozen=True, kw_only=True)
class InventoryRules(Inputs):
    pass


ACR_US = InventoryRules()
ACR_CANADA = InventoryRules()
ACR_NIPF = InventoryRules()
ARB = InventoryRules()
VM0003 = InventoryRules()
