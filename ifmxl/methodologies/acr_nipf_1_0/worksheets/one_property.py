"""The ERT worksheet of a NIPF project that lists no sites."""

import numpy as np
import pandas as pd

from ifmxl.core import calendar
from ifmxl.engine.result import Result
from ifmxl.layout import styles
from ifmxl.layout.model import Layout
from ifmxl.layout.page import Page
from ifmxl.methodologies.acr.baseline import CREDITING_YEARS
from ifmxl.methodologies.acr_nipf_1_0.ledger import Steps
from ifmxl.methodologies.acr_nipf_1_0.worksheets.periods import ENDED, ended_formula, fall_formula
from ifmxl.worksheets import steps
from ifmxl.worksheets.steps import CARBON

SETTLEMENT, BUFFER = "Section 7", "Eq. 25-26"
RESULT = "Reductions and removals, before the buffer"
_YEAR = f"MIN({{project_year}},{CREDITING_YEARS})"  # later years keep the figures of the last


def credited_days_step(page: Page, periods: pd.DataFrame, last_day: str) -> None:
    page.step(
        "credited_days",
        "Days within the crediting period",
        unit="days",
        equation="Eq. 24",
        formula=f"=MAX(0,MIN({{end}},{last_day})-{{start}}+1)",
        values=periods["credited_days"],
        style=styles.INTEGER,
    )


def one_property_sheet(result: Result[Steps]) -> Layout:
    periods, working = result.ledger.periods, result.ledger.steps
    site = working.sites.iloc[0]
    page = Page("ERT", "ERT worksheet", result.project.methodology.title)
    steps.period_header(page, periods)
    steps.calendar_steps(page, periods)
    page.band("Share of the crediting period")
    page.figure(
        "crediting_days",
        "Days in the crediting period",
        unit="days",
        equation="Eq. 24",
        formula=f"=EDATE({{set_start_date}},12*{CREDITING_YEARS})-{{set_start_date}}",
        value=calendar.days_between(site["first_day"], site["last_day"]),
    )
    credited_days_step(page, periods, "{set_start_date}+{crediting_days}-1")
    page.step(
        "prorated",
        "Prorated ERTs",
        unit="ERTs",
        equation="Eq. 24",
        formula="=IF(OR({fall}>0,{ended}=1),0,{projection:credits_sum}*{credited_days}/{crediting_days})",
        values=periods["prorated"],
        style=styles.strong(styles.TONNES),
    )
    _monitored(page, result)
    _result(page, periods)
    steps.settlement_steps(page, result, periods, SETTLEMENT, BUFFER)
    return page.layout


def _monitored(page: Page, result: Result[Steps]) -> None:
    working = result.ledger.steps
    values: dict[str, np.ndarray] = {key: grid[0] for key, grid in working.by_group.items()}
    values["forfeited"] = working.by_site["forfeited"][0]

    def carbon(key: str, label: str, equation: str, formula: str, first: str | None = None) -> None:
        page.step(key, label, unit=CARBON, equation=equation, formula=formula, values=values[key], first=first)

    page.band("Monitored")
    steps.monitored_stocks(page, result.figures.monitoring, "Eq. 14-15")
    carbon(
        "salvage",
        "Salvage: Harvested in the crediting period",
        "Section 5.5.1",
        "=IF({credited_days}>0,{monitoring_harvested},0)",
        first=f"={steps.period_flow('harvested')}",
    )
    share = f"IF({{project_year}}>{CREDITING_YEARS},1,{{year_share}})"
    projected = f"INDEX({{projection:stock.all}},{_YEAR})+{share}*INDEX({{projection:stock_change[1:]}},{_YEAR})"
    expected = f"=MAX(0,{projected}-SUM({{salvage.upto}}))"
    carbon("expected", "Projected stock on the last day, less salvage", "Section 5.5", expected)
    carbon("shortfall", "Shortfall", "Reading", '=IF({set_shortfall}="deduct",MAX(0,{expected}-{stock}),0)')
    carbon("stock_change", "Change in stock, apart from salvage", "Eq. 14-15", "={stock}-{stock.prev}+{salvage}")
    carbon("fall", "Fall in stock, under 'projection alone'", "Reading", fall_formula("{stock_change}"))
    page.step(
        "ended",
        ENDED,
        equation="Section 7",
        formula=ended_formula(before="{ended.prev}", fall="{fall}", stock="{stock}"),
        first=ended_formula(before="0", fall="{fall}", stock="{stock}"),
        values=values["ended"],
        style=styles.INTEGER,
    )
    steps.monitored_flows(page, result.ledger.periods, "Section 4.2.4", "Eq. 16")
    first = "={wood}-{methane}-{salvage}-{fall}-{shortfall}"
    carbon("adjustment", "Wood products less methane and losses", "Eq. 17", f"{first}+{{shortfall.prev}}", first)
    late_gain = "=MAX(0,{adjustment})*(1-{credited_days}/{days})"
    carbon("forfeited", "Gain after the crediting period", "Section 2.2.2", late_gain)


def _result(page: Page, periods: pd.DataFrame) -> None:
    page.band("Result")
    for key, label, equation, formula in (
        ("leakage", "Market leakage rate", "Eq. 18-19", "={baseline:leakage}"),
        ("uncertainty", "Total uncertainty", "Eq. 21", f"=INDEX({{projection:uncertainty[1:]}},{_YEAR})"),
        ("deduction", "Uncertainty deduction", "Eq. 22", f"=INDEX({{projection:deduction[1:]}},{_YEAR})"),
    ):
        page.step(key, label, equation=equation, formula=formula, values=periods[key], style=styles.PERCENT)
    page.step(
        "result",
        RESULT,
        unit=CARBON,
        equation="Eq. 23-24",
        formula="={prorated}+({adjustment}-{forfeited})*(1-{leakage})*(1-{deduction})",
        values=periods["result"],
        style=styles.strong(styles.TONNES),
    )
