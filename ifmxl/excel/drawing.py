"""Draws a resolved layout on an open sheet, as reports/xlsx.py does in a file: in blocks, never cell by cell."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from datetime import date
from functools import partial
from typing import Any

from ifmxl.core.names import a1, column_letters
from ifmxl.excel import platforms
from ifmxl.excel.live import LiveBook, VbaError
from ifmxl.files.grid import CellError
from ifmxl.layout import styles
from ifmxl.layout.formulas import quoted_sheet
from ifmxl.layout.links import constant
from ifmxl.layout.model import Cell, Chart, Layout, Value, serial
from ifmxl.layout.page import plain
from ifmxl.layout.printing import paper
from ifmxl.layout.styles import Style

Box = tuple[int, int, int, int]  # top, left, bottom, right, all included

_LONGEST_ADDRESS = 255
_DAYS_TO_1904 = 1462
_POINTS_A_PIXEL = 0.75
_NO_COLOUR = -1


def draw(live: LiveBook, layout: Layout) -> None:
    """The sheet must be empty. Styles follow entries, because Excel gives a new formula a format of its own."""
    _enter(live, layout)
    looks: tuple[Callable[[], object], ...] = (
        partial(_style, live, layout),
        partial(live.call, "view", layout.name, *layout.frozen),
        partial(flag, live, layout.name, layout.tab_colour, layout.banner),
        partial(_set_up_printing, live, layout),
        *(partial(_chart, live, layout.name, chart) for chart in layout.charts),
    )
    for adorn in looks:
        try:
            adorn()
        except VbaError as refusal:  # no look is worth the figures of the sheets still to come
            live.blemishes.append(str(refusal))


def flag(live: LiveBook, sheet: str, tab_colour: str, banner: str) -> None:
    live.call("flag", sheet, _bgr(tab_colour), f"&B{banner}" if banner else "")


def differences(live: LiveBook, layout: Layout) -> list[str]:
    """The formula cells for which Excel does not get Python's figure."""
    formulas = {place: cell for place, cell in layout.cells.items() if cell.formula}
    shown = live.read(layout.name, *_size(formulas)) if formulas else []
    return [
        f"{layout.name}!{a1(row, column)}"
        for (row, column), cell in formulas.items()
        if not _agree(shown[row][column], _stored(cell.value, live.date1904))
    ]


def _agree(shown: Any, expected: Any) -> bool:
    if isinstance(shown, int | float) and isinstance(expected, int | float):
        return math.isclose(shown, expected, rel_tol=1e-8, abs_tol=1e-6)
    return (shown or "") == (expected or "")


def _size(places: Iterable[tuple[int, int]]) -> tuple[int, int]:
    rows, columns = zip(*places, strict=True)
    return max(rows) + 1, max(columns) + 1


def _stored(value: Value, date1904: bool) -> Any:
    if isinstance(value, date):
        return serial(value) - (_DAYS_TO_1904 if date1904 else 0)
    return float(value) if type(value) is int else value  # COM would pass a long integer as a type that Excel lacks


def _entry(value: Value | CellError, date1904: bool) -> Any:
    """The apostrophe keeps '=A1', '+1', '0057' and '1-2' the text that they are."""
    if isinstance(value, CellError):
        return value.text
    return f"'{value}" if isinstance(value, str) and value else _stored(value, date1904)


def _cell_entry(cell: Cell, date1904: bool) -> Any:
    if cell.link:
        return f"=HYPERLINK({constant(f'#{quoted_sheet(cell.link[0])}!{cell.link[1]}')},{constant(cell.value)})"
    return cell.formula or _entry(cell.value, date1904)


def _enter(live: LiveBook, layout: Layout) -> None:
    height, width = _size(layout.cells)
    rows: list[list[Any]] = [[None] * width for _ in range(height)]
    long = {}
    for (row, column), cell in layout.cells.items():
        entry = _cell_entry(cell, live.date1904)
        if isinstance(entry, str) and len(entry) > platforms.LONGEST_ENTRY:
            long[row, column] = entry
        else:
            rows[row][column] = entry
    live.enter(layout.name, 0, 0, rows)
    for (row, column), entry in long.items():
        live.call_with_text("enter", layout.name, entry, a1(row, column))
    for bulk in layout.bulk:
        columns = ([_entry(plain(value), live.date1904) for value in column] for column in bulk.columns)
        live.enter(layout.name, bulk.row, bulk.column, [list(row) for row in zip(*columns, strict=True)])


