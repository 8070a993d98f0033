"""The VCU worksheets of VM0003."""

import pandas as pd

from ifmxl.engine.result import Result
from ifmxl.layout import styles
from ifmxl.layout.model import Chart, Layout, Series
from ifmxl.layout.page import NO_FIGURE_TEXT, Formula, Page
from ifmxl.methodologies.vm0003.inputs import BASELINE_YEARS
from ifmxl.methodologies.vm0003.ledger import Steps, ex_ante_cap
from ifmxl.methodologies.vm0003.version import Citations, Version
from ifmxl.methodologies.vm0003.worksheets.baseline import (
    BASELINE,
    LABELS,
    baseline_sheet,
    counted,
    first_period_wood,
    flow_to_date,
    methane,
    monitored_wood,
    pooled,
    years_sheet,
)
from ifmxl.methodologies.vm0003.worksheets.leakage import leakage_sheet
from ifmxl.worksheets import steps
from ifmxl.worksheets.steps import CARBON, period_flow, rate

BUFFER_RULE, CEILING_RULE = "VCS 3.15.16", "VCS 3.2.30"


def layouts(result: Result[Steps]) -> list[Layout]:
    forecast = [] if result.ledger.ex_ante is None else [_ex_ante(result, result.ledger.ex_ante)]
    return [_periods(result), baseline_sheet(result), leakage_sheet(result), *forecast, years_sheet(result)]


def charts(result: Result[Steps]) -> list[Chart]:
    series = [Series("Baseline", "{baseline:year.all}", "{baseline:stock.all}", styles.AMBER)]
    if result.ledger.ex_ante is not None:
        series.append(Series("With project, projected", "{projection:year.all}", "{projection:stock.all}", styles.LEAF))
    series.append(Series("With project, monitored", "{years_elapsed.all}", "{stock.all}", styles.FOREST, "markers"))
    title = "Baseline and with-project stocks"
    return [Chart("lines", title, "Project year", CARBON, tuple(series), (0, BASELINE_YEARS))]


def _tonnes(
    page: Page,
    rows: pd.DataFrame,
    key: str,
    label: str,
    equation: str,
    formula: Formula,
    *,
    first: str | None = None,
    strong: bool = False,
) -> None:
    style = styles.strong(styles.TONNES) if strong else styles.TONNES
    page.step(key, label, unit=CARBON, equation=equation, formula=formula, values=rows[key], style=style, first=first)


def _percent(page: Page, rows: pd.DataFrame, key: str, label: str, equation: str, formula: str) -> None:
    page.step(key, label, equation=equation, formula=formula, values=rows[key], style=styles.PERCENT)


def _periods(result: Result[Steps]) -> Layout:
    periods, version = result.ledger.periods, result.ledger.steps.version
    cites = version.cites
    page = Page("VCU", "VCU worksheet", result.project.methodology.title)
    steps.period_header(page, periods)
    steps.calendar_steps(page, periods)
    page.band("With the project")
    steps.monitored_stocks(page, result.figures.monitoring, "Eq. 17, 22, 25")
    _tonnes(page, periods, "stock_change", "Change in stock", "Eq. 18, 23, 24", "={stock}-{stock.prev}")
    wood = counted(monitored_wood(version))
    first = counted(first_period_wood(version))
    _tonnes(page, periods, "wood", LABELS["wood"], "Eq. 28", wood, first=first)
    burned, first = methane("{monitoring_slash_burned}"), methane(period_flow("slash_burned"))
    _tonnes(page, periods, "methane", LABELS["methane"], "Eq. 35-37", burned, first=first)
    net_removal_steps(page, periods, cites, leakage="{leakage:factor}")
    _deduction_steps(page, periods, version, monitoring_row="")
    _issuance(page, result, periods, credited="cumulative", buffered="stock_gain", buffer_rate=steps.MONITORED_BUFFER)

    page.band("Ex-ante cap")
    to_date, cap = periods["total"].cumsum(), ex_ante_cap(result.project, result.ledger)
    page.step(
        "total_to_date",
        "Total VCUs to date",
        unit="VCUs",
        equation=cites.credits,
        formula="=SUM({total.upto})",
        values=to_date,
    )
    untyped = NO_FIGURE_TEXT if result.ledger.ex_ante is None else "{ex_ante:total_sum}-{total_to_date}"
    room = f"=IF(ISNUMBER({{set_ex_ante_total}}),{{set_ex_ante_total}}-{{total_to_date}},{untyped})"
    left = [None] * len(periods) if cap is None else cap - to_date
    page.step(
        "under_cap", "Left under the ex-ante total", unit="VCUs", equation=cites.credits, formula=room, values=left
    )
    return page.layout


