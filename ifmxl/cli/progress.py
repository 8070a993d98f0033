"""A line on the terminal that says what a long command is doing."""

import logging
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager


class _Steps(logging.Handler):
    def __init__(self, show: Callable[[str], None]) -> None:
        super().__init__()
        self.show = show

    def emit(self, record: logging.LogRecord) -> None:
        self.show(record.getMessage())


@contextmanager
def showing_progress(first_step: str) -> Iterator[None]:
    """Shows each step that the engine logs, and the time so far. Nothing is written to a pipe or a file."""
    if not sys.stderr.isatty():
        yield
        return
    from rich.console import Console
    from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    columns = (SpinnerColumn("line"), TextColumn("{task.description}", markup=False), TimeElapsedColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as shown:
        task, log = shown.add_task(first_step), logging.getLogger("ifmxl")
        handler, level = _Steps(lambda step: shown.update(task, description=step, refresh=True)), log.level
        log.addHandler(handler)
        log.setLevel(logging.INFO)
        try:
            yield
        finally:
            log.removeHandler(handler)
            log.setLevel(level)
