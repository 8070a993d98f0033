"""Methane from burning slash."""

import numpy as np
from numpy.typing import ArrayLike

from ifmxl.core.arrays import Floats
from ifmxl.factors import Factor

EMISSION_RATIO = Factor(
    "methane_ratio", "Methane emission ratio", 0.012, "share of carbon burned", "IPCC GPG-LULUCF 2003, Table 3A.1.15"
)
MOLAR_RATIO = Factor(
    "methane_molar", "Molar mass of CH4 over CO2", 16 / 44, "tCH4/tCO2", "16/44, as the methodology prints it"
)
FACTORS = (EMISSION_RATIO, MOLAR_RATIO)


def methane_tco2e(slash_burned_tco2: ArrayLike, gwp: float = 21, ratio: float = EMISSION_RATIO.value) -> Floats:
    """ACR US 1.3, Eq. 4 and 13; ACR NIPF 1.0, Eq. 4 and 16."""
    return np.asarray(slash_burned_tco2, dtype=float) * ratio * MOLAR_RATIO.value * gwp