def _style(live: LiveBook, layout: Layout) -> None:
    looks: dict[Style, list[Box]] = defaultdict(list)
    merged = []
    for (row, column), cell in layout.cells.items():
        looks[cell.style].append(box := (row, column, row, column + cell.span - 1))
        if cell.span > 1:
            merged.append(box)
    for bulk in layout.bulk:
        for column, (values, style) in enumerate(zip(bulk.columns, bulk.styles, strict=True), bulk.column):
            if len(values):
                looks[style].append((bulk.row, column, bulk.row + len(values) - 1, column))
    for style, boxes in looks.items():
        for address in _unions(_stacked(_side_by_side(boxes))):
            live.call("style", layout.name, address, *_style_arguments(style))
    for address in _unions(_stacked(merged)):
        live.call("merge", layout.name, address)

    sizes: dict[tuple[str, float], list[Box]] = defaultdict(list)
    for column, width in enumerate(layout.widths):
        sizes["width", width].append((0, column, 0, column))
    for row, height in layout.heights.items():
        sizes["height", height].append((row, 0, row, 0))
    for (action, size), boxes in sizes.items():
        for address in _unions(_stacked(_side_by_side(boxes))):
            live.call(action, layout.name, address, float(size))


def _style_arguments(style: Style) -> tuple[str | float, ...]:
    return (
        *(style.number_format, style.bold, style.italic, style.size, _bgr(style.colour), _bgr(style.fill)),
        *(style.align or "", style.wrap, style.indent, _bgr(styles.RULE if style.ruled else None)),
    )


def _bgr(colour: str | None) -> int:
    """'#RRGGBB' as VBA's number for it."""
    return int.from_bytes(bytes.fromhex(colour[1:]), "little") if colour else _NO_COLOUR


def _stacked(boxes: Iterable[Box]) -> list[Box]:
    """Joins each box to the one of the same columns just above it."""
    joined: list[Box] = []
    for top, left, bottom, right in sorted(boxes, key=lambda box: (box[1], box[3], box[0])):
        if joined and joined[-1][1:] == (left, top - 1, right):
            top = joined.pop()[0]
        joined.append((top, left, bottom, right))
    return joined


def _side_by_side(boxes: Iterable[Box]) -> list[Box]:
    def turned(boxes: Iterable[Box]) -> list[Box]:
        return [(left, top, right, bottom) for top, left, bottom, right in boxes]

    return turned(_stacked(turned(boxes)))


def _unions(boxes: Iterable[Box]) -> Iterator[str]:
    """Addresses such as 'A1:B2,D4:D9', each as long as Excel allows."""
    union = ""
    for top, left, bottom, right in boxes:
        address = f"{a1(top, left)}:{a1(bottom, right)}"
        if len(union) + 1 + len(address) > _LONGEST_ADDRESS:
            yield union
            union = ""
        union = f"{union},{address}" if union else address
    if union:
        yield union


def _set_up_printing(live: LiveBook, layout: Layout) -> None:
    fit, (rows, columns) = paper(layout), layout.frozen
    titles = f"${rows}:${rows}" if rows else "", f"$A:${column_letters(columns - 1)}" if columns else ""
    breaks = " ".join(a1(row, 0) for row in layout.page_breaks)
    live.call("paper", layout.name, fit.landscape, fit.pages_wide, fit.pages_tall, *titles, breaks)


def _chart(live: LiveBook, sheet: str, chart: Chart) -> None:
    lines = chart.kind == "lines"
    size = chart.width_px * _POINTS_A_PIXEL, chart.height_px * _POINTS_A_PIXEL
    live.call("chart", sheet, a1(chart.row, chart.column), *size, lines)
    for series in chart.series:
        name = series.name.lstrip("=")  # else it would be taken for a reference
        data = f"={series.x}", f"={series.y}"
        live.call("series", sheet, name, *data, _bgr(series.colour), series.stroke if lines else "columns")
    colours = map(_bgr, (styles.FOREST, styles.GREY, styles.RULE, styles.MOSS))
    live.call("axes", sheet, chart.title, chart.x_title, chart.y_title, *map(float, chart.x_range or (0, 0)), *colours)
