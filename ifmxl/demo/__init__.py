"""Made-up example projects: a folder of CSV files for each methodology."""

from pathlib import Path

import ifmxl
from ifmxl.project.model import Project


def example(methodology_id: str) -> Project:
    return ifmxl.load(Path(__file__).parent / methodology_id)