def _ex_ante(result: Result[Steps], years: pd.DataFrame) -> Layout:
    cites = result.ledger.steps.version.cites
    subtitle = "A forecast from Projection, with the starting inventory's uncertainty. It issues nothing."
    page = Page("VCU ex ante", "Ex-ante VCUs, year by year", subtitle)
    page.scope = "ex_ante:"
    projected_steps(page, years, cites)
    net_removal_steps(page, years, cites, leakage="{leakage:factor[0]}")
    _deduction_steps(page, years, result.ledger.steps.version, monitoring_row="[0]")
    for key, label, to_date in (
        ("credited", "Removals: the highest so far, up to the last year's", "cumulative"),
        ("buffered", "Gain in stocks: the highest so far, up to the last year's", "stock_gain"),
    ):
        _tonnes(page, years, key, label, cites.credits, f"=MIN(MAX({{{to_date}.upto}}),{{{to_date}[-1]}})")
    _issuance(page, result, years, credited="credited", buffered="buffered", buffer_rate=steps.FIRST_BUFFER)
    steps.forecast_totals(page, result, years)
    return page.layout


def projected_steps(page: Page, years: pd.DataFrame, cites: Citations) -> None:
    """As ledger.projected, with the years across."""
    page.across("Project year", [0, *years.index], "years_elapsed", freeze=True)
    page.band("With the project")
    for key in ("live", "dead"):
        _tonnes(page, years, key, LABELS[key], cites.modelling, f"={{projection:{key}}}")
    _tonnes(page, years, "stock_change", "Change in stock", "Eq. 12", "={projection:stock}-{projection:stock.prev}")
    _tonnes(page, years, "wood", LABELS["wood"], "Eq. 28", "={projection:wood}")
    _tonnes(page, years, "methane", LABELS["methane"], "Eq. 35-37", "={projection:methane}")


def net_removal_steps(page: Page, rows: pd.DataFrame, cites: Citations, *, leakage: str) -> None:
    """As ledger.net_removals. `leakage` is an expression for the factor."""
    _tonnes(
        page, rows, "project_change", "Project change", "Eq. 10-12", "={stock_change}+{wood}-{methane}", strong=True
    )
    page.band("Since the start")
    _tonnes(page, rows, "actual_to_date", "Actual net removals", "Eq. 10", "=SUM({project_change.upto})")
    pools = "={baseline:mean_pools}*{years_elapsed}"
    _tonnes(page, rows, "baseline_pools", "Baseline change in all pools", "Eq. 2-5", pools)
    _tonnes(page, rows, "baseline_methane", "Baseline methane", "Eq. 6", f"={flow_to_date(BASELINE, 'methane')}")
    _tonnes(page, rows, "baseline_to_date", "Baseline net removals", "Eq. 1", "={baseline_pools}-{baseline_methane}")
    _percent(page, rows, "leakage", "Leakage factor", cites.leakage, f"={leakage}")
    _tonnes(page, rows, "leaked", "Market leakage", "Eq. 39, 41", "={leakage}*({actual_to_date}-{baseline_to_date})")
    net = "={actual_to_date}-{baseline_to_date}-{leaked}"
    _tonnes(page, rows, "net_to_date", "Net anthropogenic removals", "Eq. 42", net)
    gain = "=SUM({stock_change.upto})+SUM({wood.upto})-{baseline_pools}"
    _tonnes(page, rows, "stock_gain", "Gain in stocks over the baseline", BUFFER_RULE, gain)


