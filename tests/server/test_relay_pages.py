"""The embedded board, the projector screen and polled results, from a relay."""

import asyncio
import json
import random
import re
from urllib.parse import urlsplit

import pytest
import redis.asyncio

from nutikas_live.core.ids import new_id
from nutikas_live.web.qr import qr_svg
from tests.support.browser import PHONE
from tests.support.clock import at
from tests.support.contest import HOUR, ORGANISER, Contest, queued
from tests.support.recovery import backup_of, go_back_to
from tests.support.relay import relayed
from tests.support.site import PATIENCE
from tests.support.spectating import club_site, expect_names, expect_state, watch

pytestmark = pytest.mark.slow

PUBLIC_URL = "https://live.example.org"
SOCKETS, LIST = "/ws/contests/{contest_id}", "/contest-digests.json"
RULES = [{}, {"ties": "shared"}, {"required": {"codes": ["42"]}}, {"lateSteps": [{"after": 0, "unit": 9, "points": 2}]}]


@pytest.fixture
async def relay(start_site, tmp_path):
    async with relayed(start_site, tmp_path, public_url=PUBLIC_URL) as relay:
        yield relay


@pytest.fixture
def site(relay):
    return relay.site


def paths_of(contest):
    return f"{contest.public}/results", f"/contests/{contest.id}/embed", f"/contests/{contest.id}/screen"


async def same_reply(relay, path, method="GET", **headers):
    """The relay's reply, once it has been found equal to the server's."""
    ours, theirs = [await each.nobody.request(method, path, headers=headers) for each in (relay, relay.site)]
    assert (ours.status, await ours.text()) == (theirs.status, await theirs.text())
    assert dict(ours.headers) | {"Date": ""} == dict(theirs.headers) | {"Date": ""}
    return ours


async def expect_the_same(relay, contest, ticking=False):
    """Returns the results."""
    await relay.until_current(contest, ticking)
    relay.clock.advance(5)  # The clocks in the rows are shared for this long, from when each process first drew them.
    for path in paths_of(contest):
        for language in "en", "et":
            await same_reply(relay, path, **{"Accept-Language": language})
    return await relay.nobody.get(f"{contest.public}/results")


async def test_results_have_the_servers_bytes_and_headers(relay, contest):
    for number in range(4):
        await contest.team(f"Öökullid {number}", "S", "31")
    path = f"{contest.public}/results"
    tag = (await same_reply(relay, path)).headers["ETag"]
    assert (await same_reply(relay, path, **{"If-None-Match": tag})).status == 304
    for encoding in "gzip", "br":
        assert (await same_reply(relay, path, **{"Accept-Encoding": encoding})).headers["Content-Encoding"] == encoding
    for method, status in {"GET": 200, "HEAD": 200, "OPTIONS": 204, "POST": 405}.items():
        for spelling in path, f"{path.upper()}/?_=1":
            reply = await same_reply(relay, spelling, method, Origin="https://club.example.org")
            assert (reply.status, reply.headers["Access-Control-Allow-Origin"]) == (status, "*")
    for unknown in new_id(), "none", "%C3%B6%20%2F%00", "x" * 3000:
        assert (await same_reply(relay, f"/api/v1/contests/{unknown}/results")).status == 404


async def test_the_pages_take_the_servers_options(relay, contest):
    short = await contest.add_class(name="Lühike", orderNr=2)
    await contest.team("</script>Foxes", "S", "31", "F")
    owls = await contest.team("Owls", "S", "42", class_id=short)
    await contest.organiser.put(f"{owls.path}/categories", {"categories": ["XO"]})
    _, embed, screen = paths_of(contest)
    queries = {"class=luhike&rows=1": 200, f"class={short}&theme=dark": 200, "category=XO&language=et": 200}
    for query, status in (queries | {"class=None": 404, "rows=0": 400, "theme=pink&language=et": 400}).items():
        reply = await same_reply(relay, f"{embed}?{query}")
        assert (reply.status, "frame-ancestors" in reply.headers["Content-Security-Policy"]) == (status, False)
        reply = await same_reply(relay, f"{screen}?{query}")
        assert "frame-ancestors 'none'" in reply.headers["Content-Security-Policy"]
        assert qr_svg(f"{PUBLIC_URL}/contests/{contest.id}") in await reply.text()


async def test_with_no_public_url_each_screen_points_to_the_address_that_it_was_opened_at(start_site, tmp_path):
    (folder := tmp_path / "other").mkdir()
    async with relayed(start_site, folder) as relay:
        contest = await Contest.create(await relay.site.organiser())
        for host in "a.example.org", "b.example.org":
            reply = await same_reply(relay, paths_of(contest)[2], Host=host, **{"X-Forwarded-Proto": "https"})
            assert qr_svg(f"https://{host}/contests/{contest.id}") in await reply.text()


