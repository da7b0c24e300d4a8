"""What makes the race screen an installable app: its manifest and its service worker."""

import hashlib
import re
from functools import cache
from pathlib import Path

import orjson
from aiohttp import web

from nutikas_live.core import i18n
from nutikas_live.rogaine.pages.participant.race import SHELL_PATH
from nutikas_live.web.assets import asset_files, asset_url, assets_version, resource_folder
from nutikas_live.web.bodies import Prepared
from nutikas_live.web.pages import render
from nutikas_live.web.routes import ANYONE, Routes

routes = Routes()

UNREACHABLE_PATH = "/race/unreachable"
_WORKER = "js/participant/worker.js"
_NEEDED_OFFLINE = re.compile(
    r"js/(participant/)?[^/]+\.js|css/(base|components|participant|race)\.css|img/(flag\.svg|app-192\.png)"
    r"|vendor/(barcode-detector|zxing-wasm)/.+\.(js|wasm)"
)


def _edition() -> str:
    """A hash of what the kept pages are made of, apart from their static files."""
    digest = hashlib.blake2b(digest_size=5)
    for folder in (resource_folder("templates"), i18n.LOCALE, Path(__file__).parent):
        for path in sorted(folder.rglob("*")):
            if path.suffix in (".html", ".po", ".py"):
                digest.update(path.read_bytes())
    return digest.hexdigest()


@cache
def _worker(version: str) -> Prepared:
    """Browsers install it afresh when its text changes, so that holds a hash of everything that it keeps."""
    files = [name for name in asset_files() if _NEEDED_OFFLINE.fullmatch(name) and name != _WORKER]
    release = {
        "version": version,
        "edition": _edition(),
        "shell": SHELL_PATH,
        "unreachable": UNREACHABLE_PATH,
        "files": files,
    }
    script = b"const RELEASE = " + orjson.dumps(release) + b";\n" + asset_files()[_WORKER].read_bytes()
    return Prepared(script, "text/javascript; charset=utf-8")


@routes.get("/service-worker.js", ANYONE)
async def service_worker(request: web.Request) -> web.Response:
    return await _worker(assets_version()).response(request)


@routes.get(UNREACHABLE_PATH, ANYONE)
async def unreachable(request: web.Request) -> web.Response:
    return render(request, "participant/unreachable.html", user=None)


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
