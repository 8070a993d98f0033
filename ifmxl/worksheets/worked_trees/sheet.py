"""Chooses the trees to work, and lays them side by side: a column for each tree, a row for each step."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from math import isnan

import numpy as np

from ifmxl.inventory.biomass.methods import project_site
from ifmxl.inventory.options import optional_setting
from ifmxl.inventory.plot_totals import BY_TREE, TreeCarbon
from ifmxl.inventory.sheets import DEAD_ROOTS
from ifmxl.inventory.tally import Tally
from ifmxl.layout import styles
from ifmxl.layout.model import Layout
from ifmxl.layout.page import Page
from ifmxl.project.model import Project
from ifmxl.worksheets.worked_trees import losses, methods, nsvb, pacific
from ifmxl.worksheets.worked_trees.working import Kind, Parts, Row, Working

NAME = "Worked trees"
TREES_ACROSS = 6  # so many fit a printed page
WHOLE_TREE: dict[str, Callable[[Working], Parts]] = {
    "CRM": methods.crm,
    "NSVB": nsvb.nsvb,
    "ARB West": pacific.arb_west,
    "Jenkins": methods.jenkins,
    "Canada": methods.canada,
    "BEF": methods.bef,
    "Allometric": methods.allometric,
    "Given": methods.given,
}
STYLES = {
    Kind.TYPED: styles.typed_in(styles.number("0.0###")),
    Kind.COEFFICIENT: styles.PLAIN,
    Kind.STEP: styles.number("#,##0.0000"),
    Kind.RESULT: styles.strong(styles.number("0.000000")),
}


@dataclass(frozen=True)
class WorkedTree:
    record: int  # of Trees
    title: str  # what the trees of one block share
    equation: str
    height_is_estimated: bool
    working: Working
    inventory_tco2e: float  # what the inventory gave this tree


def worked_trees(project: Project, trees: Tally, carbon: TreeCarbon) -> list[WorkedTree]:
    site, table, worked = project_site(project), project["Trees"], []
    for record in _examples(trees):
        equation, is_dead = trees.weights.equations[trees.weights.equation[record]], bool(trees.dead[record])
        working = Working(
            species=equation.species,
            site=site,
            tree=trees.stems[np.array([record])],
            is_metric=project.units == "Metric",
            has_own_height=not (trees.broken[record] and isnan(table.values("height")[record])),
        )
        has_roots = carbon.roots == BY_TREE and (not is_dead or optional_setting(project, DEAD_ROOTS) == "yes")
        parts = WHOLE_TREE[trees.method.name](working)
        losses.tco2e(working, project, trees.method, equation, parts, is_dead=is_dead, has_roots=has_roots)
        kg = carbon.above_kg[record] + carbon.roots_kg[record]
        size = "saplings, under 5 inches" if equation.for_saplings else "trees"
        worked.append(
            WorkedTree(
                record=record,
                title=f"{'Dead' if is_dead else 'Live'} {size}",
                equation=equation.name,
                height_is_estimated=bool(trees.heights.estimated[record]),
                working=working,
                inventory_tco2e=kg / 1000 * carbon.carbon_fraction[record] * project.methodology.co2_per_carbon,
            )
        )
    return worked


def _examples(trees: Tally) -> Iterator[int]:
    """The tree of middle DBH among the live trees of each species and equation, then among the dead."""
    distinct: dict[object, int] = {}  # two labels for one species share a worked tree
    group_of = [
        distinct.setdefault((e.species, e.name, e.coefficients), len(distinct)) for e in trees.weights.equations
    ]
    records = np.flatnonzero(trees.weights.equation >= 0)
    groups = np.array(group_of, dtype=np.int64)[trees.weights.equation[records]] + len(distinct) * trees.dead[records]
    by_size = records[np.lexsort((trees.stems.dbh_cm[records], groups))]
    counts = np.bincount(groups)
    for end, count in zip(np.cumsum(counts).tolist(), counts.tolist(), strict=True):
        if count:
            yield int(by_size[end - 1 - count // 2])


def worked_trees_sheet(project: Project, trees: Tally, carbon: TreeCarbon) -> Layout:
    subtitle = (
        "One tree of the cruise for each species and equation, from its measurements to its carbon. To check any other "
        "tree, find its Equation in 'Carbon by tree' and type its measurements in the yellow cells of that column. "
        "No other sheet reads this one."
    )
    if carbon.roots not in (BY_TREE, "none"):
        subtitle += f" Roots are added to each plot, by {carbon.roots}."
    page = Page(NAME, NAME, subtitle, widths=(46, 9, 24, *[17] * TREES_ACROSS))
    by_title: dict[str, list[WorkedTree]] = {}
    for each in worked_trees(project, trees, carbon):
        by_title.setdefault(each.title, []).append(each)
    blocks = [alike[n : n + TREES_ACROSS] for alike in by_title.values() for n in range(0, len(alike), TREES_ACROSS)]
    for number, block in enumerate(blocks):
        page.scope = f"worked{number}:"
        if number:
            page.layout.page_breaks.append(page.row + 1)
        _block(page, project, block)
    return page.layout


def _block(page: Page, project: Project, block: list[WorkedTree]) -> None:
    page.across(block[0].title, [each.working.species.common_name or "Any species" for each in block])
    page.step("equation", "Equation", formula=None, values=[each.equation for each in block], style=styles.QUIET)
    rows = [project["Trees"].rows[each.record] + 1 for each in block]
    page.step("row", "Taken from this row of Trees", formula=None, values=rows, style=styles.INTEGER)
    if any(each.height_is_estimated for each in block):
        origins = ["estimated" if each.height_is_estimated else "measured" for each in block]
        page.step("height_origin", "Its height is", formula=None, values=origins, style=styles.PLAIN)
    page.band("Measurements: type over them")
    _rows(page, [each.working.typed_rows for each in block])
    page.band("Coefficients and steps")
    _rows(page, [each.working.rows for each in block])
    page.band("Check")
    theirs = [each.inventory_tco2e for each in block]
    style = styles.number("0.000000")
    page.step(
        "inventory", "The inventory's figure for that row", unit="tCO2e", formula=None, values=theirs, style=style
    )
    page.step(
        "difference",
        "Difference: 0 until a measurement is changed",
        unit="tCO2e",
        formula="=ROUND({tco2e}-{inventory},6)",
        values=[round(each.working.rows["tco2e"].value - each.inventory_tco2e, 6) + 0.0 for each in block],
        style=style,
    )


def _rows(page: Page, columns: list[dict[str, Row]]) -> None:
    """A step that a tree's equation lacks is blank in its column."""
    for key in _merged_order(columns):
        cells = [column.get(key) for column in columns]
        present = [cell for cell in cells if cell]
        page.step(
            key,
            present[0].label,
            unit=present[0].unit,
            equation="; ".join(dict.fromkeys(cell.source for cell in present)),
            formula=[cell.formula if cell else None for cell in cells].__getitem__,
            values=[cell and cell.value for cell in cells],
            style=STYLES[present[0].kind],
        )


def _merged_order(columns: list[dict[str, Row]]) -> list[str]:
    """Every column's keys. One that is new goes before the next of its column that is already placed."""
    order: list[str] = []
    for column in columns:
        place = len(order)
        for key in reversed(column):
            if key in order:
                place = min(place, order.index(key))
            else:
                order.insert(place, key)
    return order
