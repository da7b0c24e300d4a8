"""The pages for participants and spectators.

A signed-in visitor takes part with their account. Anyone else's device token is kept in a cookie for each challenge.
"""

from dataclasses import dataclass
from typing import Annotated, Any

from aiohttp import web

from nutikas_live.accounts.access import visitor
from nutikas_live.challenges import contests, shapes, store
from nutikas_live.challenges.access.quota import QUOTA
from nutikas_live.challenges.actions import admin, ending, managing, participation, standings
from nutikas_live.challenges.actions.participation import Holder
from nutikas_live.challenges.model import Challenge
from nutikas_live.challenges.model.races import Race
from nutikas_live.challenges.rules import plain
from nutikas_live.challenges.rules.goals import has_no_goal, is_within_dates
from nutikas_live.challenges.shapes import BoardQuery, ChallengeFilter, ChallengeJoinRequest, ProgressReport, image_path
from nutikas_live.challenges.store import CHALLENGES, ranks
from nutikas_live.core.errors import Problem, bad_field
from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import Model, text, validate
from nutikas_live.storage import Tx
from nutikas_live.web.app_keys import DB, SETTINGS
from nutikas_live.web.forms import YEAR, Form, set_cookie
from nutikas_live.web.pages import Link, redirect, render, translator
from nutikas_live.web.routes import Access, Routes

routes = Routes("/challenges")

FOR_ADMINS = "/admin/challenges"
FOR_ORGANISERS = "/organiser/challenges"
PER_PAGE = 24
_COOKIE = "nutikas_challenge_"


@dataclass(frozen=True, slots=True)
class Visitor:
    """Whoever is looking at the pages, signed in or not."""

    user_id: str | None
    cookies: dict[str, str]

    def holder(self, challenge_id: str) -> Holder:
        return Holder(self.cookies.get(_COOKIE + challenge_id), self.user_id)


class TokenForm(Model):
    device_token: Annotated[str, text(256)]


def _identify(request: web.Request) -> Visitor:
    user = visitor(request)
    return Visitor(user.id if user and not user.limited_to else None, dict(request.cookies))


VISITOR = Access("anyone", _identify)


def links_of_contest(tx: Tx, contest_id: str) -> list[Link]:
    """A label goes through gettext, so it is never a challenge's own name."""
    following = "enabled AND id IN (SELECT challenge_id FROM challenge_sources WHERE contest_id = ?) ORDER BY rowid"
    found = CHALLENGES.where(tx, following, contest_id)
    if len(found) > 1:
        return [Link(N_("Challenges"), routes.prefix)]
    return [Link(N_("Season challenge"), path_of(each.id)) for each in found]


def path_of(challenge_id: str) -> str:
    return f"{routes.prefix}/{challenge_id}"


def show(request: web.Request, template: str, problem: Problem | None = None, **context: Any) -> web.Response:
    """Renders one of the challenges' templates. A `problem` is shown in the context's `form`."""
    shared = {"zone": request.app[SETTINGS].time_zone, "image_path": image_path, "plain": plain}
    shared["managing"] = FOR_ADMINS if (user := visitor(request)) and user.is_admin else FOR_ORGANISERS
    if problem:
        context["form"].refuse(problem, translator(request))
    return render(
        request, f"challenges/{template}.html", status=problem.status if problem else 200, **shared, **context
    )


@routes.get("", VISITOR)
async def list_page(request: web.Request, caller: Visitor, query: ChallengeFilter) -> web.Response:
    def read(tx: Tx) -> dict[str, Any]:
        page, total = store.search(tx, query.category, query.type, query.active, PER_PAGE, query.offset)
        mine = {each.id: participation.held(tx, each.id, caller.holder(each.id)) for each in page}
        return {"challenges": page, "total": total, "mine": mine}

    active = None if query.active is None else str(query.active).lower()
    form = Form.of(category=query.category, type=query.type, active=active)
    return show(request, "list", form=form, offset=query.offset, per_page=PER_PAGE, **await request.app[DB].read(read))


def waiting_for(tx: Tx, challenge: Challenge, known: list[Race]) -> list[str | None]:
    """The names of the races that keep the scores from being final, with None for one that is not among the `known`."""
    names = {race.id: race.name for race in known}
    return list(dict.fromkeys(names.get(contest_id) for contest_id in contests.awaited(tx, challenge)))


def _next_offset(tx: Tx, challenge: Challenge, board: shapes.ChallengeBoard) -> int:
    """Final ranks may have gaps, so the last one shown is not the number of rows up to it."""
    last = store.with_callsign(tx, challenge.id, board["leaderboard"][-1]["callsign"]) if board["leaderboard"] else None
    return ranks.rank(tx, last) if last else board["total"]


