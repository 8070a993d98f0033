"""Each period of a NIPF programme, by site and by group.

Rows run period by period and, within one, group by group, so that every sum is one range.
"""

from collections.abc import Callable

import numpy as np

from ifmxl.layout import styles
from ifmxl.layout.model import Layout
from ifmxl.layout.page import Column, Formula
from ifmxl.methodologies.acr.baseline import CREDITING_YEARS
from ifmxl.methodologies.acr_nipf_1_0.inputs import CLEARING, OUT_OF_COMPLIANCE
from ifmxl.methodologies.acr_nipf_1_0.worksheets.tables import Tables, projected_stock, table_page, year_columns
from ifmxl.worksheets import steps

# Takes the index of the site or group, and the period's number. None gives values without formulas.
PeriodFormula = Callable[[int, int], str | None] | None
ENDED = "Has fallen below the baseline's average (1 = yes)"


def fall_formula(stock_change: str) -> str:
    return f'=IF(AND({{set_shortfall}}<>"deduct",{steps.tonnes(stock_change)}<0),-{stock_change},0)'


def ended_formula(*, before: str, fall: str, stock: str, standing_share: str = "1") -> str:
    began_above = steps.tonnes("{monitoring_live[0]}+{monitoring_dead[0]}-{baseline:average}") + ">=0"
    is_below = steps.tonnes(f"{stock}-{{baseline:average}}*{standing_share}") + "<0"
    return f"=IF(AND({fall}>0,{began_above},{is_below}),1,{before})"


