"""What makes the race screen an installable app: its manifest and its service worker."""

import re
from functools import cache

import orjson
from aiohttp import web

from nutikas_live.rogaine.pages.participant.race import SHELL_PATH
from nutikas_live.web.assets import asset_files, asset_url, assets_version
from nutikas_live.web.bodies import Prepared
from nutikas_live.web.routes import ANYONE, Routes

routes = Routes()

_WORKER = "js/participant/worker.js"
_NEEDED_OFFLINE = re.compile(
    r"js/(participant/)?[^/]+\.js|css/(base|components|participant|race)\.css|img/(flag\.svg|app-192\.png)"
    r"|vendor/(barcode-detector|zxing-wasm)/.+\.(js|wasm)"
)


@cache
def _worker(version: str) -> Prepared:
    """The version is in its text, so browsers install it afresh after a release."""
    files = [name for name in asset_files() if _NEEDED_OFFLINE.fullmatch(name) and name != _WORKER]
    release = {"version": version, "shell": SHELL_PATH, "files": files}
    script = b"const RELEASE = " + orjson.dumps(release) + b";\n" + asset_files()[_WORKER].read_bytes()
    return Prepared(script, "text/javascript; charset=utf-8")


@routes.get("/service-worker.js", ANYONE)
async def service_worker(request: web.Request) -> web.Response:
    return await _worker(assets_version()).response(request)


@routes.get("/manifest.webmanifest", ANYONE)
async def manifest(request: web.Request) -> web.Response:
    icons = [
        {"src": asset_url(f"img/app-{size}.png"), "sizes": f"{size}x{size}", "type": "image/png", "purpose": purpose}
        for size in (192, 512)
        for purpose in ("any", "maskable")
    ]
    document = {
        "id": SHELL_PATH,
        "name": "Nutikas Live",
        "short_name": "Nutikas",
        "start_url": SHELL_PATH,
        "scope": "/",
        "display": "standalone",
        "theme_color": "#ff7a1a",
        "background_color": "#faf7f2",
        "icons": icons,
    }
    return await Prepared(orjson.dumps(document), "application/manifest+json").response(request)
