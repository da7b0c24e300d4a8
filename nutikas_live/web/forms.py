"""Posted forms, and the token that shows that one came from a page of ours."""

from collections.abc import AsyncIterator, Callable
from dataclasses import dataclass, field
from pathlib import Path

from aiohttp import BodyPartReader, hdrs, web
from multidict import MultiDict

from nutikas_live.core.errors import Forbidden, Invalid, InvalidFields, Problem, TooLarge
from nutikas_live.core.i18n import N_
from nutikas_live.core.ids import new_token
from nutikas_live.web.bodies import MAX_JSON_BYTES, UNREADABLE, too_large, unless_stalled
from nutikas_live.web.origin import from_our_origin, is_https
from nutikas_live.web.secret import same_secret, sign
from nutikas_live.web.spool import BLOCK_BYTES, SPOOL, SPOOLED

LOGIN_COOKIE = "nutikas_login"
VISITOR_COOKIE = "nutikas_visitor"
LANGUAGE_COOKIE = "nutikas_language"
SIGNED_OUT_COOKIE = "nutikas_signed_out"
_NAMELESS_COOKIES = VISITOR_COOKIE, LANGUAGE_COOKIE, SIGNED_OUT_COOKIE
TOKEN_FIELD = "csrf"
TOKEN_HEADER = "X-CSRF-Token"
YEAR = 365 * 86400
MAX_PARTS = 1000

NEW_VISITOR = web.RequestKey("new_visitor", str)


@dataclass(slots=True)
class Form:
    """What was typed and what was wrong with it, for showing a form again."""

    values: MultiDict[str] = field(default_factory=MultiDict)
    files: dict[str, bytes] = field(default_factory=dict)
    errors: dict[str, str] = field(default_factory=dict)
    message: str = ""
    theirs: dict[str, str] = field(default_factory=dict)  # What someone else has put in a field meanwhile.
    large_file: Path | None = None  # The field `file` of a route for large files. It lasts as long as the request.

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
    if request.content_type == "multipart/form-data":
        read = _multipart
    elif request.content_type == "application/x-www-form-urlencoded":
        read, limit = _urlencoded, MAX_JSON_BYTES if SPOOLED in request else limit
    else:
        return Form()
    if (request.content_length or 0) > limit:
        raise too_large(limit)
    try:
        return await unless_stalled(request, read(request, limit))
    except web.HTTPRequestEntityTooLarge:
        raise too_large(limit) from None
    except (*UNREADABLE, ValueError, LookupError, AssertionError, RuntimeError):
        raise Invalid(N_("The request's body could not be read.")) from None


def _storable(text: str) -> str:
    return text.encode(errors="replace").decode()


async def _urlencoded(request: web.Request, limit: int) -> Form:
    posted = await request.clone(client_max_size=limit).post()
    return Form(MultiDict((name, _storable(str(value))) for name, value in posted.items()))


async def _multipart(request: web.Request, limit: int) -> Form:
    """aiohttp's `post` would put files in the system's temporary folder, which may be full or be in memory."""
    form, spooled, parts = Form(), request.get(SPOOLED), await request.multipart()
    room = MAX_JSON_BYTES if spooled else limit
    for _ in range(MAX_PARTS):
        if (part := await parts.next()) is None:
            return form
        if not isinstance(part, BodyPartReader) or part.name is None:
            raise ValueError("Not a field")
        chunks, data = _chunks(request, part, limit), bytearray()
        if spooled and part.name == "file" and part.filename:
            form.large_file = await request.app[SPOOL].fill(spooled, chunks, request.content_length or 0)
            continue
        async for chunk in chunks:
            data += chunk
            if len(data) > room:
                raise TooLarge(
                    N_("The field '%(name)s' is too large. Is the right file in it?"), name=_storable(part.name)
                )
        room -= len(data)
        if part.filename:
            form.files[part.name] = bytes(data)
        elif part.headers.get(hdrs.CONTENT_TYPE, "text/").startswith("text/"):
            form.values.add(part.name, _storable(data.decode(part.get_charset("utf-8"))))
    raise ValueError("Too many fields")


async def _chunks(request: web.Request, part: BodyPartReader, limit: int) -> AsyncIterator[bytes]:
    while not part.at_eof():
        chunk = await part.read_chunk(BLOCK_BYTES)
        if request.content.total_bytes > limit:
            raise too_large(limit)
        async for decoded in part.decode_iter(chunk):
            yield bytes(decoded)


async def read_form(request: web.Request, limit: int) -> Form:
    """A script may send the token as a header instead, with any body."""
    form = await parse_form(request, limit)
    token = request.headers.get(TOKEN_HEADER) or form.get(TOKEN_FIELD)
    if ("Origin" in request.headers and not from_our_origin(request)) or not same_secret(token, form_token(request)):
        raise Forbidden(N_("This form has expired. Go back, reload the page and try again."))
    return form
