import re

import pytest

from tests.support.clock import at
from tests.support.contest import HOUR, ORGANISER, Team, queued
from tests.support.lobby import BASE, Lobby


async def team_of(contest, guest):
    user_team_id = (await guest.me())["user_team_id"]
    return Team(contest, guest, (await guest.get(f"/api/v1/userteams/{user_team_id}"))["teamId"], user_team_id)


async def racing(contest, lobby, *names):
    return [await team_of(contest, guest) for guest in await lobby.start_with(*names)]


async def dashboard(contest):
    return await (await contest.organiser.with_cookie()).get(f"/organiser/contests/{contest.id}/live")


async def safety_list(contest):
    """The ids of the teams that the organiser's dashboard shows as still out."""
    panel = re.search(r'<section id="safety".*?</section>', await dashboard(contest), re.DOTALL)[0]
    return set(re.findall(r"/teams/([\w-]{36})", panel))


async def next_notice(feed):
    while not (await feed.news())["data"].get("notices"):
        pass


async def test_only_a_class_of_ones_own_contest_can_be_chosen(site, contest, tied):
    assert tied.created["contest_class_id"] == (await tied.detail())["contest_class_id"] == contest.class_id
    rival = await site.organiser("Another Club")
    refusal = await rival.post(f"{BASE}/sessions", {"contest_class_id": contest.class_id}, expect=404)
    assert refusal == {"detail": "Class not found."}


async def test_starting_enters_everyone_at_one_moment_and_nobody_else(contest, tied, clock):
    await contest.team("Foxes")
    await (await tied.join("Gone")).leave()
    spectator = await contest.spectator()
    await spectator.frame()
    clock.advance(20)
    alice, _ = await tied.start_with("Alice", "Bob")
    shown = (await spectator.news())["data"]["teams"]
    assert sorted((team["name"], team["startDT"]) for team in shown) == [("#2", at(20)), ("#3", at(20))]
    assert (await alice.me())["contest_id"] == contest.id


async def test_a_guests_scans_reach_the_feed_by_name_and_the_leaderboard_only_as_points(contest, tied):
    [alice] = await racing(contest, tied, "Alice")
    spectator, feed = await contest.spectator(), await contest.feed()
    await spectator.frame(), await feed.frame()
    assert (await alice.scan("31"))["statusOk"]
    assert [each["teamName"] for each in (await feed.news())["data"]["markings"]] == ["Alice"]
    public = (await spectator.news())["data"]
    assert (public["markings"], [team["score"] for team in public["teams"]]) == ([], [10])
    assert (await alice.batch(queued("42", 0)))["scans"][0]["outcome"] == "accepted"
    assert [(team["name"], team["score"]) for team in (await contest.results())["teams"]] == [("#1", 30)]


async def test_a_token_scans_and_reads_for_its_own_team_alone(contest, tied):
    alice, bob = await racing(contest, tied, "Alice", "Bob")
    for other in (bob, await contest.team("Foxes", "S")):
        borrowed = Team(contest, alice.person, other.id, other.user_team_id)
        assert not (await borrowed.scan("31"))["statusOk"]
        assert (await borrowed.batch(queued("31", 0)))["scans"][0]["outcome"] == "rejected"
        await alice.person.get(f"/api/v1/userteams/{other.user_team_id}", expect=403)
    await alice.person.leave()
    await alice.person.post("/api/v1/markings", {"userTeamId": alice.user_team_id, "checkPointId": "QR-31"}, expect=401)
    assert [each["teamName"] for each in await contest.markings()] == ["Foxes"]


async def test_a_guests_team_cannot_be_joined(site, contest, tied):
    [alice] = await racing(contest, tied, "Alice")
    assert not (await alice.activation())["joinCode"]
    await (await site.user()).post("/api/v1/userteams/join", {"code": (await alice.details())["joinCode"]}, expect=404)


async def test_a_guests_positions_stay_private_after_the_routes_are_revealed(site, contest, tied, clock):
    [alice], foxes = await racing(contest, tied, "Alice"), await contest.team("Foxes", "S")
    await alice.scan("31", lat="59.40123", lon="24.70123")
    await foxes.scan("31", lat="59.40456", lon="24.70456")
    clock.advance(6 * HOUR)
    shown = [await site.nobody.request("GET", f"{contest.public}/teams/{team.id}") for team in (alice, foxes)]
    assert [reply.status for reply in shown] == [200, 200]
    assert "59.40123" not in await shown[0].text()
    assert "59.40456" in await shown[1].text()
    assert "59.40123" in [each["lat"] for each in await contest.markings()]


