"""The console's page that gives the snippet for showing the board on another site."""

from typing import Any
from urllib.parse import urlencode

from aiohttp import web
from markupsafe import escape

from nutikas_live.rogaine.access import OWNER_PAGE
from nutikas_live.rogaine.actions import permissions
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.pages.spectator.embed import EmbedOptions
from nutikas_live.rogaine.store import classes
from nutikas_live.web.app_keys import DB
from nutikas_live.web.forms import Form
from nutikas_live.web.headers import allow_sources
from nutikas_live.web.origin import public_url, reach
from nutikas_live.web.pages import render
from nutikas_live.web.routes import Routes

routes = Routes("/organiser/contests/{contest_id}")

# In pixels, as static/css/embed.css and board.css lay them out. A longer board scrolls inside its frame.
_AROUND, _CLASS, _ROW, _TALLEST = 90, 72, 58, 900


@routes.get("/embed", OWNER_PAGE)
async def snippet(request: web.Request, caller: Actor, contest_id: str, query: EmbedOptions) -> web.Response:
    contest = request.app[DB].peek(permissions.contest, caller, contest_id)
    own, address = request.app[DB].peek(classes.of_contest, contest_id), public_url(request)
    choices = urlencode(query.model_dump(by_alias=True, exclude_defaults=True))
    path = f"/contests/{contest.id}/embed" + (choices and f"?{choices}")
    tables = 1 if query.class_id else max(1, len(own))
    height = min(_TALLEST, _AROUND + tables * (_CLASS + _ROW * query.rows)) if query.rows else 600
    text = (
        f'<iframe src="{escape(address + path)}" title="{escape(contest.name)}" '
        f'width="100%" height="{height}" style="border: 0" loading="lazy"></iframe>'
    )
    context: dict[str, Any] = {"contest": contest, "classes": own, "address": address, "reach": reach(address)}
    form = Form.of(**query.model_dump(by_alias=True))
    response = render(request, "office/embedding.html", form=form, path=path, height=height, snippet=text, **context)
    allow_sources(response, frame_src="'self'")
    return response
