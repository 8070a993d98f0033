"""The five wood-product steps, from each row of Harvests to the lines that Figures reads."""

from collections.abc import Callable
from dataclasses import replace
from typing import Protocol, cast

from ifmxl.core.limits import FIRST_CALENDAR_YEAR
from ifmxl.engine.result import Result
from ifmxl.layout import styles
from ifmxl.layout.links import input_cell
from ifmxl.layout.model import Cell, Layout
from ifmxl.layout.page import NO_FIGURE_TEXT, Column, Page
from ifmxl.project.figures import NOWHERE, time_key
from ifmxl.wood.decay import DAYS_A_YEAR
from ifmxl.wood.harvests import FLOWS, first_calendar_year
from ifmxl.wood.series import Details, Series
from ifmxl.wood.sheets import SCENARIOS, WHOLE_TREE_RATIO
from ifmxl.worksheets.figures import MOST_GROUPS, group_scope
from ifmxl.worksheets.wood_storage import Terms, decaying_stock, storage_steps

_FIXED = "Figures, years and dates are live. After changing a name, a unit or a region, recalculate with ifmxl."
_STEP_KEYS = ("delivered", "milled", "wood_products", "landfill", "stored", "slash_burned")
_EQUATION = replace(styles.NOTE, align="right", wrap=False)
_SCENARIO_OF = {sheet: scenario for scenario, sheet in SCENARIOS.items()}


class _Harvest(Protocol):
    """A row of Details.rows. Each `_factor` is the key of a Factor, or '' where the step uses none."""

    Index: int
    measures: str
    storage: int
    volume_factor: str
    weight_factor: str
    moisture_pct_factor: str
    specific_gravity_factor: str
    carbon_fraction_factor: str


def layouts(result: Result, details: Details) -> list[Layout]:
    section = result.project.methodology.wood.section
    mixes = Page("Wood mixes", "Product shares and storage factors", section, widths=(*[11] * 5, *[16] * 3))
    mixes.row += 1
    terms = storage_steps(mixes, result.project, details.storages, "wood")

    widths = (6, 11, 14, 18, 14, *[10] * 15)  # as wide as one printed page allows
    equations = dict(zip(_STEP_KEYS, result.project.methodology.wood.equations, strict=True))
    steps = Page("Wood steps", "From harvests to wood products", f"{section}. {_FIXED}", widths=widths)
    for number, series in enumerate(details.series):
        steps.scope = f"harvests_{number}:"
        sheet = result.project[series.sheet].sheet
        stratum = f": {series.harvests[sheet.group].iloc[0]}" if series.group else ""
        steps.heading(f"{_SCENARIO_OF[series.sheet].title()} harvests{stratum}")
        columns = _steps(result, details, series, terms)
        for place, column in enumerate(columns):
            if equation := equations.get(column.key or ""):
                steps.put(place, Cell(equation, _EQUATION))
        steps.row += 1
        steps.table(columns)

    subtitle = "Each row takes the harvests since the row before. Figures uses these where nothing is typed."
    if result.project.methodology.wood.decay_years:
        subtitle += " Wood products are those that stay in use, and the change in the decaying wood left."
    totals = Page("Wood totals", "Harvests by step and period", subtitle, widths=(16,) * 7)
    for name in result.figures.sources["harvests"].offers:
        totals.heading(name)
        _totals(totals, result, details, name)
    return [steps.layout, mixes.layout, totals.layout]


