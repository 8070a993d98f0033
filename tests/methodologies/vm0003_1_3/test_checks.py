"""The rules that only version 1.3 has, just inside and just outside each."""

from datetime import date

import pytest
from support import levels, result_of
from support.vm0003_1_3_projects import ROTATIONS, START, project
from support.vm0003_projects import SERIES

VERIFIED = {"First verification date": date(2021, 6, 1)}
EASED = {"Easement date": date(2019, 5, 1)}


def setting(name, others=()):
    return lambda value: project(settings={name: value, **dict(others)})


def with_dead(in_year_5):
    return project(Baseline=[SERIES, [0, 50_000, 1000], [5, 50_000, in_year_5], [100, 30_000, 500, 5000]])


def with_slash(left):
    return project(Baseline=[[*SERIES[:4], "Slash left"], [0, 50_000], [100, 30_000, None, 5000, left]])


def baseline_decay(net_change):
    return project(Baseline=[SERIES, [0, 50_000], [10, 40_000, None, 500], [100, 30_000, None, net_change]])


def forecast_slash(left):
    return project(Projection=[[*SERIES[:2], "Slash left"], [0, 50_000], [1, 50_000, left], [20, 90_000]])


def forecast_decay(net_change):
    return project(Projection=[SERIES, [0, 50_000], [5, 60_000, None, 100], [10, 70_000, None, net_change]])


# id, level, a project from a value, the last value that passes, the first that does not
RULES = [
    ("listing-date", "block", setting("Listing date"), date(2023, 1, 1), date(2023, 1, 2)),
    ("validation-date", "block", setting("Validation date"), date(2028, 1, 1), date(2028, 1, 2)),
    ("certification", "block", setting("FSC certification date", VERIFIED), date(2021, 6, 1), date(2021, 6, 2)),
    ("certification", "warning", setting("Easement date"), date(2020, 12, 31), date(2021, 1, 1)),
    ("easement-harvest", "warning", lambda wood: project((1, 51_000, wood), settings=EASED), 0, 1),
    ("easement-harvest", "warning", lambda wood: project((1, 51_000, wood), settings={"Easement date": START}), 0, 1),
    ("wood-pool-negative", "block", baseline_decay, -500, -501),
    ("dead-wood-share", "block", forecast_slash, 49_999, 50_000),
    ("dead-wood-decay", "warning", with_dead, 500, 499),
    ("slash-left-uncounted", "block", with_slash, 0, 1),
    ("wood-decay-missing", "warning", lambda wood: project((1, 51_000, 100), (2, 52_000, wood)), -4, None),
    ("forecast-decay-missing", "warning", forecast_decay, -20, None),
    (
        "long-term-average-missing",
        "warning",
        lambda cap: project((1, 51_000, 9), settings={"Long-term average": cap}),
        5000,
        None,
    ),
    ("long-term-average-missing", "warning", setting("Harvesting activity"), "no", None),
    ("long-term-average-cycle", "warning", lambda rows: project(Projection=ROTATIONS[:rows]), 6, 5),
]


@pytest.mark.parametrize(("check", "level", "build", "passes", "fails"), RULES, ids=[rule[0] for rule in RULES])
def test_both_sides(check, level, build, passes, fails):
    assert check not in levels(result_of(build(passes)))
    assert levels(result_of(build(fails)))[check] == level


def test_decay_left_blank_gives_the_most_that_is_at_stake():
    result = result_of(project((1, 51_000, 1000), (5, 55_000)))
    assert "200 VCUs are at stake" in next(check.message for check in result.checks if check.id == "wood-decay-missing")


def test_credits_above_the_average_as_monitored_say_what_is_at_stake():
    """By year 9 the forest has gained 1,000 t a year, not 2,000, so each later year is 9,000 t under the forecast.

    Projection's stocks and wood products average 9,600 t above the start, and the baseline 150 x 10.5 below it.
    """
    result = result_of(project((9, 59_000), Projection=ROTATIONS))
    average = 9_600 + 150 * 10.5 - (1_000 * 45 + 9_000 * 11) / 20
    (found,) = (check for check in result.assumptions if check.id == "long-term-average-behind")
    assert found.other_total == pytest.approx(average)
    assert "long-term-average-behind" not in levels(result_of(project((9, 68_000), Projection=ROTATIONS)))
