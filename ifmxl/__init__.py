"""Forest carbon credits for improved forest management."""

from __future__ import annotations

from os import PathLike
from typing import TYPE_CHECKING

from ifmxl.problems import InputError

if TYPE_CHECKING:
    from ifmxl.project.model import Project
    from ifmxl.result import Result

__version__ = "0.1.0"
__all__ = ["InputError", "calculate", "load"]

# The imports below wait for the call so that `ifmxl --help` loads no pandas.


def load(path: str | PathLike[str]) -> Project:
    """Read a project workbook or a folder of CSV files. Raises InputError with every problem found."""
    from ifmxl.project.files import open_cells

    cells = open_cells(path)  # starts parsing a long sheet on another core, while pandas is imported
    from ifmxl.project.reader import read_project

    return read_project(cells)


def calculate(project: Project) -> Result:
    """Credits by period and vintage, with the checks. Raises InputError if a needed figure is missing."""
    from ifmxl.result import calculate

    return calculate(project)
