"""Tables, checks and JSON on the terminal."""

import json
from collections.abc import Iterable, Sequence
from typing import Any

import click

from ifmxl.cli import EXIT_BLOCKED
from ifmxl.problems import Check

_COLOURS = {"block": "red", "warning": "yellow", "note": None}


def print_table(title: str, headers: Sequence[str], rows: Iterable[Sequence[str]], text_columns: int = 1) -> None:
    """The first `text_columns` are set left, the figures after them right. No figure is ever cut short."""
    from rich import box
    from rich.console import Console
    from rich.table import Table

    table = Table(title=title, title_justify="left", title_style="bold", box=box.SIMPLE_HEAD, pad_edge=False)
    for place, header in enumerate(headers):
        table.add_column(header, justify="left" if place < text_columns else "right", no_wrap=True)
    for row in rows:
        table.add_row(*row)
    Console(markup=False, emoji=False, highlight=False, width=400).print(table)


def print_checks(checks: Iterable[Check]) -> None:
    for check in checks:
        section = f" ({check.section})" if check.section else ""
        click.echo(f"{click.style(check.level.upper(), fg=_COLOURS[check.level])}: {check.message}{section}")


def print_json(content: Any) -> None:
    click.echo(json.dumps(content, indent=2, allow_nan=False))


def exit_if_blocked(checks: Iterable[Check]) -> None:
    if any(check.level == "block" for check in checks):
        raise click.exceptions.Exit(EXIT_BLOCKED)
