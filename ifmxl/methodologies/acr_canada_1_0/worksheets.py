"""ACR Canada 1.0's formulas and equation numbers."""

from functools import partial

from ifmxl.methodologies.acr.worksheets import credits as acr_credits
from ifmxl.methodologies.acr.worksheets.years import BaselineText
from ifmxl.worksheets import steps

TEXT = acr_credits.Text(
    baseline=BaselineText(section="Section 3.3.1"),
    pool=steps.weighted,
    deduction="{uncertainty}-{precision_target}",
    stock_equation="Eq. 14-15",
    wood_equation="Section 3.3.2",
    methane_equation="Eq. 16",
    change_equation="Eq. 17",
    leakage_equation="Eq. 18-20",
    baseline_uncertainty_equation="Eq. 13",
    project_uncertainty_equation="Eq. 21",
    uncertainty_equation="Eq. 22",
    precision_section="Section 4.3",
    deduction_equation="Eq. 23",
    result_equation="Eq. 24",
    term_section="Section 2.3",
    settlement_section="Section 7",
    buffer_equation="Eq. 24, 26",
)

layouts = partial(acr_credits.layouts, text=TEXT)
charts = acr_credits.charts
