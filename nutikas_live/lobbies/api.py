"""The lobbies API. docs/lobbies.md describes it."""

from aiohttp import web

from nutikas_live.accounts import users
from nutikas_live.accounts.api import check_password
from nutikas_live.accounts.passwords import PASSWORDS, WrongPassword
from nutikas_live.accounts.store import Caller
from nutikas_live.accounts.tokens import issue_jwt
from nutikas_live.core.errors import Conflict, Unauthenticated
from nutikas_live.live import HUB
from nutikas_live.lobbies import access, channels, shapes, store
from nutikas_live.lobbies.access import (
    GUEST,
    GUEST_SOCKET,
    INSTRUCTOR,
    MESSAGE_PACE,
    OPEN_SIGNUP,
    OWNER,
    OWNER_SOCKET,
    Guest,
    Leader,
)
from nutikas_live.lobbies.actions import lobbies, places
from nutikas_live.web.app_keys import DB, SETTINGS
from nutikas_live.web.problems import ErrorShape
from nutikas_live.web.routes import ANYONE, Routes

BASE = "/api/lobbies"
ERRORS = ErrorShape(shapes.LobbyError, lambda problem: {"detail": problem.code or problem.text()})

routes = Routes(BASE, tag="Lobbies")
sockets = Routes(f"{BASE}/ws")


@routes.post("/auth/login", ANYONE)
async def login(request: web.Request, body: shapes.InstructorLogin) -> shapes.InstructorToken:
    """Sign in as an instructor

    An organiser's `username` is their email.
    """
    try:
        caller = await check_password(request, body.username, body.password)
    except WrongPassword:
        raise Unauthenticated(code="Invalid credentials") from None
    token = issue_jwt(request.app, access.as_instructor(caller), request.app[SETTINGS].jwt_seconds)
    return {"access_token": token, "token_type": "bearer"}


@routes.post("/auth/register", OPEN_SIGNUP, status=201)
async def register(request: web.Request, body: shapes.InstructorSignup) -> shapes.Instructor:
    """Create an account that can only run lobbies

    404 unless the server has `NUTIKAS_OPEN_INSTRUCTOR_SIGNUP=on`.
    """
    password_hash = await request.app[PASSWORDS].hash(body.password)
    try:
        user = await request.app[DB].write(
            users.create_user, body.username, password_hash, limited_to=access.ONLY_LOBBIES
        )
    except users.EmailTaken:
        raise Conflict("Username already taken") from None
    return {"id": user.id, "username": user.email}


@routes.post("/sessions", INSTRUCTOR, status=201)
async def create_session(request: web.Request, caller: Caller, body: shapes.NewLobby) -> shapes.SessionCreated:
    """Create a lobby

    `team_id` is the code to join with. With `contest_class_id`, starting enters everyone in that class.
    """
    return shapes.session_created(await request.app[DB].write(lobbies.create, caller.id, body))


@routes.get("/sessions", INSTRUCTOR)
async def list_sessions(request: web.Request, caller: Caller) -> list[shapes.SessionDetail]:
    """Your lobbies, newest first"""
    return [shapes.session_detail(lobby) for lobby in await request.app[DB].read(store.of_instructor, caller.id)]


@routes.get("/sessions/{session_id}", OWNER)
async def get_session(request: web.Request, caller: Leader) -> shapes.SessionDetail:
    """A lobby"""
    return shapes.session_detail(caller.lobby)


@routes.delete("/sessions/{session_id}", OWNER)
async def delete_session(request: web.Request, caller: Leader) -> None:
    """Delete a lobby with its names and messages

    409 while it runs, or while anyone is still out.
    """
    await request.app[DB].write(lobbies.delete, caller.lobby.id)


@routes.post("/sessions/{session_id}/start", OWNER)
async def start_session(request: web.Request, caller: Leader) -> shapes.SessionDetail:
    """Start, once everyone is ready"""
    return shapes.session_detail(await request.app[DB].write(lobbies.start, caller.lobby.id))


@routes.post("/sessions/{session_id}/end", OWNER)
async def end_session(request: web.Request, caller: Leader) -> shapes.SessionDetail:
    """End a running lobby"""
    return shapes.session_detail(await request.app[DB].write(lobbies.end, caller.lobby.id, caller.user_id))


@routes.get("/sessions/{session_id}/messages", OWNER)
async def list_messages(request: web.Request, caller: Leader) -> shapes.SessionMessages:
    """A lobby's messages, oldest first"""
    return {
        "session_id": caller.lobby.id,
        "messages": await request.app[DB].read(lobbies.list_messages, caller.lobby.id),
    }


