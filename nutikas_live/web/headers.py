"""Headers that go on every reply, errors included: caching, CORS for the APIs, and a strict policy for pages."""

from collections.abc import Callable, Container

from aiohttp import hdrs, web

from nutikas_live.web.app_keys import SETTINGS
from nutikas_live.web.forms import is_personal
from nutikas_live.web.routes import ANYONE, route_of

_POLICY = {
    "default-src": "'none'",
    "script-src": "'self'",
    "style-src": "'self'",
    "img-src": "'self' data:",
    "connect-src": "'self'",
    "manifest-src": "'self'",
    "worker-src": "'self'",
    "form-action": "'self'",
    "base-uri": "'none'",
    "frame-ancestors": "'none'",
}

# Each sees every reply under its path before the headers go. One hook calls them all, as aiohttp's cost more each.
ON_REPLY = web.AppKey("on_reply", list[tuple[str, Callable[[web.Request, web.StreamResponse], None]]])

_EXPOSED = "ETag, Location, Retry-After, Content-Disposition, *"


def allow_sources(response: web.StreamResponse, **extra: str) -> None:
    """Widens one page's policy, as in `allow_sources(response, img_src="https://tiles.example.org")`."""
    policy = dict(_POLICY)
    for name, sources in extra.items():
        directive = name.replace("_", "-")
        policy[directive] = f"{policy.get(directive, '')} {sources}".strip()
    _set_policy(response, policy)


def allow_framing(response: web.StreamResponse) -> None:
    """Lets any site show the page in a frame. That is safe only for one that has no form and knows no login."""
    # `*` would cover only parents that come from the network, and not a page that is opened from a file.
    policy = {name: sources for name, sources in _POLICY.items() if name != "frame-ancestors"}
    _set_policy(response, policy | {"form-action": "'none'"})


def _set_policy(response: web.StreamResponse, policy: dict[str, str]) -> None:
    response.headers["Content-Security-Policy"] = "; ".join(f"{name} {sources}" for name, sources in policy.items())


def setup(app: web.Application) -> None:
    app[ON_REPLY] = []
    listeners = app[ON_REPLY]
    origins = app[SETTINGS].cors_origins

    async def on_reply(request: web.Request, response: web.StreamResponse) -> None:
        path = request.raw_path.lower()
        _add_headers(request, response, path, origins)
        for prefix, listener in listeners:
            if path.startswith(prefix):
                listener(request, response)

    app.on_response_prepare.append(on_reply)


def _is_for_anyone(request: web.Request, is_page: bool) -> bool:
    """The Back button shows what a browser has stored without asking us, also after signing out."""
    route = route_of(request)
    return (route is None or route.access is ANYONE) and not (is_page and is_personal(request))


def _add_headers(request: web.Request, response: web.StreamResponse, path: str, origins: Container[str]) -> None:
    headers = response.headers
    headers["X-Content-Type-Options"] = "nosniff"
    is_page = headers.get(hdrs.CONTENT_TYPE, "").startswith("text/html")
    if hdrs.CACHE_CONTROL not in headers or not _is_for_anyone(request, is_page):
        headers[hdrs.CACHE_CONTROL] = "no-store"
    if path.startswith(("/api/", "/openapi.json")):
        _allow_origin(request, response, origins)
    elif is_page:
        # A page's address can hold a QR text or a one-time link.
        headers["Referrer-Policy"] = "same-origin"
        if "Content-Security-Policy" not in headers:
            allow_sources(response)


def _allow_origin(request: web.Request, response: web.StreamResponse, allowed: Container[str]) -> None:
    """Never with credentials: the APIs take tokens, not cookies."""
    headers = response.headers
    origin = request.headers.get(hdrs.ORIGIN)
    if "*" in allowed:
        headers[hdrs.ACCESS_CONTROL_ALLOW_ORIGIN] = "*"
    else:
        headers.add("Vary", "Origin")
        if origin is None or origin not in allowed:
            return
        headers["Access-Control-Allow-Origin"] = origin
    if origin is None:
        return
    headers["Access-Control-Expose-Headers"] = _EXPOSED
    if request.method == "OPTIONS":
        wanted = request.headers.get("Access-Control-Request-Headers", "")
        readable = wanted and wanted.isascii() and wanted.isprintable()
        headers["Access-Control-Allow-Methods"] = "GET, POST, PUT, PATCH, DELETE"
        headers["Access-Control-Allow-Headers"] = wanted if readable else "Authorization, Content-Type"
        headers["Access-Control-Max-Age"] = "7200"
