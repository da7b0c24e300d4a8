import asyncio
from collections import Counter

import pytest

from nutikas_live.lobbies import limits
from tests.support.clock import at
from tests.support.lobby import BASE, Lobby
from tests.support.site import IDENTITY

OWN_ROUTES = [("GET", "me"), ("POST", "ready"), ("POST", "message"), ("POST", "leave")]


async def assert_token_is_refused(person):
    for method, name in OWN_ROUTES:
        refusal = await person.call(method, f"{BASE}/participant/{name}", expect=401)
        assert refusal == {"detail": "Invalid, revoked or expired participant token"}


async def test_joining_takes_the_code_however_it_is_typed(site, lobby):
    body = {"team_id": f" {lobby.code.lower()} ", "display_name": "  Alice   Aas "}
    joined = await site.nobody.post(f"{BASE}/join", body, expect=200)
    assert set(joined) == {"participant_token", "participant_id", "session_id"}
    assert joined["session_id"] == lobby.id
    row = {"id": joined["participant_id"], "display_name": "Alice Aas", "is_ready": False}
    assert await lobby.instructor.get(f"{lobby.path}/participants") == {
        "session_id": lobby.id,
        "participants": [row | {"joined_at": at(0), "left_at": None}],
    }


async def test_wrong_codes_are_404_and_then_slowed_even_for_a_right_one(site, lobby, clock):
    guess = {"team_id": "OOOOOO", "display_name": "Alice"}
    for _ in range(limits.WRONG_CODE_BURST):
        assert await site.nobody.post(f"{BASE}/join", guess, expect=404) == {"detail": "Unknown team_id"}
    reply = await site.nobody.request("POST", f"{BASE}/join", guess)
    assert (reply.status, reply.headers["Retry-After"]) == (429, str(limits.WRONG_CODE_SECONDS))
    await lobby.knock("Alice", expect=429)
    clock.advance(limits.WRONG_CODE_SECONDS)
    await lobby.knock("Alice", expect=200)


async def test_a_name_is_taken_whatever_its_case_or_padding(lobby):
    await lobby.join("Jüri Järv")
    for name in ("Jüri Järv", " JÜRI  järv\t", "Ju\u0308ri Järv", "Jüri\u200b Järv"):
        assert await lobby.knock(name, expect=409) == {"detail": "Display name already taken"}
    await (await Lobby.create(lobby.instructor)).join("Jüri Järv")


async def test_a_name_must_be_readable(lobby):
    for name in ("", "   ", "\u200b", "a\0b", "a\x1b[2J", "x" * 65, None, 5):
        assert (await lobby.knock(name, expect=400))["detail"].startswith("display_name: ")


async def test_thirty_joins_at_once_into_ten_places_admit_ten(site, lobby):
    bodies = [{"team_id": lobby.code, "display_name": f"Pupil {number}"} for number in range(30)]
    replies = await asyncio.gather(*(site.nobody.request("POST", f"{BASE}/join", body) for body in bodies))
    assert Counter(reply.status for reply in replies) == {200: 10, 409: 20}
    assert {(await reply.json())["detail"] for reply in replies if reply.status == 409} == {"Session full"}
    assert len(await lobby.participants()) == 10


async def test_two_hundred_behind_one_address_join_and_start_together(contest):
    lobby = await Lobby.create(contest.organiser, max_participants=200, contest_class_id=contest.class_id)
    guests = await asyncio.gather(*(lobby.join(f"Pupil {number}") for number in range(200)))
    await asyncio.gather(*(guest.ready() for guest in guests))
    await lobby.start()
    assert Counter(team["startDT"] for team in (await contest.results())["teams"]) == {at(0): 200}


async def test_nobody_joins_after_the_start(lobby):
    await lobby.start_with("Alice")
    assert await lobby.knock("Bob", expect=409) == {"detail": "Session not joinable"}
    await lobby.end()
    assert await lobby.knock("Bob", expect=409) == {"detail": "Session not joinable"}


async def test_coming_and_going_has_a_limit(lobby, monkeypatch):
    monkeypatch.setattr(limits, "MAX_JOINS", 2)
    for _ in range(2):
        await (await lobby.join()).leave()
    assert await lobby.knock("Alice", expect=409) == {"detail": "Unable to join"}


