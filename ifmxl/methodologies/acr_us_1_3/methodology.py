"""ACR US 1.3 as a whole: its ledger, its checks and its worksheets."""

from ifmxl.engine.accounting import Accounting
from ifmxl.engine.validation import buffer_problems
from ifmxl.methodologies.acr_us_1_3 import worksheets
from ifmxl.methodologies.acr_us_1_3.checks import checks
from ifmxl.methodologies.acr_us_1_3.ledger import AS_PRINTED, ledger
from ifmxl.methodologies.declaration import Methodology

METHODOLOGY = Methodology(
    accounting=Accounting(problems=buffer_problems, ledger=ledger, checks=checks),
    worksheets=worksheets.layouts,
    charts=worksheets.charts,
    vintage_equation="Section G, by calendar days",
    equations=AS_PRINTED.equations,
)
