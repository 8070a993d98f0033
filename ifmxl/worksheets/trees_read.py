"""The sheets that show what each species code was read as, and the curves behind estimated heights."""

import numpy as np

from ifmxl.core.arrays import Floats
from ifmxl.core.units import DIAMETER, LENGTH
from ifmxl.inventory.biomass.species import SOURCE, Doubt
from ifmxl.inventory.height_checks import carbon_share
from ifmxl.inventory.heights import BREAST_HEIGHT_M, REACH, Curve
from ifmxl.inventory.species_checks import species_shares
from ifmxl.inventory.survey import Survey
from ifmxl.inventory.tally import Tally
from ifmxl.layout import styles
from ifmxl.layout.model import Chart, Layout, Series
from ifmxl.layout.page import Column, Page
from ifmxl.project.model import Project

COLOURS = (styles.FOREST, styles.AMBER, styles.BLUE, styles.LEAF)  # one for each curve that is drawn
POINTS_ON_CURVE, MOST_TREES_DRAWN = 12, 60
TO_CHECK = {
    Doubt.SEVERAL_MEANINGS: "Could also be {}",
    Doubt.OUT_OF_RANGE: "Not native to the Region",
    Doubt.PROVINCE_ASSUMED: "Read by the list of {}",
    Doubt.COLUMNS_CLASH: "{}",
    Doubt.SECOND_UNKNOWN: "'{}' in the second column is not known",
}


def species_sheet(found: Survey) -> Layout:
    subtitle = f"What each name or code of Trees was read as ({SOURCE}). Shares are of all the inventories' trees."
    page = Page("Species read", "Species as read", subtitle, widths=(20, 28, 30, 9, 9, 11, 44))
    shares = species_shares(found)
    page.row += 1
    page.table(
        [
            Column("As typed", [each.label for each in shares], styles.TEXT),
            Column("Read as", [each.species.common_name for each in shares], styles.TEXT),
            Column("Scientific name", [each.species.scientific_name or None for each in shares], styles.QUIET),
            Column("FIA code", [each.species.fia_code or None for each in shares], styles.INTEGER),
            Column("Rows", [each.rows for each in shares], styles.TONNES),
            Column("Share of carbon", [each.share for each in shares], styles.PERCENT),
            Column(
                "To check",
                [each.named.doubt and TO_CHECK[each.named.doubt].format(each.named.rival) for each in shares],
                styles.TEXT,
            ),
        ],
        freeze=True,
    )
    return page.layout


def heights_sheet(project: Project, found: Survey, trees: Tally) -> Layout:
    subtitle = (
        f"Height in m = {BREAST_HEIGHT_M} + exp(a + b / √DBH in cm), fitted to whole, live, measured trees. A curve is "
        f"level beyond {REACH:g} times its thickest tree. 'Carbon by tree' marks each estimated height."
    )
    page = Page("Height curves", "Height curves", subtitle, widths=(28, *[12] * 11))
    drawn: dict[str, Curve] = {}
    for number in sorted({curve.cruise for curve in trees.heights.curves}):
        drawn |= _inventory_curves(page, project, found, trees, number)
    page.heading("The figures that the charts draw", new_page=True)
    page.note(f"At most {MOST_TREES_DRAWN} measured trees are drawn for each curve, evenly by DBH.")
    for scope, curve in drawn.items():
        page.scope = scope
        _chart_figures(page, project, trees, curve)
    return page.layout


def _inventory_curves(page: Page, project: Project, found: Survey, trees: Tally, number: int) -> dict[str, Curve]:
    """One inventory's table and chart. Gives the curves that it draws, by the scope that names their figures."""
    heights, inventory = trees.heights, found.inventories[number]
    inches, feet = DIAMETER.usual(project.units), LENGTH.usual(project.units)
    per_cm = DIAMETER.factor("cm", inches)
    shares = {
        place: carbon_share(found, number, heights.curve == place)
        for place, curve in enumerate(heights.curves)
        if curve.cruise == number
    }
    places = sorted(shares, key=lambda place: -shares[place])
    curves, served = [heights.curves[place] for place in places], np.bincount(heights.curve[heights.estimated])
    page.heading(inventory.cruise.name.capitalize(), new_page=bool(page.layout.charts))
    page.table(
        [
            Column(
                "Fitted to", [c.group + (", with earlier trees" if c.borrowed else "") for c in curves], styles.TEXT
            ),
            Column("Trees measured", [len(curve.sample) for curve in curves], styles.TONNES),
            Column(f"From DBH ({inches})", [curve.smallest_cm * per_cm for curve in curves], styles.TENTHS),
            Column(f"To DBH ({inches})", [curve.largest_cm * per_cm for curve in curves], styles.TENTHS),
            Column("a", [curve.a for curve in curves], styles.RATIO),
            Column("b", [curve.b for curve in curves], styles.RATIO),
            Column("Scatter", [curve.scatter for curve in curves], styles.PERCENT),
            Column("Heights estimated", served[places], styles.TONNES),
            Column("Share of carbon", [shares[place] for place in places], styles.PERCENT),
        ]
    )
    drawn = {f"height_curve{number}_{row}:": curve for row, curve in enumerate(curves[: len(COLOURS)])}
    series = []
    for (scope, curve), colour in zip(drawn.items(), COLOURS, strict=False):
        series += [
            Series(curve.group, f"{{{scope}dbh.all}}", f"{{{scope}height.all}}", colour),
            Series(
                f"{curve.group}, measured", f"{{{scope}tree_dbh.all}}", f"{{{scope}tree_height.all}}", colour, "markers"
            ),
        ]
    title = "The curves that carry the most carbon, and their measured trees"
    page.chart(Chart("lines", title, f"DBH ({inches})", f"Height ({feet})", tuple(series), height_px=480))
    return drawn


def _chart_figures(page: Page, project: Project, trees: Tally, curve: Curve) -> None:
    inches, feet = DIAMETER.usual(project.units), LENGTH.usual(project.units)
    per_cm, per_m = DIAMETER.factor("cm", inches), LENGTH.factor("m", feet)
    dbh_cm = np.linspace(curve.smallest_cm, curve.largest_cm, POINTS_ON_CURVE)
    by_dbh = curve.sample[np.argsort(trees.heights.dbh_cm[curve.sample], kind="stable")]
    some = by_dbh[np.unique(np.linspace(0, len(by_dbh) - 1, MOST_TREES_DRAWN).round().astype(int))]
    rows, measured_m = max(len(some), POINTS_ON_CURVE), project["Trees"].values("height", "m")

    def column(header: str, values: Floats, key: str) -> Column:
        return Column(header, [*values, *[None] * (rows - len(values))], styles.TENTHS, key=key)

    page.row += 1
    page.table(
        [
            Column("Curve", [curve.group, *[None] * (rows - 1)], styles.TEXT),
            column(f"Curve DBH ({inches})", dbh_cm * per_cm, "dbh"),
            column(f"Curve height ({feet})", curve.height_m(dbh_cm) * per_m, "height"),
            column(f"Measured DBH ({inches})", trees.heights.dbh_cm[some] * per_cm, "tree_dbh"),
            column(f"Measured height ({feet})", measured_m[some] * per_m, "tree_height"),
        ]
    )
