"""The instructor's pages: their lobbies, and one lobby from its code to its end."""

from typing import Any
from urllib.parse import urlencode

from aiohttp import web

from nutikas_live.accounts.store import Caller
from nutikas_live.core.errors import Problem
from nutikas_live.core.validation import validate
from nutikas_live.live import HUB
from nutikas_live.lobbies import channels, contests, limits, store
from nutikas_live.lobbies.access import INSTRUCTOR_PAGE, OWNER_PAGE, OWNER_SOCKET, invitation_key
from nutikas_live.lobbies.actions import lobbies, views
from nutikas_live.lobbies.model import Lobby
from nutikas_live.lobbies.rules import headcount
from nutikas_live.lobbies.shapes import NewLobby, NewLobbyForm, View
from nutikas_live.storage import Tx
from nutikas_live.web.app_keys import DB, SETTINGS
from nutikas_live.web.forms import Form
from nutikas_live.web.origin import public_url, reach
from nutikas_live.web.pages import redirect, render, render_refusal
from nutikas_live.web.qr import qr_svg
from nutikas_live.web.routes import Routes

routes = Routes()

# A school class, where the API's default suits a small group.
SUGGESTED_PLACES = 30


def _overview(tx: Tx, instructor_id: str, zone: str) -> dict[str, Any]:
    listed = [
        (lobby, contests.race_class(tx, lobby), headcount(store.everyone(tx, lobby.id)))
        for lobby in store.of_instructor(tx, instructor_id)
    ]
    return {"lobbies": listed, "choices": contests.choices(tx, instructor_id), "limits": limits, "zone": zone}


@routes.get("/lobbies", INSTRUCTOR_PAGE)
async def overview(request: web.Request, caller: Caller) -> web.Response:
    context = await request.app[DB].read(_overview, caller.id, request.app[SETTINGS].time_zone)
    wanted = next((each.id for each in context["choices"] if each.contest_id == request.query.get("contest")), None)
    form = Form.of(max_participants=SUGGESTED_PLACES, contest_class_id=wanted)
    return render(request, "lobbies/overview.html", form=form, **context)


@routes.post("/lobbies", INSTRUCTOR_PAGE)
async def create(request: web.Request, caller: Caller, form: Form) -> web.Response:
    db = request.app[DB]
    try:
        typed = validate(NewLobbyForm, form.data())
        wanted = NewLobby(
            **typed.model_dump(exclude={"minutes"}), duration_seconds=typed.minutes and typed.minutes * 60
        )
        return _back_to(await db.write(lobbies.create, caller.id, wanted))
    except Problem as problem:
        context = await db.read(_overview, caller.id, request.app[SETTINGS].time_zone)
        return render_refusal(request, "lobbies/overview.html", form, problem, **context)


def _back_to(lobby: Lobby) -> web.Response:
    return redirect(f"/lobbies/{lobby.id}")


@routes.get("/lobbies/{session_id}", OWNER_PAGE)
async def lobby_page(request: web.Request, caller: Lobby) -> web.Response:
    app, join_url = request.app, f"{public_url(request)}/join"
    link = f"{join_url}?{urlencode({'code': caller.code, 'key': invitation_key(app, caller.code)})}"
    context = await app[DB].read(views.page, caller.id, app[SETTINGS].time_zone, for_instructor=True)
    context |= {"join_url": join_url, "link": link, "qr": qr_svg(link), "reach": reach(join_url)}
    return render(request, "lobbies/instructor.html", **context)


@routes.get("/lobbies/{session_id}/view.json", OWNER_PAGE)
async def current_view(request: web.Request, caller: Lobby) -> View:
    return await request.app[DB].read(views.view, caller.id, for_instructor=True)


@routes.get("/ws/lobbies/{session_id}", OWNER_SOCKET)
async def live_view(request: web.Request, caller: Lobby) -> web.StreamResponse:
    feed = channels.feed(request.app[DB], caller.id, channels.instructor_view)
    return await request.app[HUB].serve(request, feed, lambda: OWNER_SOCKET.check(request))


@routes.post("/lobbies/{session_id}/start", OWNER_PAGE)
async def start(request: web.Request, caller: Lobby) -> web.Response:
    return _back_to(await request.app[DB].write(lobbies.start, caller.id))


@routes.post("/lobbies/{session_id}/end", OWNER_PAGE)
async def end(request: web.Request, caller: Lobby) -> web.Response:
    return _back_to(await request.app[DB].write(lobbies.end, caller.id))


@routes.post("/lobbies/{session_id}/delete", OWNER_PAGE)
async def delete(request: web.Request, caller: Lobby) -> web.Response:
    await request.app[DB].write(lobbies.delete, caller.id)
    return redirect("/lobbies")


@routes.post("/lobbies/{session_id}/remove", OWNER_PAGE)
async def remove(request: web.Request, caller: Lobby, form: Form) -> web.Response:
    await request.app[DB].write(lobbies.remove, caller.id, form.get("participant"))
    return _back_to(caller)


@routes.post("/lobbies/{session_id}/check-in", OWNER_PAGE)
async def check_in(request: web.Request, caller: Lobby, form: Form) -> web.Response:
    await request.app[DB].write(lobbies.check_in, caller.id, form.get("participant"), is_back=not form.get("undo"))
    return _back_to(caller)
