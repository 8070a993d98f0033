"""The sheets that only the buttons write."""

from collections.abc import Container, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ifmxl.core.problems import Check, Problem
from ifmxl.excel.placing import PROBLEMS, STOCKS
from ifmxl.inventory.summary import REPORTED
from ifmxl.layout import styles
from ifmxl.layout.model import Cell, Layout
from ifmxl.layout.page import Column, Page


def problems_sheet(problems: Sequence[Problem], sheets: Container[str]) -> Layout:
    """`sheets` are the workbook's, in lower case: only they can be linked to."""
    title = f"{len(problems):,} problem{'s' if len(problems) > 1 else ''} in the inputs"
    page = Page(PROBLEMS, title, "Nothing was calculated. Mend these, then press the button again.", (22, 62, 62))
    page.row += 1
    top = page.row + 1
    headers = {"Where": "place", "What was found": "found", "What to do": "cure"}
    columns = [Column(header, [getattr(p, key) for p in problems], styles.TEXT) for header, key in headers.items()]
    page.table(columns, freeze=True)
    for row, problem in enumerate(problems, top):
        if problem.sheet.lower() in sheets:
            page.layout.cells[row, 0] = Cell(problem.place, styles.LINK, link=(problem.sheet, problem.cell or "A1"))
    return replace(page.layout, tab_colour=styles.RED)


def findings_sheet(checks: Sequence[Check]) -> Layout:
    blocked = any(check.level == "block" for check in checks)
    title = "A rule blocks submission" if blocked else "No problems in the inputs"
    page = Page(PROBLEMS, title, "The result sheets were not rewritten: press Recalculate ERTs.", (12, 90, 24))
    _findings(page, checks)
    return replace(page.layout, tab_colour=styles.RED if blocked else styles.LEAF)


def stocks_sheet(content: Mapping[str, Any], checks: Sequence[Check]) -> Layout:
    """What `ifmxl inventory` prints. `content` is its JSON."""
    subtitle = "In tCO2e. These are values: press Inventory again after a change."
    page = Page(STOCKS, "Carbon stocks and their precision", subtitle, (24, 16, 16, 16, 18, 16, 16))
    area_unit, target = content["area_unit"], f"Needed for {content['target_precision']:.0%}"
    for found in content["inventories"]:
        pools = {pool.title(): found[pool] for pool in REPORTED if found[pool]["counted"]}
        page.heading(f"Inventory of {found['date']}" if found["date"] else "Inventory")
        figures = (
            ("Total", "total", styles.TONNES),
            (f"Per {area_unit.removesuffix('s')}", "mean", styles.TENTHS),
            ("Standard error", "standard_error", styles.TONNES),
            ("Uncertainty (90%)", "uncertainty", styles.PERCENT),
        )
        columns = [Column(header, [pool[key] for pool in pools.values()], style) for header, key, style in figures]
        page.table([Column("Pool", list(pools), styles.TEXT), *columns])
        page.row += 1
        whole = found | {"stratum": "All"} | {name.lower(): pool["total"] for name, pool in pools.items()}
        by_stratum = (
            ("Stratum", "stratum", styles.TEXT),
            (area_unit.title(), "area", styles.TENTHS),
            *((name, name.lower(), styles.TONNES) for name in pools),
            ("Plots", "plots", styles.INTEGER),
            (target, "plots_needed", styles.INTEGER),
        )
        strata = [*found["strata"], whole]
        page.table([Column(header, [row[key] for row in strata], style) for header, key, style in by_stratum])
    _species(page, content["species"])
    _grown(page, content["grown"])
    _findings(page, checks, message_span=5)
    return replace(page.layout, tab_colour=styles.LEAF)


def _species(page: Page, species: Sequence[Mapping[str, Any]]) -> None:
    if species:
        page.heading("Species as read")
        page.table(
            [
                Column("Typed", [each["typed"] for each in species], styles.TEXT),
                Column("Read as", [each["read_as"] for each in species], styles.TEXT, span=2),
                Column("Rows", [each["rows"] for each in species], styles.TONNES),
                Column("Share of carbon", [each["share"] for each in species], styles.PERCENT),
            ]
        )


def _grown(page: Page, grown: Sequence[Mapping[str, Any]]) -> None:
    if grown:
        page.heading("Grown to each date")
        totals = [Column(pool.title(), [each[pool]["total"] for each in grown]) for pool in ("live", "dead")]
        page.table([Column("Date", [each["date"] for each in grown], styles.TEXT), *totals])


def _findings(page: Page, checks: Sequence[Check], message_span: int = 1) -> None:
    if checks:
        page.heading("Findings")
        page.table(
            [
                Column("Level", [check.level for check in checks], styles.TEXT),
                Column("Finding", [check.message for check in checks], styles.TEXT, span=message_span),
                Column("Where", [check.section for check in checks], styles.TEXT),
            ]
        )
