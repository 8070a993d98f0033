"""A schedule's cash flows and net present values. A project without prices has none of these sheets."""

from functools import partial

from ifmxl.baseline.economics import BY_AREA, BY_VOLUME, COSTS, NO_RECORD, Economics, cash_flows
from ifmxl.baseline.measures import measure
from ifmxl.baseline.runs import usual_values
from ifmxl.baseline.schedule import Details
from ifmxl.baseline.sheets import BASELINE, PROJECT
from ifmxl.layout import styles
from ifmxl.layout.links import constant, input_cell
from ifmxl.layout.model import Layout
from ifmxl.layout.page import Column, Page
from ifmxl.project.model import Project
from ifmxl.worksheets.schedule_runs import SCOPE, TITLES, RowLinks, cuts_of, run_columns, scope, usual_cell, volumes_of

MONEY = styles.TONNES
_SPANS = (4, 2)


def cash_sheets(project: Project, details: Details) -> list[Layout]:
    money = details.plan.economics
    return [_flows_sheet(project, details, money), _by_cut_sheet(project, details, money)] if money else []


def _flows_sheet(project: Project, details: Details, money: Economics) -> Layout:
    plan, horizon = details.plan, details.plan.runs.horizon
    subtitle = (
        f"Real prices, in the currency of the Prices sheet. Cash counts in years 0 to {horizon - 1}, each discounted "
        f"from the start of its year. Timber and land left in year {horizon} are given no value."
    )
    page = Page("Cash flows", "Net present value", subtitle, widths=(8, *[13] * 10))
    page.scope = SCOPE
    page.heading("Financial barrier")
    rate = _table_rate(page, project, money)
    typed = f"=IF(ISNUMBER({{set_discount_rate}}),{{set_discount_rate}},{rate})" if rate else "={set_discount_rate}"
    page.pair("Discount rate", money.discount.rate, styles.PERCENT, formula=typed, key="rate", spans=_SPANS)
    for scenario, label, npv in (
        (BASELINE, "Baseline NPV", plan.npv),
        (PROJECT, "With-project NPV, before income from credits", plan.project_npv),
    ):
        if npv is not None:
            formula = f"={{{scope(scenario)}present_value_sum}}"
            page.pair(label, npv, styles.strong(MONEY), formula=formula, key=f"npv_{scenario}", spans=_SPANS)
    if plan.npv is not None and plan.project_npv is not None:
        given_up = plan.npv - plan.project_npv
        page.pair("NPV that the project gives up", given_up, MONEY, "={npv_baseline}-{npv_project}", spans=_SPANS)
    for number, scenario in enumerate(details.totals):
        page.scope = scope(scenario)
        page.heading(TITLES[scenario], new_page=number > 0)
        _years(page, details, money, scenario)
    return page.layout


def _table_rate(page: Page, project: Project, money: Economics) -> str | None:
    """An expression for the methodology's rate, after the table of owners if there is one."""
    factors = money.discount.factors
    if not project.has("Owners"):
        return f"{{{factors[0].key}}}" if factors else None
    table = project["Owners"]
    page.table(
        [
            Column("Owner", table.values("ownership"), styles.TEXT, span=4),
            Column(
                "Area",
                usual_values(project, table, "area"),
                styles.TENTHS,
                lambda place: f"={usual_cell(project, table, 'area', place)}",
                "owner_area",
            ),
            Column(
                "Rate", [f.value for f in factors], styles.PERCENT, lambda n: f"={{{factors[n].key}}}", "owner_rate"
            ),
        ]
    )
    return "SUMPRODUCT({owner_area.all},{owner_rate.all})/SUM({owner_area.all})"


