import pytest

from nutikas_live.core.validation import iso, parse_time
from nutikas_live.formats.clock_times import clock_time
from nutikas_live.rogaine.model.contests import Contest

# From 11:00 to 14:00 the next day, in Tallinn.
CONTEST = Contest("", "", "", 0, parse_time("2026-05-07T08:00Z"), parse_time("2026-05-08T11:00Z"))
CONTEST.time_zone = "Europe/Tallinn"


@pytest.mark.parametrize(
    ("text", "instant"),
    [
        ("12:30", "07T09:30:00"),
        ("12.30.15", "07T09:30:15"),
        ("1:30 pm", "07T10:30:00"),
        ("00:15", "07T21:15:00"),
        ("2026-05-08 12:30:00", "08T09:30:00"),
        ("2026-05-07T12:30:00.000+02:00", "07T10:30:00"),
        ("8.5.2026 12:30", "08T09:30:00"),
        ("07/05/2026 12:30", "07T09:30:00"),
        ("5/7/26 12:30 PM", "07T09:30:00"),
    ],
)
def test_a_time_is_read_in_the_contests_zone_and_days(text, instant):
    assert iso(clock_time(text).instant(CONTEST.time_zone, CONTEST.window)) == f"2026-05-{instant}Z"


def test_a_time_without_a_date_keeps_the_day_that_the_team_has():
    second_day = parse_time("2026-05-08T09:30Z")
    assert clock_time("12:30").instant(CONTEST.time_zone, CONTEST.window, second_day) == second_day


@pytest.mark.parametrize("text", ["", "1030", "24:00", "10:61", "31.2.2026 10:30", "0001-01-01 00:00", "10:30+99"])
def test_anything_else_is_no_time(text):
    assert clock_time(text) is None
