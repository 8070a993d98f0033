"""How a declared column or setting looks, and what it says when its cell is selected."""

from dataclasses import replace

from ifmxl.core.units import CO2E_PER_AREA, PER_AREA, VOLUME_PER_AREA
from ifmxl.layout import styles
from ifmxl.layout.model import Prompt
from ifmxl.project.schema import TEXT_KINDS, Field

INPUT_TAB = "#E0B84C"


def unit_in_words(field: Field) -> str:
    if field.quantity:
        return f"{field.quantity.us} or {field.quantity.metric}, by Units"
    return {"fraction": "fraction or %", "percent": "%", "date": "date"}.get(field.kind, field.unit)


def input_style(field: Field) -> styles.Style:
    if field.kind in TEXT_KINDS:  # the text format keeps plot 0057 as it is typed
        return styles.typed_in(replace(styles.TEXT, number_format="@", wrap=False))
    if field.quantity in (CO2E_PER_AREA, VOLUME_PER_AREA, PER_AREA):  # imported with every digit
        return styles.typed_in(styles.HUNDREDTHS)
    formats = {"date": styles.DATE, "fraction": styles.PERCENT}
    return styles.typed_in(styles.TENTHS if field.unit == "tCO2e" else formats.get(field.kind, styles.PLAIN))


def prompt(field: Field, first_row: int, last_row: int, column: int, choices: bool = True) -> Prompt:
    unit = unit_in_words(field)
    return Prompt(
        first_row,
        last_row,
        column,
        field.name,
        f"[{unit}] {field.help}" if unit else field.help,
        field.choices if choices else (),
    )
