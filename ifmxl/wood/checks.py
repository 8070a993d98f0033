"""What the user should know about how harvests became wood products."""

from collections.abc import Callable, Iterable, Iterator, Mapping

import numpy as np
import pandas as pd

from ifmxl.core.problems import Check, some_of
from ifmxl.inventory.species_checks import sheet_species_checks
from ifmxl.project.assumptions import Assumption
from ifmxl.project.figures import NOWHERE, TYPED, Figures
from ifmxl.project.model import Project, identities
from ifmxl.wood.bases import PARTS
from ifmxl.wood.regions import region_doubt
from ifmxl.wood.series import Details, Series
from ifmxl.wood.sheets import WHOLE_TREE_RATIO
from ifmxl.wood.storage import OwnStorageRules, Storage
from ifmxl.wood.whole_trees import FIREWOOD_TABLE_RATIO, as_whole_trees


def storage_checks(project: Project, storages: Iterable[Storage]) -> Iterator[Check]:
    """Reports the defaults and unverified factors that the storage factors use."""
    rules, storages = project.methodology.wood, list(storages)
    if defaults := list(dict.fromkeys(each.mix.name for each in storages if each.mix.is_default)):
        message = f"Some wood has no rows in Product shares, so it takes a default mix ({some_of(defaults)})."
        if rules.default_shares:
            yield Check("wood-default-shares", "note", message, rules.section)
        else:  # miscellaneous products store less than lumber, so a baseline gains credits by them
            message += " The text allows that only with no mill report and no default for the assessment area."
            yield Check("wood-default-shares", "warning", message, rules.section)
        if rules.default_shares and not (project.setting("region") or project.setting("mill_region")):
            message = (
                f"The setting 'Region' is blank, so the product shares for {rules.default_shares.assumed} were taken."
            )
            yield Check("wood-region-assumed", "warning", message, rules.section)
    if isinstance(rules, OwnStorageRules):
        yield from rules.storage_checks(project) if storages else ()
        regional = bool(storages) and rules.is_regional(project)
    else:
        regional = any(each.default_efficiency for each in storages)
    if regional and (doubt := region_doubt(project)):
        yield Check("wood-region-assumed", "warning", f"For wood products, {doubt}", rules.section)
    if any(factor.doubt for each in storages for factor in each.factors):
        message = "Some wood-product factors are unverified: see 'To confirm' on the Factors sheet."
        yield Check("wood-factors-unverified", "note", message, rules.section)


def harvest_checks(
    project: Project, figures: Figures, details: Details, offers: Mapping[str, pd.DataFrame]
) -> Iterator[Check]:
    yield from storage_checks(project, details.storages)
    yield from _row_checks(project, details.rows)
    yield from sheet_species_checks(project, "Harvests")
    for series in details.series:
        yield from _timing_checks(project, series)
    for name, offer in offers.items():
        kept = (figures.origins[name]["wood_products"] != NOWHERE) & (offer["wood_products"].abs() > 0)
        if kept.any():
            message = (
                f"{name} already has Wood products in {kept.sum():,} of the rows that Harvests would fill. Those "
                "stand, and no Landfill was added to them. Clear them to use Harvests."
            )
            yield Check("harvests-overridden", "warning", message)
    yield from _delivered_as_harvested(project, figures, offers)


def two_bases(
    project: Project,
    figures: Figures,
    rows: pd.DataFrame,
    revalued: pd.DataFrame,
    on_one_basis: Callable[[Figures], Figures],
) -> Assumption:
    """For the project's `rows` that store more than they do as `revalued`, at the baseline's factors."""
    own, other = (each[PARTS].to_numpy().sum() for each in (rows, revalued))
    if (figures.origins["Baseline"]["wood_products"] == TYPED).any():
        factors = "the factors for wood that names no product, mill or efficiency"
        cure = "The baseline's wood products are typed: make sure that they were worked out as these rows are."
    else:
        factors = "the baseline's factors"
        cure = "Give both sides the same products, mill efficiency and specific gravity, or show why they differ."
    found = f"the project's wood stores {own:,.0f} tCO2e, but {other:,.0f} at {factors}."
    return Assumption(
        "wood-two-bases",
        "warning",
        f"{_row_numbers(project, rows)}: {found} {cure}",
        project.methodology.wood.section,
        what="The project's wood products have factors of their own",
        otherwise="with the same factors on both sides",
        other_figures=on_one_basis,
    )


