"""ACR NIPF 1.0 as a whole: its ledger, its checks and its worksheets."""

from ifmxl.engine.accounting import Accounting
from ifmxl.engine.uncertainty import excess_deduction, weighted
from ifmxl.methodologies.acr.leakage import NIPF_TIERS
from ifmxl.methodologies.acr_nipf_1_0.checks import checks
from ifmxl.methodologies.acr_nipf_1_0.crediting import AVERAGING
from ifmxl.methodologies.acr_nipf_1_0.inputs import problems
from ifmxl.methodologies.acr_nipf_1_0.ledger import ledger
from ifmxl.methodologies.acr_nipf_1_0.worksheets import credits
from ifmxl.methodologies.declaration import Methodology
from ifmxl.methodologies.equations import Equations

METHODOLOGY = Methodology(
    accounting=Accounting(problems=problems, ledger=ledger, checks=checks),
    worksheets=credits.layouts,
    charts=credits.charts,
    vintage_equation="Eq. 27-29",
    equations=Equations(
        pool=weighted, combine=weighted, deduct=excess_deduction, leakage_tiers=NIPF_TIERS, averaging=AVERAGING
    ),
)
