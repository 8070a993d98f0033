"""How a layout falls on paper."""

import math
from dataclasses import dataclass

from ifmxl.layout.model import Layout

# Characters that fit across a page before the type gets too small to read.
_PORTRAIT, _LANDSCAPE = 112, 215
_TALL_STEPS, _MOST_STEPS = 40, 64
_PORTRAIT_STEPS = 170  # a tall worksheet would be shrunk further still on its side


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
