"""From `freezeAt` until the thaw, the public keeps the standings of that moment."""

import sqlite3
from contextlib import closing

import pytest

from nutikas_live.challenges import tasks as challenges
from nutikas_live.predictions import tasks as duels
from nutikas_live.web.forms import VISITOR_COOKIE
from tests.support.clock import at
from tests.support.contest import CLASS, HOUR, ORGANISER, queued
from tests.support.tour import Tour, name, readable


@pytest.fixture
async def tour(organiser):
    return await Tour.create(organiser)


async def public_view(site, tour):
    """Every answer to a GET from nobody, and the channel's first frame. Its seq is left out of the pages too."""
    await site.app[challenges.FOLLOWER].catch_up()
    await site.app[duels.FOLLOWER].task.idle.wait()
    frame = await first_frame(site, tour)
    view = {"snapshot": frame["data"]}
    for route in tour.routes:
        if route.method == "GET":
            reply = await site.nobody.request("GET", tour.path(route), headers={"Cookie": f"{VISITOR_COOKIE}=same"})
            text = (await readable(reply)).replace(site.url.removeprefix("http://"), "")
            text = text.replace(f'"seq":{frame["seq"]},', "")
            view[name(route)] = reply.status, reply.headers.get("ETag") if "json" in reply.content_type else None, text
    return view


async def first_frame(site, tour):
    return await (await site.nobody.listen(f"/ws/contests/{tour.contest.id}")).news()


async def differences(site, twin, tour):
    ours, theirs = await public_view(site, tour), await public_view(twin, tour)
    assert "Foxes" in ours["GET /contests/{contest_id}"][2]
    return [where for where in ours if ours[where] != theirs[where]]


async def race_on(tour):
    contest, team, rival, organiser = tour.contest, tour.team, tour.rival, tour.contest.organiser
    await team.scan("Kx42")
    await organiser.post(f"{ORGANISER}/contest-classes/{contest.class_id}/start")
    await rival.batch(queued("Kx53", 100), queued("Kx42", 200), queued("F", 300), queued("Kx31", 400))
    await contest.team("Latecomers", "S", "Kx53", class_id=await contest.add_class(name="Late class"))
    await organiser.post(f"{team.path}/card", {"scans": [{"cpCode": "Kx53", "dt": at(20)}]})


async def correct(tour):
    contest, team, ids, organiser = tour.contest, tour.team, tour.ids, tour.contest.organiser
    await organiser.post(f"{ORGANISER}/held-scans/{ids['held_scan_id']}/accept")
    await organiser.delete(f"{ORGANISER}/markings/{ids['marking_id']}?rescore=true")
    await organiser.delete(f"{ORGANISER}/adjustments/{ids['adjustment_id']}")
    await organiser.put(f"{ORGANISER}/check-points/{ids['checkpoint_id']}", {"cpid": "New", "cpCode": "9", "score": 77})
    await organiser.put(f"{ORGANISER}/contest-classes/{contest.class_id}", CLASS | {"name": "Sprint", "duration": 1})
    await organiser.put(f"{team.path}/status", {"status": "disqualified", "reason": "Jury"})
    await organiser.put(f"{team.path}/categories", {"categories": ["WV"]})
    await team.edit(name="Renamed", number=50)
    await organiser.post(f"{contest.path}/rescore")