async def test_readiness_changes_only_before_the_start(lobby):
    alice = await lobby.join()
    for is_ready in (True, False, True):
        assert await alice.ready(is_ready, expect=200) == {"participant_id": alice.id, "is_ready": is_ready}
        assert (await lobby.participants())[0]["is_ready"] is is_ready
    for nonsense in ("yes", 1, None):
        await alice.ready(nonsense, expect=400)
    await lobby.start()
    assert await alice.ready(False, expect=400) == {"detail": "Session is not in lobby"}


async def test_a_leaver_frees_the_place_and_the_name_and_does_not_block_the_start(organiser, clock):
    lobby = await Lobby.create(organiser, max_participants=1)
    first = await lobby.join("Alice")
    await lobby.knock("Bob", expect=409)
    clock.advance(7)
    assert await first.leave(expect=200) == {"participant_id": first.id, "session_id": lobby.id, "left_at": at(7)}
    await assert_token_is_refused(first)
    assert await lobby.start(expect=400) == {"detail": "No participants have joined"}
    await lobby.start_with("Alice")
    assert [each["left_at"] for each in await lobby.participants()] == [at(7), None]


async def test_messages_are_taken_only_while_it_runs(lobby):
    alice = await lobby.join()
    assert await alice.say("early", expect=400) == {"detail": "Session is not running"}
    await alice.ready()
    await lobby.start()
    first, second = await alice.say("Hello", expect=200), await alice.say("õ" * 2000)
    said = {"participant_id": alice.id, "content": "Hello"}
    assert first == {"message_id": first["message_id"], "session_id": lobby.id, **said}
    for content in ("", "  ", "x" * 2001, "a\0", 5):
        await alice.say(content, expect=400)
    await lobby.end()
    assert await alice.say("late", expect=400) == {"detail": "Session is not running"}
    row = {"id": first["message_id"], "display_name": "Alice", "created_at": at(0), **said}
    assert await lobby.instructor.get(f"{lobby.path}/messages") == {
        "session_id": lobby.id,
        "messages": [row, row | {"id": second["message_id"], "content": "õ" * 2000}],
    }


async def test_messages_are_limited_for_each_participant(lobby, clock, monkeypatch):
    monkeypatch.setattr(limits, "MAX_MESSAGES_OF_A_PARTICIPANT", limits.MESSAGE_BURST + 1)
    alice, bob = await lobby.start_with("Alice", "Bob")
    for _ in range(limits.MESSAGE_BURST):
        await alice.say("again")
    await alice.say("again", expect=429)
    await bob.say("we are lost", expect=200)
    clock.advance(limits.MESSAGE_SECONDS)
    await alice.say("again", expect=200)
    clock.advance(limits.MESSAGE_SECONDS)
    await alice.say("again", expect=409)


async def test_a_token_is_stored_hashed_outlives_a_restart_and_expires_a_day_after_the_end(site, lobby, clock):
    [alice] = await lobby.start_with("Alice")
    assert alice.token not in "".join(site.dump())
    await lobby.end()
    await site.restart()
    clock.advance(86399)
    assert await alice.me() == {
        "participant_id": alice.id,
        "session_id": lobby.id,
        "team_id": lobby.code,
        "display_name": "Alice",
        "is_ready": True,
        "status": "ended",
        "duration_seconds": None,
        "started_at": at(0),
        "ended_at": at(0),
        "contest_id": None,
        "user_team_id": None,
    }
    clock.advance(1)
    await assert_token_is_refused(alice)


async def test_only_a_participants_token_opens_their_routes(site, lobby):
    alice = await lobby.join()
    alice.token = alice.token[:-1]
    for person in (site.nobody, lobby.instructor, alice):
        await assert_token_is_refused(person)


@pytest.mark.parametrize("as_bearer", [False, True])
async def test_a_token_opens_no_account_route(tied, contest, as_bearer):
    [alice] = await tied.start_with("Alice")
    headers = {"Authorization": f"Bearer {alice.token}"} if as_bearer else {}
    for method, path in [
        ("GET", "/api/v1/userteams"),
        ("POST", "/api/v1/userteams/join"),
        ("GET", f"{contest.public}/userteams"),
        ("POST", f"{contest.public}/teams"),
        ("POST", f"{IDENTITY}/logout"),
        ("GET", contest.path),
        ("GET", f"/ws/organiser/contests/{contest.id}?access_token={alice.token}"),
        ("POST", f"{BASE}/sessions"),
    ]:
        await alice.call(method, path, headers=headers, expect=401)
