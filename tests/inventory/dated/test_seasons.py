from datetime import date

import pytest

from ifmxl.inventory.dated.seasons import parse_season

SHARES = "Apr 10, May 30, Jun 30, Jul 20, Aug 10"


@pytest.mark.parametrize(
    ("text", "first", "last", "seasons"),
    [
        (SHARES, "2024-04-01", "2024-06-16", 0.55),
        (SHARES, "2024-04-01", "2023-06-16", -0.45),
        (SHARES, "2024-01-01", "2026-09-30", 3),
        ("april: 50%; MAY 50 %", "2024-04-16", "2024-05-01", 0.25),
        ("May-August", "2024-01-01", "2024-06-01", 31 / 123),
        ("May to Aug", "2024-09-01", "2025-04-30", 0),
        ("November–February", "2022-12-01", "2023-02-01", 62 / 120),
        ("whole year", "2024-01-01", "2024-03-01", 60 / 366),
    ],
)
def test_seasons_between_two_days(text, first, last, seasons):
    days = (date.fromisoformat(day).toordinal() for day in (first, last))
    assert parse_season(text).between(*days) == pytest.approx(seasons)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("summer", "not a month"),
        ("May 40, Jun 40", "sum to 80%"),
        ("May 50, May 50", "twice"),
        ("5-8", "not a growing"),
    ],
)
def test_a_season_that_cannot_be_read_is_refused(text, said):
    with pytest.raises(ValueError, match=said):
        parse_season(text)
