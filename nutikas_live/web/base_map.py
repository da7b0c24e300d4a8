"""What a page with a map needs from the server. templates/map.html and static/js/map.js do the rest."""

from typing import Any
from urllib.parse import urlsplit

from aiohttp import web

from nutikas_live.web.app_keys import SETTINGS
from nutikas_live.web.headers import allow_sources


def page_variables(request: web.Request) -> dict[str, Any]:
    settings = request.app[SETTINGS]
    return {"tile_url": settings.tile_url, "tile_attribution": settings.tile_attribution}


def tile_source(tile_url: str) -> str:
    """The tile server as a policy names it. Only a host's first part can be a wildcard, as in `{s}.example.org`."""
    parts = urlsplit(tile_url)
    _, placeholder, rest = parts.netloc.rpartition("}")
    return f"{parts.scheme}://{'*.' + rest.partition('.')[2] if placeholder else rest}"


def allow_tiles(request: web.Request, response: web.Response) -> web.Response:
    """Lets one page load map tiles, as in `return allow_tiles(request, render(…))`."""
    if tile_url := request.app[SETTINGS].tile_url:
        allow_sources(response, img_src=tile_source(tile_url))
    return response
