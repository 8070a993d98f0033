"""IFM_DISCOUNT_RATE against Table 1 of ACR US 1.3 and of ACR Canada 1.0."""

import pytest
from ifmxl.udfs import ifm_discount_rate


@pytest.mark.parametrize(
    ("arguments", "rate"),
    [
        (("private non-industrial",), 0.05),
        (("Non-federal public lands",), 0.04),
        (("Indigenous", None, "ACR-CA-1.0"), 0.05),
        ((["Private industrial", "NGO"], [300, 100]), 0.055),
    ],
)
def test_rates(arguments, rate):
    assert ifm_discount_rate(*arguments) == pytest.approx(rate)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("Tribl",), "Did you mean 'Tribal'"),
        ((["Tribal", "NGO"],), "2 classes of owner but 0 areas"),
        ((["Tribal", "NGO"], [0, 0]), "come to 0"),
        (("Tribal", None, "ARB-2011"), "sets no discount rate"),
    ],
)
def test_refusals(arguments, words):
    with pytest.raises(ValueError, match=words):
        ifm_discount_rate(*arguments)
