import html
import re

import aiohttp
import pytest

from nutikas_live.lobbies import limits
from tests.support.lobby import BASE
from tests.support.site import Visitor

MARKUP = "<img src=x onerror=alert(1)>"


async def test_a_lobby_runs_from_code_to_end_without_scripts(contest):
    desk = await contest.organiser.with_cookie()
    assert f'value="{contest.class_id}" selected' in await desk.get(f"/lobbies?contest={contest.id}")
    terms = {"max_participants": "25", "minutes": "45", "contest_class_id": contest.class_id}
    page = (await desk.submit("/lobbies", terms)).headers["Location"]
    [made] = await contest.organiser.get(f"{BASE}/sessions")
    assert (made["max_participants"], made["duration_seconds"], page) == (25, 2700, f"/lobbies/{made['id']}")
    phone, room = Visitor(contest.site), f"/lobby/{made['team_id']}"
    await phone.submit("/join", {"team_id": made["team_id"].lower(), "display_name": MARKUP})
    assert "Not everyone is ready yet." in await (await desk.submit(f"{page}/start")).text()
    await phone.submit(f"{room}/ready", {"is_ready": "on"})
    await desk.submit(f"{page}/start")
    assert (await phone.submit(f"{room}/message", {"content": MARKUP + "\r\nx" * 900})).status == 303
    await desk.submit(f"{page}/end")
    for text in (await desk.get(page), await phone.get(room)):
        assert MARKUP not in text
        assert f"{html.escape(MARKUP)}\nx" in text
        assert "The instructor ended it at 09:00 (UTC)." in text
    assert "Not back yet: 1" in await desk.get("/lobbies")


async def test_a_refused_form_keeps_what_was_typed(site, organiser, lobby):
    desk = await organiser.with_cookie()
    reply = await desk.submit("/lobbies", {"max_participants": "500", "minutes": "45"})
    text = await reply.text()
    assert reply.status == 400
    assert all(part in text for part in ('value="500"', 'value="45"', "Must be at most 200."))
    await lobby.join("Alice")
    phone = Visitor(site)
    phone.cookies["nutikas_language"] = "et"
    reply = await phone.submit("/join", {"team_id": lobby.code, "display_name": "alice"})
    text = await reply.text()
    assert reply.status == 409
    assert all(part in text for part in (f'value="{lobby.code}"', 'value="alice"', "on juba see nimi"))


async def test_opening_the_invitation_again_leads_back_to_the_same_place(lobby):
    phone = await lobby.visitor("Alice")
    assert (await phone.request("GET", f"/join?code={lobby.code}")).headers["Location"] == f"/lobby/{lobby.code}"
    await phone.submit("/join", {"team_id": lobby.code, "display_name": "Again"})
    assert f"Back to {lobby.code} as Alice" in await phone.get("/join")
    assert len(await lobby.participants()) == 1
    await phone.submit(f"/lobby/{lobby.code}/leave")
    assert (await lobby.participants())[0]["left_at"]


async def test_a_guesser_on_the_same_network_does_not_keep_out_those_with_the_qr_link(site, lobby):
    page = await (await lobby.instructor.with_cookie()).get(lobby.page)
    key, phone = re.search(r"key=(\w+)", page)[1], Visitor(site)
    for _ in range(limits.WRONG_CODE_BURST):
        await site.nobody.post(f"{BASE}/join", {"team_id": "OOOOOO", "display_name": "x"}, expect=404)
    assert f'name="key" value="{key}"' in await phone.get(f"/join?code={lobby.code}&key={key}")
    fields = {"team_id": lobby.code, "display_name": "Alice"}
    assert (await phone.submit("/join", fields | {"key": key[::-1]})).status == 429
    assert (await phone.submit("/join", fields | {"key": key})).status == 303


async def test_pages_check_who_is_asking(site, lobby):
    phone, stranger = await lobby.visitor("Alice"), Visitor(site)
    colleague, user = await (await site.organiser()).with_cookie(), await (await site.user()).with_cookie()
    before = site.dump()
    await user.get("/lobbies", expect=403)
    for tail in ("", "/view.json", "/hand-back"):
        await colleague.get(lobby.page + tail, expect=404)
        await phone.get(lobby.page + tail, expect=303)
    for action in ("start", "end", "delete", "remove", "check-in", "hand-back"):
        assert (await colleague.submit(f"{lobby.page}/{action}")).status == 404
    assert "Alice" not in await stranger.get(f"/lobby/{lobby.code}")
    await stranger.get(f"/lobby/{lobby.code}/view.json", headers={"X-CSRF-Token": "none"}, expect=401)
    await phone.post(f"/lobby/{lobby.code}/leave", expect=403)
    assert site.dump() == before


async def test_a_participants_cookie_opens_a_socket_only_from_our_own_pages(site, lobby):
    phone, path = await lobby.visitor("Alice"), f"/ws/lobby/{lobby.code}"
    view = (await (await phone.listen(path, {"Origin": site.url})).frame())["data"]
    assert view == {"status": "lobby", "present": 1, "ready": 0, "out": 0, "roster": [], "messages": []}
    with pytest.raises(aiohttp.WSServerHandshakeError, match="401, "):
        await phone.listen(path, {"Origin": "https://example.org"})


async def test_a_second_press_of_start_or_end_changes_nothing_and_is_no_error(site, lobby, clock):
    await (await lobby.join()).ready()
    desk = await lobby.instructor.with_cookie()
    for action in ("start", "end"):
        await desk.submit(f"{lobby.page}/{action}")
        before = site.dump()
        clock.advance(1)
        assert (await desk.submit(f"{lobby.page}/{action}")).headers["Location"] == lobby.page
        assert site.dump() == before
