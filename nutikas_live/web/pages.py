"""Rendering pages, each in its reader's language."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from gettext import NullTranslations
from typing import Any

import aiohttp_jinja2
import jinja2
from aiohttp import web

from nutikas_live.core import i18n
from nutikas_live.core.errors import Problem
from nutikas_live.web import times
from nutikas_live.web.app_keys import CLOCK
from nutikas_live.web.assets import asset_url, resource_folder
from nutikas_live.web.forms import (
    LANGUAGE_COOKIE,
    NEW_VISITOR,
    VISITOR_COOKIE,
    YEAR,
    Form,
    form_token,
    is_personal,
    set_cookie,
)

HTML = "text/html; charset=utf-8"
PAGE_CACHING = "private, no-cache"

_ENVIRONMENTS = {language: web.AppKey(f"jinja_{language}", jinja2.Environment) for language in i18n.LANGUAGES}


@dataclass(frozen=True, slots=True)
class Link:
    """An entry in the site's menu. `shown_to` gets the signed-in user, or None."""

    label: str
    path: str
    shown_to: Callable[[Any], object] = lambda user: True


MENU = web.AppKey("menu", list[Link])
# Set by a page that takes its language from its address, and not from the cookie.
PAGE_LANGUAGE = web.RequestKey("page_language", str)
# Each gives variables that every template can use.
PAGE_VARIABLES = web.AppKey("page_variables", list[Callable[[web.Request], dict[str, Any]]])


class _Compiled(jinja2.BytecodeCache):
    """Lets the languages' environments share what any of them has compiled."""

    def __init__(self) -> None:
        self._code: dict[str, bytes] = {}

    def load_bytecode(self, bucket: jinja2.bccache.Bucket) -> None:
        if code := self._code.get(bucket.key):
            bucket.bytecode_from_string(code)

    def dump_bytecode(self, bucket: jinja2.bccache.Bucket) -> None:
        self._code[bucket.key] = bucket.bytecode_to_string()


_compiled = cache(_Compiled)


def setup(app: web.Application) -> None:
    app[MENU] = []
    app[PAGE_VARIABLES] = []
    for language, key in _ENVIRONMENTS.items():
        environment = aiohttp_jinja2.setup(
            app,
            app_key=key,
            default_helpers=False,
            loader=jinja2.FileSystemLoader(resource_folder("templates")),
            bytecode_cache=_compiled(),
            undefined=jinja2.StrictUndefined,
            extensions=["jinja2.ext.i18n"],
            trim_blocks=True,
            lstrip_blocks=True,
            auto_reload=False,
        )
        environment.policies["ext.i18n.trimmed"] = True
        environment.install_gettext_translations(i18n.translations(language), newstyle=True)  # type: ignore[attr-defined]
        environment.globals.update(
            language=language,
            languages=i18n.LANGUAGES,
            script_messages=i18n.script_messages(language),
            desk_messages=i18n.script_messages(language, with_desk=True),
            asset=asset_url,
            span=partial(times.span, language=language),
        )
        environment.filters.update(
            duration=times.duration,
            time_of_day=times.time_of_day,
            day=partial(times.day, language=language),
            day_and_time=partial(times.day_and_time, language=language),
        )


def add_globals(app: web.Application, **values: object) -> None:
    """Constants that every template and macro can use."""
    for key in _ENVIRONMENTS.values():
        app[key].globals.update(values)


def language_of(request: web.Request) -> str:
    """The reader's own choice, else the first of the browser's languages that we have."""
    chosen = request[PAGE_LANGUAGE] if PAGE_LANGUAGE in request else request.cookies.get(LANGUAGE_COOKIE, "")
    wishes = [chosen, *request.headers.get("Accept-Language", "").split(",")]
    codes = (wish.partition(";")[0].partition("-")[0].strip().lower() for wish in wishes)
    return next((code for code in codes if code in i18n.LANGUAGES), i18n.DEFAULT_LANGUAGE)


def words_of(request: web.Request) -> NullTranslations:
    return i18n.translations(language_of(request))


def translator(request: web.Request) -> Callable[[str], str]:
    return words_of(request).gettext


def template(request: web.Request, name: str) -> jinja2.Template:
    """In the reader's language, for a part of a page that is rendered off the loop or cached."""
    return request.app[_ENVIRONMENTS[language_of(request)]].get_template(name)


def html(request: web.Request, name: str, /, **context: Any) -> str:
    """`page_address` is where a change of language comes back to."""
    shared: dict[str, Any] = {
        "request": request,
        "page_address": request.raw_path if request.method == "GET" else "/",
        "now": request.app[CLOCK].now(),
        "menu": request.app[MENU],
        "form_token": partial(form_token, request),
        "is_personal": is_personal(request),
    }
    for provide in request.app[PAGE_VARIABLES]:
        shared |= provide(request)
    return aiohttp_jinja2.render_string(name, request, shared | context, app_key=_ENVIRONMENTS[language_of(request)])


def render(request: web.Request, template: str, *, status: int = 200, **context: Any) -> web.Response:
    response = web.Response(text=html(request, template, **context), status=status, content_type="text/html")
    response.headers["Cache-Control"] = PAGE_CACHING
    response.enable_compression()
    if visitor := request.get(NEW_VISITOR):
        set_cookie(request, response, VISITOR_COOKIE, visitor, YEAR)
    return response


def render_refusal(request: web.Request, template: str, form: Form, problem: Problem, **context: Any) -> web.Response:
    """Shows a form again with what was typed, and what was wrong with it."""
    form.refuse(problem, translator(request))
    response = render(request, template, status=problem.status, form=form, **context)
    response.headers.update(problem.headers)
    return response


def redirect(path: str) -> web.Response:
    return web.Response(status=303, headers={"Location": path})


def local_path(text: str | None, fallback: str = "/") -> str:
    """`text` if it is a path on this site, so that a crafted link cannot send anyone elsewhere."""
    is_local = text and text.startswith("/") and not text.startswith("//") and "\\" not in text
    return text if text and is_local and text.isascii() and text.isprintable() else fallback
