"""The rules that the versions of VM0003 share, and that figures can settle."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ifmxl.core.problems import Check, some_of
from ifmxl.core.rounding import rate, tonnes
from ifmxl.engine.accounting import Ledger
from ifmxl.engine.checks import missing_uncertainty, periods_named, verification_gaps
from ifmxl.engine.uncertainty import PRECISION_TARGET
from ifmxl.methodologies.vm0003.leakage import SLIGHT_DELAY_YEARS, SLIGHT_FALL, Leakage
from ifmxl.methodologies.vm0003.ledger import Steps
from ifmxl.methodologies.vm0003.version import Citations
from ifmxl.project.figures import Figures
from ifmxl.project.model import Project, identities
from ifmxl.wood.regions import outside_contiguous_states
from ifmxl.wood.storage import uses_1605b

VERIFICATION_YEARS = 5
LARGEST_MINIMUM_DBH_CM = 20
POOLS = "Table 1"


def checks(project: Project, figures: Figures, ledger: Ledger[Steps]) -> list[Check]:
    assert ledger.years is not None
    cites = ledger.steps.version.cites
    return [
        *missing_uncertainty(project, figures, cites.uncertainty),
        *_applicability(project, ledger.years, cites),
        *_lifetime(project, ledger, cites),
        *_dead_wood_share(figures, ledger.years),
        *_excluded_pools(project, ledger, ledger.years),
        *_leakage(project, ledger.steps.leakage, cites),
        *_ex_ante_cap(project, ledger, cites),
        *_forecast_reversal(ledger.ex_ante, cites),
        *_measurement(project, figures, cites),
        *verification_gaps(project, figures, VERIFICATION_YEARS, cites.merchantable_share),
    ]


def _applicability(project: Project, years: pd.DataFrame, cites: Citations) -> Iterator[Check]:
    if project.setting("rotation_extension") == 0:
        yield Check("rotation-extension", "block", "The methodology is only for longer rotations.", cites.applicability)
    has_flows = (years[["produced", "harvested", "slash"]] > 0).any(axis=None)
    stock_falls = (tonnes(years["live"].diff()[1:]) < 0).any()
    if not has_flows and not stock_falls:
        message = "The baseline shows no harvest in 100 years, but it must be one of clear cuts or patch cuts."
        yield Check("baseline-unmanaged", "warning", message, cites.baseline_choice)


def _lifetime(project: Project, ledger: Ledger[Steps], cites: Citations) -> Iterator[Check]:
    lifetime, projected = project.setting("project_lifetime"), ledger.steps.lifetime
    if projected is None:
        message = "There is no Projection sheet. The project description must hold a with-project projection."
        yield Check("no-projection", "note", message, cites.applicability)
    elif lifetime and projected < lifetime:
        message = (
            f"Projection ends in year {projected}, short of the {lifetime:.0f}-year lifetime, so the forecast and "
            "the fall in harvests cover only those years."
        )
        yield Check("projection-short", "warning", message, cites.leakage)
    if lifetime and len(late := ledger.periods.index[rate(ledger.periods["years_elapsed"]) > lifetime]):
        message = (
            f"The {lifetime:.0f}-year lifetime is passed in {periods_named(late)}. In each further crediting "
            "period, harvests may not fall by more than 25%."
        )
        yield Check("past-lifetime", "warning", message, cites.further_periods)


def _dead_wood_share(figures: Figures, years: pd.DataFrame) -> Iterator[Check]:
    modelled = {"Baseline": years.reset_index(), "Projection": figures.projection, "Monitoring": figures.monitoring}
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


def _excluded_pools(project: Project, ledger: Ledger[Steps], years: pd.DataFrame) -> Iterator[Check]:
    # Over the lifetime if it is projected; else to date, against the baseline's mean as the credits are.
    if ledger.ex_ante is not None:
        own, baseline, span = ledger.ex_ante, years.loc[: ledger.steps.lifetime].sum(), "over the lifetime"
    else:
        own, baseline, span = ledger.periods, years[1:].mean() * ledger.periods["length_years"].sum(), "to date"
    produced, burned = own["produced"].sum(), own["slash"].sum()
    if not (years["dead"] > 0).any() and tonnes(burned - baseline["slash"]) > 0:
        message = (
            f"The project burns more slash than the baseline {span} ({burned:,.0f} against {baseline['slash']:,.0f} "
            "tCO2e). If it also makes more slash, dead wood must be counted."
        )
        yield Check("dead-wood-needed", "warning", message, POOLS)
    if not (years["produced"] > 0).any():
        message = "The baseline has no wood products, "
        if (ledger.periods["wood"] > 0).any():
            message += "but the project is credited for its own. Count the pool on both sides or on neither."
        else:
            message += "so the pool is left out. That needs evidence that it grows faster with the project."
        yield Check("wood-products-excluded", "warning", message, POOLS)
    elif project.setting("wood_products_counted") == "no" and tonnes(produced - baseline["produced"]) <= 0:
        message = (
            f"Wood products may be left out only if they grow faster with the project, but {span} it has "
            f"{produced:,.0f} tCO2e against the baseline's {baseline['produced']:,.0f}."
        )
        yield Check("wood-products-excluded", "warning" if ledger.ex_ante is None else "block", message, POOLS)


def _leakage(project: Project, leakage: Leakage, cites: Citations) -> Iterator[Check]:
    claimed_nil = project.setting("no_domestic_leakage") == "yes"
    by_shares = not (claimed_nil or leakage.slight or leakage.moderate)
    assumed, extension = by_shares and leakage.strata.empty, project.setting("rotation_extension")
    if project.typed("leakage"):
        if not assumed and rate(leakage.by_rule - leakage.factor) > 0:
            message = f"Leakage is typed as {leakage.factor:.0%}, but the project's figures give {leakage.by_rule:.0%}."
            yield Check("leakage-typed", "warning", message, cites.leakage)
    elif assumed:
        message = (
            f"Nothing shows that a lower leakage factor applies, so the top one of {leakage.factor:.0%} is used. "
            "Give 'Rotation extension' with a Projection or 'Harvest decrease', or fill in Merchantable."
        )
        yield Check("leakage-assumed", "warning", message, cites.leakage)
    elif claimed_nil:
        message = "Leakage is 0 on your word that harvests cannot rise elsewhere in the country. Keep the evidence."
        yield Check("leakage-nil", "warning", message, cites.leakage)
    elif by_shares:
        strata = project["Strata"].frame["stratum"]
        if absent := list(strata[~np.isin(identities(strata), identities(leakage.strata["stratum"]))]):
            message = f"Merchantable has no row for {some_of(absent)}, so the leakage factor rests on the other strata."
            yield Check("leakage-strata", "warning", message, cites.leakage)
    elif not leakage.slight and extension < SLIGHT_DELAY_YEARS:
        message = "The text gives no factor for this extension of under 5 years; the 10% of 5 to 10 years is used."
        yield Check("leakage-short-extension", "warning", message, cites.leakage)
    if rate(leakage.wood_fall) > SLIGHT_FALL:
        message = (
            f"Wood products fall by {leakage.wood_fall:.1%}, over 5%, so the owners must show that harvests have "
            "not moved to their other lands (Checklist item 'activity-shifting')."
        )
        yield Check("activity-shifting", "note", message, cites.activity_shifting)


def _ex_ante_cap(project: Project, ledger: Ledger[Steps], cites: Citations) -> Iterator[Check]:
    cap, issued = project.setting("ex_ante_total"), ledger.periods["total"].cumsum()
    if cap is None:
        message = (
            "The setting 'Ex-ante total' is blank, so credits are not checked against the forecast that caps them."
        )
        if ledger.ex_ante is not None:
            message += f" Projection gives {ledger.ex_ante['total'].sum():,.0f}."
        yield Check("ex-ante-missing", "warning", message, cites.credits)
    elif len(over := issued.index[tonnes(issued - cap) > 0]):
        lifted = project.setting("ex_ante_conservative") == "yes"
        message = (
            f"Credits pass the ex-ante total of {cap:,.0f} in period {over[0]} and reach {issued.iloc[-1]:,.0f}. "
        ) + (
            "You record that the forecast was conservative."
            if lifted
            else "If you can show that the forecast was too low, set 'Ex-ante conservative' to yes."
        )
        yield Check("ex-ante-cap", "note" if lifted else "block", message, cites.credits)


def _forecast_reversal(years: pd.DataFrame | None, cites: Citations) -> Iterator[Check]:
    if years is None:
        return
    loss = (years["capped"] - years["cumulative"])[years["capped"] > 0]
    if tonnes(loss.max()) > 0:
        message = (
            f"Projection falls up to {loss.max():,.0f} tCO2e below what it has credited by then (year "
            f"{loss.idxmax()}). If that happens it is a reversal."
        )
        yield Check("forecast-reversal", "note", message, cites.credits)


def _measurement(project: Project, figures: Figures, cites: Citations) -> Iterator[Check]:
    errors = figures.monitoring["live_uncertainty"]
    if (rate(errors) > PRECISION_TARGET).any():
        message = f"Live biomass is known only to {errors.max():.1%} at worst; the target is 10%. Add plots."
        yield Check("inventory-precision", "warning", message, cites.precision)
    if project.has("Trees"):
        smallest = pd.Series(project["Trees"].values("dbh", "cm")).min()
        if rate(smallest) > LARGEST_MINIMUM_DBH_CM:
            message = f"The smallest tree is {smallest:.1f} cm. The cruise's minimum DBH may not be above 20 cm."
            yield Check("smallest-tree", "warning", message, cites.minimum_dbh)
    region = project.setting("region") or ""
    stores_wood = not figures.sources.keys().isdisjoint(("harvests", "schedule"))
    if stores_wood and uses_1605b(project) and outside_contiguous_states(region):
        message = f"The 1605(b) method is only for the 48 contiguous states, not {region}. Use the Winjum method."
        yield Check("wood-method", "block", message, cites.wood)
