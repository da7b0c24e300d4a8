"""The organiser's routes for teams and their members."""

from aiohttp import web

from nutikas_live.rogaine.access import OWNER
from nutikas_live.rogaine.actions import members, people, teams
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.api.organiser_setup import BASE, created
from nutikas_live.rogaine.shapes import requests
from nutikas_live.rogaine.shapes.organiser import (
    OrganiserTeamDetails,
    OrganiserUserTeamItem,
    PhoneItem,
    RevokedUserTeam,
)
from nutikas_live.rogaine.shapes.people import HolderRequest, PeopleRequest
from nutikas_live.web.app_keys import DB
from nutikas_live.web.routes import Routes

routes = Routes(BASE, tag="Organiser: teams")


@routes.get("/contests/{contest_id}/teams", OWNER)
async def list_teams(request: web.Request, caller: Actor, contest_id: str) -> list[OrganiserTeamDetails]:
    """A contest's teams, by number"""
    return await request.app[DB].read(teams.list_all, caller, contest_id)


@routes.post("/contests/{contest_id}/teams", OWNER, status=201, reply=OrganiserTeamDetails)
async def create_team(
    request: web.Request, caller: Actor, contest_id: str, body: requests.OrganiserTeamUpsertRequest, query: requests.Why
) -> web.Response:
    """Enter a team"""
    return created("teams", await request.app[DB].write(teams.create, caller, contest_id, body))


@routes.get("/teams/{team_id}", OWNER)
async def get_team(request: web.Request, caller: Actor, team_id: str) -> OrganiserTeamDetails:
    """One team"""
    return await request.app[DB].read(teams.get, caller, team_id)


@routes.put("/teams/{team_id}", OWNER)
async def update_team(
    request: web.Request,
    caller: Actor,
    team_id: str,
    body: requests.OrganiserTeamUpsertRequest,
    query: requests.Correction,
) -> OrganiserTeamDetails:
    """Replace a team

    Totals that differ from the judge's are kept as a typed difference, unless `rescore` is true. A time that is
    repeated or left out decides nothing.
    """
    return await request.app[DB].write(teams.update, caller, team_id, body, rescore=query.rescore)


@routes.delete("/teams/{team_id}", OWNER)
async def delete_team(request: web.Request, caller: Actor, team_id: str, query: requests.Why) -> None:
    """Delete a team that has no markings"""
    await request.app[DB].write(teams.delete, caller, team_id)


@routes.put("/teams/{team_id}/status", OWNER)
async def set_status(
    request: web.Request, caller: Actor, team_id: str, body: requests.StatusRequest, query: requests.Why
) -> OrganiserTeamDetails:
    """Mark a team as retired, disqualified or not competing

    A status needs a reason. Null clears it.
    """
    return await request.app[DB].write(teams.set_status, caller, team_id, body)


@routes.put("/teams/{team_id}/categories", OWNER)
async def set_categories(
    request: web.Request, caller: Actor, team_id: str, body: requests.CategoriesRequest, query: requests.Why
) -> OrganiserTeamDetails:
    """Replace the categories that a team is ranked in

    With an empty list, they follow from its people's ages and sexes.
    """
    return await request.app[DB].write(teams.set_categories, caller, team_id, body.categories)


@routes.put("/teams/{team_id}/people", OWNER)
async def replace_people(
    request: web.Request, caller: Actor, team_id: str, body: PeopleRequest, query: requests.Why
) -> OrganiserTeamDetails:
    """Replace a team's people

    One with no `id` is new. A detail that is left out is removed.
    """
    return await request.app[DB].write(people.replace, caller, team_id, body.people)


@routes.put("/user-teams/{user_team_id}/person", OWNER)
async def set_holder(
    request: web.Request, caller: Actor, user_team_id: str, body: HolderRequest, query: requests.Why
) -> OrganiserTeamDetails:
    """Say which of its team's people a member is"""
    return await request.app[DB].write(people.set_holder, caller, user_team_id, body.person_id)


@routes.post("/teams/{team_id}/join-code", OWNER)
async def renew_join_code(
    request: web.Request, caller: Actor, team_id: str, query: requests.Why
) -> OrganiserTeamDetails:
    """Make a new join code"""
    return await request.app[DB].write(teams.renew_join_code, caller, team_id)


@routes.get("/teams/{team_id}/user-teams", OWNER)
async def list_members(request: web.Request, caller: Actor, team_id: str) -> list[OrganiserUserTeamItem]:
    """A team's members"""
    return await request.app[DB].read(members.list_all, caller, team_id)


@routes.post("/teams/{team_id}/user-teams", OWNER, status=201)
async def add_member(
    request: web.Request, caller: Actor, team_id: str, body: requests.OrganiserAddUserTeamRequest, query: requests.Why
) -> OrganiserUserTeamItem:
    """Add an existing account to a team"""
    return await request.app[DB].write(members.add, caller, team_id, body.email)


@routes.post("/user-teams/{user_team_id}/revoke", OWNER)
async def revoke_member(request: web.Request, caller: Actor, user_team_id: str, query: requests.Why) -> RevokedUserTeam:
    """Shut a member out, and keep their markings"""
    return await request.app[DB].write(members.revoke, caller, user_team_id)


@routes.post("/user-teams/{user_team_id}/reinstate", OWNER)
async def reinstate_member(
    request: web.Request, caller: Actor, user_team_id: str, query: requests.Why
) -> RevokedUserTeam:
    """Let a member who was shut out back in"""
    return await request.app[DB].write(members.reinstate, caller, user_team_id)


@routes.get("/user-teams/{user_team_id}/phones", OWNER)
async def list_phones(request: web.Request, caller: Actor, user_team_id: str) -> list[PhoneItem]:
    """A member's phones, in the order of joining"""
    return await request.app[DB].read(members.phones, caller, user_team_id)


@routes.post("/user-teams/{user_team_id}/phones/{phone_id}/revoke", OWNER)
async def revoke_phone(
    request: web.Request, caller: Actor, user_team_id: str, phone_id: str, query: requests.Why
) -> list[PhoneItem]:
    """Shut out one phone of a member"""
    return await request.app[DB].write(members.set_phone_shut_out, caller, user_team_id, phone_id, shut_out=True)


@routes.post("/user-teams/{user_team_id}/phones/{phone_id}/reinstate", OWNER)
async def reinstate_phone(
    request: web.Request, caller: Actor, user_team_id: str, phone_id: str, query: requests.Why
) -> list[PhoneItem]:
    """Let a phone that was shut out back in"""
    return await request.app[DB].write(members.set_phone_shut_out, caller, user_team_id, phone_id, shut_out=False)


@routes.delete("/user-teams/{user_team_id}", OWNER)
async def remove_member(request: web.Request, caller: Actor, user_team_id: str, query: requests.Why) -> None:
    """Remove a member who has no markings"""
    await request.app[DB].write(members.remove, caller, user_team_id)
