"""A stand-in for Excel behind the real xlwings API.

pyOpenVBA's model of Excel holds the cells, decides what typed text becomes and runs the built add-in's VBA.
IronCalc calculates. Charts and page set-up, which that model lacks, are only recorded.
"""

import io
import zipfile
from functools import cache, partial
from types import SimpleNamespace
from xml.etree import ElementTree

import ironcalc
from oletools.olevba import VBA_Parser
from pyopenvba.apps.excel import ExcelApplication, _dimensions
from pyopenvba.apps.excel._model import Application, Workbook, Worksheet
from pyopenvba.interpreter import EMPTY, VBAObject, method
from pyopenvba.interpreter._objects import MemberSpec
from xlwings import base_classes

from ifmxl.excel.build import addin_bytes

COM_ERROR = -2146828288
ERROR_NUMBERS = {"#DIV/0!": 2007, "#VALUE!": 2015, "#REF!": 2023, "#NAME?": 2029, "#NUM!": 2036, "#N/A": 2042}
MANUAL = -4135


built_addin = cache(addin_bytes)


@cache
def ribbon_controls():
    """{label: attributes} of each control that does something. One in a menu of a menu is 'menu > label'."""
    with zipfile.ZipFile(io.BytesIO(built_addin())) as addin:
        ribbon = ElementTree.fromstring(addin.read("customUI/customUI.xml"))
    inner = {item: f"{menu.get('label')} > " for menu in ribbon.findall(".//{*}menu/{*}menu") for item in menu}
    return {inner.get(each, "") + each.get("label"): each.attrib for each in ribbon.iter() if each.get("onAction")}


@cache
def addin_modules():
    """{name: source}, as olevba reads them from the built add-in."""
    found = VBA_Parser("ifmxl.xlam", data=built_addin()).extract_macros()
    return {file.rpartition(".")[0]: source for _, _, file, source in found}


class Recorder(VBAObject):
    """Takes any member: what is set is kept, and what is asked for is another Recorder."""

    def __init__(self, arguments=(), **known):
        self.arguments, self.members = list(arguments), known

    def vba_get(self, name, args=(), named=None):
        key = name.lower() + "".join(f"_{int(arg)}" for arg in args)
        return self.members.setdefault(key, Recorder())

    def vba_set(self, name, value, args=(), named=None, *, by_ref=False):
        self.members[name.lower()] = value

    def __getitem__(self, path):
        first, _, rest = path.partition(".")
        return self.members[first][rest] if rest else self.members[first]


class Recorders(Recorder):
    """A collection, which `Add` and `NewSeries` extend."""

    def __init__(self, make=Recorder):
        self.items, self.make = [], make

    def vba_get(self, name, args=(), named=None):
        if name.lower() in ("add", "newseries"):
            self.items.append(self.make(args))
            return self.items[-1]
        if name.lower() == "delete":
            return self.items.clear()
        return len(self.items)

    def pick(self, index=None):
        return self.items[int(index) - 1] if isinstance(index, int | float) else self


def new_chart(place):
    return Recorder(place, chart=Recorder(seriescollection=Recorders()))


def recorded(sheet):
    titles = dict.fromkeys(("centerheader", "leftfooter", "rightfooter", "printtitlerows", "printtitlecolumns"), "")
    parts = {"charts": Recorders(new_chart), "breaks": Recorders(), "paper": Recorder(**titles), "tab": Recorder()}
    return vars(sheet).setdefault("recorded", SimpleNamespace(**parts))


for spec in (
    MemberSpec("ChartObjects", "method", lambda s, index: recorded(s).charts.pick(index), parameters=("Index",)),
    MemberSpec("HPageBreaks", "property", lambda sheet: recorded(sheet).breaks),
    MemberSpec("ResetAllPageBreaks", "method", lambda sheet: recorded(sheet).breaks.items.clear()),
    MemberSpec("PageSetup", "property", lambda sheet: recorded(sheet).paper),
    MemberSpec("Tab", "property", lambda sheet: recorded(sheet).tab),
):
    Worksheet.vba_add_member(spec)
Workbook.vba_add_member(MemberSpec("Date1904", "property", lambda book: getattr(book, "counts_from_1904", False)))
# It cannot measure a row of wrapped text, and a chart's place is only recorded.
_dimensions.read_top = lambda cells: 15.0 * (cells.first.top - 1)
Application.vba_add_member(MemberSpec("PrintCommunication", "property", setter=lambda app, value: None))


