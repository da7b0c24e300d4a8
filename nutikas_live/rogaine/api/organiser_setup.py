"""The organiser's routes for contests, classes and checkpoints."""

from collections.abc import Mapping

from aiohttp import web

from nutikas_live.rogaine.access import OWNER
from nutikas_live.rogaine.actions import checkpoints, class_rules, classes, contests, restores
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.shapes.class_rules import RulesOfClass
from nutikas_live.rogaine.shapes.organiser import (
    ContestSettings,
    OrganisationItem,
    OrganiserCheckPointDetails,
    OrganiserContestClassDetails,
    OrganiserContestDetails,
    RestoreCheck,
)
from nutikas_live.rogaine.shapes.requests import (
    ContestSettingsPatch,
    OrganiserCheckPointUpsertRequest,
    OrganiserContestClassUpsertRequest,
    OrganiserContestUpsertRequest,
    Why,
)
from nutikas_live.web.app_keys import DB, SETTINGS
from nutikas_live.web.bodies import json_response
from nutikas_live.web.pages import translator
from nutikas_live.web.routes import Routes

BASE = "/api/v1/organiser"

routes = Routes(BASE, tag="Organiser: setup")


def created(collection: str, thing: Mapping[str, object]) -> web.Response:
    return json_response(thing, 201, {"Location": f"{BASE}/{collection}/{thing['id']}"})


@routes.get("/organisations", OWNER)
async def list_organisations(request: web.Request, caller: Actor) -> list[OrganisationItem]:
    """Your organisations"""
    return await request.app[DB].read(contests.organisations, caller)


@routes.get("/contests", OWNER)
async def list_contests(request: web.Request, caller: Actor) -> list[OrganiserContestDetails]:
    """Your contests, the latest to close first"""
    return await request.app[DB].read(contests.list_all, caller)


@routes.post("/contests", OWNER, status=201, reply=OrganiserContestDetails)
async def create_contest(
    request: web.Request, caller: Actor, body: OrganiserContestUpsertRequest, query: Why
) -> web.Response:
    """Create a contest"""
    app = request.app
    return created("contests", await app[DB].write(contests.create, caller, body, app[SETTINGS].time_zone))


@routes.get("/contests/{contest_id}", OWNER)
async def get_contest(request: web.Request, caller: Actor, contest_id: str) -> OrganiserContestDetails:
    """One contest"""
    return await request.app[DB].read(contests.get, caller, contest_id)


@routes.put("/contests/{contest_id}", OWNER)
async def update_contest(
    request: web.Request, caller: Actor, contest_id: str, body: OrganiserContestUpsertRequest, query: Why
) -> OrganiserContestDetails:
    """Replace a contest"""
    return await request.app[DB].write(contests.update, caller, contest_id, body)


@routes.delete("/contests/{contest_id}", OWNER)
async def delete_contest(request: web.Request, caller: Actor, contest_id: str, query: Why) -> None:
    """Delete a contest that has no classes, checkpoints or teams"""
    await request.app[DB].write(contests.delete, caller, contest_id)


@routes.get("/contests/{contest_id}/settings", OWNER)
async def get_settings(request: web.Request, caller: Actor, contest_id: str) -> ContestSettings:
    """A contest's time zone, freeze and other settings"""
    return await request.app[DB].read(contests.settings, caller, contest_id)


@routes.patch("/contests/{contest_id}/settings", OWNER)
async def change_settings(
    request: web.Request, caller: Actor, contest_id: str, body: ContestSettingsPatch, query: Why
) -> ContestSettings:
    """Change some settings

    From `freezeAt` until it is set to null, the public keeps the standings of that moment.
    """
    return await request.app[DB].write(contests.change_settings, caller, contest_id, body)


@routes.get("/contests/{contest_id}/restore-check", OWNER)
async def get_restore_check(request: web.Request, caller: Actor, contest_id: str) -> RestoreCheck:
    """What to check after a restore

    While it is `pending`, the contest's routes, tracks and live positions stay secret.
    """
    return await request.app[DB].read(restores.state, caller, contest_id, translator(request))