def _steps(result: Result, details: Details, series: Series, terms: list[Terms]) -> list[Column]:
    project, rows = result.project, series.harvests
    table, rules = project["Harvests"], project.methodology.wood
    harvests = cast(list[_Harvest], list(rows.itertuples()))
    declared = {column.key for column in table.sheet.columns}

    def column(
        header: str, key: str, formula: Callable[[_Harvest], str | None], style: styles.Style = styles.TENTHS
    ) -> Column:
        """A row for which `formula` gives None has no such step."""
        formulas = [f"={text}" if (text := formula(row)) else None for row in harvests]
        values = rows[key].where([text is not None for text in formulas])
        return Column(header, values, style, formulas.__getitem__, key, total=key in (*FLOWS, "delivered", "stored"))

    def typed(row: _Harvest, key: str, blank: str | None = None, unit: str | None = None) -> str:
        return input_cell(table, key, row.Index, blank, unit) if key in declared else str(blank)

    def water(row: _Harvest) -> str | None:
        if row.measures not in ("green wood", "dry wood"):
            return None
        if row.moisture_pct_factor:
            blank = f"{{{row.moisture_pct_factor}}}/(100+{{{row.moisture_pct_factor}}})"
        elif row.measures == "dry wood" and not row.volume_factor:
            blank = "0"
        else:
            blank = NO_FIGURE_TEXT
        if "moisture" not in table.columns:
            return blank
        moisture = typed(row, "moisture")
        return f'IF({moisture}="",{blank},{moisture}/IF({{set_moisture_basis}}="dry weight",1+{moisture},1))'

    def volume(row: _Harvest) -> str | None:
        if not row.volume_factor:
            return None
        product = f"{{quantity}}*{{{row.volume_factor}}}"
        return f"IF(ISNUMBER({{water}}),{NO_FIGURE_TEXT},{product})" if row.weight_factor else product

    def gravity(row: _Harvest) -> str | None:
        if not row.volume_factor:
            return None
        of_species = f"{{{row.specific_gravity_factor}}}" if row.specific_gravity_factor else NO_FIGURE_TEXT
        return typed(row, "specific_gravity", of_species)

    def dry(row: _Harvest) -> str | None:
        by_volume = "{volume}*{specific_gravity}" + ("*{wood_water}/{wood_pounds}" if rules.volume == "ft3" else "")
        by_weight = f"{{quantity}}*{{{row.weight_factor}}}*(1-{{water}})"
        if row.measures not in ("green wood", "dry wood"):
            return by_volume if row.measures == "volume" else None
        return f"IF(ISNUMBER({{water}}),{by_weight},{by_volume})" if row.volume_factor else by_weight

    def as_co2(row: _Harvest) -> str:
        return f"*{{{row.carbon_fraction_factor}}}*{{wood_co2}}"

    def delivered(row: _Harvest) -> str:
        weight = f"{{quantity}}*{{{row.weight_factor}}}"
        return {"CO2e": weight, "carbon": weight + "*{wood_co2}"}.get(row.measures, "{dry_tonnes}" + as_co2(row))

    def slash(row: _Harvest) -> str:
        if not {"tree_biomass", "share_burned"} <= table.columns.keys():
            return "0"
        trees = typed(row, "tree_biomass", unit="tonnes") + as_co2(row)
        return f"({trees}-{{delivered}})*{typed(row, 'share_burned', '0')}"

    def time(row: _Harvest) -> str:
        if series.sheet == "Monitoring":
            return typed(row, "date")
        origin, first = "YEAR({set_start_date})", series.records[0]
        if first_calendar_year(project, series.sheet, first):
            origin = input_cell(project[series.sheet], "year", first)
        return f"{typed(row, 'year')}-IF({typed(row, 'year')}>={FIRST_CALENDAR_YEAR},{origin},0)"

    rows = rows.assign(stored=rows["wood_products"] + rows["landfill"])
    ratio = f"*{{set_{WHOLE_TREE_RATIO.key}}}" if WHOLE_TREE_RATIO in rules.settings else ""
    monitored = series.sheet == "Monitoring"
    columns = [
        Column("Row", table.rows[rows.index] + 1, styles.INTEGER),
        column("Date" if monitored else "Year", "time", time, styles.DATE if monitored else styles.INTEGER),
        Column("Species", rows["species"].replace("", None), styles.TEXT),
        Column("Wood", (rows["wood_type"] + " " + rows["log_class"]).str.strip().replace("", None), styles.TEXT),
        Column("Unit", rows["unit"], styles.TEXT),
        column("Quantity", "quantity", lambda row: typed(row, "quantity")),
        column("Water in green weight", "water", water, styles.PERCENT),
        column(f"Volume ({rules.volume})", "volume", volume, styles.TONNES),
        column("Specific gravity", "specific_gravity", gravity, styles.number("0.000")),
        column("Dry wood (t)", "dry_tonnes", dry),
        column("Delivered (tCO2e)", "delivered", delivered),
        column(
            "Mill efficiency",
            "efficiency",
            lambda row: typed(row, "mill_efficiency", terms[row.storage].efficiency),
            styles.PERCENT,
        ),
        column("In products (tCO2e)", "milled", lambda _: "{delivered}*{efficiency}"),
        column("In use (tCO2e)", "wood_products", lambda row: "{milled}*" + terms[row.storage].in_use),
        column("Landfill (tCO2e)", "landfill", lambda row: "{milled}*" + terms[row.storage].landfill),
        column("Stored (tCO2e)", "stored", lambda _: "{wood_products}+{landfill}"),
        column("Harvested (tCO2e)", "harvested", lambda _: "{delivered}" + ratio),
    ]
    if rules.decay_years:
        columns.insert(
            -1, column("Decaying (tCO2e)", "decaying", lambda row: "{milled}*" + terms[row.storage].decaying)
        )
    if "slash_burned" in result.figures.baseline:
        columns.append(column("Slash burned (tCO2e)", "slash_burned", slash))
    mixes = [each.mix.name for each in details.storages]
    return [*columns, Column("Product mix", [mixes[row.storage] for row in harvests], styles.QUIET, span=2)]


