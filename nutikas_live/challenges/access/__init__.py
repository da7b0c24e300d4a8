"""Who is calling the API: a device, an account or an admin."""

from contextlib import suppress

from aiohttp import web

from nutikas_live.accounts.access import BEARER, as_admin, as_user, bearer_token, bears_one_of, from_bearer
from nutikas_live.challenges.actions.participation import TOKEN_PREFIX, Holder, bad_token
from nutikas_live.challenges.store import TOKENS
from nutikas_live.core.errors import Problem
from nutikas_live.core.ids import token_hash
from nutikas_live.web.app_keys import DB, SETTINGS
from nutikas_live.web.routes import Access

_HOLDER = web.RequestKey("challenge_holder", Holder)


def _identify(request: web.Request) -> Holder:
    token = bearer_token(request)
    if token and token.startswith(TOKEN_PREFIX):
        return Holder(token=token) if request.app[DB].peek(TOKENS.get, token_hash(token)) else Holder()
    with suppress(Problem):
        return Holder(user_id=as_user(from_bearer(request)).id)
    return Holder()


def whoever(request: web.Request) -> Holder:
    """A public route takes a bad token as no token."""
    if _HOLDER not in request:
        request[_HOLDER] = _identify(request)
    return request[_HOLDER]


def _participant(request: web.Request) -> Holder:
    if (holder := whoever(request)) == Holder():
        raise bad_token()
    return holder


def _admin(request: web.Request) -> None:
    if not bears_one_of(request, request.app[SETTINGS].admin_token):
        as_admin(from_bearer(request))


WHOEVER = Access("anyone", whoever)
PARTICIPANT = Access("participant", _participant, (("deviceToken", {"type": "http", "scheme": "bearer"}), *BEARER))
ADMIN = Access("admin", _admin, (("adminToken", {"type": "http", "scheme": "bearer"}), *BEARER))
