"""`ifmxl audit`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ifmxl.cli.credits import require_xlsx
from ifmxl.cli.printing import print_checks, print_json, print_table
from ifmxl.cli.progress import showing_progress
from ifmxl.cli.statuses import EXIT_ALTERED
from ifmxl.core.problems import InputError, refusal
from ifmxl.core.saving import check_target, save

if TYPE_CHECKING:
    from ifmxl.reports.audit.run import Audit, Comparison

_MOST_CELLS_SHOWN, _MOST_INPUTS_A_SHEET = 20, 10


@click.command(short_help="Check a submission's cells, and what changed since an earlier one.")
@click.argument("submission", type=Path)
@click.option("--against", type=Path, metavar="EARLIER", help="An earlier submission of the same project.")
@click.option("--json", "as_json", is_flag=True, help="Print everything, unrounded, as JSON.")
@click.option("-o", "--output", type=Path, metavar="FILE", help="Write the audit as an .xlsx workbook too.")
def audit(submission: Path, against: Path | None, as_json: bool, output: Path | None) -> None:
    """Recalculate SUBMISSION from its own inputs, and list each result cell that is not what ifmxl would write.

    With --against, also list the inputs that changed, and share the change in credits among them.

    Exit status: 0 nothing is altered, 1 a result cell is, 2 a file cannot be calculated.
    """
    if output:
        require_xlsx(output)
        check_target(output, never_over=filter(None, (submission, against)))
        _spare_projects(output)
    with showing_progress("Reading the submission"):
        from ifmxl.reports.audit import run

        found = run.audit(submission, against)
    if output:
        from ifmxl.layout.xlsx import workbook_bytes
        from ifmxl.reports.audit.sheets import audit_sheets

        save(workbook_bytes(audit_sheets(found)), output)
    if as_json:
        print_json(found.to_dict())
    else:
        _print_audit(found)
        if output:
            click.echo(f"Wrote {output}.")
    if found.altered:
        raise click.exceptions.Exit(EXIT_ALTERED)


def _spare_projects(file: Path) -> None:
    """An earlier audit may be replaced, but a slip of the name must not cost a project or a submission."""
    from ifmxl.files.opening import open_cells

    try:
        is_project = file.exists() and "Project" in open_cells(file)
    except InputError:
        return
    if is_project:
        raise refusal(f"{file} is a project or a submission, not an audit.", "Choose another name.")


def _print_audit(found: Audit) -> None:
    click.echo(f"{found.verdict}\n")
    if found.altered:
        rows = [
            [f"{cell.sheet}!{cell.cell}", cell.kind, _shown(cell.found), _shown(cell.expected)]
            for cell in found.altered[:_MOST_CELLS_SHOWN]
        ]
        print_table("Altered cells", ["Cell", "What", "Found", "ifmxl would write"], rows, 4, wrap=True)
        _print_rest(len(found.altered) - len(rows))
    if found.comparison:
        _print_comparison(found, found.comparison)
    print_checks(found.checks)


def _print_comparison(found: Audit, comparison: Comparison) -> None:
    from ifmxl.reports.audit.shares import METHOD

    if comparison.inputs.empty:
        click.echo(f"No input differs from {comparison.file_name}.\n")
    else:
        shown = comparison.inputs.groupby("sheet", sort=False).head(_MOST_INPUTS_A_SHEET)
        rows = [
            [row["sheet"], row["row"], row["column"], _shown(row["earlier"]), _shown(row["now"])]
            if isinstance(row["column"], str)
            else [row["sheet"], row["row"], f"row {row['kind']}", "", ""]
            for row in shown.to_dict("records")
        ]
        title = f"Inputs changed since {comparison.file_name}"
        print_table(title, ["Sheet", "Row", "Column", "Earlier", "Now"], rows, 5, wrap=True)
        _print_rest(len(comparison.inputs) - len(rows))
    if comparison.shares:
        rows = [
            ["Earlier", f"{comparison.credits.total:,.1f}", f"{comparison.credits.net:,.1f}"],
            *(
                [share.label, f"{share.change.total:+z,.1f}", f"{share.change.net:+z,.1f}"]
                for share in comparison.shares
            ),
            ["Now", f"{found.credits.total:,.1f}", f"{found.credits.net:,.1f}"],
        ]
        print_table(f"The change in {found.credit}s", ["Step", "Total", "Net"], rows, 1, wrap=True)
        click.echo(f"{click.wrap_text(METHOD)}\n")


def _print_rest(count: int) -> None:
    if count:
        click.echo(f"And {count:,} more; -o FILE or --json lists them all.\n")


def _shown(value: Any) -> str:
    if value is None or value != value or value == "":
        return "(blank)"
    text = f"{value:,.10g}" if isinstance(value, float) else " ".join(str(value).split())
    text = "".join(letter if letter.isprintable() else "?" for letter in text)
    return text if len(text) <= 60 else f"{text[:57]}..."
