import asyncio

import aiohttp
import pytest

from nutikas_live.accounts import users
from nutikas_live.core.ids import new_id
from tests.support.clock import at
from tests.support.contest import HOUR, ORGANISER, Contest
from tests.support.site import IDENTITY, PASSWORD, Person
from tests.support.watcher import Watcher


async def refusal(person, path, headers=None):
    with pytest.raises(aiohttp.WSServerHandshakeError) as refused:
        await person.listen(path, headers)
    return refused.value.status


async def opened(connecting):
    listener = await connecting
    assert (await listener.frame())["type"] == "snapshot"
    return listener


async def test_the_first_frame_is_the_results_and_the_latest_fifty_markings_oldest_first(contest):
    team = await contest.team("Foxes", "S")
    await contest.team("Still at home")
    for second in range(1, 61):
        await team.scan("31", second)
    public, private = await (await contest.spectator()).frame(), await (await contest.feed()).frame()
    markings = public["data"].pop("markings")
    assert public["data"] == await contest.results()
    assert [marking["dt"] for marking in markings] == [at(second) for second in range(11, 61)]
    assert set(markings[0]) == {"id", "teamId", "teamName", "dt", "score", "checkPointType"}
    assert [row["name"] for row in private["data"]["teams"]] == ["Foxes", "Still at home"]
    assert private["data"]["markings"] == (await contest.markings())[49::-1]


async def test_an_update_has_the_whole_row_of_a_new_team_and_never_a_rank(contest):
    spectator = await opened(contest.spectator())
    team = await contest.team("Foxes", "S")
    [row] = (await spectator.frame())["data"]["teams"]
    assert row | {"rank": 1} == (await contest.results())["teams"][0]
    assert "rank" not in row
    await team.scan("31")
    assert (await spectator.frame())["data"]["teams"] == [
        {"id": team.id, "score": 10, "bonus": 0, "penalty": 0, "finalScore": 10}
    ]


async def test_a_rejected_scan_sends_nothing_and_a_repeat_sends_its_marking(contest):
    team = await contest.team("Foxes", "S", "31")
    listeners = await opened(contest.spectator()), await opened(contest.feed())
    assert not (await team.scan("nonsense"))["statusOk"]
    assert not (await team.scan("S"))["statusOk"]
    await team.scan("31")
    for listener in listeners:
        assert [marking["score"] for marking in (await listener.frame())["data"]["markings"]] == [0]


async def test_spectators_who_join_during_a_rush_get_each_later_marking_once_and_in_order(contest):
    teams = [await contest.team(f"Team {number}", "S") for number in range(4)]
    watchers = []

    async def race(team):
        for _ in range(10):
            await team.scan("31")

    async def arrive():
        for _ in range(10):
            watchers.append(Watcher(contest))
            await watchers[-1].connect()

    await asyncio.gather(arrive(), *map(race, teams))
    accepted = [marking["id"] for marking in reversed(await contest.markings())]
    for watcher in watchers:
        await watcher.until_equal_to_rest(accepted)
        assert [marking["id"] for frame in watcher.frames for marking in frame["data"]["markings"]] == accepted


async def test_resuming_gives_what_was_missed_also_across_a_restart(contest):
    team = await contest.team("Foxes", "S")
    watcher = Watcher(contest)
    seq = (await watcher.connect())["seq"]
    assert await watcher.connect() == {"type": "update", "seq": seq, "data": {"teams": [], "markings": []}}
    await contest.site.restart()
    assert await watcher.listener.close_code() == 1001
    await team.scan("31")
    await team.scan("42")
    frame = await watcher.connect()
    assert (frame["type"], len(frame["data"]["teams"])) == ("update", 1)
    assert [marking["score"] for marking in frame["data"]["markings"]] == [10, 20]


async def test_resuming_past_a_change_of_structure_gives_a_snapshot_with_every_missed_marking(contest):
    team = await contest.team("Foxes", "S")
    watcher = Watcher(contest)
    await watcher.connect()
    for _ in range(55):
        await team.scan("31")
    await contest.edit(name="Autumn Rogaine")
    frame = await watcher.connect()
    assert (frame["type"], len(frame["data"]["markings"])) == ("snapshot", 55)
    assert (await (await contest.spectator(f"?since={watcher.seq + 800}")).frame())["type"] == "snapshot"


async def test_many_different_resumes_are_all_answered(contest):
    team = await contest.team("Foxes", "S")
    watcher, seqs = Watcher(contest), []
    await watcher.connect()
    for _ in range(30):
        seqs.append(watcher.seq)
        await team.scan("31")
        watcher.take(await watcher.listener.frame())
    listeners = await asyncio.gather(*(contest.spectator(f"?since={seq}") for seq in seqs))
    assert [len((await each.frame())["data"]["markings"]) for each in listeners] == list(range(30, 0, -1))


