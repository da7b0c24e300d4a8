"""Against a stand-in for ROC on loopback."""

import asyncio
from dataclasses import dataclass

import pytest
from aiohttp import web

from nutikas_live.sportident import tasks
from tests.support.clock import at
from tests.support.console import Console, text_of
from tests.support.contest import HOUR, Contest
from tests.support.site import PATIENCE
from tests.support.sportident import MARI, card_team, result, visits

FIRST, SECOND = f"7;31;{MARI};2026-05-07 12:05:00\r\n", f"9;42;{MARI};2026-05-07 12:10:00\r\n"


@dataclass
class Question:
    query: dict
    request: web.Request
    reply: asyncio.Future


class StandIn:
    def __init__(self):
        self.questions, self.site = asyncio.Queue(), None

    async def handle(self, request):
        self.questions.put_nowait(question := Question(dict(request.query), request, asyncio.Future()))
        return await question.reply

    async def asked(self):
        return await asyncio.wait_for(self.questions.get(), PATIENCE)

    async def rested(self):
        poller = self.site.app[tasks.ROC]
        await asyncio.wait_for(asyncio.gather(*poller.asking.values()), PATIENCE)
        await poller.task.idle.wait()

    async def answer(self, text="", **options):
        """The next question, and moves the clock on to the one after it. Returns the last id that was asked with."""
        question = await self.asked()
        question.reply.set_result(web.Response(text=text, **options))
        await self.rested()
        self.site.clock.advance(tasks.POLL_SECONDS)
        return question.query["lastId"]


@pytest.fixture
async def service(aiohttp_server):
    app, stand_in = web.Application(), StandIn()
    app.router.add_get("/{any:.*}", stand_in.handle)
    stand_in.url = str((await aiohttp_server(app, host="127.0.0.1")).make_url("/getpunches.asp"))
    return stand_in


@pytest.fixture
async def site(service, start_site):
    service.site = await start_site(roc_url=service.url)
    return service.site


@pytest.fixture
async def team(contest):
    await contest.settings(timeZone="Europe/Tallinn")
    team = await card_team(contest, MARI, startDT=at(0))
    await (await Console.of(contest)).submit("/sportident/radios", "set_units", units="1234")
    return team


async def state(contest):
    return await (await Console.of(contest)).text("/sportident/radios")


async def test_it_asks_from_the_highest_id_and_repeats_count_once(service, team, contest):
    asked = [await service.answer(text) for text in ("", FIRST, "\r\n", SECOND + FIRST + SECOND, "")]
    assert asked == ["0", "0", "7", "7", "9"]
    assert await visits(team) == [("31", 300), ("42", 600)]
    assert "1234 · 2 punches Answered at" in await state(contest)
    await service.asked()
    await contest.site.restart()
    assert (await service.asked()).query == {"unitId": "1234", "lastId": "9"}


async def test_other_events_are_left_out_and_a_corrected_zone_moves_the_rest(service, team, contest):
    await service.answer(f"1;53;{MARI};2026-04-30 12:05:00\r\n{FIRST}8;53;{MARI};2026-06-01 12:05:00\r\n")
    assert "dated outside the contest: 2" in await state(contest)
    await contest.settings(timeZone="Europe/Berlin")
    assert await visits(team) == [("31", 300 + HOUR)]


@pytest.mark.parametrize("change", ["opening", "close", "zone"])
async def test_punches_that_were_left_out_are_fetched_again_when_the_times_change(service, team, contest, change):
    lines = f"1;53;{MARI};2026-05-07 09:30:00\r\n{FIRST}8;42;{MARI};2026-05-07 21:00:00\r\n"
    await service.answer(lines)
    on_its_way = await service.asked()
    if change == "zone":
        await contest.settings(timeZone="Europe/Berlin")
    else:
        await contest.edit(**({"openFrom": at(-3 * HOUR)} if change == "opening" else {"openTo": at(10 * HOUR)}))
    on_its_way.reply.set_result(web.Response(text=""))
    assert await service.answer(lines) == "0"
    assert "2 punches" in await state(contest)
    stored = contest.site.db.peek(lambda tx: tx.value("SELECT count(*) FROM radio_punches"))
    assert stored == 2


