"""The names and spellings in which apps send a fix."""

import json
import re
from urllib.parse import urlencode

import pytest
from yarl import URL

from nutikas_live.core.validation import iso, parse_time
from nutikas_live.maps.model.arrivals import Drop
from nutikas_live.maps.model.tracks import Fix
from nutikas_live.maps.rules.tracker_apps import read
from tests.support.clock import START, at
from tests.support.contest import Contest
from tests.support.gps import Tracker, own
from tests.support.shared_data import shared_file

THEN = START - 7
FIX = Fix(THEN, 58_100_000, 26_200_000)


def outcome(query="", body=b""):
    body = body if isinstance(body, bytes) else json.dumps(body).encode()
    return read(URL(f"/?{query}", encoded=True).query, body, START)


@pytest.mark.parametrize(
    ("query", "body"),
    [
        (f"lat=58.1&longitude=26.2&time={iso(THEN)}&s=3.0", b""),
        (f"Latitude=58,1&LNG=26,2&ts={THEN}500", b""),
        ("lat=58.1&long=26.2&time=2026-05-07T11:59:53.000+03:00", b""),
        (f"lat=58.1&lon=26.2&timestamp=&time={THEN}&acc=8&hdop=99", b""),
        (f"lat=58.1&lon=26.2&timestamp={THEN}", []),
        ("", urlencode({"latitude": 58.1, "longitude": 26.2, "time": iso(THEN)}).encode()),
        ("", {"latitude": 58.1, "longitude": 26.2, "time": iso(THEN).replace(":", "%3A")}),
        ("", b"\xef\xbb\xbf" + json.dumps([{"lat": "58.1", "lng": "26.2", "timestamp": THEN}]).encode()),
        ("", {"time": THEN, "location": {"lat": 58.1, "lon": 26.2}}),
        ("", {"time": THEN, "location": "58.1, 26.2"}),
    ],
)
def test_common_names_give_the_fix_with_its_own_time(query, body):
    assert outcome(query, body) == ([FIX], [])


@pytest.mark.parametrize("name", ["acc", "accuracy", "hdop", "horizontal_accuracy", "accuracy=highest&acc"])
def test_an_accuracy_is_read_under_each_name(name):
    assert outcome(f"lat=58.1&lon=26.2&time={THEN}&{name}=70") == ([FIX._replace(rough=True)], [])


def test_one_bad_fix_in_a_list_spoils_no_other():
    good = {"lat": 58.1, "lon": 26.2, "time": THEN}
    assert outcome(body=[good | {"time": True}, good, 7]) == ([FIX], [Drop("unreadableTime"), Drop("unknownFields")])


def test_only_a_few_plain_names_are_told_and_no_value():
    many = "&".join(f"{letter}=secret" for letter in "abcdefghijklm")
    query = f"k7Secret99=1&{'x' * 17}=1&%3Cb%3E=1&58.1,26.2=1&baresecret&{many}"
    assert outcome(query) == ([], [Drop("unknownFields", "a, b, c, d, e, f, g, h")])


async def test_gpsloggers_own_address_punches_a_whole_run(organiser, clock):
    wanted = json.loads(shared_file("field/expected.json").read_text())["8-gpslogger.txt"]["want"]
    query = shared_file("field/8-gpslogger.txt").read_text().strip()
    fixes = re.findall(r'lat="(.+?)" lon="(.+?)"><time>(.+?)<', shared_file("field/0-control-clean.gpx").read_text())
    contest = await Contest.create(organiser, {})
    for code, kind, score, place in ("S", 3, 0, 0), ("31", 1, 10, 10), ("32", 1, 20, 20), ("F", 2, 0, 30):
        await contest.add_checkpoint(code, checkPointType=kind, score=score, lat=fixes[place][0], lon=fixes[place][1])
    await contest.settings(gpsPunching=True)
    team = await contest.team()
    tracker = await Tracker.of(team)
    for lat, lon, time in fixes:
        clock.set(moment := at(parse_time(time) - parse_time(fixes[0][2])))
        await contest.site.nobody.get(f"{tracker.path}?{query.format(lat=lat, lon=lon, iso=moment)}")
    live = (await team.person.get(own(team, "track")))["liveFixes"]
    assert {"liveFixes": live, "score": (await team.totals())[0]} == wanted
