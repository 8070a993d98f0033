"""The ERT worksheets of ACR US 1.3 and ACR Canada 1.0."""

import math
from dataclasses import dataclass

import pandas as pd

from ifmxl.engine.result import Result
from ifmxl.layout import styles
from ifmxl.layout.model import Chart, Layout
from ifmxl.layout.page import NO_FIGURE_TEXT, Page
from ifmxl.methodologies.acr.baseline import CREDITING_YEARS
from ifmxl.methodologies.acr.leakage import IFM_TIERS
from ifmxl.methodologies.acr.ledger import Steps
from ifmxl.methodologies.acr.worksheets.years import (
    BaselineText,
    Pool,
    baseline_steps,
    baseline_uncertainty,
    leakage_tier,
    stocking_graph,
    yearly_steps,
)
from ifmxl.worksheets import steps
from ifmxl.worksheets.steps import CARBON, rate

BASELINE, EX_ANTE = "baseline:", "ex_ante:"


@dataclass(frozen=True)
class Text:
    """One text's formulas, and where it states each step."""

    baseline: BaselineText
    pool: Pool
    deduction: str  # of an uncertainty above the target
    stock_equation: str
    wood_equation: str
    methane_equation: str
    change_equation: str
    leakage_equation: str
    baseline_uncertainty_equation: str
    project_uncertainty_equation: str
    uncertainty_equation: str
    precision_section: str
    deduction_equation: str
    result_equation: str
    term_section: str
    settlement_section: str
    buffer_equation: str


def layouts(result: Result[Steps], text: Text) -> list[Layout]:
    forecast = [] if result.ledger.ex_ante is None else [_ex_ante(result, result.ledger.ex_ante, text)]
    return [_periods(result, text), _baseline(result, text), *forecast]


def charts(result: Result[Steps]) -> list[Chart]:
    projection = None if result.ledger.ex_ante is None else EX_ANTE
    last_year = math.ceil(max([CREDITING_YEARS, *result.ledger.periods["years_elapsed"]]))
    return [stocking_graph(BASELINE, projection, ("years_elapsed", "stock"), last_year)]


def _baseline(result: Result[Steps], text: Text) -> Layout:
    years, held = result.ledger.years, result.ledger.steps
    assert years is not None
    page = Page("ERT baseline", "Baseline, year by year", result.project.methodology.title)
    page.scope = BASELINE
    baseline_steps(page, years, held.baseline, text.baseline)
    page.band("Held for the crediting period")
    baseline_uncertainty(page, text.pool, text.baseline_uncertainty_equation, held.baseline_uncertainty)
    default = f"{{leakage_{len(IFM_TIERS)}}}"
    if held.projection is not None:
        _falls(page, held, text.leakage_equation)
        default = leakage_tier("{fall}", IFM_TIERS)
    leakage = f"=IF(ISNUMBER({{set_leakage}}),{{set_leakage}},{default})"
    page.figure(
        "leakage",
        "Market leakage rate",
        equation=text.leakage_equation,
        formula=leakage,
        value=held.leakage,
        style=styles.PERCENT,
    )
    return page.layout


def _falls(page: Page, held: Steps, equation: str) -> None:
    """How far Projection lowers wood products, by each measure."""

    def percent(key: str, label: str, formula: str, value: float) -> None:
        page.figure(key, label, equation=equation, formula=formula, value=value, style=styles.PERCENT)

    stored = f"=IF({{mean_wood}}>0,1-AVERAGE({{ex_ante:wood[1:]}})/{{mean_wood}},IF({{cuts}}=1,{NO_FIGURE_TEXT},0))"
    percent("stored_fall", "Fall in carbon stored in wood products", stored, held.stored_fall)
    baseline, projection = "SUM({harvested[1:]})", "SUM({ex_ante:harvested[1:]})"
    both_have_it = f"AND({baseline}>0,{{mean_wood}}>0,OR({projection}>0,SUM({{ex_ante:wood[1:]}})=0))"
    produced = f"=IF({both_have_it},1-{projection}/{baseline},{NO_FIGURE_TEXT})"
    percent("produced_fall", "Fall in wood produced", produced, held.produced_fall)
    chosen = '=IF(AND({set_leakage_measure}="produced",ISNUMBER({produced_fall})),{produced_fall},{stored_fall})'
    percent("fall", "Fall in wood products with the project", chosen, held.fall)


