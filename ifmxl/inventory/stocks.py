"""What the inventories offer for the blanks of Monitoring, and of year 0 in Baseline and Projection."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from ifmxl.core.problems import Check, refuse, some_of
from ifmxl.factors import Factor
from ifmxl.inventory.biomass import lying, standing
from ifmxl.inventory.biomass.roots import root_factors
from ifmxl.inventory.biomass.species import CARBON_FRACTION
from ifmxl.inventory.checks import inventory_checks
from ifmxl.inventory.dated.stocks import Harvests, on_every_date
from ifmxl.inventory.options import snags_lose_structure
from ifmxl.inventory.plot_totals import BY_TREE
from ifmxl.inventory.sampling import Z_90
from ifmxl.inventory.survey import Survey, survey
from ifmxl.project.figures import Figures, Source, groups
from ifmxl.project.model import Project

# column of Monitoring: the pool behind it
TOTALS = {"live": "live", "dead": "dead", "above_ground_live": "above_ground_live"}
UNCERTAINTIES = {"live_uncertainty": "live", "dead_uncertainty": "dead", "sampling_error": "combined"}


def derive(project: Project, figures: Figures, harvests: Harvests) -> Source[Survey]:
    found = on_every_date(project, survey(project), harvests)
    used = found.by_date
    columns = {key: [each.total(pool) for each in used] for key, pool in TOTALS.items()}
    columns |= {key: [each.uncertainty(pool) for each in used] for key, pool in UNCERTAINTIES.items()}
    dates = pd.DatetimeIndex(np.array([each.monitoring_date for each in used], dtype="datetime64[s]"))
    offers = {"Monitoring": pd.DataFrame(columns, index=dates, dtype=float).dropna(axis=1, how="all")}
    _refuse_unmatched(project, figures, found, dates)

    for name in ("Baseline", "Projection"):
        frame = figures.frames.get(name)
        # A single row holds a century's means, and an empty sheet takes its year 0 from the schedule.
        if found.at_start and frame is not None and len(frame) > 1:
            # Year 0 alone must not bring a pool into a sheet that leaves it out.
            keys = [key for key in TOTALS if key == "live" or (key in frame and frame[key].notna().any())]
            totals = {key: [found.at_start.total(TOTALS[key])] for key in keys}
            offers[name] = pd.DataFrame(totals, index=[0.0]).dropna(axis=1)
    return Source(
        offers=offers,
        details=found,
        find_checks=lambda: _checks(project, figures, found, offers),
        factors=tuple(_factors(project, found)),
    )


def _checks(project: Project, figures: Figures, found: Survey, offers: Mapping[str, pd.DataFrame]) -> Iterator[Check]:
    yield from inventory_checks(project, found)
    for name in ("Baseline", "Projection"):
        if name in offers:
            yield from _year_zero_unchecked(project, name, figures.frames[name])
    yield from _typed_differently(project, figures, offers["Monitoring"])


def _refuse_unmatched(project: Project, figures: Figures, found: Survey, dates: pd.DatetimeIndex) -> None:
    """A blank stock beside an inventory that stands for no date is most likely a matter of dates."""
    spare = [each.date for each in found.inventories if not each.monitoring_date]
    frame, table = figures.monitoring, project["Monitoring"]
    blank = (frame["live"].isna() & ~frame["date"].isin(dates) & (groups(table.sheet, frame) == "")).to_numpy(copy=True)
    blank[:1] &= project.methodology.needs_starting_stocks
    if spare and project.has("Monitoring"):
        what = f"Live is blank, and no inventory is of this date; there are others, of {some_of(spare)}."
        cure = (
            "Give Trees its DBH growth, as 'ifmxl grow' does. "
            "Or type the stock, correct a date, or widen the setting 'Inventory window'."
        )
        refuse(table.problems("live", blank, what, cure))


def _year_zero_unchecked(project: Project, name: str, frame: pd.DataFrame) -> Iterator[Check]:
    """A model that runs below the inventory would show a fall in stocks that no harvest made."""
    whole = frame[groups(project[name].sheet, frame) == ""]
    first, later = whole[whole["year"] == 0], whole[whole["year"] > 0]
    for key in ("live", "dead"):
        if first[key].isna().any() and later[key].notna().any():
            message = (
                f"Year 0 of {name} is blank at {project[name].name}!{project[name].cell(key, first.index[0])} and "
                "comes from the inventory, so the model's own year 0 was not checked. Any gap between the two "
                "counts as a change in stocks, and can be credited. Type the model's year 0."
            )
            yield Check("year-zero-unchecked", "warning", message)
            return


def _typed_differently(project: Project, figures: Figures, offer: pd.DataFrame) -> Iterator[Check]:
    frame, table = figures.monitoring, project["Monitoring"]
    for key in offer.columns.intersection(["live", "dead"]):
        measured = offer[key].reindex(frame["date"]).to_numpy()
        apart = (abs(frame[key] - measured) > 0.01 * measured) & (groups(table.sheet, frame) == "")
        for record in np.flatnonzero(apart).tolist():
            message = (
                f"{table.name}!{table.cell(key, record)} is typed as {frame[key].iloc[record]:,.0f} tCO2e and wins, "
                f"but the inventory of that date gives {measured[record]:,.0f}."
            )
            yield Check("inventory-overtyped", "warning", message)
    baseline = figures.baseline
    if "dead" in offer and len(baseline) and baseline["dead"].isna().all() and frame["dead"].isna().any():
        cure = "Give Baseline its Dead, or set 'Dead pools' to none."
        if project.methodology.inventory.needs_snags:
            cure = "Give Baseline its Dead."
        yield Check("inventory-dead-only", "warning", f"The inventory has dead wood, but Baseline has none. {cure}")


def _factors(project: Project, found: Survey) -> Iterator[Factor]:
    methodology, rules = project.methodology, project.methodology.inventory

    def cited(section: str) -> str:
        return f"{methodology.id}, {section}"

    yield Factor("inventory_z", "Standard errors in half a 90% interval", Z_90, "z", "ARB-2011, Appendix A.4")
    if found.tally or found.pieces:
        source = cited(rules.trees_section)
        yield Factor("carbon_fraction", "Carbon in oven-dry wood", CARBON_FRACTION, "tC/t", source)
        yield Factor("co2_per_carbon", "CO2 per carbon", methodology.co2_per_carbon, "tCO2/tC", source)
    if found.tally and found.trees:
        if found.trees.roots not in (BY_TREE, "none"):
            yield from root_factors(found.trees.roots)
        if (found.tally.dead & found.tally.counted).any():
            yield from standing.snag_factors(rules, cited(rules.standing_section), snags_lose_structure(project))
    if found.pieces:
        source = cited(rules.lying_section) if rules.lying_density_printed else "ACR-NIPF-1.0, Section 4.2.3.2"
        for (kind, state), ratio in lying.density_ratios().items():
            yield Factor(f"lying_{kind}_{state}", f"Lying {kind}, {state}", ratio, "of sound density", source)
