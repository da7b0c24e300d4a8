"""Routes that belong to no competition: the API reference, the health check and the choice of language."""

import asyncio

import orjson
from aiohttp import web

from nutikas_live.core.errors import NO_SUCH_ADDRESS, NotFound
from nutikas_live.core.i18n import LANGUAGES
from nutikas_live.storage.faults import outage
from nutikas_live.web import openapi
from nutikas_live.web.app_keys import DB
from nutikas_live.web.bodies import Prepared
from nutikas_live.web.cache import LatestCache
from nutikas_live.web.forms import LANGUAGE_COOKIE, YEAR, set_cookie
from nutikas_live.web.headers import allow_sources
from nutikas_live.web.pages import local_path, redirect, render
from nutikas_live.web.routes import ANYONE, Routes, add_routes

routes = Routes()

_DOCUMENT = web.AppKey("openapi", LatestCache[Prepared])


def setup(app: web.Application) -> None:
    app[_DOCUMENT] = LatestCache()
    add_routes(app, routes)


@routes.get("/healthz", ANYONE)
async def health(request: web.Request) -> dict[str, str]:
    """503 while scans cannot be stored. After a failed write it tries one of its own, to notice the recovery."""
    db = request.app[DB]
    await db.verify()
    await db.read(lambda tx: tx.value("SELECT count(*) FROM secrets"))
    if db.writer.failing:
        await db.write(lambda tx: tx.run("INSERT OR REPLACE INTO secrets VALUES ('probe', ?)", str(tx.precise_now)))
    if db.writer.failing:
        raise outage()
    return {"status": "ok"}


@routes.get("/openapi.json", ANYONE)
async def openapi_document(request: web.Request) -> web.Response:
    def build() -> Prepared:
        return Prepared(orjson.dumps(openapi.document(request.app)))

    return await (await request.app[_DOCUMENT].get(None, None, lambda: asyncio.to_thread(build))).response(request)


@routes.get("/swagger", ANYONE)
async def swagger(request: web.Request) -> web.Response:
    response = render(request, "swagger.html")
    allow_sources(response, style_src="'unsafe-inline'")
    return response


@routes.get("/language/{code}", ANYONE)
async def choose_language(request: web.Request, code: str) -> web.Response:
    if code not in LANGUAGES:
        raise NotFound(NO_SUCH_ADDRESS)
    response = redirect(local_path(request.query.get("next")))
    set_cookie(request, response, LANGUAGE_COOKIE, code, YEAR)
    return response