@pytest.mark.parametrize(
    ("reply", "trouble"),
    [
        ({"text": "<html>Runtime error</html>"}, "not a list of punches"),
        (
            {"text": f"8;53;{MARI};2026-13-45 12:00:00\r\n{'9' * 40};53;1;2026-05-07 12:00:00\r\n\0"},
            "not a list of punches",
        ),
        ({"text": SECOND[:-6]}, "not a list of punches"),
        ({"text": SECOND, "status": 500}, "does not answer"),
        ({"status": 302, "headers": {"Location": "/elsewhere"}}, "does not answer"),
    ],
)
async def test_a_broken_reply_is_shown_and_loses_nothing(service, team, contest, reply, trouble):
    await service.answer(**reply)
    assert trouble in await state(contest)
    assert await service.answer(f"junk\r\n{FIRST}") == "0"
    assert (await result(team))[0] == 10
    assert trouble not in await state(contest)


async def test_a_dropped_connection_is_tried_again(service, team, contest):
    question = await service.asked()
    question.request.transport.write(b"HTTP/1.1 200 OK\r\nContent-Length: 500\r\n\r\n" + SECOND.encode())
    question.request.transport.close()
    await service.rested()
    contest.site.clock.advance(tasks.POLL_SECONDS)
    assert await service.answer(FIRST + SECOND) == "0"
    assert (await result(team))[0] == 30


async def test_a_slow_reply_holds_up_no_other_unit_and_is_given_up(service, team, contest, clock):
    await service.asked()
    await contest.organiser.put(f"{contest.path}/roc-units", {"units": ["1234", 5678]})
    spectator, other = await contest.spectator(), await service.asked()
    await spectator.news()
    other.reply.set_result(web.Response(text=FIRST))
    assert (other.query["unitId"], (await spectator.news())["data"]["teams"][0]["finalScore"]) == ("5678", 10)
    await contest.organiser.put(f"{contest.path}/roc-units", {"units": ["1234"]})
    clock.advance(tasks.PATIENCE_SECONDS)
    await service.rested()
    assert "does not answer" in await state(contest)
    clock.advance(tasks.POLL_SECONDS)
    await service.answer(SECOND)
    assert (await result(team))[0] == 30


async def test_a_reply_past_the_limit_is_taken_in_parts(service, team, monkeypatch):
    monkeypatch.setattr(tasks, "MAX_REPLY_BYTES", len(FIRST) + 20)
    assert [await service.answer(FIRST + SECOND), await service.answer(SECOND)] == ["0", "7"]
    assert (await result(team))[0] == 30


async def test_asking_slows_some_hours_after_the_close_and_ends_a_week_later(service, team, clock):
    poller = service.site.app[tasks.ROC]
    for waited in (9 * HOUR, tasks.SELDOM_SECONDS, 7 * 24 * HOUR):
        (await service.asked()).reply.set_result(web.Response())
        await service.rested()
        for seconds in (waited - 1, 1) if waited == tasks.SELDOM_SECONDS else (waited,):
            assert poller.asking == {}
            clock.advance(seconds)
            await poller.task.idle.wait()
    assert poller.asking == {}


async def test_an_organiser_gives_an_id_and_never_an_address(service, organiser):
    contest = await Contest.create(organiser)
    for unit in (service.url, "1&lastId=5", "../x", "1\r\nHost: x"):
        await organiser.put(f"{contest.path}/roc-units", {"units": [unit]}, expect=400)
    page = await (await Console.of(contest)).submit("/sportident/radios", "set_units", 400, units=service.url[:30])
    assert "Give the id, and not an address" in text_of(page)
    assert await organiser.get(f"{contest.path}/roc-units") == {"units": []}
