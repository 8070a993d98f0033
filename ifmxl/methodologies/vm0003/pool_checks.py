"""Table 1: when dead wood and wood products may be counted or left out."""

from collections.abc import Iterator

import pandas as pd

from ifmxl.core.problems import Check, some_of
from ifmxl.core.rounding import tonnes
from ifmxl.engine.accounting import Ledger
from ifmxl.engine.checks import landfill_on_one_side
from ifmxl.methodologies.vm0003.ledger import Steps
from ifmxl.project.assumptions import Assumption
from ifmxl.project.figures import NOWHERE, Figures, groups
from ifmxl.project.model import Project

POOLS = "Table 1"


def pool_checks(project: Project, figures: Figures, ledger: Ledger[Steps]) -> Iterator[Check]:
    years = ledger.steps.years
    yield from _dead_wood_share(figures, ledger.steps)
    yield from _dead_wood_left_out(ledger)
    if not (years["produced"] > 0).any():
        yield from _no_baseline_wood(project, figures, ledger)
    elif project.setting("wood_products_counted") == "no":
        yield from _wood_left_out(project, ledger)
    else:
        yield from _baseline_wood_gaps(project, figures, ledger.steps)
        if "landfill" in ledger.steps.version.wood_columns:
            yield from landfill_on_one_side(figures, POOLS)
    yield from _wood_without_a_cut(ledger.periods)


def cuts(years: pd.DataFrame) -> bool:
    """Whether a modelled series has Harvested, or its live stock falls."""
    return bool((years["harvested"] > 0).any() or (tonnes(years["live"].diff()[1:]) < 0).any())


def _both_sides(ledger: Ledger[Steps]) -> tuple[pd.DataFrame, pd.Series, str]:
    """The project's rows, the baseline's sums over the same span, and that span in words."""
    years = ledger.steps.years
    if ledger.ex_ante is not None:
        return ledger.ex_ante, years.loc[: ledger.steps.lifetime].sum(), "over the lifetime"
    return ledger.periods, years[1:].mean() * ledger.periods["length_years"].sum(), "to date"


def _dead_wood_share(figures: Figures, steps: Steps) -> Iterator[Check]:
    forecast = None if steps.projection is None else steps.projection.reset_index()
    modelled = {"Baseline": steps.years.reset_index(), "Projection": forecast, "Monitoring": figures.monitoring}
    for name, rows in modelled.items():
        if rows is None:
            continue
        over = rows[(rows["dead"] > 0) & (tonnes(rows["dead"] - rows["live"]) >= 0)]
        if len(over):
            first = over.iloc[0]
            when = f"year {first['year']:.0f}" if "year" in first else f"{first['date']:%Y-%m-%d}"
            message = (
                f"Dead wood is {first['dead'] / (first['live'] + first['dead']):.1%} of the carbon in {name} at "
                f"{when}. The pool may be counted only while it stays under half."
            )
            yield Check("dead-wood-share", "block", message, POOLS)


def _dead_wood_left_out(ledger: Ledger[Steps]) -> Iterator[Check]:
    own, baseline, span = _both_sides(ledger)
    burned = own["slash"].sum()
    if not (ledger.steps.years["dead"] > 0).any() and tonnes(burned - baseline["slash"]) > 0:
        message = (
            f"The project burns more slash than the baseline {span} ({burned:,.0f} against {baseline['slash']:,.0f} "
            "tCO2e). If it also makes more slash, dead wood must be counted."
        )
        yield Check("dead-wood-needed", "warning", message, POOLS)


def _no_baseline_wood(project: Project, figures: Figures, ledger: Ledger[Steps]) -> Iterator[Check]:
    is_counted = project.setting("wood_products_counted") == "yes"
    if is_counted and any(map(cuts, ledger.steps.strata_years.values())):
        is_blank = (figures.origins["Baseline"]["wood_products"] == NOWHERE).all()
        message = (
            "The baseline cuts trees but has no wood products, so all that it cuts counts as emitted. Give its Wood "
            "products or its Harvests. If you can show that the pool grows faster with the project, set "
            "'Wood products counted' to no."
        )
        is_wrong = is_blank and _must_count_wood(project, ledger)
        yield Check("no-baseline-wood", "block" if is_wrong else "warning", message, POOLS)
        return
    message = "The baseline has no wood products, "
    if (ledger.periods["wood"] > 0).any():
        message += "but the project is credited for its own. Count the pool on both sides or on neither."
    else:
        message += "so the pool is left out. That needs evidence that it grows faster with the project."
    yield Check("wood-products-excluded", "warning", message, POOLS)


def _must_count_wood(project: Project, ledger: Ledger[Steps]) -> bool:
    """Blanks on both sides may mean that the pool is left out, which is allowed if the project cuts more."""
    own, baseline, _ = _both_sides(ledger)
    counts_its_own = (ledger.periods["produced"] > 0).any() or (own["produced"] > 0).any()
    cuts_less = tonnes(own["harvested"].sum() - baseline["harvested"]) < 0
    return bool(project.typed("wood_products_counted") or counts_its_own or cuts_less)


def _wood_left_out(project: Project, ledger: Ledger[Steps]) -> Iterator[Check]:
    own, baseline, span = _both_sides(ledger)
    produced, periods = own["produced"].sum(), ledger.periods
    # The credits take the baseline's 100-year mean, so the exclusion can gain even where the lifetime allows it.
    baseline_to_date = ledger.steps.years["produced"][1:].mean() * periods["length_years"].sum()
    if tonnes(produced - baseline["produced"]) <= 0:
        check, is_settled = "wood-products-excluded", ledger.ex_ante is not None
        found = f"{span} it has {produced:,.0f} tCO2e against the baseline's {baseline['produced']:,.0f}"
    elif tonnes(periods["produced"].sum() - baseline_to_date) < 0:
        check, is_settled = "wood-products-behind", False
        found = "so far it has less than the baseline"
    else:
        return
    yield Assumption(
        check,
        "block" if is_settled else "warning",
        f"Wood products may be left out only if they grow faster with the project, but {found}.",
        POOLS,
        what="Wood products are left out",
        otherwise="with the pool counted",
        other_project=lambda: project.with_setting("wood_products_counted", "yes"),
    )


def _baseline_wood_gaps(project: Project, figures: Figures, steps: Steps) -> Iterator[Check]:
    rows, origins = figures.baseline, figures.origins["Baseline"]
    is_blank = origins["wood_products"] == NOWHERE
    live_change = rows["live"].groupby(groups(project["Baseline"].sheet, rows)).diff()
    shows_cut = (rows[["harvested", "landfill"]] > 0).any(axis=1) | (tonnes(live_change) < 0)
    places = [f"year {year:.0f}" for year in rows["year"][is_blank & shows_cut].unique()]
    places += [
        f"the stratum '{name}'"
        for name, years in steps.strata_years.items()
        if cuts(years) and not (years["produced"] > 0).any()
    ]
    if places:
        message = (
            f"The baseline cuts but has no wood products in {some_of(places)}, so that wood counts as emitted. "
            "Give its Wood products or its Harvests."
        )
        yield Check("baseline-wood-gaps", "warning", message, POOLS)


def _wood_without_a_cut(periods: pd.DataFrame) -> Iterator[Check]:
    wood, harvested = periods["wood"].sum(), periods["harvested"].sum()
    if harvested > 0 and tonnes(wood - harvested) > 0:
        message = (
            f"Monitoring has {wood:,.0f} tCO2e of wood products from only {harvested:,.0f} harvested. "
            "Correct one, or give Harvested for every cut."
        )
        yield Check("wood-over-harvest", "warning", message, "Eq. 28")
