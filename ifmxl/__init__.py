"""Forest carbon credits for improved forest management."""

from __future__ import annotations

from os import PathLike
from typing import TYPE_CHECKING

from ifmxl.core.problems import InputError
from ifmxl.core.version import __version__

if TYPE_CHECKING:
    from ifmxl.engine.result import Result
    from ifmxl.project.model import Project

__all__ = ["InputError", "__version__", "calculate", "load"]

# The imports below wait for the call so that `ifmxl --help` loads no pandas.


def load(path: str | PathLike[str]) -> Project:
    """Read a project workbook or a folder of CSV files. Raises InputError with every problem found."""
    from ifmxl.files.opening import open_cells

    cells = open_cells(path)  # starts parsing a long sheet on another core, while pandas is imported
    from ifmxl.reading.reader import read_project

    return read_project(cells)


def calculate(project: Project) -> Result:
    """Credits by period and vintage, with the checks. Raises InputError if a needed figure is missing."""
    from ifmxl import registry
    from ifmxl.engine.result import calculate

    return calculate(project, registry.accounting(project))
