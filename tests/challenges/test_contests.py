"""Challenges that follow races."""

import pytest

from nutikas_live.challenges import contests
from nutikas_live.challenges.tasks import FOLLOWER
from tests.support.challenge import BY_POINTS, CODES, Challenge, between, refusal
from tests.support.clock import at
from tests.support.contest import HOUR, ORGANISER, Contest
from tests.support.lobby import Lobby
from tests.support.site import IDENTITY, PASSWORD


@pytest.fixture
async def hunt(admin, contest):
    return await Challenge.create(admin, goals=CODES, sourceContests=[contest.id])


async def until(listener, *board):
    while [(row["callsign"], row["score"]) for row in (await listener.news())["data"]["leaderboard"]] != list(board):
        pass


async def test_a_scan_moves_every_member_and_awards_a_badge(contest, hunt):
    badge = await hunt.badge(tierId="half")
    team = await contest.team("Foxes", "S", "31")
    await hunt.join("Mari", person=team.person)
    await hunt.join("Jüri", person=(await team.mate()).person)
    assert await hunt.board() == [("Mari", 1), ("Jüri", 1)]
    listener = await hunt.listen()
    for code in ("31", "W", "42"):
        await team.scan(code)
    while {row["score"] for row in (await listener.news())["data"]["leaderboard"]} != {2}:
        pass
    mine = await hunt.get("/participation", team.person)
    assert (mine["progress"]["completedGoals"], mine["badges"][0]["id"]) == (["31", "42"], badge)


async def test_it_takes_an_account_and_no_reports(contest, hunt):
    assert await hunt.refuses("Guest") == (401, "INVALID_TOKEN")
    device = await hunt.join("Mari", person=(await contest.team()).person)
    assert await refusal(device, "POST", f"{hunt.path}/progress", {"completedGoals": ["31"]}) == (
        400,
        "VALIDATION_ERROR",
    )
    assert await hunt.board() == [("Mari", 0)]


async def test_corrections_are_followed(organiser, contest, hunt):
    team = await contest.team("Foxes", "S", "31", "42")
    await hunt.join("Mari", person=team.person)
    await organiser.delete(f"{ORGANISER}/markings/{(await contest.markings())[0]['id']}?rescore=true")
    assert await hunt.caught_up() == [("Mari", 1)]
    await organiser.put(f"{team.path}/status", {"status": "disqualified", "reason": "Took a bus"})
    assert await hunt.caught_up() == [("Mari", 0)]
    await organiser.put(f"{team.path}/status", {"status": None})
    assert await hunt.caught_up() == [("Mari", 1)]
    await organiser.post(f"{ORGANISER}/user-teams/{team.user_team_id}/revoke")
    assert await hunt.caught_up() == [("Mari", 0)]


async def test_joining_a_team_later_brings_its_checkpoints(site, contest, hunt):
    team, late = await contest.team("Foxes", "S", "31"), await site.user()
    await hunt.join("Late", person=late)
    listener = await hunt.listen()
    await late.post("/api/v1/userteams/join", {"code": (await team.activation())["joinCode"]})
    await until(listener, ("Late", 1))


async def test_final_scores_are_summed_over_visible_contests(admin, organiser, contest, clock):
    other = await Contest.create(organiser)
    challenge = await Challenge.create(
        admin, "cumulative", goals={"targetValue": 100}, sourceContests=[contest.id, other.id]
    )
    team = await contest.team("Foxes", "S", "31", "42")
    await contest.team("Spare", "S", "31", person=team.person)
    await challenge.join("Mari", person=team.person)
    await other.team("Foxes", "S", "53", person=team.person)
    assert await challenge.caught_up() == [("Mari", 60)]
    await organiser.post(f"{team.path}/adjustments", {"points": -5, "reason": "Crossed a field"})
    assert await challenge.caught_up() == [("Mari", 55)]
    await other.edit(visibleFrom=at(HOUR), openFrom=at(HOUR))
    assert await challenge.caught_up() == [("Mari", 25)]
    listener = await challenge.listen()
    clock.advance(HOUR)
    await until(listener, ("Mari", 55))


async def test_a_freeze_holds_the_challenge_still(contest, hunt, clock):
    await hunt.badge(tierId="half")
    team = await contest.team("Foxes", "S", "31")
    mate = await team.mate()
    await hunt.join("Mari", person=team.person)
    await contest.settings(freezeAt=at(60))
    clock.advance(60)
    await hunt.caught_up()
    before = await hunt.get("/leaderboard"), await hunt.get("/participation", team.person)
    await team.scan("42")
    await hunt.caught_up()
    assert (await hunt.get("/leaderboard"), await hunt.get("/participation", team.person)) == before
    await hunt.join("Jüri", person=mate.person)
    assert await hunt.board() == [("Mari", 1), ("Jüri", 1)]
    await contest.settings(freezeAt=None)
    assert sorted(await hunt.caught_up()) == [("Jüri", 2), ("Mari", 2)]


async def test_nothing_public_tells_two_routes_apart(site, admin, contest):
    seen = []
    for code in ("31", "53"):
        challenge = await Challenge.create(admin, goals={}, sourceContests=[contest.id])
        await challenge.join("Mari", person=(await contest.team("Foxes", "S", code)).person)
        page = await site.nobody.get(challenge.page)
        public = [await challenge.get(), await challenge.get("/leaderboard?around=Mari")]
        public += [(await (await challenge.listen()).news())["data"], page.partition('<section class="standings">')[2]]
        assert await challenge.board() == [("Mari", 1)]
        seen.append(str([*public, await challenge.end()]).replace(challenge.id, ""))
    assert seen[0] == seen[1]
    assert "QR-" not in seen[0]


