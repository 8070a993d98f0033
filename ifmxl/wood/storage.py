"""Steps 2 to 5: how much of a tonne delivered to the mill stays stored, in use and in landfills."""

import itertools
import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ifmxl.core.names import identity, squash
from ifmxl.core.problems import InputError, Problem, refuse
from ifmxl.core.rounding import rate
from ifmxl.factors import Factor
from ifmxl.project.model import Project, identities
from ifmxl.project.rules import WoodRules
from ifmxl.wood.products import MISCELLANEOUS, WINJUM_WASTE, storage_table, winjum_table
from ifmxl.wood.regions import mill_region, regional_fractions

SHARES_TOLERANCE = 0.005
_NE343 = "Smith et al. 2006, GTR NE-343, Table 6"


@dataclass(frozen=True)
class Part:
    """One product class of a mix. A pool with no factor stores nothing."""

    product: str
    share: float
    in_use: Factor | None = None
    landfill: Factor | None = None
    losses: tuple[Factor, ...] = ()  # in place of `in_use`: shares lost one after another
    default_share: Factor | None = None  # where the share is the text's
    record: int | None = None  # where it is a row of Product shares

    @property
    def stored_in_use(self) -> float:
        return self.in_use.value if self.in_use else math.prod(1 - loss.value for loss in self.losses)

    @property
    def stored_in_landfill(self) -> float:
        return self.landfill.value if self.landfill else 0.0


@dataclass(frozen=True)
class Mix:
    """What a mill makes of its logs. `in_use` and `landfill` are shares of the carbon in those products."""

    name: str
    parts: tuple[Part, ...]
    is_default: bool = False  # the user gave no shares

    @property
    def in_use(self) -> float:
        return sum(part.share * part.stored_in_use for part in self.parts)

    @property
    def landfill(self) -> float:
        return sum(part.share * part.stored_in_landfill for part in self.parts)


@dataclass(frozen=True)
class Storage:
    """`in_use` and `landfill` are tCO2e stored for each tCO2e delivered to the mill."""

    mill_efficiency: float
    mix: Mix
    default_efficiency: Factor | None = None  # None if the user typed it, or if 1605(b)'s fractions include it

    @property
    def in_use(self) -> float:
        return self.mill_efficiency * self.mix.in_use

    @property
    def landfill(self) -> float:
        return self.mill_efficiency * self.mix.landfill

    @property
    def factors(self) -> tuple[Factor, ...]:
        of_parts = (f for p in self.mix.parts for f in (p.default_share, p.in_use, p.landfill, *p.losses))
        return tuple(factor for factor in (self.default_efficiency, *of_parts) if factor)


def storage(
    project: Project, wood_type: str, log_class: str, mill: str = "", product: str = "", efficiency: float | None = None
) -> Storage:
    """For softwood or hardwood, sawlog or pulpwood, under the project's methodology, settings and Product shares.

    `mill` picks a report in Product shares; `product` sends everything to one class; `efficiency` overrides
    the setting. Raises InputError where the project does not say enough.
    """
    if uses_1605b(project):
        return Storage(1.0, roundwood_mix(mill_region(project), wood_type, log_class))
    mix = _mix(project, wood_type, log_class, mill, product)
    if project.methodology.wood.storage_method == "product classes":
        efficiency = project.setting("mill_efficiency") if efficiency is None else efficiency
    if efficiency is not None:
        return Storage(efficiency, mix)
    default = _default_efficiency(project, wood_type, log_class)
    return Storage(default.value, mix, default)


def uses_1605b(project: Project) -> bool:
    return (
        project.methodology.wood.storage_method == "roundwood" and project.setting("wood_products_method") == "1605(b)"
    )


def differs_by(project: Project, key: str) -> tuple[bool, bool]:
    """Whether the default mill efficiency, and whether the product mix, depends on `wood_type` or `log_class`."""
    rules = project.methodology.wood
    by_region = (
        rules.storage_method == "product classes"
        and rules.mill_efficiency is None
        and not project.typed("mill_efficiency")
    )
    return by_region or uses_1605b(project), bool((project["Product shares"].frame[key] != "").any())


def _key(*words: str) -> str:
    return "_".join(("wood", *map(squash, words)))


def roundwood_mix(region: str, wood_type: str, log_class: str) -> Mix:
    """VM0003 1.0, Eq. 30. The 1605(b) fractions are of roundwood, so no mill efficiency goes with them."""
    row, logs = regional_fractions(region, wood_type, log_class), f"{region} {wood_type} {log_class}"
    in_use, landfill = (
        Factor(
            _key(pool, logs),
            f"{logs}: {words} after 100 years",
            float(row[pool]),
            "share of roundwood",
            f"1605(b) Table 1.6 ({_NE343})",
            row["storage_doubt"],
        )
        for pool, words in (("in_use", "in use"), ("landfill", "in landfills"))
    )
    return Mix(f"1605(b): {logs}", (Part("Roundwood", 1.0, in_use, landfill),))


