"""`ifmxl addin` and `ifmxl doctor`."""

from pathlib import Path

import click

from ifmxl.cli.statuses import EXIT_BLOCKED
from ifmxl.core.problems import refusal
from ifmxl.core.saving import save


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

    for path in installation.install(installation.this_computer()):
        click.echo(f"Wrote {path}")
    click.echo("Start Excel again: its ribbon then has an IFM tab. If not, run `ifmxl doctor`.")


@addin.command()
def remove() -> None:
    """Undo `ifmxl addin install`."""
    from ifmxl.excel import installation

    removed = installation.remove(installation.this_computer())
    click.echo("\n".join(f"Removed {path}" for path in removed) or "The add-in is not installed.")


@click.command(short_help="Check the add-in's set-up, and name the cure for each fault.")
def doctor() -> None:
    """Name what is wrong with the add-in's set-up, and the cure.

    Exit status 1 if something needs mending.
    """
    from ifmxl.excel.doctor import examine
    from ifmxl.excel.installation import this_computer

    findings = examine(this_computer())
    for finding in findings:
        mark = click.style("FIX", fg="red") if finding.cure else "ok "
        click.echo(f"{mark} {finding.found}" + (f"\n    {finding.cure}" if finding.cure else ""))
    if any(finding.cure for finding in findings):
        raise click.exceptions.Exit(EXIT_BLOCKED)
