"""The growth of a cruise to each date: by period and stratum, and by plot."""

from collections.abc import Mapping
from datetime import date

import numpy as np

from ifmxl.inventory.dated.stocks import GrownSurvey
from ifmxl.inventory.dated.timeline import GrownStock
from ifmxl.inventory.survey import Inventory
from ifmxl.layout import styles
from ifmxl.layout.model import Layout
from ifmxl.layout.page import Column, Page
from ifmxl.project.model import Project
from ifmxl.worksheets.inventory_lists import Areas

MOST_PLOT_ROWS = 2_000  # beyond this, the grown plots are values
_CHANGE = styles.number("+#,##0;-#,##0;0")


def growth_sheet(found: GrownSurvey, scopes: Mapping[Inventory, str]) -> Layout:
    """`scopes` holds each inventory's names on the sheets by stratum."""
    subtitle = (
        "Live trees, grown one by one from the cruise (ARB 2011, Appendix B). De-growing, and sharing a year's growth "
        "by the growing season, are ifmxl's extension of that text."
    )
    page = Page("Growth", "Growth by period and stratum", subtitle, widths=(14, 24, *[17] * 4))
    page.heading("By period")
    _by_period(page, found, scopes)
    page.heading("By period and stratum")
    _by_stratum(page, found, scopes)
    if found.cuts:
        page.heading("Harvests and losses, as whole trees")
        _cuts(page, found)
    if found.true_ups:
        page.heading("Each new cruise against the last one, grown to its date")
        _true_ups(page, found)
    return page.layout


def _by_period(page: Page, found: GrownSurvey, scopes: Mapping[Inventory, str]) -> None:
    stocks, grown = found.by_date, [each.inventory for each in found.grown]
    live = np.array([each.total("live") for each in stocks])
    page.table(
        [
            Column("Date", [each.monitoring_date for each in stocks], styles.DATE),
            Column("Stock is", ["grown" if each in grown else "as measured" for each in stocks], styles.TEXT),
            Column("Live (tCO2e)", live, formula=lambda n: f"={{{scopes[stocks[n]]}live_stock_sum}}", key="dated_live"),
            Column(
                "Change in the period (tCO2e)",
                np.diff(live, prepend=np.nan),
                _CHANGE,
                formula=lambda n: "={dated_live}-{dated_live.prev}" if n else None,
            ),
        ]
    )


def _by_stratum(page: Page, found: GrownSurvey, scopes: Mapping[Inventory, str]) -> None:
    rows = [(each, place, name) for each in found.by_date for place, name in enumerate(each.names)]
    live = [each.estimates["live"].totals[place] for each, place, _ in rows]
    row_before: list[int | None] = []
    last_row: dict[str, int] = {}
    for row, (_, _, name) in enumerate(rows):
        row_before.append(last_row.get(name))
        last_row[name] = row

    def change(row: int) -> str | None:
        return None if row_before[row] is None else f"={{stratum_live}}-{{stratum_live[{row_before[row]}]}}"

    page.table(
        [
            Column("Date", [each.monitoring_date for each, _, _ in rows], styles.DATE),
            Column("Stratum", [name for _, _, name in rows], styles.TEXT),
            Column(
                "Live (tCO2e)",
                live,
                formula=lambda row: f"={{{scopes[rows[row][0]]}live_stock[{rows[row][1]}]}}",
                key="stratum_live",
            ),
            Column(
                "Change in the period (tCO2e)",
                [None if before is None else live[row] - live[before] for row, before in enumerate(row_before)],
                _CHANGE,
                formula=change,
            ),
        ]
    )


def _cuts(page: Page, found: GrownSurvey) -> None:
    page.note(
        "Cruised trees with a Removed date show part of a cut. The rest comes off every plot as a share, so its later "
        "growth goes too. The stock before is without that period's Removed trees."
    )
    page.table(
        [
            Column("Date", [date.fromordinal(cut.day) for cut in found.cuts], styles.DATE),
            Column("Removed (tCO2e)", [cut.removed for cut in found.cuts], key="cut_removed"),
            Column("Shown by trees (tCO2e)", [cut.shown for cut in found.cuts], key="cut_shown"),
            Column("Live stock before (tCO2e)", [cut.stock for cut in found.cuts], key="cut_stock"),
            Column(
                "Share taken",
                [cut.share for cut in found.cuts],
                styles.number("0.000%"),
                formula="=IF({cut_stock}>0,MIN(1,({cut_removed}-{cut_shown})/{cut_stock}),0)",
            ),
        ]
    )


def _true_ups(page: Page, found: GrownSurvey) -> None:
    grown, measured = np.array([(each.grown, each.measured) for each in found.true_ups]).T
    page.table(
        [
            Column("Date", [each.date for each in found.true_ups], styles.DATE),
            Column("Grown (tCO2e)", grown, key="true_up_grown"),
            Column("Measured (tCO2e)", measured, key="true_up_measured"),
            Column("True-up (tCO2e)", measured - grown, _CHANGE, formula="={true_up_measured}-{true_up_grown}"),
        ]
    )


def grown_plots_sheet(project: Project, found: GrownSurvey, scopes: Mapping[Inventory, str]) -> Layout:
    """Each date's plots, under the names that its block by stratum reads."""
    is_live = sum(len(each.inventory.cruise.plots) for each in found.grown) <= MOST_PLOT_ROWS
    subtitle = "'As grown' and 'Share left' are values: after changing the field data, recalculate with ifmxl."
    if not is_live:
        subtitle = (
            f"Above {MOST_PLOT_ROWS:,} rows these are all values: after changing an input, recalculate with ifmxl."
        )
    page = Page("Growth by plot", "Growth by plot", subtitle, widths=(22, 14, 12, *[12] * 9))
    live_before = np.full(len(project["Plots"]), np.nan)
    for stock in found.grown:
        page.scope = scopes[stock.inventory]
        page.heading(f"On {stock.date}")
        (page.table if is_live else page.bulk)(_plot_columns(project, found, stock, live_before), freeze=False)
        live_before[stock.inventory.cruise.plots] = stock.plots["live"][stock.inventory.cruise.plots]
    return page.layout


def _plot_columns(project: Project, found: GrownSurvey, stock: GrownStock, live_before: np.ndarray) -> list[Column]:
    inventory, areas = stock.inventory, Areas(project)
    records = inventory.cruise.plots

    def carbon(header: str, tco2e_per_ha: np.ndarray, key: str | None = None, formula: str | None = None) -> Column:
        return Column(f"{header} ({areas.carbon})", tco2e_per_ha[records] * areas.ha, styles.HUNDREDTHS, formula, key)

    columns = [
        Column("Stratum", np.array(inventory.names, dtype=object)[inventory.cruise.stratum], styles.TEXT),
        Column("Plot", project["Plots"].values("plot")[records], styles.TEXT),
        Column("Seasons grown", stock.seasons[records], styles.HUNDREDTHS),
        carbon("Live as cruised", found.plots["live"]),
        carbon("As grown", stock.uncut_live, "plot_grown"),
        Column("Share left by harvests", stock.share_left[records], styles.RATIO, key="plot_left"),
        carbon("Live", stock.plots["live"], "plot_live", "={plot_grown}*{plot_left}"),
        carbon("Change since the date before", stock.plots["live"] - live_before),
    ]
    for pool, header in (("above_ground_live", "Live above ground"), ("dead", "Dead")):
        if pool in inventory.estimates:
            columns.append(carbon(header, stock.plots[pool], f"plot_{pool}"))
    return columns
