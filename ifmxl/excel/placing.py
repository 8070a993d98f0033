"""Which sheets of an open workbook take the results. Only those that carry ifmxl's marker are ever changed."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from ifmxl.core.problems import some_of
from ifmxl.excel.drawing import draw, reflag
from ifmxl.excel.live import LiveBook, Refusal
from ifmxl.files.grid import CellError
from ifmxl.layout import styles
from ifmxl.layout.formulas import resolve
from ifmxl.layout.model import Bulk, Layout
from ifmxl.layout.page import Page

PROBLEMS, BEST_SCHEDULE, STOCKS = "Problems", "Best schedule", "Stocks and precision"
OUT_OF_DATE = "OUT OF DATE"
UNUSED = "Not used by the last calculation"
_LONGEST_NAME = 31


def place_results(live: LiveBook, layouts: Sequence[Layout]) -> list[Layout]:
    """Writes the results, and puts #N/A in the result sheets that they do not need.

    Were those deleted, the user's references to them would turn into #REF! for good; were they emptied, into 0.
    """
    named = _named(live, layouts)
    for listing in (BEST_SCHEDULE, STOCKS):  # the results have these in full
        discard(live, listing)
    needed = {layout.name.lower() for layout in named}
    spare = [tab for key, tab in live.tabs.items() if tab.ours and key not in needed]
    left_over = [_unused(live, tab.name) for tab in spare if _title(live, tab.name) != UNUSED]
    require_unprotected(live, [layout.name for layout in (*named, *left_over)])
    try:
        draw(live, [*named, *left_over])
    except Exception:
        mark_out_of_date(live)  # half of them are new and half are old
        raise
    return named


def place_one(live: LiveBook, layout: Layout) -> None:
    """Writes and shows a sheet that stands alone, leaving the others as they are."""
    (named,) = _named(live, [layout])
    require_unprotected(live, [named.name])
    draw(live, [named])
    live.show(named.name)


def discard(live: LiveBook, listing: str) -> None:
    """Deletes a listing of ours that no longer holds."""
    name = _name_for(live, listing)
    if name.lower() in live.tabs and not live.protected:
        with live.paused():
            live.delete(name)


def mark_out_of_date(live: LiveBook) -> None:
    """In the title, on the tab and on every printed page. The figures stay, for the formulas that use them."""
    problems, marked = _name_for(live, PROBLEMS), []
    for tab in live.tabs.values():
        if tab.ours and not tab.protected and tab.name != problems:
            title = _title(live, tab.name)
            if not title.startswith((OUT_OF_DATE, UNUSED)):
                live.enter(tab.name, [[f"{OUT_OF_DATE}: {title}"[:255]]])
                marked.append(tab.name)
    reflag(live, marked, styles.RED, OUT_OF_DATE)


def _name_for(live: LiveBook, wanted: str) -> str:
    """`wanted`, or 'ERT (ifmxl)' where the user has a sheet called ERT. A name once taken is kept."""
    endings = ["", " (ifmxl)", *(f" (ifmxl {number + 2})" for number in range(len(live.tabs)))]
    names = [wanted[: _LONGEST_NAME - len(ending)] + ending for ending in endings]
    tabs = [live.tabs.get(name.lower()) for name in names]
    return next((tab.name for tab in tabs if tab and tab.ours), None) or names[tabs.index(None)]


def _named(live: LiveBook, layouts: Sequence[Layout]) -> list[Layout]:
    return resolve([replace(layout, name=_name_for(live, layout.name)) for layout in layouts])


def require_unprotected(live: LiveBook, names: Iterable[str]) -> None:
    tabs = {name: live.tabs.get(name.lower()) for name in names}
    if locked := [name for name, tab in tabs.items() if tab and tab.protected]:
        raise Refusal(f"ifmxl cannot write on a protected sheet: {some_of(locked)}. Use Review > Unprotect Sheet.")
    if live.protected and None in tabs.values():
        raise Refusal("ifmxl cannot add its sheets to a protected workbook. Turn off Review > Protect Workbook.")


def _title(live: LiveBook, name: str) -> str:
    return str(live.read(name, 1, 1)[0][0] or "")


def _unused(live: LiveBook, name: str) -> Layout:
    note = "Its cells show #N/A, so that no formula of yours takes them for 0. You may delete this sheet."
    page = Page(name, UNUSED, note, widths=(80,))
    height, width = live.extent(name)
    errors = [[CellError("#N/A")] * max(height - page.row, 0)] * width
    return replace(page.layout, bulk=[Bulk(page.row, 0, errors, [styles.QUIET] * width)], tab_colour=styles.RULE)
