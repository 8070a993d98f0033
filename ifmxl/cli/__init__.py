"""The `ifmxl` command. Its modules import the engine inside each command, so that --help is quick."""

import os
import sys
from importlib import import_module
from typing import Any

import click

from ifmxl.cli.statuses import EXIT_BAD_INPUT, EXIT_INTERRUPTED, EXIT_PIPE_CLOSED
from ifmxl.core.problems import InputError
from ifmxl.core.version import __version__

# command: "module of ifmxl.cli:its function"
_COMMANDS = {
    "demo": "projects:demo",
    "new": "projects:new",
    "calc": "credits:calc",
    "submit": "credits:submit",
    "audit": "audit:audit",
    "inventory": "inventory:inventory",
    "import": "importing:import_",
    "grow": "growth:grow",
    "model": "growth:model",
    "baseline": "baseline:baseline",
    "addin": "addin:addin",
    "doctor": "addin:doctor",
}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        module, function = _COMMANDS[cmd_name].split(":")
        return getattr(import_module(f"ifmxl.cli.{module}"), function)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            count = len(error.problems)
            click.echo(f"{count} problem{'s' if count > 1 else ''}; nothing was written.", err=True)
            for problem in error.problems:
                click.echo(f"  {problem}", err=True)
            ctx.exit(EXIT_BAD_INPUT)
        except KeyboardInterrupt:
            click.echo("\nStopped.", err=True)
            ctx.exit(EXIT_INTERRUPTED)
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or the flush at exit fails again
            ctx.exit(EXIT_PIPE_CLOSED)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="ifmxl")
def main() -> None:
    """Forest carbon credits for improved forest management.

    Begin with `ifmxl demo`, or with `ifmxl new` for a project of your own.

    Exit status: 0 done, 1 a rule of the methodology blocks submission, 2 bad input.
    """
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # a Windows code page cannot print every project's name
            stream.reconfigure(errors="replace")
