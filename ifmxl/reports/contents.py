"""The submission's linked contents, in the order in which a verifier reads."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ifmxl.layout import styles
from ifmxl.layout.model import Cell, Layout
from ifmxl.layout.page import Page

NAME = "Contents"


@dataclass(frozen=True)
class Chapter:
    title: str
    about: str
    tab_colour: str
    sheets: Sequence[Layout]


def contents_sheet(chapters: Sequence[Chapter], helps: Mapping[str, str]) -> Layout:
    """A sheet is described by its entry in `helps`, or else by its own title."""
    page = Page(NAME, NAME, "Select a name to go to its sheet. Each group's tabs share a colour.", widths=(24, 84))
    for chapter in chapters:
        if chapter.sheets:
            page.heading(chapter.title)
            page.note(chapter.about)
        for sheet in chapter.sheets:
            page.put(0, Cell(sheet.name, styles.LINK, link=(sheet.name, "A1")))
            page.put(1, Cell(helps.get(sheet.name) or sheet.cells[0, 0].value, styles.TEXT))
            page.row += 1
    return page.layout
