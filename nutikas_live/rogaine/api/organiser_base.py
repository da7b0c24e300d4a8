"""The organiser's routes for who is at the base of a long race."""

from aiohttp import web

from nutikas_live.rogaine.access import OWNER
from nutikas_live.rogaine.actions import base
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.api.organiser_setup import BASE
from nutikas_live.rogaine.shapes.base import BaseMarkRequest, TeamAtBase, WhichMark
from nutikas_live.rogaine.shapes.requests import Why
from nutikas_live.web.app_keys import DB
from nutikas_live.web.routes import Routes

routes = Routes(BASE, tag="Organiser: race")


@routes.get("/teams/{team_id}/base", OWNER)
async def get_at_base(request: web.Request, caller: Actor, team_id: str) -> TeamAtBase:
    """Whether a team is at the base"""
    return await request.app[DB].read(base.get, caller, team_id)


@routes.put("/teams/{team_id}/base", OWNER)
async def mark_at_base(
    request: web.Request, caller: Actor, team_id: str, body: BaseMarkRequest, query: Why
) -> TeamAtBase:
    """Mark a team as at the base, or as gone out again

    It changes no result. A later visit elsewhere puts the team back in the forest.
    """
    return await request.app[DB].write(base.mark, caller, team_id, at_base=body.at_base)


@routes.delete("/teams/{team_id}/base", OWNER, status=200)
async def withdraw_base_mark(request: web.Request, caller: Actor, team_id: str, query: WhichMark) -> TeamAtBase:
    """Undo a mark"""
    return await request.app[DB].write(base.withdraw, caller, team_id, query.mark_id)