async def test_a_login_changes_nothing_for_the_next_reader(relay, contest):
    team = await contest.team("Foxes", "S")
    await contest.settings(freezeAt=at(0))
    await team.scan("53")
    logins = (await contest.organiser.with_cookie()).headers | contest.organiser.headers
    for path in (*paths_of(contest), f"/contests/{contest.id}"):
        theirs = await relay.nobody.request("GET", path, headers=logins)
        assert "Set-Cookie" not in theirs.headers
        assert not re.search(r'Sign out|csrf|"finalScore":30|<b>30</b>', await theirs.text())
        assert "going-back.js" not in await relay.nobody.get(path)
    for path in paths_of(contest):
        await same_reply(relay, path, **logins)


async def test_the_answers_agree_through_a_freeze_the_close_and_the_thaw(relay, contest, clock):
    team = await contest.team("Foxes", "S", "31")
    await contest.settings(freezeAt=at(20))
    await contest.edit(openTo=at(50))
    assert (await expect_the_same(relay, contest))["frozenAt"] is None
    clock.advance(15)
    await team.scan("53")
    frozen = await expect_the_same(relay, contest)
    assert (frozen["frozenAt"], frozen["teams"][0]["score"]) == (at(20), 10)
    clock.advance(30)
    closed = await expect_the_same(relay, contest)
    assert (closed["contest"]["isOpenForParticipation"], closed["teams"]) == (False, frozen["teams"])
    await contest.settings(freezeAt=None)
    [thawed] = (await expect_the_same(relay, contest))["teams"]
    assert (thawed["score"], thawed["status"]) == (40, "didNotFinish")


async def test_the_results_agree_after_every_scan_and_correction(relay, contest):
    chance, organiser = random.Random(1), contest.organiser
    classes = [contest.class_id, await contest.add_class(name="Short", orderNr=0, duration=600)]
    teams = [await contest.team(f"Team {n}", class_id=classes[n % 2]) for n in range(6)]

    async def delete_a_marking(team):
        for marking in (await team.markings())[-1:]:
            await organiser.delete(f"{ORGANISER}/markings/{marking['id']}?rescore=true")

    def scan(*codes):
        return lambda team: team.batch(queued("S", -3000), queued(chance.choice(codes), -chance.randrange(2900)))

    def put(part, key, *values):
        return lambda team: organiser.put(f"{team.path}/{part}", {key: chance.choice(values), "reason": "Jury"})

    steps = [scan("31", "42", "53")] * 4 + [scan("F"), scan("F"), delete_a_marking]
    steps += [put("status", "status", "retired", None, None), put("categories", "categories", ["XO", "MV"], ["MV"], [])]
    steps += [
        lambda team: organiser.post(f"{team.path}/adjustments", {"points": -3, "reason": "Jury"}),
        lambda team: team.edit(name=f"Name {chance.random()}", contestClassId=chance.choice(classes)),
        lambda team: contest.rules(chance.choice(classes), **chance.choice(RULES)),
    ]
    tags = set()
    for _ in range(120):
        await chance.choice(steps)(chance.choice(teams))
        await relay.until_current(contest)
        tags.add((await relay.nobody.request("HEAD", f"{contest.public}/results")).headers["ETag"])
    assert len(tags) > 50
    await expect_the_same(relay, contest)


@pytest.mark.parametrize("how", ["hidden", "deleted"])
async def test_a_contest_that_goes_is_refused_although_it_was_cached_and_can_come_back(relay, contest, console, how):
    await contest.team("Foxes", "S")
    await expect_the_same(relay, contest)
    if how == "hidden":
        await contest.edit(visibleFrom=at(HOUR))
    else:
        await console.submit("/settings", "delete", typedName="Spring Rogaine")
    await relay.until_current(contest)
    for _ in range(2):
        for path in paths_of(contest):
            assert "Foxes" not in await relay.nobody.get(path, expect=404)
        assert (await same_reply(relay, paths_of(contest)[1])).headers["Refresh"] == "60"
        relay.clock.advance(1)
    if how == "hidden":
        await contest.edit(visibleFrom=at(0))
    else:
        await console.visitor.submit(f"/organiser/deleted/{contest.id}")
    assert len((await expect_the_same(relay, contest, ticking=True))["teams"]) == 1


