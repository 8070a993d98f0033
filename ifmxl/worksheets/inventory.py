"""The inventory's worksheets: trees and plots as values, then strata and pools as live formulas."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from ifmxl.engine.result import Result
from ifmxl.inventory.dated.stocks import GrownSurvey
from ifmxl.inventory.options import optional_setting
from ifmxl.inventory.resample import Resample, resample
from ifmxl.inventory.sampling import SIGNIFICANCE
from ifmxl.inventory.sheets import INTERVAL
from ifmxl.inventory.stocks import TOTALS, UNCERTAINTIES
from ifmxl.inventory.survey import Inventory, Survey
from ifmxl.layout import styles
from ifmxl.layout.links import input_cell
from ifmxl.layout.model import Layout
from ifmxl.layout.page import Column, Page
from ifmxl.project.model import Project
from ifmxl.worksheets.growth import grown_plots_sheet, growth_sheet
from ifmxl.worksheets.inventory_lists import Areas, list_sheets

POOL_NAMES = {
    "live": "Live trees",
    "dead": "Dead wood",
    "combined": "Live and dead together",
    "above_ground_live": "Live trees above ground",
}


def layouts(result: Result, found: Survey) -> list[Layout]:
    project, source = result.project, result.figures.sources["inventory"]
    subtitle = (
        "From 'Carbon by plot', where a plot with no trees is a zero. Standard error = area × deviation / √plots; "
        f"the whole project's is the strata's root-sum of squares. {project.methodology.inventory.precision_section}."
    )
    page = Page("Carbon by stratum", "Inventory by stratum and pool", subtitle, widths=(26, *[17] * 6))
    grown = [each.inventory for each in found.grown] if isinstance(found, GrownSurvey) else []
    scopes = {inventory: f"inventory{number}:" for number, inventory in enumerate((*found.inventories, *grown))}
    first = 0
    for inventory in found.inventories:
        page.scope = scopes[inventory]
        if not inventory.cruise.partial:
            _inventory(page, project, inventory, first, grown=False)
        first += len(inventory.cruise.plots)
    for inventory in grown:  # its plots are on 'Growth by plot', under names of its own scope
        page.scope = scopes[inventory]
        _inventory(page, project, inventory, 0, grown=True)
    page.scope = ""
    if checked := resample(project, found):
        _resample(page, project, checked)
    for name, offer in source.offers.items():
        if len(offer):
            _offer(page, project, found, scopes, name, offer)
    if found.at_start:  # the schedule scales its model runs to these
        scope, lines = scopes[found.at_start], page.layout.lines
        lines |= {f"inventory_start_{pool}": lines[key] for pool in TOTALS if (key := f"{scope}{pool}_stock") in lines}
    sheets = [page.layout, *list_sheets(project, found)]
    if isinstance(found, GrownSurvey):
        sheets += [growth_sheet(found, scopes), grown_plots_sheet(project, found, scopes)]
    return sheets


def _inventory(page: Page, project: Project, inventory: Inventory, first: int, grown: bool) -> None:
    """`first` is the place of its first plot on the sheet of plots, where each stratum's plots lie together."""
    cruise, sample = inventory.cruise, inventory.estimates["live"]
    stands_for = f", for {cruise.monitoring_date}" if cruise.monitoring_date not in (None, cruise.date) else ""
    if grown:
        stands_for = f", grown to {cruise.monitoring_date}"
    page.heading(f"{cruise.name.capitalize()}{stands_for}", new_page=grown or first > 0)
    ends = first + np.cumsum(sample.plots)
    spans = [f"[{end - plots}:{end}]" for end, plots in zip(ends, sample.plots, strict=True)]
    pools = [pool for pool in POOL_NAMES if pool in inventory.estimates]
    if "above_ground_live" in pools and "above_ground_live" not in project["Monitoring"].frame:
        pools.remove("above_ground_live")
    for pool in pools:
        _strata(page, project, inventory, pool, spans)
        page.row += 1

    student = f"TINV({SIGNIFICANCE},{{live_plots_sum}}-ROWS({{live_plots.all}}))"
    can_choose = optional_setting(project, INTERVAL)
    formula = f'=IF({{set_confidence_interval}}="z",{{inventory_z}},{student})' if can_choose else "={inventory_z}"
    quantile = sample.quantile(inventory.student)
    label = "Standard errors in half the 90% interval (z, or t with plots − strata degrees of freedom)"
    page.pair(label, quantile, styles.RATIO, formula if np.isfinite(quantile) else None, "quantile", (5, 1))
    page.row += 1
    _pools(page, inventory, [pool for pool in pools if pool != "above_ground_live"])


