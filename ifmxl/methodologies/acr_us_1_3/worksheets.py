"""ACR US 1.3's formulas and equation numbers. Its readings stay live: the formulas look at the settings."""

from collections.abc import Sequence
from functools import partial

from ifmxl.methodologies.acr.worksheets import credits as acr_credits
from ifmxl.methodologies.acr.worksheets.years import STEP_TO_AVERAGE, BaselineText
from ifmxl.worksheets import steps


def _pool(sizes: Sequence[str], errors: Sequence[str]) -> str:
    return f'IF({{set_uncertainty_pooling}}="weighted",{steps.weighted(sizes, errors)},{steps.root_sum(sizes, errors)})'


TEXT = acr_credits.Text(
    baseline=BaselineText(
        section="Section C3",
        divisor='IF({set_baseline_average}="21-year mean",21,20)',
        change_in_t=f'=IF({{set_year_t_change}}="step to average",{STEP_TO_AVERAGE},0)',
        year_t_equation="Section C3",
        before_t_equation="Eq. 6",
        in_t_equation="Eq. 7",
        change_equation="Eq. 6-7",
    ),
    pool=_pool,
    deduction="{uncertainty}",
    stock_equation="Eq. 11-12",
    wood_equation="Section C3.2",
    methane_equation="Eq. 13",
    change_equation="Eq. 14",
    leakage_equation="Eq. 15-17",
    baseline_uncertainty_equation="Eq. 10",
    project_uncertainty_equation="Eq. 18",
    uncertainty_equation="Eq. 19",
    precision_section="Section D3",
    deduction_equation="Section F3",
    result_equation="Eq. 20",
    term_section="Section B3",
    settlement_section="Section G",
    buffer_equation="Eq. 20",
)

layouts = partial(acr_credits.layouts, text=TEXT)
charts = acr_credits.charts
