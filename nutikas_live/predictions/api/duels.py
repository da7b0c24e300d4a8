"""What a contest's organisers call."""

from aiohttp import web

from nutikas_live.accounts.access import ORGANISER
from nutikas_live.accounts.store import Caller
from nutikas_live.predictions.actions import duels
from nutikas_live.predictions.shapes.catalogue import InstanceDetails, InstanceState
from nutikas_live.predictions.shapes.requests import DuelsRequest
from nutikas_live.web.app_keys import DB
from nutikas_live.web.routes import Routes

routes = Routes("/api/predictions/contests/{contest_id}/duels", tag="Predictions: duels")


@routes.get("", ORGANISER)
async def list_duels(request: web.Request, caller: Caller, contest_id: str) -> list[InstanceDetails]:
    """List the instances that follow a contest"""
    return await request.app[DB].read(duels.list_published, caller.id, contest_id)


@routes.post("", ORGANISER, status=201)
async def publish_duels(request: web.Request, caller: Caller, contest_id: str, body: DuelsRequest) -> InstanceDetails:
    """Publish pairs of a contest's teams as an active instance"""
    return await request.app[DB].write(duels.publish, caller.id, contest_id, body)


@routes.post("/{instance_id}/complete", ORGANISER)
async def complete_duels(request: web.Request, caller: Caller, contest_id: str, instance_id: str) -> InstanceState:
    """Close published duels to new pools"""
    return await request.app[DB].write(duels.complete, caller.id, contest_id, instance_id)
