"""Working at the stand-in for Excel as a user would."""

from functools import lru_cache

import xlwings as xw
from pyopenvba.interpreter import EMPTY

from ifmxl.excel import macros
from ifmxl.excel.live import LiveBook
from ifmxl.layout.xlsx import workbook_bytes
from ifmxl.reports.input_sheets import as_written, input_sheets
from support.excel import App, Engine, recorded


def saved(project, *own_sheets):
    return workbook_bytes([*(input_sheets(as_written(project)) if project else ()), *own_sheets])


_saved_once = lru_cache(saved)


class Desk:
    """Excel with one workbook open. It is the Excel that xlwings finds."""

    def __init__(self, folder, monkeypatch):
        self.folder, self.app, engine = folder, App(), Engine()
        engine.apps = [self.app]
        monkeypatch.setitem(xw.engines.engines_by_name, engine.name, xw.Engine(impl=engine))
        monkeypatch.setattr(xw.engines, "active", xw.Engine(impl=engine))

    def open(self, project, *own_sheets):
        file = self.folder / "project.xlsx"
        file.write_bytes(saved(project, *own_sheets) if own_sheets else _saved_once(project))
        return self.load(file)

    def load(self, file):
        self.file, self.book = file, self.app.load(file)
        return file

    def click(self, tag, target="", *sources, typing=()):
        """Returns what the user was told. `typing` answers the input boxes."""
        self.app.alerts, self.app.calls, self.app.actions = [], [], []
        self.app.excel.answer_dialogs(*typing)
        texts = (tag, "ifmxl.xlam", self.book.name, str(target), "\n".join(map(str, sources)))
        macros.click(*(text.encode("utf-16-be").hex() for text in texts))
        return self.app.alerts

    def live(self):
        return LiveBook(xw.App(impl=self.app), self.book.name, "ifmxl.xlam")

    def run(self, statement):
        self.app.excel.add_module(f"Sub Act()\n{statement}\nEnd Sub", name="User")
        self.app.excel.run("User.Act")

    def type(self, sheet, address, entry):
        self.book.sheets(sheet).range(address).Formula = [[entry]]
        self.app.calculate()

    @property
    def prompts(self):
        """Of VBA's own boxes."""
        return [dialog[1] for dialog in self.app.excel.interpreter.dialogs]

    @property
    def names(self):
        return [sheet.name for sheet in self.book.worksheets()]

    @property
    def active(self):
        return self.book.xl.vba_get("ActiveSheet").name

    def entries(self, sheet):
        """{(row, column): formula or value}, counting from 1."""
        cells = self.book.sheets(sheet).xl.cells_
        return {at: cell.formula or cell.value for at, cell in cells.items() if cell.formula or cell.value is not EMPTY}

    def values(self, sheet):
        rows, columns = (range(1, max(places) + 1) for places in zip(*self.entries(sheet), strict=True))
        xl = self.book.sheets(sheet).xl
        return [[self.book.value(xl, row, column) for column in columns] for row in rows]

    def saved_without_formulas(self):
        """pyOpenVBA would calculate them all again, slowly."""
        cells = [(cell, cell.formula) for sheet in self.book.worksheets() for cell in sheet.cells_.values()]
        for cell, _ in cells:
            cell.formula = ""
        file = self.app.excel.save(self.folder / "saved.xlsx", workbook=self.book.xl)
        for cell, formula in cells:
            cell.formula = formula
        return file

    def recorded(self, sheet):
        return recorded(self.book.sheets(sheet).xl)

    def setting_cell(self, name):
        return f"B{[row[0] for row in self.values('Project')].index(name) + 1}"
