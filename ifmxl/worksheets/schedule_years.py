"""A schedule's carbon year by year, its charts, and the lines that Figures reads."""

import numpy as np
import pandas as pd

from ifmxl.baseline.constraints import planning_period
from ifmxl.baseline.scaling import POOLS
from ifmxl.baseline.schedule import SHEETS, Details
from ifmxl.baseline.sheets import BASELINE, CUBIC
from ifmxl.engine.result import Result
from ifmxl.factors import Factor
from ifmxl.layout import styles
from ifmxl.layout.model import Chart, Layout, Series
from ifmxl.layout.page import Column, Formula, Page
from ifmxl.worksheets.schedule_runs import TITLES, cuts_of, heading_of, scope, volumes_of
from ifmxl.worksheets.wood_storage import decaying_stock

_COLOURS = (styles.FOREST, styles.LEAF, styles.AMBER)


def yearly_sheet(result: Result, details: Details) -> Layout:
    subtitle = (
        "The sum of the runs. Stocks are interpolated within each step, and a step's cut is spread evenly over it. "
        "A year's row holds the stocks on that anniversary and the harvest of the twelve months before it."
    )
    page = Page("Yearly totals", "Stocks and harvests of the schedule", subtitle, widths=(8, *[11.5] * 14))
    page.chart(_stock_chart(details))
    harvesting = [scenario for scenario, found in details.totals.items() if len(cuts_of(details.plan, found))]
    for number, scenario in enumerate(harvesting):
        if number:  # a printed page holds two charts
            page.layout.page_breaks.append(page.row)
        page.chart(_harvest_chart(details, scenario))
    for scenario in details.totals:
        if (offer := result.figures.sources["schedule"].offers.get(SHEETS[scenario])) is not None:
            page.scope = ""
            page.heading(f"{TITLES[scenario]}: the rows for the {SHEETS[scenario]} sheet", new_page=True)
            _offer(page, details, scenario, offer)
        page.scope = scope(scenario)
        if scenario in harvesting:
            page.heading(f"{TITLES[scenario]}: harvest by planning period")
            _periods(page, details, scenario, planning_period(result.project, details.plan.runs))
        page.heading(f"{TITLES[scenario]}: year by year", new_page=True)
        _years(page, details, scenario, scenario in harvesting, result.project.methodology.wood.decay_years)
    return page.layout


def _years(page: Page, details: Details, scenario: str, has_cuts: bool, decay_years: Factor | None) -> None:
    found = details.totals[scenario]

    def stock(key: str) -> Column:
        within = "({step_year.all}<{year})*({step_to.all}>={year})"
        between = f"=SUMPRODUCT({within}*({{step_{key}.all}}+{{change_{key}.all}}*({{year}}-{{step_year.all}})))"
        opening = f"=SUMIF({{step_year.all}},0,{{step_{key}.all}})"
        return column(key, lambda place: between if place else opening)

    def flow(key: str) -> Column:
        within = "({cut_from.all}<{year})*({cut_to.all}>={year})"
        spread = f"=SUMPRODUCT({within}*{{cut_{key}.all}}/({{cut_to.all}}-{{cut_from.all}}))"
        return column(key, spread if has_cuts else None)

    def column(key: str, formula: Formula) -> Column:
        return Column(heading_of(details.plan, key), found.yearly[key], formula=formula, key=f"yearly_{key}")

    decaying = []
    if decay_years:
        left = decaying_stock("{yearly_decaying.all}", "{year}-{year.all}", decay_years)
        decaying = [column("decaying_stock", f"={left}")]
    pools = [key for key in found.stocks if key in POOLS]
    both = "=" + "+".join(f"{{yearly_{key}}}" for key in pools)
    page.table(
        [
            Column("Year", found.yearly.index, styles.INTEGER, key="year"),
            *map(stock, found.stocks),
            Column("Stock (tCO2e)", found.yearly[pools].sum(axis=1), styles.strong(styles.TONNES), both, "stock"),
            *map(flow, found.flows),
            *decaying,
            *map(flow, _harvest_keys(details) if has_cuts else ()),
        ]
    )


def _offer(page: Page, details: Details, scenario: str, offer: pd.DataFrame) -> None:
    years = offer.index.to_list()

    def column(key: str) -> Column:
        line = f"{scope(scenario)}yearly_{key}"

        def formula(place: int) -> str | None:
            if np.isnan(offer[key].iloc[place]):
                return None
            if key in details.totals[scenario].stocks or not place:
                return f"={{{line}[{years[place]}]}}"
            summed = f"=SUM({{{line}[{years[place - 1] + 1}:{years[place] + 1}]}})"
            if key == "wood_products" and "decaying_stock" in details.totals[scenario].yearly:
                left = f"{scope(scenario)}yearly_decaying_stock"
                return f"{summed}+{{{left}[{years[place]}]}}-{{{left}[{years[place - 1]}]}}"
            return summed

        name = f"schedule_{SHEETS[scenario].lower()}_{key}"
        return Column(heading_of(details.plan, key), offer[key], formula=formula, key=name)

    page.table([Column("Year", years, styles.INTEGER), *map(column, offer)])


def _harvest_keys(details: Details) -> tuple[str, ...]:
    """What the limits count, beside the carbon."""
    return ("share_cut", *volumes_of(details.plan))


def _periods(page: Page, details: Details, scenario: str, length: int) -> None:
    """Years 0-4 of a plan end on the anniversaries 1 to 5, which are the rows of the yearly table."""
    plan, yearly = details.plan, details.totals[scenario].yearly
    starts = np.arange(0, plan.runs.horizon, length)
    ends = np.minimum(starts + length, plan.runs.horizon)

    def column(key: str) -> Column:
        return Column(
            heading_of(plan, key),
            [yearly.loc[start + 1 : end, key].sum() for start, end in zip(starts, ends, strict=True)],
            formula=lambda place: f"=SUM({{yearly_{key}[{starts[place] + 1}:{ends[place] + 1}]}})",
            key=f"period_{key}",
        )

    page.table(
        [
            Column("From year", starts, styles.INTEGER, key="period_from"),
            Column("To year", ends - 1, styles.INTEGER, key="period_to"),
            *map(column, (*_harvest_keys(details), "delivered")),
        ]
    )


def _stock_chart(details: Details) -> Chart:
    series = tuple(
        Series(
            TITLES[scenario],
            f"{{{scope(scenario)}year.all}}",
            f"{{{scope(scenario)}stock.all}}",
            styles.AMBER if scenario == BASELINE else styles.FOREST,
        )
        for scenario in details.totals
    )
    return Chart("lines", "Modelled stocks", "Project year", "tCO2e", series, (0, details.plan.runs.horizon))


def _harvest_chart(details: Details, scenario: str) -> Chart:
    runs = details.plan.runs
    products = [key for key in CUBIC if details.totals[scenario].steps[key].any()]
    series = tuple(
        Series(runs.table.sheet.column(key).name, "{period_from.all}", f"{{period_{key}.all}}", colour)
        for key, colour in zip(products or ["delivered"], _COLOURS, strict=False)
    )
    title, unit = f"{TITLES[scenario]}: harvest by planning period", runs.volume_unit if products else "tCO2e"
    return Chart(
        "stacked columns", title, "First year of the period", unit, series, scope=scope(scenario), height_px=290
    )
