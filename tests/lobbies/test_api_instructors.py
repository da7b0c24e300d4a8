import re

import jwt
import pytest

from nutikas_live.core.ids import new_id
from tests.support.clock import at
from tests.support.lobby import BASE, Lobby
from tests.support.site import PASSWORD, Person

LOGIN, REGISTER = f"{BASE}/auth/login", f"{BASE}/auth/register"


async def signed_in(site, username):
    reply = await site.nobody.post(LOGIN, {"username": username, "password": PASSWORD}, expect=200)
    assert reply == {"access_token": reply["access_token"], "token_type": "bearer"}
    person = Person(site, username)
    person.jwt = reply["access_token"]
    return person


def routes_of(lobby, participant_id):
    person = f"{lobby.path}/participants/{participant_id}"
    return [
        *(("GET", lobby.path + tail) for tail in ("", "/participants", "/messages", "/still-out")),
        *(("POST", path) for path in (f"{lobby.path}/start", f"{lobby.path}/end", f"{person}/check-in")),
        *(("DELETE", path) for path in (lobby.path, person, f"{person}/check-in")),
        ("GET", f"{BASE}/ws/instructor/{lobby.id}"),
    ]


async def test_an_organiser_signs_in_with_their_email_and_the_token_works_on_every_api(site, organiser):
    instructor = await signed_in(site, organiser.email.upper())
    assert await instructor.get(f"{BASE}/sessions") == []
    assert len(await instructor.get("/api/v1/organiser/organisations")) == 1


async def test_wrong_credentials_are_401_and_then_slowed(site, organiser):
    for username in ("nobody", *[organiser.email] * 8):
        refusal = await site.nobody.post(LOGIN, {"username": username, "password": "wrong"}, expect=401)
        assert refusal == {"detail": "Invalid credentials"}
    await site.nobody.post(LOGIN, {"username": organiser.email, "password": PASSWORD}, expect=429)


async def test_an_account_without_the_role_is_no_instructor(site):
    user = await site.user()
    await site.nobody.post(LOGIN, {"username": user.email, "password": PASSWORD}, expect=403)
    await user.post(f"{BASE}/sessions", expect=403)


@pytest.mark.parametrize("body", [{"username": "coach", "password": PASSWORD}, {}])
async def test_registering_is_404_by_default(site, body):
    assert set(await site.nobody.post(REGISTER, body, expect=404)) == {"detail"}


async def test_a_registered_instructor_runs_lobbies_and_nothing_else(start_site):
    site = await start_site(open_instructor_signup=True)
    account = await site.nobody.post(REGISTER, {"username": "coach", "password": PASSWORD}, expect=201)
    coach = await signed_in(site, "coach")
    lobby = await Lobby.create(coach)
    assert account == {"id": (await lobby.detail())["instructor_id"], "username": "coach"}
    for path in ("/api/v1/userteams", "/api/v1/organiser/contests", f"/api/v1/userteams/{new_id()}"):
        await coach.get(path, expect=403)
    assert lobby.code in await (await coach.with_cookie()).get("/lobbies")


async def test_a_username_is_unique_and_no_email(start_site):
    site = await start_site(open_instructor_signup=True)
    await site.nobody.post(REGISTER, {"username": "coach", "password": PASSWORD})
    taken = await site.nobody.post(REGISTER, {"username": " Coach ", "password": PASSWORD}, expect=409)
    assert taken == {"detail": "Username already taken"}
    await site.nobody.post(REGISTER, {"username": "coach@example.org", "password": PASSWORD}, expect=400)
    await site.nobody.post(REGISTER, {"username": "other", "password": "short"}, expect=400)


async def test_a_lobby_needs_no_body(lobby):
    terms = {"team_id": lobby.code, "status": "lobby", "max_participants": 10, "duration_seconds": None}
    assert lobby.created == {"session_id": lobby.id, **terms}
    assert await lobby.detail() == {
        "id": lobby.id,
        "instructor_id": jwt.decode(lobby.instructor.jwt, options={"verify_signature": False})["sub"],
        **terms,
        "started_at": None,
        "ended_at": None,
        "ended_by": None,
        "created_at": at(0),
    }


