from hypothesis import given
from hypothesis import strategies as st

from nutikas_live.core.validation import iso, parse_time
from nutikas_live.sportident.model import DAY, HALF_DAY, Content, Punch
from nutikas_live.sportident.rules.card_times import dated, instant_of, wall_of


def dates(read_at, *clocks, period=DAY, zone="UTC"):
    punches = tuple(Punch("31", parse_time(f"1970-01-01T{each}")) for each in clocks)
    return [iso(each.time)[8:19] for each in dated(Content(parse_time(read_at), punches, period=period), zone).punches]


def test_an_si5s_half_days_are_found_from_the_read_out():
    found = dates("2026-05-07T15:17:12", "10:49:00", "00:46:59", "03:17:03", period=HALF_DAY)
    assert found == ["07T10:49:00", "07T12:46:59", "07T15:17:03"]


def test_a_race_of_over_a_day_crosses_midnight():
    found = dates("2026-05-08T12:20:00", "12:00:00", "23:59:00", "00:01:00", "12:10:00")
    assert found == ["07T12:00:00", "07T23:59:00", "08T00:01:00", "08T12:10:00"]


def test_a_punch_may_be_up_to_an_hour_after_the_next():
    assert dates("2026-05-07T10:00:00", "11:00:00") == ["07T11:00:00"]
    assert dates("2026-05-07T10:00:00", "11:00:01") == ["06T11:00:01"]


def test_the_night_on_which_clocks_change_loses_no_day():
    zone = "Europe/Tallinn"
    assert dates("2026-03-29T03:00:00", "02:30:00", "03:30:00", "05:00:00", zone=zone) == [
        "29T00:30:00",
        "29T01:30:00",
        "29T02:00:00",
    ]
    assert dates("2026-10-25T04:00:00", "02:30:00", "03:30:00", "05:00:00", zone=zone) == [
        "24T23:30:00",
        "25T01:30:00",
        "25T03:00:00",
    ]


def test_of_a_repeated_hour_a_radio_takes_the_one_that_has_been():
    wall, first = parse_time("2026-10-25T03:30:00"), parse_time("2026-10-25T00:30:00")
    assert [instant_of(wall, "Europe/Tallinn", now) - first for now in (first + 5, first + 3605)] == [0, 3600]


@given(
    st.sampled_from([DAY, HALF_DAY]),
    st.sampled_from(["UTC", "Europe/Tallinn", "Australia/Adelaide", "America/Denver"]),
    st.lists(st.integers(0, 11 * 3600 - 1), max_size=20),
)
def test_any_race_with_gaps_under_11_hours_is_dated_as_it_was_run(period, zone, gaps):
    times = [parse_time("2026-06-01T00:00:00")]
    for gap in gaps:
        times.append(times[-1] + gap)
    content = Content(times[-1], tuple(Punch("31", wall_of(each, zone) % period) for each in times), period=period)
    assert [each.time for each in dated(content, zone).punches] == times
