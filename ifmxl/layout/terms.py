"""Arithmetic that writes its own formula: `exp(a + b * ln(d))` gives both the formula's text and its value."""

from __future__ import annotations

import operator
from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from functools import reduce
from typing import Any

import numpy as np


class Binding(IntEnum):
    """How tightly a term holds together, which says where it needs brackets."""

    COMPARISON = 0
    SUM = 1
    PRODUCT = 2
    POWER = 3
    WHOLE = 4


@dataclass(frozen=True)
class Term:
    """`text` names cells in braces, as any formula does. A branch that is not taken may have the value NaN."""

    text: str
    value: float
    binding: Binding = Binding.WHOLE

    def __add__(self, other: Operand) -> Term:
        return _joined(self, "+", other)

    def __radd__(self, other: float) -> Term:
        return _joined(other, "+", self)

    def __sub__(self, other: Operand) -> Term:
        return _joined(self, "-", other)

    def __rsub__(self, other: float) -> Term:
        return _joined(other, "-", self)

    def __mul__(self, other: Operand) -> Term:
        return _joined(self, "*", other)

    def __rmul__(self, other: float) -> Term:
        return _joined(other, "*", self)

    def __truediv__(self, other: Operand) -> Term:
        return _joined(self, "/", other)

    def __rtruediv__(self, other: float) -> Term:
        return _joined(other, "/", self)

    def __pow__(self, other: Operand) -> Term:
        return _joined(self, "^", other)

    def __rpow__(self, other: float) -> Term:
        return _joined(other, "^", self)

    def __neg__(self) -> Term:
        return Term(f"-{_bracketed(self, Binding.WHOLE)}", -self.value, Binding.PRODUCT)

    def __lt__(self, other: Operand) -> Term:
        return _joined(self, "<", other)

    def __le__(self, other: Operand) -> Term:
        return _joined(self, "<=", other)

    def __gt__(self, other: Operand) -> Term:
        return _joined(self, ">", other)

    def __ge__(self, other: Operand) -> Term:
        return _joined(self, ">=", other)

    def __bool__(self) -> bool:
        raise TypeError("A choice that depends on a cell belongs in the formula: use when().")


Operand = Term | float
PI = Term("PI()", np.pi)
_SIGNS: dict[str, tuple[Callable[[Any, Any], Any], Binding]] = {
    "+": (operator.add, Binding.SUM),
    "-": (operator.sub, Binding.SUM),
    "*": (operator.mul, Binding.PRODUCT),
    "/": (operator.truediv, Binding.PRODUCT),
    "^": (operator.pow, Binding.POWER),
    "<": (operator.lt, Binding.COMPARISON),
    "<=": (operator.le, Binding.COMPARISON),
    ">": (operator.gt, Binding.COMPARISON),
    ">=": (operator.ge, Binding.COMPARISON),
}


def term(operand: Operand) -> Term:
    if isinstance(operand, Term):
        return operand
    text = np.format_float_positional(operand, trim="-")
    return Term(text, float(operand), Binding.PRODUCT if operand < 0 else Binding.WHOLE)


def _bracketed(part: Term, least: int) -> str:
    return part.text if part.binding >= least else f"({part.text})"


def _joined(left: Operand, sign: str, right: Operand) -> Term:
    """Excel reads -x^2 as (-x)^2 and a^b^c from the left, so both sides of a power are whole."""
    (work, binding), first, second = _SIGNS[sign], term(left), term(right)
    with np.errstate(all="ignore"):
        value = float(work(np.float64(first.value), second.value))
    least_left = Binding.WHOLE if sign == "^" else binding
    return Term(f"{_bracketed(first, least_left)}{sign}{_bracketed(second, binding + 1)}", value, binding)


def _call(name: str, work: Callable[..., Any], *operands: Operand) -> Term:
    terms = [term(operand) for operand in operands]
    with np.errstate(all="ignore"):
        value = float(work(*(each.value for each in terms)))
    return Term(f"{name}({','.join(each.text for each in terms)})", value)


def exp(x: Operand) -> Term:
    return _call("EXP", np.exp, x)


def ln(x: Operand) -> Term:
    return _call("LN", np.log, x)


def log10(x: Operand) -> Term:
    return _call("LOG10", np.log10, x)


def sqrt(x: Operand) -> Term:
    return _call("SQRT", np.sqrt, x)


def rounded(x: Operand, decimals: int) -> Term:
    return _call("ROUND", lambda value, _: round(value, decimals), x, decimals)


def least(*operands: Operand) -> Term:
    return _call("MIN", min, *operands)


def greatest(*operands: Operand) -> Term:
    return _call("MAX", max, *operands)


def total(*operands: Operand) -> Term:
    return reduce(operator.add, operands[1:], term(operands[0]))


def when(condition: Term, then: Operand, otherwise: Operand) -> Term:
    return _call("IF", lambda holds, first, second: first if holds else second, condition, then, otherwise)


def both(first: Term, second: Term) -> Term:
    return _call("AND", np.logical_and, first, second)


def choose(place: Term, *choices: Operand) -> Term:
    """`place` counts from 1."""
    return _call("CHOOSE", lambda number, *values: values[int(number) - 1], place, *choices)
