"""A schedule's carbon year by year, its charts, and the lines that Figures reads."""

import numpy as np
import pandas as pd

from ifmxl.baseline.constraints import planning_period
from ifmxl.baseline.scaling import POOLS
from ifmxl.baseline.schedule import SHEETS, Details
from ifmxl.baseline.sheets import BASELINE, CUBIC
from ifmxl.engine.result import Result
from ifmxl.layout import styles
from ifmxl.layout.model import Chart, Layout, Series
from ifmxl.layout.page import Column, Formula, Page
from ifmxl.worksheets.schedule_runs import TITLES, cuts_of, heading_of, scope, volumes_of

_COLOURS = (styles.FOREST, styles.LEAF, styles.AMBER)


def yearly_sheet(result: Result, details: Details) -> Layout:
    subtitle = "The sum of the runs. Stocks are interpolated between a run's rows; flows are spread evenly over a step."
    page = Page("Yearly totals", "Stocks and harvests of the schedule", subtitle, widths=(8, *[11.5] * 9))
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
        _years(page, details, scenario, scenario in harvesting)
    return page.layout


def _years(page: Page, details: Details, scenario: str, has_cuts: bool) -> None:
    found = details.totals[scenario]

    def stock(key: str) -> Column:
        # Each pair of neighbouring rows is a step; from one run's end to the next one's start, no year fits.
        start, end = "{step_year[:-1]}", "{step_year[1:]}"
        before, after = f"{{step_{key}[:-1]}}", f"{{step_{key}[1:]}}"
        within = f"({start}<{{year}})*({end}>={{year}})"
        between = f"=SUMPRODUCT({within}*({before}*({end}-{{year}})+{after}*({{year}}-{start}))/({end}-{start}))"
        opening = f"=SUMIF({{step_year.all}},0,{{step_{key}.all}})"
        return column(key, lambda place: between if place else opening)

    def flow(key: str) -> Column:
        within = "({cut_from.all}<{year})*({cut_to.all}>={year})"
        spread = f"=SUMPRODUCT({within}*{{cut_{key}.all}}/({{cut_to.all}}-{{cut_from.all}}))"
        return column(key, spread if has_cuts else None)

    def column(key: str, formula: Formula) -> Column:
        return Column(heading_of(details.plan, key), found.yearly[key], formula=formula, key=f"yearly_{key}")

    pools = [key for key in found.stocks if key in POOLS]
    both = "=" + "+".join(f"{{yearly_{key}}}" for key in pools)
    page.table(
        [
            Column("Year", found.yearly.index, styles.INTEGER, key="year"),
            *map(stock, found.stocks),
            Column("Stock (tCO2e)", found.yearly[pools].sum(axis=1), styles.strong(styles.TONNES), both, "stock"),
            *map(flow, found.flows),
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
            return f"=SUM({{{line}[{years[place - 1] + 1}:{years[place] + 1}]}})"

        name = f"schedule_{SHEETS[scenario].lower()}_{key}"
        return Column(heading_of(details.plan, key), offer[key], formula=formula, key=name)

    page.table([Column("Year", years, styles.INTEGER), *map(column, offer)])


def _periods(page: Page, details: Details, scenario: str, length: int) -> None:
    plan = details.plan
    cuts, starts = cuts_of(plan, details.totals[scenario]), np.arange(0, plan.runs.horizon, length)
    cuts = cuts[cuts["year"] < plan.runs.horizon]
    sums = cuts.groupby(cuts["year"] // length * length).sum().reindex(starts, fill_value=0.0)
    within = '{cut_year.all},">="&{period_from},{cut_year.all},"<="&{period_to}'
    page.table(
        [
            Column("From year", starts, styles.INTEGER, key="period_from"),
            Column("To year", np.minimum(starts + length, plan.runs.horizon) - 1, styles.INTEGER, key="period_to"),
            *(
                Column(
                    heading_of(plan, key),
                    sums[key],
                    formula=f"=SUMIFS({{cut_{key}.all}},{within})",
                    key=f"period_{key}",
                )
                for key in ("share_cut", *volumes_of(plan), "delivered")
            ),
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