async def test_each_change_of_structure_sends_a_snapshot(contest):
    team, idle = await contest.team("Foxes", "S", "31", "42"), await contest.team("Idle")
    latest, earlier, _ = await contest.markings()
    rules = await contest.organiser.get(f"{ORGANISER}/contest-classes/{contest.class_id}")
    spectator = await opened(contest.spectator())
    for change in (
        lambda: contest.organiser.put(f"{ORGANISER}/markings/{earlier['id']}", earlier | {"score": 1}),
        lambda: contest.organiser.delete(f"{ORGANISER}/markings/{latest['id']}"),
        lambda: contest.organiser.put(f"{ORGANISER}/contest-classes/{contest.class_id}", rules | {"name": "Elite"}),
        lambda: contest.edit(name="Autumn Rogaine"),
        lambda: contest.organiser.delete(idle.path),
        lambda: team.edit(startDT=None),
    ):
        await change()
        frame = await spectator.frame()
        assert (frame["type"], frame["data"]["teams"]) == ("snapshot", (await contest.results())["teams"])


async def test_opening_and_closing_send_a_snapshot_with_no_write(organiser, clock):
    contest = await Contest.create(organiser, openFrom=at(10), openTo=at(20))
    spectator = await contest.spectator()
    frames = [await spectator.frame()]
    for _ in range(2):
        clock.advance(10)
        frames.append(await spectator.frame())
    headers = [
        (frame["data"]["contest"]["isOpenForParticipation"], frame["data"]["contest"]["hasResults"]) for frame in frames
    ]
    assert headers == [(False, False), (True, True), (False, True)]
    assert frames[0]["seq"] < frames[1]["seq"] < frames[2]["seq"]
    assert (await (await contest.spectator(f"?since={frames[1]['seq']}")).frame())["type"] == "snapshot"


async def test_a_quiet_channel_pings_every_25_seconds(contest, clock):
    spectator = await opened(contest.spectator())
    for _ in range(2):
        clock.advance(25)
        assert await spectator.frame() == {"type": "ping"}
    clock.advance(24)
    await contest.team("Foxes", "S")
    assert (await spectator.frame())["type"] == "update"


async def test_a_refused_handshake_gets_the_status_that_rest_would(contest, site):
    private, hidden = (
        f"/ws/organiser/contests/{contest.id}",
        await Contest.create(contest.organiser, visibleFrom=at(HOUR)),
    )
    assert await refusal(site.nobody, f"/ws/contests/{new_id()}") == 404
    assert await refusal(site.nobody, f"/ws/contests/{hidden.id}") == 404
    assert await refusal(site.nobody, f"/ws/contests/{contest.id}?since=-1") == 400
    assert await refusal(site.nobody, private) == 401
    assert await refusal(await site.user(), private) == 403
    assert await refusal(await site.organiser("Another Club"), private) == 404
    await opened(hidden.feed())
    await site.nobody.get(f"/ws/contests/{contest.id}", expect=400)


async def test_the_organisers_channel_takes_a_query_token_or_the_cookie_from_our_own_pages(contest, site):
    path, visitor = f"/ws/organiser/contests/{contest.id}", await contest.organiser.with_cookie()
    await opened(site.nobody.listen(f"{path}?access_token={contest.organiser.jwt}"))
    assert await refusal(visitor, path, {"Origin": "https://example.org"}) == 401
    assert await refusal(visitor, path) == 401
    feed = await opened(visitor.listen(path, {"Origin": site.url}))
    await visitor.submit("/logout")
    assert await feed.close_code() == 4401


async def test_an_expired_token_closes_the_socket_with_4401(contest, site, clock):
    login = {"email": contest.organiser.email, "password": PASSWORD}
    brief = Person(site, tokens=await site.nobody.post(f"{IDENTITY}/login?expiresInSeconds=5", login))
    feed = await opened(brief.listen(f"/ws/organiser/contests/{contest.id}"))
    clock.advance(5)
    assert await feed.close_code() == 4401


async def test_withdrawn_access_closes_the_socket_with_4401(contest, site):
    feed = await opened(contest.feed())
    await site.db.write(lambda tx: users.end_logins(tx, tx.value("SELECT id FROM users")))
    assert await feed.close_code() == 4401


async def test_hiding_or_deleting_a_contest_closes_with_4404(organiser):
    contest = await Contest.create(organiser, course={})
    spectator, feed = await opened(contest.spectator()), await opened(contest.feed())
    await contest.edit(visibleFrom=at(HOUR))
    assert await spectator.close_code() == 4404
    await organiser.delete(f"{ORGANISER}/contest-classes/{contest.class_id}")
    await organiser.delete(contest.path)
    assert await feed.close_code() == 4404


async def test_a_clients_frames_are_ignored_up_to_4_kib_and_its_pings_answered(contest, site):
    socket = await site.session.ws_connect(f"{site.url}/ws/contests/{contest.id}", autoping=False)
    await socket.receive_json()
    await socket.send_str("x" * 4096)
    await socket.ping(b"there?")
    assert (await socket.receive())[:2] == (aiohttp.WSMsgType.PONG, b"there?")
    await socket.send_str("x" * 4097)
    assert (await socket.receive()).data == 1009


async def test_connections_past_the_bound_are_refused_and_scans_go_on(start_site):
    site = await start_site(max_sockets=2)
    contest = await Contest.create(await site.organiser())
    first, _ = await opened(contest.spectator()), await opened(contest.spectator())
    assert await refusal(site.nobody, f"/ws/contests/{contest.id}") == 503
    await contest.team("Foxes", "S")
    await first.socket.close()
    await opened(contest.spectator())
