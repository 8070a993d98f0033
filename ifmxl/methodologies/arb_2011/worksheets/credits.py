"""ARB 2011's offset credits by period, and its reversal risk rating. Its readings stay live in the formulas."""

import pandas as pd

from ifmxl.engine.result import Result
from ifmxl.layout import styles
from ifmxl.layout.model import Chart, Layout
from ifmxl.layout.page import NO_FIGURE_TEXT, Page
from ifmxl.methodologies.arb_2011.equations import TENTHS_OF_PERCENT
from ifmxl.methodologies.arb_2011.ledger import Steps
from ifmxl.methodologies.arb_2011.risk import Rating
from ifmxl.methodologies.arb_2011.worksheets.baseline import FLOW_LABELS, PUBLIC, baseline_graph, baseline_sheet
from ifmxl.methodologies.arb_2011.worksheets.minimum import minimum_sheet, number_or
from ifmxl.methodologies.arb_2011.worksheets.per_acre import per_acre_sheets
from ifmxl.worksheets import steps
from ifmxl.worksheets.steps import CARBON, rate, tonnes

RECONSTRUCTED = "* Reconstructed: confirm it against ARB's text."
EQ_6_1, EQ_6_10, APPENDIX_C, APPENDIX_D = "Eq. 6.1*", "Eq. 6.10*", "Appendix C*", "Appendix D*"
_HAS_HARVEST = "{baseline:mean_harvested}>0"


def layouts(result: Result[Steps]) -> list[Layout]:
    working = result.ledger.steps
    sheets = [_credits(result, working), baseline_sheet(result, working.baseline)]
    if not working.minimum.lacking:
        sheets.append(minimum_sheet(result))
    sheets += per_acre_sheets(result)
    if working.rating:
        sheets.append(_risk(working.rating))
    return sheets


def charts(result: Result[Steps]) -> list[Chart]:
    return baseline_graph(result, result.ledger.steps)


def _credits(result: Result[Steps], working: Steps) -> Layout:
    periods = result.ledger.periods
    page = Page("ARB credits", "Offset credits by reporting period", result.project.methodology.title, (50, 14, 15))
    page.note(RECONSTRUCTED)
    steps.period_header(page, periods)
    steps.calendar_steps(page, periods)
    _onsite(page, result.figures.monitoring, periods, working.deductions)
    _baseline_stocks(page, periods, working)
    _harvests(page, periods, working)
    _wood_and_effects(page, periods)
    page.band("Quantified reductions and removals")
    for side, stock, label in (("project", "onsite", "Actual"), ("baseline", "baseline_stock", "Baseline")):
        wood = "{arb_wood_share}*" + ("{wood}" if side == "project" else "{baseline_wood}")
        page.step(
            f"{side}_change",
            f"{label} change, wood products included",
            unit=CARBON,
            equation=EQ_6_1,
            formula=f"={{{stock}}}-{{{stock}.prev}}+{wood}",
            values=periods[f"{side}_change"],
            first=f"={{{stock}}}+{wood}",
        )
    formula = "={project_change}-{baseline_change}+{secondary_effects}"
    page.step(
        "result",
        "Result before the buffer",
        unit=CARBON,
        equation=EQ_6_1,
        formula=formula,
        values=periods["result"],
        style=styles.strong(styles.TONNES),
    )
    usual = number_or("{set_buffer}", "{risk:rating}") if working.rating else "{set_buffer}"
    steps.settlement_steps(page, result, periods, EQ_6_1, APPENDIX_D, f"={number_or('{monitoring_buffer}', usual)}")
    return page.layout


def _onsite(page: Page, monitoring: pd.DataFrame, periods: pd.DataFrame, deductions: pd.DataFrame) -> None:
    def share(key: str, label: str, equation: str, formula: str, values: pd.Series, first: str | None = None) -> None:
        page.step(key, label, equation=equation, formula=formula, values=values, style=styles.PERCENT, first=first)

    page.band("Confidence deduction")
    share(
        "sampling_error", "Sampling error", "Section A.4", "={monitoring_sampling_error}", monitoring["sampling_error"]
    )
    rounded = f"ROUND(ROUND({{sampling_error}}*{TENTHS_OF_PERCENT},9),0)/{TENTHS_OF_PERCENT}"
    formula = f"=IF(ISNUMBER({{sampling_error}}),{rounded},{NO_FIGURE_TEXT})"
    share("rounded_error", "Sampling error, to 0.1%", "Table A.4", formula, deductions["rounded_error"])
    table = f"IF({{rounded_error}}>={{arb_forfeit_error}},1,MAX(0,{rate('{rounded_error}-{arb_free_error}')}))"
    formula = f"=IF(ISNUMBER({{rounded_error}}),{table},{NO_FIGURE_TEXT})"
    share("by_table", "Deduction for that error", "Table A.4", formula, deductions["by_table"])
    typed = "{monitoring_confidence_deduction}"
    share(
        "deduction",
        "Confidence deduction: typed, else that, else the last",
        "Section A.4",
        f"={number_or(typed, '{by_table}', '{deduction.prev}')}",
        deductions["in_force"].fillna(0.0),
        first=f"={number_or(typed, '{by_table}', '0')}",
    )
    page.band("Actual onsite stocks")
    for pool, label in (("live", "Standing live"), ("dead", "Standing dead")):
        page.step(
            pool,
            label,
            unit=CARBON,
            equation="Table A.1",
            formula=f"={{monitoring_{pool}}}",
            values=monitoring[pool].iloc[1:],
        )
    page.step(
        "stock",
        "Sum of the pools",
        unit=CARBON,
        equation="Table A.3",
        formula="={live}+{dead}",
        values=periods["stock"],
    )
    page.step(
        "onsite",
        "Onsite stocks after the deduction",
        unit=CARBON,
        equation=EQ_6_1,
        formula="={stock}*(1-{deduction})",
        values=periods["onsite"],
    )


