"""`ifmxl demo` and `ifmxl new`."""

from pathlib import Path

import click

import ifmxl
from ifmxl import registry
from ifmxl.cli.credits import print_result, require_xlsx
from ifmxl.cli.printing import exit_if_blocked, notes_option
from ifmxl.core.problems import refusal
from ifmxl.core.saving import save
from ifmxl.reports.starts import EVERYTHING, STARTS

_METHODOLOGY_HELP = f"One of {', '.join(registry.METHODOLOGY_IDS)}."


def _methodology(ctx: click.Context, param: click.Parameter, name: str | None) -> str:
    if name is None:
        raise click.MissingParameter(_METHODOLOGY_HELP)
    try:
        return registry.methodology_id(name)
    except ValueError as error:
        raise click.BadParameter(str(error)) from None


@click.command(short_help="Write a made-up project and its submission workbook.")
@click.argument("folder", type=Path, default="ifmxl-demo")
@click.option(
    "-m",
    "--methodology",
    default=registry.METHODOLOGY_IDS[0],
    show_default=True,
    metavar="ID",
    callback=_methodology,
    help=_METHODOLOGY_HELP,
)
@notes_option
def demo(folder: Path, methodology: str, with_notes: bool) -> None:
    """Write a made-up project and its submission workbook, and print the credits.

    Both go in FOLDER, which by default is ifmxl-demo.
    """
    from ifmxl.demo import example
    from ifmxl.layout.xlsx import workbook_bytes
    from ifmxl.reports.submission import submission_sheets
    from ifmxl.reports.templates import project_sheets

    project, submission = folder / "project.xlsx", folder / "submission.xlsx"
    content = workbook_bytes(project_sheets(example(methodology)))
    if project.is_file() and project.read_bytes() != content:
        found = f"{project} is not this demo as ifmxl writes it, and may hold your work."
        raise refusal(found, "Name another folder, or delete that file.")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        found = f"The folder {folder} cannot be made ({error.strerror})."
        raise refusal(found, "Name another.") from None
    save(content, project)
    result = ifmxl.calculate(ifmxl.load(project))
    save(workbook_bytes(submission_sheets(result)), submission)
    print_result(result, with_notes)
    click.echo(f"\nWrote {project} and {submission}.")
    exit_if_blocked(result.checks)


@click.command()
@click.argument("file", type=Path)
@click.option("-m", "--methodology", metavar="ID", callback=_methodology, help=f"Required. {_METHODOLOGY_HELP}")
@click.option(
    "--start",
    type=click.Choice(list(STARTS), case_sensitive=False),
    default=EVERYTHING,
    help="Write only the sheets for typed figures, for a cruise, or for a cruise and models (all of them).",
)
def new(file: Path, methodology: str, start: str) -> None:
    """Write an empty project workbook.

    FILE ends in .xlsx, and must not exist yet.
    """
    from ifmxl.reports.templates import template_bytes

    require_xlsx(file)
    if file.exists():
        raise refusal(f"{file} already exists.", "Choose another name, or delete it first.")
    save(template_bytes(methodology, start), file)
    click.echo(f"Wrote {file}. Begin at its sheet 'How to'.")
