"""ACR NIPF 1.0 as a whole: its ledger, its checks and its worksheets."""

from ifmxl.engine.accounting import Accounting
from ifmxl.engine.uncertainty import excess_deduction, weighted
from ifmxl.methodologies.acr.leakage import NIPF_TIERS
from ifmxl.methodologies.acr_nipf_1_0 import checks as nipf_checks
from ifmxl.methodologies.acr_nipf_1_0 import inputs as nipf_inputs
from ifmxl.methodologies.acr_nipf_1_0 import ledger as nipf_ledger
from ifmxl.methodologies.acr_nipf_1_0.crediting import AVERAGING
from ifmxl.methodologies.acr_nipf_1_0.worksheets import credits
from ifmxl.methodologies.declaration import Methodology
from ifmxl.methodologies.equations import Equations

METHODOLOGY = Methodology(
    accounting=Accounting(problems=nipf_inputs.problems, ledger=nipf_ledger.ledger, checks=nipf_checks.checks),
    worksheets=credits.layouts,
    charts=credits.charts,
    vintage_equation="Eq. 27-29",
    equations=Equations(
        pool=weighted, combine=weighted, deduct=excess_deduction, leakage_tiers=NIPF_TIERS, averaging=AVERAGING
    ),
)