@routes.get("/sessions/{session_id}/participants", OWNER)
async def list_participants(request: web.Request, caller: Leader) -> shapes.SessionParticipants:
    """Everyone who has joined, with those who have left"""
    return shapes.session_participants(caller.lobby.id, await request.app[DB].read(store.everyone, caller.lobby.id))


@routes.delete("/sessions/{session_id}/participants/{participant_id}", OWNER, status=200)
async def remove_participant(request: web.Request, caller: Leader, participant_id: str) -> shapes.ParticipantLeft:
    """Remove a participant, as if they had left"""
    return await request.app[DB].write(lobbies.remove, caller.lobby.id, participant_id)


@routes.post("/sessions/{session_id}/participants/{participant_id}/token", OWNER)
async def renew_token(request: web.Request, caller: Leader, participant_id: str) -> shapes.ParticipantJoined:
    """Hand a place back to someone who has lost their token

    They keep their team, scans and messages. From now on the old token only sends the scans that wait on its phone.
    """
    return await request.app[DB].write(places.renew_token, caller.lobby.id, caller.user_id, participant_id)


@routes.get("/sessions/{session_id}/still-out", OWNER)
async def list_still_out(request: web.Request, caller: Leader) -> shapes.SessionParticipants:
    """Those whose clock the end stopped, and who have not been checked in"""
    everyone = await request.app[DB].read(store.everyone, caller.lobby.id)
    return shapes.session_participants(caller.lobby.id, [each for each in everyone if each.is_still_out])


@routes.post("/sessions/{session_id}/participants/{participant_id}/check-in", OWNER)
async def check_in(request: web.Request, caller: Leader, participant_id: str) -> shapes.ParticipantCheckIn:
    """Take someone who is back off the safety list"""
    return await request.app[DB].write(lobbies.check_in, caller.lobby.id, caller.user_id, participant_id, is_back=True)


@routes.delete("/sessions/{session_id}/participants/{participant_id}/check-in", OWNER, status=200)
async def undo_check_in(request: web.Request, caller: Leader, participant_id: str) -> shapes.ParticipantCheckIn:
    """Put someone back on the safety list"""
    return await request.app[DB].write(lobbies.check_in, caller.lobby.id, caller.user_id, participant_id, is_back=False)


@routes.post("/join", ANYONE)
async def join(request: web.Request, body: shapes.LobbyJoin) -> shapes.ParticipantJoined:
    """Join a lobby with its code and a name"""
    lobby = access.lobby_with_code(request, body.team_id)
    return await request.app[DB].write(lobbies.join, lobby.id, body.display_name)


@routes.get("/participant/me", GUEST)
async def me(request: web.Request, caller: Guest) -> shapes.ParticipantSelf:
    """You and your lobby

    Once a lobby that is tied to a race has started, `user_team_id` is what scans are sent with.
    """
    return await request.app[DB].read(lobbies.describe, caller.token)


@routes.post("/participant/ready", GUEST)
async def set_ready(request: web.Request, caller: Guest, body: shapes.Readiness) -> shapes.ParticipantReady:
    """Say whether you are ready to start"""
    return await request.app[DB].write(lobbies.set_ready, caller.token, body.is_ready)


@routes.post("/participant/message", GUEST)
async def send_message(request: web.Request, caller: Guest, body: shapes.NewLobbyMessage) -> shapes.MessageSubmitted:
    """Send a message while the lobby runs"""
    return await request.app[DB].write(lobbies.send_message, caller.token, body.content, request.app[MESSAGE_PACE])


@routes.post("/participant/leave", GUEST)
async def leave(request: web.Request, caller: Guest) -> shapes.ParticipantLeft:
    """Leave the lobby, which ends your token"""
    return await request.app[DB].write(lobbies.leave, caller.token)


@sockets.get("/instructor/{session_id}", OWNER_SOCKET)
async def instructor_socket(request: web.Request, caller: Leader) -> web.StreamResponse:
    feed = channels.feed(request.app[DB], caller.lobby.id, channels.events)
    return await request.app[HUB].serve(
        request, feed, lambda: OWNER_SOCKET.check(request), cursor=caller.lobby.revision
    )


@sockets.get("/participant/{team_id}", GUEST_SOCKET)
async def participant_socket(request: web.Request, caller: Guest) -> web.StreamResponse:
    db, lobby = request.app[DB], caller.lobby
    # Asked again now that the cursor is fixed: from here on, a leaver's socket is closed by the event that tells of it.
    GUEST_SOCKET.check(request)

    def guard() -> None:
        db.peek(lobbies.check_listener, lobby.id, caller.token)

    feed = channels.feed(db, lobby.id, channels.events)
    return await request.app[HUB].serve(request, feed, guard, cursor=lobby.revision, listener=caller.participant.id)
