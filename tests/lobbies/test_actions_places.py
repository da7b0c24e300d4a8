"""Getting back into a lobby, and the scans of a phone that is no longer in it."""

import pytest

from nutikas_live.lobbies import limits, store
from nutikas_live.lobbies.access import GUEST_COOKIE
from nutikas_live.storage.backup import BACK_UP_NOW
from tests.lobbies.test_contests import racing, team_of
from tests.support.contest import Team, queued
from tests.support.lobby import BASE, Guest, Lobby
from tests.support.site import Visitor


def guest_in(visitor, lobby):
    token = visitor.cookies[GUEST_COOKIE + lobby.code]
    return Guest(lobby.site, lobby.code, {"participant_id": None, "participant_token": token})


async def hand_back(lobby, number, **fields):
    desk = await lobby.instructor.with_cookie()
    return await desk.submit(f"{lobby.page}/hand-back", {"number": number, **fields})


async def assert_sends_no_batch(team):
    body = {"userTeamId": team.user_team_id, "scans": [queued("53", 0)]}
    await team.person.post("/api/v1/markings/batch", body, expect=401)


async def test_a_join_whose_reply_was_lost_finds_its_place_again(organiser):
    lobby = await Lobby.create(organiser, max_participants=1)
    phone = await lobby.visitor("Alice")
    for name in ("Alice", "Alice again"):
        lost = phone.cookies.pop(GUEST_COOKIE + lobby.code)
        assert (await phone.submit("/join", {"team_id": lobby.code, "display_name": name})).status == 303
        assert phone.cookies[GUEST_COOKIE + lobby.code] == lost
    await guest_in(phone, lobby).ready()
    await lobby.start()
    assert [each["display_name"] for each in await lobby.participants()] == ["Alice"]


async def test_a_browser_that_left_joins_as_someone_new(lobby):
    phone = await lobby.visitor("Alice")
    first = guest_in(phone, lobby)
    await first.leave()
    await phone.submit("/join", {"team_id": lobby.code, "display_name": "Bob"})
    assert (await guest_in(phone, lobby).me())["display_name"] == "Bob"
    await first.me(expect=401)


async def test_a_place_is_handed_back_before_the_start(site, lobby):
    ghost, phone = await lobby.join("Alice"), Visitor(site)
    socket = await ghost.events()
    refusal = await phone.submit("/join", {"team_id": lobby.code, "display_name": "alice"})
    assert refusal.status == 409
    assert "Ask for my place back" in await refusal.text()
    _, number = await lobby.ask_back("alice", phone)
    await guest_in(phone, lobby).me(expect=401)
    await ghost.me(expect=200)
    assert (await hand_back(lobby, number)).status == 303
    assert (await guest_in(phone, lobby).ready())["participant_id"] == ghost.id
    await ghost.me(expect=401)
    assert await socket.close_code() == 4401
    await lobby.start()


@pytest.mark.parametrize("has_ended", [False, True])
async def test_a_racer_gets_back_their_team_scans_and_messages(site, contest, tied, clock, has_ended):
    [old] = await racing(contest, tied, "Alice")
    await old.scan("31")
    await old.person.say("my battery is low")
    clock.advance(60)
    if has_ended:
        await tied.end()
    phone, number = await tied.ask_back("Alice")
    topics = []
    site.db.listen(topics.append)
    for _ in range(2):
        assert (await hand_back(tied, f"{number[:3]} {number[3:]}")).status == 303
    assert BACK_UP_NOW in topics
    new = await team_of(contest, guest_in(phone, tied))
    assert (new.id, new.user_team_id) == (old.id, old.user_team_id)
    assert "my battery is low" in await phone.get(f"/lobby/{tied.code}")
    assert (await new.batch(queued("42", 30)))["result"]["finalScore"] == 30
    assert (await old.batch(queued("53", 20)))["result"]["finalScore"] == 60
    await old.person.me(expect=401)
    await old.person.get(f"/api/v1/userteams/{old.user_team_id}", expect=401)
    trail = await (await contest.organiser.with_cookie()).get(f"/organiser/contests/{contest.id}/audit")
    assert trail.count("Place in the lobby handed back") == 1


async def test_a_classmate_with_the_code_the_name_and_the_number_gets_nothing(site, contest, tied):
    await racing(contest, tied, "Alice")
    (own, number), (classmate, other) = await tied.ask_back("Alice"), await tied.ask_back("Alice")
    assert number != other
    assert (await tied.ask_back("Alice", own))[1] == number
    desk = await tied.instructor.with_cookie()
    shown = await desk.get(f"{tied.page}/hand-back?number={number}")
    assert "Is it Alice who holds" in shown
    assert guest_in(own, tied).token not in shown + await desk.get(tied.page) + "".join(site.dump())
    assert (
        (await classmate.submit(f"{tied.page}/hand-back", {"number": other})).headers["Location"].startswith("/login")
    )
    await hand_back(tied, number)
    await guest_in(own, tied).me(expect=200)
    await guest_in(classmate, tied).me(expect=401)
    assert (await hand_back(tied, other)).status == 404


