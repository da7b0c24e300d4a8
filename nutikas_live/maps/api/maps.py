"""A contest's map, and what the public sees on it."""

from collections.abc import Awaitable, Callable, Hashable
from functools import partial

import orjson
from aiohttp import web

from nutikas_live.core.validation import validate
from nutikas_live.formats.shapes import GridOption
from nutikas_live.formats.worker import FileQueue
from nutikas_live.maps.actions import best_routes
from nutikas_live.maps.actions.maps import MAP_UPLOADS
from nutikas_live.maps.actions.tiles import TILE_PATH, shown, tile_reply
from nutikas_live.maps.files.map_uploads import MapUpload
from nutikas_live.maps.limits import MAX_MAP_BYTES
from nutikas_live.maps.public import positions, track
from nutikas_live.maps.shapes.maps import MapDetails, Pins, map_details
from nutikas_live.maps.shapes.tracks import BestRoute, LivePositions, RaceTrack
from nutikas_live.rogaine.access import OWNER
from nutikas_live.rogaine.actions import contests
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.public import Board, public_board, true_board
from nutikas_live.storage import Tx
from nutikas_live.web.app_keys import DB
from nutikas_live.web.bodies import Prepared
from nutikas_live.web.cache import LatestCache
from nutikas_live.web.readers import READERS
from nutikas_live.web.routes import ANYONE, Routes
from nutikas_live.web.uploads import BINARY, upload_of, uploaded_large

public = Routes("/api/v1/contests/{contest_id}", tag="Maps and tracks")
organiser = Routes("/api/v1/organiser/contests/{contest_id}", tag="Organiser: maps and tracks")

REPLIES = web.AppKey("map_replies", LatestCache[Prepared])
ROUTE_QUEUE = web.AppKey("route_queue", FileQueue)
# How long a crowd shares the live positions, and a track, to which a tracker may still be adding.
POSITIONS_SECONDS = 3
TRACK_SECONDS = 60

_PINS = {"type": "string", "description": "For a plain picture or a PDF: two or three `{cpCode, x, y}`, as JSON."}
_TILE = {"responses": {"200": {"description": "The tile", "content": {"image/webp": {}}}}}


def _details(request: web.Request, routes: Routes, board_of: Callable[[Tx, str], Board], contest_id: str) -> MapDetails:
    stored = request.app[DB].peek(lambda tx: shown(tx, board_of(tx, contest_id)))
    return map_details(stored, routes.prefix.format(contest_id=contest_id))


@organiser.post("/map", OWNER, body_limit=MAX_MAP_BYTES, openapi=upload_of(worldFile=BINARY, pins=_PINS))
async def upload_map(request: web.Request, caller: Actor, contest_id: str, query: GridOption) -> MapDetails:
    """Give the contest its map

    A KMZ, a GeoTIFF, or a picture with a `worldFile` and a `crs`. A plain picture or a PDF needs `pins`, whose `x` and
    `y` are shares of its width and height from the top left. A file that is refused leaves the old map in place.
    """
    path, form = await uploaded_large(request, MAX_MAP_BYTES)
    file = MapUpload(path, form.files.get("worldFile") or form.get("worldFile").encode(), query.crs)
    stored = await request.app[MAP_UPLOADS].place(caller, contest_id, file, validate(Pins, form.data()).pins or ())
    return map_details(stored, organiser.prefix.format(contest_id=contest_id))


@organiser.get("/map", OWNER)
async def own_map(request: web.Request, contest_id: str) -> MapDetails:
    """The map, also while it is secret"""
    return _details(request, organiser, true_board, contest_id)


@organiser.get(TILE_PATH, OWNER, openapi=_TILE)
async def own_tile(request: web.Request, contest_id: str, zoom: str, x: str, y: str) -> web.Response:
    """A tile of the map, also while it is secret"""
    return request.app[DB].peek(lambda tx: tile_reply(tx, true_board(tx, contest_id), zoom, x, y))


@organiser.delete("/map", OWNER)
async def delete_map(request: web.Request, caller: Actor, contest_id: str) -> None:
    """Take the map away"""
    await request.app[DB].write(contests.set_map, caller, contest_id, None)


@public.get("/map", ANYONE)
async def get_map(request: web.Request, contest_id: str) -> MapDetails:
    """The map

    404 until routes are revealed, unless the organiser shows live positions.
    """
    return _details(request, public, public_board, contest_id)


@public.get(TILE_PATH, ANYONE, openapi=_TILE)
async def get_tile(request: web.Request, contest_id: str, zoom: str, x: str, y: str) -> web.Response:
    """A tile of the map"""
    db = request.app[DB]
    return db.peek(tile_reply, db.recall(public_board, contest_id), zoom, x, y)


async def _shared(
    request: web.Request, key: Hashable, version: Hashable, make: Callable[[], Awaitable[object]]
) -> web.Response:
    """Made once for all who ask, until `version` changes."""

    async def load() -> Prepared:
        return Prepared(orjson.dumps(await make()))

    return await (await request.app[REPLIES].get(key, version, load)).response(request)


def _edition(request: web.Request, contest_id: str) -> Hashable:
    board = request.app[DB].recall(public_board, contest_id)
    return board.seq, board.contest.track_revision, board.now // TRACK_SECONDS


async def _read(request: web.Request, contest_id: str, read: Callable[[Tx, Board], object]) -> object:
    async with request.app[READERS].turn():
        return await request.app[DB].read(lambda tx: read(tx, public_board(tx, contest_id)))


@public.get("/positions", ANYONE, reply=LivePositions)
async def get_positions(request: web.Request, contest_id: str) -> web.Response:
    """Where the teams were, as long ago as the organiser has chosen

    404 unless the organiser shows them. A freeze holds them still.
    """
    board = request.app[DB].recall(public_board, contest_id)
    # Not the `seq`, which every scan raises.
    version = board.structure_revision, board.contest.track_revision, board.frozen, board.now // POSITIONS_SECONDS
    return await _shared(request, contest_id, version, partial(_read, request, contest_id, positions))


@public.get("/teams/{team_id}/track", ANYONE, reply=RaceTrack)
async def get_track(request: web.Request, contest_id: str, team_id: str) -> web.Response:
    """A team's track from its start to its finish

    404 until routes are revealed.
    """
    make = partial(_read, request, contest_id, partial(track, team_id=team_id))
    return await _shared(request, (contest_id, team_id, "track"), _edition(request, contest_id), make)


@public.get("/teams/{team_id}/best-route", ANYONE, reply=BestRoute)
async def get_best_route(request: web.Request, contest_id: str, team_id: str) -> web.Response:
    """A team's route, and the best one found for the same distance

    404 until routes are revealed. A better route may exist.
    """
    make = partial(best_routes.compare, request.app[DB], request.app[ROUTE_QUEUE], contest_id, team_id)
    return await _shared(request, (contest_id, team_id, "best"), _edition(request, contest_id), make)
