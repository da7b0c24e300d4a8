"""How a page of the console is declared: one function that reads it, and one for each form on it.

Each is a transaction. A form posts to its own page and names its function in the field `do`. If that refuses, the
page comes back with what was typed in the form of that name. A form that edits what is stored is declared with `edit`.
"""

from collections.abc import Awaitable, Callable, Mapping
from dataclasses import dataclass, replace
from gettext import NullTranslations
from typing import Any

from aiohttp import web

from nutikas_live.core.errors import NO_SUCH_ADDRESS, Invalid, NotFound, Problem
from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import validate
from nutikas_live.rogaine.access import OWNER_PAGE
from nutikas_live.rogaine.actions import permissions
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.extensions import OWN_MAP
from nutikas_live.rogaine.model.contests import Contest
from nutikas_live.rogaine.shapes.requests import Why
from nutikas_live.storage import Tx
from nutikas_live.web.app_keys import DB
from nutikas_live.web.base_map import allow_tiles
from nutikas_live.web.bodies import MAX_JSON_BYTES
from nutikas_live.web.edit_forms import OPENED, BothChanged, Together, merged, opened
from nutikas_live.web.form_reader import FormReader
from nutikas_live.web.forms import Form
from nutikas_live.web.pages import redirect, render, translator, words_of
from nutikas_live.web.routes import Routes

Variables = dict[str, Any]


@dataclass(frozen=True, slots=True)
class PageContext:
    """An organiser at one of a contest's pages. `subject` is the class, checkpoint, team or marking in its path."""

    actor: Actor
    contest: Contest
    subject: Any
    query: Mapping[str, str]
    words: NullTranslations
    app: web.Application

    @property
    def home(self) -> str:
        return f"/organiser/contests/{self.contest.id}"


View = Callable[[Tx, PageContext], Variables]
# Returns where to go next, as `_address` reads it.
Action = Callable[[Tx, PageContext, FormReader], str]
# Fills a form with what is stored.
Stored = Callable[[Tx, PageContext], Form]
# The same as an action, for work that is too long for a transaction, such as reading a file in the child process.
# To preview, it returns what the page shows instead.
Upload = Callable[[PageContext, Form], Awaitable[str | Variables]]
# Returns what the page shows in place of what is saved.
Preview = Callable[[Tx, PageContext, FormReader], Variables]


def _context(tx: Tx, request: web.Request, actor: Actor) -> PageContext:
    ids = {name: value.lower() for name, value in request.match_info.items()}
    contest = permissions.contest(tx, actor, ids.pop("contest_id"))
    subject = next((permissions.BY_PATH[name](tx, actor, value) for name, value in ids.items()), None)
    if subject and subject.contest_id != contest.id:
        raise NotFound(NO_SUCH_ADDRESS)
    return PageContext(actor, contest, subject, dict(request.query), words_of(request), request.app)


def _address(request: web.Request, ctx: PageContext, onward: str) -> str:
    """A query alone comes back to the same page. A path follows the contest's own, unless it is under /organiser."""
    if onward.startswith("?"):
        return request.path + onward
    return onward if onward.startswith("/organiser") else ctx.home + onward


class Console(Routes):
    """One module's part of a contest's console."""

    def __init__(self) -> None:
        super().__init__("/organiser/contests/{contest_id}")

    def page(
        self, path: str, template: str, view: View, *, has_map: bool = False, body_limit: int = MAX_JSON_BYTES
    ) -> "Page":
        return Page(self, path, template, view, has_map, body_limit)


