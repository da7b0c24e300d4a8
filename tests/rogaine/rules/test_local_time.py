from datetime import date, time

import pytest

from nutikas_live.core.validation import iso, parse_time
from nutikas_live.rogaine.rules.local_time import along_race


@pytest.mark.parametrize(
    ("start", "hours", "card", "expected"),
    [
        pytest.param("05-07T09:00:30", 2, "12:00 13:10 12:20", "07T09:00 07T10:10 07T09:20", id="in any order"),
        pytest.param("05-07T09:00:00", 2, "11:50", "07T08:50", id="a little before the start"),
        pytest.param("05-07T20:00:00", 3, "00:40 23:20", "07T21:40 07T20:20", id="past midnight"),
        pytest.param("05-07T09:00:00", 24, "12:10 03:00 12:10", "07T09:10 08T00:00 08T09:10", id="a whole day"),
        pytest.param("10-24T20:00:00", 6, "03:40 03:10 04:05", "25T00:40 25T01:10 25T02:05", id="clocks go back"),
    ],
)
def test_a_cards_times_fall_within_the_race(start, hours, card, expected):
    punches = [(None, time.fromisoformat(each)) for each in card.split()]
    day = date.fromisoformat(f"2026-{start[:5]}")
    moments = along_race(punches, day, "Europe/Tallinn", parse_time(f"2026-{start}"), hours * 3600)
    assert [iso(each)[8:16] for each in moments] == expected.split()


def test_a_time_that_the_clocks_skip_has_no_instant():
    day = date(2026, 3, 29)
    assert list(along_race([(day, time(3, 30))], day, "Europe/Tallinn", None, 3600)) == [None]
