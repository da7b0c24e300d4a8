"""Each link is taken apart as its app does it, and the address in it is then used."""

import json
from base64 import b64decode
from urllib.parse import parse_qsl, urlsplit

import pytest

from tests.support.clock import START
from tests.support.gps import Tracker, own, park


@pytest.fixture
async def team(organiser):
    return await (await park(organiser)).team()


async def test_traccars_link_and_code_turn_off_its_pause_and_its_distance(team):
    address = (await Tracker.of(team)).address
    link, code = urlsplit(address["traccarLink"]), urlsplit(address["traccarUrl"])
    settings = dict(parse_qsl(link.query))
    assert (link.scheme, link.netloc, settings.pop("url")) == ("org.traccar.client", "config", address["url"])
    assert (code._replace(query="").geturl(), dict(parse_qsl(code.query))) == (address["url"], settings)
    wanted = {"accuracy": "highest", "distance": "0", "interval": "5", "stop_detection": "false", "buffer": "true"}
    assert wanted.items() <= settings.items()


async def test_owntracks_link_chooses_http_and_move_on_both_kinds_of_phone(team):
    address = (await Tracker.of(team)).address
    assert address["ownTracksLink"].startswith("owntracks:///config?inline=")
    [(_, inline)] = parse_qsl(urlsplit(address["ownTracksLink"]).query)
    wanted = {"_type": "configuration", "url": address["url"], "mode": 3, "monitoring": 2, "password": ""}
    wanted |= {"moveModeLocatorInterval": 5, "locatorInterval": 5}
    assert wanted.items() <= json.loads(b64decode(inline, validate=True)).items()


async def test_gpsloggers_link_leads_to_a_profile_that_works_until_the_address_is_ended(site, team):
    path = (await Tracker.of(team)).address["gpsLoggerLink"].removeprefix(f"gpslogger://properties/{site.url}")
    profile = dict(line.split("=", 1) for line in (await site.nobody.get(path)).splitlines())
    assert (profile["log_customurl_enabled"], profile["time_before_logging"]) == ("true", "5")
    url = profile["log_customurl_url"].removeprefix(site.url)
    for name, value in {"%LAT": 58.1, "%LON": 26.2, "%TIMESTAMP": START - 3, "%ACC": 70}.items():
        url = url.replace(name, str(value))
    await site.nobody.get(url)
    [seen] = await team.contest.organiser.get(f"{team.contest.path}/positions")
    assert (seen["lat"], seen["lon"], seen["age"], seen["rough"]) == (58.1, 26.2, 3, True)
    await team.person.delete(own(team, "tracker"))
    await site.nobody.get(path, expect=404)