def _read(tx: Tx, challenge_id: str, holder: Holder, query: BoardQuery, invite: str | None) -> dict[str, Any]:
    challenge = store.find(tx, challenge_id)
    me = participation.participation(tx, challenge_id, holder) if participation.held(tx, challenge_id, holder) else None
    try:
        participation.admission(tx, challenge, invite)
        barred = None
    except Problem as problem:
        barred = problem.template
    rules, board = challenge.rules, standings.board(tx, challenge, query)
    races = [race for race in contests.races(tx, rules.sources) if race.is_public]
    listed = [race for race in races if not race.unlisted]
    return {
        "challenge": challenge,
        "rules": rules,
        "badges": store.badges_of(tx, challenge_id),
        "sources": [race for race in races if is_within_dates(rules, race) and not has_no_goal(rules, race)],
        "waiting": contests.waiting_goals(tx, rules),
        "awaited": waiting_for(tx, challenge, listed),
        "me": me,
        "barred": barred,
        "own_token": holder.token if participation.held(tx, challenge_id, Holder(holder.token)) else None,
        "organises": holder.user_id is not None and managing.is_organiser_of(tx, holder.user_id, challenge),
        "board": board,
        "next_offset": _next_offset(tx, challenge, board),
        "statistics": None if challenge.ended_at is None else ending.statistics(tx, challenge_id),
    }


async def _challenge_page(
    request: web.Request,
    caller: Visitor,
    challenge_id: str,
    form: Form,
    problem: Problem | None = None,
    query: BoardQuery | None = None,
) -> web.Response:
    query = BoardQuery(offset=query.offset, around=query.around) if query else BoardQuery()
    db = request.app[DB]
    await ending.close_if_due(db, challenge_id)
    context = await db.read(_read, challenge_id, caller.holder(challenge_id), query, form.get("inviteToken"))
    if context["me"] and "currentValue" not in form.values:
        form.values["currentValue"] = str(context["me"]["progress"]["currentValue"])
    return show(request, "challenge", problem, form=form, query=query, signed_in=caller.user_id is not None, **context)


@routes.get("/join/{token}", VISITOR)
async def invite_page(request: web.Request, caller: Visitor, token: str) -> web.Response:
    invite = request.app[DB].peek(admin.find_invite, token)
    return await _challenge_page(request, caller, invite.challenge_id, Form.of(inviteToken=token))


@routes.get("/{challenge_id}", VISITOR)
async def challenge_page(request: web.Request, caller: Visitor, challenge_id: str, query: BoardQuery) -> web.Response:
    return await _challenge_page(request, caller, challenge_id, Form(), query=query)


@routes.get("/{challenge_id}/me", VISITOR)
async def my_progress(request: web.Request, caller: Visitor, challenge_id: str) -> shapes.Participation:
    """For the page's script."""
    return await request.app[DB].read(participation.participation, challenge_id, caller.holder(challenge_id))


def _remember(request: web.Request, challenge_id: str, token: str) -> web.Response:
    response = redirect(path_of(challenge_id))
    set_cookie(request, response, _COOKIE + challenge_id, token, YEAR)
    return response


def _spend(request: web.Request, holder: Holder) -> None:
    """The pages are no way around the API's limit."""
    quota = request.app[QUOTA]
    quota.spend(quota.window(request, holder))


@routes.post("/{challenge_id}/join", VISITOR)
async def join(request: web.Request, caller: Visitor, challenge_id: str, form: Form) -> web.Response:
    holder = Holder(user_id=caller.user_id)
    try:
        _spend(request, holder)
        joined = await request.app[DB].write(
            participation.join, challenge_id, holder, validate(ChallengeJoinRequest, form.data())
        )
    except Problem as problem:
        return await _challenge_page(request, caller, challenge_id, form, problem)
    # An account's participation must not outlive its login in a shared browser.
    return (
        redirect(path_of(challenge_id)) if caller.user_id else _remember(request, challenge_id, joined["deviceToken"])
    )


@routes.post("/{challenge_id}/token", VISITOR)
async def use_token(request: web.Request, caller: Visitor, challenge_id: str, form: Form) -> web.Response:
    try:
        token = validate(TokenForm, form.data()).device_token
        db = request.app[DB]
        if db.peek(participation.held, db.peek(store.find, challenge_id).id, Holder(token)) is None:
            raise bad_field("deviceToken", N_("This token is not valid for this challenge."))
    except Problem as problem:
        return await _challenge_page(request, caller, challenge_id, form, problem)
    return _remember(request, challenge_id, token)


@routes.post("/{challenge_id}/progress", VISITOR)
async def report(request: web.Request, caller: Visitor, challenge_id: str, form: Form) -> web.Response:
    try:
        _spend(request, Holder(user_id=caller.user_id))
        fields = {"completedGoals": form.values.getall("goal", []), "currentValue": form.get("currentValue")}
        await request.app[DB].write(
            participation.report, challenge_id, caller.holder(challenge_id), validate(ProgressReport, fields)
        )
    except Problem as problem:
        return await _challenge_page(request, caller, challenge_id, form, problem)
    return redirect(path_of(challenge_id))


@routes.post("/{challenge_id}/leave", VISITOR)
async def leave(request: web.Request, caller: Visitor, challenge_id: str) -> web.Response:
    await request.app[DB].write(participation.leave, challenge_id, caller.holder(challenge_id))
    response = redirect(path_of(challenge_id))
    response.del_cookie(_COOKIE + challenge_id)
    return response
