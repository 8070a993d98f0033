"""Version 1.0's wood products: what is in use or in landfills after 100 years."""

from functools import cache

import pandas as pd

from ifmxl.factors import Factor, read_table
from ifmxl.methodologies.vm0003.wood import Roundwood, RoundwoodRules
from ifmxl.project.model import Project
from ifmxl.wood.storage import Kept, Part, factor_key


@cache
def winjum_table() -> pd.DataFrame:
    """By product class: the short-lived fraction, and the fraction oxidised in each forest region."""
    return read_table("winjum", __package__).set_index("product")


class StoredAfter100Years(RoundwoodRules):
    def roundwood_part(self, logs: Roundwood, project: Project | None = None) -> Part:
        """Eq. 30."""
        in_use, landfill = logs.after_100_years("in_use", "in use"), logs.after_100_years("landfill", "in landfills")
        return Part(product="Roundwood", in_use=Kept(in_use), landfill=landfill)

    def winjum_part(self, product: str, forest_region: str) -> Part:
        """Eq. 33 and 34."""
        row = winjum_table().loc[product]
        losses = tuple(
            Factor(factor_key(key, product), f"{product}: {lost}", float(row[key]), "share of the product", source)
            for key, lost, source in (
                ("short_lived", "emitted within 5 years", "VM0003 1.0, Eq. 33"),
                (forest_region, f"the rest oxidised by year 100, {forest_region}", "VM0003 1.0, Table 3"),
            )
        )
        return Part(product=product, in_use=Kept(losses=losses))