def _strata(page: Page, project: Project, inventory: Inventory, pool: str, spans: list[str]) -> None:
    sample, table, areas = inventory.estimates[pool], project[inventory.cruise.strata_sheet], Areas(project)
    summed = ("live", "dead") if "dead" in inventory.estimates else ("live",)

    def mean(place: int) -> str:
        if pool == "combined":
            return "=" + "+".join(f"{{{each}_mean}}" for each in summed)
        return f"=AVERAGE({{plot_{pool}{spans[place]}}})"

    def deviation(place: int) -> str | None:
        if sample.plots[place] == 1:
            return None
        if pool == "combined":  # from each plot's sum, so that the pools' covariance is in it
            sums = "+".join(f"{{plot_{each}{spans[place]}}}" for each in summed)
            return f"=SQRT(SUMPRODUCT(({sums}-{{combined_mean}})^2)/({{combined_plots}}-1))"
        return f"=STDEV({{plot_{pool}{spans[place]}}})"

    def area(place: int) -> str:
        typed = input_cell(table, "area", inventory.cruise.strata[place], unit=areas.unit)
        return f"={typed}" if pool == "live" else "={live_area}"

    def plots(place: int) -> str:
        return f"=COUNT({{plot_live{spans[place]}}})" if pool == "live" else "={live_plots}"

    def error(place: int) -> str | None:
        return f"={{{pool}_area}}*{{{pool}_deviation}}/SQRT({{{pool}_plots}})" if sample.plots[place] > 1 else None

    page.table(
        [
            Column(POOL_NAMES[pool], inventory.names, styles.TEXT),
            Column(f"Area ({areas.unit})", sample.areas / areas.ha, styles.TENTHS, area, f"{pool}_area", True),
            Column("Plots", sample.plots, styles.TONNES, plots, f"{pool}_plots", True),
            Column(f"Mean ({areas.carbon})", sample.means * areas.ha, styles.HUNDREDTHS, mean, f"{pool}_mean"),
            Column(
                f"Standard deviation ({areas.carbon})",
                np.sqrt(sample.variances) * areas.ha,
                styles.HUNDREDTHS,
                deviation,
                f"{pool}_deviation",
            ),
            Column(
                "Stock (tCO2e)",
                sample.totals,
                styles.TONNES,
                f"={{{pool}_area}}*{{{pool}_mean}}",
                f"{pool}_stock",
                True,
            ),
            Column("Standard error (tCO2e)", sample.standard_errors, styles.TONNES, error, f"{pool}_error"),
        ]
    )


def _pools(page: Page, inventory: Inventory, pools: list[str]) -> None:
    known = np.isfinite(inventory.estimates["live"].standard_error)
    errors = [inventory.estimates[pool].standard_error for pool in pools]
    totals, uncertainties = (np.array([*map(figure, pools)]) for figure in (inventory.total, inventory.uncertainty))
    fit_errors = [inventory.estimates[pool].model_error for pool in pools]
    of_fit = (
        [Column("Error of fitted heights (tCO2e)", fit_errors, styles.TONNES, key="pool_fit")]
        if any(fit_errors)
        else []
    )
    and_fit = ",{pool_fit}" if of_fit else ""
    page.table(
        [
            Column("Whole project", [POOL_NAMES[pool] for pool in pools], styles.TEXT),
            Column("Stock (tCO2e)", totals, styles.TONNES, lambda n: f"={{{pools[n]}_stock_sum}}", "pool_stock"),
            *of_fit,
            Column(
                "Standard error (tCO2e)",
                errors,
                styles.TONNES,
                lambda n: f"=SQRT(SUMSQ({{{pools[n]}_error.all}}{and_fit}))" if known else None,
                "pool_error",
            ),
            Column(
                "Uncertainty at 90%",
                uncertainties,
                styles.strong(styles.PERCENT),
                "=IF({pool_stock}=0,0,{quantile}*{pool_error}/{pool_stock})" if known else None,
                "pool_uncertainty",
            ),
            *(
                Column(
                    f"{bound} bound (tCO2e)",
                    totals * (1 + sign * uncertainties),
                    styles.TONNES,
                    f"={{pool_stock}}*(1{mark}{{pool_uncertainty}})" if known else None,
                )
                for bound, sign, mark in (("Lower", -1, "-"), ("Upper", 1, "+"))
            ),
        ]
    )


def _resample(page: Page, project: Project, checked: Resample) -> None:
    test, areas = checked.test, Areas(project)
    page.heading(f"The verifier's resample: {'paired' if test.paired else 'unpaired'} t-test")
    page.note("As found when this sheet was written (section 6.3.3.2). The two agree if p is at least 0.10.")
    for label, value, style in (
        ("Plots resampled", len(checked.stratum), styles.TONNES),
        (
            f"Verifier less project, {POOL_NAMES[checked.pool].lower()} ({areas.carbon})",
            test.difference * areas.ha,
            styles.HUNDREDTHS,
        ),
        ("Its standard error", test.standard_error * areas.ha, styles.HUNDREDTHS),
        ("Degrees of freedom", test.degrees_of_freedom, styles.TONNES),
        ("p, two-tailed", test.p_value, styles.RATIO),
    ):
        page.pair(label, value, style, spans=(5, 1))


def _offer(
    page: Page, project: Project, found: Survey, scopes: Mapping[Inventory, str], name: str, offer: pd.DataFrame
) -> None:
    """The lines that the Figures sheet reads."""
    by_date = name == "Monitoring"
    behind = [each for each in found.by_date if by_date or each is found.at_start]

    def column(key: str) -> Column:
        def formula(place: int) -> str | None:
            if np.isnan(offer[key].iloc[place]):
                return None
            scope, measured = scopes[behind[place]], behind[place].estimates
            if key in TOTALS:
                return f"={{{scope}{key}_stock_sum}}"
            at = [pool for pool in POOL_NAMES if pool in measured].index(UNCERTAINTIES[key])
            return f"={{{scope}pool_uncertainty[{at}]}}"

        header, style = project[name].sheet.column(key).name, styles.TONNES if key in TOTALS else styles.PERCENT
        line = f"inventory_{name.lower()}_{key}"
        return Column(f"{header} (tCO2e)" if key in TOTALS else header, offer[key], style, formula, line)

    when = Column(
        "Date" if by_date else "Year",
        offer.index,
        replace(styles.DATE if by_date else styles.INTEGER, align="left", indent=1),
    )
    page.heading(f"For the blanks of {name}", new_page=by_date)
    page.table([when, *(column(key) for key in offer.columns if key in project[name].frame)])
