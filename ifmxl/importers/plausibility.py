"""Whether the figures fit the carbon units that the user stated. Nothing here changes a figure."""

from collections.abc import Sequence

import pandas as pd

from ifmxl.core.problems import Check
from ifmxl.importers.choices import TONNES_PER_ACRE, TONNES_PER_HA, US_TONS_PER_ACRE, CarbonUnit

# Half of wood's dry weight is carbon: from a little under the lightest cedar to oak with its bark.
_CARBON_PER_M3 = (0.135, 0.45)
_LEAST_M3_PER_HA = 20
# Live trees in tonnes of carbon a hectare: a stand's greatest stock is seldom outside these.
_PEAK_STOCK = (10, 700)
# What FVS itself multiplies its US tons an acre by.
_FVS_FACTORS = {US_TONS_PER_ACRE: 1.0, TONNES_PER_HA: 0.90718 / 0.4046945, TONNES_PER_ACRE: 0.90718}


def unit_warning(stated: CarbonUnit, evidence: str, fitting: Sequence[CarbonUnit]) -> list[Check]:
    other = f" The figures look like {' or '.join(unit.name for unit in fitting)}." if fitting else ""
    message = f"Check the carbon units, given as {stated.name}: {evidence}.{other}"
    return [Check("import-units", "warning", message)]


def _range_checks(
    figure: float,
    stated: CarbonUnit,
    units: Sequence[CarbonUnit],
    *,
    limits: tuple[float, float],
    co2: float,
    words: str,
) -> list[Check]:
    """`figure` is in the file's units; `limits` are for it in tonnes of carbon a hectare."""
    meant = {unit: figure * unit.tco2e(co2) / co2 for unit in units if unit.hectares}
    fitting = [unit for unit in meant if limits[0] <= meant[unit] <= limits[1]]
    evidence = f"{words.format(meant[stated])}, where {limits[0]:g} to {limits[1]:g} is usual"
    return [] if stated in fitting else unit_warning(stated, evidence, fitting)


def stock_checks(
    rows: pd.DataFrame, stated: CarbonUnit, units: Sequence[CarbonUnit], co2_per_carbon: float
) -> list[Check]:
    """Whether the greatest live stock is believable: a coarse test, for files that give no volumes."""
    peak = rows.groupby(["stand", "prescription"])["live"].max().median()
    words = "the typical run peaks at {:,.0f} tonnes of live carbon a hectare"
    if not stated.hectares:
        return []
    return _range_checks(peak, stated, units, limits=_PEAK_STOCK, co2=co2_per_carbon, words=words)


def fvs_checks(rows: pd.DataFrame, stated: CarbonUnit, units: Sequence[CarbonUnit]) -> list[Check]:
    stocked = rows[(rows["volume_left"] > _LEAST_M3_PER_HA) & (rows["merchantable"] > 0)]
    if len(stocked):
        per_m3 = (stocked["merchantable"] / stocked["volume_left"]).median()
        words = "against the summary's volumes, a cubic metre of wood would hold {:.2f} tonnes of carbon"
        if checks := _range_checks(per_m3, stated, units, limits=_CARBON_PER_M3, co2=1, words=words):
            return checks
    if (shown := _unit_of_shrubs(rows)) and shown != stated:
        evidence = f"Forest_Shrub_Herb is one of FVS's round default loads only if it is in {shown.name}"
        return unit_warning(stated, evidence, [shown])
    return [] if shown or len(stocked) else stock_checks(rows, stated, units, co2_per_carbon=1)


def _unit_of_shrubs(rows: pd.DataFrame) -> CarbonUnit | None:
    """FVS looks shrubs and herbs up in hundredths of a US ton an acre, so the commonest figure shows the unit."""
    shrubs = rows["shrubs"][rows["shrubs"] > 0]
    was_rounded = ((rows["above"] - rows["above"].round(4)).abs() < 1e-9).all()
    if was_rounded or not shrubs.duplicated().any():
        return None
    hundredths = {unit: shrubs.mode()[0] / factor * 2 * 100 for unit, factor in _FVS_FACTORS.items()}  # of biomass
    fitting = [unit for unit, load in hundredths.items() if abs(load - round(load)) < 1e-6 * load]
    return fitting[0] if len(fitting) == 1 else None
