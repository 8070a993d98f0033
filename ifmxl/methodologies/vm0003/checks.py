"""The rules that the versions of VM0003 share, and that figures can settle."""

from collections.abc import Iterator
from datetime import date

import numpy as np
import pandas as pd

from ifmxl.core.problems import Check
from ifmxl.core.rounding import rate, tonnes
from ifmxl.engine.accounting import Ledger
from ifmxl.engine.burning import EMISSION_RATIO
from ifmxl.engine.checks import missing_uncertainty, periods_named, verification_gaps
from ifmxl.engine.uncertainty import PRECISION_TARGET
from ifmxl.inventory.survey import Survey
from ifmxl.methodologies.vm0003.inputs import CURRENT_GWP
from ifmxl.methodologies.vm0003.leakage_checks import leakage_checks
from ifmxl.methodologies.vm0003.ledger import Steps, ex_ante_cap
from ifmxl.methodologies.vm0003.pool_checks import cuts, pool_checks
from ifmxl.methodologies.vm0003.version import Citations
from ifmxl.project.assumptions import Assumption
from ifmxl.project.figures import TYPED, Figures
from ifmxl.project.model import Project

VERIFICATION_YEARS = 5
LARGEST_MINIMUM_DBH_CM = 20
TREES_ARE_OVER_CM = 5
CURRENT_GWP_SINCE = date(2021, 1, 1)


def checks(project: Project, figures: Figures, ledger: Ledger[Steps]) -> list[Check]:
    cites = ledger.steps.version.cites
    return [
        *missing_uncertainty(project, figures, cites.uncertainty),
        *_applicability(project, ledger.steps.years, cites),
        *_lifetime(project, ledger, cites),
        *pool_checks(project, figures, ledger),
        *leakage_checks(project, ledger),
        *_methane(project, ledger),
        *_ex_ante_cap(project, ledger, cites),
        *_forecast_reversal(ledger.ex_ante, cites),
        *_losses(ledger.periods, cites),
        *_zero_rates(figures, ledger.periods, cites),
        *_measurement(project, figures, cites),
        *verification_gaps(project, figures, VERIFICATION_YEARS, cites.merchantable_share),
    ]


def _applicability(project: Project, years: pd.DataFrame, cites: Citations) -> Iterator[Check]:
    if project.setting("rotation_extension") == 0:
        yield Check("rotation-extension", "block", "The methodology is only for longer rotations.", cites.applicability)
    if not cuts(years) and not (years[["produced", "slash"]] > 0).any(axis=None):
        message = "The baseline shows no harvest in 100 years, but it must be one in which timber is harvested."
        yield Check("baseline-unmanaged", "warning", message, cites.baseline_choice)


def _lifetime(project: Project, ledger: Ledger[Steps], cites: Citations) -> Iterator[Check]:
    lifetime, projected = project.setting("project_lifetime"), ledger.steps.lifetime
    if projected is None:
        message = "There is no Projection sheet. The project description must hold a with-project projection."
        yield Check("no-projection", "note", message, cites.applicability)
    elif not lifetime:
        message = (
            "The setting 'Project lifetime' is blank, so harvests are compared and credits forecast over all "
            f"{projected} years of Projection. Type the minimum length that the project description states."
        )
        yield Check("lifetime-assumed", "warning", message, cites.applicability)
    elif projected < lifetime:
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


def _methane(project: Project, ledger: Ledger[Steps]) -> Iterator[Check]:
    periods, gwp = ledger.periods, project.setting("methane_gwp")
    burns = (periods["slash"] > 0) | (tonnes(np.diff(periods["baseline_methane"], prepend=0.0)) > 0)
    if gwp != CURRENT_GWP and (burns & (periods["end"] >= pd.Timestamp(CURRENT_GWP_SINCE))).any():
        keeps_the_texts = project.typed("methane_gwp") and gwp == project.methodology.setting("methane_gwp").default
        how = f"is {gwp:g}" if project.typed("methane_gwp") else f"is blank, so {gwp:g} is used"
        yield Assumption(
            "methane-gwp",
            "note" if keeps_the_texts else "warning",
            f"Slash is burned from {CURRENT_GWP_SINCE.year} on, and the setting 'Methane GWP' {how}. Verra now asks "
            f"for {CURRENT_GWP}: confirm it in the current VCS Standard.",
            "Eq. 8, 37",
            what=f"Methane GWP: {gwp:g}",
            otherwise=f"with {CURRENT_GWP}",
            other_project=lambda: project.with_setting("methane_gwp", CURRENT_GWP),
        )
    if burns.any() and (ratio := project.setting("methane_emission_ratio")) != EMISSION_RATIO.value:
        yield Assumption(
            "methane-ratio",
            "warning",
            f"The methane emission ratio is typed as {ratio:g}. Keep the local data on combustion that show it.",
            "Eq. 8, 37",
            what=f"Methane emission ratio: {ratio:g}",
            otherwise=f"with {EMISSION_RATIO.value:g}",
            other_project=lambda: project.with_setting("methane_emission_ratio", None),
        )


