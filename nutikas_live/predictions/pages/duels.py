"""A contest's duels: the organiser's page that makes them, and the public one that leads to pools."""

from dataclasses import dataclass
from typing import Any

from aiohttp import web

from nutikas_live.accounts.access import ORGANISER_PAGE, visitor
from nutikas_live.accounts.store import Caller
from nutikas_live.core.errors import Conflict, Invalid
from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import Model, validate
from nutikas_live.predictions import contests, store
from nutikas_live.predictions.actions import duels, pools, team_names
from nutikas_live.predictions.model import Instance, Match
from nutikas_live.predictions.rules import DUEL_SCORES
from nutikas_live.predictions.shapes.requests import DuelRequest, Title
from nutikas_live.storage import Tx
from nutikas_live.web.app_keys import DB
from nutikas_live.web.forms import Form
from nutikas_live.web.pages import Link, redirect, render, render_refusal
from nutikas_live.web.routes import ANYONE, Routes

CONSOLE = "/organiser/contests/{contest_id}/duels"

routes = Routes()


class Naming(Model):
    name: Title | None = None


@dataclass(frozen=True, slots=True)
class Published:
    instance: Instance
    duels: list[tuple[Match, tuple[int, int] | None]]
    pools: int


def public_links(tx: Tx, contest_id: str) -> list[Link]:
    has_duels = duels.of_contest(tx, contest_id)
    return [Link(N_("Pick the winners"), f"/contests/{contest_id}/duels")] if has_duels else []


def _published(tx: Tx, instance: Instance, matches: list[Match]) -> Published:
    decided = store.DUELS.where(tx, "instance_id = ?", instance.id)
    scores = {duel.match_id: DUEL_SCORES[duel.outcome] for duel in decided if duel.outcome}
    listed = [(match, scores.get(match.id)) for match in matches]
    return Published(instance, listed, store.POOLS.count(tx, "instance_id = ?", instance.id))


def _public_page(tx: Tx, user: Caller | None, contest_id: str) -> dict[str, Any]:
    return {
        "contest": contests.visible(tx, contest_id),
        "published": [_published(tx, each, team_names.matches(tx, each)) for each in duels.of_contest(tx, contest_id)],
        "memberships": pools.memberships_of(tx, user.id) if user else [],
    }


@routes.get("/contests/{contest_id}/duels", ANYONE)
async def public_page(request: web.Request, contest_id: str) -> web.Response:
    page = await request.app[DB].read(_public_page, visitor(request), contest_id)
    return render(request, "predictions/duels.html", **page)


def _console_page(tx: Tx, user_id: str, contest_id: str) -> dict[str, Any]:
    return {
        "contest": contests.organised(tx, user_id, contest_id),
        "teams": contests.entrants(tx, contest_id),
        "pairings": duels.draft(tx, user_id, contest_id),
        "published": [
            _published(tx, each, store.matches(tx, each.version_id)) for each in duels.of_contest(tx, contest_id)
        ],
    }


@routes.get(CONSOLE, ORGANISER_PAGE)
async def console(request: web.Request, caller: Caller, contest_id: str) -> web.Response:
    page = await request.app[DB].read(_console_page, caller.id, contest_id)
    return render(request, "predictions/console.html", form=Form(), **page)


def _act(tx: Tx, user_id: str, contest_id: str, form: Form) -> None:
    match form.get("do"):
        case "pair":
            duels.pair(tx, user_id, contest_id, validate(DuelRequest, form.data()))
        case "pair-the-rest":
            duels.pair_the_rest(tx, user_id, contest_id)
        case "unpair":
            duels.unpair(tx, user_id, contest_id, form.get("id"))
        case "publish":
            duels.publish_draft(tx, user_id, contest_id, validate(Naming, form.data()).name)
        case "complete":
            duels.complete(tx, user_id, contest_id, form.get("id"))
        case _:
            raise Invalid(N_("The request's body could not be read."))


@routes.post(CONSOLE, ORGANISER_PAGE)
async def act(request: web.Request, caller: Caller, contest_id: str, form: Form) -> web.Response:
    db = request.app[DB]
    try:
        await db.write(_act, caller.id, contest_id, form)
    except (Invalid, Conflict) as problem:
        page = await db.read(_console_page, caller.id, contest_id)
        return render_refusal(request, "predictions/console.html", form, problem, **page)
    return redirect(CONSOLE.format(contest_id=contest_id))
