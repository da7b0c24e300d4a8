"""What the end of a challenge fixes, and what it still waits for."""

import re

import pytest

from nutikas_live.rogaine.model.contests import Contest as StoredContest
from nutikas_live.storage.backup import BACK_UP_NOW
from tests.support.challenge import BY_POINTS, CODES, TIERS, Challenge, between, save_form
from tests.support.clock import at
from tests.support.contest import HOUR, Contest, queued
from tests.support.site import PASSWORD

# 53 is the only goal worth 9, so it waits for the routes.
WORTH = {"items": [{"id": "31", "points": 3}, {"id": "42", "points": 3}, {"id": "53", "points": 9}]}


async def standings(challenge):
    """Each rank, name and score, on which the snapshot, the leaderboard, the socket and the page must agree."""
    await challenge.caught_up()
    boards = [
        (await challenge.get("/snapshot"))["finalStandings"],
        (await challenge.get("/leaderboard"))["leaderboard"],
    ]
    boards.append((await (await challenge.listen()).news())["data"]["leaderboard"])
    first, *others = [[(row["rank"], row["callsign"], row["score"]) for row in board] for board in boards]
    page = await challenge.site.nobody.get(challenge.page)
    rows = re.findall(r'data-callsign="(\w+)" data-rank="(\d+)".*?class="score">(\d+)', page, re.DOTALL)
    assert [*others, [(int(rank), name, int(score)) for name, rank, score in rows]] == [first] * 3
    return first


async def waits_for(challenge):
    contest_ids = (await challenge.get("/snapshot")).get("waitingFor")
    page = await challenge.site.nobody.get(challenge.page)
    assert ("scores are not final" in page, "Final standings" in page) == (bool(contest_ids), not contest_ids)
    return contest_ids


@pytest.mark.parametrize(("how", "rank"), [("leaves", 2), ("deletes her account", 2), ("is removed", 1)])
async def test_whoever_goes_is_gone_from_the_final_standings(site, admin, challenge, how, rank):
    user = await site.user()
    await challenge.join("Winner", *"ABCD", person=user)
    second = await challenge.join("Second", "A")
    await challenge.end()
    listener, heard = await challenge.listen(), []
    await listener.news()
    site.db.listen(heard.append)
    if how == "leaves":
        await user.delete(f"{challenge.path}/leave")
    elif how == "is removed":
        await admin.delete(f"{challenge.admin_path}/participants/winner")
    else:
        assert (await (await user.with_cookie()).submit("/account/delete", {"password": PASSWORD})).status == 303
    assert "Winner" not in await challenge.all_that_is_public()
    assert [row["callsign"] for row in (await listener.news())["data"]["leaderboard"]] == ["Second"]
    assert await standings(challenge) == [(rank, "Second", 1)]
    assert (await challenge.get("/progress", second))["rank"] == rank
    snapshot = await challenge.get("/snapshot")
    assert (snapshot["totalParticipants"], snapshot["statistics"]) == (1, {"averageScore": 1, "completionRate": 0})
    assert BACK_UP_NOW in heard
    assert not [line for line in site.dump() if "Winner" in line or b"Winner".hex().upper() in line]


@pytest.mark.parametrize("by_date", [True, False])
async def test_a_goal_that_waited_counts_at_the_close_and_a_later_one_never(admin, contest, clock, by_date):
    dates = between(end=at(100 if by_date else HOUR))
    challenge = await Challenge.create(admin, goals=WORTH, sourceContests=[contest.id], **BY_POINTS, **dates)
    team = await contest.team("Foxes", "S", "31", "53")
    await challenge.join("Mari", person=team.person)
    clock.advance(100)
    await challenge.end()
    clock.advance(1)
    await team.scan("42")
    assert (await standings(challenge), await waits_for(challenge)) == ([(1, "Mari", 3)], [contest.id])
    await challenge.site.restart()
    clock.advance(5 * HOUR)
    assert (await standings(challenge), await waits_for(challenge)) == ([(1, "Mari", 12)], None)
    await admin.put(f"{team.path}/status", {"status": "disqualified", "reason": "Too late"})
    assert await standings(challenge) == [(1, "Mari", 12)]


@pytest.mark.parametrize(
    ("kind", "goals", "scores"), [("collection", CODES, (1, 2)), ("cumulative", {"targetValue": 99}, (10, 30))]
)
async def test_what_a_freeze_hid_counts_at_the_thaw_and_not_before(admin, contest, clock, kind, goals, scores):
    challenge = await Challenge.create(admin, kind, goals=goals, sourceContests=[contest.id])
    team = await contest.team("Foxes", "S", "31")
    await challenge.join("Mari", person=team.person)
    await contest.settings(freezeAt=at(0))
    await team.scan("42")
    await challenge.end()
    clock.advance(60)
    await team.scan("53")
    clock.advance(6 * HOUR)
    assert (await standings(challenge), await waits_for(challenge)) == ([(1, "Mari", scores[0])], [contest.id])
    await contest.settings(freezeAt=None)
    assert (await standings(challenge), await waits_for(challenge)) == ([(1, "Mari", scores[1])], None)


