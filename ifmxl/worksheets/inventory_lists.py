"""The long lists behind the inventory's worksheet: plots, trees and pieces, and the equations used."""

from dataclasses import replace
from typing import Any

import numpy as np

from ifmxl.core.arrays import Ints
from ifmxl.core.units import AREA, CO2E_PER_AREA, DIAMETER, LENGTH
from ifmxl.inventory.biomass.species import SOURCE, Species
from ifmxl.inventory.plot_totals import BY_TREE, Pieces, TreeCarbon
from ifmxl.inventory.survey import READY_MADE, Survey
from ifmxl.inventory.tally import Tally
from ifmxl.layout import styles
from ifmxl.layout.links import input_cell
from ifmxl.layout.model import Layout
from ifmxl.layout.page import Column, Page
from ifmxl.project.model import Project
from ifmxl.worksheets import plot_formulas
from ifmxl.worksheets.trees_read import heights_sheet, species_sheet
from ifmxl.worksheets.worked_trees.sheet import worked_trees_sheet

VALUES = "These are values: after changing the field data, recalculate with ifmxl."
KG_DECIMALS, DECIMALS = 2, 4  # of the trees' values that no formula reads; long floats are slow to write
_PLOT_COLUMNS = {
    "above_ground_live": "Live above ground",
    "roots": "Live roots",
    "live": "Live",
    "standing": "Standing dead",
    "lying": "Lying dead",
    "dead": "Dead",
}


class Areas:
    """The project's unit of area, `ha` hectares in size."""

    def __init__(self, project: Project) -> None:
        self.unit, self.carbon = AREA.usual(project.units), CO2E_PER_AREA.usual(project.units)
        self.ha = AREA.factor(self.unit, "ha")


def list_sheets(project: Project, found: Survey) -> list[Layout]:
    sheets, dates = [_plots(project, found)], _inventory_dates(found)
    if found.tally and found.trees:
        sheets.append(_trees(project, found.tally, found.trees, dates, is_summed=plot_formulas.are_live(found)))
        if found.tally.weights.equations:
            sheets.append(worked_trees_sheet(project, found.tally, found.trees))
        sheets.append(_equations(found.tally))
        if any(found.tally.species.labels):
            sheets.append(species_sheet(found))
        if found.tally.heights.curves:
            sheets.append(heights_sheet(project, found, found.tally))
    return [*sheets, _pieces(project, found.pieces, dates)] if found.pieces else sheets


def _inventory_dates(found: Survey) -> np.ndarray:
    """By record of Plots."""
    dates = np.empty(len(found.visits.table), dtype="datetime64[s]")
    for inventory in found.inventories:
        dates[inventory.cruise.plots] = inventory.date
    return dates


def _plots(project: Project, found: Survey) -> Layout:
    table, areas, cruises = project["Plots"], Areas(project), [each.cruise for each in found.inventories]
    records = np.concatenate([cruise.plots for cruise in cruises])
    ready_made = {
        key: (table.values(key, "tCO2e/ha") == found.plots[key])[records] for key in READY_MADE if key in table.columns
    }

    sums = plot_formulas.PlotFormulas(found) if plot_formulas.are_live(found) else None

    def figures(key: str) -> Column:
        def formula(place: int) -> str | None:
            plot = records[place]
            if key in ready_made and ready_made[key][place]:
                return f"={input_cell(table, key, plot, unit=areas.carbon)}"
            return sums.total(key, plot) if sums and not np.isnan(found.plots[key][plot]) else None

        header, values = f"{_PLOT_COLUMNS[key]} ({areas.carbon})", found.plots[key][records] * areas.ha
        return Column(header, values, styles.HUNDREDTHS, formula, f"plot_{key}")

    strata = np.concatenate([np.array(each.names, dtype=object)[each.cruise.stratum] for each in found.inventories])
    columns = [
        Column("Inventory", _inventory_dates(found)[records], styles.DATE),
        Column("Stratum", strata, styles.TEXT),
        Column("Plot", table.values("plot")[records], styles.TEXT),
        *(figures(key) for key in _PLOT_COLUMNS if not np.isnan(found.plots[key]).all()),
    ]
    subtitle = "A ready-made figure is read from Plots. The others are sums of the plot's trees and pieces."
    if sums:
        columns += _dry_weight_columns(found, sums, records)
    else:
        most = f"{plot_formulas.MOST_PLOTS:,} plots or {plot_formulas.MOST_TREES:,} trees"
        subtitle += f" With over {most} they are values: after changing the field data, recalculate with ifmxl."
    page = Page("Carbon by plot", "Carbon by plot", subtitle, widths=(12, 24, 18, *[14] * (len(columns) - 3)))
    page.row += 1
    if sums or any(typed.any() for typed in ready_made.values()):
        page.table(columns, freeze=True)
    else:
        page.bulk(columns)
    return page.layout