async def test_only_scans_within_the_dates_and_after_joining_count(admin, contest, clock):
    sourced = {"goals": CODES, "sourceContests": [contest.id]}
    dated = await Challenge.create(admin, "timeBounded", **sourced, **between(at(10), at(HOUR)))
    fresh = await Challenge.create(admin, **sourced, historicalQsosAllowed=False)
    team = await contest.team("Foxes", "S", "31")
    clock.advance(10)
    await team.scan("42")
    clock.advance(10)
    for challenge in (dated, fresh):
        await challenge.join("Mari", person=team.person)
    await team.scan("53")
    assert (await dated.caught_up(), await fresh.board()) == ([("Mari", 2)], [("Mari", 1)])


async def test_whoever_scanned_first_is_ahead_whenever_they_joined(contest, hunt, clock):
    early = await contest.team("Early", "S", "31")
    clock.advance(5)
    await hunt.join("Late", person=(await contest.team("Late", "S", "42")).person)
    await hunt.join("Early", person=early.person)
    assert await hunt.board() == [("Early", 1), ("Late", 1)]


async def test_what_was_missed_is_caught_up_at_start_and_at_the_end(site, contest, hunt):
    team = await contest.team("Foxes", "S")
    await hunt.join("Mari", person=team.person)
    await site.app[FOLLOWER]._one_round.acquire()
    await team.scan("31")
    assert await hunt.board() == [("Mari", 0)]
    await site.restart()
    await until(await hunt.listen(), ("Mari", 1))
    await site.app[FOLLOWER]._one_round.acquire()
    await team.scan("42")
    assert (await hunt.end())["finalStandings"][0]["score"] == 2


async def test_a_scan_concerns_only_its_own_team(site, contest):
    teams = [await contest.team(f"Team {number}", "S") for number in range(3)]
    everyone = await site.db.read(contests.change_since, contest.id, None)
    await teams[0].scan("31")
    change = await site.db.read(contests.change_since, contest.id, everyone)
    assert (len(everyone.user_ids), len(change.user_ids)) == (3, 1)


async def test_naming_a_source_replaces_what_was_reported(contest, challenge):
    await challenge.join("Guest", "A", "B")
    await challenge.join("Mari", person=(await contest.team("Foxes", "S", "31")).person)
    await challenge.edit(goals=CODES, sourceContests=[contest.id])
    assert await challenge.caught_up() == [("Mari", 1), ("Guest", 0)]


@pytest.mark.parametrize(
    ("points", "during", "after"), [({"31": 1}, 0, 1), ({"31": 5, "42": 5, "53": 9, "elsewhere": 9}, 5, 14)]
)
async def test_a_goal_that_the_score_would_name_waits_for_the_close(site, admin, contest, clock, points, during, after):
    goals = {"items": [{"id": code, "points": worth} for code, worth in points.items()]}
    challenge = await Challenge.create(admin, goals=goals, scoring={"method": "points"}, sourceContests=[contest.id])
    await challenge.join("Mari", person=(await contest.team("Foxes", "S", "31", "53")).person)
    assert await challenge.caught_up() == [("Mari", during)]
    assert "count only once" in await site.nobody.get(challenge.page)
    listener = await challenge.listen()
    clock.advance(5 * HOUR)
    await until(listener, ("Mari", after))
    assert "count only once" not in await site.nobody.get(challenge.page)


async def test_a_contests_page_links_to_its_challenge(site, contest, hunt):
    assert f'href="{hunt.page}"' in await site.nobody.get(f"/contests/{contest.id}")


async def test_a_lobbys_team_gives_its_points_but_no_name_route_or_split(site, admin, organiser, contest, clock):
    worth = {"31": 5, "42": 5, "53": 9}
    goals = {"items": [{"id": code, "points": points} for code, points in worth.items()]}
    sourced = {"sourceContests": [contest.id]}
    hunt = await Challenge.create(admin, goals=goals, **BY_POINTS, **sourced)
    pair = await Challenge.create(admin, goals={"items": goals["items"][:2]}, **sourced)
    total = await Challenge.create(admin, "cumulative", goals={"targetValue": 60}, **sourced)
    [pupil] = await (await Lobby.create(organiser, contest_class_id=contest.class_id)).start_with("Kati Kask")
    user_team_id, account = (await pupil.me())["user_team_id"], await site.user()
    for code in worth:
        clock.advance(60)
        await pupil.post("/api/v1/markings", {"userTeamId": user_team_id, "checkPointId": f"QR-{code}"})
    await pupil.post(f"{IDENTITY}/login", {"email": account.email, "password": PASSWORD})
    for challenge in hunt, pair, total:
        await challenge.join("Fox", person=account)
    clock.advance(5 * HOUR)
    assert [await each.caught_up() for each in (hunt, pair, total)] == [[("Fox", 10)], [("Fox", 2)], [("Fox", 60)]]
    for challenge in pair, total:
        assert (await challenge.get("/leaderboard"))["leaderboard"][0]["completedAt"] == at(0)
        assert "Kati" not in await challenge.all_that_is_public()
