"""The sheet that the LAMBDAs read: the same tables and names as the Python functions use."""

from collections.abc import Iterable, Mapping
from typing import get_args

from ifmxl import registry
from ifmxl.core.names import squash
from ifmxl.engine import uncertainty
from ifmxl.inventory.biomass import lying
from ifmxl.inventory.biomass.species import CARBON_FRACTION
from ifmxl.layout import styles
from ifmxl.layout.model import Cell, Layout
from ifmxl.layout.page import Column, Page
from ifmxl.methodologies.arb_2011 import equations as arb_equations
from ifmxl.project.rules import Horizon
from ifmxl.wood import products, volumes
from ifmxl.wood.storage import OwnStorageRules

NAME = "Function factors"
NONE = "none"  # a LAMBDA gives #N/A for it

_HORIZONS: tuple[Horizon, ...] = get_args(Horizon)
_STORED = {"year_100": "after 100 years", "average": "100-year average"}
_STORAGE_SOURCES = {
    "year_100": "ACR NIPF 4.2.4; Canada 3.3.2",
    "average": "For ARB; unverified",
}


def factors_sheet() -> Layout:
    page = Page(NAME, "Factors behind the IFM. functions", widths=(38, 19, 13, 13, 29))
    page.note("Only the IFM. functions read this sheet. Changing it does not change the credits that ifmxl calculates.")
    for section in (_constants, _methodologies, _storage, _units, _density, _names):
        section(page)
    page.layout.tab_colour = styles.GREY
    return page.layout


def _constants(page: Page) -> None:
    page.heading("Constants")
    for key, label, value, source in (
        ("target", "Uncertainty that brings no deduction", uncertainty.PRECISION_TARGET, "ACR NIPF 1.0, Eq. 22"),
        ("free", "Sampling error that brings no deduction", arb_equations.FREE_ERROR, "ARB 2011, Table A.4"),
        ("forfeit", "Sampling error that forfeits everything", arb_equations.FORFEIT_ERROR, "ARB 2011, Table A.4"),
        ("smallest", "Smallest lying piece counted, cm", lying.SMALLEST_CM, "ACR NIPF 1.0, section 4.2.3.2"),
        ("carbon", "Carbon in dry wood", CARBON_FRACTION, "ACR NIPF 1.0, section 4.2.3.2"),
    ):
        page.put(2, Cell(source, styles.QUIET, span=3))
        page.pair(label, value, styles.PLAIN, key=f"fn_{key}")


def _methodologies(page: Page) -> None:
    texts = [registry.description(known) for known in registry.METHODOLOGY_IDS]
    skipped = [
        NONE if isinstance(t.wood, OwnStorageRules) else _HORIZONS.index(t.wood.horizon) * len(products.PRODUCTS)
        for t in texts
    ]
    deductions = [registry.methodology(known).equations.deduct for known in registry.METHODOLOGY_IDS]
    exempt = [deduct.exempt if deduct else NONE for deduct in deductions]
    deducted = [deduct.share if deduct else NONE for deduct in deductions]
    page.heading("Methodologies")
    page.table(
        [
            Column("Methodology", registry.METHODOLOGY_IDS, styles.TEXT),
            Column("Uncertainty not deducted once it is over the limit", exempt, styles.PLAIN, key="fn_exempt"),
            Column("Share of the rest that is deducted", deducted, styles.PLAIN, key="fn_deducted"),
            Column("tCO2 a tonne of carbon", [t.co2_per_carbon for t in texts], styles.RATIO, key="fn_co2"),
            Column("Storage rows before its own", skipped, styles.PLAIN, key="fn_rows_before"),
        ]
    )


def _storage(page: Page) -> None:
    rows = [(horizon, product) for horizon in _HORIZONS for product in products.PRODUCTS]

    def pool(name: str) -> list[float]:
        return [products.storage_table(horizon)[name][product] for horizon, product in rows]

    page.heading("Share of a wood product's carbon that stays stored")
    page.note("Confirm the 100-year averages against Appendix C of ARB's protocol before you rely on them.")
    page.table(
        [
            Column("Product", [product for _, product in rows], styles.TEXT),
            Column("When", [_STORED[horizon] for horizon, _ in rows], styles.TEXT),
            Column("In use", pool("in use"), styles.number("0.000"), key="fn_in_use"),
            Column("Landfill", pool("landfill"), styles.number("0.000"), key="fn_landfill"),
            Column("Source", [_STORAGE_SOURCES[horizon] for horizon, _ in rows], styles.QUIET),
        ]
    )


def _units(page: Page) -> None:
    page.heading("Timber and chip units", new_page=True)
    page.note("From ACR NIPF 1.0, section 4.2.4, and ACR Canada 1.0, section 3.3.2, as printed.")
    page.table(
        [
            Column("Unit", [unit.name for unit in volumes.VOLUME_UNITS], styles.TEXT),
            Column("Cubic feet", [unit.ft3 for unit in volumes.VOLUME_UNITS], styles.TENTHS, key="fn_ft3"),
        ]
    )


def _density(page: Page) -> None:
    ratios = lying.density_ratios()
    page.heading("Share of sound wood's density that lying dead wood keeps")
    page.note("From ACR NIPF 1.0, section 4.2.3.2, whose 'deductions' are taken as the share that remains.")
    page.table(
        [
            Column("Density class", _density_names(1), styles.TEXT),
            *(
                Column(wood.title(), [ratios[wood, c] for c in _density_names(1)], styles.HUNDREDTHS, key=f"fn_{wood}")
                for wood in _density_names(0)
            ),
        ]
    )


def _density_names(part: int) -> list[str]:
    return list(dict.fromkeys(key[part] for key in lying.density_ratios()))


def _names(page: Page) -> None:
    known: dict[str, Mapping[str, Iterable[str]]] = {
        "methodology": dict.fromkeys(registry.METHODOLOGY_IDS, ()),
        "product": products.PRODUCTS,
        "pool": products.POOLS,
        "unit": {unit.name: unit.aliases for unit in volumes.VOLUME_UNITS},
        "wood": dict.fromkeys(_density_names(0), ()),
        "density": dict.fromkeys(_density_names(1), ()),
    }
    rows = [
        (name, kind, place, f"{kind}:{squash(name)}")
        for kind, names in known.items()
        for place, (first, others) in enumerate(names.items(), 1)
        for name in (first, *others)
    ]
    names, kinds, places, keys = zip(*rows, strict=True)
    page.heading("Names that the functions know", new_page=True)
    page.note("A name is matched by its letters and digits alone, whatever their case.")
    page.table(
        [
            Column("Name", names, styles.TEXT),
            Column("Kind", kinds, styles.TEXT),
            Column("Place in its table", places, styles.INTEGER, key="fn_places"),
            Column("Matched as", keys, styles.QUIET, key="fn_keys", span=2),
        ]
    )
