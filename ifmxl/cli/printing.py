"""Tables, checks and JSON on the terminal."""

import json
import shutil
import sys
import textwrap
from collections.abc import Iterable, Sequence
from typing import Any

import click

from ifmxl.cli.statuses import EXIT_BLOCKED
from ifmxl.core.problems import Check

_COLOURS = {"block": "red", "warning": "yellow", "note": None}


def print_table(
    title: str, headers: Sequence[str], rows: Iterable[Sequence[str]], text_columns: int = 1, wrap: bool = False
) -> None:
    """The first `text_columns` are set left, the figures after them right. No figure is ever cut short.

    With `wrap`, text breaks into lines so that the table fits 80 columns.
    """
    from rich import box
    from rich.console import Console
    from rich.table import Table

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0), header_style="")
    for place, header in enumerate(headers):
        is_text = place < text_columns
        table.add_column(header, justify="left" if is_text else "right", no_wrap=not (wrap and is_text))
    for row in rows:
        table.add_row(*row)
    console = Console(markup=False, emoji=False, highlight=False, color_system=None, width=79 if wrap else 400)
    with console.capture() as drawn:  # rich itself would exit with 1 at a closed pipe
        console.print(table)
    click.secho(title, bold=True)
    click.echo("".join(f"{line.rstrip()}\n" for line in drawn.get().splitlines()))


notes_option = click.option(
    "--all", "with_notes", is_flag=True, help="Show the notes too. A pipe or a file always gets them."
)


def print_findings(checks: Sequence[Check], with_notes: bool) -> None:
    """On a terminal the notes are only counted, so that they do not bury what matters."""
    if with_notes or not sys.stdout.isatty():
        print_checks(checks)
        return
    print_checks(check for check in checks if check.level != "note")
    if notes := sum(check.level == "note" for check in checks):
        click.echo(f"{notes} note{'s' if notes > 1 else ''} not shown; add --all.")


def print_checks(checks: Iterable[Check]) -> None:
    for check in checks:
        section = f" ({check.section})" if check.section else ""
        label = check.level.upper()
        text = _fitted(f"{label}: {check.message}{section}")
        click.echo(click.style(label, fg=_COLOURS[check.level]) + text.removeprefix(label))


def _fitted(line: str) -> str:
    """Broken between words on a terminal. A pipe or a file gets one line, for searching."""
    if not sys.stdout.isatty():
        return line
    width = max(shutil.get_terminal_size().columns - 1, 40)
    return textwrap.fill(line, width, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False)


def print_json(content: Any) -> None:
    click.echo(json.dumps(content, indent=2, allow_nan=False))


def exit_if_blocked(checks: Iterable[Check]) -> None:
    if any(check.level == "block" for check in checks):
        raise click.exceptions.Exit(EXIT_BLOCKED)
