"""The tables that ARB 2011 asks for by the acre: the carbon pools (Table A.3) and the model's output (section B.3)."""

import numpy as np
import pandas as pd

from ifmxl.engine.result import Result
from ifmxl.layout import styles
from ifmxl.layout.model import Layout
from ifmxl.layout.page import Page
from ifmxl.methodologies.arb_2011.inputs import ACRES, PER_ACRE
from ifmxl.methodologies.arb_2011.ledger import CO2_FACTOR, Steps
from ifmxl.methodologies.arb_2011.worksheets.minimum import area_figure, area_table
from ifmxl.worksheets.steps import CARBON

_POOLS, _OUTPUTS = "Table A.3", "Section B.3"


def per_acre_sheets(result: Result[Steps]) -> list[Layout]:
    """Table A.3 needs the project's area; section B.3 needs the baseline's 100 years."""
    working, sheets = result.ledger.steps, []
    acres = working.minimum.acres
    if not np.isnan(acres):
        sheets.append(_pools(result))
    if not working.baseline.single_row:
        sheets.append(_model_outputs(result.figures.baseline, acres))
    return sheets


def _pools(result: Result[Steps]) -> Layout:
    periods, minimum = result.ledger.periods, result.ledger.steps.minimum
    page = Page("ARB pools", "Carbon pools an acre", "Before the confidence deduction.", (50, 13, 15))
    page.scope = "pools:"
    page.across("Reporting period", ["Start", *periods.index], freeze=True)
    if minimum.lacking:
        area_figure(page, result.project, minimum)
    else:
        page.figure(
            "acres",
            "Project area (PA)",
            unit=ACRES,
            formula="={minimum:acres}",
            value=minimum.acres,
            style=styles.TENTHS,
        )
    stocks = result.figures.monitoring[["live", "dead"]] / minimum.acres
    if stocks.iloc[0].isna().any():
        stocks = stocks.iloc[1:]
    for pool, label in (("live", "Live carbon stocks"), ("dead", "Standing dead carbon stocks")):
        page.step(
            pool,
            label,
            unit=PER_ACRE,
            equation=_POOLS,
            formula=f"={{monitoring_{pool}}}/{{acres}}",
            values=stocks[pool],
            style=styles.HUNDREDTHS,
        )
    page.step(
        "sum",
        "Sum of the required pools",
        unit=PER_ACRE,
        equation=_POOLS,
        formula="={live}+{dead}",
        values=stocks["live"] + stocks["dead"],
        style=styles.strong(styles.HUNDREDTHS),
    )
    page.note("Shrubs and herbs are excluded under improved forest management, and ifmxl does not count soil.")
    if minimum.lacking:
        area_table(page, result.project, minimum)
    return page.layout


def _model_outputs(rows: pd.DataFrame, acres: float) -> Layout:
    subtitle = (
        "For each step of Baseline. Growth is the change in live trees plus the harvest, so it is net of mortality."
    )
    page = Page("ARB growth", "The baseline's inventory, harvest and growth", subtitle, (50, 13, 15))
    page.scope = "outputs:"
    page.across("Project year at the end of the step", rows["year"].astype(int).tolist(), freeze=True)
    harvest = rows["harvested"].iloc[1:].copy()
    harvest.iloc[0] += rows["harvested"].iloc[0]
    outputs = {
        "live": ("Live trees", rows["live"]),
        "dead": ("Standing dead trees", rows["dead"]),
        "harvest": ("Harvest in the step", harvest),
        "growth": ("Growth in the step", rows["live"].diff().iloc[1:] + harvest),
    }
    formulas = {
        "live": "={baseline_live}",
        "dead": "={baseline_dead}",
        "harvest": "={baseline_harvested}",
        "growth": "={live}-{live.prev}+{harvest}",
    }
    page.band("Whole project, as CO2")
    for key, (label, values) in outputs.items():
        first = "=SUM({baseline_harvested[0:2]})" if key == "harvest" else None
        page.step(key, label, unit=CARBON, equation=_OUTPUTS, formula=formulas[key], values=values, first=first)
    page.band("Whole project, as carbon")
    for key, (label, values) in outputs.items():
        formula = f"={{{key}}}/{{{CO2_FACTOR.key}}}"
        page.step(
            f"{key}_carbon", label, unit="tC", equation=_OUTPUTS, formula=formula, values=values / CO2_FACTOR.value
        )
    if np.isnan(acres):
        page.note("For figures an acre, type the setting 'Project area'.", styles.ALERT)
        return page.layout
    page.band("Carbon an acre")
    for key, (label, values) in outputs.items():
        page.step(
            f"{key}_an_acre",
            f"{label}, an acre",
            unit="tC/acre",
            equation=_OUTPUTS,
            formula=f"={{{key}_carbon}}/{{pools:acres}}",
            values=values / CO2_FACTOR.value / acres,
            style=styles.HUNDREDTHS,
        )
    return page.layout