async def test_the_end_stops_the_clock_of_those_still_out_and_keeps_them_on_the_safety_list(contest, tied, clock):
    home, out, left, retired = await racing(contest, tied, "Home", "Out", "Left", "Retired")
    await out.scan("53")
    await left.person.leave()
    await contest.organiser.put(f"{retired.path}/status", {"status": "retired", "reason": "Came back with a blister"})
    clock.advance(600)
    await home.scan("F")
    clock.set(at(HOUR + 61))
    await tied.end()
    assert [(await team.details())["finishDT"] for team in (home, out, left)] == [at(600), *[at(HOUR + 61)] * 2]
    assert await out.totals() == (30, 0, 2, 28)
    assert await safety_list(contest) == {out.id, left.id}
    assert [each["display_name"] for each in await tied.participants("still-out")] == ["Out", "Left"]
    await tied.instructor.delete(tied.path, expect=409)


async def test_checking_in_takes_someone_off_the_safety_list_and_can_be_undone(contest, tied):
    [alice] = await racing(contest, tied, "Alice")
    path = f"{tied.path}/participants/{alice.person.id}/check-in"
    await tied.instructor.post(path, expect=400)
    await tied.end()
    feed = await contest.feed()
    assert await tied.instructor.post(path) == {"participant_id": alice.person.id, "checked_in_at": at(0)}
    await next_notice(feed)
    assert await safety_list(contest) == set()
    assert (await tied.instructor.delete(path))["checked_in_at"] is None
    assert await safety_list(contest) == {alice.id}


async def test_a_scan_that_arrives_after_a_timed_end_counts_by_its_time(site, contest, clock):
    lobby = await Lobby.create(contest.organiser, contest_class_id=contest.class_id, duration_seconds=900)
    [alice] = await racing(contest, lobby, "Alice")
    await site.stop()
    clock.advance(2000)
    await site.start()
    assert (await alice.batch(queued("42", 800)))["scans"][0]["outcome"] == "accepted"
    await alice.batch(queued("53", 901))
    details = await alice.details()
    assert (details["finalScore"], details["finishDT"]) == (20, at(900))


async def test_a_lobby_that_is_ended_after_its_contest_stops_the_clocks_at_the_close(contest, tied, clock):
    await contest.edit(openTo=at(600))
    [alice] = await racing(contest, tied, "Alice")
    clock.advance(24 * HOUR)
    await tied.end()
    assert (await alice.details())["finishDT"] == at(600)


async def test_messages_go_to_the_organisers_dashboard(contest, tied):
    [alice] = await racing(contest, tied, "Alice")
    feed = await contest.feed()
    await alice.person.say("we are lost")
    await next_notice(feed)
    assert "we are lost" in await dashboard(contest)


async def test_a_race_that_is_not_open_cannot_be_started(site, contest, tied):
    await contest.edit(openFrom=at(HOUR))
    await (await tied.join()).ready()
    before = site.dump()
    assert "not open" in (await tied.start(expect=400))["detail"]
    assert site.dump() == before


async def test_a_lobby_outlives_its_teams_and_its_class(contest, tied):
    [alice] = await racing(contest, tied, "Alice")
    await contest.organiser.delete(alice.path)
    await contest.organiser.delete(f"{ORGANISER}/contest-classes/{contest.class_id}")
    assert (await alice.person.me())["user_team_id"] is None
    await alice.person.say("hello?")
    assert (await tied.end())["status"] == "ended"


async def test_the_instructors_roster_follows_points_and_finishes(contest, tied, clock):
    alice, bob = await racing(contest, tied, "Alice", "Bob")
    desk = await tied.instructor.listen(f"/ws/lobbies/{tied.id}")
    await desk.frame()
    await alice.batch(queued("42", 0), queued("F", 0))
    await bob.scan("31")
    clock.advance(2)
    roster = (await desk.news())["data"]["roster"]
    assert [(row["state"], row["points"]) for row in roster] == [("finished", 20), ("started", 10)]
    await contest.settings(freezeAt=at(2))
    clock.advance(2)
    assert [row["points"] for row in (await desk.news())["data"]["roster"]] == [None, None]


