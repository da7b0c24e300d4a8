"""The race screen. It is one page for every address and every reader, so a phone can keep it for use with no signal."""

from aiohttp import web
from typing_extensions import TypedDict

from nutikas_live.accounts.access import cookie_holder
from nutikas_live.accounts.store import login_key
from nutikas_live.accounts.tokens import issue_jwt
from nutikas_live.web.app_keys import CLOCK, SETTINGS
from nutikas_live.web.headers import allow_sources
from nutikas_live.web.origin import public_url
from nutikas_live.web.pages import render
from nutikas_live.web.routes import ANYONE, Routes
from nutikas_live.web.secret import sign

routes = Routes()

SHELL_PATH = "/race/app"
# Short, because signing out ends the cookie but not a JWT that was made from it.
PAGE_JWT_SECONDS = 600


class Session(TypedDict):
    now: float
    jwt: str | None
    account: str | None
    publicUrl: str


@routes.get(SHELL_PATH, ANYONE)
@routes.get("/race/{user_team_id:[0-9a-fA-F-]{36}}", ANYONE)
@routes.get("/c/{cpid:.+}", ANYONE)
async def shell(request: web.Request) -> web.Response:
    """Looks nothing up: fetching a checkpoint's link marks nothing, and does not tell whether its text is real."""
    response = render(request, "participant/race.html", user=None, is_personal=True)
    allow_sources(response, script_src="'wasm-unsafe-eval'")
    return response


@routes.get("/race/session", ANYONE)
async def session(request: web.Request) -> Session:
    """The server's time, and a JWT for whoever is signed in. With no CORS headers, only our own pages can read it.

    `account` tells a shared phone whose scans it keeps. It is the same for an account that a restore has lost, once
    that is made again.
    """
    app, caller = request.app, cookie_holder(request)
    seconds = min(PAGE_JWT_SECONDS, app[SETTINGS].jwt_seconds)
    return {
        "now": app[CLOCK].now(),
        "jwt": issue_jwt(app, caller, seconds) if caller and caller.can_race else None,
        "account": sign(app, "account", login_key(caller.email)) if caller and not caller.is_guest else None,
        "publicUrl": public_url(request),
    }
