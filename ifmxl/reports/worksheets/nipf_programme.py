"""The tables of a NIPF programme: sites, their events, each period by site and by group, and the statement.

Rows of a period table run period by period and, within one, group by group, so that every sum is one range.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from ifmxl.methodologies import calendar
from ifmxl.methodologies.acr_baseline import CREDITING_YEARS
from ifmxl.methodologies.nipf_inputs import CLEARING, FIREWOOD, OUT_OF_COMPLIANCE
from ifmxl.methodologies.nipf_ledger import Steps
from ifmxl.reports import styles
from ifmxl.reports.figures_sheet import MOST_GROUPS, group_scope
from ifmxl.reports.layout import Layout
from ifmxl.reports.links import input_cell
from ifmxl.reports.page import NO_FIGURE_TEXT, Column, Page
from ifmxl.reports.worksheets import steps as formulas
from ifmxl.result import Result

TOO_MANY_GROUPS = (
    f"With more than {MOST_GROUPS} baselines, each one's 20-year steps and monitored stocks are values from ifmxl; "
    "the rest are formulas."
)


class Tables:
    """Where each site, group and event stands in the tables, for writing formulas that reach them."""

    def __init__(self, result: Result) -> None:
        self.result, self.periods = result, len(result.ledger.periods)
        self.steps: Steps = result.ledger.steps
        self.sites, self.events, self.groups = self.steps.sites, self.steps.events, self.steps.crediting.summary
        self.live = len(self.groups) <= MOST_GROUPS
        self.group_of = self.sites["group"].tolist()
        self.scopes = [group_scope(name) for name in self.steps.crediting.names]
        self._first_site = np.searchsorted(self.sites["group"], np.arange(len(self.groups) + 1)).tolist()
        self._first_event = np.searchsorted(self.events["site"], np.arange(len(self.sites) + 1)).tolist()
        self.kinds = self.events["event"].tolist()
        self.ending = {site: event for event, site in self.events["site"][self.events["terminates"]].items()}

    def if_live(self, formula: Any) -> Any:
        """A formula that reaches into a group's own block, which exists only up to MOST_GROUPS."""
        return formula if self.live else None

    def sites_of(self, group: int, offset: int = 0) -> str:
        return f"{offset + self._first_site[group]}:{offset + self._first_site[group + 1]}"

    def events_of(self, site: int) -> range:
        return range(self._first_event[site], self._first_event[site + 1])


def layouts(tables: Tables) -> list[Layout]:
    events = [_deductions(tables)] if len(tables.events) else []
    periods = [_by_site(tables), _by_group(tables), _statement(tables)] if tables.periods else []
    return [*periods[2:], _shares(tables), *events, *periods[:2]]


def _page(name: str, title: str, subtitle: str, first_widths: tuple[int, ...], columns: int) -> Page:
    page = Page(name, title, subtitle, (*first_widths, *[12.5] * (columns - len(first_widths))))
    page.row += 1
    return page


def _year_columns(
    prefix: str, first_days: Any, dates: Any, elapsed: Any, named: Callable[[int], tuple[str, str]]
) -> list[Column]:
    """Where a date falls in a site's own years; `named` gives a row's first day and date."""
    whole = np.clip(calendar.project_year(first_days, dates) - 1, 0, CREDITING_YEARS - 1)

    def years(row: int) -> str:
        first, date = named(row)
        apart = f"YEAR({date})-YEAR({first})"
        return f"=MAX(0,MIN({CREDITING_YEARS - 1},{apart}-IF(EDATE({first},12*({apart}))>{date},1,0)))"

    def share(row: int) -> str:
        first, date = named(row)
        begins, ends = (f"EDATE({first},12*{{{prefix}_whole_years}}{more})" for more in ("", "+12"))
        return f"=MAX(0,MIN(1,({date}-{begins}+1)/({ends}-{begins})))"

    return [
        Column("Whole years elapsed", whole, styles.INTEGER, years, f"{prefix}_whole_years"),
        Column("Share of the next", elapsed - whole, styles.RATIO, share, f"{prefix}_year_share"),
    ]


def _projected(prefix: str, site: int) -> str:
    year = f"{{{prefix}_whole_years}}+1"
    stock = (
        f"INDEX({{projection:stock.all}},{year})+{{{prefix}_year_share}}*INDEX({{projection:stock_change[1:]}},{year})"
    )
    return f"{{site_share[{site}]}}*({stock})"


