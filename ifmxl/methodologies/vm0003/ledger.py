"""The ledger of VM0003: credits to date against a baseline averaged over 100 years."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ifmxl.baseline.annual import annualise
from ifmxl.core import calendar
from ifmxl.core.arrays import Floats
from ifmxl.engine import burning
from ifmxl.engine.accounting import Ledger
from ifmxl.engine.monitoring import buffer_rates, period_flows, project_changes
from ifmxl.engine.settlement import settle
from ifmxl.engine.uncertainty import precision_factor, root_sum
from ifmxl.methodologies.vm0003 import leakage as vm0003_leakage
from ifmxl.methodologies.vm0003.inputs import BASELINE_YEARS
from ifmxl.methodologies.vm0003.version import Version
from ifmxl.project.figures import Figures, groups
from ifmxl.project.model import Project

STOCKS = ("live", "dead")
FLOWS = ("produced", "slash", "harvested")  # `produced` is wood products, whether or not the pool is counted
POOLS = ("live", "dead", "wood", "methane")


@dataclass(frozen=True, eq=False, kw_only=True)
class Steps:
    """The figures that hold for the project's whole life."""

    version: Version
    strata_years: dict[str, pd.DataFrame]  # each stratum's baseline, by its name in figures.groups
    strata: pd.DataFrame  # a row a stratum: its 100 years in sum
    yearly: pd.Series  # the baseline's mean yearly change in live, dead, wood, methane, pools and net
    baseline_uncertainty: float
    projection: pd.DataFrame | None  # year by year, to its own end
    lifetime: int | None  # the years of Projection that count
    leakage: vm0003_leakage.Leakage


def total_uncertainty(changes: Sequence[ArrayLike], uncertainties: Sequence[ArrayLike]) -> Floats:
    """Eq. 43: sqrt(baseline^2 + project^2). Unlike ACR's, it is not weighted by the `changes`."""
    baseline, project = uncertainties
    return np.asarray(np.hypot(baseline, project))


def ledger(version: Version, project: Project, figures: Figures) -> Ledger[Steps]:
    series = groups(project["Baseline"].sheet, figures.baseline)
    by_stratum = {
        str(name): yearly(project, rows, BASELINE_YEARS) for name, rows in figures.baseline.groupby(series, sort=False)
    }
    years = pd.concat(by_stratum.values()).groupby("year")[[*STOCKS, *FLOWS, "stock", "wood", "methane"]].sum()
    strata = pd.DataFrame(map(_hundred_years, by_stratum.values()), index=list(by_stratum))
    means = baseline_rates(strata)

    # A missing uncertainty blocks submission; until it is typed, the draft counts it as none.
    errors = figures.monitoring[["live_uncertainty", "dead_uncertainty"]].fillna(0.0)
    errors["buffer_rate"] = buffer_rates(project, figures.monitoring)
    sizes = {**means[["wood", "methane"]], **years.loc[0, list(STOCKS)], **errors.iloc[0]}

    projection = lifetime = baseline_sums = projection_sums = None
    if figures.projection is not None:
        last_year = min(int(figures.projection["year"].max()), BASELINE_YEARS)
        projection = yearly(project, figures.projection, last_year)
        lifetime = min(int(project.setting("project_lifetime") or last_year), last_year)
        baseline_sums, projection_sums = years.loc[:lifetime].sum(), projection.loc[:lifetime].sum()
    leakage = vm0003_leakage.leakage(project, baseline_sums, projection_sums)
    steps = Steps(
        version=version,
        strata_years=by_stratum,
        strata=strata,
        yearly=means,
        baseline_uncertainty=float(_pooled_uncertainty(sizes)),
        projection=projection,
        lifetime=lifetime,
        leakage=leakage,
    )

    periods = _to_date(_monitored(project, figures.monitoring).join(errors), steps)
    forest_types = dict.fromkeys(filter(None, project["Merchantable"].frame["forest_type"]))
    return Ledger(
        periods=settle(periods.assign(result=np.diff(periods["cumulative"], prepend=0.0))),
        baseline={"yearly_change": float(means["net"]), "uncertainty": steps.baseline_uncertainty},
        years=years,
        ex_ante=None if projection is None else _forecast(project, projection.loc[:lifetime], errors, steps),
        steps=steps,
        factors=(
            burning.MOLAR_RATIO,
            precision_factor(version.source(version.cites.deduction)),
            *vm0003_leakage.factors(version),
            *(vm0003_leakage.forest_type_factor(version, name) for name in forest_types),
        ),
    )


