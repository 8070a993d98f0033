"""The inventories as `ifmxl inventory --json` gives them."""

from math import isfinite
from typing import Any

import numpy as np

from ifmxl.core.problems import Check
from ifmxl.core.units import AREA
from ifmxl.core.version import __version__
from ifmxl.inventory import sampling
from ifmxl.inventory.dated.stocks import GrownSurvey
from ifmxl.inventory.height_checks import carbon_share
from ifmxl.inventory.options import optional_setting
from ifmxl.inventory.resample import resample
from ifmxl.inventory.sheets import INVENTORY_TYPE
from ifmxl.inventory.species_checks import species_shares
from ifmxl.inventory.survey import Inventory, Survey
from ifmxl.project.model import Project

REPORTED = ("live", "dead", "combined")
AREA_DECIMALS = 8  # so that 120 acres come back from hectares as 120


def plots_needed(project: Project, inventory: Inventory, precision: float, optimal: bool = True) -> np.ndarray | None:
    """For the combined pools, by stratum; None while a stratum has one plot."""
    sample, limit = inventory.estimates["combined"], project.methodology.inventory.regional_stratum_plots
    if np.isnan(sample.standard_error):
        return None
    regional = limit and optional_setting(project, INVENTORY_TYPE) == "regional"
    fewest = int(limit.value) if limit and regional else sampling.FEWEST_PLOTS
    return sampling.plots_needed(sample, precision, optimal, inventory.student, fewest)


def summary(project: Project, found: Survey, checks: list[Check], precision: float, optimal: bool) -> dict[str, Any]:
    grown, true_ups = (found.grown, found.true_ups) if isinstance(found, GrownSurvey) else ([], [])
    checked = resample(project, found)
    test = checked and {
        "pool": checked.pool,
        "plots": len(checked.stratum),
        "paired": checked.test.paired,
        "t": _number(checked.test.t),
        "p_value": checked.test.p_value,
        "agrees": checked.test.agrees,
    }
    return {
        "ifmxl": __version__,
        "name": project.setting("name"),
        "methodology": project.methodology.id,
        "biomass_method": found.tally.method.name if found.tally else None,
        "area_unit": AREA.usual(project.units),
        "target_precision": precision,
        "inventories": [
            _inventory(project, each, precision, optimal) | {"estimated": _estimated(found, number)}
            for number, each in enumerate(found.inventories)
        ],
        "species": [
            {
                "typed": each.label,
                "read_as": each.species.common_name,
                "scientific_name": each.species.scientific_name or None,
                "fia_code": each.species.fia_code or None,
                "rows": each.rows,
                "share": each.share,
            }
            for each in species_shares(found)
        ],
        "grown": [_inventory(project, each.inventory, precision, optimal) | {"date": str(each.date)} for each in grown],
        "true_ups": [{"date": str(each.date), "grown": each.grown, "measured": each.measured} for each in true_ups],
        "resample": test,
        "checks": [check.to_dict() for check in checks],
    }


def _inventory(project: Project, inventory: Inventory, precision: float, optimal: bool) -> dict[str, Any]:
    per_ha, strata = AREA.factor("ha", AREA.usual(project.units)), inventory.strata
    needed = plots_needed(project, inventory, precision, optimal)
    dates = {
        "date": inventory.date,
        "first_day": inventory.cruise.first_day,
        "monitoring_date": inventory.monitoring_date,
    }
    return {
        **{key: day and day.isoformat() for key, day in dates.items()},
        "partial": inventory.cruise.partial,
        "plots": len(inventory.cruise.plots),
        "area": round(inventory.area_ha * per_ha, AREA_DECIMALS),
        **{pool: _pool(inventory, pool, per_ha) for pool in REPORTED},
        "above_ground_live": _number(inventory.total("above_ground_live")),
        "plots_needed": None if needed is None else int(needed.sum()),
        "strata": [
            {
                "stratum": row["stratum"],
                "area": round(row["area_ha"] * per_ha, AREA_DECIMALS),
                "plots": row["plots"],
                **{pool: _number(row[pool]) or 0.0 for pool in REPORTED},
                "plots_needed": None if needed is None else int(needed[place]),
            }
            for place, row in enumerate(strata.to_dict("records"))
        ],
    }


def _estimated(found: Survey, number: int) -> dict[str, Any] | None:
    """How many trees have an estimated height or bole, and their share of the carbon."""
    if not (trees := found.tally):
        return None
    return {
        key: {"trees": int((where & (trees.cruise == number)).sum()), "share": carbon_share(found, number, where)}
        for key, where in (("height", trees.heights.estimated), ("bole_height", trees.bole_estimated))
    }


def _pool(inventory: Inventory, pool: str, per_ha: float) -> dict[str, Any]:
    if pool not in inventory.estimates:
        return {"counted": False, "total": 0.0, "mean": 0.0, "standard_error": 0.0, "uncertainty": 0.0}
    return {
        "counted": True,
        "total": inventory.total(pool),
        "mean": inventory.total(pool) / (inventory.area_ha * per_ha),
        "standard_error": _number(inventory.estimates[pool].standard_error),
        "uncertainty": _number(inventory.uncertainty(pool)),
    }


def _number(value: float) -> float | None:
    return float(value) if isfinite(value) else None