def _crediting_period(page: Page, periods: pd.DataFrame, section: str) -> None:
    """How much of each period lies within the 20 years."""
    last_day = f"EDATE({{set_start_date}},12*{CREDITING_YEARS})-1"
    page.step(
        "credited_days",
        "Days within the crediting period",
        unit="days",
        equation=section,
        formula=f"=MAX(0,MIN({{end}},{last_day})-{{start}}+1)",
        values=periods["credited_days"],
        style=styles.INTEGER,
    )
    page.step(
        "credited_share",
        "Share of the period that is credited",
        equation=section,
        formula="={credited_days}/{days}",
        values=periods["credited_share"],
        style=styles.RATIO,
    )
    page.step(
        "credited_years",
        "Years of the crediting period elapsed",
        unit="years",
        equation=section,
        formula=f"=MIN({{years_elapsed}},{CREDITING_YEARS})",
        values=periods["credited_years"],
        style=styles.RATIO,
    )


def _periods(result: Result[Steps], text: Text) -> Layout:
    periods, monitoring = result.ledger.periods, result.figures.monitoring
    page = Page("ERT", "ERT worksheet", result.project.methodology.title)
    steps.period_header(page, periods)
    steps.calendar_steps(page, periods)
    _crediting_period(page, periods, text.term_section)

    page.band("With the project")
    steps.monitored_stocks(page, monitoring, text.stock_equation)
    page.step(
        "stock_change",
        "Change in stock",
        unit=CARBON,
        equation=text.stock_equation,
        formula="={stock}-{stock.prev}",
        values=periods["stock_change"],
    )
    steps.monitored_flows(page, periods, text.wood_equation, text.methane_equation)
    _project_change(page, periods, text)
    page.step(
        "counted_change",
        "Counted: a loss in full, a gain by its credited share",
        unit=CARBON,
        equation=text.term_section,
        formula="=MIN({project_change},{project_change}*{credited_share})",
        values=periods["counted_change"],
    )

    page.band("Baseline")
    within = (
        "INDEX({baseline:change_to_date.all},{project_year})+{year_share}*INDEX({baseline:change[1:]},{project_year})"
    )
    to_date = f"=IF({{project_year}}>{CREDITING_YEARS},{{baseline:change_to_date[-1]}},{within})"
    page.step(
        "baseline_to_date",
        "Baseline change to date",
        unit=CARBON,
        equation=text.baseline.change_equation,
        formula=to_date,
        values=periods["baseline_to_date"],
    )
    page.step(
        "baseline_change",
        "Baseline change",
        unit=CARBON,
        equation=text.baseline.change_equation,
        formula="={baseline_to_date}-{baseline_to_date.prev}",
        values=periods["baseline_change"],
        style=styles.strong(styles.TONNES),
        first="={baseline_to_date}",
    )

    page.band("Leakage")
    page.step(
        "wood_to_date",
        "Wood products to date, within the crediting period",
        unit=CARBON,
        equation=text.leakage_equation,
        formula="={wood_to_date.prev}+{wood}*{credited_share}",
        values=periods["wood_to_date"],
        first="={wood}*{credited_share}",
    )
    fall = "=IF({baseline:mean_wood}=0,0,1-{wood_to_date}/({baseline:mean_wood}*{credited_years}))"
    page.step(
        "monitored_fall",
        "Fall in wood products to date",
        equation=text.leakage_equation,
        formula=fall,
        values=periods["monitored_fall"],
        style=styles.PERCENT,
    )
    page.step(
        "monitored_leakage",
        "Rate to which that points",
        equation=text.leakage_equation,
        formula=f"={leakage_tier('{monitored_fall}', IFM_TIERS)}",
        values=periods["monitored_leakage"],
        style=styles.PERCENT,
    )
    follows = 'AND({set_monitored_leakage}="use higher rate",NOT(ISNUMBER({set_leakage})))'
    page.step(
        "leakage",
        "Market leakage rate",
        equation=text.leakage_equation,
        formula=f"=MAX({{baseline:leakage}},IF({follows},{{monitored_leakage}},0))",
        values=periods["leakage"],
        style=styles.PERCENT,
    )

    _uncertainty(page, periods, text, row="", wood='=IF({set_harvest_volumes_measured}="yes",0,{live_uncertainty})')
    _result(page, periods, text, project_change="{counted_change}")
    steps.settlement_steps(page, result, periods, text.settlement_section, text.buffer_equation)
    return page.layout


