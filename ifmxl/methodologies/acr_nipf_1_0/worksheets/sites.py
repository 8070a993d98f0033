"""A NIPF programme's sites: their shares, their events and their statement of credits."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from ifmxl.layout import styles
from ifmxl.layout.links import input_cell
from ifmxl.layout.model import Layout
from ifmxl.layout.page import NO_FIGURE_TEXT, Column
from ifmxl.methodologies.acr.baseline import CREDITING_YEARS
from ifmxl.methodologies.acr_nipf_1_0.inputs import CLEARING, FIREWOOD, HARVEST, OUT_OF_COMPLIANCE, SALVAGE
from ifmxl.methodologies.acr_nipf_1_0.worksheets.tables import Tables, projected_stock, table_page, year_columns
from ifmxl.worksheets.figures import MOST_GROUPS

TOO_MANY_GROUPS = (
    f"With more than {MOST_GROUPS} baselines, each one's 20-year steps and monitored stocks are values from ifmxl; "
    "the rest are formulas."
)


def shares_sheet(tables: Tables) -> Layout:
    table, sites, record = tables.result.project["Sites"], tables.sites, tables.sites["record"].tolist()
    subtitle = "Each site takes its group's ERTs by area, evenly over its own 20 years (section 7)."
    page = table_page(
        "ERT shares",
        "Sites' shares of the crediting period",
        subtitle if tables.live else f"{subtitle} {TOO_MANY_GROUPS}",
        (16, 16),
        10,
    )
    page.table(
        [
            Column("Site", sites["site"], styles.TEXT),
            Column("Group", tables.groups["label"].to_numpy()[sites["group"]], styles.TEXT),
            Column(
                "Area (acres)",
                sites["acres"],
                styles.TENTHS,
                lambda site: f"={input_cell(table, 'area', record[site], unit='acres')}",
                "site_acres",
                total=True,
            ),
            Column(
                "Share of its group",
                sites["share"],
                styles.PERCENT,
                lambda site: f"={{site_acres}}/SUM({{site_acres[{tables.sites_of(tables.group_of[site])}]}})",
                "site_share",
            ),
            Column(
                "First day",
                sites["first_day"],
                styles.DATE,
                lambda site: f"={input_cell(table, 'implementation_date', record[site])}",
                "site_first",
            ),
            Column(
                "Last day",
                sites["last_day"],
                styles.DATE,
                f"=EDATE({{site_first}},12*{CREDITING_YEARS})-1",
                "site_last",
            ),
            Column(
                "Group's ERTs, Eq. 23",
                tables.groups["credits"].to_numpy()[sites["group"]],
                styles.TONNES,
                tables.if_live("={projection:credits_sum}"),
                "site_group_credits",
            ),
            Column(
                "Site's ERTs",
                sites["credits"],
                styles.TONNES,
                "={site_share}*{site_group_credits}",
                "site_credits",
                total=True,
            ),
            Column(
                "ERTs a day, Eq. 24",
                sites["credits_a_day"],
                styles.RATIO,
                "={site_credits}/({site_last}-{site_first}+1)",
                "site_daily",
            ),
            Column(
                "Buffer rate",
                sites["buffer"],
                styles.PERCENT,
                lambda site: f"={input_cell(table, 'buffer', record[site], '{set_buffer}')}",
                "site_buffer",
            ),
        ],
        freeze=True,
        scopes=[tables.scopes[group] for group in tables.group_of],
    )
    return page.layout


def deductions_sheet(tables: Tables) -> Layout:
    table, events = tables.result.project["Site events"], tables.events
    record, site_of = events["record"].tolist(), events["site"].tolist()

    def typed(key: str, unit: str | None = None) -> Callable[[int], str]:
        return lambda event: f"={input_cell(table, key, record[event], NO_FIGURE_TEXT, unit)}"

    def deducted(event: int) -> str | None:
        if tables.kinds[event] == FIREWOOD:
            return "=MAX({firewood},N({event_stocks}))"
        if tables.kinds[event] == CLEARING:
            return (
                "=IF(ISNUMBER({event_stocks}),{event_stocks},{event_projected}*{event_acres}/"
                + f"{{site_acres[{site_of[event]}]}})"
            )
        if tables.kinds[event] == SALVAGE:
            return "={event_stocks}"
        if tables.kinds[event] == OUT_OF_COMPLIANCE:
            return None
        first = tables.events_of(site_of[event]).start
        earlier = f"-SUM({{event_deducted[{first}:{event}]}})" if first < event else ""
        return f"=MAX({{event_projected}}{earlier},N({{event_stocks}}))"

    subtitle = (
        "Section 5.5.1. A terminated site gives back its projected stocks, less what was deducted before. "
        "After changing an event's site or kind, recalculate with ifmxl."
    )
    page = table_page("ERT deductions", "Stocks deducted for site events", subtitle, (16, 18), 11)
    first_days = tables.sites["first_day"].to_numpy()[site_of]
    page.table(
        [
            Column("Site", tables.sites["site"].to_numpy()[site_of], styles.TEXT),
            Column("Event", events["event"], styles.TEXT),
            Column("Date", events["date"], styles.DATE, typed("date"), "event_date"),
            Column("End date", events["end_date"], styles.DATE, typed("end_date"), "event_end"),
            Column("Area (acres)", events["acres"], styles.HUNDREDTHS, typed("area", "acres"), "event_acres"),
            Column("Measured stocks (tCO2e)", events["stocks"], styles.TENTHS, typed("stocks"), "event_stocks"),
            *year_columns(
                "event",
                first_days,
                events["date"],
                events["years_elapsed"].to_numpy(),
                lambda event: (f"{{site_first[{site_of[event]}]}}", "{event_date}"),
            ),
            Column(
                "Site's projected stocks (tCO2e)",
                events["projected"],
                styles.TENTHS,
                tables.if_live(lambda event: f"={projected_stock('event', site_of[event])}"),
                "event_projected",
            ),
            Column(
                "Stocks deducted (tCO2e)", events["deducted"], styles.strong(styles.TENTHS), deducted, "event_deducted"
            ),
            Column(
                "Of which salvage or harvest",
                events["listed_cut"],
                styles.TENTHS,
                lambda event: "={event_deducted}" if tables.kinds[event] in (SALVAGE, HARVEST) else None,
                "event_listed_cut",
            ),
        ],
        freeze=True,
        scopes=[tables.scopes[tables.group_of[site]] for site in site_of],
    )
    return page.layout


def statement_sheet(tables: Tables) -> Layout:
    statement: pd.DataFrame = tables.result.ledger.sites

    def column(
        header: str, key: str, template: str, style: styles.Style = styles.HUNDREDTHS, values: np.ndarray | None = None
    ) -> Column:
        """In `template`, ROW stands for the row of 'ERT by site' and PERIOD for the period's number."""

        def formula(row: int) -> str:
            site, period = divmod(row, tables.periods)
            if key == "to_date" and period == 0:
                return "={statement_result}"
            return template.replace("ROW", str(period * len(tables.sites) + site)).replace("PERIOD", str(period + 1))

        summed = key not in ("days", "to_date")
        return Column(
            header, statement[key] if values is None else values, style, formula, key=f"statement_{key}", total=summed
        )

    subtitle = (
        "The sites sum to the programme. A site that lost carbon while the programme gained has a negative figure."
    )
    page = table_page("Statement", "ERTs by site", subtitle, (16, 24, 8), 10)
    first_issue = "SUM({total[0:PERIOD]})=0"
    tables.table(
        page,
        [
            Column("Site", statement["site"], styles.TEXT),
            Column("Owner", statement["owner"], styles.TEXT),
            Column("Period", statement["period"], styles.INTEGER),
            column("Days credited", "days", "={each_days[ROW]}", styles.INTEGER),
            column("Result", "result", "={each_result[ROW]}"),
            column(
                "Result to date",
                "to_date",
                "={statement_to_date.prev}+{statement_result}",
                values=tables.steps.by_site["result_to_date"].ravel(),
            ),
            column("Reversal", "reversal", "=IF({reversal[PERIOD]}>0,-{statement_result},0)"),
            column(
                "Total ERTs",
                "total",
                f"=IF({{total[PERIOD]}}>0,IF({first_issue},{{statement_to_date}},{{statement_result}}),0)",
            ),
            column("Buffer", "buffer", "={statement_total}*{buffer_rate[PERIOD]}"),
            column("Net ERTs", "net", "={statement_total}-{statement_buffer}", styles.strong(styles.HUNDREDTHS)),
        ],
    )
    return page.layout
