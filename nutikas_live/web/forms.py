"""Posted forms, and the token that shows that one came from a page of ours."""

import asyncio
from collections.abc import Callable
from dataclasses import dataclass, field

from aiohttp import web
from multidict import MultiDict

from nutikas_live.core.errors import Forbidden, Invalid, InvalidFields, Problem
from nutikas_live.core.i18n import N_
from nutikas_live.core.ids import new_token
from nutikas_live.web.bodies import UNREADABLE, too_large, unless_stalled
from nutikas_live.web.origin import from_our_origin, is_https
from nutikas_live.web.secret import same_secret, sign

LOGIN_COOKIE = "nutikas_login"
VISITOR_COOKIE = "nutikas_visitor"
LANGUAGE_COOKIE = "nutikas_language"
SIGNED_OUT_COOKIE = "nutikas_signed_out"
_NAMELESS_COOKIES = VISITOR_COOKIE, LANGUAGE_COOKIE, SIGNED_OUT_COOKIE
TOKEN_FIELD = "csrf"
TOKEN_HEADER = "X-CSRF-Token"
YEAR = 365 * 86400

NEW_VISITOR = web.RequestKey("new_visitor", str)


@dataclass(slots=True)
class Form:
    """What was typed and what was wrong with it, for showing a form again."""

    values: MultiDict[str] = field(default_factory=MultiDict)
    files: dict[str, bytes] = field(default_factory=dict)
    errors: dict[str, str] = field(default_factory=dict)
    message: str = ""
    theirs: dict[str, str] = field(default_factory=dict)  # What someone else has put in a field meanwhile.

    @classmethod
    def of(cls, **values: object) -> "Form":
        return cls(MultiDict({name: "" if value is None else str(value) for name, value in values.items()}))

    def get(self, name: str) -> str:
        return self.values.get(name, "")

    def data(self) -> dict[str, str]:
        return dict(self.values)

    def refuse(self, problem: Problem, translate: Callable[[str], str]) -> None:
        if isinstance(problem, InvalidFields) and all(error.path in self.values for error in problem.errors):
            self.errors = {error.path: error.text(translate) for error in problem.errors}
            self.message = translate(N_("Check the marked fields."))
        else:
            self.message = problem.text(translate)


def set_cookie(request: web.Request, response: web.StreamResponse, name: str, value: str, seconds: int) -> None:
    response.set_cookie(name, value, max_age=seconds, httponly=True, samesite="Lax", secure=is_https(request))


def is_personal(request: web.Request) -> bool:
    """Whether a cookie says who is asking. Any of ours does, such as a lobby's, unless it is known not to."""
    ours = (name for name, value in request.cookies.items() if value and name.startswith("nutikas_"))
    return any(name not in _NAMELESS_COOKIES for name in ours)


def form_token(request: web.Request) -> str:
    """Tied to the login, or before one to a random cookie that `render` sets."""
    holder = request.cookies.get(LOGIN_COOKIE) or request.cookies.get(VISITOR_COOKIE)
    return sign(request.app, "form", holder or request.setdefault(NEW_VISITOR, new_token()))


async def parse_form(request: web.Request, limit: int) -> Form:
    """Checks no token, so it is for APIs. Any other type of body gives an empty form, and is left unread."""
    form = Form()
    if request.content_type in ("application/x-www-form-urlencoded", "multipart/form-data"):
        if (request.content_length or 0) > limit:
            raise too_large(limit)
        try:
            posted = await unless_stalled(request, request.clone(client_max_size=limit).post())
        except web.HTTPRequestEntityTooLarge:
            raise too_large(limit) from None
        except (*UNREADABLE, ValueError, LookupError, AssertionError, RuntimeError):
            raise Invalid(N_("The request's body could not be read.")) from None
        for name, value in posted.items():
            if isinstance(value, str):
                form.values.add(name, value.encode(errors="replace").decode())
            elif isinstance(value, web.FileField):
                with value.file:
                    form.files[name] = await asyncio.to_thread(value.file.read)
    return form


async def read_form(request: web.Request, limit: int) -> Form:
    """A script may send the token as a header instead, with any body."""
    form = await parse_form(request, limit)
    token = request.headers.get(TOKEN_HEADER) or form.get(TOKEN_FIELD)
    if ("Origin" in request.headers and not from_our_origin(request)) or not same_secret(token, form_token(request)):
        raise Forbidden(N_("This form has expired. Go back, reload the page and try again."))
    return form
