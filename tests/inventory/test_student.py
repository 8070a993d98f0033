"""Our Student's t against scipy's."""

import pytest
from scipy.special import stdtr, stdtrit

from ifmxl.inventory.sampling import TTest, student_t

FREEDOMS = [1, 2, 3, 4, 5, 10, 29, 68, 333, 4_990, 200_001]


@pytest.mark.parametrize("significance", [0.1, 0.05, 0.001])
def test_quantiles(significance):
    found = [student_t(n, significance) for n in FREEDOMS]
    assert found == pytest.approx(stdtrit(FREEDOMS, 1 - significance / 2).tolist(), rel=1e-8)


@pytest.mark.parametrize("t", [0, 0.3, -1.7, 4, 60])
def test_p_values(t):
    found = [TTest(True, t, 1, n).p_value for n in FREEDOMS]
    assert found == pytest.approx((2 * stdtr(FREEDOMS, -abs(t))).tolist(), abs=1e-10)