def _ex_ante(result: Result[Steps], years: pd.DataFrame, text: Text) -> Layout:
    subtitle = "A forecast from Projection, with the starting inventory's uncertainty. It issues nothing."
    page = Page("ERT ex ante", "Ex-ante ERTs, year by year", subtitle)
    page.scope = EX_ANTE
    yearly_steps(
        page,
        "projection",
        result.ledger.steps.projection,
        text.baseline.section,
        (text.stock_equation, text.methane_equation),
        freeze=True,
    )
    _project_change(page, years, text)
    page.band("Baseline and leakage")
    page.step(
        "baseline_change",
        "Baseline change",
        unit=CARBON,
        equation=text.baseline.change_equation,
        formula="={baseline:change}",
        values=years["baseline_change"],
    )
    page.step(
        "leakage",
        "Market leakage rate",
        equation=text.leakage_equation,
        formula="={baseline:leakage}",
        values=years["leakage"],
        style=styles.PERCENT,
    )
    _uncertainty(page, years, text, row="[0]", wood="={live_uncertainty}")
    _result(page, years, text, project_change="{project_change}")
    steps.settlement_steps(page, result, years, text.settlement_section, text.buffer_equation, steps.FIRST_BUFFER)
    steps.forecast_totals(page, result, years)
    return page.layout


def _project_change(page: Page, periods: pd.DataFrame, text: Text) -> None:
    page.step(
        "project_change",
        "Project change",
        unit=CARBON,
        equation=text.change_equation,
        formula="={stock_change}+{wood}-{methane}",
        values=periods["project_change"],
        style=styles.strong(styles.TONNES),
    )


def _uncertainty(page: Page, periods: pd.DataFrame, text: Text, row: str, wood: str) -> None:
    """`row` picks the row of Monitoring whose errors apply: '' for the period's own, '[0]' for the first."""

    def percent(key: str, label: str, equation: str, formula: str) -> None:
        page.step(key, label, equation=equation, formula=formula, values=periods[key], style=styles.PERCENT)

    equation = text.project_uncertainty_equation
    page.band("Uncertainty")
    percent("live_uncertainty", "Of live trees and methane", equation, f"=N({{monitoring_live_uncertainty{row}}})")
    percent("dead_uncertainty", "Of dead wood", equation, f"=N({{monitoring_dead_uncertainty{row}}})")
    percent("wood_uncertainty", "Of wood products", equation, wood)
    sizes = ("{live}", "{dead}", "{wood}", "{methane}")
    errors = ("{live_uncertainty}", "{dead_uncertainty}", "{wood_uncertainty}", "{live_uncertainty}")
    percent(
        "project_uncertainty", "With-project uncertainty", equation, steps.unless_empty(sizes, text.pool(sizes, errors))
    )
    changes = ("ABS({baseline_change})", "ABS({project_change})")
    combined = text.pool(changes, ("{baseline:uncertainty}", "{project_uncertainty}"))
    percent(
        "combined_uncertainty",
        "Baseline and project together",
        text.uncertainty_equation,
        steps.unless_empty(changes, combined),
    )
    own = f"{{monitoring_sampling_error{row}}}"
    pooled = steps.unless_empty(sizes[:2], steps.root_sum(sizes[:2], errors[:2])).removeprefix("=")
    percent(
        "precision",
        "Precision of the combined stock",
        text.precision_section,
        f"=IF(ISNUMBER({own}),{own},{pooled})",
    )
    raised = f'AND({{set_imprecise_inventory}}="raise uncertainty",{rate("{precision}")}>{{precision_target}})'
    percent(
        "uncertainty",
        "Total uncertainty",
        text.uncertainty_equation,
        f"=MAX({{combined_uncertainty}},IF({raised},{{precision}},0))",
    )
    percent(
        "deduction",
        "Uncertainty deduction",
        text.deduction_equation,
        f"=IF({rate('{uncertainty}')}>{{precision_target}},MIN(1,{text.deduction}),0)",
    )


def _result(page: Page, periods: pd.DataFrame, text: Text, project_change: str) -> None:
    page.band("Result")
    formula = f"=({project_change}-{{baseline_change}})*(1-{{leakage}})*(1-{{deduction}})"
    page.step(
        "result",
        "Reductions and removals, before the buffer",
        unit=CARBON,
        equation=text.result_equation,
        formula=formula,
        values=periods["result"],
        style=styles.strong(styles.TONNES),
    )