class Engine:
    name, type = "stand-in", "desktop"


class App(base_classes.App):
    """`calls` lists what reached Excel, and `actions` what its VBA was asked to do in them.

    `alerts` are what the user was told, and `answers` what they will say.
    """

    engine, pid = Engine(), 1
    screen_updating = enable_events = True
    calculation = "automatic"
    status_bar = property(lambda self: self.statuses[-1], lambda self, text: self.statuses.append(text))
    styled = ()  # styles take most of the time, so a test must name the sheets that are to get them

    def __init__(self):
        self.excel, self.calls, self.alerts, self.answers, self.opened = ExcelApplication(), [], [], [], []
        self.actions = []
        for name in ("IfmMarks", "IfmSheets"):
            self.excel.add_module(addin_modules()[name], name=name)
        first_step = '    fields = Split(action, "|")'
        watched = f'    If Watcher.Skips(action) Then\nReply = "+"\nExit Function\nEnd If\n{first_step}'
        self.excel.add_module(addin_modules()["IfmActions"].replace(first_step, watched), name="IfmActions")
        self.excel.add_module("Public Watcher As Object\nSub Watch(x)\nSet Watcher = x\nEnd Sub", name="Watching")
        self.excel.run("Watch", _Watcher(self))
        self.add_ribbon()
        self.excel.application.calculation = MANUAL  # IronCalc calculates, not pyOpenVBA
        self.open_books, self.statuses = [], [False]

    def add_ribbon(self):
        """All that the sheets' VBA needs of it."""
        self.excel.add_module("Function IfmAdvice()\nEnd Function", name="IfmPython")

    @property
    def books(self):
        return Books(self)

    def load(self, path):
        self.open_books.append(Book(self, self.excel.open_workbook(path)))
        calculator = self.open_books[-1].xl.calculator
        calculator.wrote = calculator.remember = lambda *place: None  # IronCalc calculates
        calculator.value_of = partial(_unless_formula, calculator.value_of, self.open_books[-1].xl)
        return self.open_books[-1]

    def run(self, macro, args):
        addin, _, procedure = macro.partition("!")
        assert (addin, len(args) <= 30) == ("'ifmxl.xlam'", True)
        self.calls.append(("run", procedure))
        return self.excel.run(procedure, *args)

    def calculate(self):
        self.calls.append(("calculate",))
        for book in self.open_books:
            book.calculated = None

    def alert(self, prompt, title, buttons, mode, callback):
        self.alerts.append(prompt)
        return self.answers.pop(0) if buttons == "yes_no" else "ok"


class _Watcher(VBAObject):
    def __init__(self, app):
        self.app = app

    @method
    def Skips(self, action):
        name, sheet, *arguments = (field[1:] for field in action.split("|"))
        self.app.actions.append((name, sheet))
        if name in ("style", "general", "merge", "width", "height", "prompt"):
            assert len(arguments[0]) <= 255  # the longest address
            return sheet not in self.app.styled
        return False


class Books(base_classes.Books):
    def __init__(self, app):
        self.app = app

    def __iter__(self):
        return iter(self.app.open_books)

    def __call__(self, name):
        return {book.name.lower(): book for book in self}[name.lower()]

    def open(self, fullname, *options):
        self.app.opened.append(fullname)
        return self.app.open_books[0]  # nothing is done with it


