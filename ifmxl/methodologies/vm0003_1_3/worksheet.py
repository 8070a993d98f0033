"""The long-term average benefit in live formulas."""

from ifmxl.engine.result import Result
from ifmxl.layout import styles
from ifmxl.layout.model import Layout
from ifmxl.layout.page import NO_FIGURE_TEXT, Page
from ifmxl.methodologies.vm0003.ledger import Steps
from ifmxl.methodologies.vm0003.worksheets.credits import CEILING_RULE, net_removal_steps, projected_steps
from ifmxl.methodologies.vm0003_1_3.average import SECTION, SIGNS_OF_HARVEST, Forecast, long_term_average
from ifmxl.methodologies.vm0003_1_3.rules import VERSION
from ifmxl.worksheets.steps import CARBON, tonnes


def average_sheet(result: Result[Steps]) -> Layout:
    average = long_term_average(result.project, result.ledger)
    subtitle = f"{SECTION}. A project that harvests is issued no more than this, buffer included."
    page = Page("VCU average", "Long-term average benefit", subtitle)
    page.scope = "ceiling:"

    def figure(key: str, label: str, formula: str, value: float, unit: str = "") -> None:
        style = styles.strong(styles.TONNES) if key == "credits" else styles.TONNES
        page.figure(key, label, unit=unit, equation=CEILING_RULE, formula=f"={formula}", value=value, style=style)

    page.across("The cap", ["Figure"])
    signs = [f"MAX({{monitoring_{key}.all}})>0" for key in ("harvested", "wood_products", "slash_burned")]
    benefit = stock_gain = NO_FIGURE_TEXT
    if forecast := average.forecast:
        signs.append("SUM({harvests.all})>0")
        # The line's first cell is year 0.
        cycle = "IF(SUM({ends_cycle.all})>0,MATCH(1,{ends_cycle.all},0)-1,{leakage:lifetime})"
        figure("cycle", "The lifetime, and on to the end of the next harvest", cycle, forecast.cycle_years, "years")
        typed_years = "{set_long_term_average_years}"
        years = f"MIN({{years_elapsed[-1]}},IF(ISNUMBER({typed_years}),{typed_years},{{cycle}}))"
        figure("years", "Years averaged (n)", years, forecast.averaged_years, "years")
        figure("benefit", "Average benefit (LA)", _mean("net_to_date"), forecast.benefit, CARBON)
        figure("mean_gain", "Average gain in stocks (LC)", _mean("stock_gain"), forecast.stock_gain, CARBON)
        benefit, stock_gain = "MAX(0,{benefit})", "MAX(0,{mean_gain})"
    shows_harvest = f"IF(OR({','.join(signs)}),1,0)"
    figure("shows_harvest", "The figures show a harvest (1 = yes)", shows_harvest, int(average.shows_harvest))
    is_typed = "ISNUMBER({set_long_term_average})"
    unsaid = f"IF({is_typed},1,{{shows_harvest}})"
    applies = f'IF({{set_harvesting_activity}}="yes",1,IF({{set_harvesting_activity}}="no",0,{unsaid}))'
    figure("applies", "The cap applies (1 = yes)", applies, int(average.applies))
    credits = f"IF({{applies}}=1,IF({is_typed},{{set_long_term_average}},{benefit}),{NO_FIGURE_TEXT})"
    figure("credits", "Cap on VCUs", credits, average.ceiling.credits, "VCUs")
    stocks = f"IF(AND({{applies}}=1,NOT({is_typed})),{stock_gain},{NO_FIGURE_TEXT})"
    figure("stocks", "Cap on the gain in stocks that is buffered", stocks, average.ceiling.stocks, CARBON)
    if forecast:
        _years(page, forecast)
        page.layout.frozen = (0, 3)
    return page.layout


def _mean(key: str) -> str:
    return f'SUMIF({{years_elapsed.all}},"<="&{{years}},{{{key}.all}})/{{years}}'


def _years(page: Page, forecast: Forecast) -> None:
    projected_steps(page, forecast.years, VERSION.cites)
    net_removal_steps(page, forecast.years, VERSION.cites, leakage="MAX({leakage:factor.all})")
    page.band("Harvest cycles")
    signs = [f"{{projection:{key}}}>0" for key in SIGNS_OF_HARVEST]
    signs.append(f"{tonnes('{projection:live}-{projection:live.prev}')}<0")
    ends_cycle = "AND({harvests}=1,{projection:step_share}=1,{years_elapsed}>={leakage:lifetime})"
    for key, label, test in (
        ("harvests", "Projection harvests (1 = yes)", f"OR({','.join(signs)})"),
        ("ends_cycle", "A harvest ends, in or after the lifetime's last year (1 = yes)", ends_cycle),
    ):
        values = forecast.years[key].astype(int)
        page.step(key, label, equation=CEILING_RULE, formula=f"=IF({test},1,0)", values=values, style=styles.INTEGER)
