"""Carries a cell function's call from the VBA interpreter to xlwings' server, and its answer back."""

import datetime

from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.interpreter._objects import VBAObject, method
from pyopenvba.interpreter._values import EMPTY, MISSING, VBAArray, VBADate, VBAErrorValue, VBAInt

COM_ERRORS = -2146828288
COM_MISSING = -2147352572


def to_com(value):
    """A VBA value as pywin32 hands it to Python."""
    if isinstance(value, VBAArray):
        if value.dimensions == 1:
            return tuple(map(to_com, value.elements()))
        rows, columns = (range(first, last + 1) for first, last in value.bounds)
        return tuple(tuple(to_com(value.get([row, column])) for column in columns) for row in rows)
    if isinstance(value, VBAErrorValue):
        return COM_ERRORS + int(value.number)
    if isinstance(value, VBADate):
        return value.to_datetime().replace(tzinfo=datetime.UTC)
    if isinstance(value, VBAObject):
        raise AssertionError("an object went to Python in place of its Value2")
    if value is EMPTY or value is MISSING:
        return None if value is EMPTY else COM_MISSING
    return int(value) if isinstance(value, VBAInt) else value


def from_com(value):
    if not isinstance(value, list | tuple):
        assert type(value) in (str, float, int, bool), f"COM cannot carry {value!r}"
        return value
    if not isinstance(value[0], list | tuple):
        return VBAArray([(0, len(value) - 1)], items=[from_com(each) for each in value])
    by_column = [from_com(each) for column in zip(*value, strict=True) for each in column]
    return VBAArray([(0, len(value) - 1), (0, len(value[0]) - 1)], items=by_column)


class Bridge(VBAObject):
    server = None

    @method
    def CallUDF(self, module, function, arguments):
        if self.server is None:
            raise VBARuntimeError(1000, "Could not activate Python COM server")
        return from_com(self.server.CallUDF(module, function, to_com(arguments)))
