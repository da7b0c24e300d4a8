import asyncio
import re

import pytest

from nutikas_live.rogaine.store.contests import topic
from tests.support.console import Console, text_of
from tests.support.contest import queued
from tests.support.lobby import Lobby
from tests.support.site import PATIENCE, form_token_in
from tests.support.tour import Tour, name, readable

DAY = 86400


async def delete(contest):
    await (await Console.of(contest)).submit("/settings", "delete", typedName="Spring Rogaine")


async def bring_back(person, contest, expect):
    visitor = await person.with_cookie()
    form = {"csrf": form_token_in(await visitor.get("/"))}
    await visitor.post(f"/organiser/deleted/{contest.id}", data=form, expect=expect)


async def test_a_deleted_contest_comes_back_whole_on_its_last_day(site, contest, organiser, clock):
    team = await contest.team("Foxes", "S", "31", "F")
    clock.advance(DAY)
    await organiser.sign_in()
    before = await contest.results(), await contest.markings()
    sockets = await contest.spectator(), await contest.feed()
    await delete(contest)
    assert [await socket.close_code() for socket in sockets] == [4404, 4404]
    assert (await team.batch(queued("53", 0)))["result"] is None
    clock.advance(30 * DAY - 1)
    await organiser.sign_in()
    assert "Spring Rogaine It goes for good on 7 Jun 2026" in text_of(
        await (await organiser.with_cookie()).get("/organiser")
    )
    await bring_back(await site.organiser("Bog Club"), contest, 404)
    await bring_back(organiser, contest, 303)
    assert (await contest.results(), await contest.markings()) == before
    trail = (await organiser.get(f"{contest.path}/audit"))["items"]
    assert [entry["what"] for entry in trail[:2]] == ["contest.restore", "contest.delete"]


async def test_after_30_days_nothing_of_it_is_left(site, contest, organiser, clock):
    await contest.team("Foxes", "S", "31")
    await delete(contest)
    emptied = asyncio.Event()
    site.db.listen(lambda heard: heard == topic(contest.id) and emptied.set())
    clock.advance(30 * DAY)
    await asyncio.wait_for(emptied.wait(), PATIENCE)
    await bring_back(organiser, contest, 404)
    assert not [line for line in site.dump() if contest.id in line or "Foxes" in line]


@pytest.mark.slow
async def test_no_route_shows_a_deleted_contest(site, organiser):
    tour = await (await Tour.create(organiser)).widen()
    lobby = await Lobby.create(organiser, contest_class_id=tour.contest.class_id)
    tour.ids |= {"lobby_id": lobby.id, "session_id": lobby.id}
    await delete(tour.contest)
    people = [organiser, tour.team.person, await site.organiser(admin=True)]
    people += [await person.with_cookie() for person in people]
    # A pool outlives its contest, and the organiser's list offers it back.
    routes = [each for each in tour.routes if each.method == "GET" and not re.search("pool|predictions", each.path)]
    shown = set()
    for route in routes:
        for person in people:
            reply = await person.request("GET", tour.path(route))
            assert reply.status < 500
            if re.search("Spring Rogaine|Foxes|Kx31", await readable(reply)):
                shown.add(name(route))
    assert shown == {"GET /organiser"}
