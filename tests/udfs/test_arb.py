import pytest
from ifmxl.udfs.errors import FunctionError

from ifmxl import udfs


def test_confidence_deduction():
    assert udfs.ifm_confidence_deduction([0.05, 0.0725, "19.9%", 0.2]) == [0, 0.023, 0.149, 1]


def test_common_practice():
    assert round(udfs.ifm_common_practice([1000, 100, 50], [91.8, 84.4, 102.8]), 1) == 91.6
    assert udfs.ifm_common_practice_2015("Blue Ridge Cove Forest", ["high", "low"]) == [134.08, 113.24]


def test_minimum_baseline():
    assert udfs.ifm_minimum_baseline(120, 91.6) == 91.6
    assert udfs.ifm_minimum_baseline(60, 91.6, [50, 95], udfs.ifm_weighted_stocks(60, 1, 100, 1)) == [80, 95]


def test_reversal_risk():
    assert udfs.ifm_reversal_risk([0.1, 0.2]) == pytest.approx(0.28)


def test_secondary_effects():
    assert udfs.ifm_secondary_effects(400, 1000) == -120
    assert udfs.ifm_secondary_effects([0, 1500, 2000], 1000, True) == [[-200], [100], [0]]
    assert udfs.ifm_secondary_effects([0, 0], [500, 1000]) == [[-100], [-200]]


@pytest.mark.parametrize(
    ("name", "arguments", "error"),
    [
        ("confidence_deduction", (7.25,), "#NUM!"),
        ("confidence_deduction", (-0.01,), "#NUM!"),
        ("common_practice", ([1, 2], [90]), "#VALUE!"),
        ("common_practice", ([0], [90]), "#NUM!"),
        ("common_practice_2015", ("Narnia",), "#N/A"),
        ("minimum_baseline", (60, 91.6, 50), "#VALUE!"),
        ("reversal_risk", ([5, 2],), "#NUM!"),
        ("secondary_effects", ([1, 2, 3], [1, 2]), "#VALUE!"),
    ],
)
def test_bad_arguments(name, arguments, error):
    with pytest.raises(FunctionError) as raised:
        getattr(udfs, f"ifm_{name}")(*arguments)
    assert raised.value.error == error