async def test_an_old_phone_that_someone_else_has_is_shut_out(contest, tied):
    [first] = await racing(contest, tied, "Alice")
    second, number = await tied.ask_back("Alice")
    await hand_back(tied, number)
    await hand_back(tied, (await tied.ask_back("Alice"))[1], shut_out="on")
    for person in (first.person, guest_in(second, tied)):
        await assert_sends_no_batch(Team(contest, person, first.id, first.user_team_id))


async def test_a_racer_who_was_removed_by_mistake_is_let_back_in_on_the_same_phone(tied):
    phone = await tied.visitor("Alice")
    alice = guest_in(phone, tied)
    participant_id = (await alice.ready())["participant_id"]
    await tied.start()
    await tied.instructor.delete(f"{tied.path}/participants/{participant_id}")
    _, number = await tied.ask_back("Alice", phone)
    await alice.me(expect=401)
    events = await tied.events()
    await hand_back(tied, number)
    assert (await events.news())["type"] == "participant_joined"
    await alice.say("thank you", expect=200)
    await tied.instructor.delete(f"{tied.path}/participants/{participant_id}")
    assert "You are no longer in this lobby." in await phone.get(f"/lobby/{tied.code}")


async def test_wrong_names_and_numbers_are_explained(site, organiser, lobby, clock):
    await lobby.start_with("Alice")
    other, desk = await Lobby.create(organiser), await organiser.with_cookie()
    fields = {"team_id": lobby.code, "display_name": "Alise", "back": "on"}
    text = await (await Visitor(site).submit("/join", fields)).text()
    assert all(part in text for part in ("Nobody in this lobby has this name.", 'value="Alise"', 'name="back"'))
    _, number = await lobby.ask_back("Alice")
    for page, typed in ((lobby.page, "12"), (lobby.page, ""), (lobby.page, "%00x"), (other.page, number)):
        assert "No phone is waiting" in await desk.get(f"{page}/hand-back?number={typed}", expect=404)
    await lobby.end()
    clock.advance(limits.TOKEN_SECONDS_AFTER_END)
    assert "Hand a place back" not in await desk.get(lobby.page)
    for reply in await hand_back(lobby, number), await Visitor(site).submit("/join", fields):
        assert "ended more than a day ago" in await reply.text()


async def test_asking_again_and_again_fills_no_disk(site, lobby, monkeypatch):
    monkeypatch.setattr(store, "KEPT_CLAIMS", 2)
    await lobby.join("Alice")
    numbers = [(await lobby.ask_back("Alice"))[1] for _ in range(3)]
    assert [each.number for each in site.db.peek(store.CLAIMS.where, "true ORDER BY rowid")] == numbers[1:]


async def test_a_program_gets_a_new_token_for_a_participant(site, lobby):
    alice, gone = await lobby.join("Alice"), await lobby.join("Gone")
    renewed = Guest(site, lobby.code, await lobby.instructor.post(f"{lobby.path}/participants/{alice.id}/token"))
    assert (await renewed.me())["participant_id"] == alice.id
    await alice.me(expect=401)
    await gone.leave()
    await lobby.instructor.post(f"{lobby.path}/participants/{gone.id}/token", expect=409)


@pytest.mark.parametrize("how", ["removed", "left", "expired"])
async def test_a_token_that_has_ended_still_sends_its_own_waiting_scans(contest, tied, clock, how):
    await contest.edit(openTo="2099-01-01T00:00:00Z")
    alice, bob = await racing(contest, tied, "Alice", "Bob")
    clock.advance(600)
    if how == "expired":
        await tied.end()
        clock.advance(limits.TOKEN_SECONDS_AFTER_END)
    elif how == "left":
        await alice.person.leave()
    else:
        await tied.instructor.delete(f"{tied.path}/participants/{alice.person.id}")
    await alice.person.get(f"{BASE}/participant/me", expect=401)
    await alice.batch(queued("42", 300))
    await Team(contest, alice.person, bob.id, bob.user_team_id).batch(queued("42", 300))
    assert [(await team.totals())[3] for team in (alice, bob)] == [20, 0]
    alice.person.token += "x"
    await assert_sends_no_batch(alice)
