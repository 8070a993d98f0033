"""`ifmxl calc` and `ifmxl submit`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

import ifmxl
from ifmxl.cli.printing import exit_if_blocked, notes_option, print_checks, print_findings, print_json, print_table
from ifmxl.cli.progress import showing_progress
from ifmxl.core.problems import InputError, refusal
from ifmxl.core.saving import check_target, save

if TYPE_CHECKING:
    from ifmxl.engine.result import Result


@click.command()
@click.argument("project", type=Path)
@click.option("--json", "as_json", is_flag=True, help="Print everything, unrounded, as JSON.")
@notes_option
def calc(project: Path, as_json: bool, with_notes: bool) -> None:
    """Print credits by period and vintage, and the checks.

    PROJECT is a workbook, or a folder with one CSV file a sheet.
    """
    result = _calculated(project)
    if as_json:
        print_json(result.to_dict())
    else:
        print_result(result, with_notes)
    exit_if_blocked(result.checks)


@click.command()
@click.argument("project", type=Path)
@click.option("-o", "--output", type=Path, required=True, metavar="FILE", help="The .xlsx file to write or replace.")
@click.option("--draft", is_flag=True, help="Write it, marked as a draft, even if a rule blocks submission.")
@click.option(
    "--confidential", type=Path, metavar="FILE", help="Put prices, costs and cash flows in this second workbook."
)
def submit(project: Path, output: Path, draft: bool, confidential: Path | None) -> None:
    """Write the workbook that goes to the registry.

    PROJECT is a workbook, or a folder with one CSV file a sheet.
    """
    for file in filter(None, (output, confidential)):
        require_xlsx(file)
        check_target(file, never_over=[project])
        _spare_other_projects(file)
    if confidential and confidential.resolve() == output.resolve():
        raise refusal(f"Both workbooks are named {output}.", "Give each a name of its own.")
    result = _calculated(project)
    print_checks(check for check in result.checks if check.level != "note")
    if result.blocked and not draft:
        click.echo("Nothing was written: a rule blocks submission. Mend it, or add --draft.")
    else:
        _write(result, draft, output, confidential)
    exit_if_blocked(result.checks)


def _spare_other_projects(file: Path) -> None:
    """An earlier submission may be replaced, but a slip of the name must not cost someone's inputs."""
    if not file.exists():
        return
    from ifmxl.files.opening import open_cells

    try:
        sheets = open_cells(file).keys()
    except InputError:
        return
    if "Project" in sheets and ("How to" in sheets or "Readings" not in sheets):
        found = f"{file} is a project, not an earlier submission."
        raise refusal(found, "Choose another name, or delete it first.")


def _calculated(project: Path) -> Result:
    with showing_progress("Reading the project"):
        return ifmxl.calculate(ifmxl.load(project))


def _write(result: Result, draft: bool, output: Path, confidential: Path | None) -> None:
    from ifmxl.layout.xlsx import workbook_bytes
    from ifmxl.reports.submission import overlong_formulas, submission_sheets

    with showing_progress("Writing the workbook"):
        if confidential:
            from ifmxl.reports.confidential import split_submission

            public, whole = split_submission(result, draft)
            books = [(output, " (public)", public), (confidential, " (confidential)", whole)]
        else:
            books = [(output, "", submission_sheets(result, draft))]
        contents = [workbook_bytes(sheets) for _, _, sheets in books]
    for (file, kind, sheets), content in zip(books, contents, strict=True):
        save(content, file)
        print_checks(overlong_formulas(sheets))
        click.echo(f"Wrote {file}{kind}{', marked as a draft' if draft else ''}.")


def require_xlsx(file: Path) -> None:
    if file.suffix.lower() != ".xlsx":
        found = f"{file} does not end in .xlsx, so Excel would not open it."
        raise refusal(found, "Give it a name that does.")


def print_result(result: Result, with_notes: bool = False) -> None:
    methodology, credits = result.project.methodology, f"{result.project.methodology.credit}s"
    click.echo(f"{result.project.setting('name') or 'Unnamed project'} ({methodology.id})\n")
    if result.periods.empty:
        click.echo("No reporting period has ended yet.\n")
    else:
        losses = [key for key in ("carried", "reversal") if result.periods[key].any()]
        keys = ["result", *losses, "total", "buffer", "net"]
        rows = [
            [str(p.Index), f"{p.start:%Y-%m-%d}", f"{p.end:%Y-%m-%d}", *(f"{getattr(p, key):,.1f}" for key in keys)]
            for p in result.periods.itertuples()
        ]
        rows.append(["All", "", "", *("" if key == "carried" else f"{result.periods[key].sum():,.1f}" for key in keys)])
        print_table(f"By period, in {credits}", ["Period", "First day", "Last day", *map(str.title, keys)], rows, 3)
    if not result.vintages.empty:
        whole = result.vintages[["whole_total", "whole_buffer", "whole_net"]]
        rows = [
            [str(period), str(year), *(f"{n:,}" for n in figures)]
            for period, year, figures in zip(
                result.vintages["period"], result.vintages["year"], whole.to_numpy(), strict=True
            )
        ]
        rows.append(["All", "", *(f"{n:,}" for n in whole.sum())])
        print_table(f"By vintage, in whole {credits}", ["Period", "Vintage", "Total", "Buffer", "Net"], rows, 2)
    if result.ex_ante is not None:
        total, net = result.ex_ante["total"].sum(), result.ex_ante["net"].sum()
        click.echo(f"Ex ante, over {len(result.ex_ante)} years: {total:,.0f} {credits} in total, {net:,.0f} net.\n")
    if not result.stakes.empty:
        rows = [[s.what, s.otherwise, f"{s.total:,.0f}", f"{s.at_stake:,.0f}"] for s in result.stakes.itertuples()]
        print_table(f"What the {credits} rest on", ["Taken", "Otherwise", "Total then", "At stake"], rows, 2, wrap=True)
    print_findings(result.checks, with_notes)
