"""The ERT worksheets of ACR NIPF 1.0, for one property or for a programme of sites."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from ifmxl.engine.result import Result
from ifmxl.layout import styles
from ifmxl.layout.links import input_cell
from ifmxl.layout.model import Chart, Layout
from ifmxl.layout.page import Page
from ifmxl.methodologies.acr.baseline import CREDITING_YEARS, by_year
from ifmxl.methodologies.acr.worksheets.years import stocking_graph
from ifmxl.methodologies.acr_nipf_1_0.ledger import Steps
from ifmxl.methodologies.acr_nipf_1_0.worksheets.one_property import (
    BUFFER,
    RESULT,
    SETTLEMENT,
    credited_days_step,
    one_property_sheet,
)
from ifmxl.methodologies.acr_nipf_1_0.worksheets.periods import by_group_sheet, by_site_sheet
from ifmxl.methodologies.acr_nipf_1_0.worksheets.sites import deductions_sheet, shares_sheet, statement_sheet
from ifmxl.methodologies.acr_nipf_1_0.worksheets.tables import Tables
from ifmxl.methodologies.acr_nipf_1_0.worksheets.years import baseline_sheet, crediting_sheet
from ifmxl.worksheets import steps
from ifmxl.worksheets.figures import MOST_GROUPS
from ifmxl.worksheets.steps import CARBON


def layouts(result: Result[Steps]) -> list[Layout]:
    crediting, title = result.ledger.steps.crediting, result.project.methodology.title
    years = (
        [baseline_sheet(crediting, title), crediting_sheet(crediting, title)]
        if len(crediting.names) <= MOST_GROUPS
        else []
    )
    if not result.project.has("Sites"):
        return [one_property_sheet(result), *years, _ex_ante(result)]
    tables = Tables(result)
    sheets = [_programme(tables), shares_sheet(tables)]
    if len(tables.events):
        sheets.append(deductions_sheet(tables))
    if tables.periods:
        sheets.insert(1, statement_sheet(tables))
        sheets += [by_site_sheet(tables), by_group_sheet(tables)]
    return [*sheets, *years, _ex_ante(result), _stocking(tables)]


def charts(result: Result[Steps]) -> list[Chart]:
    last_year = int(np.max(result.ledger.periods["project_year"].to_numpy(), initial=CREDITING_YEARS))
    monitored = ("years_elapsed", "stock")
    if not result.project.has("Sites"):
        return [stocking_graph("baseline:", "projection:", monitored, last_year)]
    graph = stocking_graph("all_baselines:", "all_projections:", monitored, last_year)
    series = (*graph.series[:-1], replace(graph.series[-1], name="Monitored, on the sites begun so far"))
    return [replace(graph, title=f"{graph.title}, all sites", x_title="Year of the crediting period", series=series)]


def _programme(tables: Tables) -> Layout:
    result, periods, table = tables.result, tables.result.ledger.periods, tables.result.project["Monitoring"]
    closing = (
        tables.steps.monitoring[tables.steps.monitoring["group"].duplicated()]
        .drop_duplicates("date")
        .sort_values("date")
        .index
    )

    def rows(line: str, period: int) -> str:
        count = len(tables.groups if line.startswith("group") else tables.sites)
        return f"{{{line}[{(period - 1) * count}:{period * count}]}}"

    def summed(line: str) -> Callable[[int], str]:
        return lambda period: f"=SUM({rows(line, period)})"

    def buffer_rate(period: int) -> str:
        rates = rows("each_buffer_rate", period)
        crediting = f"SUMPRODUCT({rates},{rows('each_crediting_acres', period)})/{{crediting_acres}}"
        return f"=IF({{crediting_acres}}>0,{crediting},SUMPRODUCT({rates},{{site_acres.all}})/{{site_acres_sum}})"

    page = Page("ERT", "ERT worksheet: the sum of the sites", result.project.methodology.title)
    steps.period_header(page, periods)
    steps.calendar_steps(page, periods, lambda period: f"={input_cell(table, 'date', closing[period - 1])}")
    credited_days_step(page, periods, "MAX({site_last.all})")
    page.band("From 'ERT by site' and 'ERT by group'")
    for key, line, label, unit, equation in (
        ("prorated", "each_prorated", "Prorated ERTs", "ERTs", "Eq. 24"),
        ("expected", "group_expected", "Stocks expected", CARBON, "Section 5.5"),
        ("stock", "group_stock", "Stocks monitored", CARBON, "Eq. 14-15"),
        ("shortfall", "group_shortfall", "Shortfall", CARBON, "Reading"),
        ("fall", "group_fall", "Fall in stocks, under 'projection alone'", CARBON, "Reading"),
        ("salvage", "group_salvage", "Salvage that is not on Site events", CARBON, "Section 5.5.1"),
        ("wood", "group_wood", "Wood products stored after 100 years", CARBON, "Section 4.2.4"),
        ("methane", "group_methane", "Methane from slash", CARBON, "Eq. 16"),
        ("deducted", "each_deducted", "Deducted for site events", CARBON, "Section 5.5.1"),
        ("crediting_acres", "each_crediting_acres", "Area crediting", "acres", "Section 2.4.1"),
    ):
        page.step(key, label, unit=unit, equation=equation, formula=summed(line), values=periods[key])
    page.step(
        "result",
        RESULT,
        unit=CARBON,
        equation="Eq. 23-24",
        formula=summed("each_result"),
        values=periods["result"],
        style=styles.strong(styles.TONNES),
    )
    steps.settlement_steps(page, result, periods, SETTLEMENT, BUFFER, buffer_rate)
    return page.layout


def _ex_ante(result: Result[Steps]) -> Layout:
    years: pd.DataFrame = result.ledger.ex_ante
    page = Page(
        "ERT ex ante",
        "Ex-ante ERTs, year by year",
        "Eq. 24 for each project year, if stocks follow the projection. It issues nothing.",
    )
    page.scope = "ex_ante:"
    page.across("Project year", ["Start", *years.index], "year", freeze=True)
    page.step(
        "start",
        "First day",
        unit="date",
        formula="=EDATE({set_start_date},12*({year}-1))",
        values=years["start"],
        style=styles.DATE,
    )
    page.step(
        "end",
        "Last day",
        unit="date",
        formula="=EDATE({set_start_date},12*{year})-1",
        values=years["end"],
        style=styles.DATE,
    )
    if result.project.has("Sites"):
        begun = "SUMPRODUCT(({site_first.all}<={end})*({end}-{site_first.all}+1)*{site_daily.all})"
        ended = "SUMPRODUCT(({site_last.all}<{end})*({end}-{site_last.all})*{site_daily.all})"
        to_date = f"={begun}-{ended}"
        rated = result.ledger.steps.sites["buffer"].notna().all()
        buffer_rate = "=SUMPRODUCT({site_buffer.all},{site_acres.all})/{site_acres_sum}" if rated else None
    else:
        to_date = "={projection:credits_sum}*({end}-{set_start_date}+1)/{crediting_days}"
        buffer_rate = steps.FIRST_BUFFER
    page.step(
        "to_date",
        "Prorated ERTs to date",
        unit="ERTs",
        equation="Eq. 24",
        formula=to_date,
        values=years["result"].cumsum(),
    )
    page.step(
        "result",
        RESULT,
        unit=CARBON,
        equation="Eq. 24",
        formula="={to_date}-{to_date.prev}",
        values=years["result"],
        style=styles.strong(styles.TONNES),
        first="={to_date}",
    )
    steps.settlement_steps(page, result, years, SETTLEMENT, BUFFER, buffer_rate)
    steps.forecast_totals(page, result, years)
    return page.layout


def _stocking(tables: Tables) -> Layout:
    """Every baseline and projection, and their sums for the graph."""
    crediting, years = tables.steps.crediting, range(CREDITING_YEARS + 1)
    page = Page("ERT stocking", "Stocks of all sites", "By year of each site's own crediting period.")
    page.scope = "all_baselines:"
    page.across("Year", years, "year", freeze=True)
    averages = np.repeat(crediting.summary[["average"]].to_numpy(), len(years), axis=1)
    for scope, key, label, formula, values in (
        ("all_baselines:", "stock", "Baseline stock", "={baseline:stock}", by_year(crediting.baseline, "stock")),
        ("all_baselines:", "average_line", "Long-term average", "={baseline:average}", averages),
        ("all_projections:", "stock", "Projected stock", "={projection:stock}", by_year(crediting.projection, "stock")),
    ):
        page.band(label)
        first_row = page.row
        for group, name in enumerate(tables.groups["label"] if tables.live else ()):
            page.scope = tables.scopes[group]
            page.step(
                f"stocking_{scope[:-1]}_{key}", name or "Programme", unit=CARBON, formula=formula, values=values[group]
            )
        page.scope = scope
        page.step(
            key,
            "All sites",
            unit=CARBON,
            equation="Figure 1",
            formula=tables.if_live(page.sum_above(first_row)),
            values=values.sum(axis=0),
            style=styles.strong(styles.TONNES),
        )
    return page.layout
