"""The sheets that a verifier reads beside the worksheet: Checks, Readings and Factors."""

from dataclasses import replace

from ifmxl.engine.result import Result
from ifmxl.layout import styles
from ifmxl.layout.model import Layout, Line
from ifmxl.layout.page import Column, Page

AS_WRITTEN = "As found when this sheet was written. After changing an input, recalculate with ifmxl."
FROM_READING = "The project's own file"  # marks the findings that an audit cannot make again from the submission


def checks_sheet(result: Result) -> Layout:
    page = Page("Checks", "Checks", AS_WRITTEN, widths=(20, 80, 20, 30))
    page.heading("Rules that figures can settle")
    if result.checks:
        of_reading = {note.id for note in result.project.notes}
        checks = [replace(check, section=FROM_READING) if check.id in of_reading else check for check in result.checks]
        headers = {"Level": "level", "Finding": "message", "Where": "section", "Check": "id"}
        page.table(
            [Column(header, [getattr(check, key) for check in checks], styles.TEXT) for header, key in headers.items()]
        )
    else:
        page.note("Nothing was found.")
    page.heading("Rules that take judgement")
    page.note("ifmxl passes none of these. Each is open until the user answers it on the Checklist sheet.")
    page.table(
        [
            Column(key.title(), result.checklist[key], styles.TEXT)
            for key in ("status", "requirement", "section", "evidence")
        ]
    )
    return page.layout


def readings_sheet(result: Result) -> Layout:
    methodology, readings = result.project.methodology, result.readings
    credits = f"{methodology.credit}s"
    subtitle = f"Where the text can be read two ways, a setting chooses. {AS_WRITTEN}"
    page = Page("Readings", "Readings and corrections", subtitle, widths=(20, 44, 17, 17, 13, 13, 13, 13))
    page.row += 1
    total, helps = result.periods["total"].sum(), {s.name: s.help for s in methodology.settings}
    forecast = None if result.ex_ante is None else result.ex_ante["total"].sum()
    others = readings[["total", "net", "ex_ante_total"]].astype(float)
    page.table(
        [
            Column("Setting", ["As calculated", *readings["reading"]], styles.TEXT),
            Column("What hangs on it", [None, *readings["reading"].map(helps)], styles.QUIET),
            Column("Chosen", [None, *readings["chosen"]], styles.TEXT),
            Column("Other choice", [None, *readings["other"]], styles.TEXT),
            Column(f"Total {credits} with it", [total, *others["total"]]),
            Column("Difference", [None, *(others["total"] - total)], styles.number("+#,##0;-#,##0;0")),
            Column(f"Net {credits} with it", [result.periods["net"].sum(), *others["net"]]),
            Column("Ex-ante total with it", [forecast, *others["ex_ante_total"]]),
        ]
    )
    if others["total"].isna().any():
        page.note("A blank means that the other choice needs inputs which this project does not have.")
    for heading, texts in (
        ("Corrections to the printed text", methodology.corrections),
        ("Reconstructed: confirm these against the registry's text", methodology.reconstructed),
    ):
        if texts:
            page.heading(heading)
            for text in texts:
                page.note(text, styles.TEXT)
    return page.layout


def factors_sheet(result: Result) -> Layout:
    factors = result.factors
    page = Page("Factors", "Factors used", "The worksheets' formulas read these cells.", widths=(44, 12, 22, 44, 30))
    page.row += 1
    first = page.row + 1
    page.table(
        [
            Column("Factor", [factor.name for factor in factors], styles.TEXT),
            Column("Value", [factor.value for factor in factors], styles.number("#,##0.0#####")),
            Column("Unit", [factor.unit for factor in factors], styles.QUIET),
            Column("Source", [factor.source for factor in factors], styles.TEXT),
            Column("To confirm", [factor.doubt or None for factor in factors], styles.TEXT),
        ],
        freeze=True,
    )
    page.layout.lines |= {factor.key: Line(first + place, 1) for place, factor in enumerate(factors)}
    return page.layout
