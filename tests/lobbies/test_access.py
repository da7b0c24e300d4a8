"""A lobby that has sent people into a contest does not depend on its instructor."""

import re
import sqlite3
from contextlib import closing

import pytest

from nutikas_live.accounts import admin
from nutikas_live.accounts.store import USERS, user_by_email
from nutikas_live.lobbies.store import LOBBIES, PARTICIPANTS
from nutikas_live.rogaine.store.contests import delete_with_everything
from nutikas_live.rogaine.store.teams import TEAMS
from tests.lobbies.test_contests import dashboard, racing, safety_list
from tests.storage.test_migrate_releases import RELEASES, restore
from tests.support.contest import ORGANISER, queued
from tests.support.lobby import BASE, Lobby
from tests.support.site import PASSWORD, Person


@pytest.fixture
async def teachers(site, contest):
    """Its instructor is not the contest's `organiser`, but is in the same club."""
    return await Lobby.create(await site.organiser(), contest_class_id=contest.class_id, duration_seconds=1200)


async def delete_account(person):
    assert (await (await person.with_cookie()).submit("/account/delete", {"password": PASSWORD})).status == 303


async def disable(person):
    await person.site.db.write(
        admin.set_disabled, "an admin", person.site.db.peek(user_by_email, person.email).id, True
    )


async def take_role(person):
    [club] = await person.get(f"{ORGANISER}/organisations")
    await person.site.db.write(admin.remove_organiser, club["id"], person.site.db.peek(user_by_email, person.email).id)


async def move(person):
    await person.site.organiser("Another Club")
    sql = """UPDATE organisers SET organisation_id = (SELECT id FROM organisations WHERE name = 'Another Club')
             WHERE user_id = (SELECT id FROM users WHERE email = ?)"""
    await person.site.db.write(lambda tx: tx.run(sql, person.email))


@pytest.mark.parametrize("mishap", [delete_account, disable, take_role, move])
async def test_a_colleague_finds_the_lobby_ends_it_and_checks_pupils_in(contest, teachers, mishap):
    [alice] = await racing(contest, teachers, "Alice")
    await alice.person.say("I am by the lake")
    await mishap(teachers.instructor)
    desk, panels = await contest.organiser.with_cookie(), await dashboard(contest)
    assert "I am by the lake" in panels
    assert re.search(f'href="{teachers.page}">Open its lobby', panels)
    assert f'href="{teachers.page}"' in await desk.get("/lobbies")
    await alice.scan("31")
    assert (await desk.get(f"{teachers.page}/view.json"))["roster"][0]["points"] == 10
    await desk.submit(f"{teachers.page}/end")
    assert await safety_list(contest) == {alice.id}
    assert (await desk.submit(f"{teachers.page}/delete")).status == 409
    await desk.submit(f"{teachers.page}/check-in", {"participant": alice.person.id})
    assert await safety_list(contest) == set()
    latest = (await contest.organiser.get(f"{contest.path}/audit"))["items"][:2]
    assert [each["what"] for each in latest] == ["team.back", "team.update"]
    assert {each["who"] for each in latest} == {contest.organiser.email}


async def test_a_lobby_without_its_instructor_ends_on_time_and_keeps_those_who_are_out(site, contest, teachers, clock):
    [alice] = await racing(contest, teachers, "Alice")
    await delete_account(teachers.instructor)
    clock.advance(1200)
    await site.restart()
    detail = await contest.organiser.get(teachers.path)
    assert (detail["ended_by"], detail["instructor_id"]) == ("system", None)
    assert await safety_list(contest) == {alice.id}
    assert (await alice.batch(queued("42", 600)))["result"]["finalScore"] == 20


async def test_other_clubs_never_reach_a_lobby_and_colleagues_only_from_its_start(site, contest, teachers):
    rival = await site.organiser("Another Club", admin=True)
    await contest.organiser.get(teachers.path, expect=404)
    await teachers.start_with("Alice")
    await contest.organiser.get(teachers.path, expect=200)
    await rival.get(teachers.path, expect=404)
    assert teachers.code not in await (await rival.with_cookie()).get("/lobbies")


async def test_an_instructor_who_has_moved_sees_no_results_and_hands_out_no_team(contest, teachers, clock):
    [alice] = await racing(contest, teachers, "Alice")
    socket = await teachers.instructor.listen(f"/ws/lobbies/{teachers.id}")
    assert (await socket.frame())["data"]["roster"][0]["points"] == 0
    await move(teachers.instructor)
    clock.advance(1)
    assert await socket.close_code() == 4401
    desk = await teachers.instructor.with_cookie()
    assert "Alice" in await desk.get(teachers.page)
    assert (await desk.get(f"{teachers.page}/view.json"))["roster"][0]["points"] is None
    await teachers.instructor.post(f"{teachers.path}/participants/{alice.person.id}/token", expect=403)
    await teachers.end(expect=200)


async def test_a_lobby_is_found_after_its_teams_have_left_its_class(contest, teachers):
    [alice] = await racing(contest, teachers, "Alice")
    await alice.edit(contestClassId=await contest.add_class(name="Short"))
    await contest.organiser.delete(f"{ORGANISER}/contest-classes/{contest.class_id}")
    assert "Spring Rogaine · Short" in await (await contest.organiser.with_cookie()).get(teachers.page)


async def test_a_lobby_that_nobody_could_open_is_deleted(site, contest, teachers):
    await (await Lobby.create(teachers.instructor)).start_with("Only messages")
    await Lobby.create(teachers.instructor, contest_class_id=contest.class_id)
    alice, *_ = await racing(contest, teachers, "Alice", "Bob", "Carol")
    await delete_account(teachers.instructor)
    await contest.organiser.delete(alice.path)
    assert [each.id for each in site.db.peek(LOBBIES.where, "true")] == [teachers.id]
    await site.db.write(delete_with_everything, contest.id)
    assert not [line for line in site.dump() if line.startswith('INSERT INTO "lobb')]


async def test_a_team_is_still_a_lobbys_once_the_pupil_the_instructor_and_the_lobby_are_gone(site, contest, teachers):
    [alice] = await racing(contest, teachers, "Alice")
    await alice.scan("F")
    await teachers.instructor.delete(f"{teachers.path}/participants/{alice.person.id}")
    await teachers.end()
    await delete_account(teachers.instructor)
    await contest.organiser.delete(teachers.path)
    assert site.db.peek(USERS.get, alice.person.id) is None
    assert site.db.peek(TEAMS.require, alice.id).from_lobby


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
async def test_an_earlier_releases_lobby_outlives_its_instructor_too(release, tmp_path, start_site):
    facts = restore(release, path := tmp_path / "test.db")
    with closing(sqlite3.connect(path)) as db, db:
        db.execute("UPDATE lobby_participants SET was_stopped = 1, checked_in_at = 5 WHERE name = 'Mart'")
    site = await start_site()
    teacher = await Person(site, facts["organiser"]).sign_in()
    [lobby], [club] = await teacher.get(f"{BASE}/sessions"), await teacher.get(f"{ORGANISER}/organisations")
    await site.organiser()  # The first address that a test gives out is the recorded organiser's.
    colleague = await site.organiser(club["organisationName"], admin=True)
    await delete_account(teacher)
    await colleague.post(f"{BASE}/sessions/{lobby['id']}/end")
    out = await colleague.get(f"{BASE}/sessions/{lobby['id']}/still-out")
    assert [each["display_name"] for each in out["participants"]] == ["Kati"]
    assert site.db.peek(TEAMS.get, site.db.peek(PARTICIPANTS.first, "name = 'Mart'").team_id).back_at == 5
