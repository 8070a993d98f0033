"""VM0003's modelled series year by year, and the baseline's 100-year average."""

import pandas as pd

from ifmxl.engine.result import Result
from ifmxl.factors import Factor
from ifmxl.layout import styles
from ifmxl.layout.model import Layout
from ifmxl.layout.page import Column, Page
from ifmxl.methodologies.vm0003.inputs import BASELINE_YEARS
from ifmxl.methodologies.vm0003.ledger import FLOWS, POOLS, STOCKS, Steps
from ifmxl.methodologies.vm0003.version import Version
from ifmxl.project.figures import groups
from ifmxl.worksheets.figures import MOST_GROUPS, group_scope
from ifmxl.worksheets.steps import CARBON, annual_steps, interpolated, period_flow, root_sum, unless_empty
from ifmxl.worksheets.wood_storage import decaying_stock

BASELINE, PROJECTION = "baseline:", "projection:"
LABELS = {
    "live": "Live trees",
    "dead": "Dead wood",
    "produced": "Wood products",
    "slash": "Slash burned",
    "harvested": "Harvested",
    "wood": "Wood products counted",
    "methane": "Methane from slash",
}


def monitored_wood(version: Version) -> str:
    return "+".join(f"{{monitoring_{key}}}" for key in version.wood_columns)


def first_period_wood(version: Version) -> str:
    return "+".join(map(period_flow, version.wood_columns))


def counted(produced: str) -> str:
    return f'=IF({{set_wood_products_counted}}="no",0,{produced})'


def methane(slash: str) -> str:
    return f"={slash}*{{set_methane_emission_ratio}}*{{methane_molar}}*{{set_methane_gwp}}"


def flow_to_date(series: str, key: str) -> str:
    """As flows.flow_to_date, for a flow of the baseline or the projection and the row `years_elapsed`."""
    years, flows, whole_years = f"{{{series}year.all}}", f"{{{series}{key}.all}}", "INT({years_elapsed})"
    part_year = f"({{years_elapsed}}-{whole_years})*SUMIF({years},{whole_years}+1,{flows})"
    return f'SUMIF({years},"<="&{whole_years},{flows})+{part_year}'


def pooled(sizes: list[str], live: str, dead: str) -> str:
    """Over live trees, dead wood, wood products and methane."""
    return unless_empty(sizes, root_sum(sizes, (live, dead, live, live)))


def _strata_have_own_rows(steps: Steps) -> bool:
    return "" not in steps.strata_years and len(steps.strata_years) <= MOST_GROUPS


def _stratum_names(result: Result[Steps]) -> list[str]:
    frame = result.figures.baseline
    return frame["stratum"][~groups(result.project["Baseline"].sheet, frame).duplicated()].tolist()


def years_sheet(result: Result[Steps]) -> Layout:
    steps = result.ledger.steps
    years = steps.years
    subtitle = "Stocks are interpolated between the model's rows, and each step's flows are spread evenly."
    page = Page("VCU years", "Modelled stocks and flows, year by year", subtitle)
    page.layout.frozen = (0, 3)
    section = steps.version.cites.modelling
    if "" in steps.strata_years:
        page.scope = BASELINE
        _annual(page, "baseline", "Baseline", steps.strata_years[""], "Eq. 7-8", steps.version)
    else:
        blocks = (
            list(zip(_stratum_names(result), steps.strata_years.items(), strict=True))
            if _strata_have_own_rows(steps)
            else []
        )
        for number, (name, (group, own)) in enumerate(blocks):
            page.scope = f"{group_scope(group)}stratum:"
            _annual(page, "baseline", f"Baseline of {name}", own, "Eq. 7-8", steps.version)
            # A group's scope cannot be named from outside it, so its rows get a second name.
            page.layout.lines |= {f"stratum_{number}:{key}": page.layout.lines[page.scope + key] for key in LABELS}
        page.scope = BASELINE
        page.across("Baseline of all strata: project year", years.index.tolist(), "year")
        if not blocks:
            page.band(f"Values, not formulas: there are more than {MOST_GROUPS} strata")
        for key, label in LABELS.items():
            total = "=" + "+".join(f"{{stratum_{number}:{key}}}" for number in range(len(blocks))) if blocks else None
            page.step(
                key,
                label,
                unit=CARBON,
                equation=section,
                formula=total,
                values=years[key] if key in STOCKS else years[key].iloc[1:],
            )
        _stock(page, years, section)
    if steps.projection is not None:
        page.scope = PROJECTION
        _annual(page, "projection", "Projection", steps.projection, "Eq. 36-37", steps.version)
    return page.layout