def _dry_weight_columns(found: Survey, sums: plot_formulas.PlotFormulas, records: Ints) -> list[Column]:
    """What a plot's root equations take."""
    if not (found.tally and found.trees):
        return []
    return [
        Column(
            _dry_weight_header(group),
            np.bincount(found.tally.visit, t_per_ha, len(found.visits.table))[records],
            styles.HUNDREDTHS,
            [sums.dry_weight(group, plot) for plot in records].__getitem__,
            f"plot_dry_{group}",
        )
        for group, t_per_ha in plot_formulas.dry_weights(found.tally, found.trees).items()
    ]


def _dry_weight_header(group: str) -> str:
    return f"Live {group}s, dry (t/ha)" if group in ("softwood", "hardwood") else "Live above ground, dry (t/ha)"


def _by_plot(columns: list[Column], visit: Ints) -> list[Column]:
    order = plot_formulas.in_plot_order(visit)
    return [replace(column, values=np.asarray(column.values)[order]) for column in columns]


def _trees(project: Project, trees: Tally, carbon: TreeCarbon, dates: np.ndarray, *, is_summed: bool) -> Layout:
    table, areas = project["Trees"], Areas(project)
    inches = DIAMETER.usual(project.units)
    names = np.array([*(equation.name for equation in trees.weights.equations), "Counted for big BAF"], dtype=object)
    equations = names[trees.weights.equation]
    for reason, where in trees.left_out.items():
        equations[where] = f"Left out: {reason.value}"

    def weight(header: str, kg: Any) -> Column:
        return Column(f"{header} (kg)", np.where(trees.weighed, kg, np.nan).round(KG_DECIMALS), styles.TENTHS)

    parts = {} if trees.method.is_given else trees.weights.parts_kg
    classes = np.array(["live", "dead", *(f"dead {n}" for n in range(1, 6))], dtype=object)
    columns = [
        Column("Row of Trees", table.rows + 1, styles.INTEGER),
        Column("Inventory", dates[trees.visit], styles.DATE),
        Column("Plot", table.values("plot"), styles.TEXT),
        Column("Species", np.array(trees.species.labels, dtype=object)[trees.species.codes], styles.TEXT),
        Column("Status", classes[trees.dead + trees.decay_class], styles.TEXT, key="tree_status"),
        Column("Equation", equations, styles.TEXT),
        Column(f"DBH ({inches})", table.values("dbh", inches).round(DECIMALS), styles.TENTHS),
        *_height_columns(project, trees),
        *(weight(part.title(), kg) for part, kg in parts.items() if kg.any()),
        weight("Above ground, after decay", carbon.above_kg),
        *([weight("Roots", carbon.roots_kg)] if carbon.roots == BY_TREE else []),
        Column(
            f"Trees per {areas.unit.removesuffix('s')}",
            np.where(trees.weighed, trees.expansion.per_ha * areas.ha, np.nan).round(DECIMALS),
            styles.HUNDREDTHS,
        ),
    ]
    adds = carbon.tco2e_per_ha * areas.ha
    columns.append(
        Column(
            f"Adds ({areas.carbon})", adds if is_summed else adds.round(DECIMALS), styles.HUNDREDTHS, key="tree_adds"
        )
    )
    if is_summed and carbon.roots == BY_TREE:
        roots = carbon.roots_tco2e_per_ha * areas.ha
        columns.append(Column(f"Of that, roots ({areas.carbon})", roots, styles.HUNDREDTHS, key="tree_roots"))
    if is_summed:
        columns += [
            Column(_dry_weight_header(group), t_per_ha, styles.HUNDREDTHS, key=f"tree_dry_{group}")
            for group, t_per_ha in plot_formulas.dry_weights(trees, carbon).items()
        ]
    subtitle = f"Weights are oven-dry, less cull and broken stem; 'Worked trees' shows their steps. {VALUES}"
    if carbon.roots not in (BY_TREE, "none"):
        subtitle += f" Roots are added to each plot, by {carbon.roots}."
    labels = (9, 11, _width(table.values("plot")), _width(trees.species.labels), 9, _width(names, 44))
    widths = (*labels, *[12] * (len(columns) - len(labels)))
    page = Page("Carbon by tree", "Carbon by tree", subtitle, widths=widths)
    page.row += 1
    page.bulk(_by_plot(columns, trees.visit))
    return page.layout


