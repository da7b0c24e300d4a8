"""The instructor's pages: their lobbies, and one lobby from its code to its end."""

from typing import Any
from urllib.parse import urlencode

from aiohttp import web

from nutikas_live.accounts.store import Caller
from nutikas_live.core.errors import Forbidden, Problem
from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import validate
from nutikas_live.live import HUB
from nutikas_live.lobbies import channels, contests, limits, store
from nutikas_live.lobbies.access import INSTRUCTOR_PAGE, OWNER_PAGE, OWNER_SOCKET, Leader, invitation_key
from nutikas_live.lobbies.actions import lobbies, places, views
from nutikas_live.lobbies.model import Lobby, Reader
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
    own, others = (
        [(lobby, contests.race_class(tx, lobby), headcount(store.everyone(tx, lobby.id))) for lobby in found]
        for found in (store.of_instructor(tx, instructor_id), contests.lobbies_of_colleagues(tx, instructor_id))
    )
    choices = contests.choices(tx, instructor_id)
    return {"lobbies": own, "others": others, "choices": choices, "limits": limits, "zone": zone}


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


def _reader(request: web.Request, leader: Leader) -> Reader:
    return request.app[DB].peek(views.reader, leader.lobby, leader.user_id)


def _question(request: web.Request, lobby: Lobby, action: str, **context: Any) -> web.Response:
    """A form comes with `ask` unless the page's script has asked already."""
    return render(request, "lobbies/question.html", action=action, path=f"/lobbies/{lobby.id}", **context)


@routes.get("/lobbies/{session_id}", OWNER_PAGE)
async def lobby_page(request: web.Request, caller: Leader) -> web.Response:
    app, lobby, join_url = request.app, caller.lobby, f"{public_url(request)}/join"
    link = f"{join_url}?{urlencode({'code': lobby.code, 'key': invitation_key(app, lobby.code)})}"
    context = await app[DB].read(views.page, lobby.id, app[SETTINGS].time_zone, _reader(request, caller))
    context |= {"join_url": join_url, "link": link, "qr": qr_svg(link), "reach": reach(join_url)}
    return render(request, "lobbies/instructor.html", form=Form(), **context)


@routes.get("/lobbies/{session_id}/view.json", OWNER_PAGE)
async def current_view(request: web.Request, caller: Leader) -> View:
    return await request.app[DB].read(views.view, caller.lobby.id, _reader(request, caller))


@routes.get("/ws/lobbies/{session_id}", OWNER_SOCKET)
async def live_view(request: web.Request, caller: Leader) -> web.StreamResponse:
    reader = _reader(request, caller)

    def guard() -> None:
        if _reader(request, OWNER_SOCKET.check(request)) != reader:
            raise Forbidden(N_("You no longer organise this lobby's contest."))

    feed = channels.feed(request.app[DB], caller.lobby.id, channels.VIEWS[reader])
    return await request.app[HUB].serve(request, feed, guard)


@routes.post("/lobbies/{session_id}/start", OWNER_PAGE)
async def start(request: web.Request, caller: Leader, form: Form) -> web.Response:
    """A second press finds the lobby started, as was wanted."""
    if caller.lobby.status == "lobby":
        if form.get("ask"):
            return _question(request, caller.lobby, "start")
        await request.app[DB].write(lobbies.start, caller.lobby.id)
    return _back_to(caller.lobby)


@routes.post("/lobbies/{session_id}/end", OWNER_PAGE)
async def end(request: web.Request, caller: Leader, form: Form) -> web.Response:
    if caller.lobby.status != "ended":
        if form.get("ask"):
            return _question(request, caller.lobby, "end")
        await request.app[DB].write(lobbies.end, caller.lobby.id, caller.user_id)
    return _back_to(caller.lobby)


@routes.post("/lobbies/{session_id}/delete", OWNER_PAGE)
async def delete(request: web.Request, caller: Leader, form: Form) -> web.Response:
    if form.get("ask"):
        return _question(request, caller.lobby, "delete")
    await request.app[DB].write(lobbies.delete, caller.lobby.id)
    return redirect("/lobbies")


@routes.post("/lobbies/{session_id}/remove", OWNER_PAGE)
async def remove(request: web.Request, caller: Leader, form: Form) -> web.Response:
    db, lobby = request.app[DB], caller.lobby
    if form.get("ask"):
        participant = db.peek(lobbies.find_participant, lobby, form.get("participant"))
        return _question(request, lobby, "removeRacer" if participant.team_id else "remove", participant=participant)
    await db.write(lobbies.remove, lobby.id, form.get("participant"))
    return _back_to(lobby)


@routes.post("/lobbies/{session_id}/check-in", OWNER_PAGE)
async def check_in(request: web.Request, caller: Leader, form: Form) -> web.Response:
    lobby, is_back = caller.lobby, not form.get("undo")
    await request.app[DB].write(lobbies.check_in, lobby.id, caller.user_id, form.get("participant"), is_back=is_back)
    return _back_to(lobby)


@routes.get("/lobbies/{session_id}/hand-back", OWNER_PAGE)
async def hand_back_page(request: web.Request, caller: Leader) -> web.Response:
    """Says whose place the phone with this number asks for."""
    lobby, form = caller.lobby, Form.of(number=request.query.get("number", "")[:32])
    try:
        claim, participant = await request.app[DB].read(places.with_number, lobby.id, form.get("number"))
    except Problem as problem:
        return render_refusal(request, "lobbies/hand_back.html", form, problem, lobby=lobby, claim=None)
    return render(request, "lobbies/hand_back.html", lobby=lobby, claim=claim, participant=participant)


@routes.post("/lobbies/{session_id}/hand-back", OWNER_PAGE)
async def hand_back(request: web.Request, caller: Leader, form: Form) -> web.Response:
    lobby, trusted = caller.lobby, not form.get("shut_out")
    participant = await request.app[DB].write(
        places.hand_back, lobby.id, caller.user_id, form.get("number"), trusts_old_phones=trusted
    )
    return redirect(f"/lobbies/{lobby.id}?back={participant.id}")
