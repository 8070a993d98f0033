"""Merged cells and percentage formats, as IfmMarks.bas lists them. The reader finds the same in a saved file."""

from collections.abc import Callable, Iterator
from functools import cache

from ifmxl.files.grid import Place
from ifmxl.files.workbooks import percent_styles


def merged_ranges(marks: str) -> list[tuple[Place, Place]]:
    return [(first, last) for first, last, number_format in _blocks(marks) if not number_format]


def percent_test(marks: Callable[[], str]) -> Callable[[int, int], bool]:
    """Whether a cell is shown as a percentage. `marks` is called once, and only if a cell is asked about."""
    marks = cache(marks)

    @cache
    def rows_in(column: int) -> set[int]:
        return {
            row
            for (top, left), (bottom, right), number_format in _blocks(marks())
            if left <= column <= right and percent_styles([0], {0: number_format})
            for row in range(top, bottom + 1)
        }

    return lambda row, column: row in rows_in(column)


def _blocks(marks: str) -> Iterator[tuple[Place, Place, str]]:
    for line in filter(None, marks.split("\n")):
        top, left, bottom, right, *number_format = line.split(",", 4)
        yield (int(top), int(left)), (int(bottom), int(right)), "".join(number_format)
