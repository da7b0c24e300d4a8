"""A pool's members, and its host's invite links."""

from typing import Annotated, Any

from aiohttp import web
from pydantic import Field

from nutikas_live.accounts.access import USER_PAGE
from nutikas_live.accounts.store import Caller
from nutikas_live.core.errors import Conflict, Invalid
from nutikas_live.core.validation import Model, validate
from nutikas_live.predictions.actions import invites, members, memberships
from nutikas_live.predictions.shapes import times
from nutikas_live.predictions.shapes.requests import InviteRequest, PageQuery
from nutikas_live.storage import Tx
from nutikas_live.web.app_keys import CLOCK, DB
from nutikas_live.web.form_reader import with_numbers
from nutikas_live.web.forms import Form
from nutikas_live.web.origin import public_url
from nutikas_live.web.pages import redirect, render, render_refusal
from nutikas_live.web.routes import Routes

routes = Routes("/pools/{pool_id}")

TEMPLATE = "predictions/members.html"


class Lifetime(Model):
    days: Annotated[int, Field(ge=1, le=365)] | None = None


async def _page(request: web.Request, caller: Caller, pool_id: str) -> dict[str, Any]:
    def read(tx: Tx) -> dict[str, Any]:
        membership = memberships.of_member(tx, caller.id, pool_id)
        return {
            "membership": membership,
            "members": members.list_all(tx, caller, pool_id, PageQuery()),
            "invites": invites.of_pool(tx, pool_id) if membership.can_invite else [],
            "moment": times.now(tx),
        }

    return await request.app[DB].read(read) | {"join_url": f"{public_url(request)}/pools/join?code="}


def _back(pool_id: str) -> web.Response:
    return redirect(f"/pools/{pool_id}/members")


@routes.get("/members", USER_PAGE)
async def member_list(request: web.Request, caller: Caller, pool_id: str) -> web.Response:
    return render(request, TEMPLATE, form=Form(), **await _page(request, caller, pool_id))


@routes.post("/invites", USER_PAGE)
async def invite(request: web.Request, caller: Caller, pool_id: str, form: Form) -> web.Response:
    try:
        days = validate(Lifetime, form.data()).days
        expires = times.stamp(int(request.app[CLOCK].now() + days * 86400) * 1000) if days else None
        wanted = validate(InviteRequest, with_numbers(form, "maxUses") | {"expiresAtUtc": expires})
        await request.app[DB].write(invites.create, caller.id, pool_id, wanted)
    except (Invalid, Conflict) as problem:
        return render_refusal(request, TEMPLATE, form, problem, **await _page(request, caller, pool_id))
    return _back(pool_id)


@routes.post("/invites/{invite_id}/revoke", USER_PAGE)
async def revoke(request: web.Request, caller: Caller, pool_id: str, invite_id: str) -> web.Response:
    await request.app[DB].write(invites.revoke, caller.id, pool_id, invite_id)
    return _back(pool_id)


@routes.post("/members/{user_id}/ban", USER_PAGE)
async def ban(request: web.Request, caller: Caller, pool_id: str, user_id: str) -> web.Response:
    await request.app[DB].write(members.ban, caller.id, pool_id, user_id)
    return _back(pool_id)


@routes.post("/members/{user_id}/unban", USER_PAGE)
async def unban(request: web.Request, caller: Caller, pool_id: str, user_id: str) -> web.Response:
    await request.app[DB].write(members.unban, caller.id, pool_id, user_id)
    return _back(pool_id)


@routes.post("/leave", USER_PAGE)
async def leave(request: web.Request, caller: Caller, pool_id: str) -> web.Response:
    await request.app[DB].write(members.leave, caller.id, pool_id)
    return redirect("/pools")
