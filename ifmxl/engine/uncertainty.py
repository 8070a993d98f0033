"""Combining uncertainties (half a 90% interval over the mean), and the deduction they bring."""

from collections.abc import Callable, Sequence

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


def excess_deduction(uncertainty: ArrayLike) -> Floats:
    """The part above 10% (ACR NIPF 1.0, Eq. 22; ACR Canada 1.0, Eq. 23). Never more than everything."""
    return np.where(
        rate(uncertainty) > PRECISION_TARGET, np.minimum(np.subtract(uncertainty, PRECISION_TARGET), 1), 0.0
    )


def whole_deduction(uncertainty: ArrayLike) -> Floats:
    """All of an uncertainty above 10% (ACR US 1.3, section F3; VM0003 1.0). Never more than everything."""
    return np.where(rate(uncertainty) > PRECISION_TARGET, np.minimum(uncertainty, 1), 0.0)
