"""What is at stake where Harvested is only the wood delivered, and not the whole trees cut."""

import numpy as np

from ifmxl.project.figures import Figures

# A whole tree over its merchantable bole: 24.35 over 9.74 tCO2e in the firewood table of ACR NIPF 1.0, section 5.5.1.
FIREWOOD_TABLE_RATIO = 2.5


def as_whole_trees(figures: Figures) -> Figures:
    """With the Harvested that came from Harvests raised from the wood delivered to the whole trees."""
    for name, frame in figures.frames.items():
        ratio = np.where(figures.origins[name]["harvested"] == "harvests", FIREWOOD_TABLE_RATIO, 1)
        figures = figures.with_columns(name, harvested=frame["harvested"] * ratio)
    return figures
