"""Stratified sampling: totals, their precision, the plots needed, and the verifier's t-tests."""

from dataclasses import dataclass
from math import atan, cos, exp, inf, lgamma, nan, pi, sin, sqrt
from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ifmxl.core.arrays import Floats

Z_90 = 1.645  # as the methodologies print it
SIGNIFICANCE = 0.10
FEWEST_PLOTS = 2  # for a stratum to have a variance


@dataclass(frozen=True, eq=False)
class Estimate:
    """One pool, stratum by stratum. A stratum of one plot has variance NaN, and then so has the whole."""

    areas: Floats
    plots: NDArray[np.intp]
    means: Floats
    variances: Floats  # between plots
    model_error: float = 0.0  # the standard error that estimated heights add to the total

    @property
    def totals(self) -> Floats:
        return self.areas * self.means

    @property
    def total(self) -> float:
        return float(self.totals.sum())

    @property
    def standard_errors(self) -> Floats:
        """Of each stratum's total, with no finite-population correction."""
        return self.areas * np.sqrt(self.variances / self.plots)

    @property
    def standard_error(self) -> float:
        return float(np.sqrt(np.square(self.standard_errors).sum() + self.model_error**2))

    @property
    def degrees_of_freedom(self) -> int:
        return int(self.plots.sum()) - len(self.plots)

    def quantile(self, student: bool) -> float:
        return student_t(self.degrees_of_freedom) if student else Z_90

    def uncertainty(self, student: bool = False) -> float:
        """Half the 90% interval over the mean; 0 for a pool that is empty on every plot."""
        return self.quantile(student) * self.standard_error / self.total if self.total else 0.0


def estimate(values: Floats, stratum: NDArray[np.intp], areas: Floats) -> Estimate:
    """From each plot's stock per unit area and the place of its stratum in `areas`. Every stratum needs a plot."""
    plots = np.bincount(stratum, minlength=len(areas))
    means = np.bincount(stratum, values, len(areas)) / plots
    squares = np.bincount(stratum, (values - means[stratum]) ** 2, len(areas))
    return Estimate(areas, plots, means, squares / np.where(plots > 1, plots - 1, nan))


def student_t(degrees_of_freedom: float, significance: float = SIGNIFICANCE) -> float:
    """The two-tailed quantile, by Newton's method from the normal one.

    Every calculation shows this reading, and importing scipy for it would take longer than all the rest.
    """
    n = int(degrees_of_freedom)
    if n < 1:
        return nan
    t = NormalDist().inv_cdf(1 - significance / 2)
    peak = exp(lgamma((n + 1) / 2) - lgamma(n / 2)) / sqrt(n * pi)
    for _ in range(60):
        step = (1 - significance - _within(t, n)) / (2 * peak * (1 + t * t / n) ** (-(n + 1) / 2))
        t += step
        if abs(step) < 1e-10 * t:
            break
    return t


def _within(t: float, n: int) -> float:
    """The chance that Student's variable lies within ±t (Abramowitz and Stegun, 26.7.3-4)."""
    angle, k = atan(t / sqrt(n)), np.arange(2 + n % 2, n - 1, 2)
    series = sin(angle) * (1 + float(np.cumprod(cos(angle) ** 2 * (k - 1) / k).sum()))
    return 2 / pi * (angle + cos(angle) * series * (n > 1)) if n % 2 else series


def plots_needed(
    sample: Estimate, precision: float, optimal: bool = True, student: bool = False, fewest: int = FEWEST_PLOTS
) -> NDArray[np.intp]:
    """Plots in each stratum for a 90% interval within `precision` of the total, each rounded up.

    n = (z / (precision x total))^2 x sum(A^2 s^2 / share), where a stratum's share of the plots goes by
    A x s (optimal: Neyman) or by its area A alone.
    """
    spread = sample.areas * np.sqrt(sample.variances)
    if not spread.any():
        return np.full(len(spread), fewest)
    weights = spread if optimal else sample.areas
    shares = weights / weights.sum()
    per_quantile = np.sum(spread[shares > 0] ** 2 / shares[shares > 0]) / (precision * sample.total) ** 2
    plots = Z_90**2 * per_quantile
    if student:  # t falls as plots are added, so step up from z's answer to the first that is enough
        plots = max(np.ceil(plots), len(spread) + 1)
        while plots < student_t(plots - len(spread)) ** 2 * per_quantile:
            plots += 1
    return np.maximum(np.ceil(np.round(plots * shares, 9)), fewest).astype(np.intp)


@dataclass(frozen=True)
class TTest:
    """The verifier's mean less the project's, and its standard error."""

    paired: bool
    difference: float
    standard_error: float
    degrees_of_freedom: int

    @property
    def t(self) -> float:
        if self.standard_error:
            return self.difference / self.standard_error
        return float(np.copysign(inf, self.difference)) if self.difference else 0.0

    @property
    def p_value(self) -> float:
        return max(1 - _within(abs(self.t), self.degrees_of_freedom), 0.0)

    @property
    def agrees(self) -> bool:
        return self.p_value >= SIGNIFICANCE


def t_test(project: ArrayLike, verifier: ArrayLike, paired: bool) -> TTest:
    """Student's two-tailed test; the unpaired one pools the variances (ACR NIPF 1.0, section 6.3.3.2)."""
    ours, theirs = np.asarray(project, dtype=float), np.asarray(verifier, dtype=float)
    if min(len(ours), len(theirs)) < FEWEST_PLOTS:
        raise ValueError("A t-test needs at least two plots on each side.")
    if paired:
        if len(ours) != len(theirs):
            raise ValueError(f"A paired test needs the same plots on both sides, not {len(ours)} and {len(theirs)}.")
        gaps = np.round(theirs - ours, 9)  # so that equal figures are not told apart by their last digit
        return TTest(True, float(gaps.mean()), float(gaps.std(ddof=1)) / sqrt(len(gaps)), len(gaps) - 1)
    freedom = len(ours) + len(theirs) - 2
    pooled = (len(ours) * ours.var() + len(theirs) * theirs.var()) / freedom
    return TTest(False, float(theirs.mean() - ours.mean()), sqrt(pooled * (1 / len(ours) + 1 / len(theirs))), freedom)
