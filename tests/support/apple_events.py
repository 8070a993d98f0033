"""xlwings' own macOS engine, over a stand-in for appscript that passes each Apple event to the stand-in for Excel."""

import importlib
import sys
from types import SimpleNamespace
from unittest import mock

from ifmxl.core.safe_xlwings import remove_exit_hooks, xw
from ifmxl.excel import macros, platforms
from support.desk import Desk

MISSING = object()  # AppleScript's missing value


class MacDesk(Desk):
    """`events` lists the last click's: (what was sent, its time limit)."""

    def __init__(self, folder, monkeypatch):
        super().__init__(folder, monkeypatch)
        self.events, engine = [], _mac_engine()
        monkeypatch.setattr(engine.App, "pid", 1)
        monkeypatch.setattr(platforms, "this_platform", platforms.MacOS)
        self.keywords = engine.calculation_s2k
        self.mac_app = xw.App(impl=engine.App(xl=_Reference(self)))
        monkeypatch.setattr(macros, "calling_app", lambda window: self.mac_app)

    def click(self, *arguments, **options):
        self.events = []
        return super().click(*arguments, **options)

    def send(self, path, *arguments, timeout=60, **named):
        self.events.append((path[-1], timeout))
        match path:
            case ("run_VB_macro",):
                answer = self.app.run(arguments[0], list(named.values()))
                assert all(len(str(text).encode("utf-16-le")) <= 2 * 255 for text in (answer, *named.values()))
                return answer
            case ("calculate",):
                return self.app.calculate()
            case ("calculation", "get"):
                return self.keywords[self.app.calculation]
            case ("calculation", "set"):
                self.app.calculation = next(name for name, word in self.keywords.items() if word is arguments[0])
            case (setting, "get"):
                return getattr(self.app, setting)
            case (setting, "set"):
                setattr(self.app, setting, *arguments)
            case ("workbooks", _, "exists"):
                return True
            case ("workbooks", book, "worksheets", sheet, "cells", address, part, verb):
                return _on_cells(self.app.books(book).sheets(sheet).range(address), part, verb, *arguments)
            case _:
                raise AssertionError(f"an event that the stand-in lacks: {path}")


def _on_cells(cells, part, verb, entries=None):
    if verb == "set":
        assert all(len(str(entry)) <= 255 for row in entries for entry in row)
        cells.Formula = entries
        return None
    rows = cells.Formula if part == "formula" else cells.Value2
    rows = rows if isinstance(rows, tuple) else ((rows,),)
    errors = "#N/A" if part == "string_value" else MISSING
    return [[errors if type(value) is int else "" if value is None else value for value in row] for row in rows]


class _Reference:
    """As in appscript, naming a thing sends nothing; only a command does."""

    def __init__(self, desk, path=()):
        self._desk, self._path = desk, path

    def __getattr__(self, name):
        return _Reference(self._desk, (*self._path, name))

    __getitem__ = __getattr__

    def __call__(self, *arguments, **named):
        return self._desk.send(self._path, *arguments, **named)


def _mac_engine():
    if "xlwings._xlmac" not in sys.modules:
        absent = {name: mock.MagicMock() for name in ("aem", "appscript", "osax", "psutil")}
        absent["appscript.reference"] = SimpleNamespace(CommandError=Exception, Reference=_Reference)
        kept = {name: sys.modules.get(name) for name in absent}
        sys.modules |= absent
        importlib.import_module("xlwings._xlmac")
        for name, module in kept.items():
            del sys.modules[name]
            if module:
                sys.modules[name] = module
        remove_exit_hooks()
    return sys.modules["xlwings._xlmac"]
