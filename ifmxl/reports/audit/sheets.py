"""An audit as a workbook: its findings, the altered cells, and a waterfall of the change in credits."""

from datetime import date

import numpy as np

from ifmxl.core.limits import MOST_ROWS
from ifmxl.core.version import __version__
from ifmxl.layout import styles
from ifmxl.layout.model import Chart, Layout, Series
from ifmxl.layout.page import Column, Page
from ifmxl.reports.audit.run import Audit, Comparison
from ifmxl.reports.audit.shares import METHOD

_SIGNED = styles.number("+#,##0.0;-#,##0.0;0.0")
_AS_TYPED = styles.Style(align="left", indent=1, ruled=True)
_MOST_LISTED = MOST_ROWS - 10


def audit_sheets(audit: Audit) -> list[Layout]:
    sheets = [_findings(audit)]
    if audit.altered:
        sheets.append(_altered(audit))
    if audit.comparison:
        sheets += [_change(audit, audit.comparison), _inputs(audit.comparison)]
    return sheets


def _findings(audit: Audit) -> Layout:
    page = Page("Audit", f"Audit of {audit.file_name}", f"By ifmxl {__version__}.", widths=(12, 110))
    page.row += 1
    page.note(audit.verdict, styles.ALERT if audit.altered else styles.TEXT)
    page.note("This checks the arithmetic against the workbook's own inputs. It cannot tell whether those are true.")
    page.heading("Findings")
    if audit.checks:
        page.table(
            [
                Column("Level", [check.level for check in audit.checks], styles.TEXT),
                Column("Finding", [check.message for check in audit.checks], styles.TEXT),
            ]
        )
    else:
        page.note("None.")
    return page.layout


def _altered(audit: Audit) -> Layout:
    subtitle = "Causes come first, then the stale values that may follow from them."
    page = Page("Altered cells", "Cells that are not what ifmxl would write", subtitle, widths=(20, 9, 19, 50, 50))
    headers = {"Sheet": "sheet", "Cell": "cell", "What": "kind", "Found": "found", "ifmxl would write": "expected"}
    listed = audit.altered[:_MOST_LISTED]
    page.row += 1
    page.bulk(
        [
            Column(header, np.array([getattr(cell, key) for cell in listed], dtype=object), _AS_TYPED)
            for header, key in headers.items()
        ]
    )
    return page.layout


def _change(audit: Audit, comparison: Comparison) -> Layout:
    credits = f"{audit.credit}s"
    page = Page("Change in credits", f"The change since {comparison.file_name}", METHOD, widths=(32, *[13] * 8))
    series = (
        Series("", "{step.all}", "{base.all}", stroke="hidden"),
        Series("Total", "{step.all}", "{whole.all}", styles.FOREST),
        Series("Rise", "{step.all}", "{rise.all}", styles.LEAF),
        Series("Fall", "{step.all}", "{fall.all}", styles.RED),
    )
    page.chart(
        Chart("stacked columns", f"From the earlier {credits} to these", "", f"{credits}, buffer included", series)
    )
    page.heading("Step by step")
    _waterfall(page, audit, comparison)
    if len(periods := comparison.periods):
        page.heading("Period by period")
        status = np.select(
            [periods["total_earlier"].isna(), periods["total"].isna(), periods["changed"]],
            ["new", "gone", "changed"],
            "same",
        )
        page.table(
            [
                Column(
                    "Period",
                    [
                        f"{'issued, ' if issued else ''}{word}"
                        for issued, word in zip(periods["issued"], status, strict=True)
                    ],
                    styles.TEXT,
                ),
                Column("First day", periods["start"], styles.DATE),
                Column("Last day", periods["end"], styles.DATE),
                Column("Total, earlier", periods["total_earlier"], styles.TENTHS, key="period_earlier"),
                Column("Total now", periods["total"], styles.TENTHS, key="period_now"),
                Column(
                    "Change",
                    periods["total"].fillna(0) - periods["total_earlier"].fillna(0),
                    _SIGNED,
                    formula="=N({period_now})-N({period_earlier})",
                ),
            ]
        )
    return page.layout


def _waterfall(page: Page, audit: Audit, comparison: Comparison) -> None:
    """The earlier total, each step, and the total now. The last four columns draw the chart."""
    changes = np.array([share.change.total for share in comparison.shares])
    running = comparison.credits.total + np.append(0, changes.cumsum())
    last = len(changes) + 1

    def of_steps(header: str, values: np.ndarray, formula: str | None, key: str, style: styles.Style) -> Column:
        return Column(header, [None, *values, None], style, lambda row: formula if 0 < row < last else None, key)

    def running_total(row: int) -> str | None:
        return "={running.prev}+N({change})" if row else None

    def whole(row: int) -> str | None:
        return "={running}" if row in (0, last) else None

    def other(key: str) -> np.ndarray:
        return np.array([getattr(share.change, key) for share in comparison.shares])

    page.table(
        [
            Column("Step", ["Earlier", *(s.label for s in comparison.shares), "Now"], styles.TEXT, key="step"),
            of_steps("Change in total", changes, None, "change", _SIGNED),
            Column("Total", [*running, running[-1]], styles.strong(styles.TENTHS), running_total, "running"),
            of_steps("Change in net", other("net"), None, "net", _SIGNED),
            of_steps("Change in reversals", other("reversal"), None, "reversal", _SIGNED),
            Column("Chart: total", [running[0], *[None] * len(changes), running[-1]], formula=whole, key="whole"),
            of_steps(
                "Chart: base",
                np.minimum(running[:-1], running[1:]),
                "=MIN({running.prev},{running})",
                "base",
                styles.TONNES,
            ),
            of_steps("Chart: rise", changes.clip(min=0), "=MAX({change},0)", "rise", styles.TONNES),
            of_steps("Chart: fall", (-changes).clip(min=0), "=MAX(-{change},0)", "fall", styles.TONNES),
        ]
    )


def _inputs(comparison: Comparison) -> Layout:
    subtitle = "Rows are matched by plot, tree, year and date, so sorting a sheet changes nothing."
    page = Page("Changed inputs", "Inputs that changed", subtitle, widths=(15, 44, 24, 10, 20, 20, 10, 10))
    inputs = comparison.inputs[:_MOST_LISTED]
    page.row += 1
    if inputs.empty:
        page.note("None.")
        return page.layout
    # One column holds figures, dates and words, so dates go in as text.
    inputs = inputs.assign(
        **{key: [v.isoformat() if isinstance(v, date) else v for v in inputs[key]] for key in ("earlier", "now")}
    )
    headers = ("Sheet", "Row", "Column", "Kind", "Earlier", "Now", "Earlier cell", "Cell")
    page.bulk(
        [Column(header, inputs[header.lower().replace(" ", "_")].to_numpy(object), _AS_TYPED) for header in headers]
    )
    return page.layout
