"""The units in which a harvest is reported, with the multipliers that the ACR methodologies print."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ifmxl.core.names import squash, suggestion
from ifmxl.project.rules import WoodRules

FT3_PER_M3 = 35.3
LB_PER_TONNE = 2204.6
WATER_LB_PER_FT3 = 62.43
_SHORT_TON = 2000 / LB_PER_TONNE


@dataclass(frozen=True)
class Unit:
    name: str
    ft3: float | None = None  # the printed multipliers, where the texts' table has the unit
    m3: float | None = None
    aliases: tuple[str, ...] = ()
    measures: Literal["volume", "green wood", "dry wood", "carbon", "CO2e"] = "volume"
    tonnes: float | None = None  # in one unit of weight


CUBIC_FEET = Unit("Cubic Feet", 1, 1 / FT3_PER_M3, ("Cubic Foot", "ft3", "cu ft", "CF"))  # Canada prints 0.0 m3
CUBIC_METERS = Unit("Cubic Meters", FT3_PER_M3, 1, ("Cubic Meter", "Cubic Metres", "Cubic Metre", "m3"))

# Canada's table keeps the US multipliers of the short ton under the name "tonnes". They stand as printed.
UNITS = (
    CUBIC_FEET,
    CUBIC_METERS,
    Unit("Cords", 75, 2.1, ("Cord",)),
    Unit("Cunits-Chips (CCF)", 100, 2.8, ("Cunits-Chips", "CCF")),
    Unit("Cunits-Roundwood", 100, 2.8, ("Cunits", "Cunit")),
    Unit("Cunits-Whole tree chip", 126, 3.6, ("Cunits-Whole tree chips",)),
    Unit("MBF-Doyle", 222, 6.3),
    Unit('MBF-International 1/4"', 146, 4.1, ("MBF-International",)),
    Unit('MBF-Scribner ("C" or "Small")', 165, 4.7, ("MBF-Scribner Small", "MBF-Scribner C")),
    Unit('MBF-Scribner ("Large" or "Long")', 145, 4.1, ("MBF-Scribner Large", "MBF-Scribner Long")),
    Unit("MCF-Thousand Cubic Feet", 1000, 28.3, ("MCF", "Thousand Cubic Feet")),
    Unit("Bone Dry Units", 82.5, 2.3, ("Bone Dry Unit", "BDU")),
    Unit("Bone Dry Tons", 71.3, 2.0, ("Bone Dry Ton", "BDT"), "dry wood", _SHORT_TON),
    Unit("Bone Dry Tonnes", 71.3, 2.0, ("Bone Dry Tonne",), "dry wood", 1),
    Unit("Oven Dried Tonnes", 75.8, 2.1, ("Oven Dried Tonne", "Oven Dry Tonnes"), "dry wood", 1),
    Unit("Green tons", 31.5, 0.9, ("Green ton", "Green short tons"), "green wood", _SHORT_TON),
    Unit("Green tonnes", 31.5, 0.9, ("Green tonne", "Green metric tons"), "green wood", 1),
    Unit("Green pounds", aliases=("Green lb", "Green lbs"), measures="green wood", tonnes=1 / LB_PER_TONNE),
    Unit("Green kilograms", aliases=("Green kg",), measures="green wood", tonnes=0.001),
    Unit("Tonnes carbon", aliases=("tC", "Metric tons carbon"), measures="carbon", tonnes=1),
    Unit("Short tons carbon", measures="carbon", tonnes=_SHORT_TON),
    Unit("tCO2e", aliases=("tCO2", "Tonnes CO2e"), measures="CO2e", tonnes=1),
)
VOLUME_UNITS = tuple(unit for unit in UNITS if unit.ft3)


def volume_unit(name: str) -> Unit:
    """The unit of the texts' table that a name means, whatever its case, spaces and hyphens."""
    for unit in VOLUME_UNITS:
        if squash(name) in map(squash, (unit.name, *unit.aliases)):
            return unit
    # 'MBF' and 'tons' each begin or end several names, which differ by up to a half.
    several = [unit.name for unit in VOLUME_UNITS if squash(name) and squash(name) in squash(unit.name)]
    cure = f"Say which: {'; '.join(several)}." if len(several) > 1 else suggestion(name, (u.name for u in VOLUME_UNITS))
    raise ValueError(f"'{name}' is not a unit of timber volume. {cure}")


def convert_volume(quantity: ArrayLike, from_unit: str, to_unit: str = CUBIC_FEET.name) -> NDArray[np.float64]:
    """Through the table's cubic-foot column (ACR US 1.3, section C3.2, step 1)."""
    from_ft3, to_ft3 = volume_unit(from_unit).ft3, volume_unit(to_unit).ft3
    assert from_ft3 and to_ft3
    return np.asarray(quantity, dtype=float) * from_ft3 / to_ft3


def text_volume(unit: Unit, rules: WoodRules) -> float | None:
    """One unit in the text's own measure of volume; None for a weight that it does not convert."""
    if unit.ft3 is None or (unit.tonnes and unit.name not in rules.tabled_weights):
        return None
    if rules.m3_per_ft3 and unit is not CUBIC_METERS:
        return unit.ft3 * rules.m3_per_ft3
    return unit.ft3 if rules.volume == "ft3" else unit.m3


def water_tonnes(rules: WoodRules) -> float:
    """The weight of one of the text's volumes of water, by which specific gravity gives dry weight."""
    return WATER_LB_PER_FT3 / LB_PER_TONNE if rules.volume == "ft3" else 1.0
