"""ACR Canada 1.0 as a whole: its ledger, its checks and its worksheets."""

from functools import partial

from ifmxl.engine import uncertainty
from ifmxl.engine.accounting import Accounting
from ifmxl.engine.validation import buffer_problems
from ifmxl.methodologies.acr import ledger as acr_ledger
from ifmxl.methodologies.acr.baseline import Averaging
from ifmxl.methodologies.acr.leakage import IFM_TIERS, tier_factors
from ifmxl.methodologies.acr_canada_1_0 import worksheets
from ifmxl.methodologies.acr_canada_1_0.checks import checks
from ifmxl.methodologies.declaration import Methodology

RULES = acr_ledger.Rules(
    Averaging(divisor=21, adds_wood=True, year_t_change="to average"),
    pool=uncertainty.weighted,
    deduct=uncertainty.excess_deduction,
    factors=(
        uncertainty.precision_factor("ACR Canada 1.0, Eq. 23"),
        *tier_factors(IFM_TIERS, "ACR Canada 1.0, Eq. 18-20"),
    ),
)

METHODOLOGY = Methodology(
    accounting=Accounting(
        problems=buffer_problems,
        ledger=partial(acr_ledger.ledger, rules=RULES),
        checks=checks,
    ),
    worksheets=worksheets.layouts,
    charts=worksheets.charts,
    vintage_equation="Eq. 25-27",
    equations=RULES.equations,
)
