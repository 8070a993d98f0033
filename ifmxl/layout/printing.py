"""How a layout falls on paper."""

import math
from dataclasses import dataclass
from itertools import pairwise

from ifmxl.layout.model import Layout
from ifmxl.layout.page import ROW_POINTS

# Characters that fit across a page before the type gets too small to read.
_PORTRAIT, _LANDSCAPE = 112, 215
_TALL_STEPS, _MOST_STEPS = 40, 64
_PORTRAIT_STEPS = 170  # a tall worksheet would be shrunk further still on its side
_LONG_SIDE_POINTS, _SHORT_SIDE_POINTS = 792, 595  # the smaller of Letter's and A4's
SIDE_MARGIN_INCHES, END_MARGIN_INCHES = 0.5, 0.6
_CHARACTER_POINTS, _COLUMN_PADDING_POINTS = 5.25, 3.75


@dataclass(frozen=True)
class Paper:
    landscape: bool
    pages_wide: int
    pages_tall: int  # 0 for as many as it takes


def paper(layout: Layout) -> Paper:
    width, repeated = sum(layout.widths), sum(layout.widths[: layout.frozen[1]])
    pages_wide = max(math.ceil((width - repeated) / (_LANDSCAPE - repeated)), 1)
    # A worksheet of steps is read from top to bottom, so it keeps to one page's height if it can.
    one_page = repeated > 0 and not layout.page_breaks and max(layout.cells)[0] < _MOST_STEPS
    upright = width <= (_PORTRAIT_STEPS if one_page and max(layout.cells)[0] > _TALL_STEPS else _PORTRAIT)
    return Paper(not upright, pages_wide, int(one_page))


def page_starts(layout: Layout) -> list[int]:
    """The rows that start a printed page: those asked for, and each heading whose section the page would split."""
    fit = paper(layout)
    if fit.pages_tall or fit.pages_wide > 1 or not layout.heading_rows:
        return layout.page_breaks
    room = _page_height_points(layout, fit)
    starts, used = [], 0.0
    for first, end in pairwise(sorted({0, *layout.heading_rows, *layout.page_breaks, _end_row(layout)})):
        extra = sum(points - ROW_POINTS for row, points in layout.heights.items() if first <= row < end)
        height = (end - first) * ROW_POINTS + extra
        # No break leaves a page nearly empty, as one under the sheet's title would.
        if first in layout.page_breaks or (used + height > room and used > room / 3):
            starts.append(first)
            used = 0
        used += height
    return starts


def _page_height_points(layout: Layout, fit: Paper) -> float:
    """The height of the rows that fit on a page, once the sheet is shrunk to the page's width."""
    across, down = _SHORT_SIDE_POINTS, _LONG_SIDE_POINTS
    if fit.landscape:
        across, down = down, across
    width = sum(characters * _CHARACTER_POINTS + _COLUMN_PADDING_POINTS for characters in layout.widths)
    scale = min((across - 2 * 72 * SIDE_MARGIN_INCHES) / width, 1)
    return (down - 2 * 72 * END_MARGIN_INCHES) / scale


def _end_row(layout: Layout) -> int:
    ends = [bulk.row + len(bulk.columns[0]) for bulk in layout.bulk]
    ends += [chart.row + math.ceil(chart.height_px * 0.75 / ROW_POINTS) for chart in layout.charts]
    return max([max(layout.cells)[0] + 1, *ends])