class Book(base_classes.Book):
    app = calculated = None

    def __init__(self, app, xl):
        self.app, self.xl = app, xl

    @property
    def name(self):
        return self.xl.name

    @property
    def sheets(self):
        return Sheets(self)

    def worksheets(self):
        sheets = self.xl.vba_get("Worksheets")
        return [sheets.vba_get("Item", [n + 1]) for n in range(sheets.vba_get("Count"))]

    def value(self, sheet, row, column):
        """Value2 as COM gives it."""
        cell = sheet.cells_.get((row, column))
        if cell is None or not cell.formula:
            return _as_com(cell.value) if cell else None
        if self.calculated is None or sheet.name not in self.calculated[1]:
            self.calculated = self._in_ironcalc()
        model, numbers = self.calculated
        value = model.get_cell_value(numbers[sheet.name], row, column)
        return COM_ERROR + ERROR_NUMBERS[value] if value in ERROR_NUMBERS else value

    def _in_ironcalc(self):
        model, sheets = ironcalc.create("book", "en", "UTC", "en"), self.worksheets()
        model.rename_sheet(0, sheets[0].name)
        for sheet in sheets[1:]:
            model.add_sheet(sheet.name)
        for number, sheet in enumerate(sheets):
            for (row, column), cell in sheet.cells_.items():
                value = _as_com(cell.value)
                if cell.formula or value is not None:
                    entry = cell.formula or (f"'{value}" if isinstance(value, str) else repr(value))
                    model.set_user_input(number, row, column, entry)
        model.evaluate()
        return model, {sheet.name: number for number, sheet in enumerate(sheets)}


def _unless_formula(value_of, book, sheet, row, column, **options):
    """The add-in's VBA asks only whether a cell is filled, so any figure will do for a formula."""
    cell = book.sheet_named(sheet).cells_.get((row, column))
    return 0.0 if cell and cell.formula else value_of(sheet, row, column, **options)


def _in_formula_bar(cell):
    if cell is None or cell.formula:
        return cell.formula if cell else ""
    if type(cell.value).__name__ == "ExcelError":
        return cell.value.name
    value = _as_com(cell.value)
    if isinstance(value, bool):
        return str(value).upper()
    return f"{value:.15g}" if isinstance(value, float) else value or ""


def _as_com(value):
    if type(value).__name__ == "ExcelError":
        return COM_ERROR + ERROR_NUMBERS[value.name]
    if value is EMPTY or isinstance(value, str | bool):
        return None if value is EMPTY else value
    return float(getattr(value, "serial", value))


class Sheets(base_classes.Sheets):
    def __init__(self, book):
        self.book = book

    def __call__(self, name):
        return Sheet(self.book, self.book.xl.vba_get("Worksheets", [name]))


class Sheet(base_classes.Sheet):
    book = None

    def __init__(self, book, xl):
        self.book, self.xl = book, xl

    @property
    def name(self):
        return self.xl.name

    @name.setter
    def name(self, name):
        self.xl.vba_set("Name", name)

    def range(self, first, last=None):
        return Range(self, self.xl.vba_get("Range", [first]))


class Range(base_classes.Range):
    sheet = row = column = shape = None

    def __init__(self, sheet, xl):
        self.sheet, self.xl = sheet, xl
        self.row, self.column = int(xl.vba_get("Row")), int(xl.vba_get("Column"))
        self.shape = tuple(int(xl.vba_get(side).vba_get("Count")) for side in ("Rows", "Columns"))

    def __bool__(self):
        return True

    @property
    def api(self):
        return self

    @property
    def Value2(self):
        self.sheet.book.app.calls.append(("read", self.sheet.xl.name, self.shape))
        return self._each(partial(self.sheet.book.value, self.sheet.xl))

    def _each(self, read):
        rows, columns = (range(first, first + n) for first, n in zip((self.row, self.column), self.shape, strict=True))
        values = tuple(tuple(read(row, column) for column in columns) for row in rows)
        return values[0][0] if self.shape == (1, 1) else values

    @property
    def Formula(self):
        self.sheet.book.app.calls.append(("compare", self.sheet.xl.name, self.shape))
        return self._each(lambda *place: _in_formula_bar(self.sheet.xl.cells_.get(place)))

    @Formula.setter
    def Formula(self, entries):
        self.sheet.book.app.calls.append(("write", self.sheet.xl.name, self.shape))
        # Only text needs pyOpenVBA, to decide what it becomes. It would spend seconds on the rest.
        sheet = self.sheet.xl
        sheet.cell_changed = lambda *place: None
        for row, line in enumerate(entries, self.row):
            for column, entry in enumerate(line, self.column):
                if isinstance(entry, float):
                    cell = sheet.cell(row, column, create=True)
                    cell.value, cell.formula = entry, ""
                elif str(entry).startswith("="):
                    sheet.cell(row, column, create=True).formula = entry
                elif entry != "" or (row, column) in sheet.cells_:
                    sheet.vba_get("Cells", [row, column]).vba_set("Formula", entry)
        sheet.touched()
