"""Made-up example projects. Each is the CSV files in the folder `demo` of its methodology."""

from importlib.resources import files
from pathlib import Path

from ifmxl import registry
from ifmxl.core.problems import refusal
from ifmxl.files.opening import open_cells
from ifmxl.project.model import Project
from ifmxl.reading.reader import read_project


def example(methodology_id: str) -> Project:
    folder = Path(str(files(registry.package(methodology_id)))) / "demo"
    if not folder.is_dir():
        raise refusal(f"{methodology_id} has no demo.", "Start from an empty project, which 'ifmxl new' writes.")
    return read_project(open_cells(folder))
