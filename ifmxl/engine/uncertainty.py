"""Combining uncertainties (half a 90% interval over the mean), and the deduction they bring."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ifmxl.core.arrays import Floats
from ifmxl.core.rounding import rate
from ifmxl.factors import Factor

PRECISION_TARGET = 0.10

Pooling = Callable[[Sequence[ArrayLike], Sequence[ArrayLike]], Floats]  # (sizes, uncertainties)


def precision_factor(source: str) -> Factor:
    return Factor("precision_target", "Uncertainty that brings no deduction", PRECISION_TARGET, "fraction", source)


def weighted(sizes: Sequence[ArrayLike], uncertainties: Sequence[ArrayLike]) -> Floats:
    """sqrt(sum(C e^2) / sum(C)) (ACR Canada 1.0, Eq. 13 and 22; ACR NIPF 1.0, Eq. 13, 20 and 21)."""
    squares = sum(np.abs(c) * np.square(e) for c, e in zip(sizes, uncertainties, strict=True))
    return np.sqrt(_per_size(squares, sizes))


def root_sum(sizes: Sequence[ArrayLike], uncertainties: Sequence[ArrayLike]) -> Floats:
    """sqrt(sum((C e)^2)) / sum(C), the error of independent parts (ACR US 1.3, Eq. 10, 18 and 19)."""
    squares = sum(np.square(np.multiply(c, e)) for c, e in zip(sizes, uncertainties, strict=True))
    return _per_size(np.sqrt(squares), sizes)


def _per_size(amount: ArrayLike, sizes: Sequence[ArrayLike]) -> Floats:
    total = sum(np.abs(size) for size in sizes)
    return np.asarray(amount / np.where(total > 0, total, np.inf))


@dataclass(frozen=True, kw_only=True)
class Deduction:
    """None up to 10%. Above it, a `share` of the uncertainty beyond what is `exempt`; never more than everything."""

    exempt: float = 0.0
    share: float = 1.0

    def __call__(self, uncertainty: ArrayLike) -> Floats:
        deducted = np.minimum(np.subtract(uncertainty, self.exempt) * self.share, 1)
        return np.where(rate(uncertainty) > PRECISION_TARGET, deducted, 0.0)


excess_deduction = Deduction(exempt=PRECISION_TARGET)  # the part above 10%
whole_deduction = Deduction()