def lower_basis(project: Project, rows: pd.DataFrame) -> Check:
    message = f"{_row_numbers(project, rows)}: the project's wood stores less than at the baseline's factors."
    return Check("wood-two-bases", "note", message, project.methodology.wood.section)


def _row_numbers(project: Project, rows: pd.DataFrame) -> str:
    """'Harvests rows 3, 4', as the user's sheet numbers them."""
    table = project["Harvests"]
    return f"{table.name} row{'s' if len(rows) > 1 else ''} {some_of(table.rows[rows.index] + 1)}"


def _row_checks(project: Project, rows: pd.DataFrame) -> Iterator[Check]:
    section = project.methodology.wood.section
    if len(tabled := rows[(rows["weight_factor"] != "") & rows["volume"].notna()]):
        message = (
            f"{_row_numbers(project, tabled)}: weights with no Moisture went through the text's volume multipliers. "
            "Type Moisture (0 for a dry weight) to use the weights themselves."
        )
        yield Check("harvests-weight-as-volume", "note", message, section)
    if len(usual := rows[rows["moisture_pct_factor"] != ""]):
        message = f"{_row_numbers(project, usual)}: Moisture is blank, so the species' usual green moisture was taken."
        yield Check("harvests-moisture-assumed", "warning", message, section)
    reported = identities(project["Product shares"].frame["mill"])
    unreported = rows["mill"][
        (rows["mill"] != "") & (rows["product"] == "") & ~np.isin(identities(rows["mill"]), reported)
    ]
    if reported.any() and len(unreported):
        message = f"Product shares has no report for the mill {some_of(unreported.unique())}. Check the spelling."
        yield Check("harvests-mill-unknown", "warning", message, section)


def _timing_checks(project: Project, series: Series) -> Iterator[Check]:
    harvests, monitored = series.harvests, series.sheet == "Monitoring"
    if len(early := harvests[harvests["place"] < 0]):
        message = f"{_row_numbers(project, early)}: before the project's start, so not counted."
        yield Check("harvests-before-start", "warning", message)
    if len(late := harvests[harvests["place"] >= len(series.records)]):
        last = "the baseline's last year" if series.is_mean else f"the last row of {series.sheet}"
        message = f"{_row_numbers(project, late)}: after {last}, so not counted"
        if monitored:
            yield Check("harvests-after-end", "note", f"{message} yet.")
        else:
            yield Check("harvests-after-end", "warning", f"{message}.")
    if series.is_mean:
        years = project.methodology.baseline_years
        message = (
            f"Baseline's single row takes its harvests' total over {years}. The last is in year "
            f"{harvests['time'].max():.0f}: make sure that all {years} years are listed."
        )
        yield Check("harvests-averaged", "warning" if harvests["time"].max() <= years / 2 else "note", message)


def _delivered_as_harvested(project: Project, figures: Figures, offers: Mapping[str, pd.DataFrame]) -> Iterator[Check]:
    """Delivered wood is less than the trees cut, which matters where Harvested moves credits."""
    rules = project.methodology.wood
    if WHOLE_TREE_RATIO not in rules.settings or project.setting(WHOLE_TREE_RATIO.key) > 1:
        return
    derived = any((figures.frames[name]["harvested"].isna() & (o["harvested"] > 0)).any() for name, o in offers.items())
    given = any((frame["harvested"] > 0).any() for frame in figures.frames.values())
    if derived and (rules.cuts_whole_trees or given):
        message = (
            "Harvested was taken as the carbon delivered to mills, which is less than that in the trees cut. "
            f"Type the setting '{WHOLE_TREE_RATIO.name}', or type Harvested on one basis for baseline and project."
        )
        yield Assumption(
            "harvested-is-delivered",
            "warning",
            message,
            what="Harvested is only the wood delivered",
            otherwise=f"with a ratio of {FIREWOOD_TABLE_RATIO:g}, as in the firewood table of ACR NIPF 1.0",
            other_figures=as_whole_trees,
        )
