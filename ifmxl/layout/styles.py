"""How cells look, in terms that both the file writer and the live writer can apply."""

from dataclasses import dataclass, replace
from typing import Literal

FONT = "Calibri"
FOREST, MOSS, MIST, STRAW = "#1F4E3D", "#DCE9E1", "#F3F7F4", "#FFF9E5"
LEAF = "#6FAE7B"
GREY, RULE, BLUE, AMBER, RED, WHITE = "#5F6B66", "#C9D3CD", "#1F4FA3", "#B36B00", "#B3261E", "#FFFFFF"


@dataclass(frozen=True)
class Style:
    number_format: str = "General"
    bold: bool = False
    italic: bool = False
    size: int = 10
    colour: str = "#000000"
    fill: str | None = None
    align: Literal["left", "center", "right"] | None = None
    wrap: bool = False
    indent: int = 0
    ruled: bool = False  # a thin line below


TEXT = Style(align="left", wrap=True, indent=1, ruled=True)
QUIET = replace(TEXT, colour=GREY)
LINK = replace(TEXT, colour=BLUE)
TITLE = Style(bold=True, size=16, colour=FOREST)
HEADING = Style(bold=True, size=12, colour=FOREST)
NOTE = Style(colour=GREY, wrap=True, align="left")
ALERT = replace(NOTE, colour=RED, bold=True)
HEADER = Style(bold=True, colour=WHITE, fill=FOREST, wrap=True, align="left", indent=1)
HEADER_RIGHT = replace(HEADER, align="right", indent=0)
BAND = Style(bold=True, colour=FOREST, fill=MOSS)


def number(number_format: str) -> Style:
    return Style(number_format, align="right", ruled=True)


TONNES = number("#,##0")
TENTHS = number("#,##0.0")
HUNDREDTHS = number("#,##0.00")
RATIO = number("0.0000")
PERCENT = number("0.00%")
INTEGER = number("0")
DATE = number("yyyy-mm-dd")
PLAIN = number("General")


def strong(style: Style) -> Style:
    """For a result that the reader is looking for."""
    return replace(style, bold=True, fill=MIST)


def typed_in(style: Style) -> Style:
    """For a cell that the user fills."""
    return replace(style, fill=STRAW, colour=BLUE)
