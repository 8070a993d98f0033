"""VM0003 1.0 as a whole: the family's ledger and worksheets, with its own checks."""

from ifmxl.methodologies.vm0003.methodology import methodology
from ifmxl.methodologies.vm0003_1_0.checks import checks
from ifmxl.methodologies.vm0003_1_0.rules import VERSION

METHODOLOGY = methodology(VERSION, own_checks=checks)