@pytest.mark.slow
async def test_nothing_public_changes_across_a_restart_and_the_close(start_site, tmp_path, clock):
    """The twin is a second server with a copy of the database, in which nothing happens after the freeze."""
    settings = {"public_url": "https://live.example.org"}
    site = await start_site(**settings)
    tour = await Tour.create(await site.organiser())
    await tour.widen()
    await tour.contest.team("Home already", "S", "Kx42", "F")
    await tour.contest.settings(freezeAt=at(60))
    with closing(sqlite3.connect(site.settings.db)) as source, closing(sqlite3.connect(tmp_path / "twin.db")) as copy:
        source.backup(copy)
    twin = await start_site(db=tmp_path / "twin.db", **settings)

    clock.advance(60)
    for happenings in race_on, correct:
        # Each start gives a new seq, so that is compared with the server's own.
        before = await first_frame(site, tour)
        await happenings(tour)
        assert (await differences(site, twin, tour), await first_frame(site, tour)) == ([], before)
        await site.restart()
    clock.advance(6 * HOUR)
    await tour.rival.edit("?rescore=true", finishDT=at(HOUR))
    await site.restart()
    assert await differences(site, twin, tour) == []

    await tour.contest.settings(freezeAt=None)
    changed = {"GET /api/v1/contests/{contest_id}/results", "GET /contests/{contest_id}", "snapshot"}
    changed |= {"GET /challenges/{challenge_id}", "GET /contests/{contest_id}/duels"}
    ours, theirs = await public_view(site, tour), await public_view(twin, tour)
    assert all(ours[where] != theirs[where] for where in changed)


async def test_an_open_channel_is_silent_until_the_thaw_delivers_all_that_waited(tour, clock):
    contest = tour.contest
    await contest.settings(freezeAt=at(0))
    spectator, feed = await contest.spectator(), await contest.feed()
    frozen = await spectator.news()
    await feed.news()
    reply = await tour.team.batch(*(queued("Kx42", second) for second in range(70)))
    waited = [scan["markingId"] for scan in reply["scans"]]
    assert [each["id"] for each in (await feed.news())["data"]["markings"]] == waited
    clock.advance(26)
    assert await spectator.frame() == {"type": "ping"}

    await contest.settings(freezeAt=None)
    for listener in spectator, await contest.spectator(f"?since={frozen['seq']}"):
        thawed = await listener.news()
        assert (thawed["type"], thawed["seq"] > frozen["seq"]) == ("snapshot", True)
        assert [each["id"] for each in thawed["data"]["markings"]] == waited
        assert thawed["data"]["teams"] == (await contest.results())["teams"]
        assert thawed["data"]["teams"][0]["score"] == 30


async def test_scans_count_publicly_up_to_the_freeze(contest, clock):
    team = await contest.team("Foxes", "S")
    await contest.settings(freezeAt=at(60))
    for code in "31", "42", "53":
        clock.advance(29.5)
        await team.scan(code)
    results = await contest.results()
    assert (results["frozenAt"], results["teams"][0]["score"]) == (at(60), 30)


async def test_a_freeze_in_the_past_begins_now_and_only_null_ends_it(contest):
    team = await contest.team("Foxes", "S", "31")
    await contest.settings(freezeAt=at(-HOUR))
    await team.scan("42")
    for change in {"freezeAt": at(HOUR)}, {"timeZone": "Europe/Tallinn"}:
        await contest.settings(**change)
        assert (await contest.results())["teams"][0]["score"] == 10
    await contest.settings(freezeAt=None)
    await contest.settings(freezeAt=at(0))
    await team.scan("53")
    assert (await contest.results())["teams"][0]["score"] == 30


async def test_the_header_may_change_while_frozen(contest):
    team = await contest.team("Foxes", "S")
    await contest.settings(freezeAt=at(0))
    before = await contest.results()
    await team.scan("31")
    await contest.edit("?rescore=true", name="Renamed", openTo=at(0))
    after = await contest.results()
    assert (after["contest"]["name"], after["contest"]["isOpenForParticipation"]) == ("Renamed", False)
    assert after["teams"] == before["teams"]


async def test_a_team_sees_its_own_score_but_its_frozen_rank_and_organisers_the_truth(contest):
    await contest.team("Leaders", "S", "31")
    team = await contest.team("Foxes", "S")
    await contest.settings(freezeAt=at(0))
    await team.scan("53")
    own, true = await team.activation(), await team.details()
    assert (own["finalScore"], own["rank"], true["rank"]) == (30, 2, 1)
    assert (await (await contest.team("Latecomers", "S", "53", "42")).activation())["rank"] is None
