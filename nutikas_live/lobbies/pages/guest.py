"""The participant's pages. Their token is kept in a cookie, so a reload or a closed tab loses nothing."""

from aiohttp import web

from nutikas_live.core.errors import Conflict, Problem
from nutikas_live.core.ids import typed_code
from nutikas_live.core.validation import validate
from nutikas_live.live import HUB
from nutikas_live.lobbies import access, channels, contests, limits
from nutikas_live.lobbies.access import GUEST_COOKIE, GUEST_PAGE, GUEST_PAGE_SOCKET, MESSAGE_PACE, Guest
from nutikas_live.lobbies.actions import lobbies, places, views
from nutikas_live.lobbies.shapes import LobbyJoin, NewLobbyMessage, View
from nutikas_live.web.app_keys import DB, SETTINGS
from nutikas_live.web.forms import Form, set_cookie
from nutikas_live.web.pages import redirect, render, render_refusal
from nutikas_live.web.routes import ANYONE, Routes

routes = Routes()

COOKIE_SECONDS = 30 * 86400


def _guest_in(request: web.Request, typed: str) -> Guest | None:
    return next((guest for guest in access.guests_in_cookies(request) if guest.lobby.code == typed_code(typed)), None)


def _to_lobby(code: str) -> web.Response:
    return redirect(f"/lobby/{code}")


@routes.get("/join", ANYONE)
async def join_page(request: web.Request) -> web.Response:
    """Does not look the code up, so it tells a guesser nothing."""
    code = request.query.get("code", "")
    if guest := _guest_in(request, code):
        return _to_lobby(guest.lobby.code)
    form = Form.of(team_id=typed_code(code)[:16], key=typed_code(request.query.get("key", "")).lower()[:64])
    return render(request, "lobbies/join.html", form=form, places=list(access.guests_in_cookies(request)))


@routes.post("/join", ANYONE)
async def join(request: web.Request, form: Form) -> web.Response:
    """With `back`, it asks for the place that has this name."""
    if guest := _guest_in(request, form.get("team_id")):
        return _to_lobby(guest.lobby.code)
    action = places.ask if form.get("back") else lobbies.join_once
    try:
        wanted = validate(LobbyJoin, form.data())
        lobby = access.lobby_with_code(request, wanted.team_id, form.get("key"))
        token = await request.app[DB].write(action, lobby.id, wanted.display_name, access.browser_token(request))
    except Problem as problem:
        own, may_ask = list(access.guests_in_cookies(request)), isinstance(problem, Conflict) or bool(form.get("back"))
        return render_refusal(request, "lobbies/join.html", form, problem, places=own, may_ask=may_ask)
    response = _to_lobby(lobby.code)
    set_cookie(request, response, GUEST_COOKIE + lobby.code, token, COOKIE_SECONDS)
    return response


def _outside(request: web.Request, code: str) -> web.Response:
    token = request.cookies.get(GUEST_COOKIE + code)
    if token and (asked := request.app[DB].peek(places.waiting, token)):
        return render(request, "lobbies/waiting.html", code=code, number=asked[0].number, name=asked[1].name)
    own = list(access.guests_in_cookies(request))
    return render(request, "lobbies/join.html", form=Form.of(team_id=code), places=own, was_in=token is not None)


@routes.get("/lobby/{team_id}", ANYONE)
async def lobby_page(request: web.Request, team_id: str) -> web.Response:
    """Someone who is not in the lobby gets the form to join it, not the sign-in page."""
    app, guest = request.app, _guest_in(request, team_id)
    if guest is None:
        return _outside(request, typed_code(team_id)[:16])
    context = await app[DB].read(views.page, guest.lobby.id, app[SETTINGS].time_zone, "guest")
    me = await app[DB].read(lobbies.describe, guest.token)
    context["number"] = await app[DB].read(contests.number_of, guest.participant)
    return render(request, "lobbies/guest.html", me=me, token=guest.token, limits=limits, **context)


@routes.get("/lobby/{team_id}/view.json", GUEST_PAGE)
async def current_view(request: web.Request, caller: Guest) -> View:
    return await request.app[DB].read(views.view, caller.lobby.id, "guest")


@routes.get("/ws/lobby/{team_id}", GUEST_PAGE_SOCKET)
async def live_view(request: web.Request, caller: Guest) -> web.StreamResponse:
    feed = channels.feed(request.app[DB], caller.lobby.id, channels.VIEWS["guest"])
    return await request.app[HUB].serve(request, feed, lambda: access.guest_with(request, caller.token))


@routes.post("/lobby/{team_id}/ready", GUEST_PAGE)
async def set_ready(request: web.Request, caller: Guest, form: Form) -> web.Response:
    await request.app[DB].write(lobbies.set_ready, caller.token, bool(form.get("is_ready")))
    return _to_lobby(caller.lobby.code)


@routes.post("/lobby/{team_id}/message", GUEST_PAGE)
async def send_message(request: web.Request, caller: Guest, form: Form) -> web.Response:
    # A form sends each line break as two characters, where its `maxlength` counts one.
    content = validate(NewLobbyMessage, {"content": form.get("content").replace("\r\n", "\n")}).content
    await request.app[DB].write(lobbies.send_message, caller.token, content, request.app[MESSAGE_PACE])
    return _to_lobby(caller.lobby.code)


@routes.post("/lobby/{team_id}/leave", GUEST_PAGE)
async def leave(request: web.Request, caller: Guest, form: Form) -> web.Response:
    if form.get("ask"):
        return render(request, "lobbies/question.html", action="leave", path=f"/lobby/{caller.lobby.code}")
    await request.app[DB].write(lobbies.leave, caller.token)
    response = redirect("/join")
    response.del_cookie(GUEST_COOKIE + caller.lobby.code)
    return response