def _ex_ante_cap(project: Project, ledger: Ledger[Steps], cites: Citations) -> Iterator[Check]:
    cap, issued = ex_ante_cap(project, ledger), ledger.periods["total"].cumsum()
    lifted = project.setting("ex_ante_conservative") == "yes"
    forecast = np.nan if ledger.ex_ante is None else ledger.ex_ante["total"].sum()
    if cap is None:
        message = (
            "The setting 'Ex-ante total' is blank and there is no Projection, so credits are not checked against the "
            "forecast that caps them."
        )
        yield Check("ex-ante-missing", "warning", message, cites.credits)
    elif len(over := issued.index[tonnes(issued - cap) > 0]):
        origin = "" if project.typed("ex_ante_total") else " (the forecast from Projection)"
        found = f"Credits pass the ex-ante total of {cap:,.0f}{origin} in period {over[0]}"
        if lifted:
            cure = "You record that the forecast was conservative: keep the evidence."
        else:
            cure = "If you can show that the forecast was too low, set 'Ex-ante conservative' to yes."
        yield Assumption(
            "ex-ante-cap",
            "warning" if lifted else "block",
            f"{found}. {cure}",
            cites.credits,
            what="Credits above the ex-ante total",
            otherwise="at the cap",
            other_total=cap,
        )
    elif (tonnes(issued - forecast) > 0).any():
        yield Assumption(
            "ex-ante-typed",
            "warning",
            f"Credits are within the typed 'Ex-ante total' of {cap:,.0f}, but above the {forecast:,.0f} that "
            "Projection forecasts. Check that the typed figure is the project description's.",
            cites.credits,
            what="The typed ex-ante total",
            otherwise="at the forecast from Projection",
            other_total=forecast,
        )


def _forecast_reversal(years: pd.DataFrame | None, cites: Citations) -> Iterator[Check]:
    if years is None:
        return
    loss = (years["capped_credits"] - years["cumulative"])[years["capped_credits"] > 0]
    if tonnes(loss.max()) > 0:
        message = (
            f"Projection falls up to {loss.max():,.0f} tCO2e below what it has credited by then (year "
            f"{loss.idxmax()}). If that happens it is a reversal."
        )
        yield Check("forecast-reversal", "note", message, cites.credits)


def _losses(periods: pd.DataFrame, cites: Citations) -> Iterator[Check]:
    in_full = periods["actual_to_date"] - periods["baseline_to_date"]
    if len(shrunk := periods.index[(tonnes(in_full) < 0) & (tonnes(periods["cumulative"] - in_full) > 0)]):
        last = shrunk[-1]
        message = (
            f"The project is below its baseline in {periods_named(shrunk)}. Eq. 41 and 44 take leakage and the "
            f"uncertainty deduction off a loss too, so a loss of {-in_full[last]:,.0f} tCO2e counts as "
            f"{-periods['cumulative'][last]:,.0f}. Ask the verifier whether it must count in full."
        )
        yield Check("deduction-shrinks-loss", "warning", message, cites.deduction)
    reversed_before = periods["reversal"].cumsum()
    if len(again := periods.index[(tonnes(reversed_before) > 0) & (tonnes(periods["total"]) > 0)]):
        message = (
            f"Credits are issued in {periods_named(again)}, after reversals of {reversed_before[again[-1]]:,.0f} "
            "tCO2e. They stand only if those were compensated; otherwise the gains must repay them first."
        )
        yield Check("issued-after-reversal", "warning", message, cites.credits)


def _zero_rates(figures: Figures, periods: pd.DataFrame, cites: Citations) -> Iterator[Check]:
    monitoring, origins = figures.monitoring, figures.origins["Monitoring"]
    for pool in ("live", "dead"):
        key = f"{pool}_uncertainty"
        if ((origins[key] == TYPED) & (monitoring[key] == 0) & (monitoring[pool] > 0)).any():
            message = (
                f"'{pool.title()} uncertainty' is typed as 0. That is allowed only for an indisputably conservative "
                "estimate from a published source."
            )
            yield Check("zero-uncertainty", "warning", message, cites.uncertainty)
    if len(unbuffered := periods.index[(periods["buffer_rate"] == 0) & (periods["total"] > 0)]):
        message = f"The buffer rate is 0 in {periods_named(unbuffered)}. It must come from the VCS risk tool."
        yield Check("zero-buffer", "warning", message, cites.credits)


def _measurement(project: Project, figures: Figures, cites: Citations) -> Iterator[Check]:
    errors = figures.monitoring["live_uncertainty"]
    if (rate(errors) > PRECISION_TARGET).any():
        message = f"Live biomass is known only to {errors.max():.1%} at worst; the target is 10%. Add plots."
        yield Check("inventory-precision", "warning", message, cites.precision)
    survey = figures.details(Survey)
    if survey is None or survey.tally is None:
        return
    dbh_cm = pd.Series(rate(project["Trees"].values("dbh", "cm")))
    if dbh_cm.min() > LARGEST_MINIMUM_DBH_CM:
        message = f"The smallest tree is {dbh_cm.min():.1f} cm. The cruise's minimum DBH may not be above 20 cm."
        yield Check("smallest-tree", "warning", message, cites.minimum_dbh)
    if saplings := (survey.tally.counted & (dbh_cm > 0) & (dbh_cm <= TREES_ARE_OVER_CM)).sum():
        message = (
            f"Stems of {TREES_ARE_OVER_CM} cm DBH or less are counted ({saplings:,} rows), but the methodology's trees "
            f"are larger. Set 'Minimum DBH' above {TREES_ARE_OVER_CM} cm, as in the baseline's model."
        )
        yield Check("under-tree-size", "warning", message, cites.definitions)
