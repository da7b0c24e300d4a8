"""Who is calling the API: a device, an account or an admin. And who is managing a challenge in the pages."""

from contextlib import suppress

from aiohttp import web

from nutikas_live.accounts.access import (
    ADMIN_PAGE,
    BEARER,
    ORGANISER_PAGE,
    as_admin,
    as_user,
    bearer_token,
    bears_one_of,
    from_bearer,
)
from nutikas_live.challenges.actions import managing
from nutikas_live.challenges.actions.managing import Manager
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


def _manager(role: Access) -> Access:
    """The challenge in the path is looked for before a form is read. Each action checks again, in its transaction."""

    def check(request: web.Request) -> Manager:
        manager = Manager(role.check(request).id, as_admin=role is ADMIN_PAGE)
        if challenge_id := request.match_info.get("challenge_id"):
            request.app[DB].peek(managing.find, manager, challenge_id.lower())
        return manager

    return Access(role.name, check)


ADMIN_MANAGER = _manager(ADMIN_PAGE)
ORGANISER_MANAGER = _manager(ORGANISER_PAGE)
WHOEVER = Access("anyone", whoever)
PARTICIPANT = Access("participant", _participant, (("deviceToken", {"type": "http", "scheme": "bearer"}), *BEARER))
ADMIN = Access("admin", _admin, (("adminToken", {"type": "http", "scheme": "bearer"}), *BEARER))
