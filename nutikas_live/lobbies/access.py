"""Who is asking: an instructor by their account, a participant by their token, and a newcomer by the code."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from aiohttp import web

from nutikas_live.accounts.access import GuestTokens, from_bearer, from_cookie, from_handshake, role_access
from nutikas_live.accounts.store import Caller
from nutikas_live.core.errors import NO_SUCH_ADDRESS, Forbidden, NotFound
from nutikas_live.core.i18n import N_
from nutikas_live.core.ids import typed_code
from nutikas_live.core.rate_limiter import RateLimiter
from nutikas_live.lobbies import store
from nutikas_live.lobbies.actions import lobbies, places
from nutikas_live.lobbies.model import Lobby, Participant
from nutikas_live.web.app_keys import DB, SETTINGS
from nutikas_live.web.forms import form_token
from nutikas_live.web.origin import client_address, from_our_origin
from nutikas_live.web.routes import Access
from nutikas_live.web.secret import same_secret, sign

# The `limited_to` of an account that was made by the open sign-up.
ONLY_LOBBIES = "lobbies"
TOKEN_HEADER = "X-Participant-Token"
# Followed by the code, so that joining one lobby does not lose a place in another.
GUEST_COOKIE = "nutikas_lobby_"


@dataclass(frozen=True, slots=True)
class Guest:
    token: str
    lobby: Lobby
    participant: Participant


@dataclass(frozen=True, slots=True)
class Leader:
    """Whoever is running a lobby: its instructor, or another organiser of its contest."""

    user_id: str
    lobby: Lobby


def is_instructor(caller: Caller | None) -> bool:
    return caller is not None and (caller.limited_to == ONLY_LOBBIES if caller.limited_to else caller.is_organiser)


def as_instructor(caller: Caller) -> Caller:
    if not is_instructor(caller):
        raise Forbidden(N_("Lobbies are run by organisers. Ask an admin to add you to an organisation."))
    return caller


def _owner(instructor: Access) -> Access:
    """For the lobby that the path names."""

    def check(request: web.Request) -> Leader:
        user_id = instructor.check(request).id
        return Leader(user_id, request.app[DB].peek(lobbies.find, request.match_info["session_id"].lower(), user_id))

    return Access("lobby owner", check, instructor.schemes)


INSTRUCTOR = role_access("instructor", from_bearer, as_instructor)
INSTRUCTOR_PAGE = role_access("instructor", from_cookie, as_instructor)
OWNER = _owner(INSTRUCTOR)
OWNER_PAGE = _owner(INSTRUCTOR_PAGE)
OWNER_SOCKET = _owner(role_access("instructor", from_handshake, as_instructor))


def _signup_is_open(request: web.Request) -> None:
    if not request.app[SETTINGS].open_instructor_signup:
        raise NotFound(NO_SUCH_ADDRESS)


OPEN_SIGNUP = Access("anyone", _signup_is_open)


def guest_with(request: web.Request, token: str) -> Guest:
    return Guest(token, *request.app[DB].peek(lobbies.holder, token))


def _from_header(request: web.Request) -> Guest:
    return guest_with(request, request.headers.get(TOKEN_HEADER, ""))


def _sender_of_scans(request: web.Request) -> str | None:
    token = request.headers.get(TOKEN_HEADER)
    return None if token is None else request.app[DB].peek(places.sender_of_scans, token)


def browser_token(request: web.Request) -> lobbies.BrowserToken:
    """Made from a cookie that the browser had before it sent the form, so a lost reply loses nothing."""
    app, browser = request.app, form_token(request)
    return lambda participant_id: sign(app, "lobby place", f"{browser} {participant_id}")


def guests_in_cookies(request: web.Request) -> Iterator[Guest]:
    """The lobbies that this browser is in."""
    for name, token in request.cookies.items():
        if name.startswith(GUEST_COOKIE):
            with suppress(lobbies.NotInLobby):
                guest = guest_with(request, token)
                if name == GUEST_COOKIE + guest.lobby.code:
                    yield guest


# When a lobby starts a race, each participant becomes a guest with the same id, whom their token stands for.
GUEST_TOKENS = GuestTokens(
    in_header=lambda request: _from_header(request).participant.id if TOKEN_HEADER in request.headers else None,
    with_waiting_scans=_sender_of_scans,
    in_cookies=lambda request: [each.participant.id for each in guests_in_cookies(request)],
)


def _of_this_lobby(request: web.Request, token: str) -> Guest:
    guest = guest_with(request, token)
    if guest.lobby.code != typed_code(request.match_info["team_id"]):
        raise Forbidden(N_("This token is for another lobby."))
    return guest


def _from_query(request: web.Request) -> Guest:
    return _of_this_lobby(request, request.query.get("token") or request.headers.get(TOKEN_HEADER, ""))


def _from_guest_cookie(request: web.Request) -> Guest:
    return _of_this_lobby(request, request.cookies.get(GUEST_COOKIE + typed_code(request.match_info["team_id"]), ""))


def _from_page_handshake(request: web.Request) -> Guest:
    if not from_our_origin(request):
        raise lobbies.NotInLobby
    return _from_guest_cookie(request)


_SCHEME = (("participantToken", {"type": "apiKey", "in": "header", "name": TOKEN_HEADER}),)
GUEST = Access("guest", _from_header, _SCHEME)
GUEST_SOCKET = Access("guest", _from_query)
GUEST_PAGE = Access("guest", _from_guest_cookie)
GUEST_PAGE_SOCKET = Access("guest", _from_page_handshake)


def invitation_key(app: web.Application, code: str) -> str:
    """Goes in the QR link, to show that its code was not guessed."""
    return sign(app, "lobby", code)[:12]


def lobby_with_code(request: web.Request, typed: str, key: str = "") -> Lobby:
    """Guesses are slowed for each address. With the QR link's key, a guesser on the same Wi-Fi keeps nobody out."""
    code, address, guesses = typed_code(typed), client_address(request), request.app[WRONG_CODES]
    if not same_secret(key, invitation_key(request.app, code)):
        guesses.check(address)
    lobby = request.app[DB].peek(store.with_code, code)
    if lobby is None:
        guesses.count(address)
        raise NotFound(N_("No lobby has this code. Check it and try again."), code="Unknown team_id")
    return lobby


MESSAGE_PACE = web.AppKey("lobby_message_pace", RateLimiter)
WRONG_CODES = web.AppKey("wrong_lobby_codes", RateLimiter)