def _annual(page: Page, sheet: str, title: str, years: pd.DataFrame, methane_equation: str, version: Version) -> None:
    section = version.cites.modelling
    columns = {"produced": version.wood_columns, "slash": ("slash_burned",), "harvested": ("harvested",)}
    page.across(f"{title}: project year", years.index.tolist(), "year")
    stocks, flows = [(key, LABELS[key]) for key in STOCKS], [(key, LABELS[key], columns[key]) for key in FLOWS]
    if version.slash_decay_years:
        flows.append(("slash_left", "Slash left in the forest", ("slash_left",)))
        annual_steps(page, sheet, years, [("live", LABELS["live"])], flows, section)
        _dead_with_slash(page, sheet, years, version.slash_decay_years, section)
    else:
        annual_steps(page, sheet, years, stocks, flows, section)
    page.step(
        "wood",
        LABELS["wood"],
        unit=CARBON,
        equation="Table 1",
        formula=counted("{produced}"),
        values=years["wood"].iloc[1:],
    )
    page.step(
        "methane",
        LABELS["methane"],
        unit=CARBON,
        equation=methane_equation,
        formula=methane("{slash}"),
        values=years["methane"].iloc[1:],
    )
    _stock(page, years, section)


def _dead_with_slash(page: Page, sheet: str, years: pd.DataFrame, decay_years: Factor, section: str) -> None:
    left = decaying_stock("{slash_left[1:]}", "{year}-{year[1:]}", decay_years)
    page.step(
        "slash_stock",
        "Slash that has not yet decayed",
        unit=CARBON,
        equation=section,
        formula=f"={left}",
        values=years["slash_stock"],
    )
    formula = f"={interpolated(sheet, 'dead')}+{{slash_stock}}"
    page.step(
        "dead", "Dead wood, with that slash", unit=CARBON, equation=section, formula=formula, values=years["dead"]
    )


def _stock(page: Page, years: pd.DataFrame, section: str) -> None:
    strong = styles.strong(styles.TONNES)
    page.step(
        "stock",
        "Stock, live and dead",
        unit=CARBON,
        equation=section,
        formula="={live}+{dead}",
        values=years["stock"],
        style=strong,
    )


def baseline_sheet(result: Result[Steps]) -> Layout:
    steps = result.ledger.steps
    subtitle = steps.version.baseline_note
    page = Page("VCU baseline", "Baseline, averaged over 100 years", subtitle, widths=(50, 14, 15, 14, 14))
    page.scope = BASELINE
    unstratified = "" in steps.strata_years

    def over_100_years(key: str, header: str) -> Column:
        def formula(number: int) -> str | None:
            line = key if unstratified else f"stratum_{number}:{key}"
            change = f"={{{line}[-1]}}-{{{line}[0]}}" if key in STOCKS else f"=SUM({{{line}.all}})"
            return change if unstratified or _strata_have_own_rows(steps) else None

        return Column(f"{header} (tCO2e)", steps.strata[key], styles.TONNES, formula, f"all_{key}", total=True)

    headers = ("Change in live trees", "Change in dead wood", "Wood products", "Methane")
    page.heading("Over the 100 years")
    names = Column("Stratum", ["Whole project"] if unstratified else _stratum_names(result), styles.TEXT)
    page.table([names, *map(over_100_years, POOLS, headers)])

    page.across("For each year elapsed", ["Figure"])
    # Methane counts in the years in which slash is burned; its mean only weights the uncertainty.
    equations = ("Eq. 3", "Eq. 4", "Eq. 5", steps.version.cites.uncertainty)
    for key, header, equation in zip(POOLS, headers, equations, strict=True):
        formula = f"={{all_{key}_sum}}/{BASELINE_YEARS}"
        page.figure(
            f"mean_{key}",
            f"{header}, a year",
            unit=CARBON,
            equation=equation,
            formula=formula,
            value=steps.yearly[key],
            style=styles.TENTHS,
        )
    pools = "={mean_live}+{mean_dead}+{mean_wood}"
    page.figure(
        "mean_pools",
        "Change in all pools, a year",
        unit=CARBON,
        equation="Eq. 2",
        formula=pools,
        value=steps.yearly["pools"],
        style=styles.strong(styles.TENTHS),
    )
    errors = (f"N({{monitoring_{pool}_uncertainty[0]}})" for pool in STOCKS)
    formula = pooled(["{live[0]}", "{dead[0]}", "ABS({mean_wood})", "{mean_methane}"], *errors)
    page.figure(
        "uncertainty",
        "Baseline uncertainty",
        equation=steps.version.cites.uncertainty,
        formula=formula,
        value=steps.baseline_uncertainty,
        style=styles.PERCENT,
    )
    return page.layout
