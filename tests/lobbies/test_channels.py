import asyncio

import aiohttp
import pytest

from tests.support.clock import at
from tests.support.lobby import BASE, Lobby


def event(kind, **data):
    return {"type": kind, "data": data}


async def assert_handshake_gets(status, opening):
    with pytest.raises(aiohttp.WSServerHandshakeError) as refusal:
        await opening
    assert refusal.value.status == status


async def test_instructor_and_participant_get_all_six_events(site, lobby, clock):
    alice = await lobby.join("Alice")
    await alice.ready()
    by_query = await site.nobody.listen(f"{BASE}/ws/instructor/{lobby.id}?access_token={lobby.instructor.jwt}")
    listeners = [await lobby.events(), by_query, await alice.events(f"%20{lobby.code.lower()}%20")]
    bob = await lobby.join("Bob")
    await bob.ready()
    await bob.ready()
    await lobby.start()
    message_id = (await bob.say("hello"))["message_id"]
    clock.advance(3)
    await bob.leave()
    await lobby.end()
    named = {"id": bob.id, "display_name": "Bob"}
    message = {"id": message_id, "participant_id": bob.id, "content": "hello", "created_at": at(0)}
    for listener in listeners:
        assert [await listener.frame() for _ in range(6)] == [
            event("participant_joined", participant=named | {"is_ready": False}),
            event("participant_ready_changed", participant=named | {"is_ready": True}),
            event("session_started", session={"id": lobby.id, "status": "running", "started_at": at(0)}),
            event("message_submitted", message=message, participant=named),
            event("participant_left", participant=named | {"left_at": at(3)}),
            event(
                "session_ended",
                session={"id": lobby.id, "status": "ended", "ended_at": at(3), "ended_by": "instructor"},
            ),
        ]


async def test_each_of_a_crowd_of_joins_is_told_once_and_only_to_its_own_lobby(organiser):
    lobby, other = await Lobby.create(organiser, max_participants=50), await Lobby.create(organiser)
    listener, elsewhere = await lobby.events(), await other.events()
    await asyncio.gather(*(lobby.join(f"Pupil {number}") for number in range(50)))
    told = [(await listener.frame())["data"]["participant"]["id"] for _ in range(50)]
    assert told == [each["id"] for each in await lobby.participants()]
    await other.join("Alice")
    assert (await elsewhere.frame())["data"]["participant"]["display_name"] == "Alice"


@pytest.mark.parametrize("removed", [False, True])
async def test_a_leaver_is_told_and_then_loses_their_sockets(lobby, removed):
    alice, bob = await lobby.join("Alice"), await lobby.join("Bob")
    phone, tablet, bystander = await alice.events(), await alice.events(), await bob.events()
    await (lobby.instructor.delete(f"{lobby.path}/participants/{alice.id}") if removed else alice.leave())
    await bob.ready()
    for listener in (phone, tablet):
        assert (await listener.frame())["type"] == "participant_left"
        closing = await listener.socket.receive()
        assert (closing.type, closing.data) == (aiohttp.WSMsgType.CLOSE, 4401)
    assert [(await bystander.frame())["type"] for _ in range(2)] == ["participant_left", "participant_ready_changed"]
    await assert_handshake_gets(401, alice.events())


async def test_a_token_opens_no_other_lobbys_socket(site, organiser, lobby):
    alice, other = await lobby.join(), await Lobby.create(organiser)
    await assert_handshake_gets(403, alice.events(other.code))
    await assert_handshake_gets(403, alice.events("OOOOOO"))
    await assert_handshake_gets(401, site.nobody.listen(f"{BASE}/ws/participant/{lobby.code}"))
    await assert_handshake_gets(401, site.nobody.listen(f"{BASE}/ws/instructor/{lobby.id}?access_token={alice.token}"))


async def test_sockets_close_when_their_tokens_expire(lobby, clock):
    [alice] = await lobby.start_with("Alice")
    phone, desk = await alice.events(), await lobby.events()
    await lobby.end()
    assert (await phone.frame())["type"] == "session_ended"
    clock.advance(86400)
    assert await phone.close_code() == 4401
    clock.advance(30 * 86400)
    assert await desk.close_code() == 4401


async def test_timed_lobbies_end_by_themselves_each_at_its_own_time(organiser, clock):
    long, short = [await Lobby.create(organiser, duration_seconds=seconds) for seconds in (900, 10)]
    clock.advance(100)
    [alice], _ = await long.start_with("Alice"), await short.start_with("Bob")
    listeners = {long: await alice.events(), short: await short.events()}
    for lobby, deadline in ((short, 110), (long, 1000)):
        clock.set(at(deadline - 1))
        assert (await lobby.detail())["status"] == "running"
        clock.advance(1)
        frame = await listeners[lobby].news()
        session = {"id": lobby.id, "status": "ended", "ended_at": at(deadline), "ended_by": "system"}
        assert frame == event("session_ended", session=session)
    await alice.say("too late", expect=400)


async def test_a_lobby_whose_time_ran_out_while_the_server_was_down_ended_on_time(site, organiser, clock):
    missed, later, by_hand = [await Lobby.create(organiser, duration_seconds=seconds) for seconds in (60, 900, 30)]
    for lobby in (missed, later, by_hand):
        await lobby.start_with("Alice")
    await by_hand.end()
    await site.stop()
    clock.advance(500)
    await site.start()
    endings = [(each["ended_at"], each["ended_by"]) for each in await organiser.get(f"{BASE}/sessions")]
    assert endings == [(at(0), "instructor"), (None, None), (at(60), "system")]
    listener = await later.events()
    clock.advance(400)
    assert (await listener.news())["data"]["session"]["ended_at"] == at(900)
