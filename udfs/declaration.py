"""A cell function is declared once. Its UDF, VBA wrapper, help and reference entry all come from that."""

import inspect
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, wraps
from inspect import Parameter
from typing import Any

from ifmxl.files.grid import is_blank

from .arguments import Arg, Rows, as_rows, plain
from .errors import NUM, VALUE, FunctionError

REQUIRED = Parameter.empty
MOST_CHARACTERS = 255  # of help in Insert Function, and of text that a VBA function returns


@dataclass(frozen=True, eq=False)
class CellFunction:
    equation: Callable[..., Any]
    category: str
    args: tuple[Arg, ...]
    example: tuple[Any, ...]
    gives: Any

    @property
    def name(self) -> str:
        return self.equation.__name__.upper()

    @property
    def lambda_name(self) -> str:
        return self.name.replace("_", ".", 1)

    @property
    def paragraphs(self) -> list[str]:
        """Of the docstring. The first is the help in Insert Function; the reference has them all."""
        return [" ".join(part.split()) for part in (inspect.getdoc(self.equation) or "").split("\n\n")]

    @cached_property
    def signature(self) -> inspect.Signature:
        """Where the equation ends in `**more`, that stands for the remaining arguments, all optional."""
        signature = inspect.signature(self.equation)
        named = [p for p in signature.parameters.values() if p.kind is not p.VAR_KEYWORD]
        if len(named) < len(signature.parameters):
            named += [Parameter(a.name, Parameter.POSITIONAL_OR_KEYWORD, default=None) for a in self.args[len(named) :]]
        return signature.replace(parameters=named)

    def default(self, arg: Arg) -> Any:
        return self.signature.parameters[arg.name].default

    def arg_help(self, arg: Arg) -> str:
        default = self.default(arg)
        choices = f" One of: {', '.join(arg.choices)}." if 0 < len(arg.choices) <= 8 else ""
        if default is REQUIRED or default in (None, ""):
            return arg.help + choices
        shown = str(default).upper() if isinstance(default, bool) else default
        return f"{arg.help}{choices} Default: {shown}."

    @cached_property
    def in_python(self) -> Callable[..., Any]:
        """Scalars give a scalar and lists a list. The first fault is raised as a FunctionError."""

        @wraps(self.equation)
        def call(*values: Any, **named: Any) -> Any:
            rows, dimensions = self.evaluate(self.signature.bind(*values, **named).arguments)
            for cell in (cell for row in rows for cell in row):
                if isinstance(cell, FunctionError):
                    raise cell
            if dimensions == 2:
                return rows
            return rows[0] if dimensions == 1 else rows[0][0]

        return call

    def evaluate(
        self, values: Mapping[str, Any], date1904: bool = False, marks: Mapping[str, str] | None = None
    ) -> tuple[Rows, int]:
        """The block of results, with a FunctionError for each that failed, and its number of dimensions."""
        whole, blocks, dimensions = {}, {}, 0
        try:
            for arg in self.args:
                rows, depth = as_rows(arg.name, values.get(arg.name))
                if not arg.whole:
                    blocks[arg], dimensions = rows, max(dimensions, depth)
                elif self.default(arg) is REQUIRED or not all(is_blank(cell) for row in rows for cell in row):
                    whole[arg.name] = arg.read_whole(rows, date1904, (marks or {}).get(arg.name, ""))
            height, width = _common_shape(blocks)
        except FunctionError as fault:
            return [[fault]], 0

        def result(row: int, column: int) -> Any:
            cells = {arg: rows[row % len(rows)][column % len(rows[0])] for arg, rows in blocks.items()}
            return self._evaluate_once(cells, whole, date1904)

        results = [[result(row, column) for column in range(width)] for row in range(height)]
        if not any(isinstance(cell, list) for row in results for cell in row):
            return results, dimensions
        if (height, width) != (1, 1):
            return [[FunctionError(VALUE, f"{self.name} spills a table, so it takes single cells here.")]], 0
        return as_rows("the result", results[0][0])

    def _evaluate_once(self, cells: Mapping[Arg, Any], whole: Mapping[str, Any], date1904: bool) -> Any:
        try:
            given = {
                arg.name: arg.read(cell, date1904)
                for arg, cell in cells.items()
                if self.default(arg) is REQUIRED or not is_blank(cell)
            }
            return _finite(plain(self.equation(**whole, **given)))
        except FunctionError as fault:
            return fault
        except ArithmeticError:
            return _finite(math.nan)


def _common_shape(blocks: Mapping[Arg, Rows]) -> tuple[int, int]:
    """As in Excel, a single row or column is repeated to fill the others' shape."""
    heights = {len(rows) for rows in blocks.values()} - {1}
    widths = {len(rows[0]) for rows in blocks.values()} - {1}
    if len(heights) > 1 or len(widths) > 1:
        sizes = ", ".join(f"{arg.name} is {len(rows)} by {len(rows[0])}" for arg, rows in blocks.items())
        raise FunctionError(VALUE, f"The ranges differ in size: {sizes}.")
    return max(heights, default=1), max(widths, default=1)


def _finite(result: Any) -> Any:
    if isinstance(result, list):
        return [_finite(each) for each in result]
    if isinstance(result, float) and not math.isfinite(result):
        return FunctionError(NUM, "These figures give no finite result.")
    return result


DECLARED: dict[str, CellFunction] = {}


def cell_function(
    category: str, *args: Arg, example: Sequence[Any], gives: Any
) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Declares `ifm_name` as the cell function IFM_NAME. `example` holds arguments for which it `gives` that.

    It returns a value, or a list of rows to spill. It refuses input by raising a FunctionError.
    """

    def declare(equation: Callable[..., Any]) -> Callable[..., Any]:
        function = CellFunction(equation, category, args, tuple(example), gives)
        if not function.name.startswith("IFM_") or [arg.name for arg in args] != list(function.signature.parameters):
            raise TypeError(f"{equation.__name__} must begin with ifm_ and declare each of its parameters, in order")
        DECLARED[function.name] = function
        return function.in_python

    return declare
