"""Which sheets of an open workbook take the results. Only those that carry ifmxl's marker are ever changed."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain, count

from ifmxl.excel.drawing import draw, flag
from ifmxl.excel.live import LiveBook, Refusal
from ifmxl.problems import some_of
from ifmxl.reports import styles
from ifmxl.reports.layout import Layout
from ifmxl.reports.page import Page
from ifmxl.reports.references import resolve

PROBLEMS = "Problems"
OUT_OF_DATE = "OUT OF DATE"
UNUSED = "Not used by this project"
_LONGEST_NAME = 31


def place_results(live: LiveBook, layouts: Sequence[Layout]) -> list[Layout]:
    """Writes the results, and empties the result sheets that they do not need.

    Those are not deleted: the user's references to them would turn into #REF! for good.
    """
    named = _named(live, layouts)
    problems = _name_for(live, PROBLEMS)
    needed = {problems.lower(), *(layout.name.lower() for layout in named)}
    left_over = [_unused(tab.name) for key, tab in live.tabs.items() if tab.ours and key not in needed]
    if problems.lower() in live.tabs and live.protected:
        left_over.append(Page(problems, "No problems").layout)
    _require_unprotected(live, [layout.name for layout in (*named, *left_over)])
    try:
        _write(live, [*named, *left_over])
    except Exception:
        mark_out_of_date(live)  # half of them are new and half are old
        raise
    if problems.lower() in live.tabs and not live.protected:
        live.delete(problems)
    return named


def place_one(live: LiveBook, layout: Layout) -> None:
    """Writes and shows a sheet that stands alone, leaving the others as they are."""
    (named,) = _named(live, [layout])
    _require_unprotected(live, [named.name])
    _write(live, [named])
    live.show(named.name)


def mark_out_of_date(live: LiveBook) -> None:
    """In the title, on the tab and on every printed page. The figures stay, for the formulas that use them."""
    problems = _name_for(live, PROBLEMS)
    for tab in live.tabs.values():
        if tab.ours and not tab.protected and tab.name != problems:
            title = str(live.read(tab.name, 1, 1)[0][0] or "")
            if not title.startswith((OUT_OF_DATE, UNUSED)):
                live.enter(tab.name, 0, 0, [[f"{OUT_OF_DATE}: {title}"[:255]]])
                flag(live, tab.name, styles.RED, OUT_OF_DATE)


def _name_for(live: LiveBook, wanted: str) -> str:
    """`wanted`, or 'ERT (ifmxl)' where the user has a sheet called ERT. A name once taken is kept."""
    suffixes = chain(("", " (ifmxl)"), (f" (ifmxl {number})" for number in count(2)))
    names = [
        wanted[: _LONGEST_NAME - len(end)] + end for end, _ in zip(suffixes, range(len(live.tabs) + 1), strict=False)
    ]
    tabs = [live.tabs.get(name.lower()) for name in names]
    return next((tab.name for tab in tabs if tab and tab.ours), None) or names[tabs.index(None)]


def _named(live: LiveBook, layouts: Sequence[Layout]) -> list[Layout]:
    return resolve([replace(layout, name=_name_for(live, layout.name)) for layout in layouts])


def _require_unprotected(live: LiveBook, names: Iterable[str]) -> None:
    tabs = {name: live.tabs.get(name.lower()) for name in names}
    if locked := [name for name, tab in tabs.items() if tab and tab.protected]:
        raise Refusal(f"ifmxl cannot write on a protected sheet: {some_of(locked)}. Use Review > Unprotect Sheet.")
    if live.protected and None in tabs.values():
        raise Refusal("ifmxl cannot add its sheets to a protected workbook. Turn off Review > Protect Workbook.")


def _write(live: LiveBook, layouts: Sequence[Layout]) -> None:
    # All must exist first: a formula that names a missing sheet makes Excel ask for a file.
    for layout in layouts:
        if layout.name.lower() in live.tabs:
            live.call("empty", layout.name)
        else:
            live.add(layout.name)
    for layout in layouts:
        live.app.status_bar = f"ifmxl: writing {layout.name}"
        draw(live, layout)


def _unused(name: str) -> Layout:
    page = Page(name, UNUSED, "The last calculation did not need this sheet. You may delete it.", widths=(80,))
    return replace(page.layout, tab_colour=styles.RULE)