@routes.post("/contests/{contest_id}/restore-check", OWNER, status=204)
async def confirm_restore_check(request: web.Request, caller: Actor, contest_id: str, query: Why) -> None:
    """Confirm that the contest has been checked after a restore

    Its own settings then decide again what the public sees. With no check pending, this changes nothing.
    """
    await request.app[DB].write(restores.confirm, caller, contest_id)


@routes.get("/contests/{contest_id}/contest-classes", OWNER)
async def list_classes(request: web.Request, caller: Actor, contest_id: str) -> list[OrganiserContestClassDetails]:
    """A contest's classes"""
    return await request.app[DB].read(classes.list_all, caller, contest_id)


@routes.post("/contests/{contest_id}/contest-classes", OWNER, status=201, reply=OrganiserContestClassDetails)
async def create_class(
    request: web.Request, caller: Actor, contest_id: str, body: OrganiserContestClassUpsertRequest, query: Why
) -> web.Response:
    """Create a class"""
    return created("contest-classes", await request.app[DB].write(classes.create, caller, contest_id, body))


@routes.get("/contest-classes/{class_id}", OWNER)
async def get_class(request: web.Request, caller: Actor, class_id: str) -> OrganiserContestClassDetails:
    """One class"""
    return await request.app[DB].read(classes.get, caller, class_id)


@routes.put("/contest-classes/{class_id}", OWNER)
async def update_class(
    request: web.Request, caller: Actor, class_id: str, body: OrganiserContestClassUpsertRequest, query: Why
) -> OrganiserContestClassDetails:
    """Replace a class"""
    return await request.app[DB].write(classes.update, caller, class_id, body)


@routes.delete("/contest-classes/{class_id}", OWNER)
async def delete_class(request: web.Request, caller: Actor, class_id: str, query: Why) -> None:
    """Delete a class that has no teams"""
    await request.app[DB].write(classes.delete, caller, class_id)


@routes.get("/contest-classes/{class_id}/rules", OWNER, reply=RulesOfClass)
async def get_class_rules(request: web.Request, caller: Actor, class_id: str) -> object:
    """A class's rules, as they were last sent"""
    return await request.app[DB].read(class_rules.get, caller, class_id)


@routes.put("/contest-classes/{class_id}/rules", OWNER, reply=RulesOfClass)
async def replace_class_rules(
    request: web.Request, caller: Actor, class_id: str, body: RulesOfClass, query: Why
) -> object:
    """Replace all of a class's rules

    `{}` is a plain rogaine. Checkpoints are named by their `cpCode`.
    """
    return await request.app[DB].write(class_rules.replace, caller, class_id, body)


@routes.get("/contests/{contest_id}/check-points", OWNER)
async def list_checkpoints(request: web.Request, caller: Actor, contest_id: str) -> list[OrganiserCheckPointDetails]:
    """A contest's checkpoints: starts, finishes, regular and no-score"""
    return await request.app[DB].read(checkpoints.list_all, caller, contest_id)


@routes.post("/contests/{contest_id}/check-points", OWNER, status=201, reply=OrganiserCheckPointDetails)
async def create_checkpoint(
    request: web.Request, caller: Actor, contest_id: str, body: OrganiserCheckPointUpsertRequest, query: Why
) -> web.Response:
    """Create a checkpoint

    Scans of its text that came before it count from now on.
    """
    return created("check-points", await request.app[DB].write(checkpoints.create, caller, contest_id, body))


@routes.get("/check-points/{checkpoint_id}", OWNER)
async def get_checkpoint(request: web.Request, caller: Actor, checkpoint_id: str) -> OrganiserCheckPointDetails:
    """One checkpoint"""
    return await request.app[DB].read(checkpoints.get, caller, checkpoint_id)


@routes.put("/check-points/{checkpoint_id}", OWNER)
async def update_checkpoint(
    request: web.Request, caller: Actor, checkpoint_id: str, body: OrganiserCheckPointUpsertRequest, query: Why
) -> OrganiserCheckPointDetails:
    """Replace a checkpoint"""
    return await request.app[DB].write(checkpoints.update, caller, checkpoint_id, body)


@routes.delete("/check-points/{checkpoint_id}", OWNER)
async def delete_checkpoint(request: web.Request, caller: Actor, checkpoint_id: str, query: Why) -> None:
    """Delete a checkpoint that nobody has scanned and no rule names"""
    await request.app[DB].write(checkpoints.delete, caller, checkpoint_id)
