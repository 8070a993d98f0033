"""`ifmxl addin` and `ifmxl doctor`."""

from pathlib import Path

import click

from ifmxl.cli.statuses import EXIT_BLOCKED
from ifmxl.core.problems import refusal
from ifmxl.core.saving import check_target, save
from ifmxl.excel.computer import command, this_computer

_REPORT = Path("ifmxl-doctor.txt")


@click.group()
def addin() -> None:
    """Build, install or remove the Excel add-in."""


@addin.command()
@click.option("-o", "--output", type=Path, required=True, metavar="FILE", help="The .xlam file to write.")
def build(output: Path) -> None:
    """Write the add-in to a file, without installing it."""
    from ifmxl.excel.build import addin_bytes

    if output.suffix.lower() != ".xlam":
        found = f"{output} does not end in .xlam, so Excel would not load it."
        raise refusal(found, "Name it ifmxl.xlam.")
    save(addin_bytes(), output)
    click.echo(f"Wrote {output}.")


@addin.command()
def install() -> None:
    """Put the add-in where Excel loads it, and record this Python."""
    from ifmxl.excel import installation

    for path in installation.install(this_computer()):
        click.echo(f"Wrote {path}")
    click.echo(f"Start Excel again: its ribbon then has an IFM tab. If it has none: {command('ifmxl doctor')}")


@addin.command()
def remove() -> None:
    """Undo `ifmxl addin install`."""
    from ifmxl.excel import installation

    removed = installation.remove(this_computer())
    click.echo("\n".join(f"Removed {path}" for path in removed) or "The add-in is not installed.")


@click.command(short_help="Check the add-in's set-up, and name the cure for each fault.")
@click.option("--excel", is_flag=True, help="Also try the functions and buttons in a new Excel, and write a report.")
@click.option(
    "-o", "--output", type=Path, metavar="FILE", help=f"With --excel: the report. By default {_REPORT.name}, here."
)
def doctor(excel: bool, output: Path | None) -> None:
    """Name what is wrong with the add-in's set-up, and the cure.

    With --excel it takes a few minutes, works on a copy of the demo, and touches no workbook of yours.

    Exit status 1 if something needs mending.
    """
    from ifmxl.excel.doctor import Finding, examine, report
    from ifmxl.excel.installation import with_excel

    def shown(finding: Finding) -> Finding:
        click.echo(f"{click.style(finding.mark, fg='red' if finding.cure else None)} {finding.text}")
        return finding

    computer = this_computer()
    if output and not excel:
        raise refusal("Only --excel writes a report.", "Add it, or leave out --output.")
    if excel:
        with_excel(computer)
        check_target(output or _REPORT)
    findings = [shown(finding) for finding in examine(computer)]
    if excel and computer:
        from ifmxl.excel.self_check import check_in_excel

        findings += map(shown, check_in_excel(computer))
        save(report(findings).encode(), output or _REPORT)
        click.echo(f"Wrote {(output or _REPORT).resolve()}, to attach to a bug report.")
    if any(finding.cure for finding in findings):
        raise click.exceptions.Exit(EXIT_BLOCKED)
