"""Inside a pool: picks, the leaderboard, one match, and the host's results. A match's id travels as `match`."""

from operator import attrgetter
from typing import Any

import orjson
from aiohttp import web

from nutikas_live.accounts.access import USER_PAGE
from nutikas_live.accounts.store import Caller
from nutikas_live.core.errors import Conflict, Invalid
from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import Id, Model, validate
from nutikas_live.predictions import channels, store
from nutikas_live.predictions.actions import leaderboard, memberships, picks, results
from nutikas_live.predictions.actions.memberships import Membership
from nutikas_live.predictions.actions.settling import CORRECTED
from nutikas_live.predictions.rules import Fixture
from nutikas_live.predictions.shapes.requests import OutcomePick, ResultRequest, ScorePick, WithdrawalRequest
from nutikas_live.storage import Tx
from nutikas_live.web.app_keys import DB
from nutikas_live.web.bodies import Prepared
from nutikas_live.web.form_reader import with_numbers
from nutikas_live.web.forms import TOKEN_HEADER, Form
from nutikas_live.web.pages import redirect, render, render_refusal
from nutikas_live.web.routes import Routes

routes = Routes("/pools/{pool_id}")


class MatchQuery(Model):
    match: str


class MemberQuery(Model):
    member: Id | None = None


def _schedule(tx: Tx, membership: Membership) -> list[Fixture]:
    return sorted(membership.fixtures(tx), key=attrgetter("kickoff_at"))


def _standings(tx: Tx, user_id: str, pool_id: str, subject_id: str) -> dict[str, Any]:
    membership = memberships.of_member(tx, user_id, pool_id)
    return {
        "membership": membership,
        "rows": leaderboard.of_pool(tx, membership.pool)["rows"],
        "explained": leaderboard.explain(tx, user_id, pool_id, subject_id),
        "corrected": CORRECTED,
    }


def _picks_page(tx: Tx, user_id: str, pool_id: str) -> dict[str, Any]:
    page = _standings(tx, user_id, pool_id, user_id)
    return page | {
        "fixtures": _schedule(tx, page["membership"]),
        "picks": store.picks_of(tx, page["membership"].member.id),
        "earned": {entry["matchId"]: entry["pointsEarned"] for entry in page["explained"]["breakdown"]},
    }


@routes.get("", USER_PAGE)
async def match_list(request: web.Request, caller: Caller, pool_id: str) -> web.Response:
    return render(request, "predictions/picks.html", **await request.app[DB].read(_picks_page, caller.id, pool_id))


def _choice(form: Form) -> ScorePick | OutcomePick:
    """A whole score wins over the outcome that is ticked beside it."""
    if form.get("homeGoals") and form.get("awayGoals"):
        return validate(ScorePick, with_numbers(form, "homeGoals", "awayGoals") | {"type": "SCORE"})
    if not form.get("outcome"):
        raise Invalid(N_("Choose a winner, or give both sides of the score."))
    return validate(OutcomePick, form.data() | {"type": "OUTCOME"})


@routes.post("/picks", USER_PAGE)
async def pick(request: web.Request, caller: Caller, pool_id: str, form: Form) -> object:
    saved = await request.app[DB].write(picks.put, caller.id, pool_id, form.get("match"), _choice(form))
    return saved if TOKEN_HEADER in request.headers else redirect(f"/pools/{pool_id}")


@routes.get("/leaderboard", USER_PAGE)
async def board(request: web.Request, caller: Caller, pool_id: str, query: MemberQuery) -> web.Response:
    page = await request.app[DB].read(_standings, caller.id, pool_id, query.member or caller.id)
    return render(request, "predictions/leaderboard.html", **page)


@routes.get("/breakdown.json", USER_PAGE)
async def breakdown(request: web.Request, caller: Caller, pool_id: str, query: MemberQuery) -> object:
    return await request.app[DB].read(leaderboard.explain, caller.id, pool_id, query.member or caller.id)


@routes.get("/snapshot.json", USER_PAGE)
async def snapshot(request: web.Request, caller: Caller, pool_id: str) -> web.Response:
    """What a page polls while it has no socket."""
    data = await request.app[DB].read(
        lambda tx: channels.snapshot(tx, memberships.of_member(tx, caller.id, pool_id).pool)
    )
    return await Prepared(orjson.dumps(data)).response(request)


def _match_page(tx: Tx, user_id: str, pool_id: str, match_id: str) -> dict[str, Any]:
    membership = memberships.of_member(tx, user_id, pool_id)
    fixture = membership.fixture(tx, match_id)
    return {
        "membership": membership,
        "fixture": fixture,
        "revealed": picks.reveal(tx, user_id, pool_id, match_id) if fixture.shows_picks else [],
        "versions": results.history(tx, user_id, pool_id, match_id),
        "corrected": CORRECTED,
    }


@routes.get("/match", USER_PAGE)
async def match(request: web.Request, caller: Caller, pool_id: str, query: MatchQuery) -> web.Response:
    page = await request.app[DB].read(_match_page, caller.id, pool_id, query.match)
    return render(request, "predictions/match.html", **page)


def _results_page(tx: Tx, user_id: str, pool_id: str) -> dict[str, Any]:
    membership = memberships.of_host(tx, user_id, pool_id, results.HOST_ONLY)
    return {"membership": membership, "fixtures": _schedule(tx, membership), "corrected": CORRECTED}


@routes.get("/results", USER_PAGE)
async def result_list(request: web.Request, caller: Caller, pool_id: str) -> web.Response:
    page = await request.app[DB].read(_results_page, caller.id, pool_id)
    return render(request, "predictions/results.html", form=Form(), **page)


@routes.post("/results", USER_PAGE)
async def publish_or_withdraw(request: web.Request, caller: Caller, pool_id: str, form: Form) -> web.Response:
    db, match_id = request.app[DB], form.get("match")
    try:
        if form.get("withdraw"):
            await db.write(results.withdraw, caller.id, pool_id, match_id, validate(WithdrawalRequest, form.data()))
        else:
            score = validate(ResultRequest, with_numbers(form, "homeGoals", "awayGoals"))
            await db.write(results.publish, caller.id, pool_id, match_id, score)
    except (Invalid, Conflict) as problem:
        page = await db.read(_results_page, caller.id, pool_id)
        return render_refusal(request, "predictions/results.html", form, problem, **page)
    place = db.peek(lambda tx: memberships.of_member(tx, caller.id, pool_id).fixture(tx, match_id).match.place)
    return redirect(f"/pools/{pool_id}/results#match-{place}")
