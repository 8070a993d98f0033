"""A layout's styles, charts and page set-up as actions of IfmSheets.bas. layout/xlsx.py does the same in a file."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from ifmxl.core.names import a1, column_letters
from ifmxl.excel.actions import Action
from ifmxl.layout import styles
from ifmxl.layout.model import Chart, Layout, Prompt
from ifmxl.layout.printing import page_starts, paper
from ifmxl.layout.styles import Style

Box = tuple[int, int, int, int]  # top, left, bottom, right, all included

_LONGEST_ADDRESS = _LONGEST_HELP = _LONGEST_LIST = 255
_LONGEST_TITLE = 32
_POINTS_A_PIXEL = 0.75
_NO_COLOUR = -1


def looks(layout: Layout) -> list[Action]:
    """All that emptying the sheet takes away. Sizes come before charts, which are placed by them."""
    return [
        *_styles(layout),
        *_sizes(layout),
        *(_prompt(layout.name, prompt) for prompt in layout.prompts),
        ("view", layout.name, *layout.frozen),
        *(action for chart in layout.charts for action in _chart(layout.name, chart)),
    ]


def flag(sheet: str, tab_colour: str, banner: str) -> Action:
    return ("flag", sheet, _bgr(tab_colour), f"&B{banner}" if banner else "")


def page_set_up(layout: Layout) -> Action:
    fit, (rows, columns) = paper(layout), layout.frozen
    title_rows = f"${rows}:${rows}" if rows else ""
    title_columns = f"$A:${column_letters(columns - 1)}" if columns else ""
    breaks = " ".join(a1(row, 0) for row in page_starts(layout))
    return ("paper", layout.name, fit.landscape, fit.pages_wide, fit.pages_tall, title_rows, title_columns, breaks)


def general_formats(layout: Layout) -> list[Action]:
    """Excel gives a formula that is entered in a General cell the format of a cell that it names. These undo that."""
    boxes = [
        (row, column, row, column)
        for (row, column), cell in layout.cells.items()
        if cell.formula and cell.style.number_format == "General"
    ]
    return [("general", layout.name, address) for address in _unions(_stacked(_side_by_side(boxes)))]


def style_blanks(sheet: str, address: str, style: Style) -> Action:
    """For cells on a sheet of the user's. Excel is asked to refuse unless they are empty."""
    return ("style blanks", sheet, address, *_style_arguments(style))


def _styles(layout: Layout) -> Iterator[Action]:
    for column, style in layout.column_styles.items():
        yield ("style", layout.name, f"{column_letters(column)}:{column_letters(column)}", *_style_arguments(style))
    boxes: dict[Style, list[Box]] = defaultdict(list)
    merged = []
    for (row, column), cell in layout.cells.items():
        boxes[cell.style].append(box := (row, column, row, column + cell.span - 1))
        if cell.span > 1:
            merged.append(box)
    for bulk in layout.bulk:
        for column, (values, style) in enumerate(zip(bulk.columns, bulk.styles, strict=True), bulk.column):
            if len(values):
                boxes[style].append((bulk.row, column, bulk.row + len(values) - 1, column))
    for style, alike in boxes.items():
        for address in _unions(_stacked(_side_by_side(alike))):
            yield ("style", layout.name, address, *_style_arguments(style))
    for address in _unions(_stacked(merged)):
        yield ("merge", layout.name, address)


def _sizes(layout: Layout) -> Iterator[Action]:
    boxes: dict[tuple[str, float], list[Box]] = defaultdict(list)
    for column, width in enumerate(layout.widths):
        boxes["width", width].append((0, column, 0, column))
    for row, height in layout.heights.items():
        boxes["height", height].append((row, 0, row, 0))
    for (action, size), alike in boxes.items():
        for address in _unions(_stacked(_side_by_side(alike))):
            yield (action, layout.name, address, size)


def _prompt(sheet: str, prompt: Prompt) -> Action:
    """A list that Excel cannot hold in the rule itself is left out: the reader checks the entries all the same."""
    address = f"{a1(prompt.first_row, prompt.column)}:{a1(prompt.last_row, prompt.column)}"
    choices = ",".join(prompt.choices)
    if len(choices) > _LONGEST_LIST or any("," in choice for choice in prompt.choices):
        choices = ""
    return ("prompt", sheet, address, prompt.title[:_LONGEST_TITLE], prompt.help[:_LONGEST_HELP], choices)


def _chart(sheet: str, chart: Chart) -> Iterator[Action]:
    lines = chart.kind == "lines"
    size = chart.width_px * _POINTS_A_PIXEL, chart.height_px * _POINTS_A_PIXEL
    yield ("chart", sheet, a1(chart.row, chart.column), *size, lines)
    for series in chart.series:
        name = series.name.lstrip("=")  # else it would be taken for a reference
        stroke = series.stroke if lines else "columns"
        yield ("series", sheet, name, f"={series.x}", f"={series.y}", _bgr(series.colour), stroke)
    colours = map(_bgr, (styles.FOREST, styles.GREY, styles.RULE, styles.MOSS))
    yield ("axes", sheet, chart.title, chart.x_title, chart.y_title, *(chart.x_range or (0, 0)), *colours)


def _style_arguments(style: Style) -> tuple[str | float, ...]:
    """In the order of SetStyle's parameters."""
    return (
        style.number_format,
        style.bold,
        style.italic,
        style.size,
        _bgr(style.colour),
        _bgr(style.fill),
        style.align or "",
        style.wrap,
        style.indent,
        _bgr(styles.RULE if style.ruled else None),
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
