"""ARB 2011's baseline: its 100 years, their average, the trend of public land, and the graph."""

import numpy as np

from ifmxl.engine.result import Result
from ifmxl.layout import styles
from ifmxl.layout.links import input_cell
from ifmxl.layout.model import Chart, Layout, Series
from ifmxl.layout.page import Page
from ifmxl.methodologies.arb_2011.baseline import BASELINE_YEARS, STOCKS, Baseline, Trend
from ifmxl.methodologies.arb_2011.ledger import Steps
from ifmxl.worksheets.steps import CARBON, annual_steps, tonnes

PUBLIC = '{set_land}="public"'
STOCK_LABELS = dict(zip(STOCKS, ("standing live", "standing dead", "above-ground live"), strict=True))
FLOW_LABELS = {
    "harvested": "harvest",
    "wood_products": "wood products in use",
    "landfill": "wood products in landfills",
}
PRIVATE_LAND, PUBLIC_LAND, HARVESTS = "Section 6.2.1", "Section 6.2.2", "Section 6.2.3"
_STRONG = styles.strong(styles.TONNES)


def baseline_sheet(result: Result[Steps], baseline: Baseline) -> Layout:
    """Its names are in the scope `baseline:`."""
    years, means = baseline.years, baseline.means
    page = Page("ARB baseline", "Baseline over 100 years", result.project.methodology.title)
    page.scope = "baseline:"
    page.across("Project year", years.index.tolist(), "year", freeze=True)
    stocks = {key: label for key, label in STOCK_LABELS.items() if not np.isnan(means[key])}
    if baseline.single_row:
        page.band("From the single row of Baseline")
        for key, label in stocks.items():
            page.step(
                key,
                label.capitalize(),
                unit=CARBON,
                equation=PRIVATE_LAND,
                formula=f"={{baseline_{key}[0]}}",
                values=years[key],
            )
    else:
        flows = [(key, label.capitalize(), (key,)) for key, label in FLOW_LABELS.items()]
        named = [(key, label.capitalize()) for key, label in stocks.items()]
        annual_steps(page, "baseline", years, named, flows, "Section B.2")
    page.step(
        "modelled",
        "Modelled stocks, live and dead",
        unit=CARBON,
        equation=PRIVATE_LAND,
        formula="={live}+{dead}",
        values=years["modelled"],
    )

    page.band("Means: stocks of years 0-100, flows of years 1-100")
    for key, label in {**stocks, "modelled": "modelled stocks"}.items():
        page.figure(
            f"mean_{key}",
            f"Mean {label}",
            unit=CARBON,
            equation=PRIVATE_LAND,
            formula=f"=AVERAGE({{{key}.all}})",
            value=means[key],
        )
    for key, label in FLOW_LABELS.items():
        formula = f"={{baseline_{key}[0]}}" if baseline.single_row else f"=AVERAGE({{{key}[1:]}})"
        page.figure(f"mean_{key}", f"Mean {label}", unit=CARBON, equation=HARVESTS, formula=formula, value=means[key])

    stock = "={modelled}"
    if baseline.trend:
        _trend(page, result, baseline, baseline.trend)
        stock = "=IF({follows_trend}=1,{trend},{modelled})"
    page.band("The baseline")
    page.step("stock", "Baseline stocks", unit=CARBON, equation="Section B.2", formula=stock, values=years["stock"])
    page.figure(
        "average",
        "100-year average",
        unit=CARBON,
        equation=PRIVATE_LAND,
        formula="=AVERAGE({stock.all})",
        value=means["stock"],
        style=_STRONG,
    )
    line = [means["stock"]] * len(years)
    page.step(
        "average_line",
        "100-year average, for the graph",
        unit=CARBON,
        equation="Figure 6.8",
        formula="={average}",
        values=line,
    )
    if baseline.trend:
        _history(page, result, baseline.trend)
    return page.layout


