"""A NIPF programme's sites: their shares, their events and their statement of credits."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from ifmxl.layout import styles
from ifmxl.layout.links import input_cell
from ifmxl.layout.model import Layout
from ifmxl.layout.page import NO_FIGURE_TEXT, Column
from ifmxl.methodologies.acr.baseline import CREDITING_YEARS
from ifmxl.methodologies.acr_nipf_1_0.inputs import CLEARING, FIREWOOD, OUT_OF_COMPLIANCE
from ifmxl.methodologies.acr_nipf_1_0.worksheets.tables import Tables, projected_stock, table_page, year_columns
from ifmxl.worksheets.figures import MOST_GROUPS

TOO_MANY_GROUPS = (
    f"With more than {MOST_GROUPS} baselines, each one's 20-year steps and monitored stocks are values from ifmxl; "
    "the rest are formulas."
)


def shares_sheet(t: Tables) -> Layout:
    table, sites, record = t.result.project["Sites"], t.sites, t.sites["record"].tolist()
    subtitle = "Each site takes its group's ERTs by area, evenly over its own 20 years (section 7)."
    page = table_page(
        "ERT shares",
        "Sites' shares of the crediting period",
        subtitle if t.live else f"{subtitle} {TOO_MANY_GROUPS}",
        (16, 16),
        10,
    )
    page.table(
        [
            Column("Site", sites["site"], styles.TEXT),
            Column("Group", t.groups["label"].to_numpy()[sites["group"]], styles.TEXT),
            Column(
                "Area (acres)",
                sites["acres"],
                styles.TENTHS,
                lambda s: f"={input_cell(table, 'area', record[s], unit='acres')}",
                "site_acres",
                total=True,
            ),
            Column(
                "Share of its group",
                sites["share"],
                styles.PERCENT,
                lambda s: f"={{site_acres}}/SUM({{site_acres[{t.sites_of(t.group_of[s])}]}})",
                "site_share",
            ),
            Column(
                "First day",
                sites["first_day"],
                styles.DATE,
                lambda s: f"={input_cell(table, 'implementation_date', record[s])}",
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
                t.groups["credits"].to_numpy()[sites["group"]],
                styles.TONNES,
                t.if_live("={projection:credits_sum}"),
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
                lambda s: f"={input_cell(table, 'buffer', record[s], '{set_buffer}')}",
                "site_buffer",
            ),
        ],
        freeze=True,
        scopes=[t.scopes[group] for group in t.group_of],
    )
    return page.layout


def deductions_sheet(t: Tables) -> Layout:
    table, events = t.result.project["Site events"], t.events
    record, site = events["record"].tolist(), events["site"].tolist()

    def typed(key: str, unit: str | None = None) -> Callable[[int], str]:
        return lambda e: f"={input_cell(table, key, record[e], NO_FIGURE_TEXT, unit)}"

    def deducted(e: int) -> str | None:
        if t.kinds[e] == FIREWOOD:
            return "=MAX({firewood},N({event_stocks}))"
        if t.kinds[e] == CLEARING:
            return (
                "=IF(ISNUMBER({event_stocks}),{event_stocks},{event_projected}*{event_acres}/"
                + f"{{site_acres[{site[e]}]}})"
            )
        if t.kinds[e] == OUT_OF_COMPLIANCE:
            return None
        first = t.events_of(site[e]).start
        earlier = f"-SUM({{event_deducted[{first}:{e}]}})" if first < e else ""
        return f"=MAX({{event_projected}}{earlier},N({{event_stocks}}))"

    subtitle = (
        "Section 5.5.1. A terminated site gives back its projected stocks, less what was deducted before. "
        "After changing an event's site or kind, recalculate with ifmxl."
    )
    page = table_page("ERT deductions", "Stocks deducted for site events", subtitle, (16, 18), 10)
    first_days = t.sites["first_day"].to_numpy()[site]
    page.table(
        [
            Column("Site", t.sites["site"].to_numpy()[site], styles.TEXT),
            Column("Event", events["event"], styles.TEXT),
            Column("Date", events["date"], styles.DATE, typed("date"), "event_date"),
            Column("End date", events["end_date"], styles.DATE, typed("end_date"), "event_end"),
            Column("Area (acres)", events["acres"], styles.HUNDREDTHS, typed("area", "acres"), "event_acres"),
            Column("Measured stocks (tCO2e)", events["stocks"], styles.TENTHS, typed("stocks"), "event_stocks"),
            *year_columns(
                "event",
                first_days,
                events["date"],
                events["years_elapsed"],
                lambda e: (f"{{site_first[{site[e]}]}}", "{event_date}"),
            ),
            Column(
                "Site's projected stocks (tCO2e)",
                events["projected"],
                styles.TENTHS,
                t.if_live(lambda e: f"={projected_stock('event', site[e])}"),
                "event_projected",
            ),
            Column(
                "Stocks deducted (tCO2e)", events["deducted"], styles.strong(styles.TENTHS), deducted, "event_deducted"
            ),
        ],
        freeze=True,
        scopes=[t.scopes[t.group_of[s]] for s in site],
    )
    return page.layout


def statement_sheet(t: Tables) -> Layout:
    statement: pd.DataFrame = t.result.ledger.sites

    def column(
        header: str, key: str, template: str, style: styles.Style = styles.HUNDREDTHS, values: Any = None
    ) -> Column:
        """'#' stands for the row of 'ERT by site', '@' for the period."""

        def formula(row: int) -> str:
            site, period = divmod(row, t.periods)
            text = template if period or key != "to_date" else "={statement_result}"
            return text.replace("#", str(period * len(t.sites) + site)).replace("@", str(period + 1))

        summed = key not in ("days", "to_date")
        return Column(header, statement[key] if values is None else values, style, formula, f"statement_{key}", summed)

    subtitle = (
        "The sites sum to the programme. A site that lost carbon while the programme gained has a negative figure."
    )
    page = table_page("Statement", "ERTs by site", subtitle, (16, 24, 8), 10)
    first_issue = "SUM({total[0:@]})=0"
    t.table(
        page,
        [
            Column("Site", statement["site"], styles.TEXT),
            Column("Owner", statement["owner"], styles.TEXT),
            Column("Period", statement["period"], styles.INTEGER),
            column("Days credited", "days", "={each_days[#]}", styles.INTEGER),
            column("Result", "result", "={each_result[#]}"),
            column(
                "Result to date",
                "to_date",
                "={statement_to_date.prev}+{statement_result}",
                values=t.steps.by_site["result_to_date"].ravel(),
            ),
            column("Reversal", "reversal", "=IF({reversal[@]}>0,-{statement_result},0)"),
            column(
                "Total ERTs",
                "total",
                f"=IF({{total[@]}}>0,IF({first_issue},{{statement_to_date}},{{statement_result}}),0)",
            ),
            column("Buffer", "buffer", "={statement_total}*{buffer_rate[@]}"),
            column("Net ERTs", "net", "={statement_total}-{statement_buffer}", styles.strong(styles.HUNDREDTHS)),
        ],
    )
    return page.layout
