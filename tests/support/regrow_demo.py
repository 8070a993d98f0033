"""Rewrites the main demo's results of FVS: python tests/support/regrow_demo.py"""

from pathlib import Path

import pandas as pd

from ifmxl.demo import example
from ifmxl.growth.increments import grow
from ifmxl.growth.projection import model
from ifmxl.project.model import Table, new_table

FOLDER = Path(__file__).parents[2] / "ifmxl" / "methodologies" / "acr_us_1_3" / "demo"
DECIMALS = {"Trees": 6, "Prescriptions": 5, "Import notes": 0}


def write(table: Table) -> None:
    filled = [key for key in table.columns if (table.frame[key].notna() & table.frame[key].ne("")).any()]
    units = {**table.units, "cull": "%"}
    headers = [table.sheet.column(key).name + (f" ({units[key]})" if key in units else "") for key in filled]
    frame: pd.DataFrame = table.frame[filled].round(DECIMALS[table.name])
    frame.to_csv(FOLDER / f"{table.name}.csv", header=headers, index=False, float_format="%.12g", lineterminator="\n")


if __name__ == "__main__":
    grown = grow(example("ACR-US-1.3"), replace_typed=True).imported.project
    unmodelled = grown.with_table(new_table(grown["Prescriptions"].sheet))
    project = model(unmodelled).imported.project
    for name in DECIMALS:
        write(project[name])