async def test_a_crowd_costs_the_server_nothing_whatever_it_asks(relay, contest, organiser):
    hidden = await Contest.create(organiser, visibleFrom=at(HOUR))
    team = await contest.team("Foxes", "S")
    before = await relay.asked_of_the_server()

    async def viewer(number):
        query = f"?rows={number + 1}&category=C{number % 7}&_={number}"
        for path in paths_of(contest):
            await relay.nobody.get(path + query)
            for unknown in hidden.id, new_id():
                await relay.nobody.get(path.replace(contest.id, unknown) + query, expect=404)

    for code in "31", "42", "53":
        await asyncio.gather(*map(viewer, range(30)))
        await team.scan(code)
    asked = await relay.asked_of_the_server() - before
    # The first standings, and what may have changed before the broker was listened to.
    assert asked.pop(SOCKETS) <= 3
    assert asked == {LIST: 1, "/contests/{contest_id}/surroundings.json": 1}


async def test_spectators_who_claim_to_be_ahead_share_their_questions_to_the_server(relay, contest, clock):
    await relay.until_current(contest)
    before = await relay.asked_of_the_server()
    crowd = asyncio.gather(*(relay.nobody.listen(f"/ws/contests/{contest.id}?since={10**17 + n}") for n in range(40)))
    while not crowd.done():
        await relay.nobody.get("/healthz")
        clock.advance(0.02)
    assert {(await each.frame())["type"] for each in await crowd} == {"snapshot"}
    assert (await relay.asked_of_the_server() - before)[SOCKETS] < 10


async def until_listeners(relay, contest, count):
    async with redis.asyncio.from_url(relay.broker.url) as client, asyncio.timeout(PATIENCE):
        while (await client.pubsub_numsub(f"nutikas:contest:{contest.id}"))[0][1] != count:
            pass


async def test_a_contest_is_followed_while_it_is_polled_and_no_longer(relay, contest, clock):
    team = await contest.team("Foxes", "S")
    await relay.until_current(contest)
    before = await relay.asked_of_the_server()
    for code in "31", "42", "53":
        clock.advance(50)
        await team.scan(code)
        await relay.until_current(contest)
        await until_listeners(relay, contest, 1)
    assert LIST not in await relay.asked_of_the_server() - before
    clock.advance(61)
    await until_listeners(relay, contest, 0)
    await team.scan("F")
    assert (await relay.nobody.get(f"{contest.public}/results"))["teams"][0]["status"] == "finished"


async def test_pollers_are_served_through_the_loss_of_redis_and_of_the_server_and_a_restore(relay, contest, site):
    team, other = await contest.team("Foxes", "S", "31"), await Contest.create(contest.organiser)
    backup = await backup_of(site)
    await expect_the_same(relay, contest)
    await relay.broker.kill()
    await team.scan("53")
    last = await expect_the_same(relay, contest, ticking=True)
    assert last["teams"][0]["score"] == 40
    await relay.broker.start()

    await site.stop()
    relay.clock.advance(11)
    results, *pages = paths_of(contest)
    assert await relay.nobody.get(results) == last
    assert ["<b>40</b>" in await relay.nobody.get(page) for page in pages] == [True, True]
    assert PUBLIC_URL.removeprefix("https://") in await relay.nobody.get(pages[1])
    refusals = [await relay.nobody.request("GET", path) for path in paths_of(other)]
    assert {(each.status, each.headers["Retry-After"]) for each in refusals} == {(503, "5")}
    assert (json.loads(await refusals[0].text())["status"], refusals[1].headers["Refresh"]) == (503, "60")
    assert not (await relay.nobody.get("/healthz"))["upstream"]

    await go_back_to(site, backup)
    await team.scan("42")
    assert (await expect_the_same(relay, contest, ticking=True))["teams"][0]["score"] == 30
    await expect_the_same(relay, other, ticking=True)


async def test_a_browser_needs_only_the_relay_for_a_clubs_page_and_for_the_projector(relay, contest, browser):
    foxes, owls = await contest.team("Foxes", "S", "31"), await contest.team("Owls", "S")
    results, embed, screen = (relay.url + path for path in paths_of(contest))
    async with club_site(f'<iframe src="{embed}?rows=1&language=et"></iframe>') as address:
        club = await browser.open(address, PHONE)
        frame, projector = club.frame_locator("iframe"), await watch(browser, screen)
        await expect_state(frame, "live")
        await owls.scan("53")
        await expect_names(frame, "Owls")
        await expect_names(projector, "Owls", "Foxes")
        poll = """async (url) => {
            const headers = {"If-None-Match": (await fetch(url)).headers.get("ETag")};
            return (await fetch(url, {headers})).status;
        }"""
        assert await club.evaluate(poll, results) == 304

    # A page that comes back from the browser's cache asks for the time.
    await projector.goto("about:blank")
    async with projector.expect_response(lambda reply: reply.request.resource_type == "fetch") as asking:
        await projector.go_back()
    assert (urlsplit((reply := await asking.value).url).path.split("/")[1], reply.status) == ("static", 200)
    await foxes.scan("53")
    await expect_names(projector, "Foxes", "Owls")
