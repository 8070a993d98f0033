import pytest
from support import levels, result_of
from support.simple import simple, with_column


@pytest.mark.parametrize(("burned", "level"), [(500, None), (5_000, "warning")])
def test_a_baseline_that_burns_more_than_it_cuts_is_warned_of(burned, level):
    sheets = with_column(simple(baseline_wood=400), "Baseline", "Harvested", None, 2_000)
    sheets = with_column(sheets, "Baseline", "Slash burned", None, burned)
    assert levels(result_of(sheets)).get("baseline-slash") == level
