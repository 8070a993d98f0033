"""ACR NIPF 1.0 year by year: each baseline, and Eq. 23 over its crediting period."""

from collections.abc import Iterator

from ifmxl.layout import styles
from ifmxl.layout.model import Layout
from ifmxl.layout.page import NO_FIGURE_TEXT, Page
from ifmxl.methodologies.acr.leakage import NIPF_TIERS
from ifmxl.methodologies.acr.worksheets import years as acr_years
from ifmxl.methodologies.acr_nipf_1_0.crediting import Crediting
from ifmxl.worksheets import steps
from ifmxl.worksheets.figures import group_scope
from ifmxl.worksheets.steps import CARBON, rate

TEXT = acr_years.BaselineText(
    section="Section 4.2.1",
    average="={mean_stock}",
    change_in_t=f"={acr_years.STEP_TO_AVERAGE}-({{year}}-1)*({{mean_wood}}-{{mean_methane}})",
)


def _blocks(page: Page, crediting: Crediting, scope: str) -> Iterator[int]:
    """Opens a block for each group in turn."""
    for group, name in enumerate(crediting.names):
        page.scope = group_scope(name) + scope
        if name:
            page.heading(crediting.summary["label"][group], new_page=group > 0)
        yield group


def baseline_sheet(crediting: Crediting, subtitle: str) -> Layout:
    page = Page("ERT baseline", "Baseline, year by year", subtitle)
    for group in _blocks(page, crediting, "baseline:"):
        summary = crediting.summary.iloc[group]
        acr_years.baseline_steps(page, crediting.years_of(group, crediting.baseline), summary, TEXT, freeze=group == 0)
        page.band("Held for the crediting period")
        acr_years.baseline_uncertainty(page, steps.weighted, "Eq. 13", summary["baseline_uncertainty"])
        page.figure(
            "fall",
            "Fall in wood products: the project has none",
            equation="Eq. 18-19",
            formula=f"=IF({{mean_wood}}>0,1,IF({{cuts}}=1,{NO_FIGURE_TEXT},0))",
            value=summary["fall"],
            style=styles.PERCENT,
        )
        leakage = f"=IF(ISNUMBER({{set_leakage}}),{{set_leakage}},{acr_years.leakage_tier('{fall}', NIPF_TIERS)})"
        page.figure(
            "leakage",
            "Market leakage rate",
            equation="Eq. 18-19",
            formula=leakage,
            value=summary["leakage"],
            style=styles.PERCENT,
        )
    return page.layout


def crediting_sheet(crediting: Crediting, subtitle: str) -> Layout:
    page = Page("ERT crediting period", "ERTs over the crediting period", subtitle)
    for group in _blocks(page, crediting, "projection:"):
        _crediting_steps(page, crediting, group)
    return page.layout


def _crediting_steps(page: Page, crediting: Crediting, group: int) -> None:
    years = crediting.years_of(group, crediting.projection)

    def percent(key: str, label: str, equation: str, formula: str) -> None:
        page.step(key, label, equation=equation, formula=formula, values=years[key].iloc[1:], style=styles.PERCENT)

    acr_years.yearly_steps(
        page, "projection", years, "Section 5.5", ("Eq. 14-15, 17", ""), freeze=group == 0, flows=False
    )
    page.step(
        "baseline_change",
        "Baseline change",
        unit=CARBON,
        equation="Eq. 8-10",
        formula="={baseline:change}",
        values=crediting.years_of(group, crediting.baseline)["change"].iloc[1:],
    )
    page.band("Uncertainty")
    pools, changes = ("{live}", "{dead}"), ("ABS({baseline_change})", "ABS({stock_change})")
    percent(
        "project_uncertainty",
        "With-project uncertainty",
        "Eq. 20",
        steps.unless_empty(pools, steps.weighted(pools, acr_years.START_ERRORS)),
    )
    together = steps.weighted(changes, ("{baseline:uncertainty}", "{project_uncertainty}"))
    percent("yearly_uncertainty", "Baseline and project together", "Eq. 21", steps.unless_empty(changes, together))
    percent(
        "uncertainty",
        "Total uncertainty",
        "Section 6.4",
        '=IF({set_uncertainty_over_time}="held",{yearly_uncertainty[1]},{yearly_uncertainty})',
    )
    excess = f"=IF({rate('{uncertainty}')}>{{precision_target}},MIN(1,{{uncertainty}}-{{precision_target}}),0)"
    percent("deduction", "Uncertainty deduction", "Eq. 22", excess)
    page.band("Result")
    credits = "=({stock_change}-{baseline_change})*(1-{baseline:leakage})*(1-{deduction})"
    page.step(
        "credits",
        "Reductions and removals of the year",
        unit=CARBON,
        equation="Eq. 23",
        formula=credits,
        values=years["credits"].iloc[1:],
    )
    page.figure(
        "credits_sum",
        "ERTs of the crediting period",
        unit="ERTs",
        equation="Eq. 23",
        formula="=SUM({credits.all})",
        value=crediting.summary["credits"][group],
        style=styles.strong(styles.TONNES),
    )