def _shares(t: Tables) -> Layout:
    table, sites, record = t.result.project["Sites"], t.sites, t.sites["record"].tolist()
    subtitle = "Each site takes its group's ERTs by area, evenly over its own 20 years (section 7)."
    page = _page(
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


def _deductions(t: Tables) -> Layout:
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

    subtitle = "Section 5.5.1. A terminated site gives back its projected stocks, less what was deducted before."
    page = _page("ERT deductions", "Stocks deducted for site events", subtitle, (16, 18), 10)
    first_days = t.sites["first_day"].to_numpy()[site]
    page.table(
        [
            Column("Site", t.sites["site"].to_numpy()[site], styles.TEXT),
            Column("Event", events["event"], styles.TEXT),
            Column("Date", events["date"], styles.DATE, typed("date"), "event_date"),
            Column("End date", events["end_date"], styles.DATE, typed("end_date"), "event_end"),
            Column("Area (acres)", events["acres"], styles.HUNDREDTHS, typed("area", "acres"), "event_acres"),
            Column("Measured stocks (tCO2e)", events["stocks"], styles.TENTHS, typed("stocks"), "event_stocks"),
            *_year_columns(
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
                t.if_live(lambda e: f"={_projected('event', site[e])}"),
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


def _by_site(t: Tables) -> Layout:
    count = len(t.sites)

    def column(
        header: str, key: str, formula: Callable[[int, int], str | None] | None, style: styles.Style = styles.TENTHS
    ) -> Column:
        """`formula` takes the site's place and the period's number."""
        by_row = formula and (lambda row: formula(row % count, row // count + 1))
        return Column(header, t.steps.by_site[key].T.ravel(), style, by_row, f"each_{key}")

    def of_group(key: str, s: int, p: int) -> str:
        return f"{{group_{key}[{(p - 1) * len(t.groups) + t.group_of[s]}]}}"

    def until_ended(s: int, text: str) -> str:
        return text.replace("#", f"{{event_date[{t.ending[s]}]}}") if s in t.ending else ""

    def days(s: int, p: int) -> str:
        first, last = f"{{site_first[{s}]}},{{start[{p}]}}", f"{{site_last[{s}]}},{{end[{p}]}}{until_ended(s, ',#-1')}"
        # MIN passes over the 'n/a' of a lapse that has not ended.
        lapses = (
            f"-MAX(0,MIN({last},{{event_end[{e}:{e + 1}]}})-MAX({first},{{event_date[{e}]}})+1)"
            for e in t.events_of(s)
            if t.kinds[e] == OUT_OF_COMPLIANCE
        )
        return f"=MAX(0,MIN({last})-MAX({first})+1){''.join(lapses)}"

    def to_date(s: int, p: int) -> str | None:
        events = t.events_of(s)
        rows = f"{events.start}:{events.stop}"
        return f'=SUMIF({{event_date[{rows}]}},"<="&{{end[{p}]}},{{event_deducted[{rows}]}})' if events else None

    def deducted(s: int, p: int) -> str | None:
        before = f"-{{each_deducted_to_date[{(p - 2) * count + s}]}}" if p > 1 else ""
        return f"={{each_deducted_to_date}}{before}" if t.events_of(s) else None

    def expected(s: int, p: int) -> str:
        standing = f"AND({{site_first[{s}]}}<={{end[{p}]}}{until_ended(s, f',{{end[{p}]}}<#')})"
        return f"=IF({standing},{_projected('each', s)}-{{each_deducted_to_date}},0)"

    def sharing(s: int, p: int) -> str:
        return (
            f"=IF(AND({{site_first[{s}]}}<={{end[{p}]}}{until_ended(s, f',{{start[{p}]}}<=#')}),{{site_acres[{s}]}},0)"
        )

    def adjustment(s: int, p: int) -> str:
        acres = of_group("sharing_acres", s, p)
        return f"={of_group('adjustment', s, p)}*IF({acres}=0,{{site_share[{s}]}},{{each_sharing_acres}}/{acres})"

    def buffer_rate(s: int, p: int) -> str:
        return f"=IF(ISNUMBER({of_group('buffer', s, p)}),{of_group('buffer', s, p)},{{site_buffer[{s}]}})"

    subtitle = "Carbon in tCO2e. A group's shortfall and flows are shared among its sites by area."
    page = _page("ERT by site", "Each period, by site", subtitle, (8, 16), 14)
    first_days, ends = (
        np.tile(t.sites["first_day"], t.periods),
        np.repeat(t.result.ledger.periods["end"].to_numpy(), count),
    )
    page.table(
        [
            Column("Period", np.repeat(np.arange(1, t.periods + 1), count), styles.INTEGER),
            Column("Site", np.tile(t.sites["site"], t.periods), styles.TEXT),
            column("Days credited", "days", days, styles.INTEGER),
            column("Prorated ERTs, Eq. 24", "prorated", lambda s, p: f"={{each_days}}*{{site_daily[{s}]}}"),
            column("Deducted to date", "deducted_to_date", to_date),
            column("Deducted, section 5.5.1", "deducted", deducted),
            *_year_columns(
                "each",
                first_days,
                ends,
                t.steps.by_site["years_elapsed"].T.ravel(),
                lambda row: (f"{{site_first[{row % count}]}}", f"{{end[{row // count + 1}]}}"),
            ),
            column("Stocks expected", "expected", t.if_live(expected)),
            column("Acres sharing", "sharing_acres", sharing),
            column("Share of the adjustment", "adjustment", adjustment),
            column(
                "Result",
                "result",
                lambda s, p: f"={{each_prorated}}+({{each_adjustment}}-{{each_deducted}})*{of_group('kept', s, p)}",
                styles.strong(styles.TENTHS),
            ),
            column("Acres crediting", "crediting_acres", lambda s, p: f"=IF({{each_days}}>0,{{site_acres[{s}]}},0)"),
            column("Buffer rate", "buffer_rate", buffer_rate, styles.PERCENT),
        ],
        freeze=True,
        scopes=[t.scopes[group] for group in t.group_of] * t.periods,
    )
    return page.layout


def _by_group(t: Tables) -> Layout:
    count, ends = len(t.groups), t.result.ledger.periods["end"].to_numpy()
    rows_of = [dates.to_numpy() for _, dates in t.steps.monitoring.groupby("group")["date"]] if t.live else []

    def column(
        header: str, key: str, formula: Callable[[int, int], str | None] | None, style: styles.Style = styles.TENTHS
    ) -> Column:
        by_row = formula and (lambda row: formula(row % count, row // count + 1))
        return Column(header, t.steps.by_group[key].T.ravel(), style, by_row, f"group_{key}")

    def monitored(template: str, flow: bool = False) -> Callable[[int, int], str | None] | None:
        """`template` has '#' for the group's row of Monitoring that closes the period; a flow's are all in it."""

        def formula(g: int, p: int) -> str | None:
            rows = np.flatnonzero(np.searchsorted(ends, rows_of[g]) == p - 1)
            return template.replace("#", f"{rows[0]}:{rows[-1] + 1}" if flow else str(rows[-1])) if len(rows) else None

        return t.if_live(formula)

    def summed(key: str) -> Callable[[int, int], str]:
        return lambda g, p: f"=SUM({{each_{key}[{t.sites_of(g, (p - 1) * len(t.sites))}]}})"

    def adjustment(g: int, p: int) -> str:
        before = f"+{{group_shortfall[{(p - 2) * count + g}]}}" if p > 1 else ""
        return f"={{group_wood}}-{{group_methane}}-{{group_shortfall}}{before}"

    def kept(g: int, p: int) -> str:
        first, end = "{monitoring_date[0]}", f"{{end[{p}]}}"
        apart = f"YEAR({end})-YEAR({first})"
        year = f"MAX(1,MIN({CREDITING_YEARS},{apart}+IF(EDATE({first},12*({apart}))<={end},1,0)))"
        return f"=(1-{{baseline:leakage}})*(1-INDEX({{projection:deduction[1:]}},{year}))"

    page = _page("ERT by group", "Each period, by baseline", "Carbon in tCO2e.", (8, 16), 11)
    page.table(
        [
            Column("Period", np.repeat(np.arange(1, t.periods + 1), count), styles.INTEGER),
            Column("Group", np.tile(t.groups["label"].replace("", "All sites"), t.periods), styles.TEXT),
            column("Stocks expected", "expected", summed("expected")),
            column("Stocks monitored", "stock", monitored("={monitoring_live[#]}+{monitoring_dead[#]}")),
            column(
                "Shortfall",
                "shortfall",
                lambda g, p: '=IF({set_shortfall}="deduct",MAX(0,{group_expected}-{group_stock}),0)',
            ),
            column(
                "Wood products",
                "wood",
                monitored("=SUM({monitoring_wood_products[#]},{monitoring_landfill[#]})", flow=True),
            ),
            column(
                "Methane, Eq. 16",
                "methane",
                monitored(formulas.methane("SUM({monitoring_slash_burned[#]})"), flow=True),
            ),
            column("Adjustment", "adjustment", adjustment, styles.strong(styles.TENTHS)),
            column("Left by leakage and uncertainty", "kept", t.if_live(kept), styles.PERCENT),
            column("Acres sharing", "sharing_acres", summed("sharing_acres")),
            column("Buffer rate on Monitoring", "buffer", monitored("={monitoring_buffer[#]}"), styles.PERCENT),
        ],
        freeze=True,
        scopes=t.scopes * t.periods,
    )
    return page.layout


def _statement(t: Tables) -> Layout:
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
    page = _page("Statement", "ERTs by site", subtitle, (16, 24, 8), 10)
    first_issue = "SUM({total[0:@]})=0"
    page.table(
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
        freeze=True,
    )
    return page.layout
