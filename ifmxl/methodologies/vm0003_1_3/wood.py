"""Version 1.3's wood products, in use only: some go at once, some over 20 years, and the rest stays."""

from functools import cache

import pandas as pd

from ifmxl.core.problems import InputError, Problem
from ifmxl.factors import Factor, read_table
from ifmxl.methodologies.vm0003.wood import Roundwood, RoundwoodRules
from ifmxl.project.model import Project
from ifmxl.project.schema import Field
from ifmxl.wood.storage import NE343, Kept, Part, factor_key

DECAY_YEARS = Factor("wood_decay_years", "Medium-lived wood products decay over", 20, "years", "VM0003 1.3, Eq. 30")
UNLISTED = Roundwood("North Central", "hardwood", "sawlog")
UNLISTED_SHARE = Field(
    "North Central sawlog share",
    "fraction",
    "Of hardwood sawlogs there, the share in use after 3 years, from GTR NE-343, Table 6. ifmxl's copy lacks it.",
    minimum=0.05,
)


@cache
def winjum_table() -> pd.DataFrame:
    """By product class: the fractions emitted within 3 and 5 years, and the fraction oxidised in each region."""
    return read_table("winjum", __package__).set_index("product")


@cache
def year_3_table() -> pd.Series:
    return read_table("roundwood_year_3", __package__).set_index(["region", "wood_type", "log_class"])["in_use"]


def after_3_years(logs: Roundwood, project: Project | None) -> Factor:
    """The share of the logs that is in use then. The regions with no hardwoods of their own share the West's."""
    if logs != UNLISTED:
        table, series = year_3_table(), (logs.region, logs.wood_type, logs.log_class)
        share = table[series if series in table.index else ("West", logs.wood_type, logs.log_class)]
        source, doubt = NE343, "From FVS's copy of the table; no independent copy was found."
    elif project and project.typed(UNLISTED_SHARE.key):
        share = project.setting(UNLISTED_SHARE.key)
        source, doubt = f"The setting '{UNLISTED_SHARE.name}'", ""
    else:
        found = f"ifmxl's copy of the 1605(b) table lacks year 3 of {logs}s."
        cure = f"Type it from GTR NE-343, Table 6, as the setting '{UNLISTED_SHARE.name}', or use the Winjum method."
        raise InputError(
            [project.problem(UNLISTED_SHARE.key, found, cure) if project else Problem("", "", found, cure)]
        )
    name = f"{logs}: in use after 3 years"
    return Factor(factor_key("year 3", str(logs)), name, float(share), "share of roundwood", source, doubt)


class DecayingProducts(RoundwoodRules):
    def roundwood_part(self, logs: Roundwood, project: Project | None = None) -> Part:
        """Eq. 30: the long-lived part is P(100 years), and the medium-lived one P(3 years) - P(100 years)."""
        return Part(
            product="Roundwood",
            at_first=Kept(after_3_years(logs, project)),
            in_use=Kept(logs.after_100_years("in_use", "in use")),
        )

    def winjum_part(self, product: str, forest_region: str) -> Part:
        """Eq. 33-37. Taking SLF and MLF off leaves (1 - the 5-year fraction)(1 - fo) as the long-lived part."""
        row = winjum_table().loc[product]

        def loss(key: str, lost: str, table: str) -> Factor:
            name, source = f"{product}: {lost}", f"VM0003 1.3, {table}"
            return Factor(factor_key(key, product), name, float(row[key]), "share of the product", source)

        within_3_years = loss("within_3_years", "emitted within 3 years", "Table 3")
        within_5_years = loss("within_5_years", "emitted within 5 years", "Tables 3 and 5")
        later = loss(forest_region, f"the rest oxidised by year 100, {forest_region}", "Table 44")
        return Part(
            product=product, at_first=Kept(losses=(within_3_years,)), in_use=Kept(losses=(within_5_years, later))
        )
