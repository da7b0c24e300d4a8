"""Who is asking: a member of a team, or an organiser of whatever the route's path names.

An organiser is checked before the body is read, so another organisation's things are 404 whatever is sent.
Each action checks again, inside its transaction.
"""

from functools import partial

from aiohttp import web

from nutikas_live.accounts.access import (
    BEARER,
    ORGANISER,
    ORGANISER_PAGE,
    ORGANISER_SOCKET,
    RACER,
    bearer_token,
    guest_in_header,
    guest_with_waiting_scans,
    jwt_claims,
)
from nutikas_live.accounts.store import Caller
from nutikas_live.core.errors import Forbidden, NotFound
from nutikas_live.core.guess_pacer import GuessPacer
from nutikas_live.core.i18n import N_
from nutikas_live.core.rate_limiter import RateLimiter
from nutikas_live.core.validation import validate
from nutikas_live.formats.worker import FileQueue
from nutikas_live.rogaine.actions import entering, entries, joining, permissions
from nutikas_live.rogaine.actions.guesses import GuessLimits
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.model.teams import Team
from nutikas_live.rogaine.public import true_board
from nutikas_live.rogaine.shapes.requests import Why
from nutikas_live.web.app_keys import DB, SETTINGS
from nutikas_live.web.origin import client_address
from nutikas_live.web.routes import Access


def _owner(organiser: Access) -> Access:
    def check(request: web.Request) -> Actor:
        actor = Actor(organiser.check(request).id)
        for name, value in request.match_info.items():
            if find := permissions.BY_PATH.get(name):
                request.app[DB].peek(find, actor, value.lower())
        return Actor(actor.user_id, validate(Why, dict(request.query)).reason)

    return Access("owner", check, organiser.schemes)


OWNER = _owner(ORGANISER)
OWNER_PAGE = _owner(ORGANISER_PAGE)
OWNER_SOCKET = _owner(ORGANISER_SOCKET)


def still_owner(request: web.Request, contest_id: str) -> None:
    """For an open socket, whose close code tells a deleted contest from withdrawn access."""
    try:
        OWNER_SOCKET.check(request)
    except NotFound:
        request.app[DB].peek(true_board, contest_id)
        raise Forbidden(N_("Contest not found.")) from None


# For all that organisers upload, download and print.
FILE_QUEUE = web.AppKey("file_queue", FileQueue)
UNKNOWN_TEXTS = web.AppKey("unknown_texts", GuessLimits)
SIGN_RECEIPT = web.AppKey("sign_receipt", partial[str])
WRONG_JOIN_CODES = web.AppKey("wrong_join_codes", RateLimiter)
WRONG_JOIN_CODES_OF_AN_ADDRESS = web.AppKey("wrong_join_codes_of_an_address", GuessPacer)
GUEST_ENTRIES = web.AppKey("guest_entries", RateLimiter)


def entry_limits(request: web.Request) -> entering.EntryLimits:
    return entering.EntryLimits(request.app[GUEST_ENTRIES], client_address(request), request.app[SETTINGS].rate_limits)


async def team_with_code(request: web.Request, caller: Caller | None, code: str) -> Team:
    """Every join code comes through here first. Anyone can become a new guest, so guests count as their address."""
    app = request.app
    if caller is None or caller.is_guest:
        async with app[WRONG_JOIN_CODES_OF_AN_ADDRESS].attempt(client_address(request), joining.WrongCode):
            return app[DB].peek(joining.team_with_code, code)
    app[WRONG_JOIN_CODES].check(caller.id)
    try:
        return app[DB].peek(joining.team_with_code, code)
    except joining.WrongCode:
        app[WRONG_JOIN_CODES].count(caller.id)
        raise


HOLDER = Access(RACER.name, lambda request: guest_in_header(request) or RACER.check(request).id, BEARER)
"""Gives the id of whoever may hold a user-team: an account or a guest."""


def _member(request: web.Request, *, even_if_shut_out: bool = False) -> str:
    holder_id: str = HOLDER.check(request)
    user_team_id = request.match_info["user_team_id"].lower()
    request.app[DB].peek(entries.held_user_team, holder_id, user_team_id, even_if_shut_out=even_if_shut_out)
    return holder_id


MEMBER = Access(RACER.name, _member, BEARER)
"""The holder of the user-team in the path. It is checked before the body is read, since a track can be large."""

MEMBER_OR_SHUT_OUT = Access(RACER.name, partial(_member, even_if_shut_out=True), BEARER)
"""For taking back what one has sent."""

TRACKER = Access("whoever has the address", lambda request: None)
"""The token in the path is the secret. It is looked up where the fix is taken in."""

SENDER = Access(
    RACER.name,
    lambda request: guest_in_header(request) or jwt_claims(request, bearer_token(request)),
    BEARER,
    HOLDER.check,
)
"""The same, but a JWT's user is looked up where its scans are stored, with all the others that wait."""

BATCH_SENDER = Access(
    RACER.name,
    lambda request: guest_with_waiting_scans(request) or SENDER.check(request),
    BEARER,
    lambda request: guest_with_waiting_scans(request) or HOLDER.check(request),
)
"""The same, and also a phone whose lobby token has ended: the scans in its queue are nowhere else."""
