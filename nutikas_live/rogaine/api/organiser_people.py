"""The organiser's routes for finding and erasing people, and for purging a contest."""

from aiohttp import web

from nutikas_live.rogaine.access import OWNER
from nutikas_live.rogaine.actions import erasing, finding_people, purging
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.api.organiser_setup import BASE
from nutikas_live.rogaine.shapes.erasing import FoundPerson, PeopleSearch, Removal
from nutikas_live.rogaine.shapes.requests import Why
from nutikas_live.rogaine.tasks import WIPER
from nutikas_live.web.app_keys import DB
from nutikas_live.web.routes import Routes

routes = Routes(BASE, tag="Organiser: teams")


@routes.get("/people", OWNER)
async def find_people(request: web.Request, caller: Actor, query: PeopleSearch) -> list[FoundPerson]:
    """Find people by name, in all of your organisations' contests

    At most 200, the latest contest first. Contests in the trash are searched too.
    """
    return await request.app[DB].read(finding_people.search, caller, query)


@routes.post("/people/{person_id}/erase", OWNER)
async def erase_person(request: web.Request, caller: Actor, person_id: str, query: Why) -> Removal:
    """Erase a person

    Their team keeps its result. It cannot be undone, and doing it twice changes nothing.
    """
    await erasing.erase(request.app[DB], caller, person_id)
    return {"overwritten": await request.app[WIPER].wipe()}


@routes.post("/contests/{contest_id}/purge", OWNER)
async def purge_contest(request: web.Request, caller: Actor, contest_id: str, query: Why) -> Removal:
    """Remove every detail that is not public, the desk's notes and live positions

    Categories and results stay. Before the close, it also takes the numbers to ring off the safety list.
    """
    await purging.purge(request.app[DB], caller, contest_id)
    return {"overwritten": await request.app[WIPER].wipe()}