def _totals(page: Page, result: Result, details: Details, name: str) -> None:
    table, frame = result.project[name], result.figures.frames[name]
    offer, prefix = result.figures.sources["harvests"].offers[name], name.lower()
    when, years = time_key(name), result.project.methodology.baseline_years
    # For each row of the sheet: the number of its series, that series, and its place in it.
    places = {
        record: (number, series, place)
        for number, series in enumerate(details.series)
        if series.sheet == name
        for place, record in enumerate(series.records)
    }
    on_figures = not table.sheet.group or frame[table.sheet.group].nunique() <= MOST_GROUPS

    decay_years, left = result.project.methodology.wood.decay_years, f"harvests_{prefix}_decaying_stock"

    def end(record: int) -> str | None:
        return f"={{{prefix}_{when}[{places[record][2]}]}}" if record in places and on_figures else None

    def total(key: str, record: int) -> str | None:
        if record not in places:
            return None
        number, series, place = places[record]
        flows, times = f"{{harvests_{number}:{key}.all}}", f"{{harvests_{number}:time.all}}"
        if series.is_mean:
            summed = f'SUMIFS({flows},{times},">=0",{times},"<={years}")/{years}'
        elif name == "Monitoring" and place == 0:
            summed = "0"
        else:
            first_place = 1 if name == "Monitoring" else 0  # the first row that takes harvests
            since = ">=" if place == first_place else ">"
            before = f"{{harvests_{prefix}_time[{series.records[max(place - 1, 0)]}]}}"
            summed = f'SUMIFS({flows},{times},"{since}"&{before},{times},"<="&{{harvests_{prefix}_time}})'
        if key == "wood_products" and decay_years:
            summed += f"+{{{left}}}" + (f"-{{{left}[{series.records[place - 1]}]}}" if place else "")
        if key == "landfill" and "wood_products" in table.columns and record < len(table):
            return f'=IF({input_cell(table, "wood_products", record)}="",{summed},0)'
        return f"={summed}"

    def still_decaying(record: int) -> str | None:
        if record not in places or not decay_years:
            return None
        number, series, place = places[record]
        if name == "Monitoring" and place == 0:
            return "=0"
        times = f"{{harvests_{number}:time.all}}"
        counted = f"{{harvests_{number}:decaying.all}}*({times}>={{harvests_{prefix}_time[{series.records[0]}]}})"
        age = f"{{harvests_{prefix}_time}}-{times}"
        return "=" + decaying_stock(counted, f"({age})/{DAYS_A_YEAR}" if when == "date" else age, decay_years)

    def flow(key: str) -> Column:
        # Beside wood products from elsewhere, no landfill is derived.
        given = ~result.figures.origins[name]["wood_products"].isin((NOWHERE, "harvests")) & (key == "landfill")
        values = offer[key].mask(given & offer["wood_products"].notna(), 0.0)
        typed = table.frame["wood_products"].notna().reindex(frame.index, fill_value=False)
        formulas = [None if given[record] and not typed[record] else total(key, record) for record in frame.index]
        header = f"{table.sheet.column(key).name} (tCO2e)"
        return Column(header, values, styles.TENTHS, formulas.__getitem__, f"harvests_{prefix}_{key}")

    is_mean = any(series.is_mean for _, series, _ in places.values())
    style = styles.DATE if when == "date" else styles.INTEGER
    time = Column(when.title(), frame[when], style, end, f"harvests_{prefix}_time")
    columns = [Column("Years", [f"Mean of {years}"], styles.TEXT) if is_mean else time]
    if decay_years:
        columns.append(
            Column("Decaying wood left (tCO2e)", offer["decaying_stock"], styles.TENTHS, still_decaying, left)
        )
    columns += [flow(key) for key in FLOWS if key in frame]
    scopes = [group_scope(places[record][1].group) if record in places else "" for record in frame.index]
    if any(scopes):
        columns.append(Column("Stratum", frame[table.sheet.group], styles.TEXT, span=2))
    page.table(columns, scopes=scopes)