class Page:
    def __init__(self, routes: Routes, path: str, template: str, view: View, has_map: bool, body_limit: int) -> None:
        self._routes = routes
        self._path = path
        self._template = template
        self._views = [view]
        self._has_map = has_map
        self._body_limit = body_limit
        self._actions: dict[str, Action] = {}
        self._edits: dict[str, tuple[Stored, Together]] = {}
        self._uploads: dict[str, Upload] = {}
        self._preview: Preview | None = None
        routes.get(path, OWNER_PAGE)(self._get)

    @property
    def _forms(self) -> list[str]:
        return [*self._actions, *self._uploads]

    def _take_posts(self) -> None:
        if not self._forms:
            self._routes.post(self._path, OWNER_PAGE, body_limit=self._body_limit)(self._post)

    def view(self, function: View) -> View:
        """Reads more for the page, for a panel that another feature adds to it."""
        self._views.append(function)
        return function

    def action(self, function: Action) -> Action:
        self._take_posts()
        self._actions[function.__name__] = function
        return function

    def edit(self, stored: Stored, together: Together = str) -> Callable[[Action], Action]:
        """An action whose form shows what is stored. Fields that were left alone keep a colleague's changes."""

        def declare(function: Action) -> Action:
            self._edits[function.__name__] = stored, together
            return self.action(function)

        return declare

    def upload(self, function: Upload) -> Upload:
        self._take_posts()
        self._uploads[function.__name__] = function
        return function

    def preview(self, function: Preview) -> Preview:
        """Answers in place of the action when the button that was pressed is named `preview`. It saves nothing."""
        self._preview = function
        return function

    async def _get(self, request: web.Request, caller: Actor) -> web.Response:
        return await self._show(request, caller)

    async def _show(self, request: web.Request, actor: Actor, status: int = 200, **shown: Any) -> web.Response:
        def read(tx: Tx) -> Variables:
            ctx = _context(tx, request, actor)
            common = {"contest": ctx.contest, "home": ctx.home, "zone": ctx.contest.time_zone, "refused": None}
            if self._has_map and (own := OWN_MAP.gather(tx, ctx.contest, ctx.home)):
                common["own_map"] = own[0]
            edits = {name: opened(stored(tx, ctx)) for name, (stored, _) in self._edits.items()}
            viewed = {name: value for view in self._views for name, value in view(tx, ctx).items()}
            return common | {name: Form() for name in self._forms} | edits | viewed

        variables = await request.app[DB].read(read) | shown
        variables["opened"] = {name: variables[name].get(OPENED) for name in self._edits}
        response = render(request, self._template, status=status, **variables)
        return allow_tiles(request, response) if self._has_map else response

    async def _post(self, request: web.Request, caller: Actor, form: Form) -> web.Response:
        name = form.get("do")
        if name not in self._forms:
            raise Invalid(N_("This form has expired. Go back, reload the page and try again."))

        def with_reason() -> Actor:
            return replace(caller, reason=validate(Why, {"reason": form.get("reason")}).reason)

        def write(tx: Tx) -> str:
            ctx = _context(tx, request, with_reason())
            edit = self._edits.get(name)
            wanted = merged(form, edit[0](tx, ctx), edit[1]) if edit else form
            onward = self._actions[name](tx, ctx, FormReader(wanted, ctx.contest.time_zone))
            return _address(request, ctx, onward)

        def draft(tx: Tx, preview: Preview) -> Variables:
            ctx = _context(tx, request, caller)
            return {name: form} | preview(tx, ctx, FormReader(form, ctx.contest.time_zone))

        try:
            if name in self._uploads:
                ctx = request.app[DB].peek(_context, request, with_reason())
                if isinstance(outcome := await self._uploads[name](ctx, form), str):
                    return redirect(_address(request, ctx, outcome))
                return await self._show(request, caller, 200, **{name: form} | outcome)
            if self._preview and "preview" in form.values:
                return await self._show(request, caller, **await request.app[DB].read(draft, self._preview))
            return redirect(await request.app[DB].write(write))
        except Problem as problem:
            refused = problem.form if isinstance(problem, BothChanged) else form
            refused.refuse(problem, translator(request))
            return await self._show(request, caller, problem.status, refused=refused, **{name: refused})
