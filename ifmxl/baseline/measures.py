"""Which columns of Prescriptions measure a product in a given unit."""

import numpy as np

from ifmxl.baseline.row_types import Mask
from ifmxl.baseline.runs import Runs
from ifmxl.baseline.sheets import ALL_WOOD, BOARD_FEET_PER_MBF, CUBIC, M3_PER_UNIT, PRODUCTS, VOLUMES
from ifmxl.core.arrays import Floats
from ifmxl.core.problems import Problem
from ifmxl.project.model import Table

Measure = tuple[tuple[str, ...], float]  # the columns to add up, and how much of their sum makes one unit


def measure(runs: Runs, product: str, unit: str) -> Measure:
    if unit == "MBF":
        return ("board_feet",), BOARD_FEET_PER_MBF
    if unit == "tCO2e":
        return ("delivered",), 1
    size = M3_PER_UNIT[unit] / M3_PER_UNIT[runs.volume_unit]
    return CUBIC if product == ALL_WOOD else (PRODUCTS[product],), size


def quantity(runs: Runs, product: str, unit: str) -> Floats:
    """How much of the product each row cuts from an acre or hectare."""
    keys, size = measure(runs, product, unit)
    return np.sum([runs.amount(key) for key in keys], axis=0) / size


def yields(runs: Runs, product: str) -> Mask:
    """The rows that cut some of this product, by any measure."""
    keys = {ALL_WOOD: (*CUBIC, "board_feet", "delivered"), "Sawlogs": ("sawlogs", "board_feet")}
    return np.any([runs.amount(key) > 0 for key in keys.get(product) or (PRODUCTS[product],)], axis=0)


def unmeasured(runs: Runs, product: str, unit: str) -> Mask:
    """The rows that cut this product, or deliver wood of no stated kind, yet have none of it in this unit.

    FVS gives small logs no board feet, and a salvage no volumes at all.
    """
    has_volume = np.any([runs.amount(key) > 0 for key in VOLUMES], axis=0)
    takes = yields(runs, product) | ((runs.amount("delivered") > 0) & ~has_volume)
    return takes & (quantity(runs, product, unit) == 0) & (runs.step_start < runs.horizon)


def measure_problems(runs: Runs, table: Table, record: int, product: str, unit: str, rows: Mask) -> list[Problem]:
    """Whether `unit`, named in that record of `table`, can measure the product in these rows."""
    if (unit == "MBF" and product not in ("Sawlogs", ALL_WOOD)) or (unit == "tCO2e" and product != ALL_WOOD):
        return [table.problem("unit", record, f"{product} is not measured in {unit}.", "Use m3, ft3 or CCF.")]
    keys, _ = measure(runs, product, unit)
    blank = rows & np.all([np.isnan(runs.typed(key)) for key in keys], axis=0)
    if not blank.any():
        return []
    cell = runs.table.cell(keys[0], runs.record[blank.argmax()])
    name = runs.table.sheet.column(keys[0]).name
    found = f"{product} in {unit} needs {name}, which is blank for the cut at {runs.table.name}!{cell}."
    return [table.problem("unit", record, found, "Fill that column, or choose a unit that the runs have.")]