@pytest.mark.parametrize(("scanned", "finish", "points"), [(3000, 3000, 20), (5990, 5990, 0), (6200, 6000, 0)])
async def test_a_finish_that_arrives_after_the_end_stands_if_it_came_first(
    contest, tied, clock, scanned, finish, points
):
    [alice] = await racing(contest, tied, "Alice")
    clock.advance(6000)
    await tied.end()
    clock.advance(600)
    await alice.batch(queued("42", 900), queued("F", scanned))
    details = await alice.details()
    assert (details["finishDT"], details["finalScore"], len(await contest.held())) == (
        at(finish),
        points,
        scanned > finish,
    )


async def test_a_guest_who_is_removed_from_their_team_is_still_not_named(contest, tied):
    [alice] = await racing(contest, tied, "Alice")
    await contest.organiser.delete(f"{ORGANISER}/user-teams/{alice.user_team_id}")
    assert [team["name"] for team in (await contest.results())["teams"]] == ["#1"]


async def test_a_lobby_whose_class_was_deleted_does_not_start(contest, tied):
    await (await tied.join("Alice")).ready()
    await contest.organiser.delete(f"{ORGANISER}/contest-classes/{contest.class_id}")
    refusal = await tied.instructor.post(f"{tied.path}/start", expect=400)
    assert "class has been deleted" in refusal["detail"]


@pytest.mark.parametrize(
    ("length", "due", "stop"), [(1200, 1200, 1200), (2 * HOUR, HOUR, 2 * HOUR), (None, HOUR, None)]
)
async def test_a_team_is_due_at_the_end_of_its_lobby_if_that_comes_first(contest, clock, length, due, stop):
    lobby = await Lobby.create(contest.organiser, contest_class_id=contest.class_id, duration_seconds=length)
    [alice] = await racing(contest, lobby, "Alice")
    details = await alice.activation()
    assert (details["deadline"], details["stopsAt"]) == (at(due), stop and at(stop))
    clock.advance(due + 300)
    assert "5&nbsp;min overdue" in await dashboard(contest)


async def test_a_team_whose_finish_is_taken_away_races_on_and_its_lobby_stays(contest, tied):
    [alice] = await racing(contest, tied, "Alice")
    await alice.scan("F")
    await tied.end()
    await alice.edit(finishDT=None)
    assert (await alice.activation())["stopsAt"] is None
    assert "Still out" in (await tied.instructor.delete(tied.path, expect=409))["detail"]


async def test_checking_in_also_clears_someone_who_scanned_after_the_end(contest, tied, clock):
    [alice] = await racing(contest, tied, "Alice")
    await tied.end()
    clock.advance(600)
    await alice.batch(queued("31", 300))
    await tied.instructor.post(f"{tied.path}/participants/{alice.person.id}/check-in")
    assert await safety_list(contest) == set()


@pytest.mark.parametrize(
    ("case", "made_at", "expected"),
    [
        ("plain", 500, (20, 0, 0)),
        ("plain", 700, (0, 0, 1)),
        ("serverClock", 500, (0, 1, 0)),
        ("closed", 500, (0, 1, 0)),
    ],
)
async def test_the_roster_says_what_became_of_scans_that_arrive_after_the_end(
    contest, tied, clock, case, made_at, expected
):
    await contest.settings(serverClock=case == "serverClock")
    await contest.edit(openTo=at(600 if case == "closed" else HOUR))
    [alice] = await racing(contest, tied, "Alice")
    clock.advance(600)
    await tied.end()
    clock.advance(200)
    await alice.batch(queued("42", made_at))
    desk = await tied.instructor.with_cookie()
    [row] = (await desk.get(f"{tied.page}/view.json"))["roster"]
    assert (row["points"], row["held"], row["too_late"]) == expected


async def test_a_pupil_and_the_instructor_are_told_the_number_that_the_public_sees(contest, tied):
    await contest.team("Foxes")
    phone = await tied.visitor("Alice")
    await phone.submit(f"/lobby/{tied.code}/ready", {"is_ready": "on"})
    await tied.start()
    assert "you are #2." in await phone.get(f"/lobby/{tied.code}")
    assert 'data-part="number">2<' in await (await tied.instructor.with_cookie()).get(tied.page)