def _height_columns(project: Project, trees: Tally) -> list[Column]:
    """Estimated figures stand in columns of their own, so that nobody takes them for measurements."""
    feet = LENGTH.usual(project.units)
    metres = {"Height": project["Trees"].values("height", "m")}
    if trees.heights.estimated.any():
        metres["Estimated height"] = np.where(trees.heights.estimated, trees.heights.height_m, np.nan)
    if trees.bole_estimated.any():
        metres["Estimated bole height"] = trees.weights.estimated_bole_m
    return [
        Column(f"{name} ({feet})", (values * LENGTH.factor("m", feet)).round(DECIMALS), styles.TENTHS)
        for name, values in metres.items()
    ]


def _width(texts: Any, least: int = 10) -> int:
    return min(max(least, max(map(len, texts[:500]), default=0) + 3), 60)


def _equations(trees: Tally) -> Layout:
    subtitle = f"{trees.method.name}: {trees.method.source}. Species and their wood: {SOURCE}, unless marked as yours."
    page = Page("Equations used", "Tree equations used", subtitle, widths=(16, 24, 8, 11, 10, 9, 34, 60))
    used = trees.weights.equations
    page.row += 1
    page.table(
        [
            Column("As typed", [e.label or None for e in used], styles.TEXT),
            Column("Taken as", [e.species.common_name or None for e in used], styles.TEXT),
            Column("FIA code", [e.species.fia_code or None for e in used], styles.INTEGER),
            Column("Wood type", [e.species.wood_type or None for e in used], styles.TEXT),
            Column("Specific gravity", [_gravity(e.species) for e in used], styles.TEXT),
            Column("Trees", np.bincount(trees.weights.equation + 1, minlength=len(used) + 1)[1:], styles.TONNES),
            Column("Equation", [e.name for e in used], styles.TEXT),
            Column("Coefficients", [e.coefficients or None for e in used], styles.QUIET),
        ],
        freeze=True,
    )
    return page.layout


def _gravity(species: Species) -> str | None:
    if "specific_gravity" in species.own:
        return f"{species.specific_gravity:g} (yours)"
    return None if np.isnan(species.specific_gravity) else f"{species.specific_gravity:g}"


def _pieces(project: Project, pieces: Pieces, dates: np.ndarray) -> Layout:
    table, areas = project["Down wood"], Areas(project)
    subtitle = f"Volume is π² × diameter² / (8 × transect length); pieces under 10 cm have none. {VALUES}"
    page = Page("Carbon by piece", "Lying dead wood by piece", subtitle, widths=(12, 12, 18, 22, 15, *[13] * 5))
    page.row += 1
    columns = [
        Column("Row of Down wood", table.rows + 1, styles.INTEGER),
        Column("Inventory", dates[pieces.visit], styles.DATE),
        *(Column(table.sheet.column(key).name, table.values(key), styles.TEXT) for key in ("plot", "species")),
        Column("Density class", pieces.density_class, styles.TEXT),
        Column("Diameter (cm)", table.values("diameter", "cm"), styles.TENTHS),
        Column("Transect (m)", pieces.transect_m, styles.TENTHS),
        Column("Volume (m3/ha)", pieces.m3_per_ha, styles.HUNDREDTHS),
        Column("Density (t/m3)", pieces.density_t_per_m3, styles.RATIO),
        Column(f"Adds ({areas.carbon})", pieces.tco2e_per_ha * areas.ha, styles.HUNDREDTHS, key="piece_adds"),
    ]
    page.bulk(_by_plot(columns, pieces.visit))
    return page.layout
