"""Getting into a pool: my pools, creating one, and joining by link."""

from dataclasses import dataclass
from typing import Any

from aiohttp import web

from nutikas_live.accounts.access import USER_PAGE, visitor
from nutikas_live.accounts.store import Caller
from nutikas_live.core.errors import Conflict, NotFound, Problem, TooMany
from nutikas_live.core.rate_limiter import RateLimiter
from nutikas_live.core.validation import time_zones, validate
from nutikas_live.predictions import store
from nutikas_live.predictions.access import GUESSES
from nutikas_live.predictions.actions import instances, invites, leaderboard, pools
from nutikas_live.predictions.actions.memberships import Membership
from nutikas_live.predictions.model import MemberStatus
from nutikas_live.predictions.rules import PRESETS
from nutikas_live.predictions.shapes.requests import JoinPoolRequest, PoolRequest
from nutikas_live.storage import Tx
from nutikas_live.web.app_keys import DB, SETTINGS
from nutikas_live.web.form_reader import with_numbers
from nutikas_live.web.forms import Form
from nutikas_live.web.pages import redirect, render, render_refusal
from nutikas_live.web.routes import ANYONE, Routes

routes = Routes("/pools")


@dataclass(frozen=True, slots=True)
class PoolSummary:
    membership: Membership
    rank: int
    members: int
    unpicked: int


def _summary(tx: Tx, membership: Membership) -> PoolSummary:
    picks = store.picks_of(tx, membership.member.id)
    fixtures = [] if membership.is_archived else membership.fixtures(tx)
    unpicked = sum(not each.is_locked and each.match.id not in picks for each in fixtures)
    rows = leaderboard.of_pool(tx, membership.pool)["rows"]
    return PoolSummary(
        membership, next(row["rank"] for row in rows if row["userId"] == membership.member.user_id), len(rows), unpicked
    )


def _summaries(tx: Tx, user_id: str) -> list[PoolSummary]:
    return [_summary(tx, membership) for membership in pools.memberships_of(tx, user_id)]


@routes.get("", ANYONE)
async def my_pools(request: web.Request) -> web.Response:
    user = visitor(request)
    cards = await request.app[DB].read(_summaries, user.id) if user else []
    return render(request, "predictions/home.html", cards=cards, form=Form())


async def _choices(request: web.Request, form: Form) -> dict[str, Any]:
    offered = await request.app[DB].read(instances.open_to_pools, form.get("tournamentInstanceId"))
    zones = [(zone, zone.replace("_", " ")) for zone in sorted(time_zones())]
    return {"instances": offered, "presets": PRESETS.values(), "zone_options": zones}


@routes.get("/new", USER_PAGE)
async def new_pool(request: web.Request) -> web.Response:
    form = Form.of(
        tournamentInstanceId=request.query.get("instance"),
        timeZone=request.app[SETTINGS].time_zone,
        deadlineMinutesBeforeKickoff=10,
        scoringPresetKey="CLASSIC",
    )
    return render(request, "predictions/new.html", form=form, **await _choices(request, form))


@routes.post("/new", USER_PAGE)
async def create_pool(request: web.Request, caller: Caller, form: Form) -> web.Response:
    try:
        wanted = validate(PoolRequest, with_numbers(form, "deadlineMinutesBeforeKickoff"))
        created = await request.app[DB].write(pools.create, caller.id, wanted)
    except Problem as problem:
        return render_refusal(request, "predictions/new.html", form, problem, **await _choices(request, form))
    return redirect(f"/pools/{created['pool']['id']}/members")


def _invitation(tx: Tx, guesses: RateLimiter, user_id: str, code: str) -> dict[str, Any]:
    invite = invites.look_up(tx, guesses, user_id, code)
    pool, earlier = store.POOLS.require(tx, invite.pool_id), store.member(tx, invite.pool_id, user_id)
    is_member = earlier is not None and earlier.status == MemberStatus.ACTIVE
    if not is_member:
        invites.check_admission(tx, invite, earlier)
    return {
        "pool": pool,
        "is_member": is_member,
        "instance": store.INSTANCES.require(tx, pool.instance_id),
        "preset": PRESETS[pool.preset_key],
        "members": store.member_count(tx, pool.id),
    }


def _code(text: str) -> str:
    """People paste the whole link as often as the code."""
    return validate(JoinPoolRequest, {"code": text.rpartition("code=")[2]}).code


@routes.get("/join", ANYONE)
async def invitation(request: web.Request) -> web.Response:
    """Looking a code up counts as a guess, so someone who has not signed in learns nothing of it."""
    user, form = visitor(request), Form.of(code=request.query.get("code"))
    if user is None or not form.get("code"):
        return render(request, "predictions/join.html", form=form, pool=None)
    try:
        user_id, guesses = USER_PAGE.check(request).id, request.app[GUESSES]
        found = await request.app[DB].read(_invitation, guesses, user_id, _code(form.get("code")))
    except (NotFound, Conflict, TooMany) as problem:
        return render_refusal(request, "predictions/join.html", form, problem, pool=None)
    if found["is_member"]:
        return redirect(f"/pools/{found['pool'].id}")
    return render(request, "predictions/join.html", form=form, **found)


@routes.post("/join", USER_PAGE)
async def join(request: web.Request, caller: Caller, form: Form) -> web.Response:
    try:
        guesses = request.app[GUESSES]
        joined = await request.app[DB].write(invites.join, guesses, caller.id, _code(form.get("code")))
    except Problem as problem:
        return render_refusal(request, "predictions/join.html", form, problem, pool=None)
    return redirect(f"/pools/{joined['pool']['id']}")