async def test_codes_are_six_letters_with_no_look_alikes_and_lobbies_are_listed_newest_first(organiser):
    made = [await Lobby.create(organiser, max_participants=200, duration_seconds=900) for _ in range(40)]
    assert all(re.fullmatch("[A-HJKMNP-TV-Z]{6}", lobby.code) for lobby in made)
    listed = await organiser.get(f"{BASE}/sessions")
    assert [each["team_id"] for each in listed] == [lobby.code for lobby in reversed(made)]
    assert (listed[0]["max_participants"], listed[0]["duration_seconds"]) == (200, 900)


async def test_bad_terms_are_refused_by_name(organiser):
    for field, values in {
        "max_participants": (0, 201, True, "many", 2**70),
        "duration_seconds": (0, -5, 1.5, 2**70),
        "contest_class_id": ("x", 5),
    }.items():
        for value in values:
            refusal = await organiser.post(f"{BASE}/sessions", {field: value}, expect=400)
            assert refusal["detail"].startswith(f"{field}: ")
    assert set(await organiser.post(f"{BASE}/sessions", data=b"{", expect=400)) == {"detail"}


async def test_only_its_own_instructor_reaches_a_lobby(site, lobby):
    guest, colleague = await lobby.join(), await site.organiser()
    before = site.dump()
    for method, path in routes_of(lobby, guest.id):
        assert await colleague.call(method, path, expect=404) == {"detail": "Session not found"}
        await site.nobody.call(method, path, expect=401)
        await guest.call(method, path, expect=401)
    assert await colleague.get(f"{BASE}/sessions") == []
    await lobby.instructor.get(f"{BASE}/sessions/nonsense", expect=404)
    assert site.dump() == before


async def test_a_lobby_starts_once_when_everyone_is_ready_and_ends_once(lobby, clock):
    assert await lobby.start(expect=400) == {"detail": "No participants have joined"}
    assert await lobby.end(expect=400) == {"detail": "Session is not running"}
    alice, bob = await lobby.join("Alice"), await lobby.join("Bob")
    await alice.ready()
    assert await lobby.start(expect=400) == {"detail": "Not all participants are ready"}
    await bob.ready()
    waiting = await lobby.detail()
    clock.advance(5)
    running = await lobby.start(expect=200)
    assert running == waiting | {"status": "running", "started_at": at(5)} == await lobby.detail()
    assert await lobby.start(expect=400) == {"detail": "Session is not in lobby"}
    clock.advance(5)
    ended = await lobby.end(expect=200)
    assert ended == running | {"status": "ended", "ended_at": at(10), "ended_by": "instructor"} == await lobby.detail()
    assert await lobby.end(expect=400) == {"detail": "Session is not running"}
    assert await lobby.start(expect=400) == {"detail": "Session is not in lobby"}


async def test_removing_a_participant_ends_their_token_but_reaches_no_other_lobby(organiser, lobby):
    alice, other = await lobby.join(), await Lobby.create(organiser)
    await organiser.delete(f"{other.path}/participants/{alice.id}", expect=404)
    await alice.me(expect=200)
    for _ in range(2):
        removed = await organiser.delete(f"{lobby.path}/participants/{alice.id}", expect=200)
        assert removed == {"participant_id": alice.id, "session_id": lobby.id, "left_at": at(0)}
    await alice.me(expect=401)


async def test_deleting_a_lobby_leaves_no_name_or_message(site, lobby):
    [alice] = await lobby.start_with("Alice Aas")
    await alice.say("a private remark")
    await lobby.instructor.delete(lobby.path, expect=409)
    await lobby.end()
    listener = await alice.events()
    await lobby.instructor.delete(lobby.path, expect=204)
    assert await listener.close_code() == 4404
    assert not [line for line in site.dump() if line.startswith('INSERT INTO "lobb')]
    await alice.me(expect=401)
