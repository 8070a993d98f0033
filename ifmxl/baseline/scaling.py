"""The model's year 0 against the starting stocks, and the factors that make them agree."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ifmxl.baseline.runs import Runs
from ifmxl.baseline.sheets import BY_POOL, BY_STRATUM, SCALE_VOLUMES, SCALING, STOCKS, UNSCALED
from ifmxl.core.arrays import Floats
from ifmxl.core.problems import Check, InputError, Problem, refuse, some_of
from ifmxl.inventory.survey import Survey
from ifmxl.project.figures import Figures, groups
from ifmxl.project.model import Project, identities

POOLS = ("live", "dead")
_NOTABLE_GAP = 0.001  # as the rule for year 0 of Baseline
_LARGE_GAP = 0.2  # ours, not a methodology's: beyond this, different equations alone are an unlikely cause


@dataclass(frozen=True, eq=False)
class Scaling:
    """Each frame has a row for each stratum. Only the stocks that the project counts have a column."""

    method: str
    scales_volumes: bool
    modelled: pd.DataFrame  # tCO2e in year 0
    measured: pd.DataFrame  # the same from the inventory, where it is scaled by stratum
    factors: pd.DataFrame
    start: pd.Series  # the whole project's starting stocks, where they are known
    checks: tuple[Check, ...]

    def factor(self, key: str) -> Floats:
        """For a carbon column of Prescriptions. What has no factor of its own comes from live trees."""
        if key == "dead" and key not in self.factors:
            return np.zeros(len(self.factors))
        return self.factors[key if key in self.factors else "live"].to_numpy()

    @property
    def volume_factor(self) -> Floats:
        """For the wood that is sold, and that a limit by volume counts."""
        return self.factor("live") if self.scales_volumes else np.ones(len(self.factors))


def scale(project: Project, figures: Figures, runs: Runs) -> Scaling:
    method, checks = project.setting(SCALING.key), []
    whole = figures.monitoring[groups(project["Monitoring"].sheet, figures.monitoring) == ""]
    stocks = [key for key in STOCKS if key in runs.columns and key in whole]
    if "dead" in stocks and whole["live"].notna().any() and whole["dead"].isna().all():
        stocks.remove("dead")
        message = "Monitoring has no dead wood, so the model's is left out too."
        checks.append(Check("model-dead-wood", "note", message))
    start = whole[stocks].iloc[0].dropna() if len(whole) else pd.Series(dtype=float)
    first_rows = runs.first_row[runs.leading_run]
    modelled = pd.DataFrame({key: runs.amount(key)[first_rows] * runs.areas for key in stocks})
    modelled = modelled[[key for key in stocks if key in POOLS or key in start]]

    measured, factors = modelled[[]], pd.DataFrame(1.0, modelled.index, modelled.columns)
    if method == BY_POOL:
        refuse(_start_problems(project, modelled.sum(), start))
        factors *= _ratio(start, modelled.sum())[modelled.columns]
    elif method == BY_STRATUM:
        measured = _inventory_by_stratum(project, figures, runs, list(modelled))
        refuse(_stratum_problems(project, runs, modelled, measured))
        factors = _ratio(measured, modelled)
    checks += _gap_checks(method, modelled.sum(), start, factors)
    return Scaling(
        method=method,
        scales_volumes=project.setting(SCALE_VOLUMES.key) == "yes",
        modelled=modelled,
        measured=measured,
        factors=factors,
        start=start,
        checks=tuple(checks),
    )


def _ratio(measured: pd.DataFrame | pd.Series, modelled: pd.DataFrame | pd.Series) -> pd.DataFrame | pd.Series:
    """A pool that is empty in both needs no scaling."""
    return (measured / modelled).where(modelled > 0, 1.0)


def _inventory_by_stratum(project: Project, figures: Figures, runs: Runs, stocks: list[str]) -> pd.DataFrame:
    survey = figures.details(Survey)
    inventory = survey.at_start if survey else None
    strata = inventory.strata.reindex(identities(runs.strata))[stocks] if inventory else None
    if strata is None or strata.isna().any(axis=None):
        found = "No inventory of the start date gives each stratum's stocks."
        raise InputError([project.problem(SCALING.key, found, f"Add one in Plots, or scale '{BY_POOL}'.")])
    return strata.reset_index(drop=True)


def _start_problems(project: Project, modelled: pd.Series, start: pd.Series) -> list[Problem]:
    problems = []
    for key, stock in modelled.items():
        if key not in start:
            found, cure = f"There is no starting {_words(key)} stock to scale to.", "Add the start date's inventory."
            problems.append(project.problem(SCALING.key, found, cure))
        elif (stock == 0) != (start[key] == 0):
            found = f"Either the model or the start has no {_words(key)} carbon, so no factor can join them."
            problems.append(project.problem(SCALING.key, found, "Start the model from the whole inventory."))
    return problems


def _stratum_problems(project: Project, runs: Runs, modelled: pd.DataFrame, measured: pd.DataFrame) -> list[Problem]:
    lacking = {key: (modelled[key] == 0) != (measured[key] == 0) for key in modelled}
    return [
        project.problem(
            SCALING.key,
            f"In {some_of(runs.strata[where])}, either the model or the inventory has no {_words(key)} carbon.",
            f"No factor can join them: scale '{BY_POOL}'.",
        )
        for key, where in lacking.items()
        if where.any()
    ]


def _gap_checks(method: str, modelled: pd.Series, start: pd.Series, factors: pd.DataFrame) -> list[Check]:
    gaps = {key: modelled[key] / start[key] - 1 for key in start.index if start[key] > 0}
    if not gaps or (method == UNSCALED and max(map(abs, gaps.values())) <= _NOTABLE_GAP):
        return []
    told = "; ".join(
        f"{_words(key)} {modelled[key]:,.0f} against {start[key]:,.0f} tCO2e ({gap:+.1%})" for key, gap in gaps.items()
    )
    message = f"The model's year 0 differs from the starting stocks: {told}."
    if method == UNSCALED:
        return [Check("model-start", "warning", f"{message} The setting '{SCALING.name}' can make them agree.")]
    by = "; ".join(f"{_words(key)} by {_span(factors[key])}" for key in factors)
    message += f" Its carbon is scaled {method}: {by}."
    if (factors["live"] - 1).abs().max() > _LARGE_GAP:
        return [Check("model-start", "warning", f"{message} That is a large change: check the model's units.")]
    return [Check("model-start", "note", message)]


def _span(factors: pd.Series) -> str:
    return " to ".join(dict.fromkeys(f"{factor:.3f}" for factor in (factors.min(), factors.max())))


def _words(key: object) -> str:
    return str(key).replace("above_ground_", "above-ground ")
