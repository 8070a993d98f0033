"""Each period of a NIPF programme, by site and by group.

Rows run period by period and, within one, group by group, so that every sum is one range.
"""

from collections.abc import Callable

import numpy as np

from ifmxl.layout import styles
from ifmxl.layout.model import Layout
from ifmxl.layout.page import Column, Formula
from ifmxl.methodologies.acr.baseline import CREDITING_YEARS
from ifmxl.methodologies.acr_nipf_1_0.inputs import OUT_OF_COMPLIANCE
from ifmxl.methodologies.acr_nipf_1_0.worksheets.tables import Tables, projected_stock, table_page, year_columns
from ifmxl.worksheets import steps as formulas

# Takes the place of the site or group, and the period's number. None gives values alone.
PeriodFormula = Callable[[int, int], str | None] | None


def _by_row(formula: PeriodFormula, count: int) -> Formula:
    return None if formula is None else lambda row: formula(row % count, row // count + 1)


def by_site_sheet(t: Tables) -> Layout:
    count = len(t.sites)

    def column(header: str, key: str, formula: PeriodFormula, style: styles.Style = styles.TENTHS) -> Column:
        return Column(header, t.steps.by_site[key].T.ravel(), style, _by_row(formula, count), f"each_{key}")

    def of_group(key: str, s: int, p: int) -> str:
        return f"{{group_{key}[{(p - 1) * len(t.groups) + t.group_of[s]}]}}"

    def until_ended(s: int, text: str) -> str:
        return text.replace("#", f"{{event_date[{t.ending[s]}]}}") if s in t.ending else ""

    def window(s: int, p: int) -> tuple[str, str]:
        """The days that the first and the last day credited are the latest and the earliest of."""
        return f"{{site_first[{s}]}},{{start[{p}]}}", f"{{site_last[{s}]}},{{end[{p}]}}{until_ended(s, ',#-1')}"

    def lapsed_days(s: int, p: int) -> str | None:
        first, last = window(s, p)
        # MIN passes over the 'n/a' of a lapse that has not ended.
        lapses = [
            f"MAX(0,MIN({last},{{event_end[{e}:{e + 1}]}})-MAX({first},{{event_date[{e}]}})+1)"
            for e in t.events_of(s)
            if t.kinds[e] == OUT_OF_COMPLIANCE
        ]
        return f"={'+'.join(lapses)}" if lapses else None

    def days(s: int, p: int) -> str:
        first, last = window(s, p)
        return f"=MAX(0,MIN({last})-MAX({first})+1)-{{each_lapsed_days}}"

    def forfeited(s: int, p: int) -> str | None:
        share = "{each_lapsed_days}/MAX(1,{each_days}+{each_lapsed_days})"
        return f"=MAX(0,{{each_adjustment}})*{share}" if lapsed_days(s, p) else None

    def to_date(s: int, p: int) -> str | None:
        events = t.events_of(s)
        rows = f"{events.start}:{events.stop}"
        return f'=SUMIF({{event_date[{rows}]}},"<="&{{end[{p}]}},{{event_deducted[{rows}]}})' if events else None

    def deducted(s: int, p: int) -> str | None:
        before = f"-{{each_deducted_to_date[{(p - 2) * count + s}]}}" if p > 1 else ""
        return f"={{each_deducted_to_date}}{before}" if t.events_of(s) else None

    def expected(s: int, p: int) -> str:
        standing = f"AND({{site_first[{s}]}}<={{end[{p}]}}{until_ended(s, f',{{end[{p}]}}<#')})"
        return f"=IF({standing},{projected_stock('each', s)}-{{each_deducted_to_date}},0)"

    def sharing(s: int, p: int) -> str:
        return (
            f"=IF(AND({{site_first[{s}]}}<={{end[{p}]}}{until_ended(s, f',{{start[{p}]}}<=#')}),{{site_acres[{s}]}},0)"
        )

    def adjustment(s: int, p: int) -> str:
        acres = of_group("sharing_acres", s, p)
        return f"={of_group('adjustment', s, p)}*IF({acres}=0,{{site_share[{s}]}},{{each_sharing_acres}}/{acres})"

    def result(s: int, p: int) -> str:
        return "={each_prorated}+({each_adjustment}-{each_forfeited}-{each_deducted})*" + of_group("kept", s, p)

    def buffer_rate(s: int, p: int) -> str:
        return f"=IF(ISNUMBER({of_group('buffer', s, p)}),{of_group('buffer', s, p)},{{site_buffer[{s}]}})"

    subtitle = "Carbon in tCO2e. A group's shortfall and flows are shared among its sites by area."
    page = table_page("ERT by site", "Each period, by site", subtitle, (8, 16), 16)
    first_days, ends = (
        np.tile(t.sites["first_day"], t.periods),
        np.repeat(t.result.ledger.periods["end"].to_numpy(), count),
    )
    t.table(
        page,
        [
            Column("Period", np.repeat(np.arange(1, t.periods + 1), count), styles.INTEGER),
            Column("Site", np.tile(t.sites["site"], t.periods), styles.TEXT),
            column("Days out of compliance", "lapsed_days", lapsed_days, styles.INTEGER),
            column("Days credited", "days", days, styles.INTEGER),
            column("Prorated ERTs, Eq. 24", "prorated", lambda s, p: f"={{each_days}}*{{site_daily[{s}]}}"),
            column("Deducted to date", "deducted_to_date", to_date),
            column("Deducted, section 5.5.1", "deducted", deducted),
            *year_columns(
                "each",
                first_days,
                ends,
                t.steps.by_site["years_elapsed"].T.ravel(),
                lambda row: (f"{{site_first[{row % count}]}}", f"{{end[{row // count + 1}]}}"),
            ),
            column("Stocks expected", "expected", t.if_live(expected)),
            column("Acres sharing", "sharing_acres", sharing),
            column("Share of the adjustment", "adjustment", adjustment),
            column("Forfeited, section 5.2", "forfeited", forfeited),
            column("Result", "result", result, styles.strong(styles.TENTHS)),
            column("Acres crediting", "crediting_acres", lambda s, p: f"=IF({{each_days}}>0,{{site_acres[{s}]}},0)"),
            column("Buffer rate", "buffer_rate", buffer_rate, styles.PERCENT),
        ],
        scopes=[t.scopes[group] for group in t.group_of] * t.periods,
    )
    return page.layout


def by_group_sheet(t: Tables) -> Layout:
    count, ends = len(t.groups), t.result.ledger.periods["end"].to_numpy()
    rows_of = [dates.to_numpy() for _, dates in t.steps.monitoring.groupby("group")["date"]] if t.live else []

    def column(header: str, key: str, formula: PeriodFormula, style: styles.Style = styles.TENTHS) -> Column:
        return Column(header, t.steps.by_group[key].T.ravel(), style, _by_row(formula, count), f"group_{key}")

    def monitored(template: str, flow: bool = False) -> PeriodFormula:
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

    page = table_page("ERT by group", "Each period, by baseline", "Carbon in tCO2e.", (8, 16), 11)
    t.table(
        page,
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
        scopes=t.scopes * t.periods,
    )
    return page.layout