def _baseline_stocks(page: Page, periods: pd.DataFrame, working: Steps) -> None:
    page.band("Baseline onsite stocks")
    formula = "={baseline:average}"
    if len(working.baseline.years) > 2:
        last = len(working.baseline.years)
        before, after = (f"INDEX({{baseline:stock.all}},MIN({{project_year}}{shift},{last}))" for shift in ("", "+1"))
        by_year = f'AND({PUBLIC},{{set_public_baseline}}="year by year")'
        formula = f"=IF({by_year},{before}*(1-{{year_share}})+{after}*{{year_share}},{{baseline:average}})"
    page.step(
        "baseline_stock",
        "Baseline stocks",
        unit=CARBON,
        equation="Sections 6.2.1-2",
        formula=formula,
        values=periods["baseline_stock"],
    )


def _harvests(page: Page, periods: pd.DataFrame, working: Steps) -> None:
    page.band("Actual harvests")
    for flow, label in FLOW_LABELS.items():
        first = f"={steps.period_flow(flow)}"
        page.step(
            flow,
            f"Actual {label}",
            unit=CARBON,
            equation="Section 6.2.5",
            formula=f"={{monitoring_{flow}}}",
            values=periods[flow],
            first=first,
        )
    page.band("Baseline harvests")
    years = 'IF({set_short_periods}="prorated",{length_years},MAX(1,{length_years}))'
    if working.baseline.single_row:
        years = f'IF({{set_single_row_flows}}="each period",1,{years})'
    page.step(
        "baseline_years",
        "Years of the baseline's mean flows",
        unit="years",
        equation="Section 6.2.3",
        formula=f"={years}",
        values=periods["baseline_years"],
        style=styles.RATIO,
    )
    for flow, label in FLOW_LABELS.items():
        formula = f"={{baseline:mean_{flow}}}*{{baseline_years}}"
        page.step(
            f"forgone_{flow}",
            f"Baseline {label}",
            unit=CARBON,
            equation="Section 6.2.3",
            formula=formula,
            values=periods[f"baseline_{flow}"],
        )


def _wood_and_effects(page: Page, periods: pd.DataFrame) -> None:
    page.band("Wood products and the landfill rule")
    gap = f"=IF({_HAS_HARVEST},{{harvested}}-{{forgone_harvested}},{{wood_products}}-{{forgone_wood_products}})"
    label = "Actual less baseline harvest (else wood in use)"
    page.step("harvest_gap", label, unit=CARBON, equation=EQ_6_10, formula=gap, values=periods["harvest_gap"])
    behind = f"=IF({tonnes('SUM({harvest_gap.upto})')}<0,1,0)"
    label = "Less cut to date, so landfill counts (1 = yes)"
    page.step("behind", label, equation=APPENDIX_C, formula=behind, values=periods["behind"], style=styles.INTEGER)
    for side, flows, label in (("", "", "Actual"), ("baseline_", "forgone_", "Baseline")):
        formula = f"={{{flows}wood_products}}+{{behind}}*{{{flows}landfill}}"
        page.step(
            f"{side}wood",
            f"{label} wood products that count",
            unit=CARBON,
            equation=APPENDIX_C,
            formula=formula,
            values=periods[f"{side}wood"],
        )
    page.band("Secondary effects")
    counted = 'IF({set_positive_secondary_effects}="allowed",{harvest_gap},MIN(0,{harvest_gap}))'
    formula = f"=IF({_HAS_HARVEST},{{behind}}*{{arb_secondary_rate}}*{counted},{NO_FIGURE_TEXT})"
    label = "Secondary effects from the harvests"
    page.step(
        "calculated_effects",
        label,
        unit=CARBON,
        equation=EQ_6_10,
        formula=formula,
        values=periods["calculated_effects"],
    )
    formula = f"={number_or('{monitoring_secondary_effects}', 'N({calculated_effects})')}"
    label = "Secondary effects: typed, else those"
    page.step(
        "secondary_effects", label, unit=CARBON, equation=EQ_6_1, formula=formula, values=periods["secondary_effects"]
    )


def _risk(rating: Rating) -> Layout:
    page = Page("ARB risk", "Reversal risk rating", "A typed risk wins over its default, which is unverified.")
    page.note(RECONSTRUCTED)
    page.scope = "risk:"
    page.across("Risk", ["Value"])
    formula = f'=IF(OR({PUBLIC},{{set_qualified_easement}}="yes"),1,0)'
    label = "Qualified easement or public land (1 = yes)"
    page.figure(
        "protected", label, equation=APPENDIX_D, formula=formula, value=int(rating.is_protected), style=styles.INTEGER
    )
    for risk in rating.risks:
        default = f"{{{risk.default.key}}}"
        if risk.protected:
            default = f"IF({{protected}}=1,{{{risk.protected.key}}},{default})"
        formula = f"={number_or(f'{{set_{risk.key}}}', default)}"
        page.figure(risk.key, risk.name, equation=APPENDIX_D, formula=formula, value=risk.value, style=styles.PERCENT)
    formula = "=1-" + "*".join(f"(1-{{{risk.key}}})" for risk in rating.risks)
    page.figure(
        "rating",
        "Reversal risk rating",
        equation=APPENDIX_D,
        formula=formula,
        value=rating.value,
        style=styles.strong(styles.PERCENT),
    )
    return page.layout