def _effective_gwp(project: Project) -> float:
    """The GWP that makes the shared methane equation use the project's own emission ratio (Eq. 8 and 37)."""
    return project.setting("methane_gwp") * (project.setting("methane_emission_ratio") / burning.EMISSION_RATIO.value)


def _counts_wood(project: Project) -> bool:
    return project.setting("wood_products_counted") == "yes"


def yearly(project: Project, rows: pd.DataFrame, last_year: int) -> pd.DataFrame:
    """One modelled series, year by year."""
    rows = rows.assign(produced=rows["wood_products"] + rows["landfill"], slash=rows["slash_burned"])
    years = annualise(rows, last_year, STOCKS, FLOWS)
    return years.assign(
        stock=years["live"] + years["dead"],
        wood=years["produced"] * _counts_wood(project),
        methane=burning.methane_tco2e(years["slash"], _effective_gwp(project)),
    )


def _hundred_years(years: pd.DataFrame) -> dict[str, float]:
    changes = {key: years[key].iloc[-1] - years[key].iloc[0] for key in STOCKS}
    return {**changes, "wood": years["wood"].sum(), "methane": years["methane"].sum()}


def baseline_rates(strata: pd.DataFrame) -> pd.Series:
    """Eq. 1-6 for one year: each pool's change over 100 years, summed over the strata and divided by 100."""
    means = strata[list(POOLS)].sum() / BASELINE_YEARS
    means["pools"] = means["live"] + means["dead"] + means["wood"]
    means["net"] = means["pools"] - means["methane"]
    return means


def _pooled_uncertainty(figures: pd.DataFrame | dict[str, float]) -> Floats:
    """Wood products and methane take the uncertainty of live trees."""
    live, dead = figures["live_uncertainty"], figures["dead_uncertainty"]
    return root_sum([figures[pool] for pool in POOLS], (live, dead, live, live))


def _monitored(project: Project, monitoring: pd.DataFrame) -> pd.DataFrame:
    counted = monitoring if _counts_wood(project) else monitoring.assign(wood_products=0.0, landfill=0.0)
    periods = calendar.reporting_periods(monitoring["date"]).join(project_changes(counted, _effective_gwp(project)))
    return periods.assign(produced=period_flows(monitoring["wood_products"] + monitoring["landfill"]))


def _to_date(periods: pd.DataFrame, steps: Steps) -> pd.DataFrame:
    """Eq. 10 and 41-44. The current deduction applies to everything since the start."""
    actual, baseline = periods["project_change"].cumsum(), steps.yearly["net"] * periods["years_elapsed"]
    leaked = steps.leakage.factor * (actual - baseline)
    project_uncertainty = _pooled_uncertainty(periods)
    uncertainty = total_uncertainty((), (steps.baseline_uncertainty, project_uncertainty))
    deduction = steps.version.deduct(uncertainty)
    return periods.assign(
        actual_to_date=actual,
        baseline_to_date=baseline,
        baseline_change=np.diff(baseline, prepend=0.0),
        leakage=steps.leakage.factor,
        leaked=leaked,
        net_to_date=actual - baseline - leaked,
        project_uncertainty=project_uncertainty,
        uncertainty=uncertainty,
        deduction=deduction,
        cumulative=(actual - baseline - leaked) * (1 - deduction),
    )


def _forecast(project: Project, projection: pd.DataFrame, errors: pd.DataFrame, steps: Steps) -> pd.DataFrame:
    """Each year as a period, with the starting errors. Only new highs count, up to the last year's figure."""
    first_days = calendar.anniversary(project.setting("start_date"), projection.index)
    years = projection.iloc[1:].assign(
        start=first_days[:-1],
        end=first_days[1:] - 1,
        years_elapsed=projection.index[1:],
        stock_change=np.diff(projection["stock"]),
        project_change=lambda p: p["stock_change"] + p["wood"] - p["methane"],
        **errors.iloc[0],
    )
    years = _to_date(years, steps)
    # Otherwise each regrowth after a harvest would add to the total that caps issuance.
    capped = years["cumulative"].cummax().clip(upper=years["cumulative"].iloc[-1])
    return settle(years.assign(capped=capped, result=np.diff(capped, prepend=0.0)))
