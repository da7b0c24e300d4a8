"""Cards as they are read: times of day, with the contest opening at 08:00 on a Thursday and the read at 15:00."""

from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from nutikas_live.rogaine.model.contests import Checkpoint, Contest, Kind
from nutikas_live.sportident.model import DAY, HALF_DAY, Content, Punch, Readout
from nutikas_live.sportident.rules.card_order import understand
from nutikas_live.sportident.rules.clock_errors import clock_errors
from nutikas_live.sportident.rules.stations import Stations
from tests.support.clock import START

MIDNIGHT, THURSDAY = START - 9 * 3600, 4
CONTEST = Contest("c", "club", "Race", 0, MIDNIGHT + 8 * 3600, MIDNIGHT + 2 * DAY)
COURSE = [Checkpoint(str(code), "c", "", str(code), Kind.REGULAR, 1) for code in range(31, 70)]
FORMS = {"instants": (0, False), "a new card": (DAY, True), "no weekdays": (DAY, False), "an SI5": (HALF_DAY, False)}
every_form = pytest.mark.parametrize("form", FORMS)


def seconds(clock):
    hours, minutes = clock.split(":")
    return int(hours) * 3600 + int(minutes) * 60


def card(text, form="a new card", number=1, read_at="15:00", old_punches=None):
    """Such as `S=10:00 31=10:20 32=09:00/2 F=11:00`. After a slash comes a weekday, if it is not the race's."""
    period, has_weekdays = FORMS[form]
    found = {"S": [None], "F": [None], "": []}
    for word in text.split():
        code, _, written = word.partition("=")
        clock, _, weekday = written.partition("/")
        time = seconds(clock)
        weekday = int(weekday or THURSDAY + time // DAY) if has_weekdays else None
        found[code if code in "SF" else ""].append(Punch(code, time % period if period else MIDNIGHT + time, weekday))
    read_at = MIDNIGHT + seconds(read_at)
    content = Content(read_at, tuple(found[""]), found["S"][-1], found["F"][-1], period)
    return Readout(str(number), "c", number, None, read_at, content.as_json(), old_punches=old_punches)


def understood(readout, others=()):
    signs = [sign for each in others for sign in understand(each, Stations(COURSE, [], {}), CONTEST).signs]
    return understand(readout, Stations(COURSE, [], clock_errors(signs)), CONTEST)


def told(run):
    codes = ["S", *(each.code for each in run.content.punches[run.old :]), "F"]
    timed = zip(codes, [run.start, *run.times[run.old :], run.finish], strict=True)
    return " ".join(f"{c}={(t - MIDNIGHT) // 3600:02}:{t // 60 % 60:02}" for c, t in timed if t is not None)


@every_form
@pytest.mark.parametrize(
    ("held", "meant"),
    [
        ("S=10:00 31=10:20 32=10:19 33=11:00 F=11:30", None),
        ("S=10:00 31=09:50 32=10:20 F=11:30", None),
        ("S=10:00 31=10:20 32=11:40 F=11:30", None),
        ("S=10:00 31=10:20 32=07:30 33=11:00 F=11:30", "S=10:00 31=10:20 32=10:40 33=11:00 F=11:30"),
        ("S=10:00 31=10:20 32=13:50 33=11:00 F=11:30", "S=10:00 31=10:20 32=10:40 33=11:00 F=11:30"),
        ("31=10:20 32=07:30 32=07:31 33=11:00 F=11:30", "31=10:20 32=10:40 32=10:41 33=11:00 F=11:30"),
        ("S=10:00 31=10:20 32=07:30 F=11:00", "S=10:00 31=10:20 32=10:40 F=11:00"),
        ("31=10:00 32=07:10 33=10:20 32=07:30 34=10:40", "31=10:00 32=10:10 33=10:20 32=10:30 34=10:40"),
        (
            "31=10:00 32=12:10 33=10:20 32=12:30 34=10:40 F=11:00",
            "31=10:00 32=10:10 33=10:20 32=10:30 34=10:40 F=11:00",
        ),
    ],
)
def test_a_punch_that_is_out_of_order_is_dated_between_its_neighbours(form, held, meant):
    assert told(understood(card(held, form))) == (meant or held)


@pytest.mark.parametrize(("form", "wrong"), [("a new card", "12:50"), ("an SI5", "12:50"), ("a new card", "21:00")])
def test_a_wrong_clock_in_a_race_of_a_day_moves_nothing_else(form, wrong):
    route = "S=10:00 31=12:00 32=15:00 33={} 34=17:00 35=20:00 36=23:00 37=28:00 38=31:00 F=33:50"
    assert told(understood(card(route.format(wrong), form, read_at="34:10"))) == route.format("16:00")


@every_form
@pytest.mark.parametrize(
    ("held", "meant"),
    [
        ("33=10:25 34=10:55 31=10:15 32=10:50 F=11:30", "31=10:15 32=10:50 F=11:30"),
        ("S=10:00 33=10:25 34=10:55 31=10:15 32=10:50 F=11:30", "S=10:00 31=10:15 32=10:50 F=11:30"),
        ("S=10:20 33=10:25 34=10:55 31=10:15 32=10:50 F=11:30", "31=10:15 32=10:50 F=11:30"),
        ("33=12:00 34=12:30 35=13:00 31=10:15 32=10:50 F=11:30", "31=10:15 32=10:50 F=11:30"),
        ("101=10:05 102=10:25 103=10:45 31=10:15 32=10:50 F=11:30", "31=10:15 32=10:50 F=11:30"),
    ],
)
def test_what_comes_before_a_step_that_no_single_punch_explains_is_an_older_race(form, held, meant):
    assert told(understood(card(held, form))) == meant


@pytest.mark.parametrize(
    "old", ["S=09:55/1 33=10:05/1 34=10:10/1", "S=17:30/3 33=18:00/3 34=18:40/3", "S=17:30 33=18:00 34=18:40"]
)
def test_an_older_race_is_also_known_by_its_weekday_or_its_hour(old):
    assert told(understood(card(f"{old} 31=10:15 32=10:50 F=11:30"))) == "31=10:15 32=10:50 F=11:30"


def test_one_station_with_the_wrong_weekday_is_no_older_race():
    assert told(understood(card("31=10:15/1 32=10:50 F=11:30"))) == "31=10:15 32=10:50 F=11:30"


def test_where_both_readings_fit_all_count_until_an_organiser_chooses():
    held = "33=10:20 34=10:40 31=10:10 32=11:00 F=11:30"
    runs = [understood(card(held, old_punches=each)) for each in (None, 2, 0)]
    whole = "33=10:20 34=10:40 31=10:50 32=11:00 F=11:30"
    assert [(told(each), each.could_be_old) for each in runs] == [
        (whole, 2),
        ("31=10:10 32=11:00 F=11:30", 0),
        (whole, 0),
    ]
    assert understood(card(f"S=10:15 {held}")).could_be_old == 0


@every_form
def test_two_wrong_times_in_a_row_do_not_wipe_out_a_race_that_runs_up_to_the_finish(form):
    route = "S=10:00 31=10:20 32=10:50 33=11:20 34=11:50 35=12:20 36={} 37={} F=12:50"
    run = understood(card(route.format("10:30", "10:30"), form))
    assert (told(run), run.could_be_old) == (route.format("12:30", "12:40"), 5)


def test_an_organiser_can_say_that_two_stations_in_a_row_were_wrong():
    held = "S=10:00 31=10:20 32=09:30 33=09:40 34=10:50 F=11:30"
    assert told(understood(card(held, old_punches=0))) == "S=10:00 31=10:20 32=10:30 33=10:40 34=10:50 F=11:30"


def witnesses(shown, count=3, form="a new card"):
    return [card(f"31=10:00 35=10:35 32={shown} 33=10:45 F=11:30", form, number) for number in range(2, 2 + count)]


@every_form
@pytest.mark.parametrize(
    ("shown", "held", "meant"),
    [
        ("07:30", "S=10:00 32=07:00 33=10:30 F=11:30", "S=10:00 32=10:10 33=10:30 F=11:30"),
        ("07:30", "32=07:00 33=10:30 F=11:30", "32=10:15 33=10:30 F=11:30"),
        ("07:30", "S=10:00 32=06:30 33=10:30 F=11:30", "S=10:00 33=10:30 F=11:30"),
        ("13:50", "S=10:00 31=10:20 32=14:20 F=11:30", "S=10:00 31=10:20 32=11:10 F=11:30"),
        ("07:30", "S=10:00 31=10:20 32=10:30 33=14:00 F=14:30", "S=10:00 31=10:20 32=10:30 33=14:00 F=14:30"),
    ],
)
def test_three_other_cards_date_a_first_or_last_punch_if_their_error_fits(form, shown, held, meant):
    assert told(understood(card(held, form), witnesses(shown, form=form))) == meant


def test_two_cards_or_three_reads_of_one_are_too_few():
    held = "S=10:00 32=07:00 33=10:30 F=11:30"
    for others in witnesses("07:30", 2), witnesses("07:30", 1) * 3:
        assert told(understood(card(held), others)) == held


def test_of_two_stations_that_a_small_error_could_be_at_the_one_on_more_cards_is_blamed():
    cards = [card(f"31=10:00 {40 + n // 3}=10:30 32=10:20 {50 + n}=10:50", number=n) for n in range(6)]
    errors = clock_errors(sign for each in cards for sign in understood(each).signs)
    assert {code: (each.likely, each.cards) for code, each in errors.items()} == {"32": (1200, 6)}


@given(
    st.sampled_from(list(FORMS)),
    st.lists(st.tuples(st.integers(31, 35), st.integers(0, 23), st.integers(0, 59)), max_size=12),
    st.sampled_from(["", "S=10:00", "F=12:00", "S=10:00 F=12:00", "S=13:00 F=09:00"]),
    st.none() | st.integers(0, 3),
    st.booleans(),
)
def test_any_card_is_understood_and_what_is_left_of_it_is_in_order(form, punches, ends, old, with_others):
    text = " ".join([ends, *(f"{code}={hour}:{minute}" for code, hour, minute in punches)])
    old = old if old is None else min(old, len(punches))
    run = understood(card(text, form, old_punches=old), witnesses("07:30") if with_others else ())
    assert len(run.times) == len(punches) >= run.old
    if old is None:
        times = run.times[run.old + 1 + (len(punches) > 1 and punches[0][0] == punches[1][0]) :]
        assert all(earlier <= later + 120 + 600 for earlier, later in pairwise(times))
