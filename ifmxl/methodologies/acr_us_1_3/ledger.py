"""ACR US 1.3's equations as printed, and as its readings change them."""

from dataclasses import replace

from ifmxl.engine import uncertainty
from ifmxl.engine.accounting import Ledger
from ifmxl.methodologies.acr import ledger as acr_ledger
from ifmxl.methodologies.acr.baseline import Averaging
from ifmxl.methodologies.acr.leakage import IFM_TIERS, tier_factors
from ifmxl.methodologies.acr.ledger import Rules, Steps
from ifmxl.project.figures import Figures
from ifmxl.project.model import Project

PRINTED_DIVISOR = 20  # of the sum of 21 stocks, in Eq. 5

AS_PRINTED = Rules(
    Averaging(divisor=PRINTED_DIVISOR, adds_wood=True, year_t_change="none"),
    pool=uncertainty.root_sum,
    deduct=uncertainty.whole_deduction,
    factors=(uncertainty.precision_factor("ACR US 1.3, section F3"), *tier_factors(IFM_TIERS, "ACR US 1.3, Eq. 15-17")),
)


def rules_of(project: Project) -> Rules:
    averaging, pool = AS_PRINTED.averaging, AS_PRINTED.pool
    if project.setting("baseline_average") == "21-year mean":
        averaging = replace(averaging, divisor=21)
    if project.setting("year_t_change") == "step to average":
        averaging = replace(averaging, year_t_change="to average")
    if project.setting("uncertainty_pooling") == "weighted":
        pool = uncertainty.weighted
    return replace(AS_PRINTED, averaging=averaging, pool=pool)


def ledger(project: Project, figures: Figures) -> Ledger[Steps]:
    return acr_ledger.ledger(project, figures, rules_of(project))