def _years(page: Page, details: Details, money: Economics, scenario: str) -> None:
    plan = details.plan
    flows = cash_flows(plan.runs, money, plan.allocations[scenario].areas)
    has_cuts = len(cuts_of(plan, details.totals[scenario])) > 0

    def of_cuts(key: str) -> Column:
        formula = f"=SUMIF({{cut_year.all}},{{cash_year}},{{cut_{key}.all}})" if has_cuts else None
        return Column(key.title(), flows[key], MONEY, formula, key)

    net = "={revenue}" + "".join(f"-{{{key}}}" for key in COSTS)
    present = "={net}*{discount_factor}"
    page.table(
        [
            Column("Year", flows.index, styles.INTEGER, key="cash_year"),
            *map(of_cuts, money.cash),
            Column("Carrying", flows["carrying"], MONEY, "={stratum_carrying_sum}", "carrying"),
            Column("Net", flows["net"], MONEY, net, "net"),
            Column(
                "Discount factor",
                flows["discount_factor"],
                styles.RATIO,
                "=1/(1+{rate})^{cash_year}",
                "discount_factor",
            ),
            Column("Present value", flows["present_value"], MONEY, present, "present_value", total=True),
        ]
    )


def _by_cut_sheet(project: Project, details: Details, money: Economics) -> Layout:
    subtitle = "Row for row as on Cuts by run, at the rates on Prices and Costs."
    page = Page("Cash by cut", "Revenue and costs of each cut", subtitle, widths=(24, 16, *[13] * 7))
    runs, costs = details.plan.runs, project["Costs"]
    for scenario in details.totals:
        page.scope = scope(scenario)
        _by_cut(page, project, details, money, scenario)

    def carrying(place: int) -> str | None:
        record = money.cost_records["carrying"][place]
        return None if record == NO_RECORD else f"={{stratum_area}}*{usual_cell(project, costs, 'carrying', record)}"

    page.scope = SCOPE
    page.heading("Carrying cost")
    yearly = Column("Each year", money.carrying * runs.areas, MONEY, carrying, "stratum_carrying", total=True)
    page.table([Column("Stratum", runs.strata, styles.TEXT), yearly])
    return page.layout


def _by_cut(page: Page, project: Project, details: Details, money: Economics, scenario: str) -> None:
    plan, prices = details.plan, project["Prices"]
    cuts = cuts_of(plan, details.totals[scenario])
    if cuts.empty:
        return
    links, areas = RowLinks(project, plan, scenario, cuts), plan.allocations[scenario].areas[cuts["run"]]
    units, known = prices.values("unit"), {*volumes_of(plan), "delivered"}

    def sold(product: str, record: int, place: int) -> str:
        keys, size = measure(plan.runs, product, units[record])
        terms = [links.wood(key, place) if key == "delivered" else f"{{cut_{key}}}" for key in keys if key in known]
        amount = f"({'+'.join(terms)})" if len(terms) > 1 else next(iter(terms), "0")
        return amount if size == 1 else f"{amount}/{constant(size)}"

    def formula(key: str, place: int) -> str | None:
        stratum = links.strata[place]
        if key in BY_VOLUME:
            priced = [(product, its[stratum]) for product, its in money.price_records.items()]
            terms = [
                f"{sold(product, record, place)}*{input_cell(prices, BY_VOLUME[key], record)}"
                for product, record in priced
                if record != NO_RECORD and BY_VOLUME[key] in prices.columns
            ]
            return "=" + "+".join(terms) if terms else None
        record, share = money.cost_records[key][stratum], BY_AREA[key]
        area = "{cut_share_cut}" if share == "share_cut" else links.total(share, place)
        return None if record == NO_RECORD else f"={area}*{usual_cell(project, project['Costs'], key, record)}"

    page.heading(TITLES[scenario])
    page.table(
        [
            *run_columns(plan, cuts),
            Column("Year", cuts["year"], styles.INTEGER, "={cut_year}"),
            *(
                Column(key.title(), cash[cuts.index] * areas, MONEY, partial(formula, key), f"cut_{key}")
                for key, cash in money.cash.items()
            ),
        ]
    )