async def test_a_team_that_races_on_keeps_what_it_had_at_the_end(admin, contest, clock):
    challenge = await Challenge.create(admin, "cumulative", goals={"targetValue": 99}, sourceContests=[contest.id])
    team = await contest.team("Foxes", "S", "31")
    await challenge.join("Mari", person=team.person)
    await admin.post(f"{team.path}/adjustments", {"points": -4, "reason": "Crossed a field"})
    clock.advance(600)
    await challenge.end()
    clock.advance(3 * HOUR)
    await team.batch(queued("42", 500), queued("53", 700), queued("F", 3 * HOUR))
    assert (await team.totals())[-1] == 0
    clock.advance(2 * HOUR)
    assert await standings(challenge) == [(1, "Mari", 26)]


async def test_a_reveal_that_comes_by_a_write_is_followed(site, admin, contest, clock, monkeypatch):
    """The race alone says when its routes are public, and may say so without a new `seq`."""
    running, ended = [
        await Challenge.create(admin, goals=WORTH, sourceContests=[contest.id], **BY_POINTS) for _ in "ab"
    ]
    team = await contest.team("Foxes", "S", "31", "53")
    for challenge in running, ended:
        await challenge.join("Mari", person=team.person)
    await ended.end()
    with monkeypatch.context() as patch:
        patch.setattr(StoredContest, "reveals_routes", lambda contest, now: False)
        clock.advance(6 * HOUR)
        assert [await running.caught_up(), await ended.board()] == [[("Mari", 3)]] * 2
    assert [await running.caught_up(), await ended.board()] == [[("Mari", 12)]] * 2


async def test_a_hidden_race_is_awaited_without_its_name_and_a_later_one_is_not(admin, contest, clock):
    later = await Contest.create(admin, openFrom=at(9 * HOUR), openTo=at(10 * HOUR))
    challenge = await Challenge.create(admin, goals={}, sourceContests=[contest.id, later.id])
    await challenge.join("Mari", person=(await contest.team("Foxes", "S", "31")).person)
    await contest.edit(name="Surprise", visibleFrom=at(7 * HOUR))
    await challenge.end()
    clock.advance(6 * HOUR)
    assert (await standings(challenge), await waits_for(challenge)) == ([(1, "Mari", 0)], [contest.id])
    assert "Surprise" not in await challenge.all_that_is_public()
    clock.advance(HOUR)
    assert (await standings(challenge), await waits_for(challenge)) == ([(1, "Mari", 1)], None)


async def test_the_wait_for_a_course_that_stays_open_can_be_cut_short(admin, contest, clock):
    challenge = await Challenge.create(admin, goals=WORTH, sourceContests=[contest.id], **BY_POINTS)
    await challenge.join("Mari", person=(await contest.team("Foxes", "S", "31", "53")).person)
    visitor, path = await admin.with_cookie(), f"/admin{challenge.page}/final"
    assert (await visitor.submit(path)).status == 404
    await challenge.end()
    assert [(await visitor.submit(path)).status for _ in range(2)] == [303, 303]
    clock.advance(6 * HOUR)
    assert (await standings(challenge), await waits_for(challenge)) == ([(1, "Mari", 3)], None)


async def test_an_ended_challenge_keeps_its_tiers_and_takes_a_new_name(admin, challenge):
    device = await challenge.join("Mari", "A", "B")
    await challenge.end()
    before = await challenge.get("/leaderboard"), await challenge.get("/progress", device)
    body = await challenge.get() | {"name": "Renamed"}
    assert "warnings" not in await admin.put(challenge.admin_path, body)
    body["configuration"] |= {"tiers": [{"id": "top", "threshold": 1}], "goals": CODES}
    reply = await admin.put(challenge.admin_path, body)
    assert (reply["data"]["name"], reply["data"]["configuration"]["tiers"]) == ("Renamed", TIERS)
    assert "stay as they were" in reply["warnings"][0]

    visitor, path = await admin.with_cookie(), f"/admin{challenge.page}/edit"
    assert 'name="tiers"' not in await visitor.get(path)
    opened_earlier = await save_form(visitor, path, goals="Goal A", tiers="Top; 1")
    assert (opened_earlier.status, "stay as they were" in await opened_earlier.text()) == (409, True)
    assert (await visitor.submit(path, {"name": "Last year", "category": "club"})).status == 303
    assert (await challenge.get())["name"] == "Last year"
    assert (await challenge.get("/leaderboard"), await challenge.get("/progress", device)) == before