def _by_row(formula: PeriodFormula, count: int) -> Formula:
    return None if formula is None else lambda row: formula(row % count, row // count + 1)


def _events_up_to(key: str, events: range, day: str) -> str:
    """The sum of a column of 'ERT deductions' over some events, up to and including a day."""
    rows = f"{events.start}:{events.stop}"
    return f'SUMIF({{event_date[{rows}]}},"<="&{day},{{event_{key}[{rows}]}})'


def by_site_sheet(tables: Tables) -> Layout:
    count = len(tables.sites)

    def column(header: str, key: str, formula: PeriodFormula, style: styles.Style = styles.TENTHS) -> Column:
        return Column(header, tables.steps.by_site[key].T.ravel(), style, _by_row(formula, count), f"each_{key}")

    def of_group(key: str, site: int, period: int) -> str:
        return f"{{group_{key}[{(period - 1) * len(tables.groups) + tables.group_of[site]}]}}"

    def if_terminated(site: int, text: str) -> str:
        """`text` with the day of the site's termination in place of TERMINATED; nothing for any other site."""
        if site not in tables.terminating_event:
            return ""
        return text.replace("TERMINATED", f"{{event_date[{tables.terminating_event[site]}]}}")

    def window(site: int, period: int) -> tuple[str, str]:
        """Arguments for MAX, which gives the first day credited, and for MIN, which gives the last."""
        first = f"{{site_first[{site}]}},{{start[{period}]}}"
        last = f"{{site_last[{site}]}},{{end[{period}]}}" + if_terminated(site, ",TERMINATED-1")
        return first, last

    def lapsed_days(site: int, period: int) -> str | None:
        first, last = window(site, period)
        # MIN passes over the 'n/a' of a lapse that has not ended.
        lapses = [
            f"MAX(0,MIN({last},{{event_end[{event}:{event + 1}]}})-MAX({first},{{event_date[{event}]}})+1)"
            for event in tables.events_of(site)
            if tables.kinds[event] == OUT_OF_COMPLIANCE
        ]
        return f"={'+'.join(lapses)}" if lapses else None

    def days(site: int, period: int) -> str:
        first, last = window(site, period)
        return f"=MAX(0,MIN({last})-MAX({first})+1)-{{each_lapsed_days}}"

    def late_days(site: int, period: int) -> str:
        return f"=MAX(0,{{end[{period}]}}-MAX({{site_last[{site}]}}+1,{{start[{period}]}})+1)"

    def prorated(site: int, period: int) -> str:
        earns_nothing = f"OR({of_group('fall', site, period)}>0,{of_group('ended', site, period)}=1)"
        return f"=IF({earns_nothing},0,{{each_days}}*{{site_daily[{site}]}})"

    def forfeited(site: int, period: int) -> str:
        idle = "{each_lapsed_days}+{each_late_days}"
        share = f"IF({of_group('sharing_acres', site, period)}=0,1,({idle})/MAX(1,{{each_days}}+{idle}))"
        return f"=MAX(0,{{each_adjustment}})*{share}"

    def standing(site: int, period: int) -> str:
        not_ended = if_terminated(site, f",{{end[{period}]}}<TERMINATED")
        return f"AND({{site_first[{site}]}}<={{end[{period}]}}{not_ended})"

    def lost_growth(site: int, period: int) -> str | None:
        clearings = [
            f"IF({{event_date[{event}]}}<={{end[{period}]}},{{event_acres[{event}]}},0)"
            f"*MAX(0,{{each_projected}}-{{event_projected[{event}]}})"
            for event in tables.events_of(site)
            if tables.kinds[event] == CLEARING
        ]
        return f"=IF({standing(site, period)},({'+'.join(clearings)})/{{site_acres[{site}]}},0)" if clearings else None

    def to_date(site: int, period: int) -> str | None:
        events = tables.events_of(site)
        return f"={_events_up_to('deducted', events, f'{{end[{period}]}}')}+{{each_lost_growth}}" if events else None

    def deducted(site: int, period: int) -> str | None:
        before = f"-{{each_deducted_to_date[{(period - 2) * count + site}]}}" if period > 1 else ""
        return f"={{each_deducted_to_date}}{before}" if tables.events_of(site) else None

    def expected(site: int, period: int) -> str:
        return f"=IF({standing(site, period)},{{each_projected}}-{{each_deducted_to_date}},0)"

    def sharing(site: int, period: int) -> str:
        not_ended = if_terminated(site, f",{{start[{period}]}}<=TERMINATED")
        return f"=IF(AND({{site_first[{site}]}}<={{end[{period}]}}{not_ended}),{{site_acres[{site}]}},0)"

    def adjustment(site: int, period: int) -> str:
        acres = of_group("sharing_acres", site, period)
        share = f"IF({acres}=0,{{site_share[{site}]}},{{each_sharing_acres}}/{acres})"
        return f"={of_group('adjustment', site, period)}*{share}"

    def result(site: int, period: int) -> str:
        return "={each_prorated}+({each_adjustment}-{each_forfeited}-{each_deducted})*" + of_group("kept", site, period)

    def buffer_rate(site: int, period: int) -> str:
        typed = of_group("buffer", site, period)
        return f"=IF(ISNUMBER({typed}),{typed},{{site_buffer[{site}]}})"

    subtitle = "Carbon in tCO2e. A group's shortfall and flows are shared among its sites by area."
    page = table_page("ERT by site", "Each period, by site", subtitle, (8, 16), 19)
    first_days, ends = (
        np.tile(tables.sites["first_day"], tables.periods),
        np.repeat(tables.result.ledger.periods["end"].to_numpy(), count),
    )
    tables.table(
        page,
        [
            Column("Period", np.repeat(np.arange(1, tables.periods + 1), count), styles.INTEGER),
            Column("Site", np.tile(tables.sites["site"], tables.periods), styles.TEXT),
            column("Days out of compliance", "lapsed_days", lapsed_days, styles.INTEGER),
            column("Days credited", "days", days, styles.INTEGER),
            column("Days after its 20 years", "late_days", late_days, styles.INTEGER),
            column("Prorated ERTs, Eq. 24", "prorated", prorated),
            *year_columns(
                "each",
                first_days,
                ends,
                tables.steps.by_site["years_elapsed"].T.ravel(),
                lambda row: (f"{{site_first[{row % count}]}}", f"{{end[{row // count + 1}]}}"),
            ),
            column(
                "Stocks projected", "projected", tables.if_live(lambda site, _: f"={projected_stock('each', site)}")
            ),
            column("Growth lost on clearings", "lost_growth", lost_growth),
            column("Deducted to date", "deducted_to_date", to_date),
            column("Deducted, section 5.5.1", "deducted", deducted),
            column("Stocks expected", "expected", expected),
            column("Acres sharing", "sharing_acres", sharing),
            column("Share of the adjustment", "adjustment", adjustment),
            column("Gain on days that earn nothing", "forfeited", forfeited),
            column("Result", "result", result, styles.strong(styles.TENTHS)),
            column(
                "Acres crediting",
                "crediting_acres",
                lambda site, period: f"=IF({{each_days}}>0,{{site_acres[{site}]}},0)",
            ),
            column("Buffer rate", "buffer_rate", buffer_rate, styles.PERCENT),
        ],
        scopes=[tables.scopes[group] for group in tables.group_of] * tables.periods,
    )
    return page.layout


def by_group_sheet(tables: Tables) -> Layout:
    count, ends = len(tables.groups), tables.result.ledger.periods["end"].to_numpy()
    dates_of = (
        [dates.to_numpy() for _, dates in tables.steps.monitoring.groupby("group")["date"]] if tables.live else []
    )

    def column(header: str, key: str, formula: PeriodFormula, style: styles.Style = styles.TENTHS) -> Column:
        return Column(header, tables.steps.by_group[key].T.ravel(), style, _by_row(formula, count), f"group_{key}")

    def monitored(template: str, flow: bool = False) -> PeriodFormula:
        """ROWS stands for the group's last row of Monitoring in the period; for a flow, for all its rows there."""

        def formula(group: int, period: int) -> str | None:
            rows = np.flatnonzero(np.searchsorted(ends, dates_of[group]) == period - 1)
            if not len(rows):
                return None
            return template.replace("ROWS", f"{rows[0]}:{rows[-1] + 1}" if flow else str(rows[-1]))

        return tables.if_live(formula)

    def summed(key: str) -> Callable[[int, int], str]:
        return lambda group, period: f"=SUM({{each_{key}[{tables.sites_of(group, (period - 1) * len(tables.sites))}]}})"

    def before(key: str, group: int, period: int) -> str:
        return f"{{group_{key}[{(period - 2) * count + group}]}}" if period > 1 else "0"

    def listed_cut(group: int, period: int) -> str | None:
        if not (events := tables.events_of_group(group)):
            return None
        by_end = _events_up_to("listed_cut", events, f"{{end[{period}]}}")
        return f"={by_end}-" + _events_up_to("listed_cut", events, f"({{start[{period}]}}-1)")

    def salvage(group: int, period: int) -> str:
        deferring = f"{{start[{period}]}}<=MAX({{site_last[{tables.sites_of(group)}]}})"
        return f"=IF({deferring},MAX(0,{{group_harvested}}-{{group_listed_cut}}),0)"

    def salvage_to_date(group: int, period: int) -> str:
        return "={group_salvage}+" + before("salvage_to_date", group, period)

    def expected(group: int, period: int) -> str:
        sites = tables.sites_of(group, (period - 1) * len(tables.sites))
        return f"=MAX(0,SUM({{each_expected[{sites}]}})-{{group_salvage_to_date}})"

    def begun_share(group: int, period: int) -> str:
        sites = tables.sites_of(group)
        return f'=SUMIF({{site_first[{sites}]}},"<="&{{end[{period}]}},{{site_share[{sites}]}})'

    def standing_share(group: int, period: int) -> str:
        in_period = tables.sites_of(group, (period - 1) * len(tables.sites))
        return f'=SUMIF({{each_expected[{in_period}]}},">0",{{site_share[{tables.sites_of(group)}]}})'

    def ended(group: int, period: int) -> str:
        return ended_formula(
            before=before("ended", group, period),
            fall="{group_fall}",
            stock="{group_stock}",
            standing_share="{group_standing_share}",
        )

    def stock_change(group: int, period: int) -> str:
        first_stock = "({monitoring_live[0]}+{monitoring_dead[0]})"
        entering = f"{first_stock}*({{group_begun_share}}-{before('begun_share', group, period)})"
        return f"={{group_stock}}-{before('stock', group, period)}-{entering}+{{group_deducted}}+{{group_salvage}}"

    def adjustment(group: int, period: int) -> str:
        losses = f"{{group_salvage}}-{{group_fall}}-({{group_shortfall}}-{before('shortfall', group, period)})"
        return f"={{group_wood}}-{{group_methane}}-{losses}"

    def kept(group: int, period: int) -> str:
        first, end = "{monitoring_date[0]}", f"{{end[{period}]}}"
        apart = f"YEAR({end})-YEAR({first})"
        year = f"MAX(1,MIN({CREDITING_YEARS},{apart}+IF(EDATE({first},12*({apart}))<={end},1,0)))"
        return f"=(1-{{baseline:leakage}})*(1-INDEX({{projection:deduction[1:]}},{year}))"

    page = table_page("ERT by group", "Each period, by baseline", "Carbon in tCO2e.", (8, 16), 19)
    tables.table(
        page,
        [
            Column("Period", np.repeat(np.arange(1, tables.periods + 1), count), styles.INTEGER),
            Column("Group", np.tile(tables.groups["label"].replace("", "All sites"), tables.periods), styles.TEXT),
            column("Harvested", "harvested", monitored("=SUM({monitoring_harvested[ROWS]})", flow=True)),
            column("Salvage and harvests on Site events", "listed_cut", listed_cut),
            column("Other salvage, section 5.5.1", "salvage", salvage),
            column("Other salvage to date", "salvage_to_date", salvage_to_date),
            column("Stocks expected", "expected", expected),
            column("Stocks monitored", "stock", monitored("={monitoring_live[ROWS]}+{monitoring_dead[ROWS]}")),
            column(
                "Shortfall",
                "shortfall",
                lambda group, period: '=IF({set_shortfall}="deduct",MAX(0,{group_expected}-{group_stock}),0)',
            ),
            column("Share of the area begun", "begun_share", begun_share, styles.PERCENT),
            column("Deducted for site events", "deducted", summed("deducted")),
            column("Change in stocks, apart from new sites and cuts", "stock_change", tables.if_live(stock_change)),
            column(
                "Fall, under 'projection alone'", "fall", lambda group, period: fall_formula("{group_stock_change}")
            ),
            column("Share of the area standing", "standing_share", standing_share, styles.PERCENT),
            column(ENDED, "ended", tables.if_live(ended), styles.INTEGER),
            column(
                "Wood products",
                "wood",
                monitored("=SUM({monitoring_wood_products[ROWS]},{monitoring_landfill[ROWS]})", flow=True),
            ),
            column(
                "Methane, Eq. 16",
                "methane",
                monitored(steps.methane("SUM({monitoring_slash_burned[ROWS]})"), flow=True),
            ),
            column("Adjustment", "adjustment", adjustment, styles.strong(styles.TENTHS)),
            column("Left by leakage and uncertainty", "kept", tables.if_live(kept), styles.PERCENT),
            column("Acres sharing", "sharing_acres", summed("sharing_acres")),
            column("Buffer rate on Monitoring", "buffer", monitored("={monitoring_buffer[ROWS]}"), styles.PERCENT),
        ],
        scopes=tables.scopes * tables.periods,
    )
    return page.layout
