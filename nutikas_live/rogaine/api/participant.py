"""Entering a team and scanning."""

from collections.abc import Awaitable

from aiohttp import web

from nutikas_live.accounts.access import RACER
from nutikas_live.accounts.store import Caller
from nutikas_live.rogaine.access import (
    BATCH_SENDER,
    HOLDER,
    SENDER,
    SIGN_RECEIPT,
    UNKNOWN_TEXTS,
    entry_limits,
    team_with_code,
)
from nutikas_live.rogaine.actions import entering, entries, explanations, joining, people, scans
from nutikas_live.rogaine.actions.senders import Sender
from nutikas_live.rogaine.shapes import participant as shapes
from nutikas_live.rogaine.shapes import requests
from nutikas_live.rogaine.shapes.explanation import Explanation
from nutikas_live.rogaine.shapes.people import PeopleRequest
from nutikas_live.web.app_keys import CLOCK, DB
from nutikas_live.web.pages import words_of
from nutikas_live.web.routes import Routes

routes = Routes("/api/v1", tag="Participant")


@routes.post("/contests/{contest_id}/teams", RACER, status=201)
async def register_team(
    request: web.Request, caller: Caller, contest_id: str, body: requests.TeamRegistrationRequest
) -> shapes.UserTeamListItem:
    """Enter a team

    The reply's `id` is the `userTeamId` that scans are sent with.
    """
    return await request.app[DB].write(entering.enter, caller, caller.name, contest_id, body, entry_limits(request))


@routes.get("/contests/{contest_id}/userteams", RACER)
async def list_user_teams(request: web.Request, caller: Caller, contest_id: str) -> list[shapes.UserTeamListItem]:
    """Your teams in a contest"""
    return await request.app[DB].read(entries.in_contest, caller.id, contest_id)


@routes.get("/userteams", RACER)
async def list_my_teams(request: web.Request, caller: Caller) -> list[shapes.MyTeam]:
    """Your teams in all contests"""
    return await request.app[DB].read(entries.in_all_contests, caller.id)


@routes.post("/userteams/join", RACER, status=201)
async def join_team(request: web.Request, caller: Caller, body: requests.JoinRequest) -> shapes.UserTeamListItem:
    """Join a team by its code"""
    await team_with_code(request, caller, body.code)
    return await request.app[DB].write(joining.join, caller, caller.name, body.code, body.person_id)


@routes.get("/userteams/{user_team_id}", HOLDER)
async def get_user_team(request: web.Request, caller: str, user_team_id: str) -> shapes.UserTeamDetails:
    """Your team's score and markings, newest first"""
    return await request.app[DB].read(entries.details, caller, user_team_id, words_of(request))


@routes.put("/userteams/{user_team_id}/people", HOLDER)
async def replace_own_people(
    request: web.Request, caller: str, user_team_id: str, body: PeopleRequest
) -> shapes.UserTeamDetails:
    """Replace your team's people, until it starts

    One with no `id` is new. A detail that is left out is removed.
    """
    await request.app[DB].write(people.replace_own, caller, user_team_id, body.people)
    return await request.app[DB].read(entries.details, caller, user_team_id, words_of(request))


@routes.get("/userteams/{user_team_id}/explanation", HOLDER)
async def explain_own_result(request: web.Request, caller: str, user_team_id: str) -> Explanation:
    """How your team's points add up"""
    return await request.app[DB].read(explanations.for_member, caller, user_team_id, words_of(request))


def _submit(
    request: web.Request, sender: Sender, body: requests.MarkingRequest | requests.MarkingBatchRequest
) -> Awaitable[scans.Reply]:
    app = request.app
    submission = scans.Submission(sender, body, int(app[CLOCK].now()), app[UNKNOWN_TEXTS], app[SIGN_RECEIPT])
    return app[DB].write_in_set(scans.submit, submission)


@routes.post("/markings", SENDER, reply=shapes.MarkingResponse)
async def scan(request: web.Request, caller: Sender, body: requests.MarkingRequest) -> scans.Reply:
    """Scan a checkpoint

    A scan that does not count is still a 200: read `statusOk` and `statusCode`.
    """
    return await _submit(request, caller, body)


@routes.post("/markings/batch", BATCH_SENDER, reply=shapes.MarkingBatchResponse)
async def scan_batch(request: web.Request, caller: Sender, body: requests.MarkingBatchRequest) -> scans.Reply:
    """Send a queue of scans

    Safe to send again. A scan of a real checkpoint that cannot count yet is held instead of being dropped.
    """
    return await _submit(request, caller, body)
