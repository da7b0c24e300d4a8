"""The organiser's routes for SPORTident cards, radios and stations."""

from aiohttp import web

from nutikas_live.rogaine.access import FILE_QUEUE, OWNER
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.api.organiser_setup import BASE
from nutikas_live.rogaine.shapes.organiser import OrganiserTeamDetails
from nutikas_live.rogaine.shapes.requests import Trial, Why
from nutikas_live.sportident import shapes
from nutikas_live.sportident.actions import radios, read_lists, readouts, si_cards, stations
from nutikas_live.sportident.actions.import_readouts import take
from nutikas_live.web.app_keys import DB
from nutikas_live.web.bodies import MAX_UPLOAD_BYTES
from nutikas_live.web.pages import translator
from nutikas_live.web.routes import Routes
from nutikas_live.web.uploads import UPLOAD, uploaded

routes = Routes(BASE, tag="Organiser: SPORTident")


@routes.put("/teams/{team_id}/si-cards", OWNER)
async def set_cards(
    request: web.Request, caller: Actor, team_id: str, body: shapes.SiCardsRequest, query: Why
) -> OrganiserTeamDetails:
    """Replace a team's cards

    What has been read from a card counts for the team at once. One that another team of the contest has is a 409.
    A card that is taken away leaves its finished reads with the team, unless `byMistake` is true.
    """
    return await request.app[DB].write(si_cards.replace, caller, team_id, body.cards, by_mistake=body.by_mistake)


@routes.post("/contests/{contest_id}/readouts", OWNER)
async def take_readout(
    request: web.Request, caller: Actor, contest_id: str, body: shapes.ReadoutRequest, query: Why
) -> shapes.ReadoutItem:
    """Store a read of a card

    It is taken at any time, and from any card. The same read again stores nothing.
    """
    return await request.app[DB].write(readouts.take, caller, contest_id, body, translator(request))


@routes.get("/contests/{contest_id}/readouts", OWNER)
async def list_readouts(
    request: web.Request, caller: Actor, contest_id: str, query: shapes.ReadoutsQuery
) -> list[shapes.ReadoutItem]:
    """All reads with their warnings, oldest first

    With `page`, only that page of them.
    """
    return await request.app[DB].read(read_lists.items, caller, contest_id, query, translator(request))


@routes.post("/contests/{contest_id}/readouts/import", OWNER, body_limit=MAX_UPLOAD_BYTES, openapi=UPLOAD)
async def import_readouts(request: web.Request, caller: Actor, contest_id: str, query: Trial) -> shapes.ReadoutImport:
    """Import read-outs of SPORTident cards

    From a Config+ CSV or an IOF XML 3.0 ResultList. Reads that the contest already has change nothing. An error
    that comes after some reads were stored says how many, and the same file then adds the rest.
    """
    app, data = request.app, await uploaded(request)
    return await take(app[DB], app[FILE_QUEUE], caller, contest_id, data, translator(request), dry_run=query.dry_run)


@routes.post("/readouts/{readout_id}/set-aside", OWNER)
async def set_readout_aside(request: web.Request, caller: Actor, readout_id: str, query: Why) -> shapes.ReadoutItem:
    """Keep a read, but take away its visits"""
    return await request.app[DB].write(readouts.set_aside, caller, readout_id, True, translator(request))


@routes.delete("/readouts/{readout_id}/set-aside", OWNER, status=200)
async def restore_readout(request: web.Request, caller: Actor, readout_id: str, query: Why) -> shapes.ReadoutItem:
    """Have a read that was set aside count again"""
    return await request.app[DB].write(readouts.set_aside, caller, readout_id, False, translator(request))


@routes.put("/readouts/{readout_id}/team", OWNER)
async def move_readout(
    request: web.Request, caller: Actor, readout_id: str, body: shapes.ReadoutTeamRequest, query: Why
) -> shapes.ReadoutItem:
    """Give a read to the team that ran it

    The card's other reads of that run go too, and so do edits of their punches. The card stays where it is.
    """
    return await request.app[DB].write(readouts.move, caller, readout_id, body.team_id, translator(request))


@routes.put("/readouts/{readout_id}/old-punches", OWNER)
async def set_old_punches(
    request: web.Request, caller: Actor, readout_id: str, body: shapes.OldPunchesRequest, query: Why
) -> shapes.ReadoutItem:
    """Say how many of a read's first punches are from an older race"""
    return await request.app[DB].write(readouts.set_old_punches, caller, readout_id, body.count, translator(request))


@routes.post("/contests/{contest_id}/punches", OWNER, body_limit=1024 * 1024)
async def take_punches(
    request: web.Request, caller: Actor, contest_id: str, body: shapes.RadioRequest
) -> shapes.RadioResponse:
    """Store punches from radios

    A punch that comes again, or later in a read-out, is one visit.
    """
    return await request.app[DB].write(radios.take, caller, contest_id, body)


@routes.get("/check-points/{checkpoint_id}/stations", OWNER)
async def list_stations(request: web.Request, caller: Actor, checkpoint_id: str) -> shapes.StationsResponse:
    """The codes that a checkpoint's stations have, and their clocks' offsets"""
    return await request.app[DB].read(stations.get, caller, checkpoint_id)


@routes.put("/check-points/{checkpoint_id}/stations", OWNER)
async def set_stations(
    request: web.Request, caller: Actor, checkpoint_id: str, body: shapes.StationsRequest, query: Why
) -> shapes.StationsResponse:
    """Replace a checkpoint's further codes and offsets, and rescore the teams concerned"""
    return await request.app[DB].write(stations.replace, caller, checkpoint_id, body)


@routes.get("/contests/{contest_id}/roc-units", OWNER)
async def list_roc_units(request: web.Request, caller: Actor, contest_id: str) -> shapes.RocUnitsResponse:
    """The ROC units whose punches the server fetches"""
    return await request.app[DB].read(radios.unit_ids, caller, contest_id)


@routes.put("/contests/{contest_id}/roc-units", OWNER)
async def set_roc_units(
    request: web.Request, caller: Actor, contest_id: str, body: shapes.RocUnitsRequest, query: Why
) -> shapes.RocUnitsResponse:
    """Replace the ROC units"""
    return await request.app[DB].write(radios.set_units, caller, contest_id, body.units)
