"""Who is asking. APIs take a bearer token, pages take the login cookie, and private sockets take either."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass

from aiohttp import web
from pydantic import SecretStr

from nutikas_live.accounts import guests, logins, store
from nutikas_live.accounts.store import Caller
from nutikas_live.accounts.tokens import Claims, read_jwt
from nutikas_live.core.errors import Forbidden, Unauthenticated
from nutikas_live.core.i18n import N_
from nutikas_live.web.app_keys import CLOCK, DB
from nutikas_live.web.forms import LOGIN_COOKIE
from nutikas_live.web.origin import from_our_origin
from nutikas_live.web.routes import Access
from nutikas_live.web.secret import same_secret

BEARER = (("jwt", {"type": "http", "scheme": "bearer", "bearerFormat": "JWT"}),)
_BAD_TOKEN = N_("The token has expired or is not valid.")


@dataclass(frozen=True, slots=True)
class GuestTokens:
    """A competition's own tokens for guests. Each gives guests' ids, and `in_header` refuses a token that is bad.

    `with_waiting_scans` is like `in_header`, but also takes a token that has ended for everything else.
    """

    in_header: Callable[[web.Request], str | None]
    with_waiting_scans: Callable[[web.Request], str | None]
    in_cookies: Callable[[web.Request], Iterable[str]]


GUEST_TOKENS = web.AppKey("guest_tokens", list[GuestTokens])


def bearer_token(request: web.Request) -> str | None:
    scheme, _, token = request.headers.get("Authorization", "").partition(" ")
    return token.strip() if scheme.lower() == "bearer" else None


def bears_one_of(request: web.Request, *tokens: SecretStr | None) -> bool:
    """For the tokens that are settings. One that is not set matches nothing."""
    given = bearer_token(request) or ""
    return any(same_secret(given, token.get_secret_value()) for token in tokens if token)


def jwt_claims(request: web.Request, token: str | None) -> Claims:
    """Of a token that we signed and that has not expired. Its account may have been shut out since."""
    if not token:
        raise Unauthenticated
    claims = read_jwt(request.app, token)
    if claims is None or claims.expires_at <= request.app[CLOCK].now():
        raise Unauthenticated(_BAD_TOKEN)
    return claims


def confirmed(claims: Claims, caller: Caller | None) -> Caller:
    """`caller` is the account that the claims name, as it is now."""
    if caller is None or caller.login_version != claims.login_version:
        raise Unauthenticated(_BAD_TOKEN)
    return caller


def jwt_caller(request: web.Request, token: str | None) -> Caller:
    claims = jwt_claims(request, token)
    return confirmed(claims, request.app[DB].peek(store.caller, claims.user_id))


def from_bearer(request: web.Request) -> Caller:
    return jwt_caller(request, bearer_token(request))


def cookie_holder(request: web.Request) -> Caller | None:
    """The account or the guest that is signed in to the pages, if any."""
    cookie = request.cookies.get(LOGIN_COOKIE)
    return request.app[DB].peek(logins.cookie_caller, cookie) if cookie else None


def visitor(request: web.Request) -> Caller | None:
    """The account that is signed in to the pages. To all but the racing pages, a guest is not signed in."""
    caller = cookie_holder(request)
    return None if caller is None or caller.is_guest else caller


def guest_in_header(request: web.Request) -> str | None:
    return next(filter(None, (tokens.in_header(request) for tokens in request.app[GUEST_TOKENS])), None)


def guest_with_waiting_scans(request: web.Request) -> str | None:
    return next(filter(None, (tokens.with_waiting_scans(request) for tokens in request.app[GUEST_TOKENS])), None)


def guests_of_browser(request: web.Request) -> list[Caller]:
    """Those whom an account takes over when it signs in here."""
    ids = [guest_id for tokens in request.app[GUEST_TOKENS] for guest_id in tokens.in_cookies(request)]
    if caller := cookie_holder(request):
        ids.append(caller.id)
    return request.app[DB].peek(guests.unclaimed, ids)


def guests_of_client(request: web.Request) -> list[Caller]:
    """The same for the API. Any other bad token is ignored, but a guest's expired JWT would leave its teams behind."""
    db, token, found = request.app[DB], bearer_token(request), []
    with suppress(Unauthenticated):
        found = db.peek(guests.unclaimed, filter(None, [guest_in_header(request)]))
    if token and (claims := read_jwt(request.app, token)) and db.peek(guests.unclaimed, [claims.user_id]):
        found.append(jwt_caller(request, token))
    return found


def from_cookie(request: web.Request) -> Caller:
    if caller := visitor(request):
        return caller
    raise Unauthenticated


def from_handshake(request: web.Request) -> Caller:
    """Any site can open a socket with our cookie attached, so the cookie counts only from our own pages."""
    if token := bearer_token(request) or request.query.get("access_token"):
        return jwt_caller(request, token)
    if from_our_origin(request):
        return from_cookie(request)
    raise Unauthenticated


def as_user(caller: Caller) -> Caller:
    if caller.is_guest:
        raise Forbidden(N_("A guest can only race. Create an account, or sign in to one."))
    if caller.limited_to:
        raise Forbidden(N_("This account cannot be used here."))
    return caller


def as_racer(caller: Caller) -> Caller:
    return caller if caller.can_race else as_user(caller)


def _racing_visitor(request: web.Request) -> Caller | None:
    caller = cookie_holder(request)
    return caller and as_racer(caller)


def as_organiser(caller: Caller) -> Caller:
    if not as_user(caller).is_organiser:
        raise Forbidden(N_("This is for organisers. Ask an admin to add you to an organisation."))
    return caller


def as_admin(caller: Caller) -> Caller:
    if not as_user(caller).is_admin:
        raise Forbidden(N_("This is for admins."))
    return caller


def role_access(name: str, identify: Callable[[web.Request], Caller], require: Callable[[Caller], Caller]) -> Access:
    return Access(name, lambda request: require(identify(request)), () if identify is from_cookie else BEARER)


USER = role_access("user", from_bearer, as_user)
RACER = role_access("user or guest", from_bearer, as_racer)
# Gives an account, a guest, or None for someone who may become a guest.
ANY_RACER_PAGE = Access("anyone", _racing_visitor)
ORGANISER = role_access("organiser", from_bearer, as_organiser)
ADMIN = role_access("admin", from_bearer, as_admin)
USER_PAGE = role_access("user", from_cookie, as_user)
ORGANISER_PAGE = role_access("organiser", from_cookie, as_organiser)
ADMIN_PAGE = role_access("admin", from_cookie, as_admin)
USER_SOCKET = role_access("user", from_handshake, as_user)
ORGANISER_SOCKET = role_access("organiser", from_handshake, as_organiser)
