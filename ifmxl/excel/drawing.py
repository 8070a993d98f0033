"""Brings open sheets of ours into line with resolved layouts, leaving alone what is already right."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass

from ifmxl.core.names import a1
from ifmxl.excel import looks
from ifmxl.excel.actions import Action
from ifmxl.excel.entries import entries_of, same_cells_filled, same_entries
from ifmxl.excel.live import LiveBook, Stamp
from ifmxl.excel.platforms import Rows
from ifmxl.layout.model import Layout


@dataclass(frozen=True)
class _Work:
    """What one sheet needs."""

    name: str
    emptied: bool
    entries: Rows | None  # None if it holds them
    adornments: list[Action]  # they follow the entries, because Excel gives a new formula a format of its own
    stamp: Stamp


def draw(live: LiveBook, layouts: Sequence[Layout]) -> None:
    live.status("comparing the sheets")
    needed = [work for layout in layouts if (work := _work(live, layout))]
    live.empty(*(work.name for work in needed if work.emptied and work.name.lower() in live.tabs))
    # All must exist first: a formula that names a missing sheet makes Excel ask for a file.
    live.add(*(work.name for work in needed if work.name.lower() not in live.tabs))
    for work in needed:
        if work.entries is not None:
            live.status(f"writing {work.name}")
            _enter(live, work.name, work.entries)
        if work.emptied:
            _adorn(live, [work])
    _adorn(live, [work for work in needed if not work.emptied])


def reflag(live: LiveBook, sheets: Sequence[str], tab_colour: str, banner: str) -> None:
    """Sets only the tabs' colour and the printed banner, until the sheets are next drawn."""
    works = []
    for name in sheets:
        stamp = live.tabs[name.lower()].stamp._replace(flag="")
        flag = looks.flag(name, tab_colour, banner)
        works.append(_Work(name, emptied=False, entries=None, adornments=[flag], stamp=stamp))
    _adorn(live, works)


def _work(live: LiveBook, layout: Layout) -> _Work | None:
    """The cells are compared with the sheet itself, so that whatever a user typed over them is put right."""
    tab = live.tabs.get(layout.name.lower())
    before = tab.stamp if tab else Stamp()
    entries, styling = entries_of(layout, live.date1904), looks.looks(layout)
    flag, paper = looks.flag(layout.name, layout.tab_colour, layout.banner), looks.page_set_up(layout)
    stamp = Stamp(looks=_digest(styling), flag=_digest(flag), paper=_digest(paper))
    printing = [action for action, was in ((flag, before.flag), (paper, before.paper)) if _digest(action) != was]

    found = live.formulas(layout.name, len(entries), len(entries[0])) if stamp.looks == before.looks else None
    if found is None or not same_cells_filled(entries, found):
        return _Work(layout.name, emptied=True, entries=entries, adornments=styling + printing, stamp=stamp)
    if not same_entries(entries, found):
        adornments = looks.general_formats(layout) + printing
        return _Work(layout.name, emptied=False, entries=entries, adornments=adornments, stamp=stamp)
    return _Work(layout.name, emptied=False, entries=None, adornments=printing, stamp=stamp) if printing else None


def _digest(actions: object) -> str:
    return hashlib.sha256(ascii(actions).encode()).hexdigest()[:10]


def _enter(live: LiveBook, sheet: str, entries: Rows) -> None:
    """An entry too long for a block goes through VBA."""
    long: list[Action] = []
    for row, line in enumerate(entries):
        for column, entry in enumerate(line):
            if isinstance(entry, str) and len(entry) > live.platform.longest_entry:
                long.append(("enter", sheet, a1(row, column), entry))
                line[column] = ""
    live.enter(sheet, entries)
    live.vba.do(long)


def _adorn(live: LiveBook, works: Sequence[_Work]) -> None:
    """No look is worth the figures of the sheets still to come, so what Excel refuses is only noted."""
    actions = [action for work in works for action in (*work.adornments, ("stamp", work.name, "-".join(work.stamp)))]
    blemished = set()
    for action, answer in zip(actions, live.vba.attempt(actions), strict=True):
        if answer.refusal:
            live.blemishes.append(answer.refusal)
            blemished.add(str(action[1]))
    live.vba.attempt([("stamp", name, "") for name in blemished])  # so that the next click tries again
    for work in works:
        live.tabs[work.name.lower()].stamp = Stamp() if work.name in blemished else work.stamp