def _deduction_steps(page: Page, rows: pd.DataFrame, version: Version, *, monitoring_row: str) -> None:
    """`monitoring_row` picks the errors that apply: '' for each period's own, '[0]' for the starting ones."""
    cites = version.cites
    page.band("Uncertainty")
    for pool, label in (("live", "Of live trees, wood products and methane"), ("dead", "Of dead wood")):
        _percent(
            page,
            rows,
            f"{pool}_uncertainty",
            label,
            cites.uncertainty,
            f"=N({{monitoring_{pool}_uncertainty{monitoring_row}}})",
        )
    own = pooled(["{live}", "{dead}", "ABS({wood})", "{methane}"], "{live_uncertainty}", "{dead_uncertainty}")
    _percent(page, rows, "project_uncertainty", "With-project uncertainty", cites.uncertainty, own)
    _percent(
        page,
        rows,
        "uncertainty",
        "Total uncertainty",
        "Eq. 43",
        "=SQRT({baseline:uncertainty}^2+{project_uncertainty}^2)",
    )
    deduction = f"=IF({rate('{uncertainty}')}>{{precision_target}},MIN(1,{version.deducted_formula}),0)"
    _percent(page, rows, "deduction", "Uncertainty deduction", cites.deduction, deduction)

    page.band("Result")
    _tonnes(
        page,
        rows,
        "cumulative",
        "Removals to date, after the deduction",
        cites.deduction_equation,
        "={net_to_date}*(1-{deduction})",
        strong=True,
    )


def _issuance(
    page: Page, result: Result[Steps], rows: pd.DataFrame, *, credited: str, buffered: str, buffer_rate: str
) -> None:
    """As issuance.issue. `credited` and `buffered` name the rows that hold those figures."""
    cites = result.ledger.steps.version.cites
    has_ceiling = result.ledger.steps.ceiling is not None
    if has_ceiling:
        _ceiling_steps(page, rows, credited=credited, buffered=buffered)
        credited, buffered = "capped_credits", "capped_stocks"
    change, first = f"={{{credited}}}-{{{credited}.prev}}", f"={{{credited}}}"
    _tonnes(page, rows, "result", "Result, before the buffer", cites.credits_equation, change, first=first, strong=True)
    steps.issuance_steps(page, result, rows, cites.credits, most="{room}" if has_ceiling else "")
    settled = f"=IF({steps.tonnes('{total}+{reversal}')}>0,{{{buffered}}},N({{settled_gain.prev}}))"
    _tonnes(page, rows, "settled_gain", "Gain in stocks at the last issuance or reversal", BUFFER_RULE, settled)
    rise = f"={{{buffered}}}-N({{settled_gain.prev}})"
    _tonnes(page, rows, "gain_rise", "Rise in that gain, on which the buffer is taken", BUFFER_RULE, rise)
    buffer = "=MIN({total},MAX(0,{gain_rise}*{buffer_rate}))"
    steps.buffer_steps(page, result, rows, cites.credits_equation, buffer_rate, buffer)


def _ceiling_steps(page: Page, rows: pd.DataFrame, *, credited: str, buffered: str) -> None:
    """With no limit, a ceiling's cell holds text, which MIN passes over."""
    removals, gain = f"=MIN({{{credited}}},{{ceiling:credits}})", f"=MIN({{{buffered}}},{{ceiling:stocks}})"
    _tonnes(page, rows, "capped_credits", "Removals to date, up to the cap", CEILING_RULE, removals)
    _tonnes(page, rows, "capped_stocks", "Gain in stocks, up to its cap", CEILING_RULE, gain)
    room = f"=IF(ISNUMBER({{ceiling:credits}}),MAX(0,{{ceiling:credits}}-SUM({{total.before}})),{NO_FIGURE_TEXT})"
    _tonnes(page, rows, "room", "Left to issue under the cap", CEILING_RULE, room)
