"""Static files, served under a hash of them all: browsers keep them for good, and a release changes every address."""

import asyncio
import hashlib
import mimetypes
from functools import cache
from pathlib import Path

import orjson
from aiohttp import web

from nutikas_live.core.errors import NO_SUCH_ADDRESS, NotFound
from nutikas_live.web.bodies import Prepared
from nutikas_live.web.routes import ANYONE, Routes

# The system's own table differs from one machine to the next, and a module script needs the right type.
_TYPES = {".js": "text/javascript; charset=utf-8", ".css": "text/css; charset=utf-8", ".wasm": "application/wasm"}
# Written by bundle.mjs.
_BUNDLED = "bundles/sources.json"

routes = Routes()

_loaded: dict[str, Prepared] = {}


def resource_folder(name: str) -> Path:
    """A wheel has `templates` and `static` inside the package; a checkout has them beside it."""
    package = Path(__file__).parent.parent
    return package / name if (package / name).is_dir() else package.parent / name


@cache
def asset_files() -> dict[str, Path]:
    root = resource_folder("static")
    return {path.relative_to(root).as_posix(): path for path in sorted(root.rglob("*")) if path.is_file()}


@cache
def assets_version() -> str:
    digest = hashlib.blake2b(digest_size=5)
    for name, path in asset_files().items():
        digest.update(name.encode() + path.read_bytes())
    return digest.hexdigest()


@cache
def bundles_are_current() -> bool:
    """Not in a checkout whose scripts have been edited since it was built."""
    files = asset_files()
    if _BUNDLED not in files:
        return False
    sources = orjson.loads(files[_BUNDLED].read_bytes()).items()
    return all(name in files and hashlib.sha256(files[name].read_bytes()).hexdigest() == was for name, was in sources)


def asset_url(name: str) -> str:
    if name not in asset_files():
        raise LookupError(f"static/{name} does not exist")
    if f"bundles/{name}" in asset_files() and bundles_are_current():
        name = f"bundles/{name}"
    return f"/static/{assets_version()}/{name}"


def _load(name: str) -> Prepared:
    path = asset_files()[name]
    return Prepared(path.read_bytes(), _TYPES.get(path.suffix) or mimetypes.guess_type(name)[0] or "text/plain")


@routes.get("/static/{version}/{name:.+}", ANYONE)
async def asset(request: web.Request, version: str, name: str) -> web.Response:
    if name not in asset_files():
        raise NotFound(NO_SUCH_ADDRESS)
    prepared = _loaded[name] = _loaded.get(name) or await asyncio.to_thread(_load, name)
    current = version == assets_version()
    return await prepared.response(request, "public, max-age=31536000, immutable" if current else "no-cache")
