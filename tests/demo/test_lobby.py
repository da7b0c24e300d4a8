from types import SimpleNamespace

import aiohttp

from nutikas_live.demo import lobby
from nutikas_live.demo.client import Client
from tests.support.site import PASSWORD, Visitor


async def test_a_visitor_can_join_the_demos_lobby_and_be_started_in_its_race(site, contest):
    async with aiohttp.ClientSession(site.url) as session:
        organiser = Client(session, contest.organiser.email, PASSWORD)
        links = await lobby.prepare(SimpleNamespace(organiser=organiser, live=SimpleNamespace(contest_id=contest.id)))
    phone, code = Visitor(site), links["Join a lobby"].partition("=")[2]
    await phone.submit("/join", {"team_id": code, "display_name": "Visitor"})
    await phone.submit(f"/lobby/{code}/ready", {"is_ready": "on"})
    await (await contest.organiser.with_cookie()).submit(links["Run that lobby"] + "/start")
    assert {team["name"] for team in await contest.organiser.get(f"{contest.path}/teams")} == {"Visitor", *lobby.PUPILS}
