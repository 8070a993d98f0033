"""The Summary and Charts sheets."""

from dataclasses import replace

import pandas as pd

from ifmxl import registry
from ifmxl.core.version import __version__
from ifmxl.engine.result import Result
from ifmxl.layout import styles
from ifmxl.layout.model import Chart, Layout, Series
from ifmxl.layout.page import Column, Page
from ifmxl.project.fingerprint import fingerprint
from ifmxl.worksheets.review import AS_WRITTEN
from ifmxl.worksheets.vintages import NO_PERIODS

DRAFT = "DRAFT, NOT FOR SUBMISSION"
_LABEL_AND_TEXT = (2, 6)


def summary_sheet(result: Result, vintages: pd.DataFrame, draft: bool) -> Layout:
    project, methodology = result.project, result.project.methodology
    page = Page("Summary", project.setting("name") or "Unnamed project", methodology.title, widths=(9, *[13] * 7))
    if result.blocked or draft:
        page.note(f"{DRAFT}: a rule blocks it. See the open warnings." if result.blocked else DRAFT, styles.ALERT)
    page.row += 1
    page.pair("Registry", methodology.registry, spans=_LABEL_AND_TEXT)
    page.pair("Methodology", methodology.id, spans=_LABEL_AND_TEXT)
    page.pair(
        "Start date",
        project.setting("start_date"),
        replace(styles.TEXT, number_format="yyyy-mm-dd"),
        "={set_start_date}",
        spans=_LABEL_AND_TEXT,
    )
    if result.ledger.ex_ante is not None:
        as_text = replace(styles.TEXT, number_format=f'#,##0" {methodology.credit}s forecast, buffer included"')
        page.pair(
            "Ex ante", result.ledger.ex_ante["total"].sum(), as_text, "={ex_ante:total_sum}", spans=_LABEL_AND_TEXT
        )
    page.pair(
        "Calculated by", f"ifmxl {__version__}, which no registry has reviewed or approved", spans=_LABEL_AND_TEXT
    )
    page.pair("Inputs' fingerprint", fingerprint(project), spans=_LABEL_AND_TEXT)

    page.heading(f"{result.project.methodology.credits_title} by reporting period")
    if vintages.empty:
        page.note(NO_PERIODS)
    else:
        _by_period(page, result.ledger.periods)
        page.heading(f"Whole {methodology.credit}s by vintage")
        _by_vintage(page, vintages)
    for stocking_graph in registry.methodology(methodology.id).charts(result)[:1]:
        page.heading("Stocking graph")
        page.chart(replace(stocking_graph, width_px=700, height_px=360))
    _stakes(page, result)
    _open_warnings(page, result)
    return page.layout


def _by_period(page: Page, periods: pd.DataFrame) -> None:
    def column(header: str, key: str, style: styles.Style = styles.TENTHS) -> Column:
        return Column(
            header, periods[key], style, lambda row: f"={{{key}[{row + 1}]}}", f"summary_{key}", style is styles.TENTHS
        )

    figures = (column(key.title(), key) for key in ("result", "reversal", "total", "buffer", "net"))
    page.table(
        [
            Column("Period", periods.index, styles.INTEGER),
            column("First day", "start", styles.DATE),
            column("Last day", "end", styles.DATE),
            *figures,
        ]
    )


def _by_vintage(page: Page, vintages: pd.DataFrame) -> None:
    years = vintages.groupby("year").sum()

    def column(key: str) -> Column:
        formula = f"=SUMIF({{vintage_year.all}},{{summary_year}},{{vintage_whole_{key}.all}})"
        return Column(key.title(), years[f"whole_{key}"], styles.TONNES, formula, f"summary_whole_{key}", total=True)

    year = Column("Vintage", years.index, styles.INTEGER, lambda row: f"={{vintage_year[0]}}+{row}", "summary_year")
    page.table([year, column("total"), column("buffer"), column("net")])
    page.row += 1
    page.pair("Vintages cover all days", "yes", formula="={vintages_complete}", spans=_LABEL_AND_TEXT)


def _stakes(page: Page, result: Result) -> None:
    stakes = result.stakes
    page.heading(f"What the {result.project.methodology.credit}s rest on")
    if stakes.empty:
        page.note("No reading, default or assumption that ifmxl tests moves them.")
        return
    page.note(f"Each is changed alone. A negative stake means that the other choice gives more. {AS_WRITTEN}")
    page.table(
        [
            Column("Taken", stakes["what"], styles.TEXT, span=3),
            Column("Otherwise", stakes["otherwise"], styles.TEXT, span=3),
            Column("Total then", stakes["total"]),
            Column("At stake", stakes["at_stake"], styles.strong(styles.TONNES)),
        ]
    )


def _open_warnings(page: Page, result: Result) -> None:
    page.heading("Open warnings")
    found: list[tuple[str, str]] = [(check.level, check.message) for check in result.checks if check.level != "note"]
    if still_open := int((result.checklist["answer"] == "").sum()):
        found.append(
            (
                "open",
                f"{still_open} of {len(result.checklist)} rules that take judgement await an answer on Checklist.",
            )
        )
    if found:
        levels, messages = zip(*found, strict=True)
        page.table([Column("Level", levels, styles.TEXT), Column("Finding", messages, styles.TEXT, span=7)])
    else:
        page.note("None.")


def charts_sheet(result: Result, vintages: pd.DataFrame) -> Layout:
    page = Page("Charts", "Charts", widths=(104,))
    for chart in registry.methodology(result.project.methodology.id).charts(result):
        page.chart(chart)
    if not vintages.empty:
        series = (
            Series("Net", "{summary_year.all}", "{summary_whole_net.all}", styles.FOREST),
            Series("Buffer", "{summary_year.all}", "{summary_whole_buffer.all}", styles.LEAF),
        )
        page.chart(
            Chart(
                "stacked columns",
                f"{result.project.methodology.credits_title} by vintage",
                "Vintage",
                result.project.methodology.credits_title,
                series,
            )
        )
    return page.layout
