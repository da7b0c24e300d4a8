"""Declaring routes. Every route says who may call it, and its handler's signature says what it takes.

After `request`, a handler may name: `caller` (what its `Access` found), `body` and `query` (models, validated before
the call), `form` (a page's posted fields), and any place in its path. It returns a response, or data to send as JSON.
"""

import inspect
import re
from collections.abc import Awaitable, Callable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeVar, get_type_hints

from aiohttp import web

from nutikas_live.core.errors import Problem
from nutikas_live.core.validation import validate
from nutikas_live.web.bodies import MAX_JSON_BYTES, json_response, read_json
from nutikas_live.web.forms import read_form
from nutikas_live.web.uploads import room_for_upload

Handler = TypeVar("Handler", bound=Callable[..., Awaitable[Any]])


@dataclass(frozen=True, slots=True)
class Access:
    """`check` returns the caller or raises a `Problem`. `schemes` are the OpenAPI security schemes that it accepts.

    Where `check` leaves part of its work to the handler, `full_check` does all of it before a body is refused.
    """

    name: str
    check: Callable[[web.Request], Any]
    schemes: tuple[tuple[str, dict[str, str]], ...] = ()
    full_check: Callable[[web.Request], object] = lambda request: None


ANYONE = Access("anyone", lambda request: None)


@dataclass(frozen=True, slots=True)
class Route:
    method: str
    path: str
    handler: Callable[..., Awaitable[Any]]
    access: Access
    status: int
    reply: Any
    body_limit: int
    openapi: dict[str, Any]
    group: "Routes"


ROUTES = web.AppKey("routes", list[Route])


class Routes:
    """Routes with a common prefix. With a `tag` they are an API: listed in OpenAPI, and matched in any letter case.

    `gate` sees each of their requests first, and may refuse it.
    """

    def __init__(
        self, prefix: str = "", *, tag: str | None = None, gate: Callable[[web.Request], None] | None = None
    ) -> None:
        self.gate = gate
        self.prefix = prefix
        self.tag = tag
        self._routes: list[Route] = []

    def __iter__(self) -> Iterator[Route]:
        return iter(self._routes)

    def add(
        self,
        method: str,
        path: str,
        access: Access,
        *,
        status: int = 200,
        reply: Any = None,
        body_limit: int = MAX_JSON_BYTES,
        openapi: dict[str, Any] | None = None,
    ) -> Callable[[Handler], Handler]:
        """`reply` is the JSON's type where the handler builds its own response. `openapi` overrides the operation."""

        def declare(handler: Handler) -> Handler:
            route = Route(method, self.prefix + path, handler, access, status, reply, body_limit, openapi or {}, self)
            self._routes.append(route)
            return handler

        return declare

    def get(self, path: str, access: Access, **options: Any) -> Callable[[Handler], Handler]:
        return self.add("GET", path, access, **options)

    def post(self, path: str, access: Access, **options: Any) -> Callable[[Handler], Handler]:
        return self.add("POST", path, access, **options)

    def put(self, path: str, access: Access, **options: Any) -> Callable[[Handler], Handler]:
        return self.add("PUT", path, access, **options)

    def patch(self, path: str, access: Access, **options: Any) -> Callable[[Handler], Handler]:
        return self.add("PATCH", path, access, **options)

    def delete(self, path: str, access: Access, status: int = 204, **options: Any) -> Callable[[Handler], Handler]:
        return self.add("DELETE", path, access, status=status, **options)


def add_routes(app: web.Application, *groups: Routes) -> None:
    for group in groups:
        for route in group:
            app.setdefault(ROUTES, []).append(route)
            endpoint = _endpoint(route)
            # The exact spelling is found through aiohttp's index; any other falls through to the pattern.
            for_programs = group.tag or route.path.startswith("/ws/")
            for path in (route.path, _in_any_case(route.path)) if for_programs else (route.path,):
                app.router.add_route(route.method, path, endpoint)
                if route.method == "GET":
                    app.router.add_route("HEAD", path, endpoint)


def _in_any_case(path: str) -> str:
    segments = [
        segment if segment.startswith("{") else f"{{_{place}:(?i:{re.escape(segment)})}}"
        for place, segment in enumerate(path.split("/")[1:])
    ]
    return "/" + "/".join(segments) + "{_slash:/?}"


@cache
def _signature(handler: Callable[..., object]) -> tuple[dict[str, Any], list[str]]:
    return get_type_hints(handler), list(inspect.signature(handler).parameters)[1:]


def _endpoint(route: Route) -> Callable[[web.Request], Awaitable[web.StreamResponse]]:
    hints, names = _signature(route.handler)
    in_path = [name for name in names if name not in ("caller", "body", "query", "form")]
    body_model, query_model = hints.get("body"), hints.get("query")
    wants_caller, wants_form = "caller" in names, "form" in names
    # A page's cookie rides along with any site's request, so every page that changes something checks the form token.
    posts_form = route.group.tag is None and route.method != "GET"
    gate = route.group.gate

    def admit(request: web.Request) -> object:
        if gate:
            gate(request)
        return route.access.check(request)

    async def take_upload(request: web.Request) -> web.StreamResponse:
        async with room_for_upload(request, route.body_limit, caller := admit(request)):
            return await answer(request, lambda request: caller)

    async def answer(request: web.Request, find_caller: Callable[[web.Request], object] = admit) -> web.StreamResponse:
        caller = find_caller(request)
        arguments: dict[str, Any] = {"caller": caller} if wants_caller else {}
        for name in in_path:
            value = request.match_info[name]
            arguments[name] = value.lower() if name.endswith("_id") and len(value) == 36 else value
        if query_model:
            arguments["query"] = validate(query_model, dict(request.query))
        if posts_form:
            form = await read_form(request, route.body_limit)
            if wants_form:
                arguments["form"] = form
        if body_model:
            try:
                arguments["body"] = validate(body_model, await read_json(request, route.body_limit))
            except Problem:
                route.access.full_check(request)
                raise
        result = await route.handler(request, **arguments)
        # A dict is ruled out first, because aiohttp's classes are abstract, which makes `isinstance` slow.
        if type(result) is not dict and isinstance(result, web.StreamResponse):
            return result
        return web.Response(status=204) if route.status == 204 else json_response(result, route.status)

    endpoint = answer if route.body_limit <= MAX_JSON_BYTES else take_upload
    endpoint.route = route  # type: ignore[attr-defined]
    return endpoint


def route_of(request: web.Request) -> Route | None:
    return getattr(request.match_info.handler, "route", None)
