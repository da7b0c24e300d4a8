"""Turns every failure into a reply: a page for people, and for each API the shape that its clients expect."""

import logging
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlencode

from aiohttp import web
from aiohttp.typedefs import Handler
from typing_extensions import TypedDict

from nutikas_live.core.errors import NO_SUCH_ADDRESS, Problem, Unauthenticated
from nutikas_live.core.i18n import N_
from nutikas_live.web.bodies import json_response
from nutikas_live.web.forms import TOKEN_HEADER
from nutikas_live.web.pages import redirect, render, translator
from nutikas_live.web.routes import route_of

log = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class ErrorShape:
    """`build` makes an error's JSON, and `schema` is its type for OpenAPI."""

    schema: Any
    build: Callable[[Problem], object]


class RestApiErrorResponse(TypedDict):
    status: int
    error: str
    message: str


def _rest_error(problem: Problem) -> RestApiErrorResponse:
    return {"status": problem.status, "error": problem.text(), "message": problem.text()}


REST_ERRORS = ErrorShape(RestApiErrorResponse, _rest_error)

# A path's prefix to the shape of its errors; the longest match wins. Any other path is a page.
ERROR_SHAPES = web.AppKey("error_shapes", dict[str, ErrorShape])
MACHINE_PATHS = {"/api/": REST_ERRORS, "/ws/": REST_ERRORS, "/healthz": REST_ERRORS, "/metrics": REST_ERRORS}

_HTTP_TEXTS = {404: NO_SUCH_ADDRESS, 405: N_("This address does not take that method.")}


def error_shape(app: web.Application, path: str) -> ErrorShape | None:
    prefixes = [prefix for prefix in app[ERROR_SHAPES] if path.lower().startswith(prefix)]
    return app[ERROR_SHAPES][max(prefixes, key=len)] if prefixes else None


def route_name(request: web.Request) -> str:
    """What a log may say about a request. Its real path and query can hold a token or a QR text."""
    route = route_of(request)
    return f"{route.method} {route.path}" if route else "unrouted"


@web.middleware
async def answer_problems(request: web.Request, handler: Handler) -> web.StreamResponse:
    try:
        return await handler(request)
    except Problem as problem:
        return _answer(request, problem)
    except web.HTTPError as error:
        if request.method == "OPTIONS" and request.path.lower().startswith("/api/"):
            return web.Response(status=204)
        refusal = Problem(_HTTP_TEXTS.get(error.status, error.reason))
        refusal.status = error.status
        if "Allow" in error.headers:
            refusal.headers["Allow"] = error.headers["Allow"]
        return _answer(request, refusal)
    except Exception:
        log.exception("%s failed", route_name(request))
        fault = Problem(N_("Something went wrong on the server."))
        fault.status = 500
        return _answer(request, fault)


def _answer(request: web.Request, problem: Problem) -> web.Response:
    if shape := error_shape(request.app, request.path):
        return json_response(shape.build(problem), problem.status, problem.headers)
    if TOKEN_HEADER in request.headers:  # One of our pages' scripts.
        message = problem.text(translator(request))
        return json_response(_rest_error(problem) | {"message": message}, problem.status, problem.headers)
    if isinstance(problem, Unauthenticated):
        return redirect("/login?" + urlencode(_way_back(request), errors="replace"))
    response = render(
        request, "error.html", status=problem.status, code=problem.status, message=problem.text(translator(request))
    )
    response.headers.update(problem.headers)
    return response


def _way_back(request: web.Request) -> dict[str, str]:
    """After signing in, to the page that was asked for, or to the one whose form was refused."""
    if request.method == "GET":
        return {"next": request.raw_path}
    return {"next": "/" + request.headers.get("Referer", "").partition("//")[2].partition("/")[2], "unsaved": "1"}