def _trend(page: Page, result: Result[Steps], baseline: Baseline, trend: Trend) -> None:
    def figure(key: str, label: str, formula: str, value: float, unit: str = CARBON) -> None:
        page.figure(key, label, unit=unit, equation=PUBLIC_LAND, formula=formula, value=value)

    page.band("Historical trend, for public land")
    figure("slope", "Trend of past stocks", "=SLOPE({past.all},{past_year.all})", trend.slope_tco2e, "tCO2e/yr")
    figure("past_mean", "Mean of past stocks", "=AVERAGE({past.all})", trend.past_mean_tco2e)
    pools = "{monitoring_live[0]},{monitoring_dead[0]}"
    start = f"=IF(COUNT({pools})=2,SUM({pools}),{{past[-1]}})"
    figure("trend_start", "Stocks at the start, else the latest past ones", start, trend.start_tco2e)
    rising = "{trend_start}+{slope}*{year}"
    capped = f"IF(ISNUMBER({{set_mature_stocks}}),MIN({rising},MAX({{set_mature_stocks}},{{trend_start}})),{rising})"
    formula = f"=IF({tonnes('{slope}')}>0,{capped},{{past_mean}})"
    page.step(
        "trend",
        "Stocks by the historical trend",
        unit=CARBON,
        equation=PUBLIC_LAND,
        formula=formula,
        values=trend.stocks,
    )
    figure("mean_trend", "Mean stocks by the historical trend", "=AVERAGE({trend.all})", trend.stocks.mean())
    higher = f"=IF(AND({PUBLIC},{tonnes('{mean_trend}-{mean_modelled}')}>0),1,0)"
    figure("follows_trend", "Public land, and the trend is higher (1 = yes)", higher, int(baseline.follows_trend), "")


def _history(page: Page, result: Result[Steps], trend: Trend) -> None:
    table, rows = result.project["Stock history"], trend.history

    def cell(key: str, place: int) -> str:
        return input_cell(table, key, rows.index[place], "0" if key == "dead" else None)

    page.across("Stock history", range(1, len(rows) + 1))
    page.step(
        "past_year", "Year", formula=lambda place: f"={cell('year', place)}", values=rows["year"], style=styles.INTEGER
    )
    page.step(
        "past",
        "Past stocks, live and dead",
        unit=CARBON,
        equation=PUBLIC_LAND,
        formula=lambda place: f"={cell('live', place)}+{cell('dead', place)}",
        values=rows["stock"],
    )


def baseline_graph(result: Result[Steps], working: Steps) -> list[Chart]:
    """Section B.2's graph; and the above-ground trees against their minimum, where that is known."""

    def line(name: str, key: str, colour: str, dashed: bool = False) -> Series:
        return Series(name, "{baseline:year.all}", f"{{baseline:{key}.all}}", colour, "dashed" if dashed else "solid")

    def chart(title: str, series: list[Series]) -> Chart:
        return Chart("lines", title, "Project year", CARBON, tuple(series), (0, BASELINE_YEARS))

    baseline, minimum = working.baseline, working.minimum
    series = [line("Baseline, 100-year average", "average_line", styles.GREY, dashed=True)]
    if not baseline.single_row:
        series.insert(0, line("Baseline, modelled", "modelled", styles.AMBER))
    if baseline.trend:
        series.append(line("Historical trend", "trend", styles.BLUE))
    if len(result.periods):
        series.append(Series("Actual, monitored", "{years_elapsed[1:]}", "{stock[1:]}", styles.FOREST, "markers"))
    found = [chart("Baseline and actual onsite stocks", series)]
    if not baseline.single_row and not np.isnan(minimum.tco2e + baseline.means["above_ground_live"]):
        levels = (
            Series("100-year average", "{minimum:year.all}", "{minimum:average.all}", styles.GREY, "dashed"),
            Series("Minimum baseline", "{minimum:year.all}", "{minimum:line.all}", styles.RED),
        )
        modelled = line("Baseline, modelled", "above_ground_live", styles.AMBER)
        found.append(chart("Above-ground live trees and the minimum baseline", [modelled, *levels]))
    return found
