"""Racing without an account."""

from functools import partial

from aiohttp import web

from nutikas_live.accounts.api import JWTResponse, Lifetime, begin_login
from nutikas_live.accounts.store import Caller
from nutikas_live.core.errors import Invalid, NotFound
from nutikas_live.rogaine.access import entry_limits, team_with_code
from nutikas_live.rogaine.actions import entering, joining
from nutikas_live.rogaine.shapes import requests
from nutikas_live.storage import Tx
from nutikas_live.web.app_keys import DB
from nutikas_live.web.routes import ANYONE, Routes

routes = Routes("/api/v1/identity", tag="Identity")


class GuestResponse(JWTResponse):
    """`enteredBefore` says that the contest already had a team with the new one's name or people."""

    userTeamId: str
    enteredBefore: bool


@routes.post("/guest", ANYONE, status=201)
async def become_guest(request: web.Request, body: requests.GuestRequest, query: Lifetime) -> GuestResponse:
    """Join or enter a team without an account

    Send `name` with a team's join `code`. To enter a new team, send it with `contestId`, `contestClassId` and
    `teamName` instead. The tokens work on the participant's routes alone.
    """
    user_team_id, is_second = "", False

    def arrive(tx: Tx) -> Caller:
        nonlocal user_team_id
        guest, user_team = joining.as_new_guest(tx, body.name, way_in)
        user_team_id = user_team["id"]
        return guest

    try:
        if body.code or body.contest_id is None:
            code = body.joining().code
            await team_with_code(request, None, code)
            way_in = partial(joining.join, code=code, person_id=body.person_id)
        else:
            bounds, entry = entry_limits(request), body.entry()
            is_second = await request.app[DB].read(entering.is_entered, body.contest_id, body.name, entry)
            way_in = partial(entering.enter, contest_id=body.contest_id, request=entry, bounds=bounds)
        tokens = await begin_login(request, arrive, query)
    except NotFound as missing:  # It was named in the body, not in the path.
        raise Invalid(missing.template) from None
    return {**tokens, "userTeamId": user_team_id, "enteredBefore": is_second}
