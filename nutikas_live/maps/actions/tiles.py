"""Showing a map, for the API and the pages alike."""

import re
from functools import cache
from io import BytesIO

from aiohttp import web
from PIL import Image

from nutikas_live.core.errors import NO_SUCH_ADDRESS, NotFound
from nutikas_live.core.i18n import N_
from nutikas_live.maps.model.maps import Map
from nutikas_live.maps.public import own_map
from nutikas_live.maps.shapes.maps import MapDetails, map_details
from nutikas_live.maps.store import maps
from nutikas_live.rogaine.model.contests import Contest
from nutikas_live.rogaine.public import Board
from nutikas_live.storage import Tx

TILE_PATH = "/map/tiles/{zoom}/{x}/{y}"


def shown(tx: Tx, board: Board) -> Map:
    """A map that is secret is not found, exactly as if there were none."""
    if found := own_map(tx, board):
        return found
    raise NotFound(N_("This contest has no map to show."))


def details(tx: Tx, contest: Contest, home: str) -> list[MapDetails]:
    """For a page that may show the contest's map."""
    return [map_details(own, home) for own in maps.MAPS.where(tx, "id = ?", contest.map_id)]


@cache
def _empty() -> bytes:
    Image.new("RGBA", (1, 1)).save(written := BytesIO(), "WEBP")
    return written.getvalue()


def tile_reply(tx: Tx, board: Board, *numbers: str) -> web.Response:
    """Beside the map a tile is transparent. No shared cache may keep one, since a map can be made secret again."""
    stored = shown(tx, board)
    if not all(re.fullmatch("[0-9]{1,8}", each) for each in numbers):
        raise NotFound(NO_SUCH_ADDRESS)
    image = maps.tile(tx, stored.id, *map(int, numbers)) or _empty()
    return web.Response(body=image, content_type="image/webp", headers={"Cache-Control": "private, max-age=86400"})