def _default_efficiency(project: Project, wood_type: str, log_class: str) -> Factor:
    rules, unit = project.methodology.wood, "share of delivered carbon"
    if rules.storage_method == "roundwood":
        country = project.setting("country_class")
        source = f"{rules.section}.B: 1 - WW, which is {WINJUM_WASTE[country]}"
        return Factor(
            _key("mill"), f"Left after wood waste, {country} country", 1 - WINJUM_WASTE[country], unit, source
        )
    if rules.mill_efficiency is not None:
        return Factor(_key("mill"), "Mill efficiency", rules.mill_efficiency, unit, f"{rules.section}, step 2")
    region = mill_region(project)
    row, logs = regional_fractions(region, wood_type, log_class), f"{region} {wood_type} {log_class}"
    value, source = float(row["mill_efficiency"]), f"{_NE343}, in use at year 0"
    return Factor(_key("mill", logs), f"Mill efficiency: {logs}", value, unit, source, row["mill_doubt"])


def _mix(project: Project, wood_type: str, log_class: str, mill: str, product: str) -> Mix:
    rules = project.methodology.wood
    if rules.storage_method == "roundwood":
        refuse(project.missing("forest_region", "country_class"))
    if product:
        return Mix(f"All {product}", (_part(project, product, 1.0),))
    if reported := _reported_mix(project, wood_type, log_class, mill):
        return reported
    if rules.storage_method == "roundwood":
        found = f"The Winjum method needs the product classes of the {wood_type} {log_class}".rstrip() + "."
        raise InputError([Problem("Product shares", "", found, "Give their shares here, or a Product in Harvests.")])
    if not rules.default_shares:
        return Mix("No shares given: all miscellaneous", (_part(project, MISCELLANEOUS, 1.0),), is_default=True)
    region = mill_region(project)
    parts = (
        _part(project, name, share, default_share=_share_factor(rules, region, name, share))
        for name, share in rules.default_shares.shares_of(region).items()
    )
    return Mix(f"Default shares: {region}", tuple(parts), is_default=True)


def _share_factor(rules: WoodRules, region: str, product: str, share: float) -> Factor:
    name = f"Default share of {product}: {region}"
    return Factor(_key("share", product), name, share, "fraction", f"{rules.section}, step 3")


def _reported_mix(project: Project, wood_type: str, log_class: str, mill: str) -> Mix | None:
    """The closest rows of Product shares: the mill's own first, then by wood type, then by log class."""
    if not project.has("Product shares"):
        return None
    refuse(share_problems(project))
    shares = project["Product shares"].frame
    mills = identities(shares["mill"])
    for of_mill, of_type, of_class in itertools.product((identity(mill), ""), (wood_type, ""), (log_class, "")):
        rows = shares[(mills == of_mill) & (shares["wood_type"] == of_type) & (shares["log_class"] == of_class)]
        if len(rows):
            name = " ".join(filter(None, (rows["mill"].iloc[0], of_type, of_class))) or "all wood"
            parts = (_part(project, row.product, row.share, record=row.Index) for row in rows.itertuples())
            return Mix(f"Reported: {name}", tuple(parts))
    return None


def misses_whole(total_share: ArrayLike) -> NDArray[np.bool_]:
    return rate(np.abs(np.subtract(total_share, 1))) > SHARES_TOLERANCE


def share_problems(project: Project) -> list[Problem]:
    table = project["Product shares"]
    sets = table.frame.assign(mill=identities(table.frame["mill"])).groupby(["mill", "wood_type", "log_class"])["share"]
    totals = sets.transform("sum").to_numpy(float)
    wrong = (sets.cumcount() == 0).to_numpy() & misses_whole(totals)
    cure = "The shares of one mill, wood type and log class must sum to 100%, within 0.5."
    return [
        table.problem("share", r, f"These shares sum to {totals[r]:.2%}.", cure) for r in np.flatnonzero(wrong).tolist()
    ]


def _part(
    project: Project, product: str, share: float, default_share: Factor | None = None, record: int | None = None
) -> Part:
    rules, unit = project.methodology.wood, "share of the product"
    if rules.storage_method == "roundwood":
        row, climate = winjum_table().loc[product], project.setting("forest_region")
        losses = (
            ("short_lived", f"{product}: emitted within 5 years", "VM0003 1.0, Eq. 33"),
            (climate, f"{product}: the rest oxidised by year 100, {climate}", "VM0003 1.0, Table 3"),
        )
        factors = tuple(Factor(_key(key, product), name, float(row[key]), unit, source) for key, name, source in losses)
        return Part(product, share, losses=factors, record=record)
    row, averaged = storage_table(rules.horizon).loc[product], rules.horizon == "average"
    when = "on average over 100 years" if averaged else "after 100 years"
    doubts = {"in use": "From a third-party copy of Appendix C.", "landfill": "From memory, unverified."}
    in_use, landfill = (
        Factor(
            _key(pool, product),
            f"{product}: {pool}, {when}",
            float(row[pool]),
            unit,
            f"{rules.section} (Smith et al. 2006, Tables 8 and 9)",
            f"{doubt} The mean of Smith's table is within 0.0005." if averaged else "",
        )
        for pool, doubt in doubts.items()
    )
    return Part(product, share, in_use, landfill, default_share=default_share, record=record)
